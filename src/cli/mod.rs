//! The command line. It is public only so that the binary can call it.

#[path = "../../benches/ratios/mod.rs"]
mod bench;
mod data;
mod export;
mod interrupt;
mod output;
mod paper;
mod run;
mod sample;
mod study;
mod sweep;

use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::{Arc, OnceLock};

use clap::{Args, Parser, Subcommand};
use output::{ProgressDisplay, aligned, print, print_json, table, tell, warn};

use crate::base::units::Units;
use crate::base::{Cancel, Error, Result};
use crate::discrete::Observer;
use crate::files::{self, OpenedFile};
use crate::runs::Solution;
use crate::runs::result::RunResult;
use crate::scenario::Scenario;
use crate::solve::Workspace;

const EXAMPLES: &str = "Examples:
  meniscus                                           open the window
  meniscus run contact-line --set wall.strength=1.071
  meniscus run my-wall.toml --json --out my-wall.npz
  meniscus export my-wall.npz --out profile.svg

Exit status: 0 solved, 1 not solved, 2 bad input.";

/// Classical density functional theory, live. Without a command, opens the window.
#[derive(Parser)]
#[command(name = "meniscus", version, args_conflicts_with_subcommands = true, after_help = EXAMPLES)]
struct Arguments {
    /// A scenario file, a saved run or a preset's name, to open in the window
    scenario: Option<PathBuf>,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Solve a scenario without a window, and print a summary
    Run(run::Options),
    /// Follow the solutions as one value changes
    Sweep(sweep::Options),
    /// Join the tables of the shards of a sweep
    Merge(sweep::Merge),
    /// Write a plot as a picture, a table or an animation, or the fields for ParaView
    Export(Box<export::Options>),
    /// Solve a scenario on many grids, and report their errors
    Study(study::Options),
    /// Simulate the particles of a scenario, and compare their histogram with DFT
    Sample(sample::Options),
    /// Compute a figure of the paper
    Figure(paper::Options),
    /// Recompute the validations, and print each beside its target
    #[command(after_help = "Example:\n  meniscus verify --json > checks.json")]
    Verify {
        /// Print the checks as one JSON object
        #[arg(long)]
        json: bool,
    },
    /// Time the solver on this machine, each figure as a ratio beside its target
    Bench(bench::Options),
    /// List the built-in scenarios
    Presets,
    /// Print the JSON Schema of scenario files, for an editor
    #[command(after_help = "Example:\n  meniscus schema > scenario.schema.json")]
    Schema,
}

#[derive(Args)]
struct ScenarioArguments {
    /// A scenario file, a saved run or a preset's name
    scenario: PathBuf,
    /// Change a value, such as wall.strength=1.1 or species.0.bulk_density=liquid
    #[arg(long = "set", value_name = "KEY=VALUE")]
    assignments: Vec<String>,
}

/// The real units of the scenario that the command works on, in which its error is told.
static UNITS: OnceLock<Units> = OnceLock::new();

impl ScenarioArguments {
    fn open(&self) -> Result<OpenedFile> {
        self.open_with(|_| {})
    }

    /// Lets `prepare` change the scenario before the assignments do.
    fn open_with(&self, prepare: impl FnOnce(&mut Scenario)) -> Result<OpenedFile> {
        let mut opened = files::open(&self.scenario)?;
        if let Some(mismatch) = &opened.mismatch {
            tell(&format!("warning: {mismatch}, so the scenario is solved afresh"));
        }
        prepare(&mut opened.scenario);
        let scenario = opened.scenario.with_assignments(&self.assignments)?;
        if let Some(units) = scenario.units() {
            _ = UNITS.set(units);
        }
        Ok(OpenedFile { scenario, ..opened })
    }
}

/// Runs the program.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    interrupt::survive_large_files();
    let open = |path: PathBuf| files::open(&path).map(|opened| (opened, path));
    let outcome = match arguments.command {
        Some(Command::Run(options)) => run::run(&options),
        Some(Command::Sweep(options)) => sweep::run(&options),
        Some(Command::Merge(options)) => sweep::merge(&options),
        Some(Command::Export(options)) => export::run(&options),
        Some(Command::Study(options)) => study::run(&options),
        Some(Command::Sample(options)) => sample::run(&options),
        Some(Command::Figure(options)) => paper::figure(&options),
        Some(Command::Verify { json }) => paper::verify(json),
        Some(Command::Bench(options)) => bench::run(&options),
        Some(Command::Presets) => presets(),
        Some(Command::Schema) => print_json(&crate::scenario::schema()),
        None => arguments.scenario.map(open).transpose().and_then(window),
    };
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    let error = if let Some(units) = UNITS.get() { error.in_units(Some(*units)) } else { error };
    match error {
        Error::Cancelled => tell("error: interrupted before there was a result; nothing was written"),
        _ => tell(&format!("error: {error}")),
    }
    ExitCode::from(if error.field().is_some() { 2 } else { 1 })
}

/// The result of a scenario, of which a saved run may hold a part or all.
fn compute(opened: &OpenedFile, frames_wanted: bool, cancel: &Cancel) -> Result<RunResult> {
    struct Watcher<'a>(&'a Cancel, ProgressDisplay);

    impl Observer for Watcher<'_> {
        fn cancel(&self) -> &Cancel {
            self.0
        }

        fn advance(&mut self, share: f64) {
            self.1.set(share);
        }
    }

    let mut watcher = Watcher(cancel, ProgressDisplay::new("running"));
    let OpenedFile { scenario, record, .. } = opened;
    RunResult::compute(scenario, record.as_ref(), frames_wanted, &mut Workspace::default(), &mut watcher)
}

/// The equilibrium of a scenario, whatever its dynamics.
fn equilibrium(opened: &OpenedFile) -> Result<Arc<Solution>> {
    let mut at_rest = opened.clone();
    at_rest.scenario.dynamics = None;
    Ok(compute(&at_rest, false, &Cancel::default())?.solution())
}

fn presets() -> Result<()> {
    let row = |name: &str| Ok(vec![name.to_owned(), Scenario::preset(name)?.title]);
    print(&aligned(&Scenario::preset_names().map(row).collect::<Result<Vec<Vec<String>>>>()?))
}

#[cfg(feature = "gui")]
fn window(source: Option<(OpenedFile, PathBuf)>) -> Result<()> {
    crate::app::run(source)
}

#[cfg(not(feature = "gui"))]
fn window(_: Option<(OpenedFile, PathBuf)>) -> Result<()> {
    let message = "this build has no window; use `meniscus run SCENARIO`, or build with the `gui` feature";
    Err(Error::Failed(message.into()))
}
