//! The model, the length and the start of a run, and its recorded edits.

use super::SectionContext;
use crate::app::form::{ControlLabel, Form, SliderRange};
use crate::app::session::Session;
use crate::app::words::Explain;
use crate::scenario::Scenario;
use crate::scenario::tables::{DynamicsModel, DynamicsTable, Expression, StartKind};

const MODEL: ControlLabel<'_> =
    ControlLabel { key: "dynamics.model", label: "Model", meaning: "The equation of motion." };
/// Each model, and whether it has viscosity.
const MODELS: [((DynamicsModel, bool), &str, &str); 3] = [
    (
        (DynamicsModel::Overdamped, false),
        "Overdamped",
        "∂n/∂t = ∇·(n ∇μ): Brownian particles. Time is in γmσ²/ε.",
    ),
    (
        (DynamicsModel::Inertial, false),
        "Inertial",
        "Particles with momentum and friction. Time is in σ √(m/ε).",
    ),
    (
        (DynamicsModel::Inertial, true),
        "Viscous",
        "A fluid with momentum and viscosity, between walls that may slide. Time is in σ √(m/ε).",
    ),
];
const FRICTION: ControlLabel<'_> = ControlLabel {
    key: "dynamics.friction",
    label: "Friction",
    meaning: "γ, the rate at which the velocity decays, in √(ε/m)/σ.",
};
const END: ControlLabel<'_> =
    ControlLabel { key: "dynamics.end", label: "End", meaning: "The time t at which the run stops." };
const TOLERANCE: ControlLabel<'_> = ControlLabel {
    key: "dynamics.tolerance",
    label: "Step error",
    meaning: "The relative error of the density allowed in one time step.",
};
const START: ControlLabel<'_> =
    ControlLabel { key: "dynamics.start", label: "Start", meaning: "The density at t = 0." };
const WINDOW: &str =
    "The range, in σ, of the window in which mass is counted. In 2D, drag its corners on the map.";

pub(super) fn ui(form: &mut Form<'_>, session: &mut Session, context: &SectionContext<'_>) {
    let has_phases =
        context.solution.is_some_and(|solution| solution.state.problem.model.shows_both_phases());
    let dynamics = session.scenario.dynamics.get_or_insert_default();
    if let Some((model, is_viscous)) = form.choice(MODEL, &(dynamics.model, dynamics.is_viscous()), &MODELS) {
        dynamics.set_model(model);
        dynamics.viscosity = is_viscous.then(super::flow::usual_viscosity);
    }
    if dynamics.is_viscous() {
        super::flow::ui(form, session, context, has_phases);
    }
    let dynamics = session.scenario.dynamics.get_or_insert_default();
    if dynamics.model == DynamicsModel::Inertial && !dynamics.is_viscous() {
        form.optional(
            FRICTION,
            &mut dynamics.friction,
            DynamicsTable::FRICTION,
            SliderRange::Logarithmic(0.5..=50.0),
        );
    }
    super::flow::force(form, dynamics);
    form.edit(END, &mut dynamics.end, SliderRange::Logarithmic(1.0..=1e5));
    start(form, session);
    let keys = [
        "dynamics.bulk_viscosity",
        "dynamics.friction",
        "dynamics.tolerance",
        "dynamics.noise",
        "dynamics.seed",
        "measure",
    ];
    form.folded("More about the run", &keys, |form| more(form, session, context, has_phases));

    let edits = &mut session.scenario.dynamics.get_or_insert_default().edits;
    let label = match edits.len() {
        0 => "No edits recorded".to_owned(),
        1 => "Forget the recorded edit".to_owned(),
        count => format!("Forget the {count} recorded edits"),
    };
    // It is there even with nothing to forget, or the first edit would push its own slider from under the pointer.
    let meaning = "Changes of the wall, the drops, the potentials, the temperature, the pair forces, the viscosity, the force and the grid are recorded at the playhead.";
    let button = form.ui.add_enabled(!edits.is_empty(), egui::Button::new(label));
    if button.explain(meaning).clicked() {
        edits.clear();
    }
}

/// The controls that a first run does not need.
fn more(form: &mut Form<'_>, session: &mut Session, context: &SectionContext<'_>, has_phases: bool) {
    if session.scenario.start_kind() == StartKind::Typed
        && !session.has_given_start()
        && is_background(session)
    {
        densities(form, &mut session.scenario);
    }
    let dynamics = session.scenario.dynamics.get_or_insert_default();
    if dynamics.is_viscous() {
        super::flow::viscosity(form, &mut dynamics.bulk_viscosity, 1, has_phases);
        form.optional(FRICTION, &mut dynamics.friction, 0.0, SliderRange::Linear(0.0..=5.0));
    }
    let tolerance = dynamics.tolerance(context.kind.is_one_dimensional());
    form.optional(TOLERANCE, &mut dynamics.tolerance, tolerance, SliderRange::Logarithmic(1e-7..=1e-3));
    if context.kind.is_bounded() {
        noise(form, dynamics);
    }
    window(form, session, context);
}

/// Whether the typed densities are only the fluid in which drops and solids are placed.
fn is_background(session: &Session) -> bool {
    let scenario = session.full_scenario();
    let has_placed = !scenario.drops.is_empty() || !scenario.solids.is_empty() || scenario.is_empty_cell();
    has_placed
        && scenario
            .species
            .iter()
            .any(|species| matches!(species.initial_density, Some(Expression::Number(_))))
}

fn start(form: &mut Form<'_>, session: &mut Session) {
    let has_drops = !session.full_scenario().drops.is_empty();
    let mut choices = vec![
        (
            Some(StartKind::Equilibrium),
            "Equilibrium at t = 0",
            "The fluid starts at rest, in the wall and potentials of the Equilibrium tab.",
        ),
        (
            None,
            "State on screen",
            "A quench: keep this density, then change the temperature or anything else.",
        ),
        if has_drops {
            (Some(StartKind::Typed), "Drops as placed", "The drops, over any typed density.")
        } else {
            (Some(StartKind::Typed), "Typed density", "A formula for each species.")
        },
    ];
    if session.scenario.dynamics.as_ref().is_some_and(|dynamics| !dynamics.before.is_empty()) {
        choices.push((
            Some(StartKind::Quench),
            "Quench from the file",
            "The equilibrium with the values under [dynamics.before].",
        ));
    }
    let current = (!session.has_given_start()).then(|| session.scenario.start_kind());
    match form.choice(START, &current, &choices) {
        Some(None) => session.set_given_start(),
        Some(Some(kind)) => {
            if kind == StartKind::Typed && !has_drops {
                for species in &mut session.scenario.species {
                    _ = species.initial_density.get_or_insert(Expression::Formula("0.1".into()))
                }
            }
            session.scenario.dynamics.get_or_insert_default().start = Some(kind);
            session.release();
        }
        None if current == Some(StartKind::Typed)
            && !is_background(session)
            && (!has_drops
                || session.scenario.species.iter().any(|species| species.initial_density.is_some())) =>
        {
            densities(form, &mut session.scenario)
        }
        None if current.is_none()
            && form.button(
                "Take the state on screen again",
                "A saved run keeps it; a scenario file does not.",
            ) =>
        {
            session.set_given_start()
        }
        None => {}
    }
}

fn noise(form: &mut Form<'_>, dynamics: &mut DynamicsTable) {
    let field = ControlLabel {
        key: "dynamics.noise",
        label: "Noise",
        meaning: "The relative size of random ripples on the start, from which an instability can grow.",
    };
    form.optional(field, &mut dynamics.noise, 0.0, SliderRange::Linear(0.0..=0.05));
    if dynamics.noise.is_some() {
        let field = ControlLabel {
            key: "dynamics.seed",
            label: "Seed",
            meaning: "The same seed gives the same ripples.",
        };
        let seed = form.number(field, dynamics.seed.unwrap_or(1).into(), SliderRange::Whole(1.0..=100.0));
        dynamics.seed = seed.map(|seed| seed as u32).or(dynamics.seed);
    }
}

fn densities(form: &mut Form<'_>, scenario: &mut Scenario) {
    for index in 0..scenario.species.len() {
        let label = format!("Density of {} at t = 0", scenario.species_name(index));
        let meaning = "A formula in y1 and y2. It is scaled to the number of particles, if that is fixed.";
        let density = &mut scenario.species[index].initial_density;
        let text = density.as_ref().map(Expression::to_string).unwrap_or_default();
        if let Some(text) = form.formula(
            ControlLabel { key: &format!("species.{index}.initial_density"), label: &label, meaning },
            &text,
            "",
        ) {
            *density = Some(Expression::Formula(text));
        }
    }
}

fn window(form: &mut Form<'_>, session: &mut Session, context: &SectionContext<'_>) {
    let Some(mut window) =
        session.scenario.measure.window.or(session.trajectory().map(|trajectory| trajectory.window))
    else {
        return;
    };
    let mut changed = false;
    for (range, label) in
        window.iter_mut().zip(["Window in y₁", "Window in y₂"]).skip(context.kind.varying().start)
    {
        let (label, factor) = form.with_length_unit(label);
        form.row(ControlLabel { key: "measure.window", label: &label, meaning: WINDOW }, |ui, label| {
            for (end, prefix) in range.iter_mut().zip(["from ", "to "]) {
                changed |=
                    ui.add(crate::app::form::coordinate(end, prefix, factor)).labelled_by(label.id).changed();
            }
        });
    }
    if changed {
        session.scenario.measure.window = Some(window);
    }
}
