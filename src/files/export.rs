//! Takes what is on show away, in the format that the name of the file asks for.

use std::io::Write;
use std::path::Path;

use super::{csv_out, raster, refuse, svg, vtk};
use crate::base::algebra::evenly;
use crate::base::platform::files;
use crate::base::units::{Dimension, Units};
use crate::base::{Cancel, Result};
use crate::plots::{Exportable, Scene};

/// A PNG has this many pixels to the point, which is enough for print.
const PNG_SCALE: f32 = 2.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum ExportFormat {
    Png,
    Svg,
    Csv,
    Vtk,
    Gif,
    VtkSeries,
}

/// The formats, each with its file ending and its name.
pub(crate) const FORMATS: [(ExportFormat, &str, &str); 6] = [
    (ExportFormat::Png, "png", "PNG picture"),
    (ExportFormat::Svg, "svg", "SVG drawing"),
    (ExportFormat::Csv, "csv", "CSV table of its data"),
    (ExportFormat::Vtk, "vtk", "VTK, all fields, for ParaView"),
    (ExportFormat::Gif, "gif", "GIF animation of the run"),
    (ExportFormat::VtkSeries, "vtk.series", "VTK series of the run"),
];

#[derive(Debug, Clone, Copy)]
pub(crate) struct ExportOptions {
    /// The size of a picture, in points. Left out, it suits the figures.
    pub size: Option<[f64; 2]>,
    /// The number of frames of an animation or a series.
    pub frames: usize,
    /// The times of its first frame and its last. Left out, it covers the whole run.
    pub times: Option<[f64; 2]>,
    pub frames_per_second: f64,
}

impl Default for ExportOptions {
    fn default() -> Self {
        Self { size: None, frames: 60, times: None, frames_per_second: 12.5 }
    }
}

impl ExportFormat {
    pub fn of(path: &Path) -> Result<Self> {
        let name = path.to_string_lossy().to_lowercase();
        let known = FORMATS.iter().find(|(_, ending, _)| name.ends_with(&format!(".{ending}")));
        let endings = || FORMATS.map(|(_, ending, _)| ending).join(", .");
        known
            .map(|(format, ..)| *format)
            .ok_or_else(|| refuse(path, format!("the ending gives the format; use one of .{}", endings())))
    }

    /// Why `exportable` cannot be written in this format.
    pub fn objection(self, exportable: &Exportable) -> Option<&'static str> {
        match (self, exportable.scene()) {
            (Self::Png | Self::Svg | Self::Csv, _) => None,
            (_, None) => Some("this figure has no fields and no frames; use .png, .svg or .csv"),
            (Self::Gif | Self::VtkSeries, Some(scene)) if scene.trajectory.is_none() => {
                Some("an equilibrium has no frames; add [dynamics], or use .png, .svg or .vtk")
            }
            _ => None,
        }
    }
}

/// `progress` hears the share that is done.
pub(crate) fn write(
    path: &Path,
    exportable: &Exportable,
    options: ExportOptions,
    cancel: &Cancel,
    progress: &dyn Fn(f64),
) -> Result<()> {
    let format = ExportFormat::of(path)?;
    if let Some(objection) = format.objection(exportable) {
        return Err(refuse(path, objection));
    }
    if exportable.scene().is_some_and(|scene| !scene.solution.is_result()) {
        return Err(refuse(path, "the density has not converged yet; let the solver finish"));
    }
    let reached = exportable
        .scene()
        .and_then(|scene| scene.trajectory.as_ref())
        .map_or(0.0, |trajectory| trajectory.reached());
    let [first, last] = options.times.unwrap_or([0.0, reached]).map(|time| time.clamp(0.0, reached));
    let times = evenly(first, last, options.frames);
    let drawing = |pixels: usize| {
        let page = exportable.page(pixels);
        svg::draw(&page, options.size.unwrap_or(svg::natural_size(&page)))
    };
    match format {
        ExportFormat::Csv => {
            files::write(path, |file| csv_out::write(file, &exportable.without_margin().page(8).columns()))
        }
        ExportFormat::Svg => files::write(path, |file| file.write_all(drawing(1000).as_bytes())),
        ExportFormat::Png => files::write(path, |file| {
            let pixels = raster::render(&drawing(1400), PNG_SCALE)?;
            raster::write_png(file, [pixels.width() as usize, pixels.height() as usize], pixels.data())
        }),
        ExportFormat::Vtk => files::write(path, |file| vtk::write(file, exportable)),
        ExportFormat::Gif => files::write(path, |file| {
            let exportable = &exportable.with_fixed_range(&times);
            let size = options.size.unwrap_or_else(|| svg::natural_size(&exportable.page(8))).map(f64::round);
            let frame = |index: usize| svg::draw(&exportable.at(times[index]).page(size[0] as usize), size);
            raster::write_gif(file, size, times.len(), options.frames_per_second, frame, |done| {
                progress(done as f64 / times.len() as f64);
                cancel.check().map_err(|_| files::cancelled())
            })
        }),
        ExportFormat::VtkSeries => write_series(path, exportable, &times, cancel, progress),
    }
}

/// A numbered file for each time, in a folder of their own, and the list by which ParaView opens them as one.
fn write_series(
    path: &Path,
    exportable: &Exportable,
    times: &[f64],
    cancel: &Cancel,
    progress: &dyn Fn(f64),
) -> Result<()> {
    files::check(path)?;
    let stem =
        path.file_stem().map(Path::new).and_then(Path::file_stem).unwrap_or_default().to_string_lossy();
    let folder = path.with_file_name(format!("{stem}-frames"));
    let names: Vec<String> = (0..times.len()).map(|index| format!("{index:04}.vtk")).collect();
    files::write_folder(&folder, &names, |index, file| {
        cancel.check().map_err(|_| files::cancelled())?;
        progress(index as f64 / times.len() as f64);
        vtk::write(file, &exportable.at(times[index]))
    })?;
    let (_, factor) = Units::suffix(exportable.scene().and_then(Scene::units), Some(Dimension::Time));
    let entry = |(name, time): (&String, &f64)| serde_json::json!({ "name": format!("{stem}-frames/{name}"), "time": factor * time });
    let files: Vec<serde_json::Value> = names.iter().zip(times).map(entry).collect();
    files::save_text(
        path,
        &format!("{:#}\n", serde_json::json!({ "file-series-version": "1.0", "files": files })),
    )
}
