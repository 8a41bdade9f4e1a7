//! The overdamped equation on the even nodes of a cell.
//!
//! With B = exp(−(V + δF_ex/δn)/T), the flux −n ∇μ is −T B ∇(n/B). At each face B is the harmonic mean of its two nodes.
//! The rates then stay bounded up to a solid, the mass is kept, and the free energy falls.

use std::ops::Range;
use std::sync::Arc;

use super::factors::StepFactors;
use crate::base::algebra::{add_scaled, max_abs};
use crate::base::bands::in_bands;
use crate::base::{Result, simd};
use crate::discrete::DiscreteProblem;
use crate::discrete::vacuum::IMPASSABLE;
use crate::dynamics::integrator::{ExplicitEquation, ImplicitEquation, allowed_density_errors};
use crate::dynamics::schemes::field_grid::FieldGrid;
use crate::geometry::CellMesh;

/// Outside the solids, ln B is kept within this distance of its value where the potential is lowest.
const WIDEST: f64 = 230.0;

/// By Gershgorin's theorem the harmonic mean makes no rate of decay higher than this many times that of the shortest wave.
const UNEVEN: f64 = 1.21;

pub(super) struct VolumeEquation {
    pub problem: Arc<DiscreteProblem>,
    pub field: FieldGrid,
    mesh: CellMesh,
    /// One on the nodes that fluid can reach, and zero on the others.
    openness: Vec<f64>,
    /// The external potential, its time, and its lowest value for each species.
    pub potential: Vec<f64>,
    potential_time: f64,
    lowest: Vec<f64>,
    /// δF_ex/δn and B of the last evaluation.
    pub excess: Vec<f64>,
    boltzmann: Vec<f64>,
    /// The flux of the last evaluation through the face after each node, in y₁ and in y₂, species by species.
    pub flux: Vec<f64>,
    /// What the explicit step that is being taken carries through those faces.
    pub carried: Vec<f64>,
    factors: StepFactors,
}

/// Writes the flux of `density` through the face after each node, under a body `force` in units of T.
fn face_flux(
    mesh: CellMesh,
    [density, boltzmann]: [&[f64]; 2],
    temperature: f64,
    force: [f64; 2],
    flux: &mut [f64],
) {
    let [count, heights] = mesh.counts;
    let weights = [0, 1].map(|d| {
        // These weights of Scharfetter and Gummel give an even fluid the flux n g, and a fluid at rest its barometric profile.
        let (scale, fall) = (2.0 * temperature / mesh.steps[d], force[d] * mesh.steps[d] / temperature);
        [-fall, fall].map(|x| if x == 0.0 { scale } else { scale * x / x.exp_m1() })
    });
    #[inline(always)]
    fn fill(flux: &mut [f64], [ahead, back]: [f64; 2], fields: [&[f64]; 4]) {
        let [n, b, next_n, next_b] = fields.map(|field| &field[..flux.len()]);
        for k in 0..flux.len() {
            let through = (ahead * n[k] * next_b[k] - back * next_n[k] * b[k]) / (b[k] + next_b[k]);
            flux[k] = if b[k].min(next_b[k]) > 0.0 { through } else { 0.0 };
        }
    }
    let (along, across) = flux.split_at_mut(mesh.len());
    in_bands(0..heights, count, [along, across], &|rows: Range<usize>, [along, across]: [&mut [f64]; 2]| {
        simd::widest(
            #[inline(always)]
            || {
                for ((row, along), across) in rows.zip(along.chunks_mut(count)).zip(across.chunks_mut(count))
                {
                    let (n, b, above) =
                        (&density[row * count..], &boltzmann[row * count..], (row + 1) % heights * count);
                    let (inner, last) = along.split_at_mut(count - 1);
                    fill(inner, weights[0], [n, b, &n[1..], &b[1..]]);
                    fill(last, weights[0], [&n[count - 1..], &b[count - 1..], n, b]);
                    fill(across, weights[1], [n, b, &density[above..], &boltzmann[above..]]);
                }
            },
        )
    });
}

/// Writes ∂n/∂t for a `flux` through the faces.
fn balance(mesh: CellMesh, flux: &[f64], rate: &mut [f64]) {
    let ([count, heights], [first, second]) = (mesh.counts, mesh.steps.map(f64::recip));
    in_bands(0..heights, count, rate, &|rows: Range<usize>, rate: &mut [f64]| {
        simd::widest(
            #[inline(always)]
            || {
                for (row, rate) in rows.zip(rate.chunks_mut(count)) {
                    let [along, top, bottom] = [row, heights + row, heights + (row + heights - 1) % heights]
                        .map(|row| &flux[row * count..][..count]);
                    rate[0] = first * (along[count - 1] - along[0]) + second * (bottom[0] - top[0]);
                    for k in 1..count.min(rate.len()) {
                        rate[k] = first * (along[k - 1] - along[k]) + second * (bottom[k] - top[k]);
                    }
                }
            },
        )
    });
}

impl VolumeEquation {
    pub fn new(problem: Arc<DiscreteProblem>, field: FieldGrid) -> Self {
        let (mesh, length) = (CellMesh::of(problem.grid(0)), problem.model.species() * problem.nodes());
        let is_open = || problem.solid_potential().iter().map(|v| *v <= IMPASSABLE * problem.temperature());
        Self {
            factors: StepFactors::new(
                mesh,
                problem.temperature(),
                is_open().collect(),
                problem.model.species(),
            ),
            openness: is_open().map(f64::from).collect(),
            potential: Vec::new(),
            potential_time: 0.0,
            lowest: Vec::new(),
            excess: vec![0.0; length],
            boltzmann: vec![0.0; length],
            flux: vec![0.0; 2 * length],
            carried: vec![0.0; 2 * length],
            problem,
            field,
            mesh,
        }
    }

    /// Takes a problem that has the same grid of the density, the same solids and the same temperature.
    pub fn change_problem(&mut self, problem: Arc<DiscreteProblem>) {
        self.problem = problem;
        self.potential.clear();
    }

    /// Takes the potentials of `time`.
    fn prepare(&mut self, time: f64) -> Result<()> {
        let is_static = self.problem.model.externals.iter().all(|external| external.is_static());
        if self.potential.is_empty() || !(is_static || time == self.potential_time) {
            (self.potential, self.potential_time) = (self.problem.potential_at(time)?, time);
            let lowest = |potential: &[f64]| potential.iter().copied().fold(f64::MAX, f64::min);
            self.lowest = self.potential.chunks(self.mesh.len()).map(lowest).collect();
        }
        Ok(())
    }

    /// Finds B for `density`, and tells whether that is a possible one.
    fn find_boltzmann(&mut self, density: &[f64]) -> bool {
        let (temperature, nodes) = (self.problem.temperature(), self.mesh.len());
        if !self.field.functional.evaluate(density, temperature, &mut self.excess) {
            return false;
        }
        for (species, boltzmann) in self.boltzmann.chunks_mut(nodes).enumerate() {
            let (lowest, inverse) = (self.lowest[species], temperature.recip());
            let fields =
                [&self.potential[species * nodes..], &self.excess[species * nodes..], &self.openness];
            in_bands(0..nodes, 1, boltzmann, &|band: Range<usize>, boltzmann: &mut [f64]| {
                simd::widest(
                    #[inline(always)]
                    || {
                        let [potential, excess, openness] =
                            fields.map(|field| &field[band.start..][..boltzmann.len()]);
                        for k in 0..boltzmann.len() {
                            boltzmann[k] = openness[k]
                                * simd::exp(
                                    ((lowest - potential[k] - excess[k]) * inverse).clamp(-WIDEST, WIDEST),
                                );
                        }
                    },
                )
            });
        }
        true
    }

    /// Writes ∂n/∂t into `rate`, and tells whether the `density` is a possible one.
    fn evaluate(&mut self, density: &[f64], rate: &mut [f64]) -> bool {
        if !self.find_boltzmann(density) {
            return false;
        }
        let (problem, nodes) = (&self.problem, self.mesh.len());
        for (species, (flux, rate)) in self.flux.chunks_mut(2 * nodes).zip(rate.chunks_mut(nodes)).enumerate()
        {
            let fields = [density, &self.boltzmann].map(|all| problem.part(all, species));
            face_flux(self.mesh, fields, problem.temperature(), problem.model.flow.force, flux);
            balance(self.mesh, flux, rate);
        }
        true
    }

    /// Adds `scale` times the mean over its two faces of each component of a `flux` to the `sums` on the nodes.
    pub fn add_at_nodes(&self, sums: &mut [f64], scale: f64, flux: &[f64]) {
        for (index, (sums, flux)) in
            sums.chunks_mut(self.mesh.len()).zip(flux.chunks(self.mesh.len())).enumerate()
        {
            add_scaled(sums, 0.5 * scale, flux);
            add_scaled(sums, 0.5 * scale, &self.mesh.shifted(flux, index % 2, -1));
        }
    }
}

impl ExplicitEquation for VolumeEquation {
    fn explicit_rate(&mut self, time: f64, values: &[f64], rate: &mut [f64]) -> Result<bool> {
        self.prepare(time)?;
        Ok(self.evaluate(values, rate))
    }

    fn weigh_evaluation(&mut self, weight: f64, is_first: bool) {
        if is_first {
            self.carried.fill(0.0);
        }
        in_bands(0..self.flux.len(), 1, &mut self.carried[..], &|band: Range<usize>, carried: &mut [f64]| {
            simd::widest(
                #[inline(always)]
                || add_scaled(carried, weight, &self.flux[band]),
            )
        });
    }

    fn fastest_decay(&self, values: &[f64]) -> f64 {
        let (temperature, force) = (self.problem.temperature(), self.problem.model.flow.force);
        let of_direction = |d: usize| {
            4.0 * UNEVEN * (temperature / self.mesh.steps[d] + force[d].abs()) / self.mesh.steps[d]
        };
        of_direction(0)
            + of_direction(1)
            + self.field.functional.stiffness(&self.problem.model.fluid, values)[1]
    }
}

impl ImplicitEquation for VolumeEquation {
    fn allowed_errors(&self, values: &[f64], tolerance: f64) -> Vec<f64> {
        allowed_density_errors(&values[..self.excess.len()], self.mesh.len(), tolerance)
    }

    fn prepare_step(&mut self, time: f64, predicted: &[f64], c: f64) -> Result<()> {
        self.prepare(time)?;
        if self.find_boltzmann(&predicted[..self.excess.len()]) {
            for (species, boltzmann) in self.boltzmann.chunks(self.mesh.len()).enumerate() {
                self.factors.prepare(species, boltzmann, c)?;
            }
        }
        Ok(())
    }

    /// The rate of the density, and the flux on the nodes.
    fn rate(&mut self, unknowns: &[f64]) -> Option<Vec<f64>> {
        let mut rates = vec![0.0; 3 * unknowns.len()];
        let (rate, flux) = rates.split_at_mut(unknowns.len());
        self.evaluate(unknowns, rate).then(|| self.add_at_nodes(flux, 1.0, &self.flux))?;
        max_abs(&rates).is_finite().then_some(rates)
    }

    fn precondition(&self, residual: &[f64], _: f64) -> Vec<f64> {
        let mut change = residual.to_vec();
        change
            .chunks_mut(self.mesh.len())
            .enumerate()
            .for_each(|(species, field)| self.factors.solve(species, field));
        change
    }

    fn is_nearly_linear(&self) -> bool {
        true
    }

    /// The small error left in the density means a large one in the flux, which is stiff. So the flux takes its part of the remainder.
    fn finish_step(&self, change: &mut [f64], remainder: &[f64], _: f64) {
        let (nodes, mut flux) = (self.mesh.len(), vec![0.0; 2 * self.mesh.len()]);
        for (species, carried) in change[remainder.len()..].chunks_mut(2 * nodes).enumerate() {
            if let Some((boltzmann, c)) = self.factors.made_for(species) {
                face_flux(
                    self.mesh,
                    [self.problem.part(remainder, species), boltzmann],
                    self.problem.temperature(),
                    [0.0; 2],
                    &mut flux,
                );
                self.add_at_nodes(carried, c, &flux);
            }
        }
    }
}
