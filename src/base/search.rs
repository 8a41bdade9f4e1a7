//! Roots and minima of functions of one number.

/// The root of an increasing or decreasing `f` between `low` and `high`, to the last digit.
pub(crate) fn bisect(f: impl Fn(f64) -> f64, mut low: f64, mut high: f64) -> f64 {
    let negative_at_low = f(low) < f(high);
    for _ in 0..64 {
        let middle = 0.5 * (low + high);
        if (f(middle) < 0.0) == negative_at_low {
            low = middle;
        } else {
            high = middle;
        }
    }
    0.5 * (low + high)
}

/// Where `f`, which has one minimum between `low` and `high`, takes it: golden-section search.
pub(crate) fn minimise(f: impl Fn(f64) -> f64, mut low: f64, mut high: f64) -> f64 {
    const RATIO: f64 = 0.618_033_988_749_895;
    let mut inner = low + RATIO * (high - low);
    let mut least = f(inner);
    for _ in 0..40 {
        let trial = high - RATIO * (high - low);
        let value = f(trial);
        if value < least {
            (high, inner, least) = (inner, trial, value);
        } else {
            (low, high) = (high, trial);
        }
    }
    inner
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn roots_are_found_on_rising_and_falling_curves() {
        assert!((bisect(|x| x * x - 2.0, 0.0, 3.0) - 2f64.sqrt()).abs() < 1e-15);
        assert!((bisect(f64::cos, 0.0, 3.0) - std::f64::consts::FRAC_PI_2).abs() < 1e-15);
    }

    #[test]
    fn minima_are_found_anywhere_in_the_bracket() {
        for centre in [0.1, 0.5, 0.93] {
            assert!((minimise(|x| (x - centre) * (x - centre), 0.0, 1.0) - centre).abs() < 1e-7);
        }
    }
}
