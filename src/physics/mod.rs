//! Pointwise formulas: free-energy densities, pair and wall potentials, bulk thermodynamics.

mod coexistence;
mod external;
mod fluid;
pub(crate) mod hard_core;
mod interactions;
mod layering;
pub(crate) mod pair;
mod term;
pub(crate) mod weights;

pub(crate) use coexistence::Coexistence;
pub(crate) use external::{
    Excluded, ExternalPotential, FlatWall, GaussianWell, PotentialTerm, WallPatch, nine_three,
};
pub(crate) use fluid::Fluid;
pub(crate) use interactions::Interactions;
pub(crate) use term::{ExcessTerm, MeanField, WeightedTerm};
