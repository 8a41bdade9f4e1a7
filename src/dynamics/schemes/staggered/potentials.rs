//! The external potentials of a staggered flow as time goes by, and the work that their changes do.

use crate::base::Result;
use crate::base::algebra::{add_scaled, dot};
use crate::discrete::DiscreteProblem;
use crate::discrete::vacuum::IMPASSABLE;

/// An infinite potential counts as this high. No density that double precision can hold is in equilibrium there.
const HIGHEST: f64 = 1e4;

pub(super) struct Potentials {
    /// The external potential, laid out as a density. It is zero on the nodes that the solids close.
    pub values: Vec<f64>,
    varies: bool,
}

impl Potentials {
    pub fn new(problem: &DiscreteProblem, time: f64) -> Result<Self> {
        let mut values = problem.potential_at(time)?;
        for (value, of_solids) in values.iter_mut().zip(problem.solid_potential().iter().cycle()) {
            if *of_solids > IMPASSABLE * problem.temperature() {
                *value = 0.0;
            } else if value.is_infinite() {
                *value = HIGHEST * problem.temperature();
            }
        }
        Ok(Self { values, varies: !problem.model.externals.iter().all(|external| external.is_static()) })
    }

    /// The potentials at another `time`, if they change at all.
    pub fn at(&self, problem: &DiscreteProblem, time: f64) -> Result<Option<Self>> {
        self.varies.then(|| Self::new(problem, time)).transpose()
    }

    /// Changes to the `later` potentials while the fluid goes from one of these `densities` to the other, and returns Σ n ΔV.
    pub fn change_to(&mut self, later: Self, densities: [&[f64]; 2]) -> f64 {
        let mut fall = std::mem::replace(self, later).values;
        add_scaled(&mut fall, -1.0, &self.values);
        -0.5 * (dot(densities[0], &fall) + dot(densities[1], &fall))
    }

    /// All potentials at `time` but that of the solids, with what is left of the one that eases an edit in.
    pub fn without_solids(&self, problem: &DiscreteProblem, time: f64) -> Vec<f64> {
        let other = |(value, of_solids): (&f64, &f64)| {
            if *of_solids > IMPASSABLE * problem.temperature() { 0.0 } else { value - of_solids }
        };
        let mut others: Vec<f64> =
            self.values.iter().zip(problem.solid_potential().iter().cycle()).map(other).collect();
        add_scaled(&mut others, problem.holding_share(time), &problem.holding_potential);
        others
    }
}
