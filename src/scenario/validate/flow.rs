//! Checks the body force, the viscosity and the motion of the walls.

use super::{formula, phases};
use crate::base::algebra::evenly;
use crate::base::units::Dimension::{Density, Time};
use crate::base::{Error, Result, say};
use crate::formula::{DensityFormula, Variable};
use crate::geometry::Domain;
use crate::physics::Fluid;
use crate::physics::flow::{DENSEST, Flow, Viscosity, ViscosityLaw, WallMotion};
use crate::scenario::Scenario;
use crate::scenario::refusal::{in_range, require};
use crate::scenario::tables::solid::SolidTable;
use crate::scenario::tables::{
    DynamicsModel, DynamicsTable, Expression, ViscosityEntry, WallKind, WallTable,
};

/// Refuses inertia without viscosity beside solid matter, where the density falls too steeply to carry sound.
pub(crate) fn check_motion_at_solids(scenario: &Scenario) -> Result<()> {
    let has_solid = !scenario.solids.is_empty() || scenario.wall.kinds() != [WallKind::Hard; 2];
    let message = if scenario.wall.kinds().contains(&WallKind::Steele) {
        "at graphite the fluid moves overdamped only; use that model, or a wall of the kind \"solid\" with ‹dynamics.viscosity›"
    } else {
        "beside a solid, sound would break without viscosity; give ‹dynamics.viscosity›, or use the model \"overdamped\""
    };
    let is_inviscid = |run: &DynamicsTable| {
        run.viscosity.as_ref().is_none_or(|entry| *entry == ViscosityEntry::Typed(Expression::Number(0.0)))
    };
    let inertial = scenario.dynamics.as_ref().filter(|run| run.model == DynamicsModel::Inertial);
    let rings = inertial.is_some_and(is_inviscid);
    require(!rings || !has_solid, "dynamics.model", message)?;
    let is_planar_or_cell =
        scenario.domain_kind().is_ok_and(|kind| kind.is_one_dimensional() || kind.is_cell());
    let message = "a viscous fluid can meet a solid wall only in a planar domain; use a hard wall with a ‹wall.slip_length›, or a `cell` with a solid for the wall";
    require(!scenario.is_viscous() || !has_solid || is_planar_or_cell, "wall.kind", message)
}

pub(in crate::scenario) fn flow(scenario: &Scenario, fluid: &Fluid, domain: &Domain) -> Result<Flow> {
    let walls = [
        wall_motion(scenario, "wall", &scenario.wall)?,
        wall_motion(scenario, "wall.upper", &scenario.wall.upper_wall())?,
    ];
    let grips = scenario.solids.iter().map(SolidTable::grip).collect();
    let Some(dynamics) = &scenario.dynamics else { return Ok(Flow { walls, grips, ..Flow::default() }) };
    let (force, friction) = (dynamics.force(), dynamics.friction());
    let viscosity = viscosity(scenario, dynamics, fluid)?;
    let message = "this domain has the symmetry of its centre, and no flow past a wall; remove this, or draw a circle in a `cell`";
    for (field, is_given) in
        [("dynamics.force", force != [0.0; 2]), ("dynamics.viscosity", viscosity.is_some())]
    {
        require(!is_given || !domain.kind.is_radial(), field, message)?;
    }
    let message = "rods cannot flow along a wall, or be sheared; remove this, or choose spheres or disks";
    for (field, is_given) in
        [("dynamics.force", force[0] != 0.0), ("dynamics.viscosity", viscosity.is_some())]
    {
        require(!is_given || !fluid.interactions.has_rods(), field, message)?;
    }
    let has_one_grid = domain.kind.is_cell() || fluid.interactions.radii().len() < 2;
    let message = "hard cores of different sizes can have a viscosity only in a `cell`; use that with solids for walls, or give all species one diameter";
    require(viscosity.is_none() || has_one_grid, "dynamics.viscosity", message)?;
    let message = "a wall of graphite has no grip on a viscous fluid; use the kind \"solid\" or \"hard\"";
    require(viscosity.is_none() || !scenario.wall.kinds().contains(&WallKind::Steele), "wall.kind", message)?;
    Ok(Flow { force, friction, viscosity, walls, grips })
}

fn viscosity(scenario: &Scenario, dynamics: &DynamicsTable, fluid: &Fluid) -> Result<Option<Viscosity>> {
    let law = |field: &str, entry: &Option<ViscosityEntry>| {
        let message =
            "only the inertial model has viscosity; set ‹dynamics.model› = \"inertial\", or remove this";
        require(entry.is_none() || dynamics.model == DynamicsModel::Inertial, field, message)?;
        let law = viscosity_law(scenario, field, entry.as_ref(), fluid)?;
        check_values(field, &law).map(|()| law)
    };
    let shear = law("dynamics.viscosity", &dynamics.viscosity)?;
    let bulk = law("dynamics.bulk_viscosity", &dynamics.bulk_viscosity)?;
    Ok((!shear.is_zero() || !bulk.is_zero()).then_some(Viscosity { shear, bulk }))
}

fn viscosity_law(
    scenario: &Scenario,
    field: &str,
    entry: Option<&ViscosityEntry>,
    fluid: &Fluid,
) -> Result<ViscosityLaw> {
    Ok(match entry {
        None => ViscosityLaw::default(),
        Some(ViscosityEntry::Typed(Expression::Number(value))) => {
            ViscosityLaw::Typed(DensityFormula::constant(*value))
        }
        Some(ViscosityEntry::Typed(Expression::Formula(text))) => ViscosityLaw::Typed(
            DensityFormula::parse(text, &scenario.parameters)
                .map_err(|error| Error::input(field, error.to_string()))?,
        ),
        Some(ViscosityEntry::TwoPhase(own)) => {
            let phases = phases::saturate(fluid, field).map_err(|_| Error::input(field, "this fluid has no liquid and vapour at this temperature; give a number, or a formula in n"))?;
            ViscosityLaw::TwoPhase { values: [own.vapour, own.liquid], phases }
        }
    })
}

/// The motion of the wall of `table`, which stands at the key `place`.
fn wall_motion(scenario: &Scenario, place: &str, table: &WallTable) -> Result<WallMotion> {
    let [of_velocity, of_slip] = ["velocity", "slip_length"].map(|key| format!("{place}.{key}"));
    let velocity = formula::formula(scenario, &of_velocity, table.velocity.as_ref())?;
    let is_rigid = !velocity.uses(Variable::Y1) && !velocity.uses(Variable::Y2);
    require(is_rigid, &of_velocity, "a wall slides as a whole; use a number, or a formula in t")?;
    let end = scenario.dynamics.as_ref().map_or(0.0, |run| run.end.clamp(0.0, DynamicsTable::LATEST_END));
    let times = if velocity.uses(Variable::Time) { evenly(0.0, end, 1001) } else { vec![0.0] };
    for time in times {
        let at_time = |error: Error| match error {
            Error::Input { field, message, .. } => Error::input(
                field,
                say!("this is undefined or too large at t = ", Time.of(time), ": ", message),
            ),
            other => other,
        };
        in_range(&of_velocity, velocity.value([0.0; 2], time)).map_err(at_time)?;
    }
    if table.kind.unwrap_or_default() != WallKind::Hard {
        let message =
            "a solid wall has no sharp contact at which to slip; remove this, and set its ‹wall.grip›";
        require(table.slip_length.is_none(), &of_slip, message)?;
        return Ok(WallMotion { velocity, slip_length: f64::INFINITY, grip: table.grip() });
    }
    Ok(WallMotion { velocity, slip_length: table.slip_length(), grip: 0.0 })
}

/// Refuses a law that is negative or not finite, and names the lowest such density.
fn check_values(field: &str, law: &ViscosityLaw) -> Result<()> {
    let dilute = (0..40).map(|k| 1e-3 * 0.6f64.powi(k));
    let mut densities: Vec<f64> =
        (0..3000).map(|k| f64::from(k) / 1000.0).chain(evenly(3.0, DENSEST, 971)).chain(dilute).collect();
    densities.sort_by(f64::total_cmp);
    let values = law.values(&densities);
    let Some((density, value)) =
        densities.iter().zip(values).find(|(_, value)| !(0.0..1e200).contains(value))
    else {
        return Ok(());
    };
    let (fault, remedy) =
        if value < 0.0 { ("negative", "max(0, …)") } else { ("not finite", "min(n, …)") };
    let message = say!(
        "this is {fault} at the density n = ",
        Density.of(*density),
        "; keep it finite and at or above zero at every density, as with {remedy}"
    );
    Err(Error::input(field, message))
}
