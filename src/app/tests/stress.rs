//! Thousands of hasty actions.

use std::sync::Arc;

use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use crate::app::session::{Session, Tab};
use crate::testing::{assert_close, preset, wait_until};
use crate::worker::Status;

#[test]
fn after_rapid_edits_undos_and_pauses_the_picture_is_that_of_a_fresh_solve() {
    let mut random = StdRng::seed_from_u64(1989);
    let starts = [
        preset("hard-wall", &[]),
        preset("wall-liquid", &[]),
        preset("contact-line", &[super::COARSE]),
        preset("film", &[]),
    ];
    let mut session = Session::new(starts[0].clone().into(), Arc::new(|| {}));
    let mut first = None;
    for round in 0..8 {
        for _ in 0..500 {
            let (share, dragging): (f64, bool) = (random.random(), random.random_bool(0.3));
            let mut edit = |change: String| {
                session.scenario = session.scenario.clone().with_assignment(&change).unwrap()
            };
            match random.random_range(0..100) {
                0..20 => edit(format!("wall.strength={}", 1.2 * share)),
                20..30 => edit(format!("fluid.temperature={}", 1.6 * share - 0.1)),
                30..38 => edit(format!("species.0.bulk_density={}", 1.6 * share)),
                38..44 => edit(format!(
                    "species.0.potential='{}'",
                    ["exp(-y2)", "1/y2", "sin(", "0", "-1/y2"][(5.0 * share) as usize]
                )),
                44..58 => session.undo(),
                58..66 => session.redo(),
                66..74 => session.toggle(),
                74..78 => session.step(),
                78..81 => session.reset_run(),
                81..86 => session.switch(
                    [Tab::Equilibrium, Tab::Grid, Tab::Dynamics, Tab::Sweep, Tab::Sampling]
                        [(5.0 * share) as usize],
                ),
                86..89 => session.load(starts[(4.0 * share) as usize].clone().into()),
                _ => std::thread::sleep(std::time::Duration::from_secs_f64(0.02 * share)),
            }
            session.commit(dragging);
            session.note_edits(dragging);
            session.receive();
            session.play(0.016);
            assert!(
                session.error().is_none_or(|error| !error.to_string().contains("This is a bug")),
                "{:?}",
                session.error()
            );
            first = first.or(session.solution().map(|solution| Arc::downgrade(&solution.state.problem)));
        }
        session.switch(Tab::Equilibrium);
        session.scenario = starts[round % 2].clone().with("wall.strength", 0.1 * round as f64).unwrap();
        session.commit(false);
        if !session.is_running() {
            session.toggle();
        }
        wait_until(|| {
            session.receive();
            session.status() == Status::Done
        });
        let shown = session.solution().unwrap();
        let fresh = crate::solve(session.full_scenario()).unwrap();
        assert!(session.is_current(&shown) && shown.state.density.len() == fresh.state.density.len());
        for (shown, fresh) in shown.state.density.iter().zip(&fresh.state.density) {
            assert_close(*shown, *fresh, 1e-7);
        }
    }
    assert!(first.unwrap().upgrade().is_none(), "old results are still in memory");
}
