//! The flat or round walls of a domain: `[wall]`, with its patches and its upper wall.

use serde::{Deserialize, Serialize};

use super::{Expression, POSITION};
use crate::base::units::Dimension::{Length, Velocity};
use crate::geometry::DomainKind;
use crate::scenario::keys::SliderRange::{Linear, Logarithmic};
use crate::scenario::keys::{Effect, Key, Need, Shape, key, shapes, table};

/// The angles, in degrees, that a wall may be given by. Flatter wedges outgrow any grid.
pub(crate) const CONTACT_ANGLES: std::ops::RangeInclusive<f64> = 15.0..=165.0;

/// The grip of solid matter that is given none.
pub(super) const GRIP: f64 = 10.0;

// Walls, patches and solids share these rows.
pub(super) fn strength(label: &'static str) -> Key {
    key(label).within(-100.0..=100.0).slider(Linear(0.0..=2.0))
}

pub(super) fn contact_angle() -> Key {
    key("Contact angle").within(CONTACT_ANGLES).replaces(&["strength"]).slider(Linear(30.0..=150.0))
}

pub(super) fn repulsion() -> Key {
    key("Repulsion").within(0.01..=100.0).slider(Logarithmic(0.2..=5.0))
}

pub(super) fn grip() -> Key {
    key("Grip")
        .within(0.0..=1e4)
        .needs(Need::Viscosity)
        .acts_on(Effect::Flow)
        .slider(Logarithmic(0.1..=100.0))
}

table! {
    #[serde(default, expecting = "a [wall] table")]
    pub(crate) struct WallTable {
        /// How the wall keeps the fluid out.
        ///
        /// See [walls of solid matter](solids.md#flat-walls-of-solid-matter) and [graphite](real-fluids.md#graphite).
        kind: Option<WallKind> => key("Kind of wall").choices(WALL_KINDS).blank("hard").only_in(DomainKind::has_wall_potential);
        /// How strongly the wall's 9-3 potential attracts: ε_w, in ε. At zero it only repels. For graphite, 1 is the real wall.
        ///
        /// It may be a formula in `y1` and `t`.
        strength: Option<Expression> => strength("Wall strength").only_in(DomainKind::has_wall_potential)
            .automatic("0, or 1 for graphite").slider_in(DomainKind::is_contact_line, Linear(0.3..=1.22));
        /// Young's angle θ through the liquid, in degrees. The wall's strength is found from it.
        contact_angle: Option<f64> => contact_angle().only_in(DomainKind::has_wall_potential);
        /// The repulsion ε_r of a solid wall, in ε. The fluid keeps a distance of about 0.8 ε_r^(1/9) σ from the surface.
        repulsion: Option<f64>, or 1.0 => repulsion().only_in(DomainKind::has_wall_potential);
        /// A solid wall holds a viscous fluid by a friction, which is this times its repulsive potential.
        grip: Option<f64>, or GRIP => grip().only_in(DomainKind::has_wall_potential);
        /// The velocity U at which the wall slides along y₁, and drags a viscous fluid.
        ///
        /// It may be a formula in `t`.
        velocity: Option<Expression> => key("Wall velocity").of(Velocity).within(-100.0..=100.0).blank(0.0)
            .only_in(|kind| kind.has_wall_potential() && !kind.is_radial()).needs(Need::Viscosity).acts_on(Effect::Flow)
            .slider(Linear(-0.3..=0.3));
        /// The depth ℓ in a hard wall at which the velocity of a viscous fluid would reach the wall's. Zero is no slip.
        ///
        /// Free slip is `inf`. It holds at all four walls of a box.
        slip_length: Option<f64>, or 0.0 => key("Slip length").of(Length).within(0.0..=f64::INFINITY)
            .advising("use 0 for no slip, a positive length, or inf for free slip")
            .only_in(|kind| kind.walls() > 0 && !kind.is_radial()).needs(Need::Viscosity).acts_on(Effect::Flow)
            .slider(Linear(0.0..=5.0));
        /// Stretches of y₁ in which the wall has another strength.
        ///
        /// Their edges follow tanh(y₁/0.7), and a later one covers an earlier.
        patches as "patch": Option<Vec<PatchTable>> => key("Patches").at_most(200)
            .only_in(|kind| kind.has_wall_potential() && !kind.is_one_dimensional())
            .refusal("a patch needs a wall along which the fluid can vary; remove this, or choose a 2D domain with a wall");
        /// What differs at the second wall of a slit or a channel.
        ///
        /// It takes any of the keys above. What it leaves out is as in `[wall]`.
        upper: Option<Box<WallTable>> => key("Upper wall").only_in(DomainKind::has_width);
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum WallKind {
    #[default]
    Hard,
    Solid,
    Steele,
}

const WALL_KINDS: [[&str; 3]; 3] = [
    ["hard", "Hard", "The paper's wall: particles touch it at y₂ = 0."],
    [
        "solid",
        "Solid",
        "Of the same matter as drawn solids. Its surface is at y₂ = 0, and it has no hard contact.",
    ],
    [
        "steele",
        "Graphite (Steele)",
        "The 10-4-3 potential of carbon, whose first layer of atoms is at y₂ = 0. A strength of 1 is the real one.",
    ],
];

shapes! { Shape::Text => WallKind; }

impl WallTable {
    /// The kinds of the lower and the upper wall.
    pub fn kinds(&self) -> [WallKind; 2] {
        [self.kind, self.upper_wall().kind].map(Option::unwrap_or_default)
    }

    /// The velocity of the lower or the upper wall.
    #[cfg(feature = "gui")]
    pub fn velocity_of(&self, side: usize) -> Option<Expression> {
        if side == 0 { self.velocity.clone() } else { self.upper_wall().velocity }
    }

    /// Sets the velocity of one of this many `walls`, and leaves the other as it is.
    #[cfg(feature = "gui")]
    pub fn set_velocity(&mut self, side: usize, walls: usize, velocity: Expression) {
        if walls == 2 {
            let upper = if side == 1 { Some(velocity.clone()) } else { self.velocity_of(1) };
            self.upper.get_or_insert_default().velocity = upper.or(Some(Expression::Number(0.0)));
        }
        if side == 0 {
            self.velocity = Some(velocity);
        }
    }

    /// The second wall, with all that it takes from this one.
    pub fn upper_wall(&self) -> Self {
        let own = self.upper.as_deref().cloned().unwrap_or_default();
        let attraction = if own.strength.is_some() || own.contact_angle.is_some() { &own } else { self };
        Self {
            kind: own.kind.or(self.kind),
            repulsion: own.repulsion.or(self.repulsion.filter(|_| own.kind != Some(WallKind::Hard))),
            grip: own.grip.or(self.grip.filter(|_| own.kind != Some(WallKind::Hard))),
            velocity: own.velocity.clone().or(self.velocity.clone()),
            slip_length: own
                .slip_length
                .or(self.slip_length.filter(|_| own.kind.unwrap_or_default() == WallKind::Hard)),
            strength: attraction.strength.clone(),
            contact_angle: attraction.contact_angle,
            patches: own.patches.clone().or(self.patches.clone()),
            upper: None,
        }
    }

    #[cfg(feature = "gui")]
    pub fn of_strength(strength: Expression) -> Self {
        Self { strength: Some(strength), ..Self::default() }
    }

    #[cfg(feature = "gui")]
    pub fn of_angle(degrees: f64) -> Self {
        Self { contact_angle: Some(degrees), ..Self::default() }
    }

    /// Takes the strength or the angle of `other`, and keeps its own patches and upper wall.
    #[cfg(feature = "gui")]
    pub fn attract_like(&mut self, other: Self) {
        (self.strength, self.contact_angle) = (other.strength, other.contact_angle);
    }

    /// The patches of the lower or the upper wall.
    #[cfg(feature = "gui")]
    pub fn patches_of(&self, side: usize) -> Vec<PatchTable> {
        if side == 0 { self.patches.clone() } else { self.upper_wall().patches }.unwrap_or_default()
    }

    /// Sets the patches of one of this many `walls`, and leaves the other as it is.
    #[cfg(feature = "gui")]
    pub fn set_patches(&mut self, side: usize, walls: usize, patches: Vec<PatchTable>) {
        let mut both = [0, 1].map(|side| self.patches_of(side));
        both[side] = patches;
        let [lower, upper] = both;
        if walls == 2 {
            self.upper.get_or_insert_default().patches = (upper != lower).then_some(upper);
            self.upper.take_if(|upper| **upper == Self::default());
        }
        self.patches = Some(lower).filter(|lower| !lower.is_empty());
    }
}

table! {
    #[derive(Copy)]
    #[serde(default, expecting = "a [[wall.patch]] table")]
    pub(crate) struct PatchTable {
        /// The y₁ at which the patch begins.
        from: f64 => key("From").of(Length).within(POSITION);
        /// The y₁ at which it ends.
        to: f64 = 4.0 => key("To").of(Length).within(POSITION);
        /// The strength of the wall in this patch, in ε.
        strength: f64 = 1.0 => strength("Strength");
    }
}
