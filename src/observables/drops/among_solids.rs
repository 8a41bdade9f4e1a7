//! The interfaces between liquid and vapour among solids, the angles at which they meet those, and the drops that they bound.

use std::f64::consts::{SQRT_2, TAU};

use super::bodies::{Body, EvenMesh, LAYERED};
use super::circle::{EdgePoint, FittedCircle};
use super::{AreaMoments, DropContact, DropShape, DropSummary, FLAT, LEAST_AREA};
use crate::discrete::State;
use crate::geometry::CellMesh;
use crate::geometry::polygon::{Point, Side, distance};
use crate::physics::Solids;
use crate::scenario::tables::Phase;

/// The density is averaged over this many diameters, which evens out its layers.
const SMOOTHING: f64 = 0.4;

/// Fluid within this many diameters of the first layer is adsorbed, and belongs to the phase beyond it.
const ADSORBED: f64 = 1.1;

/// The circle at a contact line is fitted to half of its interface, but to no more or less than these lengths in diameters.
const FITTED: [f64; 2] = [10.0, 25.0];

/// A circle is followed towards a solid in these steps, and no further than the second length.
const FOLLOWED: [f64; 2] = [0.02, 8.0];

/// Sides whose normals have a smaller cosine than this make a corner.
const CORNER: f64 = 0.9;

/// A fitted circle is placed to about this many diameters. An angle is left out if a shift by as much changes it by more than
/// [`ANGLE_ERROR`] radians, as it does where the circle grazes a solid.
const CIRCLE_ERROR: f64 = 0.02;
const ANGLE_ERROR: f64 = 1f64.to_radians();

/// Where an interface meets a solid.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct SolidContact {
    pub solid: usize,
    pub line: DropContact,
    /// The unit vectors along the wetted surface, and out of it.
    pub axes: [Point; 2],
}

/// A stretch of interface that is clear of the solids.
struct Interface {
    points: Vec<EdgePoint>,
    contacts: Vec<SolidContact>,
    /// The number of its ends that have no contact, as their angle cannot be measured.
    left_out: usize,
}

/// The two phases of one density among solids.
struct PhaseMap<'a> {
    state: &'a State,
    solids: &'a Solids,
    mesh: CellMesh,
    /// The smoothed density less that midway between the phases.
    smoothed: Vec<f64>,
    /// The same, continued through the adsorbed fluid and into the solids.
    continued: Vec<f64>,
    /// The distance from a solid at which the fluid begins, and the diameter of a particle.
    gap: f64,
    diameter: f64,
}

fn dot(one: Point, other: Point) -> f64 {
    one[0] * other[0] + one[1] * other[1]
}

/// Rises smoothly from zero at `from` to one at `to`. A sharp cut would make a fit depend on where the nodes lie.
fn ramp(value: f64, [from, to]: [f64; 2]) -> f64 {
    let share = ((value - from) / (to - from)).clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}

impl<'a> PhaseMap<'a> {
    fn of(state: &'a State) -> Option<Self> {
        let (problem, model) = (&state.problem, &state.problem.model);
        let (solids, phases) = (model.solids()?, model.coexistence?);
        let diameter = model.fluid.interactions.diameters[0];
        let gap = solids.matter.iter().map(|matter| matter.material.contact_distance()).fold(0.0, f64::max);
        let mesh = CellMesh::of(problem.field_grid(0));
        let mut density = CellMesh::of(problem.grid(0)).averaged(state.density_of(0), mesh);
        problem.field_grid(0).blur(&mut density, SMOOTHING * diameter);
        let (midway, distances) = (0.5 * (phases.liquid + phases.vapour), problem.solid_distances());
        // Smoothing mixes in the emptiness of a solid, and so the midway density is thinned there by as much.
        let thinned =
            |distance: f64| 0.5 + 0.5 * libm::erf((distance - gap) / (SQRT_2 * SMOOTHING * diameter));
        let smoothed: Vec<f64> =
            density.iter().zip(distances).map(|(n, far)| n - midway * thinned(*far)).collect();
        let known: Vec<bool> =
            distances.iter().map(|distance| *distance >= gap + ADSORBED * diameter).collect();
        known.contains(&true).then(|| {
            let mut continued = smoothed.clone();
            mesh.extend(&mut continued, known, usize::MAX);
            Self { state, solids, mesh, smoothed, continued, gap, diameter }
        })
    }

    /// How many diameters `point` lies beyond the first layer at any solid.
    fn height(&self, point: Point) -> f64 {
        let distances = self.state.problem.solid_distances();
        let [i, j] = [0, 1].map(|d| {
            let place = point[d] / self.mesh.steps[d];
            [
                (place.floor() as i32, 1.0 - (place - place.floor())),
                (place.floor() as i32 + 1, place - place.floor()),
            ]
        });
        let corners = i.iter().flat_map(|(i, a)| j.map(|(j, b)| a * b * distances[self.mesh.node([*i, j])]));
        (corners.sum::<f64>() - self.gap) / self.diameter
    }

    /// The length of interface, in diameters, that each of its `points` stands for. It fades towards the adsorbed fluid.
    fn lengths(&self, points: &[EdgePoint]) -> Vec<f64> {
        let length = |(index, point): (usize, &EdgePoint)| {
            let beside = [index.saturating_sub(1), (index + 1).min(points.len() - 1)];
            let own = beside.map(|other| 0.5 * distance(points[other].place, point.place));
            (own[0] + own[1]) / self.diameter
                * ramp(self.height(point.place), [ADSORBED - 0.1, ADSORBED + 0.3])
        };
        points.iter().enumerate().map(length).collect()
    }

    /// The circle through the `points` of these `lengths` that are clear of all layers, or through all of them if too few are.
    fn fit(&self, points: &[EdgePoint], lengths: &[f64]) -> Option<FittedCircle> {
        let clear = |point: &EdgePoint| ramp(self.height(point.place), [LAYERED - 0.3, LAYERED + 0.3]);
        let parts = || points.iter().map(clear).zip(lengths);
        let share = parts().map(|(clear, length)| clear * length).sum::<f64>() / lengths.iter().sum::<f64>();
        let layered = 1.0 - ramp(share, [0.3, 0.5]);
        FittedCircle::weighted(
            points,
            &parts().map(|(clear, length)| clear.max(layered) * length).collect::<Vec<f64>>(),
        )
    }

    fn interfaces(&self) -> Vec<Interface> {
        let stretches = EvenMesh::of_cell(self.mesh, self.smoothed.clone())
            .stretches(|point| self.height(point) > ADSORBED - 0.1);
        let interface = |(points, is_closed): (Vec<EdgePoint>, bool)| {
            let backwards: Vec<EdgePoint> = points.iter().rev().copied().collect();
            let ends = [(&points, -1.0), (&backwards, 1.0)].into_iter().filter(|_| !is_closed);
            let contacts: Vec<SolidContact> =
                ends.filter_map(|(from_end, sense)| self.contact(from_end, sense)).collect();
            let left_out = if is_closed { 0 } else { 2 - contacts.len() };
            Interface { points, contacts, left_out }
        };
        stretches.into_iter().map(interface).collect()
    }

    /// Where the interface that begins with `points` meets a solid. `sense` is +1 if the way there runs anticlockwise about the liquid.
    fn contact(&self, points: &[EdgePoint], sense: f64) -> Option<SolidContact> {
        let mut lengths = self.lengths(points);
        let whole = Some(lengths.iter().sum::<f64>()).filter(|whole| *whole > 1.5)?;
        let (reach, mut passed) = ((0.5 * whole).clamp(FITTED[0], FITTED[1]), 0.0);
        for length in &mut lengths {
            passed += *length;
            *length *= 1.0 - ramp(passed - 0.5 * *length, [reach - 0.5, reach + 0.5]);
        }
        let circle = self.fit(points, &lengths)?;
        let meeting =
            |shift: f64| self.meeting(circle, points[0].place, sense, self.gap + shift * self.diameter);
        let contact = meeting(0.0)?;
        let is_steady = |shift: f64| {
            meeting(shift).is_some_and(|other| (other.line.angle - contact.line.angle).abs() < ANGLE_ERROR)
        };
        (is_steady(-CIRCLE_ERROR) && is_steady(CIRCLE_ERROR)).then_some(contact)
    }

    /// Where `circle`, followed from `start` in this `sense`, comes within `gap` of a solid.
    fn meeting(&self, circle: FittedCircle, start: Point, sense: f64, gap: f64) -> Option<SolidContact> {
        let step = FOLLOWED[0] * self.diameter;
        let sides = self.solids.regions().sides_near(start, FOLLOWED[1] * self.diameter + gap);
        let clearance = |point: Point| {
            sides.iter().map(|side| distance(side.nearest(point), point)).fold(f64::INFINITY, f64::min) - gap
        };
        let (mut point, mut travelled) = (circle.nearest(start), 0.0);
        while clearance(point) > 1e-4 {
            let (normal, stride) = (circle.normal(point), clearance(point).min(25.0 * step).max(0.05 * step));
            point = circle
                .nearest([point[0] - sense * stride * normal[1], point[1] + sense * stride * normal[0]]);
            travelled += stride;
            if travelled > FOLLOWED[1] * self.diameter {
                return None;
            }
        }
        let is_nearest = |side: &&Side| distance(side.nearest(point), point) - gap < clearance(point) + 1e-9;
        let nearest: Vec<Side> = sides.iter().filter(is_nearest).copied().collect();
        let foot = nearest.first()?.nearest(point);
        let is_at_corner = nearest.iter().any(|side| dot(side.normal(), nearest[0].normal()) < CORNER);
        // At a corner the angle is taken from the side that lies under the liquid.
        let wetted = nearest
            .iter()
            .find(|side| distance(if sense > 0.0 { side.from } else { side.to }, foot) > 1e-6)
            .filter(|_| is_at_corner);
        let upwards =
            wetted.map_or([0, 1].map(|d| (point[d] - foot[d]) / distance(point, foot)), |side| side.normal());
        let inwards = [sense * upwards[1], -sense * upwards[0]];
        let outwards = circle.normal(point);
        let solid = self.solids.regions().solid_at([0, 1].map(|d| foot[d] + 1e-3 * (foot[d] - point[d])))?;
        let line = DropContact {
            position: self.state.problem.model.domain.wrapped(point),
            angle: f64::atan2(-dot(outwards, inwards), dot(outwards, upwards)).rem_euclid(TAU),
            young_angle: self.solids.matter[solid].angle,
            at_corner: is_at_corner,
        };
        line.angle.is_finite().then_some(SolidContact { solid, line, axes: [inwards, upwards] })
    }

    /// The bodies of one `phase`, which end where the fluid does. Adsorbed fluid is liquid only if it is dense and lies under liquid.
    fn bodies(&self, phase: Phase) -> Vec<Body> {
        let sign = if phase == Phase::Liquid { 1.0 } else { -1.0 };
        let liquid = self.continued.iter().zip(&self.smoothed).map(|(beyond, own)| beyond.min(*own));
        let clipped = liquid
            .zip(self.state.problem.solid_distances())
            .map(|(value, distance)| sign * (sign * value).min(distance - self.gap));
        let mut bodies = EvenMesh::of_cell(self.mesh, clipped.collect()).bodies();
        bodies.retain(|body| body.phase == phase);
        bodies
    }

    /// The drop that `body` is, unless it is a speck, has no interface, or is the phase about all the others.
    fn shape(&self, body: &Body, interfaces: &[Interface]) -> Option<DropShape> {
        let model = &self.state.problem.model;
        let mut moments = AreaMoments::default();
        for [from, to] in &body.outline {
            moments.add_end([0, 1].map(|d| 0.5 * (from[d] + to[d])), to[1] - from[1]);
        }
        if moments.area < LEAST_AREA * self.diameter.powi(2)
            || moments.area > 0.5 * self.solids.regions().free_area()
        {
            return None;
        }
        let (unwrapped, centre) = (moments.centre(), model.domain.wrapped(moments.centre()));
        // The shift by whole periods that lays an interface on the edge of this body, as seen from its wrapped centre.
        let shift_onto = |interface: &Interface| {
            let places = interface.points.iter().map(|point| point.place);
            let middle = places.max_by(|a, b| self.height(*a).total_cmp(&self.height(*b)))?;
            let same = body.edge.iter().find(|point| {
                distance(model.domain.wrapped(point.place), model.domain.wrapped(middle)) < 1e-6
            })?;
            Some([0, 1].map(|d| same.place[d] - middle[d] + centre[d] - unwrapped[d]))
        };
        let own: Vec<(&Interface, FittedCircle, Point)> = interfaces
            .iter()
            .filter_map(|interface| {
                shift_onto(interface).and_then(|shift| {
                    Some((interface, self.fit(&interface.points, &self.lengths(&interface.points))?, shift))
                })
            })
            .collect();
        let (longest, circle, shift) = own.iter().max_by_key(|(interface, ..)| interface.points.len())?;
        // A drop on pillars has one long interface and many short ones. A bridge has two that are alike.
        let main: Vec<_> =
            own.iter().filter(|(interface, ..)| 2 * interface.points.len() > longest.points.len()).collect();
        let sign = if body.phase == Phase::Liquid { 1.0 } else { -1.0 };
        let curvature =
            sign * main.iter().map(|(_, circle, _)| circle.curvature()).sum::<f64>() / main.len() as f64;
        let radius = Some(curvature.recip()).filter(|radius| radius.abs() < FLAT);
        let near = |point: Point| {
            [0, 1].map(|d| {
                point[d] - model.domain.size[d] * ((point[d] - centre[d]) / model.domain.size[d]).round()
            })
        };
        let mut contact_lines: Vec<DropContact> = main
            .iter()
            .flat_map(|(interface, ..)| &interface.contacts)
            .map(|contact| DropContact { position: near(contact.line.position), ..contact.line })
            .collect();
        contact_lines.sort_by(|a, b| a.position[0].total_cmp(&b.position[0]));
        let summary = DropSummary {
            phase: body.phase,
            area: moments.area,
            centre,
            radius,
            fit_error: main.iter().map(|(_, circle, _)| circle.error).fold(0.0, f64::max),
            laplace_pressure: None,
            tension_over_radius: model.capillarity.map(|planar| planar.tension * curvature),
            contact_lines,
            angles_left_out: main.iter().map(|(interface, ..)| interface.left_out).sum(),
        };
        let edge = own
            .iter()
            .flat_map(|(interface, ..)| interface.points.array_windows())
            .map(|[from, to]| Side { from: from.place, to: to.place })
            .collect();
        let circle = radius
            .filter(|radius| main.len() == 1 && *radius > 0.0)
            .map(|radius| ([0, 1].map(|d| circle.centre()[d] + shift[d]), radius));
        Some(DropShape { summary, circle, edge })
    }
}

pub(crate) fn solid_contacts(state: &State) -> Vec<SolidContact> {
    PhaseMap::of(state)
        .map(|map| map.interfaces())
        .unwrap_or_default()
        .into_iter()
        .flat_map(|interface| interface.contacts)
        .collect()
}

pub(super) fn drops_among_solids(state: &State) -> Vec<DropShape> {
    let Some(map) = PhaseMap::of(state) else { return Vec::new() };
    let interfaces = map.interfaces();
    let phases = [Phase::Liquid, Phase::Vapour].into_iter().filter(|_| !interfaces.is_empty());
    phases.flat_map(|phase| map.bodies(phase)).filter_map(|body| map.shape(&body, &interfaces)).collect()
}
