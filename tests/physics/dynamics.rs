use meniscus::Evolution;

use crate::{assert_close, preset, solved};

const PULSE: (&str, &str) = ("wall.strength", "'0.8558 + 1.0*sin(pi*min(t, 5)/5)'");
const MODELS: [&str; 2] = ["'overdamped'", "'inertial'"];

#[track_caller]
fn evolved(name: &str, changes: &[(&str, &str)]) -> Evolution {
    let evolution = meniscus::evolve(&preset(name, changes)).unwrap();
    assert_eq!(evolution.stopped, None);
    evolution
}

/// The references are on 160 points, with Radau steps.
#[test]
fn a_pulse_at_a_planar_wall_matches_the_reference() {
    for (name, model, references) in [
        ("wall-liquid", MODELS[0], [4.425530142, 2.115961237, 1.708988562]),
        ("wall-liquid", MODELS[1], [3.974103306, 2.255543842, 1.723357134]),
        ("wall-vapour", MODELS[0], [0.7078273171, 0.3237443651, 0.2530025334]),
        ("wall-vapour", MODELS[1], [0.6110099835, 0.338207826, 0.2502423021]),
    ] {
        let run = evolved(
            name,
            &[PULSE, ("dynamics.model", model), ("dynamics.end", "7.5"), ("measure.times", "[2.5, 5, 7.5]")],
        );
        for (frame, reference) in run.frames.iter().zip(references) {
            assert_close(frame.species[0].contact_density.unwrap() / reference, 1.0, 1e-3);
        }
    }
}

/// The reference for the window is on 61 × 152 points. Far along the wall the histories are the planar ones.
#[test]
fn the_papers_pulse_matches_the_reference() {
    let run = evolved(
        "pulse",
        &[("dynamics.end", "5"), ("measure.times", "[2.5, 5]"), ("measure.probes", "[[-200, 0], [200, 0]]")],
    );
    for (frame, [gain, vapour, liquid]) in run
        .frames
        .iter()
        .zip([[0.2911281104, 0.7078273171, 4.425530142], [0.4989100078, 0.3237443651, 2.115961237]])
    {
        assert_close(frame.window.mass_change, gain, 1e-3);
        assert_close(frame.probes[0][0] / vapour, 1.0, 3e-3);
        assert_close(frame.probes[1][0] / liquid, 1.0, 3e-3);
    }
    assert!(run.mass_error < 1e-4 && run.warnings.is_empty());
}

/// Whatever the pair forces, the centre of mass moves as one particle.
#[test]
fn a_cloud_follows_a_dragged_trap_as_one_particle() {
    for (model, exact) in [
        ("{ model = 'overdamped', end = 2 }", [0.567667642, 0.941490178]),
        ("{ model = 'inertial', end = 2 }", [0.19876611, 0.74491454]),
    ] {
        // The plane is open, and keeps its mass only to the error of the grid.
        for (domain, potential, start, leak) in [
            ("{ kind = 'box', size = [12, 12] }", "'(y1 - 6 - min(t, 1))^2 + (y2 - 6)^2'", 6.0, 1e-9),
            ("{ kind = 'plane' }", "'(y1 - min(t, 1))^2 + y2^2'", 0.0, 5e-5),
        ] {
            let changes = [
                ("dynamics", model),
                ("domain", domain),
                ("species.0.potential", potential),
                ("grid.points", "[80, 80]"),
                ("measure.times", "[1, 2]"),
            ];
            for (frame, exact) in evolved("dragged-trap", &changes).frames.iter().zip(exact) {
                assert_close(frame.species[0].centre.unwrap()[0] - start, exact, 1e-3);
                assert_close(frame.species[0].particles, 10.0, leak);
            }
        }
    }
}

#[test]
fn an_ideal_gas_relaxes_by_diffusion_and_by_damped_sound() {
    let species = "[{ particles = 3.141592653589793, initial_density = '1 + 1e-2*cos(y2)' }]";
    let gas = [
        ("fluid", "{ hard_core = 'none' }"),
        ("domain.width", "3.141592653589793"),
        ("species", species),
        ("grid.points", "20"),
    ];
    let amplitude = |dynamics: &str| {
        let run = evolved(
            "slit",
            &[&gas[..], &[("dynamics", dynamics), ("measure.probes", "[0, 3.141592653589793]")]].concat(),
        );
        50.0 * (run.frames[0].probes[0][0] - run.frames[0].probes[1][0])
    };
    assert_close(amplitude("{ end = 2, tolerance = 1e-8 }"), (-2.0f64).exp(), 1e-4);
    let frequency = 0.75f64.sqrt();
    let ringing = (-1.5f64).exp() * ((3.0 * frequency).cos() + 0.5 / frequency * (3.0 * frequency).sin());
    assert_close(amplitude("{ end = 3, tolerance = 1e-8, model = 'inertial', friction = 1 }"), ringing, 3e-4);
}

#[test]
fn an_equilibrium_stays_still() {
    for model in MODELS {
        for (name, grid, probes, tolerance) in [
            ("contact-line-60", "[32, 60]", "[[0, 0], [3, 4], [14, 24]]", 1e-7),
            ("interface", "100", "[0, 1]", 1e-7),
            ("binary-wall", "120", "[0.6, 1]", 1e-7),
            ("stripe", "[24, 50]", "[[0, 0], [3, 1]]", 1e-7),
            ("gaussian-box", "[64, 64]", "[[8, 7], [10, 7]]", 1e-4),
        ] {
            let changes = [
                ("dynamics.model", model),
                ("grid.points", grid),
                ("measure.probes", probes),
                ("dynamics.end", "5"),
                ("measure.times", "[0, 5]"),
            ];
            let frames = evolved(name, &changes).frames;
            for (before, after) in frames[0].probes.concat().into_iter().zip(frames[1].probes.concat()) {
                assert_close(after, before, tolerance);
            }
        }
    }
}

#[test]
fn closed_domains_keep_their_mass() {
    for model in MODELS {
        let slit = [
            ("domain", "{ kind = 'slit', width = 4.3 }"),
            ("wall.strength", "'sin(t)'"),
            ("grid.points", "100"),
        ];
        for (name, changes) in [("binary-wall", &slit[..]), ("demixing", &[("grid.points", "[36, 36]")])] {
            let frames = evolved(
                name,
                &[changes, &[("dynamics.model", model), ("dynamics.end", "4"), ("measure.times", "[0, 4]")]]
                    .concat(),
            )
            .frames;
            for (before, after) in frames[0].species.iter().zip(&frames[1].species) {
                assert_close(after.particles.unwrap() / before.particles.unwrap(), 1.0, 1e-9);
            }
        }
    }
}

#[test]
fn long_runs_end_at_the_equilibrium() {
    let closed = [("species.0.particles", "2.5"), ("wall.strength", "1"), ("grid.points", "100")];
    let equilibrium = solved("slit", &closed).species[0].contact_density.unwrap();
    for model in MODELS {
        let quench =
            [("dynamics.model", model), ("dynamics.end", "200"), ("dynamics.before.wall.strength", "0")];
        assert_close(
            evolved("slit", &[&closed[..], &quench].concat()).frames[0].species[0].contact_density,
            equilibrium,
            1e-6,
        );
    }
    // An open domain draws what it needs from far away, ever more slowly.
    let open = evolved("wall-vapour", &[("dynamics", "{ end = 1e7, before = { 'wall.strength' = 0.5 } }")]);
    assert_close(open.frames[0].species[0].contact_density, 0.2266573763, 1e-4);
}

#[test]
fn high_friction_approaches_the_overdamped_model() {
    let contact = |dynamics: String| {
        let start = [
            ("dynamics", dynamics.as_str()),
            ("dynamics.before.wall.strength", "0.5"),
            ("grid.points", "80"),
        ];
        evolved("wall-liquid", &start).frames[0].species[0].contact_density.unwrap()
    };
    let overdamped = contact("{ end = 0.5, tolerance = 1e-7 }".into());
    let gap = |friction: f64| {
        (contact(format!(
            "{{ model = 'inertial', friction = {friction}, end = {}, tolerance = 1e-7 }}",
            0.5 * friction
        )) - overdamped)
            .abs()
    };
    let gaps = [5.0, 10.0, 40.0].map(gap);
    assert!(gaps[1] < 0.4 * gaps[0] && gaps[2] < 0.2 * gaps[1] && gaps[2] < 1e-4, "{gaps:?}");
}

#[test]
fn the_mass_error_falls_with_the_grid_while_a_step_costs_the_same() {
    for name in ["pulse", "pulse-inertial"] {
        let runs = ["[16, 36]", "[32, 72]", "[40, 160]"].map(|points| {
            evolved(name, &[("grid.points", points), ("dynamics.end", "3"), ("dynamics.tolerance", "1e-5")])
        });
        let errors = runs.each_ref().map(|run| run.mass_error);
        let costs = runs
            .each_ref()
            .map(|run| run.effort.evaluations as f64 / (run.effort.steps + run.effort.rejected) as f64);
        assert!(errors[1] < 0.5 * errors[0] && errors[2] < 0.5 * errors[1], "{name}: {errors:?}");
        assert!(costs[2] < 1.15 * costs[0] && costs[2] < 8.0, "{name}: {costs:?}");
    }
}

#[test]
fn the_line_travels_several_diameters_and_stays_resolved() {
    for (name, direction) in [("spreading", -1.0), ("receding", 1.0)] {
        let run = evolved(name, &[("measure.times", "[0, 1000, 10000]")]);
        let [start, middle, end] = [0, 1, 2].map(|frame| run.frames[frame].contact_line.unwrap());
        println!("{name}: {start:?} {middle:?} {end:?}, mass error {:e}", run.mass_error);
        assert!(direction * (end.position - start.position) > 4.0);
        assert!(direction * end.speed > 0.0 && end.speed.abs() < middle.speed.abs());
        assert_close(end.apparent_angle.to_degrees(), 90.0 + 30.0 * direction, 12.0);
        assert!(run.mass_error < 1e-3 && run.warnings.is_empty(), "{name}: {:?}", run.warnings);
    }
}

#[test]
fn a_gas_settles_to_the_barometric_law() {
    let species = "[{ particles = 2, potential = 'y2', initial_density = 'exp(-y2^2)' }]";
    let run = evolved(
        "hard-wall",
        &[
            ("fluid.hard_core", "'none'"),
            ("species", species),
            ("dynamics.end", "60"),
            ("measure.probes", "[1]"),
        ],
    );
    assert_close(run.frames[0].probes[0][0], 2.0 * (-1.0f64).exp(), 1e-5);
    assert_close(run.frames[0].species[0].particles, 2.0, 1e-6);
}

#[test]
fn a_sudden_edit_late_in_a_long_run_is_followed() {
    let run = evolved(
        "film",
        &[
            ("dynamics.edit", "[{ time = 50000, key = 'wall.strength', value = 0.5 }]"),
            ("dynamics.end", "1e5"),
            ("measure.times", "[50000, 1e5]"),
        ],
    );
    let [before, after] = [0, 1].map(|frame| run.frames[frame].species[0].contact_density.unwrap());
    assert!(after < 0.2 * before && run.mass_error < 1e-4);
}

#[test]
fn a_quench_keeps_the_number_of_particles_asked_for() {
    let run = evolved(
        "slit",
        &[("species.0.particles", "2"), ("dynamics", "{ end = 0.1, before = { 'domain.width' = 6 } }")],
    );
    assert_close(run.frames[0].species[0].particles, 2.0, 1e-9);
}

/// Between hard walls an ideal gas diffuses at the rate T k², whatever its grid, so a mode decays by exp(−k² ∫ T dt).
#[test]
fn a_run_carries_on_through_edits_of_the_temperature_and_the_grid() {
    let scenario = meniscus::Scenario::from_toml(
        r#"
        fluid = { hard_core = "none", temperature = 1 }
        domain = { kind = "slit", width = 4 }
        species = [{ particles = 4, initial_density = "1 + 0.5*cos(pi*y2/4)" }]
        [dynamics]
        end = 1.5
        edit = [
            { time = 0.5, key = "fluid.temperature", value = 2 },
            { time = 0.75, key = "grid.points", value = 24 },
            { time = 1, key = "fluid.temperature", value = 0.5 },
            { time = 1.25, key = "grid", value = {} },
        ]
        "#,
    );
    let evolution = meniscus::evolve(&scenario.unwrap()).unwrap();
    let last = evolution.frames.last().unwrap().species[0];
    let exact = 1.0 + 0.5 * (-(std::f64::consts::PI / 4.0).powi(2) * 1.75).exp();
    assert!((last.contact_density.unwrap() - exact).abs() < 1e-4, "{last:?} {exact}");
    assert!((last.particles.unwrap() - 4.0).abs() < 1e-9 && evolution.warnings.is_empty());
}

#[test]
fn a_closed_fluid_whose_pair_forces_are_edited_comes_to_their_equilibrium() {
    let text = r#"
        fluid = { temperature = 1.2 }
        domain = { kind = "slit", width = 4 }
        wall = { strength = 1 }
        species = [{ particles = 2 }]
        "#;
    let with = |line: String| meniscus::Scenario::from_toml(&format!("{text}{line}")).unwrap();
    let pair = "[{ kind = 'barker-henderson', cutoff = 2.5 }]";
    let edited = format!("dynamics = {{ end = 60, edit = [{{ time = 1, key = 'pair', value = {pair} }}] }}");
    let evolution = meniscus::evolve(&with(edited)).unwrap();
    let wanted = meniscus::solve(&with(format!("pair = {pair}"))).unwrap().summary();
    let [found, wanted] =
        [evolution.frames[0].species[0], wanted.species[0]].map(|own| own.contact_density.unwrap());
    assert!((found / wanted - 1.0).abs() < 1e-4, "{found} {wanted}");
}
