//! The attraction of the walls, and their patches.

use super::SectionContext;
use crate::app::form::{ControlLabel, Form, SliderRange};
use crate::app::words::Explain;
use crate::scenario::tables::WallKind;
use crate::scenario::tables::{Expression, WallTable};

const STRENGTH: &str = "ε_w, in ε: how strongly the wall's 9-3 potential attracts. At zero it only repels. For graphite, 1 is the real wall.";
const ANGLE: &str = "Young's angle θ through the liquid, in degrees. The wall's strength is found from it.";

/// The choice, the strength and the angle of the lower and of the upper wall.
const LABELS: [[(&str, &str); 3]; 2] = [
    [("wall", "Wall given by"), ("wall.strength", "Wall strength"), ("wall.contact_angle", "Contact angle")],
    [
        ("wall.upper", "Upper given by"),
        ("wall.upper.strength", "Upper strength"),
        ("wall.upper.contact_angle", "Upper angle"),
    ],
];

#[derive(Clone, Copy, PartialEq)]
enum WallInput {
    Strength,
    Angle,
    Formula,
}

pub(super) fn ui(form: &mut Form<'_>, wall: &mut WallTable, context: &SectionContext<'_>) {
    attraction(form, wall, 0, context);
    matter(form, wall, context);
    if context.kind.has_width() {
        let mut differs = wall
            .upper
            .as_ref()
            .is_some_and(|upper| upper.strength.is_some() || upper.contact_angle.is_some());
        if form
            .ui
            .checkbox(&mut differs, "The upper wall differs")
            .explain("Give the second wall a strength of its own.")
            .changed()
        {
            let strength =
                wall.strength.clone().or(wall.contact_angle.is_none().then_some(Expression::Number(0.0)));
            let own = if differs { WallTable { strength, ..wall.clone() } } else { WallTable::default() };
            wall.upper.get_or_insert_default().attract_like(own);
            wall.upper.take_if(|upper| **upper == WallTable::default());
        }
        if let Some(upper) = wall.upper.as_mut().filter(|_| differs) {
            attraction(form, upper, 1, context);
        }
    }
    for side in 0..context.kind.walls() {
        let before = wall.patches_of(side);
        let mut patches = before.clone();
        for (index, patch) in patches.iter_mut().enumerate() {
            let field = ControlLabel {
                key: &format!("{}.patch.{index}.strength", LABELS[side][0].0),
                label: &format!("{} {}", ["Patch", "Upper patch"][side], index + 1),
                meaning: "The strength of the wall in this patch, in ε. Its handles on the map move it, size it and remove it.",
            };
            form.edit(field, &mut patch.strength, SliderRange::Linear(0.0..=2.0));
        }
        if patches != before {
            wall.set_patches(side, context.kind.walls(), patches);
        }
    }
}

/// Whether both walls are hard or solid.
fn matter(form: &mut Form<'_>, wall: &mut WallTable, context: &SectionContext<'_>) {
    let mut kinds = vec![
        (WallKind::Hard, "Hard", "The paper's wall: particles touch it at y₂ = 0."),
        (
            WallKind::Solid,
            "Solid",
            "Of the same matter as drawn solids. Its surface is at y₂ = 0, and it has no hard contact.",
        ),
    ];
    let has_substance = context.solution.is_some_and(|solution| solution.state.problem.model.units.is_some());
    if (has_substance && !context.kind.is_radial()) || wall.kind == Some(WallKind::Steele) {
        kinds.push((WallKind::Steele, "Graphite (Steele)", "The 10-4-3 potential of carbon, whose first layer of atoms is at y₂ = 0. A strength of 1 is the real one."));
    }
    let field = ControlLabel {
        key: "wall.kind",
        label: "Kind of wall",
        meaning: "How the wall keeps the fluid out.",
    };
    if let Some(kind) = form.choice(field, &wall.kinds()[0], &kinds) {
        wall.slip_length = None;
        (wall.kind, wall.repulsion, wall.grip) =
            (Some(kind).filter(|kind| *kind != WallKind::Hard), None, None);
        if kind == WallKind::Steele {
            (wall.strength, wall.contact_angle) = (Some(Expression::Number(1.0)), None);
        }
        if let Some(upper) = &mut wall.upper {
            (upper.kind, upper.repulsion, upper.grip, upper.slip_length) = Default::default();
        }
    }
    if wall.kind == Some(WallKind::Solid) {
        let field =
            ControlLabel { key: "wall.repulsion", label: "Repulsion", meaning: super::solids::REPULSION };
        form.optional(field, &mut wall.repulsion, 1.0, SliderRange::Logarithmic(0.2..=5.0));
    }
}

/// The strength or the angle of the lower or the upper wall.
fn attraction(form: &mut Form<'_>, wall: &mut WallTable, side: usize, context: &SectionContext<'_>) {
    let label = |which: usize, meaning: &'static str| ControlLabel {
        key: LABELS[side][which].0,
        label: LABELS[side][which].1,
        meaning,
    };
    let problem = context.solution.map(|solution| &solution.state.problem);
    let has_phases =
        context.kind.is_contact_line() || problem.is_some_and(|problem| problem.model.shows_both_phases());
    let given = match (&wall.strength, wall.contact_angle) {
        (_, Some(_)) => WallInput::Angle,
        (Some(Expression::Formula(_)), _) => WallInput::Formula,
        _ => WallInput::Strength,
    };
    let mut choices = vec![
        (WallInput::Strength, "Strength", STRENGTH),
        (
            WallInput::Formula,
            "Formula",
            "A strength that depends on named parameters, on the place y1 or on the time t.",
        ),
    ];
    if given == WallInput::Angle || has_phases {
        choices.insert(1, (WallInput::Angle, "Contact angle", ANGLE));
    }
    if let Some(chosen) = form.choice(label(0, "What sets the wall's attraction."), &given, &choices) {
        // Keep the wall as it is, to the digits shown.
        let own = problem.and_then(|problem| problem.model.externals[0].walls.get(side));
        let strength = own.map_or(0.0, |wall| (1e4 * wall.strength.value([0.0; 2], 0.0)).round() / 1e4);
        let young = problem.and_then(|problem| {
            problem
                .tensions
                .map(|tensions| tensions.angle())
                .or_else(|| problem.model.capillarity?.angles[side])
        });
        wall.attract_like(match chosen {
            WallInput::Strength => WallTable::of_strength(Expression::Number(strength)),
            WallInput::Formula => WallTable::of_strength(Expression::Formula(strength.to_string())),
            WallInput::Angle => WallTable::of_angle(
                (10.0 * young.map_or(90.0, f64::to_degrees).clamp(15.0, 165.0)).round() / 10.0,
            ),
        });
    }
    match (&wall.strength, wall.contact_angle) {
        (_, Some(angle)) => {
            form.optional(label(2, ANGLE), &mut wall.contact_angle, angle, SliderRange::Linear(30.0..=150.0))
        }
        (Some(Expression::Formula(text)), _) => {
            if let Some(text) = form.formula(label(1, STRENGTH), text, "0.85 + 0.5*sin(t)") {
                wall.strength = Some(Expression::Formula(text));
            }
        }
        (strength, _) => {
            let usual = if wall.kind == Some(WallKind::Steele) { 1.0 } else { 0.0 };
            let value = if let Some(Expression::Number(value)) = strength { *value } else { usual };
            let typical = if context.kind.is_contact_line() && wall.kind == Some(WallKind::Solid) {
                0.2..=0.9
            } else if context.kind.is_contact_line() {
                0.3..=1.22
            } else {
                0.0..=2.0
            };
            if let Some(value) = form.number(label(1, STRENGTH), value, SliderRange::Linear(typical)) {
                wall.strength = Some(Expression::Number(value));
            }
        }
    }
}
