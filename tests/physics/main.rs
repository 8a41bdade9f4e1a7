//! The physics, through the public interface.
//!
//! "Reference" marks a value from an independent piecewise Chebyshev calculation in NumPy, refined until
//! the digits stood still. All other expectations are exact results or sum rules.

#![allow(clippy::unwrap_used)]

mod cell_flow;
mod contact_line;
mod curved;
mod digits;
mod drops;
mod dynamics;
mod films;
mod functionals;
mod geometries;
mod hard;
mod library;
mod minima;
mod mixtures;
mod nuclei;
mod periodic;
mod planar;
mod random;
mod real;
mod released;
mod rods;
mod solids;
mod solids_in_motion;
mod spectral_flow;
mod steps;
mod structure;
mod viscous;
mod viscous_lines;

use meniscus::{Equilibrium, Scenario, Summary};

/// A scenario with changes, each a dotted key and a value in TOML.
fn changed(scenario: Scenario, changes: &[(&str, &str)]) -> Scenario {
    changes.iter().fold(scenario, |scenario, (key, value)| {
        scenario.with(key, value.parse::<toml::Value>().unwrap()).unwrap()
    })
}

fn preset(name: &str, changes: &[(&str, &str)]) -> Scenario {
    changed(Scenario::preset(name).unwrap(), changes)
}

/// The same with each change written as `KEY=VALUE`.
fn scenario(name: &str, changes: &[&str]) -> Scenario {
    preset(name, &changes.iter().map(|change| change.split_once('=').unwrap()).collect::<Vec<_>>())
}

fn equilibrium(name: &str, changes: &[&str]) -> Equilibrium {
    meniscus::solve(&scenario(name, changes)).unwrap()
}

fn run(name: &str, changes: &[&str]) -> Summary {
    equilibrium(name, changes).summary()
}

#[track_caller]
fn solved(name: &str, changes: &[(&str, &str)]) -> Summary {
    let summary = meniscus::solve(&preset(name, changes)).unwrap().summary();
    assert!(summary.residual <= 1e-10);
    summary
}

#[track_caller]
fn assert_close(found: impl Into<Option<f64>>, expected: f64, tolerance: f64) {
    let found = found.into().expect("the value is missing");
    assert!((found - expected).abs() <= tolerance, "found {found}, expected {expected} ± {tolerance:e}");
}

#[track_caller]
fn assert_warns(warnings: &[String], words: &str) {
    assert!(warnings.iter().any(|warning| warning.contains(words)), "no `{words}` in {warnings:?}");
}
