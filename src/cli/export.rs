//! `meniscus export`.

use std::path::PathBuf;
use std::sync::Arc;

use super::data::{numbers, require};
use super::{ProgressDisplay, ScenarioArguments, warn};
use crate::base::platform;
use crate::base::text::suggest;
use crate::base::units::{self, Dimension, Units};
use crate::base::{Cancel, Error, Result, say};
use crate::figure::{FigurePage, Zoom};
use crate::files::export::{self, ExportFormat};
use crate::files::{self, OpenedFile};
use crate::observables::field::{FIELDS, FieldKind};
use crate::plots::{self, Cut, Exportable, Scene};
use crate::runs::result::RunResult;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  meniscus export contact-line --out map.png --out fields.vtk
  meniscus export contact-line --plot disjoining --out pressure.csv
  meniscus export pulse.npz --out pulse.gif
  meniscus export hard-wall --data simulation.csv --out wall.svg")]
pub(super) struct Options {
    #[command(flatten)]
    source: ScenarioArguments,
    /// A file to write: .png, .svg, .csv, .vtk, or for a run .gif or .vtk.series. May be given again
    #[arg(long, value_name = "FILE", required_unless_present = "data")]
    out: Vec<PathBuf>,
    #[arg(long, value_name = "NAME", value_parser = lower_case, help = names_of_plots())]
    plot: Option<String>,
    #[arg(long, value_name = "NAME", default_value = "density", value_parser = lower_case, help = names_of_fields())]
    field: String,
    /// The time of a run to show, which may have a unit [default: its end]
    #[arg(long)]
    time: Option<String>,
    /// The part of the plane to show
    #[arg(long, value_name = "Y1,Y1,Y2,Y2", value_parser = numbers::<4>, allow_hyphen_values = true)]
    region: Option<[f64; 4]>,
    /// Take the profile on the upright line at this y1
    #[arg(long, value_name = "Y1", value_parser = numbers::<1>, allow_hyphen_values = true)]
    at: Option<[f64; 1]>,
    /// Take the profile on the line between two points
    #[arg(long, value_name = "Y1,Y2,Y1,Y2", value_parser = numbers::<4>, allow_hyphen_values = true, conflicts_with = "at")]
    line: Option<[f64; 4]>,
    /// Show the collocation lines or points
    #[arg(long)]
    grid_lines: bool,
    /// Give each species a map of its own
    #[arg(long)]
    side_by_side: bool,
    /// Another scenario or saved run, to show as the pinned result
    #[arg(long, value_name = "SCENARIO")]
    compare: Option<PathBuf>,
    #[command(flatten)]
    table: super::data::DataArguments,
    /// The size of a picture in points. A PNG has two pixels to the point
    #[arg(long, value_name = "WIDTH,HEIGHT", value_parser = numbers::<2>)]
    size: Option<[f64; 2]>,
    /// The frames of an animation or a series
    #[arg(long, value_name = "N", default_value_t = 60, value_parser = clap::value_parser!(u16).range(2..=2000))]
    frames: u16,
}

fn names_of_plots() -> String {
    let names: Vec<&str> = plots::all().map(|plot| plot.name).collect();
    format!("map, {} [default: map, or profile in one dimension]", names.join(", "))
}

fn names_of_fields() -> String {
    FIELDS.iter().map(|field| field.name).collect::<Vec<&str>>().join(", ")
        + ". The change is that from --compare"
}

fn lower_case(text: &str) -> Result<String, String> {
    Ok(text.to_lowercase())
}

/// Finds out, before long work, whether figures without fields could be written to `paths`.
pub(super) fn check_pages(paths: &[PathBuf]) -> Result<()> {
    paths.iter().try_for_each(|path| {
        match ExportFormat::of(path)?.objection(&Exportable::Sheet(FigurePage::default())) {
            Some(objection) => Err(files::refuse(path, objection)),
            None => platform::files::check(path),
        }
    })
}

pub(super) fn write_all(
    paths: &[PathBuf],
    exportable: &Exportable,
    options: export::ExportOptions,
) -> Result<()> {
    // Ctrl-C must not end the program before its temporary files are removed.
    let cancel = super::interrupt::catch();
    paths.iter().try_for_each(|path| {
        let progress = ProgressDisplay::new("writing");
        cancel.check()?;
        export::write(path, exportable, options, &cancel, &|share| progress.set(share))
    })
}

pub(super) fn run(options: &Options) -> Result<()> {
    options.out.iter().try_for_each(|path| ExportFormat::of(path).and(platform::files::check(path)))?;
    options.table.protect_from(&options.out)?;
    let sized = options.size.iter().flatten().all(|side| (200.0..=4000.0).contains(side));
    require(sized, "--size", "keep each side between 200 and 4000")?;
    let region = options.region.map(|[left, right, bottom, top]| [[left, right], [bottom, top]]);
    let sides = region.map_or([1.0; 2], |region| region.map(|[from, to]| to - from));
    let shaped = sides.iter().all(|side| *side > 1e-6 && *side > 1e-2 * sides[0].max(sides[1]));
    require(shaped, "--region", "give two rising ranges, neither under a hundredth of the other")?;
    let names = || std::iter::once("map").chain(plots::all().map(|plot| plot.name));
    if let Some(name) = options.plot.as_ref().filter(|name| !names().any(|known| known == *name)) {
        return Err(Error::input("--plot", format!("there is no plot `{name}`; {}", suggest(name, names()))));
    }

    let scene = scene(options)?;
    let cut = scene.cut.is_some() || scene.overlay.is_some();
    let name = options.plot.as_deref().unwrap_or(if scene.solution.is_one_dimensional() || cut {
        "profile"
    } else {
        "map"
    });
    let zoom = Zoom {
        ranges: [region.filter(|_| scene.solution.is_one_dimensional()).map(|region| region[1]), None],
        ..Zoom::default()
    };
    let charts = || plots::all().filter(|plot| (plot.chart)(&scene, &zoom).is_some());
    let exportable =
        match plots::all().find(|plot| plot.name == name && (plot.chart)(&scene, &zoom).is_some()) {
            Some(plot) => Exportable::Plot(scene.clone(), plot, zoom),
            None if name == "map"
                && let Some(home) = scene.home_of_maps() =>
            {
                Exportable::Maps(scene.clone(), region.unwrap_or(home))
            }
            None if scene.comparison.is_some() => Exportable::SamplingMaps(scene.clone(), region),
            None => {
                let offered =
                    scene.home_of_maps().map(|_| "map").into_iter().chain(charts().map(|plot| plot.name));
                let offered = offered.collect::<Vec<&str>>().join(", ");
                return Err(Error::input(
                    "--plot",
                    format!("this scenario has no `{name}`; use one of {offered}"),
                ));
            }
        };
    warn(&scene.warnings());
    if let Some(overlay) = &scene.overlay {
        if scene.solution.scenario.sweep.is_some() {
            warn(&["The table is compared with the profile. To lay it over the sweep, use `meniscus sweep --data`.".to_owned()]);
        }
        super::data::report(overlay, &super::data::required(overlay, scene.fit()?)?, false)?;
    }
    write_all(
        &options.out,
        &exportable,
        export::ExportOptions { size: options.size, frames: options.frames.into(), ..Default::default() },
    )?;
    scene
        .trajectory
        .and_then(|trajectory| trajectory.failure.clone())
        .map_or(Ok(()), |why| Err(Error::BrokeDown(why.message())))
}

/// The time that `--time` gives as a plain number, or as one with a unit.
fn reduced_time(text: &str, units: Option<Units>) -> Result<f64> {
    let time = match units::split(text).zip(units) {
        Some((quantity, units)) => units.reduced(quantity, Dimension::Time, false),
        None => text.trim().parse().map_err(|_| "give a number; a unit needs a substance".to_owned()),
    };
    time.map_err(|problem| Error::input("--time", problem))
}

/// The result in a file as it is, unless something is left to compute.
fn result(opened: &OpenedFile, frames_wanted: bool) -> Result<RunResult> {
    let saved = opened.record.clone().filter(|record| record.exhausts(&opened.scenario));
    saved.map_or_else(|| super::compute(opened, frames_wanted, &Cancel::default()), Ok)
}

fn scene(options: &Options) -> Result<Scene> {
    let named = FIELDS.iter().find(|description| description.name == options.field);
    let unknown = || {
        format!(
            "there is no field `{}`; {}",
            options.field,
            suggest(&options.field, FIELDS.iter().map(|field| field.name))
        )
    };
    let field = named.ok_or_else(|| Error::input("--field", unknown()))?.field;
    let opened = options.source.open()?;
    let time = options.time.as_deref().map(|text| reduced_time(text, opened.scenario.units())).transpose()?;
    let species = options.table.species(opened.scenario.species.len())?;
    let overlay = options
        .table
        .overlay(opened.scenario.species.len())?
        .or(opened.overlay.clone().filter(|saved| !saved.is_of_sweep));
    let pinned = options.compare.as_deref().map(files::open).transpose()?;

    let mut scene = if plots::sampling::PROFILES.iter().any(|plot| options.plot.as_deref() == Some(plot.name))
    {
        let solution = super::equilibrium(&opened)?;
        Scene {
            comparison: Some(Arc::new(super::sample::simulate(&solution, &Cancel::default())?)),
            ..Scene::new(solution)
        }
    } else {
        Scene::of(&result(&opened, true)?)
    };
    if let Some(time) = time {
        let reached = scene.trajectory.as_ref().map_or(0.0, |trajectory| trajectory.reached());
        // The end, typed in a real unit, may come back a rounding error too late.
        if !(0.0..=reached * (1.0 + 1e-12)).contains(&time) {
            return Err(Error::input(
                "--time",
                say!("the frames reach from 0 to ", Dimension::Time.of(reached).digits(13)),
            ));
        }
        scene = scene.at(time.min(reached));
    }
    scene.pinned = pinned.map(|other| result(&other, false)).transpose()?.map(|record| record.solution());
    let message = if field == FieldKind::Change {
        "name a result with as many species by --compare"
    } else {
        "this fluid or domain has no such field"
    };
    require(field.applies(&scene.solution, scene.pinned.as_deref()), "--field", message)?;
    let line = options.line.map(|[a, b, c, d]| Cut::Line([[a, b], [c, d]]));
    require(line.is_none_or(|line| line.length() > 0.0), "--line", "give two different points")?;
    scene.cut = line.or(options.at.map(|[y1]| Cut::Upright(y1)));
    scene.overlay = overlay;
    let side_by_side = options.side_by_side;
    let grid_lines = options.grid_lines;
    scene.choices = plots::DisplayOptions { field, species, side_by_side, grid_lines, ..scene.choices };
    Ok(scene)
}
