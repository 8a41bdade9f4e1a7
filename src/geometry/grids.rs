//! The grids of a problem, and how they are related.

use super::{Domain, DomainKind, Grid, ParticleGeometry, Resolution, layout, pieces};
use crate::spectral::{Axis, Direction, Piece};

/// How the fields of a problem are laid on grids. The room `discretisations` holds what each does.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Discretisation {
    /// Chebyshev elements along y₂, flat or round. The weighted densities have an axis of their own.
    Elements,
    /// One Chebyshev axis across a free interface for all fields, as the terms of the tension converge only together.
    Interface,
    /// One even grid over a cell for all fields.
    Cell,
    /// A fine even grid over a cell for the density, and a coarse one for the functional and the effective field.
    Nested,
}

impl Discretisation {
    /// That of a domain whose density is as smooth as its effective field.
    pub fn of(kind: &DomainKind) -> Self {
        if kind.is_cell() {
            Self::Cell
        } else if kind.is_one_dimensional() && kind.across == Direction::LINE {
            Self::Interface
        } else {
            Self::Elements
        }
    }
}

/// All the grids of a problem. They share the axis along the wall.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Grids {
    pub discretisation: Discretisation,
    /// One for each size of particle, from where that size touches the wall. All have the same shape.
    pub density: Vec<Grid>,
    /// For the weighted densities, which reach on to the surface of the wall.
    pub weighted: Grid,
}

impl Grids {
    pub fn new(domain: &Domain, particles: &ParticleGeometry, resolution: &Resolution) -> Self {
        let (density, weighted) = layout::lay_out(domain, particles, resolution);
        Self { discretisation: Discretisation::of(domain.kind), density, weighted }
    }

    pub fn is_nested(&self) -> bool {
        self.discretisation == Discretisation::Nested
    }

    pub fn is_free_interface(&self) -> bool {
        self.discretisation == Discretisation::Interface
    }

    /// Whether the weighted densities have no elements of their own.
    pub fn shares_one_axis(&self) -> bool {
        self.discretisation != Discretisation::Elements
    }

    /// Grids with this shear on other axes. The densities get equal numbers of points.
    ///
    /// Without `weighted`, or where all fields share one axis, a weighted density lives where the density does.
    pub fn with_axes(&self, along: Axis, mut density: Vec<Vec<Piece>>, weighted: Option<Vec<Piece>>) -> Self {
        if self.is_free_interface() {
            density = vec![density[0].clone(); density.len()];
        }
        let most = density.iter().map(|own| pieces::count(own)).max().unwrap_or(0);
        for own in density.iter_mut() {
            pieces::pad(own, most);
        }
        let grid = |own: Vec<Piece>| Grid {
            along: along.clone(),
            across: self.weighted.across.with_pieces(own),
            shear: self.weighted.shear,
        };
        let density: Vec<Grid> = density.into_iter().map(grid).collect();
        let weighted = weighted.filter(|_| !self.shares_one_axis());
        Self { weighted: weighted.map_or(density[0].clone(), grid), density, ..*self }
    }

    /// The grids of a cell in which the functional has these `coarse` points, and the densities these `fine` ones.
    pub fn nested(&self, coarse: [usize; 2], fine: [usize; 2]) -> Self {
        let grid = |points: [usize; 2]| {
            let [along, across] = [0, 1].map(|d| {
                let axis = self.weighted.axes()[d];
                axis.with_pieces([(axis.elements()[0].map, points[d])])
            });
            Grid { along, across, shear: 0.0 }
        };
        Self {
            density: vec![grid(fine); self.density.len()],
            weighted: grid(coarse),
            discretisation: Discretisation::Nested,
        }
    }

    /// The grid on which the functional acts on one `size` of particle, and on which the effective field lives.
    pub fn field_grid(&self, size: usize) -> &Grid {
        if self.is_nested() { &self.weighted } else { &self.density[size] }
    }

    /// The nodes of a density in each direction.
    pub fn points(&self) -> [usize; 2] {
        self.density[0].axes().map(Axis::len)
    }

    /// These grids with nothing varying along the wall.
    pub fn planar(&self) -> Self {
        self.with_along(&Axis::uniform(), 0.0)
    }

    /// These grids with another axis along the wall.
    pub fn with_along(&self, along: &Axis, shear: f64) -> Self {
        let moved = |grid: &Grid| Grid { along: along.clone(), across: grid.across.clone(), shear };
        Self { density: self.density.iter().map(moved).collect(), weighted: moved(&self.weighted), ..*self }
    }
}
