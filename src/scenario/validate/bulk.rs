//! How much there is of each species, and whether such a bulk fluid exists.

use super::{require, within};
use crate::base::text::significant;
use crate::base::{Error, Result};
use crate::geometry::{Domain, Phases};
use crate::physics::{Coexistence, Fluid};
use crate::scenario::tables::{BulkDensity, Phase};
use crate::scenario::{Amount, Scenario, limits};

impl Scenario {
    pub(super) fn amounts(
        &self,
        fluid: &Fluid,
        domain: &Domain,
    ) -> Result<(Vec<Amount>, Option<Coexistence>)> {
        let kind = domain.kind;
        if kind.phases == Phases::Coexisting {
            let both = format!("the domain `{}` holds both phases at coexistence; remove this", kind.name);
            let coexistence = saturate(fluid, "domain.kind")?;
            if kind.is_contact_line() && fluid.least_inverse_structure_factor(&[coexistence.liquid]) <= 0.0 {
                let message = "in this functional the liquid is unstable to layering here, and has no tension; \
                               raise the temperature or lengthen the cutoff";
                return Err(Error::input("fluid.temperature", message));
            }
            let fixed = matches!(self.species[0].bulk_density, Some(BulkDensity::Value(_)));
            require(!fixed, "species.0.bulk_density", &both)?;
            require(self.species[0].particles.is_none(), "species.0.particles", both)?;
            return Ok((vec![Amount::Bulk(coexistence.liquid)], Some(coexistence)));
        }
        let mut coexistence: Option<Coexistence> = None;
        let mut amounts: Vec<Amount> = Vec::new();
        for (i, species) in self.species.iter().enumerate() {
            let bulk = format!("species.{i}.bulk_density");
            let number = format!("species.{i}.particles");
            amounts.push(match (species.bulk_density, species.particles) {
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
        Ok((amounts, coexistence))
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
    let coexistence = fluid.coexistence().ok_or_else(|| {
        let message = format!(
            "liquid and vapour do not coexist at {temperature}; go below the critical temperature, {limit}"
        );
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
