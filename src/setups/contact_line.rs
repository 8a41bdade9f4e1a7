//! The contact line, built from the free interface and from either phase at the wall.

use std::sync::Arc;

use super::discretise;
use super::young_angle::{PlanarSolver, WallSolutions};
use crate::base::{Error, Result};
use crate::discrete::{DiscreteProblem, Observer, Stage};
use crate::discretisations::GridChoice;
use crate::equilibrium::Cache;
use crate::equilibrium::guess::field_of;
use crate::equilibrium::sharp_interface::SharpInterface;
use crate::scenario::Model;

/// A grid sheared to Young's angle, and the start s · n_wl(y₂) + (1 − s) · n_wv(y₂), where s is the free
/// interface, normalised and tilted. Above the pin height the density keeps that value.
pub(crate) fn contact_line_problem(
    cache: &mut Cache,
    model: &Model,
    choice: &GridChoice,
    observer: &mut dyn Observer,
) -> Result<DiscreteProblem> {
    observer.stage(Stage::Tensions);
    let external = &model.externals[0];
    let reaches_far = |external: &crate::physics::ExternalPotential| {
        [-1.0, 0.0, 1.0].iter().any(|side| external.value([side * 1e6, f64::INFINITY], 0.0).abs() > 1e-9)
    };
    if let Some(species) = model.externals.iter().position(reaches_far) {
        let message =
            "this must vanish far from the wall, where liquid and vapour coexist; let it decay with y2";
        return Err(Error::input(format!("species.{species}.potential"), message));
    }
    // On the axis of the 2D grid, the planar solutions have the errors of its far ends. So the angle is
    // the one that this grid would choose, and the pinned interface does not pull the contact line aside.
    let upright = choice.lay_out(model, 0.0, observer.cancel())?;

    let mut planar =
        PlanarSolver::new(cache, model, Some((upright.0, Arc::new(upright.1.planar()))), observer.cancel())?;
    let WallSolutions { strength, liquid, vapour, tensions } = match model.contact_angles()[0] {
        Some(angle) => planar.at_angle(angle)?,
        None => planar.at_strength(external.strength(0.0))?,
    };
    let mut model = model.clone();
    if model.contact_angles()[0].is_some() {
        model.set_wall_strength(0, strength);
    }

    // An upright grid is cheaper, and serves while the interface stays within a hair of its middle.
    let cotangent = tensions.angle().tan().recip();
    let shear = if cotangent.abs() < 1e-3 { 0.0 } else { cotangent };
    let sharp = SharpInterface::new(&model, &tensions);
    let pin_height = upright.0.pin_height.unwrap_or(f64::INFINITY);
    let (resolution, grids) = match choice {
        GridChoice::Refined(..) => upright,
        _ => {
            // The middle of the axis along the wall lies halfway to the foot of the interface.
            let centre = (0.6 * sharp.displacement(0.0, pin_height)).round();
            let (resolution, sheared) =
                choice.sheared(&model, shear, centre).lay_out(&model, shear, observer.cancel())?;
            (resolution, Arc::new(upright.1.with_along(&sheared.weighted.along, shear)))
        }
    };
    let mut problem = discretise(model, resolution, grids)?;
    let interface = &planar.interface.state;
    let axis = &interface.problem.grid(0).across;
    let tilt = cotangent - resolution.shear;
    // The density of a species along a grid line of the tilted interface.
    let tilted = |species: usize, y2: f64| {
        let middle = tilt * y2.min(4.0 * pin_height) + sharp.displacement(y2, pin_height);
        let sine = if y2 < pin_height { sharp.angle(y2).sin() } else { tensions.angle().sin() };
        let places = problem.grid(species).along.nodes().iter();
        places
            .map(|along| axis.value_at(interface.density_of(species), (along - middle) * sine))
            .collect::<Vec<f64>>()
    };
    // For each node of such a line: the share of the liquid, and the factor by which the species is enriched beyond that share.
    let leading = problem.model.leading_species();
    let shares = |species: usize, y2: f64| -> Vec<[f64; 2]> {
        let marker = tilted(leading, y2);
        let own = if species == leading { marker.clone() } else { tilted(species, y2) };
        let last = own.len() - 1;
        let of = |(marked, n): (&f64, &f64)| {
            let share = ((marked - marker[0]) / (marker[last] - marker[0])).max(0.0);
            [share, n / (own[0] + share * (own[last] - own[0])).max(1e-300)]
        };
        marker.iter().zip(&own).map(of).collect()
    };
    let is_straight = tilt == 0.0 && sharp.is_straight();
    let mut density: Vec<f64> = Vec::with_capacity(problem.guess.len());
    for species in 0..problem.model.species() {
        let at_wall = shares(species, 0.0);
        for ((y2, wet), dry) in problem
            .grid(species)
            .across
            .nodes()
            .iter()
            .zip(liquid.state.density_of(species))
            .zip(vapour.state.density_of(species))
        {
            let line = if is_straight { at_wall.clone() } else { shares(species, *y2) };
            density.extend(
                line.into_iter().map(|[share, enrichment]| enrichment * (share * wet + (1.0 - share) * dry)),
            );
        }
    }
    let guess = field_of(&problem, density.into_iter());
    let nodes = (0..problem.model.species()).flat_map(|species| problem.grid(species).coordinates());
    let frozen = nodes.enumerate().filter(|(_, [_, y2])| *y2 >= pin_height).map(|(node, _)| node).collect();
    problem.guess = guess;
    problem.frozen = frozen;
    problem.tensions = Some(tensions);
    Ok(problem)
}
