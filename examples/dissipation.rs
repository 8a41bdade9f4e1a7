//! Analyses a saved run: the free energy that an overdamped fluid loses is the heat ∫∫ j²/n of its flow.
//!
//! Run it with `cargo run --example dissipation`. It takes the path of a run of your own, whose potentials stand still.

use meniscus::{Profile, Run, Scenario, Solver};

/// ∫ j²/n over the domain, summed over the species.
fn heat_rate(profile: &Profile) -> meniscus::Result<f64> {
    let mut sum = 0.0;
    for species in 0..profile.species() {
        let density = profile.density(species)?;
        for flux in profile.flux(species)? {
            let heat = flux.values().zip_map(density.values(), |j, n| if n > 1e-9 { j * j / n } else { 0.0 });
            sum += density.weights().dot(&heat);
        }
    }
    Ok(sum)
}

/// Hard spheres in a slit, which start out gathered at one wall.
fn sample_run() -> meniscus::Result<Run> {
    let scenario = Scenario::preset("slit")?
        .with("species.0.particles", 1.0)?
        .with("species.0.initial_density", "2 + cos(pi*y2/4)")?
        .with("domain.width", 4.0)?
        .with("dynamics.end", 5.0)?;
    Solver::new().run(&scenario)
}

fn main() -> meniscus::Result<()> {
    let run = match std::env::args().nth(1) {
        Some(path) => Run::open(path)?,
        None => sample_run()?,
    };
    let mut heat = 0.0;
    for step in run.times().windows(2) {
        heat += (step[1] - step[0]) * heat_rate(&run.profile_at(0.5 * (step[0] + step[1]))?)?;
    }
    println!("Heat of the flow:  {heat:.4}");
    if let Some(evolution) = run.evolution() {
        if let Some(last) = evolution.frames.last() {
            println!("Free energy lost:  {:.4} by t = {}", -last.free_energy_change, last.time);
        }
        for warning in &evolution.warnings {
            eprintln!("warning: {warning}");
        }
    }
    Ok(())
}
