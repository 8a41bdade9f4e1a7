//! From densities to colours.

use super::ticks::{multiples, round_up};

/// Linear up to a knee, and logarithmic from there to the peak, so that the first layer at a wall does not
/// use up the colours that tell liquid from vapour.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct ColourScale {
    pub floor: f64,
    pub knee: f64,
    pub peak: f64,
}

impl ColourScale {
    /// The share of the colours that lies below the knee, if there is one.
    const BELOW_KNEE: f64 = 0.72;

    pub fn linear(peak: f64) -> Self {
        let peak = if peak.is_normal() { peak } else { 1.0 };
        Self { floor: 0.0, knee: peak, peak }
    }

    /// Linear over the finite `values`, but over no less than `least`, so that rounding error is not blown up.
    pub fn spanning(values: &[f64], least: f64) -> Self {
        let finite = values.iter().copied().filter(|value| value.is_finite());
        let [low, high] =
            finite.map(|x| [x, x]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or([0.0; 2]);
        let margin = 0.5 * (least - (high - low)).max(0.0);
        Self { floor: low - margin, knee: high + margin, peak: high + margin }
    }

    /// A linear scale with zero in the middle.
    pub fn signed(values: &[f64], least: f64) -> Self {
        let Self { floor, peak, .. } = Self::spanning(values, 0.0);
        let reach = floor.abs().max(peak.abs()).max(least);
        Self { floor: -reach, knee: reach, peak: reach }
    }

    /// The place of a density in the colour map, from 0 to 1.
    pub fn place(&self, density: f64) -> f64 {
        let below = if self.peak > self.knee { Self::BELOW_KNEE } else { 1.0 };
        if density <= self.knee || below == 1.0 {
            (below * (density - self.floor) / (self.knee - self.floor)).clamp(0.0, 1.0)
        } else {
            (below + (1.0 - below) * (density / self.knee).log(self.peak / self.knee)).min(1.0)
        }
    }

    /// Round densities for the marks of a colour bar.
    pub fn ticks(&self) -> Vec<f64> {
        let mut ticks = multiples([self.floor, self.knee], round_up((self.knee - self.floor) / 6.0));
        let mut next = if self.peak > self.knee { round_up(1.0001 * self.knee) } else { f64::INFINITY };
        while next <= self.peak {
            if ticks.last().is_none_or(|last| self.place(next) - self.place(*last) > 0.05) {
                ticks.push(next);
            }
            next = round_up(1.0001 * next);
        }
        ticks
    }
}

/// Viridis, which is perceptually uniform, at a place from 0 to 1.
pub(crate) fn sequential(place: f64) -> [u8; 3] {
    colorous::VIRIDIS.eval_continuous(place).into_array()
}

/// Blue through white to red, at a place from 0 to 1.
pub(crate) fn diverging(place: f64) -> [u8; 3] {
    colorous::RED_BLUE.eval_continuous(1.0 - place).into_array()
}

/// Light of each species' colour, in proportion to its density, on a dark ground.
pub(crate) fn overlay(colours: &[[u8; 3]], places: impl Iterator<Item = f64>) -> [u8; 3] {
    let mut dark = [0.93; 3];
    for (colour, place) in colours.iter().zip(places) {
        for (dark, part) in dark.iter_mut().zip(colour) {
            *dark *= 1.0 - place * f64::from(*part) / 255.0;
        }
    }
    dark.map(|dark| (255.0 * (1.0 - dark)) as u8)
}
