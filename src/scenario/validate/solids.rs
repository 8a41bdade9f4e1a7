//! The solids of a cell.

use std::sync::Arc;

use crate::base::units::Dimension::Length;
use crate::base::{Error, Message, Result, say};
use crate::geometry::{Domain, polygon};
use crate::physics::{Material, SolidMatter, Solids};

use crate::scenario::Scenario;
use crate::scenario::refusal::require;
use crate::scenario::solid::{SolidShape, SolidTable};

/// The most corners of all outlines together.
const MAX_CORNERS: usize = 40_000;

/// A solid spans at most this many cells each way, and a cell with solids is at least this long.
const MAX_CELLS: f64 = 8.0;
const LEAST_SIDE: f64 = 2.0;

/// A shape of less area than this, in σ², has none.
const LEAST_AREA: f64 = 1e-4;

pub(super) fn checked_solids(scenario: &Scenario, domain: &Domain) -> Result<Option<Arc<Solids>>> {
    if scenario.solids.is_empty() {
        return Ok(None);
    }
    scenario.check_keys("solid")?;
    let message = say!("a cell with solids needs sides of ", Length.of(LEAST_SIDE), " at least; enlarge it");
    require(domain.size.iter().all(|side| *side >= LEAST_SIDE), "domain.size", message)?;
    for (index, solid) in scenario.solids.iter().enumerate() {
        check_outline(solid, index, domain.size)?;
    }
    let matter = scenario.solids.iter().map(|solid| SolidMatter {
        material: Material { strength: solid.strength(), repulsion: solid.repulsion() },
        angle: solid.contact_angle.map(f64::to_radians),
        is_given_by_angle: solid.contact_angle.is_some(),
    });
    let outlines: Vec<_> = scenario.solids.iter().map(SolidTable::outline).collect();
    let corners: usize = outlines.iter().flatten().map(Vec::len).sum();
    let message = format!(
        "their outlines have {corners} corners; keep to {MAX_CORNERS}, counting four to a diameter on a circle"
    );
    require(corners <= MAX_CORNERS, "solid", message)?;
    Ok(Some(Arc::new(Solids::new(outlines, matter.collect(), domain.size))))
}

/// Checks one solid by itself, in a cell of this `size`.
#[cfg(feature = "gui")]
pub(crate) fn check_shape(solid: &SolidTable, size: [f64; 2]) -> Result<()> {
    use crate::scenario::keys::{self, Table};

    let table = toml::Value::try_from(solid).map_err(|error| Error::input("solid", error.to_string()))?;
    keys::check("solid.0", SolidTable::keys(), &table, crate::geometry::DomainKind::CELL)
        .and_then(|()| check_outline(solid, 0, size))
}

/// The shape of a solid that has the keys of that shape and no others.
fn checked_shape(solid: &SolidTable, index: usize) -> Result<SolidShape> {
    let field = |key: &str| format!("solid.{index}.{key}");
    let message = "this is missing; use \"polygon\", \"circle\", \"rectangle\" or \"stroke\"";
    let shape = solid.shape.ok_or_else(|| Error::input(field("shape"), message))?;
    let (needed, example): (&[&str], &str) = match shape {
        SolidShape::Polygon => (&["points"], "points = [[0, 0], [4, 0], [2, 3]]"),
        SolidShape::Circle => (&["centre", "radius"], "centre = [4, 4] and radius = 1"),
        SolidShape::Rectangle => (&["from", "to"], "from = [0, 0] and to = [4, 2]"),
        SolidShape::Stroke => (&["points"], "points = [[0, 0], [4, 0]] and width = 2"),
    };
    for (key, is_given) in [
        ("points", !solid.points.is_empty()),
        ("centre", solid.centre.is_some()),
        ("radius", solid.radius.is_some()),
        ("from", solid.from.is_some()),
        ("to", solid.to.is_some()),
        ("width", solid.width.is_some() && shape != SolidShape::Stroke),
    ] {
        let fault = if is_given { "this does not apply" } else { "this is missing" };
        let message = format!("{fault}; a {} takes keys such as {example}", shape.name());
        require(is_given == needed.contains(&key), &field(key), message)?;
    }
    Ok(shape)
}

/// Checks the outline of the solid with this `index`, in a cell of this `size`.
fn check_outline(solid: &SolidTable, index: usize, size: [f64; 2]) -> Result<()> {
    let field = |key: &str| format!("solid.{index}.{key}");
    let shape = checked_shape(solid, index)?;
    let key = field(match shape {
        SolidShape::Circle => "centre",
        SolidShape::Rectangle => "to",
        _ => "points",
    });
    let fits = solid.bounds().iter().zip(size).all(|([from, to], side)| to - from <= MAX_CELLS * side);
    let message =
        format!("this spans more than {MAX_CELLS} cells; shorten it, since one cell repeats by itself");
    require(fits, &format!("solid.{index}"), message)?;
    if let Some([first, second]) =
        polygon::crossing_sides(&solid.points).filter(|_| shape == SolidShape::Polygon)
    {
        let [first, second] = [first, second].map(|corner| place(solid.points[corner]));
        let fault = say!("the polygon crosses itself, in the sides from ", first, " and from ", second);
        return Err(Error::input(key, say!(fault, "; list the corners in order round it")));
    }
    if let Some(corner) =
        (shape == SolidShape::Polygon).then(|| polygon::twisted_side(&solid.points)).flatten()
    {
        let corner = place(solid.points[corner]);
        let fault = say!("the polygon crosses itself at a corner, and turns inside out from ", corner);
        return Err(Error::input(key, say!(fault, " on; draw it as two solids")));
    }
    let has_area = || solid.outline().iter().map(|ring| polygon::area(ring)).sum::<f64>() >= LEAST_AREA;
    let message = format!("the {} has no area; give it corners that do not lie on one line", shape.name());
    require(shape == SolidShape::Stroke || has_area(), &key, message)
}

fn place(point: polygon::Point) -> Message {
    say!("[", Length.of(point[0]).digits(7), ", ", Length.of(point[1]).digits(7), "]")
}
