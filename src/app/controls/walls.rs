//! The attraction of the walls, and their patches.

use super::SectionContext;
use crate::app::form::{ControlLabel, Form, SliderRange};
use crate::app::key_controls::labelled;
use crate::scenario::keys::Effect;
use crate::scenario::tables::{CONTACT_ANGLES, Expression, WallKind, WallTable};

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
    form.part_of_table("wall", wall, |row| row.effect != Some(Effect::Flow));
    if context.kind.has_width() {
        let attracts = |upper: &WallTable| upper.strength.is_some() || upper.contact_angle.is_some();
        let mut differs = wall.upper.as_deref().is_some_and(attracts);
        let meaning = "Give the second wall a strength of its own.";
        if form.checkbox(&mut differs, "The upper wall differs", meaning) {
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
            let key = format!("{}.patch.{index}.strength", LABELS[side][0].0);
            let label = format!("{} {}", ["Patch", "Upper patch"][side], index + 1);
            patch.strength = form.slider(labelled(&key, &label), patch.strength).unwrap_or(patch.strength);
        }
        if patches != before {
            wall.set_patches(side, context.kind.walls(), patches);
        }
    }
}

/// An `angle` in radians as the degrees that a control starts from: to a tenth, within its range, and else upright.
pub(super) fn shown_degrees(angle: Option<f64>) -> f64 {
    let degrees = angle.map_or(90.0, f64::to_degrees).clamp(*CONTACT_ANGLES.start(), *CONTACT_ANGLES.end());
    (10.0 * degrees).round() / 10.0
}

/// Whether both walls are hard or solid.
fn matter(form: &mut Form<'_>, wall: &mut WallTable, context: &SectionContext<'_>) {
    let has_substance = context.solution.is_some_and(|solution| solution.state.problem.model.units.is_some());
    let has_graphite = (has_substance && !context.kind.is_radial()) || wall.kind == Some(WallKind::Steele);
    if let Some(kind) = form.word("wall.kind", &wall.kinds()[0], if has_graphite { &[] } else { &["steele"] })
    {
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
        wall.repulsion = form.slider("wall.repulsion", wall.repulsion()).or(wall.repulsion);
    }
}

/// The strength or the angle of the lower or the upper wall.
fn attraction(form: &mut Form<'_>, wall: &mut WallTable, side: usize, context: &SectionContext<'_>) {
    let [given_by, of_strength, of_angle] = LABELS[side].map(|(key, label)| labelled(key, label));
    let problem = context.solution.map(|solution| &solution.state.problem);
    let has_phases =
        context.kind.is_contact_line() || problem.is_some_and(|problem| problem.model.shows_both_phases());
    let given = match (&wall.strength, wall.contact_angle) {
        (_, Some(_)) => WallInput::Angle,
        (Some(Expression::Formula(_)), _) => WallInput::Formula,
        _ => WallInput::Strength,
    };
    let meaning = "A strength that depends on named parameters, on the place y1 or on the time t.";
    let mut choices = vec![
        (WallInput::Strength, "Strength", of_strength.meaning),
        (WallInput::Formula, "Formula", meaning),
    ];
    if given == WallInput::Angle || has_phases {
        choices.insert(1, (WallInput::Angle, "Contact angle", of_angle.meaning));
    }
    let field = ControlLabel { meaning: "What sets the wall's attraction.", ..given_by };
    if let Some(chosen) = form.choice(field, &given, &choices) {
        // Keep the wall as it is, to the digits shown.
        let own = problem.and_then(|problem| problem.model.externals[0].walls.get(side));
        let strength = own.map_or(0.0, |wall| (1e4 * wall.strength.value([0.0; 2], 0.0)).round() / 1e4);
        let young = problem.and_then(|problem| {
            let of_line = problem.tensions.map(|tensions| tensions.angle());
            of_line.or_else(|| problem.model.capillarity?.angles[side])
        });
        wall.attract_like(match chosen {
            WallInput::Strength => WallTable::of_strength(Expression::Number(strength)),
            WallInput::Formula => WallTable::of_strength(Expression::Formula(strength.to_string())),
            WallInput::Angle => WallTable::of_angle(shown_degrees(young)),
        });
    }
    match (&wall.strength, wall.contact_angle) {
        (_, Some(angle)) => form.optional(of_angle, &mut wall.contact_angle, angle),
        (Some(Expression::Formula(text)), _) => {
            if let Some(text) = form.formula(of_strength, text, "0.85 + 0.5*sin(t)") {
                wall.strength = Some(Expression::Formula(text));
            }
        }
        (strength, _) => {
            let usual = if wall.kind == Some(WallKind::Steele) { 1.0 } else { 0.0 };
            let value = if let Some(Expression::Number(value)) = strength { *value } else { usual };
            // Solid matter is wetted at a lower strength than a hard wall is.
            let edited = if context.kind.is_contact_line() && wall.kind == Some(WallKind::Solid) {
                form.number(of_strength, value, SliderRange::Linear(0.2..=0.9))
            } else {
                form.slider(of_strength, value)
            };
            if let Some(value) = edited {
                wall.strength = Some(Expression::Number(value));
            }
        }
    }
}
