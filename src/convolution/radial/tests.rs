use super::*;
use crate::convolution::Pass;
use crate::geometry::Grid;
use crate::physics::hard_core::HARD_CORES;
use crate::physics::pair::{PAIR_KINDS, PairPotential};
use crate::spectral::{Axis, Direction, End};

const WAVENUMBER: f64 = 2.3;

/// The spherical wave sin(x)/x or the Bessel function J₀(x), and minus its slope.
fn wave(measure: Measure, x: f64) -> [f64; 2] {
    let rule = QuadratureRule::gauss(80);
    let share = |angle: f64| if measure == Measure::SPHERE { 0.5 * angle.sin() } else { 1.0 / PI };
    let nodes: Vec<(f64, f64)> =
        rule.over(0.0, PI).map(|(angle, weight)| (angle.cos(), weight * share(angle))).collect();
    [
        nodes.iter().map(|(cos, weight)| weight * (x * cos).cos()).sum(),
        nodes.iter().map(|(cos, weight)| weight * cos * (x * cos).sin()).sum(),
    ]
}

/// A wave is an eigenfunction of every convolution, with the planar transform as its eigenvalue.
fn error(kernel: &dyn Kernel, measure: Measure, pass: Pass) -> f64 {
    let axis = |edges: &[f64], points| {
        Axis::along(
            Direction::radial(measure, [End::Centre, End::Wall]),
            edges.array_windows().map(|&[from, to]| (CoordinateMap::Linear { from, to }, points)),
        )
    };
    let [from, to] = [axis(&[0.0, 0.7, 2.5, 5.0, 9.0, 14.0], 32), axis(&[0.0, 0.01, 0.5, 1.0, 6.0], 17)]
        .map(|across| Grid { along: Axis::uniform(), across, shear: 0.0 });
    let operator = operators(&[kernel], &[([&from, &to], pass)], &Cancel::default()).unwrap().remove(0);
    let is_vector = kernel.is_odd()[1];
    let takes_vector = is_vector && pass == Pass::Gather;
    let source = |r: &f64| wave(measure, WAVENUMBER * r)[usize::from(takes_vector)];
    let field: Vec<f64> = from.across.nodes().iter().map(source).collect();
    let mut result = vec![0.0; to.len()];
    operator.spread(&mut result, &field);
    let phase = |b: f64| if is_vector { (WAVENUMBER * b).sin() } else { (WAVENUMBER * b).cos() };
    let planar = kernel.planar(&QuadratureRule::gauss(60));
    let transform: f64 = planar.iter().map(|(b, weight)| weight * phase(*b)).sum();
    let sign = if is_vector && !takes_vector { -1.0 } else { 1.0 };
    let exact =
        |r: f64| sign * transform * wave(measure, WAVENUMBER * r)[usize::from(is_vector && !takes_vector)];
    let misses: Vec<f64> = to.across.nodes().iter().zip(result).map(|(r, found)| found - exact(*r)).collect();
    crate::base::algebra::max_abs(&misses)
}

#[test]
fn the_weights_of_hard_cores_are_exact_on_waves() {
    for (core, measure) in [(0, Measure::SPHERE), (0, Measure::CYLINDER), (1, Measure::CYLINDER)] {
        let weights = (HARD_CORES[core].shape.weights)(0.5);
        for weight in
            weights.iter().filter(|weight| !weight.kernel.is_odd()[0] && !weight.name.starts_with("tensor"))
        {
            for pass in [Pass::Spread, Pass::Gather] {
                let error = error(weight.kernel.as_ref(), measure, pass);
                assert!(error < 1e-11, "{} of {core} in {measure:?}, {pass:?}: {error:e}", weight.name);
            }
        }
    }
}

#[test]
fn pair_potentials_are_exact_on_waves() {
    let mut errors = Vec::new();
    for (kind, values) in
        [(0, [2.5, 1.0]), (0, [1.0, 1.0]), (0, [7.0, 1.0]), (1, [2.0, 1.0]), (1, [2.0, 0.1])]
    {
        let potential =
            PairPotential { kind: &PAIR_KINDS[kind], values: values.to_vec(), dimension: 3 }.profile();
        errors.extend(
            [Measure::SPHERE, Measure::CYLINDER].map(|measure| error(&potential, measure, Pass::Spread)),
        );
    }
    assert!(errors.iter().all(|error| *error < 1e-10), "{errors:?}");
}
