use std::sync::atomic::{AtomicBool, Ordering};

use super::snapshot::Residuals;
use super::*;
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
    snapshot.view.as_ref().unwrap().summary.as_ref().unwrap().species[0].contact_density.unwrap()
}

#[test]
fn a_burst_of_edits_ends_on_the_last() {
    let mut worker = idle();
    // This job would take minutes, unless it is cancelled.
    worker.submit(
        &preset("contact-line", &["solver.method=picard", "grid.points=[120, 200]"]),
        Task::Equilibrium,
    );
    awaited(&worker, |snapshot| snapshot.view.is_some());
    for step in 0..=50 {
        let edit = format!("species.0.bulk_density={}", 0.2151 + 0.01 * f64::from(step));
        worker.submit(&preset("hard-wall", &[&edit]), Task::Equilibrium);
    }
    assert_close(contact_density(&finished(&worker)), 4.424185212, 1e-7);
}

#[test]
fn a_failure_leaves_the_last_result_and_the_next_edit_works() {
    let mut worker = idle();
    worker.submit(&preset("hard-wall", &[]), Task::Equilibrium);
    let good = contact_density(&finished(&worker));
    for edits in
        [&["species.0.bulk_density=2"][..], &["species.0.bulk_density=0.8", "solver.max_iterations=3"]]
    {
        worker.submit(&preset("hard-wall", edits), Task::Equilibrium);
        let failed = finished(&worker);
        assert!(matches!(failed.status, Status::Failed(_)));
        assert_eq!((failed.view.as_ref().unwrap().job, contact_density(&failed)), (1, good));
    }
    worker.submit(&preset("hard-wall", &["species.0.bulk_density=0.5"]), Task::Equilibrium);
    assert!(contact_density(&finished(&worker)) < good);
}

#[test]
fn a_panic_becomes_a_message() {
    let armed = AtomicBool::new(true);
    let mut worker =
        Worker::start(Arc::new(move || assert!(!armed.swap(false, Ordering::Relaxed), "sabotage")));
    worker.submit(&preset("hard-wall", &[]), Task::Equilibrium);
    assert!(
        matches!(finished(&worker).status, Status::Failed(error) if error.to_string().contains("sabotage"))
    );
    worker.submit(&preset("hard-wall", &[]), Task::Equilibrium);
    assert_eq!(finished(&worker).status, Status::Done);
}

#[test]
fn a_paused_job_takes_one_iteration_a_step() {
    let mut worker = idle();
    worker.set_paused(true);
    worker.submit(&preset("hard-wall", &[]), Task::Equilibrium);
    for iteration in 0..4 {
        let paused = awaited(&worker, |snapshot| {
            snapshot.status == Status::Paused && snapshot.residuals.points.len() > iteration
        });
        assert_eq!(paused.residuals.points.len(), iteration + 1);
        assert!(paused.view.unwrap().summary.is_none());
        worker.step();
    }
    worker.set_paused(false);
    assert_eq!(finished(&worker).status, Status::Done);
}

#[test]
fn a_long_history_is_thinned_but_keeps_its_ends() {
    let mut residuals = Residuals::default();
    (0..=30_001).for_each(|iteration| residuals.push(iteration, 1.0));
    assert!((512..=1024).contains(&residuals.points.len()));
    assert_eq!((residuals.points[0].0, residuals.points.last().unwrap().0), (0, 30_001));
}
