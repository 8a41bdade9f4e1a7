//! The liquid–vapour transition of a single species.

use super::Fluid;
use crate::base::algebra::Matrix;
use crate::base::search::{minimise, root};
use crate::physics::hard_core::CORE_OF_PETS;
use crate::physics::{Interactions, LennardJones};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct CriticalPoint {
    pub temperature: f64,
    pub density: f64,
}

/// A liquid and a vapour of equal pressure and chemical potential.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Coexistence {
    pub vapour: f64,
    pub liquid: f64,
    pub critical: CriticalPoint,
}

impl Fluid {
    /// The temperature below which the uniform fluid of this density is unstable. It is not positive if there is none.
    fn spinodal_temperature(&self, density: f64) -> f64 {
        // The cores of PeTS change with the temperature, so its terms are made anew for each.
        if let Some(pets) = &self.interactions.pets {
            let (energy, at) = (pets.energies[0], |temperature: f64| {
                Self::new(temperature, self.interactions.clone()).stiffness(&[density])[0]
            });
            return if at(0.5 * energy) < 0.0 { root(at, 0.5 * energy, 2.0 * energy) } else { 0.0 };
        }
        let curvature = |athermal: bool, temperature: f64| -> f64 {
            let terms = self.terms.iter().filter(|term| term.is_athermal() == athermal);
            terms.map(|term| density * term.bulk_curvature(&[density], temperature)[0]).sum()
        };
        // The root of T/S(0) is sought by secants. In mean field that is linear in T, and the first step lands on it.
        let entropic = 1.0 + curvature(true, self.temperature);
        let energetic = |temperature: f64| temperature * curvature(false, temperature);
        let at_start = energetic(1.0);
        let mut previous = (1.0, entropic + at_start);
        let mut temperature = -at_start / entropic;
        for _ in 0..50 {
            if temperature <= 0.0 {
                break;
            }
            let miss = temperature * entropic + energetic(temperature);
            if miss.abs() <= 1e-13 * temperature * entropic || miss == previous.1 {
                break;
            }
            let next = temperature - miss * (temperature - previous.0) / (miss - previous.1);
            previous = (temperature, miss);
            temperature = next.max(0.1 * temperature);
        }
        temperature
    }

    /// The highest packing fraction at which a liquid is looked for. Beyond it, the polynomials of PeTS make phases of their own.
    pub(super) fn highest_packing(&self) -> f64 {
        if self.interactions.pets.is_some() { 0.6 } else { 0.99 }
    }

    fn densest(&self) -> f64 {
        self.highest_packing() / self.volume(0)
    }

    /// The top of the spinodal between two densities.
    fn top_of_spinodal(&self, [from, to]: [f64; 2]) -> CriticalPoint {
        let density = minimise(|density| -self.spinodal_temperature(density), from, to);
        CriticalPoint { temperature: self.spinodal_temperature(density), density }
    }

    /// Only a single species with a hard core and a net attraction has one.
    pub fn critical_point(&self) -> Option<CriticalPoint> {
        if self.interactions.species() > 1 || self.volume(0) <= 0.0 {
            return None;
        }
        let Some(pets) = &self.interactions.pets else {
            return (self.spinodal_temperature(0.1 * self.densest()) > 0.0)
                .then(|| self.top_of_spinodal([0.0, self.densest()]));
        };
        // In the units of σ and ε, it is the same for every substance.
        static REDUCED: std::sync::LazyLock<CriticalPoint> = std::sync::LazyLock::new(|| {
            let pets = Some(LennardJones { sigmas: vec![1.0], energies: Matrix::identity(1, 1) });
            let interactions = Interactions {
                pets,
                hard_core: Some(CORE_OF_PETS),
                diameters: Vec::new(),
                pairs: Vec::new(),
            };
            Fluid::new(1.0, interactions).top_of_spinodal([0.1, 0.6])
        });
        Some(CriticalPoint {
            temperature: REDUCED.temperature * pets.energies[0],
            density: REDUCED.density / pets.sigmas[0].powi(3),
        })
    }

    /// The densities between which the uniform fluid is unstable, below the critical temperature.
    pub fn spinodal(&self) -> Option<[f64; 2]> {
        let critical = self.critical_point().filter(|critical| self.temperature < critical.temperature)?;
        let stiffness = |density: f64| self.stiffness(&[density])[0];
        (stiffness(self.densest()) > 0.0).then(|| {
            [root(stiffness, 0.0, critical.density), root(stiffness, critical.density, self.densest())]
        })
    }

    /// The density that has this chemical potential, on the same branch as `start`. Nothing beyond the spinodal.
    pub fn density_at_potential(&self, potential: f64, start: f64) -> Option<f64> {
        let mut density = start;
        for _ in 0..60 {
            let stiffness = self.stiffness(&[density])[0];
            let change =
                (potential - self.chemical_potentials(&[density])[0]) / (self.temperature * stiffness);
            if stiffness <= 0.0 || !change.is_finite() {
                return None;
            }
            // A dense phase takes short steps, which cannot pass over the unstable densities.
            let longest = 0.02 / self.packing(&[density]).max(0.02);
            density *= change.clamp(-longest, longest).exp();
            if change.abs() < 1e-13 {
                return Some(density);
            }
        }
        None
    }

    /// Brackets the chemical potential at which both branches have one pressure. This is slower than
    /// Newton's method, but cannot fall onto the trivial solution near the critical point.
    pub fn coexistence(&self) -> Option<Coexistence> {
        let [thin, dense] = self.spinodal()?;
        let critical = self.critical_point()?;
        let potential = |density: f64| self.chemical_potentials(&[density])[0];
        let phases = |mu: f64| {
            // e⁻⁷⁰⁰ is about the least density that a number can hold.
            let vapour = root(|log: f64| potential(log.exp()) - mu, -700.0, thin.ln()).exp();
            (vapour, root(|density| potential(density) - mu, dense, self.densest()))
        };
        let imbalance = |mu: f64| {
            let (vapour, liquid) = phases(mu);
            self.pressure(&[liquid]) - self.pressure(&[vapour])
        };
        let (vapour, liquid) = phases(root(imbalance, potential(dense), potential(thin)));
        Some(Coexistence { vapour, liquid, critical })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::physics::hard_core::HARD_CORES;
    use crate::physics::pair::{PAIR_KINDS, PairPotential};
    use crate::testing::assert_close;

    fn barker_henderson(temperature: f64) -> Fluid {
        let attraction = PairPotential { kind: &PAIR_KINDS[0], values: vec![2.5, 1.0], dimension: 3 };
        let pairs = vec![([0, 0], attraction)];
        let hard_core = Some(&HARD_CORES[0]);
        Fluid::new(temperature, Interactions { pets: None, hard_core, diameters: vec![1.0], pairs })
    }

    /// The references come from an independent calculation with the same equation of state.
    #[test]
    fn the_papers_fluid_has_the_reference_phases() {
        let fluid = barker_henderson(0.75);
        let Coexistence { vapour, liquid, critical } = fluid.coexistence().unwrap();
        assert_close(vapour, 0.0278560586, 1e-10);
        assert_close(liquid, 0.6221013259, 1e-10);
        assert_close(fluid.chemical_potentials(&[liquid])[0], -2.9067178140, 1e-10);
        assert_close(critical.temperature, 1.0008, 5e-5);
        assert_close(critical.density, 0.2457, 5e-5);
    }

    #[test]
    fn the_phases_balance_from_deep_cold_to_the_critical_point() {
        for temperature in [0.3, 0.55, 0.9, 1.0007] {
            let fluid = barker_henderson(temperature);
            let Coexistence { vapour, liquid, .. } = fluid.coexistence().unwrap();
            assert!(liquid > vapour + 1e-3 && fluid.is_stable(&[vapour]) && fluid.is_stable(&[liquid]));
            assert!(!fluid.is_stable(&[0.2457]));
            assert_close(fluid.pressure(&[liquid]), fluid.pressure(&[vapour]), 1e-12);
            let potential = |density: f64| fluid.chemical_potentials(&[density])[0];
            assert_close(potential(liquid), potential(vapour), 1e-12);
        }
        assert_eq!(barker_henderson(1.01).coexistence(), None);
    }
}
