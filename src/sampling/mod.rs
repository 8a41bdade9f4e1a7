//! Particle simulations of the same model, to hold the functional against.
//!
//! Independent Markov chains run on all cores. The scatter between them gives a statistical error that
//! needs no estimate of the correlation time.

mod bins;
mod grand_canonical;
mod slice;

pub(crate) use bins::Bins;
use grand_canonical::GrandCanonicalChain;
use rand::SeedableRng;
use rand::rngs::StdRng;
use rayon::prelude::*;
use slice::SliceChain;

use crate::base::{Cancel, Error, Result};
use crate::discrete::State;
use crate::scenario::Amount;
use crate::scenario::tables::SamplingTable;

const MAX_PARTICLES: f64 = 20_000.0;
/// The sweeps that each chain takes between two reports.
const ROUND: usize = 10;

trait Chain: Send {
    /// Tries to move each particle about once.
    fn sweep(&mut self, random: &mut StdRng, cancel: &Cancel) -> Result<()>;

    /// Ends any shortcut that hastens the burn-in. From here on every move obeys detailed balance.
    fn settle(&mut self) {}

    /// Calls `count(species, [y1, y2], weight)` for each particle.
    fn observe(&self, count: &mut dyn FnMut(usize, [f64; 2], f64));
}

struct ChainRun {
    chain: Box<dyn Chain>,
    random: StdRng,
    /// The weight seen in each bin, species by species.
    counts: Vec<f64>,
    /// The weight seen in all, in the first and the second half of the run.
    halves: [f64; 2],
}

/// A density on bins, species by species, with its standard error.
#[derive(Debug, Clone)]
pub(crate) struct Histogram {
    pub density: Vec<f64>,
    pub error: Vec<f64>,
}

pub(crate) struct Sampler {
    pub method: &'static str,
    pub bins: Bins,
    runs: Vec<ChainRun>,
    pub burn_in: usize,
    /// The sweeps of each chain: those wanted after the burn-in, and all taken so far.
    wanted: usize,
    taken: usize,
}

/// The mean of independent values, and its standard error.
fn mean_and_error(values: impl ExactSizeIterator<Item = f64> + Clone) -> (f64, f64) {
    let count = values.len() as f64;
    let mean = values.clone().sum::<f64>() / count;
    (mean, (values.map(|value| (value - mean).powi(2)).sum::<f64>() / (count * (count - 1.0))).sqrt())
}

impl Sampler {
    /// Chooses the method that fits the model of `state`, or says why none does. The density only tells
    /// an open system how far to fill up at first, which would otherwise take thousands of sweeps.
    pub fn new(state: &State, settings: &SamplingTable, bins: Bins) -> Result<Self> {
        let model = &state.problem.model;
        let kind = model.domain.kind;
        let interactions = &model.fluid.interactions;
        let spheres = interactions.hard_core.is_some_and(|core| core.shape.dimension == 3);
        let fixed = model.amounts.iter().filter(|amount| matches!(amount, Amount::Particles(_))).count();
        let grand = (spheres || interactions.has_rods())
            && kind.is_planar()
            && kind.walls() > 0
            && fixed == 0
            && !model.fluid.has_soft_forces();
        if kind.is_periodic() {
            let message = "a periodic domain cannot be sampled. Use a wall or a slit for hard spheres, and a box or a trap for disks or soft particles";
            return Err(Error::input("sampling", message));
        }
        if !grand && (spheres || kind.is_one_dimensional() || fixed < model.species()) {
            let message = "this fluid cannot be sampled. Use hard spheres or rods without pair forces, at a flat wall or in a slit, \
                           given by bulk densities; or disks or soft particles in a 2D domain, given by numbers";
            return Err(Error::input("sampling", message));
        }
        let chains = settings.chains.unwrap_or(rayon::current_num_threads().max(16));
        let mut seeds = StdRng::seed_from_u64(settings.seed.into());
        let run = |_| {
            let mut random = StdRng::from_rng(&mut seeds);
            let chain: Box<dyn Chain> = if grand {
                Box::new(GrandCanonicalChain::new(state)?)
            } else {
                Box::new(SliceChain::new(model, &bins, &mut random)?)
            };
            Ok(ChainRun { chain, random, counts: vec![0.0; model.species() * bins.len()], halves: [0.0; 2] })
        };
        let runs = (0..chains).map(run).collect::<Result<_>>()?;
        let method = if grand { "grand-canonical" } else { "slice" };
        let wanted = settings.sweeps.div_ceil(chains).next_multiple_of(2);
        let burn_in = settings.burn_in.unwrap_or(if grand { 400 } else { 60 });
        Ok(Self { method, bins, runs, burn_in, wanted, taken: 0 })
    }

    pub fn chains(&self) -> usize {
        self.runs.len()
    }

    /// The sweeps counted so far and those wanted, over all chains.
    pub fn progress(&self) -> [usize; 2] {
        [self.taken.saturating_sub(self.burn_in), self.wanted].map(|sweeps| sweeps * self.chains())
    }

    pub fn is_finished(&self) -> bool {
        self.taken >= self.burn_in + self.wanted
    }

    /// Takes a few sweeps on every chain. The result does not depend on the number of threads.
    pub fn advance(&mut self, cancel: &Cancel) -> Result<()> {
        let sweeps = self.taken..(self.taken + ROUND).min(self.burn_in + self.wanted);
        let Self { bins, burn_in, wanted, .. } = *self;
        self.runs.par_iter_mut().try_for_each(|ChainRun { chain, random, counts, halves }| {
            for sweep in sweeps.clone() {
                if sweep == burn_in / 2 {
                    chain.settle();
                }
                chain.sweep(random, cancel)?;
                let Some(counted) = sweep.checked_sub(burn_in) else { continue };
                chain.observe(&mut |species, point, weight| {
                    if let Some(bin) = bins.index(point) {
                        counts[species * bins.len() + bin] += weight;
                        halves[2 * counted / wanted] += weight;
                    }
                });
            }
            Ok(())
        })?;
        self.taken = sweeps.end;
        Ok(())
    }

    pub fn histogram(&self) -> Histogram {
        let scale = 1.0 / (self.bins.area() * self.taken.saturating_sub(self.burn_in).max(1) as f64);
        let of = |bin: usize| mean_and_error(self.runs.iter().map(move |run| scale * run.counts[bin]));
        let (density, error) = (0..self.runs[0].counts.len()).map(of).unzip();
        Histogram { density, error }
    }

    /// Whether the two halves of a finished run hold different amounts of fluid, beyond chance.
    pub fn has_drifted(&self) -> bool {
        let (drift, error) = mean_and_error(self.runs.iter().map(|run| run.halves[1] - run.halves[0]));
        // With sixteen chains, chance exceeds 4.5 standard errors less than once in a thousand runs.
        self.is_finished() && drift.abs() > 4.5 * error + 1e-9 * self.runs[0].halves[0]
    }
}
