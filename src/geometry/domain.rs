/// How far space reaches in one direction.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Extent {
    /// Nothing varies in this direction.
    Uniform,
    Line,
    /// From a wall at zero to infinity.
    HalfLine,
    /// From a wall at zero to a second one.
    Interval,
}

/// What fills a domain.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Phases {
    /// Whatever the species say.
    Given,
    /// Liquid on one side and its vapour on the other.
    Coexisting,
}

/// One value of `domain.kind`. The keys, checks and controls that apply all follow from its fields.
#[derive(Debug, PartialEq)]
pub(crate) struct DomainKind {
    pub name: &'static str,
    pub label: &'static str,
    pub description: &'static str,
    /// In y₁.
    pub along: Extent,
    /// In y₂.
    pub across: Extent,
    pub phases: Phases,
}

pub(crate) static DOMAINS: [DomainKind; 8] = [
    DomainKind {
        name: "wall",
        label: "Wall (planar)",
        description: "A fluid at one flat wall; the density depends on the height y₂ alone.",
        along: Extent::Uniform,
        across: Extent::HalfLine,
        phases: Phases::Given,
    },
    DomainKind {
        name: "slit",
        label: "Slit (planar)",
        description: "A fluid between two equal flat walls.",
        along: Extent::Uniform,
        across: Extent::Interval,
        phases: Phases::Given,
    },
    DomainKind {
        name: "interface",
        label: "Interface (planar)",
        description: "The free interface between a liquid and its vapour.",
        along: Extent::Uniform,
        across: Extent::Line,
        phases: Phases::Coexisting,
    },
    DomainKind {
        name: "contact-line",
        label: "Contact line",
        description: "A liquid–vapour interface that meets a wall at Young's angle.",
        along: Extent::Line,
        across: Extent::HalfLine,
        phases: Phases::Coexisting,
    },
    DomainKind {
        name: "half-space",
        label: "Half-space",
        description: "One wall, with a potential that may vary along it.",
        along: Extent::Line,
        across: Extent::HalfLine,
        phases: Phases::Given,
    },
    DomainKind {
        name: "channel",
        label: "Channel",
        description: "Two walls, with a potential that may vary along them.",
        along: Extent::Line,
        across: Extent::Interval,
        phases: Phases::Given,
    },
    DomainKind {
        name: "box",
        label: "Box",
        description: "A closed rectangle, for particles without hard cores.",
        along: Extent::Interval,
        across: Extent::Interval,
        phases: Phases::Given,
    },
    DomainKind {
        name: "plane",
        label: "Plane",
        description: "The whole plane, without walls.",
        along: Extent::Line,
        across: Extent::Line,
        phases: Phases::Given,
    },
];

impl DomainKind {
    pub const WALL: &Self = &DOMAINS[0];
    pub const SLIT: &Self = &DOMAINS[1];
    pub const INTERFACE: &Self = &DOMAINS[2];
    pub const HALF_SPACE: &Self = &DOMAINS[4];

    pub fn is_planar(&self) -> bool {
        self.along == Extent::Uniform
    }

    pub fn is_contact_line(&self) -> bool {
        self.phases == Phases::Coexisting && !self.is_planar()
    }

    /// Whether the fluid cannot reach infinity in any direction in which it varies.
    pub fn is_bounded(&self) -> bool {
        [self.along, self.across].iter().all(|extent| matches!(extent, Extent::Uniform | Extent::Interval))
    }

    pub fn has_corners(&self) -> bool {
        self.along == Extent::Interval
    }

    pub fn has_width(&self) -> bool {
        self.across == Extent::Interval && !self.has_corners()
    }

    /// The number of walls normal to y₂.
    pub fn walls(&self) -> usize {
        match self.across {
            Extent::HalfLine => 1,
            Extent::Interval => 2,
            Extent::Uniform | Extent::Line => 0,
        }
    }

    /// Whether `[wall]` applies: the sides of a box are hard.
    pub fn has_wall_potential(&self) -> bool {
        self.walls() > 0 && !self.has_corners()
    }
}

/// A kind of domain, with the length of each direction that is an [`Extent::Interval`].
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Domain {
    pub kind: &'static DomainKind,
    pub size: [f64; 2],
}

impl Domain {
    pub fn unbounded(kind: &'static DomainKind) -> Self {
        Self { kind, size: [f64::INFINITY; 2] }
    }

    /// The range of y₁ and of y₂ that the centre of a particle of unit diameter can reach.
    pub fn bounds(&self) -> [[f64; 2]; 2] {
        let range = |extent: Extent, size: f64| match extent {
            Extent::Uniform | Extent::Line => [f64::NEG_INFINITY, f64::INFINITY],
            Extent::HalfLine => [0.0, f64::INFINITY],
            Extent::Interval => [0.0, size],
        };
        [range(self.kind.along, self.size[0]), range(self.kind.across, self.size[1])]
    }

    /// Whether a hard particle fits between the walls.
    pub fn admits(&self, radius: f64) -> bool {
        let [from, to] = self.reach(radius);
        to - from > 1e-8
    }

    /// The range of y₂ that the centre of a hard particle can reach. Radius zero gives the wall's surface.
    pub fn reach(&self, radius: f64) -> [f64; 2] {
        let [from, to] = self.bounds()[1];
        [from + (radius - 0.5), to - (radius - 0.5)]
    }
}
