//! Moves fields from one grid to another, whose domain may differ in size and tilt.

use super::DiscreteProblem;
use crate::base::algebra::on_both_axes;
use crate::geometry::Grid;

/// The place on an axis with the ends `old` that corresponds to `y` on one with the ends `new`.
pub(crate) fn place_on([old_start, old_end]: [f64; 2], [start, end]: [f64; 2], y: f64) -> f64 {
    match (start.is_finite(), end.is_finite()) {
        (true, true) => (old_start + (y - start) / (end - start) * (old_end - old_start)).min(old_end),
        (true, false) => old_start + (y - start),
        _ => y,
    }
}

/// The effective field of all species of `from`, on the grids of `to`.
pub(crate) fn carry_field(field: &[f64], from: &DiscreteProblem, to: &DiscreteProblem) -> Vec<f64> {
    let parts = field.chunks(from.field_nodes()).enumerate();
    parts.flat_map(|(species, part)| carry(part, from.field_grid(species), to.field_grid(species))).collect()
}

/// Moves a field to another grid, so that walls land on walls and a tilted interface on the interface.
pub(crate) fn carry(field: &[f64], from: &Grid, to: &Grid) -> Vec<f64> {
    if from == to {
        return field.to_vec();
    }
    let widening = from.shear.hypot(1.0) / to.shear.hypot(1.0);
    let [along, across] =
        [(&from.along, &to.along, widening), (&from.across, &to.across, 1.0)].map(|(old, new, scale)| {
            let place = |y: &f64| place_on(old.ends(), new.ends(), scale * y);
            if old.ends() == new.ends() && scale == 1.0 {
                return old.interpolation_onto(new);
            }
            old.interpolation(&new.nodes().iter().map(place).collect::<Vec<f64>>())
        });
    on_both_axes(&along, &across, field)
}
