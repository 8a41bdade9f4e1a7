use std::f64::consts::FRAC_PI_2;

/// An increasing map from the computational interval [−1, 1] to physical space.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum CoordinateMap {
    /// y = middle + half · x.
    Linear { from: f64, to: f64 },
    /// y = middle + half · sin(πx/2). A square root at either end is smooth in x.
    Sine { from: f64, to: f64 },
    /// The finite algebraic map, which puts half of the points within `length` of `from`.
    Graded { from: f64, to: f64, length: f64 },
    /// y = from + L (1 + x)/(1 − x). Half of the points lie within L of `from`.
    HalfLine { from: f64, length: f64 },
    /// The mirror image of a half-line, from −∞.
    LowerHalfLine { to: f64, length: f64 },
    /// y = centre + L x/√(1 − x²). Half of the points lie within L of the centre.
    Line { centre: f64, length: f64 },
}

impl CoordinateMap {
    pub fn ends(self) -> [f64; 2] {
        match self {
            Self::Linear { from, to } | Self::Sine { from, to } | Self::Graded { from, to, .. } => [from, to],
            Self::HalfLine { from, .. } => [from, f64::INFINITY],
            Self::LowerHalfLine { to, .. } => [f64::NEG_INFINITY, to],
            Self::Line { .. } => [f64::NEG_INFINITY, f64::INFINITY],
        }
    }

    /// Where the map length is measured from, and that length, if the map has one.
    pub fn scale(self) -> Option<(f64, f64)> {
        match self {
            Self::Graded { from, length, .. } | Self::HalfLine { from, length } => Some((from, length)),
            Self::LowerHalfLine { to, length } => Some((to, length)),
            Self::Line { centre, length } => Some((centre, length)),
            Self::Linear { .. } | Self::Sine { .. } => None,
        }
    }

    pub fn is_finite(self) -> bool {
        self.ends().iter().all(|end| end.is_finite())
    }

    /// A map of a part of the range, which spreads its points much as this one does there.
    pub fn part(self, [from, to]: [f64; 2]) -> Self {
        let length = self.scale().map_or(1.0, |(_, length)| length);
        let middle = self.physical(0.5 * (self.computational(from) + self.computational(to))).0;
        let lean = (middle - from) / (to - from);
        match self {
            _ if from.is_infinite() => Self::LowerHalfLine { to, length },
            _ if to.is_infinite() => Self::HalfLine { from, length },
            Self::Sine { .. } => Self::Sine { from, to },
            _ if (0.3..0.7).contains(&lean) => Self::Linear { from, to },
            _ => Self::Graded { from, to, length: lean.clamp(0.02, 0.98) * (to - from) },
        }
    }

    /// This map with its length, if it has one, multiplied by `factor`. A finite map stays as it is.
    pub fn lengthened(mut self, factor: f64) -> Self {
        if let Self::HalfLine { length, .. }
        | Self::LowerHalfLine { length, .. }
        | Self::Line { length, .. } = &mut self
        {
            *length *= factor;
        }
        self
    }

    /// y(x) and dy/dx.
    pub fn physical(self, x: f64) -> (f64, f64) {
        let (y, slope) = match self {
            Self::Linear { from, to } => (from + 0.5 * (to - from) * (1.0 + x), 0.5 * (to - from)),
            Self::Sine { from, to } => {
                let half = 0.5 * (to - from);
                let (sin, cos) = (FRAC_PI_2 * x).sin_cos();
                (from + half * (1.0 + sin), if x.abs() < 1.0 { half * FRAC_PI_2 * cos } else { 0.0 })
            }
            Self::Graded { from, to, length } => {
                let denominator = 1.0 - x + 2.0 * length / (to - from) * x;
                let slope = 2.0 * length * (1.0 - length / (to - from)) / denominator.powi(2);
                (from + length * (1.0 + x) / denominator, slope)
            }
            Self::HalfLine { from, length } => {
                (from + length * (1.0 + x) / (1.0 - x), 2.0 * length / (1.0 - x).powi(2))
            }
            Self::LowerHalfLine { to, length } => {
                (to - length * (1.0 - x) / (1.0 + x), 2.0 * length / (1.0 + x).powi(2))
            }
            Self::Line { centre, length } => {
                (centre + length * x / (1.0 - x * x).sqrt(), length / (1.0 - x * x).powf(1.5))
            }
        };
        // Neighbouring elements must meet exactly.
        (if x.abs() < 1.0 { y } else { self.ends()[usize::from(x > 0.0)] }, slope)
    }

    /// x(y). A point beyond an end goes to that end.
    #[inline]
    pub fn computational(self, y: f64) -> f64 {
        let [from, to] = self.ends();
        if y <= from || y >= to {
            return if y <= from { -1.0 } else { 1.0 };
        }
        let x = match self {
            Self::Linear { .. } => (2.0 * y - from - to) / (to - from),
            Self::Sine { .. } => ((2.0 * y - from - to) / (to - from)).clamp(-1.0, 1.0).asin() / FRAC_PI_2,
            Self::Graded { length, .. } | Self::HalfLine { length, .. } => {
                let distance = y - from;
                (distance - length) / (length + distance * (1.0 - 2.0 * length / (to - from)))
            }
            Self::LowerHalfLine { length, .. } => (length - (to - y)) / (length + (to - y)),
            Self::Line { centre, length } => {
                (y - centre) / ((y - centre).clamp(-1e150, 1e150).powi(2) + length * length).sqrt()
            }
        };
        x.clamp(-1.0, 1.0)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const MAPS: [CoordinateMap; 6] = [
        CoordinateMap::Linear { from: -1.0, to: 3.0 },
        CoordinateMap::Sine { from: 0.5, to: 2.0 },
        CoordinateMap::Graded { from: 4.0, to: 25.0, length: 3.0 },
        CoordinateMap::HalfLine { from: 1.0, length: 2.0 },
        CoordinateMap::Line { centre: 0.0, length: 4.0 },
        CoordinateMap::LowerHalfLine { to: 1.0, length: 2.0 },
    ];

    #[test]
    fn the_mapping_parameter_encloses_half_of_the_points() {
        assert_eq!(MAPS[2].physical(0.0).0, 7.0);
        assert_eq!(MAPS[3].physical(0.0).0, 3.0);
        assert!((MAPS[4].physical(0.5f64.sqrt()).0 - 4.0).abs() < 1e-14);
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(64))]
        #[test]
        fn inverses_and_slopes_agree_with_the_maps(x in -0.95..0.95f64) {
            for map in MAPS {
                let (y, slope) = map.physical(x);
                prop_assert!((map.computational(y) - x).abs() < 1e-13);
                let difference = (map.physical(x + 1e-6).0 - map.physical(x - 1e-6).0) / 2e-6;
                prop_assert!((difference / slope - 1.0).abs() < 1e-7);
            }
        }
    }
}
