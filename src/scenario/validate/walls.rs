//! The walls, with their patches.

use super::{require, within};
use crate::base::Error;
use crate::base::Result;
use crate::base::algebra::evenly;
use crate::formula::Formula;
use crate::formula::Variable;
use crate::geometry::Domain;
use crate::physics::Steele;
use crate::physics::{ExternalPotential, Material};
use crate::physics::{Wall, WallPatch};
use crate::scenario::tables::WallKind;
use crate::scenario::tables::{PatchTable, WallTable};
use crate::scenario::{Scenario, limits};

const MAX_PATCHES: usize = 200;

/// The grid begins where a solid wall's potential is this many k_BT high. A run may lower it to the second number there.
pub(crate) const GAP_BARRIER: [f64; 2] = [30.0, 14.0];

/// The first key that gives a wall or a solid by its contact angle.
pub(in crate::scenario) fn key_of_angle(external: &ExternalPotential) -> Option<String> {
    let of_wall = external.walls.iter().position(|wall| wall.contact_angle.is_some());
    let of_solid = || external.solids.as_ref()?.matter.iter().position(|matter| matter.is_given_by_angle);
    of_wall
        .map(|side| format!("{}.contact_angle", ["wall", "wall.upper"][side]))
        .or_else(|| Some(format!("solid.{}.contact_angle", of_solid()?)))
}

impl Scenario {
    /// The lower wall and the upper one, as far as the domain has them, and as a `species` feels them.
    pub(super) fn walls(&self, domain: &Domain, species: usize) -> Result<Vec<Wall>> {
        let (kind, table) = (domain.kind, &self.wall);
        for (key, is_given, applies) in [
            ("wall.kind", table.kind.is_some(), kind.has_wall_potential()),
            ("wall.repulsion", table.repulsion.is_some(), kind.has_wall_potential()),
            ("wall.grip", table.grip.is_some(), kind.has_wall_potential()),
            ("wall.strength", table.strength.is_some(), kind.has_wall_potential()),
            ("wall.contact_angle", table.contact_angle.is_some(), kind.has_wall_potential()),
            ("wall.patch", table.patches.is_some(), kind.has_wall_potential()),
            ("wall.upper", table.upper.is_some(), kind.has_width()),
        ] {
            require(
                applies || !is_given,
                key,
                format!("this does not apply to the domain `{}`; remove it", kind.name),
            )?;
        }
        let is_nested = table.upper.as_ref().is_some_and(|upper| upper.upper.is_some());
        require(!is_nested, "wall.upper.upper", "there is no third wall; remove this")?;
        let mut walls: Vec<Wall> = Vec::new();
        if kind.has_radius() {
            let facing = if kind.is_round_pore() { -1.0 } else { 1.0 };
            walls.push(self.wall("wall", table, domain, species)?.rounded(
                domain.size[1],
                facing,
                kind.is_spherical(),
            ));
        } else if kind.has_wall_potential() {
            walls.push(self.wall("wall", table, domain, species)?);
        }
        if kind.has_width() {
            let upper = self.wall("wall.upper", &table.upper_wall(), domain, species)?;
            walls.push(Wall { height: domain.size[1], facing: -1.0, ..upper });
        }
        Ok(walls)
    }

    /// The matter of a solid `wall`, where and when it attracts most.
    fn strongest_material(&self, wall: &Wall) -> Option<Material> {
        let repulsion = wall.repulsion?;
        let places = evenly(wall.period.map_or(-40.0, |_| 0.0), wall.period.unwrap_or(40.0), 161);
        let end = self.dynamics.as_ref().filter(|_| wall.strength.uses(Variable::Time)).map(|run| run.end);
        let times = evenly(0.0, end.unwrap_or(0.0), if end.is_some() { 200 } else { 1 });
        let typed =
            times.iter().flat_map(|time| places.iter().map(|y1| wall.strength.value([*y1, 0.0], *time)));
        // No angle takes a greater strength than this.
        let of_angle =
            wall.contact_angle.map_or(0.0, |_| 2.0 * self.fluid.temperature * repulsion.powf(0.25));
        Some(Material {
            strength: typed.chain(wall.patches.iter().map(|patch| patch.strength)).fold(of_angle, f64::max),
            repulsion,
        })
    }

    /// See [`Domain::gaps`].
    pub(super) fn gaps(&self, domain: &Domain) -> Result<[Option<f64>; 2]> {
        if self.wall.kinds() == [WallKind::Hard; 2] {
            return Ok([None; 2]);
        }
        let barrier = GAP_BARRIER[0] * self.fluid.temperature;
        let mut gaps = [None::<f64>; 2];
        // Only a wall of graphite differs from species to species.
        for species in 0..if self.wall.kinds().contains(&WallKind::Steele) { self.species.len() } else { 1 } {
            for (gap, wall) in gaps.iter_mut().zip(self.walls(domain, species)?) {
                *gap = self
                    .strongest_material(&wall)
                    .map(|material| wall.empty_distance(material, barrier).min(gap.unwrap_or(f64::MAX)));
            }
        }
        let least = gaps.iter().flatten().sum::<f64>() + 0.2;
        if domain.kind.is_radial() {
            let message = format!(
                "this is measured to the surface of the solid wall, which leaves no room; go above {least:.1}"
            );
            return require(!domain.kind.is_round_pore() || domain.size[1] > least, "domain.radius", message)
                .map(|()| gaps);
        }
        require(
            domain.size[1] > least,
            "domain.width",
            format!(
                "this is measured between the surfaces of solid walls, which leave no room; go above {least:.1}"
            ),
        )?;
        Ok(gaps)
    }

    /// Checks that a run which began in `domain` can go on with these walls.
    pub(in crate::scenario) fn check_walls_under_way(&self, domain: &Domain) -> Result<()> {
        for (wall, gap) in self.walls(domain, 0)?.iter().zip(domain.gaps) {
            let material = self.strongest_material(wall);
            require(
                material.is_some() == gap.is_some(),
                "wall.kind",
                "this cannot change during a run; set it at the start",
            )?;
            let holds = material.zip(gap).is_none_or(|(material, gap)| {
                wall.potential_of(material, gap).0 >= GAP_BARRIER[1] * self.fluid.temperature
            });
            require(
                holds,
                "wall",
                "the fluid would come nearer to this solid wall than the grid of the run reaches; start the run with these values",
            )?;
        }
        Ok(())
    }

    /// Steele's potential on a `species`, for the wall of `table` at the key `place`.
    fn graphite(&self, place: &str, table: &WallTable, domain: &Domain, species: usize) -> Result<Steele> {
        let field = format!("{place}.kind");
        require(
            !domain.kind.is_radial(),
            &field,
            "Steele's potential is that of flat graphite; use a `slit`, or the kind \"solid\"",
        )?;
        let message =
            "graphite has its own strength, and so its own angle; remove this, or use the kind \"solid\"";
        require(table.contact_angle.is_none(), &format!("{place}.contact_angle"), message)?;
        let [diameter, energy] = self.diameter_and_energy(species)?;
        let units = self.units().ok_or_else(|| {
            Error::input(
                field,
                "graphite needs a real fluid; give the first species a substance, such as \"argon\"",
            )
        })?;
        Ok(Steele::graphite(units, diameter, energy))
    }

    /// The wall of `table`, which stands at the key `place`, as if it were the lower one.
    fn wall(&self, place: &str, table: &WallTable, domain: &Domain, species: usize) -> Result<Wall> {
        let steele = (table.kind == Some(WallKind::Steele))
            .then(|| self.graphite(place, table, domain, species))
            .transpose()?;
        let field = format!("{place}.strength");
        let strength = if steele.is_some() && table.strength.is_none() {
            Formula::constant(1.0)
        } else {
            self.formula(&field, table.strength.as_ref())?
        };
        require(
            !strength.uses(Variable::Y2),
            &field,
            "this may depend on y1 and t alone; put the rest in a species' `potential`",
        )?;
        let planar = "this domain does not vary along its wall; remove this pattern, or choose a 2D domain";
        require(!domain.kind.is_one_dimensional() || !strength.uses(Variable::Y1), &field, planar)?;
        let period = domain.periods()[0];
        let far = if period.is_some() { Vec::new() } else { vec![f64::NEG_INFINITY, f64::INFINITY] };
        for y1 in evenly(period.map_or(-20.0, |_| 0.0), period.unwrap_or(20.0), 41).into_iter().chain(far) {
            let value = strength.value([y1, 0.0], 0.0);
            require(
                !value.is_nan(),
                &field,
                format!("this has no value at y1 = {y1}; a pattern that repeats needs domain.period"),
            )?;
            within(&field, value, limits::WALL_STRENGTH)?;
        }
        let angle = |degrees: f64| {
            let field = format!("{place}.contact_angle");
            require(
                table.strength.is_none(),
                &field,
                format!("`{place}.strength` is given too; keep one of them"),
            )?;
            within(&field, degrees, limits::CONTACT_ANGLES).map(f64::to_radians)
        };
        let patches = table.patches.as_deref().unwrap_or_default();
        let field = format!("{place}.patch");
        require(patches.is_empty() || !domain.kind.is_one_dimensional(), &field, planar)?;
        require(patches.len() <= MAX_PATCHES, &field, format!("there are too many; keep to {MAX_PATCHES}"))?;
        let patch = |(index, patch): (usize, &PatchTable)| {
            let key = |name: &str| format!("{field}.{index}.{name}");
            let range = [
                within(&key("from"), patch.from, limits::POSITION)?,
                within(&key("to"), patch.to, limits::POSITION)?,
            ];
            require(patch.to > patch.from, &key("to"), "the patch has no length; put this above `from`")?;
            Ok(WallPatch {
                range,
                strength: within(&key("strength"), patch.strength, limits::WALL_STRENGTH)?,
            })
        };
        let is_solid = table.kind.unwrap_or_default() != WallKind::Hard;
        for (key, value, allowed) in
            [("repulsion", table.repulsion, limits::REPULSION), ("grip", table.grip, limits::GRIP)]
        {
            let field = format!("{place}.{key}");
            require(
                is_solid || value.is_none(),
                &field,
                "a hard wall has none; remove this, or add kind = \"solid\"",
            )?;
            within(&field, value.unwrap_or(1.0), allowed)?;
        }
        Ok(Wall {
            repulsion: is_solid.then(|| table.repulsion.unwrap_or(1.0)),
            contact_angle: table.contact_angle.map(angle).transpose()?,
            patches: patches.iter().enumerate().map(patch).collect::<Result<_>>()?,
            strength,
            period,
            steele,
            ..Wall::floor(0.0)
        })
    }
}
