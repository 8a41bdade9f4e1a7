//! Anderson mixing: the step that would be best if the residual were linear in the recent steps.

use faer::Side;
use faer::linalg::solvers::Solve;

use super::{Equation, Iterate, Monitor};
use crate::base::Result;
use crate::base::algebra::{
    Matrix, add_scaled, columns, columns_mut, max_abs, multiply_add, norm, product, view,
};
use crate::solve::bending::Bending;

/// The slow bending modes of an interface need a long memory.
const HISTORY: usize = 150;
/// The largest change of ln n in one step.
const CAP: f64 = 0.5;
/// The relative change of the Jacobian for a unit change of ln n, as the ridge assumes it.
const NONLINEARITY: f64 = 0.1;

/// Past steps. They are never restarted; the oldest is overwritten.
///
/// A step that was taken far from the present iterate describes another Jacobian. Trusting it throws the
/// iteration back by orders of magnitude just before it converges. So the least-squares problem has a
/// ridge for each step, in proportion to the way travelled since.
struct History {
    temperature: f64,
    /// The changes of the correction, each scaled to unit length.
    changes: Vec<f64>,
    /// The changes of w − correction, scaled alike.
    moves: Vec<f64>,
    /// The products of `changes` with each other, and with the present correction.
    gram: Matrix,
    overlaps: Vec<f64>,
    /// The change of ln n since each step began.
    travelled: Vec<f64>,
    taken: usize,
}

impl History {
    fn new(temperature: f64) -> Self {
        let (changes, moves, overlaps, travelled) = Default::default();
        Self {
            temperature,
            changes,
            moves,
            gram: Matrix::zeros(HISTORY, HISTORY),
            overlaps,
            travelled,
            taken: 0,
        }
    }

    /// Takes the field and its correction, before and after a step.
    fn remember(&mut self, from: [&[f64]; 2], to: [&[f64]; 2]) {
        let (length, slot) = (from[0].len(), self.taken % HISTORY);
        let [mut movement, mut change] = to.map(<[f64]>::to_vec);
        add_scaled(&mut movement, -1.0, from[0]);
        add_scaled(&mut change, -1.0, from[1]);
        let (size, distance) = (norm(&change).max(f64::MIN_POSITIVE), max_abs(&movement) / self.temperature);
        add_scaled(&mut movement, -1.0, &change);

        self.taken += 1;
        let count = self.taken.min(HISTORY);
        for (stored, new) in [(&mut self.changes, change), (&mut self.moves, movement)] {
            stored.resize(count * length, 0.0);
            stored[slot * length..].iter_mut().zip(new).for_each(|(stored, new)| *stored = new / size);
        }
        self.travelled.resize(count, 0.0);
        self.travelled[slot] = 0.0;
        self.travelled.iter_mut().for_each(|way| *way += distance);

        // The new row of the Gram matrix is the change of the overlaps, which saves a pass over memory.
        let overlaps = product(columns(&self.changes, length).transpose(), columns(to[1], length));
        for (other, (now, before)) in overlaps.iter().zip(&self.overlaps).enumerate() {
            self.gram[(slot, other)] = (now - before) / size;
            self.gram[(other, slot)] = (now - before) / size;
        }
        self.gram[(slot, slot)] = 1.0;
        self.overlaps = overlaps.as_slice().to_vec();
    }

    fn step(&self, correction: &[f64]) -> Vec<f64> {
        let (length, count) = (correction.len(), self.overlaps.len());
        let mut step: Vec<f64> = correction.iter().map(|value| -value).collect();
        if count == 0 {
            return step;
        }
        // The floor of the ridge covers rounding in the Gram matrix.
        let factors = [1e-13, 1e-10, 1e-7, 1e-4].into_iter().find_map(|floor| {
            let mut system = self.gram.view((0, 0), (count, count)).into_owned();
            for (k, way) in self.travelled.iter().enumerate() {
                system[(k, k)] += floor + (NONLINEARITY * way).powi(2);
            }
            view(&system).llt(Side::Lower).ok()
        });
        if let Some(factors) = factors {
            let shares = factors.solve(columns(&self.overlaps, count));
            multiply_add(columns_mut(&mut step, length), -1.0, columns(&self.moves, length), shares.as_ref());
        }
        step
    }
}

pub(super) fn run(
    equation: &Equation<'_>,
    start: Iterate,
    mixing: f64,
    monitor: &mut Monitor<'_>,
) -> Result<Option<Iterate>> {
    let bending = Bending::new(equation.setting);
    // What a plain damped step would take off the field.
    let correct = |iterate: &Iterate| {
        let mut correction: Vec<f64> = iterate.residual.iter().map(|value| mixing * value).collect();
        bending.iter().for_each(|bending| bending.add_to(&mut correction, mixing, iterate));
        correction
    };
    let mut history = History::new(equation.setting.temperature());
    let mut correction = correct(&start);
    monitor.drive(start, HISTORY, |current| {
        let Some((next, _)) = equation.advance(current, &history.step(&correction), 1.0, CAP) else {
            return Ok(None);
        };
        let previous = std::mem::replace(&mut correction, correct(&next));
        history.remember([&current.field, &previous], [&next.field, &correction]);
        Ok(Some(next))
    })
}
