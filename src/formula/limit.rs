//! Limits where arithmetic gives NaN, as `y2^2*exp(-y2)` does at infinity and `sin(y1)/y1` at zero.

/// Coordinates beyond this may overflow an exponential.
const FAR: f64 = 16.0;

/// `f(point)`, or else its limit there, or else NaN.
pub(super) fn at(point: [f64; 2], f: impl Fn([f64; 2]) -> f64) -> f64 {
    let nearby = |point: [f64; 2]| match f(point) {
        value if value.is_nan() => from_nearby(point, &f),
        value => value,
    };
    match f(point) {
        value if !value.is_nan() => value,
        _ if point.iter().any(|y| y.abs() > FAR) => from_inside(point, nearby),
        _ => from_nearby(point, &f),
    }
}

/// The limit of a sequence whose last three members are given: settled, or running away.
fn conclude([first, second, last]: [f64; 3]) -> f64 {
    let (earlier, later) = (second - first, last - second);
    if last.is_infinite() || later.abs() <= 1e-5 * (1.0 + last.abs()) {
        last
    } else if later / earlier > 0.99 {
        f64::INFINITY.copysign(later)
    } else {
        f64::NAN
    }
}

/// Walks out towards a far point, for as long as `f` has values.
fn from_inside(point: [f64; 2], f: impl Fn([f64; 2]) -> f64) -> f64 {
    let mut last = [f64::NAN; 3];
    let mut trend: Vec<f64> = Vec::new();
    for doubling in 0..40 {
        let bound = FAR * f64::from(doubling).exp2();
        let value = f(point.map(|y| y.clamp(-bound, bound)));
        if value.is_nan() {
            break;
        }
        trend.push((value - last[2]).signum());
        last = [last[1], last[2], value];
    }
    let limit = conclude(last);
    // Three values of an oscillation can look like growth; eight in a row do not.
    let steady = trend.iter().skip(1).rev().take(8).all(|sign| *sign == limit.signum());
    if limit.is_infinite() && last[2].is_finite() && !steady { f64::NAN } else { limit }
}

/// Closes in on a point from either side. One side is enough, as the other may be behind a wall.
fn from_nearby(point: [f64; 2], f: impl Fn([f64; 2]) -> f64) -> f64 {
    let from = |side: f64| {
        // The path is askew, since a formula may have no value all along an axis or a diagonal.
        let near = |offset: f64| f([point[0] + side * offset, point[1] + 0.7 * side * offset]);
        let coarse = [1e-3, 1e-4, 1e-5].map(near);
        // Stay far enough off that a difference such as 1 − cos y keeps its digits, if that settles it.
        if (coarse[2] - coarse[1]).abs() < 1e-6 { coarse[2] } else { conclude([1e-7, 1e-8, 1e-9].map(near)) }
    };
    match from(1.0) {
        value if value.is_nan() => from(-1.0),
        value => value,
    }
}
