//! Domains, and the tensor grids that cover them.

mod domain;
mod grid;
mod kinks;
mod layout;
pub(crate) mod shapes;

pub(crate) use domain::{DOMAINS, Domain, DomainKind, Extent, Phases};
pub(crate) use grid::Grid;
pub(crate) use layout::{Elements, Grids, Layout, Particles, Resolution};
