//! A `[[solid]]` as it is written, its outline, and the changes that the window's tools make to it.

use serde::{Deserialize, Serialize};

use super::{POSITION, wall};
use crate::base::units::Dimension::Length;
use crate::geometry::Region;
use crate::geometry::polygon::{self, Point, Ring};
use crate::scenario::keys::SliderRange::{Linear, Logarithmic};
use crate::scenario::keys::{Shape, key, shapes, table};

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

shapes! { Shape::Text => SolidShape; }

table! {
    #[serde(default, expecting = "a [[solid]] table")]
    pub(crate) struct SolidTable {
        /// The shape, which says which of the next six keys apply.
        shape: Option<SolidShape> => key("Shape").words(["polygon", "circle", "rectangle", "stroke"]).required();
        /// The corners of a polygon, in either order round it, or the path of a stroke.
        #[serde(skip_serializing_if = "Vec::is_empty")]
        points: Vec<Point> => key("Points").of(Length).within(POSITION).at_most(2000);
        /// The width of a stroke, which is all that a round pen covers on its path.
        width: Option<f64>, or 2.0 => key("Width").of(Length).within(0.1..=100.0);
        /// The centre of a circle.
        centre: Option<Point> => key("Centre").of(Length).within(POSITION);
        /// The radius of a circle.
        radius: Option<f64> => key("Radius").of(Length).within(0.05..=1000.0);
        /// One corner of a rectangle.
        from: Option<Point> => key("First corner").of(Length).within(POSITION);
        /// The opposite corner.
        to: Option<Point> => key("Second corner").of(Length).within(POSITION);
        /// A factor on the shape, about the middle of its bounds.
        ///
        /// Sweep it to vary the size of any shape.
        scale: Option<f64> => key("Size").within(0.01..=100.0).blank(1.0).slider(Logarithmic(0.3..=3.0)).control();
        /// How strongly its matter attracts: ε_w, in ε.
        strength: Option<f64>, or 0.0 => wall::strength("Strength").slider(Linear(0.0..=1.2));
        /// Young's angle θ on a flat wall of its matter, in degrees. The strength is found from it.
        contact_angle: Option<f64> => wall::contact_angle().slider(Linear(20.0..=160.0));
        /// The repulsion ε_r, in ε. The fluid keeps a distance of about 0.8 ε_r^(1/9) σ from the surface.
        repulsion: Option<f64>, or 1.0 => wall::repulsion().control();
        /// The solid holds a viscous fluid by a friction, which is this times its repulsive potential.
        grip: Option<f64>, or wall::GRIP => wall::grip().control();
    }
}

/// `value` without the digits that arithmetic leaves after a drag.
#[cfg(feature = "gui")]
fn tidy(value: f64) -> f64 {
    (1e4 * value).round() / 1e4
}

impl SolidTable {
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

    /// This solid with its `scale` worked into its other numbers.
    pub fn unscaled(&self) -> Self {
        let mut plain = Self { scale: None, ..self.clone() };
        if let Some(scale) = self.scale {
            let middle = self.middle();
            for anchor in plain.anchors_mut() {
                *anchor = [0, 1].map(|d| middle[d] + scale * (anchor[d] - middle[d]));
            }
            plain.radius = self.radius.map(|radius| scale * radius);
            plain.width = (self.shape == Some(SolidShape::Stroke)).then(|| scale * self.width());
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
            Self { shape: Some(SolidShape::Stroke), ref points, .. } if !points.is_empty() => {
                return polygon::stroke(points, plain.width());
            }
            _ => return Vec::new(),
        };
        if polygon::area(&ring) < 0.0 {
            ring.reverse();
        }
        vec![ring]
    }

    /// Whether both fill the same region, whatever they are made of.
    #[cfg(feature = "gui")]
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

    #[cfg(feature = "gui")]
    pub fn moved(&self, by: Point) -> Self {
        let mut moved = self.clone();
        for anchor in moved.anchors_mut() {
            *anchor = [0, 1].map(|d| tidy(anchor[d] + by[d]));
        }
        moved
    }

    /// The polygon or the stroke stretched, so that the upper right corner of its points lies at `corner`.
    #[cfg(feature = "gui")]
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
    #[cfg(feature = "gui")]
    pub fn with_corners(&self, points: Vec<Point>) -> Self {
        let shape = self.shape.filter(|shape| *shape == SolidShape::Stroke).or(Some(SolidShape::Polygon));
        Self { shape, points, from: None, to: None, ..self.unscaled() }
    }

    pub fn bounds(&self) -> Region {
        let plain = self.unscaled();
        let margin = plain.radius.unwrap_or(if self.shape == Some(SolidShape::Stroke) {
            0.5 * plain.width()
        } else {
            0.0
        });
        polygon::bounds(plain.anchors()).map(|[from, to]| [from - margin, to + margin])
    }
}
