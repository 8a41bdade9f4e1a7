//! A figure of the paper: its parameters, and what it is computed with.

use std::cell::RefCell;
use std::ops::RangeInclusive;

use crate::base::text::{shortest, suggest};
use crate::base::{Cancel, Error, Result};
use crate::discrete::SilentObserver;
use crate::equilibrium::Equilibrium;
use crate::figure::{Figure, FigurePage};
use crate::plots::overlay::DataOverlay;
use crate::scenario::Scenario;
use crate::scenario::tables::PerAxis;
use crate::solve::Workspace;

/// One figure of the paper.
pub(crate) struct PaperFigure {
    pub number: usize,
    pub title: &'static str,
    pub caption: &'static str,
    /// The preset that holds its problem, if it has one.
    #[cfg(feature = "gui")]
    pub preset: Option<&'static str>,
    pub parameters: &'static [FigureParameter],
    pub(super) draw: fn(&FigureContext<'_>) -> Result<Vec<Figure>>,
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

pub(super) const fn real(
    key: &'static str,
    label: &'static str,
    meaning: &'static str,
    default: f64,
    range: RangeInclusive<f64>,
) -> FigureParameter {
    FigureParameter { key, label, meaning, default, range, whole: false }
}

pub(super) const fn whole(
    key: &'static str,
    label: &'static str,
    meaning: &'static str,
    default: f64,
    range: RangeInclusive<f64>,
) -> FigureParameter {
    FigureParameter { key, label, meaning, default, range, whole: true }
}

/// A switch that is off at first.
pub(super) const fn switch(key: &'static str, label: &'static str, meaning: &'static str) -> FigureParameter {
    whole(key, label, meaning, 0.0, 0.0..=1.0)
}

#[cfg(feature = "gui")]
impl FigureParameter {
    pub fn is_switch(&self) -> bool {
        self.whole && self.range == (0.0..=1.0)
    }
}

/// What a figure is computed with.
pub(super) struct FigureContext<'a> {
    paper_figure: &'a PaperFigure,
    values: &'a [f64],
    pub(super) overlay: Option<&'a DataOverlay>,
    pub(super) cancel: &'a Cancel,
    /// Shows the figures so far, and the share of the work that is done.
    pub(super) report: &'a dyn Fn(FigurePage, f64),
    /// What was left out, and why.
    notes: RefCell<Vec<String>>,
}

impl PaperFigure {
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
                let whole = if parameter.whole { "whole " } else { "" };
                return Err(Error::input(parameter.key, format!("use a {whole}number from {from} to {to}")));
            }
        }
        let context =
            FigureContext { paper_figure: self, values, overlay, cancel, report, notes: RefCell::default() };
        (self.draw)(&context).map(|figures| context.page(figures))
    }
}

impl FigureContext<'_> {
    pub(super) fn get(&self, key: &str) -> f64 {
        self.paper_figure.parameter(key).map_or(f64::NAN, |parameter| self.values[parameter])
    }

    pub(super) fn count(&self, key: &str) -> usize {
        self.get(key) as usize
    }

    pub(super) fn note(&self, notes: impl IntoIterator<Item = String>) {
        self.notes.borrow_mut().extend(notes);
    }

    pub(super) fn page(&self, figures: Vec<Figure>) -> FigurePage {
        let title = format!("Figure {}: {}", self.paper_figure.number, self.paper_figure.title);
        FigurePage { title, figures, warnings: self.notes.borrow().clone() }
    }

    /// A preset on the paper's kind of grid, with this many points in each direction.
    pub(super) fn scenario(&self, preset: &str, points: usize) -> Result<Scenario> {
        let scenario = Scenario::preset(preset)?;
        let planar = scenario.domain_kind()?.is_one_dimensional();
        let per_axis = |values: [f64; 2]| if planar { PerAxis::One(values[1]) } else { PerAxis::Two(values) };
        let scenario = scenario.with("grid.points", per_axis([points as f64; 2]))?;
        if self.paper_figure.parameter("length2").is_err() {
            return Ok(scenario);
        }
        let scenario =
            scenario.with("grid.map_length", per_axis([self.get("length1"), self.get("length2")]))?;
        scenario.with("grid.layout", if self.get("elements") == 1.0 { "elements" } else { "single" })
    }

    pub(super) fn solve(&self, scenario: &Scenario) -> Result<Equilibrium> {
        Workspace::default().solve(scenario, &mut SilentObserver(self.cancel.clone()))
    }

    /// Computes something for each number of points, and draws what there is after each. A grid too coarse to
    /// give a result is left out, with a note.
    pub(super) fn over_grids<T>(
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
                Err(_) => self.note([format!("{count} points gave no solution, and are left out.")]),
            }
            (self.report)(self.page(draw(&found)), (done + 1) as f64 / counts.len() as f64);
        }
        Ok(draw(&found))
    }
}
