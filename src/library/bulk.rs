//! The uniform fluid.

use crate::base::Result;
use crate::scenario::Scenario;

/// A liquid and its vapour at coexistence.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Saturation {
    /// The density of the liquid.
    pub liquid_density: f64,
    /// The density of the vapour.
    pub vapour_density: f64,
    /// The pressure of both phases.
    pub pressure: f64,
    /// The chemical potential of both phases, with σ as the thermal wavelength.
    pub chemical_potential: f64,
    /// The temperature above which there is only one phase.
    pub critical_temperature: f64,
    /// The density at the critical point.
    pub critical_density: f64,
}

/// The coexisting phases of the fluid of a scenario, at its temperature. Its densities, walls and grid play no part.
///
/// ```
/// let phases = meniscus::coexistence(&meniscus::Scenario::preset("wall-vapour")?)?;
/// assert!((phases.liquid_density - 0.6221013).abs() < 1e-7);
/// # Ok::<(), meniscus::Error>(())
/// ```
///
/// # Errors
/// If the fluid is a mixture, has no hard core or no attraction, or is above its critical temperature.
pub fn coexistence(scenario: &Scenario) -> Result<Saturation> {
    let (fluid, phases) = scenario.saturated_fluid().map_err(|error| error.in_units(scenario.units()))?;
    Ok(Saturation {
        liquid_density: phases.liquid,
        vapour_density: phases.vapour,
        pressure: fluid.pressure(&[phases.vapour]),
        chemical_potential: fluid.chemical_potentials(&[phases.vapour])[0],
        critical_temperature: phases.critical.temperature,
        critical_density: phases.critical.density,
    })
}
