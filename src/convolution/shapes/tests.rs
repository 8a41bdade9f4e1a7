//! Each shape against the exact area and moments of its own piece of the plane.

use super::*;
use crate::testing::assert_close;

const OPEN: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

fn integrate(shapes: &[QuadratureShape], f: impl Fn(f64, f64) -> f64) -> f64 {
    let rule = QuadratureRule::chebyshev(48);
    shapes.iter().flat_map(|shape| shape.nodes(&rule)).map(|([a, b], weight)| weight * f(a, b)).sum()
}

/// The integrals of 1, a, b and a² + b².
#[track_caller]
fn assert_moments(shapes: &[QuadratureShape], exact: [f64; 4]) {
    let integrands: [fn(f64, f64) -> f64; 4] = [|_, _| 1.0, |a, _| a, |_, b| b, |a, b| a * a + b * b];
    for (f, exact) in integrands.into_iter().zip(exact) {
        assert_close(integrate(shapes, f), exact, 1e-11);
    }
}

/// The moments of the sector between two angles.
fn sector(r: f64, [from, to]: [f64; 2]) -> [f64; 4] {
    let third = r.powi(3) / 3.0;
    [
        r * r * (to - from) / 2.0,
        third * (to.sin() - from.sin()),
        third * (from.cos() - to.cos()),
        r.powi(4) * (to - from) / 4.0,
    ]
}

/// The moments of the triangle between the centre and a stretch of the wall.
fn triangle(depth: f64, [left, right]: [f64; 2]) -> [f64; 4] {
    let area = 0.5 * depth * (right - left);
    let squares = (left * left + left * right + right * right + 3.0 * depth * depth) / 6.0;
    [area, area * (left + right) / 3.0, -area * 2.0 * depth / 3.0, area * squares]
}

fn less(whole: [f64; 4], part: [f64; 4]) -> [f64; 4] {
    std::array::from_fn(|k| whole[k] - part[k])
}

/// The moments of the part of a disk that lies above the wall.
fn segment(r: f64, depth: f64) -> [f64; 4] {
    let dip = (depth / r).clamp(-1.0, 1.0).asin();
    let chord = (r * r - depth * depth).max(0.0).sqrt();
    less(sector(r, [-dip, PI + dip]), triangle(if chord > 0.0 { depth } else { 0.0 }, [chord, -chord]))
}

#[test]
fn the_bounded_shapes_have_their_areas_and_moments() {
    let radii @ [inner, outer] = [1.0, 2.5];
    let (dip, chord) =
        (|depth: f64, r: f64| (depth / r).asin(), |depth: f64, r: f64| (r * r - depth * depth).sqrt());
    assert_moments(&[QuadratureShape::D1 { radius: outer }], sector(outer, [0.0, TAU]));
    let ring = |angles: [f64; 2]| less(sector(outer, angles), sector(inner, angles));
    assert_moments(&[QuadratureShape::D3 { radii }], ring([0.0, TAU]));
    let angles = [0.0, (-0.4f64).acos()];
    assert_moments(&[QuadratureShape::S2 { radius: outer, angles }], segment(outer, 1.0));
    let wedge = [-dip(0.7, outer), PI + dip(0.7, outer)];
    assert_moments(&[QuadratureShape::P6 { radii, depth: 0.7 }], ring(wedge));
    let below = sector(inner, [PI + dip(1.6, outer), TAU - dip(1.6, outer)]);
    let to_wall = triangle(1.6, [-chord(1.6, outer), chord(1.6, outer)]);
    assert_moments(&[QuadratureShape::P5 { radii, depth: 1.6 }], less(to_wall, below));
    let [area, a, b, squares] = less(
        triangle(0.7, [chord(0.7, inner), chord(0.7, outer)]),
        sector(inner, [-dip(0.7, inner), -dip(0.7, outer)]),
    );
    for side in [-1.0, 1.0] {
        assert_moments(&[QuadratureShape::P4 { radii, depth: 0.7, side }], [area, side * a, b, squares]);
    }
}

#[test]
fn a_zone_of_a_sphere_and_an_arc_have_their_measures() {
    // Archimedes: the surface of a sphere is spread evenly over its height.
    let (r, [low, high]) = (2.0f64, [-0.5f64, 1.5]);
    let angles = [high, low].map(|b| (b / r).acos());
    let power = |p: i32| TAU * r * (high.powi(p + 1) - low.powi(p + 1)) / f64::from(p + 1);
    let zone = [power(0), 0.0, power(1), 0.5 * (r * r * power(0) + power(2))];
    assert_moments(&[QuadratureShape::S1 { radius: r, angles }], zone);
    let length = 2.0 * r * (angles[1] - angles[0]);
    let height = 2.0 * r * r * (angles[1].sin() - angles[0].sin());
    assert_moments(&[QuadratureShape::Arcs { radius: r, angles }], [length, 0.0, height, r * r * length]);
    let circle = QuadratureShape::Arcs { radius: r, angles: [0.0, PI] };
    assert_moments(&[circle], [TAU * r, 0.0, 0.0, TAU * r.powi(3)]);
    let ball =
        integrate(&Support::Ball(r).cut([OPEN; 2]), |a, b| 2.0 * (r * r - a * a - b * b).max(0.0).sqrt());
    assert_close(ball, 4.0 / 3.0 * PI * r.powi(3), 1e-11);
}

#[test]
fn the_unbounded_shapes_integrate_decaying_moments() {
    // The moments of r⁻⁵: along a ray from R to ρ they are (R⁻³ − ρ⁻³)/3 and (R⁻² − ρ⁻²)/2, with ρ = depth/sin φ.
    let (radius, length) = (1.0, 1.0);
    let decay = |a: f64, b: f64| (a * a + b * b).powf(-2.5);
    let check = |shape: QuadratureShape, exact: [f64; 2]| {
        assert_close(integrate(&[shape], decay), exact[0], 1e-10);
        assert_close(integrate(&[shape], |a, b| b * decay(a, b)), exact[1], 1e-10);
    };
    let cubes = |to: f64| to.cos().powi(3) / 3.0 - to.cos() + 2.0 / 3.0;
    let strip = |depth: f64, to: f64| {
        [(to - cubes(to) / depth.powi(3)) / 3.0, (to.cos() - 1.0 + cubes(to) / depth.powi(2)) / 2.0]
    };
    check(QuadratureShape::D2 { radius, length }, [TAU / 3.0, 0.0]);
    check(QuadratureShape::P1 { radius, length }, [PI / 3.0, 1.0]);
    check(QuadratureShape::P2 { radius, length, depth: 0.6, side: -1.0 }, strip(0.6, 0.6f64.asin()));
    check(QuadratureShape::P3 { radius, length, depth: 1.7 }, strip(1.7, PI));
}

#[cfg(feature = "cli")]
#[test]
fn the_assembled_shapes_cover_each_intersection() {
    let names =
        |shapes: &[QuadratureShape]| shapes.iter().map(QuadratureShape::name).collect::<Vec<_>>().join(", ");
    for (depth, expected) in [
        (0.0, "P₆"),
        (0.5, "P₆, P₄ left, P₄ right"),
        (1.0, "P₆, P₄ left, P₄ right"),
        (1.1, "P₆, P₅"),
        (3.0, "D₃"),
    ] {
        let window = [OPEN, [-depth, f64::INFINITY]];
        let annulus = Support::Annulus([1.0, 2.5]).cut(window);
        assert_eq!(names(&annulus), expected);
        assert_moments(&annulus, less(segment(2.5, depth), segment(1.0, depth)));
        assert_moments(&Support::Disk(2.5).cut(window), segment(2.5, depth));
    }
    let between = |r: f64| less(segment(r, 0.4), segment(r, -1.8));
    assert_moments(&Support::Annulus([1.0, 2.5]).cut([OPEN, [-0.4, 1.8]]), less(between(2.5), between(1.0)));
    assert_moments(&Support::Disk(2.5).cut([[0.0, 9.0], [0.0, 9.0]]), sector(2.5, [0.0, FRAC_PI_2]));
    assert_close(integrate(&Support::Disk(2.5).cut([[-1.0, 1.0], [-0.5, 1.5]]), |_, _| 1.0), 4.0, 1e-11);

    let (outside, decay) =
        (Support::Annulus([1.0, f64::INFINITY]), |a: f64, b: f64| (a * a + b * b).powf(-2.5));
    for cut in [-1.7, -0.6, 0.0] {
        let halves = [[f64::NEG_INFINITY, cut], [cut, f64::INFINITY]]
            .map(|heights| outside.cut([OPEN, heights]))
            .concat();
        assert_close(integrate(&halves, decay), TAU / 3.0, 1e-10);
    }
}
