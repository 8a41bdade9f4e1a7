//! Loops that use the widest vectors of the processor, and elementary functions that such loops can hold.

use std::f64::consts::{FRAC_1_SQRT_2, LOG2_E};

/// ln 2, in a part whose multiples are exact and the rest.
const LN_2: [f64; 2] = [0.693_147_180_369_123_8, 1.908_214_929_270_587_7e-10];
/// Adding this rounds to a whole number, which then stands in the lowest bits.
const ROUND: f64 = 6_755_399_441_055_744.0;

/// Runs `work` as compiled for the processor at hand. The closure, and all that it calls, must be inlined.
#[inline(always)]
pub(crate) fn widest<R>(work: impl FnOnce() -> R) -> R {
    pulp::Arch::new().dispatch(work)
}

/// eˣ to two units in the last place, without a branch or a call. Below 1e-307 it is zero.
#[inline(always)]
pub(crate) fn exp(x: f64) -> f64 {
    const TERMS: [f64; 14] = {
        let (mut terms, mut k) = ([1.0; 14], 1);
        while k < 14 {
            terms[k] = terms[k - 1] / k as f64;
            k += 1;
        }
        terms
    };
    let rounded = x * LOG2_E + ROUND;
    let rest = x - (rounded - ROUND) * LN_2[0] - (rounded - ROUND) * LN_2[1];
    let value = polynomial(&TERMS, rest) * f64::from_bits(rounded.to_bits().wrapping_add(1023) << 52);
    if x < -708.0 {
        0.0
    } else if x > 709.0 {
        f64::INFINITY
    } else {
        value
    }
}

/// Replaces each x by exp(x + `offset`).
pub(crate) fn exponentiate(values: &mut [f64], offset: f64) {
    widest(
        #[inline(always)]
        || {
            for value in values {
                *value = exp(*value + offset)
            }
        },
    );
}

/// ln x, in the manner of [`exp`]. It is NaN unless x is a positive normal number.
#[inline(always)]
pub(crate) fn ln(x: f64) -> f64 {
    const TERMS: [f64; 12] = {
        let (mut terms, mut k) = ([0.0; 12], 0);
        while k < 12 {
            terms[k] = 2.0 / (2 * k + 1) as f64;
            k += 1;
        }
        terms
    };
    // x = 2ᵏ m with m between √½ and √2, and ln m = 2 artanh((m − 1)/(m + 1)).
    let shifted = x.to_bits().wrapping_add(1f64.to_bits() - FRAC_1_SQRT_2.to_bits());
    let power = f64::from_bits(ROUND.to_bits() + (shifted >> 52)) - (ROUND + 1023.0);
    let mantissa = f64::from_bits((shifted & ((1 << 52) - 1)) + FRAC_1_SQRT_2.to_bits());
    let ratio = (mantissa - 1.0) / (mantissa + 1.0);
    let value = power * LN_2[0] + (ratio * polynomial(&TERMS, ratio * ratio) + power * LN_2[1]);
    if (f64::MIN_POSITIVE..=f64::MAX).contains(&x) { value } else { f64::NAN }
}

/// The even and the odd terms do not wait for each other. COUNT is even.
#[inline(always)]
fn polynomial<const COUNT: usize>(terms: &[f64; COUNT], x: f64) -> f64 {
    let (mut even, mut odd) = (terms[COUNT - 2], terms[COUNT - 1]);
    for k in 2..COUNT / 2 {
        (even, odd) = (even * (x * x) + terms[COUNT - 2 * k], odd * (x * x) + terms[COUNT - 2 * k + 1]);
    }
    terms[0] + x * (terms[1] + x * (even + x * odd))
}

/// The sum, in partial sums that need not wait for each other.
#[inline(always)]
pub(crate) fn sum(values: &[f64]) -> f64 {
    let (chunks, rest) = values.as_chunks::<8>();
    let mut sums = [0.0; 8];
    for chunk in chunks {
        for (sum, value) in sums.iter_mut().zip(chunk) {
            *sum += value;
        }
    }
    sums.iter().chain(rest).sum()
}

/// The largest value, or zero if all are lower, found in the same way.
#[inline(always)]
pub(crate) fn largest(values: &[f64]) -> f64 {
    let (chunks, rest) = values.as_chunks::<8>();
    let mut largest = [0.0; 8];
    for chunk in chunks {
        for (largest, value) in largest.iter_mut().zip(chunk) {
            *largest = if value > largest { *value } else { *largest };
        }
    }
    largest.iter().chain(rest).copied().fold(0.0, f64::max)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::algebra::evenly;

    #[test]
    fn the_elementary_functions_match_the_library_over_their_range() {
        for x in evenly(-700.0, 700.0, 20_011).into_iter().flat_map(|x| [x, 1e-3 * x, 1e-12 * x]) {
            assert!((exp(x) / x.exp() - 1.0).abs() < 5e-16, "exp {x}");
            assert!((ln(x.exp()) - x.exp().ln()).abs() <= 7e-16 * x.exp().ln().abs(), "ln exp {x}");
        }
        assert_eq!([f64::NEG_INFINITY, -1e300, 0.0, 800.0].map(exp), [0.0, 0.0, 1.0, f64::INFINITY]);
        assert!(exp(f64::NAN).is_nan());
        assert!([0.0, -1.0, f64::INFINITY, f64::NAN].map(ln).iter().all(|value| value.is_nan()));
    }
}
