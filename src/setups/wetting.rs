//! Completes a model by planar solves: Young's angle on each wall and solid, or the strength that gives an angle.

use super::young_angle::PlanarSolver;
use crate::base::{Cancel, Error, Result};
use crate::discrete::{Observer, Stage, Tensions};
use crate::equilibrium::{Cache, KnownAngles};
use crate::formula::Variable;
use crate::physics::SolidMatter;
use crate::scenario::{Amount, Capillarity, Model};

/// A long drag would gather kinds of matter without end, so they are forgotten after this many.
const MOST_KNOWN: usize = 2000;

/// `model` with all that takes planar solves: the strength of each wall or solid that is given by its angle, and what
/// drops are compared with.
pub(crate) fn completed(cache: &mut Cache, model: &Model, observer: &mut dyn Observer) -> Result<Model> {
    let mut model = model.clone();
    let mut found = None::<(f64, Option<f64>, f64)>;
    for (side, angle) in model.contact_angles().into_iter().enumerate() {
        let Some(angle) = angle else { continue };
        observer.stage(Stage::Tensions);
        let repulsion = model.externals[0].walls[side].repulsion;
        let strength = match found {
            Some((same, alike, strength)) if (same, alike) == (angle, repulsion) => strength,
            _ => {
                let mut planar = PlanarSolver::new(cache, &model, None, observer.cancel())?;
                planar.use_wall(repulsion)?;
                planar.strength_for(angle, ["wall.contact_angle", "wall.upper.contact_angle"][side])?
            }
        };
        found = Some((angle, repulsion, strength));
        model.set_wall_strength(side, strength);
    }
    if model.solids().is_some() {
        let tension = complete_solids(cache, &mut model, observer.cancel())?;
        model.capillarity = tension.map(|tension| Capillarity { tension, angles: [None; 2] });
        return Ok(model);
    }
    let may_hold_drops =
        model.has_dynamics || !model.drops.is_empty() || matches!(model.amounts[0], Amount::Particles(_));
    let kind = model.domain.kind;
    // A viscous contact line needs the tension for its capillary number, whatever its start and its wall.
    let has_flowing_line = kind.is_contact_line() && model.flow.viscosity.is_some();
    if model.coexistence.is_some()
        && (kind.is_nucleus() || has_flowing_line || (kind.is_periodic() && may_hold_drops))
    {
        observer.stage(Stage::Tensions);
        model.capillarity = match capillarity(cache, &model, observer.cancel()) {
            Err(Error::Cancelled) => return Err(Error::Cancelled),
            // A liquid that is unstable to layering has no tension.
            found => found.ok(),
        };
    }
    Ok(model)
}

fn capillarity(cache: &mut Cache, model: &Model, cancel: &Cancel) -> Result<Capillarity> {
    let mut planar = PlanarSolver::new(cache, model, None, cancel)?;
    let mut angles = [None::<f64>; 2];
    for (angle, wall) in angles.iter_mut().zip(&model.externals[0].walls) {
        let strength = wall.strength_at(0.0, 0.0).0;
        *angle = match wall.contact_angle {
            _ if wall.steele.is_some() || wall.is_patterned() || wall.strength.uses(Variable::Time) => None,
            Some(given) => Some(given),
            None => {
                planar.use_wall(wall.repulsion)?;
                Some(planar.angle_for(strength)?)
            }
        };
    }
    Ok(Capillarity { tension: planar.tension, angles })
}

/// The tensions at the wall of a contact line, if it is steady and the liquid wets it in part.
pub(crate) fn tensions(cache: &mut Cache, model: &Model, cancel: &Cancel) -> Result<Option<Tensions>> {
    if !model.domain.kind.is_contact_line() || !model.externals.iter().all(|external| external.is_static()) {
        return Ok(None);
    }
    let strength = model.externals[0].strength(0.0);
    match PlanarSolver::new(cache, model, None, cancel).and_then(|mut planar| planar.tensions(strength)) {
        Err(Error::Cancelled) => Err(Error::Cancelled),
        found => Ok(found.ok().flatten()),
    }
}

/// Gives each solid of `model` its strength and its angle, and returns the tension of the liquid if it has one.
fn complete_solids(cache: &mut Cache, model: &mut Model, cancel: &Cancel) -> Result<Option<f64>> {
    let Some(solids) = model.solids().filter(|_| model.coexistence.is_some()) else { return Ok(None) };
    let fluid = Some((model.fluid.temperature, model.fluid.interactions.clone()));
    let mut known = std::mem::take(&mut cache.known_angles);
    if known.fluid != fluid || known.matter.len() > MOST_KNOWN {
        known = KnownAngles { fluid, ..KnownAngles::default() };
    }
    let completed = completed_matter(cache, &mut known, model, &solids.matter, cancel);
    let tension = known.tension;
    cache.known_angles = known;
    model.set_matter(completed?);
    Ok(tension)
}

fn completed_matter(
    cache: &mut Cache,
    known: &mut KnownAngles,
    model: &Model,
    given: &[SolidMatter],
    cancel: &Cancel,
) -> Result<Vec<SolidMatter>> {
    let find = |known: &KnownAngles, matter: &SolidMatter| {
        known.matter.iter().find(|[own, _]| own == matter).map(|[_, found]| *found)
    };
    if given.iter().any(|matter| find(known, matter).is_none()) {
        let mut planar = match PlanarSolver::new(cache, model, None, cancel) {
            // A liquid that is unstable to layering has no tension, and so no angles.
            Err(Error::NotConverged { .. }) if given.iter().all(|matter| !matter.is_given_by_angle) => {
                return Ok(given.to_vec());
            }
            other => other?,
        };
        known.tension = Some(planar.tension);
        for (index, matter) in given.iter().enumerate() {
            if find(known, matter).is_some() {
                continue;
            }
            planar.use_wall(Some(matter.material.repulsion))?;
            let mut found = *matter;
            match matter.angle.filter(|_| matter.is_given_by_angle) {
                Some(angle) => {
                    found.material.strength =
                        planar.strength_for(angle, &format!("solid.{index}.contact_angle"))?
                }
                None => found.angle = Some(planar.angle_for(matter.material.strength)?),
            }
            known.matter.push([*matter, found]);
        }
    }
    Ok(given.iter().filter_map(|matter| find(known, matter)).collect())
}
