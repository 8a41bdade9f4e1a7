//! The walls, with their patches.

use super::{formula, substances};
use crate::base::algebra::evenly;
use crate::base::units::Dimension::Length;
use crate::base::{Error, Result, say};
use crate::formula::{Formula, Variable};
use crate::geometry::Domain;
use crate::physics::{ExternalPotential, Material, Steele, Wall, WallPatch};
use crate::scenario::Scenario;
use crate::scenario::refusal::{in_range, require};
use crate::scenario::tables::{PatchTable, WallKind, WallTable};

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

/// The lower wall and the upper one, as far as the domain has them, and as a `species` feels them.
pub(super) fn walls(scenario: &Scenario, domain: &Domain, species: usize) -> Result<Vec<Wall>> {
    let (kind, table) = (domain.kind, &scenario.wall);
    scenario.check_keys("wall")?;
    let is_nested = table.upper.as_ref().is_some_and(|upper| upper.upper.is_some());
    require(!is_nested, "wall.upper.upper", "there is no third wall; remove this")?;
    let mut walls: Vec<Wall> = Vec::new();
    if kind.has_radius() {
        let facing = if kind.is_round_pore() { -1.0 } else { 1.0 };
        let flat = wall(scenario, "wall", table, domain, species)?;
        walls.push(flat.rounded(domain.size[1], facing, kind.is_spherical()));
    } else if kind.has_wall_potential() {
        walls.push(wall(scenario, "wall", table, domain, species)?);
    }
    if kind.has_width() {
        let upper = wall(scenario, "wall.upper", &table.upper_wall(), domain, species)?;
        walls.push(Wall { height: domain.size[1], facing: -1.0, ..upper });
    }
    Ok(walls)
}

/// The matter of a solid `wall`, where and when it attracts most.
fn strongest_material(scenario: &Scenario, wall: &Wall) -> Option<Material> {
    let repulsion = wall.repulsion?;
    let places = evenly(wall.period.map_or(-40.0, |_| 0.0), wall.period.unwrap_or(40.0), 161);
    let end = scenario.dynamics.as_ref().filter(|_| wall.strength.uses(Variable::Time)).map(|run| run.end);
    let times = evenly(0.0, end.unwrap_or(0.0), if end.is_some() { 200 } else { 1 });
    let typed = times.iter().flat_map(|time| places.iter().map(|y1| wall.strength.value([*y1, 0.0], *time)));
    // No angle takes a greater strength than this.
    let of_angle =
        wall.contact_angle.map_or(0.0, |_| 2.0 * scenario.fluid.temperature * repulsion.powf(0.25));
    Some(Material {
        strength: typed.chain(wall.patches.iter().map(|patch| patch.strength)).fold(of_angle, f64::max),
        repulsion,
    })
}

/// See [`Domain::gaps`].
pub(super) fn gaps(scenario: &Scenario, domain: &Domain) -> Result<[Option<f64>; 2]> {
    if scenario.wall.kinds() == [WallKind::Hard; 2] {
        return Ok([None; 2]);
    }
    let barrier = GAP_BARRIER[0] * scenario.fluid.temperature;
    let mut gaps = [None::<f64>; 2];
    // Only a wall of graphite differs from species to species.
    for species in
        0..if scenario.wall.kinds().contains(&WallKind::Steele) { scenario.species.len() } else { 1 }
    {
        for (gap, wall) in gaps.iter_mut().zip(walls(scenario, domain, species)?) {
            *gap = strongest_material(scenario, &wall)
                .map(|material| wall.empty_distance(material, barrier).min(gap.unwrap_or(f64::MAX)));
        }
    }
    // The grid needs some room between the ends of the gaps.
    let least = gaps.iter().flatten().sum::<f64>() + 0.2;
    let (field, measured) = if domain.kind.is_radial() {
        ("domain.radius", "to the surface of the solid wall, which leaves")
    } else {
        ("domain.width", "between the surfaces of solid walls, which leave")
    };
    let message = say!("this is measured {measured} no room; go above ", Length.of(least).digits(3));
    require(domain.size[1] > least || !domain.kind.is_bounded() && domain.kind.is_radial(), field, message)?;
    Ok(gaps)
}

/// Checks that a run which began in `domain` can go on with these walls.
pub(in crate::scenario) fn check_walls_under_way(scenario: &Scenario, domain: &Domain) -> Result<()> {
    for (wall, gap) in walls(scenario, domain, 0)?.iter().zip(domain.gaps) {
        let material = strongest_material(scenario, wall);
        let message = "this cannot change during a run; set it at the start";
        require(material.is_some() == gap.is_some(), "wall.kind", message)?;
        let holds = material.zip(gap).is_none_or(|(material, gap)| {
            wall.potential_of(material, gap).0 >= GAP_BARRIER[1] * scenario.fluid.temperature
        });
        let message = "the fluid would come nearer to this solid wall than the grid of the run reaches; start the run with these values";
        require(holds, "wall", message)?;
    }
    Ok(())
}

/// Steele's potential on a `species`, for the wall of `table` at the key `place`.
fn graphite(
    scenario: &Scenario,
    place: &str,
    table: &WallTable,
    domain: &Domain,
    species: usize,
) -> Result<Steele> {
    let field = format!("{place}.kind");
    let message = "Steele's potential is that of flat graphite; use a `slit`, or the kind \"solid\"";
    require(!domain.kind.is_radial(), &field, message)?;
    let message =
        "graphite has its own strength, and so its own angle; remove this, or use the kind \"solid\"";
    require(table.contact_angle.is_none(), &format!("{place}.contact_angle"), message)?;
    let [diameter, energy] = substances::diameter_and_energy(scenario, species)?;
    let units = scenario.units().ok_or_else(|| {
        let message = "graphite needs a real fluid; give the first species a substance, such as \"argon\"";
        Error::input(field, message)
    })?;
    Ok(Steele::graphite(units, diameter, energy))
}

/// The wall of `table`, which stands at the key `place`, as if it were the lower one.
fn wall(
    scenario: &Scenario,
    place: &str,
    table: &WallTable,
    domain: &Domain,
    species: usize,
) -> Result<Wall> {
    let steele = (table.kind == Some(WallKind::Steele))
        .then(|| graphite(scenario, place, table, domain, species))
        .transpose()?;
    let field = format!("{place}.strength");
    let strength = if steele.is_some() && table.strength.is_none() {
        Formula::constant(1.0)
    } else {
        formula::formula(scenario, &field, table.strength.as_ref())?
    };
    let message = "this may depend on y1 and t alone; put the rest in a species' ‹potential›";
    require(!strength.uses(Variable::Y2), &field, message)?;
    let planar = "this domain does not vary along its wall; remove this pattern, or choose a 2D domain";
    require(!domain.kind.is_one_dimensional() || !strength.uses(Variable::Y1), &field, planar)?;
    let period = domain.periods()[0];
    let far = if period.is_some() { Vec::new() } else { vec![f64::NEG_INFINITY, f64::INFINITY] };
    for y1 in evenly(period.map_or(-20.0, |_| 0.0), period.unwrap_or(20.0), 41).into_iter().chain(far) {
        let value = strength.value([y1, 0.0], 0.0);
        let message = say!(
            "this has no value at y1 = ",
            Length.of(y1),
            "; a pattern that repeats needs ‹domain.period›"
        );
        require(!value.is_nan(), &field, message)?;
        in_range(&field, value)?;
    }
    let patch = |(index, patch): (usize, &PatchTable)| {
        let field = format!("{place}.patch.{index}.to");
        require(patch.to > patch.from, &field, "the patch has no length; put this above ‹from›")?;
        Ok(WallPatch { range: [patch.from, patch.to], strength: patch.strength })
    };
    let is_solid = table.kind.unwrap_or_default() != WallKind::Hard;
    for (key, value) in [("repulsion", table.repulsion), ("grip", table.grip)] {
        let message = say!("a hard wall has none; remove this, or set ‹{place}.kind› = \"solid\"");
        require(is_solid || value.is_none(), &format!("{place}.{key}"), message)?;
    }
    Ok(Wall {
        repulsion: is_solid.then(|| table.repulsion()),
        contact_angle: table.contact_angle.map(f64::to_radians),
        patches: table.patches.iter().flatten().enumerate().map(patch).collect::<Result<_>>()?,
        strength,
        period,
        steele,
        ..Wall::floor(0.0)
    })
}
