//! What a valid scenario means, in the terms of the physics.

use super::tables::{DropTable, GridTable, SolverTable};
use crate::base::Message;
use crate::formula::Formula;
#[cfg(feature = "cli")]
use crate::geometry::Phases;
use crate::geometry::{Domain, DomainKind, Layout};
use crate::physics::flow::Flow;
use crate::physics::hard_core::HardCore;
use crate::physics::{Coexistence, ExternalPotential, Fluid, Metastability, SolidMatter, Solids, TwoPhases};
use std::sync::Arc;

/// How much there is of a species.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Amount {
    /// The species is in equilibrium with a reservoir of this density.
    Bulk(f64),
    /// This many particles: per unit area in a planar domain, and per unit of y₃ for spheres in 2D.
    Particles(f64),
}

impl Amount {
    /// The density in the reservoir, which holds none of a species of fixed number.
    pub fn bulk_density(self) -> f64 {
        if let Self::Bulk(density) = self { density } else { 0.0 }
    }
}

/// The planar results that a large drop tends to.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Capillarity {
    /// The liquid–vapour tension.
    pub tension: f64,
    /// Young's angle at the lower and the upper wall, in radians, if that wall is even and steady.
    pub angles: [Option<f64>; 2],
}

/// A key that is valid but has no effect, or not the one that was most likely meant.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct IdleKey {
    pub key: String,
    pub problem: Message,
}

#[derive(Debug, Clone)]
pub(crate) struct Model {
    pub fluid: Fluid,
    pub domain: Domain,
    /// The amount of each species. Where both phases are present, the liquid stands for the reservoir.
    pub amounts: Vec<Amount>,
    /// The external potential on each species.
    pub externals: Vec<ExternalPotential>,
    /// Present if the fluid is saturated, a wall is given by its contact angle, or a periodic domain can hold both phases.
    pub coexistence: Option<Coexistence>,
    /// The two phases of a mixture at an interface or a contact line.
    pub bubble_point: Option<TwoPhases>,
    /// Present if there is a substance.
    pub units: Option<crate::base::units::Units>,
    /// Whether the reservoir is given by its pressure, as it is for an isotherm.
    pub is_given_by_pressure: bool,
    /// Present in the domain `nucleus`.
    pub metastability: Option<Metastability>,
    /// What drops and nuclei are compared with. The solver finds it.
    pub capillarity: Option<Capillarity>,
    /// What drives the fluid in a run, and what resists.
    pub flow: Flow,
    pub pin_height: Option<f64>,
    /// See [`Dynamics::is_long`](super::tables::DynamicsTable::is_long).
    pub long_run: bool,
    /// The residual of the planar solutions that give the tensions, unless the solver asks for less.
    pub planar_tolerance: f64,
    pub has_dynamics: bool,
    pub grid: GridTable,
    /// For each species, the density that the solver starts from, if one was typed.
    pub guesses: Vec<Option<Formula>>,
    /// The drops that are laid over that density, in order.
    pub drops: Vec<DropTable>,
    /// For each species, whether its number of particles is that of its start, which is counted on the grid.
    pub counts_start: Vec<bool>,
    pub ineffective_keys: Vec<IdleKey>,
    pub solver: SolverTable,
    pub probes: Vec<[f64; 2]>,
    pub wavenumbers: Vec<f64>,
}

impl Model {
    pub fn species(&self) -> usize {
        self.amounts.len()
    }

    /// The ranges of y₁ and y₂ between the surfaces of the solid, which hard cores touch with their edge.
    #[cfg(feature = "cli")]
    pub fn surfaces(&self) -> [[f64; 2]; 2] {
        let [along, mut across] = self.domain.extent();
        if self.fluid.interactions.hard_core.is_some() && self.domain.kind.walls() > 0 {
            across = Domain { gaps: self.domain.gaps.map(|gap| gap.map(|_| 0.0)), ..self.domain }.reach(0.0);
        }
        [along, across]
    }

    /// The range of y₂ between the first layers at the walls.
    pub fn contact_heights(&self) -> [f64; 2] {
        let (walls, ends) = (&self.externals[0].walls, self.domain.extent()[1]);
        [0, 1].map(|side| walls.get(side).map_or(ends[side], |wall| wall.contact_height()))
    }

    /// The solids, which all species feel alike.
    pub fn solids(&self) -> Option<&Arc<Solids>> {
        self.externals[0].solids.as_ref()
    }

    pub fn has_walls_or_solids(&self) -> bool {
        self.domain.kind.walls() > 0 || self.solids().is_some()
    }

    /// Whether it is a viscous flow in a cell, which goes by explicit steps.
    pub fn is_viscous_cell(&self) -> bool {
        self.flow.viscosity.is_some() && self.domain.kind.is_cell()
    }

    pub fn flows_among_solids(&self) -> bool {
        self.is_viscous_cell() && self.solids().is_some()
    }

    /// Whether the density needs a finer grid than the functional.
    pub fn needs_nested_grids(&self) -> bool {
        self.solids().is_some() || self.is_viscous_cell()
    }

    /// Gives the solids the strengths and the angles that were found for them.
    pub fn set_matter(&mut self, matter: Vec<SolidMatter>) {
        let solids = self.solids().map(|solids| Arc::new(solids.with_matter(matter)));
        for external in &mut self.externals {
            external.solids = solids.clone();
        }
    }

    /// The coexisting phases, of one species or of several.
    pub fn phases(&self) -> Option<TwoPhases> {
        let pure = self
            .coexistence
            .map(|phases| TwoPhases { vapour: vec![phases.vapour], liquid: vec![phases.liquid] });
        pure.or_else(|| self.bubble_point.clone())
    }

    /// The species that marks where an interface lies.
    pub fn leading_species(&self) -> usize {
        self.bubble_point.as_ref().map_or(0, |phases| phases.leading_species())
    }

    /// 1 − T/T_c, or what stands for it in a mixture.
    pub fn distance_from_critical(&self) -> f64 {
        let pure = self.coexistence.map(|phases| 1.0 - self.fluid.temperature / phases.critical.temperature);
        pure.or(self.bubble_point.as_ref().map(|phases| phases.distance_from_critical())).unwrap_or(0.25)
    }

    /// The length over which the free interface passes from vapour to liquid. It diverges at the critical
    /// point with the mean-field exponent, and is four diameters for the paper's fluid.
    pub fn interface_width(&self) -> f64 {
        let distance = self.distance_from_critical();
        // In steps of a fifth or so, so that a small change of temperature keeps the grid and its operators.
        let width = ((4.0 * (2.0 / distance.sqrt()).log2()).round() / 4.0).exp2();
        width * self.fluid.interactions.diameters[self.leading_species()]
    }

    /// Whether the solver may give the grid more elements and points, as the user has fixed none of it.
    pub fn has_automatic_grid(&self) -> bool {
        self.grid.points.is_none() && self.grid.map_length.is_none() && self.grid.layout == Layout::Elements
    }

    /// The angle of the lower and of the upper wall, where one stands for the strength.
    pub fn contact_angles(&self) -> [Option<f64>; 2] {
        [0, 1].map(|side| self.externals[0].walls.get(side)?.contact_angle)
    }

    /// Sets the strength that was found for the contact angle of the lower or the upper wall.
    pub fn set_wall_strength(&mut self, side: usize, strength: f64) {
        self.externals
            .iter_mut()
            .for_each(|external| external.walls[side].strength = Formula::constant(strength));
    }

    /// Whether its liquid and its vapour may stand side by side.
    #[cfg(feature = "cli")]
    pub fn shows_both_phases(&self) -> bool {
        self.coexistence.is_some()
            && (self.domain.kind.phases != Phases::Given || self.domain.kind.is_periodic())
    }

    /// The number of dimensions that the particles move in.
    pub fn dimension(&self) -> usize {
        dimension(self.fluid.interactions.hard_core, self.domain.kind)
    }

    /// Forgets the typed densities and the drops.
    pub fn clear_start(&mut self) {
        self.guesses.clear();
        self.drops.clear();
        self.counts_start.fill(false);
    }

    /// Whether it has one kind of surface and every species has a reservoir, so that it has an excess grand potential per area.
    pub fn has_tension(&self) -> bool {
        self.domain.kind.has_surface() && self.amounts.iter().all(|amount| matches!(amount, Amount::Bulk(_)))
    }

    /// Of the reservoir: see [`Fluid::least_inverse_structure_factor`].
    pub fn least_inverse_structure_factor(&self) -> f64 {
        self.fluid.least_inverse_structure_factor(&self.bulk_densities())
    }

    pub fn bulk_densities(&self) -> Vec<f64> {
        self.amounts.iter().map(|amount| amount.bulk_density()).collect()
    }
}

/// Particles without hard cores fill a plane, unless the domain is a sphere.
pub(super) fn dimension(hard_core: Option<&HardCore>, kind: &DomainKind) -> usize {
    hard_core.map_or(if kind.is_spherical() { 3 } else { 2 }, |core| core.shape.dimension)
}
