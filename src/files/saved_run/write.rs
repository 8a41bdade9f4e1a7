use std::io::{self, Seek, Write};
use std::path::Path;
use std::sync::Arc;

use super::{FORMAT, Notes, SavedGrids, SavedRun, SavedState};
use crate::base::Result;
use crate::files::{atomic, npz};
use crate::runs::result::Record;
use crate::runs::trajectory::Film;
use crate::solve::dynamics::Frame;
use crate::solve::{Setting, State};
use crate::spectral::Axis;

/// `text` is where the scenario came from, for its comments.
pub(crate) fn write(path: &Path, record: &Record, text: &str) -> Result<()> {
    atomic::write(path, |file| {
        let (mut archive, view) = (npz::Writer::new(file), record.view());
        let (State { setting, density, smooth }, species) = (&view.state, view.species());
        archive.array("format", &[], [format(record)])?;
        archive.text("scenario", &record.scenario().rewrite(text))?;
        archive.text("summary", &serde_json::to_string_pretty(&record.summary())?)?;
        let weights = (0..species).flat_map(|species| setting.grid(species).weights()).collect();
        let own = [
            ("density", density.clone()),
            ("y1", places(setting, 0)),
            ("y2", places(setting, 1)),
            ("weights", weights),
        ];
        // A species that is absent has no smooth part.
        let smooth = smooth
            .as_ref()
            .map(|smooth| ("smooth_part", smooth.iter().map(|value| value.max(f64::MIN)).collect()));
        for (name, field) in own.into_iter().chain(smooth) {
            Fields::of([setting.as_ref()]).write(
                &mut archive,
                name,
                &[species],
                [(setting.as_ref(), field.as_slice())],
            )?;
        }
        let mut notes = Notes { grids: Vec::new(), states: Vec::new(), young: setting.young, run: None };
        match record {
            Record::Run(film) => write_film(&mut archive, film, &mut notes)?,
            Record::Equilibrium(_, residuals) => {
                let rows =
                    residuals.points.iter().flat_map(|(iteration, residual)| [*iteration as f64, *residual]);
                archive.array("residuals", &[residuals.points.len(), 2], rows)?;
                notes.grids.push(saved_grids(setting));
                notes.states.push(SavedState {
                    grid: 0,
                    wall_strength: strength(setting),
                    step: 0.0,
                    free_energy: 0.0,
                    errors: None,
                });
            }
        }
        archive.text("notes", &serde_json::to_string(&notes)?)?;
        archive.finish()
    })
}

/// The oldest format that can hold `record`.
fn format(record: &Record) -> i64 {
    let view = record.view();
    let last = view.state.setting.grid(0);
    let mut frames =
        record.film().into_iter().flat_map(|film| &film.shots).map(|shot| shot.frame.state.setting.grid(0));
    if last.axes().into_iter().any(Axis::is_cut_line) || frames.any(|grid| grid.across != last.across) {
        FORMAT
    } else {
        1
    }
}

fn write_film(
    archive: &mut npz::Writer<impl Write + Seek>,
    film: &Film,
    notes: &mut Notes,
) -> io::Result<()> {
    let frames = || film.shots.iter().map(|shot| &shot.frame);
    let mut settings: Vec<&Setting> = Vec::new();
    for shot in &film.shots {
        let setting = shot.frame.state.setting.as_ref();
        if settings.last().is_none_or(|last| !Arc::ptr_eq(&last.grids, &setting.grids)) {
            settings.push(setting);
        }
        let (grid, step, free_energy) = (settings.len() - 1, shot.frame.step, shot.reading.free_energy);
        notes.states.push(SavedState {
            grid,
            wall_strength: strength(setting),
            step,
            free_energy,
            errors: Some(shot.frame.errors),
        });
    }
    let (fields, count, species) =
        (Fields::of(settings.iter().copied()), film.shots.len(), settings[0].model.species());
    archive.array("times", &[count], frames().map(|frame| frame.time))?;
    let mut each = |name: &str, shape: &[usize], part: fn(&Frame) -> &[f64]| {
        fields.write(archive, name, shape, frames().map(|frame| (frame.state.setting.as_ref(), part(frame))))
    };
    each("frames", &[count, species], |frame| &frame.state.density)?;
    each("frames_rate", &[count, species], |frame| &frame.rate)?;
    each("frames_flux", &[count, species, 2], |frame| &frame.flux)?;
    each("frames_carried", &[count, species, 2], |frame| &frame.carried)?;
    archive.array("frames_grid", &[count], notes.states.iter().map(|state| state.grid as i64))?;
    let mut per_grid = |name: &str, field: &dyn Fn(&Setting) -> Vec<f64>| {
        let all: Vec<Vec<f64>> = settings.iter().map(|setting| field(setting)).collect();
        fields.write(
            archive,
            name,
            &[settings.len(), species],
            settings.iter().copied().zip(all.iter().map(Vec::as_slice)),
        )
    };
    per_grid("grids_y1", &|setting| places(setting, 0))?;
    per_grid("grids_y2", &|setting| places(setting, 1))?;
    per_grid("grids_anchor", &|setting| {
        (0..setting.potential.len()).map(|k| *setting.anchor.get(k).unwrap_or(&0.0)).collect()
    })?;

    notes.grids = settings.into_iter().map(saved_grids).collect();
    notes.run = Some(SavedRun {
        held: film.held.is_some(),
        equilibrium: film.equilibrium.as_deref().cloned(),
        reports: film.reports.to_vec(),
        effort: film.effort,
        seconds: film.seconds,
        thinned: film.thinned,
        failure: film.failure.clone(),
        warnings: film.warnings.clone(),
    });
    Ok(())
}

/// The shape that fields are written in: N₁ × N₂, or N₂ alone if planar.
struct Fields([usize; 2]);

impl Fields {
    fn of<'a>(settings: impl IntoIterator<Item = &'a Setting>) -> Self {
        let shapes = settings.into_iter().map(|setting| setting.grid(0).axes().map(|axis| axis.len()));
        Self(shapes.fold([1; 2], |most, own| [most[0].max(own[0]), most[1].max(own[1])]))
    }

    /// A field on fewer points repeats its last node in that direction.
    fn write<'a>(
        &self,
        archive: &mut npz::Writer<impl Write + Seek>,
        name: &str,
        leading: &[usize],
        stacks: impl IntoIterator<Item = (&'a Setting, &'a [f64])>,
    ) -> io::Result<()> {
        let Self([along, across]) = *self;
        let values = stacks.into_iter().flat_map(|(setting, stack)| {
            let own = setting.grids.points();
            let value = move |field: &[f64], k: usize| {
                field[(k / across).min(own[0] - 1) + own[0] * (k % across).min(own[1] - 1)]
            };
            stack
                .chunks(setting.nodes())
                .flat_map(move |field| (0..along * across).map(move |k| value(field, k)))
        });
        archive.array(name, &[leading, &self.0[usize::from(along == 1)..]].concat(), values)
    }
}

/// One coordinate of each node, laid out as a density.
fn places(setting: &Setting, direction: usize) -> Vec<f64> {
    (0..setting.model.species())
        .flat_map(|species| setting.grid(species).points().map(|point| point[direction]))
        .collect()
}

fn strength(setting: &Setting) -> f64 {
    setting.model.contact_angle.map_or(0.0, |_| setting.model.externals[0].strength(0.0))
}

fn saved_grids(setting: &Setting) -> SavedGrids {
    let grids = &setting.grids;
    SavedGrids {
        resolution: setting.resolution,
        along: (!grids.weighted.is_one_dimensional()).then(|| grids.weighted.along.pieces()),
        density: grids.density.iter().map(|grid| grid.across.pieces()).collect(),
        weighted: grids.weighted.across.pieces(),
    }
}
