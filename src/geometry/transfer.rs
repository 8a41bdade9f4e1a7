//! Between the fine grid of a density among solids and the coarse grid of the functional.

use super::Grids;
use crate::base::algebra::{Matrix, on_both_axes};

/// Either way is the adjoint of the other, so the discrete δF/δn is the exact gradient of the discrete F.
#[derive(Debug)]
pub(crate) struct GridTransfer {
    to_fine: [Matrix; 2],
    to_coarse: [Matrix; 2],
}

impl GridTransfer {
    /// Nothing unless the grids are nested.
    pub fn of(grids: &Grids) -> Option<Self> {
        grids.is_nested().then(|| {
            let to_fine =
                [0, 1].map(|d| grids.weighted.axes()[d].interpolation(grids.density[0].axes()[d].nodes()));
            let to_coarse = to_fine
                .each_ref()
                .map(|matrix| matrix.transpose() * (matrix.ncols() as f64 / matrix.nrows() as f64));
            Self { to_fine, to_coarse }
        })
    }

    fn apply([along, across]: &[Matrix; 2], fields: &[f64]) -> Vec<f64> {
        let each =
            fields.chunks(along.ncols() * across.ncols()).map(|field| on_both_axes(along, across, field));
        each.reduce(|all, next| [all, next].concat()).unwrap_or_default()
    }

    /// Interpolates coarse fields, which lie one after the other.
    pub fn to_fine(&self, fields: &[f64]) -> Vec<f64> {
        Self::apply(&self.to_fine, fields)
    }

    /// Cuts fine fields to the modes of the coarse grid.
    pub fn to_coarse(&self, fields: &[f64]) -> Vec<f64> {
        Self::apply(&self.to_coarse, fields)
    }
}
