//! A model laid on its grids.
//!
//! The unknown of equilibrium is the effective field w = T ln n + V − μ: the paper's z with the whole of
//! V split off. It is smooth and finite even where V is steep, V is infinite or a species is absent.

use std::sync::{Arc, OnceLock};

use super::nested::SolidFields;
use super::{ExcessFunctional, State, Tensions};
use crate::base::algebra::dot;
use crate::base::algebra::max_abs;
use crate::base::{Cancel, Error, Result, simd};
use crate::geometry::CellMesh;
use crate::geometry::GridTransfer;
use crate::geometry::{Grid, Grids, Resolution};
use crate::scenario::{Amount, Model};
use crate::spectral::Axis;
use std::borrow::Cow;

/// The exponent beyond which a Boltzmann factor counts as zero at infinity.
const CONFINING: f64 = 200.0;

/// The time over which an edit is eased in. Sound crosses a small drop in about this time.
const EASING: f64 = 4.0;

#[derive(Debug, Clone)]
pub(crate) struct DiscreteProblem {
    pub model: Model,
    pub resolution: Resolution,
    pub grids: Arc<Grids>,
    /// The external potential at t = 0, laid out as a density.
    pub potential: Vec<f64>,
    /// The three tensions, at a contact line.
    pub tensions: Option<Tensions>,
    /// The field of a cold start.
    pub(crate) guess: Vec<f64>,
    /// The nodes that keep their guess, to pin an interface.
    pub(crate) frozen: Vec<usize>,
    /// Holds the size of a nucleus while it is sought.
    pub(crate) held: Option<crate::setups::nucleus::HeldSize>,
    /// The directions in which a solution could [slide](crate::equilibrium::sliding).
    pub(crate) free_directions: [bool; 2],
    /// In dynamics, a potential that keeps the formerly frozen nodes at rest, or that eases an edit in. It is empty otherwise.
    pub holding_potential: Vec<f64>,
    /// The time of that edit, from which on the potential fades.
    pub held_since: Option<f64>,
    /// The quadrature weights, laid out as a density.
    pub(crate) weights: Vec<f64>,
    /// The chemical potentials of the reservoir.
    pub(crate) reservoir: Vec<f64>,
    /// Present if the grids are nested.
    pub(crate) transfer: Option<Arc<GridTransfer>>,
    pub(crate) solid_fields: Arc<SolidFields>,
    /// The operators, once anyone has needed them.
    pub(crate) operators: Arc<OnceLock<Arc<ExcessFunctional>>>,
}

impl DiscreteProblem {
    /// `resolution` is what the grids were first laid out for. They may have been refined since.
    pub fn on(model: Model, resolution: Resolution, grids: Arc<Grids>) -> Result<Self> {
        let mut problem = Self::bare(model, resolution, grids);
        problem.potential = problem.potential_at(0.0)?;
        problem.check_room_among_solids()?;
        problem.free_directions = problem.find_free_directions();
        let starts: Vec<Option<Vec<f64>>> = (0..problem.model.species())
            .map(|species| problem.start_density(species))
            .collect::<Result<_>>()?;
        for (species, start) in starts.iter().enumerate() {
            if let Some(start) = start.as_ref().filter(|_| problem.model.counts_start[species]) {
                problem.count(species, start)?;
            }
        }
        problem.check_confinement()?;
        let has_all_starts = starts.iter().all(Option::is_some);
        problem.guess = if has_all_starts {
            vec![0.0; starts.len() * problem.field_nodes()]
        } else {
            problem.cold_guess(0.55)
        };
        // The field of a species that fits nowhere has no effect, and could be too large to converge.
        let nodes = problem.field_nodes();
        for species in 0..problem.model.species() {
            if problem.is_excluded(species) {
                problem.frozen.extend(species * nodes..(species + 1) * nodes);
            }
        }
        for (species, start) in starts.iter().enumerate() {
            if let Some(start) = start {
                problem.start_from(species, start);
            }
        }
        Ok(problem)
    }

    /// Gives a species the number of particles of its `start`.
    fn count(&mut self, species: usize, start: &[f64]) -> Result<()> {
        if !start.iter().all(|n| (0.0..1e9).contains(n)) {
            let message =
                "this is negative, infinite or undefined somewhere; keep it finite and at or above zero";
            return Err(Error::input(format!("species.{species}.initial_density"), message));
        }
        let potential = self.part(&self.potential, species);
        let reachable: Vec<f64> =
            start.iter().zip(potential).map(|(n, v)| if v.is_finite() { *n } else { 0.0 }).collect();
        self.model.amounts[species] = Amount::Particles(self.grid(species).integrate(&reachable));
        Ok(())
    }

    /// A problem that has neither its potential nor a guess yet.
    fn bare(model: Model, mut resolution: Resolution, grids: Arc<Grids>) -> Self {
        resolution.points = grids.field_grid(0).axes().map(Axis::len);
        for (length, axis) in resolution.map_length.iter_mut().zip(grids.density[0].axes()) {
            if let ([only], false) = (axis.elements(), axis.is_uniform()) {
                *length = only.map.scale().map_or(*length, |(_, length)| length);
            }
        }
        let interactions = &model.fluid.interactions;
        let weights: Vec<f64> = (0..model.species())
            .flat_map(|species| grids.density[interactions.size_of(species)].weights())
            .collect();
        Self {
            reservoir: model.fluid.chemical_potentials(&model.bulk_densities()),
            potential: vec![0.0; weights.len()],
            tensions: None,
            guess: Vec::new(),
            frozen: Vec::new(),
            held: None,
            free_directions: [false; 2],
            holding_potential: Vec::new(),
            held_since: None,
            transfer: GridTransfer::of(&grids).map(Arc::new),
            solid_fields: Arc::default(),
            operators: Arc::default(),
            model,
            resolution,
            grids,
            weights,
        }
    }

    /// This problem on other grids, for a run. That evaluates the potentials at its own times, and needs no guess.
    pub fn regridded(&self, resolution: Resolution, grids: Arc<Grids>) -> Self {
        // The potential of the solids is kept at the nodes of the density, and their distances at those of the field.
        let solid_fields = match grids == self.grids {
            true => self.solid_fields.clone(),
            false if grids.density == self.grids.density => Arc::new(self.solid_fields.without_distances()),
            false => Arc::default(),
        };
        Self {
            tensions: self.tensions,
            held_since: self.held_since,
            solid_fields,
            ..Self::bare(self.model.clone(), resolution, grids)
        }
    }

    /// This problem of a run on nested `grids` that have the same nodes for the density.
    pub fn with_field_grid(&self, grids: Arc<Grids>) -> Self {
        Self { holding_potential: self.holding_potential.clone(), ..self.regridded(self.resolution, grids) }
    }

    /// The share of the holding potential that eases an edit in at `time`. It falls from the first moment on, or the stream of edits
    /// in a drag would hold the fluid for good.
    pub fn holding_share(&self, time: f64) -> f64 {
        self.held_since.map_or(0.0, |since| (1.0 - (time - since) / EASING).clamp(0.0, 1.0).powi(2))
    }

    /// This problem under another model with the same particles, for a run.
    pub fn with_model(self, model: Model) -> Self {
        let reservoir = model.fluid.chemical_potentials(&model.bulk_densities());
        let same_forces = model.fluid.interactions == self.model.fluid.interactions;
        let operators = if same_forces { self.operators } else { Arc::default() };
        let same_solids = model.solids().map(Arc::as_ptr) == self.model.solids().map(Arc::as_ptr);
        let solid_fields = if same_solids { self.solid_fields } else { Arc::default() };
        Self { model, reservoir, operators, solid_fields, ..self }
    }

    /// The operators, which only a reopened result has yet to assemble.
    pub fn excess(&self, cancel: &Cancel) -> Result<Arc<ExcessFunctional>> {
        if let Some(excess) = self.operators.get() {
            return Ok(excess.clone());
        }
        let excess = ExcessFunctional::assemble(
            &self.model.fluid,
            &self.grids,
            self.model.solver.operator_kind(),
            cancel,
        )?;
        Ok(self.operators.get_or_init(|| Arc::new(excess)).clone())
    }

    /// Takes the operators of `other`, which has the same particles and grids, whenever they are assembled.
    pub fn share_operators(&mut self, other: &Self) {
        self.operators = other.operators.clone();
    }

    pub fn forget_operators(&mut self) {
        self.operators = Arc::default();
    }

    pub fn has_operators(&self) -> bool {
        self.operators.get().is_some()
    }

    pub fn grid(&self, species: usize) -> &Grid {
        &self.grids.density[self.model.fluid.interactions.size_of(species)]
    }

    pub fn nodes(&self) -> usize {
        self.grids.density[0].len()
    }

    /// The grid of the effective field. It is that of the density, except among solids.
    pub fn field_grid(&self, species: usize) -> &Grid {
        self.grids.field_grid(self.model.fluid.interactions.size_of(species))
    }

    pub fn field_nodes(&self) -> usize {
        self.grids.field_grid(0).len()
    }

    /// A field at the nodes of the density.
    pub(crate) fn on_density_grid<'a>(&self, field: &'a [f64]) -> Cow<'a, [f64]> {
        self.transfer.as_ref().map_or(field.into(), |transfer| transfer.to_fine(field).into())
    }

    /// A density, and the quadrature weights, at the nodes of the field. Among solids it is kept above zero, since the field
    /// inside a solid bears on the fluid too.
    pub(crate) fn on_field_grid<'a>(&'a self, density: &'a [f64]) -> [Cow<'a, [f64]>; 2] {
        if !self.grids.is_nested() {
            return [density.into(), self.weights.as_slice().into()];
        }
        let [fine, coarse] = [self.grid(0), self.field_grid(0)].map(CellMesh::of);
        let of = |part: &[f64]| {
            let means = fine.averaged(part, coarse);
            let floor = 1e-4 * max_abs(&means);
            means.into_iter().map(move |n| n + floor)
        };
        let means: Vec<f64> = density.chunks(fine.len()).flat_map(of).collect();
        let weights = vec![coarse.steps[0] * coarse.steps[1]; means.len()];
        [means.into(), weights.into()]
    }

    /// The nodes in each direction that varies.
    pub fn points(&self) -> Vec<usize> {
        self.resolution.points[self.model.domain.kind.varying()].to_vec()
    }

    /// Whether the potential on a species is infinite everywhere.
    pub fn is_excluded(&self, species: usize) -> bool {
        self.part(&self.potential, species).iter().all(|value| value.is_infinite())
    }

    /// Sound that converges on the centre of a sphere grows as 1/r, and so does its noise. This is a factor for each node of a
    /// density that undoes that growth. There is none in other domains.
    pub(crate) fn defocusing(&self) -> Option<Vec<f64>> {
        let kind = self.model.domain.kind;
        let radii = (0..self.model.species()).flat_map(|species| self.grid(species).across.nodes());
        (kind.is_spherical() && kind.across.ends[0] == crate::spectral::End::Centre)
            .then(|| radii.map(|r| (r + 0.002).tanh()).collect())
    }

    pub fn temperature(&self) -> f64 {
        self.model.fluid.temperature
    }

    /// One species' part of anything that is laid out as a density.
    pub fn part<'a>(&self, all: &'a [f64], species: usize) -> &'a [f64] {
        &all[species * self.nodes()..][..self.nodes()]
    }

    pub fn potential_at(&self, time: f64) -> Result<Vec<f64>> {
        let mut values: Vec<f64> = Vec::with_capacity(self.weights.len());
        for (species, external) in self.model.externals.iter().enumerate() {
            let grid = self.grid(species);
            let exact =
                self.with_solids(grid.tabulate(grid.axes().map(Axis::nodes), |mesh| {
                    external.without_solids().values(mesh, time)
                }));
            let is_far = |point: &[f64; 2]| point.iter().any(|y| y.is_infinite());
            let faults = grid.points().zip(&exact).filter(|(_, v)| v.is_nan() || **v == f64::NEG_INFINITY);
            if let Some((point, value)) = faults.min_by_key(|(point, _)| is_far(point)) {
                let message = match (value.is_nan(), is_far(&point)) {
                    (true, false) => "has no value at {}; check its roots and logarithms",
                    (true, true) => "has no limit at {}; let it settle or rise far away",
                    (false, _) => {
                        "falls to −∞ at {}, where the fluid would collapse; give it a floor with max(…)"
                    }
                };
                return Err(self.potential_error(species, message, point));
            }
            if external.has_only_walls() || self.model.domain.kind.is_cell() {
                values.extend(exact);
            } else {
                // At a jump, either side of the joint has its own value.
                let inner = grid.at_nodes(|mesh| external.values(mesh, time));
                let choose = |(inner, exact): (f64, f64)| {
                    if inner.is_nan() || (inner - exact).abs() < 1e-8 { exact } else { inner }
                };
                values.extend(inner.into_iter().zip(exact).map(choose));
            }
        }
        Ok(values)
    }

    /// An error in a typed potential; `{}` in `message` stands for the place.
    fn potential_error(&self, species: usize, message: &str, point: [f64; 2]) -> Error {
        let [y1, y2] = point.map(|y| if y.is_finite() { format!("{y:.3}") } else { format!("{y}") });
        let place = if self.model.domain.kind.is_one_dimensional() {
            format!("y2 = {y2}")
        } else {
            format!("y1 = {y1}, y2 = {y2}")
        };
        Error::input(
            format!("species.{species}.potential"),
            format!("this {}", message.replace("{}", &place)),
        )
    }

    /// A fixed number of particles must have somewhere to be, and no way out to infinity.
    fn check_confinement(&self) -> Result<()> {
        for (species, amount) in self.model.amounts.iter().enumerate() {
            let potential = self.part(&self.potential, species);
            let lowest = potential.iter().copied().fold(f64::INFINITY, f64::min);
            if !matches!(amount, Amount::Particles(number) if *number > 0.0) {
                continue;
            }
            if lowest.is_infinite() {
                return Err(self.potential_error(
                    species,
                    "is infinite everywhere; leave room for the particles",
                    [0.0; 2],
                ));
            }
            let escapes = |(point, value): &([f64; 2], &f64)| {
                point.iter().any(|y| y.is_infinite()) && **value - lowest < CONFINING * self.temperature()
            };
            if let Some((point, _)) = self.grid(species).points().zip(potential).find(escapes) {
                let message = "lets a fixed number of particles escape to {}; add a confining term such as \
                               0.01*y2^2 for each open direction, or give a bulk_density";
                return Err(self.potential_error(species, message, point));
            }
        }
        Ok(())
    }

    /// Turns one species' field into its density, and returns its chemical potential.
    fn fill_density(&self, species: usize, values: &mut [f64]) -> f64 {
        let temperature = self.temperature();
        let inverse = temperature.recip();
        for (w, v) in values.iter_mut().zip(self.part(&self.potential, species)) {
            *w = (*w - v) * inverse;
        }
        let Amount::Particles(number) = self.model.amounts[species] else {
            simd::exponentiate(values, self.reservoir[species] * inverse);
            return self.reservoir[species];
        };
        let highest = values.iter().copied().fold(f64::MIN, f64::max);
        simd::exponentiate(values, -highest);
        let scale = if number > 0.0 { number / dot(self.part(&self.weights, species), values) } else { 0.0 };
        for value in values.iter_mut() {
            *value *= scale;
        }
        temperature * (scale.ln() - highest)
    }

    /// The density n = exp((w − V + μ)/T) of a field, and the chemical potentials, which follow from the
    /// numbers of particles where those are fixed.
    pub(crate) fn density(&self, field: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let mut density = self.on_density_grid(field).into_owned();
        let parts = density.chunks_mut(self.nodes()).enumerate();
        let potentials = parts.map(|(species, values)| self.fill_density(species, values)).collect();
        (density, potentials)
    }

    /// The state of a field, with its smooth part.
    pub(crate) fn state(self: &Arc<Self>, field: &[f64]) -> State {
        let (density, potentials) = self.density(field);
        let field = self.on_density_grid(field);
        let parts = field.chunks(self.nodes()).zip(potentials);
        let smooth = parts.flat_map(|(part, mu)| part.iter().map(move |w| (w + mu) / self.temperature()));
        State { problem: self.clone(), density, smooth: Some(smooth.collect()) }
    }

    /// Makes `density` the guess for one species, except where the potential keeps it out.
    pub(crate) fn start_from(&mut self, species: usize, density: &[f64]) {
        let (temperature, nodes) = (self.temperature(), self.field_nodes());
        let potential = self.part(&self.potential, species);
        let (offset, ceiling) = match self.model.amounts[species] {
            Amount::Bulk(bulk) if bulk > 0.0 => (self.reservoir[species], 0.0),
            _ => (0.0, potential.iter().copied().fold(f64::MAX, f64::min) + 10.0 * temperature),
        };
        let floor = 1e-8 * density.iter().copied().filter(|n| n.is_finite()).fold(1e-30, f64::max);
        let field = |(n, v): (&f64, &f64)| temperature * n.max(floor).min(1e9).ln() + v.min(ceiling) - offset;
        let field = self.coarsened(species, density.iter().zip(potential).map(field).collect());
        self.guess[species * nodes..][..nodes].copy_from_slice(&field);
    }

    /// The field that gives the species, each of which has a reservoir, these densities.
    pub(crate) fn field_of(&self, density: impl Iterator<Item = f64>) -> Vec<f64> {
        let field = |(node, (n, v)): (usize, (f64, &f64))| {
            self.temperature() * n.max(1e-300).ln() + v - self.reservoir[node / self.nodes()]
        };
        density
            .zip(&self.potential)
            .enumerate()
            .map(field)
            .map(|w| if w.is_finite() { w } else { 0.0 })
            .collect()
    }

    /// A start that cannot overpack: Boltzmann's distribution, with the wells of the potential filled level.
    ///
    /// A reservoir sets the level at V = 0. Fixed numbers set it so that together they pack to `packing`.
    pub(crate) fn cold_guess(&self, packing: f64) -> Vec<f64> {
        let fluid = &self.model.fluid;
        let bulk = self.model.bulk_densities();
        let excess = fluid.excess(&bulk).1;
        let filled = |species: usize| match self.model.amounts[species] {
            Amount::Particles(number) => number * fluid.volume(species),
            Amount::Bulk(_) => 0.0,
        };
        let total: f64 = (0..bulk.len()).map(filled).sum();
        let of = |species: usize| {
            let potential = self.part(&self.potential, species);
            let field =
                |level: f64| potential.iter().map(|v| (v - level).min(0.0) - excess[species]).collect();
            if matches!(self.model.amounts[species], Amount::Bulk(_)) {
                return field(0.0);
            }
            let room =
                (packing - fluid.packing(&bulk)).max(0.1 * packing) * filled(species) / total.max(1e-300);
            let lowest = potential.iter().copied().fold(f64::MAX, f64::min);
            let levels = (0..80).map(|step| lowest + self.temperature() * (1.25f64.powi(step) - 1.0));
            let fits = |level: &f64| {
                let mut density: Vec<f64> = field(*level);
                self.fill_density(species, &mut density);
                density.iter().all(|n| n * fluid.volume(species) <= room)
            };
            // If nothing fits, the walls confine and not the potential: spread evenly.
            let highest = potential.iter().copied().filter(|v| v.is_finite()).fold(lowest, f64::max);
            field(levels.into_iter().find(fits).unwrap_or(highest).min(highest))
        };
        (0..bulk.len()).flat_map(|species| self.coarsened(species, of(species))).collect()
    }
}
