//! Where the fluid is, and what stands in it: `[domain]`, `[[well]]` and `[[drop]]`.

use serde::{Deserialize, Serialize};

use super::{POSITION, Phase};
use crate::base::units::Dimension::{Energy, Length};
use crate::geometry::DomainKind;
use crate::scenario::keys::SliderRange::{Linear, Logarithmic};
use crate::scenario::keys::{Shape, key, shapes, table};

table! {
    #[serde(default, expecting = "a [domain] table")]
    pub(crate) struct DomainTable {
        /// The space that the fluid fills.
        kind: String = "wall".to_owned() => key("Domain").words(DomainKind::names());
        /// The range of y₂ that the centre of a particle of diameter σ can reach. Between solid walls it is the distance of
        /// their surfaces.
        width: Option<f64> => key("Width").of(Length).within(0.01..=1000.0).only_in(DomainKind::has_width)
            .slider(Linear(0.5..=15.0)).slider_in(DomainKind::is_periodic, Linear(0.5..=40.0)).control();
        /// The sides of a box or a cell.
        size: Option<[f64; 2]> => key("Size").of(Length).within(0.1..=1000.0).only_in(DomainKind::has_size)
            .slider(Linear(2.0..=20.0)).slider_in(DomainKind::is_periodic, Linear(2.0..=80.0)).control();
        /// The length along the wall after which everything repeats.
        period: Option<f64> => key("Period").of(Length).within(0.1..=1000.0).only_in(DomainKind::has_period)
            .refusal("only a `half-space` or a `channel` takes this, and a `cell` repeats with its ‹domain.size›; remove it")
            .slider(Linear(2.0..=80.0)).control();
        /// Above this height y₂,max the interface of a contact line is held straight, at Young's angle.
        pin_height: Option<f64> => key("Pin height").of(Length).within(8.0..=500.0).only_in(DomainKind::is_contact_line)
            .automatic("25, and more near the critical point").slider(Linear(10.0..=60.0));
        /// Where the centre of a particle of diameter σ stops at a round wall, or the surface of a solid one.
        radius: Option<f64> => key("Radius").of(Length).within(0.01..=1e4).only_in(DomainKind::has_radius)
            .slider(Logarithmic(0.3..=50.0)).control();
        /// The shape of a nucleus.
        shape: Option<RoundShape> => key("Shape").words(["sphere", "cylinder"]).blank("sphere").only_in(DomainKind::is_nucleus);
        /// The species of the test particle, which is held at the centre.
        species: Option<String> => key("Fixed particle").automatic("the first").only_in(DomainKind::is_test_particle);
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum RoundShape {
    Sphere,
    Cylinder,
}

shapes! { Shape::Text => RoundShape; }

table! {
    #[serde(default, expecting = "a [[well]] table")]
    pub(crate) struct WellTable {
        /// The centre of the potential −depth · exp(−r²/width²).
        ///
        /// A planar domain uses only its y₂.
        centre: [f64; 2] => key("Centre").of(Length).within(POSITION);
        /// The depth at the centre. A negative depth makes a bump.
        depth: f64 = 2.0 => key("Depth").of(Energy).within(-1e6..=1e3).slider(Linear(-6.0..=6.0)).control();
        /// The distance at which the potential has fallen by the factor e.
        width: f64 = 1.0 => key("Width").of(Length).within(0.05..=1e3).slider(Linear(0.5..=4.0)).control();
        /// The one species that feels it.
        species: Option<String> => key("Acts on").automatic("all");
    }
}

table! {
    #[serde(default, expecting = "a [[drop]] table")]
    pub(crate) struct DropTable {
        /// The centre of the disc. It may lie inside a wall, for a flat drop.
        centre: [f64; 2] => key("Centre").of(Length).within(POSITION);
        /// The distance from the centre to the middle of the interface. A drop that reaches both walls is a bridge.
        radius: f64 = 5.0 => key("Radius").of(Length).within(0.5..=1000.0).slider(Linear(1.5..=15.0)).control();
        /// The phase inside it, which is the vapour for a bubble.
        phase: Phase = Phase::Liquid => key("Phase");
        /// Further centres. The drop is then a stroke of the brush: all that the disc covers on its way.
        #[serde(skip_serializing_if = "Vec::is_empty")]
        path: Vec<[f64; 2]> => key("Path").of(Length).within(POSITION).at_most(5000);
    }
}

impl DropTable {
    /// The ends of each straight part of the stroke.
    pub fn segments(&self) -> impl Iterator<Item = [[f64; 2]; 2]> + '_ {
        std::iter::once(&self.centre).chain(&self.path).zip(&self.path).map(|(from, to)| [*from, *to])
    }

    pub fn length(&self) -> f64 {
        self.segments().map(|[from, to]| (to[0] - from[0]).hypot(to[1] - from[1])).sum()
    }
}
