use std::io::{self, Seek, Write};
use std::path::Path;
use std::sync::Arc;

use super::{FORMAT, Notes, SavedDoubts, SavedGrids, SavedRun, SavedState};
use crate::base::Result;
use crate::base::platform::files;
use crate::discrete::{DiscreteProblem, State};
use crate::dynamics::Frame;
use crate::files::npz;
use crate::observables::Warning;
use crate::runs::result::RunResult;
use crate::runs::trajectory::Trajectory;
use crate::spectral::Axis;

/// Saves `record`. `text` is where its scenario came from, and is kept for its comments.
pub(crate) fn write(path: &Path, record: &RunResult, text: &str) -> Result<()> {
    write_archive(path, record, text, None::<&()>)
}

/// Saves `record` together with the `data` that lie over it.
#[cfg(feature = "cli")]
pub(crate) fn write_with_data(
    path: &Path,
    record: &RunResult,
    text: &str,
    data: Option<&crate::plots::overlay::DataOverlay>,
) -> Result<()> {
    write_archive(path, record, text, data)
}

fn write_archive(
    path: &Path,
    record: &RunResult,
    text: &str,
    data: Option<&impl serde::Serialize>,
) -> Result<()> {
    files::write(path, |file| {
        let mut archive = npz::Writer::new(file);
        let solution = record.solution();
        let State { problem, density, smooth } = &solution.state;
        let species = solution.species();
        archive.array("format", &[], [format(record)])?;
        archive.text("scenario", &record.scenario().rewrite(text))?;
        archive.text("summary", &serde_json::to_string_pretty(&record.summary())?)?;
        let weights = (0..species).flat_map(|species| problem.grid(species).weights()).collect();
        let own = [
            ("density", density.clone()),
            ("y1", places(problem, 0)),
            ("y2", places(problem, 1)),
            ("weights", weights),
        ];
        // A species that is absent has no smooth part.
        let smooth = smooth
            .as_ref()
            .map(|smooth| ("smooth_part", smooth.iter().map(|value| value.max(f64::MIN)).collect()));
        let mask = problem.model.solids().map(|solids| {
            let found = solids.regions().solids_at(problem.grid(0).axes().map(Axis::nodes));
            let numbers = found.iter().map(|solid| solid.map_or(0.0, |index| index as f64 + 1.0));
            ("solid", numbers.collect::<Vec<f64>>().repeat(species))
        });
        let shape = FieldShape::of([problem.as_ref()]);
        for (name, field) in own.into_iter().chain(smooth).chain(mask) {
            shape.write(&mut archive, name, &[species], [(problem.as_ref(), field)])?;
        }
        let mut notes = Notes {
            grids: Vec::new(),
            states: Vec::new(),
            tensions: problem.tensions,
            run: None,
            solved: Some(record.scenario().to_toml()),
            doubts: Some(SavedDoubts {
                of_equilibrium: record.equilibrium().map_or(Vec::new(), |summary| summary.doubts.clone()),
                of_run: record.trajectory().map(|run| run.warnings.clone()).unwrap_or_default(),
                failure: record.trajectory().and_then(|run| run.failure.clone()),
            }),
        };
        match record {
            RunResult::Run(trajectory) => write_trajectory(&mut archive, trajectory, &mut notes)?,
            RunResult::Equilibrium(_, residuals) => {
                let rows =
                    residuals.points.iter().flat_map(|(iteration, residual)| [*iteration as f64, *residual]);
                archive.array("residuals", &[residuals.points.len(), 2], rows)?;
                notes.grids.push(saved_grids(problem));
                notes.states.push(SavedState::of(problem, density));
            }
        }
        if let Some(data) = data {
            archive.text("data", &serde_json::to_string(data)?)?;
        }
        archive.text("notes", &serde_json::to_string(&notes)?)?;
        archive.finish()
    })
}

/// The oldest format that can hold `record`.
fn format(record: &RunResult) -> i64 {
    let solution = record.solution();
    let last = solution.state.problem.grid(0);
    let frames = record.trajectory().map_or(&[][..], |trajectory| &trajectory.frames);
    let regrids = || frames.iter().any(|recorded| recorded.problem.grid(0).across != last.across);
    if frames.iter().any(|recorded| recorded.errors.flow.is_some()) {
        FORMAT
    } else if last.along.is_periodic()
        || last.across.direction().is_radial()
        || solution.state.problem.model.fluid.interactions.has_rods()
        || record.scenario().has_keys_of_real_fluids()
        || !record.scenario().measure.wavenumbers.is_empty()
        || record.scenario().wall.upper.is_some()
        || record.scenario().wall.kind.is_some()
        || record.scenario().has_flow_keys()
    {
        3
    } else if last.axes().into_iter().any(Axis::is_cut_line) || regrids() {
        2
    } else {
        1
    }
}

fn write_trajectory(
    archive: &mut npz::Writer<impl Write + Seek>,
    trajectory: &Trajectory,
    notes: &mut Notes,
) -> io::Result<()> {
    let frames = || trajectory.frames.iter();
    let mut problems: Vec<&DiscreteProblem> = Vec::new();
    for recorded in &trajectory.frames {
        let problem = recorded.problem.as_ref();
        if problems.last().is_none_or(|last| !Arc::ptr_eq(&last.grids, &problem.grids)) {
            problems.push(problem);
        }
        let grid = problems.len() - 1;
        let (step, frame) = (recorded.step, recorded.frame());
        let free_energy = recorded.diagnostics.free_energy;
        notes.states.push(SavedState {
            grid,
            step,
            explicit: frame.is_explicit,
            free_energy,
            errors: Some(recorded.errors),
            young: problem.tensions,
            flow: frame.record.clone(),
            painted: Some(frame.painted).filter(|painted| *painted != 0.0),
            ..SavedState::of(problem, &frame.state.density)
        });
    }
    let fields = FieldShape::of(problems.iter().copied());
    let count = trajectory.frames.len();
    let species = problems[0].model.species();
    archive.array("times", &[count], frames().map(|frame| frame.time))?;
    let is_single = frames().any(|recorded| recorded.is_packed());
    let mut each = |name: &str, shape: &[usize], part: fn(&Frame) -> &[f64]| {
        let stacks = frames().map(|recorded| (recorded.problem.as_ref(), part(&recorded.frame()).to_vec()));
        FieldShape { is_single, ..fields }.write(archive, name, shape, stacks)
    };
    each("frames", &[count, species], |frame| &frame.state.density)?;
    each("frames_rate", &[count, species], |frame| &frame.rate)?;
    each("frames_flux", &[count, species, 2], |frame| &frame.flux)?;
    each("frames_carried", &[count, species, 2], |frame| &frame.integrated_flux)?;
    archive.array("frames_grid", &[count], notes.states.iter().map(|state| state.grid as i64))?;
    let mut per_grid = |name: &str, field: &dyn Fn(&DiscreteProblem) -> Vec<f64>| {
        let all: Vec<Vec<f64>> = problems.iter().map(|problem| field(problem)).collect();
        fields.write(archive, name, &[problems.len(), species], problems.iter().copied().zip(all))
    };
    per_grid("grids_y1", &|problem| places(problem, 0))?;
    per_grid("grids_y2", &|problem| places(problem, 1))?;
    per_grid("grids_anchor", &|problem| {
        (0..problem.potential.len()).map(|k| *problem.holding_potential.get(k).unwrap_or(&0.0)).collect()
    })?;

    notes.grids = problems.into_iter().map(saved_grids).collect();
    let units = trajectory.scenario.units();
    notes.run = Some(SavedRun {
        given_start: trajectory.given_start.is_some(),
        equilibrium: trajectory.equilibrium.as_deref().cloned(),
        reports: trajectory.reports.to_vec(),
        effort: trajectory.effort,
        seconds: trajectory.seconds,
        thinned: trajectory.thinned,
        failure: trajectory.failure.as_ref().map(|reason| reason.text(units)),
        warnings: Warning::texts(&trajectory.warnings, units),
    });
    Ok(())
}

/// The shape that fields are written in: N₁ × N₂, or N₂ alone if planar.
struct FieldShape {
    points: [usize; 2],
    /// Whether the values have no more digits than single precision.
    is_single: bool,
}

impl FieldShape {
    fn of<'a>(problems: impl IntoIterator<Item = &'a DiscreteProblem>) -> Self {
        let shapes = problems.into_iter().map(|problem| problem.grid(0).axes().map(|axis| axis.len()));
        let points = shapes.fold([1; 2], |most, own| [most[0].max(own[0]), most[1].max(own[1])]);
        Self { points, is_single: false }
    }

    /// A field on fewer points repeats its last node in that direction.
    fn write<'a>(
        &self,
        archive: &mut npz::Writer<impl Write + Seek>,
        name: &str,
        leading: &[usize],
        stacks: impl IntoIterator<Item = (&'a DiscreteProblem, Vec<f64>)>,
    ) -> io::Result<()> {
        let [along, across] = self.points;
        let values = stacks.into_iter().flat_map(|(problem, stack)| {
            let own = problem.grids.points();
            let place = move |k: usize| (k / across).min(own[0] - 1) + own[0] * (k % across).min(own[1] - 1);
            let (nodes, padded) = (problem.nodes(), along * across);
            (0..stack.len() / nodes * padded).map(move |k| stack[k / padded * nodes + place(k % padded)])
        });
        let shape = [leading, &self.points[usize::from(along == 1)..]].concat();
        if self.is_single {
            archive.array(name, &shape, values.map(|value| value as f32))
        } else {
            archive.array(name, &shape, values)
        }
    }
}

/// One coordinate of each node, laid out as a density.
fn places(problem: &DiscreteProblem, direction: usize) -> Vec<f64> {
    (0..problem.model.species())
        .flat_map(|species| problem.grid(species).points().map(|point| point[direction]))
        .collect()
}

fn saved_grids(problem: &DiscreteProblem) -> SavedGrids {
    let grids = &problem.grids;
    SavedGrids {
        resolution: problem.resolution,
        along: (!grids.weighted.is_one_dimensional()).then(|| grids.density[0].along.pieces()),
        weighted_along: grids.is_nested().then(|| grids.weighted.along.len()),
        density: grids.density.iter().map(|grid| grid.across.pieces()).collect(),
        weighted: grids.weighted.across.pieces(),
    }
}
