//! The arithmetic–geometric mean, from which the complete elliptic integrals follow.

/// For two numbers a ≥ b and k² = 1 − b²/a², K(k) = π a/(2 `mean`) and E(k) = K(k) (1 − `gaps`/a²).
pub(crate) struct Agm {
    pub mean: f64,
    pub gaps: f64,
}

impl Agm {
    /// `difference` is a² − b², which the caller may know to more digits.
    pub fn new([mut a, mut b]: [f64; 2], difference: f64) -> Self {
        let (mut square, mut factor, mut gaps) = (difference, 0.5, 0.5 * difference);
        for _ in 0..40 {
            (a, b) = (0.5 * (a + b), (a * b).sqrt());
            square = (square / (4.0 * a)).powi(2);
            factor *= 2.0;
            gaps += factor * square;
            if square <= 1e-16 * a * a {
                break;
            }
        }
        Self { mean: 0.5 * (a + b), gaps }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn gives_the_tabulated_integrals() {
        let agm = super::Agm::new([1.0, 0.5f64.sqrt()], 0.5);
        let first = std::f64::consts::FRAC_PI_2 / agm.mean;
        assert!((first - 1.854_074_677_301_372).abs() < 1e-14);
        assert!((first * (1.0 - agm.gaps) - 1.350_643_881_047_675_5).abs() < 1e-14);
    }
}
