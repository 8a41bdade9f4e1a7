//! The shape of the interface at a contact line, in the limit that it is sharp. It serves as a start.

use std::f64::consts::PI;

use crate::convolution::NEAR;
use crate::discrete::Tensions;
use crate::physics::pair::PairPotential;
use crate::scenario::Model;

/// Above this angle in degrees, a straight interface is near enough.
const FLAT: f64 = 44.0;

/// The shape that a sharp interface takes at a flat wedge, where the wall's attraction steepens it over many diameters:
/// γ cos θ(y₂) = γ cos θ + Δn ∫ V, with the integral from y₂ to infinity.
pub(crate) struct SharpInterface {
    young: f64,
    /// cos θ − cos θ(y₂) is this, divided by (y₂ + 1)².
    pull: f64,
    /// The thickness of the interface, which is about a diameter far from the critical point.
    thickness: f64,
}

impl SharpInterface {
    pub fn new(model: &Model, young: &Tensions) -> Self {
        let phases = model.phases().map_or([0.0; 2], |phases| {
            [phases.vapour, phases.liquid].map(|densities| densities.iter().sum::<f64>())
        });
        // Without a cutoff, the liquid that a wedge lacks above itself offsets the wall.
        let reaches_far = |(_, pair): &&(_, PairPotential)| pair.profile().radii().last() > Some(&NEAR);
        let offset = model
            .fluid
            .interactions
            .pairs
            .iter()
            .filter(reaches_far)
            .map(|(_, pair)| -pair.profile().integral() * 9.0 / (32.0 * PI) * phases[1]);
        let strength = (model.externals[0].strength(0.0)
            - offset.sum::<f64>() / model.fluid.interactions.pairs.len().max(1) as f64)
            .max(0.0);
        let pull = if young.angle() < FLAT.to_radians() {
            (phases[1] - phases[0]) * strength * PI / 3.0 / young.liquid_vapour
        } else {
            0.0
        };
        Self { young: young.angle(), pull, thickness: model.interface_width() / 4.0 }
    }

    pub fn is_straight(&self) -> bool {
        self.pull == 0.0
    }

    /// Close to the wall the interface is not sharp, and steepens no more.
    pub fn angle(&self, y2: f64) -> f64 {
        (self.young.cos() - self.pull / (y2.max(3.0 * self.thickness) + 1.0).powi(2))
            .max(self.young.cos().min(0.0))
            .acos()
    }

    /// ∫ f(θ(y)) dy from `y2` up to the pin.
    pub fn integral(&self, y2: f64, pin: f64, f: impl Fn(f64) -> f64) -> f64 {
        const STEPS: usize = 32;
        let step = (pin - y2).max(0.0) / STEPS as f64;
        if step <= 0.0 {
            return 0.0;
        }
        (0..STEPS).map(|k| step * f(self.angle(y2 + (k as f64 + 0.5) * step))).sum()
    }

    /// How far it lies at `y2` on the liquid's side of the straight interface, which it meets at the pin.
    pub fn displacement(&self, y2: f64, pin: f64) -> f64 {
        if self.is_straight() {
            0.0
        } else {
            self.integral(y2, pin, |angle| self.young.tan().recip() - angle.tan().recip())
        }
    }
}
