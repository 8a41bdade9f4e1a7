//! The effective field on the coarse grid: from a guess on the fine one, and from a solution among other solids.

use crate::base::simd;
use crate::discrete::DiscreteProblem;
use crate::geometry::CellMesh;

/// A node of the field says something of the fluid if this share of the space about it is open.
const OPEN: f64 = 0.1;

/// A solid has moved at a node if its distance has changed by this much, and shapes the fluid there within the second length.
const MOVED: f64 = 0.3;
const SHAPED: f64 = 2.5;

impl DiscreteProblem {
    /// The field of a species that holds as much fluid about each of its nodes as `fine` does. It runs on evenly into the
    /// solids. Where the grids are not nested, it is `fine` itself.
    pub(crate) fn coarsened(&self, species: usize, fine: Vec<f64>) -> Vec<f64> {
        if !self.grids.is_nested() {
            return fine;
        }
        let [mesh, coarse] = [self.grid(species), self.field_grid(species)].map(CellMesh::of);
        let (temperature, potential) = (self.temperature(), self.part(&self.potential, species));
        let factor = |energy: f64| simd::exp((energy / temperature).clamp(-300.0, 300.0));
        let open: Vec<f64> = self.solid_potential().iter().map(|v| f64::from(*v < temperature)).collect();
        let weights: Vec<f64> = potential.iter().zip(&open).map(|(v, open)| open * factor(-v)).collect();
        let masses: Vec<f64> = fine.iter().zip(&weights).map(|(w, weight)| weight * factor(*w)).collect();
        let [open, weights, masses] = [open, weights, masses].map(|values| mesh.averaged(&values, coarse));
        let known: Vec<bool> = open.iter().map(|share| *share > OPEN).collect();
        if !known.contains(&true) {
            return mesh.averaged(&fine, coarse);
        }
        let mut field: Vec<f64> =
            masses.iter().zip(weights).map(|(mass, weight)| temperature * (mass / weight).ln()).collect();
        coarse.extend(&mut field, known, usize::MAX);
        field
    }

    /// Replaces `fields`, which belong to the solids of `old`, by their surroundings wherever a solid has come or gone.
    pub(crate) fn mend_where_solids_moved(&self, fields: &mut [f64], old: &Self) {
        if self.model.solids().is_none() && old.model.solids().is_none() {
            return;
        }
        let mesh = CellMesh::of(self.field_grid(0));
        let before = old.distances_on(CellMesh {
            steps: [0, 1].map(|d| old.model.domain.size[d] / mesh.counts[d] as f64),
            ..mesh
        });
        let is_known =
            |(before, now): (&f64, &f64)| (before - now).abs() < MOVED || before.min(*now) > SHAPED;
        let known: Vec<bool> = before.iter().zip(self.solid_distances()).map(is_known).collect();
        // Inside a solid the field is that of a vacuum, which must not spread into the fluid.
        let sources: Vec<bool> =
            known.iter().zip(&before).map(|(is_known, distance)| *is_known && *distance > 1.0).collect();
        for field in fields.chunks_mut(mesh.len()) {
            let mut extended = field.to_vec();
            mesh.extend(&mut extended, sources.clone(), usize::MAX);
            for node in (0..mesh.len()).filter(|node| !known[*node]) {
                field[node] = extended[node];
            }
        }
    }
}
