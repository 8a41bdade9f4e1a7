//! Classical density functional theory by the pseudospectral method of Nold et al.
//!
//! Describe a problem as a [`Scenario`], [`solve()`] it, and ask the [`Equilibrium`] for results.
//!
//! ```
//! use meniscus::Scenario;
//!
//! let scenario = Scenario::preset("contact-line")?.with("wall.strength", 1.071)?;
//! let equilibrium = meniscus::solve(&scenario)?;
//! assert_eq!(format!("{:.1}°", equilibrium.contact_line()?.angle.to_degrees()), "60.0°");
//! # Ok::<(), meniscus::Error>(())
//! ```
//!
//! | To | Use |
//! | --- | --- |
//! | Read, change and query a problem | [`Scenario`] |
//! | Get nodes, weights, densities, weighted densities and Π(y₁) as matrices | [`Equilibrium::profile`], [`Field`] |
//! | Solve many problems with warm starts, progress and cancellation | [`Solver`] |
//! | Follow a curve through its transitions, or simulate the particles | [`Solver::sweep`], [`Solver::sample`] |
//! | Run dynamics, look at any frame, and save or open a run | [`Solver::run`], [`Run`] |
//! | Find the liquid and the vapour | [`coexistence`] |
//!
//! Lengths are in particle diameters σ and energies in ε, the depth of the attraction.
//!
//! All of this works with `default-features = false`, which leaves out the command line, the window and the figures.

// The layers, each of which imports only from those before it.
mod base;

mod spectral;

mod formula;

mod geometry;

mod convolution;

mod physics;

mod scenario;

mod discrete;

mod integrals;

mod adapt;

mod discretisations;

mod equilibrium;

mod setups;

mod solve;

mod dynamics;

mod sampling;

mod results;

mod observables;

mod runs;

#[cfg(feature = "cli")]
mod figure;

#[cfg(feature = "cli")]
mod plots;

#[cfg(feature = "cli")]
mod paper;

mod lessons;

mod files;

mod library;

#[cfg(feature = "gui")]
mod worker;

#[cfg(feature = "gui")]
mod app;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

#[cfg(test)]
mod testing;

pub use base::{Error, Result};
pub use dynamics::{Effort, EnergyTerms};
pub use equilibrium::Equilibrium;
#[cfg(fuzzing)]
pub use files::any_input::read_as;
pub use library::{
    CancelHandle, Field, Profile, Progress, Run, Sampled, Saturation, Solver, SweepResult, SweepState,
    WeightedProfile, coexistence,
};
/// The version of nalgebra whose matrices this crate hands out.
pub use nalgebra;
pub use observables::MovingLine;
pub use observables::{
    Bulk, ClassicalNucleus, ContactLine, DropContact, DropSummary, EnergyBudget, FlowingLine, Nucleus,
    SolidSummary, SpeciesSummary, Summary,
};
pub use runs::evolution::Evolution;
pub use runs::frame_summary::{FrameSummary, WindowMass};
pub use scenario::Scenario;
pub use scenario::tables::Phase;

/// Finds the equilibrium of a scenario from a cold start, on all cores.
///
/// # Errors
/// [`Error::Input`] names the key that makes the scenario unsolvable, and [`Error::NotConverged`] says how far
/// the iteration came.
pub fn solve(scenario: &Scenario) -> Result<Equilibrium> {
    solve::Workspace::default()
        .solve(scenario, &mut discrete::SilentObserver::default())
        .map_err(|error| error.in_units(scenario.units()))
}

/// Runs the `[dynamics]` of a scenario to its end.
///
/// ```
/// let scenario = meniscus::Scenario::preset("film")?.with("dynamics.end", 2.0)?;
/// let evolution = meniscus::evolve(&scenario)?;
/// assert!(evolution.frames[0].window.mass_change > 0.0 && evolution.mass_error < 1e-4);
/// # Ok::<(), meniscus::Error>(())
/// ```
///
/// # Errors
/// As for [`solve()`], if the run cannot begin. A run that breaks off later returns what it has, with the
/// reason in [`Evolution::stopped`].
pub fn evolve(scenario: &Scenario) -> Result<Evolution> {
    let request = runs::recorder::RunRequest { scenario: scenario.clone().into(), ..Default::default() };
    let trajectory = runs::recorder::complete(
        &request,
        None,
        &mut solve::Workspace::default(),
        false,
        &mut discrete::SilentObserver::default(),
    )
    .map_err(|error| error.in_units(scenario.units()))?;
    Ok(Evolution::of(&trajectory))
}
