//! Refines the elements of an axis on which some fields are known only at the nodes.

use super::kinks::Kink;
use super::pieces::{self, FEWEST};
use crate::base::algebra::{Matrix, as_faer};
use crate::spectral::{Axis, CoordinateMap, Element, ErrorLocation, Piece, level, quick_length};

/// A finite element that would need more points than this is cut in two.
const MOST_POINTS: f64 = 72.0;
/// The whole line stays one element until it would need more points than this.
const MOST_ON_LINE: f64 = 200.0;
/// Coefficients below this share of the target are not needed.
const SPARE: f64 = 0.03;
/// Coefficients below this are the noise of the iteration, and do not add up.
const ROUNDING: f64 = 1e-11;
/// The least and the greatest factor on the points of an element in one round.
const GROWTH: std::ops::RangeInclusive<f64> = 1.15..=1.8;

/// Fields on an axis, scaled so that their errors compare, and their Chebyshev coefficients.
pub(crate) struct AxisSpectra<'a> {
    pub axis: &'a Axis,
    /// A row for each node.
    fields: Matrix,
    by_element: Vec<Vec<f64>>,
}

/// How far to refine.
#[derive(Debug, Clone, Copy)]
pub(crate) struct RefinementGoal<'a> {
    /// An element whose last coefficients exceed this is refined, so as to bring them to `target`.
    pub threshold: f64,
    pub target: f64,
    /// The factor on the points of every other element.
    pub elsewhere: f64,
    /// Where the fields are known not to be smooth. Nothing if no element may be cut.
    pub kinks: Option<&'a [Kink]>,
    /// If given, elements give up the points that they do not need, but stay as fine as this axis.
    pub least: Option<&'a Axis>,
}

/// The digits that the upper half of a spectrum won.
fn digits_won(spectrum: &[f64]) -> f64 {
    (level(spectrum, spectrum.len() / 2) / level(spectrum, spectrum.len())).log10()
}

/// The factor on the points that should bring the last coefficients to the target.
fn growth(spectrum: &[f64], aim: RefinementGoal<'_>) -> f64 {
    let wanted = (level(spectrum, spectrum.len()) / aim.target).log10();
    (1.0 + 0.5 * wanted / digits_won(spectrum).max(0.3))
        .clamp(GROWTH.start().max(aim.elsewhere), *GROWTH.end())
}

impl<'a> AxisSpectra<'a> {
    pub fn new(axis: &'a Axis, fields: Matrix) -> Self {
        let by_element = if axis.is_uniform() { Vec::new() } else { axis.spectra(as_faer(&fields)) };
        Self { axis, fields, by_element }
    }

    /// The last coefficients of each element.
    pub fn levels(&self) -> impl Iterator<Item = f64> {
        self.by_element.iter().map(|spectrum| level(spectrum, spectrum.len()))
    }

    pub fn error(&self) -> f64 {
        self.levels().fold(0.0, f64::max)
    }

    /// The largest sum over an element of the coefficients beyond its last, if they go on falling as in its upper half.
    pub fn remainder(&self) -> f64 {
        let of = |spectrum: &Vec<f64>| {
            let last = level(spectrum, spectrum.len());
            let half = spectrum.len() / 2;
            if last < ROUNDING {
                last
            } else {
                last * half as f64 / (level(spectrum, half) / last).ln().max(1.0)
            }
        };
        self.by_element.iter().map(of).fold(0.0, f64::max)
    }

    pub fn refined(&self, aim: RefinementGoal<'_>) -> Vec<Piece> {
        if self.axis.is_periodic() {
            return vec![(self.axis.elements()[0].map, self.refined_period(aim))];
        }
        let mut refined = Vec::<Piece>::new();
        let mut last_is_flat = false;
        for (element, spectrum) in self.axis.elements().iter().zip(&self.by_element) {
            let follows_flat = std::mem::take(&mut last_is_flat);
            if level(spectrum, spectrum.len()) > aim.threshold {
                refined.extend(self.refined_element(element, spectrum, aim));
                continue;
            }
            let Some(least) = aim.least else {
                refined.push((element.map, (aim.elsewhere * spectrum.len() as f64).ceil() as usize));
                continue;
            };
            let degree = spectrum.iter().rposition(|size| *size > SPARE * aim.target).unwrap_or(0);
            let inherited = |map: CoordinateMap| {
                let within = least.pieces().into_iter().map(|piece| pieces::nodes_within(piece, map.ends()));
                within.sum::<f64>().round() as usize
            };
            let [from, to] = element.map.ends();
            let needed = (degree * 5 / 4 + 4).max(inherited(element.map));
            let is_sharp_here = |kink: &Kink| kink.order < 3.0 && (kink.place - from).abs() < 1e-9;
            let is_kept = least.nodes().contains(&from) || aim.kinks.into_iter().flatten().any(is_sharp_here);
            last_is_flat = degree == 0 && element.map.is_finite();
            match refined.last_mut() {
                // Two neighbours on which nothing varies become one.
                Some((map, points)) if follows_flat && last_is_flat && !is_kept => {
                    let from = map.ends()[0];
                    let within = least.elements().iter().find(|outer| outer.map.ends()[1] >= to);
                    *map =
                        within.map_or(CoordinateMap::Linear { from, to }, |outer| outer.map.part([from, to]));
                    *points = (inherited(*map) + 4).max(FEWEST);
                }
                _ => refined.push((element.map, needed.max(FEWEST).min(spectrum.len()))),
            }
        }
        refined
    }

    /// The points of a periodic axis, which is never cut.
    fn refined_period(&self, aim: RefinementGoal<'_>) -> usize {
        let (spectrum, points) = (&self.by_element[0], self.axis.len());
        let scaled = |factor: f64| quick_length((factor * points as f64).ceil() as usize);
        match aim.least {
            _ if level(spectrum, spectrum.len()) > aim.threshold => scaled(growth(spectrum, aim)),
            None if aim.elsewhere > 1.0 => scaled(aim.elsewhere),
            None => points,
            Some(least) => {
                let band = spectrum.iter().rposition(|size| *size > SPARE * aim.target).unwrap_or(0);
                scaled(1.25 * (band + 1) as f64 / spectrum.len() as f64).max(least.len()).min(points)
            }
        }
    }

    fn refined_element(&self, element: &Element, spectrum: &[f64], aim: RefinementGoal<'_>) -> Vec<Piece> {
        let (map, points) = (element.map, spectrum.len());
        let last = level(spectrum, points);
        let (digits, growth) = (digits_won(spectrum), growth(spectrum, aim));
        let grown = (growth * points as f64).ceil() + 1.0;
        let stretched = || match element.error_location(as_faer(&self.fields)) {
            ErrorLocation::Outer => map.lengthened(1.5),
            ErrorLocation::Inner => map.lengthened(0.8),
            ErrorLocation::Even => map,
        };
        let Some(kinks) =
            aim.kinks.filter(|_| !matches!(map, CoordinateMap::Line { .. }) || grown > MOST_ON_LINE)
        else {
            return vec![(stretched(), grown as usize)];
        };

        // A jump in the derivative of order m lets the coefficients fall as the degree to the power −(m + 1).
        let nodes_in = |range: [f64; 2]| pieces::nodes_within((map, points), range);
        let inside = |kink: &&Kink| {
            nodes_in([f64::NEG_INFINITY, kink.place]).min(nodes_in([kink.place, f64::INFINITY])) > 0.3
        };
        let sharpest = kinks.iter().filter(inside).map(|kink| kink.order).fold(f64::INFINITY, f64::min);
        let rough = self.rough_place(element);
        if sharpest.is_finite() && last < 1e-2 * 0.2f64.powf(sharpest) && digits < 0.3 * sharpest + 1.0 {
            let sharp = kinks.iter().filter(inside).filter(|kink| kink.order < sharpest + 1.0);
            let mut cuts: Vec<f64> = sharp.map(|kink| kink.place).collect();
            cuts.sort_by(|a, b| (a - rough).abs().total_cmp(&(b - rough).abs()));
            if nodes_in([cuts[0].min(rough), cuts[0].max(rough)]) < 0.25 * points as f64 {
                let mut parts = vec![(map, (aim.elsewhere * points as f64) as usize)];
                for cut in cuts.iter().take(2) {
                    pieces::add_joint(&mut parts, *cut, &cuts, 1.15);
                }
                return parts;
            }
        }

        let [from, to] = map.ends();
        let cut = match map.scale() {
            _ if grown <= if map.is_finite() { MOST_POINTS } else { 3.0 * FEWEST as f64 } => f64::NAN,
            Some((origin, length)) if !map.is_finite() => {
                let outwards = if matches!(map, CoordinateMap::Line { .. }) {
                    (rough - origin).signum()
                } else if to.is_finite() {
                    -1.0
                } else {
                    1.0
                };
                origin + outwards * (1.5 * (rough - origin).abs()).clamp(0.5 * length, 4.0 * length)
            }
            _ => 0.5 * (0.5 * (from + to) + map.physical(0.0).0),
        };
        if !pieces::can_cut(map, cut) {
            return vec![(map, grown as usize)];
        }
        let mut parts = pieces::split((map, points), cut, growth);
        for (part, count) in parts.iter_mut().filter(|(part, _)| !part.is_finite()) {
            // What is left of a tail begins further out, and must reach further.
            let (origin, length) = map.scale().unwrap_or((cut, 1.0));
            *part = part.lengthened(((cut - origin).abs() / length).clamp(1.0, 3.0));
            *count = (*count).max(3 * FEWEST);
        }
        parts.to_vec()
    }

    /// The middle of the part of an element in which the highest degrees are at work.
    fn rough_place(&self, element: &Element) -> f64 {
        let shares = element.roughness(as_faer(&self.fields));
        let angle: f64 = element.rule.nodes().iter().zip(shares).map(|(x, share)| share * x.acos()).sum();
        element.map.physical(angle.cos().clamp(-0.999, 0.999)).0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_few_rounds_resolve_a_kink_and_layers_that_reach_far() {
        let field = |y: f64| {
            if y.is_finite() {
                (-y / 4.0).exp() * (6.0 * y).cos() + 0.1 * (-(y - 1.3).abs()).exp()
            } else {
                0.0
            }
        };
        let kinks = [Kink { place: 1.3, order: 1.0 }];
        let aim = RefinementGoal {
            threshold: 1e-7,
            target: 3e-8,
            elsewhere: 1.0,
            kinks: Some(&kinks),
            least: None,
        };
        let mut axis = Axis::new([(CoordinateMap::HalfLine { from: 0.0, length: 4.0 }, 80)]);
        for _ in 0..12 {
            let fields = Matrix::from_iterator(axis.len(), 1, axis.nodes().iter().map(|y| field(*y)));
            axis = Axis::new(AxisSpectra::new(&axis, fields).refined(aim));
        }
        let values: Vec<f64> = axis.nodes().iter().map(|y| field(*y)).collect();
        let places = crate::base::algebra::evenly(0.0, 200.0, 5001);
        let worst = places.iter().map(|y| (axis.value_at(&values, *y) - field(*y)).abs()).fold(0.0, f64::max);
        assert!(worst < 1e-6 && axis.len() < 1200, "{worst:e} on {}", axis.len());
    }
}
