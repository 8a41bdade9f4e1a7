//! Where a contact line is, and a grid that follows it.

use super::SpectralScheme;
use crate::adapt::resolution;
use crate::base::algebra::{columns, product};
use crate::base::search::root;
use crate::base::{Cancel, Result};
use crate::discrete::State;
use crate::geometry::Resolution;
use crate::solve::Workspace;
use crate::spectral::CoordinateMap;

impl State {
    /// The y₁ at which the density, averaged over a band of heights, is midway between its far values.
    ///
    /// A band of two diameters evens out the layers. On a sheared grid the average runs along the grid lines.
    pub(crate) fn interface_at(&self, band: [f64; 2]) -> Option<f64> {
        let species = self.problem.model.leading_species();
        let grid = self.problem.grid(species);
        let weights = grid.across.weights_between(band);
        let nodes = grid.along.nodes();
        let column =
            product(columns(self.density_of(species), nodes.len()), columns(&weights, weights.len()));
        let (column, last) = (column.as_slice(), nodes.len() - 1);
        let middle = 0.5 * (column[0] + column[last]);
        let crossing = (1..last - 1).find(|i| column[*i] < middle && column[i + 1] >= middle)?;
        let along = root(|y1| grid.along.value_at(column, y1) - middle, nodes[crossing], nodes[crossing + 1]);
        Some(along + grid.shear * 0.5 * (band[0] + band[1]))
    }

    /// The position of the contact line: the interface in the first two diameters from the wall.
    pub(crate) fn line_position(&self) -> Option<f64> {
        let diameter = self.problem.model.fluid.interactions.diameters[0];
        self.problem
            .model
            .domain
            .kind
            .is_contact_line()
            .then(|| self.interface_at([0.0, 2.0 * diameter]))
            .flatten()
    }
}

impl SpectralScheme {
    /// Moves the grid if the contact line has strayed, and tells whether it did.
    ///
    /// Far from the wall the interface stays where it began, so the middle of the grid goes halfway between
    /// that and the line. As the two part, an automatic grid also widens and gains points.
    pub(super) fn follow_contact_line(&mut self, workspace: &mut Workspace, cancel: &Cancel) -> Result<bool> {
        let old = self.forces().problem.clone();
        // An axis that has been cut into elements follows by refinement.
        let is_whole = old.grid(0).along.elements().len() == 1;
        if !is_whole {
            return Ok(false);
        }
        let Some(position) = self.state().line_position() else { return Ok(false) };
        let model = &old.model;
        let shear = old.resolution.shear;
        let width = old.model.interface_width();
        // In equilibrium the line lies a little on the liquid's side of the interface above it.
        let centre = 0.5 * (position - shear) - 0.08 * width;
        if (centre - old.resolution.centre).abs() < 0.1 * width || self.bdf.last_step == 0.0 {
            return Ok(false);
        }
        let mut resolution = Resolution { centre, ..old.resolution };
        let usual = resolution::choose(model, shear);
        if model.grid.points.is_none() && model.grid.map_length.is_none() {
            // The spacing at the distance d from the middle goes as (L² + d²)/(L N), and is least for L = d.
            // The foot of the line reaches a little further than its position.
            let least = usual.map_length[0];
            let distance = 1.25 * centre.abs();
            let length = least * (distance / least).max(1.0).round();
            let points = usual.points[0] as f64 * (length * length + distance * distance) / (length * least);
            resolution.points[0] =
                (8 * (points / 8.0).round() as usize).min(200).max(old.resolution.points[0]);
            resolution.map_length[0] = length.max(old.resolution.map_length[0]);
        }

        let moved = old.grid(0).along.with_pieces([(
            CoordinateMap::Line { centre, length: resolution.map_length[0] },
            resolution.points[0],
        )]);
        let grids = std::sync::Arc::new(old.grids.with_along(&moved, shear));
        self.move_to(old.regridded(resolution, grids), workspace, cancel)?;
        Ok(true)
    }
}
