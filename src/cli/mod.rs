//! The command line. It is public only so that the binary can call it.

mod evolve;
mod run;
mod sample;

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, Parser, Subcommand};
use indicatif::{ProgressBar, ProgressStyle};

use crate::base::{Error, Result};
use crate::files::load_scenario;
use crate::scenario::Scenario;

const EXAMPLES: &str = "Examples:
  meniscus                                           open the window
  meniscus run contact-line --set wall.strength=1.071
  meniscus run my-wall.toml --json
  meniscus sample gaussian-box --set sampling.seed=7

Exit status: 0 solved, 1 not solved, 2 bad input.";

/// Classical density functional theory, live. Without a command, opens the window.
#[derive(Parser)]
#[command(name = "meniscus", version, args_conflicts_with_subcommands = true, after_help = EXAMPLES)]
struct Arguments {
    /// A scenario file or a preset's name, to open in the window
    scenario: Option<PathBuf>,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Solve a scenario without a window, and print a summary
    Run(run::Options),
    /// Simulate the particles of a scenario, and compare their histogram with DFT
    Sample(run::Options),
    /// List the built-in scenarios
    Presets,
}

#[derive(Args)]
struct Source {
    /// A scenario file or a preset's name
    scenario: PathBuf,
    /// Change a value, such as wall.strength=1.1 or species.0.bulk_density=liquid
    #[arg(long = "set", value_name = "KEY=VALUE")]
    assignments: Vec<String>,
}

impl Source {
    fn load(&self) -> Result<Scenario> {
        self.assignments
            .iter()
            .try_fold(load_scenario(&self.scenario)?, |scenario, text| scenario.with_assignment(text))
    }
}

/// Runs the program.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let outcome = match arguments.command {
        Some(Command::Run(options)) => run::run(&options),
        Some(Command::Sample(options)) => sample::run(&options),
        Some(Command::Presets) => presets(),
        None => arguments.scenario.as_deref().map(load_scenario).transpose().and_then(window),
    };
    outcome.map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::from(if error.field().is_some() { 2 } else { 1 })
        },
        |()| ExitCode::SUCCESS,
    )
}

/// Prints a result. A reader that has stopped listening, such as `head`, is no error.
fn print(text: &str) -> Result<()> {
    match writeln!(std::io::stdout(), "{}", text.trim_end()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(Error::Failed(format!("the output could not be written: {error}")))
        }
        _ => Ok(()),
    }
}

fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
}

/// A bar of a thousand parts on standard error, hidden unless that is a terminal.
fn progress_bar(activity: &'static str) -> ProgressBar {
    let style =
        ProgressStyle::with_template("{msg} {bar:40} {percent} %").unwrap_or(ProgressStyle::default_bar());
    ProgressBar::new(1000).with_style(style).with_message(activity)
}

fn presets() -> Result<()> {
    let line = |name: &str| Ok(format!("{name:<26}{}\n", Scenario::preset(name)?.title));
    print(&Scenario::preset_names().map(line).collect::<Result<String>>()?)
}

#[cfg(feature = "gui")]
fn window(scenario: Option<Scenario>) -> Result<()> {
    crate::app::run(scenario)
}

#[cfg(not(feature = "gui"))]
fn window(_: Option<Scenario>) -> Result<()> {
    Err(Error::Failed(
        "this build has no window; use `meniscus run SCENARIO`, or build with the `gui` feature".into(),
    ))
}
