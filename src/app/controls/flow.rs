//! The viscosity of a run, the motion of its walls, and its body force.

use super::SectionContext;
use crate::app::form::{ControlLabel, Form, SliderRange};
use crate::app::session::Session;
use crate::app::words::Explain;
use crate::scenario::tables::{DynamicsTable, Expression, ViscosityEntry, WallKind, WallTable};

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
    let (key, label, meaning) = [
        ("dynamics.viscosity", "Viscosity", "η, which resists shear, in √(mε)/σ²."),
        ("dynamics.bulk_viscosity", "Bulk viscosity", "ζ, which resists compression, in √(mε)/σ²."),
    ][which];
    let mut own = entry.clone().unwrap_or(ViscosityEntry::Typed(Expression::Number(0.0)));
    let before = own.clone();
    let given = match own {
        ViscosityEntry::Typed(Expression::Number(_)) => ViscosityInput::Number,
        ViscosityEntry::Typed(Expression::Formula(_)) => ViscosityInput::Formula,
        ViscosityEntry::TwoPhase { .. } => ViscosityInput::TwoPhase,
    };
    let mut choices = vec![
        (ViscosityInput::Number, "Constant", "The same at every density."),
        (ViscosityInput::Formula, "Formula", "A function of the density n."),
    ];
    if has_phases || given == ViscosityInput::TwoPhase {
        choices.insert(
            0,
            (
                ViscosityInput::TwoPhase,
                "Vapour to liquid",
                "One value in each phase, and a smooth step between them.",
            ),
        );
    }
    let [vapour, liquid] = USUAL[which];
    match form.choice(ControlLabel { key: &format!("{key}.kind"), label, meaning }, &given, &choices) {
        Some(ViscosityInput::Number) => own = ViscosityEntry::Typed(Expression::Number(1.0)),
        Some(ViscosityInput::Formula) => own = usual_viscosity(),
        Some(ViscosityInput::TwoPhase) => own = ViscosityEntry::TwoPhase { vapour, liquid },
        None => {}
    }
    let symbol = ["η", "ζ"][which];
    match &mut own {
        ViscosityEntry::Typed(Expression::Number(value)) => form.edit(
            ControlLabel { key, label: symbol, meaning },
            value,
            SliderRange::Linear([0.1, 0.0][which]..=5.0),
        ),
        ViscosityEntry::Typed(Expression::Formula(text)) => {
            *text = form
                .formula(ControlLabel { key, label: &format!("{symbol}(n)"), meaning }, text, "2*n")
                .unwrap_or(text.clone());
        }
        ViscosityEntry::TwoPhase { vapour, liquid } => {
            for (phase, value) in [("vapour", vapour), ("liquid", liquid)] {
                form.edit(
                    ControlLabel {
                        key: &format!("{key}.{phase}"),
                        label: &format!("{symbol} of the {phase}"),
                        meaning,
                    },
                    value,
                    SliderRange::Logarithmic(0.01..=10.0),
                );
            }
        }
    }
    if own != before {
        *entry = Some(own);
    }
}

fn walls(form: &mut Form<'_>, wall: &mut WallTable, context: &SectionContext<'_>) {
    let count = if context.kind.has_wall_potential() { context.kind.walls() } else { 0 };
    for (side, (key, label)) in
        [("wall.velocity", "Wall velocity"), ("wall.upper.velocity", "Upper velocity")]
            .into_iter()
            .enumerate()
            .take(count)
    {
        let field = ControlLabel {
            key,
            label,
            meaning: "U, at which the wall slides along y₁. On the map, drag the handle on the wall.",
        };
        let changed = match wall.velocity_of(side).unwrap_or(Expression::Number(0.0)) {
            Expression::Number(value) => {
                form.number(field, value, SliderRange::Linear(-0.3..=0.3)).map(Expression::Number)
            }
            Expression::Formula(text) => form.formula(field, &text, "0.1*sin(t)").map(Expression::Formula),
        };
        changed.into_iter().for_each(|velocity| wall.set_velocity(side, count, velocity));
    }
    if wall.kinds()[0] != WallKind::Hard {
        let field = ControlLabel { key: "wall.grip", label: "Grip", meaning: GRIP_MEANING };
        return form.optional(
            field,
            &mut wall.grip,
            crate::scenario::GRIP,
            SliderRange::Logarithmic(0.1..=100.0),
        );
    }
    let mut is_free = wall.slip_length.is_some_and(f64::is_infinite);
    if !is_free {
        let field = ControlLabel {
            key: "wall.slip_length",
            label: "Slip length",
            meaning: "ℓ, in σ: the depth in the wall at which the velocity would reach the wall's. Zero is no slip.",
        };
        form.optional(field, &mut wall.slip_length, 0.0, SliderRange::Linear(0.0..=5.0));
    }
    if form.ui.checkbox(&mut is_free, "Free slip").explain("The walls take no shear stress.").changed() {
        wall.slip_length = is_free.then_some(f64::INFINITY);
    }
}

pub(super) const GRIP_MEANING: &str =
    "Solid matter holds a viscous fluid by a friction of this times its repulsive potential.";

pub(super) fn force(form: &mut Form<'_>, dynamics: &mut DynamicsTable) {
    for (d, label) in ["Force in y₁", "Force in y₂"].into_iter().enumerate() {
        let field = ControlLabel {
            key: &format!("dynamics.force.{d}"),
            label,
            meaning: "g, a force on each particle, such as gravity, in ε/σ.",
        };
        if let Some(value) =
            form.number(field, dynamics.force.unwrap_or_default()[d], SliderRange::Linear(-0.02..=0.02))
        {
            dynamics.force.get_or_insert_default()[d] = value;
        }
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
    if has_lines
        && form.button(
            "Angle against speed",
            "Sweep the velocity of the wall, and compare the steady angles with the law of Cox and Voinov.",
        )
    {
        session.sweep_wall_velocity();
    }
}
