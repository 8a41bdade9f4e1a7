//! The figures of the paper, computed afresh, and the checks of its claims.

mod contact_line;
mod method;
mod mixtures;
pub(crate) mod verify;
mod walls;

use std::cell::RefCell;
use std::ops::RangeInclusive;

use crate::base::text::{shortest, suggest};
use crate::base::{Cancel, Error, Result};
use crate::discrete::{SilentObserver, State};
use crate::equilibrium::Equilibrium;
use crate::figure::{Colour, Figure, FigurePage, Label, Series, SeriesStyle};
use crate::geometry::Region;
use crate::plots::overlay::DataOverlay;
use crate::scenario::Scenario;
use crate::solve::Workspace;

/// The figures, in the order of the paper.
pub(crate) static PAPER_FIGURES: [&PaperFigure; 15] = [
    &method::MAP_ERROR,
    &method::GAUSSIANS,
    &method::GRIDS,
    &method::INTERSECTIONS,
    &method::QUADRATURE,
    &walls::HARD_WALL,
    &walls::PROFILES,
    &walls::SUM_RULE,
    &contact_line::FORCE_BALANCE,
    &mixtures::SOFT,
    &mixtures::DISKS,
    &mixtures::CONVERGENCE,
    &contact_line::MASS,
    &mixtures::SOFT_GRIDS,
    &mixtures::DISK_GRIDS,
];

/// One figure of the paper.
pub(crate) struct PaperFigure {
    pub title: &'static str,
    pub caption: &'static str,
    /// The preset that holds its problem, if it has one.
    pub preset: Option<&'static str>,
    pub parameters: &'static [FigureParameter],
    draw: fn(&FigureContext<'_>) -> Result<Vec<Figure>>,
}

/// A parameter of a figure. Its default is the paper's value.
pub(crate) struct FigureParameter {
    pub key: &'static str,
    pub label: &'static str,
    pub meaning: &'static str,
    pub default: f64,
    pub range: RangeInclusive<f64>,
    /// A whole number from 0 to 1 is a switch.
    pub whole: bool,
}

impl FigureParameter {
    const fn real(
        key: &'static str,
        label: &'static str,
        meaning: &'static str,
        default: f64,
        range: RangeInclusive<f64>,
    ) -> Self {
        Self { key, label, meaning, default, range, whole: false }
    }

    const fn count(
        key: &'static str,
        label: &'static str,
        meaning: &'static str,
        default: f64,
        range: RangeInclusive<f64>,
    ) -> Self {
        Self { key, label, meaning, default, range, whole: true }
    }

    pub fn is_switch(&self) -> bool {
        self.whole && self.range == (0.0..=1.0)
    }
}

const ELEMENTS: FigureParameter = FigureParameter::count(
    "elements",
    "Use elements",
    "Put joints at the kinks, in place of the paper's one interval.",
    0.0,
    0.0..=1.0,
);
const LENGTH_ALONG: FigureParameter = FigureParameter::real(
    "length1",
    "Map length L₁",
    "Half of the points in y₁ lie within it, in σ.",
    4.0,
    0.5..=12.0,
);
const LENGTH: FigureParameter = FigureParameter::real(
    "length2",
    "Map length L₂",
    "Half of the points in y₂ lie within it, in σ.",
    2.0,
    0.25..=10.0,
);
const TEMPERATURE: FigureParameter =
    FigureParameter::real("temperature", "Temperature", "k_BT, in ε.", 0.75, 0.68..=0.95);

/// What a figure is computed with.
struct FigureContext<'a> {
    paper_figure: &'a PaperFigure,
    values: &'a [f64],
    overlay: Option<&'a DataOverlay>,
    cancel: &'a Cancel,
    /// Shows the figures so far, and the share of the work that is done.
    report: &'a dyn Fn(FigurePage, f64),
    /// What was left out, and why.
    notes: RefCell<Vec<String>>,
}

impl PaperFigure {
    pub fn number(&self) -> usize {
        PAPER_FIGURES
            .iter()
            .position(|paper_figure| paper_figure.title == self.title)
            .map_or(0, |index| index + 1)
    }

    pub fn defaults(&self) -> Vec<f64> {
        self.parameters.iter().map(|parameter| parameter.default).collect()
    }

    /// The place of a parameter among the parameters.
    pub fn parameter(&self, key: &str) -> Result<usize> {
        let keys = || self.parameters.iter().map(|parameter| parameter.key);
        keys().position(|known| known == key).ok_or_else(|| {
            Error::input(key, format!("this figure has no such parameter; {}", suggest(key, keys())))
        })
    }

    /// `values` has one for each parameter. `report` sees the figures as they grow.
    pub fn compute(
        &self,
        values: &[f64],
        overlay: Option<&DataOverlay>,
        cancel: &Cancel,
        report: &dyn Fn(FigurePage, f64),
    ) -> Result<FigurePage> {
        for (parameter, value) in self.parameters.iter().zip(values) {
            if !parameter.range.contains(value) || (parameter.whole && value.fract() != 0.0) {
                let [from, to] =
                    [parameter.range.start(), parameter.range.end()].map(|end| shortest(*end, 7));
                return Err(Error::input(
                    parameter.key,
                    format!(
                        "use a {}number from {from} to {to}",
                        if parameter.whole { "whole " } else { "" }
                    ),
                ));
            }
        }
        let context =
            FigureContext { paper_figure: self, values, overlay, cancel, report, notes: RefCell::default() };
        (self.draw)(&context).map(|figures| context.page(figures))
    }
}

impl FigureContext<'_> {
    fn get(&self, key: &str) -> f64 {
        self.paper_figure.parameter(key).map_or(f64::NAN, |parameter| self.values[parameter])
    }

    fn count(&self, key: &str) -> usize {
        self.get(key) as usize
    }

    fn page(&self, figures: Vec<Figure>) -> FigurePage {
        let title = format!("Figure {}: {}", self.paper_figure.number(), self.paper_figure.title);
        FigurePage { title, figures, warnings: self.notes.borrow().clone() }
    }

    /// A preset on the paper's kind of grid, with this many points in each direction.
    fn scenario(&self, preset: &str, points: usize) -> Result<Scenario> {
        let mut scenario = Scenario::preset(preset)?;
        let planar = scenario.domain_kind()?.is_one_dimensional();
        scenario = if planar {
            scenario.with("grid.points", points)
        } else {
            scenario.with("grid.points", [points; 2])
        }?;
        if self.paper_figure.parameter("length2").is_ok() {
            let lengths = [self.get("length1"), self.get("length2")];
            scenario = if planar {
                scenario.with("grid.map_length", lengths[1])
            } else {
                scenario.with("grid.map_length", lengths)
            }?;
            scenario = scenario
                .with("grid.layout", if self.get("elements") == 1.0 { "elements" } else { "single" })?;
        }
        Ok(scenario)
    }

    fn solve(&self, scenario: &Scenario) -> Result<Equilibrium> {
        Workspace::default().solve(scenario, &mut SilentObserver(self.cancel.clone()))
    }

    /// Computes something for each number of points, and draws what there is after each. A grid too coarse to
    /// give a result is left out, with a note.
    fn over_grids<T>(
        &self,
        counts: &[usize],
        compute: impl Fn(usize) -> Result<T>,
        draw: impl Fn(&[(usize, T)]) -> Vec<Figure>,
    ) -> Result<Vec<Figure>> {
        let mut found: Vec<(usize, T)> = Vec::new();
        for (done, count) in counts.iter().enumerate() {
            match compute(*count) {
                Ok(result) => found.push((*count, result)),
                Err(error) if error == Error::Cancelled || (found.is_empty() && done + 1 == counts.len()) => {
                    return Err(error);
                }
                Err(_) => self
                    .notes
                    .borrow_mut()
                    .push(format!("{count} points gave no solution, and are left out.")),
            }
            (self.report)(self.page(draw(&found)), (done + 1) as f64 / counts.len() as f64);
        }
        Ok(draw(&found))
    }
}

/// The numbers from `first` up to `last` in steps, and `last` itself.
fn point_counts(first: usize, last: usize, step: usize) -> Vec<usize> {
    (first..last).step_by(step).chain([last]).collect()
}

/// The colour of one of `count` curves in a sequence. The pale and the dark end of viridis would vanish on one ground or the other.
fn shade(index: usize, count: usize) -> Colour {
    crate::figure::colour_scale::sequential(
        0.88 - 0.62 * index as f64 / count.saturating_sub(1).max(1) as f64,
    )
}

/// Lines as one curve with gaps.
fn joined(
    name: &str,
    colour: Colour,
    style: SeriesStyle,
    lines: impl IntoIterator<Item = Vec<[f64; 2]>>,
) -> Series {
    Series::new(
        name,
        colour,
        style,
        lines.into_iter().flat_map(|line| line.into_iter().chain([[f64::NAN; 2]])),
    )
}

/// An empty chart of a part of the plane.
fn plane(title: &str, region: Region) -> crate::figure::Chart {
    let mut chart = crate::figure::Chart::new(title, Label::plane());
    for (axis, range) in chart.axes.iter_mut().zip(region) {
        axis.fixed = Some(range);
    }
    crate::figure::Chart { equal: true, ..chart }
}

/// The paper's measure of convergence for mixtures: the relative L² distance on an even mesh of 100 × 100, for the
/// worst species.
fn distance(coarse: &State, fine: &State, region: Region) -> f64 {
    let of = |species: usize| {
        let [coarse, fine] = [coarse, fine].map(|state| {
            crate::geometry::region::mesh(
                state.problem.grid(species),
                state.density_of(species),
                region,
                [100; 2],
            )
        });
        (coarse - &fine).norm() / fine.norm()
    };
    (0..fine.problem.model.species()).map(of).fold(0.0, f64::max)
}

#[cfg(test)]
mod tests;
