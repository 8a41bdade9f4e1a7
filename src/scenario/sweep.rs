//! A range of one numeric key, to solve along.

use serde::{Deserialize, Serialize};

use super::validate::{require, within};
use super::{Scenario, limits};
use crate::base::algebra::evenly;
use crate::base::{Error, Result};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a [sweep] table")]
pub(crate) struct SweepRange {
    pub key: String,
    pub from: f64,
    pub to: f64,
    pub count: usize,
    /// The name of the quantity to plot.
    pub plot: Option<String>,
}

impl SweepRange {
    /// The key may be in any spelling that a scenario allows.
    pub fn new(key: &str, from: f64, to: f64, count: usize) -> Self {
        Self { key: super::spelling::key(key), from, to, count, plot: None }
    }

    /// Reads `KEY=FROM:TO:COUNT`.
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

    /// The same where an end may have a unit. That end is then zero, and its text is returned beside the range.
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
        let counts = self.key.starts_with("grid.points");
        let tidy = |value: f64| {
            if counts { value.round() } else { format!("{value:.13e}").parse().unwrap_or(value) }
        };
        evenly(self.from, self.to, self.count).into_iter().map(tidy).collect()
    }

    /// Whether the key belongs to the numerics, which have no branches to follow.
    pub fn is_numerical(&self) -> bool {
        ["grid", "solver", "measure"].iter().any(|table| self.key.starts_with(table))
    }
}

/// Whether a key drives or resists a flow, and has no part in an equilibrium.
fn is_flow_key(key: &str) -> bool {
    ["velocity", "slip_length", "grip", "viscosity", "force", "friction"]
        .iter()
        .any(|word| key.split('.').any(|part| part.ends_with(word)))
        && !key.starts_with("parameters")
}

impl Scenario {
    /// Whether its sweep is one of steady flows, and not of equilibria.
    pub(crate) fn sweeps_flow(&self) -> bool {
        let Some(range) = self.sweep.as_ref().filter(|_| self.is_viscous()) else { return false };
        let flows = [range.from, range.to]
            .map(|value| Some(self.at(&range.key, value).and_then(|own| own.model()).ok()?.flow));
        is_flow_key(&range.key) || (range.key.starts_with("parameters.") && flows[0] != flows[1])
    }

    /// Sweeps the difference of the velocities of two walls from rest. They slide opposite ways, so that a bridge between them
    /// stays in place, and the steps can be long.
    pub(crate) fn sweep_wall_velocity(&mut self) {
        for (side, formula) in ["sliding/2", "-sliding/2"].into_iter().enumerate() {
            self.wall.set_velocity(side, 2, super::tables::Expression::Formula(formula.to_owned()));
        }
        self.parameters.insert("sliding".to_owned(), 0.0);
        self.dynamics.iter_mut().for_each(|run| run.end = run.end.max(600.0));
        self.sweep = Some(SweepRange::new("parameters.sliding", 0.0, 0.15, 6));
    }

    /// The scenario's `[sweep]`, checked. Some of the values may be impossible, but not all.
    pub(crate) fn checked_sweep(&self) -> Result<&SweepRange> {
        let missing =
            || Error::input("sweep", "this is missing; add --vary KEY=FROM:TO:COUNT, or a [sweep] table");
        let range = self.sweep.as_ref().ok_or_else(missing)?;
        within("sweep.count", range.count as f64, limits::SWEEP_COUNT)?;
        within("sweep.from", range.from, limits::SWEEP_END)?;
        within("sweep.to", range.to, limits::SWEEP_END)?;
        let spacing = (range.to - range.from).abs() / range.count as f64;
        require(
            spacing > 1e-11 * range.from.abs().max(1e-200),
            "sweep.to",
            "this is too near `from`; widen the range",
        )?;
        let name = range.key.strip_prefix("parameters.");
        require(
            name.is_none_or(|name| self.parameters.contains_key(name)),
            "sweep.key",
            "there is no such parameter; add it under [parameters]",
        )?;
        require(
            self.sweeps_flow()
                || !["sweep", "format", "dynamics", "sampling"]
                    .iter()
                    .any(|table| range.key.starts_with(table)),
            "sweep.key",
            "this cannot change an equilibrium; choose a key that does, such as fluid.temperature",
        )?;
        require(
            self.sweeps_flow() || !is_flow_key(&range.key),
            "sweep.key",
            "this acts only on a viscous flow; give the inertial model a dynamics.viscosity",
        )?;
        let message = "a flow comes to a steady state only in a closed domain; use a `slit`, a `cell`, or a `channel` with a `period`";
        require(!self.sweeps_flow() || self.domain_kind()?.is_bounded(), "sweep.key", message)?;
        self.at(&range.key, range.from).map_err(|error| Error::input("sweep.key", error.to_string()))?;
        let mut samples = evenly(range.from, range.to, range.count.min(21)).into_iter();
        if samples.any(|value| self.at(&range.key, value).is_ok_and(|scenario| scenario.model().is_ok())) {
            return Ok(range);
        }
        self.at(&range.key, range.from)?.model().map(|_| range)
    }

    /// This scenario with one value of a sweep. A key that counts takes the nearest whole number.
    pub(crate) fn at(&self, key: &str, value: f64) -> Result<Self> {
        let whole = || self.clone().with(key, value.round() as i64);
        if key.starts_with("grid.points") {
            whole()
        } else {
            self.clone().with(key, value).or_else(|error| whole().map_err(|_| error))
        }
    }
}
