//! The external potential on a species, as a list of terms.

mod excluded;
mod typed;
mod walls;
mod well;

use std::sync::Arc;

pub(crate) use excluded::Excluded;
pub(crate) use walls::{FlatWall, WallPatch, nine_three};
pub(crate) use well::GaussianWell;

use crate::formula::{Formula, Landmark, Variable};

/// The values of y₁ and of y₂ that make an upright mesh. In a field on it, y₁ runs fastest.
pub(crate) type Mesh<'a> = [&'a [f64]; 2];

/// One part of an external potential.
pub(crate) trait PotentialTerm: std::fmt::Debug + Send + Sync {
    fn value(&self, point: [f64; 2], time: f64) -> f64;

    /// Adds its value at each point of `mesh` to `sum`.
    fn add_values(&self, sum: &mut [f64], mesh: Mesh<'_>, time: f64);

    /// Adds ∂V/∂y₁ or ∂V/∂y₂ likewise.
    fn add_derivatives(&self, sum: &mut [f64], direction: Variable, mesh: Mesh<'_>, time: f64);

    /// The places in y₁ and in y₂, within `region`, that a grid must resolve.
    fn landmarks(&self, region: [[f64; 2]; 2], time: f64) -> [Vec<Landmark>; 2];

    /// The formula through which it depends on time, if it does.
    fn time_dependence(&self) -> Option<&Formula> {
        None
    }
}

#[derive(Debug, Clone)]
pub(crate) struct ExternalPotential {
    /// The lower wall and the upper one, as far as there are any.
    pub walls: Vec<FlatWall>,
    /// All terms but the walls.
    pub others: Vec<Arc<dyn PotentialTerm>>,
    /// Takes the potential at this y₁ everywhere, to describe one far end of a 2D problem.
    pub fixed_y1: Option<f64>,
    /// In a direction that repeats, the terms are taken within the first period.
    pub periods: [Option<f64>; 2],
}

impl ExternalPotential {
    fn terms(&self) -> impl Iterator<Item = &dyn PotentialTerm> {
        self.walls.iter().map(|wall| wall as &dyn PotentialTerm).chain(self.others.iter().map(Arc::as_ref))
    }

    /// The strength of the lower wall at y₁ = 0, without its patches.
    pub fn strength(&self, time: f64) -> f64 {
        self.walls.first().map_or(0.0, |wall| wall.strength.value([0.0; 2], time))
    }

    /// The coordinate at which the terms are taken.
    fn place(&self, direction: usize, y: f64) -> f64 {
        let y = if direction == 0 { self.fixed_y1.unwrap_or(y) } else { y };
        self.periods[direction].map_or(y, |period| y.rem_euclid(period))
    }

    fn sum(&self, [y1, y2]: Mesh<'_>, add: impl Fn(&dyn PotentialTerm, &mut [f64], Mesh<'_>)) -> Vec<f64> {
        let mut sum = vec![0.0; y1.len() * y2.len()];
        if !sum.is_empty() {
            let [y1, y2]: [Vec<f64>; 2] =
                [(0, y1), (1, y2)].map(|(d, own)| own.iter().map(|y| self.place(d, *y)).collect());
            for term in self.terms() {
                add(term, &mut sum, [&y1, &y2]);
            }
        }
        sum
    }

    pub fn values(&self, mesh: Mesh<'_>, time: f64) -> Vec<f64> {
        self.sum(mesh, |term, sum, mesh| term.add_values(sum, mesh, time))
    }

    /// ∂V/∂y₁ or ∂V/∂y₂.
    pub fn derivatives(&self, direction: Variable, mesh: Mesh<'_>, time: f64) -> Vec<f64> {
        self.sum(mesh, |term, sum, mesh| term.add_derivatives(sum, direction, mesh, time))
    }

    pub fn value(&self, [y1, y2]: [f64; 2], time: f64) -> f64 {
        self.terms().map(|term| term.value([self.place(0, y1), self.place(1, y2)], time)).sum()
    }

    /// The landmarks of all terms in y₁ and in y₂, in ascending order.
    pub fn landmarks(&self, region: [[f64; 2]; 2], time: f64) -> [Vec<Landmark>; 2] {
        let mut all: [Vec<Landmark>; 2] = Default::default();
        for term in self.terms() {
            for (all, own) in all.iter_mut().zip(term.landmarks(region, time)) {
                all.extend(own);
                Landmark::merge(all);
            }
        }
        all
    }

    /// The formulas through which it depends on time.
    pub fn time_dependence(&self) -> impl Iterator<Item = &Formula> {
        self.terms().filter_map(PotentialTerm::time_dependence)
    }

    pub fn is_static(&self) -> bool {
        self.time_dependence().next().is_none()
    }

    /// Whether there is nothing but even walls, which the default grid is made for.
    pub fn has_only_walls(&self) -> bool {
        self.others.is_empty() && !self.walls.iter().any(FlatWall::is_patterned)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn the_derivatives_of_every_term_match_finite_differences() {
        let typed = Formula::parse("sin(y1*t)*exp(-y2)", &Default::default()).unwrap();
        let well =
            GaussianWell { y1: Some(0.3), y2: 1.0, depth: 2.0, width: 0.7, periods: [Some(1.5), None] };
        let floor = FlatWall::floor(0.8);
        let ceiling = FlatWall { height: 3.0, facing: -1.0, ..floor.clone() };
        let patterned = FlatWall {
            strength: Formula::parse("cos(y1)", &Default::default()).unwrap(),
            patches: vec![WallPatch { range: [1.0, 2.2], strength: 2.0 }],
            period: Some(1.5),
            ..floor.clone()
        };
        let slit = ExternalPotential {
            walls: vec![patterned, ceiling.clone()],
            periods: [Some(1.5), None],
            others: vec![Arc::new(typed), Arc::new(well), Arc::new(GaussianWell { y1: None, ..well })],
            fixed_y1: None,
        };
        for (direction, [d1, d2]) in [(Variable::Y1, [1e-6, 0.0]), (Variable::Y2, [0.0, 1e-6])] {
            let difference = slit.value([0.5 + d1, 0.4 + d2], 2.0) - slit.value([0.5 - d1, 0.4 - d2], 2.0);
            assert_close(slit.derivatives(direction, [&[0.5], &[0.4]], 2.0)[0], difference / 2e-6, 1e-8);
        }
        let bare = ExternalPotential { others: Vec::new(), walls: vec![floor, ceiling], ..slit };
        assert_close(bare.value([0.0, 0.4], 0.0), bare.value([0.0, 2.6], 0.0), 1e-14);
    }
}
