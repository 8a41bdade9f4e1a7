//! Between the fine grid of a density among solids and the coarse grid of the functional.

use super::Grids;
use crate::spectral::FourierTransform;

/// The transform of each direction of a grid.
type Transforms = [FourierTransform; 2];

/// Either way is the adjoint of the other, so the discrete δF/δn is the exact gradient of the discrete F.
#[derive(Debug)]
pub(crate) struct GridTransfer {
    coarse: Transforms,
    fine: Transforms,
}

impl GridTransfer {
    /// Nothing unless the grids are nested.
    pub fn of(grids: &Grids) -> Option<Self> {
        let [coarse, fine] = [&grids.weighted, &grids.density[0]]
            .map(|grid| Some([grid.along.fourier()?.clone(), grid.across.fourier()?.clone()]));
        grids.is_nested().then_some(Self { coarse: coarse?, fine: fine? })
    }

    /// Moves each of `fields` in both directions. The slower direction, y₂, is taken while the field is smaller.
    fn apply(fields: &[f64], from: &Transforms, to: &Transforms, order: [usize; 2]) -> Vec<f64> {
        let moved = |field: &[f64]| {
            order.into_iter().fold(field.to_vec(), |field, d| from[d].resampled(field, d, &to[d]))
        };
        let each = fields.chunks(from[0].len() * from[1].len()).map(moved);
        each.reduce(|all, next| [all, next].concat()).unwrap_or_default()
    }

    /// Interpolates coarse fields, which lie one after the other.
    pub fn to_fine(&self, fields: &[f64]) -> Vec<f64> {
        Self::apply(fields, &self.coarse, &self.fine, [1, 0])
    }

    /// Cuts fine fields to the modes of the coarse grid.
    pub fn to_coarse(&self, fields: &[f64]) -> Vec<f64> {
        Self::apply(fields, &self.fine, &self.coarse, [0, 1])
    }
}
