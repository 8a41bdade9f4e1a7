//! Whether a solution is a local minimum, and if not, which way is down.

use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use super::Equilibrium;
use super::euler_lagrange::EulerLagrange;
use crate::base::algebra::{
    Matrix, add_scaled, as_faer, columns, max_abs, norm, on_both_axes, orthogonalise, product,
};
use crate::base::{Cancel, Result};
use crate::discretisations;
use crate::geometry::{ByDimension, Phases};
use crate::physics::hard_core::PACKING;

/// The most products with the Jacobian, in a planar domain and in 2D.
pub(crate) const MOST_PRODUCTS: ByDimension<usize> = ByDimension { one: 160, two: 120 };
/// An eigenvalue this close to zero belongs to a change that costs nothing, such as the sliding of a free slab.
const NEUTRAL: f64 = 1e-6;
/// Hard cores alone turn unstable only by freezing, which takes a higher local packing fraction than this.
const FREEZING: f64 = 0.4;
/// Nodes are sparse if they lie this many radii of the smallest hard core apart.
const SPARSE: f64 = 0.8;

/// Whether the test can be spared.
fn needs_no_stability_test(found: &Equilibrium) -> bool {
    let model = &found.state.problem.model;
    // A held interface can only bend, which costs. Its liquid is tested by itself, for layering.
    if model.domain.kind.phases == Phases::Coexisting {
        return model.domain.kind.is_one_dimensional()
            || model.externals.iter().all(|external| external.has_only_even_walls());
    }
    let is_loose =
        || found.excess.hard_core_densities(&found.state.density).iter().all(|node| node[PACKING] < FREEZING);
    // The functional of rods is exact, and so convex.
    !model.fluid.has_soft_forces() && (model.fluid.interactions.has_rods() || is_loose())
}

/// A change of the field that lowers the free energy, or nothing at a minimum.
pub(crate) fn unstable_direction(found: &Equilibrium, cancel: &Cancel) -> Result<Option<Vec<f64>>> {
    let problem = &found.state.problem;
    let equation = EulerLagrange { problem, excess: &found.excess };
    let Some(at) =
        (!needs_no_stability_test(found)).then(|| equation.evaluate(found.field.clone())).flatten()
    else {
        return Ok(None);
    };
    let most = MOST_PRODUCTS.of(problem.model.domain.kind);
    let metric = equation.metric(&at.density);
    if discretisations::of(problem).has_costly_evaluations() && problem.free_directions == [false; 2] {
        // Differences cost less than the Hessians of Φ, and have enough digits where nothing can slide.
        return unstable_mode(|change| equation.difference_quotient(&at, change), &metric, most, cancel);
    }
    let jacobian = equation.jacobian(&at);
    let mode = unstable_mode(&jacobian, &metric, most, cancel)?;
    let Some(smallest) = problem.model.fluid.interactions.radii().into_iter().reduce(f64::min) else {
        return Ok(mode);
    };
    if mode.is_none() || problem.model.domain.kind.is_cell() {
        return Ok(mode);
    }
    // Among sparse nodes, a wave as short as the grid allows may feel an attraction and miss the hard cores. Its
    // instability is that of the grid, so the test is repeated without such waves.
    let filters: Vec<[Matrix; 2]> = (0..problem.model.species())
        .map(|species| problem.grid(species).axes().map(|axis| axis.smoothing(SPARSE * smallest)))
        .collect();
    let smoothed = |fields: &[f64]| -> Vec<f64> {
        let each = fields.chunks(problem.nodes()).zip(&filters);
        each.flat_map(|(field, [along, across])| on_both_axes(along, across, field)).collect()
    };
    let filtered = |change: &[f64]| {
        let smooth = smoothed(change);
        let mut response = jacobian(&smooth);
        add_scaled(&mut response, -1.0, &smooth);
        let mut product = smoothed(&response);
        add_scaled(&mut product, 1.0, change);
        product
    };
    unstable_mode(filtered, &metric, most, cancel)
}

/// An eigenvector of `jacobian` with a negative eigenvalue, if `most` products find one. It is nearly symmetric in `metric`.
///
/// The eigenvalues of the Jacobian have the signs of the second variation. Arnoldi's method finds the lowest, from
/// a random start that has no symmetry. It can stop early: once GMRES would have solved for that start with only
/// positive Ritz values, the start has no larger share in an unstable mode than the residual of GMRES.
pub(crate) fn unstable_mode(
    jacobian: impl Fn(&[f64]) -> Vec<f64>,
    metric: &[f64],
    most: usize,
    cancel: &Cancel,
) -> Result<Option<Vec<f64>>> {
    let roots: Vec<f64> = metric.iter().map(|weight| weight.sqrt()).collect();
    let unscaled = |vector: &[f64]| -> Vec<f64> {
        vector.iter().zip(&roots).map(|(part, root)| if *root > 0.0 { part / root } else { 0.0 }).collect()
    };
    let mut random = StdRng::seed_from_u64(1);
    let typical = (0.01 * max_abs(&roots)).max(1e-300);
    let mut next: Vec<f64> =
        roots.iter().map(|root| random.random_range(-0.7..1.3) * (root / typical).min(1.0)).collect();
    let unnoticed = 0.03 / (roots.len() as f64).sqrt();
    let mut basis = Vec::<f64>::new();
    let mut hessenberg = Matrix::zeros(most + 1, most);
    // The values at zero of Arnoldi's polynomials. GMRES leaves the residual 1/‖these‖.
    let mut at_zero: Vec<f64> = vec![1.0];
    for count in (1..=most).take_while(|_| typical > 1e-300) {
        cancel.check()?;
        let length = norm(&next);
        let unit: Vec<f64> = next.iter().map(|part| part / length).collect();
        next = jacobian(&unscaled(&unit)).iter().zip(&roots).map(|(part, root)| part * root).collect();
        basis.extend(unit);
        let column = orthogonalise(&mut next, &basis);
        let novelty = norm(&next);
        hessenberg.view_mut((0, count - 1), (count, 1)).copy_from_slice(&column);
        hessenberg[(count, count - 1)] = novelty;
        at_zero.push(-crate::base::algebra::dot(&column, &at_zero) / novelty.max(1e-300));
        let is_last = count == most || novelty < 1e-10 || norm(&at_zero) * unnoticed > 1.0;
        if is_last || count.is_multiple_of(20) {
            let (value, vector) = lowest_mode(hessenberg.view((0, 0), (count, count)).into_owned());
            let error = novelty * vector[count - 1].abs();
            if value < -NEUTRAL && (is_last || error < 0.2 * value.abs()) {
                let mode = product(columns(&basis, roots.len()), as_faer(&vector));
                // Where there are hardly any particles, the mode says nothing of the field.
                let damped =
                    |(part, root): (&f64, &f64)| part * root / (root * root + 0.01 * typical * typical);
                return Ok(Some(mode.iter().zip(&roots).map(damped).collect()));
            } else if is_last {
                break;
            }
        }
    }
    Ok(None)
}

/// The real eigenvalue of a small matrix that lies lowest, and its unit eigenvector.
fn lowest_mode(matrix: Matrix) -> (f64, Matrix) {
    let count = matrix.nrows();
    let symmetric = || (0.5 * (&matrix + matrix.transpose())).symmetric_eigenvalues().min();
    let value = match symmetric() {
        // No eigenvalue lies below the lowest one of the symmetric part.
        bound if bound > -NEUTRAL => return (bound, Matrix::zeros(count, 1)),
        bound => matrix.clone().try_schur(1e-14, 200 * count).map_or(bound, |schur| {
            let values = schur.complex_eigenvalues();
            values
                .iter()
                .filter(|value| value.im.abs() <= value.re.abs())
                .map(|value| value.re)
                .fold(f64::INFINITY, f64::min)
        }),
    };
    let factors = (matrix - Matrix::identity(count, count) * (value - 1e-9)).lu();
    let mut vector = Matrix::from_element(count, 1, 1.0);
    for _ in 0..3 {
        vector = factors.solve(&vector).unwrap_or(vector).normalize();
    }
    (value, vector)
}
