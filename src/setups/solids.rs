//! Young's angle on each solid, and the strength of those that are given by theirs.

use super::young_angle::PlanarSolver;
use crate::base::{Cancel, Error, Result};
use crate::physics::{Interactions, SolidMatter};
use crate::scenario::Model;
use crate::solve::Workspace;

/// The matter that has been completed for one fluid, beside what it was given as. A drag then needs no planar solves.
#[derive(Default)]
pub(crate) struct KnownAngles {
    fluid: Option<(f64, Interactions)>,
    tension: Option<f64>,
    matter: Vec<[SolidMatter; 2]>,
}

const MOST_KNOWN: usize = 2000;

impl Workspace {
    /// Gives each solid of `model` its strength and its angle, and returns the tension of the liquid if it has one.
    pub(crate) fn complete_solids(&mut self, model: &mut Model, cancel: &Cancel) -> Result<Option<f64>> {
        let Some(solids) = model.solids().filter(|_| model.coexistence.is_some()) else { return Ok(None) };
        let fluid = Some((model.fluid.temperature, model.fluid.interactions.clone()));
        let mut known = std::mem::take(&mut self.known_angles);
        if known.fluid != fluid || known.matter.len() > MOST_KNOWN {
            known = KnownAngles { fluid, ..KnownAngles::default() };
        }
        let completed = self.completed_matter(&mut known, model, &solids.matter, cancel);
        let tension = known.tension;
        self.known_angles = known;
        model.set_matter(completed?);
        Ok(tension)
    }

    fn completed_matter(
        &mut self,
        known: &mut KnownAngles,
        model: &Model,
        given: &[SolidMatter],
        cancel: &Cancel,
    ) -> Result<Vec<SolidMatter>> {
        let find = |known: &KnownAngles, matter: &SolidMatter| {
            known.matter.iter().find(|[own, _]| own == matter).map(|[_, found]| *found)
        };
        if given.iter().any(|matter| find(known, matter).is_none()) {
            let mut planar = match PlanarSolver::new(self, model, None, cancel) {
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
}
