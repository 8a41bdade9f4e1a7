//! Cuts the elements of an axis, and adds points to them.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

use crate::spectral::{CoordinateMap, Piece};

/// A new element has at least this many points.
pub(crate) const FEWEST: usize = 8;
/// No element is cut shorter than this, relative to its distance from the origin plus one.
const SHORTEST: f64 = 1e-8;
/// A joint this close to a jump is moved onto it.
const SNAP: f64 = 1e-3;

pub(crate) fn count(pieces: &[Piece]) -> usize {
    pieces.iter().map(|(_, points)| points).sum()
}

/// Whether `cut` leaves an element of usable length on either side.
pub(crate) fn can_cut(map: CoordinateMap, cut: f64) -> bool {
    let [from, to] = map.ends();
    let margin = SHORTEST * (1.0 + cut.abs());
    cut > from + margin && cut < to - margin
}

/// The number of the nodes of a piece that lie in `range`.
pub(crate) fn nodes_within((map, points): Piece, range: [f64; 2]) -> f64 {
    let [first, last] = range.map(|y| map.computational(y).acos());
    (first - last) / PI * points as f64
}

/// The two parts of a piece, each with `share` times the points that the whole had there, and a few for its ends.
pub(crate) fn split(piece: Piece, cut: f64, share: f64) -> [Piece; 2] {
    let [from, to] = piece.0.ends();
    [[from, cut], [cut, to]]
        .map(|range| (piece.0.part(range), ((share * nodes_within(piece, range)) as usize + 4).max(FEWEST)))
}

/// Gives `pieces` a joint at `place`, if that lies on the axis. The joints at `fixed` places do not move.
pub(crate) fn add_joint(pieces: &mut Vec<Piece>, place: f64, fixed: &[f64], share: f64) {
    let Some(index) = pieces.iter().position(|(map, _)| can_cut(*map, place)) else { return };
    let is_loose = |upper: &usize| {
        let joint = pieces[*upper].0.ends()[0];
        (joint - place).abs() < SNAP && !fixed.contains(&joint)
    };
    match (index.max(1)..pieces.len().min(index + 2)).find(is_loose) {
        Some(upper) => {
            let (below, above) = (pieces[upper - 1].0, pieces[upper].0);
            pieces[upper - 1].0 = below.part([below.ends()[0], place]);
            pieces[upper].0 = above.part([place, above.ends()[1]]);
        }
        None => drop(pieces.splice(index..=index, split(pieces[index], place, share))),
    }
}

/// Adds points to all pieces in proportion, until they have `total`.
pub(crate) fn pad(pieces: &mut [Piece], total: usize) {
    let own = count(pieces);
    for (_, points) in pieces.iter_mut() {
        *points = *points * total / own;
    }
    let missing = total - count(pieces);
    for (_, points) in pieces.iter_mut().take(missing) {
        *points += 1;
    }
}

/// Refines `pieces` until they follow every wave longer than `shortest` that `other` can hold.
pub(crate) fn cover(pieces: &mut Vec<Piece>, other: &[Piece], shortest: f64) {
    for &(map, points) in other {
        let ends = map.ends();
        // The pieces are compared in each quarter of the nodes of this one.
        let [first, middle, last] = [-FRAC_1_SQRT_2, 0.0, FRAC_1_SQRT_2].map(|x| map.physical(x).0);
        let edges = [ends[0], first, middle, last, ends[1]];
        // A Chebyshev element needs π nodes for each wavelength.
        let needed = |[from, to]: [f64; 2]| (0.25 * points as f64).min(PI * (to - from) / shortest);
        let is_short = |range: &[f64; 2]| {
            pieces.iter().map(|piece| nodes_within(*piece, *range)).sum::<f64>() + 1.0 < 0.8 * needed(*range)
        };
        if !edges.array_windows().any(is_short) {
            continue;
        }
        for end in ends {
            add_joint(pieces, end, &[], 1.0);
        }
        for (own, count) in pieces.iter_mut() {
            let [from, to] = own.ends();
            let shared = nodes_within((map, points), [from, to]).min(2.0 * PI * (to - from) / shortest);
            if shared > 0.5 {
                *count = (*count).max(shared.ceil() as usize + 2);
                if !own.is_finite() && !map.is_finite() {
                    *own = if own.ends() == ends { map } else { map.part([from, to]) };
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spectral::Axis;

    #[test]
    fn an_axis_comes_to_cover_the_long_waves_of_another() {
        let tail = |from, points| (CoordinateMap::HalfLine { from, length: 4.0 }, points);
        let mut coarse = vec![tail(0.0, 30)];
        let mut fine = vec![tail(0.0, 30)];
        add_joint(&mut fine, 40.0, &[], 1.0);
        fine[0].1 = 120;
        cover(&mut coarse, &fine, 1.0);
        assert!(coarse.iter().map(|piece| nodes_within(*piece, [0.0, 40.0])).sum::<f64>() >= 120.0);
        let before = coarse.clone();
        cover(&mut coarse, &fine, 1.0);
        assert_eq!(coarse, before);
    }

    #[test]
    fn joints_cut_any_map_and_move_a_joint_that_is_very_near() {
        let mut pieces = vec![(CoordinateMap::Line { centre: 0.0, length: 4.0 }, 40)];
        for place in [-3.0, 30.0, 1.0, 1.0, 30.0005] {
            add_joint(&mut pieces, place, &[], 1.0);
        }
        add_joint(&mut pieces, 1.0005, &[1.0], 1.0);
        pad(&mut pieces, 101);
        let axis = Axis::new(pieces);
        let joints: Vec<f64> = axis.joints().map(|node| axis.nodes()[node]).collect();
        assert_eq!(joints, [-3.0, 1.0, 1.0005, 30.0005]);
        assert!(axis.nodes().is_sorted() && axis.len() == 101);
        assert_eq!(axis.ends(), [f64::NEG_INFINITY, f64::INFINITY]);
    }
}
