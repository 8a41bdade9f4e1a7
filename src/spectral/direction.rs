//! What a direction of space is like: its basis, its measure and its ends.

use super::QuadratureRule;

/// The functions in which a field is expanded along a direction.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Basis {
    /// Nothing varies, and one node stands for the whole direction.
    Uniform,
    /// Chebyshev polynomials on one element, or on several end to end.
    Chebyshev,
    /// Waves that repeat with the length of the direction.
    Fourier,
}

impl Basis {
    /// The nodes of one element, with its quadrature and its interpolation.
    pub fn rule(self, points: usize) -> QuadratureRule {
        match self {
            Self::Uniform => QuadratureRule::gauss(1),
            Self::Chebyshev => QuadratureRule::chebyshev(points),
            Self::Fourier => QuadratureRule::periodic(points),
        }
    }
}

/// The volume element `factor` · y^`power` dy. A sphere has 4π r² dr.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Measure {
    pub factor: f64,
    pub power: i32,
}

impl Measure {
    pub const FLAT: Self = Self { factor: 1.0, power: 0 };
    pub const CYLINDER: Self = Self { factor: std::f64::consts::TAU, power: 1 };
    pub const SPHERE: Self = Self { factor: 4.0 * std::f64::consts::PI, power: 2 };

    /// The volume between zero and `y`.
    pub fn volume(self, y: f64) -> f64 {
        self.area(y) * y / f64::from(self.power + 1)
    }

    /// The volume for each unit of length at `y`.
    pub fn area(self, y: f64) -> f64 {
        self.factor * y.powi(self.power)
    }
}

/// What the fluid meets at one end of a direction.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum End {
    Wall,
    /// The centre of a sphere, or the axis of a cylinder.
    Centre,
    /// The direction goes on to infinity.
    Open,
    /// The fluid that leaves comes back at the other end.
    Periodic,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Direction {
    pub basis: Basis,
    pub measure: Measure,
    /// The lower end and the upper end.
    pub ends: [End; 2],
}

impl Direction {
    pub const UNIFORM: Self = Self { basis: Basis::Uniform, ..Self::LINE };
    pub const LINE: Self = Self::flat([End::Open, End::Open]);
    pub const HALF_LINE: Self = Self::flat([End::Wall, End::Open]);
    pub const INTERVAL: Self = Self::flat([End::Wall, End::Wall]);
    pub const PERIODIC: Self = Self { basis: Basis::Fourier, ..Self::flat([End::Periodic; 2]) };

    /// A flat direction with a Chebyshev basis.
    pub const fn flat(ends: [End; 2]) -> Self {
        Self { basis: Basis::Chebyshev, measure: Measure::FLAT, ends }
    }

    /// The distance from a centre.
    pub const fn radial(measure: Measure, ends: [End; 2]) -> Self {
        Self { basis: Basis::Chebyshev, measure, ends }
    }

    pub fn is_radial(self) -> bool {
        self.measure != Measure::FLAT
    }

    pub fn varies(self) -> bool {
        self.basis != Basis::Uniform
    }

    pub fn is_periodic(self) -> bool {
        self.ends[0] == End::Periodic
    }

    pub fn walls(self) -> usize {
        self.ends.iter().filter(|end| **end == End::Wall).count()
    }

    /// Whether a field varies along it out to infinity, so that its axis needs a map length.
    pub fn is_open(self) -> bool {
        self.varies() && self.ends.contains(&End::Open)
    }

    /// The range of its coordinate. A finite range begins at zero, and has the given `length`. Outside a round body, that is
    /// the radius of the body.
    pub fn range(self, length: f64) -> [f64; 2] {
        if self.is_radial() && self.ends[0] == End::Wall {
            return [length, f64::INFINITY];
        }
        [
            if self.ends[0] == End::Open { f64::NEG_INFINITY } else { 0.0 },
            if self.ends[1] == End::Open { f64::INFINITY } else { length },
        ]
    }
}
