//! Fits the elements of an axis to functions that can be evaluated anywhere.
//!
//! The coefficients of an interpolant know nothing of what lies between the nodes. So each element is compared with
//! the functions themselves: between its nodes, and closely about every landmark.

use std::f64::consts::PI;

use super::pieces::{self, FEWEST};
use crate::base::algebra::{Matrix, as_faer, product};
use crate::base::{Cancel, Result};
use crate::formula::Landmark;
use crate::spectral::{Axis, CoordinateMap, Direction, Piece, quick_length};

/// An element that this many points do not resolve is cut in two.
const MOST_POINTS: usize = 40;
/// One that was large from the start may grow to this many.
const LARGEST: usize = 150;
/// The factor on its points with each step.
const GROWTH: f64 = 1.3;

/// Some functions of one coordinate, scaled so that their errors compare.
pub(crate) struct SampledFunctions<'a> {
    /// Their values: a row for each place, and a column for each function.
    pub sample: &'a dyn Fn(&[f64]) -> Matrix,
    /// The places that need a close look, in ascending order.
    pub landmarks: &'a [Landmark],
    pub is_periodic: bool,
}

/// The largest error of interpolation on an element, and where it lies.
#[derive(Debug, Clone, Copy)]
pub(crate) struct InterpolationError {
    pub error: f64,
    pub place: f64,
}

impl SampledFunctions<'_> {
    fn landmarks_in(&self, map: CoordinateMap) -> impl Iterator<Item = &Landmark> {
        let [from, to] = map.ends();
        self.landmarks.iter().filter(move |landmark| (from..=to).contains(&landmark.place))
    }

    pub fn miss(&self, (map, points): Piece) -> InterpolationError {
        let pieces = [(map, points)];
        let axis =
            if self.is_periodic { Axis::along(Direction::PERIODIC, pieces) } else { Axis::new(pieces) };
        let nodes = axis.inner_nodes();
        let between = |k: usize| map.physical(-(PI * (k as f64 + 0.5) / (points - 1) as f64).cos()).0;
        let mut places: Vec<f64> = if self.is_periodic {
            nodes.iter().map(|y| y + 0.5 * nodes[1]).collect()
        } else {
            (0..points - 1).map(between).collect()
        };
        let last = if self.is_periodic { map.ends()[1] } else { nodes[points - 1] };
        for landmark in self.landmarks_in(map) {
            let above = nodes.partition_point(|node| *node < landmark.place).clamp(1, points - 1);
            let gap = (nodes[above] - nodes[above - 1]).min(1.0 + landmark.place.abs());
            let near = landmark.surroundings(gap).chain([landmark.place]);
            places.extend(near.filter(|place| *place > nodes[0] && *place < last));
        }
        let interpolated = product(as_faer(&axis.interpolation(&places)), as_faer(&(self.sample)(&nodes)));
        let mut worst = InterpolationError { error: 0.0, place: places[0] };
        for column in (interpolated - (self.sample)(&places)).as_slice().chunks(places.len()) {
            for (difference, place) in column.iter().zip(&places) {
                // A function without a value is as far off as can be.
                let error = if difference.is_finite() { difference.abs() } else { 1.0 };
                if error > worst.error {
                    worst = InterpolationError { error, place: *place };
                }
            }
        }
        worst
    }

    /// Where to cut an element that errs most at `place`: at the nearest landmark, or so that a rough end is set apart.
    fn cut(&self, map: CoordinateMap, place: f64) -> f64 {
        let [from, to] = map.ends();
        let to_end = |y: f64| (y - from).min(to - y);
        let landmarks = self.landmarks_in(map).map(|landmark| landmark.place);
        let nearest = landmarks.min_by(|a, b| (a - place).abs().total_cmp(&(b - place).abs()));
        if let Some(landmark) =
            nearest.filter(|y| pieces::can_cut(map, *y) && (y - place).abs() < 2.0 * to_end(*y))
        {
            return landmark;
        }
        let inwards = if place - from < to - place { 1.0 } else { -1.0 };
        let end = if inwards > 0.0 { from } else { to };
        match map.scale() {
            Some((centre, _)) if end.is_infinite() => centre,
            Some((_, length)) if !map.is_finite() => {
                end + inwards * (3.0 * to_end(place)).clamp(0.05 * length, 3.0 * length)
            }
            _ => end + inwards * (4.0 * to_end(place)).clamp(0.03 * (to - from), 0.5 * (to - from)),
        }
    }

    /// A period with the points that bring it within `tolerance`. If even `most` would not help, as at a jump, it gets
    /// no more than twice its own.
    fn fit_period(&self, piece: Piece, tolerance: f64, most: usize, cancel: &Cancel) -> Result<Piece> {
        let ((map, points), first) = (piece, self.miss(piece).error);
        let (mut count, mut error) = (points, first);
        while error > tolerance {
            cancel.check()?;
            let grown = quick_length((GROWTH * count as f64) as usize);
            if grown > most {
                break;
            }
            (count, error) = (grown, self.miss((map, grown)).error);
        }
        let is_futile = error > tolerance.max(0.5 * first);
        Ok((map, if is_futile { count.min(quick_length(2 * points)) } else { count }))
    }

    /// Improves the worst of `pieces` until all are within `tolerance`, or there is no room within `most` points.
    ///
    /// Each part of a piece that is cut keeps `share` times the points that the first `pieces` had there.
    pub fn fit(
        &self,
        pieces: &[Piece],
        tolerance: f64,
        share: f64,
        most: usize,
        cancel: &Cancel,
    ) -> Result<Vec<Piece>> {
        if self.is_periodic {
            return Ok(vec![self.fit_period(pieces[0], tolerance, most, cancel)?]);
        }
        let inherited = |map: CoordinateMap| {
            let within: f64 = pieces.iter().map(|piece| pieces::nodes_within(*piece, map.ends())).sum();
            ((share * within) as usize + 4).max(FEWEST)
        };
        let mut fitted: Vec<(Piece, InterpolationError)> =
            pieces.iter().map(|piece| (*piece, self.miss(*piece))).collect();
        while let Some(worst) = (0..fitted.len())
            .max_by(|a, b| fitted[*a].1.error.total_cmp(&fitted[*b].1.error))
            .filter(|worst| fitted[*worst].1.error > tolerance)
        {
            cancel.check()?;
            let ((map, points), InterpolationError { error, place }) = fitted[worst];
            let grown = (map, (GROWTH * points as f64).ceil() as usize);
            let after_growth = self.miss(grown);
            let cut = self.cut(map, place);
            // An element that was large from the start may grow, as long as that helps.
            let helps = after_growth.error <= tolerance.max(0.2 * error)
                && grown.1 <= (2 * inherited(map)).min(LARGEST);
            let is_worth_growing = grown.1 <= MOST_POINTS || helps;
            let better: Vec<(Piece, InterpolationError)> = if is_worth_growing {
                vec![(grown, after_growth)]
            } else if pieces::can_cut(map, cut) {
                let [from, to] = map.ends();
                // A tail that is cut far out has to follow a slow decay.
                let far = map.scale().is_some_and(|(origin, length)| {
                    (cut - origin).abs() > 2.9 * length
                        && self.landmarks_in(map).all(|landmark| landmark.place != cut)
                });
                let parts = [[from, cut], [cut, to]]
                    .map(|range| map.part(range).lengthened(if far { 3.0 } else { 1.0 }));
                parts.map(|map| (map, inherited(map))).map(|piece| (piece, self.miss(piece))).to_vec()
            } else {
                vec![((map, points), InterpolationError { error: 0.0, place })]
            };
            let total = |list: &[(Piece, InterpolationError)]| {
                list.iter().map(|((_, points), _)| points).sum::<usize>()
            };
            if total(&fitted) - points + total(&better) > most {
                break;
            }
            fitted.splice(worst..=worst, better);
        }
        Ok(fitted.into_iter().map(|(piece, _)| piece).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formula::Smoothness;

    #[test]
    fn a_narrow_peak_between_the_nodes_is_noticed_and_resolved() {
        let peak = |y: f64| (-((y - 437.0) / 0.01).powi(2)).exp();
        let sample = |places: &[f64]| Matrix::from_iterator(places.len(), 1, places.iter().map(|y| peak(*y)));
        let landmarks = [Landmark { place: 437.0, finest: 1e-4, smoothness: Smoothness::Smooth }];
        let functions = SampledFunctions { sample: &sample, landmarks: &landmarks, is_periodic: false };
        let line = (CoordinateMap::Line { centre: 0.0, length: 4.0 }, 80);
        assert!(functions.miss(line).error > 0.99);
        let axis = Axis::new(functions.fit(&[line], 1e-8, 0.0, 300, &Cancel::default()).unwrap());
        let area: f64 = axis.nodes().iter().zip(axis.weights()).map(|(y, weight)| weight * peak(*y)).sum();
        assert!((area / (0.01 * PI.sqrt()) - 1.0).abs() < 1e-7, "{area} on {:?}", axis.pieces());
    }
}
