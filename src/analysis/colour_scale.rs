//! From densities to colours.

use crate::base::algebra::max_abs;
use crate::solve::State;

/// Linear up to a knee, and logarithmic from there to the peak, so that the first layer at a wall does not
/// use up the colours that tell liquid from vapour.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct ColourScale {
    pub knee: f64,
    pub peak: f64,
}

impl ColourScale {
    /// The share of the colours that lies below the knee, if there is one.
    const BELOW_KNEE: f64 = 0.72;

    pub fn linear(peak: f64) -> Self {
        let peak = if peak.is_normal() { peak } else { 1.0 };
        Self { knee: peak, peak }
    }

    pub fn of(state: &State, species: usize) -> Self {
        let model = &state.setting.model;
        let (peak, bulk) = (max_abs(state.of(species)), model.bulk_densities()[species]);
        let (at_wall, hard) = (model.domain.kind.walls() > 0, model.fluid.interactions.hard_core.is_some());
        if at_wall && bulk > 0.0 && model.fluid.packing(&model.bulk_densities()) > 0.1 {
            // The colour of the bulk then stays put while the peak comes and goes.
            return Self { knee: 1.15 * bulk, peak: peak.max(1.6 * bulk) };
        }
        let (grid, clear) = (
            state.setting.grid(species),
            if hard { 0.4 * model.fluid.interactions.diameters[species] } else { 0.6 },
        );
        let ends = [grid.along.ends(), grid.across.ends()];
        let is_inner = |point: &[f64; 2]| {
            point.iter().zip(ends).all(|(y, [from, to])| (from + clear..=to - clear).contains(y))
        };
        let inner = grid.points().zip(state.of(species)).filter(|(point, _)| is_inner(point));
        let knee = inner.map(|(_, density)| *density).fold(0.0, f64::max);
        if at_wall && knee.is_normal() && peak > 1.5 * knee {
            Self { knee, peak }
        } else {
            Self::linear(peak)
        }
    }

    /// The place of a density in the colour map, from 0 to 1.
    pub fn place(&self, density: f64) -> f64 {
        let below = if self.peak > self.knee { Self::BELOW_KNEE } else { 1.0 };
        if density <= self.knee || below == 1.0 {
            (below * density / self.knee).clamp(0.0, 1.0)
        } else {
            (below + (1.0 - below) * (density / self.knee).log(self.peak / self.knee)).min(1.0)
        }
    }

    /// Round densities for the marks of a colour bar.
    pub fn ticks(&self) -> Vec<f64> {
        let step = round_up(self.knee / 6.0);
        let mut ticks: Vec<f64> =
            (0..=6).map(|k| f64::from(k) * step).filter(|tick| *tick <= self.knee).collect();
        let mut next = round_up(1.0001 * self.knee);
        while next <= self.peak {
            if ticks.last().is_none_or(|last| self.place(next) - self.place(*last) > 0.05) {
                ticks.push(next);
            }
            next = round_up(1.0001 * next);
        }
        ticks
    }
}

/// The least of 1, 2 and 5 times a power of ten that reaches `least`.
pub(crate) fn round_up(least: f64) -> f64 {
    let decade = 10f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0].into_iter().map(|m| m * decade).find(|step| *step >= least).unwrap_or(10.0 * decade)
}

/// Viridis, which is perceptually uniform, at a place from 0 to 1.
pub(crate) fn sequential(place: f64) -> [u8; 3] {
    colorous::VIRIDIS.eval_continuous(place).into_array()
}

/// Blue through white to red, at a place from 0 to 1.
pub(crate) fn diverging(place: f64) -> [u8; 3] {
    colorous::RED_BLUE.eval_continuous(1.0 - place).into_array()
}
