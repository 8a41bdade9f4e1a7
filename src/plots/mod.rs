//! Every plot of a result, for the window and the command line alike.

pub(crate) mod annotations;
pub(crate) mod arrows;
pub(crate) mod correlations;
mod disc;
pub(crate) mod drops;
mod exportable;
pub(crate) mod flow;
pub(crate) mod flow_charts;
pub(crate) mod grid;
pub(crate) mod history;
pub(crate) mod inspector;
pub(crate) mod maps;
pub(crate) mod overlay;
pub(crate) mod phases;
pub(crate) mod picture;
pub(crate) mod profiles;
mod references;
pub(crate) mod report;
pub(crate) mod sampling;
pub(crate) mod solids;
mod streamlines;
pub(crate) mod sweep;
pub(crate) mod sweep_table;

use std::sync::Arc;

pub(crate) use exportable::Exportable;

use crate::base::units::{Dimension, Units};
use crate::figure::{Chart, Colour, Label, Zoom};
use crate::geometry::Region;
use crate::observables::field::{ContinuousField, FieldKind};
use crate::plots::arrows::FlowVector;
use crate::plots::overlay::DataOverlay;
use crate::results::Unit;
use crate::runs::comparison::SamplingComparison;
use crate::runs::result::RunResult;
use crate::runs::trajectory::{RecordedFrame, Trajectory};
use crate::runs::{Residuals, Solution};

const TRAILS: usize = 6;

/// All that a plot may draw on.
#[derive(Debug, Clone)]
pub(crate) struct Scene {
    pub solution: Arc<Solution>,
    /// The run that `solution` is a frame of.
    pub trajectory: Option<Arc<Trajectory>>,
    pub residuals: Residuals,
    pub comparison: Option<Arc<SamplingComparison>>,
    /// An earlier result to compare with.
    pub pinned: Option<Arc<Solution>>,
    /// The run that the pinned result is a frame of.
    pub pinned_run: Option<Arc<Trajectory>>,
    /// The bands that a lesson wants the profile to pass through.
    pub targets: Vec<ProfileTarget>,
    pub overlay: Option<DataOverlay>,
    /// Where the profile of a 2D field is taken.
    pub cut: Option<Cut>,
    pub choices: DisplayOptions,
}

/// A range of values for the profile at one height, and in a run at one time.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct ProfileTarget {
    pub height: f64,
    pub time: Option<f64>,
    pub range: [f64; 2],
}

/// How a scene is shown.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct DisplayOptions {
    pub field: FieldKind,
    pub side_by_side: bool,
    pub grid_lines: bool,
    /// Whether the external potential is drawn with the density.
    pub potential: bool,
    pub trails: bool,
    pub arrows: Option<FlowVector>,
    /// In a viscous run: streamlines in place of the arrows, tracers, and the frame of reference of the flow.
    pub streamlines: bool,
    pub tracers: bool,
    pub reference: flow::ReferenceFrame,
    /// The one that the sampling maps show.
    pub species: usize,
}

impl Default for DisplayOptions {
    fn default() -> Self {
        let arrows = Some(FlowVector::Flux);
        Self {
            field: FieldKind::Density,
            side_by_side: false,
            grid_lines: false,
            potential: false,
            trails: true,
            streamlines: true,
            tracers: true,
            reference: flow::ReferenceFrame::Line,
            arrows,
            species: 0,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Cut {
    /// The line at one y₁, on which a position is the height y₂.
    Upright(f64),
    /// The line between two points, on which a position is the distance from the first.
    Line([[f64; 2]; 2]),
}

/// A chart that some scenes have.
pub(crate) struct Plot {
    /// The name of the plot on the command line.
    pub name: &'static str,
    pub title: &'static str,
    pub chart: fn(&Scene, &Zoom) -> Option<Chart>,
}

impl Plot {
    /// Its chart of `scene`, if there is one, for the units that the scenario asks for. A chart without a title gets this plot's.
    pub fn of(&self, scene: &Scene, zoom: &Zoom) -> Option<Chart> {
        let chart = (self.chart)(scene, zoom)?;
        let title = if chart.title.is_empty() { self.title.to_owned() } else { chart.title };
        Some(Chart { title, units: scene.units(), ..chart })
    }
}

pub(crate) fn all() -> impl Iterator<Item = &'static Plot> {
    use profiles::{CONVERGENCE, CURRENT, DISJOINING, PROFILE, WEIGHTED};
    let single = [&PROFILE, &WEIGHTED, &DISJOINING, &CONVERGENCE, &CURRENT, &phases::PHASE_DIAGRAM];
    single
        .into_iter()
        .chain([&correlations::PAIR_CORRELATION, &correlations::STRUCTURE_FACTOR])
        .chain(&grid::DECAYS)
        .chain(&history::HISTORIES)
        .chain(&drops::DROP_HISTORIES)
        .chain(&flow_charts::FLOW_CHARTS)
        .chain(&sampling::PROFILES)
}

impl Scene {
    pub fn new(solution: Arc<Solution>) -> Self {
        let (trajectory, residuals, comparison, pinned, overlay, cut, choices) = Default::default();
        let (pinned_run, targets) = Default::default();
        Self {
            solution,
            trajectory,
            residuals,
            comparison,
            pinned,
            pinned_run,
            targets,
            overlay,
            cut,
            choices,
        }
    }

    /// The equilibrium or the last frame.
    pub fn of(record: &RunResult) -> Self {
        let residuals = if let RunResult::Equilibrium(_, residuals) = record {
            residuals.clone()
        } else {
            Residuals::default()
        };
        Self { trajectory: record.trajectory().cloned(), residuals, ..Self::new(record.solution()) }
    }

    /// This scene at another time of its run.
    pub fn at(&self, time: f64) -> Self {
        let solution = self
            .trajectory
            .as_ref()
            .map_or(self.solution.clone(), |trajectory| Arc::new(trajectory.solution_at(time)));
        Self { solution, ..self.clone() }
    }

    /// The title of a page of its figures.
    pub fn title(&self) -> String {
        let time = self
            .solution
            .frame
            .as_ref()
            .map(|frame| format!("t = {}", report::time(frame.time, &self.solution.scenario)));
        let parts = [Some(self.solution.scenario.title.clone()).filter(|title| !title.is_empty()), time];
        parts.into_iter().flatten().collect::<Vec<String>>().join(", ")
    }

    pub fn doubts(&self) -> Vec<crate::observables::Warning> {
        let of_trajectory = self
            .trajectory
            .iter()
            .flat_map(|trajectory| trajectory.warnings.iter().chain(&trajectory.failure));
        let of_sampling = self.comparison.iter().flat_map(|comparison| &comparison.doubts);
        let own = self.solution.summary.iter().flat_map(|summary| &summary.doubts);
        own.chain(of_trajectory).chain(of_sampling).cloned().collect()
    }

    pub fn warnings(&self) -> Vec<String> {
        crate::observables::Warning::texts(&self.doubts(), self.solution.scenario.units())
    }

    /// The region to show at first. With the grid lines, it reaches past those that enclose half the points.
    pub fn home(&self) -> Region {
        // An edit of the temperature must not rescale the view in the middle of a run.
        let first = self.trajectory.as_ref().map(|run| run.frames[0].state());
        let first = first.filter(|state| state.problem.model.domain.kind.is_contact_line());
        let mut home = first.as_deref().unwrap_or(&self.solution.state).home(&self.solution.scenario.wells);
        let travel = self.travel_of_view(home[0][1] - home[0][0]);
        home[0] = home[0].map(|y1| y1 + travel);
        if self.choices.grid_lines {
            for reach in self.solution.state.reaches() {
                let [from, to] = &mut home[reach.direction];
                let far = 1.3 * reach.length;
                *from = from.min(reach.origin - if reach.two_sided { far } else { 0.0 });
                *to = to.max(reach.origin + far);
            }
        }
        home
    }

    /// The region that its maps show at first, if it has any.
    pub fn home_of_maps(&self) -> Option<Region> {
        let kind = self.solution.state.problem.model.domain.kind;
        if kind.is_radial() {
            Some(self.disc_region())
        } else {
            (!kind.is_one_dimensional()).then(|| self.home())
        }
    }

    /// How far a view of this `width` has moved to keep a moving contact line near its first place on screen.
    fn travel_of_view(&self, width: f64) -> f64 {
        let travel = self.trajectory.as_ref().and_then(|run| {
            let ([before, after], share) = run.around(self.solution.time());
            let position = |place: usize| run.frames[place].diagnostics.line.map(|line| line.position);
            Some((1.0 - share) * position(before)? + share * position(after)? - position(0)?)
        });
        travel.map_or(0.0, |travel| travel - travel.clamp(-0.2 * width, 0.2 * width))
    }

    /// The name of a curve of the pinned result, which says where it is from if that is another scenario.
    fn pinned_name(&self, name: &str) -> String {
        let title = self.pinned.as_ref().map_or("", |pinned| &pinned.scenario.title);
        if title.is_empty() || title == self.solution.scenario.title {
            format!("{name}, pinned")
        } else {
            format!("{name}, pinned from {title}")
        }
    }

    /// The chosen field, if it applies.
    pub fn field(&self) -> FieldKind {
        Some(self.choices.field)
            .filter(|field| field.applies(&self.solution, self.pinned.as_deref()))
            .unwrap_or_default()
    }

    /// The real units that it is shown in, if any.
    pub fn units(&self) -> Option<Units> {
        self.solution.scenario.shown_units()
    }

    pub fn label_of(&self, field: FieldKind) -> Label {
        let field = field.description();
        Label::new(field.symbol, field.dimension.map(|dimension| self.in_this_fluid(dimension)))
    }

    /// The label of a total over the domain, whose real unit depends on that. `reduced` is its text without real units.
    fn label_of_total(&self, name: &str, unit: Unit, reduced: &str) -> Label {
        Label::new(name, unit.dimension(self.solution.state.problem.model.domain.kind)).written(reduced)
    }

    /// The dimension of a density or a pressure, in a fluid that may be one of rods or of disks.
    fn in_this_fluid(&self, dimension: Dimension) -> Dimension {
        use Dimension::*;
        let space = self.solution.state.problem.model.dimension();
        match dimension {
            Density => [PerLength, PerArea, Density][space - 1],
            Pressure => [Force, Tension, Pressure][space - 1],
            other => other,
        }
    }

    pub fn surface(&self, field: FieldKind, species: usize) -> Option<ContinuousField<'_>> {
        self.solution.surface(field, species, self.pinned.as_deref())
    }

    /// The species that have a curve or a map of their own.
    pub fn shown_species(&self) -> std::ops::Range<usize> {
        0..if self.field().is_per_species() { self.solution.species() } else { 1 }
    }

    fn colour(&self, species: usize) -> Colour {
        self.solution.scenario.species_colour(species)
    }

    /// Earlier frames, the newest first, each with its opacity.
    fn trails(&self) -> Vec<(&Arc<RecordedFrame>, f32)> {
        // Streamlines would be lost among them.
        if !self.choices.trails || (self.shows_streamlines() && !self.solution.is_one_dimensional()) {
            return Vec::new();
        }
        let Some(trajectory) = self.trajectory.as_ref() else {
            return Vec::new();
        };
        let spacing = trajectory.end / 12.0;
        let marks = (0..(self.solution.time() / spacing).ceil() as usize).rev().take(TRAILS);
        let frames = marks.map(|mark| &trajectory.frames[trajectory.around(mark as f64 * spacing).0[0]]);
        frames.zip((0..).map(|age| 0.6 * 0.72f32.powi(age))).collect()
    }

    /// The chosen cut, or else the upright through the peak.
    pub fn cut(&self) -> Cut {
        let state = &self.solution.state;
        let [left, right] = self.solution.state.home(&self.solution.scenario.wells)[0];
        let peak = || {
            let densest =
                state.problem.grid(0).points().zip(state.density_of(0)).max_by(|a, b| a.1.total_cmp(b.1));
            densest
                .map_or(0.0, |(point, _)| point[0])
                .clamp(left + 0.1 * (right - left), right - 0.1 * (right - left))
        };
        match self.cut {
            _ if self.solution.is_one_dimensional() => Cut::Upright(0.0),
            Some(cut) => cut,
            // In a run the peak would jump about.
            None if self.solution.frame.is_some() => {
                Cut::Upright(0.5 * (left + right) + self.travel_of_view(right - left))
            }
            None => Cut::Upright(peak()),
        }
    }

    /// Whether both would paint the same maps.
    pub fn paints_like(&self, other: &Self) -> bool {
        let essence = |scene: &Self| {
            let trajectory = scene
                .trajectory
                .as_ref()
                .map(|trajectory| (Arc::as_ptr(trajectory.widest_range_frame()), trajectory.window));
            (Arc::as_ptr(&scene.solution), scene.pinned.as_ref().map(Arc::as_ptr), trajectory, scene.choices)
        };
        essence(self) == essence(other)
    }
}

impl Cut {
    pub fn length(self) -> f64 {
        match self {
            Self::Upright(_) => f64::INFINITY,
            Self::Line([from, to]) => (to[0] - from[0]).hypot(to[1] - from[1]),
        }
    }

    pub fn points(self, positions: &[f64]) -> Vec<[f64; 2]> {
        let point = |position: &f64| match self {
            Self::Upright(y1) => [y1, *position],
            Self::Line([from, to]) => [0, 1].map(|d| from[d] + position / self.length() * (to[d] - from[d])),
        };
        positions.iter().map(point).collect()
    }
}

#[cfg(test)]
mod tests;
