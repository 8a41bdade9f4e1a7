//! One implicit step of viscous flow among solids, with the excess free energy held fixed.
//!
//! The density is eliminated. What is left for the velocities on the open faces is symmetric and positive, and is factored.

use faer::sparse::{Argsort, Pair, SparseColMat, SymbolicSparseColMat};

use super::StaggeredFlow;
use super::staggered::{FaceField, FaceState};
use crate::base::Result;
use crate::base::algebra::add_scaled;
use crate::base::sparse::{CholeskyPattern, SparseCholesky, failure};
use crate::solve::DiscreteProblem;
use crate::solve::dynamics::finite_volumes::FiniteVolumes;

/// The factors of a step serve while its length stays within the first of these ratios, and the density within the second.
const STALE: [f64; 2] = [1.8, 1.6];

/// The place of a closed face among the unknowns.
const CLOSED: usize = usize::MAX;

struct Pattern {
    entries: SymbolicSparseColMat<usize>,
    order: Argsort<usize>,
    symbolic: CholeskyPattern,
}

struct Factors {
    c: f64,
    /// The density of each species on the faces, and T over it at the nodes.
    densities: Vec<FaceField>,
    stiffness: Vec<f64>,
    cholesky: SparseCholesky,
}

#[derive(Default)]
pub(super) struct VelocityFactors {
    /// For each value of a momentum, its place among the unknowns.
    places: Vec<usize>,
    count: usize,
    pattern: Option<Pattern>,
    known: Option<Factors>,
}

/// The lower triangle of a matrix, as a sum of squares.
#[derive(Default)]
struct Squares {
    pairs: Vec<Pair<usize, usize>>,
    values: Vec<f64>,
}

impl Squares {
    /// Adds `weight` times the square of a sum of `terms`, each a factor on the unknown at some place.
    fn add(&mut self, weight: f64, terms: &[(usize, f64)]) {
        for (row, left) in terms.iter().filter(|(row, _)| *row != CLOSED) {
            for (col, right) in terms.iter().filter(|(col, _)| col <= row) {
                self.pairs.push(Pair { row: *row, col: *col });
                self.values.push(weight * left * right);
            }
        }
    }
}

impl StaggeredFlow {
    /// The matrix of a step: mass and friction, viscosity, and the pressure of an ideal gas.
    fn matrix(
        &self,
        problem: &DiscreteProblem,
        density: &[f64],
        densities: &[FaceField],
        stiffness: &[f64],
        c: f64,
    ) -> Squares {
        let (count, steps, species) = (self.mesh.len(), self.mesh.steps, densities.len());
        let place = |s: usize, d: usize, node: usize| self.factors.places[(2 * s + d) * count + node];
        let mass = |s: usize, d: usize, node: usize| densities[s][d][node] + self.background;
        let [shear, bulk, corners] = self.viscosities(problem, density);
        let mut squares = Squares::default();
        for (node, next) in self.neighbours.iter().enumerate() {
            // A sum of mean velocities, each given by its direction, its node and its factor.
            let of_mean = |faces: [(usize, usize, f64); 4]| -> Vec<(usize, f64)> {
                let shared = |(d, node, factor): (usize, usize, f64)| {
                    let whole: f64 = (0..species).map(|s| mass(s, d, node)).sum();
                    (0..species).map(move |s| (place(s, d, node), factor * mass(s, d, node) / whole))
                };
                faces.into_iter().flat_map(shared).collect()
            };
            let [a, b] = steps.map(f64::recip);
            let strains =
                |sign: f64| [(0, node, a), (0, next[2], -a), (1, node, sign * b), (1, next[3], -sign * b)];
            squares.add(c * shear[node], &of_mean(strains(-1.0)));
            squares.add(c * (shear[node] / 3.0 + bulk[node]), &of_mean(strains(1.0)));
            squares.add(
                c * corners[node],
                &of_mean([(0, next[1], b), (0, node, -b), (1, next[0], a), (1, node, -a)]),
            );
            for s in 0..species {
                let outflow =
                    strains(1.0).map(|(d, node, factor)| (place(s, d, node), factor * densities[s][d][node]));
                squares.add(c * c * stiffness[s * count + node], &outflow);
                for d in 0..2 {
                    squares.add(
                        mass(s, d, node) * (1.0 + c * (problem.model.flow.friction + self.grip[d][node])),
                        &[(place(s, d, node), 1.0)],
                    );
                }
            }
        }
        squares
    }

    fn is_fresh(&self, faces: &FaceState, c: f64) -> bool {
        let is_within = |ratio: f64, most: f64| ratio < most && ratio * most > 1.0;
        let floor = 30.0 * self.background;
        self.factors.known.as_ref().is_some_and(|known| {
            let mut pairs =
                known.densities.iter().flatten().flatten().zip(faces.densities.iter().flatten().flatten());
            is_within(c / known.c, STALE[0])
                && pairs.all(|(old, new)| is_within((old + floor) / (new + floor), STALE[1]))
        })
    }

    /// Makes sure that there are factors for a step of about `c`, at about this `density`.
    pub fn prepare_step(
        &mut self,
        problem: &DiscreteProblem,
        volumes: &FiniteVolumes,
        density: &[f64],
        faces: FaceState,
        c: f64,
    ) -> Result<()> {
        if self.is_fresh(&faces, c) {
            return Ok(());
        }
        let (count, densities) = (self.mesh.len(), faces.densities);
        if self.factors.places.is_empty() {
            for index in 0..2 * density.len() {
                let node = index % count;
                let is_open =
                    volumes.is_open(node) && volumes.is_open(self.neighbours[node][index / count % 2]);
                self.factors.places.push(if is_open { self.factors.count } else { CLOSED });
                self.factors.count += usize::from(is_open);
            }
        }
        let at_node = |(index, n): (usize, &f64)| {
            let (own, node) = (&densities[index / count], index % count);
            let beside =
                (0..2).map(|d| own[d][node].max(own[d][self.neighbours[node][d + 2]])).fold(1e-100, f64::max);
            problem.temperature() / n.max(0.01 * beside)
        };
        let stiffness: Vec<f64> = density.iter().enumerate().map(at_node).collect();
        let Squares { pairs, values } = self.matrix(problem, density, &densities, &stiffness, c);
        let pattern = match self.factors.pattern.take() {
            Some(pattern) => pattern,
            None => {
                let (entries, order) = SymbolicSparseColMat::try_new_from_indices(
                    self.factors.count,
                    self.factors.count,
                    &pairs,
                )
                .map_err(failure)?;
                Pattern { symbolic: CholeskyPattern::new(entries.as_ref())?, entries, order }
            }
        };
        let matrix = SparseColMat::new_from_argsort(pattern.entries.clone(), &pattern.order, &values)
            .map_err(failure)?;
        let cholesky = pattern.symbolic.factor(matrix.as_ref())?;
        self.factors.known = Some(Factors { c, densities, stiffness, cholesky });
        self.factors.pattern = Some(pattern);
        Ok(())
    }

    /// Solves the step that the factors were made for. The sum of the residual of each `density` is kept.
    pub fn precondition(&self, volumes: &FiniteVolumes, [density, momentum]: [&[f64]; 2]) -> Vec<f64> {
        let Some(Factors { c, densities, stiffness, cholesky }) = &self.factors.known else {
            return [density, momentum].concat();
        };
        let (count, places) = (self.mesh.len(), &self.factors.places);
        let faces = || {
            (0..2 * densities.len()).flat_map(|part| (0..count).map(move |node| (part / 2, part % 2, node)))
        };
        let pressure = |s: usize, node: usize| stiffness[s * count + node] * density[s * count + node];
        let push = |((s, d, node), j): ((usize, usize, usize), &f64)| {
            j - c * densities[s][d][node] * (pressure(s, self.neighbours[node][d]) - pressure(s, node))
                / self.mesh.steps[d]
        };
        let mut velocities: Vec<f64> = faces()
            .zip(momentum)
            .zip(places)
            .filter(|(_, place)| **place != CLOSED)
            .map(|(face, _)| push(face))
            .collect();
        cholesky.solve(&mut velocities);
        let mut change = density.to_vec();
        for (s, change) in change.chunks_mut(count).enumerate() {
            let flux: FaceField = [0, 1].map(|d| {
                places[(2 * s + d) * count..]
                    .iter()
                    .zip(&densities[s][d])
                    .map(|(place, n)| n * velocities.get(*place).unwrap_or(&0.0))
                    .collect()
            });
            add_scaled(change, *c, &volumes.balance(flux).0);
        }
        let answer = |(((s, d, node), j), place): (((usize, usize, usize), &f64), &usize)| match velocities
            .get(*place)
        {
            Some(velocity) => (densities[s][d][node] + self.background) * velocity,
            None => j / (1.0 + c * self.grip[d][node]),
        };
        change.extend(faces().zip(momentum).zip(places).map(answer));
        change
    }
}
