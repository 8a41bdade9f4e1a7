//! A metastable fluid: the phase that it could turn into, and the rough shape of the nucleus that would start that.

use super::Fluid;
use crate::base::algebra::{Matrix, dot, max_abs};

/// The packing fraction of a start that stands for a liquid.
const LIQUID: f64 = 0.4;

/// The table of the driving force covers these values of ln(φ/(1 − φ)), in this step.
const LOGITS: [f64; 2] = [-18.0, 9.0];
const STEP: f64 = 0.06;

/// A uniform fluid, and another phase that has the same chemical potentials. The fluid is metastable if that has a higher pressure.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Metastability {
    /// The densities of each species in the fluid and in that phase.
    pub outside: Vec<f64>,
    pub inside: Vec<f64>,
    pub pressure_difference: f64,
}

/// The share φ of the way from the fluid to the new phase, as a function of the distance from the centre of a nucleus.
#[derive(Debug, Clone, Copy)]
pub(crate) struct NucleusShape {
    /// φ at the centre.
    pub height: f64,
    /// The distance at which φ is half of that, and the length over which it falls there.
    pub radius: f64,
    pub width: f64,
    /// The size of δΩ/δn that drives the nucleus.
    pub force: f64,
}

impl NucleusShape {
    /// φ = height/(1 + sinh²(r/width)/sinh²(radius/width)), which is even in r.
    pub fn share(self, r: f64) -> f64 {
        let rest = |length: f64| (-2.0 * length / self.width).exp_m1();
        self.height / (1.0 + (((r - self.radius) / self.width).exp() * rest(r) / rest(self.radius)).powi(2))
    }
}

impl Fluid {
    /// The stable uniform phase with these chemical `potentials` that lies downhill from the densities `start`.
    pub(super) fn phase_at(&self, potentials: &[f64], mut densities: Vec<f64>) -> Option<Vec<f64>> {
        for _ in 0..400 {
            let roots: Vec<f64> = densities.iter().map(|density| density.sqrt()).collect();
            let own = self.chemical_potentials(&densities);
            let shortfall = Matrix::from_fn(roots.len(), 1, |i, _| {
                if roots[i] > 0.0 { roots[i] * (potentials[i] - own[i]) / self.temperature } else { 0.0 }
            });
            let factors = self.stiffness(&densities).cholesky();
            // Newton's step in ln n, or a plain one where the fluid is unstable.
            let step = factors.as_ref().map_or(shortfall.clone(), |factors| factors.solve(&shortfall));
            let step: Vec<f64> =
                step.iter().zip(&roots).map(|(step, root)| step / root.max(1e-300)).collect();
            if max_abs(&step) < 1e-12 {
                return factors.map(|_| densities);
            }
            // A dense phase takes short steps, which cannot pass over the unstable densities.
            let longest = (0.02 / self.packing(&densities).max(0.02)).min(0.5);
            let moved = dot(&densities, &step.iter().map(|step| step.abs()).collect::<Vec<f64>>())
                / densities.iter().sum::<f64>();
            let scale = (longest / moved).min(2.0 / max_abs(&step)).min(1.0);
            densities.iter_mut().zip(step).for_each(|(density, step)| *density *= (scale * step).exp());
            if !max_abs(&densities).is_finite() || self.packing(&densities) > 0.95 {
                break;
            }
        }
        None
    }

    /// The most stable phase that a fluid of these `densities` could turn into. Nothing if the fluid is stable, or unstable.
    pub fn metastability(&self, densities: &[f64]) -> Option<Metastability> {
        self.rival_phase(densities).filter(|rival| rival.is_driven(self.temperature))
    }

    /// Of the other phases with the chemical potentials of these `densities`, the one of the highest pressure.
    pub fn rival_phase(&self, densities: &[f64]) -> Option<Metastability> {
        let total: f64 = densities.iter().sum();
        if total <= 0.0 || !self.is_stable(densities) {
            return None;
        }
        let dense = |shares: Vec<f64>| -> Vec<f64> {
            let packing = self.packing(&shares);
            let scale = if packing > 0.0 { LIQUID / packing } else { total / shares.iter().sum::<f64>() };
            shares.iter().map(|share| scale * share).collect()
        };
        let rich_in = |rich: usize| {
            densities.iter().enumerate().map(|(i, n)| if i == rich { total } else { 0.01 * n }).collect()
        };
        let others = (0..densities.len()).filter(|i| densities.len() > 1 && densities[*i] > 0.0).map(rich_in);
        let starts = others
            .chain([densities.to_vec()])
            .map(dense)
            .chain([densities.iter().map(|n| 1e-4 * n).collect()]);
        let (potentials, pressure) = (self.chemical_potentials(densities), self.pressure(densities));
        starts
            .filter_map(|start| self.phase_at(&potentials, start))
            .filter(|inside| {
                inside.iter().zip(densities).any(|(inside, outside)| (inside - outside).abs() > 1e-5 * total)
            })
            .map(|inside| Metastability {
                outside: densities.to_vec(),
                pressure_difference: self.pressure(&inside) - pressure,
                inside,
            })
            .max_by(|a, b| a.pressure_difference.total_cmp(&b.pressure_difference))
    }
}

impl Metastability {
    /// Whether the other phase has a higher pressure than the fluid, by more than rounding.
    pub fn is_driven(&self, temperature: f64) -> bool {
        self.pressure_difference > 1e-13 * temperature * self.outside.iter().sum::<f64>()
    }

    /// Inside less outside, for each species.
    pub fn contrast(&self) -> Vec<f64> {
        self.inside.iter().zip(&self.outside).map(|(inside, outside)| inside - outside).collect()
    }

    /// The densities at a `share` of the way from the fluid to the new phase.
    pub fn between(&self, share: f64) -> Vec<f64> {
        let species = self.outside.iter().zip(self.contrast());
        species.map(|(outside, contrast)| outside + share * contrast).collect()
    }

    /// The factor κ of the energy ½ κ |∇φ|², from the range of the attraction.
    fn gradient_stiffness(&self, fluid: &Fluid) -> f64 {
        let contrast = Matrix::from_vec(self.inside.len(), 1, self.contrast());
        // A wave that is long beside a particle gives the coefficient of k².
        let wavenumber = 0.1 / fluid.interactions.diameters[0];
        let of_term = |term: &crate::physics::ExcessTerm| {
            let curvature = term.curvature_by_wavenumber(&self.between(0.3), fluid.temperature, 16);
            contrast.dot(&((curvature(wavenumber) - curvature(0.0)) * &contrast)) / (wavenumber * wavenumber)
        };
        fluid.temperature * fluid.soft_terms().map(of_term).sum::<f64>().max(0.05 * contrast.amax())
    }

    /// The nucleus of square-gradient theory, κ (φ″ + `power` φ′/r) = ω′(φ), found by shooting from the centre.
    pub fn shape(&self, fluid: &Fluid, power: i32) -> NucleusShape {
        let (contrast, stiffness) = (self.contrast(), self.gradient_stiffness(fluid));
        let potentials = fluid.chemical_potentials(&self.outside);
        let logistic = |logit: f64| (1.0 + (-logit).exp()).recip();
        // ω′(φ)/(κ φ (1 − φ)) is smooth, and finite at both ends.
        let rate = |step: usize| {
            let share = logistic(LOGITS[0] + STEP * step as f64);
            let own = fluid.chemical_potentials(&self.between(share));
            let terms = (0..own.len())
                .filter(|i| contrast[*i] != 0.0)
                .map(|i| contrast[i] * (own[i] - potentials[i]));
            terms.sum::<f64>() / (stiffness * share * (1.0 - share))
        };
        let rates: Vec<f64> = (0..=((LOGITS[1] - LOGITS[0]) / STEP) as usize + 1).map(rate).collect();
        let rate_at = |share: f64| {
            let place = ((share / (1.0 - share)).ln().clamp(LOGITS[0], LOGITS[1]) - LOGITS[0]) / STEP;
            rates[place as usize] + place.fract() * (rates[place as usize + 1] - rates[place as usize])
        };
        let inner_rate = rates[rates.len() - 1].abs();
        // A shot starts at rest. Past the end of the table, it starts further out instead of higher.
        let shoot = |aim: f64| {
            let height = logistic(aim.min(LOGITS[1]));
            let mut r = (aim - LOGITS[1]).max(0.0).exp_m1() / inner_rate.sqrt();
            let least_rate = rates[0].abs().min(inner_rate);
            let (mut share, mut slope) = (height, 0.0);
            let mut shape = NucleusShape { height, radius: 0.0, width: 1.0, force: 0.0 };
            for _ in 0..20_000 {
                // A small share of the length over which φ bends here.
                let step = 0.06 / (rate_at(share).abs() + least_rate).sqrt();
                let middle = share + 0.5 * step * slope;
                if middle <= 1e-4 * height {
                    return (shape, true);
                }
                let force = rate_at(middle) * middle * (1.0 - middle);
                let friction = 0.5 * step * f64::from(power) / (r + 0.5 * step);
                slope = (slope * (1.0 - friction) + step * force) / (1.0 + friction);
                let next = middle + 0.5 * step * slope;
                r += step;
                if slope >= 0.0 || next <= 0.0 {
                    return (shape, next <= 0.0);
                }
                if share >= 0.5 * height && next < 0.5 * height {
                    (shape.radius, shape.width) = (r, -0.5 * height / slope);
                }
                shape.force = shape.force.max(stiffness * force.abs());
                share = next;
            }
            (shape, false)
        };
        let mut aims = [LOGITS[0], LOGITS[1] + 16.0];
        for _ in 0..18 {
            let middle = 0.5 * (aims[0] + aims[1]);
            aims[usize::from(shoot(middle).1)] = middle;
        }
        let shape = shoot(aims[1]).0;
        NucleusShape { force: shape.force.min(self.pressure_difference) / max_abs(&contrast), ..shape }
    }
}
