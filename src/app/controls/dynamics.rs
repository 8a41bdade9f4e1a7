//! The model, the length and the start of a run, and its recorded edits.

use super::SectionContext;
use crate::app::form::{Form, SliderRange};
use crate::app::key_controls::labelled;
use crate::app::session::Session;
use crate::app::words::Explain;
use crate::scenario::tables::{DynamicsModel, DynamicsTable, Expression, SpeciesTable, StartKind};
use crate::scenario::{Model, Scenario, editing};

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

pub(super) fn ui(form: &mut Form<'_>, session: &mut Session, context: &SectionContext<'_>) {
    let has_phases = context.model().is_some_and(Model::shows_both_phases);
    let dynamics = session.scenario.dynamics.get_or_insert_default();
    if let Some((model, is_viscous)) =
        form.choice("dynamics.model", &(dynamics.model, dynamics.is_viscous()), &MODELS)
    {
        dynamics.set_model(model);
        dynamics.viscosity = is_viscous.then(super::flow::usual_viscosity);
    }
    if dynamics.is_viscous() {
        super::flow::ui(form, session, context, has_phases);
    }
    let dynamics = session.scenario.dynamics.get_or_insert_default();
    if dynamics.model == DynamicsModel::Inertial && !dynamics.is_viscous() {
        form.optional("dynamics.friction", &mut dynamics.friction, DynamicsTable::FRICTION);
    }
    form.table("dynamics", dynamics);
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
        let friction =
            form.number("dynamics.friction".into(), dynamics.friction(), SliderRange::Linear(0.0..=5.0));
        dynamics.friction = friction.or(dynamics.friction);
    }
    let tolerance = dynamics.tolerance(context.kind.is_one_dimensional());
    form.optional("dynamics.tolerance", &mut dynamics.tolerance, tolerance);
    if context.kind.is_bounded() {
        noise(form, dynamics);
    }
    window(form, session, context);
    form.table("measure", &mut session.scenario.measure);
}

/// Whether the typed densities are only the fluid in which drops and solids are placed.
fn is_background(session: &Session) -> bool {
    let scenario = session.full_scenario();
    let has_placed =
        !scenario.drops.is_empty() || !scenario.solids.is_empty() || editing::is_empty_cell(scenario);
    let is_even = |species: &SpeciesTable| matches!(species.initial_density, Some(Expression::Number(_)));
    has_placed && scenario.species.iter().any(is_even)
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
        let meaning = "The equilibrium with the values under [dynamics.before].";
        choices.push((Some(StartKind::Quench), "Quench from the file", meaning));
    }
    let current = (!session.has_given_start()).then(|| session.scenario.start_kind());
    match form.choice("dynamics.start", &current, &choices) {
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
        None => {
            let meaning = "A saved run keeps it; a scenario file does not.";
            if current.is_none() && form.button("Take the state on screen again", meaning) {
                session.set_given_start();
            }
        }
    }
}

fn noise(form: &mut Form<'_>, dynamics: &mut DynamicsTable) {
    dynamics.noise = form.slider("dynamics.noise", dynamics.noise()).or(dynamics.noise);
    if dynamics.noise.is_some() {
        dynamics.seed =
            form.slider("dynamics.seed", dynamics.seed().into()).map(|seed| seed as u32).or(dynamics.seed);
    }
}

fn densities(form: &mut Form<'_>, scenario: &mut Scenario) {
    for index in 0..scenario.species.len() {
        let label = format!("Density of {} at t = 0", scenario.species_name(index));
        let density = &mut scenario.species[index].initial_density;
        let text = density.as_ref().map(Expression::to_string).unwrap_or_default();
        if let Some(text) =
            form.formula(labelled(&format!("species.{index}.initial_density"), &label), &text, "")
        {
            *density = Some(Expression::Formula(text));
        }
    }
}

fn window(form: &mut Form<'_>, session: &mut Session, context: &SectionContext<'_>) {
    let of_run = session.trajectory().map(|trajectory| trajectory.window);
    let Some(mut window) = session.scenario.measure.window.or(of_run) else { return };
    let mut changed = false;
    for (range, label) in
        window.iter_mut().zip(["Window in y₁", "Window in y₂"]).skip(context.kind.varying().start)
    {
        changed |=
            form.lengths(labelled("measure.window", label), range.iter_mut().zip(["from ", "to "]), |_| {});
    }
    if changed {
        session.scenario.measure.window = Some(window);
    }
}
