//! How well a grid resolves a density, and the grid that would resolve it better.

use super::fitting::{self, FitTarget, GridFitter};
use crate::base::algebra::{Matrix, columns, max_abs};
use crate::base::{Cancel, Result};
use crate::discrete::{ExcessFunctional, State};
use crate::formula::Smoothness;
use crate::geometry::kinks::{self, Kink};
use crate::geometry::refine::{AxisSpectra, RefinementGoal};
use crate::geometry::{ByDimension, Grid, Grids, Layout, pieces};
use crate::physics::weights::WeightedDensities;
use crate::scenario::Model;
use crate::spectral::Axis;

/// The second convolution smooths the roughness of the weighted densities to about this share: in a planar domain, where
/// it lies far out among sparse nodes, and in 2D.
const DAMPING: ByDimension<f64> = ByDimension { one: 0.3, two: 0.1 };
/// The factor on that share beside a potential that is more than a wall, whose kinks a 2D grid cannot all follow.
const STRUCTURED: f64 = 1.5;
/// The weight of a flux beside a density.
const FAINT: f64 = 1e-3;

/// Errors of the density, relative to its peak.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Accuracy {
    /// A grid is refined where it errs by more than this, so as to bring the error to `target`.
    pub threshold: f64,
    pub target: f64,
}

impl Accuracy {
    pub fn of(model: &Model) -> Self {
        match model.grid.tolerance {
            Some(tolerance) => Self { threshold: 0.2 * tolerance, target: 0.1 * tolerance },
            None if model.flows_among_solids() => Self { threshold: 5e-3, target: 2e-3 },
            None if model.solids().is_some() => Self { threshold: 9e-4, target: 3e-4 },
            None if model.domain.kind.is_one_dimensional() => Self { threshold: 1.5e-5, target: 1e-6 },
            None => Self { threshold: 3e-4, target: 1e-4 },
        }
    }
}

/// The Chebyshev or Fourier coefficients of a state on each of its axes.
pub(crate) struct StateSpectra<'a> {
    state: &'a State,
    along: AxisSpectra<'a>,
    /// The spectra of the density across the wall, for each size of particle.
    density: Vec<AxisSpectra<'a>>,
    weighted: Option<AxisSpectra<'a>>,
}

/// The lines of `fields` on `grid` in one direction, a column for each.
fn lines(grid: &Grid, fields: &[f64], direction: usize) -> Vec<f64> {
    if direction == 0 {
        return fields.to_vec();
    }
    let transposed =
        |field: &[f64]| crate::base::algebra::owned(columns(field, grid.along.len()).transpose());
    fields.chunks(grid.len()).flat_map(|field| Vec::from(transposed(field).data)).collect()
}

impl<'a> StateSpectra<'a> {
    /// The spectra of `state`. Without `excess`, the weighted densities are left out.
    pub fn of(state: &'a State, excess: Option<&ExcessFunctional>) -> Self {
        Self::with(state, excess, &[], &[])
    }

    /// The same with a `flux`, which counts far less than the density. Any `factors`, laid out as a density, apply to both.
    pub fn with(state: &'a State, excess: Option<&ExcessFunctional>, flux: &[f64], factors: &[f64]) -> Self {
        let factor = |species: usize, node: usize| {
            factors.get(species * state.problem.nodes() + node % state.problem.nodes()).unwrap_or(&1.0)
        };
        let problem = &state.problem;
        let interactions = &state.problem.model.fluid.interactions;
        let mut by_size: Vec<Vec<f64>> = vec![Vec::new(); problem.grids.density.len()];
        for species in 0..problem.model.species() {
            let peak = max_abs(state.density_of(species)).max(1e-200);
            by_size[interactions.size_of(species)].extend(
                state
                    .density_of(species)
                    .iter()
                    .enumerate()
                    .map(|(node, n)| factor(species, node) * n / peak),
            );
        }
        for (species, components) in flux.chunks(2 * problem.nodes()).enumerate() {
            let scale = FAINT / max_abs(components).max(1e-200);
            by_size[interactions.size_of(species)].extend(
                components.iter().enumerate().map(|(node, part)| factor(species, node) * scale * part),
            );
        }
        // The weighted densities matter through the excess chemical potential that they give each size, in k_BT.
        let mut potentials: Vec<f64> = Vec::new();
        let temperature = problem.temperature();
        let terms = excess.map_or(Vec::new(), |excess| excess.weighted_terms(&state.density));
        let kind = problem.model.domain.kind;
        let is_plain = kind.is_one_dimensional()
            || problem.model.externals.iter().all(|external| external.has_only_walls());
        let damping = DAMPING.of(kind) * if is_plain { 1.0 } else { STRUCTURED };
        for (term, nodes) in terms.into_iter().filter(|(term, _)| !term.is_local()) {
            let gradients: Vec<WeightedDensities> =
                nodes.iter().map(|node| term.gradient(node, temperature).1).collect();
            let is_distinct =
                |species: &usize| (0..*species).all(|other| !term.has_same_weights(*species, other));
            for species in (0..problem.model.species()).filter(is_distinct) {
                let uniform = term.uniform(species, temperature);
                let own: Vec<f64> = gradients.iter().map(|gradient| gradient.dot(&uniform)).collect();
                let scale = damping / (0.1 * max_abs(&own)).max(1.0).sqrt();
                potentials.extend(own.iter().map(|value| scale * value));
            }
        }
        let spectra = |axis: &'a Axis, lines: Vec<f64>| {
            AxisSpectra::new(axis, Matrix::from_vec(axis.len(), lines.len() / axis.len(), lines))
        };
        if problem.grids.is_free_interface() {
            by_size[0] = by_size.concat();
        }
        if problem.grids.shares_one_axis() {
            by_size[0].append(&mut potentials);
        }
        let grids = &problem.grids.density;
        let weighted = &problem.grids.weighted;
        Self {
            state,
            along: spectra(&weighted.along, [by_size.concat(), potentials.clone()].concat()),
            density: grids
                .iter()
                .zip(&by_size)
                .map(|(grid, fields)| spectra(&grid.across, lines(grid, fields, 1)))
                .collect(),
            weighted: (!potentials.is_empty())
                .then(|| spectra(&weighted.across, lines(weighted, &potentials, 1))),
        }
    }

    /// The largest of the last coefficients in each direction.
    pub fn errors(&self) -> [f64; 2] {
        [
            self.along.error(),
            self.density.iter().chain(&self.weighted).map(AxisSpectra::error).fold(0.0, f64::max),
        ]
    }

    /// The same with the coefficients that would follow them, which add up where they fall slowly.
    pub fn remainders(&self) -> [f64; 2] {
        let across =
            self.density.iter().chain(&self.weighted).map(AxisSpectra::remainder).fold(0.0, f64::max);
        // In 2D the grids are coarse, and their coefficients still fall faster and faster.
        let share = if self.along.axis.is_uniform() { 0.5 } else { 0.25 };
        [self.along.remainder(), across].map(|remainder| share * remainder)
    }

    /// The kinks of the density of each size, then those of the weighted densities, and last those along the wall.
    fn kinks(&self, time: f64) -> Vec<Vec<Kink>> {
        let model = &self.state.problem.model;
        let grids = &self.state.problem.grids;
        let interactions = &model.fluid.interactions;
        let particles = model.fluid.interactions.particles();
        let radial = model.domain.kind.is_radial();
        let at_walls = |grid: &Grid| {
            kinks::walls(grid.across.ends(), radial).map(|place| Kink { place, order: 0.0 }).collect()
        };
        let mut sources: [Vec<Vec<Kink>>; 2] =
            [vec![Vec::new(); grids.density.len()], grids.density.iter().map(at_walls).collect()];
        for (species, external) in model.externals.iter().enumerate() {
            for (sources, landmarks) in
                sources.iter_mut().zip(external.landmarks(grids.weighted.ends(), time))
            {
                let rough = landmarks.iter().filter(|landmark| landmark.smoothness != Smoothness::Smooth);
                let kinks = rough.map(|landmark| Kink {
                    place: landmark.place,
                    order: if landmark.smoothness == Smoothness::Jump { 0.0 } else { 1.0 },
                });
                sources[interactions.size_of(species)].extend(kinks);
            }
        }
        let [along, mut across] = sources.map(|sources| kinks::descendants(sources, &particles, radial));
        across.push(if grids.weighted.shear == 0.0 { along.concat() } else { Vec::new() });
        across
    }

    /// Grids on which the elements that miss `accuracy` are refined, and all others grow by the factor `elsewhere`.
    /// If those would be too large, only the worst elements are refined. Nothing if there is no room even for that.
    ///
    /// Given `least`, elements that have points to spare give them up, but stay as fine as those grids.
    pub fn refined(
        &self,
        accuracy: Accuracy,
        elsewhere: f64,
        time: f64,
        least: Option<&Grids>,
    ) -> Option<Grids> {
        let (problem, kinks) = (&self.state.problem, self.kinks(time));
        let model = &problem.model;
        let sizes = self.density.len();
        let worst = max_abs(&self.errors());
        // A free interface is held at its middle node, which must stay at the origin.
        let is_held = problem.grids.is_free_interface() && least.is_none();
        let mut threshold = accuracy.threshold;
        loop {
            let aim = |axis: usize| RefinementGoal {
                least: least.map(|grids| {
                    if axis > sizes {
                        &grids.weighted.along
                    } else {
                        &grids.density.get(axis).unwrap_or(&grids.weighted).across
                    }
                }),
                threshold,
                target: threshold * accuracy.target / accuracy.threshold,
                elsewhere,
                kinks: (model.grid.layout == Layout::Elements && !is_held).then_some(&kinks[axis]),
            };
            let along = self.along.axis.with_pieces(self.along.refined(aim(sizes + 1)));
            let mut density: Vec<_> =
                self.density.iter().enumerate().map(|(size, spectra)| spectra.refined(aim(size))).collect();
            if is_held && density[0][0].1.is_multiple_of(2) {
                density[0][0].1 += 1;
            }
            let mut weighted = match &self.weighted {
                Some(spectra) => Some(spectra.refined(aim(sizes))),
                None => (!model.fluid.interactions.radii().is_empty())
                    .then(|| problem.grids.weighted.across.pieces()),
            };
            if let Some(weighted) = &mut weighted {
                fitting::match_attraction(model, weighted, &density);
            }
            let across = density.iter().map(|own| pieces::count(own)).max().unwrap_or(0);
            let most = fitting::most_points(model);
            let fits = along.len() <= most[0]
                && across <= most[1]
                && weighted.as_ref().is_none_or(|own| pieces::count(own) <= 3 * most[1])
                && along.len() * across * model.species() <= fitting::most_nodes(model);
            if fits {
                return Some(problem.grids.with_axes(along, density, weighted));
            }
            threshold *= 3.0;
            if threshold >= worst {
                return None;
            }
        }
    }
}

impl State {
    fn targets(&self) -> Vec<(usize, FitTarget<'_>)> {
        (0..self.problem.model.species())
            .filter_map(|species| Some((species, FitTarget::of_state(self, species)?)))
            .collect()
    }

    /// In each direction, how far the interpolated density lies between the nodes from what its smooth part and the
    /// exact potential give there, relative to its peak.
    pub(crate) fn errors_between_nodes(&self) -> [f64; 2] {
        let each = self
            .targets()
            .into_iter()
            .map(|(species, fit_target)| fit_target.errors_between_nodes(self.problem.grid(species)));
        each.fold([0.0; 2], |worst: [f64; 2], own| [worst[0].max(own[0]), worst[1].max(own[1])])
    }

    /// A direction and a place in which a potential jumps or kinks at `time`, and the grid has no joint.
    pub(crate) fn break_without_joint(&self, time: f64) -> Option<(usize, f64)> {
        let (model, problem) = (&self.problem.model, &self.problem);
        let of = |species: usize| {
            FitTarget::of_potential(model, species, problem.grid(species), time)
                .break_without_joint(problem.grid(species))
        };
        (0..model.species()).find_map(of).map(|(direction, landmark)| (direction, landmark.place))
    }

    /// Grids that follow the density between the nodes of the present ones.
    pub(crate) fn fitted_grids(&self, tolerance: f64, cancel: &Cancel) -> Result<Grids> {
        let targets: Vec<FitTarget<'_>> =
            self.targets().into_iter().map(|(_, fit_target)| fit_target).collect();
        GridFitter { model: &self.problem.model, targets: &targets, tolerance, cancel }
            .fitted(&self.problem.grids)
    }
}
