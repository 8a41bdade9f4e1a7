//! Overdamped flow among solids, by finite volumes on the even nodes of a cell.
//!
//! With B = exp(−(V + δF_ex/δn)/T), the flux −n ∇μ is −T B ∇(n/B). At each face B is the harmonic mean of its two nodes.
//! The rates then stay bounded up to a solid, the mass is kept, and the free energy falls.

use faer::sparse::{SparseColMatRef, SymbolicSparseColMat};

use crate::base::sparse::{CholeskyPattern, SparseCholesky};
use crate::base::{Result, simd};
use crate::geometry::CellMesh;
use crate::solve::DiscreteProblem;
use crate::solve::solids::IMPASSABLE;

/// The factors of a step serve while its length stays within the first of these ratios, and B within the second.
const STALE: [f64; 2] = [2.0, 3.0];

/// B is no smaller than this, relative to its largest value, except in a solid.
const LEAST: f64 = 1e-100;

/// The density on a face is no less than this share of the plain mean.
const DEPLETED: f64 = 0.5;

/// The Cholesky factors of B − c T ∇·B ∇ for one species.
struct StepFactors {
    boltzmann: Vec<f64>,
    c: f64,
    factors: SparseCholesky,
}

pub(super) struct FiniteVolumes {
    mesh: CellMesh,
    temperature: f64,
    /// The nodes that fluid can reach, and for each node whether it is one of them.
    open: Vec<usize>,
    is_open: Vec<bool>,
    /// The lower triangle of the matrix over the open nodes, once a step has needed it.
    pattern: Option<(SymbolicSparseColMat<usize>, CholeskyPattern)>,
    steps: Vec<Option<StepFactors>>,
}

impl FiniteVolumes {
    pub fn new(problem: &DiscreteProblem) -> Self {
        let temperature = problem.temperature();
        let is_open: Vec<bool> =
            problem.solid_potential().iter().map(|v| *v <= IMPASSABLE * temperature).collect();
        Self {
            mesh: CellMesh::of(problem.grid(0)),
            temperature,
            open: (0..is_open.len()).filter(|node| is_open[*node]).collect(),
            is_open,
            pattern: None,
            steps: (0..problem.model.species()).map(|_| None).collect(),
        }
    }

    /// B for one species, up to a constant factor.
    pub fn boltzmann(&self, potential: &[f64], excess: &[f64]) -> Vec<f64> {
        let mut values: Vec<f64> = potential
            .iter()
            .zip(excess)
            .map(|(v, excess)| (-(v + excess) / self.temperature).max(-1e9))
            .collect();
        let highest = values.iter().copied().fold(f64::MIN, f64::max);
        simd::exponentiate(&mut values, -highest);
        for (value, is_open) in values.iter_mut().zip(&self.is_open) {
            *value = if *is_open { value.max(LEAST) } else { 0.0 };
        }
        values
    }

    /// The flux of `density` through the face after each node, in y₁ and in y₂, under a body `force`.
    pub fn face_flux(&self, density: &[f64], boltzmann: &[f64], force: [f64; 2]) -> [Vec<f64>; 2] {
        [0, 1].map(|direction| {
            let scale = 2.0 * self.temperature / self.mesh.steps[direction];
            // These weights of Scharfetter and Gummel give an even fluid the flux n g, and a fluid at rest its barometric profile.
            let drop = force[direction] * self.mesh.steps[direction] / self.temperature;
            let [ahead, back] = [-drop, drop].map(|x| if x == 0.0 { scale } else { scale * x / x.exp_m1() });
            self.on_faces(direction, density, boltzmann, |n, b, next_n, next_b| {
                if b * next_b > 0.0 { (ahead * n * next_b - back * next_n * b) / (b + next_b) } else { 0.0 }
            })
        })
    }

    /// The density on the faces for which that flux, without a body force, is exactly −n ∇μ.
    pub fn face_density(&self, density: &[f64], boltzmann: &[f64]) -> [Vec<f64>; 2] {
        let between = |n: f64, b: f64, next_n: f64, next_b: f64| {
            let (own, next) = (n * next_b, next_n * b);
            if own <= 0.0 || next <= 0.0 {
                return (own + next).max(0.0) / (b + next_b + 1e-300) * DEPLETED;
            }
            // This is the logarithmic mean, which must not vanish as one node runs empty.
            let x = (own - next) / (own + next);
            (own + next) / (b + next_b) * if x.abs() < 1e-4 { 1.0 } else { (x / x.atanh()).max(DEPLETED) }
        };
        [0, 1].map(|direction| self.on_faces(direction, density, boltzmann, between))
    }

    /// The ratio of the two means of B on the faces. It is limited, so that the rates stay bounded up to a solid.
    pub fn arithmetic_over_harmonic(&self, boltzmann: &[f64]) -> [Vec<f64>; 2] {
        [0, 1].map(|direction| {
            self.on_faces(direction, boltzmann, boltzmann, |b, _, next, _| {
                (0.5 + 0.25 * (b / next + next / b)).min(30.0)
            })
        })
    }

    pub fn is_open(&self, node: usize) -> bool {
        self.is_open[node]
    }

    /// A function of n and B at the two nodes of the face after each node, in one `direction`.
    fn on_faces(
        &self,
        direction: usize,
        density: &[f64],
        boltzmann: &[f64],
        through: impl Fn(f64, f64, f64, f64) -> f64,
    ) -> Vec<f64> {
        let (count, total) = (self.mesh.counts[0], self.mesh.len());
        let stride = [1, count][direction];
        let pairs = density.iter().zip(boltzmann).zip(density[stride..].iter().zip(&boltzmann[stride..]));
        let mut flux: Vec<f64> =
            pairs.map(|((n, b), (next_n, next_b))| through(*n, *b, *next_n, *next_b)).collect();
        flux.resize(total, 0.0);
        for node in self.last_nodes(direction) {
            let next = self.mesh.neighbours(node)[direction];
            flux[node] = through(density[node], boltzmann[node], density[next], boltzmann[next]);
        }
        flux
    }

    /// The nodes whose next one in a `direction` lies in the next period.
    fn last_nodes(&self, direction: usize) -> impl Iterator<Item = usize> {
        let (count, total) = (self.mesh.counts[0], self.mesh.len());
        if direction == 0 { (count - 1..total).step_by(count) } else { (total - count..total).step_by(1) }
    }

    /// The flux through the face before each node.
    fn before(&self, flux: &[f64], direction: usize) -> Vec<f64> {
        let mut before = flux.to_vec();
        if direction == 0 {
            before.chunks_mut(self.mesh.counts[0]).for_each(|line| line.rotate_right(1));
        } else {
            before.rotate_right(self.mesh.counts[0]);
        }
        before
    }

    /// ∂n/∂t, and the flux at the nodes, from that at the faces.
    pub fn balance(&self, mut flux: [Vec<f64>; 2]) -> (Vec<f64>, [Vec<f64>; 2]) {
        let mut rate = vec![0.0; self.mesh.len()];
        for (direction, after) in flux.iter_mut().enumerate() {
            let (before, inverse) = (self.before(after, direction), self.mesh.steps[direction].recip());
            for ((rate, after), before) in rate.iter_mut().zip(after).zip(before) {
                *rate += (before - *after) * inverse;
                *after = 0.5 * (before + *after);
            }
        }
        (rate, flux)
    }

    /// The open neighbours of an open node that come after it, in order, each with the direction that leads there.
    fn later_neighbours(&self, node: usize) -> impl Iterator<Item = (usize, usize)> {
        let neighbours = self.mesh.neighbours(node);
        [0, 2, 1, 3]
            .into_iter()
            .map(move |way| (neighbours[way], way % 2))
            .filter(move |(other, _)| *other > node && self.is_open[*other])
    }

    fn find_pattern(&self) -> Result<(SymbolicSparseColMat<usize>, CholeskyPattern)> {
        let mut places = vec![0; self.mesh.len()];
        for (place, node) in self.open.iter().enumerate() {
            places[*node] = place;
        }
        let (mut starts, mut rows): (Vec<usize>, Vec<usize>) = (vec![0], Vec::new());
        for node in &self.open {
            rows.push(places[*node]);
            rows.extend(self.later_neighbours(*node).map(|(other, _)| places[other]));
            starts.push(rows.len());
        }
        let pattern = SymbolicSparseColMat::new_checked(self.open.len(), self.open.len(), starts, None, rows);
        let symbolic = CholeskyPattern::new(pattern.as_ref())?;
        Ok((pattern, symbolic))
    }

    /// Makes sure that a species has factors for a step of about `c`, in a field with about this `boltzmann`.
    pub fn prepare_step(&mut self, species: usize, boltzmann: Vec<f64>, c: f64) -> Result<()> {
        let is_within = |ratio: f64, most: f64| ratio < most && ratio * most > 1.0;
        if let Some(known) = &self.steps[species]
            && is_within(c / known.c, STALE[0])
            && self.open.iter().all(|node| is_within(boltzmann[*node] / known.boltzmann[*node], STALE[1]))
        {
            return Ok(());
        }
        let (pattern, symbolic) = self.pattern.take().map_or_else(|| self.find_pattern(), Ok)?;
        let coupling = |node: usize, other: usize, direction: usize| {
            let mean = 2.0 * boltzmann[node] * boltzmann[other] / (boltzmann[node] + boltzmann[other]);
            c * self.temperature * mean / self.mesh.steps[direction].powi(2)
        };
        let mut values: Vec<f64> = Vec::with_capacity(3 * self.open.len());
        for &node in &self.open {
            let couplings = self
                .mesh
                .neighbours(node)
                .into_iter()
                .enumerate()
                .map(|(way, other)| coupling(node, other, way % 2));
            values.push(boltzmann[node] + couplings.sum::<f64>());
            values.extend(
                self.later_neighbours(node).map(|(other, direction)| -coupling(node, other, direction)),
            );
        }
        let matrix = SparseColMatRef::new(pattern.as_ref(), &values);
        let factors = symbolic.factor(matrix)?;
        self.steps[species] = Some(StepFactors { boltzmann, c, factors });
        self.pattern = Some((pattern, symbolic));
        Ok(())
    }

    /// Solves one implicit step of a species in the field that its factors were made for. The sum of `residual` is kept.
    pub fn precondition(&self, species: usize, residual: &[f64]) -> Vec<f64> {
        let mut change = residual.to_vec();
        if let Some(StepFactors { boltzmann, factors, .. }) = &self.steps[species] {
            let mut ratios: Vec<f64> = self.open.iter().map(|node| residual[*node]).collect();
            factors.solve(&mut ratios);
            for (node, ratio) in self.open.iter().zip(ratios) {
                change[*node] = boltzmann[*node] * ratio;
            }
        }
        change
    }

    /// What the step that [`Self::precondition`] solves carries past the nodes, for this `change` of the density.
    pub fn carried(&self, species: usize, change: &[f64]) -> Vec<f64> {
        let Some(StepFactors { boltzmann, c, .. }) = &self.steps[species] else {
            return vec![0.0; 2 * change.len()];
        };
        self.balance(self.face_flux(change, boltzmann, [0.0; 2]))
            .1
            .iter()
            .flatten()
            .map(|flux| c * flux)
            .collect()
    }
}
