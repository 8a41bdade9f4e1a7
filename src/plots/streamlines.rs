//! Evenly spaced lines that follow a velocity field.

use crate::base::algebra::Matrix;
use crate::geometry::Region;

/// The steps of a line for each spacing between lines, and the most in either direction from its seed.
const STEPS: f64 = 5.0;
const LONGEST: usize = 600;

/// A velocity on an even mesh over a region, edges included. It is NaN where there is no fluid.
pub(super) struct VelocityMesh {
    pub region: Region,
    pub components: [Matrix; 2],
}

impl VelocityMesh {
    /// The velocity at `point`, by bilinear interpolation.
    pub fn at(&self, point: [f64; 2]) -> Option<[f64; 2]> {
        let counts = [self.components[0].nrows(), self.components[0].ncols()];
        let shares = [0, 1].map(|d| (point[d] - self.region[d][0]) / (self.region[d][1] - self.region[d][0]));
        if !shares.iter().all(|share| (0.0..1.0).contains(share)) {
            return None;
        }
        let [x, y] = [0, 1].map(|d| shares[d] * (counts[d] - 1) as f64);
        let (i, j, a, b) = (x as usize, y as usize, x.fract(), y.fract());
        let velocity = self.components.each_ref().map(|v| {
            (1.0 - b) * ((1.0 - a) * v[(i, j)] + a * v[(i + 1, j)])
                + b * ((1.0 - a) * v[(i, j + 1)] + a * v[(i + 1, j + 1)])
        });
        velocity.iter().all(|part| part.is_finite()).then_some(velocity)
    }

    pub fn fastest(&self) -> f64 {
        let velocities = self.components[0].iter().zip(&self.components[1]);
        velocities.map(|(along, across)| along.hypot(*across)).fold(0.0, f64::max)
    }

    /// Lines about `spacing` apart, each in the direction of the flow. They end where it is no faster than `least`.
    pub fn streamlines(&self, spacing: f64, least: f64) -> Vec<Vec<[f64; 2]>> {
        let counts = self.region.map(|[from, to]| ((to - from) / spacing).ceil() as usize + 1);
        let cell = |point: [f64; 2]| [0, 1].map(|d| ((point[d] - self.region[d][0]) / spacing) as usize);
        let mut is_taken = vec![false; counts[0] * counts[1]];
        let mut lines: Vec<Vec<[f64; 2]>> = Vec::new();
        for seed in (0..counts[1]).flat_map(|j| (0..counts[0]).map(move |i| [i, j])) {
            if is_taken[seed[0] + counts[0] * seed[1]] {
                continue;
            }
            let mut taken: Vec<usize> = vec![seed[0] + counts[0] * seed[1]];
            is_taken[taken[0]] = true;
            let start = [0, 1].map(|d| self.region[d][0] + (seed[d] as f64 + 0.5) * spacing);
            let [mut line, onwards] = [-1.0, 1.0].map(|sign| {
                let mut points = vec![start];
                while let Some(next) = self
                    .step(points[points.len() - 1], sign * spacing / STEPS, least)
                    .filter(|_| points.len() < LONGEST)
                {
                    let [i, j] = cell(next);
                    if [i, j] != cell(points[points.len() - 1]) {
                        if std::mem::replace(&mut is_taken[i + counts[0] * j], true) {
                            break;
                        }
                        taken.push(i + counts[0] * j);
                    }
                    points.push(next);
                }
                points
            });
            line.reverse();
            line.extend(&onwards[1..]);
            if line.len() as f64 > 3.0 * STEPS {
                lines.push(line);
            } else {
                taken.into_iter().for_each(|cell| is_taken[cell] = false);
            }
        }
        lines
    }

    /// The point a `length` downstream, by the midpoint rule.
    fn step(&self, from: [f64; 2], length: f64, least: f64) -> Option<[f64; 2]> {
        let towards = |at: [f64; 2], length: f64| {
            let velocity = self.at(at)?;
            let speed = velocity[0].hypot(velocity[1]);
            (speed > least).then(|| [0, 1].map(|d| from[d] + length * velocity[d] / speed))
        };
        towards(towards(from, 0.5 * length)?, length).filter(|next| self.at(*next).is_some())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_streamlines_of_a_rigid_rotation_are_circles_in_its_sense() {
        let place = |k: usize| k as f64 / 10.0 - 2.0;
        let mesh = VelocityMesh {
            region: [[-2.0, 2.0]; 2],
            components: [Matrix::from_fn(41, 41, |_, j| -place(j)), Matrix::from_fn(41, 41, |i, _| place(i))],
        };
        let lines = mesh.streamlines(0.25, 1e-3);
        assert!(lines.len() > 5);
        for pair in lines.iter().flat_map(|line| line.windows(2)) {
            let [[x, y], [next_x, next_y]] = [pair[0], pair[1]];
            assert!((x.hypot(y) - next_x.hypot(next_y)).abs() < 1e-4 && x * next_y > y * next_x);
        }
    }
}
