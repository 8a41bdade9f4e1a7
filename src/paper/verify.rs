//! The validations of the paper and of this program, each beside its target.

use serde::Serialize;

use super::shared::distance;
use super::{method, mixtures};
use crate::base::algebra::{evenly, max_abs};
use crate::base::{Cancel, Result};
use crate::convolution::{OperatorKind, Pass};
use crate::discrete::SilentObserver;
use crate::equilibrium::Equilibrium;
use crate::observables::{ContactLine, Summary};
use crate::runs::comparison::SamplingRun;
use crate::runs::evolution::Evolution;
use crate::runs::recorder::{self, RunRequest};
use crate::scenario::Scenario;
use crate::solve::Workspace;

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[serde(untagged)]
pub(crate) enum ValidationTarget {
    Near { value: f64, tolerance: f64 },
    Below { below: f64 },
}

#[derive(Debug, Clone, Serialize)]
pub(crate) struct Validation {
    pub name: String,
    /// The value that was found. There is none if the calculation failed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub target: Option<ValidationTarget>,
    pub passed: bool,
}

type ValidationGroup = (&'static str, fn() -> Result<Vec<Validation>>);

pub(crate) static GROUPS: [ValidationGroup; 7] = [
    ("Quadrature and operators", operators),
    ("Bulk and interface", bulk),
    ("Planar walls", walls),
    ("Contact line", contact_line),
    ("Mixtures", convergence),
    ("Sampling", sampling),
    ("Dynamics", dynamics),
];

/// The checks of a group. If its calculation breaks down, that is one failed check.
pub(crate) fn run((title, checks): &ValidationGroup) -> Vec<Validation> {
    checks().unwrap_or_else(|error| {
        vec![Validation { name: format!("{title}: {error}"), value: None, target: None, passed: false }]
    })
}

fn check(name: &str, value: Option<f64>, target: ValidationTarget) -> Validation {
    let value = value.filter(|value| value.is_finite());
    let passed = value.is_some_and(|found| match target {
        ValidationTarget::Near { value, tolerance } => (found - value).abs() <= tolerance,
        ValidationTarget::Below { below } => found < below,
    });
    Validation { name: name.to_owned(), value, target: Some(target), passed }
}

fn near(name: &str, found: impl Into<Option<f64>>, value: f64, tolerance: f64) -> Validation {
    check(name, found.into(), ValidationTarget::Near { value, tolerance })
}

fn below(name: &str, found: impl Into<Option<f64>>, below: f64) -> Validation {
    check(name, found.into(), ValidationTarget::Below { below })
}

fn scenario(preset: &str, changes: &[&str]) -> Result<Scenario> {
    Scenario::preset(preset)?.with_assignments(changes)
}

fn solve(preset: &str, changes: &[&str]) -> Result<Equilibrium> {
    Workspace::default().solve(&scenario(preset, changes)?, &mut SilentObserver::default())
}

fn summary(preset: &str, changes: &[&str]) -> Result<Summary> {
    Ok(solve(preset, changes)?.summary())
}

fn line(changes: &[&str]) -> Result<ContactLine> {
    solve("contact-line", changes)?.contact_line()
}

fn operators() -> Result<Vec<Validation>> {
    let cancel = Cancel::default();
    let kernels = method::kernels(2.5);
    let coarse = method::half_space(20, [2.0; 2]);
    let fine = method::half_space(36, [3.0, 2.0]);
    let (mut change, mut gap) = (0.0f64, 0.0f64);
    let smooth = |[y1, y2]: [f64; 2]| (1.0 + (y1 / 3.0).atan().sin()) * (1.0 + 2.0 / (2.0 + y2));
    let field: Vec<f64> = fine.density[0].points().map(smooth).collect();
    for (_, kernel) in &kernels[..5] {
        change = change.max(method::increment(kernel.as_ref(), [&coarse.density[0]; 2], 90, &cancel)?);
        let mut difference = vec![0.0; field.len()];
        for operator_kind in
            [OperatorKind::Dense { points: Some(40) }, OperatorKind::Factored { tolerance: 1e-10 }]
        {
            for value in difference.iter_mut() {
                *value = -*value;
            }
            operator_kind.build(&[kernel.as_ref()], &[([&fine.density[0]; 2], Pass::Spread)], &cancel)?[0]
                .spread(&mut difference, &field);
        }
        gap = gap.max(max_abs(&difference));
    }
    let [dense, factored] = ["dense", "factored"].map(|operator_kind| {
        line(&[
            "grid={ layout = 'single', points = [30, 30], map_length = [4, 2] }",
            &format!("solver.operators={operator_kind}"),
        ])
    });
    let worst = [2.0, 4.0, 8.0].map(|length| method::integration_error(100, length, 1.0));
    let gap_of_minima = (dense?.disjoining_minimum - factored?.disjoining_minimum).abs();
    Ok(vec![
        below("Integral on 100 mapped points, worst of L = 2, 4, 8", max_abs(&worst), 6e-13),
        below("Change of the dense matrices at M = 90, N = 20", change, 5e-10),
        below("Dense against factored operators, smooth field", gap, 3e-11),
        below("Dense against factored, minimum of Π on 30 × 30", gap_of_minima, 5e-6),
    ])
}

fn bulk() -> Result<Vec<Validation>> {
    let (interface, endless) = (summary("interface", &[])?, summary("interface", &["pair.0.cutoff=inf"])?);
    let bulk = interface.bulk;
    Ok(vec![
        near("Vapour density at T = 0.75", bulk.and_then(|bulk| bulk.vapour_density), 0.027_856_058_6, 1e-10),
        near("Liquid density", bulk.and_then(|bulk| bulk.liquid_density), 0.622_101_325_9, 1e-10),
        near("Critical temperature", bulk.and_then(|bulk| bulk.critical_temperature), 1.0008, 1e-4),
        near("Liquid–vapour tension, cutoff 2.5", interface.surface_tension, 0.285_281_683_2, 1e-9),
        near("Liquid–vapour tension, no cutoff", endless.surface_tension, 0.346_407_661_6, 1e-8),
    ])
}

fn walls() -> Result<Vec<Validation>> {
    // The paper gives 5 ± 4e-5 for 100 points, over map lengths from 0.5 to 3.5.
    let on_paper = |preset: &str, change: &str| -> Result<Option<f64>> {
        let error = |length: f64| {
            let grid = format!("grid={{ layout = 'single', points = 100, map_length = {length} }}");
            summary(preset, &[change, &grid])
        };
        let errors = evenly(0.5, 3.5, 7)
            .into_iter()
            .map(|length| Ok(error(length)?.sum_rule_error.map(|error| error / 7.0)));
        errors.sum()
    };
    let (hard, newton) =
        (summary("hard-wall", &[])?, summary("hard-wall-paper-grid", &["solver.method=newton"])?);
    let contact = hard.species[0].contact_density;
    let of_spheres = on_paper("hard-wall", "species.0.bulk_density=0.622")?;
    let of_liquid = on_paper("wall-liquid", "wall.strength=0.865")?;
    Ok(vec![
        near("Contact density of hard spheres at 0.7151", contact, 4.424_185_212, 1e-9),
        below("Contact theorem, default grid", hard.sum_rule_error, 5e-11),
        near("Contact theorem, paper's grid, hard spheres, mean over L", of_spheres, 5e-5, 4e-5),
        near("Contact theorem, paper's grid, liquid, mean over L", of_liquid, 5e-5, 4e-5),
        below("Newton steps at a hard wall", newton.iterations as f64, 30.0),
    ])
}

fn contact_line() -> Result<Vec<Validation>> {
    let upright = line(&["wall.contact_angle=90"])?;
    let acute = line(&["wall.strength=1.071"])?;
    let paper = solve("contact-line-paper-grid", &[])?.contact_line()?;
    let endless = line(&["pair.0.cutoff=inf", "wall.strength=0.9"])?;
    Ok(vec![
        near("Wall strength for 90°", upright.wall_strength, 0.8558, 1e-4),
        near("Young's angle at strength 1.071", acute.angle.to_degrees(), 60.03, 0.01),
        below("Force balance, paper's grid of 50 × 50", paper.force_balance_error, 1e-2),
        below("Force balance, default grid, 90°", upright.force_balance_error, 3e-4),
        below("Force balance, default grid, 60°", acute.force_balance_error, 3e-4),
        below("Force balance, no cutoff", endless.force_balance_error, 3e-4),
    ])
}

fn convergence() -> Result<Vec<Validation>> {
    let step = |preset: &str, region| -> Result<f64> {
        let (coarse, fine) =
            (solve(preset, &["grid.points=[60, 60]"])?, solve(preset, &["grid.points=[62, 62]"])?);
        Ok(distance(&coarse.state, &fine.state, region))
    };
    Ok(vec![
        below("Soft particles, from 60 to 62 points", step("gaussian-box", mixtures::BOX)?, 1e-4),
        below("Hard disks, from 60 to 62 points", step("hard-disks", mixtures::WELLS)?, 1e-3),
    ])
}

/// The statistical error is taken off in quadrature.
fn sampling() -> Result<Vec<Validation>> {
    let compare = |preset: &str, sweeps: &str| -> Result<f64> {
        let scenario = scenario(preset, &[sweeps, "sampling.bins=25"])?;
        let mut experiment = SamplingRun::new(&scenario, &solve(preset, &["grid.points=[60, 60]"])?.state)?;
        while !experiment.sampler.is_finished() {
            experiment.sampler.advance(&Cancel::default())?;
        }
        let species = experiment.comparison().species.into_iter();
        Ok(species
            .map(|one| (one.rms_difference.powi(2) - one.statistical_error.powi(2)).max(0.0).sqrt())
            .fold(0.0, f64::max))
    };
    let soft = compare("gaussian-box", "sampling.sweeps=16000")?;
    let hard = compare("hard-disks", "sampling.sweeps=160000")?;
    Ok(vec![
        below("Soft particles against sampling, worst species", soft, 0.05),
        below("Hard disks against sampling, worst species", hard, 0.05),
    ])
}

fn dynamics() -> Result<Vec<Validation>> {
    let mass_error = |preset: &str| -> Result<Option<f64>> {
        let request = RunRequest { scenario: scenario(preset, &[])?.into(), ..RunRequest::default() };
        let observer = &mut SilentObserver::default();
        let run = recorder::complete(&request, None, &mut Workspace::default(), false, observer)?;
        let evolution = Evolution::of(&run);
        Ok(evolution.stopped.is_none().then_some(evolution.mass_error))
    };
    Ok(vec![
        below("Mass error of the pulse, overdamped", mass_error("pulse")?, 1e-4),
        below("Mass error of the pulse, inertial", mass_error("pulse-inertial")?, 1e-4),
    ])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_miss_a_gap_and_a_breakdown_all_fail() {
        assert!(near("", 1.05, 1.0, 0.1).passed && below("", 0.5, 1.0).passed);
        let misses = [near("", 1.2, 1.0, 0.1), below("", f64::NAN, 1.0), below("", None, 1.0)];
        assert!(misses.iter().all(|check| !check.passed));
        let broken: ValidationGroup =
            ("Broken", || summary("interface", &["fluid.temperature=2"]).map(|_| Vec::new()));
        assert!(!run(&broken)[0].passed);
    }

    #[test]
    fn every_check_meets_its_target() {
        for check in GROUPS.iter().flat_map(run) {
            assert!(check.passed, "{check:?}");
        }
    }
}
