//! The adsorption isotherm of a slit, with its capillary condensation and its hysteresis.
//!
//! Run it with `cargo run --example isotherm`.

use meniscus::{Scenario, Solver};

fn main() -> meniscus::Result<()> {
    let scenario = Scenario::preset("condensation")?;
    let saturation = meniscus::coexistence(&scenario)?;
    let sweep = Solver::new().sweep(&scenario, "species.0.bulk_density", 0.005, 0.06, 12)?;
    let relative = |state: &meniscus::SweepState| {
        state.summary.bulk.map_or(f64::NAN, |bulk| bulk.pressure / saturation.pressure)
    };

    println!("p/p_sat  particles per area");
    for state in &sweep.states {
        let remark = if state.summary.stable == Some(false) { "unstable" } else { "" };
        println!(
            "{:7.4}  {:7.4} {remark}",
            relative(state),
            state.summary.species[0].particles.unwrap_or(f64::NAN)
        );
    }
    for [empty, _] in &sweep.transitions {
        println!("The slit fills at p/p_sat = {:.4}.", relative(empty));
    }
    for spinodal in &sweep.spinodals {
        println!("A branch ends at p/p_sat = {:.4}.", relative(spinodal));
    }
    for warning in &sweep.warnings {
        eprintln!("warning: {warning}");
    }
    Ok(())
}
