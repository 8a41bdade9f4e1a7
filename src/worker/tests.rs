use std::sync::atomic::{AtomicBool, Ordering};

use super::*;
use crate::runs::Residuals;
use crate::runs::recorder::{RunRecorder, RunRequest};
use crate::runs::trajectory::Trajectory;
use crate::testing::{assert_close, preset, wait_until};

fn idle() -> Worker {
    Worker::start(Arc::new(|| {}))
}

/// The first snapshot of the newest job that is `wanted`.
fn awaited(worker: &Worker, wanted: impl Fn(&Snapshot) -> bool) -> Snapshot {
    let mut found = None;
    wait_until(|| {
        found = worker.poll().filter(|snapshot| snapshot.job == worker.job() && wanted(snapshot));
        found.is_some()
    });
    found.unwrap()
}

fn finished(worker: &Worker) -> Snapshot {
    awaited(worker, |snapshot| matches!(snapshot.status, Status::Done | Status::Failed(_)))
}

fn contact_density(snapshot: &Snapshot) -> f64 {
    snapshot.solution.as_ref().unwrap().summary.as_ref().unwrap().species[0].contact_density.unwrap()
}

#[test]
fn a_burst_of_edits_ends_on_the_last() {
    let mut worker = idle();
    // This job would take minutes, unless it is cancelled.
    let slow = preset("contact-line", &["solver.method=picard", "grid.points=[120, 200]"]);
    worker.submit(&slow, JobKind::Equilibrium);
    awaited(&worker, |snapshot| snapshot.solution.is_some());
    for step in 0..=50 {
        let edit = format!("species.0.bulk_density={}", 0.2151 + 0.01 * f64::from(step));
        worker.submit(&preset("hard-wall", &[&edit]), JobKind::Equilibrium);
    }
    assert_close(contact_density(&finished(&worker)), 4.424185212, 1e-7);
}

#[test]
fn a_failure_leaves_the_last_result_and_the_next_edit_works() {
    let mut worker = idle();
    worker.submit(&preset("hard-wall", &[]), JobKind::Equilibrium);
    let good = contact_density(&finished(&worker));
    for edits in
        [&["species.0.bulk_density=2"][..], &["species.0.bulk_density=0.8", "solver.max_iterations=3"]]
    {
        worker.submit(&preset("hard-wall", edits), JobKind::Equilibrium);
        let failed = finished(&worker);
        assert!(matches!(failed.status, Status::Failed(_)));
        assert_eq!((failed.solution.as_ref().unwrap().job, contact_density(&failed)), (1, good));
    }
    worker.submit(&preset("hard-wall", &["species.0.bulk_density=0.5"]), JobKind::Equilibrium);
    assert!(contact_density(&finished(&worker)) < good);
}

#[test]
fn a_panic_becomes_a_message() {
    let armed = AtomicBool::new(true);
    let mut worker =
        Worker::start(Arc::new(move || assert!(!armed.swap(false, Ordering::Relaxed), "sabotage")));
    worker.submit(&preset("hard-wall", &[]), JobKind::Equilibrium);
    assert!(
        matches!(finished(&worker).status, Status::Failed(error) if error.to_string().contains("sabotage"))
    );
    worker.submit(&preset("hard-wall", &[]), JobKind::Equilibrium);
    assert_eq!(finished(&worker).status, Status::Done);
}

#[test]
fn a_paused_job_takes_one_iteration_a_step() {
    let mut worker = idle();
    worker.set_paused(true);
    worker.submit(&preset("hard-wall", &[]), JobKind::Equilibrium);
    for iteration in 0..4 {
        let paused = awaited(&worker, |snapshot| {
            snapshot.status == Status::Paused && snapshot.residuals.points.len() > iteration
        });
        assert_eq!(paused.residuals.points.len(), iteration + 1);
        assert!(paused.solution.unwrap().summary.is_none());
        worker.step();
    }
    worker.set_paused(false);
    assert_eq!(finished(&worker).status, Status::Done);
}

#[test]
fn a_long_history_is_thinned_but_keeps_its_ends() {
    let mut residuals = Residuals::default();
    for iteration in 0..=30_001 {
        residuals.push(iteration, 1.0);
    }
    assert!((256..=512).contains(&residuals.points.len()));
    assert_eq!((residuals.points[0].0, residuals.points.last().unwrap().0), (0, 30_001));
}

fn trajectory_of(worker: &mut Worker, scenario: &Scenario) -> Arc<Trajectory> {
    worker.submit(scenario, JobKind::Dynamics);
    finished(worker).trajectory.unwrap().result
}

fn film_scenario() -> Scenario {
    preset("film", &["dynamics.end=4", "grid.points=80"])
}

#[test]
fn an_edit_keeps_the_past_and_replays_from_the_saved_scenario() {
    let (mut worker, mut scenario) = (idle(), film_scenario());
    let before = trajectory_of(&mut worker, &scenario);
    let old = scenario.clone();
    scenario.record(2.0, &old, &old.clone().with("wall.strength", 0.5).unwrap());
    let after = trajectory_of(&mut worker, &scenario);
    let past = before.frames.iter().take_while(|recorded| recorded.time < 2.0).count();
    assert!(past > 10 && before.frames[..past] == after.frames[..past]);

    let contact = |trajectory: &Trajectory| trajectory.frame_at(4.0).state.contact_density(0);
    assert!(contact(&after) < 0.6 * contact(&before));
    let replayed = crate::evolve(&Scenario::from_toml(&scenario.to_toml()).unwrap()).unwrap();
    assert_close(replayed.frames[0].species[0].contact_density.unwrap() / contact(&after), 1.0, 2e-4);
}

#[test]
fn a_new_window_is_measured_on_the_old_frames() {
    let mut worker = idle();
    let before = trajectory_of(&mut worker, &film_scenario());
    let moved = film_scenario().with("measure.window", [[0.0, 1.0], [0.5, 3.0]]).unwrap();
    let after = trajectory_of(&mut worker, &moved);
    assert!(before.frames == after.frames && before.mass_counts != after.mass_counts);
    assert!(after.mass_error() < 1e-3);
}

#[test]
fn a_run_that_breaks_off_keeps_its_frames() {
    let mut worker = idle();
    let scenario = film_scenario().with("species.0.potential", "sqrt(2 - t)*exp(-y2)").unwrap();
    worker.submit(&scenario, JobKind::Dynamics);
    let snapshot = finished(&worker);
    assert!(matches!(&snapshot.status, Status::Failed(error) if error.to_string().contains("has no value")));
    assert!((1.5..=2.0).contains(&snapshot.trajectory.unwrap().reached()));
}

#[test]
fn frames_are_thinned_to_stay_under_the_cap() {
    let request = RunRequest { scenario: Arc::new(film_scenario()), ..RunRequest::default() };
    let mut workspace = crate::solve::Workspace::default();
    let mut observer = crate::discrete::SilentObserver::default();
    let mut run = RunRecorder::start(&request, None, &mut workspace, &mut observer).unwrap();
    run.memory_cap = 20 * run.trajectory().bytes();
    while !run.is_finished() {
        run.advance(&mut workspace, &observer.0).unwrap();
        assert!(run.trajectory().bytes() <= run.memory_cap);
    }
    let trajectory = run.trajectory();
    assert!(trajectory.thinned.is_some() && trajectory.frames[0].time == 0.0 && trajectory.reached() == 4.0);
}

#[test]
fn the_free_energy_never_rises_under_fixed_potentials() {
    let jump = "dynamics={ end = 5, edit = [{ time = 0, key = 'wall.strength', value = 1.2 }] }";
    for scenario in [
        preset("demixing", &["grid.points=[40, 40]", "dynamics.end=10"]),
        preset("released-disks", &["grid.points=[56, 56]", "dynamics.end=1"]),
        preset("wall-liquid", &[jump]),
        preset("slit", &[jump]),
    ] {
        let trajectory = trajectory_of(&mut idle(), &scenario);
        let energies: Vec<f64> =
            trajectory.frames[1..].iter().map(|recorded| recorded.diagnostics.free_energy).collect();
        let fall = energies[0] - energies[energies.len() - 1];
        let rise = energies.array_windows().map(|[before, after]| after - before).fold(0.0, f64::max);
        assert!(
            trajectory.reached() == trajectory.end && fall > 0.0 && rise < 1e-5 * fall,
            "{}: {rise} of {fall}",
            scenario.title
        );
    }
}

#[test]
fn a_task_reports_ends_and_can_be_called_off() {
    let request_repaint: RequestRepaint = Arc::new(|| {});
    let mut counting = BackgroundTask::start(&request_repaint, |_, report| {
        (1..=100).for_each(report);
        Ok(())
    });
    wait_until(|| !counting.poll());
    assert_eq!((counting.latest, &counting.outcome), (Some(100), &Some(Ok(()))));

    let mut endless = BackgroundTask::<()>::start(&request_repaint, |cancel, _| {
        loop {
            cancel.check()?;
        }
    });
    endless.cancel();
    wait_until(|| !endless.poll());
    assert_eq!(endless.outcome, Some(Err(Error::Cancelled)));
}

#[test]
fn a_dragged_contact_line_is_a_result_only_once_it_has_converged_in_full() {
    let mut worker = idle();
    worker.submit(&preset("contact-line", &[]), JobKind::Equilibrium);
    finished(&worker);
    worker.set_dragging(true);
    for strength in [0.86, 0.87, 0.88] {
        worker.submit(&preset("contact-line", &[&format!("wall.strength={strength}")]), JobKind::Equilibrium);
        let is_new =
            |snapshot: &Snapshot| snapshot.solution.as_ref().is_some_and(|shown| shown.job == snapshot.job);
        let shown = awaited(&worker, is_new).solution.unwrap();
        assert!(shown.summary.as_ref().is_none_or(|summary| summary.residual <= 1e-10));
    }
    worker.set_dragging(false);
    worker.submit(&preset("contact-line", &["wall.strength=0.89"]), JobKind::Equilibrium);
    assert!(finished(&worker).solved.unwrap().summary.as_ref().unwrap().residual <= 1e-10);
}
