//! How much there is of each species, and whether such a bulk fluid exists.

use super::phases::{boil, no_nucleus, saturate};
use super::start;
use crate::base::text::{shortest, significant};
use crate::base::units::Dimension::{Density, Pressure};
use crate::base::{Error, Result, say};
use crate::geometry::{Domain, DomainKind, Phases};
use crate::physics::{Coexistence, Fluid, TwoPhases};
use crate::scenario::refusal::require;
use crate::scenario::tables::{BulkDensity, Phase, SpeciesTable};
use crate::scenario::{Amount, Scenario};

/// The amount of each species, and the phases that were found on the way.
pub(super) struct Amounts {
    pub amounts: Vec<Amount>,
    pub coexistence: Option<Coexistence>,
    pub bubble_point: Option<TwoPhases>,
}

/// The mole fractions of the liquid. One may be left out, and then makes up the rest.
pub(crate) fn fractions(scenario: &Scenario) -> Result<Vec<f64>> {
    let field = |index: usize| format!("species.{index}.fraction");
    let given: Vec<Option<f64>> = scenario.species.iter().map(|species| species.fraction).collect();
    let missing: Vec<usize> = (0..given.len()).filter(|index| given[*index].is_none()).collect();
    if let [_, .., last] = missing[..] {
        let message = "this is missing; give the mole fraction in the liquid of every species but one";
        return Err(Error::input(field(last), message));
    }
    let rest = 1.0 - given.iter().flatten().sum::<f64>();
    let message = format!(
        "the fractions add up to {}; make that 1, or leave one out to make up the rest",
        shortest(1.0 - rest, 7)
    );
    require(rest > -1e-6 && (rest < 1e-6 || !missing.is_empty()), &field(given.len() - 1), message)?;
    Ok(given.into_iter().map(|fraction| fraction.unwrap_or(rest.max(0.0))).collect())
}

/// The liquid and the vapour of an interface or a contact line. The liquid stands for the reservoir.
fn both_phases(scenario: &Scenario, fluid: &Fluid, kind: &DomainKind) -> Result<Amounts> {
    let instead = if scenario.species.len() > 1 { ", and give a ‹fraction›" } else { "" };
    let both = format!("the domain `{}` holds both phases at coexistence; remove this{instead}", kind.name);
    for (index, species) in scenario.species.iter().enumerate() {
        let density = matches!(species.bulk_density, Some(BulkDensity::Value(_)));
        for (key, is_given) in [
            ("bulk_density", density),
            ("particles", species.particles.is_some()),
            ("pressure", species.pressure.is_some()),
            ("relative_pressure", species.relative_pressure.is_some()),
        ] {
            require(!is_given, &format!("species.{index}.{key}"), &both)?;
        }
    }
    let fractions = fractions(scenario)?;
    let coexistence = (fractions.len() == 1).then(|| saturate(fluid, "domain.kind")).transpose()?;
    let bubble_point = (fractions.len() > 1).then(|| boil(fluid, &fractions)).transpose()?;
    let liquid: Vec<f64> = coexistence
        .map(|phases| phases.liquid)
        .into_iter()
        .chain(bubble_point.iter().flat_map(|phases| phases.liquid.clone()))
        .collect();
    let message = "in this functional the liquid is unstable to layering here, and has no tension; raise the temperature or lengthen the cutoff";
    let is_stable = !kind.is_contact_line() || fluid.least_inverse_structure_factor(&liquid) > 0.0;
    require(is_stable, "fluid.temperature", message)?;
    Ok(Amounts { amounts: liquid.into_iter().map(Amount::Bulk).collect(), coexistence, bubble_point })
}

/// The densities of a reservoir that is given by its pressure.
fn densities_of_pressure(scenario: &Scenario, fluid: &Fluid, kind: &DomainKind) -> Result<Vec<f64>> {
    let mut partial: Vec<f64> = Vec::new();
    for (index, species) in scenario.species.iter().enumerate() {
        let key = if species.relative_pressure.is_some() { "relative_pressure" } else { "pressure" };
        let field = format!("species.{index}.{key}");
        partial.push(match (species.pressure, species.relative_pressure) {
            (Some(pressure), _) => pressure,
            (None, Some(share)) => share * fluid.pressure(&[saturate(fluid, &field)?.vapour]),
            (None, None) => {
                let message =
                    "this is missing; if one species has a pressure, give each its partial pressure";
                return Err(Error::input(field, message));
            }
        });
    }
    let total: f64 = partial.iter().sum();
    if total == 0.0 {
        return Ok(partial);
    }
    let [dilute, dense] =
        fluid.phases_at_pressure(&partial.iter().map(|own| own / total).collect::<Vec<f64>>(), total);
    if scenario.species[0].relative_pressure.is_some() {
        return dilute.ok_or_else(|| {
            let ends = fluid.spinodal().zip(fluid.coexistence());
            let limit = ends.map_or(1.0, |([thin, _], phases)| {
                fluid.pressure(&[thin]) / fluid.pressure(&[phases.vapour])
            });
            let message = format!(
                "the vapour is unstable here, past its spinodal; keep below {}",
                significant(limit, 4)
            );
            Error::input("species.0.relative_pressure", message)
        });
    }
    // Of two phases at one pressure, a reservoir is the stable one, and a nucleus forms in the other.
    let sign = if kind.is_nucleus() { -1.0 } else { 1.0 };
    let chosen = [dilute, dense]
        .into_iter()
        .flatten()
        .min_by(|a, b| (sign * fluid.gibbs_energy(a)).total_cmp(&(sign * fluid.gibbs_energy(b))));
    chosen.ok_or_else(|| {
        let message = "no uniform fluid has this pressure; lower it, or raise the temperature";
        Error::input("species.0.pressure", message)
    })
}

pub(super) fn amounts(scenario: &Scenario, fluid: &Fluid, domain: &Domain) -> Result<Amounts> {
    let kind = domain.kind;
    if kind.phases == Phases::Coexisting {
        return both_phases(scenario, fluid, kind);
    }
    if let Some(index) = scenario.species.iter().position(|species| species.fraction.is_some()) {
        let message = "only an interface or a contact line takes this; give a ‹bulk_density› or a ‹pressure›";
        return Err(Error::input(format!("species.{index}.fraction"), message));
    }
    let by_pressure = scenario.species.iter().any(SpeciesTable::is_given_by_pressure);
    let of_pressure = by_pressure.then(|| densities_of_pressure(scenario, fluid, kind)).transpose()?;
    let mut coexistence: Option<Coexistence> = None;
    let mut amounts: Vec<Amount> = Vec::new();
    for (i, species) in scenario.species.iter().enumerate() {
        let bulk = format!("species.{i}.bulk_density");

        amounts.push(match (species.bulk_density, species.particles) {
            _ if let Some(densities) = &of_pressure => Amount::Bulk(densities[i]),
            (Some(BulkDensity::Value(density)), _) => Amount::Bulk(density),
            (Some(BulkDensity::Saturated(phase)), _) => {
                let phases = coexistence.insert(saturate(fluid, &bulk)?);
                Amount::Bulk(if phase == Phase::Liquid { phases.liquid } else { phases.vapour })
            }
            (None, Some(particles)) => Amount::Particles(particles),
            // The solver counts these, once it has a grid.
            (None, None) if start::counts_start(scenario, i, kind) => Amount::Particles(0.0),
            (None, None) => {
                return Err(Error::input(bulk, "this is missing; give it, or a number of ‹particles›"));
            }
        });
    }
    let densities: Vec<f64> = amounts.iter().map(|amount| amount.bulk_density()).collect();
    if kind.is_nucleus() && fluid.packing(&densities) < 0.7 && !fluid.is_stable(&densities) {
        return Err(no_nucleus(fluid, &densities)?);
    }
    check_reservoir(fluid, &amounts)?;
    if kind.holds_drops() || kind.is_round_pore() || fluid.interactions.has_rods() {
        check_room(fluid, &amounts, domain)?;
    }
    Ok(Amounts { amounts, coexistence, bubble_point: None })
}

/// Refuses a reservoir that cannot exist.
fn check_reservoir(fluid: &Fluid, amounts: &[Amount]) -> Result<()> {
    let densities: Vec<f64> = amounts.iter().map(|amount| amount.bulk_density()).collect();
    let filling = |i: &usize| densities[*i] * fluid.volume(*i).max(f64::EPSILON);
    let fullest = (0..densities.len()).max_by(|a, b| filling(a).total_cmp(&filling(b))).unwrap_or(0);
    let field = format!("species.{fullest}.bulk_density");
    let packing = fluid.packing(&densities);
    if let Some(limit) =
        fluid.interactions.hard_core.map(|core| core.shape.close_packing).filter(|l| packing >= *l)
    {
        let room = densities[fullest] - (packing - limit) / fluid.volume(fullest);
        let remedy =
            if room > 0.0 { say!("keep below ", Density.of(room)) } else { "lower the densities".into() };
        let message = say!("the packing fraction {packing:.3} is past close packing, {limit:.4}; ", remedy);
        return Err(Error::input(field, message));
    }
    if fluid.is_stable(&densities) {
        return Ok(());
    }
    let remedy = match fluid.spinodal().map(|ends| ends.map(|density| Density.of(density).digits(3))) {
        Some([thin, dense]) => say!("keep below ", thin, " or above ", dense, ", or raise the temperature"),
        None => match fluid.splitting_pressures(&densities) {
            Some((dew, Some(bubble))) => say!(
                "keep the total pressure below the dew point at ",
                Pressure.of(dew),
                " or above the bubble point at ",
                Pressure.of(bubble),
                ", or raise the temperature"
            ),
            Some((dew, None)) => say!(
                "keep the total pressure below the dew point at ",
                Pressure.of(dew),
                ", or raise the temperature"
            ),
            None => "lower the densities or raise the temperature".into(),
        },
    };
    Err(Error::input(field, say!("a uniform fluid is unstable here, inside its spinodal; ", remedy)))
}

/// Refuses more hard cores than a closed domain holds at close packing.
fn check_room(fluid: &Fluid, amounts: &[Amount], domain: &Domain) -> Result<()> {
    let Some(core) = fluid.interactions.hard_core else { return Ok(()) };
    let [from, to] = if core.shape.local { domain.bounds()[1] } else { domain.reach(0.0) };
    let measure = domain.kind.across.measure;
    // A narrow round pore can be fuller than the densest lattice.
    let (length, packing) = if domain.kind.is_one_dimensional() {
        (1.0, 1.0)
    } else {
        (domain.size[0], core.shape.close_packing)
    };
    let mut room = packing * length * (measure.volume(to) - measure.volume(from));
    for (species, amount) in amounts.iter().enumerate() {
        if let Amount::Particles(number) = amount {
            let most = significant(room / fluid.volume(species), 4);
            room -= number * fluid.volume(species);
            let message = format!(
                "so many do not fit, even at close packing; keep well below {most}, or enlarge the domain"
            );
            require(room > 0.0, &format!("species.{species}.particles"), message)?;
        }
    }
    Ok(())
}
