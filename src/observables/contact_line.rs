//! The results at a contact line, at rest or in motion.

use serde::{Deserialize, Serialize};

use crate::base::algebra::add_scaled;
use crate::discrete::State;
use crate::dynamics::Frame;
use crate::equilibrium::Equilibrium;
use crate::integrals::{interface_at, line_position};

/// The results at a contact line. Tensions are in ε/σ², and pressures in ε/σ³.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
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
    let candidates = [nearest, nearest.next_up(), nearest.next_down()];
    candidates.into_iter().find(|angle| angle.to_degrees() == degrees).unwrap_or(nearest)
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

/// The angle of the interface between 0.4 and 0.8 of the height of the pin: above the layers at the wall, and below the pin's reach.
fn measured_angle(state: &State) -> Option<f64> {
    let pin = state.problem.resolution.pin_height?;
    let diameter = state.problem.model.fluid.interactions.diameters[0];
    let [low, high] =
        [0.4 * pin, 0.8 * pin].map(|height| interface_at(state, [height - diameter, height + diameter]));
    Some((0.4 * pin).atan2(high? - low?))
}

impl ContactLine {
    pub(super) fn of(equilibrium: &Equilibrium) -> Option<Self> {
        let problem = &equilibrium.state.problem;
        let tensions = problem.tensions?;
        Some(Self {
            angle: tensions.angle(),
            measured_angle: measured_angle(&equilibrium.state),
            wall_strength: problem.model.externals[0].strength(0.0),
            gamma_lv: tensions.liquid_vapour,
            gamma_wl: tensions.wall_liquid,
            gamma_wv: tensions.wall_vapour,
            disjoining_minimum: equilibrium.disjoining()?.minimum(),
            force_balance_error: equilibrium.force_balance_error()?,
        })
    }
}

/// A contact line in motion.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MovingLine {
    /// The y₁ of the interface within two diameters of the wall.
    pub position: f64,
    /// The rate of change of the position: negative while the liquid advances.
    pub speed: f64,
    /// The slope of the interface between three and six diameters from the wall, through the liquid, in radians.
    #[serde(rename = "apparent_angle_degrees", serialize_with = "degrees", deserialize_with = "radians")]
    pub apparent_angle: f64,
}

impl MovingLine {
    pub(crate) fn of(frame: &Frame) -> Option<Self> {
        /// The time over which the speed is taken, by a difference along the rate of the frame.
        const MOMENT: f64 = 1e-4;
        let state = &frame.state;
        let position = line_position(&frame.state)?;
        let mut later = state.clone();
        add_scaled(&mut later.density, MOMENT, &frame.rate);
        let diameter = state.problem.model.fluid.interactions.diameters[0];
        let at = |height: f64| interface_at(state, [height - 1.0, height + 1.0].map(|y2| y2 * diameter));
        let apparent_angle = (3.0 * diameter).atan2(at(6.0)? - at(3.0)?);
        Some(Self { position, speed: (line_position(&later)? - position) / MOMENT, apparent_angle })
    }
}
