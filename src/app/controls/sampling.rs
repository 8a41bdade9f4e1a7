//! The length, the seed and the bins of a simulation.

use super::Facts;
use crate::app::form::{Field, Form, Scale};
use crate::scenario::Scenario;

const SWEEPS: Field<'_> = Field {
    key: "sampling.sweeps",
    label: "Sweeps",
    meaning: "Counted over all chains. A sweep moves each particle about once; four times as many halve the error.",
};
const BURN_IN: Field<'_> = Field {
    key: "sampling.burn_in",
    label: "Burn-in",
    meaning: "The sweeps that each chain takes before it starts to count.",
};
const BINS: Field<'_> =
    Field { key: "sampling.bins", label: "Bins", meaning: "Of the histogram, in each direction." };
const SEED: Field<'_> =
    Field { key: "sampling.seed", label: "Seed", meaning: "The same seed gives the same histogram." };

pub(super) fn ui(form: &mut Form<'_>, scenario: &mut Scenario, facts: &Facts<'_>) {
    let sampling = &mut scenario.sampling;
    form.complain("sampling");
    if let Some(sweeps) = form.number(SWEEPS, sampling.sweeps as f64, Scale::Logarithmic(1e3..=5e6)) {
        sampling.sweeps = sweeps as usize;
    }
    let burn_in = sampling.burn_in.or(facts.comparison.map(|comparison| comparison.burn_in)).unwrap_or(0);
    if let Some(sweeps) = form.number(BURN_IN, burn_in as f64, Scale::Whole(0.0..=2000.0)) {
        sampling.burn_in = Some(sweeps as usize);
    }
    let bins = sampling.bins.or(facts.comparison.map(|comparison| comparison.bins.counts[1])).unwrap_or(50);
    if let Some(bins) = form.number(BINS, bins as f64, Scale::Whole(10.0..=200.0)) {
        sampling.bins = Some(bins as usize);
    }
    if let Some(seed) = form.number(SEED, f64::from(sampling.seed), Scale::Whole(1.0..=100.0)) {
        sampling.seed = seed as u32;
    }
    form.complain("sampling.chains");
}
