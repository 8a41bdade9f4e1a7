//! The panel that edits the scenario: one section a file, each showing only what applies.

mod data;
mod domain;
mod dynamics;
mod fluid;
mod grid;
mod pairs;
mod potential;
mod sampling;
mod solver;
mod species;
mod sweep;

use egui::{CollapsingHeader, RichText, Ui};

use super::form::Form;
use super::session::Session;
use crate::geometry::DomainKind;
use crate::runs::Solution;
use crate::runs::comparison::SamplingComparison;
use crate::scenario::Scenario;
use crate::worker::JobKind;

pub(super) const WIDTH: f32 = 318.0;

/// What a section may read beside the scenario.
struct SectionContext<'a> {
    kind: &'static DomainKind,
    /// The density on screen, whose problem holds the values that were chosen automatically.
    solution: Option<&'a Solution>,
    comparison: Option<&'a SamplingComparison>,
}

struct Section {
    title: &'static str,
    /// The beginnings of the keys that it edits.
    keys: &'static [&'static str],
    starts_open: fn(&Scenario) -> bool,
    ui: fn(&mut Form<'_>, &mut Scenario, &SectionContext<'_>),
}

const SECTIONS: [Section; 7] = [
    Section { title: "Domain and wall", keys: &["domain", "wall"], starts_open: |_| true, ui: domain::ui },
    Section { title: "Fluid", keys: &["fluid"], starts_open: |_| true, ui: fluid::ui },
    Section { title: "Species", keys: &["species"], starts_open: species::starts_open, ui: species::ui },
    Section {
        title: "Pair forces",
        keys: &["pair"],
        starts_open: |scenario| !scenario.pairs.is_empty(),
        ui: pairs::ui,
    },
    Section {
        title: "Potential",
        keys: &["well", "parameters"],
        starts_open: potential::starts_open,
        ui: potential::ui,
    },
    Section { title: "Grid", keys: &["grid"], starts_open: |_| true, ui: grid::ui },
    Section { title: "Solver", keys: &["solver"], starts_open: |_| true, ui: solver::ui },
];

const SAMPLING: Section =
    Section { title: "Simulation", keys: &["sampling"], starts_open: |_| true, ui: sampling::ui };

const SWEEP: Section =
    Section { title: "Range of the sweep", keys: &["sweep"], starts_open: |_| true, ui: sweep::ui };

pub(super) fn ui(ui: &mut Ui, session: &mut Session) {
    let error = session.error().cloned();
    let solution = session.solution();
    let comparison = session.snapshot().comparison.clone();
    let context = SectionContext {
        kind: session.scenario.domain_kind().unwrap_or(DomainKind::WALL),
        solution: solution.as_deref(),
        comparison: comparison.as_deref(),
    };
    let faulty = error.as_ref().and_then(|error| error.field());
    let faulty = faulty.map(|key| match key.rsplit('.').next() {
        Some("potential") => "parameters",
        Some("initial_density") => "dynamics",
        _ => key,
    });
    ui.spacing_mut().indent = 14.0;
    ui.set_max_width(WIDTH - 24.0);
    ui.add_space(4.0);
    if session.overlay.is_some() {
        fold(ui, "Data", 0, true, false, |ui| data::ui(&mut Form { ui, error: None }, session));
    }
    if session.job_kind() == JobKind::Dynamics {
        let at_fault = faulty.is_some_and(|key| key.starts_with("dynamics") || key.starts_with("measure"));
        fold(ui, "Run", session.loads, true, at_fault, |ui| {
            dynamics::ui(&mut Form { ui, error: error.as_ref() }, session, &context)
        });
    }
    let of_task = match session.job_kind() {
        JobKind::Sampling => Some(SAMPLING),
        JobKind::Sweep => Some(SWEEP),
        _ => None,
    };
    for Section { title, keys, starts_open, ui: section } in of_task.into_iter().chain(SECTIONS) {
        let at_fault = faulty.is_some_and(|key| keys.iter().any(|start| key.starts_with(start)));
        fold(ui, title, session.loads, starts_open(&session.scenario), at_fault, |ui| {
            section(&mut Form { ui, error: error.as_ref() }, &mut session.scenario, &context);
        });
    }
}

/// A section that folds away, but not while it holds an error.
fn fold(ui: &mut Ui, title: &str, epoch: u64, starts_open: bool, at_fault: bool, add: impl FnOnce(&mut Ui)) {
    let colour = if at_fault { ui.visuals().error_fg_color } else { ui.visuals().strong_text_color() };
    let header = CollapsingHeader::new(RichText::new(title).color(colour)).id_salt((title, epoch));
    header.default_open(starts_open).open(at_fault.then_some(true)).show_unindented(ui, |ui| {
        add(ui);
        ui.add_space(2.0);
    });
    ui.separator();
}
