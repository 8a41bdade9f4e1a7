//! The attraction of flat and round walls.

use std::f64::consts::PI;

use super::{Material, Mesh, PotentialTerm, RoundBody, Steele};
use crate::formula::{Formula, Landmark, Smoothness, Variable};

/// The 9-3 potential of unit strength at the height y above a wall, and its slope:
/// V = 4π((y + 1)⁻⁹/45 − (y + 1)⁻³/6). It is that of a Lennard-Jones solid filling y < −1.
fn nine_three(y: f64) -> (f64, f64) {
    let u = (y + 1.0).recip();
    (4.0 * PI * (u.powi(9) / 45.0 - u.powi(3) / 6.0), 4.0 * PI * (u.powi(4) / 2.0 - u.powi(10) / 5.0))
}

/// The edges of a patch follow tanh(y₁/`EDGE`).
const EDGE: f64 = 0.7;

/// A stretch of a wall that has a strength of its own.
#[derive(Debug, Clone, Copy)]
pub(crate) struct WallPatch {
    pub range: [f64; 2],
    pub strength: f64,
}

impl WallPatch {
    /// The share that it has in the strength at `y1`, and the slope of that.
    fn share(self, y1: f64, period: Option<f64>) -> (f64, f64) {
        let [from, to] = self.range;
        let of_image = |from: f64, to: f64| {
            let [rise, fall] = [from, to].map(|edge| ((y1 - edge) / EDGE).tanh());
            (0.5 * (rise - fall), 0.5 * (fall * fall - rise * rise) / EDGE)
        };
        let Some(period) = period else { return of_image(from, to) };
        let (start, length) = (from.rem_euclid(period), (to - from).min(period));
        // Twenty widths from an edge, its tanh is ±1 to rounding error.
        let images = (20.0 * EDGE / period) as i32 + 2;
        (-images..=images)
            .map(|image| start + f64::from(image) * period)
            .map(|from| of_image(from, from + length))
            .fold((0.0, 0.0), |sum, own| (sum.0 + own.0, sum.1 + own.1))
    }
}

/// A wall normal to y₂. The potential of a hard wall is the 9-3 potential times the strength at that y₁. In that of a solid
/// wall, the strength scales the attraction alone.
#[derive(Debug, Clone)]
pub(crate) struct Wall {
    pub height: f64,
    /// +1 if the fluid lies above it, and −1 if below.
    pub facing: f64,
    /// The matter behind a round wall.
    pub body: Option<RoundBody>,
    /// The form of a solid wall that is of graphite.
    pub steele: Option<Steele>,
    /// ε_r, if it is a solid wall.
    pub repulsion: Option<f64>,
    /// The strength outside the patches, a function of y₁ and of time.
    pub strength: Formula,
    /// Young's angle, in radians. If it is given, the strength is found from it.
    pub contact_angle: Option<f64>,
    /// A later patch covers an earlier one.
    pub patches: Vec<WallPatch>,
    pub period: Option<f64>,
}

impl Wall {
    /// An even wall at y₂ = 0.
    pub fn floor(strength: f64) -> Self {
        Self {
            height: 0.0,
            facing: 1.0,
            body: None,
            steele: None,
            repulsion: None,
            strength: Formula::constant(strength),
            contact_angle: None,
            patches: Vec::new(),
            period: None,
        }
    }

    /// This wall bent into a sphere or a cylinder of this `radius`, with the fluid on the side that it is `facing`. The matter of a
    /// hard wall begins one unit behind it.
    pub fn rounded(self, radius: f64, facing: f64, is_spherical: bool) -> Self {
        let surface = if self.repulsion.is_some() { radius } else { radius - facing };
        Self { height: radius, facing, body: Some(RoundBody { is_spherical, radius: surface }), ..self }
    }

    /// The potential at a `distance` from this wall if it were of `material`, and its slope.
    pub fn potential_of(&self, material: Material, distance: f64) -> (f64, f64) {
        if let Some(steele) = self.steele {
            return steele.potential(material, distance);
        }
        let Some(body) = self.body else { return material.flat_potential(distance) };
        let (value, slope) = body.potential(material, (self.height + self.facing * distance).max(0.0));
        (value, self.facing * slope)
    }

    /// The potential at the height `y2` for each unit of strength, and its slope in y₂.
    pub fn attraction(&self, y2: f64) -> (f64, f64) {
        let distance = self.facing * (y2 - self.height);
        let (value, slope) = match self.repulsion {
            None if self.body.is_some() => {
                self.potential_of(Material { strength: 1.0, repulsion: 1.0 }, distance)
            }
            None => nine_three(distance),
            Some(_) if distance <= 0.0 => (0.0, 0.0),
            Some(_) => self.potential_of(Material { strength: 1.0, repulsion: 0.0 }, distance),
        };
        (value, self.facing * slope)
    }

    /// The part of the potential that does not depend on the strength, and its slope.
    pub fn barrier(&self, y2: f64) -> (f64, f64) {
        let distance = self.facing * (y2 - self.height);
        let (value, slope) = match self.repulsion {
            None => (0.0, 0.0),
            Some(_) if distance <= 0.0 => (f64::INFINITY, 0.0),
            Some(repulsion) => self.potential_of(Material { strength: 0.0, repulsion }, distance),
        };
        (value, self.facing * slope)
    }

    /// A round distance within which this wall, if it were of `material`, would be higher than `barrier`.
    pub fn empty_distance(&self, material: Material, barrier: f64) -> f64 {
        let scale = self.steele.map_or(1.0, |steele| 1.4 * steele.sigma);
        scale * material.distance_below(|distance| self.potential_of(material, scale * distance).0 >= barrier)
    }

    /// The height at which the fluid begins.
    pub fn contact_height(&self) -> f64 {
        let scale = self.steele.map_or(1.0, |steele| 1.15 * steele.sigma);
        let distance = |repulsion: f64| Material { strength: 0.0, repulsion }.contact_distance();
        self.height + self.facing * scale * self.repulsion.map_or(0.0, distance)
    }

    /// Whether its strength varies along it.
    pub fn is_patterned(&self) -> bool {
        !self.patches.is_empty() || self.strength.uses(Variable::Y1)
    }

    /// The strength at `y1`, and its slope along the wall.
    pub fn strength_at(&self, y1: f64, time: f64) -> (f64, f64) {
        let plain =
            (self.strength.value([y1, 0.0], time), self.strength.derivative(Variable::Y1, [y1, 0.0], time));
        self.patches.iter().fold(plain, |(value, slope), patch| {
            let (share, rise) = patch.share(y1, self.period);
            let gap = patch.strength - value;
            (value + share * gap, (1.0 - share) * slope + rise * gap)
        })
    }

    /// Adds the potential, or its `derivative`.
    fn add(&self, sum: &mut [f64], [y1, y2]: Mesh<'_>, time: f64, derivative: Option<Variable>) {
        let factor = |y1: &f64| {
            let (value, slope) = self.strength_at(*y1, time);
            if derivative == Some(Variable::Y1) { slope } else { value }
        };
        let along: Vec<f64> =
            if self.is_patterned() { y1.iter().map(factor).collect() } else { vec![factor(&0.0); y1.len()] };
        for (line, y2) in sum.chunks_mut(y1.len()).zip(y2) {
            let [(value, slope), (barrier, steepness)] = [self.attraction(*y2), self.barrier(*y2)];
            let (scale, constant) = match derivative {
                None => (value, barrier),
                Some(Variable::Y2) => (slope, steepness),
                Some(_) => (value, 0.0),
            };
            for (sum, strength) in line.iter_mut().zip(&along) {
                *sum += scale * strength + constant;
            }
        }
    }
}

impl PotentialTerm for Wall {
    fn value(&self, [y1, y2]: [f64; 2], time: f64) -> f64 {
        self.strength_at(y1, time).0 * self.attraction(y2).0 + self.barrier(y2).0
    }

    fn add_values(&self, sum: &mut [f64], mesh: Mesh<'_>, time: f64) {
        self.add(sum, mesh, time, None);
    }

    fn add_derivatives(&self, sum: &mut [f64], direction: Variable, mesh: Mesh<'_>, time: f64) {
        self.add(sum, mesh, time, Some(direction));
    }

    /// Across the wall, its structure lies at the end of the axis, where the nodes gather anyway.
    fn landmarks(&self, region: [[f64; 2]; 2], time: f64) -> [Vec<Landmark>; 2] {
        if !self.is_patterned() {
            return Default::default();
        }
        let [mut along, _] = self.strength.landmarks(region, time);
        for edge in self.patches.iter().flat_map(|patch| patch.range) {
            let place = self.period.map_or(edge, |period| edge.rem_euclid(period));
            along.push(Landmark { place, finest: 0.25 * EDGE, smoothness: Smoothness::Smooth });
        }
        [along, Vec::new()]
    }

    fn time_dependence(&self) -> Option<&Formula> {
        self.strength.uses(Variable::Time).then_some(&self.strength)
    }
}
