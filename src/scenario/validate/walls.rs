//! The flat walls, with their patches.

use super::{require, within};
use crate::base::Result;
use crate::base::algebra::evenly;
use crate::formula::Variable;
use crate::geometry::Domain;
use crate::physics::{FlatWall, WallPatch};
use crate::scenario::tables::{PatchTable, WallTable};
use crate::scenario::{Scenario, limits};

const MAX_PATCHES: usize = 200;

impl Scenario {
    /// The lower wall and the upper one, as far as the domain has them.
    pub(super) fn walls(&self, domain: &Domain) -> Result<Vec<FlatWall>> {
        let (kind, table) = (domain.kind, &self.wall);
        for (key, is_given, applies) in [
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
        let mut walls: Vec<FlatWall> = Vec::new();
        if kind.has_wall_potential() {
            walls.push(self.wall("wall", table, domain)?);
        }
        if kind.has_width() {
            let upper = self.wall("wall.upper", &table.upper_wall(), domain)?;
            walls.push(FlatWall { height: domain.size[1], facing: -1.0, ..upper });
        }
        Ok(walls)
    }

    /// The wall of `table`, which stands at the key `place`, as if it were the lower one.
    fn wall(&self, place: &str, table: &WallTable, domain: &Domain) -> Result<FlatWall> {
        let field = format!("{place}.strength");
        let strength = self.formula(&field, table.strength.as_ref())?;
        require(
            !strength.uses(Variable::Y2),
            &field,
            "this may depend on y1 and t alone; put the rest in a species' `potential`",
        )?;
        let planar =
            "a planar domain does not vary along its wall; remove this pattern, or choose a 2D domain";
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
        Ok(FlatWall {
            contact_angle: table.contact_angle.map(angle).transpose()?,
            patches: patches.iter().enumerate().map(patch).collect::<Result<_>>()?,
            strength,
            period,
            ..FlatWall::floor(0.0)
        })
    }
}
