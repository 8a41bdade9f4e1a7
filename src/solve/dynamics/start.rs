//! The frame at t = 0.

use std::sync::Arc;

use super::Frame;
use crate::base::{Error, Result};
use crate::geometry::Resolution;
use crate::scenario::{Amount, Model, Plan, Scenario, Start};
use crate::solve::{Equilibrium, Observer, Setting, State, Workspace, resolution, warm};

impl Workspace {
    /// The first frame, and the equilibrium that it comes from, if any. A `held` state overrides the plan's start.
    pub fn first_frame(
        &mut self,
        scenario: &Scenario,
        plan: &Plan,
        held: Option<&State>,
        observer: &mut dyn Observer,
    ) -> Result<(Frame, Option<Equilibrium>)> {
        let model = scenario.model()?;
        let (state, equilibrium) = match (held, &plan.start) {
            (Some(held), _) => (self.quench(held, &model, observer)?, None),
            (None, Start::Equilibrium) => {
                let equilibrium = self.solve(scenario, observer)?;
                (anchored(&equilibrium), Some(equilibrium))
            }
            (None, Start::Quench(before)) => {
                let equilibrium = self.solve(before, observer)?;
                (self.quench(&equilibrium.state, &model, observer)?, Some(equilibrium))
            }
            (None, Start::Typed(formulas)) => {
                let model = self.with_wall_strength(&model, observer)?;
                let resolution = resolution::choose(&model, 0.0);
                let setting = Arc::new(Setting::new(model, resolution)?);
                let field =
                    |species: usize| typed(&setting, species, |point| formulas[species].value(point, 0.0));
                let density = (0..formulas.len()).map(field).collect::<Result<Vec<_>>>()?.concat();
                (State { setting, density }, None)
            }
        };
        let excess = self.operators(&state.setting, observer.cancel())?;
        if excess.potential(&state.density, state.setting.temperature()).is_none() {
            return Err(Error::input(
                "dynamics.start",
                "the hard cores of this start overlap; lower its density or the diameters",
            ));
        }
        Ok((Frame::at_rest(state), equilibrium))
    }

    /// The density of `old` under a new model. Its interface keeps its tilt, so the grid does too.
    fn quench(&mut self, old: &State, model: &Model, observer: &mut dyn Observer) -> Result<State> {
        let before = &old.setting.model;
        if before.domain.kind != model.domain.kind || before.species() != model.species() {
            let problem =
                "the state to start from has another domain or number of species; choose the start again";
            return Err(Error::input("dynamics.start", problem));
        }
        let model = self.with_wall_strength(model, observer)?;
        let Resolution { shear, centre, .. } = old.setting.resolution;
        let resolution = Resolution { centre, ..resolution::choose(&model, shear) };
        let setting = Arc::new(Setting::new(model, resolution)?);
        let carry = |species: usize| {
            let density = warm::carry(old.of(species), old.setting.grid(species), setting.grid(species));
            scaled(&setting, species, density).ok_or_else(|| {
                let problem = "the state to start from cannot be scaled to this number; give a bulk_density, or choose another start";
                Error::input(format!("species.{species}.particles"), problem)
            })
        };
        let density = (0..before.species()).map(carry).collect::<Result<Vec<_>>>()?.concat();
        Ok(State { density, setting })
    }
}

/// The nodes that were frozen are not quite in equilibrium. A faint potential cancels what is left there,
/// so that it drives no flow.
fn anchored(equilibrium: &Equilibrium) -> State {
    let mut setting = Setting::clone(&equilibrium.state.setting);
    if let Some(excess) = equilibrium.excess.potential(&equilibrium.state.density, setting.temperature()) {
        setting.anchor = vec![0.0; excess.len()];
        setting
            .frozen
            .iter()
            .for_each(|&node| setting.anchor[node] = -equilibrium.field[node] - excess[node]);
    }
    State { setting: Arc::new(setting), density: equilibrium.state.density.clone() }
}

/// A typed density on the grid.
fn typed(setting: &Setting, species: usize, formula: impl Fn([f64; 2]) -> f64) -> Result<Vec<f64>> {
    let refuse = |problem: &str| Error::input(format!("species.{species}.initial_density"), problem);
    let density: Vec<f64> = setting.grid(species).points().map(formula).collect();
    if !density.iter().all(|n| (0.0..1e9).contains(n)) {
        return Err(refuse(
            "this is negative, infinite or undefined somewhere; keep it finite and at or above zero",
        ));
    }
    scaled(setting, species, density).ok_or_else(|| {
        refuse("this cannot be scaled to a number of particles; let it be positive somewhere and vanish far away")
    })
}

/// `density`, scaled to the number of particles if that is fixed. Nothing if it holds none, or endlessly many.
fn scaled(setting: &Setting, species: usize, density: Vec<f64>) -> Option<Vec<f64>> {
    let Amount::Particles(number) = setting.model.amounts[species] else { return Some(density) };
    let total = setting.grid(species).total(&density)?;
    let scale = if number > 0.0 { number / total } else { 0.0 };
    (0.0..f64::MAX).contains(&scale).then(|| density.iter().map(|n| scale * n).collect())
}
