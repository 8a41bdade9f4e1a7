//! How much there is of each species, and whether such a bulk fluid exists.

use super::{require, within};
use crate::base::text::shortest;
use crate::base::text::significant;
use crate::base::{Error, Result};
use crate::geometry::DomainKind;
use crate::geometry::{Domain, Phases};
use crate::physics::TwoPhases;
use crate::physics::{Coexistence, Fluid};
use crate::scenario::tables::SpeciesTable;
use crate::scenario::tables::{BulkDensity, Phase};
use crate::scenario::{Amount, Scenario, limits};

/// The amount of each species, and the phases that were found on the way.
pub(super) struct Amounts {
    pub amounts: Vec<Amount>,
    pub coexistence: Option<Coexistence>,
    pub bubble_point: Option<TwoPhases>,
}

impl Scenario {
    /// The mole fractions of the liquid. One may be left out, and then makes up the rest.
    pub(crate) fn fractions(&self) -> Result<Vec<f64>> {
        let field = |index: usize| format!("species.{index}.fraction");
        let given = |(index, species): (usize, &SpeciesTable)| {
            species.fraction.map(|fraction| within(&field(index), fraction, limits::FRACTION)).transpose()
        };
        let given: Vec<Option<f64>> = self.species.iter().enumerate().map(given).collect::<Result<_>>()?;
        let missing: Vec<usize> = (0..given.len()).filter(|index| given[*index].is_none()).collect();
        if let [_, .., last] = missing[..] {
            return Err(Error::input(
                field(last),
                "this is missing; give the mole fraction in the liquid of every species but one",
            ));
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
    fn both_phases(&self, fluid: &Fluid, kind: &DomainKind) -> Result<Amounts> {
        let both = format!(
            "the domain `{}` holds both phases at coexistence; remove this{}",
            kind.name,
            if self.species.len() > 1 { ", and give a `fraction`" } else { "" }
        );
        for (index, species) in self.species.iter().enumerate() {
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
        let fractions = self.fractions()?;
        let coexistence = (fractions.len() == 1).then(|| saturate(fluid, "domain.kind")).transpose()?;
        let bubble_point = (fractions.len() > 1).then(|| boil(fluid, &fractions)).transpose()?;
        let liquid: Vec<f64> = coexistence
            .map(|phases| phases.liquid)
            .into_iter()
            .chain(bubble_point.iter().flat_map(|phases| phases.liquid.clone()))
            .collect();
        let message = "in this functional the liquid is unstable to layering here, and has no tension; raise the temperature or lengthen the cutoff";
        require(
            !kind.is_contact_line() || fluid.least_inverse_structure_factor(&liquid) > 0.0,
            "fluid.temperature",
            message,
        )?;
        Ok(Amounts { amounts: liquid.into_iter().map(Amount::Bulk).collect(), coexistence, bubble_point })
    }

    /// The densities of a reservoir that is given by its pressure.
    fn densities_of_pressure(&self, fluid: &Fluid, kind: &DomainKind) -> Result<Vec<f64>> {
        let mut partial: Vec<f64> = Vec::new();
        for (index, species) in self.species.iter().enumerate() {
            let field = format!(
                "species.{index}.{}",
                if species.relative_pressure.is_some() { "relative_pressure" } else { "pressure" }
            );
            let others = species.bulk_density.is_some() || species.particles.is_some();
            require(
                !others || !species.is_given_by_pressure(),
                &field,
                "the amount is given twice; keep one way",
            )?;
            partial.push(match (species.pressure, species.relative_pressure) {
                (Some(pressure), None) => within(&field, pressure, limits::PRESSURE)?,
                (None, Some(share)) => {
                    within(&field, share, limits::PRESSURE)?
                        * fluid.pressure(&[saturate(fluid, &field)?.vapour])
                }
                (None, None) => {
                    return Err(Error::input(
                        field,
                        "this is missing; if one species has a pressure, give each its partial pressure",
                    ));
                }
                (Some(_), Some(_)) => {
                    return Err(Error::input(field, "`pressure` is given too; keep one of them"));
                }
            });
        }
        let total: f64 = partial.iter().sum();
        if total == 0.0 {
            return Ok(partial);
        }
        let [dilute, dense] =
            fluid.phases_at_pressure(&partial.iter().map(|own| own / total).collect::<Vec<f64>>(), total);
        if self.species[0].relative_pressure.is_some() {
            let limit = || {
                fluid.spinodal().zip(fluid.coexistence()).map_or(1.0, |([thin, _], phases)| {
                    fluid.pressure(&[thin]) / fluid.pressure(&[phases.vapour])
                })
            };
            return dilute.ok_or_else(|| {
                Error::input(
                    "species.0.relative_pressure",
                    format!(
                        "the vapour is unstable here, past its spinodal; keep below {}",
                        significant(limit(), 4)
                    ),
                )
            });
        }
        // Of two phases at one pressure, a reservoir is the stable one, and a nucleus forms in the other.
        let sign = if kind.is_nucleus() { -1.0 } else { 1.0 };
        let chosen = [dilute, dense]
            .into_iter()
            .flatten()
            .min_by(|a, b| (sign * fluid.gibbs_energy(a)).total_cmp(&(sign * fluid.gibbs_energy(b))));
        chosen.ok_or_else(|| {
            Error::input(
                "species.0.pressure",
                "no uniform fluid has this pressure; lower it, or raise the temperature",
            )
        })
    }

    pub(super) fn amounts(&self, fluid: &Fluid, domain: &Domain) -> Result<Amounts> {
        let kind = domain.kind;
        if kind.phases == Phases::Coexisting {
            return self.both_phases(fluid, kind);
        }
        if let Some(index) = self.species.iter().position(|species| species.fraction.is_some()) {
            return Err(Error::input(
                format!("species.{index}.fraction"),
                "only an interface or a contact line takes this; give a bulk_density or a pressure",
            ));
        }
        let of_pressure = self
            .species
            .iter()
            .any(SpeciesTable::is_given_by_pressure)
            .then(|| self.densities_of_pressure(fluid, kind))
            .transpose()?;
        let mut coexistence: Option<Coexistence> = None;
        let mut amounts: Vec<Amount> = Vec::new();
        for (i, species) in self.species.iter().enumerate() {
            let bulk = format!("species.{i}.bulk_density");
            let number = format!("species.{i}.particles");
            amounts.push(match (species.bulk_density, species.particles) {
                _ if let Some(densities) = &of_pressure => Amount::Bulk(densities[i]),
                (Some(BulkDensity::Value(density)), None) => {
                    Amount::Bulk(within(&bulk, density, limits::BULK_DENSITY)?)
                }
                (Some(BulkDensity::Saturated(phase)), None) => {
                    let phases = coexistence.insert(saturate(fluid, &bulk)?);
                    Amount::Bulk(if phase == Phase::Liquid { phases.liquid } else { phases.vapour })
                }
                (None, Some(particles)) => Amount::Particles(within(&number, particles, limits::PARTICLES)?),
                // The solver counts these, once it has a grid.
                (None, None) if self.counts_start(i, kind) => Amount::Particles(0.0),
                (None, None) => {
                    return Err(Error::input(bulk, "this is missing; give it, or a number of `particles`"));
                }
                (Some(_), Some(_)) => {
                    return Err(Error::input(number, "`bulk_density` is given too; keep one of them"));
                }
            });
        }
        let densities: Vec<f64> = amounts.iter().map(|amount| amount.bulk_density()).collect();
        if kind.is_nucleus() && fluid.packing(&densities) < 0.7 && !fluid.is_stable(&densities) {
            return Err(super::radial::no_nucleus(fluid, &densities)?);
        }
        check_reservoir(fluid, &amounts)?;
        if kind.holds_drops() || kind.is_round_pore() || fluid.interactions.has_rods() {
            check_room(fluid, &amounts, domain)?;
        }
        Ok(Amounts { amounts, coexistence, bubble_point: None })
    }
}

/// The bubble point of a liquid with these mole `fractions`.
fn boil(fluid: &Fluid, fractions: &[f64]) -> Result<TwoPhases> {
    let needs = "liquid–vapour coexistence needs";
    require(
        fluid.volume(0) > 0.0,
        "fluid.hard_core",
        format!("{needs} a hard core; choose one, such as \"rosenfeld\""),
    )?;
    require(
        fluid.has_soft_forces(),
        "pair",
        format!("{needs} an attraction; add a pair potential of the kind \"barker-henderson\""),
    )?;
    let refuse = |why: &str| {
        Error::input(
            "species.0.fraction",
            format!("a liquid of this composition has no bubble point at this temperature: {why}"),
        )
    };
    let found = fluid.bubble_point(fractions).ok_or_else(|| refuse("it is past the critical point of the mixture, or does not mix. Lower the temperature, or the fraction of the most volatile species"))?;
    let scale = fluid.temperature * found.liquid.iter().sum::<f64>();
    match fluid.metastability(&found.liquid) {
        Some(other) if other.pressure_difference > 1e-8 * scale => {
            Err(refuse("it would first split into two liquids. Make it purer, or the species more alike"))
        }
        _ => Ok(found),
    }
}

/// The coexisting phases that `field` asks for.
pub(super) fn saturate(fluid: &Fluid, field: &str) -> Result<Coexistence> {
    let interactions = &fluid.interactions;
    let needs = "liquid–vapour coexistence needs";
    require(interactions.species() == 1, field, format!("{needs} a single species; remove the others"))?;
    let core = interactions.hard_core.ok_or_else(|| {
        Error::input("fluid.hard_core", format!("{needs} a hard core; choose one, such as \"rosenfeld\""))
    })?;
    let critical = fluid.critical_point().ok_or_else(|| {
        Error::input(
            "pair",
            format!("{needs} an attraction; add a pair potential of the kind \"barker-henderson\""),
        )
    })?;
    let temperature = fluid.temperature;
    let limit = significant(critical.temperature, 5);
    let temperature = crate::base::text::shortest(temperature, 5);
    let coexistence = fluid.coexistence().ok_or_else(|| {
 let message = if fluid.temperature < 0.5 * critical.temperature {
   format!("at {temperature} it is too cold for this functional to have a liquid; go nearer to the critical temperature, {limit}")
 } else {
   format!("liquid and vapour do not coexist at {temperature}; go below the critical temperature, {limit}")
 };
 Error::input("fluid.temperature", message)
})?;
    let message =
        format!("at {temperature} the liquid would be denser than close packing; go nearer to {limit}");
    require(fluid.packing(&[coexistence.liquid]) < core.shape.close_packing, "fluid.temperature", message)?;
    Ok(coexistence)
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
        let remedy = if room > 0.0 {
            format!("keep below {}", significant(room, 4))
        } else {
            "lower the densities".into()
        };
        return Err(Error::input(
            field,
            format!("the packing fraction {packing:.3} is past close packing, {limit:.4}; {remedy}"),
        ));
    }
    if fluid.is_stable(&densities) {
        return Ok(());
    }
    let remedy = match fluid.spinodal().map(|ends| ends.map(|density| significant(density, 3))) {
        Some([thin, dense]) => format!("keep below {thin} or above {dense}, or raise the temperature"),
        None => "lower the densities or raise the temperature".to_owned(),
    };
    Err(Error::input(field, format!("a uniform fluid is unstable here, inside its spinodal; {remedy}")))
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
