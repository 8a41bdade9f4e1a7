//! The speed of cells with solids.

use std::time::Instant;

use super::ratios::{Ratio, best_of, in_products, product_seconds};
use crate::Scenario;
use crate::base::platform::threads::on_threads;
use crate::base::{Cancel, Result};
use crate::discrete::{Observer, SilentObserver, State};
use crate::plots::Scene;
use crate::runs::Solution;
use crate::solve::Workspace;

/// Takes the first state of a solve, and calls the solve off.
#[derive(Default)]
struct FirstState(Cancel, Option<State>);

impl Observer for FirstState {
    fn cancel(&self) -> &Cancel {
        &self.0
    }

    fn first_guess(&mut self, state: &dyn Fn() -> State) {
        self.1 = Some(state());
        self.0.raise();
    }
}

/// The time from moving a solid to the pixels of the first map, at the size at which the window paints an iterate.
fn first_picture() -> Result<Ratio> {
    let scenario = Scenario::preset("posts-bridge")?.with_assignments(&[
        "domain.size=[40, 30]",
        "solid.2={ shape = 'polygon', points = [[0, 22], [40, 22], [40, 28], [20, 24], [0, 28]], contact_angle = 100 }",
    ])?;
    let moved = std::sync::Arc::new(scenario.clone().with("solid.1.centre", [31.0, 11.5])?);
    let mut workspace = Workspace::default();
    workspace.solve(&scenario, &mut SilentObserver::default())?;
    let mut once = || {
        let (started, mut first) = (Instant::now(), FirstState::default());
        let outcome = workspace.solve(&moved, &mut first);
        let Some(state) = first.1 else { return outcome.map(|_| f64::NAN) };
        let scene = Scene::new(Solution::new(&moved, state, None).into());
        std::hint::black_box(crate::plots::maps::maps(&scene, scene.home(), [400, 300]));
        Ok(started.elapsed().as_secs_f64())
    };
    let (own, reference) = (on_threads(1, || best_of(5, &mut once))?, product_seconds()?);
    Ok(Ratio::on_one_thread("First picture after moving a solid in 40 × 30", own, reference, 50.0))
}

pub(super) fn solids() -> Result<Vec<Ratio>> {
    let groove = Scenario::preset("wedge")?.with_assignments(&[
        "species.0.bulk_density=0.63", "drop=[]",
        "domain.size=[12, 16]",
        "solid=[{ shape = 'polygon', points = [[0, 0], [12, 0], [12, 6], [9, 6], [9, 2], [3, 2], [3, 6], [0, 6]], strength = 0.8 }]",
    ])?;
    Ok(vec![in_products("Time of a liquid in a groove", &groove, 100.0)?, first_picture()?])
}
