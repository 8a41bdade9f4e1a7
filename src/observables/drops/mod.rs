//! The drops, bubbles and bridges of a periodic domain: their shapes, their angles and their pressures.

mod among_solids;
mod bodies;
mod circle;

use serde::{Deserialize, Serialize};

#[cfg(feature = "cli")]
pub(crate) use self::among_solids::SolidContact;
pub(crate) use self::among_solids::solid_contacts;
use self::bodies::{Body, EvenMesh, LAYERED};
use self::circle::EdgePoint;
pub(crate) use self::circle::FittedCircle;
use super::contact_line::{degrees, optional_degrees, radians};
use crate::base::Cancel;
use crate::discrete::State;
use crate::geometry::polygon::Side;
use crate::scenario::tables::Phase;
use among_solids::drops_among_solids;

/// A body of less than this many square diameters is a ripple, and no drop.
const LEAST_AREA: f64 = 3.0;
/// An edge that lies within this distance of its circle, on average, is round.
#[cfg(feature = "cli")]
const ROUND: f64 = 0.35;
/// An interface of a larger radius counts as flat.
const FLAT: f64 = 1e6;
/// A hollow in which the potential exceeds this many k_BT is made by that, and is no bubble.
const BARRIER: f64 = 2.0;

/// A drop, a bubble or a bridge. Its edge is where the density lies midway between those of the two phases.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DropSummary {
    /// The phase inside it.
    pub phase: Phase,
    /// The area within its edge.
    pub area: f64,
    /// The centre (y₁, y₂) of that area.
    pub centre: [f64; 2],
    /// The radius of the circle that fits its edge, clear of the layers at the walls. It is negative for a hollow
    /// meniscus, and a flat one has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub radius: Option<f64>,
    /// The root mean square distance of the edge from that circle. The radius and the angles mean little unless it is
    /// well below a diameter.
    pub fit_error: f64,
    /// The pressure inside less that outside: of the two bulk phases at the chemical potential of its edge.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub laplace_pressure: Option<f64>,
    /// γ/R with the tension of the flat interface, which the Laplace pressure of a large drop tends to.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tension_over_radius: Option<f64>,
    /// Where it meets the walls: the lower wall first, and from left to right.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub contact_lines: Vec<DropContact>,
    /// The number of places where it meets a wall at an angle that cannot be measured, as the circle misses or grazes that.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub angles_left_out: usize,
}

fn is_zero(count: &usize) -> bool {
    *count == 0
}

/// Where the circle that fits one side of a drop meets a wall.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DropContact {
    /// The point (y₁, y₂), on the side of the drop's centre. It may lie beyond the first period.
    pub position: [f64; 2],
    /// The angle through the liquid, in radians.
    #[serde(rename = "angle_degrees", serialize_with = "degrees", deserialize_with = "radians")]
    pub angle: f64,
    /// Young's angle, in radians, if the wall is even and steady.
    #[serde(
        rename = "young_angle_degrees",
        default,
        skip_serializing_if = "Option::is_none",
        with = "optional_degrees"
    )]
    pub young_angle: Option<f64>,
    /// Whether the line stands at a corner of a solid. The angle is then taken from the side under the liquid.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub at_corner: bool,
}

#[cfg(feature = "cli")]
impl DropSummary {
    /// The drops that lie `share` of the way from one frame to the next. If they do not match, those of the nearer frame.
    #[cfg(feature = "gui")]
    pub(crate) fn between(earlier: &[Self], later: &[Self], share: f64) -> Vec<Self> {
        let (near, far, share) =
            if share < 0.5 { (earlier, later, share) } else { (later, earlier, 1.0 - share) };
        let mix = |own: f64, other: f64| own + share * (other - own);
        let optional = |own: Option<f64>, other: Option<f64>| own.map(|own| mix(own, other.unwrap_or(own)));
        let blend = |own: &Self| {
            let is_same = |other: &&Self| {
                other.phase == own.phase
                    && other.contact_lines.len() == own.contact_lines.len()
                    && (0..2).all(|d| (other.centre[d] - own.centre[d]).abs() < 0.3 * own.area.sqrt())
            };
            let other = far.iter().find(is_same).filter(|_| near.len() == far.len()).unwrap_or(own);
            let line = |(own, other): (&DropContact, &DropContact)| DropContact {
                position: [0, 1].map(|d| mix(own.position[d], other.position[d])),
                angle: mix(own.angle, other.angle),
                ..*own
            };
            Self {
                phase: own.phase,
                area: mix(own.area, other.area),
                centre: [0, 1].map(|d| mix(own.centre[d], other.centre[d])),
                radius: optional(own.radius.map(f64::recip), other.radius.map(f64::recip))
                    .map(f64::recip)
                    .filter(|radius| radius.abs() < FLAT),
                fit_error: mix(own.fit_error, other.fit_error),
                laplace_pressure: optional(own.laplace_pressure, other.laplace_pressure),
                tension_over_radius: optional(own.tension_over_radius, other.tension_over_radius),
                contact_lines: own.contact_lines.iter().zip(&other.contact_lines).map(line).collect(),
                angles_left_out: own.angles_left_out,
            }
        };
        near.iter().map(blend).collect()
    }

    /// Whether a circle describes its edge, so that its radius and its angles mean something.
    pub(crate) fn is_round(&self) -> bool {
        self.fit_error < ROUND
    }
}

/// The shape of a drop, with what a picture needs.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct DropShape {
    /// Its numbers, without the Laplace pressure.
    pub summary: DropSummary,
    /// The circle of the whole edge, and its centre within the period. A bridge has none.
    pub circle: Option<([f64; 2], f64)>,
    /// The pieces of its edge, over whose length its chemical potential is averaged.
    edge: Vec<Side>,
}

/// The drops, the largest first. Only a single species in a periodic domain has any.
pub(crate) fn drop_shapes(state: &State) -> Vec<DropShape> {
    let model = &state.problem.model;
    let Some(phases) = model.coexistence.filter(|_| model.domain.kind.is_periodic()) else {
        return Vec::new();
    };
    if model.solids().is_some() {
        let mut shapes = drops_among_solids(state);
        shapes.sort_by(|a, b| b.summary.area.total_cmp(&a.summary.area));
        return shapes;
    }
    let mesh = EvenMesh::new(state, 0.5 * (phases.liquid + phases.vapour));
    // The vapour between two bridges is no bubble, and nor is anything that leaves through the top of a half-space.
    let is_open = |body: &Body| {
        body.touches[1]
            && (model.domain.kind.walls() == 1 || (body.touches[0] && body.phase == Phase::Vapour))
    };
    let bodies = mesh.bodies();
    let mut shapes: Vec<DropShape> =
        bodies.iter().filter(|body| !is_open(body)).filter_map(|body| shape_of(state, body, &mesh)).collect();
    shapes.sort_by(|a, b| b.summary.area.total_cmp(&a.summary.area));
    shapes
}

/// The drops with their Laplace pressures at `time`, which cost one evaluation of the functional.
pub(crate) fn drop_summaries(state: &State, time: f64) -> Vec<DropSummary> {
    let (problem, shapes) = (&state.problem, drop_shapes(state));
    let (model, grid) = (&problem.model, problem.grid(0));
    let Some(phases) = model.coexistence.filter(|_| !shapes.is_empty()) else { return Vec::new() };
    let excess = problem
        .excess(&Cancel::default())
        .ok()
        .and_then(|excess| excess.potential(&state.density, problem.temperature()));
    let pressure = |shape: &DropShape| {
        let at_node = |i: usize, j: usize| {
            let (node, place) = (i + j * grid.along.len(), [grid.along.nodes()[i], grid.across.nodes()[j]]);
            Some(
                problem.temperature() * state.density[node].ln()
                    + excess.as_ref()?[node]
                    + model.externals[0].value(place, time),
            )
        };
        // The sum is nearly flat where its terms are steep, so linear interpolation serves.
        let potential = |point: &[f64; 2]| {
            let [along, across] =
                [0, 1].map(|d| neighbours(grid.axes()[d].nodes(), model.domain.wrapped(*point)[d]));
            let corners = along.iter().flat_map(|one| across.iter().map(move |other| (one, other)));
            corners.map(|((i, a), (j, b))| Some(a * b * at_node(*i, *j)?)).sum::<Option<f64>>()
        };
        let length =
            Some(shape.edge.iter().map(|side| side.length()).sum::<f64>()).filter(|length| *length > 0.0)?;
        let share = |side: &Side| Some(potential(&side.at(0.5))? * side.length() / length);
        let mean = shape.edge.iter().map(share).sum::<Option<f64>>()?;
        let of = |start: f64| {
            model.fluid.density_at_potential(mean, start).map(|density| model.fluid.pressure(&[density]))
        };
        Some(
            (of(phases.liquid)? - of(phases.vapour)?)
                * if shape.summary.phase == Phase::Liquid { 1.0 } else { -1.0 },
        )
    };
    shapes
        .iter()
        .map(|shape| DropSummary { laplace_pressure: pressure(shape), ..shape.summary.clone() })
        .collect()
}

/// The circle through the `points` that are clear of the layers at the walls, or through all if too few are.
fn fitted_circle(state: &State, points: impl Iterator<Item = EdgePoint>) -> Option<FittedCircle> {
    let model = &state.problem.model;
    let [from, to] = model.contact_heights();
    let layers = LAYERED * model.fluid.interactions.diameters[0];
    let all: Vec<EdgePoint> = points.collect();
    let clear: Vec<EdgePoint> =
        all.iter().copied().filter(|point| (from + layers..=to - layers).contains(&point.place[1])).collect();
    FittedCircle::through(if 5 * clear.len() > 2 * all.len() { &clear } else { &all })
}

fn shape_of(state: &State, body: &Body, mesh: &EvenMesh) -> Option<DropShape> {
    let model = &state.problem.model;
    let mut moments = AreaMoments::default();
    for [from, to] in &body.outline {
        moments.add_end([0, 1].map(|d| 0.5 * (from[d] + to[d])), to[1] - from[1]);
    }
    let middle = moments.centre()[0];
    let side = |sign: f64| {
        fitted_circle(
            state,
            body.edge.iter().copied().filter(|point| sign * (point.place[0] - middle) > 1e-6),
        )
    };
    let is_bridge = body.touches == [true; 2];
    let whole = if is_bridge { None } else { Some(fitted_circle(state, body.edge.iter().copied())?) };
    let sides = [(-1.0, side(-1.0).or(whole)?), (1.0, side(1.0).or(whole)?)];
    let mut contact_lines: Vec<DropContact> = Vec::new();
    for (wall, (height, facing)) in model
        .contact_heights()
        .into_iter()
        .zip([1.0, -1.0])
        .enumerate()
        .filter(|(wall, _)| body.touches[*wall])
    {
        // The circles stand for the edge in the strip between the mesh and the wall.
        let strip = mesh.first[1] - model.contact_heights()[0];
        let ends = sides.map(|(sign, circle)| circle.crossing(height + 0.5 * facing * strip, sign));
        if let [Some(left), Some(right)] = ends {
            moments.add_end(left, -strip);
            moments.add_end(right, strip);
        }
        for (sign, circle) in sides {
            contact_lines.extend(circle.crossing(height, sign).map(|position| {
                let cosine = facing
                    * circle.normal(position)[1]
                    * if body.phase == Phase::Liquid { 1.0 } else { -1.0 };
                DropContact {
                    position,
                    angle: cosine.clamp(-1.0, 1.0).acos(),
                    young_angle: model.capillarity.and_then(|planar| planar.angles[wall]),
                    at_corner: false,
                }
            }));
        }
    }
    let (unwrapped, centre) = (moments.centre(), model.domain.wrapped(moments.centre()));
    let is_hollow = body.phase == Phase::Vapour
        && model.externals[0].value(centre, 0.0) > BARRIER * model.fluid.temperature;
    if moments.area < LEAST_AREA * model.fluid.interactions.diameters[0].powi(2) || is_hollow {
        return None;
    }
    let moved = |point: [f64; 2]| [0, 1].map(|d| point[d] + (centre[d] - unwrapped[d]));
    contact_lines.iter_mut().for_each(|line| line.position = moved(line.position));
    let curvature =
        whole.map_or(0.5 * (sides[0].1.curvature() + sides[1].1.curvature()), FittedCircle::curvature);
    let radius = Some(curvature.recip()).filter(|radius| radius.abs() < FLAT);
    let summary = DropSummary {
        phase: body.phase,
        area: moments.area,
        centre,
        radius,
        fit_error: whole.map_or(sides[0].1.error.max(sides[1].1.error), |circle| circle.error),
        laplace_pressure: None,
        tension_over_radius: model.capillarity.map(|planar| planar.tension * curvature),
        angles_left_out: 2 * body.touches.iter().filter(|touches| **touches).count() - contact_lines.len(),
        contact_lines,
    };
    let edge = body.outline.iter().map(|[from, to]| Side { from: *from, to: *to }).collect();
    Some(DropShape {
        summary,
        circle: whole.zip(radius).map(|(circle, radius)| (moved(circle.centre()), radius)),
        edge,
    })
}

/// The places of the nodes on either side of `y`, each with its weight in linear interpolation. Past the last node, that one stands alone.
fn neighbours(nodes: &[f64], y: f64) -> [(usize, f64); 2] {
    let above = nodes.partition_point(|node| *node < y).clamp(1, nodes.len() - 1);
    let share = ((y - nodes[above - 1]) / (nodes[above] - nodes[above - 1])).clamp(0.0, 1.0);
    [(above - 1, 1.0 - share), (above, share)]
}

/// The area and the first moments of a shape that is made of rows.
#[derive(Default)]
struct AreaMoments {
    area: f64,
    first: [f64; 2],
}

impl AreaMoments {
    /// Counts the right end of a row of this `height`, or its left end if that is negative.
    fn add_end(&mut self, [y1, y2]: [f64; 2], height: f64) {
        self.area += height * y1;
        self.first[0] += height * 0.5 * y1 * y1;
        self.first[1] += height * y1 * y2;
    }

    fn centre(&self) -> [f64; 2] {
        self.first.map(|moment| moment / self.area)
    }
}
