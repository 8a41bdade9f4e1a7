//! The law of Cox and Voinov, G(θ) = G(θ₀) + Ca ln(L/ℓ), fitted to the steady states of a sweep.
//!
//! G is that of Cox (J. Fluid Mech. 168, 169 (1986)) for any angle and ratio of viscosities. It tends to θ³/9 for a thin wedge
//! under a thin vapour.

use std::f64::consts::PI;

use serde::Serialize;
use serde_json::Value;

use crate::base::search::root;
use crate::spectral::QuadratureRule;

/// The law is used only this far from 0 and from π, in radians, since the integrand of G is 0/0 there.
const MARGIN: f64 = 0.02;
/// Capillary numbers whose variance is below this are those of lines at rest, and give no slope.
const LEAST_SPREAD: f64 = 1e-8;

#[derive(Debug, Clone, Copy, Serialize)]
pub(crate) struct CoxVoinov {
    /// θ₀ and ln(L/ℓ), which are fitted.
    pub static_angle_degrees: f64,
    pub log_length_ratio: f64,
    /// The viscosity of the vapour over that of the liquid.
    pub viscosity_ratio: f64,
}

/// G at `angle`, in radians.
fn cox(angle: f64, ratio: f64) -> f64 {
    let slope = |own: f64| {
        let ((sin, cos), other) = (own.sin_cos(), PI - own);
        let [inner, outer] = [own, other].map(|wedge| wedge * wedge - sin * sin);
        (ratio * inner * (other + sin * cos) + outer * (own - sin * cos))
            / (2.0 * sin * (ratio * ratio * inner + 2.0 * ratio * (own * other + sin * sin) + outer))
    };
    QuadratureRule::gauss(32).over(0.0, angle).map(|(angle, weight)| weight * slope(angle)).sum()
}

/// The capillary number and the angle in degrees of the advancing or the receding line of a `state`.
pub(crate) fn point(state: &Value, line: &str) -> Option<[f64; 2]> {
    Some([state[line]["capillary_number"].as_f64()?, state[line]["angle_degrees"].as_f64()?])
}

impl CoxVoinov {
    /// The least-squares fit to the lines of `states`, if they have different speeds.
    pub fn fit(states: &[Value]) -> Option<Self> {
        let viscosity_ratio = states.iter().find_map(|state| state["viscosity_ratio"].as_f64())?;
        let lines =
            states.iter().flat_map(|state| [point(state, "advancing"), point(state, "receding")]).flatten();
        let points: Vec<[f64; 2]> = lines
            .map(|[number, angle]| [number, cox(angle.clamp(1.0, 179.0).to_radians(), viscosity_ratio)])
            .collect();
        let mean =
            |value: &dyn Fn(&[f64; 2]) -> f64| points.iter().map(value).sum::<f64>() / points.len() as f64;
        let [x, y] = [0, 1].map(|d| mean(&|point| point[d]));
        let spread = Some(mean(&|point| (point[0] - x).powi(2))).filter(|spread| *spread > LEAST_SPREAD)?;
        let log_length_ratio = mean(&|point| (point[0] - x) * (point[1] - y)) / spread;
        let static_angle_degrees = inverse(y - log_length_ratio * x, viscosity_ratio)?;
        Some(Self { static_angle_degrees, log_length_ratio, viscosity_ratio })
    }

    /// The angle in degrees at a capillary number, if the law has one there.
    pub fn angle(&self, capillary_number: f64) -> Option<f64> {
        let at_rest = cox(self.static_angle_degrees.to_radians(), self.viscosity_ratio);
        inverse(at_rest + capillary_number * self.log_length_ratio, self.viscosity_ratio)
    }
}

/// The angle in degrees at which G has this `value`.
fn inverse(value: f64, ratio: f64) -> Option<f64> {
    let (excess, [least, most]) = (|angle: f64| cox(angle, ratio) - value, [MARGIN, PI - MARGIN]);
    (excess(least) < 0.0 && excess(most) > 0.0).then(|| root(excess, least, most).to_degrees())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn a_thin_wedge_has_voinovs_cube_and_a_fit_finds_its_law_again() {
        assert_close(cox(0.1, 0.0) / (0.1f64.powi(3) / 9.0), 1.0, 1e-3);
        let law = CoxVoinov { static_angle_degrees: 80.0, log_length_ratio: 1.7, viscosity_ratio: 0.04 };
        let line = |number: f64| serde_json::json!({ "capillary_number": number, "angle_degrees": law.angle(number) });
        let states = [0.03, 0.1].map(|number| serde_json::json!({ "viscosity_ratio": 0.04, "advancing": line(number), "receding": line(-number) }));
        let fit = CoxVoinov::fit(&states).unwrap();
        assert_close(fit.static_angle_degrees, 80.0, 1e-6);
        assert_close(fit.log_length_ratio, 1.7, 1e-6);
        assert!(law.angle(-1.0).is_none());
    }
}
