//! Roots and minima of functions of one number.

/// The root of an increasing or decreasing `f` between `low` and `high`, to the last digit.
///
/// This is Chandrupatla's method: inverse quadratic interpolation where the last three values allow it, and else bisection.
pub(crate) fn root(f: impl Fn(f64) -> f64, low: f64, high: f64) -> f64 {
    // The newest point, the other end of the bracket, and the one that was last dropped.
    let mut a = (low, f(low));
    let mut b = (high, f(high));
    let mut share = 0.5;
    for _ in 0..200 {
        let best = if a.1.abs() < b.1.abs() { a } else { b };
        let least = 2.0 * f64::EPSILON * best.0.abs().max(1e-3 * (high - low).abs()) / (b.0 - a.0).abs();
        if best.1 == 0.0 || least > 0.5 || (a.1 < 0.0) == (b.1 < 0.0) {
            return best.0;
        }
        let x = a.0 + f64::clamp(share, least, 1.0 - least) * (b.0 - a.0);
        let (new, mut c) = ((x, f(x)), a);
        if (new.1 < 0.0) != (a.1 < 0.0) {
            c = b;
            b = a;
        }
        a = new;
        let place = (a.0 - b.0) / (c.0 - b.0);
        let level = (a.1 - b.1) / (c.1 - b.1);
        share = if level * level < place && (1.0 - level).powi(2) < 1.0 - place {
            a.1 / (b.1 - a.1) * c.1 / (b.1 - c.1)
                + (c.0 - a.0) / (b.0 - a.0) * a.1 / (c.1 - a.1) * b.1 / (c.1 - b.1)
        } else {
            0.5
        };
    }
    a.0
}

/// Where `f`, which has one minimum between `low` and `high`, takes it: golden-section search.
pub(crate) fn minimise(f: impl Fn(f64) -> f64, mut low: f64, mut high: f64) -> f64 {
    const RATIO: f64 = 0.618_033_988_749_895;
    let mut inner = low + RATIO * (high - low);
    let mut least = f(inner);
    // Forty steps leave 4e-9 of the bracket. A minimum is too flat to be placed more closely.
    for _ in 0..40 {
        let trial = high - RATIO * (high - low);
        let value = f(trial);
        if value < least {
            high = inner;
            inner = trial;
            least = value;
        } else {
            low = high;
            high = trial;
        }
    }
    inner
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn roots_are_found_on_rising_and_falling_curves() {
        assert!((root(|x| x * x - 2.0, 0.0, 3.0) - 2f64.sqrt()).abs() < 1e-15);
        assert!((root(f64::cos, 0.0, 3.0) - std::f64::consts::FRAC_PI_2).abs() < 1e-15);
    }

    #[test]
    fn minima_are_found_anywhere_in_the_bracket() {
        for centre in [0.1, 0.5, 0.93] {
            assert!((minimise(|x| (x - centre) * (x - centre), 0.0, 1.0) - centre).abs() < 1e-7);
        }
    }
}
