//! The solids of a cell.

use std::sync::Arc;

use super::{require, within};
use crate::base::{Error, Result};
use crate::geometry::{Domain, polygon};
use crate::physics::{Material, SolidMatter, Solids};
use crate::scenario::solid::{SolidShape, SolidTable};
use crate::scenario::{Scenario, limits};

const MAX_SOLIDS: usize = 500;

/// The most points of one solid, and the most corners of all outlines together.
const MAX_POINTS: usize = 2000;
const MAX_CORNERS: usize = 40_000;

/// A solid spans at most this many cells each way, and a cell with solids is at least this long.
const MAX_CELLS: f64 = 8.0;
const LEAST_SIDE: f64 = 2.0;

/// A shape of less area than this, in σ², has none.
const LEAST_AREA: f64 = 1e-4;

impl Scenario {
    pub(super) fn checked_solids(&self, domain: &Domain) -> Result<Option<Arc<Solids>>> {
        if self.solids.is_empty() {
            return Ok(None);
        }
        let message = "solids are drawn in the domain `cell`; use that, or wall.kind = \"solid\" for a flat wall of the same matter";
        require(domain.kind.is_cell(), "solid", message)?;
        require(
            self.solids.len() <= MAX_SOLIDS,
            "solid",
            format!("there are too many; keep to {MAX_SOLIDS}"),
        )?;
        let message = format!("a cell with solids needs sides of {LEAST_SIDE} at least; enlarge it");
        require(domain.size.iter().all(|side| *side >= LEAST_SIDE), "domain.size", message)?;
        let mut matter: Vec<SolidMatter> = Vec::new();
        for (index, solid) in self.solids.iter().enumerate() {
            solid.check_shape(index, domain.size)?;
            matter.push(solid.matter(index)?);
        }
        let outlines: Vec<_> = self.solids.iter().map(SolidTable::outline).collect();
        let corners: usize = outlines.iter().flatten().map(Vec::len).sum();
        let message = format!(
            "their outlines have {corners} corners; keep to {MAX_CORNERS}, counting four to a unit of length on a circle"
        );
        require(corners <= MAX_CORNERS, "solid", message)?;
        Ok(Some(Arc::new(Solids::new(outlines, matter, domain.size))))
    }
}

impl SolidTable {
    fn matter(&self, index: usize) -> Result<SolidMatter> {
        let field = |key: &str| format!("solid.{index}.{key}");
        let message = "`strength` is given too; keep one of them";
        require(self.strength.is_none() || self.contact_angle.is_none(), &field("contact_angle"), message)?;
        within(&field("grip"), self.grip.unwrap_or(0.0), limits::GRIP)?;
        let angle = self
            .contact_angle
            .map(|degrees| within(&field("contact_angle"), degrees, limits::CONTACT_ANGLES));
        Ok(SolidMatter {
            material: Material {
                strength: within(&field("strength"), self.strength.unwrap_or(0.0), limits::WALL_STRENGTH)?,
                repulsion: within(&field("repulsion"), self.repulsion.unwrap_or(1.0), limits::REPULSION)?,
            },
            angle: angle.transpose()?.map(f64::to_radians),
            is_given_by_angle: self.contact_angle.is_some(),
        })
    }

    /// Checks that it has the keys of its shape and no others.
    fn check_keys(&self, index: usize) -> Result<SolidShape> {
        let field = |key: &str| format!("solid.{index}.{key}");
        let message = "this is missing; use \"polygon\", \"circle\", \"rectangle\" or \"stroke\"";
        let shape = self.shape.ok_or_else(|| Error::input(field("shape"), message))?;
        let (needed, example): (&[&str], &str) = match shape {
            SolidShape::Polygon => (&["points"], "points = [[0, 0], [4, 0], [2, 3]]"),
            SolidShape::Circle => (&["centre", "radius"], "centre = [4, 4] and radius = 1"),
            SolidShape::Rectangle => (&["from", "to"], "from = [0, 0] and to = [4, 2]"),
            SolidShape::Stroke => (&["points"], "points = [[0, 0], [4, 0]] and width = 2"),
        };
        for (key, is_given) in [
            ("points", !self.points.is_empty()),
            ("centre", self.centre.is_some()),
            ("radius", self.radius.is_some()),
            ("from", self.from.is_some()),
            ("to", self.to.is_some()),
            ("width", self.width.is_some() && shape != SolidShape::Stroke),
        ] {
            let fault = if is_given { "this does not apply" } else { "this is missing" };
            require(
                is_given == needed.contains(&key),
                &field(key),
                format!("{fault}; a {} takes keys such as {example}", shape.name()),
            )?;
        }
        Ok(shape)
    }

    /// Checks the solid with this `index`, in a cell of this `size`.
    pub(crate) fn check_shape(&self, index: usize, size: [f64; 2]) -> Result<()> {
        let field = |key: &str| format!("solid.{index}.{key}");
        let shape = self.check_keys(index)?;
        let key = field(match shape {
            SolidShape::Circle => "centre",
            SolidShape::Rectangle => "to",
            _ => "points",
        });
        require(self.points.len() <= MAX_POINTS, &key, format!("there are too many; keep to {MAX_POINTS}"))?;
        for y in self.anchors().flatten() {
            within(&key, *y, limits::POSITION)?;
        }
        within(&field("radius"), self.radius.unwrap_or(1.0), limits::SOLID_RADIUS)?;
        within(&field("width"), self.width.unwrap_or(Self::WIDTH), limits::STROKE_WIDTH)?;
        within(&field("scale"), self.scale.unwrap_or(1.0), limits::SOLID_SCALE)?;
        let fits = self.bounds().iter().zip(size).all(|([from, to], side)| to - from <= MAX_CELLS * side);
        require(
            fits,
            &format!("solid.{index}"),
            format!("this spans more than {MAX_CELLS} cells; shorten it, since one cell repeats by itself"),
        )?;
        if let Some([first, second]) =
            polygon::crossing_sides(&self.points).filter(|_| shape == SolidShape::Polygon)
        {
            let [first, second] = [self.points[first], self.points[second]];
            return Err(Error::input(
                key,
                format!(
                    "the polygon crosses itself, in the sides from {first:?} and from {second:?}; list the corners in order round it"
                ),
            ));
        }
        if let Some(corner) =
            (shape == SolidShape::Polygon).then(|| polygon::twisted_side(&self.points)).flatten()
        {
            return Err(Error::input(
                key,
                format!(
                    "the polygon crosses itself at a corner, and turns inside out from {:?} on; draw it as two solids",
                    self.points[corner]
                ),
            ));
        }
        let has_area = || self.outline().iter().map(|ring| polygon::area(ring)).sum::<f64>() >= LEAST_AREA;
        let message =
            format!("the {} has no area; give it corners that do not lie on one line", shape.name());
        require(shape == SolidShape::Stroke || has_area(), &key, message)
    }
}
