//! The speed of a solve about a centre.

use super::ratios::{Ratio, best_of, seconds_of};
use crate::base::Result;
use crate::base::platform::threads::on_threads;
use crate::scenario::Scenario;

/// The slowest round domain for the fluid of a planar `preset`, over the planar solve.
fn slowest(work: &'static str, preset: &str) -> Result<Ratio> {
    let planar = Scenario::preset(preset)?;
    let seconds = |scenario: &Scenario| on_threads(1, || best_of(7, || seconds_of(scenario)));
    let mut worst = (0.0, String::new());
    for kind in ["sphere", "cylinder", "spherical-pore", "cylindrical-pore"] {
        // At a radius of 1.5 the liquid has no minimum in a spherical pore.
        let least = if kind.ends_with("pore") { 2.0 } else { 1.5 };
        for radius in [least, 5.0, 20.0, 200.0] {
            let round = planar.clone().with("domain.kind", kind)?.with("domain.radius", radius)?;
            // A pore is tested for a second phase, as a slit is.
            let flat = if kind.ends_with("pore") {
                planar.clone().with("domain.kind", "slit")?.with("domain.width", 2.0 * radius)?
            } else {
                planar.clone()
            };
            let [own, reference] = [seconds(&round)?, seconds(&flat)?];
            if own / reference > worst.0 {
                let times = format!("{:.1} ms against {:.1}", 1e3 * own, 1e3 * reference);
                worst = (own / reference, format!("{kind} of radius {radius}: {times}"));
            }
        }
    }
    Ok(Ratio::at_most(work, "the wall or the slit", worst.0, 3.0, worst.1))
}

pub(super) fn radial() -> Result<Vec<Ratio>> {
    Ok(vec![
        slowest("Time of the slowest round domain, hard spheres", "hard-wall")?,
        slowest("Time of the slowest round domain, liquid", "wall-liquid")?,
    ])
}
