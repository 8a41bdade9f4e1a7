//! A `[[solid]]` as it is written, its outline, and the changes that the window's tools make to it.

use serde::{Deserialize, Serialize};

use crate::geometry::Region;
use crate::geometry::polygon::{self, Point, Ring};

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum SolidShape {
    Polygon,
    Circle,
    Rectangle,
    /// All that a round pen covers on its way through the points.
    Stroke,
}

impl SolidShape {
    pub fn name(self) -> &'static str {
        match self {
            Self::Polygon => "polygon",
            Self::Circle => "circle",
            Self::Rectangle => "rectangle",
            Self::Stroke => "stroke",
        }
    }
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a [[solid]] table")]
pub(crate) struct SolidTable {
    pub shape: Option<SolidShape>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub points: Vec<Point>,
    pub width: Option<f64>,

    pub centre: Option<Point>,
    pub radius: Option<f64>,
    pub from: Option<Point>,
    pub to: Option<Point>,
    /// A factor on the shape, about the middle of its bounds.
    pub scale: Option<f64>,
    pub strength: Option<f64>,
    pub contact_angle: Option<f64>,
    pub repulsion: Option<f64>,
    pub grip: Option<f64>,
}

/// `value` without the digits that arithmetic leaves after a drag.
fn tidy(value: f64) -> f64 {
    (1e4 * value).round() / 1e4
}

impl SolidTable {
    /// The width of a stroke that gives none.
    pub const WIDTH: f64 = 2.0;

    /// The points that place it: its corners, its path or its centre.
    pub fn anchors(&self) -> impl Iterator<Item = &Point> {
        self.points.iter().chain(&self.centre).chain(&self.from).chain(&self.to)
    }

    pub fn anchors_mut(&mut self) -> impl Iterator<Item = &mut Point> {
        self.points.iter_mut().chain(&mut self.centre).chain(&mut self.from).chain(&mut self.to)
    }

    pub fn middle(&self) -> Point {
        polygon::bounds(self.anchors()).map(|[from, to]| 0.5 * (from + to))
    }

    /// The same solid, with its `scale` worked into its other numbers.
    pub fn unscaled(&self) -> Self {
        let mut plain = Self { scale: None, ..self.clone() };
        if let Some(scale) = self.scale {
            let middle = self.middle();
            for anchor in plain.anchors_mut() {
                *anchor = [0, 1].map(|d| middle[d] + scale * (anchor[d] - middle[d]));
            }
            plain.radius = self.radius.map(|radius| scale * radius);
            plain.width =
                (self.shape == Some(SolidShape::Stroke)).then(|| scale * self.width.unwrap_or(Self::WIDTH));
        }
        plain
    }

    /// Its rings, with the solid on their left. They are empty if a key that its shape needs is missing.
    pub fn outline(&self) -> Vec<Ring> {
        let plain = self.unscaled();
        let mut ring: Ring = match plain {
            Self { shape: Some(SolidShape::Circle), centre: Some(centre), radius: Some(radius), .. } => {
                polygon::circle(centre, radius)
            }
            Self { shape: Some(SolidShape::Rectangle), from: Some(_), to: Some(_), .. } => plain.corners(),
            Self { shape: Some(SolidShape::Polygon), points, .. } if !points.is_empty() => points,
            Self { shape: Some(SolidShape::Stroke), points, width, .. } if !points.is_empty() => {
                return polygon::stroke(&points, width.unwrap_or(Self::WIDTH));
            }
            _ => return Vec::new(),
        };
        if polygon::area(&ring) < 0.0 {
            ring.reverse();
        }
        vec![ring]
    }

    /// Whether both fill the same region, whatever they are made of.
    pub fn has_shape_of(&self, other: &Self) -> bool {
        *self
            == Self {
                strength: self.strength,
                contact_angle: self.contact_angle,
                repulsion: self.repulsion,
                grip: self.grip,
                ..other.clone()
            }
    }

    pub fn moved(&self, by: Point) -> Self {
        let mut moved = self.clone();
        for anchor in moved.anchors_mut() {
            *anchor = [0, 1].map(|d| tidy(anchor[d] + by[d]));
        }
        moved
    }

    /// The polygon or the stroke stretched, so that the upper right corner of its points lies at `corner`.
    pub fn stretched(&self, corner: Point) -> Self {
        let mut stretched = self.unscaled();
        let bounds = polygon::bounds(stretched.anchors());
        for anchor in stretched.anchors_mut() {
            for (d, [from, to]) in bounds.into_iter().enumerate().filter(|(_, [from, to])| to - from > 0.1) {
                anchor[d] = tidy(from + (anchor[d] - from) * (corner[d] - from).max(0.2) / (to - from));
            }
        }
        stretched
    }

    /// The corners of a polygon or a rectangle, or the path of a stroke.
    pub fn corners(&self) -> Vec<Point> {
        match self.unscaled() {
            Self { from: Some(from), to: Some(to), .. } => vec![from, [to[0], from[1]], to, [from[0], to[1]]],
            plain => plain.points,
        }
    }

    /// The solid with these corners. A rectangle becomes a polygon.
    pub fn with_corners(&self, points: Vec<Point>) -> Self {
        let shape = self.shape.filter(|shape| *shape == SolidShape::Stroke).or(Some(SolidShape::Polygon));
        Self { shape, points, from: None, to: None, ..self.unscaled() }
    }

    pub fn bounds(&self) -> Region {
        let plain = self.unscaled();
        let margin = plain.radius.unwrap_or(if self.shape == Some(SolidShape::Stroke) {
            0.5 * plain.width.unwrap_or(Self::WIDTH)
        } else {
            0.0
        });
        polygon::bounds(plain.anchors()).map(|[from, to]| [from - margin, to + margin])
    }
}
