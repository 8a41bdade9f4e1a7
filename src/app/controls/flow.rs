//! The viscosity of a run, and the motion of its walls.

use super::SectionContext;
use crate::app::form::{ControlLabel, Form};
use crate::app::key_controls::labelled;
use crate::app::session::Session;
use crate::scenario::keys::Effect;
use crate::scenario::tables::{Expression, PhaseViscosities, ViscosityEntry, WallKind, WallTable};

/// The shear and the bulk viscosity in the vapour and in the liquid, as Nold et al. take them.
const USUAL: [[f64; 2]; 2] = [[0.1, 3.0], [0.01, 1.3]];

#[derive(Clone, Copy, PartialEq)]
enum ViscosityInput {
    Number,
    TwoPhase,
    Formula,
}

/// The viscosity that a fluid gets when the viscous model is chosen.
pub(super) fn usual_viscosity() -> ViscosityEntry {
    ViscosityEntry::Typed(Expression::Formula("2*n".into()))
}

/// The shear or the bulk viscosity.
pub(super) fn viscosity(
    form: &mut Form<'_>,
    entry: &mut Option<ViscosityEntry>,
    which: usize,
    has_phases: bool,
) {
    let key = ["dynamics.viscosity", "dynamics.bulk_viscosity"][which];
    let mut own = entry.clone().unwrap_or(ViscosityEntry::Typed(Expression::Number(0.0)));
    let before = own.clone();
    let given = match own {
        ViscosityEntry::Typed(Expression::Number(_)) => ViscosityInput::Number,
        ViscosityEntry::Typed(Expression::Formula(_)) => ViscosityInput::Formula,
        ViscosityEntry::TwoPhase(_) => ViscosityInput::TwoPhase,
    };
    let mut choices = vec![
        (ViscosityInput::Number, "Constant", "The same at every density."),
        (ViscosityInput::Formula, "Formula", "A function of the density n."),
    ];
    if has_phases || given == ViscosityInput::TwoPhase {
        let meaning = "One value in each phase, and a smooth step between them.";
        choices.insert(0, (ViscosityInput::TwoPhase, "Vapour to liquid", meaning));
    }
    let [vapour, liquid] = USUAL[which];
    match form.choice(ControlLabel { key: &format!("{key}.kind"), ..key.into() }, &given, &choices) {
        Some(ViscosityInput::Number) => own = ViscosityEntry::Typed(Expression::Number(1.0)),
        Some(ViscosityInput::Formula) => own = usual_viscosity(),
        Some(ViscosityInput::TwoPhase) => own = ViscosityEntry::TwoPhase(PhaseViscosities { vapour, liquid }),
        None => {}
    }
    let symbol = ["η", "ζ"][which];
    match &mut own {
        ViscosityEntry::Typed(Expression::Number(value)) => {
            *value = form.slider(labelled(key, symbol), *value).unwrap_or(*value)
        }
        ViscosityEntry::Typed(Expression::Formula(text)) => {
            *text = form.formula(labelled(key, &format!("{symbol}(n)")), text, "2*n").unwrap_or(text.clone());
        }
        ViscosityEntry::TwoPhase(PhaseViscosities { vapour, liquid }) => {
            for (phase, value) in [("vapour", vapour), ("liquid", liquid)] {
                let (key, label) = (format!("{key}.{phase}"), format!("{symbol} of the {phase}"));
                *value = form.slider(labelled(&key, &label), *value).unwrap_or(*value);
            }
        }
    }
    if own != before {
        *entry = Some(own);
    }
}

fn walls(form: &mut Form<'_>, wall: &mut WallTable, context: &SectionContext<'_>) {
    let count = if context.kind.has_wall_potential() { context.kind.walls() } else { 0 };
    let keys = [("wall.velocity", "Wall velocity"), ("wall.upper.velocity", "Upper velocity")];
    for (side, (key, label)) in keys.into_iter().enumerate().take(count) {
        let field = labelled(key, label);
        let changed = match wall.velocity_of(side).unwrap_or(Expression::Number(0.0)) {
            Expression::Number(value) => form.slider(field, value).map(Expression::Number),
            Expression::Formula(text) => form.formula(field, &text, "0.1*sin(t)").map(Expression::Formula),
        };
        changed.into_iter().for_each(|velocity| wall.set_velocity(side, count, velocity));
    }
    form.part_of_table("wall", wall, |row| row.effect == Some(Effect::Flow));
    if wall.kinds()[0] != WallKind::Hard {
        wall.grip = form.slider("wall.grip", wall.grip()).or(wall.grip);
        return;
    }
    let mut is_free = wall.slip_length().is_infinite();
    if !is_free {
        wall.slip_length = form.slider("wall.slip_length", wall.slip_length()).or(wall.slip_length);
    }
    if form.checkbox(&mut is_free, "Free slip", "The walls take no shear stress.") {
        wall.slip_length = is_free.then_some(f64::INFINITY);
    }
}

/// The controls of a viscous run.
pub(super) fn ui(form: &mut Form<'_>, session: &mut Session, context: &SectionContext<'_>, has_phases: bool) {
    if context.kind.walls() > 0 {
        walls(form, &mut session.scenario.wall, context);
    }
    let dynamics = session.scenario.dynamics.get_or_insert_default();
    viscosity(form, &mut dynamics.viscosity, 0, has_phases);

    let has_lines = context.kind.holds_drops() && context.kind.walls() > 0 && has_phases;
    let meaning =
        "Sweep the velocity of the wall, and compare the steady angles with the law of Cox and Voinov.";
    if has_lines && form.button("Angle against speed", meaning) {
        session.sweep_wall_velocity();
    }
}
