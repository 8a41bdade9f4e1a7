use num_dual::DualNum;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Variable {
    Y1,
    Y2,
    Time,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Negate,
    Exp,
    Ln,
    Log10,
    Sqrt,
    Abs,
    Sign,
    Step,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Atan2,
    Hypot,
    Min,
    Max,
}

/// The functions that a formula can call: name, operation and number of arguments.
pub(crate) const FUNCTIONS: [(&str, Operation, usize); 22] = [
    ("exp", Operation::Exp, 1),
    ("log", Operation::Ln, 1),
    ("ln", Operation::Ln, 1),
    ("log10", Operation::Log10, 1),
    ("sqrt", Operation::Sqrt, 1),
    ("abs", Operation::Abs, 1),
    ("sign", Operation::Sign, 1),
    ("step", Operation::Step, 1),
    ("sin", Operation::Sin, 1),
    ("cos", Operation::Cos, 1),
    ("tan", Operation::Tan, 1),
    ("asin", Operation::Asin, 1),
    ("acos", Operation::Acos, 1),
    ("atan", Operation::Atan, 1),
    ("sinh", Operation::Sinh, 1),
    ("cosh", Operation::Cosh, 1),
    ("tanh", Operation::Tanh, 1),
    ("atan2", Operation::Atan2, 2),
    ("hypot", Operation::Hypot, 2),
    ("pow", Operation::Power, 2),
    ("min", Operation::Min, 2),
    ("max", Operation::Max, 2),
];

#[derive(Debug, Clone, PartialEq)]
pub(super) enum ExpressionNode {
    Number(f64),
    Variable(Variable),
    /// An operation on one or two operands.
    Apply(Operation, Vec<ExpressionNode>),
}

impl ExpressionNode {
    /// Applies `operation`, at once if the operands are numbers. So `x^(1+1)` has a whole exponent,
    /// which a negative base needs.
    pub fn apply(operation: Operation, operands: Vec<Self>) -> Self {
        let constant = operands.iter().all(|operand| matches!(operand, Self::Number(_)));
        let node = Self::Apply(operation, operands);
        if constant { Self::Number(node.evaluate(&[0.0; 3])) } else { node }
    }

    pub fn uses(&self, variable: Variable) -> bool {
        match self {
            Self::Number(_) => false,
            Self::Variable(own) => *own == variable,
            Self::Apply(_, operands) => operands.iter().any(|operand| operand.uses(variable)),
        }
    }

    pub fn evaluate<D: DualNum<Primitive = f64> + Copy>(&self, variables: &[D; 3]) -> D {
        let (operation, operands) = match self {
            Self::Number(value) => return D::from(*value),
            Self::Variable(variable) => return variables[*variable as usize],
            Self::Apply(operation, operands) => (operation, operands),
        };
        let a = operands[0].evaluate(variables);
        let b = operands.get(1).map_or(a, |operand| operand.evaluate(variables));
        operation.on(operands, a, b)
    }
}

impl Operation {
    /// The result, where `a` and `b` are the values of the first and the last of `operands`.
    #[inline(always)]
    pub(super) fn on<D: DualNum<Primitive = f64> + Copy>(self, operands: &[ExpressionNode], a: D, b: D) -> D {
        match self {
            Operation::Add => a + b,
            Operation::Subtract => a - b,
            Operation::Multiply => a * b,
            Operation::Divide => a / b,
            Operation::Power => match operands[1] {
                ExpressionNode::Number(2.0) => a * a,
                ExpressionNode::Number(n) if n.fract() == 0.0 && n.abs() < 1e6 => a.powi(n as i32),
                ExpressionNode::Number(n) => a.powf(n),
                _ => a.powd(b),
            },
            Operation::Negate => -a,
            Operation::Exp => a.exp(),
            Operation::Ln => a.ln(),
            Operation::Log10 => a.log10(),
            Operation::Sqrt => a.sqrt(),
            Operation::Abs => a.abs(),
            Operation::Sin => a.sin(),
            Operation::Cos => a.cos(),
            Operation::Tan => a.tan(),
            Operation::Asin => a.asin(),
            Operation::Acos => a.acos(),
            Operation::Atan => a.atan(),
            Operation::Sinh => a.sinh(),
            Operation::Cosh => a.cosh(),
            // sinh/cosh, which dual numbers use, overflows long after tanh has reached ±1.
            Operation::Tanh if a.re().abs() > 300.0 => D::from(a.re().signum()),
            Operation::Tanh => a.tanh(),
            Operation::Atan2 => a.atan2(b),
            Operation::Hypot => (a * a + b * b).sqrt(),
            // The comparisons below would swallow a NaN.
            _ if a.re().is_nan() || b.re().is_nan() => D::from(f64::NAN),
            Operation::Sign => D::from(f64::from(a.re() > 0.0) - f64::from(a.re() < 0.0)),
            Operation::Step => D::from(f64::from(a.re() >= 0.0)),
            Operation::Min if a.re() <= b.re() => a,
            Operation::Max if a.re() >= b.re() => a,
            Operation::Min | Operation::Max => b,
        }
    }
}
