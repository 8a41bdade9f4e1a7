//! Checks a scenario and turns it into a [`Model`]. Every refusal names its key and a remedy.

mod bulk;
pub(crate) mod flow;
mod particles;
mod pets;
mod potentials;
mod radial;
mod solids;
mod start;
pub(super) mod walls;

use std::ops::RangeInclusive;

use super::tables::{DynamicsTable, PerAxis, SolverTable};
use super::{Model, Scenario, limits};
use crate::base::text::{shortest, suggest};
use crate::base::{Error, Result};
use crate::geometry::{DOMAINS, Domain, DomainKind};
use crate::physics::{Coexistence, Fluid};

pub(crate) const MAX_SPECIES: usize = 8;
const MAX_PROBES: usize = 10_000;

pub(super) fn within(field: &str, value: f64, allowed: RangeInclusive<f64>) -> Result<f64> {
    if allowed.contains(&value) {
        return Ok(value);
    }
    let plain = |value: &f64| shortest(*value, 7);
    let from = plain(allowed.start());
    let to = plain(allowed.end());
    Err(Error::input(field, format!("{} is out of range; use a value from {from} to {to}", plain(&value))))
}

pub(super) fn require(holds: bool, field: &str, message: impl Into<crate::base::Message>) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::input(field, message)) }
}

fn unknown<'a>(field: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> Error {
    let message =
        if name.is_empty() { "this is missing".to_owned() } else { format!("unknown value `{name}`") };
    Error::input(field, format!("{message}; {}", suggest(name, known)))
}

impl Scenario {
    pub(crate) fn model(&self) -> Result<Model> {
        let message =
            "real units need a substance; give the first species one, such as substance = \"argon\"";
        let has_substance = self.species.first().is_some_and(|species| species.substance.is_some());
        require(
            has_substance || self.measure.units != Some(super::tables::ShownUnits::Real),
            "measure.units",
            message,
        )?;
        let domain = self.checked_domain()?;
        let fluid = self.checked_fluid(&domain)?;
        let critical = || Some(fluid.critical_point()?.temperature);
        let model = self.check_drops(&fluid, domain.kind).and_then(|()| self.model_of(fluid.clone(), domain));
        model.map_err(|error| self.with_kelvin(error, critical))
    }

    /// The model of a run that is under way. Its drops are in the past, so it may be too hot for them now.
    pub(super) fn model_under_way(&self) -> Result<Model> {
        let domain = self.checked_domain()?;
        self.model_of(self.checked_fluid(&domain)?, domain)
    }

    fn model_of(&self, fluid: Fluid, domain: Domain) -> Result<Model> {
        let bulk::Amounts { amounts, mut coexistence, bubble_point } = self.amounts(&fluid, &domain)?;
        let externals = self.potentials(&domain)?;
        if let Some(key) = walls::key_of_angle(&externals[0])
            && coexistence.is_none()
            && bubble_point.is_none()
        {
            coexistence = Some(bulk::saturate(&fluid, &key)?);
        } else if (domain.kind.is_periodic() || domain.kind.is_nucleus()) && coexistence.is_none() {
            coexistence = bulk::saturate(&fluid, "species").ok();
        }
        let mut solver = self.solver;
        if fluid.interactions.reaches_far() {
            // The far terms are small beside the norm of the operator, but act on an interface that has no end.
            solver.rank_tolerance.get_or_insert(1e-3 * SolverTable::RANK_TOLERANCE);
        }
        let metastability =
            domain.kind.is_nucleus().then(|| self.metastability(&fluid, &amounts, &externals)).transpose()?;
        let model = Model {
            externals,
            metastability,
            bubble_point,
            units: self.units(),
            is_given_by_pressure: self.species[0].is_given_by_pressure(),
            wavenumbers: self.wavenumbers(&amounts)?,
            capillarity: None,
            flow: self.flow(&fluid, &domain)?,
            pin_height: self.domain.pin_height,
            has_dynamics: self.dynamics.is_some(),
            planar_tolerance: 1e-10,
            long_run: self.dynamics.as_ref().is_some_and(DynamicsTable::is_long),
            grid: self.grid.clone(),
            guesses: self.guesses(domain.kind)?,
            drops: self.drops.clone(),
            counts_start: (0..amounts.len()).map(|species| self.counts_start(species, domain.kind)).collect(),
            ineffective_keys: self.ineffective_keys(),
            solver,
            probes: self.probes(&domain)?,
            fluid,
            domain,
            amounts,
            coexistence,
        };
        self.check_numerics(domain.kind)?;
        Ok(model)
    }

    pub(super) fn checked_fluid(&self, domain: &Domain) -> Result<Fluid> {
        let temperature = within("fluid.temperature", self.fluid.temperature, limits::TEMPERATURE)?;
        Ok(Fluid::new(temperature, self.interactions(domain)?))
    }

    /// The fluid and its coexisting phases, whatever amount of it the scenario asks for.
    pub(crate) fn saturated_fluid(&self) -> Result<(Fluid, Coexistence)> {
        let fluid = self.checked_fluid(&Domain::unbounded(DomainKind::WALL))?;
        let phases = bulk::saturate(&fluid, "species")?;
        Ok((fluid, phases))
    }

    pub(crate) fn domain_kind(&self) -> Result<&'static DomainKind> {
        let name = &self.domain.kind;
        let named = || DOMAINS.iter().filter(|kind| kind.name == name);
        let periodic = named().find(|kind| kind.has_period() && self.domain.period.is_some());
        let kind =
            periodic.or(named().next()).ok_or_else(|| unknown("domain.kind", name, DomainKind::names()))?;
        Ok(self.radial_variant(kind))
    }

    pub(super) fn checked_domain(&self) -> Result<Domain> {
        let (kind, table) = (self.domain_kind()?, &self.domain);
        for (key, given, applies) in [
            ("domain.width", table.width.is_some(), kind.has_width()),
            ("domain.size", table.size.is_some(), kind.has_size()),
            ("domain.pin_height", table.pin_height.is_some(), kind.is_contact_line()),
            ("domain.radius", table.radius.is_some(), kind.has_radius()),
            ("domain.shape", table.shape.is_some(), kind.is_nucleus()),
            ("domain.species", table.species.is_some(), kind.is_test_particle()),
        ] {
            require(
                applies || !given,
                key,
                format!("this does not apply to the domain `{}`; remove it", kind.name),
            )?;
        }
        table.pin_height.map(|height| within("domain.pin_height", height, limits::PIN_HEIGHT)).transpose()?;
        let mut domain = Domain::unbounded(kind);
        if let Some(period) = table.period {
            let message = "only a `half-space` or a `channel` takes this, and a `cell` repeats with its `size`; remove it";
            require(kind.has_period(), "domain.period", message)?;
            domain.size[0] = within("domain.period", period, limits::PERIOD)?;
        }
        if kind.has_width() {
            let width = table
                .width
                .ok_or_else(|| Error::input("domain.width", "this is missing; add `width = 5.0`"))?;
            domain.size[1] = within("domain.width", width, limits::WIDTH)?;
        } else if kind.is_radial() && kind.walls() > 0 {
            domain.size[1] = self.radius(kind)?;
        } else if kind.has_size() {
            let size = table
                .size
                .ok_or_else(|| Error::input("domain.size", "this is missing; add `size = [10, 10]`"))?;
            domain.size = [
                within("domain.size", size[0], limits::BOX_SIDE)?,
                within("domain.size", size[1], limits::BOX_SIDE)?,
            ];
        }
        domain.gaps = self.gaps(&domain)?;
        Ok(domain)
    }

    fn probes(&self, domain: &Domain) -> Result<Vec<[f64; 2]>> {
        require(
            self.measure.probes.len() <= MAX_PROBES,
            "measure.probes",
            format!("there are too many; keep to {MAX_PROBES}"),
        )?;
        let probe = |(i, probe): (usize, &PerAxis)| {
            let field = format!("measure.probes.{i}");
            let point = per_axis(&field, *probe, domain.kind)?;
            for (y, [from, to]) in point.into_iter().zip(domain.extent()) {
                // Particles smaller than the unit reach closer to the wall.
                let inside = y.is_finite()
                    && y >= from - 0.5
                    && y <= to + 0.5
                    && (y >= 0.0 || !domain.kind.is_radial());
                require(
                    inside,
                    &field,
                    format!("{y} lies outside the domain; move it between {from} and {to}"),
                )?;
            }
            Ok(point)
        };
        self.measure.probes.iter().enumerate().map(probe).collect()
    }

    fn check_numerics(&self, kind: &DomainKind) -> Result<()> {
        let is_dense = self.solver.operators == super::tables::Operators::Dense;
        let message = "the paper's dense operators cover neither round domains nor rods; remove this";
        require(
            !is_dense || !(kind.is_radial() || self.fluid.hard_core == "rods"),
            "solver.operators",
            message,
        )?;
        if let Some(tolerance) = self.grid.tolerance {
            within("grid.tolerance", tolerance, limits::GRID_TOLERANCE)?;
            let message = "this chooses `points` and `map_length` itself; remove either it or those";
            require(self.grid.points.is_none() && self.grid.map_length.is_none(), "grid.tolerance", message)?;
        }
        if let Some(points) = self.grid.points {
            for (direction, count) in per_axis("grid.points", points, kind)?.into_iter().enumerate() {
                within("grid.points", count, limits::points(kind, direction))?;
                require(count.fract() == 0.0, "grid.points", "use whole numbers")?;
            }
        }
        if let Some(lengths) = self.grid.map_length {
            for length in per_axis("grid.map_length", lengths, kind)? {
                within("grid.map_length", length, limits::MAP_LENGTH)?;
            }
        }
        let sampling = &self.sampling;
        within("sampling.sweeps", sampling.sweeps as f64, limits::SWEEPS)?;
        within("sampling.burn_in", sampling.burn_in.unwrap_or(0) as f64, limits::BURN_IN)?;
        within("sampling.chains", sampling.chains.unwrap_or(2) as f64, limits::CHAINS)?;
        within("sampling.bins", sampling.bins.unwrap_or(2) as f64, limits::BINS.of(kind))?;
        self.solver
            .quadrature_points
            .map(|points| within("solver.quadrature_points", points as f64, limits::QUADRATURE_POINTS))
            .transpose()?;
        self.solver
            .rank_tolerance
            .map(|tolerance| within("solver.rank_tolerance", tolerance, limits::RANK_TOLERANCE))
            .transpose()?;
        within("solver.tolerance", self.solver.tolerance, limits::SOLVER_TOLERANCE)?;
        require(
            self.solver.max_iterations != Some(0),
            "solver.max_iterations",
            "allow at least one iteration",
        )
    }
}

fn per_axis(field: &str, value: PerAxis, kind: &DomainKind) -> Result<[f64; 2]> {
    let wanted = if kind.is_one_dimensional() { "one number, for y2" } else { "a pair, [for y1, for y2]" };
    let fits = matches!(value, PerAxis::One(_)) == kind.is_one_dimensional();
    require(fits, field, format!("the domain `{}` takes {wanted}", kind.name)).map(|()| value.both())
}
