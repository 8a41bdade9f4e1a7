//! The external potentials: the wall, the typed formulas and the wells.

use super::{CONTACT_ANGLES, require, within};
use crate::base::{Error, Result};
use crate::formula::{Formula, Variable, is_free_name};
use crate::geometry::Domain;
use crate::physics::External;
use crate::scenario::Scenario;
use crate::scenario::tables::{Expression, Wall};

const MAX_WELLS: usize = 64;

impl Scenario {
    pub(in crate::scenario) fn formula(
        &self,
        field: &str,
        expression: Option<&Expression>,
    ) -> Result<Formula> {
        match expression {
            Some(Expression::Number(value)) => within(field, *value, -1e12..=1e12).map(Formula::constant),
            Some(Expression::Formula(text)) if !text.trim().is_empty() => {
                Formula::parse(text, &self.parameters).map_err(|error| Error::input(field, error.to_string()))
            }
            _ => Ok(Formula::constant(0.0)),
        }
    }

    /// The potential on each species, and the contact angle in radians if that stands for the wall's strength.
    pub(in crate::scenario) fn potentials(&self, domain: &Domain) -> Result<(Vec<External>, Option<f64>)> {
        for (name, value) in &self.parameters {
            let field = format!("parameters.{name}");
            require(
                is_free_name(name),
                &field,
                "choose a name of letters and digits that formulas do not use already",
            )?;
            require(value.is_finite(), &field, "use a finite number")?;
        }
        let Wall { strength, contact_angle } = &self.wall;
        let problem = format!("this does not apply to the domain `{}`; remove it", domain.kind.name);
        require(strength.is_none() || domain.kind.has_wall_potential(), "wall.strength", &problem)?;
        let angle = |degrees: f64| {
            const FIELD: &str = "wall.contact_angle";
            require(domain.kind.has_wall_potential(), FIELD, &problem)?;
            require(strength.is_none(), FIELD, "`wall.strength` is given too; keep one of them")?;
            within(FIELD, degrees, CONTACT_ANGLES).map(f64::to_radians)
        };
        Ok((self.externals(domain)?, contact_angle.map(angle).transpose()?))
    }

    fn externals(&self, domain: &Domain) -> Result<Vec<External>> {
        let wall_strength = self.formula("wall.strength", self.wall.strength.as_ref())?;
        let uniform = !wall_strength.uses(Variable::Y1) && !wall_strength.uses(Variable::Y2);
        require(
            uniform,
            "wall.strength",
            "this may depend on t alone; put a pattern in a species' `potential`",
        )?;
        within("wall.strength", wall_strength.value([0.0; 2], 0.0), -100.0..=100.0)?;
        let walls = if domain.kind.has_wall_potential() { domain.bounds()[1] } else { [f64::INFINITY; 2] };
        require(self.wells.len() <= MAX_WELLS, "well", format!("there are too many; keep to {MAX_WELLS}"))?;
        let wells =
            (0..self.wells.len()).map(|index| self.well(index, domain)).collect::<Result<Vec<_>>>()?;
        let external = |i: usize| {
            let field = format!("species.{i}.potential");
            let typed = self.formula(&field, self.species[i].potential.as_ref())?;
            let problem = "a planar domain varies with y2 alone; remove y1, or choose a 2D domain";
            require(!domain.kind.is_planar() || !typed.uses(Variable::Y1), &field, problem)?;
            let wells = wells.iter().filter(|(species, _)| species.is_none_or(|species| species == i));
            let typed = wells.fold(typed, |sum, (_, well)| sum.plus(well.clone()));
            Ok(External { wall_strength: wall_strength.clone(), walls, typed, fixed_y1: None })
        };
        (0..self.species.len()).map(external).collect()
    }

    /// The species that feels a well, if only one does, and its potential.
    fn well(&self, index: usize, domain: &Domain) -> Result<(Option<usize>, Formula)> {
        let (well, field) = (&self.wells[index], |key: &str| format!("well.{index}.{key}"));
        let depth = within(&field("depth"), well.depth, -1e6..=1e3)?;
        let width = within(&field("width"), well.width, 0.05..=1e3)?;
        let [y1, y2] = well.centre.map(|y| within(&field("centre"), y, -1e4..=1e4));
        let along = if domain.kind.is_planar() { String::new() } else { format!("(y1 - {})^2 + ", y1?) };
        let text = format!("-({depth})*exp(-({along}(y2 - {})^2)/{width}^2)", y2?);
        let species =
            well.species.as_ref().map(|name| self.species_index(&field("species"), name)).transpose()?;
        Ok((species, self.formula(&field("depth"), Some(&Expression::Formula(text)))?))
    }
}
