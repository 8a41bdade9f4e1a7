//! Tolman's length δ, from the nuclei of a sweep at one temperature. The tension of a large drop is γ (1 − 2δ/R).

use serde::Serialize;
use serde_json::Value;

use crate::base::units::{Dimension, Units};

/// The most nuclei that the limit is taken from.
const USED: usize = 4;
/// Their curvatures differ by at least this share, since closer ones would magnify the noise of the radii.
const LEAST_GAP: f64 = 0.15;
/// Flat tensions that agree to this share are those of one interface, solved more than once.
const SAME_TENSION: f64 = 1e-7;
/// No smaller error is quoted, in σ: the radii themselves are no better.
const LEAST_ERROR: f64 = 1e-5;

/// The flat limit of the equimolar radius less the radius of tension, both counted from the liquid outwards.
#[derive(Debug, Clone, Copy, Serialize)]
pub(crate) struct TolmanLength {
    pub length: f64,
    /// The change of the limit when the smallest of the nuclei is left out.
    pub error: f64,
}

/// The value at zero of the polynomial through `points`.
fn at_zero(points: &[[f64; 2]]) -> f64 {
    let term = |(k, [x, y]): (usize, &[f64; 2])| {
        let others = points.iter().enumerate().filter(|(j, _)| *j != k);
        others.fold(*y, |term, (_, [other, _])| term * other / (other - x))
    };
    points.iter().enumerate().map(term).sum()
}

impl TolmanLength {
    /// There is none unless at least three of the `states` are nuclei of one species that share their flat interface.
    pub fn of(states: &[Value]) -> Option<Self> {
        let number = |state: &Value, key: &str| state["nucleus"].pointer(key)?.as_f64();
        let tensions: Vec<f64> =
            states.iter().filter_map(|state| number(state, "/classical/tension")).collect();
        if tensions.iter().any(|tension| (tension / tensions[0] - 1.0).abs() > SAME_TENSION) {
            return None;
        }
        let point = |state: &Value| {
            let (sign, radius) = (number(state, "/supersaturation")?.signum(), number(state, "/radius")?);
            Some([sign / radius, sign * (number(state, "/equimolar_radius")? - radius)])
        };
        let mut all: Vec<[f64; 2]> = states.iter().filter_map(point).collect();
        all.sort_by(|a, b| a[0].abs().total_cmp(&b[0].abs()));
        let mut points: Vec<[f64; 2]> = Vec::new();
        for point in all {
            if points.len() < USED
                && points.iter().all(|other| (point[0] - other[0]).abs() > LEAST_GAP * point[0].abs())
            {
                points.push(point);
            }
        }
        let length = at_zero(&points);
        (points.len() >= 3)
            .then(|| Self { length, error: (length - at_zero(&points[..points.len() - 1])).abs() })
    }

    /// The length and its error in words, to the digits that the error leaves.
    pub fn text(self, units: Option<Units>) -> String {
        let (unit, factor) = Units::suffix(units, Some(Dimension::Length));
        let [length, error] = [self.length, self.error.max(LEAST_ERROR)].map(|length| factor * length);
        let decimals = (1.0 - error.log10()).max(1.0) as usize;
        format!("Tolman length {length:.decimals$} ± {error:.decimals$}{unit}")
    }
}
