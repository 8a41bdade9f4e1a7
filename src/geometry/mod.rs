//! Domains, and the tensor grids that cover them.

mod cell_mesh;
mod domain;
pub(crate) mod fit;
mod grid;
mod grids;
pub(crate) mod kinks;
mod layout;
mod particles;
pub(crate) mod pieces;
pub(crate) mod polygon;
pub(crate) mod refine;
pub(crate) mod region;
mod solid_regions;
mod transfer;

pub(crate) use cell_mesh::CellMesh;
pub(crate) use domain::{ByDimension, DOMAINS, Domain, DomainKind, Phases, TEST_DISK, TEST_POINT};
pub(crate) use grid::Grid;
pub(crate) use grids::{Discretisation, Grids};
pub(crate) use layout::{Layout, Resolution};
pub(crate) use particles::{AttractionRange, ParticleGeometry};
pub(crate) use region::Region;
pub(crate) use solid_regions::SolidRegions;
#[cfg(feature = "cli")]
pub(crate) use solid_regions::shifts_into;
pub(crate) use transfer::GridTransfer;
