//! Domains, and the tensor grids that cover them.

mod domain;
pub(crate) mod fit;
mod grid;
pub(crate) mod kinks;
mod layout;
pub(crate) mod pieces;
pub(crate) mod refine;
pub(crate) mod region;

pub(crate) use domain::{ByDimension, DOMAINS, Domain, DomainKind, Phases};
pub(crate) use grid::Grid;
pub(crate) use layout::{Grids, Layout, ParticleGeometry, Resolution};
pub(crate) use region::Region;
