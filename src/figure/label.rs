//! What an axis, a colour bar or a column measures.

use crate::base::units::{Dimension, Units};

/// The name of a quantity, and its dimension.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Label {
    /// The whole label, such as `γ σ²/ε`. It is in reduced units, as the numbers of a figure are until that is converted.
    pub text: String,
    /// What stands before a real unit.
    name: String,
    pub dimension: Option<Dimension>,
}

/// A label in the units that are shown.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct ShownLabel {
    pub text: String,
    /// What follows a number: a space and a real unit, or nothing.
    pub unit: String,
    /// Takes a reduced number to those units.
    pub factor: f64,
}

impl Label {
    pub fn new(name: &str, dimension: impl Into<Option<Dimension>>) -> Self {
        use Dimension::*;
        let dimension = dimension.into();
        let scaling = match dimension {
            Some(Temperature | Energy) => " / ε",
            Some(Length) => " / σ",
            Some(Area) => " / σ²",
            Some(PerLength) => " σ",
            Some(PerArea) => " σ²",
            Some(Density) => " σ³",
            Some(Force) => " σ/ε",
            Some(Tension) => " σ²/ε",
            Some(Pressure) => " σ³/ε",
            // The reduced unit of time depends on the model of motion, and has no symbol.
            _ => "",
        };
        Self { text: format!("{name}{scaling}"), name: name.to_owned(), dimension }
    }

    /// The label of numbers that are the same in all units.
    pub fn pure(text: &str) -> Self {
        Self::new(text, None)
    }

    pub fn length(name: &str) -> Self {
        Self::new(name, Dimension::Length)
    }

    /// The axes of the (y₁, y₂) plane.
    pub fn plane() -> [Self; 2] {
        ["y₁", "y₂"].map(Self::length)
    }

    /// This label with a text of its own in reduced units.
    pub fn written(self, reduced: &str) -> Self {
        Self { text: reduced.to_owned(), ..self }
    }

    pub fn shown(&self, units: Option<Units>) -> ShownLabel {
        let (unit, factor) = Units::suffix(units, self.dimension);
        let text = match unit.trim_start() {
            "" => self.text.clone(),
            compound if compound.contains(['/', ' ']) => format!("{} / ({compound})", self.name),
            simple => format!("{} / {simple}", self.name),
        };
        ShownLabel { text, unit, factor }
    }

    /// Makes this the label of numbers that are in `units` already, and returns the factor that takes them there.
    pub(super) fn convert(&mut self, units: Option<Units>) -> f64 {
        let shown = self.shown(units);
        self.text = shown.text;
        shown.factor
    }
}
