//! Reading and checking the range of a sweep.

use super::keys::Effect;
use super::lookup::effect_of;
use super::refusal::{blame, require};
use super::{Scenario, SweepRange, row_of};
use crate::base::algebra::evenly;
use crate::base::{Error, Result};

impl SweepRange {
    /// The key may be in any spelling that a scenario allows.
    pub fn new(key: &str, from: f64, to: f64, count: usize) -> Self {
        Self { key: super::spelling::key(key), from, to, count, plot: None }
    }

    /// Reads `KEY=FROM:TO:COUNT`.
    #[cfg(feature = "cli")]
    pub fn parse(text: &str) -> Result<Self> {
        let read = || {
            let (key, numbers) = text.split_once('=')?;
            let [from, to, count]: [&str; 3] =
                numbers.split(':').map(str::trim).collect::<Vec<&str>>().try_into().ok()?;
            Some(Self::new(key, from.parse().ok()?, to.parse().ok()?, count.parse().ok()?))
        };
        read().ok_or_else(|| {
            Error::input("--vary", "write KEY=FROM:TO:COUNT, such as fluid.temperature=0.7:0.95:26")
        })
    }

    /// Reads a range whose ends may have a unit. Such an end is then zero, and its text is returned beside the range.
    #[cfg(feature = "cli")]
    pub fn parse_with_units(text: &str) -> Result<(Self, [Option<String>; 2])> {
        let (key, numbers) = text.split_once('=').unwrap_or((text, ""));
        let mut parts: Vec<&str> = numbers.split(':').collect();
        let ends = [0, 1].map(|end| {
            parts
                .get_mut(end)
                .filter(|part| crate::base::units::split(part).is_some())
                .map(|part| std::mem::replace(part, "0").to_owned())
        });
        Ok((Self::parse(&format!("{key}={}", parts.join(":")))?, ends))
    }

    /// Evenly spaced, without the last digits that rounding would add.
    pub fn values(&self) -> Vec<f64> {
        let counts = row_of(&self.key).is_some_and(|row| row.is_whole);
        let tidy = |value: f64| {
            if counts { value.round() } else { format!("{value:.13e}").parse().unwrap_or(value) }
        };
        evenly(self.from, self.to, self.count).into_iter().map(tidy).collect()
    }

    /// Whether the key belongs to the numerics, which have no branches to follow.
    pub fn is_numerical(&self) -> bool {
        effect_of(&self.key) == Effect::Numerics
    }
}

pub(super) fn sweeps_flow(scenario: &Scenario) -> bool {
    let Some(range) = scenario.sweep.as_ref().filter(|_| scenario.is_viscous()) else { return false };
    let flows = [range.from, range.to]
        .map(|value| Some(scenario.at(&range.key, value).and_then(|own| own.model()).ok()?.flow));
    effect_of(&range.key) == Effect::Flow || (range.key.starts_with("parameters.") && flows[0] != flows[1])
}

pub(super) fn checked_sweep(scenario: &Scenario) -> Result<&SweepRange> {
    let missing =
        || Error::input("sweep", "this is missing; add --vary KEY=FROM:TO:COUNT, or a [sweep] table");
    let range = scenario.sweep.as_ref().ok_or_else(missing)?;
    scenario.check_keys("sweep")?;
    let spacing = (range.to - range.from).abs() / range.count as f64;
    let message = "this is too near ‹sweep.from›; widen the range";
    require(spacing > 1e-11 * range.from.abs().max(1e-200), "sweep.to", message)?;
    let name = range.key.strip_prefix("parameters.");
    let message = "there is no such parameter; add it under [parameters]";
    require(name.is_none_or(|name| scenario.parameters.contains_key(name)), "sweep.key", message)?;
    let message = "this cannot change an equilibrium; choose a key that does, such as ‹fluid.temperature›";
    require(effect_of(&range.key) != Effect::Task, "sweep.key", message)?;
    let message = "this acts only on a viscous flow; give the inertial model a ‹dynamics.viscosity›";
    require(scenario.sweeps_flow() || effect_of(&range.key) != Effect::Flow, "sweep.key", message)?;
    let message = "a flow comes to a steady state only in a closed domain; use a `slit`, a `cell`, or a `channel` with a ‹domain.period›";
    require(!scenario.sweeps_flow() || scenario.domain_kind()?.is_bounded(), "sweep.key", message)?;
    scenario.at(&range.key, range.from).map_err(blame("sweep.key"))?;
    let mut samples = evenly(range.from, range.to, range.count.min(21)).into_iter();
    if samples.any(|value| scenario.at(&range.key, value).is_ok_and(|scenario| scenario.model().is_ok())) {
        return Ok(range);
    }
    scenario.at(&range.key, range.from)?.model().map(|_| range)
}
