//! Checks the body force, the viscosity and the motion of the walls.

use super::{bulk, require, within};
use crate::base::algebra::evenly;
use crate::base::text::shortest;
use crate::base::{Error, Result};
use crate::formula::{DensityFormula, Variable};
use crate::geometry::Domain;
use crate::physics::Fluid;
use crate::physics::flow::{DENSEST, Flow, Viscosity, ViscosityLaw, WallMotion};
use crate::scenario::tables::{
    DynamicsModel, DynamicsTable, Expression, ViscosityEntry, WallKind, WallTable,
};
use crate::scenario::{Scenario, limits};

/// The grip of solid matter that is given none.
pub(crate) const GRIP: f64 = 10.0;

impl Scenario {
    pub(in crate::scenario) fn flow(&self, fluid: &Fluid, domain: &Domain) -> Result<Flow> {
        let walls = [
            self.wall_motion("wall", &self.wall, domain)?,
            self.wall_motion("wall.upper", &self.wall.upper_wall(), domain)?,
        ];
        let grips = self.solids.iter().map(|solid| solid.grip.unwrap_or(GRIP)).collect();
        let Some(dynamics) = &self.dynamics else { return Ok(Flow { walls, grips, ..Flow::default() }) };
        let force = dynamics.force.unwrap_or_default();
        for component in force {
            within("dynamics.force", component, limits::FORCE)?;
        }
        let friction = within("dynamics.friction", dynamics.friction(), limits::FRICTION)?;
        let viscosity = self.viscosity(dynamics, fluid)?;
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
        require(viscosity.is_none() || !self.wall.kinds().contains(&WallKind::Steele), "wall.kind", message)?;
        Ok(Flow { force, friction, viscosity, walls, grips })
    }

    fn viscosity(&self, dynamics: &DynamicsTable, fluid: &Fluid) -> Result<Option<Viscosity>> {
        let law = |field: &str, entry: &Option<ViscosityEntry>| {
            let message =
                "only the inertial model has viscosity; set dynamics.model = \"inertial\", or remove this";
            require(entry.is_none() || dynamics.model == DynamicsModel::Inertial, field, message)?;
            let law = self.viscosity_law(field, entry.as_ref(), fluid)?;
            check_values(field, &law).map(|()| law)
        };
        let (shear, bulk) = (
            law("dynamics.viscosity", &dynamics.viscosity)?,
            law("dynamics.bulk_viscosity", &dynamics.bulk_viscosity)?,
        );
        Ok((!shear.is_zero() || !bulk.is_zero()).then_some(Viscosity { shear, bulk }))
    }

    fn viscosity_law(
        &self,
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
                DensityFormula::parse(text, &self.parameters)
                    .map_err(|error| Error::input(field, error.to_string()))?,
            ),
            Some(ViscosityEntry::TwoPhase { vapour, liquid }) => {
                let phases = bulk::saturate(fluid, field).map_err(|_| Error::input(field, "this fluid has no liquid and vapour at this temperature; give a number, or a formula in n"))?;
                ViscosityLaw::TwoPhase {
                    values: [
                        within(field, *vapour, limits::VISCOSITY)?,
                        within(field, *liquid, limits::VISCOSITY)?,
                    ],
                    phases,
                }
            }
        })
    }

    /// The motion of the wall of `table`, which stands at the key `place`.
    fn wall_motion(&self, place: &str, table: &WallTable, domain: &Domain) -> Result<WallMotion> {
        let kind = domain.kind;
        let [of_velocity, of_slip] = ["velocity", "slip_length"].map(|key| format!("{place}.{key}"));
        let message = format!("this does not apply to the domain `{}`; remove it", kind.name);
        require(
            table.velocity.is_none() || (kind.has_wall_potential() && !kind.is_radial()),
            &of_velocity,
            &message,
        )?;
        require(table.slip_length.is_none() || (kind.walls() > 0 && !kind.is_radial()), &of_slip, &message)?;
        let velocity = self.formula(&of_velocity, table.velocity.as_ref())?;
        let is_rigid = !velocity.uses(Variable::Y1) && !velocity.uses(Variable::Y2);
        require(is_rigid, &of_velocity, "a wall slides as a whole; use a number, or a formula in t")?;
        let end = self.dynamics.as_ref().map_or(0.0, |run| run.end.clamp(0.0, *limits::END.end()));
        let times = if velocity.uses(Variable::Time) { evenly(0.0, end, 1001) } else { vec![0.0] };
        if let Some(time) =
            times.into_iter().find(|time| !limits::WALL_VELOCITY.contains(&velocity.value([0.0; 2], *time)))
        {
            let most = limits::WALL_VELOCITY.end();
            return Err(Error::input(
                of_velocity,
                format!(
                    "this is undefined or too large at t = {}; keep it between -{most} and {most}",
                    shortest(time, 4)
                ),
            ));
        }
        let slip_length = table.slip_length.unwrap_or(0.0);
        require(slip_length >= 0.0, &of_slip, "use 0 for no slip, a positive length, or inf for free slip")?;
        if table.kind.unwrap_or_default() != WallKind::Hard {
            let message =
                "a solid wall has no sharp contact at which to slip; remove this, and set its `grip`";
            require(table.slip_length.is_none(), &of_slip, message)?;
            return Ok(WallMotion { velocity, slip_length: f64::INFINITY, grip: table.grip.unwrap_or(GRIP) });
        }
        Ok(WallMotion { velocity, slip_length, grip: 0.0 })
    }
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
    Err(Error::input(
        field,
        format!(
            "this is {fault} at the density n = {}; keep it finite and at or above zero at every density, as with {remedy}",
            shortest(*density, 4)
        ),
    ))
}
