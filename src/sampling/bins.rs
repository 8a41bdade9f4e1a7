use serde::Serialize;

/// Equal cells over a rectangle. A planar problem has one cell along the wall, of unit length.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub(crate) struct Bins {
    /// The range of y₁ and the range of y₂.
    pub region: [[f64; 2]; 2],
    pub counts: [usize; 2],
}

impl Bins {
    pub fn len(&self) -> usize {
        self.counts[0] * self.counts[1]
    }

    pub fn width(&self, direction: usize) -> f64 {
        (self.region[direction][1] - self.region[direction][0]) / self.counts[direction] as f64
    }

    pub fn area(&self) -> f64 {
        self.width(0) * self.width(1)
    }

    /// The ends of a cell in one direction.
    pub fn ends(&self, direction: usize, cell: usize) -> [f64; 2] {
        [cell, cell + 1].map(|edge| self.region[direction][0] + edge as f64 * self.width(direction))
    }

    /// The cell of a point; y₁ runs fastest.
    pub fn index(&self, point: [f64; 2]) -> Option<usize> {
        let cell = |d: usize| {
            let place = (point[d] - self.region[d][0]) / self.width(d);
            (place >= 0.0 && place < self.counts[d] as f64).then_some(place as usize)
        };
        Some(cell(0)? + self.counts[0] * cell(1)?)
    }
}
