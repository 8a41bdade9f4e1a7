//! Makes a grid follow what is known between its nodes: the potential, a typed density, or a solution's Boltzmann factor.

use super::tuning::{
    KEPT_FOR_LAYERS, KEPT_OTHERWISE, ROUGH_FIT, SURVEY_LANDMARKS, SURVEY_LINES, most_points,
};
use crate::base::algebra::{Matrix, max_abs, on_both_axes};
use crate::base::{Cancel, Result};
use crate::discrete::State;
use crate::discrete::carry::place_on;
use crate::formula::{Formula, Landmark, Smoothness};
use crate::geometry::fit::SampledFunctions;
use crate::geometry::{Grid, Grids, pieces};
use crate::scenario::{Amount, Model};
use crate::spectral::{Axis, Piece};

type MeshFunction<'a> = dyn Fn([&[f64]; 2]) -> Vec<f64> + 'a;

/// A function of order one that the density of a species takes after, and that has a value everywhere.
pub(crate) struct FitTarget<'a> {
    species: usize,
    /// The places that need a close look, in the coordinates of the axes.
    landmarks: [Vec<Landmark>; 2],
    /// Its values at the crossings of the grid lines with these coordinates.
    values: Box<MeshFunction<'a>>,
}

/// Landmarks in y₁ and y₂ as landmarks of the axes of `grid`. No joint can follow an upright jump on a sheared grid.
fn on_axes(grid: &Grid, [along, across]: [Vec<Landmark>; 2]) -> [Vec<Landmark>; 2] {
    if grid.shear == 0.0 {
        return [if grid.is_one_dimensional() { Vec::new() } else { along }, across];
    }
    let mut moved: Vec<Landmark> = Vec::new();
    for y2 in across.iter().take(8).map(|landmark| landmark.place).chain([0.0]) {
        let at_height = |landmark: &Landmark| Landmark {
            place: landmark.place - grid.shear * y2,
            smoothness: Smoothness::Smooth,
            ..*landmark
        };
        moved.extend(along.iter().map(at_height));
    }
    Landmark::merge(&mut moved);
    [moved, across]
}

/// The coordinates on `axis` of the lines along which the other direction is looked at.
fn lines(axis: &Axis, landmarks: &[Landmark]) -> Vec<f64> {
    let nodes = axis.inner_nodes();
    let mut lines: Vec<f64> = nodes.iter().copied().step_by(1 + axis.len() / SURVEY_LINES).collect();
    for landmark in landmarks.iter().step_by(1 + landmarks.len() / SURVEY_LANDMARKS) {
        // A function may vanish on the very line through its landmark.
        let beside = landmark.surroundings(1.0).step_by(5);
        lines.extend(
            beside.chain([landmark.place].into_iter().filter(|_| landmark.smoothness != Smoothness::Jump)),
        );
    }
    lines.retain(|line| line.is_finite() && (nodes[0]..=nodes[nodes.len() - 1]).contains(line));
    lines
}

/// The finite values of `values` at the crossings of the lines of both directions.
fn survey(grid: &Grid, landmarks: &[Vec<Landmark>; 2], values: impl Fn([&[f64]; 2]) -> Vec<f64>) -> Vec<f64> {
    let mut found = values([&lines(&grid.along, &landmarks[0]), &lines(&grid.across, &landmarks[1])]);
    found.retain(|value| value.is_finite());
    found
}

impl<'a> FitTarget<'a> {
    /// ln(1 + exp(−V/T)). It follows Boltzmann's factor up a barrier, and only the potential itself down a well,
    /// which the fluid will fill.
    pub fn of_potential(model: &'a Model, species: usize, grid: &'a Grid, time: f64) -> Self {
        let external = &model.externals[species];
        let temperature = model.fluid.temperature;
        let landmarks = on_axes(grid, external.landmarks(grid.ends(), time));
        let potential = move |mesh: [&[f64]; 2]| grid.tabulate(mesh, |mesh| external.values(mesh, time));
        let lowest = survey(grid, &landmarks, potential).into_iter().fold(f64::MAX, f64::min);
        let level = match model.amounts[species] {
            Amount::Bulk(_) => lowest.max(0.0),
            Amount::Particles(_) => lowest + 2.0 * temperature,
        };
        let shape = move |value: f64| {
            let depth = (level - value) / temperature;
            depth.max(0.0) + (-depth.abs()).exp().ln_1p()
        };
        let scale = shape(lowest).max(1.0).recip();
        let values =
            move |mesh: [&[f64]; 2]| potential(mesh).into_iter().map(|value| scale * shape(value)).collect();
        Self { species, landmarks, values: Box::new(values) }
    }

    /// A typed density, relative to its range, so that a faint ripple counts in full.
    pub fn of_formula(formula: &'a Formula, species: usize, grid: &'a Grid) -> Self {
        let landmarks = on_axes(grid, formula.landmarks(grid.ends(), 0.0));
        let density = move |mesh: [&[f64]; 2]| grid.tabulate(mesh, |mesh| formula.values(mesh, 0.0));
        let seen = survey(grid, &landmarks, density);
        let peak = max_abs(&seen);
        let least = seen.iter().copied().fold(f64::MAX, f64::min);
        let range = (peak - least).max(1e-6 * peak).max(1e-300);
        let values = move |mesh: [&[f64]; 2]| density(mesh).into_iter().map(|value| value / range).collect();
        Self { species, landmarks, values: Box::new(values) }
    }

    /// A density relative to its peak, as its smooth part and the exact potential give it. Nothing without those.
    pub fn of_state(state: &'a State, species: usize) -> Option<Self> {
        state.smooth_part(species)?;
        let grid = state.problem.grid(species);
        let landmarks = on_axes(grid, state.problem.model.externals[species].landmarks(grid.ends(), 0.0));
        let density = move |mesh: [&[f64]; 2]| state.on_grid_lines(species, mesh);
        // The nodes may have missed the peak.
        let peak =
            max_abs(&survey(grid, &landmarks, density)).max(max_abs(state.density_of(species))).max(1e-300);
        let values = move |mesh: [&[f64]; 2]| density(mesh).into_iter().map(|value| value / peak).collect();
        Some(Self { species, landmarks, values: Box::new(values) })
    }

    /// The density of `state`, relative to its peak, as it would be carried to `grid`.
    pub fn of_nodes(state: &'a State, species: usize, grid: &Grid) -> Self {
        let (own, ends) = (state.problem.grid(species), grid.ends());
        let peak = max_abs(state.density_of(species)).max(1e-300);
        let density = state.density_of(species);
        // Whatever its grid had to follow lies about the joints.
        let landmarks = [0, 1].map(|direction| {
            let axis = own.axes()[direction];
            let at = |node: usize| Landmark {
                place: axis.nodes()[node],
                finest: axis.nodes()[node + 1] - axis.nodes()[node],
                smoothness: Smoothness::Kink,
            };
            axis.joints().filter(|_| axis.ends() == ends[direction]).map(at).collect()
        });
        let values = move |mesh: [&[f64]; 2]| {
            let [along, across] = [0, 1].map(|d| {
                own.axes()[d].interpolation(
                    &mesh[d]
                        .iter()
                        .map(|y| place_on(own.axes()[d].ends(), ends[d], *y))
                        .collect::<Vec<f64>>(),
                )
            });
            on_both_axes(&along, &across, density).into_iter().map(|n| n / peak).collect()
        };
        Self { species, landmarks, values: Box::new(values) }
    }

    /// The values at `places` in one direction, a row for each, on each of `lines`.
    fn sample(&self, direction: usize, places: &[f64], lines: &[f64]) -> Matrix {
        if direction == 0 {
            Matrix::from_vec(places.len(), lines.len(), (self.values)([places, lines]))
        } else {
            Matrix::from_vec(lines.len(), places.len(), (self.values)([lines, places])).transpose()
        }
    }

    fn lines(&self, grid: &Grid, direction: usize) -> Vec<f64> {
        lines(grid.axes()[1 - direction], &self.landmarks[1 - direction])
    }

    /// The largest error of interpolating it on `grid`, in each direction.
    pub fn errors_between_nodes(&self, grid: &Grid) -> [f64; 2] {
        [0, 1].map(|direction| {
            let axis = grid.axes()[direction];
            let lines = self.lines(grid, direction);
            let sample = |places: &[f64]| self.sample(direction, places, &lines);
            let functions = SampledFunctions {
                sample: &sample,
                landmarks: &self.landmarks[direction],
                is_periodic: axis.is_periodic(),
            };
            let pieces = axis.pieces().into_iter().filter(|_| !axis.is_uniform());
            pieces.map(|piece| functions.miss(piece).error).fold(0.0, f64::max)
        })
    }

    /// A direction and a place in which it jumps or kinks inside an element of `grid`.
    pub fn break_without_joint(&self, grid: &Grid) -> Option<(usize, Landmark)> {
        [1, 0].into_iter().find_map(|direction| {
            let elements = grid.axes()[direction].elements();
            let is_inside =
                |found: &Landmark| elements.iter().any(|element| pieces::can_cut(element.map, found.place));
            self.breaks(grid, direction).into_iter().find(is_inside).map(|found| (direction, found))
        })
    }

    /// The landmarks in one direction at which it does jump or kink.
    fn breaks(&self, grid: &Grid, direction: usize) -> Vec<Landmark> {
        let lines = self.lines(grid, direction);
        let [from, to] = grid.ends()[direction];
        let is_real = |landmark: &&Landmark| {
            let step = 1e-7 * (1.0 + landmark.place.abs());
            let places = [-2.0, -1.0, 1.0, 2.0].map(|steps| landmark.place + steps * step);
            let values = self.sample(direction, &places, &lines);
            // These combinations vanish for a straight line.
            let breaks = |line: &[f64]| {
                let kink = line[0] - line[1] - line[2] + line[3];
                let jump = 2.0 * (line[2] - line[1]) - line[3] + line[0];
                kink.abs().max(jump.abs()) > 1e-3 * step
            };
            places[0] > from && places[3] < to && values.as_slice().chunks(places.len()).any(breaks)
        };
        let rough =
            self.landmarks[direction].iter().filter(|landmark| landmark.smoothness != Smoothness::Smooth);
        rough.filter(is_real).copied().collect()
    }
}

/// Makes the `weighted` axis follow all long waves of the `density` axes, if the particles attract. A wave that it missed
/// would feel the attraction and not the hard cores, and so would grow.
pub(crate) fn match_attraction(model: &Model, weighted: &mut Vec<Piece>, density: &[Vec<Piece>]) {
    let interactions = &model.fluid.interactions;
    if model.fluid.has_soft_forces() && !model.domain.kind.is_cell() {
        for own in density.iter() {
            pieces::cover(weighted, own, interactions.diameters[0]);
        }
    }
}

/// How a target bears on an axis: it is shifted by `shift`, and its errors are multiplied by `weight`.
struct ShiftedTarget<'a> {
    fit_target: &'a FitTarget<'a>,
    shift: f64,
    weight: f64,
}

/// The largest error of interpolating any of `targets` on `grids`, in each direction.
pub(crate) fn errors_between_nodes(model: &Model, targets: &[FitTarget<'_>], grids: &Grids) -> [f64; 2] {
    let grid = |species: usize| &grids.density[model.fluid.interactions.size_of(species)];
    let each = targets.iter().map(|target| target.errors_between_nodes(grid(target.species)));
    each.fold([0.0; 2], |worst: [f64; 2], own| [worst[0].max(own[0]), worst[1].max(own[1])])
}

/// Fits grids to targets.
pub(crate) struct GridFitter<'a> {
    pub model: &'a Model,
    pub targets: &'a [FitTarget<'a>],
    pub tolerance: f64,
    pub cancel: &'a Cancel,
}

impl GridFitter<'_> {
    fn grid<'g>(&self, grids: &'g Grids, fit_target: &FitTarget<'_>) -> &'g Grid {
        &grids.density[self.model.fluid.interactions.size_of(fit_target.species)]
    }

    /// Whether a target jumps or kinks where `grids` have no joint, and could have one.
    pub fn lacks_joints(&self, grids: &Grids) -> bool {
        let mut breaks = self
            .targets
            .iter()
            .filter_map(|fit_target| fit_target.break_without_joint(self.grid(grids, fit_target)));
        breaks.any(|(direction, _)| !grids.weighted.axes()[direction].is_periodic())
    }

    /// `grids`, fitted if they lack a joint or miss a target by more than `threshold`.
    pub fn fitted_if_needed(&self, grids: &Grids, threshold: f64) -> Result<Grids> {
        if self.lacks_joints(grids)
            || max_abs(&errors_between_nodes(self.model, self.targets, grids)) > threshold
        {
            self.fitted(grids)
        } else {
            Ok(grids.clone())
        }
    }

    /// `grids` with the joints and the points that the targets need, as far as there is room.
    pub fn fitted(&self, grids: &Grids) -> Result<Grids> {
        // What one direction has come to resolve shows the other where to look.
        let across = self.fitted_across(&self.fitted_along(grids)?)?;
        self.fitted_along(&across)
    }

    fn fitted_along(&self, grids: &Grids) -> Result<Grids> {
        if grids.weighted.is_one_dimensional() {
            return Ok(grids.clone());
        }
        let shifted_targets: Vec<ShiftedTarget<'_>> = self
            .targets
            .iter()
            .map(|fit_target| ShiftedTarget { fit_target, shift: 0.0, weight: 1.0 })
            .collect();
        let along = self.fitted_axis(grids, &grids.weighted.along, 0, &shifted_targets)?;
        Ok(grids.with_along(&grids.weighted.along.with_pieces(along), grids.weighted.shear))
    }

    /// A jump kinks the density of each `size` where two hard cores touch across it, and at the cutoff of a pair
    /// potential. A planar equilibrium gets joints there at once, since two such kinks close together can cancel in the last coefficients.
    fn kinks_cast_by_jumps(&self, size: usize) -> Vec<ShiftedTarget<'_>> {
        let interactions = &self.model.fluid.interactions;
        let radii = interactions.radii();
        if self.model.has_dynamics || !self.model.domain.kind.is_one_dimensional() {
            return Vec::new();
        }
        let jumps = |fit_target: &&FitTarget<'_>| {
            fit_target.landmarks[1].iter().any(|landmark| landmark.smoothness == Smoothness::Jump)
        };
        let mut cast = Vec::<ShiftedTarget<'_>>::new();
        for fit_target in self.targets.iter().filter(jumps) {
            let contact = radii.get(size).map(|own| own + radii[interactions.size_of(fit_target.species)]);
            for distance in contact.into_iter().chain(interactions.particles().pair_kinks) {
                cast.extend([-distance, distance].map(|shift| ShiftedTarget {
                    fit_target,
                    shift,
                    weight: 0.0,
                }));
            }
        }
        cast
    }

    fn fitted_across(&self, grids: &Grids) -> Result<Grids> {
        let interactions = &self.model.fluid.interactions;
        let faint = (self.tolerance / ROUGH_FIT).min(1.0);
        let mut density: Vec<Vec<Piece>> = Vec::new();
        for (size, grid) in grids.density.iter().enumerate() {
            let weight = |fit_target: &FitTarget<'_>| {
                if interactions.size_of(fit_target.species) == size { 1.0 } else { faint }
            };
            let mut shifted_targets: Vec<ShiftedTarget<'_>> = self
                .targets
                .iter()
                .map(|fit_target| ShiftedTarget { fit_target, shift: 0.0, weight: weight(fit_target) })
                .collect();
            shifted_targets.extend(self.kinks_cast_by_jumps(size));
            density.push(self.fitted_axis(grids, &grid.across, 1, &shifted_targets)?);
        }
        let mut weighted: Option<Vec<Piece>> = None;
        if !interactions.radii().is_empty() && !self.model.domain.kind.is_cell() {
            // The weighted densities have the structure of a density one radius above it and one below.
            let mut shifted_targets: Vec<ShiftedTarget<'_>> = Vec::new();
            for fit_target in self.targets {
                let radius = 0.5 * interactions.diameters[fit_target.species];
                shifted_targets.extend([-radius, radius].map(|shift| ShiftedTarget {
                    fit_target,
                    shift,
                    weight: faint,
                }));
            }
            weighted = Some(self.fitted_axis(grids, &grids.weighted.across, 1, &shifted_targets)?);
        }
        if let Some(weighted) = &mut weighted {
            match_attraction(self.model, weighted, &density);
        }
        Ok(grids.with_axes(grids.weighted.along.clone(), density, weighted))
    }

    fn fitted_axis(
        &self,
        grids: &Grids,
        axis: &Axis,
        direction: usize,
        shifted_targets: &[ShiftedTarget<'_>],
    ) -> Result<Vec<Piece>> {
        let (kind, has_dynamics) = (self.model.domain.kind, self.model.has_dynamics);
        let has_layers =
            (axis.direction().walls() > 0 || kind.is_contact_line()) && !self.model.fluid.is_ideal();
        let share = if has_layers || has_dynamics { KEPT_FOR_LAYERS } else { KEPT_OTHERWISE };
        let (mut landmarks, mut joints): (Vec<Landmark>, Vec<f64>) = Default::default();
        let mut lines: Vec<Vec<f64>> = Vec::new();
        for ShiftedTarget { fit_target, shift, .. } in shifted_targets {
            let grid = self.grid(grids, fit_target);
            landmarks.extend(
                fit_target.landmarks[direction]
                    .iter()
                    .map(|own| Landmark { place: own.place + shift, ..*own }),
            );
            joints.extend(fit_target.breaks(grid, direction).iter().map(|own| own.place + shift));
            lines.push(fit_target.lines(grid, direction));
        }
        Landmark::merge(&mut landmarks);
        joints.sort_by(|a, b| a.abs().total_cmp(&b.abs()));
        let mut pieces = axis.pieces();
        let room = super::tuning::room(self.model, direction)
            .max(axis.len() + 40)
            .min(most_points(self.model)[direction]);
        let mut fixed: Vec<f64> = joints.clone();
        fixed.extend(grids.density.iter().flat_map(|grid| grid.across.ends()));
        for joint in &joints {
            if !axis.is_periodic() && pieces::count(&pieces) + 2 * pieces::FEWEST < room {
                pieces::add_joint(&mut pieces, *joint, &fixed, share);
            }
        }
        let sample = |places: &[f64]| {
            let mut values: Vec<f64> = Vec::new();
            for (ShiftedTarget { fit_target, shift, weight }, lines) in shifted_targets.iter().zip(&lines) {
                let inner = self.grid(grids, fit_target).axes()[direction].inner_nodes();
                let own: Vec<f64> = places
                    .iter()
                    .map(|place| {
                        if axis.is_periodic() {
                            *place
                        } else {
                            (place - shift).clamp(inner[0], inner[inner.len() - 1])
                        }
                    })
                    .collect();
                values.extend(fit_target.sample(direction, &own, lines).iter().map(|value| weight * value));
            }
            Matrix::from_vec(places.len(), values.len() / places.len(), values)
        };
        SampledFunctions { sample: &sample, landmarks: &landmarks, is_periodic: axis.is_periodic() }.fit(
            &pieces,
            self.tolerance,
            share,
            room,
            self.cancel,
        )
    }
}

/// The target of each potential that is more than the walls.
pub(crate) fn potentials<'a>(model: &'a Model, grids: &'a Grids, time: f64) -> Vec<FitTarget<'a>> {
    let grid = |species: usize| &grids.density[model.fluid.interactions.size_of(species)];
    (0..model.species())
        .filter(|species| !model.externals[*species].has_only_walls())
        .map(|species| FitTarget::of_potential(model, species, grid(species), time))
        .collect()
}

/// A direction and a place in which a potential jumps or kinks at `time`, and the grid has no joint.
pub(crate) fn break_without_joint(state: &State, time: f64) -> Option<(usize, f64)> {
    let (model, problem) = (&state.problem.model, &state.problem);
    let of = |species: usize| {
        FitTarget::of_potential(model, species, problem.grid(species), time)
            .break_without_joint(problem.grid(species))
    };
    (0..model.species()).find_map(of).map(|(direction, landmark)| (direction, landmark.place))
}

/// The target of each species of `state` whose density is known between the nodes.
pub(crate) fn densities(state: &State) -> Vec<FitTarget<'_>> {
    (0..state.problem.model.species()).filter_map(|species| FitTarget::of_state(state, species)).collect()
}
