//! The kinds of value that keys of several tables take.

use serde::{Deserialize, Serialize};

use crate::scenario::keys::{Shape, shapes};

/// The range of a coordinate.
pub(super) const POSITION: std::ops::RangeInclusive<f64> = -1e4..=1e4;

pub(crate) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// One of the two phases of a fluid below its critical point.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Phase {
    /// The dense phase.
    Liquid,
    /// The dilute phase.
    #[serde(alias = "vapor")]
    Vapour,
}

impl Phase {
    pub(crate) fn other(self) -> Self {
        if self == Self::Liquid { Self::Vapour } else { Self::Liquid }
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged, expecting = "expected a number, or a formula in quotes")]
pub(crate) enum Expression {
    Number(f64),
    Formula(String),
}

impl std::fmt::Display for Expression {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Number(value) => value.fmt(out),
            Self::Formula(text) => text.fmt(out),
        }
    }
}

/// A value for y₂ alone, or one for each direction.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(untagged, expecting = "expected one number for a planar domain, else a pair such as [50, 70]")]
pub(crate) enum PerAxis {
    One(f64),
    Two([f64; 2]),
}

impl PerAxis {
    pub fn both(self) -> [f64; 2] {
        match self {
            Self::One(value) => [value; 2],
            Self::Two(values) => values,
        }
    }
}

shapes! {
    Shape::Choice(["liquid", "vapour", "vapor"].map(|word| [word, word, ""]).into()) => Phase;
    Shape::Formula => Expression;
    Shape::Either(Box::new([Shape::Number, <[f64; 2]>::shape()])) => PerAxis;
}
