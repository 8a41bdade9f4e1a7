//! Contact lines in viscous flow.

use super::assert_close;
use super::periodic::FLUID;
use super::viscous::sound;

#[test]
fn a_sheared_bridge_matches_the_reference_and_leans_with_its_walls() {
    let run = sound(&[
        FLUID,
        &[
            "species=[{ particles = 50, initial_density = '0.028 + 0.297*(1 - tanh(abs(y1 - 12) - 6))' }]",
            "domain={ kind = 'channel', width = 6, period = 24 }",
            "wall={ strength = 0.8558, slip_length = 1, velocity = '-0.15*(1 - exp(-t^2))', upper = { velocity = '0.15*(1 - exp(-t^2))' } }",
            "dynamics={ model = 'inertial', viscosity = '2*n', start = 'equilibrium', end = 20 }",
            "measure.probes=[[18, 1]]",
        ],
    ]);
    // Reference: Fourier and Chebyshev solutions on two grids.
    let frame = &run.frames[0];
    assert_close(frame.wall_force[0], 0.70698, 2e-3);
    assert_close(frame.velocities[0][1], -0.032055, 3e-4);
    let (advancing, receding): (Vec<&meniscus::FlowingLine>, Vec<_>) =
        frame.moving_lines.iter().partition(|line| line.advance > 0.0);
    assert_eq!([advancing.len(), receding.len()], [2, 2]);
    for (advancing, receding) in advancing.iter().zip(receding) {
        assert!(advancing.angle > receding.angle + 0.3);
        assert_close(advancing.capillary_number, 2.0 * 0.6221 * advancing.advance / 0.28528, 2e-3);
    }
}

#[test]
fn a_wall_that_slides_into_the_liquid_makes_an_open_contact_line_advance() {
    let slide = |velocity: f64| {
        let wall = format!("wall.velocity='{velocity}*tanh(t)'");
        let run = meniscus::evolve(&super::scenario(
            "contact-line",
            &[&wall, "dynamics={ model = 'inertial', viscosity = '2*n', end = 5 }"],
        ))
        .unwrap();
        assert!(run.stopped.is_none() && run.warnings.is_empty(), "{run:?}");
        run.frames[0].moving_lines[0]
    };
    let [advancing, receding] = [0.05, -0.05].map(slide);
    assert!(advancing.advance > 0.01 && advancing.velocity > 0.0 && advancing.angle > receding.angle);
    assert_close(receding.advance / advancing.advance, -1.0, 0.1);
}

#[test]
fn an_open_contact_line_moves_smoothly_after_a_quench_and_is_saved_with_its_speed() {
    let times: Vec<f64> = (0..=20).map(|k| 30.0 + 0.5 * f64::from(k)).collect();
    let scenario = super::scenario(
        "contact-line",
        &[
            "wall={ strength = 1.071 }",
            "dynamics={ model = 'inertial', viscosity = '1 + 6*n', end = 40, before = { 'wall.strength' = 0.8558 } }",
            &format!("measure.times={times:?}"),
        ],
    );
    let run = meniscus::Solver::new().run(&scenario).unwrap();
    let lines: Vec<_> = run.evolution().unwrap().frames.iter().map(|frame| frame.moving_lines[0]).collect();
    for [before, now, after] in lines.array_windows() {
        assert_close(now.advance / (before.position[0] - after.position[0]), 1.0, 0.02);
        assert!(now.friction.is_some_and(|friction| friction > 0.0), "{now:?}");
    }
    let folder = tempfile::tempdir().unwrap();
    run.save(folder.path().join("line.npz")).unwrap();
    let opened = meniscus::Run::open(folder.path().join("line.npz")).unwrap().evolution().unwrap();
    assert_close(opened.frames[20].moving_lines[0].capillary_number, lines[20].capillary_number, 1e-12);
}
