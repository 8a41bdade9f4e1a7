//! Every plot of a result, for the window and the command line alike.

pub(crate) mod arrows;
mod exportable;
pub(crate) mod grid;
pub(crate) mod history;
pub(crate) mod inspector;
pub(crate) mod maps;
pub(crate) mod overlay;
pub(crate) mod phases;
pub(crate) mod picture;
pub(crate) mod profiles;
pub(crate) mod report;
pub(crate) mod sampling;
mod sweep;

use std::sync::Arc;

pub(crate) use exportable::Exhibit;

use crate::figure::{Chart, Colour, Zoom};
use crate::geometry::Region;
use crate::observables::field::{Field, Surface};
use crate::plots::arrows::Current;
use crate::plots::overlay::Overlay;
use crate::runs::comparison::Comparison;
use crate::runs::result::Record;
use crate::runs::trajectory::{Film, Shot};
use crate::runs::{Residuals, View};

const TRAILS: usize = 6;

/// All that a plot may draw on.
#[derive(Debug, Clone)]
pub(crate) struct Scene {
    pub view: Arc<View>,
    /// The run that `view` is a frame of.
    pub film: Option<Arc<Film>>,
    pub residuals: Residuals,
    pub comparison: Option<Arc<Comparison>>,
    /// An earlier result to compare with.
    pub pinned: Option<Arc<View>>,
    pub overlay: Option<Overlay>,
    /// Where the profile of a 2D field is taken.
    pub cut: Option<Cut>,
    pub choices: Choices,
}

/// How a scene is shown.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Choices {
    pub field: Field,
    pub side_by_side: bool,
    pub grid_lines: bool,
    pub trails: bool,
    pub arrows: Option<Current>,
    /// The one that the sampling maps show.
    pub species: usize,
}

impl Default for Choices {
    fn default() -> Self {
        let arrows = Some(Current::Flux);
        Self {
            field: Field::Density,
            side_by_side: false,
            grid_lines: false,
            trails: true,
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
    /// On the command line.
    pub name: &'static str,
    pub title: &'static str,
    pub chart: fn(&Scene, &Zoom) -> Option<Chart>,
}

pub(crate) fn all() -> impl Iterator<Item = &'static Plot> {
    use profiles::{CONVERGENCE, CURRENT, DISJOINING, PROFILE, WEIGHTED};
    let single = [&PROFILE, &WEIGHTED, &DISJOINING, &CONVERGENCE, &CURRENT, &phases::PHASE_DIAGRAM];
    single.into_iter().chain(&grid::DECAYS).chain(&history::HISTORIES).chain(&sampling::PROFILES)
}

impl Scene {
    pub fn new(view: Arc<View>) -> Self {
        let (film, residuals, comparison, pinned, overlay, cut, choices) = Default::default();
        Self { view, film, residuals, comparison, pinned, overlay, cut, choices }
    }

    /// The equilibrium or the last frame.
    pub fn of(record: &Record) -> Self {
        let residuals = if let Record::Equilibrium(_, residuals) = record {
            residuals.clone()
        } else {
            Residuals::default()
        };
        Self { film: record.film().cloned(), residuals, ..Self::new(record.view()) }
    }

    /// The same at another time of its run.
    pub fn at(&self, time: f64) -> Self {
        let view = self.film.as_ref().map_or(self.view.clone(), |film| Arc::new(film.view_at(time)));
        Self { view, ..self.clone() }
    }

    /// The title of a page of its figures.
    pub fn title(&self) -> String {
        let time = self
            .view
            .frame
            .as_ref()
            .map(|frame| format!("t = {}", crate::base::text::significant(frame.time, 4)));
        let parts = [Some(self.view.scenario.title.clone()).filter(|title| !title.is_empty()), time];
        parts.into_iter().flatten().collect::<Vec<String>>().join(", ")
    }

    pub fn warnings(&self) -> Vec<String> {
        let of_film = self.film.iter().flat_map(|film| film.warnings.iter().chain(&film.failure));
        let of_sampling = self.comparison.iter().flat_map(|comparison| &comparison.warnings);
        let own = self.view.summary.iter().flat_map(|summary| &summary.warnings);
        own.chain(of_film).chain(of_sampling).cloned().collect()
    }

    /// The region to show at first. With the grid lines, it reaches past those that enclose half the points.
    pub fn home(&self) -> Region {
        let mut home = self.view.state.home(&self.view.scenario.wells);
        for reach in self.view.state.reaches().filter(|_| self.choices.grid_lines) {
            let ([from, to], far) = (&mut home[reach.direction], 1.3 * reach.length);
            (*from, *to) = (
                from.min(reach.origin - if reach.two_sided { far } else { 0.0 }),
                to.max(reach.origin + far),
            );
        }
        home
    }

    /// The chosen field, if it applies.
    pub fn field(&self) -> Field {
        Some(self.choices.field)
            .filter(|field| field.applies(&self.view, self.pinned.as_deref()))
            .unwrap_or_default()
    }

    pub fn surface(&self, field: Field, species: usize) -> Option<Surface<'_>> {
        self.view.surface(field, species, self.pinned.as_deref())
    }

    /// The species that have a curve or a map of their own.
    pub fn shown_species(&self) -> std::ops::Range<usize> {
        0..if self.field().is_per_species() { self.view.species() } else { 1 }
    }

    fn colour(&self, species: usize) -> Colour {
        self.view.scenario.species_colour(species)
    }

    /// Earlier frames, the newest first, each with its opacity.
    fn trails(&self) -> Vec<(&Arc<Shot>, f32)> {
        let Some(film) = self.film.as_ref().filter(|_| self.choices.trails) else { return Vec::new() };
        let spacing = film.end / 12.0;
        let marks = (0..(self.view.time() / spacing).ceil() as usize).rev().take(TRAILS);
        let shots = marks.map(|mark| &film.shots[film.around(mark as f64 * spacing).0[0]]);
        shots.zip((0..).map(|age| 0.6 * 0.72f32.powi(age))).collect()
    }

    /// The chosen cut, or else the upright through the peak.
    pub fn cut(&self) -> Cut {
        let (state, [left, right]) = (&self.view.state, self.view.state.home(&self.view.scenario.wells)[0]);
        let peak = || {
            let densest = state.setting.grid(0).points().zip(state.of(0)).max_by(|a, b| a.1.total_cmp(b.1));
            densest
                .map_or(0.0, |(point, _)| point[0])
                .clamp(left + 0.1 * (right - left), right - 0.1 * (right - left))
        };
        match self.cut {
            _ if self.view.is_one_dimensional() => Cut::Upright(0.0),
            Some(cut) => cut,
            // In a run the peak would jump about.
            None if self.view.frame.is_some() => Cut::Upright(0.5 * (left + right)),
            None => Cut::Upright(peak()),
        }
    }

    /// Whether both would paint the same maps.
    pub fn paints_like(&self, other: &Self) -> bool {
        let essence = |scene: &Self| {
            let film = scene.film.as_ref().map(|film| (Arc::as_ptr(film.brightest()), film.window));
            (Arc::as_ptr(&scene.view), scene.pinned.as_ref().map(Arc::as_ptr), film, scene.choices)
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
