//! The disjoining pressure along a wall, and the balance of forces at a contact line.

use crate::base::search::minimise;
use crate::base::{Error, Result};
use crate::solve::{Equilibrium, State};
use crate::spectral::Axis;

/// Π(y₁): the pressure on the wall, less that of the bulk.
#[derive(Debug, Clone)]
pub(crate) struct Disjoining {
    axis: Axis,
    values: Vec<f64>,
}

impl Disjoining {
    /// Nothing unless the domain has one wall and varies along it.
    pub fn of(state: &State, time: f64) -> Option<Self> {
        let kind = state.setting.model.domain.kind;
        (kind.walls() == 1 && !kind.is_planar()).then(|| {
            let bulk = state.far_pressure();
            let values = state.wall_pressure(time).iter().map(|pressure| pressure - bulk).collect();
            Self { axis: state.setting.grid(0).along.clone(), values }
        })
    }

    pub fn at(&self, y1: f64) -> f64 {
        self.axis.value_at(&self.values, y1)
    }

    /// The curve that lies `share` of the way to `next`.
    pub fn towards(&self, next: &Self, share: f64) -> Self {
        let blend = |(y1, value): (&f64, &f64)| share * value + (1.0 - share) * self.at(*y1);
        Self {
            axis: next.axis.clone(),
            values: next.axis.nodes().iter().zip(&next.values).map(blend).collect(),
        }
    }

    /// The least value of the interpolated curve.
    fn minimum(&self) -> f64 {
        let inner = 2..self.values.len() - 2;
        let lowest = inner.min_by(|a, b| self.values[*a].total_cmp(&self.values[*b])).unwrap_or(2);
        // A joint has two nodes, so look two nodes to either side.
        let [from, to] = [(lowest - 2).max(1), (lowest + 2).min(self.values.len() - 2)]
            .map(|node| self.axis.nodes()[node]);
        self.at(minimise(|y1| self.at(y1), from, to)).min(self.values[lowest])
    }

    /// The larger of |Π| at the two far ends, where it should vanish.
    pub fn far_error(&self) -> f64 {
        self.values[0].abs().max(self.values[self.values.len() - 1].abs())
    }

    /// ∫ Π dy₁ over the nodes where |Π| exceeds twice its far error, as the paper takes it.
    pub fn integral(&self) -> f64 {
        let floor = 2.0 * self.far_error();
        self.values
            .iter()
            .zip(self.axis.weights())
            .filter(|(value, _)| value.abs() > floor)
            .map(|(v, w)| v * w)
            .sum()
    }
}

/// The results at a contact line. Tensions are in ε/σ², and pressures in ε/σ³.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct ContactLine {
    /// Young's angle through the liquid, in radians.
    #[serde(rename = "angle_degrees", serialize_with = "degrees", deserialize_with = "radians")]
    pub angle: f64,
    /// The angle that the interface really has between 0.4 and 0.8 of the height of the pin, in radians.
    #[serde(
        rename = "measured_angle_degrees",
        default,
        skip_serializing_if = "Option::is_none",
        with = "optional_degrees"
    )]
    pub measured_angle: Option<f64>,
    /// The strength of the 9-3 wall, as given or as found from the angle.
    pub wall_strength: f64,
    /// The liquid–vapour tension.
    pub gamma_lv: f64,
    /// The wall–liquid tension.
    pub gamma_wl: f64,
    /// The wall–vapour tension.
    pub gamma_wv: f64,
    /// The least value of the disjoining pressure Π(y₁).
    pub disjoining_minimum: f64,
    /// The relative error of the normal force balance, −∫ Π dy₁ = γ_lv sin θ. If a potential pulls the line along the
    /// wall, θ is the angle that balances that force too.
    pub force_balance_error: f64,
}

pub(super) fn degrees<S: serde::Serializer>(radians: &f64, out: S) -> Result<S::Ok, S::Error> {
    out.serialize_f64(radians.to_degrees())
}

pub(super) fn radians<'de, D: serde::Deserializer<'de>>(degrees: D) -> Result<f64, D::Error> {
    <f64 as serde::Deserialize>::deserialize(degrees).map(f64::to_radians)
}

mod optional_degrees {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub fn serialize<S: Serializer>(radians: &Option<f64>, out: S) -> Result<S::Ok, S::Error> {
        radians.map(f64::to_degrees).serialize(out)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(degrees: D) -> Result<Option<f64>, D::Error> {
        Ok(Option::<f64>::deserialize(degrees)?.map(f64::to_radians))
    }
}

impl Equilibrium {
    /// The angle at which the interface balances the tensions and the pull F of the potentials along the wall:
    /// γ_lv cos θ = γ_wv − γ_wl − F. Without such a pull it is Young's.
    pub(super) fn held_angle(&self) -> Option<f64> {
        let young = self.state.setting.young?;
        let is_plain = self.state.setting.model.externals[0].is_walls_alone();
        let pull = if is_plain { 0.0 } else { self.state.force_along_wall() };
        Some((young.angle().cos() - pull / young.liquid_vapour).clamp(-1.0, 1.0).acos())
    }

    fn measured_angle(&self) -> Option<f64> {
        let (pin, diameter) = (
            self.state.setting.resolution.ceiling?,
            self.state.setting.model.fluid.interactions.diameters[0],
        );
        let [low, high] = [0.4 * pin, 0.8 * pin]
            .map(|height| self.state.interface_at([height - diameter, height + diameter]));
        Some((0.4 * pin).atan2(high? - low?))
    }

    /// The angle, the tensions and the force balance.
    ///
    /// # Errors
    /// If the domain is not `contact-line`.
    pub fn contact_line(&self) -> Result<ContactLine> {
        let setting = &self.state.setting;
        let (Some(young), Some(disjoining)) = (setting.young, Disjoining::of(&self.state, 0.0)) else {
            return Err(Error::input("domain.kind", "there is no contact line here; use \"contact-line\""));
        };
        let lift = young.liquid_vapour * self.held_angle().unwrap_or(young.angle()).sin().max(1e-3);
        Ok(ContactLine {
            angle: young.angle(),
            measured_angle: self.measured_angle(),
            wall_strength: setting.model.externals[0].strength(0.0),
            gamma_lv: young.liquid_vapour,
            gamma_wl: young.wall_liquid,
            gamma_wv: young.wall_vapour,
            disjoining_minimum: disjoining.minimum(),
            force_balance_error: (1.0 + disjoining.integral() / lift).abs(),
        })
    }
}
