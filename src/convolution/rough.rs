//! Quick, rough convolutions of fields that lie near one whose convolution is known.
//!
//! K f = K f₀ + K (f − f₀), and only the second part is taken roughly: in single precision, and perhaps with only the
//! leading terms of the operator. The error is in proportion to f − f₀, which suits iterations and finite differences.

use std::sync::{Arc, OnceLock};

use nalgebra::DMatrix;

use super::along::AlongFactors;
use super::factored::{Band, with_scratch};
use super::{FactoredConvolution, Operator, Pass};
use crate::base::algebra::{Float, add_scaled};
use crate::base::simd;

/// The terms that a rough operator keeps.
#[derive(Clone, Copy)]
pub(crate) enum RoughTerms {
    /// Enough for the Jacobian of a step in time.
    Leading,
    /// The soft modes of an interface in equilibrium need all.
    All,
}

pub(crate) struct KnownConvolution {
    terms: RoughTerms,
    /// The first field that an operator was applied to, and its result.
    first: OnceLock<[Vec<f64>; 2]>,
    /// An earlier field and its result. If they are given, the first result follows from them with all terms in single precision.
    earlier: Option<[Vec<f64>; 2]>,
}

impl KnownConvolution {
    pub fn new(terms: RoughTerms) -> Self {
        Self { terms, first: OnceLock::new(), earlier: None }
    }

    /// Makes room for a new first field, which lies near the last one.
    pub fn move_on(&mut self) {
        self.earlier = self.first.take();
    }
}

impl FactoredConvolution {
    /// The rough copy of an operator that was built for this `pass`.
    fn rough(&self, pass: Pass, terms: RoughTerms) -> &FactoredConvolution<f32> {
        self.rough[terms as usize].get_or_init(|| {
            let AlongFactors { count, identity, .. } = *self.along;
            let leading = match terms {
                RoughTerms::Leading => self.along.leading,
                RoughTerms::All => self.along.rank() - usize::from(identity),
            };
            let along = match &self.along.modes {
                Some(modes) => AlongFactors::periodic(count, modes.first(leading), leading),
                None => {
                    let factors = &self.along.abreast.as_slice()[..leading * count * count];
                    let single: Vec<f32> = factors.iter().copied().map(f32::nearest).collect();
                    AlongFactors::new(count, identity, &single)
                }
            };
            let (rank, kept) = (self.along.rank(), along.rank());
            let band = |band: &Band| {
                let (rows, columns) = band.entries.shape();
                let whole = |index: usize| index / kept * rank + index % kept;
                let entries = match pass {
                    Pass::Spread => {
                        let rows: Vec<usize> = (0..rows / rank * kept).map(whole).collect();
                        DMatrix::from_fn(rows.len(), columns, |i, j| f32::nearest(band.entries[(rows[i], j)]))
                    }
                    Pass::Gather => {
                        let columns: Vec<usize> = (0..columns / rank * kept).map(whole).collect();
                        DMatrix::from_fn(rows, columns.len(), |i, j| {
                            f32::nearest(band.entries[(i, columns[j])])
                        })
                    }
                };
                Band { targets: band.targets.clone(), sources: band.sources.clone(), entries }
            };
            Box::new(FactoredConvolution {
                along: Arc::new(along),
                kernels: self.kernels,
                bands: self.bands.iter().map(band).collect(),
                rough: Default::default(),
            })
        })
    }

    /// Adds to `sum` the `known` result, and roughly that of the change from the `known` field to `input`.
    fn add_near(
        &self,
        pass: Pass,
        terms: RoughTerms,
        sum: &mut [f64],
        input: &[f64],
        [first, result]: &[Vec<f64>; 2],
    ) {
        let rough = self.rough(pass, terms);
        if let Some(modes) = &rough.along.modes {
            add_scaled(sum, 1.0, result);
            return with_scratch(input.len(), |change: &mut [f64]| {
                change.copy_from_slice(input);
                add_scaled(change, -1.0, first);
                match pass {
                    Pass::Spread => rough.spread_modes(modes, sum, change),
                    Pass::Gather => rough.gather_modes(modes, sum, change),
                }
            });
        }
        with_scratch(input.len() + sum.len(), |scratch: &mut [f32]| {
            let (change, response) = scratch.split_at_mut(input.len());
            simd::widest(
                #[inline(always)]
                || {
                    for ((change, now), first) in change.iter_mut().zip(input).zip(first) {
                        *change = f32::nearest(now - first);
                    }
                },
            );
            response.fill(0.0);
            match pass {
                Pass::Spread => rough.spread_by_matrices(response, change),
                Pass::Gather => rough.gather_by_matrices(response, change),
            }
            simd::widest(
                #[inline(always)]
                || {
                    for ((sum, result), response) in sum.iter_mut().zip(result).zip(&*response) {
                        *sum += result + f64::from(*response);
                    }
                },
            );
        });
    }
}

impl Operator {
    /// Adds to `sum` the result for `input`. It is exact the first time that `known` is used, and may be rough after that.
    pub fn add_result(&self, pass: Pass, sum: &mut [f64], input: &[f64], known: Option<&KnownConvolution>) {
        let add_exact = |sum: &mut [f64]| match pass {
            Pass::Spread => self.spread(sum, input),
            Pass::Gather => self.gather(sum, input),
        };
        match (self, known) {
            (Self::Factored(factored), Some(KnownConvolution { terms, first: known, earlier }))
                if factored.along.leading > 0 =>
            {
                if let Some(known) = known.get() {
                    return factored.add_near(pass, *terms, sum, input, known);
                }
                let mut result = vec![0.0; sum.len()];
                match earlier {
                    Some(earlier) => factored.add_near(pass, RoughTerms::All, &mut result, input, earlier),
                    None => add_exact(&mut result),
                }
                add_scaled(sum, 1.0, &result);
                known.get_or_init(|| [input.to_vec(), result]);
            }
            _ => add_exact(sum),
        }
    }
}
