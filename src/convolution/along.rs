//! The matrices A_r of a factored operator, which act along the wall.

use nalgebra::DMatrix;

use crate::base::algebra::{Float, Matrix};
use crate::spectral::FourierTransform;

/// The leading terms of an operator are those above this fraction of its norm.
pub(super) const LEADING: f64 = 3e-3;

pub(super) struct AlongFactors<T: Float = f64> {
    /// The nodes along the wall.
    pub count: usize,
    /// Whether the first is the identity, which is not stored.
    pub identity: bool,
    /// The number of terms, besides the identity, that a [rough](super::rough) copy keeps. They come first.
    pub leading: usize,
    /// The others, one above the other and side by side.
    pub stacked: DMatrix<T>,
    pub abreast: DMatrix<T>,
    /// On a periodic axis, all of them are here instead.
    pub modes: Option<Diagonals>,
}

impl<T: Float> AlongFactors<T> {
    /// `factors` holds the matrices one after the other.
    pub fn new(count: usize, identity: bool, factors: &[T]) -> Self {
        let abreast = DMatrix::from_column_slice(count, factors.len() / count, factors);
        let stacked =
            DMatrix::from_fn(abreast.ncols(), count, |i, k| abreast[(i % count, i / count * count + k)]);
        Self { count, identity, leading: abreast.ncols() / count, stacked, abreast, modes: None }
    }

    pub fn periodic(count: usize, modes: Diagonals, leading: usize) -> Self {
        Self { modes: Some(modes), leading, ..Self::new(count, false, &[]) }
    }

    /// The number of Kronecker products.
    pub fn rank(&self) -> usize {
        self.modes
            .as_ref()
            .map_or(self.stacked.nrows() / self.count + usize::from(self.identity), Diagonals::rank)
    }
}

/// Along a periodic wall each A_r is diagonal in the Fourier modes, and these are the diagonals.
pub(super) struct Diagonals {
    pub fourier: FourierTransform,
    /// A column for each term, with the factor on each Hartley coefficient.
    pub factors: Matrix,
    /// Whether the kernels are odd along the wall, so that each product goes to the opposite wavenumber.
    pub is_odd: bool,
}

impl Diagonals {
    pub fn rank(&self) -> usize {
        self.factors.ncols()
    }

    /// The first terms alone.
    pub fn first(&self, terms: usize) -> Self {
        Self { fourier: self.fourier.clone(), factors: self.factors.columns(0, terms).into(), ..*self }
    }

    /// Adds A_r times the coefficients in `line` to `sum`.
    pub fn add_product<In: Float, Out: Float>(&self, sum: &mut [Out], term: usize, line: &[In]) {
        let factors = &self.factors.as_slice()[term * line.len()..];
        let products = line.iter().zip(factors).map(|(value, factor)| Out::nearest((*value).into() * factor));
        if self.is_odd {
            sum[1..].iter_mut().rev().zip(products.skip(1)).for_each(|(sum, product)| *sum += product);
        } else {
            sum.iter_mut().zip(products).for_each(|(sum, product)| *sum += product);
        }
    }
}
