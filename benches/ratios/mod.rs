//! `meniscus bench`.

mod flow;
mod periodic;
mod playback;
mod radial;
mod ratios;
mod real;
mod solids;
mod viscous;

use ratios::{BENCHMARKS, Ratio};

use super::{aligned, print};
use crate::base::text::{shortest, significant, suggest};
use crate::base::{Error, Result};

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  meniscus bench\n  meniscus bench evaluation warm")]
pub(super) struct Options {
    /// white-bear, obstacle, real, frame, evaluation, set-up, warm, drag, lines, threads, radial, drops, solids, viscous, cell, size, flow, viscous-line, playback or dense. The last four take minutes [default: all]
    names: Vec<String>,
    /// The seconds that FeOs takes on this machine, from benches/feos_wall.py
    #[arg(long, value_name = "SECONDS")]
    feos: Option<f64>,
    /// The seconds that FeOs takes, from benches/feos_obstacle.py
    #[arg(long, value_name = "SECONDS")]
    feos_obstacle: Option<f64>,
    /// The seconds that FeOs takes, from benches/feos_pets.py, for the interface and the slit
    #[arg(long, value_name = "SECONDS,SECONDS", value_delimiter = ',')]
    feos_pets: Vec<f64>,
}

#[cfg(feature = "gui")]
fn frame() -> Result<Vec<Ratio>> {
    let times = crate::app::frame_times()?;
    let [median, slow] = [times[times.len() / 2], times[times.len() * 9 / 10]];
    let detail = format!("median {median:.1} ms; nine in ten under {slow:.1} ms");
    Ok(vec![Ratio::at_most("Time of a frame, the worker busy", "a 60 Hz frame", median * 0.06, 0.25, detail)])
}

#[cfg(not(feature = "gui"))]
fn frame() -> Result<Vec<Ratio>> {
    Ok(Vec::new())
}

type Timing<'a> = &'a dyn Fn() -> Result<Vec<Ratio>>;

pub(super) fn run(options: &Options) -> Result<()> {
    let white_bear = || ratios::white_bear(options.feos);
    let obstacle = || periodic::obstacle(options.feos_obstacle);
    let real = || real::real(&options.feos_pets);
    let mut all: Vec<(&str, Timing<'_>)> =
        vec![("white-bear", &white_bear), ("obstacle", &obstacle), ("real", &real), ("frame", &frame)];
    all.extend(BENCHMARKS.iter().map(|(name, run)| (*name, run as Timing<'_>)));
    if let Some(name) = options.names.iter().find(|name| all.iter().all(|(known, _)| known != name)) {
        let remedy = suggest(name, all.iter().map(|(known, _)| *known));
        return Err(Error::input(name, format!("there is no such benchmark; {remedy}")));
    }
    let mut rows: Vec<Vec<String>> =
        vec![["", "beside", "ratio", "target", "", ""].map(str::to_owned).into()];
    all.retain(|(name, _)| options.names.is_empty() || options.names.iter().any(|chosen| chosen == name));
    for (name, run) in all {
        super::tell(&format!("timing {name}"));
        rows.extend(run()?.into_iter().map(|ratio| {
            let target = format!("{} {}", if ratio.at_least { "≥" } else { "≤" }, shortest(ratio.target, 4));
            let [value, verdict] = match ratio.value.is_nan() {
                true => ["–".to_owned(), String::new()],
                false => {
                    [significant(ratio.value, 3), if ratio.is_met() { "met" } else { "MISSED" }.to_owned()]
                }
            };
            vec![ratio.work.to_owned(), ratio.beside.to_owned(), value, target, verdict, ratio.detail]
        }));
    }
    print(&aligned(&rows))
}
