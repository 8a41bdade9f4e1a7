//! Pointwise formulas: free-energy densities, pair and wall potentials, bulk thermodynamics.

mod external;
pub(crate) mod flow;
mod fluid;
pub(crate) mod hard_core;
mod interactions;
pub(crate) mod pair;
mod pets;
pub(crate) mod substance;
mod term;
pub(crate) mod weights;

pub(crate) use external::{
    Excluded, ExternalPotential, GaussianWell, Material, PotentialTerm, SolidMatter, Solids, Steele, Wall,
    WallPatch,
};
pub(crate) use fluid::{Coexistence, Fluid, Metastability, NucleusShape, TwoPhases};
pub(crate) use interactions::Interactions;
pub(crate) use pets::LennardJones;
pub(crate) use term::{ExcessTerm, MeanField, WeightedTerm};
