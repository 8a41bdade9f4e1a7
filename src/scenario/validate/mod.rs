//! Checks a scenario and turns it into a [`Model`]. Every refusal names its key and a remedy.

mod bulk;
pub(super) mod domain;
pub(super) mod flow;
pub(super) mod formula;
pub(super) mod idle;
mod particles;
mod phases;
mod potentials;
mod radial;
mod solids;
pub(super) mod start;
pub(super) mod substances;
pub(super) mod walls;

#[cfg(feature = "gui")]
pub(super) use bulk::fractions;
#[cfg(feature = "gui")]
pub(crate) use solids::check_shape;

use super::refusal::require;
use super::tables::{DynamicsTable, Operators, PerAxis, ShownUnits, SolverTable};
use super::{Model, Scenario};
use crate::base::units::Dimension::Length;
use crate::base::{Error, Result, say};
use crate::geometry::{Domain, DomainKind};
use crate::physics::flow::Flow;
use crate::physics::{Coexistence, ExternalPotential, Fluid};

pub(super) fn model(scenario: &Scenario) -> Result<Model> {
    let message = "real units need a substance; give the first species one, such as substance = \"argon\"";
    let has_substance = scenario.species.first().is_some_and(|species| species.substance.is_some());
    require(has_substance || scenario.measure.units != Some(ShownUnits::Real), "measure.units", message)?;
    let domain = domain::checked_domain(scenario)?;
    let fluid = particles::checked_fluid(scenario, &domain)?;
    let model = start::check_drops(scenario, &fluid, domain.kind)
        .and_then(|()| model_of(scenario, fluid.clone(), domain));
    model.map_err(|error| match error {
        // Someone who names a substance and writes `temperature = 90` most likely means kelvin.
        Error::Input { field, message, .. } if has_substance && field == "fluid.temperature" => {
            Error::input(field, say!(message, ". In a file, a plain number is in ε/k"))
        }
        other => other,
    })
}

/// The model of a run that is under way. Its drops are in the past, so it may be too hot for them now.
pub(super) fn model_under_way(scenario: &Scenario) -> Result<Model> {
    let domain = domain::checked_domain(scenario)?;
    model_of(scenario, particles::checked_fluid(scenario, &domain)?, domain)
}

/// The potentials and the flow of a run that began in `domain`, after an edit.
pub(super) fn surroundings_under_way(
    scenario: &Scenario,
    fluid: &Fluid,
    domain: &Domain,
) -> Result<(Vec<ExternalPotential>, Flow)> {
    scenario.check_keys("dynamics")?;
    let externals = potentials::potentials(scenario, domain)?;
    walls::check_walls_under_way(scenario, domain)?;
    Ok((externals, flow::flow(scenario, fluid, domain)?))
}

/// Checks an edit that is made to `old` during a run. It is quick enough to do at every keystroke.
#[cfg(feature = "gui")]
pub(super) fn check_edit(new: &Scenario, old: &Scenario) -> Result<()> {
    if (&new.fluid, &new.pairs, &new.grid) != (&old.fluid, &old.pairs, &old.grid) {
        model_under_way(new)?;
    }
    let domain = domain::checked_domain(new)?;
    let fluid = particles::checked_fluid(new, &domain)?;
    if new.drops != old.drops {
        start::check_drops(new, &fluid, domain.kind)?;
    }
    flow::check_motion_at_solids(new)?;
    surroundings_under_way(new, &fluid, &domain::checked_domain(old)?).map(drop)
}

fn model_of(scenario: &Scenario, fluid: Fluid, domain: Domain) -> Result<Model> {
    check_numerics(scenario, domain.kind)?;
    let bulk::Amounts { amounts, mut coexistence, bubble_point } = bulk::amounts(scenario, &fluid, &domain)?;
    let externals = potentials::potentials(scenario, &domain)?;
    if let Some(key) = walls::key_of_angle(&externals[0])
        && coexistence.is_none()
        && bubble_point.is_none()
    {
        coexistence = Some(phases::saturate(&fluid, &key)?);
    } else if (domain.kind.is_periodic() || domain.kind.is_nucleus()) && coexistence.is_none() {
        coexistence = phases::saturate(&fluid, "species").ok();
    }
    let mut solver = scenario.solver;
    if fluid.interactions.reaches_far() {
        // The far terms are small beside the norm of the operator, but act on an interface that has no end.
        solver.rank_tolerance.get_or_insert(1e-3 * SolverTable::RANK_TOLERANCE);
    }
    let metastability =
        domain.kind.is_nucleus().then(|| radial::metastability(scenario, &fluid, &amounts, &externals));
    let metastability = metastability.transpose()?;
    Ok(Model {
        externals,
        metastability,
        bubble_point,
        units: scenario.units(),
        is_given_by_pressure: scenario.species[0].is_given_by_pressure(),
        wavenumbers: radial::wavenumbers(scenario, &amounts)?,
        capillarity: None,
        flow: flow::flow(scenario, &fluid, &domain)?,
        pin_height: scenario.domain.pin_height,
        has_dynamics: scenario.dynamics.is_some(),
        planar_tolerance: 1e-10,
        long_run: scenario.dynamics.as_ref().is_some_and(DynamicsTable::is_long),
        grid: scenario.grid.clone(),
        guesses: start::guesses(scenario, domain.kind)?,
        drops: scenario.drops.clone(),
        counts_start: (0..amounts.len())
            .map(|species| start::counts_start(scenario, species, domain.kind))
            .collect(),
        ineffective_keys: scenario.ineffective_keys(),
        solver,
        probes: probes(scenario, &domain)?,
        fluid,
        domain,
        amounts,
        coexistence,
    })
}

pub(super) fn saturated_fluid(scenario: &Scenario) -> Result<(Fluid, Coexistence)> {
    let fluid = particles::checked_fluid(scenario, &Domain::unbounded(DomainKind::WALL))?;
    let phases = phases::saturate(&fluid, "species")?;
    Ok((fluid, phases))
}

fn probes(scenario: &Scenario, domain: &Domain) -> Result<Vec<[f64; 2]>> {
    let probe = |(i, probe): (usize, &PerAxis)| {
        let field = format!("measure.probes.{i}");
        let point = per_axis(&field, *probe, domain.kind)?;
        for (y, [from, to]) in point.into_iter().zip(domain.extent()) {
            // Particles smaller than the unit reach closer to the wall.
            let inside =
                y.is_finite() && y >= from - 0.5 && y <= to + 0.5 && (y >= 0.0 || !domain.kind.is_radial());
            let [y, from, to] = [y, from, to].map(|length| Length.of(length));
            let message = say!(y, " lies outside the domain; move it between ", from, " and ", to);
            require(inside, &field, message)?;
        }
        Ok(point)
    };
    scenario.measure.probes.iter().enumerate().map(probe).collect()
}

fn check_numerics(scenario: &Scenario, kind: &DomainKind) -> Result<()> {
    for (field, value) in
        [("grid.points", scenario.grid.points), ("grid.map_length", scenario.grid.map_length)]
    {
        value.map(|value| per_axis(field, value, kind)).transpose()?;
    }
    ["grid", "solver", "measure", "sampling"].into_iter().try_for_each(|table| scenario.check_keys(table))?;
    let is_dense = scenario.solver.operators == Operators::Dense;
    let message = "the paper's dense operators cover neither round domains nor rods; remove this";
    let is_uncovered = kind.is_radial() || scenario.fluid.hard_core == "rods";
    require(!is_dense || !is_uncovered, "solver.operators", message)
}

fn per_axis(field: &str, value: PerAxis, kind: &DomainKind) -> Result<[f64; 2]> {
    let wanted = if kind.is_one_dimensional() { "one number, for y2" } else { "a pair, [for y1, for y2]" };
    let fits = matches!(value, PerAxis::One(_)) == kind.is_one_dimensional();
    require(fits, field, format!("the domain `{}` takes {wanted}", kind.name)).map(|()| value.both())
}
