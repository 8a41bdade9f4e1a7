//! The buttons that act on a warning or an error, and the banner that holds an error or a question.

use egui::{Align2, Area, Context, Frame, Id, Label, Order, Rect, RichText, Ui, vec2};

use super::session::{Session, Tab};
use super::words::{self, Explain};
use crate::base::Error;
use crate::geometry::{Layout, Resolution};
use crate::observables::decay::GridChange;
use crate::scenario::Scenario;
use crate::scenario::tables::{GridTable, Method, PerAxis};

/// A button that is offered beside any message that has its `phrase`.
struct Remedy {
    phrase: &'static str,
    label: &'static str,
    apply: fn(&mut Scenario, Resolution),
}

const REMEDIES: [Remedy; 8] = [
    Remedy {
        phrase: "layout \"elements\"",
        label: "Use elements",
        apply: |scenario, _| scenario.grid.layout = Layout::Elements,
    },
    Remedy {
        phrase: "eave out [grid]",
        label: AUTOMATIC,
        apply: |scenario, _| scenario.grid = GridTable::default(),
    },
    Remedy {
        phrase: "Add grid.points",
        label: AUTOMATIC,
        apply: |scenario, _| scenario.grid = GridTable::default(),
    },
    Remedy {
        phrase: "Add grid.points",
        label: "Add points",
        apply: |scenario, resolution| {
            let points = resolution.points.map(|count| (1.4 * count as f64).round());
            scenario.grid.points = Some(per_axis(resolution, points));
        },
    },
    Remedy {
        phrase: "more digits with grid.tolerance",
        label: "Ask for digits",
        apply: |scenario, resolution| {
            scenario.grid.tolerance.get_or_insert(if resolution.points[0] == 1 { 1e-6 } else { 1e-3 });
        },
    },
    Remedy {
        phrase: "Lower dynamics.tolerance",
        label: "Take shorter steps",
        apply: |scenario, resolution| {
            if let Some(dynamics) = &mut scenario.dynamics {
                dynamics.tolerance = Some((0.1 * dynamics.tolerance(resolution.points[0] == 1)).max(1e-8));
            }
        },
    },
    Remedy {
        phrase: "not converged",
        label: "Choose the method automatically",
        apply: |scenario, _| scenario.solver.method = Method::Auto,
    },
    Remedy {
        phrase: "not converged",
        label: "Allow more iterations",
        apply: |scenario, _| scenario.solver.max_iterations = None,
    },
];
const AUTOMATIC: &str = "Choose the grid automatically";

fn per_axis(resolution: Resolution, values: [f64; 2]) -> PerAxis {
    if resolution.points[0] == 1 { PerAxis::One(values[1]) } else { PerAxis::Two(values) }
}

/// A button for each remedy of `message` that would change anything.
pub(super) fn buttons(ui: &mut Ui, session: &mut Session, message: &str) {
    let Some(resolution) = session.solution().map(|solution| solution.state.problem.resolution) else {
        return;
    };
    let mut offered = Vec::<&str>::new();
    for remedy in REMEDIES.iter().filter(|remedy| message.contains(remedy.phrase)) {
        let mut changed = session.scenario.clone();
        (remedy.apply)(&mut changed, resolution);
        if changed != session.scenario && !offered.contains(&remedy.label) {
            offered.push(remedy.label);
            if ui.button(remedy.label).clicked() {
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
            format!("Set L{index} to {}", lengths[direction])
        }
        GridChange::Elements => {
            layout = Layout::Elements;
            "Use elements".to_owned()
        }
    };
    // A grid that follows a potential or a tolerance has joints of its own, which these numbers would take away.
    let has_joints = scenario.grid.tolerance.is_some()
        || !scenario.wells.is_empty()
        || scenario.formulas().next().is_some();
    let is_automatic = has_joints && scenario.grid.points.is_none() && scenario.grid.map_length.is_none();
    if is_automatic {
        let tolerance = scenario
            .grid
            .tolerance
            .map_or(if resolution.points[0] == 1 { 1e-8 } else { 1e-4 }, |own| 0.1 * own);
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
    let message = words::of_error(error, &session.scenario);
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
        if error.to_string().contains("`closed-room`")
            && ui.button("Open the closed room").explain("Hard spheres between drawn walls.").clicked()
        {
            return Some(("closed-room", Tab::Equilibrium));
        }
        buttons(ui, session, &error.to_string());
        if session.can_undo() && ui.button("Undo the change").clicked() {
            session.undo();
        }
        None
    });
    buttons.inner
}
