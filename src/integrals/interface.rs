//! Where an interface lies along a wall.

use crate::base::algebra::{columns, product};
use crate::base::search::root;
use crate::discrete::State;

/// The y₁ at which the density, averaged over a band of heights, is midway between its far values.
///
/// A band of two diameters evens out the layers. On a sheared grid the average runs along the grid lines.
pub(crate) fn interface_at(state: &State, band: [f64; 2]) -> Option<f64> {
    let species = state.problem.model.leading_species();
    let grid = state.problem.grid(species);
    let weights = grid.across.weights_between(band);
    let nodes = grid.along.nodes();
    let column = product(columns(state.density_of(species), nodes.len()), columns(&weights, weights.len()));
    let (column, last) = (column.as_slice(), nodes.len() - 1);
    let middle = 0.5 * (column[0] + column[last]);
    let crossing = (1..last - 1).find(|i| column[*i] < middle && column[i + 1] >= middle)?;
    let along = root(|y1| grid.along.value_at(column, y1) - middle, nodes[crossing], nodes[crossing + 1]);
    Some(along + grid.shear * 0.5 * (band[0] + band[1]))
}

/// The position of the contact line: the interface in the first two diameters from the wall.
pub(crate) fn line_position(state: &State) -> Option<f64> {
    let diameter = state.problem.model.fluid.interactions.diameters[0];
    state
        .problem
        .model
        .domain
        .kind
        .is_contact_line()
        .then(|| interface_at(state, [0.0, 2.0 * diameter]))
        .flatten()
}
