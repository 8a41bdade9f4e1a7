use std::path::Path;
use std::sync::Arc;

use super::{FORMAT, Notes, Pieces, SavedGrids, SavedRun, SavedState, check};
use crate::base::{Error, Message, Result, say};
use crate::discrete::{DiscreteProblem, State};
use crate::dynamics::{Frame, FrameErrors};
use crate::files::{OpenedFile, npz, refuse};
use crate::geometry::{Discretisation, Grid, Grids};
use crate::observables::truncation_error;
use crate::observables::{Summary, Warning};
use crate::runs::recorder::MEMORY_CAP;
use crate::runs::result::RunResult;
use crate::runs::trajectory::{RecordedFrame, Trajectory};
use crate::runs::{Residuals, Solution};
use crate::scenario::tables::GridTable;
use crate::scenario::{Model, Scenario};
use crate::spectral::{Axis, CoordinateMap, Direction};

/// No axis that the program lays out has as many.
const MAX_POINTS: usize = 20_000;
const MAX_NESTED_NODES: usize = 1 << 27;

/// What is wrong with a file.
type Damage = Message;

fn damaged(path: &Path, damage: impl Into<Damage>) -> Error {
    refuse(
        path,
        say!("this is not a whole saved run: ", damage, ". Copy it again, or solve its scenario afresh"),
    )
}

pub(crate) fn read(path: &Path) -> Result<OpenedFile> {
    let mut archive = npz::Reader::open(path).map_err(|damage| damaged(path, damage))?;
    let format =
        archive.numbers("format").map_err(|damage| damaged(path, damage))?.1.pop().unwrap_or(0.0) as i64;
    if !(1..=FORMAT).contains(&format) {
        return Err(refuse(
            path,
            format!(
                "this run has format {format}, and this program reads formats up to {FORMAT}; update Meniscus to open it"
            ),
        ));
    }
    let opened = OpenedFile::of_text(archive.text("scenario").map_err(|damage| damaged(path, damage))?)?;
    #[cfg(feature = "cli")]
    let opened =
        OpenedFile { overlay: overlay(&mut archive).map_err(|damage| damaged(path, damage))?, ..opened };
    let notes: Notes = json(&mut archive, "notes").map_err(|damage| damaged(path, damage))?;
    if let Some(mismatch) = check::scenario(&notes, &opened.scenario) {
        return Ok(OpenedFile { mismatch: Some(mismatch), ..opened });
    }
    let checksums: Vec<Option<f64>> = notes.states.iter().map(|state| state.checksum).collect();
    let record = record(&mut archive, notes, &Arc::new(opened.scenario.clone()))
        .map_err(|damage| damaged(path, damage).in_units(opened.scenario.units()))?;
    let mismatch = check::result(&record, &checksums);
    Ok(OpenedFile { record: mismatch.is_none().then_some(record), mismatch, ..opened })
}

/// The data that were saved with a run, if any.
#[cfg(feature = "cli")]
fn overlay(archive: &mut npz::Reader) -> Result<Option<crate::plots::overlay::DataOverlay>, Damage> {
    if archive.text("data").is_err() {
        return Ok(None);
    }
    let mut data: crate::plots::overlay::DataOverlay = json(archive, "data")?;
    if !data.is_whole() {
        return Err("its `data` lack a column".into());
    }
    // Format 3 has no origins. It took a heading that it did not understand as reduced, and its user cannot be asked again.
    if data.origin.blocks == 0 {
        data.call_unknown_units_reduced();
    }
    Ok(Some(data))
}

fn json<T: serde::de::DeserializeOwned>(archive: &mut npz::Reader, name: &str) -> Result<T, Damage> {
    serde_json::from_str(&archive.text(name)?).map_err(|error| say!("its `{name}` is damaged ({error})"))
}

fn matching<T>(value: Option<T>, what: &str) -> Result<T, Damage> {
    value.ok_or_else(|| say!("its {what} and its scenario do not match"))
}

fn record(
    archive: &mut npz::Reader,
    mut notes: Notes,
    scenario: &Arc<Scenario>,
) -> Result<RunResult, Damage> {
    let model = scenario.model().map_err(|error| error.message())?;
    let grids =
        matching(notes.grids.iter().map(|saved| restore(saved, &model)).collect::<Option<Vec<_>>>(), "grid")?;
    matching(
        notes.states.first().filter(|_| notes.states.iter().all(|state| state.grid < grids.len())),
        "notes",
    )?;
    let run = notes.run.take();
    let restorer = Restorer { notes, grids, model };
    if let Some(run) = run {
        return restorer
            .trajectory(archive, scenario, run)
            .map(|trajectory| RunResult::Run(Arc::new(trajectory)));
    }
    let problem = Arc::new(restorer.problem(restorer.model.clone(), &restorer.notes.states[0])?);
    let density = restorer.stack(archive, "density", 1)?.take(0, &problem, 1)?;
    // The first release did not write the smooth part. It is of use only while it matches the density.
    let smooth = restorer.stack(archive, "smooth_part", 1).and_then(|stack| stack.take(0, &problem, 1)).ok();
    let matches = |smooth: &Vec<f64>| {
        let mut nodes = smooth.iter().zip(&problem.potential).zip(&density);
        nodes.all(|((smooth, v), n)| {
            ((smooth - v / problem.temperature()).exp() - n).abs() <= 1e-5 * n + 1e-30
        })
    };
    let state = State { smooth: smooth.filter(matches), problem, density };
    let solution = Solution::new(scenario, state, Some(restorer.with_doubts(json(archive, "summary")?)));
    let mut residuals = Residuals::default();
    residuals.points = archive
        .numbers("residuals")?
        .1
        .as_chunks()
        .0
        .iter()
        .map(|[step, size]| (*step as usize, *size))
        .collect();
    Ok(RunResult::Equilibrium(Arc::new(solution), residuals))
}

fn restore(saved: &SavedGrids, model: &Model) -> Option<Arc<Grids>> {
    let kind = model.domain.kind;
    let axis = |direction: Direction, pieces: &Pieces| {
        let counts = || pieces.iter().map(|(_, points)| *points);
        let fits = counts().all(|points| (2..MAX_POINTS).contains(&points))
            && (8..MAX_POINTS).contains(&counts().sum())
            && (!direction.is_periodic()
                || matches!(pieces[..], [(CoordinateMap::Linear { from: 0.0, .. }, _)]));
        fits.then(|| Axis::along(direction, pieces.iter().copied())).filter(|axis| axis.nodes().is_sorted())
    };
    let along = saved.along.as_ref().map_or(Some(Axis::uniform()), |pieces| axis(kind.along, pieces))?;
    let grid = |pieces: &Pieces| {
        Some(Grid { along: along.clone(), across: axis(kind.across, pieces)?, shear: saved.resolution.shear })
    };
    let density: Vec<Grid> = saved.density.iter().map(grid).collect::<Option<_>>()?;
    if let Some(count) = saved.weighted_along {
        let weighted =
            Grid { along: axis(kind.along, &vec![(along.pieces()[0].0, count)])?, ..grid(&saved.weighted)? };
        let is_finer = |grid: &Grid| {
            (0..2).all(|d| grid.axes()[d].len() > weighted.axes()[d].len() && grid.ends() == weighted.ends())
        };
        let fits = kind.is_cell()
            && density.len() == model.fluid.interactions.radii().len().max(1)
            && density.iter().all(|grid| is_finer(grid) && *grid == density[0])
            && density[0].len() < MAX_NESTED_NODES;
        return fits.then(|| Arc::new(Grids { discretisation: Discretisation::Nested, density, weighted }));
    }
    let most = |direction: usize| *GridTable::allowed_points(kind, direction).end() as usize;
    let fits = density.len() == model.fluid.interactions.radii().len().max(1)
        && along.len() <= most(0)
        && model.solids().is_none()
        && (!kind.is_cell() || saved.weighted == saved.density[0])
        && along.is_uniform() == model.domain.kind.is_one_dimensional()
        && density.iter().all(|grid| {
            grid.axes().map(Axis::len) == saved.resolution.points && grid.len() <= most(0) * most(1)
        });
    let weighted = grid(&saved.weighted)?;
    fits.then(|| Arc::new(Grids { discretisation: Discretisation::of(kind), density, weighted }))
}

struct Restorer {
    notes: Notes,
    grids: Vec<Arc<Grids>>,
    model: Model,
}

fn as_saved(sentences: &[String]) -> Vec<Warning> {
    sentences.iter().cloned().map(Warning::Saved).collect()
}

impl Restorer {
    /// `summary` with its warnings as data, which its JSON does not hold.
    fn with_doubts(&self, mut summary: Summary) -> Summary {
        let saved = self.notes.doubts.as_ref();
        summary.doubts =
            saved.map_or_else(|| as_saved(&summary.warnings), |saved| saved.of_equilibrium.clone());
        summary
    }

    fn stack(&self, archive: &mut npz::Reader, name: &str, parts: usize) -> Result<PaddedArray, Damage> {
        let (shape, values) = archive.numbers(name)?;
        let name = format!("`{name}`");
        matching(values.iter().all(|value| value.is_finite()).then_some(()), &name)?;
        let across = self.grids.iter().map(|grids| grids.points()[1]).max().unwrap_or(1);
        let along = self.grids.iter().map(|grids| grids.points()[0]).max().unwrap_or(1);
        let nodes = if along == 1 { vec![across] } else { vec![along, across] };
        matching(shape.ends_with(&nodes).then_some(()), &format!("shape of {name}"))?;
        Ok(PaddedArray { name, values, parts, across })
    }

    fn problem(&self, model: Model, saved: &SavedState) -> Result<DiscreteProblem, Damage> {
        let problem = crate::setups::discretise(
            saved.completed(model),
            self.notes.grids[saved.grid].resolution,
            self.grids[saved.grid].clone(),
        );
        let mut problem = problem.map_err(|error| error.message())?;
        problem.tensions = self.notes.tensions;
        Ok(problem)
    }

    fn trajectory(
        &self,
        archive: &mut npz::Reader,
        scenario: &Arc<Scenario>,
        run: SavedRun,
    ) -> Result<Trajectory, Damage> {
        let plan = scenario.plan().map_err(|error| error.message())?;
        let states = &self.notes.states;
        // Single precision may have moved a frame off the edit or the end at which it stands.
        let exact = || plan.edits.iter().map(|edit| edit.time).chain([plan.end]);
        let restored = |time: f64| exact().find(|exact| f64::from(*exact as f32) == time).unwrap_or(time);
        let times: Vec<f64> = archive.numbers("times")?.1.into_iter().map(restored).collect();
        let in_order = times.len() == states.len()
            && times.is_sorted()
            && times[0] == 0.0
            && times[times.len() - 1] <= plan.end;
        matching(in_order.then_some(()), "times")?;
        let mut stack = |name: &str| self.stack(archive, name, states.len());
        let [density, rate, flux, integrated_flux] =
            [stack("frames")?, stack("frames_rate")?, stack("frames_flux")?, stack("frames_carried")?];
        let anchors = self.stack(archive, "grids_anchor", self.grids.len())?;

        let (mut frames, mut last): (Vec<Arc<RecordedFrame>>, Option<(usize, usize)>) = Default::default();
        for (place, (saved, time)) in states.iter().zip(times).enumerate() {
            // The second frame at the time of an edit comes after it.
            let is_second = frames.last().is_some_and(|recorded| recorded.time == time);
            let edits = plan
                .edits
                .iter()
                .take_while(|edit| edit.time < time || (is_second && edit.time == time))
                .count();
            let problem = match frames.last().filter(|_| last == Some((saved.grid, edits))) {
                Some(recorded) => recorded.problem.clone(),
                None => {
                    let mut problem = self.problem(self.model.clone(), saved)?;
                    if let Some(edit) = plan.edits[..edits].last() {
                        problem = problem.with_model(saved.completed(edit.model()));
                        problem.tensions = None;
                    }
                    problem.tensions = saved.young.or(problem.tensions);
                    problem.holding_potential = anchors.take(saved.grid, &problem, 1)?;
                    problem.held_since = saved.held_since;
                    if last.is_some_and(|(grid, _)| grid == saved.grid)
                        && let Some(recorded) = frames.last()
                    {
                        problem.share_operators(&recorded.problem);
                    }
                    Arc::new(problem)
                }
            };
            last = Some((saved.grid, edits));
            let state = State::new(problem.clone(), density.take(place, &problem, 1)?);
            let errors = saved
                .errors
                .unwrap_or_else(|| FrameErrors { grid: truncation_error(&state), ..FrameErrors::default() });
            let frame = Frame {
                time,
                step: saved.step,
                is_explicit: saved.explicit,
                painted: saved.painted.unwrap_or(0.0),
                record: saved.flow.clone(),
                rate: rate.take(place, &problem, 1)?,
                flux: flux.take(place, &problem, 2)?,
                integrated_flux: integrated_flux.take(place, &problem, 2)?,
                state,
                errors,
            };
            let is_packed = states.len() * frame.bytes() > MEMORY_CAP;
            let recorded = RecordedFrame::new(frame, saved.free_energy, frames.last());
            frames.push(Arc::new(if is_packed { recorded.packed() } else { recorded }));
        }
        let SavedRun { given_start, equilibrium, reports, effort, seconds, thinned, failure, warnings } = run;
        let given_start = given_start.then(|| Arc::new(frames[0].state().into_owned()));
        let equilibrium = equilibrium.map(|summary| Arc::new(self.with_doubts(summary)));
        let (warnings, failure) = match &self.notes.doubts {
            Some(saved) => (saved.of_run.clone(), saved.failure.clone()),
            None => (as_saved(&warnings), failure.map(Warning::Saved)),
        };
        let reports = Arc::new(reports);
        let trajectory = Trajectory::new(scenario.clone(), frames, plan.end);
        Ok(Trajectory {
            given_start,
            equilibrium,
            reports,
            effort,
            seconds,
            thinned,
            failure,
            warnings,
            ..trajectory
        })
    }
}

/// An array of fields, in equal parts.
struct PaddedArray {
    name: String,
    values: Vec<f64>,
    parts: usize,
    /// The most points across the wall that any grid has, to which every field is padded.
    across: usize,
}

impl PaddedArray {
    /// One part, of `components` fields for each species, in the solver's order and without its padding.
    fn take(&self, part: usize, problem: &DiscreteProblem, components: usize) -> Result<Vec<f64>, Damage> {
        let [along, heights] = problem.grids.points();
        let across = self.across;
        let fields = components * problem.model.species();
        let padded = self.values.len() / (self.parts * fields * across);
        matching(
            (padded >= along && self.values.len() == padded * self.parts * fields * across).then_some(()),
            &self.name,
        )?;
        let own = self.values.chunks(padded * across).skip(part * fields).take(fields);
        Ok(own
            .flat_map(|field| (0..along * heights).map(move |k| field[k % along * across + k / along]))
            .collect())
    }
}
