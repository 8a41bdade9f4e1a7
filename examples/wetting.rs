//! Young's angle and the depth of the disjoining pressure, as the wall grows more attractive.
//!
//! Run it with `cargo run --example wetting`.

use meniscus::Scenario;

fn main() -> meniscus::Result<()> {
    println!("strength  angle  least Π   force balance");
    for strength in [0.6, 0.85, 1.1] {
        let scenario = Scenario::preset("contact-line")?.with("wall.strength", strength)?;
        let equilibrium = meniscus::solve(&scenario)?;
        let line = equilibrium.contact_line()?;
        println!(
            "{strength:8.2} {:5.1}° {:8.5} {:11.0e}",
            line.angle.to_degrees(),
            line.disjoining_minimum,
            line.force_balance_error
        );
        equilibrium.summary().warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
    }
    Ok(())
}
