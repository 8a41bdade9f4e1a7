//! The external potentials: the walls, the typed formulas and the wells.

use std::sync::Arc;

use super::{require, within};
use crate::base::{Error, Result};
use crate::formula::{Formula, Variable, is_free_name};
use crate::geometry::Domain;
use crate::physics::{Excluded, ExternalPotential, GaussianWell, PotentialTerm};
use crate::scenario::tables::Expression;
use crate::scenario::{Scenario, limits};

const MAX_WELLS: usize = 64;

impl Scenario {
    /// A formula in the coordinates of this domain.
    pub(crate) fn parse_formula(
        &self,
        text: &str,
        parameters: &std::collections::BTreeMap<String, f64>,
    ) -> std::result::Result<Formula, crate::formula::ParseError> {
        if self.domain_kind().is_ok_and(|kind| kind.is_radial()) {
            Formula::parse_radial(text, parameters)
        } else {
            Formula::parse(text, parameters)
        }
    }

    pub(in crate::scenario) fn formula(
        &self,
        field: &str,
        expression: Option<&Expression>,
    ) -> Result<Formula> {
        match expression {
            Some(Expression::Number(value)) => within(field, *value, -1e12..=1e12).map(Formula::constant),
            Some(Expression::Formula(text)) if !text.trim().is_empty() => self
                .parse_formula(text, &self.parameters)
                .map_err(|error| Error::input(field, error.to_string())),
            _ => Ok(Formula::constant(0.0)),
        }
    }

    /// The potential on each species.
    pub(in crate::scenario) fn potentials(&self, domain: &Domain) -> Result<Vec<ExternalPotential>> {
        for (name, value) in &self.parameters {
            let field = format!("parameters.{name}");
            require(
                is_free_name(name),
                &field,
                "choose a name of letters and digits that formulas do not use already",
            )?;
            require(value.is_finite(), &field, "use a finite number")?;
        }
        let walls: Vec<Vec<crate::physics::Wall>> =
            (0..self.species.len()).map(|species| self.walls(domain, species)).collect::<Result<_>>()?;
        let solids = self.checked_solids(domain)?;
        require(self.wells.len() <= MAX_WELLS, "well", format!("there are too many; keep to {MAX_WELLS}"))?;
        let wells =
            (0..self.wells.len()).map(|index| self.well(index, domain)).collect::<Result<Vec<_>>>()?;
        let external = |i: usize| {
            let field = format!("species.{i}.potential");
            let typed = self.formula(&field, self.species[i].potential.as_ref())?;
            let message = if domain.kind.is_radial() {
                "this domain varies with the distance r alone; remove y1, or choose a 2D domain"
            } else {
                "a planar domain varies with y2 alone; remove y1, or choose a 2D domain"
            };
            require(!domain.kind.is_one_dimensional() || !typed.uses(Variable::Y1), &field, message)?;
            let mut others: Vec<Arc<dyn PotentialTerm>> = Vec::new();
            if !typed.is_zero() {
                others.push(Arc::new(typed));
            }
            for (_, well) in wells.iter().filter(|(species, _)| species.is_none_or(|species| species == i)) {
                others.push(Arc::new(*well));
            }
            if let Some(potential) = self.potential_of_test_particle(i, domain)? {
                others.push(Arc::new(potential));
            }
            if !self.fits(i, domain) {
                others = vec![Arc::new(Excluded)];
            }
            Ok(ExternalPotential {
                walls: walls[i].clone(),
                solids: solids.clone(),
                others,
                fixed_y1: None,
                periods: domain.periods(),
            })
        };
        (0..self.species.len()).map(external).collect()
    }

    /// The species that feels a well, if only one does, and its potential.
    fn well(&self, index: usize, domain: &Domain) -> Result<(Option<usize>, GaussianWell)> {
        let (well, field) = (&self.wells[index], |key: &str| format!("well.{index}.{key}"));
        let depth = within(&field("depth"), well.depth, limits::WELL_DEPTH)?;
        let width = within(&field("width"), well.width, limits::WELL_WIDTH)?;
        let [y1, y2] = well.centre.map(|y| within(&field("centre"), y, limits::POSITION));
        let y1 = if domain.kind.is_one_dimensional() { None } else { Some(y1?) };
        let species =
            well.species.as_ref().map(|name| self.species_index(&field("species"), name)).transpose()?;
        Ok((species, GaussianWell { y1, y2: y2?, depth, width, periods: domain.periods() }))
    }
}
