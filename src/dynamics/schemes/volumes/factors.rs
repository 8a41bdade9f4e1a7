//! The factored matrices that precondition implicit steps: B − c T ∇·B ∇ over the open nodes, for each species.

use faer::sparse::{SparseColMatRef, SymbolicSparseColMat};

use crate::base::Result;
use crate::base::sparse::{CholeskyPattern, SparseCholesky};
use crate::geometry::CellMesh;

/// Factors serve while the length of the step stays within this ratio of theirs.
const STEP_RATIO: f64 = 2.0;
/// Factors also need the Boltzmann factor B to stay within this ratio of theirs at every node.
const BOLTZMANN_RATIO: f64 = 3.0;

struct Factored {
    boltzmann: Vec<f64>,
    c: f64,
    factors: SparseCholesky,
}

pub(super) struct StepFactors {
    mesh: CellMesh,
    temperature: f64,
    /// The nodes that fluid can reach, and for each node whether it is one of them.
    open: Vec<usize>,
    is_open: Vec<bool>,
    /// The lower triangle of the matrix over the open nodes, once a step has needed it.
    pattern: Option<(SymbolicSparseColMat<usize>, CholeskyPattern)>,
    steps: Vec<Option<Factored>>,
}

impl StepFactors {
    pub fn new(mesh: CellMesh, temperature: f64, is_open: Vec<bool>, species: usize) -> Self {
        let open = (0..is_open.len()).filter(|node| is_open[*node]).collect();
        Self { mesh, temperature, open, is_open, pattern: None, steps: (0..species).map(|_| None).collect() }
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
    pub fn prepare(&mut self, species: usize, boltzmann: &[f64], c: f64) -> Result<()> {
        let is_within = |ratio: f64, most: f64| ratio < most && ratio * most > 1.0;
        if let Some(known) = &self.steps[species]
            && is_within(c / known.c, STEP_RATIO)
            && self
                .open
                .iter()
                .all(|node| is_within(boltzmann[*node] / known.boltzmann[*node], BOLTZMANN_RATIO))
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
        self.steps[species] = Some(Factored { boltzmann: boltzmann.to_vec(), c, factors });
        self.pattern = Some((pattern, symbolic));
        Ok(())
    }

    /// Solves one implicit step of a species in the field that its factors were made for. The sum of `residual` is kept.
    pub fn solve(&self, species: usize, residual: &mut [f64]) {
        if let Some(Factored { boltzmann, factors, .. }) = &self.steps[species] {
            let mut ratios: Vec<f64> = self.open.iter().map(|node| residual[*node]).collect();
            factors.solve(&mut ratios);
            for (node, ratio) in self.open.iter().zip(ratios) {
                residual[*node] = boltzmann[*node] * ratio;
            }
        }
    }

    /// The B and the c that the factors of a species were made for.
    pub fn made_for(&self, species: usize) -> Option<(&[f64], f64)> {
        self.steps[species].as_ref().map(|factored| (&factored.boltzmann[..], factored.c))
    }
}
