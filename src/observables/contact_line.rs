//! The results at a contact line.

use crate::base::{Error, Result};
use crate::equilibrium::Equilibrium;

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

/// The angle that gives back these very `degrees`, so that a result which is read and written again keeps its digits.
fn exact_radians(degrees: f64) -> f64 {
    let nearest = degrees.to_radians();
    [nearest, nearest.next_up(), nearest.next_down()]
        .into_iter()
        .find(|angle| angle.to_degrees() == degrees)
        .unwrap_or(nearest)
}

pub(super) fn radians<'de, D: serde::Deserializer<'de>>(degrees: D) -> Result<f64, D::Error> {
    <f64 as serde::Deserialize>::deserialize(degrees).map(exact_radians)
}

pub(super) mod optional_degrees {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub fn serialize<S: Serializer>(radians: &Option<f64>, out: S) -> Result<S::Ok, S::Error> {
        radians.map(f64::to_degrees).serialize(out)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(degrees: D) -> Result<Option<f64>, D::Error> {
        Ok(Option::<f64>::deserialize(degrees)?.map(super::exact_radians))
    }
}

impl Equilibrium {
    fn measured_angle(&self) -> Option<f64> {
        let pin = self.state.problem.resolution.pin_height?;
        let diameter = self.state.problem.model.fluid.interactions.diameters[0];
        let [low, high] = [0.4 * pin, 0.8 * pin]
            .map(|height| self.state.interface_at([height - diameter, height + diameter]));
        Some((0.4 * pin).atan2(high? - low?))
    }

    /// The angle, the tensions and the force balance.
    ///
    /// # Errors
    /// If the domain is not `contact-line`.
    pub fn contact_line(&self) -> Result<ContactLine> {
        let problem = &self.state.problem;
        let (Some(tensions), Some(disjoining), Some(force_balance_error)) =
            (problem.tensions, self.disjoining(), self.force_balance_error())
        else {
            return Err(Error::input("domain.kind", "there is no contact line here; use \"contact-line\""));
        };
        Ok(ContactLine {
            angle: tensions.angle(),
            measured_angle: self.measured_angle(),
            wall_strength: problem.model.externals[0].strength(0.0),
            gamma_lv: tensions.liquid_vapour,
            gamma_wl: tensions.wall_liquid,
            gamma_wv: tensions.wall_vapour,
            disjoining_minimum: disjoining.minimum(),
            force_balance_error,
        })
    }
}
