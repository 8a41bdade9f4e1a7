//! The external potential on a species, as a list of terms.

mod excluded;
mod round;
mod solids;
mod steele;
mod typed;
mod walls;
mod well;

use std::sync::Arc;

pub(crate) use excluded::Excluded;
pub(crate) use round::RoundBody;
pub(crate) use solids::{Material, SolidMatter, Solids};
pub(crate) use steele::Steele;
pub(crate) use walls::{Wall, WallPatch};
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
    pub walls: Vec<Wall>,
    pub solids: Option<Arc<Solids>>,
    /// All terms but the walls and the solids.
    pub others: Vec<Arc<dyn PotentialTerm>>,
    /// Takes the potential at this y₁ everywhere, to describe one far end of a 2D problem.
    pub fixed_y1: Option<f64>,
    /// In a direction that repeats, the terms are taken within the first period.
    pub periods: [Option<f64>; 2],
}

impl ExternalPotential {
    fn terms(&self) -> impl Iterator<Item = &dyn PotentialTerm> {
        let solids = self.solids.as_deref().map(|solids| solids as &dyn PotentialTerm);
        let walls = self.walls.iter().map(|wall| wall as &dyn PotentialTerm);
        walls.chain(solids).chain(self.others.iter().map(Arc::as_ref))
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

    /// Whether there is nothing but even hard walls, which the default grid is made for.
    pub fn has_only_walls(&self) -> bool {
        self.has_only_even_walls() && self.walls.iter().all(|wall| wall.repulsion.is_none())
    }

    /// Whether there is nothing but walls, hard or solid, that do not vary along y₁.
    pub fn has_only_even_walls(&self) -> bool {
        self.others.is_empty() && self.solids.is_none() && !self.walls.iter().any(Wall::is_patterned)
    }

    pub fn without_solids(&self) -> Self {
        Self { solids: None, ..self.clone() }
    }
}
