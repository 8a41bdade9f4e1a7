//! The domain and its walls.

use super::SectionContext;
use crate::app::form::{Choice, ControlLabel, Form, SliderRange};
use crate::geometry::{DOMAINS, DomainKind};
use crate::scenario::Scenario;
use crate::scenario::tables::{Expression, WallTable};

const KIND: ControlLabel<'_> =
    ControlLabel { key: "domain.kind", label: "Domain", meaning: "The space that the fluid fills." };
const WIDTH: ControlLabel<'_> = ControlLabel {
    key: "domain.width",
    label: "Width",
    meaning: "The range of y₂, in σ, that the centre of a particle of diameter 1 can reach.",
};
const GIVEN_BY: ControlLabel<'_> =
    ControlLabel { key: "wall", label: "Wall given by", meaning: "What sets the wall's attraction." };
const STRENGTH: ControlLabel<'_> = ControlLabel {
    key: "wall.strength",
    label: "Wall strength",
    meaning: "ε_w, in ε: how strongly the wall's 9-3 potential attracts. Zero is a hard wall.",
};
const ANGLE: ControlLabel<'_> = ControlLabel {
    key: "wall.contact_angle",
    label: "Contact angle",
    meaning: "Young's angle θ through the liquid, in degrees. The wall's strength is found from it.",
};

#[derive(Clone, Copy, PartialEq)]
enum WallInput {
    Strength,
    Angle,
    Formula,
}

pub(super) fn ui(form: &mut Form<'_>, scenario: &mut Scenario, context: &SectionContext<'_>) {
    let kinds: Vec<Choice<'_, &'static DomainKind>> =
        DOMAINS.iter().map(|kind| (kind, kind.label, kind.description)).collect();
    if let Some(kind) = form.choice(KIND, &context.kind, &kinds) {
        // A domain without a wall has no place for it in the scenario, so it waits here.
        let id = egui::Id::unique("last wall");
        if context.kind.has_wall_potential() {
            form.ui.data_mut(|data| data.insert_temp(id, scenario.wall.clone()));
        } else if kind.has_wall_potential() {
            scenario.wall = form.ui.data(|data| data.get_temp(id)).unwrap_or_default();
        }
        scenario.set_domain(kind);
        return;
    }
    if context.kind.has_width() {
        form.optional(WIDTH, &mut scenario.domain.width, 0.0, SliderRange::Linear(0.5..=15.0));
    }
    if context.kind.has_corners() {
        for (direction, label) in ["Size in y₁", "Size in y₂"].into_iter().enumerate() {
            let field = ControlLabel { key: "domain.size", label, meaning: "The side of the box, in σ." };
            let size = scenario.domain.size.unwrap_or([10.0; 2]);
            if let Some(side) = form.number(field, size[direction], SliderRange::Linear(2.0..=20.0)) {
                scenario.domain.size.insert(size)[direction] = side;
            }
        }
    }
    if context.kind.has_wall_potential() {
        wall(form, &mut scenario.wall, context);
    }
}

fn wall(form: &mut Form<'_>, wall: &mut WallTable, context: &SectionContext<'_>) {
    let problem = context.solution.map(|solution| &solution.state.problem);
    let given = match (&wall.strength, wall.contact_angle) {
        (_, Some(_)) => WallInput::Angle,
        (Some(Expression::Formula(_)), _) => WallInput::Formula,
        _ => WallInput::Strength,
    };
    let mut choices = vec![
        (WallInput::Strength, "Strength", STRENGTH.meaning),
        (WallInput::Formula, "Formula", "A strength that depends on named parameters, or on the time t."),
    ];
    if given == WallInput::Angle || context.kind.is_contact_line() {
        choices.insert(1, (WallInput::Angle, "Contact angle", ANGLE.meaning));
    }
    if let Some(chosen) = form.choice(GIVEN_BY, &given, &choices) {
        // Keep the wall as it is, to the digits shown.
        let strength =
            problem.map_or(0.0, |problem| (1e4 * problem.model.externals[0].strength(0.0)).round() / 1e4);
        let angle = problem
            .and_then(|problem| problem.tensions)
            .map_or(90.0, |tensions| tensions.angle().to_degrees());
        *wall = match chosen {
            WallInput::Strength => {
                WallTable { strength: Some(Expression::Number(strength)), contact_angle: None }
            }
            WallInput::Formula => {
                WallTable { strength: Some(Expression::Formula(strength.to_string())), contact_angle: None }
            }
            WallInput::Angle => {
                WallTable { strength: None, contact_angle: Some((10.0 * angle).round() / 10.0) }
            }
        };
    }
    match (&wall.strength, wall.contact_angle) {
        (_, Some(angle)) => {
            form.optional(ANGLE, &mut wall.contact_angle, angle, SliderRange::Linear(30.0..=150.0))
        }
        (Some(Expression::Formula(text)), _) => {
            if let Some(text) = form.formula(STRENGTH, text, "0.85 + 0.5*sin(t)") {
                wall.strength = Some(Expression::Formula(text));
            }
        }
        (strength, _) => {
            let value = if let Some(Expression::Number(value)) = strength { *value } else { 0.0 };
            let typical = if context.kind.is_contact_line() { 0.3..=1.22 } else { 0.0..=2.0 };
            if let Some(value) = form.number(STRENGTH, value, SliderRange::Linear(typical)) {
                wall.strength = Some(Expression::Number(value));
            }
        }
    }
}
