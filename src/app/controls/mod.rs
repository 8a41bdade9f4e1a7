//! The panel that edits the scenario: one section a file, each showing only what applies.

mod amount;
mod data;
mod domain;
mod drops;
mod dynamics;
mod flow;
mod fluid;
mod grid;
mod pairs;
mod potential;
mod sampling;
mod solids;
mod solver;
mod species;
mod substance;
mod sweep;
mod walls;

use egui::{CollapsingHeader, RichText, Ui};

use super::form::Form;
use super::session::{Session, Tab};
use crate::base::Error;
use crate::geometry::DomainKind;
use crate::runs::Solution;
use crate::runs::comparison::SamplingComparison;
use crate::scenario::{Model, Scenario};
use crate::worker::JobKind;

pub(super) const WIDTH: f32 = 318.0;

/// What a section may read beside the scenario.
struct SectionContext<'a> {
    kind: &'static DomainKind,
    /// The density on screen, whose problem holds the values that were chosen automatically.
    solution: Option<&'a Solution>,
    comparison: Option<&'a SamplingComparison>,
}

impl<'a> SectionContext<'a> {
    fn model(&self) -> Option<&'a Model> {
        self.solution.map(|solution| &solution.state.problem.model)
    }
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
    Section { title: "Grid", keys: &["grid"], starts_open: |_| false, ui: grid::ui },
    Section { title: "Solver", keys: &["solver"], starts_open: |_| false, ui: solver::ui },
];

const SAMPLING: Section =
    Section { title: "Simulation", keys: &["sampling"], starts_open: |_| true, ui: sampling::ui };

const SWEEP: Section =
    Section { title: "Range of the sweep", keys: &["sweep"], starts_open: |_| true, ui: sweep::ui };

/// The section of the tab in hand, and then those that every tab has.
fn sections(session: &Session) -> impl Iterator<Item = Section> + use<> {
    let of_tab = match session.job_kind() {
        JobKind::Sampling => Some(SAMPLING),
        JobKind::Sweep => Some(SWEEP),
        _ => None,
    };
    let mut sections: Vec<Section> = of_tab.into_iter().chain(SECTIONS).collect();
    if session.tab == Tab::Grid {
        sections.sort_by_key(|section| !section.keys.contains(&"grid"));
        sections[0].starts_open = |_| true;
    }
    sections.into_iter()
}

/// Runs `add` with what the sections may read.
fn with_context(session: &mut Session, add: impl FnOnce(&mut Session, &SectionContext<'_>, Option<&Error>)) {
    let error = session.error().cloned();
    let solution = session.solution();
    let comparison = session.snapshot().comparison.clone();
    let context = SectionContext {
        kind: session.scenario.domain_kind().unwrap_or(DomainKind::WALL),
        solution: solution.as_deref(),
        comparison: comparison.as_deref(),
    };
    add(session, &context, error.as_ref());
}

pub(super) fn ui(ui: &mut Ui, session: &mut Session) {
    ui.spacing_mut().indent = 14.0;
    ui.set_max_width(ui.available_width() - 8.0);
    ui.add_space(4.0);
    with_context(session, |session, context, error| {
        let faulty = error.and_then(Error::field).map(|key| match key.rsplit('.').next() {
            Some("potential") => "parameters",
            Some("initial_density") => "dynamics",
            _ => key,
        });
        let is_at_fault =
            |keys: &[&str]| faulty.is_some_and(|key| keys.iter().any(|start| key.starts_with(start)));
        // The grid's section is another one in its own tab, where it stands first and open.
        let epoch = (session.loads, session.tab == Tab::Grid);
        if session.overlay.is_some() {
            fold(ui, "Data", (0, false), true, false, |ui| data::ui(&mut Form::new(ui, None), session));
        }
        if session.job_kind() == JobKind::Dynamics {
            fold(ui, "Run", epoch, true, is_at_fault(&["dynamics", "measure"]), |ui| {
                dynamics::ui(&mut Form::of(ui, error, &session.scenario), session, context)
            });
        }
        for Section { title, keys, starts_open, ui: section } in sections(session) {
            let epoch = (epoch.0, epoch.1 && keys.contains(&"grid"));
            fold(ui, title, epoch, starts_open(&session.scenario), is_at_fault(keys), |ui| {
                section(&mut Form::of(ui, error, &session.scenario), &mut session.scenario, context);
            });
            if !keys.contains(&"domain") {
                continue;
            }
            if context.kind.is_cell() || !session.scenario.solids.is_empty() {
                fold(ui, "Solids", epoch, true, is_at_fault(&["solid"]), |ui| {
                    solids::ui(&mut Form::of(ui, error, &session.scenario), session)
                });
            }
            if context.kind.holds_drops() || !session.scenario.drops.is_empty() {
                fold(ui, "Drops", epoch, true, is_at_fault(&["drop"]), |ui| {
                    drops::ui(&mut Form::of(ui, error, &session.scenario), session)
                });
            }
        }
    });
}

/// Draws on `stage` the controls that were chosen for presenting. All others go to `hidden`.
pub(super) fn staged(hidden: &mut Ui, stage: &mut Ui, session: &mut Session) {
    with_context(session, |session, context, error| {
        let mut form = Form { stage: Some(stage), ..Form::of(hidden, error, &session.scenario) };
        for section in sections(session) {
            (section.ui)(&mut form, &mut session.scenario, context);
        }
        if session.job_kind() == JobKind::Dynamics {
            dynamics::ui(&mut form, session, context);
        }
        drops::ui(&mut form, session);
        solids::ui(&mut form, session);
    });
}

/// A section that folds away. Its title is red while it holds an error.
fn fold(
    ui: &mut Ui,
    title: &str,
    epoch: (u64, bool),
    starts_open: bool,
    at_fault: bool,
    add: impl FnOnce(&mut Ui),
) {
    let colour = if at_fault { ui.visuals().error_fg_color } else { ui.visuals().strong_text_color() };
    let header = CollapsingHeader::new(RichText::new(title).color(colour)).id_salt((title, epoch));
    header.default_open(starts_open).show_unindented(ui, |ui| {
        add(ui);
        ui.add_space(2.0);
    });
    ui.separator();
}
