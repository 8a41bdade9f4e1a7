//! The past steps that Anderson mixing extrapolates from.

use faer::Side;
use faer::linalg::solvers::Solve;
use rayon::prelude::*;

use crate::base::algebra::{Matrix, add_scaled, as_faer, columns, max_abs, norm};
use crate::base::simd;

/// The slow bending modes of an interface need a long memory.
pub(super) const LENGTH: usize = 150;
/// The relative change of the Jacobian for a unit change of ln n, as the ridge assumes it.
const NONLINEARITY: f64 = 0.1;
/// The values that are worth a thread's while.
const SHARE: usize = 40_000;

/// The list of past steps is never restarted: the oldest step is overwritten.
///
/// A step that was taken far from the present iterate describes another Jacobian. Trusting it throws the
/// iteration back by orders of magnitude just before it converges. So the least-squares problem has a
/// ridge for each step, in proportion to the way travelled since.
///
/// Reading the steps is what takes the time, so they are kept in single precision. That only perturbs the Jacobian
/// which they describe.
#[derive(Default)]
pub(crate) struct AndersonHistory {
    /// The mixing of the corrections. Steps of another mixing, or another preconditioner, do not fit these.
    pub(super) mixing: f64,
    /// The changes of the correction, each scaled to unit length.
    changes: Vec<Vec<f32>>,
    /// The changes of w − correction, scaled alike.
    movements: Vec<Vec<f32>>,
    /// The products of `changes` with each other, row by row, and with the present correction.
    gram: Vec<f64>,
    overlaps: Vec<f64>,
    /// The change of ln n since each step began.
    travelled: Vec<f64>,
    taken: usize,
}

/// The products of `stored` with two others.
fn products(stored: &[f32], others: [&[f64]; 2]) -> [f64; 2] {
    simd::widest(
        #[inline(always)]
        || {
            let mut sums = [[0.0; 16]; 2];
            let (chunks, rest) = stored.as_chunks::<16>();
            for ((own, first), second) in
                chunks.iter().zip(others[0].as_chunks::<16>().0).zip(others[1].as_chunks::<16>().0)
            {
                for k in 0..16 {
                    sums[0][k] += f64::from(own[k]) * first[k];
                    sums[1][k] += f64::from(own[k]) * second[k];
                }
            }
            let last = |other: &[f64]| {
                rest.iter().zip(&other[16 * chunks.len()..]).map(|(a, b)| f64::from(*a) * b).sum::<f64>()
            };
            [0, 1].map(|which| sums[which].iter().sum::<f64>() + last(others[which]))
        },
    )
}

impl AndersonHistory {
    pub(super) fn new(mixing: f64) -> Self {
        Self { mixing, ..Self::default() }
    }

    /// Goes on, `distance` away in ln n from where it ended, with the correction that holds there.
    pub fn resume(&mut self, distance: f64, correction: &[f64]) {
        for travelled in &mut self.travelled {
            *travelled += distance;
        }
        self.overlaps = self.against([correction; 2]).into_iter().map(|[overlap, _]| overlap).collect();
    }

    fn against(&self, others: [&[f64]; 2]) -> Vec<[f64; 2]> {
        if self.changes.len() * others[0].len() < 2 * SHARE {
            return self.changes.iter().map(|change| products(change, others)).collect();
        }
        self.changes
            .par_iter()
            .with_min_len(SHARE / others[0].len() + 1)
            .map(|change| products(change, others))
            .collect()
    }

    /// Takes the field and its correction, before and after a step.
    pub(super) fn remember(&mut self, from: [&[f64]; 2], to: [&[f64]; 2], temperature: f64) {
        let [mut movement, mut change] = to.map(<[f64]>::to_vec);
        add_scaled(&mut movement, -1.0, from[0]);
        add_scaled(&mut change, -1.0, from[1]);
        let scale = norm(&change).max(1e-300).recip();
        let distance = max_abs(&movement) / temperature;
        add_scaled(&mut movement, -1.0, &change);

        let slot = self.taken % LENGTH;
        let count = (self.taken + 1).min(LENGTH);
        self.taken += 1;
        for (stored, new) in [(&mut self.changes, &change), (&mut self.movements, &movement)] {
            stored.resize(count, Vec::new());
            stored[slot] = new.iter().map(|value| (scale * value) as f32).collect();
        }
        self.travelled.resize(count, 0.0);
        self.travelled[slot] = 0.0;
        for travelled in &mut self.travelled {
            *travelled += distance;
        }

        for (value, stored) in change.iter_mut().zip(&self.changes[slot]) {
            *value = f64::from(*stored);
        }
        self.gram.resize(count * LENGTH, 0.0);
        self.overlaps.resize(count, 0.0);
        for (other, [product, overlap]) in self.against([&change, to[1]]).into_iter().enumerate() {
            self.gram[slot * LENGTH + other] = product;
            self.gram[other * LENGTH + slot] = product;
            self.overlaps[other] = overlap;
        }
    }

    /// The step that would be best if the correction were linear in the past ones.
    pub(super) fn step(&self, correction: &[f64]) -> Vec<f64> {
        let count = self.overlaps.len();
        let mut step = correction.iter().map(|value| -value).collect::<Vec<f64>>();
        // The floor of the ridge covers rounding.
        let factors = [1e-12, 1e-9, 1e-6, 1e-3].into_iter().filter(|_| count > 0).find_map(|floor| {
            let ridge = |k: usize| floor + (NONLINEARITY * self.travelled[k]).powi(2);
            let system = Matrix::from_fn(count, count, |i, j| {
                self.gram[j * LENGTH + i] + if i == j { ridge(i) } else { 0.0 }
            });
            as_faer(&system).llt(Side::Lower).ok()
        });
        let Some(shares) = factors.map(|factors| factors.solve(columns(&self.overlaps, count))) else {
            return step;
        };
        let length = if count * step.len() < 2 * SHARE { step.len() } else { 1024 };
        let subtract = |(index, part): (usize, &mut [f64])| {
            simd::widest(
                #[inline(always)]
                || {
                    for (movement, share) in self.movements.iter().zip(shares.col(0).iter().copied()) {
                        for (value, moved) in part.iter_mut().zip(&movement[index * length..]) {
                            *value -= share * f64::from(*moved);
                        }
                    }
                },
            );
        };
        if length == step.len() {
            subtract((0, &mut step))
        } else {
            step.par_chunks_mut(length).enumerate().for_each(subtract)
        }
        step
    }
}
