//! A grid that follows a contact line.

use super::SpectralScheme;
use crate::base::{Cancel, Result};
use crate::discretisations::default_resolution;
use crate::geometry::Resolution;
use crate::integrals::line_position;
use crate::solve::Workspace;
use crate::spectral::CoordinateMap;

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
        let Some(position) = line_position(&self.state()) else { return Ok(false) };
        let model = &old.model;
        let shear = old.resolution.shear;
        let width = old.model.interface_width();
        // In equilibrium the line lies a little on the liquid's side of the interface above it.
        let centre = 0.5 * (position - shear) - 0.08 * width;
        if (centre - old.resolution.centre).abs() < 0.1 * width || self.bdf.last_step == 0.0 {
            return Ok(false);
        }
        let mut resolution = Resolution { centre, ..old.resolution };
        let usual = default_resolution(model, shear);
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
