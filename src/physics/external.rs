//! The external potential on a species: the walls' attraction, and what the user typed.

use std::f64::consts::PI;

use crate::formula::{Formula, Variable};

/// The 9-3 potential of unit strength at the height y above a wall, and its slope:
/// V = 4π((y + 1)⁻⁹/45 − (y + 1)⁻³/6). It is that of a Lennard-Jones solid filling y < −1.
pub(crate) fn nine_three(y: f64) -> (f64, f64) {
    let u = (y + 1.0).recip();
    (4.0 * PI * (u.powi(9) / 45.0 - u.powi(3) / 6.0), 4.0 * PI * (u.powi(4) / 2.0 - u.powi(10) / 5.0))
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct External {
    /// The strength of the 9-3 potential, a function of time.
    pub wall_strength: Formula,
    /// The heights of the lower and the upper wall, infinite where there is none.
    pub walls: [f64; 2],
    pub typed: Formula,
    /// Takes the typed potential at this y₁ everywhere, to describe one far end of a 2D problem.
    pub fixed_y1: Option<f64>,
}

impl External {
    pub fn strength(&self, time: f64) -> f64 {
        self.wall_strength.value([0.0; 2], time)
    }

    fn walls_at(&self, y2: f64, time: f64) -> (f64, f64) {
        let from =
            |wall: f64, distance: f64| if wall.is_finite() { nine_three(distance) } else { (0.0, 0.0) };
        let [lower, upper] = self.walls;
        let (below, above, strength) =
            (from(lower, y2 - lower), from(upper, upper - y2), self.strength(time));
        (strength * (below.0 + above.0), strength * (below.1 - above.1))
    }

    pub fn value(&self, [y1, y2]: [f64; 2], time: f64) -> f64 {
        self.walls_at(y2, time).0 + self.typed.value([self.fixed_y1.unwrap_or(y1), y2], time)
    }

    /// ∂V/∂y₁ or ∂V/∂y₂.
    pub fn derivative(&self, direction: Variable, [y1, y2]: [f64; 2], time: f64) -> f64 {
        let of_walls = if direction == Variable::Y2 { self.walls_at(y2, time).1 } else { 0.0 };
        of_walls + self.typed.derivative(direction, [self.fixed_y1.unwrap_or(y1), y2], time)
    }

    pub fn is_static(&self) -> bool {
        !self.wall_strength.uses(Variable::Time) && !self.typed.uses(Variable::Time)
    }

    /// The same with the strength that the wall has at `time`, which is cheaper to evaluate at many points.
    pub fn at(&self, time: f64) -> Self {
        Self { wall_strength: Formula::constant(self.strength(time)), ..self.clone() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn a_slit_is_symmetric_and_its_slope_is_the_derivative() {
        let (wall_strength, typed) = (Formula::constant(0.8), Formula::constant(0.0));
        let slit = External { wall_strength, walls: [0.0, 3.0], typed, fixed_y1: None };
        let at = |y2: f64| slit.value([0.0, y2], 0.0);
        assert_close(at(0.4), at(2.6), 1e-14);
        assert_close(
            slit.derivative(Variable::Y2, [0.0, 0.4], 0.0),
            (at(0.4 + 1e-6) - at(0.4 - 1e-6)) / 2e-6,
            1e-8,
        );
    }
}
