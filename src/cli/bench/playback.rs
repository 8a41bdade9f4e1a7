//! Whether the solver keeps ahead of the playback of each preset that moves.

use super::ratios::{Ratio, seconds_of};
use crate::base::Result;
use crate::base::parallel::on_threads;
use crate::runs::trajectory::PLAYING_SECONDS;
use crate::scenario::Scenario;

pub(super) fn playback() -> Result<Vec<Ratio>> {
    let mut ratios: Vec<Ratio> = Vec::new();
    for name in Scenario::preset_names() {
        let scenario = Scenario::preset(name)?;
        if scenario.dynamics.is_some() {
            let seconds = on_threads(2, || seconds_of(&scenario))?;
            let detail = format!("{seconds:.1} s on two threads");
            ratios.push(Ratio::at_most(name, "its playback", seconds / PLAYING_SECONDS, 1.0, detail));
        }
    }
    Ok(ratios)
}
