//! PeTS: the Lennard-Jones fluid that is cut and shifted at 2.5 σ, in perturbation theory.
//!
//! Its cores are White Bear spheres, whose diameter d falls with the temperature. Its attraction is a function of the mean n̄ of each
//! density over a ball. M. Heier, S. Stephan, J. Liu, W. G. Chapman, H. Hasse and K. Langenbach, Mol. Phys. 116, 2083 (2018).

use std::f64::consts::PI;

use num_dual::{Dual2_64, Dual64, DualNum};

use super::WeightedTerm;
use super::weights::{BLOCK_NODES, Hessian, NodeBlock, Weight, WeightedDensities};
use crate::base::algebra::Matrix;
use crate::base::simd;

/// The radius of that ball, in d.
pub(super) const BALL: f64 = 1.21;

/// The coefficients of the two integrals I₁ and I₂, in powers of the packing fraction.
const FIRST: [f64; 7] = [
    0.690_603_404,
    1.189_317_012,
    1.265_604_153,
    -24.345_542_01,
    93.673_003_57,
    -157.877_341_5,
    96.937_366_97,
];
const SECOND: [f64; 7] = [
    0.664_852_128,
    2.107_330_79,
    -9.597_951_213,
    -17.378_711_93,
    30.175_062_22,
    209.394_290_9,
    -353.274_358_1,
];

/// The Lennard-Jones parameters of a mixture.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct LennardJones {
    pub sigmas: Vec<f64>,
    /// ε_ij.
    pub energies: Matrix,
}

impl LennardJones {
    /// The diameters of the hard cores.
    pub fn diameters(&self, temperature: f64) -> Vec<f64> {
        let diameter = |(i, sigma): (usize, &f64)| {
            sigma * (1.0 - 0.127_112_544 * (-3.052_785_558 * self.energies[(i, i)] / temperature).exp())
        };
        self.sigmas.iter().enumerate().map(diameter).collect()
    }

    pub fn sigma(&self, i: usize, j: usize) -> f64 {
        0.5 * (self.sigmas[i] + self.sigmas[j])
    }

    /// The potential of a particle of species i at the origin on one of species j, as a formula in the distance y2.
    pub fn formula(&self, i: usize, j: usize) -> String {
        let reduced = format!("min(y2/{:e}, 2.5)", self.sigma(i, j));
        format!(
            "({:e})*({reduced}^(-12) - {reduced}^(-6) - (2.5^(-12) - 2.5^(-6)))",
            4.0 * self.energies[(i, j)]
        )
    }
}

/// Φ = A(η) S₁ + B(η) S₂, with η = Σ v_i n̄_i and S_m = Σ n̄_i n̄_j (ε_ij/T)ᵐ σ_ij³. The weighted density i is n̄_i.
#[derive(Debug)]
pub(super) struct Dispersion {
    diameters: Vec<f64>,
    /// The volumes v_i of the cores, and the matrices of S₁ and S₂.
    volumes: WeightedDensities,
    couplings: [Hessian; 2],
}

/// A = −2π I₁ and B = −π I₂/(1 + (8η − 2η²)/(1 − η)⁴).
#[inline(always)]
fn factors<D: DualNum<Primitive = f64> + Copy>(packing: D) -> [D; 2] {
    let polynomial = |coefficients: [f64; 7]| {
        coefficients.iter().rev().fold(D::from(0.0), |sum, coefficient| sum * packing + *coefficient)
    };
    let squared = (-packing + 1.0) * (-packing + 1.0);
    let fourth = squared * squared;
    [
        polynomial(FIRST) * (-2.0 * PI),
        polynomial(SECOND) * fourth * -PI / (fourth + packing * (-packing * 2.0 + 8.0)),
    ]
}

impl Dispersion {
    pub fn new(parameters: &LennardJones, temperature: f64) -> Self {
        let diameters = parameters.diameters(temperature);
        let coupling = |power: i32| {
            Hessian::from_fn(|i, j| {
                let energy = parameters.energies.get((i, j));
                energy
                    .map_or(0.0, |energy| (energy / temperature).powi(power) * parameters.sigma(i, j).powi(3))
            })
        };
        let volume = |i: usize| diameters.get(i).map_or(0.0, |d| PI / 6.0 * d.powi(3));
        let volumes = WeightedDensities::from_fn(|i, _| volume(i));
        Self { volumes, couplings: [1, 2].map(coupling), diameters }
    }
}

impl WeightedTerm for Dispersion {
    fn weights(&self, species: usize) -> Vec<Weight> {
        let radius = BALL * self.diameters[species];
        let volume = 4.0 / 3.0 * PI * radius.powi(3);
        vec![Weight {
            name: "ball of PeTS",
            kernel: super::hard_core::spheres::ball(radius),
            parity: 1.0,
            integral: volume,
            coefficients: WeightedDensities::ith(species, volume.recip()),
        }]
    }

    fn has_same_weights(&self, one: usize, other: usize) -> bool {
        one == other
    }

    fn uniform(&self, species: usize, _: f64) -> WeightedDensities {
        WeightedDensities::ith(species, 1.0)
    }

    fn gradient(&self, weighted: &WeightedDensities, _: f64) -> (f64, WeightedDensities) {
        let (mut value, mut gradient) = (0.0, WeightedDensities::zeros());
        for (factor, coupling) in
            factors(Dual64::new(self.volumes.dot(weighted), 1.0)).into_iter().zip(&self.couplings)
        {
            let field = coupling * weighted;
            value += factor.re * field.dot(weighted);
            gradient += self.volumes * (factor.eps * field.dot(weighted)) + field * (2.0 * factor.re);
        }
        (value, gradient)
    }

    fn hessian(&self, weighted: &WeightedDensities, _: f64) -> Hessian {
        let term = |(factor, coupling): (Dual2_64, &Hessian)| {
            let field = coupling * weighted;
            let mixed = self.volumes
                * (self.volumes * (0.5 * factor.v2 * field.dot(weighted)) + field * (2.0 * factor.v1))
                    .transpose();
            mixed + mixed.transpose() + coupling * (2.0 * factor.re)
        };
        let factors = factors(Dual2_64::new(self.volumes.dot(weighted), 1.0, 0.0));
        factors.into_iter().zip(&self.couplings).map(term).sum()
    }

    fn gradients(&self, block: &mut NodeBlock, nodes: usize, temperature: f64) -> bool {
        if self.diameters.len() > 1 {
            for node in 0..nodes {
                let (_, gradient) =
                    self.gradient(&WeightedDensities::from_fn(|row, _| block[row][node]), temperature);
                block.iter_mut().zip(&gradient).for_each(|(row, value)| row[node] = *value);
            }
            return true;
        }
        let (volume, [first, second]) =
            (self.volumes[0], self.couplings.each_ref().map(|coupling| coupling[0]));
        simd::widest(
            #[inline(always)]
            || {
                for n in &mut block[0][..nodes.min(BLOCK_NODES)] {
                    let [a, b] = factors(Dual64::new(volume * *n, volume));
                    let sum = a * first + b * second;
                    *n *= sum.eps * *n + 2.0 * sum.re;
                }
            },
        );
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_derivatives_match_differences() {
        let energies = Matrix::from_row_slice(2, 2, &[1.0, 0.8, 0.8, 0.7]);
        let term = Dispersion::new(&LennardJones { sigmas: vec![1.0, 1.2], energies }, 0.9);
        let at = WeightedDensities::ith(0, 0.4) + WeightedDensities::ith(1, 0.15);
        for species in 0..2 {
            let [above, below] =
                [1e-6, -1e-6].map(|step| term.gradient(&(at + WeightedDensities::ith(species, step)), 0.9));
            assert!(((above.0 - below.0) / 2e-6 - term.gradient(&at, 0.9).1[species]).abs() < 1e-7);
            assert!(((above.1 - below.1) / 2e-6 - term.hessian(&at, 0.9).column(species)).amax() < 1e-7);
        }
    }
}
