//! Gradient and divergence on an axis, as a pair of adjoints.
//!
//! Scalars are continuous at joints, and fluxes need not be. The divergence is the weak one,
//! ∫ φ div J = −∫ φ′ J with exact mass matrices. That lets nothing through a finite end, matches fluxes at
//! joints, conserves mass, and gives a Laplacian with real modes that all decay. Nodes at infinity stand
//! apart: both operators give zero there.

use faer::Side;
use faer::linalg::solvers::Solve;

use super::{Axis, AxisOperator, End, FourierTransform, QuadratureRule};
use crate::base::algebra::{Matrix, as_faer, owned, product};
use crate::base::{Error, Result};

pub(crate) struct AxisCalculus {
    pub gradient: AxisOperator,
    pub divergence: AxisOperator,
    /// For a quantity q that may jump at joints and moves with the velocity v, the upwind form of (v q)′ is
    /// `transport` · (v q) + `jumps` · (|v| q).
    pub transport: AxisOperator,
    pub jumps: AxisOperator,
    /// A column for each joint: the field that drops by one there and nowhere else, and that is orthogonal to every
    /// continuous field. Adding it moves mass across the joint, and changes nothing in the weak sense.
    pub steps: Matrix,
    /// The eigenmodes of the Laplacian that lets nothing through a wall.
    pub modes: AxisModes,
    /// The wavenumber of the wave that changes its sign from node to node, if the axis is periodic and has it.
    pub shortest_wave: Option<f64>,
}

/// The modes of a Laplacian on an axis.
#[derive(Clone)]
pub(crate) struct AxisModes {
    /// The eigenvectors as columns, and the matrix that takes a field to their amplitudes.
    pub shapes: AxisOperator,
    pub amplitudes: AxisOperator,
    /// Minus the eigenvalues.
    pub rates: Vec<f64>,
}

/// ∫ P_l P_j dy and ∫ P_l P_j′ dy, element by element.
fn integrals(axis: &Axis) -> [Matrix; 2] {
    let mut integrals = [(); 2].map(|()| Matrix::zeros(axis.len(), axis.len()));
    for element in axis.elements() {
        let count = element.rule.len();
        let gauss = QuadratureRule::gauss(element.rule.len() + 8);
        let mut basis = Matrix::zeros(count, gauss.len());
        for (column, x) in basis.as_mut_slice().chunks_mut(count).zip(gauss.nodes()) {
            element.rule.basis(*x, column);
        }
        let gram = |stretch: &dyn Fn(f64) -> f64| {
            let weighted = Matrix::from_fn(count, gauss.len(), |l, q| {
                basis[(l, q)] * gauss.weights()[q] * stretch(gauss.nodes()[q])
            });
            product(as_faer(&weighted), as_faer(&basis).transpose())
        };
        let area = |x: f64| axis.direction().measure.area(element.map.physical(x).0);
        let blocks = [
            gram(&|x| element.map.physical(x).1 * area(x)),
            product(as_faer(&gram(&area)), as_faer(&element.rule.derivative())),
        ];
        for (whole, block) in integrals.iter_mut().zip(blocks) {
            whole.view_mut((element.nodes.start, element.nodes.start), block.shape()).copy_from(&block);
        }
    }
    integrals
}

/// A column for each group of nodes, which is one on that group.
fn indicators<'a>(length: usize, groups: impl Iterator<Item = &'a [usize]>) -> Matrix {
    let groups: Vec<&[usize]> = groups.collect();
    Matrix::from_fn(length, groups.len(), |node, group| f64::from(groups[group].contains(&node)))
}

fn too_distorted() -> Error {
    Error::BrokeDown(crate::base::say!("the grid is too distorted for dynamics; change ‹grid.map_length›"))
}

impl AxisCalculus {
    pub fn new(axis: &Axis) -> Result<Self> {
        let (length, nodes) = (axis.len(), axis.nodes());
        if let Some(fourier) = axis.fourier() {
            return Ok(Self::periodic(fourier));
        }
        if axis.is_uniform() {
            let [shapes, amplitudes] = [(); 2].map(|()| AxisOperator::Dense(Matrix::identity(1, 1)));
            return Ok(Self {
                gradient: AxisOperator::Zero,
                divergence: AxisOperator::Zero,
                transport: AxisOperator::Zero,
                jumps: AxisOperator::Zero,
                steps: Matrix::zeros(1, 0),
                modes: AxisModes { shapes, amplitudes, rates: vec![0.0] },
                shortest_wave: None,
            });
        }

        let times = |a: &Matrix, b: &Matrix| product(as_faer(a), as_faer(b));
        let (finite, far): (Vec<usize>, Vec<usize>) = (0..length).partition(|node| nodes[*node].is_finite());
        // By symmetry, nothing flows at a centre.
        let at_centre = usize::from(axis.direction().ends[0] == End::Centre);
        let fluxes = &finite[at_centre..];
        let scalars = indicators(length, finite.chunk_by(|a, b| nodes[*a] == nodes[*b]));
        let [mass, coupling] = integrals(axis);
        let factorise = |mass: Matrix| as_faer(&mass).llt(Side::Lower).map_err(|_| too_distorted());
        let flux_mass = factorise(mass.select_rows(fluxes).select_columns(fluxes))?;
        let scalar_mass = factorise(times(&scalars.transpose(), &times(&mass, &scalars)))?;

        let lift = |weak: &Matrix| {
            let solved = flux_mass.solve(as_faer(&weak.select_rows(fluxes)));
            let mut lifted = Matrix::zeros(length, weak.ncols());
            for (column, values) in lifted.as_mut_slice().chunks_mut(length).zip(solved.col_iter()) {
                fluxes.iter().zip(values.iter()).for_each(|(node, value)| column[*node] = *value);
            }
            lifted
        };
        let gradient = lift(&coupling);
        let mut transport = -coupling.transpose();
        let mut jumps = Matrix::zeros(length, length);
        let area = |node: usize| axis.direction().measure.area(nodes[node]);
        for above in axis.joints() {
            for (tested, outward) in [(above - 1, 0.5 * area(above)), (above, -0.5 * area(above))] {
                for (node, side) in [(above - 1, 1.0), (above, -1.0)] {
                    transport[(tested, node)] += outward;
                    jumps[(tested, node)] += outward * side;
                }
            }
        }
        // At a wall the flux meets its mirror image.
        for (node, end) in [0, length - 1].into_iter().zip(axis.direction().ends) {
            if end == End::Wall {
                jumps[(node, node)] += area(node);
            }
        }
        let (transport, jumps) = (lift(&transport), lift(&jumps));
        let mut drops = Matrix::zeros(length, axis.joints().count());
        for (joint, above) in axis.joints().enumerate() {
            drops[(above - 1, joint)] = 1.0;
            drops[(above, joint)] = -1.0;
        }
        let lifted = lift(&drops);
        let steps =
            times(&lifted, &times(&drops.transpose(), &lifted).try_inverse().ok_or_else(too_distorted)?);
        let tested = times(&coupling, &scalars).transpose();
        let divergence = -product(as_faer(&scalars), scalar_mass.solve(as_faer(&tested)).as_ref());

        // With the mass matrix L Lᵀ, the basis L⁻ᵀ is orthonormal, and the Laplacian is symmetric in it.
        let mut inverse = faer::Mat::<f64>::identity(scalars.ncols(), scalars.ncols());
        scalar_mass.L().solve_lower_triangular_in_place(inverse.as_mut());
        let orthonormal = product(as_faer(&scalars), inverse.transpose());
        let inverse = owned(inverse.as_ref());
        let stiffness = times(&times(&inverse, &tested), &times(&gradient, &orthonormal));
        let eigen = as_faer(&stiffness).self_adjoint_eigen(Side::Lower).map_err(|_| too_distorted())?;
        let inner = product(as_faer(&orthonormal), eigen.U());
        let mut rates: Vec<f64> = eigen.S().column_vector().iter().map(|rate| rate.max(0.0)).collect();
        rates.extend(far.iter().map(|_| 0.0));
        if !axis.direction().is_open() {
            // Rounding must not let the constant mode decay, or mass would leak.
            rates[0] = 0.0;
        }

        let ends = indicators(length, far.chunks(1));
        let join = |left: &Matrix| {
            Matrix::from_fn(length, rates.len(), |i, k| {
                if k < left.ncols() { left[(i, k)] } else { ends[(i, k - left.ncols())] }
            })
        };
        let mut projections = times(&mass, &inner);
        for node in &far {
            projections.row_mut(*node).fill(0.0);
        }
        let [gradient, transport, jumps] = [gradient, transport, jumps].map(|matrix| {
            AxisOperator::in_blocks(&matrix, axis.elements().iter().map(|element| element.nodes.clone()))
        });
        let [divergence, shapes, amplitudes] =
            [divergence, join(&inner), join(&projections).transpose()].map(AxisOperator::Dense);
        let modes = AxisModes { shapes, amplitudes, rates };
        Ok(Self { gradient, divergence, transport, jumps, steps, modes, shortest_wave: None })
    }

    /// The continuous field whose integral with any other is the value of that at `node`: a point force in the weak sense.
    pub fn point_load(&self, node: usize) -> Vec<f64> {
        let AxisOperator::Dense(shapes) = &self.modes.shapes else { return Vec::new() };
        (shapes * shapes.row(node).transpose()).data.into()
    }

    /// The modes of the Laplacian with the condition f = ℓ ∂f/∂(distance) at each of these nodes, with its ℓ. On a
    /// periodic axis they damp the shortest wave too.
    pub fn modes_with_slip(&self, walls: &[(usize, f64)]) -> Result<AxisModes> {
        let AxisModes {
            shapes: AxisOperator::Dense(shapes),
            amplitudes: AxisOperator::Dense(amplitudes),
            rates,
        } = &self.modes
        else {
            let mut modes = self.modes.clone();
            if let Some(wavenumber) = self.shortest_wave {
                let middle = modes.rates.len() / 2;
                modes.rates[middle] = wavenumber * wavenumber;
            }
            return Ok(modes);
        };
        let stiffness = Matrix::from_fn(rates.len(), rates.len(), |k, l| {
            let of_walls: f64 =
                walls.iter().map(|(node, slip)| shapes[(*node, k)] * shapes[(*node, l)] / slip).sum();
            of_walls + if k == l { rates[k] } else { 0.0 }
        });
        let eigen = as_faer(&stiffness).self_adjoint_eigen(Side::Lower).map_err(|_| too_distorted())?;
        Ok(AxisModes {
            shapes: AxisOperator::Dense(product(as_faer(shapes), eigen.U())),
            amplitudes: AxisOperator::Dense(product(eigen.U().transpose(), as_faer(amplitudes))),
            rates: eigen.S().column_vector().iter().map(|rate| rate.max(0.0)).collect(),
        })
    }

    /// On a periodic axis the derivative is its own negative adjoint, and the modes are waves.
    fn periodic(fourier: &FourierTransform) -> Self {
        let count = fourier.len();
        let [gradient, divergence, transport] = [(); 3].map(|()| AxisOperator::Derivative(fourier.clone()));
        Self {
            gradient,
            divergence,
            transport,
            jumps: AxisOperator::Zero,
            steps: Matrix::zeros(count, 0),
            shortest_wave: count.is_multiple_of(2).then(|| fourier.slope(1) * (count / 2) as f64),
            modes: AxisModes {
                shapes: AxisOperator::Hartley(fourier.clone(), 1.0),
                amplitudes: AxisOperator::Hartley(fourier.clone(), 1.0 / count as f64),
                rates: (0..count).map(|index| fourier.slope(index).powi(2)).collect(),
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;
    use crate::base::algebra::dot;
    use crate::spectral::{CoordinateMap, Direction, Measure};
    use crate::testing::assert_close;

    impl std::ops::Mul<Matrix> for &AxisOperator {
        type Output = Matrix;
        fn mul(self, field: Matrix) -> Matrix {
            let values = self.apply(field.as_slice(), 0);
            Matrix::from_vec(values.len(), 1, values)
        }
    }

    fn on(axis: &Axis, f: impl Fn(f64) -> f64) -> Matrix {
        let values = axis.nodes().iter().map(|y| if y.is_finite() { f(*y) } else { 0.0 });
        Matrix::from_iterator(axis.len(), 1, values)
    }

    #[test]
    fn a_spherical_measure_gives_the_volume_and_the_slowest_mode_of_a_ball() {
        let pieces = [(0.0, 0.4, 12), (0.4, 1.0, 16)]
            .map(|(from, to, points)| (CoordinateMap::Linear { from, to }, points));
        let ball = Axis::along(Direction { measure: Measure::SPHERE, ..Direction::INTERVAL }, pieces);
        assert!((ball.weights().iter().sum::<f64>() - 4.0 * PI / 3.0).abs() < 1e-13);
        // The wavenumber is the first root of tan k = k.
        assert!((AxisCalculus::new(&ball).unwrap().modes.rates[1].sqrt() - 4.493_409_457_909).abs() < 1e-8);
    }

    #[test]
    fn a_closed_axis_has_the_cosine_modes_and_keeps_its_mass() {
        let axis = Axis::new([
            (CoordinateMap::Linear { from: 0.0, to: 0.7 }, 12),
            (CoordinateMap::Linear { from: 0.7, to: PI }, 20),
        ]);
        let calculus = AxisCalculus::new(&axis).unwrap();
        for k in 0..5 {
            assert_close(calculus.modes.rates[k], (k * k) as f64, 1e-9);
        }
        let rough = Matrix::from_fn(32, 1, |node, _| (node as f64).sin());
        assert_close(dot(axis.weights(), (&calculus.divergence * rough).as_slice()), 0.0, 1e-13);
    }

    #[test]
    fn an_open_axis_has_the_right_laplacian_directly_and_through_its_modes() {
        let half_line = [
            (CoordinateMap::Linear { from: 0.0, to: 1.0 }, 16),
            (CoordinateMap::HalfLine { from: 1.0, length: 2.0 }, 60),
        ];
        for axis in
            [Axis::new(half_line), Axis::new([(CoordinateMap::Line { centre: 0.3, length: 3.0 }, 70)])]
        {
            let calculus = AxisCalculus::new(&axis).unwrap();
            let field = on(&axis, |y| (-y * y).exp());
            let exact = on(&axis, |y| (4.0 * y * y - 2.0) * (-y * y).exp());
            assert!((&calculus.divergence * (&calculus.gradient * field.clone()) - &exact).amax() < 1e-7);
            let rates = Matrix::from_vec(calculus.modes.rates.len(), 1, calculus.modes.rates.clone());
            let damped = (&calculus.modes.amplitudes * field).component_mul(&rates);
            assert!((&calculus.modes.shapes * damped + exact).amax() < 1e-7);
        }
    }
}
