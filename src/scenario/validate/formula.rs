//! A number or a formula, as the physics takes it.

use crate::base::{Error, Result};
use crate::formula::Formula;
use crate::scenario::tables::Expression;
use crate::scenario::{Scenario, keys};

pub(in crate::scenario) fn formula(
    scenario: &Scenario,
    field: &str,
    expression: Option<&Expression>,
) -> Result<Formula> {
    match expression {
        Some(Expression::Number(value)) => {
            keys::within(field, *value, -1e12..=1e12, None).map(Formula::constant)
        }
        Some(Expression::Formula(text)) if !text.trim().is_empty() => scenario
            .parse_formula(text, &scenario.parameters)
            .map_err(|error| Error::input(field, error.to_string())),
        _ => Ok(Formula::constant(0.0)),
    }
}
