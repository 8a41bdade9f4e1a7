//! Fits the strength of a wall to a density profile, by the Gauss–Newton method with warm starts.
//!
//! Run it with `cargo run --example fit`.

use meniscus::nalgebra::DVector;
use meniscus::{Scenario, Solver};

/// Heights and densities, to be replaced by your own. These are the model's, at a strength of 1.1, to two decimals.
const DATA: [(f64, f64); 6] = [(0.0, 2.41), (0.25, 0.70), (0.5, 0.33), (1.0, 0.73), (1.5, 0.49), (2.0, 0.69)];

fn main() -> meniscus::Result<()> {
    let scenario = Scenario::preset("wall-liquid")?;
    let mut solver = Solver::new();
    let mut misfit = |strength: f64| -> meniscus::Result<DVector<f64>> {
        let equilibrium = solver.solve(&scenario.clone().with("wall.strength", strength)?)?;
        let differences = DATA.iter().map(|(y2, density)| equilibrium.density_at(0.0, *y2)[0] - density);
        Ok(DVector::from_iterator(DATA.len(), differences))
    };

    let mut strength: f64 = scenario.get("wall.strength")?.unwrap_or(1.0);
    for _ in 0..20 {
        let residual = misfit(strength)?;
        let slope = (misfit(strength + 1e-4)? - &residual) / 1e-4;
        let step = -slope.dot(&residual) / slope.norm_squared();
        strength += step;
        if step.abs() < 1e-6 {
            let error = residual.norm() / ((DATA.len() - 1) as f64).sqrt() / slope.norm();
            println!("The wall's strength is {strength:.4} ± {error:.4}.");
            return Ok(());
        }
    }
    Err(meniscus::Error::Failed("the fit did not settle".into()))
}
