//! What is on show: a solution, with all else that a plot may draw on.

use std::borrow::Cow;
use std::sync::Arc;

use super::arrows::FlowVector;
use super::overlay::{DataFit, DataOverlay};
use super::{picture, report};
use crate::base::Result;
use crate::base::units::{Dimension, Units};
use crate::discrete::State;
use crate::figure::ShownLabel;
use crate::figure::{Colour, Label, Zoom};
use crate::geometry::Region;
use crate::observables::field::{ContinuousField, FieldKind};
use crate::observables::{FlowDiagnostics, Warning, drop_summaries};
use crate::results::Unit;
use crate::runs::comparison::SamplingComparison;
use crate::runs::result::RunResult;
use crate::runs::trajectory::{RecordedFrame, Trajectory};
use crate::runs::{Residuals, Solution};

/// The most earlier frames that are drawn behind the present one.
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
    pub reference: ReferenceFrame,
    /// The species that the sampling maps show.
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
            reference: ReferenceFrame::Line,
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

/// The observer who sees the flow.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum ReferenceFrame {
    #[cfg(feature = "gui")]
    Fixed,
    /// One who slides with the lower wall.
    #[cfg(feature = "gui")]
    Wall,
    /// One who moves with the contact lines, if there are any.
    Line,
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

    pub fn doubts(&self) -> Vec<Warning> {
        let of_trajectory = self
            .trajectory
            .iter()
            .flat_map(|trajectory| trajectory.warnings.iter().chain(&trajectory.failure));
        let of_sampling = self.comparison.iter().flat_map(|comparison| &comparison.doubts);
        let own = self.solution.summary.iter().flat_map(|summary| &summary.doubts);
        own.chain(of_trajectory).chain(of_sampling).cloned().collect()
    }

    pub fn warnings(&self) -> Vec<String> {
        Warning::texts(&self.doubts(), self.solution.scenario.units())
    }

    /// The region to show at first. With the grid lines, it reaches past those that enclose half the points.
    pub fn home(&self) -> Region {
        // An edit of the temperature must not rescale the view in the middle of a run.
        let first = self.trajectory.as_ref().map(|run| run.frames[0].state());
        let first = first.filter(|state| state.problem.model.domain.kind.is_contact_line());
        let mut home =
            picture::home(first.as_deref().unwrap_or(&self.solution.state), &self.solution.scenario.wells);
        let travel = self.travel_of_view(home[0][1] - home[0][0]);
        home[0] = home[0].map(|y1| y1 + travel);
        if self.choices.grid_lines {
            for reach in picture::map_length_lines(&self.solution.state) {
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
    pub(super) fn pinned_name(&self, name: &str) -> String {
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
    pub(super) fn label_of_total(&self, name: &str, unit: Unit, reduced: &str) -> Label {
        Label::new(name, unit.dimension(self.solution.state.problem.model.domain.kind)).written(reduced)
    }

    /// The dimension of a density or a pressure, in a fluid that may be one of rods or of disks.
    pub(super) fn in_this_fluid(&self, dimension: Dimension) -> Dimension {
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

    pub(super) fn colour(&self, species: usize) -> Colour {
        self.solution.scenario.species_colour(species)
    }

    /// Earlier frames, the newest first, each with its opacity.
    pub(super) fn trails(&self) -> Vec<(&Arc<RecordedFrame>, f32)> {
        // On a map, trails would hide the streamlines.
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
        let [left, right] = picture::home(&self.solution.state, &self.solution.scenario.wells)[0];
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
            // In a run the peak would jump about, so the cut stays in the middle of the view.
            None if self.solution.frame.is_some() => {
                Cut::Upright(0.5 * (left + right) + self.travel_of_view(right - left))
            }
            None => Cut::Upright(peak()),
        }
    }

    /// The label of the chosen field, in the units shown.
    pub fn field_label(&self) -> ShownLabel {
        self.label_of(self.field()).shown(self.units())
    }

    /// The species on each map.
    pub fn panels(&self) -> Vec<Vec<usize>> {
        if self.field() == FieldKind::Density && !self.choices.side_by_side {
            return vec![self.shown_species().collect()];
        }
        self.shown_species().map(|species| vec![species]).collect()
    }

    /// The state that sets the colours and the contour levels, so that they hold still through a run.
    pub(super) fn reference(&self) -> Cow<'_, State> {
        self.trajectory.as_ref().map_or(Cow::Borrowed(&self.solution.state), |trajectory| {
            picture::widest_range_frame(trajectory).state()
        })
    }

    /// A field along the cut, at the resolution of `zoom`.
    pub(super) fn curve(&self, surface: &ContinuousField<'_>, zoom: &Zoom) -> Vec<[f64; 2]> {
        let positions = match self.cut() {
            Cut::Upright(_) => zoom.abscissae(self.home()[1], surface.ends()[1]),
            line => zoom.abscissae([0.0, line.length()], [0.0, line.length()]),
        };
        let values = surface.at(&self.cut().points(&positions));
        positions.into_iter().zip(values).map(<[f64; 2]>::from).collect()
    }

    /// The points of the overlay, on the axes of the profile.
    pub(super) fn overlay_points(&self, overlay: &DataOverlay) -> Result<Vec<[f64; 2]>> {
        let bulk = self.solution.state.problem.model.bulk_densities().get(overlay.species).copied();
        overlay.points(
            [&Label::length("y₂"), &self.label_of(self.field())],
            &self.solution.scenario,
            bulk.filter(|_| self.field() == FieldKind::Density),
        )
    }

    /// How far the overlay lies from the profile on screen, or why it cannot be used.
    pub fn fit(&self) -> Result<Option<DataFit>> {
        let Some(overlay) = &self.overlay else { return Ok(None) };
        let points = self.overlay_points(overlay)?;
        let positions: Vec<f64> = points.iter().map(|[position, _]| *position).collect();
        let surface = self.surface(self.field(), overlay.species.min(self.shown_species().end - 1));
        Ok(surface.and_then(|surface| {
            let labels = [&Label::length("y₂"), &self.label_of(self.field())];
            overlay.fit(&points, surface.at(&self.cut().points(&positions)), labels, &self.solution.scenario)
        }))
    }

    pub fn shows_streamlines(&self) -> bool {
        self.choices.streamlines && self.solution.is_viscous_frame()
    }

    /// The velocity along y₁ of the frame of reference.
    pub(super) fn velocity_of_view(&self) -> f64 {
        let Some(frame) = self.solution.frame.as_ref().filter(|_| self.solution.is_viscous_frame()) else {
            return 0.0;
        };
        let of_lines = |flow: &FlowDiagnostics| {
            flow.lines.iter().map(|line| line.velocity).sum::<f64>() / flow.lines.len().max(1) as f64
        };
        match (self.choices.reference, &self.trajectory) {
            #[cfg(feature = "gui")]
            (ReferenceFrame::Fixed, _) => 0.0,
            #[cfg(feature = "gui")]
            (ReferenceFrame::Wall, _) => frame.state.problem.model.flow.wall_velocities(frame.time)[0],
            (ReferenceFrame::Line, Some(run)) => {
                let (places, share) = run.around(frame.time);
                let [before, after] =
                    places.map(|place| run.frames[place].diagnostics.flow.as_ref().map_or(0.0, of_lines));
                before + share * (after - before)
            }
            (ReferenceFrame::Line, None) => {
                FlowDiagnostics::of(frame, &drop_summaries(&frame.state, frame.time))
                    .as_ref()
                    .map_or(0.0, of_lines)
            }
        }
    }

    /// The square that holds the disc.
    pub fn disc_region(&self) -> Region {
        let is_pore = self.solution.state.problem.model.domain.kind.is_round_pore();
        let half =
            self.home()[1][1] * if is_pore { 1.15 } else { 0.85f64.max(1.0 - 1.0 / self.home()[1][1]) };
        [[-half, half]; 2]
    }

    /// The radius that stands for the size of the domain: that of its wall, or of its nucleus.
    pub fn disc_radius(&self) -> Option<f64> {
        let domain = &self.solution.state.problem.model.domain;
        let of_nucleus = self.solution.summary.as_ref().and_then(|summary| summary.nucleus);
        of_nucleus.map(|nucleus| nucleus.radius).or(domain.kind.has_radius().then_some(domain.size[1]))
    }

    /// Whether both would paint the same maps.
    #[cfg(feature = "gui")]
    pub fn paints_like(&self, other: &Self) -> bool {
        let essence = |scene: &Self| {
            let trajectory = scene
                .trajectory
                .as_ref()
                .map(|trajectory| (Arc::as_ptr(picture::widest_range_frame(trajectory)), trajectory.window));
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
