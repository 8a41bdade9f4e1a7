//! A sampled histogram beside the density from the functional.

use serde::Serialize;

use crate::base::Result;
use crate::base::algebra::{Matrix, max_abs, norm, on_both_axes};
use crate::discrete::State;
use crate::observables::{Warning, region_of_structure};
use crate::sampling::{Bins, Sampler};
use crate::scenario::Scenario;
use crate::spectral::Axis;

/// A running simulation, with the theory's prediction for its bins.
pub(crate) struct SamplingRun {
    pub sampler: Sampler,
    predicted: Vec<f64>,
}

#[derive(Debug, Clone, Serialize)]
pub(crate) struct SamplingComparison {
    pub method: &'static str,
    pub chains: usize,
    pub burn_in: usize,
    pub sweeps: usize,
    #[serde(skip)]
    #[cfg_attr(not(feature = "gui"), expect(dead_code, reason = "only the window shows the progress"))]
    pub wanted_sweeps: usize,
    pub bins: Bins,
    pub species: Vec<SpeciesComparison>,
    pub warnings: Vec<String>,
    /// Those warnings as data.
    #[serde(skip)]
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "the library gives them as sentences"))]
    pub doubts: Vec<Warning>,
}

/// The comparison for one species. The lists run over the bins, y₁ fastest.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct SpeciesComparison {
    /// The largest difference in any bin, relative to the peak of the prediction.
    pub largest_difference: f64,
    /// The L² norms of the difference and of the standard error, relative to that of the prediction.
    pub rms_difference: f64,
    pub statistical_error: f64,
    pub predicted: Vec<f64>,
    pub sampled: Vec<f64>,
    pub error: Vec<f64>,
}

#[cfg(feature = "cli")]
impl SpeciesComparison {
    /// Sampled less predicted.
    pub fn differences(&self) -> Vec<f64> {
        self.sampled.iter().zip(&self.predicted).map(|(sampled, predicted)| sampled - predicted).collect()
    }
}

/// The matrix that averages a field on `axis` over each bin.
fn averaging(axis: &Axis, bins: &Bins, direction: usize) -> Matrix {
    let rows: Vec<Vec<f64>> =
        (0..bins.counts[direction]).map(|cell| axis.weights_between(bins.ends(direction, cell))).collect();
    Matrix::from_fn(rows.len(), axis.len(), |cell, node| rows[cell][node] / bins.width(direction))
}

impl SamplingRun {
    /// Sets up the simulation of the model that `state` solves.
    pub fn new(scenario: &Scenario, state: &State) -> Result<Self> {
        let model = &state.problem.model;
        let home = region_of_structure(state);
        let lowest = (0..model.species())
            .map(|species| state.problem.grid(species).across.ends()[0])
            .fold(f64::INFINITY, f64::min);
        let [along, [_, top]] = model.domain.bounds();
        let across = [lowest.max(home[1][0]), (top - lowest.min(0.0)).min(home[1][1])];
        let bins = if model.domain.kind.is_one_dimensional() {
            // A twentieth of a diameter resolves the layers.
            let usual = ((across[1] - across[0]) / 0.05).round().clamp(20.0, 400.0) as usize;
            Bins { region: [[-0.5, 0.5], across], counts: [1, scenario.sampling.bins.unwrap_or(usual)] }
        } else {
            let along = [along[0].max(home[0][0]), along[1].min(home[0][1])];
            Bins { region: [along, across], counts: [scenario.sampling.bins.unwrap_or(50); 2] }
        };
        let sampler = Sampler::new(state, &scenario.sampling, bins)?;
        let predict = |species: usize| {
            let [along, across] = [0, 1].map(|d| averaging(state.problem.grid(species).axes()[d], &bins, d));
            on_both_axes(&along, &across, state.density_of(species))
        };
        Ok(Self { sampler, predicted: (0..model.species()).flat_map(predict).collect() })
    }

    pub fn comparison(&self) -> SamplingComparison {
        let sampler = &self.sampler;
        let histogram = self.sampler.histogram();
        let length = sampler.bins.len();
        let compare = |species: usize| {
            let [predicted, sampled, error] = [&self.predicted, &histogram.density, &histogram.error]
                .map(|all| all[species * length..][..length].to_vec());
            let peak = max_abs(&predicted).max(f64::MIN_POSITIVE);
            let size = norm(&predicted).max(f64::MIN_POSITIVE);
            let differences: Vec<f64> =
                sampled.iter().zip(&predicted).map(|(own, other)| own - other).collect();
            SpeciesComparison {
                largest_difference: max_abs(&differences) / peak,
                rms_difference: norm(&differences) / size,
                statistical_error: norm(&error) / size,
                predicted,
                sampled,
                error,
            }
        };
        let [sweeps, wanted_sweeps] = sampler.progress();
        let doubts = Vec::from_iter(sampler.has_drifted().then_some(Warning::StillDrifting));
        SamplingComparison {
            method: sampler.method,
            chains: sampler.chains(),
            burn_in: sampler.burn_in,
            sweeps,
            wanted_sweeps,
            bins: sampler.bins,
            species: (0..self.predicted.len() / length).map(compare).collect(),
            warnings: Warning::texts(&doubts, None),
            doubts,
        }
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;
    use crate::base::Cancel;
    use crate::spectral::QuadratureRule;
    use crate::testing::{assert_close, preset};

    fn sample(scenario: &Scenario) -> SamplingComparison {
        let mut experiment = SamplingRun::new(scenario, &crate::solve(scenario).unwrap().state).unwrap();
        while !experiment.sampler.is_finished() {
            experiment.sampler.advance(&Cancel::default()).unwrap();
        }
        experiment.comparison()
    }

    fn in_plane(text: &str) -> Scenario {
        Scenario::from_toml(&format!("{text}\ndomain.kind = 'plane'\ngrid.points = [40, 40]\nsampling = {{ sweeps = 100000, chains = 16 }}")).unwrap()
    }

    /// The mean of y₁² + y₂² over the histogram, with Sheppard's correction for the width of the bins.
    fn mean_square(comparison: &SamplingComparison) -> f64 {
        let bins = comparison.bins;
        let sampled = &comparison.species[0].sampled;
        let square = |d: usize, cell: usize| {
            (bins.ends(d, cell)[0] + 0.5 * bins.width(d)).powi(2) - bins.width(d).powi(2) / 12.0
        };
        let moment: f64 =
            sampled.iter().enumerate().map(|(k, n)| n * (square(0, k % 50) + square(1, k / 50))).sum();
        moment / sampled.iter().sum::<f64>()
    }

    #[test]
    fn an_ideal_gas_differs_from_its_exact_density_by_the_stated_error() {
        let comparison = sample(&in_plane(
            "fluid.hard_core = 'none'\nspecies = [{ particles = 4, potential = 'x^2 + y^4/4' }]",
        ));
        let species = &comparison.species[0];
        assert!(species.statistical_error < 0.03 && comparison.warnings.is_empty());
        assert_close(species.rms_difference / species.statistical_error, 1.0, 0.2);
    }

    /// For two particles in V = r²/2, the centre of mass and the separation s are independent.
    #[test]
    fn two_particles_in_a_trap_have_their_exact_spread() {
        let species = "species = [{ particles = 2, potential = '(x^2 + y^2)/2', diameter = 1.5 }]";
        let disks = sample(&in_plane(&format!("fluid.hard_core = 'disks'\n{species}")));
        assert_close(mean_square(&disks), 2.0 + 1.5 * 1.5 / 4.0, 0.03);

        let soft = sample(&in_plane(&format!(
            "fluid.hard_core = 'none'\n{species}\npair = [{{ kind = 'gaussian', range = 2 }}]"
        )));
        let weight = |s: f64| s * (-s * s / 4.0 - 2.0 * (-s * s / 4.0).exp()).exp();
        let moment = |power: i32| {
            QuadratureRule::gauss(60).over(0.0, 14.0).map(|(s, w)| w * s.powi(power) * weight(s)).sum::<f64>()
        };
        assert_close(mean_square(&soft), 1.0 + moment(2) / moment(0) / 4.0, 0.03);
    }

    #[test]
    fn spheres_at_a_wall_have_the_bulk_density_and_the_contact_value() {
        let changes =
            ["species.0.bulk_density=0.4", "sampling={ sweeps = 30000, burn_in = 100, chains = 8 }"];
        let species = sample(&preset("hard-wall", &changes)).species.remove(0);
        assert_close(species.sampled[80..].iter().sum::<f64>() / 40.0, 0.4, 0.003);
        let eta = 0.4 * PI / 6.0;
        let carnahan_starling = 0.4 * (1.0 + eta + eta * eta - eta.powi(3)) / (1.0 - eta).powi(3);
        assert_close(1.5 * species.sampled[0] - 0.5 * species.sampled[1], carnahan_starling, 0.04);
        assert!(species.rms_difference < 0.025);
    }

    #[test]
    fn a_mixture_in_an_attractive_slit_agrees_with_the_functional() {
        let changes = [
            "domain={ kind = 'slit', width = 4 }",
            "species.1.diameter=1.4",
            "wall.strength=0.3",
            "sampling={ sweeps = 40000, burn_in = 100, chains = 8, bins = 40 }",
        ];
        for species in sample(&preset("binary-wall", &changes)).species {
            assert!(species.rms_difference < 0.01 + 1.5 * species.statistical_error);
            assert!(species.statistical_error < 0.03);
        }
    }

    #[cfg(feature = "cli")]
    #[test]
    fn the_seed_alone_decides_the_result() {
        let scenario = preset(
            "hard-disks",
            &["grid.points=[24, 24]", "sampling={ sweeps = 200, burn_in = 5, chains = 4 }"],
        );
        let on = |threads: usize| {
            crate::base::platform::threads::on_threads(threads, || Ok(sample(&scenario))).unwrap()
        };
        assert_eq!(on(1).species[0].sampled, on(3).species[0].sampled);
        let reseeded = scenario.clone().with("sampling.seed", 2).unwrap();
        assert_ne!(on(1).species[0].sampled, sample(&reseeded).species[0].sampled);
    }

    #[test]
    fn a_run_that_is_still_filling_up_is_marked() {
        let scenario = preset("slit", &["sampling={ sweeps = 160, burn_in = 0, chains = 16 }"]);
        assert_eq!(sample(&scenario).warnings.len(), 1);
    }
}
