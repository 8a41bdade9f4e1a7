//! Chooses the discretisation and the grids of a model.

use std::sync::Arc;

use super::discretiser;
use crate::base::{Cancel, Result};
use crate::discrete::State;
use crate::discrete::functional::memory;
use crate::geometry::{Discretisation, Grids, Resolution};
use crate::scenario::Model;

/// The discretisation that `model` is given. Its grids remember it from then on.
fn discretisation(model: &Model) -> Discretisation {
    if model.needs_nested_grids() { Discretisation::Nested } else { Discretisation::of(model.domain.kind) }
}

/// The resolution for `model`, with grid lines at the angle whose cotangent is `shear`.
pub(crate) fn default_resolution(model: &Model, shear: f64) -> Resolution {
    discretiser(discretisation(model)).resolution(model, shear)
}

/// The resolution on which a curve of solutions through `model` is followed.
pub(crate) fn resolution_for_curve(model: &Model) -> Resolution {
    discretiser(discretisation(model)).resolution_for_curve(model)
}

fn lay_out(
    discretisation: Discretisation,
    model: &Model,
    resolution: Resolution,
    cancel: &Cancel,
) -> Result<Grids> {
    memory::check_periodic(model, resolution.points)?;
    discretiser(discretisation).lay_out(model, &resolution, cancel)
}

/// The grids on which `model` takes over the density of `old`. They keep its tilt and its middle.
pub(crate) fn grids_taking_over(
    old: &State,
    model: &Model,
    cancel: &Cancel,
) -> Result<(Resolution, Arc<Grids>)> {
    let Resolution { shear, centre, .. } = old.problem.resolution;
    let resolution = Resolution { centre, ..default_resolution(model, shear) };
    // Nested grids stay when the last solid goes, since the hole that it leaves is as steep as its wall was.
    let chosen = if old.problem.grids.is_nested() { Discretisation::Nested } else { discretisation(model) };
    let mut grids = lay_out(chosen, model, resolution, cancel)?;
    if model.has_automatic_grid() {
        grids = discretiser(chosen).fitted_to_state(model, old, &grids, cancel)?;
    }
    Ok((resolution, Arc::new(grids)))
}

/// Where the grid of a solve comes from.
#[derive(Clone)]
pub(crate) enum GridChoice {
    Default,
    /// The default layout, with these numbers.
    Resolution(Resolution),
    Refined(Resolution, Arc<Grids>),
}

impl GridChoice {
    /// This choice for a contact line whose angle is now known. A flat wedge needs more room along the wall.
    pub fn sheared(&self, model: &Model, shear: f64, centre: f64) -> Self {
        let mut tilted = default_resolution(model, shear);
        if let Self::Resolution(given) = self {
            tilted.points = [
                tilted.points[0] * given.points[0] / default_resolution(model, 0.0).points[0],
                given.points[1],
            ];
        }
        // A map length that the user gave is measured from the origin.
        Self::Resolution(Resolution {
            centre: if model.grid.map_length.is_none() { centre } else { 0.0 },
            ..tilted
        })
    }

    /// The resolution and the grids for `model`. Only a default grid takes `shear`.
    pub fn lay_out(&self, model: &Model, shear: f64, cancel: &Cancel) -> Result<(Resolution, Arc<Grids>)> {
        let resolution = match self {
            Self::Default => default_resolution(model, shear),
            Self::Resolution(resolution) => *resolution,
            Self::Refined(resolution, grids) => return Ok((*resolution, grids.clone())),
        };
        lay_out(discretisation(model), model, resolution, cancel).map(|grids| (resolution, Arc::new(grids)))
    }
}
