//! The length, the seed and the bins of a simulation.

use super::SectionContext;
use crate::app::form::{ControlLabel, Form, SliderRange};
use crate::scenario::Scenario;

const SWEEPS: ControlLabel<'_> = ControlLabel {
    key: "sampling.sweeps",
    label: "Sweeps",
    meaning: "Counted over all chains. A sweep moves each particle about once; four times as many halve the error.",
};
const BURN_IN: ControlLabel<'_> = ControlLabel {
    key: "sampling.burn_in",
    label: "Burn-in",
    meaning: "The sweeps that each chain takes before it starts to count.",
};
const BINS: ControlLabel<'_> =
    ControlLabel { key: "sampling.bins", label: "Bins", meaning: "Of the histogram, in each direction." };
const SEED: ControlLabel<'_> =
    ControlLabel { key: "sampling.seed", label: "Seed", meaning: "The same seed gives the same histogram." };

pub(super) fn ui(form: &mut Form<'_>, scenario: &mut Scenario, context: &SectionContext<'_>) {
    let sampling = &mut scenario.sampling;
    if let Some(sweeps) = form.number(SWEEPS, sampling.sweeps as f64, SliderRange::Logarithmic(1e3..=5e6)) {
        sampling.sweeps = sweeps as usize;
    }
    let burn_in = sampling.burn_in.or(context.comparison.map(|comparison| comparison.burn_in)).unwrap_or(0);
    if let Some(sweeps) = form.number(BURN_IN, burn_in as f64, SliderRange::Whole(0.0..=2000.0)) {
        sampling.burn_in = Some(sweeps as usize);
    }
    let bins = sampling.bins.or(context.comparison.map(|comparison| comparison.bins.counts[1])).unwrap_or(50);
    if let Some(bins) = form.number(BINS, bins as f64, SliderRange::Whole(10.0..=200.0)) {
        sampling.bins = Some(bins as usize);
    }
    if let Some(seed) = form.number(SEED, f64::from(sampling.seed), SliderRange::Whole(1.0..=100.0)) {
        sampling.seed = seed as u32;
    }
}
