//! A model laid on its grids.
//!
//! The unknown of equilibrium is the effective field w = T ln n + V − μ: the paper's z with the whole of
//! V split off. It is smooth and finite even where V is steep, V is infinite or a species is absent.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use super::vacuum::IMPASSABLE;
use super::{ExcessFunctional, HeldSize, Tensions};
use crate::base::algebra::dot;
use crate::base::units::Dimension;
use crate::base::{Cancel, Error, Message, Result, say, simd};
use crate::geometry::{CellMesh, Grid, GridTransfer, Grids, Resolution};
use crate::scenario::{Amount, Model};
use crate::spectral::Axis;

/// The time over which an edit is eased in. Sound crosses a small drop in about this time.
const EASING: f64 = 4.0;

/// Distances from the solids are known up to this many diameters.
const KNOWN_DISTANCE: f64 = 4.0;

/// What is worked out from the solids of a problem when it is first needed.
#[derive(Debug, Default)]
pub(crate) struct SolidFields {
    potential: OnceLock<Vec<f64>>,
    distances: OnceLock<Vec<f64>>,
}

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
    pub guess: Vec<f64>,
    /// The nodes that keep their guess, to pin an interface.
    pub frozen: Vec<usize>,
    /// Holds the size of a nucleus while it is sought.
    pub held: Option<HeldSize>,
    /// The directions in which a solution could slide at no cost.
    pub free_directions: [bool; 2],
    /// In dynamics, a potential that keeps the formerly frozen nodes at rest, or that eases an edit in. It is empty otherwise.
    pub holding_potential: Vec<f64>,
    /// The time of that edit, from which on the potential fades.
    pub held_since: Option<f64>,
    /// The quadrature weights, laid out as a density.
    pub weights: Vec<f64>,
    /// The chemical potentials of the reservoir.
    pub reservoir: Vec<f64>,
    /// Present if the grids are nested.
    pub transfer: Option<Arc<GridTransfer>>,
    pub solid_fields: Arc<SolidFields>,
    /// The operators, once anyone has needed them.
    pub operators: Arc<OnceLock<Arc<ExcessFunctional>>>,
}

impl DiscreteProblem {
    /// A problem that has neither its potential nor a guess yet.
    pub fn bare(model: Model, mut resolution: Resolution, grids: Arc<Grids>) -> Self {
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
            false if grids.density == self.grids.density => Arc::new(SolidFields {
                potential: self.solid_fields.potential.clone(),
                ..SolidFields::default()
            }),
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
    pub fn on_density_grid<'a>(&self, field: &'a [f64]) -> Cow<'a, [f64]> {
        self.transfer.as_ref().map_or(field.into(), |transfer| transfer.to_fine(field).into())
    }

    /// The nodes in each direction that varies.
    pub fn points(&self) -> Vec<usize> {
        self.resolution.points[self.model.domain.kind.varying()].to_vec()
    }

    /// Gives the frozen nodes of `field` their guess.
    pub fn pin(&self, field: &mut [f64]) {
        self.frozen.iter().for_each(|node| field[*node] = self.guess[*node]);
    }

    /// Whether the potential on a species is infinite everywhere.
    pub fn is_excluded(&self, species: usize) -> bool {
        self.part(&self.potential, species).iter().all(|value| value.is_infinite())
    }

    pub fn temperature(&self) -> f64 {
        self.model.fluid.temperature
    }

    /// One species' part of anything that is laid out as a density.
    pub fn part<'a>(&self, all: &'a [f64], species: usize) -> &'a [f64] {
        &all[species * self.nodes()..][..self.nodes()]
    }

    /// The potential of the solids alone, at the nodes of a density.
    pub fn solid_potential(&self) -> &[f64] {
        self.solid_fields.potential.get_or_init(|| match self.model.solids() {
            Some(solids) => solids.values(self.grid(0).axes().map(Axis::nodes)),
            None => vec![0.0; self.nodes()],
        })
    }

    /// Adds the potential of the solids to the `other` terms of the potential. Those need have no value inside a solid.
    pub fn with_solids(&self, mut other: Vec<f64>) -> Vec<f64> {
        if self.model.solids().is_some() {
            for (sum, v) in other.iter_mut().zip(self.solid_potential()) {
                *sum = if v.is_finite() { *sum + v } else { *v };
            }
        }
        other
    }

    /// The distance of each node of the field from the solids, up to [`KNOWN_DISTANCE`].
    pub fn solid_distances(&self) -> &[f64] {
        self.solid_fields.distances.get_or_init(|| self.distances_on(CellMesh::of(self.field_grid(0))))
    }

    pub fn distances_on(&self, mesh: CellMesh) -> Vec<f64> {
        let reach = KNOWN_DISTANCE * self.model.fluid.interactions.diameters[0].max(1.0);
        self.model
            .solids()
            .map_or_else(|| vec![reach; mesh.len()], |solids| solids.regions().distances(mesh, reach))
    }

    /// The share of a smooth density that the solids admit at each node.
    pub fn open_shares(&self) -> Vec<f64> {
        let heights = self.solid_potential().iter().map(|v| v / self.temperature());
        heights.map(|height| if height > IMPASSABLE { 0.0 } else { simd::exp(-height.max(0.0)) }).collect()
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
                let place = self.place(point);
                let message = match (value.is_nan(), is_far(&point)) {
                    (true, false) => say!("this has no value at ", place, "; check its roots and logarithms"),
                    (true, true) => say!("this has no limit at ", place, "; let it settle or rise far away"),
                    (false, _) => say!(
                        "this falls to −∞ at ",
                        place,
                        ", where the fluid would collapse; give it a floor with max(…)"
                    ),
                };
                return Err(Error::input(format!("species.{species}.potential"), message));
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

    /// A `point`, as a message names it.
    pub fn place(&self, point: [f64; 2]) -> Message {
        let [y1, y2] = point.map(|y| if y.is_finite() { say!(Dimension::Length.of(y)) } else { say!("{y}") });
        if self.model.domain.kind.is_one_dimensional() {
            say!("y2 = ", y2)
        } else {
            say!("y1 = ", y1, ", y2 = ", y2)
        }
    }

    /// Turns one species' field into its density, and returns its chemical potential.
    pub fn fill_density(&self, species: usize, values: &mut [f64]) -> f64 {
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
    pub fn density(&self, field: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let mut density = self.on_density_grid(field).into_owned();
        let parts = density.chunks_mut(self.nodes()).enumerate();
        let potentials = parts.map(|(species, values)| self.fill_density(species, values)).collect();
        (density, potentials)
    }
}
