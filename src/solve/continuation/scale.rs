//! The coordinate in which a curve is followed.

use crate::scenario::SweepRange;

/// A range whose ends differ by more than this factor is followed in the logarithm of its value.
const DECADES: f64 = 100.0;

/// A micropore fills over many decades of pressure. In the pressure itself, that would be one sharp corner at the end of the range.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) enum Scale {
    #[default]
    Linear,
    Logarithmic,
}

impl Scale {
    pub(super) fn of(range: &SweepRange) -> Self {
        let (least, most) = (range.from.min(range.to), range.from.max(range.to));
        if least > 0.0 && most > DECADES * least { Self::Logarithmic } else { Self::Linear }
    }

    pub(super) fn coordinate(self, value: f64) -> f64 {
        match self {
            Self::Linear => value,
            Self::Logarithmic => value.ln(),
        }
    }

    /// The value of the key at a `coordinate`.
    pub fn value(self, coordinate: f64) -> f64 {
        match self {
            Self::Linear => coordinate,
            // Rounding must not carry the end of a range past a limit of its key.
            Self::Logarithmic => format!("{:.13e}", coordinate.exp()).parse().unwrap_or(f64::NAN),
        }
    }
}
