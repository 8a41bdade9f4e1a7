//! The paper's mass balance: what a window gains must have come in through its edge.

use std::sync::Arc;

use super::structure::region_of_structure;
use crate::base::algebra::{add_scaled, dot, max_abs};
use crate::discrete::State;
use crate::dynamics::Frame;
use crate::geometry::{Grid, Grids, Region};
use crate::scenario::Scenario;
use crate::spectral::QuadratureRule;

/// A window whose mean density is below this share of the peak counts as empty.
const EMPTY: f64 = 0.05;

/// The mass in a window, and all that has come in since t = 0, summed over the species.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct MassCount {
    pub mass: f64,
    pub inflow: f64,
    /// A window that holds less than this counts as empty, and its error is relative to this.
    pub least: f64,
}

impl MassCount {
    /// The gap between the change of mass and the inflow, relative to the mass.
    pub fn error(&self, first: &Self) -> f64 {
        (self.mass - first.mass - self.inflow).abs()
            / self.mass.max(first.mass).max(self.least).max(f64::MIN_POSITIVE)
    }
}

/// The window of `scenario`, or else the paper's at a wall, a corner of a periodic domain, and the middle of the picture
/// elsewhere.
pub(crate) fn window(scenario: &Scenario, state: &State) -> Region {
    let [along, across] = region_of_structure(state)
        .map(|[from, to]| [0.75 * from + 0.25 * to, 0.25 * from + 0.75 * to].map(f64::round));
    let domain = &state.problem.model.domain;
    let usual = if domain.kind.is_periodic() {
        domain.size.map(|size| [0.0, if size.is_finite() { 0.4 * size } else { 2.0 }])
    } else if domain.kind.is_radial() {
        let across = match domain.bounds()[1] {
            [_, radius] if radius.is_finite() => [0.0, 0.5 * radius],
            [radius, _] => [radius, (radius + 2.0).max(state.problem.resolution.centre.round())],
        };
        [along, across]
    } else if domain.kind.has_wall_potential() {
        [[-2.0, 2.0], [0.0, 2.0f64.min(0.5 * domain.size[1])]]
    } else {
        [along, across]
    };
    scenario.measure.window.unwrap_or(usual)
}

/// Measures one window, with quadratures of its own that know nothing of the solver's divergence.
pub(crate) struct MassBalance {
    window: Region,
    /// The grids, and on them the weights of the density and of the carried flux.
    weights: Option<(Arc<Grids>, [Vec<f64>; 2])>,
    /// The count of the last frame that was followed, the particles that had been painted by then, and its time.
    last: Option<(MassCount, f64, f64)>,
    /// What painting has brought into the window.
    painted: f64,
}

impl MassBalance {
    pub fn new(window: Region) -> Self {
        Self { window, weights: None, last: None, painted: 0.0 }
    }

    /// Goes on from a `frame` that has been given this `count`.
    pub fn resume(&mut self, frame: &Frame, count: MassCount) {
        let own = self.balance(frame);
        (self.last, self.painted) = (Some((own, frame.painted, frame.time)), count.inflow - own.inflow);
    }

    /// The count of the next frame of a run. What was painted into the window, or pushed there by a solid, counts as having come in.
    pub fn follow(&mut self, frame: &Frame) -> MassCount {
        let count = self.balance(frame);
        let is_nested = frame.state.problem.grids.is_nested();
        if let Some((last, ..)) = self
            .last
            .filter(|(_, painted, time)| *painted != frame.painted || (is_nested && *time == frame.time))
        {
            self.painted += (count.mass - count.inflow) - (last.mass - last.inflow);
        }
        self.last = Some((count, frame.painted, frame.time));
        MassCount { inflow: count.inflow + self.painted, ..count }
    }

    pub fn balance(&mut self, frame: &Frame) -> MassCount {
        let problem = &frame.state.problem;
        self.weights.take_if(|(grids, _)| !Arc::ptr_eq(grids, &problem.grids));
        let (_, [mass, inflow]) = self.weights.get_or_insert_with(|| {
            let of_grid = if problem.grids.is_nested() { volume_weights } else { weights };
            let each: Vec<[Vec<f64>; 3]> = (0..problem.model.species())
                .map(|species| of_grid(problem.grid(species), self.window))
                .collect();
            let part = |range: std::ops::Range<usize>| {
                each.iter().flat_map(|three| three[range.clone()].concat()).collect()
            };
            (problem.grids.clone(), [part(0..1), part(1..3)])
        });
        // The errors of a run are in proportion to the peak of the density, however little of it is in the window.
        let full = |species: usize| {
            let density = frame.state.density_of(species);
            let area = problem.part(mass, species).iter().sum::<f64>();
            (EMPTY * area * max_abs(density))
                .min(problem.grid(species).total(density).unwrap_or(f64::INFINITY))
        };
        let least = (0..problem.model.species()).map(full).sum();
        let (mass, inflow) = (dot(mass, &frame.state.density), dot(inflow, &frame.integrated_flux));
        MassCount { mass, inflow, least }
    }
}

/// The weights for the mass in `window`, and for the inflow from either component of a flux.
fn weights(grid: &Grid, [[left, right], [bottom, top]]: Region) -> [Vec<f64>; 3] {
    if grid.along.is_periodic() {
        return periodic_weights(grid, [[left, right], [bottom, top]]);
    }
    let mut weights = [(); 3].map(|()| vec![0.0; grid.len()]);
    let mut add = |which: usize, scale: f64, along: &[f64], y2: f64| {
        let across = grid.across.interpolation(&[y2]);
        for (line, share) in
            weights[which].chunks_mut(along.len()).zip(across.iter()).filter(|(_, share)| **share != 0.0)
        {
            add_scaled(line, scale * share, along);
        }
    };
    let span = |y2: f64| grid.along.weights_between([left, right].map(|y1| y1 - grid.shear * y2));
    let measure = grid.across.direction().measure;
    // An edge on a wall, or behind it, lets nothing through.
    let inside = |y: f64, [from, to]: [f64; 2]| y > from && y < to;
    for (edge, sign) in
        [(bottom, 1.0), (top, -1.0)].into_iter().filter(|(edge, _)| inside(*edge, grid.across.ends()))
    {
        // The flux may jump at a joint, so take both sides.
        for side in [-1e-12, 1e-12] {
            add(2, 0.5 * sign * measure.area(edge), &span(edge), edge + side);
        }
    }
    let upright = span(0.0);
    for element in grid.across.elements() {
        let [start, stop] = [bottom, top].map(|y2| element.map.computational(y2));
        if stop > start {
            for (x, weight) in QuadratureRule::gauss(element.rule.len() + 8).over(start, stop) {
                let (y2, slope) = element.map.physical(x);
                let along = if grid.shear == 0.0 { upright.clone() } else { span(y2) };
                add(0, weight * slope * measure.area(y2), &along, y2);
                for (edge, sign) in [(left, 1.0), (right, -1.0)] {
                    if inside(edge, grid.along.ends()) {
                        let at_edge = grid.along.interpolation(&[edge - grid.shear * y2]);
                        add(1, sign * weight * slope, at_edge.as_slice(), y2);
                    }
                }
            }
        }
    }
    weights
}

/// The weights of the window on a periodic grid, where each is a product of one factor for either direction.
fn periodic_weights(grid: &Grid, window: Region) -> [Vec<f64>; 3] {
    let within = [0, 1].map(|d| grid.axes()[d].weights_between(window[d]));
    let through = [0, 1].map(|d| {
        let (axis, mut weights) = (grid.axes()[d], vec![0.0; grid.axes()[d].len()]);
        let [from, to] = axis.extent();
        for (edge, sign) in
            window[d].into_iter().zip([0.5, -0.5]).filter(|(edge, _)| *edge > from && *edge < to)
        {
            for side in [-1e-12, 1e-12] {
                add_scaled(&mut weights, sign, axis.interpolation(&[edge + side]).as_slice());
            }
        }
        weights
    });
    products(&within, &through)
}

/// The weights of the window for finite volumes. An edge between two nodes is a blend of edges on both.
fn volume_weights(grid: &Grid, window: Region) -> [Vec<f64>; 3] {
    let mesh = crate::geometry::CellMesh::of(grid);
    let [(within_first, through_first), (within_second, through_second)] = [0, 1].map(|d| {
        let (count, step) = (mesh.counts[d], mesh.steps[d]);
        let (mut within, mut through) = (vec![0.0; count], vec![0.0; count]);
        let places = window[d].map(|edge| edge / step);
        for node in places[0].floor() as i64..=places[1].ceil() as i64 {
            let offsets = places.map(|place| place - node as f64);
            let [start, stop] = offsets.map(|offset| 0.5 + 0.5 * offset.clamp(-1.0, 1.0));
            let [inwards, outwards] = offsets.map(|offset| (1.0 - offset.abs()).max(0.0));
            within[node.rem_euclid(count as i64) as usize] += step * (stop - start);
            through[node.rem_euclid(count as i64) as usize] += inwards - outwards;
        }
        (within, through)
    });
    products(&[within_first, within_second], &[through_first, through_second])
}

/// The three weights, from those of each direction for the integral `within` the window and for the flux `through` its edges.
fn products(within: &[Vec<f64>; 2], through: &[Vec<f64>; 2]) -> [Vec<f64>; 3] {
    [[&within[0], &within[1]], [&through[0], &within[1]], [&within[0], &through[1]]]
        .map(|[along, across]| across.iter().flat_map(|b| along.iter().map(move |a| a * b)).collect())
}
