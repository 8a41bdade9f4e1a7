//! How well a grid resolves a density, and the grid that would resolve it better.

use super::fitting;
use super::tuning::{Accuracy, DAMPING, FLUX_WEIGHT, STRUCTURED, most_nodes, most_points};
use crate::base::algebra::{Matrix, columns, max_abs};
use crate::discrete::{ExcessFunctional, State};
use crate::formula::Smoothness;
use crate::geometry::kinks::{self, Kink};
use crate::geometry::refine::{AxisSpectra, RefinementGoal};
use crate::geometry::{Grid, Grids, Layout, pieces};
use crate::physics::weights::WeightedDensities;
use crate::spectral::Axis;

/// The errors of a density in each direction, relative to its peak.
#[derive(Debug, Clone, Copy)]
pub(crate) struct GridErrors {
    /// The last coefficients of all fields.
    pub at_nodes: [f64; 2],
    /// The sum of the coefficients that would follow them.
    pub beyond: [f64; 2],
    /// How far the interpolant misses what is known between the nodes.
    pub between: [f64; 2],
}

impl GridErrors {
    pub fn largest(self) -> [f64; 2] {
        [0, 1].map(|d| self.at_nodes[d].max(self.beyond[d]).max(self.between[d]))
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

    /// The spectra of `state` and of a `flux`, which counts far less than the density. Any `factors`, laid out as a density, apply to both.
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
            let scale = FLUX_WEIGHT / max_abs(components).max(1e-200);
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

    /// In each direction, the sum of the coefficients that would follow the last. It matters where they fall slowly.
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
            let most = most_points(model);
            let fits = along.len() <= most[0]
                && across <= most[1]
                && weighted.as_ref().is_none_or(|own| pieces::count(own) <= 3 * most[1])
                && along.len() * across * model.species() <= most_nodes(model);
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
