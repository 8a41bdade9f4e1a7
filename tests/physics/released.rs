//! A program written against the first release. It must go on compiling, and meaning the same.

use std::fmt::Debug;

use meniscus::{
    Bulk, ContactLine, Effort, Equilibrium, Error, Evolution, FrameSummary, MovingLine, Result, Scenario,
    SpeciesSummary, Summary, WindowMass,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::assert_close;

fn is_shared<T: Debug + Clone + Send + Sync + Unpin + 'static>() {}
fn is_data<T: Debug + Clone + PartialEq + Send + Sync + Serialize + DeserializeOwned>() {}
fn is_plain_data<T: Debug + Copy + PartialEq + Send + Sync + Serialize + DeserializeOwned>() {}

#[test]
fn an_equilibrium_is_asked_as_it_always_was() -> Result<()> {
    is_shared::<Equilibrium>();
    is_data::<Scenario>();
    is_data::<Summary>();
    is_plain_data::<(Bulk, ContactLine, SpeciesSummary)>();
    let solve: fn(&Scenario) -> Result<Equilibrium, Error> = meniscus::solve;
    assert!(Scenario::preset_names().any(|name: &'static str| name == "contact-line"));
    assert_eq!(Scenario::from_toml("")?, Scenario::default());
    let text: String = Scenario::preset("contact-line")?.with("wall.strength", 1.071)?.to_toml();
    let equilibrium = solve(&Scenario::from_toml(&text)?.with("measure.probes", [[100.0, 20.0]])?)?;

    let line: ContactLine = equilibrium.contact_line()?;
    let ContactLine {
        angle,
        wall_strength,
        gamma_lv,
        gamma_wl,
        gamma_wv,
        disjoining_minimum,
        force_balance_error,
        ..
    } = line;
    assert_close(gamma_lv * angle.cos(), gamma_wv - gamma_wl, 1e-12);
    assert_close(disjoining_minimum, -0.06947, 2e-5);
    assert!(wall_strength == 1.071 && force_balance_error < 3e-4);

    let summary: Summary = equilibrium.summary();
    let _: (f64, usize, &Vec<usize>, f64, &Vec<String>) =
        (summary.residual, summary.iterations, &summary.points, summary.truncation_error, &summary.warnings);
    let absent =
        [summary.surface_tension, summary.solvation_force, summary.error_estimate, summary.sum_rule_error];
    assert!(absent == [None::<f64>; 4] && summary.contact_line == Some(line));
    assert_eq!(summary.probes, [equilibrium.density_at(100.0, 20.0)]);
    let Bulk { pressure, liquid_density, vapour_density, critical_temperature, critical_density, .. } =
        summary.bulk.unwrap();
    assert!(pressure > 0.0 && vapour_density < critical_density && critical_density < liquid_density);
    assert_close(critical_temperature, 1.0008, 1e-4);
    let SpeciesSummary { chemical_potential, contact_density, adsorption, particles, centre, .. } =
        summary.species[0];
    assert!(
        chemical_potential.is_some()
            && [contact_density, adsorption, particles] == [None; 3]
            && Option::<[f64; 2]>::is_none(&centre)
    );
    assert_close(
        serde_json::to_value(&summary).unwrap()["contact_line"]["angle_degrees"].as_f64(),
        60.03,
        0.01,
    );
    Ok(())
}

#[test]
fn a_run_is_asked_as_it_always_was() -> Result<()> {
    is_shared::<Evolution>();
    is_data::<FrameSummary>();
    is_plain_data::<(Effort, MovingLine, WindowMass)>();
    let evolve: fn(&Scenario) -> Result<Evolution> = meniscus::evolve;
    let scenario = Scenario::preset("spreading")?.with("dynamics.end", 5)?.with("measure.times", [5])?;
    let Evolution { equilibrium, frames, mass_error, effort, stopped, warnings, points, .. } =
        evolve(&scenario)?;
    assert!(
        equilibrium.is_some()
            && Option::<String>::is_none(&stopped)
            && warnings.is_empty()
            && points.len() == 2
    );
    let Effort { steps, rejected, evaluations, .. } = effort;
    assert!(mass_error < 1e-3 && evaluations > steps + rejected && effort != Effort::default());
    let FrameSummary { time, species, probes, window, free_energy_change, contact_line, .. } = &frames[0];
    assert!(*time == 5.0 && species.len() == 1 && probes.is_empty() && *free_energy_change < 0.0);
    let (WindowMass { mass, mass_change, .. }, MovingLine { position, speed, apparent_angle, .. }) =
        (*window, contact_line.unwrap());
    assert!(
        mass > mass_change
            && position.is_finite()
            && speed.is_finite()
            && (0.5..2.0).contains(&apparent_angle)
    );
    Ok(())
}

#[test]
fn errors_are_matched_as_they_always_were() {
    let wall = || Scenario::preset("hard-wall").unwrap();
    let refused = meniscus::solve(&wall().with("fluid.temperature", -1).unwrap()).unwrap_err();
    assert!(
        matches!(&refused, Error::Input { field, problem, .. } if field == "fluid.temperature" && !problem.is_empty())
    );
    assert_eq!(refused.field(), Some("fluid.temperature"));
    let short = meniscus::solve(&wall().with("solver.max_iterations", 2).unwrap()).unwrap_err();
    assert!(
        matches!(&short, Error::NotConverged { residual, iterations: 2, advice, .. } if *residual > 0.0 && !advice.is_empty())
    );
    let boxed: Box<dyn std::error::Error + Send + Sync> = Box::new(Error::Failed("why".to_owned()));
    assert!(boxed.to_string() == "why" && Error::Cancelled != short);
}
