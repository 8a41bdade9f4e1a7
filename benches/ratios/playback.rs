//! The time of each preset that moves. At the target, it about keeps pace with its playback.

use super::ratios::{Ratio, on_two_threads};
use crate::base::Result;
use crate::scenario::Scenario;

pub(super) fn playback() -> Result<Vec<Ratio>> {
    let mut ratios: Vec<Ratio> = Vec::new();
    for name in Scenario::preset_names() {
        let scenario = Scenario::preset(name)?;
        if scenario.dynamics.is_some() {
            ratios.push(on_two_threads(name, &scenario, 4000.0)?);
        }
    }
    Ok(ratios)
}
