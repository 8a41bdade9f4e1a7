//! Backward differentiation of variable step and order, with error control, in Klopfenstein's and
//! Shampine's variant with smaller error constants.
//!
//! The past is held as backward differences ∇ᵐy at the present step size, which are interpolated when that
//! changes (Shampine and Reichelt, SIAM J. Sci. Comput. 18, 1 (1997)). A step needs one implicit solve
//! whatever its order, and starts it from a prediction that is already near the tolerance.

use crate::base::algebra::add_scaled;
use crate::base::{Result, simd};

const MOST_ORDER: usize = 5;
/// κ of each order. Order two is still A-stable with it.
const KAPPA: [f64; MOST_ORDER + 1] = [0.0, 0.0, -1.0 / 9.0, -0.0823, -0.0415, 0.0];
const FIRST_STEP: f64 = 1e-3;
/// A start that jumps has a layer in time that no step resolves. The first steps pass over it, being no
/// shorter than this whatever their error, which the stiff formulas then damp.
const LEAST_FIRST_STEP: f64 = 1e-7;
const FIRST_STEPS: usize = 20;
/// The table is worked through in blocks of this many values, so that all its rows stay in the fastest cache.
const BLOCK: usize = 256;

/// An equation y′ = f(t, y).
pub(in crate::dynamics) trait OdeSystem {
    /// The size of an error, in units of what is allowed.
    fn size(&self, error: &[f64]) -> f64;

    /// The d for which d + `history` = c f(`time`, `predicted` + d), or nothing if it cannot be found.
    fn solve(&mut self, time: f64, c: f64, predicted: &[f64], history: &[f64]) -> Result<Option<Vec<f64>>>;
}

#[derive(Clone)]
pub(in crate::dynamics) struct Bdf {
    pub time: f64,
    pub last_step: f64,
    /// The error of the last step, in units of what was allowed.
    pub last_error: f64,
    /// The length of the next step.
    pub step: f64,
    /// The first steps are no shorter than this, whatever their error, unless they cannot be solved.
    pub least_first_step: f64,
    order: usize,
    taken: usize,
    /// Steps taken at this length and order.
    steady: usize,
    /// ∇ᵐy for m = 0 to MOST_ORDER + 2, and last y′.
    table: Vec<Vec<f64>>,
    /// The prediction of a step, and the share of the past in its equation.
    predicted: Vec<f64>,
    history: Vec<f64>,
}

/// 1 + 1/2 + … + 1/k.
fn harmonic(k: usize) -> f64 {
    (1..=k).map(|m| 1.0 / m as f64).sum()
}

/// The local error of a step, as a multiple of ∇^(order + 1) y.
fn error_constant(order: usize) -> f64 {
    KAPPA[order] * harmonic(order) + 1.0 / (order + 1) as f64
}

/// Overwrites `sum` with Σ_m weight(m) `rows[m]`.
fn combine(sum: &mut Vec<f64>, rows: &[Vec<f64>], weight: impl Fn(usize) -> f64) {
    let weights: Vec<f64> = (0..rows.len()).map(weight).collect();
    sum.resize(rows[0].len(), 0.0);
    simd::widest(
        #[inline(always)]
        || {
            for (index, block) in sum.chunks_mut(BLOCK).enumerate() {
                block.fill(0.0);
                for (row, weight) in rows.iter().zip(&weights) {
                    add_scaled(block, *weight, &row[index * BLOCK..]);
                }
            }
        },
    );
}

impl Bdf {
    /// Starts with no past. The first prediction is that nothing moves, which suits a start that jumps.
    pub fn new(time: f64, values: Vec<f64>) -> Self {
        let mut table = vec![vec![0.0; values.len()]; MOST_ORDER + 4];
        table[0] = values;
        Self {
            time,
            last_step: 0.0,
            last_error: 0.0,
            step: FIRST_STEP,
            least_first_step: LEAST_FIRST_STEP,
            order: 1,
            taken: 0,
            steady: 0,
            table,
            predicted: Vec::new(),
            history: Vec::new(),
        }
    }

    /// Gives the `rates` that hold until the first step. They have no part in the steps.
    pub fn with_rates(mut self, rates: Vec<f64>) -> Self {
        self.table[MOST_ORDER + 3] = rates;
        self
    }

    /// Becomes a copy of `other`, in the memory that it has.
    pub fn copy_from(&mut self, other: &Self) {
        let mut table = std::mem::take(&mut self.table);
        for (m, (row, source)) in table.iter_mut().zip(&other.table).enumerate() {
            // A row is always written before it is read, if it lies beyond the next order.
            if m <= other.order + 1 || m == MOST_ORDER + 3 {
                row.clone_from(source);
            } else {
                row.resize(source.len(), 0.0);
            }
        }
        let [predicted, history] = [&mut self.predicted, &mut self.history].map(std::mem::take);
        *self = Self { table, predicted, history, ..*other };
    }

    pub fn values(&self) -> &[f64] {
        &self.table[0]
    }

    /// The values, of which a part that acts on nothing may be corrected. Its whole past is then shifted alike.
    pub fn values_mut(&mut self) -> &mut [f64] {
        &mut self.table[0]
    }

    pub fn rates(&self) -> &[f64] {
        &self.table[MOST_ORDER + 3]
    }

    /// The values at a `time` within the last step.
    pub fn values_at(&self, time: f64) -> Vec<f64> {
        let steps = (time - self.time) / self.step;
        let mut values = Vec::new();
        let weight = |m: usize| (0..m).map(|i| (steps + i as f64) / (i + 1) as f64).product();
        combine(&mut values, &self.table[..=self.order], weight);
        values
    }

    /// Applies a linear map, such as a change of grid, to the solution and its past.
    pub fn transform(&mut self, map: impl Fn(&[f64]) -> Vec<f64>) {
        for row in &mut self.table {
            *row = map(row);
        }
    }

    fn resize(&mut self, step: f64) {
        // Newton's backward formula gives the polynomial j new steps ago, and differences of those follow.
        let ratio = step / self.step;
        let past = |j: usize, m: usize| {
            (0..m).map(|i| (i as f64 - ratio * j as f64) / (i + 1) as f64).product::<f64>()
        };
        let signed_binomial =
            |k: usize, j: usize| (0..j).map(|i| (i as f64 - k as f64) / (i + 1) as f64).product::<f64>();
        // A new difference needs only the old ones of its own order and above, so it may replace its row at once.
        for k in 1..=self.order {
            let weight = |above: usize| (0..=k).map(|j| signed_binomial(k, j) * past(j, k + above)).sum();
            combine(&mut self.predicted, &self.table[k..=self.order], weight);
            std::mem::swap(&mut self.table[k], &mut self.predicted);
        }
        self.step = step;
        self.steady = 0;
    }

    /// Takes one step, not past `stop`, and returns the number of tries that failed first. Nothing if no
    /// step, however short, succeeds.
    pub fn step(
        &mut self,
        system: &mut dyn OdeSystem,
        stop: f64,
        longest: f64,
        most_order: usize,
    ) -> Result<Option<usize>> {
        let starting = self.taken < FIRST_STEPS;
        let mut least =
            if starting { self.least_first_step.max(1e-11 * self.time) } else { 1e-13 * (1.0 + self.time) };
        for failures in 0..40 {
            let left = stop - self.time;
            let step = self.step.max(least).min(longest);
            // Stretch a little to land on the stop, and leave no sliver before it.
            let step = if left < 1.05 * step { left } else { step.min(0.5 * left) };
            if step != self.step {
                self.resize(step);
            }
            let time = if step == left { stop } else { self.time + step };
            let lead = (1.0 - KAPPA[self.order]) * harmonic(self.order);
            let differences = &self.table[..=self.order];
            combine(&mut self.history, differences, |m| harmonic(m) / lead);
            combine(&mut self.predicted, differences, |_| 1.0);
            let solved = system.solve(time, step / lead, &self.predicted, &self.history)?;
            let error = solved
                .as_ref()
                .map_or(f64::INFINITY, |change| system.size(change) * error_constant(self.order));
            match solved {
                Some(change) if error <= 1.0 || (starting && step <= least) => {
                    let (rates, scale) = (&mut self.table[MOST_ORDER + 3], lead / step);
                    for ((rate, change), past) in rates.iter_mut().zip(&change).zip(&self.history) {
                        *rate = (change + past) * scale;
                    }
                    self.time = time;
                    self.last_step = step;
                    self.last_error = error.min(1.0);
                    self.accept(&change);
                    self.adapt(system, error, most_order);
                    return Ok(Some(failures));
                }
                None if step <= least && least > LEAST_FIRST_STEP.max(1e-11 * self.time) => {
                    least *= 0.1;
                    self.resize(least);
                }
                _ if step <= least => break,
                rejected => {
                    if self.taken == 0
                        && let Some(change) = rejected
                    {
                        // Even a step that was too long tells the first slope better than nothing.
                        add_scaled(&mut self.table[1], 1.0, &change);
                    }
                    // Repeated failure means that the past is no guide, as after a kink in the forcing.
                    self.resize(step * (0.8 * error.powf(-1.0 / (self.order + 1) as f64)).clamp(0.2, 0.8));
                    if failures > 0 && self.order > 1 {
                        self.order -= 1;
                    }
                }
            }
        }
        Ok(None)
    }

    /// `change` is the new ∇^(order + 1) y.
    fn accept(&mut self, change: &[f64]) {
        let order = self.order;
        let (lower, higher) = self.table.split_at_mut(order + 2);
        for ((highest, next), change) in higher[0].iter_mut().zip(&mut lower[order + 1]).zip(change) {
            (*highest, *next) = (change - *next, *change);
        }
        for m in (0..=order).rev() {
            let (lower, higher) = self.table.split_at_mut(m + 1);
            add_scaled(&mut lower[m], 1.0, &higher[0]);
        }
        self.steady += 1;
        self.taken += 1;
    }

    /// Chooses the order that allows the longest step, once the differences are all of one step size.
    fn adapt(&mut self, system: &dyn OdeSystem, error: f64, most_order: usize) {
        if self.steady <= self.order {
            return;
        }
        let growth = |order: usize| {
            let error = if order == self.order {
                error
            } else {
                system.size(&self.table[order + 1]) * error_constant(order)
            };
            (order, 0.8 * error.max(1e-12).powf(-1.0 / (order + 1) as f64))
        };
        // What is integrated explicitly has no error control, and at the first order it would be crude even while the unknowns
        // change at a steady rate. So that order is kept only if the second would shorten the step.
        let lowest = if self.order <= 2 && growth(2).1 >= 1.0 { 2 } else { (self.order - 1).max(1) };
        let orders = lowest..=(self.order + 1).min(most_order.min(MOST_ORDER));
        let (order, factor) =
            orders.map(growth).max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((self.order, 1.0));
        if order != self.order || !(1.0..1.15).contains(&factor) {
            self.order = order;
            self.resize(self.step * factor.clamp(0.2, 6.0));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// y′ = −λ (y − sin t) + cos t, whose solution is sin t + y(0) e^(−λt).
    struct Stiff {
        lambda: f64,
        tolerance: f64,
        /// Steps longer than this cannot be solved.
        solvable: f64,
    }

    impl OdeSystem for Stiff {
        fn size(&self, error: &[f64]) -> f64 {
            error[0].abs() / self.tolerance
        }

        fn solve(
            &mut self,
            time: f64,
            c: f64,
            predicted: &[f64],
            history: &[f64],
        ) -> Result<Option<Vec<f64>>> {
            let rate = -self.lambda * (predicted[0] - time.sin()) + time.cos();
            Ok((c <= self.solvable).then(|| vec![(c * rate - history[0]) / (1.0 + c * self.lambda)]))
        }
    }

    /// The error at t = 10, the steps and the failures.
    fn run(mut system: Stiff) -> Option<(f64, usize, usize)> {
        let mut bdf = Bdf::new(0.0, vec![1.0]);
        let mut steps = 0;
        let mut failures = 0;
        while bdf.time < 10.0 {
            failures += bdf.step(&mut system, 10.0, 5.0, 5).unwrap()?;
            steps += 1;
        }
        assert!((bdf.rates()[0] - 10f64.cos()).abs() < 1e-2);
        Some(((bdf.values()[0] - 10f64.sin() - (-10.0 * system.lambda).exp()).abs(), steps, failures))
    }

    #[test]
    fn the_error_follows_the_tolerance_at_fifth_order_cost() {
        for lambda in [1.0, 1e6] {
            let [loose, tight] =
                [1e-5, 1e-8].map(|tolerance| run(Stiff { lambda, tolerance, solvable: 9.0 }).unwrap());
            assert!(loose.0 < 1e-4 && tight.0 < 1e-7, "{loose:?} {tight:?}");
            assert!(loose.1 < 200 && tight.1 < 4 * loose.1, "{loose:?} {tight:?}");
        }
    }

    #[test]
    fn a_failed_step_is_retried_shorter_but_not_for_ever() {
        let (error, _, failures) = run(Stiff { lambda: 1.0, tolerance: 1e-5, solvable: 0.02 }).unwrap();
        assert!(error < 1e-4 && failures > 10);
        assert_eq!(run(Stiff { lambda: 1.0, tolerance: 1e-5, solvable: 0.0 }), None);
    }
}
