//! Evaluates a formula on a whole upright mesh, and each part of it only as often as that part varies.

use num_dual::{Dual64, DualNum};

use super::Formula;
use super::tree::{ExpressionNode, Variable};

/// The values of a part of a formula. In a direction in which it does not vary, there is only one.
struct MeshValues<D> {
    values: Vec<D>,
    shape: [usize; 2],
}

impl<D: Copy> MeshValues<D> {
    #[inline(always)]
    fn at(&self, i: usize, j: usize) -> D {
        self.values[i.min(self.shape[0] - 1) + self.shape[0] * j.min(self.shape[1] - 1)]
    }
}

/// `variables` holds the values of y₁, those of y₂, and the one time.
fn tabulate<D: DualNum<Primitive = f64> + Copy>(
    node: &ExpressionNode,
    variables: &[Vec<D>; 3],
) -> MeshValues<D> {
    match node {
        ExpressionNode::Number(value) => MeshValues { values: vec![D::from(*value)], shape: [1, 1] },
        ExpressionNode::Variable(variable) => {
            let values = variables[*variable as usize].clone();
            let shape = if *variable == Variable::Y2 { [1, values.len()] } else { [values.len(), 1] };
            MeshValues { values, shape }
        }
        ExpressionNode::Apply(operation, operands) => {
            let tables: Vec<MeshValues<D>> =
                operands.iter().map(|operand| tabulate(operand, variables)).collect();
            let (a, b) = (&tables[0], &tables[tables.len() - 1]);
            let shape = [0, 1].map(|d| a.shape[d].max(b.shape[d]));
            let mut values: Vec<D> = Vec::with_capacity(shape[0] * shape[1]);
            for j in 0..shape[1] {
                values.extend((0..shape[0]).map(|i| operation.on(operands, a.at(i, j), b.at(i, j))));
            }
            MeshValues { values, shape }
        }
    }
}

/// Adds `value(i, j)` to each entry of `sum`, or `limit` at that point where arithmetic gave no value.
fn add_with_limits(
    sum: &mut [f64],
    [y1, y2]: [&[f64]; 2],
    value: impl Fn(usize, usize) -> f64,
    limit: impl Fn([f64; 2]) -> f64,
) {
    for (j, line) in sum.chunks_mut(y1.len()).enumerate() {
        for (i, sum) in line.iter_mut().enumerate() {
            let value = value(i, j);
            *sum += if value.is_nan() { limit([y1[i], y2[j]]) } else { value };
        }
    }
}

impl Formula {
    /// Adds [`Self::value`] at each point of a mesh that is not empty to `sum`, in which y₁ runs fastest.
    pub fn add_values(&self, sum: &mut [f64], mesh: [&[f64]; 2], time: f64) {
        let table = tabulate(&self.0, &[mesh[0].to_vec(), mesh[1].to_vec(), vec![time]]);
        add_with_limits(sum, mesh, |i, j| table.at(i, j), |point| self.value(point, time));
    }

    /// The value of the formula at each point of `mesh`.
    pub fn values(&self, mesh: [&[f64]; 2], time: f64) -> Vec<f64> {
        let mut values = vec![0.0; mesh[0].len() * mesh[1].len()];
        if !values.is_empty() {
            self.add_values(&mut values, mesh, time);
        }
        values
    }

    /// Adds [`Self::derivative`] at each point to `sum`.
    pub fn add_derivatives(&self, sum: &mut [f64], variable: Variable, mesh: [&[f64]; 2], time: f64) {
        if !self.uses(variable) {
            return;
        }
        let mut variables: [Vec<Dual64>; 3] =
            [mesh[0], mesh[1], &[time]].map(|values| values.iter().copied().map(Dual64::from).collect());
        for value in &mut variables[variable as usize] {
            value.eps = 1.0;
        }
        let table = tabulate(&self.0, &variables);
        add_with_limits(sum, mesh, |i, j| table.at(i, j).eps, |point| self.derivative(variable, point, time));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mesh_has_the_values_and_the_limits_of_its_points() {
        let formula = Formula::parse("y2^2*exp(-y2)*sin(y1)/y1 + cos(t)*y1", &Default::default()).unwrap();
        let (y1, y2) = ([-1.0, 0.0, 0.7], [0.4, f64::INFINITY]);
        let (mut values, mut slopes) = ([0.0; 6], [0.0; 6]);
        formula.add_values(&mut values, [&y1, &y2], 0.3);
        formula.add_derivatives(&mut slopes, Variable::Y2, [&y1, &y2], 0.3);
        for k in 0..6 {
            let point = [y1[k % 3], y2[k / 3]];
            assert_eq!(values[k], formula.value(point, 0.3));
            assert_eq!(slopes[k], formula.derivative(Variable::Y2, point, 0.3));
        }
    }
}
