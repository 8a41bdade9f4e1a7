//! Whether a solution is a local minimum.

use crate::base::algebra::{Matrix, dot, norm, orthogonalise};
use crate::solve::Equilibrium;
use crate::solve::equation::Equation;

const PRODUCTS: usize = 50;

/// The Jacobian is symmetric under the weight n dy, and has the signs of the second variation. Lanczos's method
/// finds its lowest eigenvalue.
///
/// The start is uniform, so in a symmetric slit only changes that keep the symmetry count.
pub(super) fn is_stable(equilibrium: &Equilibrium) -> bool {
    let setting = &equilibrium.state.setting;
    let equation = Equation { setting, excess: &equilibrium.excess };
    let Some(at) = equation.evaluate(equilibrium.field.clone()) else { return false };
    let jacobian = equation.jacobian(&at);
    // Far nodes stand for whole stretches of bulk, and must not drown the wall.
    let roots: Vec<f64> = at
        .density
        .iter()
        .zip(&setting.weights)
        .map(|(n, weight)| (n * weight.min(1.0)).max(1e-60).sqrt())
        .collect();
    let (mut next, mut basis, mut images) = (roots.clone(), Vec::<f64>::new(), Vec::<Vec<f64>>::new());
    setting.frozen.iter().for_each(|node| next[*node] = 0.0);
    while images.len() < PRODUCTS && norm(&next) > 1e-9 * norm(&roots) {
        let unit: Vec<f64> = next.iter().map(|part| part / norm(&next)).collect();
        let change: Vec<f64> = unit
            .iter()
            .zip(&roots)
            .map(|(part, root)| if *root > 1e-29 { part / root } else { 0.0 })
            .collect();
        next = jacobian(&change).iter().zip(&roots).map(|(part, root)| part * root).collect();
        basis.extend(unit);
        images.push(next.clone());
        orthogonalise(&mut next, &basis);
    }
    let entry = |i: usize, j: usize| dot(&basis[i * roots.len()..][..roots.len()], &images[j]);
    let projected = Matrix::from_fn(images.len(), images.len(), |i, j| 0.5 * (entry(i, j) + entry(j, i)));
    images.is_empty() || projected.symmetric_eigenvalues().min() > -1e-7
}
