//! The operators against exact integrals.

use std::f64::consts::PI;

use super::*;
use crate::base::Cancel;
use crate::base::algebra::{as_faer, columns, max_abs, product};
use crate::geometry::Grid;
use crate::physics::hard_core::CoreShape;
use crate::physics::hard_core::disks::DISKS;
use crate::physics::hard_core::spheres::SPHERES;
use crate::physics::pair::{PAIR_KINDS, PairEnergy, PairPotential};
use crate::spectral::{Axis, CoordinateMap, Direction, QuadratureRule};
use crate::testing::assert_close;

fn half_space(along: Axis, from: f64, shear: f64) -> Grid {
    let layer = (CoordinateMap::Linear { from, to: from + 1.0 }, 16);
    Grid {
        along,
        across: Axis::new([layer, (CoordinateMap::HalfLine { from: from + 1.0, length: 2.0 }, 50)]),
        shear,
    }
}

fn line() -> Axis {
    Axis::new([(CoordinateMap::Line { centre: 0.0, length: 3.5 }, 70)])
}

fn convolve(kernel: &dyn Kernel, source: &Grid, target: &Grid, f: impl Fn([f64; 2]) -> f64) -> Vec<f64> {
    let cancel = Cancel::default();
    let kernel_factors = KernelFactors::new(&[kernel], &source.along, source.shear, 1e-5, &cancel).unwrap();
    let mut result = vec![0.0; target.len()];
    let field: Vec<f64> = source.points().map(f).collect();
    let operator = kernel_factors.between(&source.across, &target.across, Pass::Spread, &cancel).unwrap();
    operator.spread(&mut result, &field);
    result
}

/// The convolution of a uniform unit density with each weight of a particle of unit diameter.
fn measures(shape: &CoreShape, source: &Grid, target: &Grid) -> Vec<Vec<f64>> {
    let weights = (shape.weights)(0.5);
    weights.iter().map(|weight| convolve(weight.kernel.as_ref(), source, target, |_| 1.0)).collect()
}

fn pair(kind: usize, values: [f64; 2]) -> Box<dyn PairEnergy> {
    PairPotential { kind: &PAIR_KINDS[kind], values: values.to_vec(), dimension: 2 }.profile()
}

fn bump([y1, y2]: [f64; 2]) -> f64 {
    (-0.5 * (y1 - 0.3).powi(2) - 0.5 * (y2 - 0.5).powi(2)).exp()
}

#[test]
fn a_uniform_fluid_at_a_wall_gives_the_measures_of_a_spherical_cap() {
    for (along, shear) in [(Axis::uniform(), 0.0), (line(), 0.0), (line(), 0.8)] {
        let source = half_space(along.clone(), 0.0, shear);
        let target = half_space(along, -0.5, shear);
        let results = measures(&SPHERES, &source, &target);
        for (node, [_, y2]) in target.points().enumerate() {
            let h = (y2 + 0.5).min(1.0);
            let exact = [PI * h * h * (0.5 - h / 3.0), PI * h, 0.0, -PI * h * (1.0 - h)];
            for (result, exact) in results.iter().zip(exact) {
                assert_close(result[node], exact, 1e-12);
            }
        }
    }
}

#[test]
fn a_uniform_fluid_at_a_wall_gives_the_measures_of_a_circular_segment() {
    let source = half_space(line(), 0.0, 0.0);
    let target = half_space(line(), -0.5, 0.0);
    let results = measures(&DISKS, &source, &target);
    for (node, [_, y2]) in target.points().enumerate() {
        let angle = (-2.0 * y2.min(0.5)).acos();
        let (sin, cos) = angle.sin_cos();
        let segment = angle - sin * cos;
        let exact = [0.25 * segment, 0.0, -sin, 0.0, 0.5 * segment, 0.5 * (angle + sin * cos)];
        for (result, exact) in results.iter().zip(exact) {
            assert_close(result[node], exact, 1e-10);
        }
    }
}

#[test]
fn the_vector_n2_is_minus_the_gradient_of_n3() {
    for shear in [0.0, -0.6] {
        let source = half_space(line(), 0.0, shear);
        let target = half_space(line(), -0.5, shear);
        let weights = (SPHERES.weights)(0.5);
        let [n3, along, across] =
            [0, 2, 3].map(|k| convolve(weights[k].kernel.as_ref(), &source, &target, bump));
        let d1 = product(as_faer(&target.along.derivative()), columns(&n3, 70));
        let d2 = product(columns(&n3, 70), as_faer(&target.across.derivative()).transpose());
        for node in 0..target.len() {
            assert_close(along[node], -d1[node], 2e-6);
            assert_close(across[node], -(d2[node] - shear * d1[node]), 2e-6);
        }
    }
}

#[test]
fn the_attraction_keeps_its_integral_at_any_cutoff() {
    let grid = half_space(Axis::uniform(), 0.0, 0.0);
    for cutoff in [1.0, 1.3, 2.5, 4.0, 10.0, 35.0, f64::INFINITY] {
        let result = convolve(&pair(0, [cutoff, 1.0]), &grid, &grid, |_| 1.0);
        assert_close(result[grid.len() - 1], -32.0 * PI / 9.0, 1e-11);
        assert_close(result[0], -16.0 * PI / 9.0, 1e-11);
    }
}

#[test]
fn the_attraction_on_a_sheared_grid_matches_polar_quadrature() {
    let grid = half_space(line(), 0.0, 0.7);
    let attraction = pair(0, [2.5, 1.0]);
    let rule = QuadratureRule::gauss(60);
    let result = convolve(&attraction, &grid, &grid, bump);
    // On the wall the support is half a disk.
    for (node, [y1, _]) in grid.points().enumerate().take(70) {
        let ring = |r: f64| {
            rule.over(0.0, PI).map(|(phi, w)| w * bump([y1 + r * phi.cos(), r * phi.sin()])).sum::<f64>()
        };
        let radii = rule.over_with_roots(0.0, 1.0).chain(rule.over(1.0, 2.5));
        assert_close(result[node], radii.map(|(r, w)| w * r * attraction.energy(r) * ring(r)).sum(), 1e-6);
    }
}

#[test]
fn a_gaussian_has_rank_one_and_spreads_a_gaussian() {
    let grid = Grid { along: line(), across: line(), shear: 0.0 };
    let gaussian = pair(1, [2.0, 0.8]);
    let factors = KernelFactors::new(&[&gaussian], &grid.along, 0.0, 1e-5, &Cancel::default()).unwrap();
    assert_eq!(factors.along.rank(), 1);
    let spread = 2.0 + 0.64;
    for (value, point) in convolve(&gaussian, &grid, &grid, bump).iter().zip(grid.points()) {
        assert_close(*value, 2.0 * PI * 0.64 * 2.0 / spread * bump(point).powf(2.0 / spread), 1e-8);
    }
}

#[test]
fn the_sides_of_a_box_cut_the_support() {
    let side = Axis::new([(CoordinateMap::Linear { from: 0.0, to: 8.0 }, 30)]);
    let grid = Grid { along: side.clone(), across: side, shear: 0.0 };
    for (potential, tolerance) in [(pair(1, [2.0, 0.8]), 1e-10), (pair(0, [2.5, 1.0]), 1e-4)] {
        let result = convolve(&potential, &grid, &grid, |_| 1.0);
        for (node, share) in [(0, 0.25), (15, 0.5), (15 * 30, 0.5), (15 * 30 + 15, 1.0)] {
            assert_close(result[node] / potential.integral(), share, tolerance);
        }
    }
}

#[test]
fn assembly_can_be_cancelled() {
    let cancel = Cancel::default();
    let grid = half_space(line(), 0.0, 0.0);
    let kernel_factors =
        KernelFactors::new(&[&pair(0, [2.5, 1.0])], &grid.along, 0.0, 1e-5, &cancel).unwrap();
    cancel.raise();
    assert!(KernelFactors::new(&[&pair(0, [2.5, 1.0])], &grid.along, 0.0, 1e-5, &cancel).is_err());
    assert!(kernel_factors.between(&grid.across, &grid.across, Pass::Spread, &cancel).is_err());
}

/// The largest difference between the two forms of an operator, on a smooth field.
fn disagreement(kernel: &dyn Kernel, source: &Grid, target: &Grid, points: usize, tolerance: f64) -> f64 {
    let smooth = |[y1, y2]: [f64; 2]| 1.0 + (y1 / 3.0).atan().sin() * (2.0 - (-(y2 / 2.0).powi(2)).exp());
    let field = source.coordinates().map(smooth).collect::<Vec<f64>>();
    let mut difference = vec![0.0; target.len()];
    for operator_kind in [OperatorKind::Dense { points: Some(points) }, OperatorKind::Factored { tolerance }]
    {
        for value in difference.iter_mut() {
            *value = -*value;
        }
        operator_kind.build(&[kernel], &[([source, target], Pass::Spread)], &Cancel::default()).unwrap()[0]
            .spread(&mut difference, &field);
    }
    max_abs(&difference)
}

#[test]
fn dense_and_factored_operators_agree_on_smooth_fields() {
    let along = Axis::new([(CoordinateMap::Line { centre: 0.0, length: 3.0 }, 16)]);
    let grid = |pieces: &[(CoordinateMap, usize)], shear: f64| Grid {
        along: along.clone(),
        across: Axis::new(pieces.to_vec()),
        shear,
    };
    let strip = (CoordinateMap::Linear { from: -0.5, to: 0.5 }, 8);
    let tail = |from: f64| (CoordinateMap::HalfLine { from, length: 2.0 }, 16);
    let slit = grid(&[(CoordinateMap::Linear { from: 0.0, to: 3.0 }, 12)], 0.0);
    for shear in [0.0, 0.6] {
        let density = grid(&[tail(0.0)], shear);
        let weighted = grid(&[strip, tail(0.5)], shear);
        let weights =
            (SPHERES.weights)(0.5).into_iter().chain((DISKS.weights)(0.5)).map(|weight| (weight.kernel, 20));
        for (kernel, points) in weights.chain([(Box::new(pair(0, [2.5, 1.0])) as Box<dyn Kernel>, 40)]) {
            for (source, target) in [(&density, &weighted), (&weighted, &density), (&slit, &slit)] {
                let gap = disagreement(kernel.as_ref(), source, target, points, 1e-11);
                assert!(gap < 1e-8, "{gap}");
            }
        }
    }
    let side = Axis::new([(CoordinateMap::Linear { from: 0.0, to: 5.0 }, 10)]);
    let square = Grid { along: side.clone(), across: side, shear: 0.0 };
    assert!(disagreement(&pair(1, [2.0, 0.8]), &square, &square, 40, 1e-11) < 1e-8);
}

#[test]
fn the_endless_attraction_matches_the_papers_unbounded_shapes() {
    let along = Axis::new([(CoordinateMap::Line { centre: 0.0, length: 3.0 }, 24)]);
    for (along, shear, bound) in
        [(Axis::uniform(), 0.0, 1e-7), (along.clone(), 0.0, 2e-5), (along, 0.6, 2e-5)]
    {
        let grid = Grid {
            along,
            across: Axis::new([(CoordinateMap::HalfLine { from: 0.0, length: 2.0 }, 20)]),
            shear,
        };
        let gap = disagreement(&pair(0, [f64::INFINITY, 1.0]), &grid, &grid, 70, 1e-7);
        assert!(gap < bound, "{gap}");
    }
}

#[test]
fn kernels_that_share_their_factors_give_what_they_give_alone_in_either_sense() {
    let source = half_space(line(), 0.0, 0.6);
    let target = half_space(line(), -0.5, 0.6);
    let weights = (SPHERES.weights)(0.5);
    let field = source.points().map(bump).collect::<Vec<f64>>();
    let kernels: Vec<&dyn Kernel> = weights.iter().map(|weight| weight.kernel.as_ref()).collect();
    let routes = [Pass::Spread, Pass::Gather].map(|pass| ([&source, &target], pass));
    let shared =
        OperatorKind::Factored { tolerance: 1e-7 }.build(&kernels, &routes, &Cancel::default()).unwrap();
    let mut spread = vec![0.0; 4 * target.len()];
    let mut gathered = vec![0.0; target.len()];
    shared[0].spread(&mut spread, &field);
    // Kernel α gets α + 1 times the field.
    let stack: Vec<f64> = field
        .chunks(70)
        .flat_map(|line| (1..=4).flat_map(move |k| line.iter().map(move |n| f64::from(k) * n)))
        .collect();
    shared[1].gather(&mut gathered, &stack);
    let alone: Vec<Vec<f64>> =
        kernels.iter().map(|kernel| convolve(*kernel, &source, &target, bump)).collect();
    for node in 0..target.len() {
        for k in 0..4 {
            assert_close(spread[(node / 70 * 4 + k) * 70 + node % 70], alone[k][node], 1e-6);
        }
        assert_close(gathered[node], (0..4).map(|k| (k + 1) as f64 * alone[k][node]).sum(), 1e-5);
    }
}

/// The convolution of a wave and a bump by one kind of operator.
fn of_periodic_field(kind: OperatorKind, kernel: &dyn Kernel, grids: [&Grid; 2], pass: Pass) -> Vec<f64> {
    let waves = |[y1, y2]: [f64; 2]| {
        (0.5 * PI * y1 + 0.4).sin() + 0.6 * (0.4 * PI * y2.min(9.0) + 0.5 * PI * y1).cos()
    };
    let field: Vec<f64> = grids[0].points().map(|point| waves(point).exp()).collect();
    let operator = kind.build(&[kernel], &[(grids, pass)], &Cancel::default()).unwrap().remove(0);
    let mut result = vec![0.0; grids[1].len()];
    operator.add_result(pass, &mut result, &field, None);
    result
}

fn period(length: f64, points: usize) -> Axis {
    Axis::along(Direction::PERIODIC, [(CoordinateMap::Linear { from: 0.0, to: length }, points)])
}

#[test]
fn periodic_operators_agree_with_the_papers_matrices() {
    let cell = Grid { along: period(4.0, 12), across: period(5.0, 11), shear: 0.0 };
    let channel = |from: f64| Grid {
        across: Axis::new([(CoordinateMap::Linear { from, to: 3.0 - from }, 14)]),
        along: period(4.0, 13),
        shear: 0.0,
    };
    let mut kernels: Vec<Box<dyn Kernel>> =
        [SPHERES, DISKS].iter().flat_map(|shape| (shape.weights)(0.5)).map(|weight| weight.kernel).collect();
    kernels.extend([pair(0, [2.5, 1.0]), pair(1, [2.0, 0.7])].map(|pair| Box::new(pair) as Box<dyn Kernel>));
    let dense = OperatorKind::Dense { points: Some(50) };
    let factored = OperatorKind::Factored { tolerance: 1e-10 };
    for (index, kernel) in kernels.iter().enumerate() {
        for grids in [[&cell, &cell], [&channel(0.0), &channel(-0.45)]] {
            let exact = of_periodic_field(dense, kernel.as_ref(), grids, Pass::Spread);
            for pass in [Pass::Spread, Pass::Gather] {
                let found = of_periodic_field(factored, kernel.as_ref(), grids, pass);
                let error = found.iter().zip(&exact).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
                assert!(error < 1e-6, "kernel {index}: {error:e}");
            }
        }
    }
}

#[test]
fn an_endless_attraction_has_the_fourier_transform_of_the_lennard_jones_tail() {
    let wavenumbers: Vec<f64> = (0..20).map(|mode| 0.3 * f64::from(mode)).collect();
    let found =
        transform::transform(&pair(0, [f64::INFINITY, 1.0]), [&wavenumbers; 2], &Cancel::default()).unwrap();
    let rule = QuadratureRule::gauss(20);
    for (i, j) in [(0, 1), (1, 0), (3, 4), (19, 2), (0, 19)] {
        let k = wavenumbers[i].hypot(wavenumbers[j]);
        let shells =
            (1..2000).flat_map(|shell| rule.over(0.5 + 0.5 * f64::from(shell), 1.0 + 0.5 * f64::from(shell)));
        let exact: f64 = shells
            .map(|(r, weight)| weight * 16.0 * PI * (r.powi(-12) - r.powi(-6)) * r * (k * r).sin() / k)
            .sum();
        assert_close(found[(i, j)], exact, 1e-8);
    }
    assert_close(found[(0, 0)], -32.0 * PI / 9.0, 1e-9);
}
