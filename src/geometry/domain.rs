//! The kinds of domain, and what code may ask of them.

use crate::spectral::{Direction, End, Measure};

/// What fills a domain.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Phases {
    /// Whatever the species say.
    Given,
    /// Liquid on one side and its vapour on the other.
    Coexisting,
    /// A metastable fluid, with the critical nucleus of the stable phase at the centre.
    Nucleating,
}

/// One value of `domain.kind`, with or without `domain.period`. The keys, checks and controls that apply all follow from its fields.
#[derive(Debug, PartialEq)]
pub(crate) struct DomainKind {
    pub name: &'static str,
    pub label: &'static str,
    pub description: &'static str,
    /// The direction of y₁, along the wall.
    pub along: Direction,
    /// The direction of y₂, across the wall.
    pub across: Direction,
    pub phases: Phases,
}

const OUTSIDE: [End; 2] = [End::Wall, End::Open];
const INSIDE: [End; 2] = [End::Centre, End::Wall];
const EVERYWHERE: [End; 2] = [End::Centre, End::Open];

/// A domain in which y₂ is the distance from a centre.
const fn radial(words: [&'static str; 3], measure: Measure, ends: [End; 2], phases: Phases) -> DomainKind {
    let ([name, label, description], across) = (words, Direction::radial(measure, ends));
    DomainKind { name, label, description, along: Direction::UNIFORM, across, phases }
}

const TEST_PARTICLE: [&str; 3] = [
    "test-particle",
    "Test particle",
    "A fluid around one of its own particles. The profile is the pair correlation function g(r).",
];

/// The domain `test-particle` among disks, and among particles without hard cores. Both fill a plane.
pub(crate) static TEST_DISK: DomainKind = radial(TEST_PARTICLE, Measure::CYLINDER, OUTSIDE, Phases::Given);
pub(crate) static TEST_POINT: DomainKind =
    radial(TEST_PARTICLE, Measure::CYLINDER, EVERYWHERE, Phases::Given);

pub(crate) static DOMAINS: [DomainKind; 18] = [
    DomainKind {
        name: "wall",
        label: "Wall (planar)",
        description: "A fluid at one flat wall; the density depends on the height y₂ alone.",
        along: Direction::UNIFORM,
        across: Direction::HALF_LINE,
        phases: Phases::Given,
    },
    DomainKind {
        name: "slit",
        label: "Slit (planar)",
        description: "A fluid between two flat walls.",
        along: Direction::UNIFORM,
        across: Direction::INTERVAL,
        phases: Phases::Given,
    },
    DomainKind {
        name: "interface",
        label: "Interface (planar)",
        description: "The free interface between a liquid and its vapour.",
        along: Direction::UNIFORM,
        across: Direction::LINE,
        phases: Phases::Coexisting,
    },
    DomainKind {
        name: "contact-line",
        label: "Contact line",
        description: "A liquid–vapour interface that meets a wall at Young's angle.",
        along: Direction::LINE,
        across: Direction::HALF_LINE,
        phases: Phases::Coexisting,
    },
    DomainKind {
        name: "half-space",
        label: "Half-space",
        description: "One wall, with a potential that may vary along it.",
        along: Direction::LINE,
        across: Direction::HALF_LINE,
        phases: Phases::Given,
    },
    DomainKind {
        name: "channel",
        label: "Channel",
        description: "Two walls, with a potential that may vary along them.",
        along: Direction::LINE,
        across: Direction::INTERVAL,
        phases: Phases::Given,
    },
    DomainKind {
        name: "box",
        label: "Box",
        description: "A closed rectangle, for particles without hard cores.",
        along: Direction::INTERVAL,
        across: Direction::INTERVAL,
        phases: Phases::Given,
    },
    DomainKind {
        name: "plane",
        label: "Plane",
        description: "The whole plane, without walls.",
        along: Direction::LINE,
        across: Direction::LINE,
        phases: Phases::Given,
    },
    DomainKind {
        name: "half-space",
        label: "Periodic half-space",
        description: "One wall, along which everything repeats.",
        along: Direction::PERIODIC,
        across: Direction::HALF_LINE,
        phases: Phases::Given,
    },
    DomainKind {
        name: "channel",
        label: "Periodic channel",
        description: "Two walls, along which everything repeats. It is closed, and so can hold drops.",
        along: Direction::PERIODIC,
        across: Direction::INTERVAL,
        phases: Phases::Given,
    },
    DomainKind {
        name: "cell",
        label: "Cell",
        description: "A rectangle that repeats in both directions. It is closed, and so can hold drops.",
        along: Direction::PERIODIC,
        across: Direction::PERIODIC,
        phases: Phases::Given,
    },
    radial(
        ["sphere", "Around a sphere", "A fluid outside a sphere."],
        Measure::SPHERE,
        OUTSIDE,
        Phases::Given,
    ),
    radial(
        ["cylinder", "Around a cylinder", "A fluid outside an endless cylinder."],
        Measure::CYLINDER,
        OUTSIDE,
        Phases::Given,
    ),
    radial(
        ["spherical-pore", "Spherical pore", "A fluid inside a sphere."],
        Measure::SPHERE,
        INSIDE,
        Phases::Given,
    ),
    radial(
        ["cylindrical-pore", "Cylindrical pore", "A fluid inside an endless cylinder."],
        Measure::CYLINDER,
        INSIDE,
        Phases::Given,
    ),
    radial(
        ["nucleus", "Nucleus", "The critical drop or bubble of a metastable fluid."],
        Measure::SPHERE,
        EVERYWHERE,
        Phases::Nucleating,
    ),
    radial(
        [
            "nucleus",
            "Cylindrical nucleus",
            "The critical cylinder of a metastable fluid, which is a drop in two dimensions.",
        ],
        Measure::CYLINDER,
        EVERYWHERE,
        Phases::Nucleating,
    ),
    radial(TEST_PARTICLE, Measure::SPHERE, OUTSIDE, Phases::Given),
];

impl DomainKind {
    pub const WALL: &Self = &DOMAINS[0];
    pub const SLIT: &Self = &DOMAINS[1];
    pub const INTERFACE: &Self = &DOMAINS[2];
    #[cfg(feature = "cli")]
    pub const HALF_SPACE: &Self = &DOMAINS[4];
    #[cfg(feature = "gui")]
    pub const PERIODIC_CHANNEL: &Self = &DOMAINS[9];
    #[cfg(feature = "gui")]
    pub const CELL: &Self = &DOMAINS[10];

    /// The directions of space in which the fluid is endless and uniform. Totals are per length in each of them.
    pub fn endless_directions(&self) -> usize {
        // A direction that varies takes up one of space, and one more for each in which it curves.
        let taken = |direction: Direction| usize::from(direction.varies()) + direction.measure.power as usize;
        3 - taken(self.along) - taken(self.across)
    }

    /// The heading under which it is listed.
    #[cfg(feature = "gui")]
    pub fn family(&self) -> &'static str {
        if self.is_radial() {
            "Round"
        } else if self.is_one_dimensional() {
            "Flat, with a profile"
        } else if self.is_periodic() {
            "Repeating, for drops"
        } else {
            "Flat, in two dimensions"
        }
    }

    /// The values of `domain.kind`, each once.
    pub fn names() -> impl Iterator<Item = &'static str> {
        let is_first =
            |(index, kind): &(usize, &Self)| DOMAINS[..*index].iter().all(|other| other.name != kind.name);
        DOMAINS.iter().enumerate().filter(is_first).map(|(_, kind)| kind.name)
    }

    pub fn directions(&self) -> [Direction; 2] {
        [self.along, self.across]
    }

    /// Whether fields vary with y₂ alone. That decides the cost of a solve, the shape of its keys, and its pictures.
    pub fn is_one_dimensional(&self) -> bool {
        !self.along.varies()
    }

    /// The directions in which fields vary, with 0 for y₁ and 1 for y₂.
    pub fn varying(&self) -> std::ops::RangeFrom<usize> {
        if self.is_one_dimensional() { 1.. } else { 0.. }
    }

    /// Whether it consists of flat, uniform layers, so that its results are per area.
    pub fn is_planar(&self) -> bool {
        self.is_one_dimensional() && self.across.measure == Measure::FLAT
    }

    /// Whether it is planar, with one wall and a bulk fluid far from it.
    pub fn is_planar_wall(&self) -> bool {
        self.is_planar() && self.walls() == 1
    }

    /// Whether it is planar, between two walls.
    pub fn is_slit(&self) -> bool {
        self.is_planar() && self.walls() == 2
    }

    /// Whether y₂ is the distance from a centre. That is a matter of its measure, and says nothing of y₁.
    pub fn is_radial(&self) -> bool {
        self.across.is_radial()
    }

    pub fn is_spherical(&self) -> bool {
        self.across.measure == Measure::SPHERE
    }

    /// Whether the fluid lies inside a sphere or a cylinder.
    pub fn is_round_pore(&self) -> bool {
        self.across.ends == INSIDE
    }

    /// Whether it is a slit or a round pore.
    pub fn is_pore(&self) -> bool {
        self.is_one_dimensional() && self.is_bounded()
    }

    pub fn is_nucleus(&self) -> bool {
        self.phases == Phases::Nucleating
    }

    pub fn is_test_particle(&self) -> bool {
        self.name == TEST_PARTICLE[0]
    }

    /// Whether it is one-dimensional, and goes from a wall or a centre out to one bulk fluid.
    pub fn ends_in_bulk(&self) -> bool {
        self.is_one_dimensional() && self.across.is_open() && self.phases != Phases::Coexisting
    }

    /// Whether its equilibrium may have a potential. That of a free interface or a nucleus has none.
    #[cfg(feature = "gui")]
    pub fn takes_wells(&self) -> bool {
        self.phases == Phases::Given || self.walls() > 0
    }

    /// Whether `domain.radius` applies.
    pub fn has_radius(&self) -> bool {
        self.is_radial() && self.has_wall_potential()
    }

    /// Whether it is one-dimensional, with a wall or an interface that its excess quantities are per area of.
    pub fn has_surface(&self) -> bool {
        self.is_planar() || self.has_radius()
    }

    pub fn is_contact_line(&self) -> bool {
        self.phases == Phases::Coexisting && self.walls() > 0
    }

    /// Whether the fluid cannot reach infinity in any direction in which it varies.
    pub fn is_bounded(&self) -> bool {
        !self.along.is_open() && !self.across.is_open()
    }

    pub fn has_corners(&self) -> bool {
        self.along.walls() > 0 && self.across.walls() > 0
    }

    /// Whether y₁ repeats.
    pub fn is_periodic(&self) -> bool {
        self.along.is_periodic()
    }

    /// Whether both directions repeat.
    pub fn is_cell(&self) -> bool {
        self.across.is_periodic()
    }

    /// Whether it can hold a drop with a fixed number of particles.
    pub fn holds_drops(&self) -> bool {
        self.is_periodic() && self.is_bounded()
    }

    /// Whether `domain.period` applies.
    pub fn has_period(&self) -> bool {
        self.is_periodic() && !self.is_cell()
    }

    /// Whether `domain.size` applies.
    pub fn has_size(&self) -> bool {
        self.has_corners() || self.is_cell()
    }

    /// Whether `domain.width` applies.
    pub fn has_width(&self) -> bool {
        self.walls() == 2 && !self.has_corners()
    }

    /// The number of walls normal to y₂.
    pub fn walls(&self) -> usize {
        self.across.walls()
    }

    /// Whether `[wall]` applies: the sides of a box are hard, and a test particle has the forces of its kind.
    pub fn has_wall_potential(&self) -> bool {
        self.walls() > 0 && !self.has_corners() && !self.is_test_particle()
    }
}

/// A limit or a threshold that depends on how many directions vary, as the cost of a node does.
pub(crate) struct ByDimension<T> {
    pub one: T,
    pub two: T,
}

impl<T: Clone> ByDimension<T> {
    pub fn of(&self, kind: &DomainKind) -> T {
        if kind.is_one_dimensional() { self.one.clone() } else { self.two.clone() }
    }
}

/// A kind of domain, with the length of each finite direction. The radius of a round wall stands for that of y₂.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Domain {
    pub kind: &'static DomainKind,
    pub size: [f64; 2],
    /// At the first and the second wall, if it is of solid matter: the distance from it within which there is no fluid.
    pub gaps: [Option<f64>; 2],
}

impl Domain {
    pub fn unbounded(kind: &'static DomainKind) -> Self {
        Self { kind, size: [f64::INFINITY; 2], gaps: [None; 2] }
    }

    /// The range of y₁ and of y₂ that the centre of a particle of unit diameter can reach.
    pub fn bounds(&self) -> [[f64; 2]; 2] {
        [self.kind.along.range(self.size[0]), self.kind.across.range(self.size[1])]
    }

    /// Whether a wall is of solid matter, and so holds the fluid off by its potential alone.
    pub fn has_solid_wall(&self) -> bool {
        self.gaps.iter().any(Option::is_some)
    }

    /// The period of each direction that has one.
    pub fn periods(&self) -> [Option<f64>; 2] {
        [0, 1].map(|d| self.kind.directions()[d].is_periodic().then_some(self.size[d]))
    }

    /// The bounds, which are endless in a direction that repeats.
    pub fn extent(&self) -> [[f64; 2]; 2] {
        [0, 1].map(|d| {
            if self.periods()[d].is_some() { [f64::NEG_INFINITY, f64::INFINITY] } else { self.bounds()[d] }
        })
    }

    /// The image of `point` within the first period. What is the end of that but for rounding goes to its start.
    pub fn wrapped(&self, point: [f64; 2]) -> [f64; 2] {
        let wrap = |y: f64, period: f64| {
            Some(y.rem_euclid(period)).filter(|y| *y < period * (1.0 - 1e-9)).unwrap_or(0.0)
        };
        [0, 1].map(|d| self.periods()[d].map_or(point[d], |period| wrap(point[d], period)))
    }

    /// Whether a hard particle fits between the walls.
    pub fn admits(&self, radius: f64) -> bool {
        let [from, to] = self.reach(radius);
        to - from > 1e-8
    }

    /// The range of y₂ that the centre of a hard particle can reach. Radius zero gives the surface of a hard wall.
    pub fn reach(&self, radius: f64) -> [f64; 2] {
        let [from, to] = self.bounds()[1];
        let [lower, upper] = self.gaps.map(|gap| gap.unwrap_or(radius - 0.5));
        match self.kind.across.ends {
            [End::Periodic, _] | EVERYWHERE => [from, to],
            INSIDE => [from, to - lower],
            _ if self.kind.is_radial() => [(from + lower).max(0.0), to],
            _ => [from + lower, to - upper],
        }
    }

    /// The y₂ that is furthest from the walls of a pore.
    pub fn middle(&self) -> f64 {
        if self.kind.is_round_pore() { 0.0 } else { 0.5 * self.size[1] }
    }

    /// The area of the walls of a one-dimensional domain: per area if it is planar, and per length for a cylinder.
    pub fn wall_area(&self) -> f64 {
        if self.kind.has_radius() {
            self.kind.across.measure.area(self.size[1])
        } else {
            self.kind.walls().max(1) as f64
        }
    }

    /// The volume of a pore: per area if it is planar, and per length for a cylinder.
    pub fn pore_volume(&self) -> f64 {
        self.kind.across.measure.volume(self.size[1])
    }

    /// The area at a distance from a round wall or a centre that is large beside a particle. It is one if the domain is flat.
    pub fn typical_area(&self) -> f64 {
        self.kind.across.measure.area(10.0 + if self.size[1].is_finite() { self.size[1] } else { 0.0 })
    }
}
