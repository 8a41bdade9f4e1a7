//! Spreads work on the rows of some fields over the cores, in bands whose bounds do not depend on the number of cores.

use std::ops::Range;

/// A band of fewer values than this is too quick to be handed to another thread.
const LEAST_VALUES: usize = 8192;

/// Fields that are written row by row, all with the same number of rows.
pub(crate) trait Rows: Send + Sized {
    /// The first `count` of all `rows`, and the rest.
    fn split(self, count: usize, rows: usize) -> (Self, Self);
}

impl<T: Send> Rows for &mut [T] {
    fn split(self, count: usize, rows: usize) -> (Self, Self) {
        self.split_at_mut(self.len() / rows * count)
    }
}

impl<T: Send, const N: usize> Rows for [&mut [T]; N] {
    fn split(mut self, count: usize, rows: usize) -> (Self, Self) {
        let first = self
            .each_mut()
            .map(|field| field.split_off_mut(..field.len() / rows * count).unwrap_or_default());
        (first, self)
    }
}

impl<A: Rows, B: Rows> Rows for (A, B) {
    fn split(self, count: usize, rows: usize) -> (Self, Self) {
        let (a, b) = (self.0.split(count, rows), self.1.split(count, rows));
        ((a.0, b.0), (a.1, b.1))
    }
}

/// What the work on a band has found, such as sums and maxima.
pub(crate) trait Tally: Send {
    fn merge(self, other: Self) -> Self;
}

impl Tally for () {
    fn merge(self, (): Self) {}
}

/// Whether all went well.
impl Tally for bool {
    fn merge(self, other: Self) -> Self {
        self && other
    }
}

/// Some sums, and some maxima.
impl<const SUMS: usize, const MAXIMA: usize> Tally for ([f64; SUMS], [f64; MAXIMA]) {
    fn merge(self, other: Self) -> Self {
        (std::array::from_fn(|k| self.0[k] + other.0[k]), std::array::from_fn(|k| self.1[k].max(other.1[k])))
    }
}

/// Calls `work` for bands of the `rows`, each with its part of `fields`. A row takes the work of about `length` values. Each band
/// begins an even number of rows after the first.
pub(crate) fn in_bands<F: Rows, T: Tally>(
    rows: Range<usize>,
    length: usize,
    fields: F,
    work: &(impl Fn(Range<usize>, F) -> T + Sync),
) -> T {
    let half = rows.len() / 4 * 2;
    if half * length < LEAST_VALUES {
        return work(rows, fields);
    }
    let (middle, (lower, upper)) = (rows.start + half, fields.split(half, rows.len()));
    let (lower, upper) = rayon::join(
        || in_bands(rows.start..middle, length, lower, work),
        || in_bands(middle..rows.end, length, upper, work),
    );
    lower.merge(upper)
}

/// Does `work` on a thread of the pool, from which its bands are handed out far more quickly than from outside.
pub(crate) fn in_pool<R: Send>(work: impl FnOnce() -> R + Send) -> R {
    rayon::scope(|_| work())
}
