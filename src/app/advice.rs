//! The buttons that act on a warning or an error, and the banner that holds an error or a question.

use egui::{Align2, Area, Context, Frame, Id, Label, Order, Rect, RichText, Ui, vec2};

use super::session::{Session, Tab};
use super::shown_unit::ShownUnit;
use super::words::{self, Explain};
use crate::base::{Error, Remedy};
use crate::geometry::{Layout, Resolution};
use crate::observables::decay::GridChange;
use crate::scenario::Scenario;
use crate::scenario::tables::{GridTable, Method, PerAxis};

/// `scenario` with a `remedy` carried out on the grid that was last used.
fn remedied(mut scenario: Scenario, remedy: Remedy, resolution: Resolution) -> Scenario {
    let is_planar = resolution.points[0] == 1;
    match remedy {
        Remedy::UseElements => scenario.grid.layout = Layout::Elements,
        Remedy::AutomaticGrid => scenario.grid = GridTable::default(),
        Remedy::AddPoints => {
            scenario.grid.points =
                Some(per_axis(resolution, resolution.points.map(|count| (1.4 * count as f64).round())));
        }
        Remedy::AskForDigits => {
            _ = scenario.grid.tolerance.get_or_insert(GridTable::first_tolerance(is_planar))
        }
        Remedy::ShorterSteps => {
            if let Some(run) = &mut scenario.dynamics {
                run.tolerance = Some((0.1 * run.tolerance(is_planar)).max(1e-8));
            }
        }
        Remedy::AutomaticMethod => scenario.solver.method = Method::Auto,
        Remedy::MoreIterations => scenario.solver.max_iterations = None,
        // The banner opens that scenario, and leaves this one as it is.
        Remedy::OpenClosedRoom => {}
    }
    scenario
}

fn per_axis(resolution: Resolution, values: [f64; 2]) -> PerAxis {
    if resolution.points[0] == 1 { PerAxis::One(values[1]) } else { PerAxis::Two(values) }
}

/// A button for each of the `remedies` that would change anything.
pub(super) fn buttons(ui: &mut Ui, session: &mut Session, remedies: Vec<Remedy>) {
    let Some(resolution) = session.solution().map(|solution| solution.state.problem.resolution) else {
        return;
    };
    // Where points may be added, the automatic grid is the other way out.
    let automatic = remedies.contains(&Remedy::AddPoints).then_some(Remedy::AutomaticGrid);
    let mut offered = Vec::<Remedy>::new();
    for remedy in automatic.into_iter().chain(remedies) {
        let changed = remedied(session.scenario.clone(), remedy, resolution);
        if changed != session.scenario && !offered.contains(&remedy) {
            offered.push(remedy);
            if ui.button(remedy.wording().button).clicked() {
                session.scenario = changed;
                ui.ctx().request_repaint();
            }
        }
    }
    let meaning = "Solves again from the state with the lower free energy.";
    if session.lower_state().is_some() && ui.button("Go to the stable state").explain(meaning).clicked() {
        session.go_to_lower_state();
    }
}

/// The button for what the coefficients in one direction advise.
pub(super) fn grid_button(
    ui: &mut Ui,
    scenario: &mut Scenario,
    resolution: Resolution,
    direction: usize,
    change: GridChange,
) {
    let index = ["₁", "₂"][direction];
    let mut points = resolution.points.map(|count| count as f64);
    let mut lengths = resolution.map_length;
    let mut layout = scenario.grid.layout;
    let label = match change {
        GridChange::Points(count) => {
            points[direction] = count;
            format!("Set N{index} to {count}")
        }
        GridChange::Stretch(factor) => {
            lengths[direction] = (20.0 * factor * lengths[direction]).round().max(1.0) / 20.0;
            let length = ShownUnit::length(scenario.shown_units()).text(lengths[direction], 4);
            format!("Set L{index} to {length}")
        }
        GridChange::Elements => {
            layout = Layout::Elements;
            Remedy::UseElements.wording().button.to_owned()
        }
    };
    // A grid that follows a potential or a tolerance has joints of its own, which these numbers would take away.
    let has_joints = scenario.grid.tolerance.is_some()
        || !scenario.wells.is_empty()
        || scenario.formulas().next().is_some();
    let is_automatic = has_joints && scenario.grid.points.is_none() && scenario.grid.map_length.is_none();
    if is_automatic {
        let first = if resolution.points[0] == 1 { 1e-8 } else { 1e-4 };
        let tolerance = scenario.grid.tolerance.map_or(first, |own| 0.1 * own);
        if tolerance >= 1e-10 && ui.button("Ask for more digits").clicked() {
            scenario.grid.tolerance = Some(tolerance);
        }
    } else if ui.button(label).clicked() {
        let has_lengths = scenario.grid.map_length.is_some() || lengths != resolution.map_length;
        let map_length = has_lengths.then(|| per_axis(resolution, lengths));
        scenario.grid =
            GridTable { layout, points: Some(per_axis(resolution, points)), map_length, tolerance: None };
    }
}

/// Floats over the `picture`, so that it moves no control. Returns a preset that was asked for, with its tab.
pub(super) fn banner(context: &Context, picture: Rect, session: &mut Session) -> Option<(&'static str, Tab)> {
    let error = session.error().cloned();
    if error.is_none() && !session.awaits_restart() {
        return None;
    }
    let area = Area::new(Id::unique("banner")).order(Order::Foreground).pivot(Align2::CENTER_TOP);
    let show = |ui: &mut Ui| {
        ui.set_width((picture.width() - 60.0).clamp(200.0, 480.0));
        match &error {
            _ if session.awaits_restart() => {
                restart_question(ui, session);
                None
            }
            Some(error) => error_with_remedies(ui, session, error),
            None => None,
        }
    };
    let area = area.fixed_pos(picture.center_top() + vec2(0.0, 8.0));
    area.show(context, |ui| Frame::popup(ui.style()).inner_margin(10.0).show(ui, show).inner).inner
}

fn restart_question(ui: &mut Ui, session: &mut Session) {
    ui.strong("This change starts the run again from t = 0.");
    ui.label("Undo will bring the present frames back.");
    ui.horizontal_wrapped(|ui| {
        if ui.button("Restart").clicked() {
            session.allow_restart(false);
        }
        if ui.button("Always restart").explain("Do not ask again for this scenario.").clicked() {
            session.allow_restart(true);
        }
        if ui.button("Keep the run").explain("Take the change back.").clicked() {
            session.undo();
        }
    });
}

fn error_with_remedies(ui: &mut Ui, session: &mut Session, error: &Error) -> Option<(&'static str, Tab)> {
    let message = words::for_window(&error.message(), &session.scenario);
    let (sentence, excerpt) = message.split_once('\n').unwrap_or((&message, ""));
    let colour = ui.visuals().error_fg_color;
    ui.add(Label::new(words::body(ui, sentence, colour)).wrap());
    if !excerpt.is_empty() {
        ui.label(RichText::new(excerpt).monospace().size(10.5).color(colour));
    }
    let buttons = ui.horizontal_wrapped(|ui| {
        if session.tab == Tab::Sampling && error.field() == Some("sampling") {
            let examples =
                [("Sample hard spheres at a wall", "hard-wall"), ("Sample disks in a trap", "hard-disks")];
            let clicked =
                examples.map(|(label, preset)| ui.button(label).clicked().then_some((preset, Tab::Sampling)));
            return clicked.into_iter().flatten().next();
        }
        let (label, meaning) = (Remedy::OpenClosedRoom.wording().button, "Hard spheres between drawn walls.");
        if error.remedies().contains(&Remedy::OpenClosedRoom) && words::button(ui, label, meaning) {
            return Some(("closed-room", Tab::Equilibrium));
        }
        buttons(ui, session, error.remedies());
        if session.can_undo() && ui.button("Undo the change").clicked() {
            session.undo();
        }
        None
    });
    buttons.inner
}
