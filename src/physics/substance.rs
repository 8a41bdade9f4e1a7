//! Real substances, as Lennard-Jones fluids that are cut and shifted at 2.5 σ, and what is known of both.

use crate::base::units::{BOLTZMANN, DALTON, Units};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Substance {
    pub name: &'static str,
    pub symbol: &'static str,
    /// σ in Å, ε/k_B in K, and the mass in u.
    pub parameters: [f64; 3],
    /// The temperature of its triple point, in K.
    pub triple_point: f64,
}

/// σ and ε are from the table of thermopack for this fluid, which cites doi:10.1080/00268976.2016.1246760.
pub(crate) static SUBSTANCES: [Substance; 4] = [
    Substance { name: "neon", symbol: "Ne", parameters: [2.800, 39.83, 20.1797], triple_point: 24.56 },
    Substance { name: "argon", symbol: "Ar", parameters: [3.3916, 137.90, 39.948], triple_point: 83.81 },
    Substance { name: "krypton", symbol: "Kr", parameters: [3.6233, 191.52, 83.798], triple_point: 115.78 },
    Substance { name: "xenon", symbol: "Xe", parameters: [3.946, 274.86, 131.293], triple_point: 161.41 },
];

impl Substance {
    pub fn units(&self) -> Units {
        let [sigma, epsilon, mass] = self.parameters;
        Units { length: 1e-10 * sigma, energy: BOLTZMANN * epsilon, mass: DALTON * mass, has_time: true }
    }

    /// The measured tension in N/m at a `temperature` in K, which is known for argon.
    ///
    /// A. Mulero, I. Cachadiña and M. I. Parra, J. Phys. Chem. Ref. Data 41, 043105 (2012).
    #[cfg(feature = "cli")]
    pub fn measured_tension(&self, temperature: f64) -> Option<f64> {
        let distance = 1.0 - temperature / 150.687;
        (self.name == "argon" && distance >= 0.0 && temperature >= self.triple_point)
            .then(|| 0.037 * distance.powf(1.25))
    }
}

/// The coexisting phases of the Lennard-Jones fluid that is cut and shifted at 2.5 σ, from fits to its simulation.
///
/// J. Vrabec, G. K. Kedia, G. Fuchs and H. Hasse, Mol. Phys. 104, 1509 (2006).
#[cfg(feature = "cli")]
#[derive(Debug, Clone, Copy)]
pub(crate) struct SimulatedPhases {
    pub vapour: f64,
    pub liquid: f64,
    pub tension: f64,
}

#[cfg(feature = "cli")]
impl SimulatedPhases {
    /// The fits reach from about the triple point to the critical point.
    pub const TEMPERATURES: [f64; 2] = [0.62, 1.0779];

    pub fn at(temperature: f64) -> Option<Self> {
        let [coldest, critical] = Self::TEMPERATURES;
        let gap = critical - temperature;
        (coldest..=critical).contains(&temperature).then(|| Self {
            vapour: 0.3190 - 0.5649 * gap.cbrt() + 0.2128 * gap + 0.0702 * gap.powf(1.5),
            liquid: 0.3190 + 0.5649 * gap.cbrt() + 0.1314 * gap + 0.0413 * gap.powf(1.5),
            tension: 2.08 * (gap / critical).powf(1.21),
        })
    }
}
