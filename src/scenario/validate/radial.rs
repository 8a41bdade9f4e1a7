//! What only a radial domain has: its radius, its test particle and its metastable fluid.

use super::{require, within};
use crate::base::text::significant;
use crate::base::{Error, Result};
use crate::formula::Formula;
use crate::geometry::{DOMAINS, Domain, DomainKind, TEST_DISK, TEST_POINT};
use crate::physics::{ExternalPotential, Fluid, Metastability};
use crate::scenario::tables::RoundShape;
use crate::scenario::{Amount, Scenario, limits};

const MAX_WAVENUMBERS: usize = 10_000;

impl Scenario {
    /// The form of `kind` that the shape of the nucleus, or the hard core of the test particle, asks for.
    pub(super) fn radial_variant(&self, kind: &'static DomainKind) -> &'static DomainKind {
        if kind.is_nucleus() && self.domain.shape == Some(RoundShape::Cylinder) {
            return DOMAINS.iter().find(|other| other.is_nucleus() && !other.is_spherical()).unwrap_or(kind);
        }
        match self.hard_core() {
            Ok(None) if kind.is_test_particle() => &TEST_POINT,
            Ok(Some(core)) if kind.is_test_particle() && core.shape.dimension == 2 => &TEST_DISK,
            _ => kind,
        }
    }

    /// The species of the test particle.
    pub(crate) fn test_species(&self) -> Result<usize> {
        self.domain.species.as_ref().map_or(Ok(0), |name| self.species_index("domain.species", name))
    }

    /// The distance from the centre at which particles of unit diameter stop.
    pub(super) fn radius(&self, kind: &DomainKind) -> Result<f64> {
        if kind.is_test_particle() {
            let diameters = (0..self.species.len())
                .map(|index| Ok(self.diameter_and_energy(index)?[0]))
                .collect::<Result<Vec<f64>>>()?;
            let own = diameters.get(self.test_species()?).copied().unwrap_or(1.0);
            // A Lennard-Jones particle is soft. The grid begins at 0.7 σ, where its potential is 250 ε high.
            let softness = if self.is_pets() {
                0.15 * (own + diameters.iter().copied().fold(0.0, f64::max))
            } else {
                0.0
            };
            return Ok(0.5 + 0.5 * own - softness);
        }
        let radius = self
            .domain
            .radius
            .ok_or_else(|| Error::input("domain.radius", "this is missing; add `radius = 3.0`"))?;
        within("domain.radius", radius, limits::RADIUS)
    }

    /// The pair potential of the test particle on a species, if there is one.
    pub(super) fn potential_of_test_particle(
        &self,
        species: usize,
        domain: &Domain,
    ) -> Result<Option<Formula>> {
        if !domain.kind.is_test_particle() {
            return Ok(None);
        }
        let fixed = self.test_species()?;
        let members = [species.min(fixed), species.max(fixed)];
        let crate::physics::Interactions { pairs, pets, .. } = self.interactions(domain)?;
        if let Some(pets) = pets {
            return Ok(Formula::parse(&pets.formula(fixed, species), &Default::default()).ok());
        }
        let message = "a test particle with this attraction needs spheres, and a cutoff of 1.2 or more; or use the kind \"gaussian\"";
        let refusal = || Error::input(format!("pair.{}", self.pair_entry(members).unwrap_or(0)), message);
        pairs
            .iter()
            .find(|(own, _)| *own == members)
            .map(|(_, pair)| pair.about_origin().ok_or_else(refusal))
            .transpose()
    }

    pub(super) fn wavenumbers(&self, amounts: &[Amount]) -> Result<Vec<f64>> {
        let (field, wavenumbers) = ("measure.wavenumbers", &self.measure.wavenumbers);
        require(
            wavenumbers.len() <= MAX_WAVENUMBERS,
            field,
            format!("there are too many; keep to {MAX_WAVENUMBERS}"),
        )?;
        let has_reservoir = amounts.iter().any(|amount| amount.bulk_density() > 0.0);
        require(
            wavenumbers.is_empty() || has_reservoir,
            field,
            "the structure factor is that of a reservoir; give a bulk_density, or remove this",
        )?;
        wavenumbers.iter().map(|wavenumber| within(field, *wavenumber, limits::WAVENUMBER)).collect()
    }

    /// The phase that the fluid of the domain `nucleus` could turn into.
    pub(super) fn metastability(
        &self,
        fluid: &Fluid,
        amounts: &[Amount],
        externals: &[ExternalPotential],
    ) -> Result<Metastability> {
        for (species, (amount, external)) in amounts.iter().zip(externals).enumerate() {
            require(
                matches!(amount, Amount::Bulk(_)),
                &format!("species.{species}.particles"),
                "a nucleus forms in a reservoir; give a bulk_density instead",
            )?;
            let field = if self.wells.is_empty() {
                format!("species.{species}.potential")
            } else {
                "well".to_owned()
            };
            let message = "a nucleus forms without a potential; remove this, or choose the domain `sphere` for a drop on a seed";
            require(external.others.is_empty(), &field, message)?;
        }
        let densities: Vec<f64> = amounts.iter().map(|amount| amount.bulk_density()).collect();
        let Some(found) = fluid.metastability(&densities) else { return Err(no_nucleus(fluid, &densities)?) };
        let close_packing = fluid.interactions.hard_core.map_or(1.0, |core| core.shape.close_packing);
        let is_fluid = fluid.packing(&found.inside) < close_packing
            && fluid.least_inverse_structure_factor(&found.inside) > 0.0;
        require(
            is_fluid,
            "fluid.temperature",
            "in this functional the liquid of the nucleus is unstable to layering; raise the temperature or lengthen the cutoff",
        )?;
        Ok(found)
    }
}

/// Why a fluid of these `densities` has no nucleus, and which ones have.
pub(super) fn no_nucleus(fluid: &Fluid, densities: &[f64]) -> Result<Error> {
    let state = if fluid.is_stable(densities) { "stable" } else { "unstable, inside its spinodal," };
    let remedy = if densities.len() == 1 {
        let phases = super::bulk::saturate(fluid, "domain.kind")?;
        let [thin, dense] = fluid.spinodal().unwrap_or([phases.critical.density; 2]);
        let [a, b, c, d] = [phases.vapour, thin, dense, phases.liquid].map(|density| significant(density, 5));
        format!("use a density between {a} and {b} for a drop, or between {c} and {d} for a bubble")
    } else {
        // The factors run from a thousandth to a thousand.
        let factors = (-600..=600).map(|step| 10f64.powf(f64::from(step) / 200.0));
        let scaled = |factor: f64| densities.iter().map(|density| factor * density).collect::<Vec<f64>>();
        let mut factors: Vec<f64> = factors.filter(|factor| fluid.packing(&scaled(*factor)) < 0.55).collect();
        factors.sort_by(|a, b| a.ln().abs().total_cmp(&b.ln().abs()));
        let has_nucleus = |factor: &f64| fluid.metastability(&scaled(*factor)).is_some();
        match factors.into_iter().find(has_nucleus) {
            Some(nearest) => {
                let end = |ratio: f64| {
                    std::iter::successors(Some(nearest), |factor| Some(factor * ratio))
                        .take(600)
                        .take_while(has_nucleus)
                        .last()
                        .unwrap_or(nearest)
                };
                format!(
                    "multiply all densities by a factor between {} and {}",
                    significant(end(1.0 / 1.01), 3),
                    significant(end(1.01), 3)
                )
            }
            None => "at this composition no density has one, so lower the temperature or add an attraction"
                .to_owned(),
        }
    };
    Ok(Error::input(
        "species.0.bulk_density",
        format!("this fluid is {state} and has no critical nucleus; {remedy}"),
    ))
}
