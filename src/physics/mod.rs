//! Pointwise formulas: free-energy densities, pair and wall potentials, bulk thermodynamics.

mod bubble_point;
mod coexistence;
mod external;
pub(crate) mod flow;
mod fluid;
pub(crate) mod hard_core;
mod interactions;
mod layering;
mod metastable;
pub(crate) mod pair;
mod pets;
mod pressure;
pub(crate) mod substance;
mod term;
pub(crate) mod weights;

pub(crate) use bubble_point::TwoPhases;
pub(crate) use coexistence::Coexistence;
pub(crate) use external::Steele;
pub(crate) use external::{
    Excluded, ExternalPotential, GaussianWell, Material, PotentialTerm, SolidMatter, Solids, Wall, WallPatch,
};
pub(crate) use fluid::Fluid;
pub(crate) use interactions::Interactions;
pub(crate) use metastable::{Metastability, NucleusShape};
pub(crate) use pets::LennardJones;
pub(crate) use term::{ExcessTerm, MeanField, WeightedTerm};
