//! The speed of the solver, as ratios of times from one run.

use std::time::Instant;

use crate::base::algebra::{Matrix, as_faer, columns_mut, multiply};
use crate::base::platform::threads::on_threads;
use crate::base::{Cancel, Result};
use crate::discrete::{Observer, SilentObserver, Stage, State};
use crate::scenario::Scenario;
use crate::solve::Workspace;

/// What most times are measured in.
const PRODUCT: &str = "faer's 400³ product";

/// One measured ratio, beside its target.
pub(crate) struct Ratio {
    pub work: &'static str,
    pub beside: &'static str,
    pub value: f64,
    /// The least or the most that it should be.
    pub target: f64,
    pub at_least: bool,
    /// The figures that it was made from.
    pub detail: String,
}

impl Ratio {
    pub fn at_least(
        work: &'static str,
        beside: &'static str,
        value: f64,
        target: f64,
        detail: String,
    ) -> Self {
        Self { work, beside, value, target, at_least: true, detail }
    }

    pub fn at_most(
        work: &'static str,
        beside: &'static str,
        value: f64,
        target: f64,
        detail: String,
    ) -> Self {
        Self { work, beside, value, target, at_least: false, detail }
    }

    /// The `seconds` of some work on one thread, in those of a `product`.
    pub fn on_one_thread(work: &'static str, seconds: f64, product: f64, target: f64) -> Self {
        let detail = format!("{:.0} ms on one thread, against {:.1}", 1e3 * seconds, 1e3 * product);
        Self::at_most(work, PRODUCT, seconds / product, target, detail)
    }

    /// The `seconds` of some work on two threads, in those of a `product`.
    pub fn on_two_threads(work: &'static str, seconds: f64, product: f64, target: f64) -> Self {
        let detail = format!("{seconds:.2} s on two threads, against {:.1} ms", 1e3 * product);
        Self::at_most(work, PRODUCT, seconds / product, target, detail)
    }

    /// The speed of work that took `ours`, beside the seconds of FeOs if it was run.
    pub fn beside_feos(
        work: &'static str,
        ours: f64,
        theirs: Option<f64>,
        target: f64,
        detail: &str,
    ) -> Self {
        let against =
            theirs.map_or("FeOs was not run".to_owned(), |theirs| format!("against {:.0} ms", 1e3 * theirs));
        let speed = theirs.map_or(f64::NAN, |theirs| theirs / ours);
        Self::at_least(work, "FeOs", speed, target, format!("{detail}; {against}"))
    }

    pub fn is_met(&self) -> bool {
        if self.at_least { self.value >= self.target } else { self.value <= self.target }
    }
}

type Benchmark = (&'static str, fn() -> Result<Vec<Ratio>>);

/// The slowest comes last.
pub(crate) static BENCHMARKS: [Benchmark; 16] = [
    ("evaluation", evaluation),
    ("set-up", set_up),
    ("warm", warm),
    ("drag", drag),
    ("lines", lines),
    ("threads", threads),
    ("radial", super::radial::radial),
    ("drops", super::periodic::drops),
    ("solids", super::solids::solids),
    ("viscous", super::viscous::viscous),
    ("cell", super::periodic::growth),
    ("size", size),
    ("flow", super::flow::flow),
    ("viscous-line", super::flow::viscous_line),
    ("playback", super::playback::playback),
    ("dense", dense),
];

/// The least of `repeats` times that `work` returns. Other programs can only add to a time.
pub(crate) fn best_of(repeats: usize, mut work: impl FnMut() -> Result<f64>) -> Result<f64> {
    (0..repeats).try_fold(f64::INFINITY, |best, _| Ok(best.min(work()?)))
}

fn timed<T>(work: impl FnOnce() -> T) -> (f64, T) {
    let (started, result) = (Instant::now(), work());
    (started.elapsed().as_secs_f64(), result)
}

fn line(changes: &[&str]) -> Result<Scenario> {
    Scenario::preset("contact-line")?.with_assignments(changes)
}

/// The seconds and the iterations of a solve, its summary included.
fn solve(workspace: &mut Workspace, scenario: &Scenario) -> Result<(f64, usize)> {
    let (seconds, summary) =
        timed(|| workspace.solve(scenario, &mut SilentObserver::default()).map(|found| found.summary()));
    Ok((seconds, summary?.iterations))
}

fn cold(repeats: usize, scenario: &Scenario) -> Result<(f64, usize)> {
    let mut iterations = 0;
    let seconds = best_of(repeats, || {
        solve(&mut Workspace::default(), scenario).inspect(|found| iterations = found.1).map(|found| found.0)
    })?;
    Ok((seconds, iterations))
}

/// The seconds of a cold solve or of a whole run, its summary included.
pub(super) fn seconds_of(scenario: &Scenario) -> Result<f64> {
    if scenario.dynamics.is_none() {
        return Ok(solve(&mut Workspace::default(), scenario)?.0);
    }
    let (seconds, run) = timed(|| crate::evolve(scenario));
    // A run that breaks off has no time.
    run?.stopped.map_or(Ok(seconds), |why| Err(crate::base::Error::Failed(why)))
}

/// The seconds of faer's product of two matrices of 400 × 400, on one thread.
pub(super) fn product_seconds() -> Result<f64> {
    let factor = Matrix::from_fn(400, 400, |i, j| ((i * j) as f64).sin());
    let mut product = vec![0.0; 400 * 400];
    let mut once = || multiply(columns_mut(&mut product, 400), as_faer(&factor), as_faer(&factor));
    best_of(5, || Ok(timed(&mut once).0))
}

/// The time of `scenario` on one thread, which should be at `most` that of so many such products.
pub(super) fn in_products(work: &'static str, scenario: &Scenario, most: f64) -> Result<Ratio> {
    let (mut own, mut reference) = (f64::INFINITY, f64::INFINITY);
    for _ in 0..3 {
        own = own.min(on_threads(1, || seconds_of(scenario))?);
        reference = reference.min(product_seconds()?);
    }
    Ok(Ratio::on_one_thread(work, own, reference, most))
}

/// The time of one run of `scenario` on two threads, which should be at `most` that of so many such products.
pub(super) fn on_two_threads(work: &'static str, scenario: &Scenario, most: f64) -> Result<Ratio> {
    let (before, seconds) = (product_seconds()?, on_threads(2, || seconds_of(scenario))?);
    Ok(Ratio::on_two_threads(work, seconds, before.min(product_seconds()?), most))
}

fn evaluation() -> Result<Vec<Ratio>> {
    on_threads(1, || {
        let found = Workspace::default().solve(&line(&[])?, &mut SilentObserver::default())?;
        let flops = found.state.problem.excess(&Cancel::default())?.flops() as f64;
        // In turns, so that both meet the same machine.
        let (mut own, mut reference) = (f64::INFINITY, f64::INFINITY);
        for _ in 0..30 {
            own = own.min(best_of(5, || Ok(timed(|| std::hint::black_box(found.reevaluate())).0))?);
            reference = reference.min(product_seconds()?);
        }
        let rates = [flops / own, 2.0 * 400f64.powi(3) / reference];
        let [ours, faers] = rates.map(|rate| 1e-9 * rate);
        let detail =
            format!("{:.1} Mflop in {:.2} ms: {ours:.1} against {faers:.1} Gflop/s", 1e-6 * flops, 1e3 * own);
        Ok(vec![Ratio::at_least("Flop rate of δΩ/δn, one thread", PRODUCT, rates[0] / rates[1], 0.6, detail)])
    })
}

/// Notes when the first picture is ready, and when the iteration begins.
#[derive(Default)]
struct Stopwatch {
    cancel: Cancel,
    marks: [Option<Instant>; 2],
}

impl Observer for Stopwatch {
    fn cancel(&self) -> &Cancel {
        &self.cancel
    }

    fn first_guess(&mut self, _: &dyn Fn() -> State) {
        self.marks[0] = Some(Instant::now());
    }

    fn stage(&mut self, stage: Stage) {
        self.marks[1] = (stage == Stage::Iteration).then(Instant::now);
    }
}

fn set_up() -> Result<Vec<Ratio>> {
    let (scenario, mut best) = (line(&[])?, [f64::INFINITY; 3]);
    for _ in 0..9 {
        let started = Instant::now();
        let mut stopwatch = Stopwatch::default();
        Workspace::default().solve(&scenario, &mut stopwatch)?;
        let [guess, set_up] =
            stopwatch.marks.map(|mark| mark.map_or(0.0, |mark| (mark - started).as_secs_f64()));
        for (best, time) in best.iter_mut().zip([guess, set_up, started.elapsed().as_secs_f64() - set_up]) {
            *best = best.min(time);
        }
    }
    let [guess, set_up, iterations] = best.map(|seconds| 1e3 * seconds);
    let detail = format!("{set_up:.0} against {iterations:.0} ms; first picture after {guess:.0} ms");
    Ok(vec![Ratio::at_most("Time of the set-up", "its iterations", set_up / iterations, 0.5, detail)])
}

/// The contact line at rest and in motion.
fn lines() -> Result<Vec<Ratio>> {
    let seconds = |name: &str| on_threads(1, || best_of(2, || seconds_of(&Scenario::preset(name)?)));
    let (inertial, overdamped) = (seconds("pulse-inertial")?, seconds("pulse")?);
    let ratio = inertial / overdamped;
    let detail = format!("{inertial:.2} against {overdamped:.2} s on one thread");
    Ok(vec![
        in_products("Time of a cold contact line", &line(&[])?, 25.0)?,
        on_two_threads("Time of a spreading one", &Scenario::preset("spreading")?, 1000.0)?,
        Ratio::at_most("Time of the inertial pulse", "the overdamped one", ratio, 1.3, detail),
    ])
}

/// Forty even steps of a value, each of about 0.4° in the angle.
fn drag() -> Result<Vec<Ratio>> {
    let drags = [
        ("Speed of a step in a drag of the strength", "wall.strength", 0.8558, 0.003),
        ("Speed of a step in a drag of the angle", "wall.contact_angle", 90.0, -0.4),
        ("Speed of a step in a drag of the temperature", "fluid.temperature", 0.75, 0.0015),
    ];
    let ratio = |(work, key, from, step): (&'static str, &str, f64, f64)| {
        let at = |count: u8| line(&[])?.with(key, from + step * f64::from(count));
        let steps = (1..=40).map(at).collect::<Result<Vec<Scenario>>>()?;
        let seconds = best_of(3, || {
            let mut workspace = Workspace::default();
            solve(&mut workspace, &at(0)?)?;
            let lost = || crate::base::Error::Failed(format!("the drag of {key} was not followed"));
            let follow =
                |step: &Scenario| workspace.drag_to(step, &Cancel::default())?.map(drop).ok_or_else(lost);
            let (seconds, outcome) = timed(|| steps.iter().try_for_each(follow));
            outcome.map(|()| seconds / steps.len() as f64)
        })?;
        let (afresh, _) = cold(5, &at(20)?)?;
        let detail = format!("{:.1} against {:.0} ms", 1e3 * seconds, 1e3 * afresh);
        Ok(Ratio::at_least(work, "a cold solve", afresh / seconds, 8.0, detail))
    };
    drags.into_iter().map(ratio).collect()
}

fn warm() -> Result<Vec<Ratio>> {
    let changes = [
        ("Speed after 1 % of wall strength", "wall.strength=0.864358"),
        ("Speed after 1 % of temperature", "fluid.temperature=0.7575"),
    ];
    let ratio = |(work, change): (&'static str, &str)| {
        let before = line(&[])?;
        let after = line(&[change])?;
        let mut iterations = 0;
        let again = best_of(5, || {
            let mut workspace = Workspace::default();
            solve(&mut workspace, &before)?;
            solve(&mut workspace, &after).inspect(|found| iterations = found.1).map(|found| found.0)
        })?;
        let (afresh, usual) = cold(5, &after)?;
        let [warm, cold] = [1e3 * again, 1e3 * afresh];
        let detail = format!("{warm:.0} ms and {iterations} iterations, against {cold:.0} and {usual}");
        Ok(Ratio::at_least(work, "a cold solve", afresh / again, 3.0, detail))
    };
    changes.into_iter().map(ratio).collect()
}

fn threads() -> Result<Vec<Ratio>> {
    let scenario = line(&["grid.points=[100, 140]"])?;
    let one = on_threads(1, || cold(3, &scenario))?.0;
    let two = on_threads(2, || cold(3, &scenario))?.0;
    let detail = format!("{two:.2} against {one:.2} s");
    Ok(vec![Ratio::at_least("Speed of 100 × 140 on two threads", "one thread", one / two, 1.5, detail)])
}

/// The most bytes that the process holds while it solves `scenario`.
pub(super) fn peak_memory(scenario: &Scenario) -> Result<f64> {
    /// Watches the memory of the process.
    struct MemoryGauge(Cancel, u64);
    impl Observer for MemoryGauge {
        fn cancel(&self) -> &Cancel {
            &self.0
        }

        fn iterate(&mut self, _: usize, _: f64, _: &dyn Fn() -> State) -> Result<()> {
            let mut system = sysinfo::System::new().ok();
            let own = sysinfo::get_current_pid().ok();
            if let Some((system, own)) = system.as_mut().zip(own) {
                system.refresh_processes(sysinfo::ProcessesToUpdate::Some(&[own]), false);
                self.1 = self.1.max(system.process(own).map_or(0, sysinfo::Process::memory));
            }
            Ok(())
        }
    }
    let mut gauge = MemoryGauge(Cancel::default(), 0);
    Workspace::default().solve(scenario, &mut gauge)?;
    Ok(gauge.1 as f64)
}

fn size() -> Result<Vec<Ratio>> {
    let large = line(&["grid.points=[160, 220]"])?;
    let (usual, found) = (cold(5, &line(&[])?)?, cold(1, &large)?);
    let bytes = peak_memory(&large)?;
    let times = format!("{:.2} against {:.3} s", found.0, usual.0);
    let counts = format!("{} against {}", found.1, usual.1);
    Ok(vec![
        Ratio::at_most("Time of 160 × 220", "the default grid", found.0 / usual.0, 80.0, times),
        Ratio::at_most("Its iterations", "the default grid", found.1 as f64 / usual.1 as f64, 1.5, counts),
        Ratio::at_most("Its memory", "1 GB", 1e-9 * bytes, 1.0, format!("{:.0} MB resident", 1e-6 * bytes)),
    ])
}

fn dense() -> Result<Vec<Ratio>> {
    let grid = "grid={ layout = 'single', points = [30, 30], map_length = [4, 2] }";
    let (ours, steps) = cold(9, &line(&[grid])?)?;
    let (papers, their_steps) =
        cold(1, &line(&[grid, "solver={ operators = 'dense', method = 'picard' }"])?)?;
    let detail =
        format!("{:.0} ms and {steps} iterations, against {papers:.0} s and {their_steps}", 1e3 * ours);
    let work = "Speed of the contact line on 30 × 30";
    Ok(vec![Ratio::at_least(work, "dense operators with Picard", papers / ours, 1000.0, detail)])
}

/// `theirs` is the time that FeOs takes for the same error.
pub(crate) fn white_bear(theirs: Option<f64>) -> Result<Vec<Ratio>> {
    let wall = Scenario::preset("hard-wall")?.with("fluid.hard_core", "white-bear")?;
    let contact = |scenario: &Scenario| -> Result<f64> {
        Ok(Workspace::default().solve(scenario, &mut SilentObserver::default())?.state.contact_density(0))
    };
    let exact = contact(&wall)?;
    let on = |points: usize| wall.clone().with("grid.points", points)?.with("solver.tolerance", 1e-7);
    // The least number of points from which on the error stays small, and not one that is merely lucky.
    let mut points = 160;
    while points > 20 && (contact(&on(points - 4)?)? / exact - 1.0).abs() < 1e-6 {
        points -= 4;
    }
    let scenario = on(points)?;
    let error = (contact(&on(points)?)? / exact - 1.0).abs();
    let (ours, _) = on_threads(1, || cold(30, &scenario))?;
    let automatic = wall.with("grid.tolerance", 1e-6)?;
    let automatic_error = (contact(&automatic)? / exact - 1.0).abs();
    let (automatic, _) = on_threads(1, || cold(30, &automatic))?;
    let ratio = |work: &'static str, ours: f64, error: f64| {
        Ratio::beside_feos(work, ours, theirs, 50.0, &format!("{:.1} ms, error {error:.0e}", 1e3 * ours))
    };
    Ok(vec![
        ratio("Speed of White Bear to 1e-6, one thread", ours, error),
        ratio("The same with grid.tolerance = 1e-6", automatic, automatic_error),
    ])
}
