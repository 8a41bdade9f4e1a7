//! φ = strength · exp(−r²/range²). Between spheres r is the distance in space, between rods on their line, and else in the plane.

use std::f64::consts::PI;

use super::{PairEnergy, PairKind, PairParameter};
use crate::base::units::Dimension;

pub(super) const KIND: PairKind = PairKind {
    name: "gaussian",
    label: "Gaussian",
    description: "strength · exp(−r²/range²): a soft core, as between polymer coils.",
    parameters: &[
        PairParameter {
            key: "strength",
            label: "Strength",
            description: "The energy at full overlap. A negative strength attracts.",
            dimension: Some(Dimension::Energy),
            default: 2.0,
            allowed: -1000.0..=1000.0,
            typical: -2.0..=5.0,
        },
        PairParameter {
            key: "range",
            label: "Range",
            description: "The distance over which the energy falls by the factor e.",
            dimension: Some(Dimension::Length),
            default: 1.0,
            allowed: 0.01..=20.0,
            typical: 0.25..=3.0,
        },
    ],
    build: |values, dimension| {
        let (strength, range) = (values[0], values[1]);
        let depth = (PI.sqrt() * range).powi(dimension as i32 - 2);
        Box::new(Gaussian { height: strength * depth, range })
    },
    formula: |values, _| Some(format!("({:e})*exp(-(y2/{:e})^2)", values[0], values[1])),
};

struct Gaussian {
    height: f64,
    range: f64,
}

impl PairEnergy for Gaussian {
    fn energy(&self, distance: f64) -> f64 {
        self.height * (-(distance / self.range).powi(2)).exp()
    }

    fn integral(&self) -> f64 {
        self.height * PI * self.range * self.range
    }

    /// Beyond six ranges the potential is below rounding error.
    fn radii(&self) -> Vec<f64> {
        [1.0, 3.0, 6.0].map(|ranges| ranges * self.range).to_vec()
    }

    fn is_separable(&self) -> bool {
        true
    }
}
