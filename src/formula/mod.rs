//! Parses, evaluates and differentiates what users type.

mod landmarks;
mod limit;
mod mesh;
mod parser;
mod tree;

use std::collections::BTreeMap;

pub(crate) use landmarks::{Landmark, Smoothness};
use num_dual::Dual64;
pub(crate) use parser::{ParseError, is_free_name};
use tree::ExpressionNode;
#[cfg(feature = "gui")]
pub(crate) use tree::FUNCTIONS;
pub(crate) use tree::Variable;

/// A function of y₁, y₂ and t, with its parameters filled in.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Formula(ExpressionNode);

impl Formula {
    pub fn parse(text: &str, parameters: &BTreeMap<String, f64>) -> Result<Self, ParseError> {
        parser::parse(text, parameters, parser::Variables::PlaceAndTime).map(Self)
    }

    /// Parses a formula of a radial domain, where `r` stands for y₂.
    pub fn parse_radial(text: &str, parameters: &BTreeMap<String, f64>) -> Result<Self, ParseError> {
        parser::parse(text, parameters, parser::Variables::RadiusAndTime).map(Self)
    }

    pub fn constant(value: f64) -> Self {
        Self(ExpressionNode::Number(value))
    }

    pub fn is_zero(&self) -> bool {
        self.0 == ExpressionNode::Number(0.0)
    }

    pub fn uses(&self, variable: Variable) -> bool {
        self.0.uses(variable)
    }

    /// The value at `point`, or its limit there. NaN means that there is neither.
    pub fn value(&self, point: [f64; 2], time: f64) -> f64 {
        limit::at(point, |[y1, y2]| self.0.evaluate(&[y1, y2, time]))
    }

    /// The exact partial derivative, by dual numbers, or its limit.
    pub fn derivative(&self, variable: Variable, point: [f64; 2], time: f64) -> f64 {
        if !self.uses(variable) {
            return 0.0;
        }
        limit::at(point, |[y1, y2]| {
            let mut values = [y1, y2, time].map(Dual64::from);
            values[variable as usize].eps = 1.0;
            self.0.evaluate(&values).eps
        })
    }
}

/// A function of the density n, with its parameters filled in.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct DensityFormula(Formula);

impl DensityFormula {
    pub fn parse(text: &str, parameters: &BTreeMap<String, f64>) -> Result<Self, ParseError> {
        parser::parse(text, parameters, parser::Variables::Density).map(|node| Self(Formula(node)))
    }

    pub fn constant(value: f64) -> Self {
        Self(Formula::constant(value))
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_zero()
    }

    pub fn values(&self, densities: &[f64]) -> Vec<f64> {
        self.0.values([densities, &[0.0]], 0.0)
    }
}

#[cfg(test)]
mod tests;
