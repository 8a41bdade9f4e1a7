//! The fields, the solver and the runs that programs use.

use std::sync::mpsc;

use meniscus::{Error, Progress, Run, Scenario, Solver};

use super::{assert_close, equilibrium, scenario};

#[test]
fn the_fields_of_a_mixture_obey_the_euler_lagrange_equation_and_hold_its_particles() {
    let found = equilibrium(
        "binary-wall",
        &["domain={ kind = 'slit', width = 5 }", "wall.strength=0.7", "measure={}"],
    );
    let (profile, summary) = (found.profile(), found.summary());
    let mut volume = 0.0;
    for (species, results) in summary.species.iter().enumerate() {
        let density = profile.density(species).unwrap();
        assert_close(results.particles, density.weights().dot(density.values()), 1e-12);
        let local = density.values().map(f64::ln)
            + profile.external_potential(species).unwrap().values()
            + profile.excess_chemical_potential(species).unwrap().values();
        assert!(local.add_scalar(-results.chemical_potential.unwrap()).amax() < 1e-9);
        assert_close(density.at(0.0, density.y2()[7]), density.values()[7], 1e-12);
        let diameter = 1.0 + 2.0 * density.y2()[0];
        volume += results.particles.unwrap() * std::f64::consts::PI / 6.0 * diameter.powi(3);
    }
    let packing = profile.weighted_densities().unwrap().n3;
    assert_close(packing.weights().dot(packing.values()), volume, 1e-8);
    assert_eq!(profile.density(2).unwrap_err().field(), Some("species"));
    assert!(profile.disjoining_pressure().is_none() && profile.flux(0).unwrap()[1].values().amax() == 0.0);
}

#[test]
fn the_nodes_and_the_disjoining_pressure_of_a_tilted_line_are_where_they_say() {
    let found = equilibrium("contact-line-60", &[]);
    let (density, line) = (found.profile().density(0).unwrap(), found.contact_line().unwrap());
    let node = (25, 70);
    assert_close(found.density_at(density.y1()[node], density.y2()[node])[0], density.values()[node], 1e-10);
    let pressure = found.profile().disjoining_pressure().unwrap();
    let force: f64 = (-3000..3000).map(|step| 0.02 * pressure.at(0.02 * f64::from(step), 0.0)).sum();
    assert_close(-force, line.gamma_lv * line.angle.sin(), 2e-4);
    let weighted = found.profile().weighted_densities().unwrap();
    let slope = (weighted.n3.at(2.001, 4.0) - weighted.n3.at(1.999, 4.0)) / 0.002;
    assert_close(weighted.n2_vector[0].at(2.0, 4.0), -slope, 1e-4);
}

#[test]
fn coexistence_needs_only_the_fluid() {
    let phases = meniscus::coexistence(&scenario("wall-vapour", &["species.0.bulk_density=0.3"])).unwrap();
    assert_close(phases.vapour_density, 0.027_856_058_6, 1e-10);
    assert_close(equilibrium("wall-liquid", &[]).summary().bulk.unwrap().pressure, phases.pressure, 1e-12);
    let hot = meniscus::coexistence(&scenario("wall-vapour", &["fluid.temperature=1.1"]));
    assert_eq!(hot.unwrap_err().field(), Some("fluid.temperature"));
}

#[test]
fn a_key_is_read_as_it_was_set_and_a_misspelt_one_is_refused() {
    let scenario = scenario("hard-wall", &["grid.points=60", "well=[{ centre = [0, 2] }]"]);
    assert_eq!(scenario.get("grid.points"), Ok(Some(60usize)));
    assert_eq!(scenario.get("grid.points"), Ok(Some(60.0)));
    assert_eq!(scenario.get("Well.0.center"), Ok(Some([0.0, 2.0])));
    assert_eq!(scenario.get::<String>("dynamics.model"), Ok(None));
    assert!(scenario.get::<f64>("fluid.temprature").unwrap_err().to_string().contains("`temperature`"));
    assert_eq!(scenario.get::<f64>("domain.kind").unwrap_err().field(), Some("domain.kind"));
}

#[test]
fn a_solver_reports_is_called_off_and_works_again() {
    let (mut solver, wall) = (Solver::new(), scenario("hard-wall", &[]));
    let (handle, (sender, seen)) = (solver.cancel_handle(), mpsc::channel());
    let mut calls = 0;
    solver.on_progress(move |progress| {
        sender.send(progress).unwrap();
        calls += 1;
        if calls == 5 {
            handle.cancel();
        }
    });
    assert_eq!(solver.solve(&wall).unwrap_err(), Error::Cancelled);
    assert!(matches!(seen.try_iter().last(), Some(Progress::Iteration { iteration: 4, .. })));
    let cold = solver.solve(&wall).unwrap();
    solver.reset();
    assert_eq!(solver.solve(&wall).unwrap().summary().iterations, cold.summary().iterations);
    let mut other = Solver::new();
    other.start_from(&cold.profile()).unwrap();
    assert!(other.solve(&wall).unwrap().summary().iterations < 5);
}

#[test]
fn a_sweep_gives_its_branches_and_its_transition() {
    let pore = scenario("condensation", &["grid.points=140"]);
    let sweep = Solver::new().sweep(&pore, "species.0.bulk_density", 0.005, 0.06, 12).unwrap();
    let [[empty, full]] = &sweep.transitions[..] else { panic!("{:?}", sweep.warnings) };
    // Reference.
    assert_close(empty.value, 0.025_568_9, 2e-6);
    assert!(full.profile.density_at(0.0, 3.0)[0] > 5.0 * empty.profile.density_at(0.0, 3.0)[0]);
    assert!(
        sweep.spinodals.len() == 2 && sweep.states.iter().any(|state| state.summary.stable == Some(false))
    );
    assert_eq!(
        Solver::new().sweep(&pore, "wall.strenght", 0.0, 1.0, 3).unwrap_err().field(),
        Some("sweep.key")
    );
}

#[test]
fn a_sampled_ideal_gas_follows_boltzmann_in_each_bin() {
    let gas = [
        "pair=[]",
        "species=[{ particles = 50, potential = '0.3*y1' }]",
        "well=[]",
        "sampling={ sweeps = 4000, bins = 5 }",
    ];
    let sampled = Solver::new().sample(&scenario("gaussian-box", &gas)).unwrap();
    assert!(sampled.y1.as_slice() == [1.0, 3.0, 5.0, 7.0, 9.0] && sampled.sweeps >= 4000);
    assert_close(sampled.predicted[0][(0, 2)] / sampled.predicted[0][(1, 2)], 0.6f64.exp(), 1e-9);
    assert!((&sampled.density[0] - &sampled.predicted[0]).component_div(&sampled.error[0]).amax() < 5.0);
}

#[test]
fn a_run_is_saved_opened_and_resumed_with_the_fields_of_any_time() {
    let gas = scenario(
        "slit",
        &[
            "fluid.hard_core='none'",
            "domain.width=3.141592653589793",
            "species=[{ particles = 3.141592653589793, initial_density = '1 + 0.5*cos(y2)' }]",
            "dynamics={ end = 1 }",
        ],
    );
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("gas.npz");
    Solver::new().run(&gas).unwrap().save(&path).unwrap();
    let saved = Run::open(&path).unwrap();
    assert!(
        *saved.scenario() == gas && Scenario::open(&path) == Ok(gas.clone()) && saved.summary().is_none()
    );
    assert_eq!(saved.profile_at(1.5).unwrap_err().field(), Some("time"));
    let longer = Solver::new().resume(&saved, &gas.with("dynamics.end", 2).unwrap()).unwrap();
    assert!(longer.times().starts_with(&saved.times()) && longer.evolution().unwrap().stopped.is_none());
    // The density is 1 + ½ exp(−t) cos y₂.
    for time in [0.37, 1.81] {
        let (profile, amplitude) = (longer.profile_at(time).unwrap(), 0.5 * f64::exp(-time));
        assert_close(profile.density(0).unwrap().at(0.0, 1.0), 1.0 + amplitude * 1f64.cos(), 1e-4);
        assert_close(profile.flux(0).unwrap()[1].at(0.0, 1.0), amplitude * 1f64.sin(), 1e-3);
        assert_close(profile.rate(0).unwrap().at(0.0, 1.0), -amplitude * 1f64.cos(), 1e-3);
    }
}

#[test]
fn a_refusal_leaves_the_library_in_the_units_of_its_scenario() {
    let narrow = Scenario::preset("argon-pore").unwrap().with("domain.width", "5.5 Å").unwrap();
    for error in [meniscus::solve(&narrow).unwrap_err(), Solver::new().run(&narrow).unwrap_err()] {
        assert!(error.field() == Some("domain.width") && error.to_string().contains(" nm"), "{error}");
    }
}

#[test]
fn a_run_starts_from_a_saved_equilibrium_and_not_from_its_first_guess() {
    let slit = [
        "domain={ kind = 'slit', width = 4 }",
        "species.0.bulk_density=0.5",
        "species.0.initial_density='0.3'",
    ];
    let mut solver = meniscus::Solver::new();
    let saved = solver.run(&super::scenario("hard-wall", &slit)).unwrap();
    let at_rest = saved.summary().unwrap().species[0].particles.unwrap();
    let mut resumed = |earlier: &meniscus::Run, changes: &[(&str, &str)]| {
        let run = solver.resume(earlier, &super::changed(earlier.scenario().clone(), changes)).unwrap();
        (run.evolution().unwrap().frames[0].species[0].particles.unwrap(), run)
    };
    let (particles, run) = resumed(&saved, &[("dynamics.end", "1")]);
    assert_close(particles, at_rest, 1e-6);
    assert_close(resumed(&run, &[("dynamics.end", "2")]).0, at_rest, 1e-6);
    // A start that is named or typed anew takes the place of the saved one, before and after that has been used.
    for earlier in [&saved, &run] {
        assert_close(resumed(earlier, &[("dynamics.end", "1"), ("dynamics.start", "'typed'")]).0, 1.2, 1e-9);
        assert_close(
            resumed(earlier, &[("dynamics.end", "1"), ("species.0.initial_density", "0.1")]).0,
            0.4,
            1e-9,
        );
    }
}
