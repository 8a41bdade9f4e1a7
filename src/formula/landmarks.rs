//! Finds the places where a formula may jump, kink or change quickly.
//!
//! No mesh is fine enough to hit every narrow dip. But a dip, a step or a pole arises where the argument of a
//! nonlinear function passes zero or turns round, and such an argument varies gently: in `exp(-((y2 - 37)/0.001)^2)`
//! it is a straight line. So the arguments are scanned, from the innermost outwards.

use num_dual::Dual64;

use super::Formula;
use super::tree::{ExpressionNode, Operation, Variable};
use crate::base::algebra::evenly;

/// The scan reaches this far from the origin.
const REACH: f64 = 1e7;
/// The spacing of the scan, relative to the distance from the origin plus [`CORE`].
const SPACING: f64 = 0.01;
const CORE: f64 = 2.0;
/// The finest structure that is looked for about a landmark, relative to its distance from the origin plus one.
const FINEST: f64 = 1e-6;
/// The most landmarks of one argument in space, the nearest to the origin first, and in time.
const MOST: [usize; 2] = [200, 4000];
/// The most lines on which an argument of both y₁ and y₂ is scanned in each round.
const MOST_LINES: usize = 8;

/// How a function behaves at a landmark. The roughest comes first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Smoothness {
    Jump,
    Kink,
    Smooth,
}

/// A value of one coordinate near which a function may have structure.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Landmark {
    pub place: f64,
    /// No structure about it is finer than this.
    pub finest: f64,
    /// It is `Smooth` unless the jump or the kink runs parallel to the other axis, where a joint can follow it.
    pub smoothness: Smoothness,
}

impl Landmark {
    fn new(place: f64, smoothness: Smoothness) -> Self {
        Self { place, finest: FINEST * (1.0 + place.abs()), smoothness }
    }

    /// Points on either side, at distances that double from the finest up to `reach`.
    pub fn surroundings(self, reach: f64) -> impl Iterator<Item = f64> {
        let distances = std::iter::successors(Some(self.finest), |distance| Some(2.0 * distance));
        distances
            .take_while(move |distance| *distance < reach)
            .flat_map(move |distance| [self.place - distance, self.place + distance])
    }

    /// Sorts `landmarks` by place, and keeps the roughest and the finest of those that coincide.
    pub fn merge(landmarks: &mut Vec<Self>) {
        landmarks.sort_by(|a, b| a.place.total_cmp(&b.place));
        landmarks.dedup_by(|later, kept| {
            let coincide = later.place - kept.place < 1e-12 * (1.0 + kept.place.abs());
            if coincide {
                kept.smoothness = kept.smoothness.min(later.smoothness);
                kept.finest = kept.finest.min(later.finest);
            }
            coincide
        });
    }
}

/// The argument of a nonlinear function, and how that function behaves where it is zero.
struct Argument(ExpressionNode, Smoothness);

/// Appends the arguments within `node`, each after those that it contains.
fn collect(node: &ExpressionNode, arguments: &mut Vec<Argument>) {
    let ExpressionNode::Apply(operation, operands) = node else { return };
    for operand in operands {
        collect(operand, arguments);
    }
    let first = &operands[0];
    let last = &operands[operands.len() - 1];
    let difference = |a: &ExpressionNode, b: &ExpressionNode| {
        ExpressionNode::apply(Operation::Subtract, vec![a.clone(), b.clone()])
    };
    let mut push = |node: ExpressionNode, smoothness: Smoothness| arguments.push(Argument(node, smoothness));
    match operation {
        Operation::Add | Operation::Subtract | Operation::Multiply | Operation::Negate => {}
        Operation::Divide => push(last.clone(), Smoothness::Smooth),
        Operation::Step | Operation::Sign | Operation::Atan2 => push(first.clone(), Smoothness::Jump),
        Operation::Abs | Operation::Sqrt => push(first.clone(), Smoothness::Kink),
        Operation::Min | Operation::Max => push(difference(first, last), Smoothness::Kink),
        Operation::Power if matches!(last, ExpressionNode::Number(exponent) if exponent.abs() > 4.0) => {
            // A high power is steep where its base passes ±1.
            for level in [-1.0, 0.0, 1.0] {
                push(difference(first, &ExpressionNode::Number(level)), Smoothness::Smooth);
            }
        }
        _ => {
            for operand in operands {
                push(operand.clone(), Smoothness::Smooth);
            }
        }
    }
}

impl ExpressionNode {
    fn is_linear_in(&self, variable: Variable) -> bool {
        let Self::Apply(operation, operands) = self else { return true };
        let varying = operands.iter().filter(|operand| operand.uses(variable)).count();
        let keeps_linearity = match operation {
            Operation::Add | Operation::Subtract | Operation::Negate => true,
            Operation::Multiply => varying < 2,
            Operation::Divide => !operands[1].uses(variable),
            _ => false,
        };
        varying == 0 || (keeps_linearity && operands.iter().all(|operand| operand.is_linear_in(variable)))
    }
}

/// The point between `low` and `high` at which `holds` changes.
fn bisect(holds: impl Fn(f64) -> bool, mut low: f64, mut high: f64) -> f64 {
    let at_low = holds(low);
    while high - low > 2e-16 * (1.0 + low.abs()) {
        let middle = 0.5 * (low + high);
        if middle == low || middle == high {
            break;
        } else if holds(middle) == at_low {
            low = middle;
        } else {
            high = middle;
        }
    }
    high
}

/// A scan of one variable over a range.
struct LandmarkScan {
    variable: Variable,
    range: [f64; 2],
    found: Vec<Landmark>,
}

impl LandmarkScan {
    fn new(variable: Variable, range: [f64; 2]) -> Self {
        Self { variable, range: range.map(|end| end.clamp(-REACH, REACH)), found: Vec::new() }
    }

    /// The points to look at: ever wider apart away from the origin, and close about what was found so far.
    fn mesh(&self) -> Vec<f64> {
        let [from, to] = self.range.map(|end| (end / CORE).asinh());
        let stretched = evenly(from, to, ((to - from) / SPACING) as usize + 2);
        let mut mesh: Vec<f64> = stretched.into_iter().map(|x| CORE * x.sinh()).collect();
        if self.variable == Variable::Time {
            mesh.extend(evenly(self.range[0], self.range[1], 4 * MOST[1]));
        }
        for landmark in self.found.iter().take(MOST[0]) {
            mesh.extend(landmark.surroundings(SPACING * (CORE + landmark.place.abs())));
        }
        mesh.sort_by(f64::total_cmp);
        mesh
    }

    /// Adds the zeros and the turning points of `argument` on the line through `point`, which holds y₁, y₂ and t.
    fn search(&mut self, Argument(node, smoothness): &Argument, point: [f64; 3]) {
        let index = self.variable as usize;
        let evaluate = |point: [f64; 3], place: f64| {
            let mut variables = point.map(Dual64::from);
            variables[index] = Dual64::new(place, 1.0);
            node.evaluate(&variables)
        };
        let at = |place: f64| evaluate(point, place);
        let mut new: Vec<Landmark> = Vec::new();
        if node.is_linear_in(self.variable) {
            let origin = at(0.0);
            new.push(Landmark::new(-origin.re / origin.eps, *smoothness));
        } else {
            let most = if self.variable == Variable::Time { MOST[1] } else { MOST[0] };
            let samples: Vec<(f64, Dual64)> = self.mesh().into_iter().map(|y| (y, at(y))).collect();
            let mut brackets: Vec<_> = samples
                .array_windows()
                .filter(|[a, b]| (a.1.re < 0.0) != (b.1.re < 0.0) || a.1.eps * b.1.eps < 0.0)
                .collect();
            brackets.sort_by(|a, b| a[0].0.abs().total_cmp(&b[0].0.abs()));
            for [(low, first), (high, last)] in brackets.into_iter().take(most) {
                let mut ends = vec![*low, *high];
                if first.eps * last.eps < 0.0 {
                    // The argument may pass zero on both sides of its turning point.
                    ends.insert(1, bisect(|y| at(y).eps < 0.0, *low, *high));
                    new.push(Landmark::new(ends[1], Smoothness::Smooth));
                }
                for [from, to] in ends.array_windows().filter(|[a, b]| (at(*a).re < 0.0) != (at(*b).re < 0.0))
                {
                    new.push(Landmark::new(bisect(|y| at(y).re < 0.0, *from, *to), *smoothness));
                }
            }
        }
        if self.variable != Variable::Time {
            for landmark in new.iter_mut() {
                let mut beside = point;
                beside[1 - index] += 1e-3;
                let here = at(landmark.place);
                let there = evaluate(beside, landmark.place);
                if (there.re - here.re).abs() > 1e-11 * here.eps.abs() {
                    landmark.smoothness = Smoothness::Smooth;
                }
            }
        }
        self.found.extend(new.into_iter().filter(|new| (self.range[0]..=self.range[1]).contains(&new.place)));
        Landmark::merge(&mut self.found);
    }

    /// Where the lines for a scan of the other coordinate lie: through the landmarks, and near the origin.
    fn lines(&self) -> Vec<f64> {
        let stride = self.found.len().div_ceil(MOST_LINES).max(1);
        let through = self.found.iter().step_by(stride).map(|landmark| landmark.place);
        // An uneven place, at which no ordinary formula has a zero or a symmetry.
        through.chain([0.37f64.clamp(self.range[0], self.range[1])]).collect()
    }
}

impl Formula {
    fn arguments(&self) -> Vec<Argument> {
        let mut arguments: Vec<Argument> = Vec::new();
        collect(&self.0, &mut arguments);
        arguments
    }

    /// The landmarks in y₁ and in y₂ within `region` at one time, each list in order.
    pub fn landmarks(&self, region: [[f64; 2]; 2], time: f64) -> [Vec<Landmark>; 2] {
        let mut scans =
            [LandmarkScan::new(Variable::Y1, region[0]), LandmarkScan::new(Variable::Y2, region[1])];
        for argument in self.arguments() {
            match [Variable::Y1, Variable::Y2].map(|variable| argument.0.uses(variable)) {
                [false, false] => {}
                [true, false] => scans[0].search(&argument, [0.0, 0.0, time]),
                [false, true] => scans[1].search(&argument, [0.0, 0.0, time]),
                // Scanning each direction through what the other found closes in on a blob that lies askew.
                [true, true] => {
                    for direction in [0, 1, 0] {
                        for line in scans[1 - direction].lines() {
                            scans[direction].search(&argument, [line, line, time]);
                        }
                    }
                }
            }
        }
        scans.map(|scan| scan.found)
    }

    /// The landmarks in time within `range`, as they are seen at `points`.
    pub fn time_landmarks(&self, points: &[[f64; 2]], range: [f64; 2]) -> Vec<Landmark> {
        let mut scan = LandmarkScan::new(Variable::Time, range);
        for Argument(node, smoothness) in self.arguments().into_iter().filter(|a| a.0.uses(Variable::Time)) {
            // A jump that travels passes each point at another time, so it is no jump of the whole potential.
            let travels = node.uses(Variable::Y1) || node.uses(Variable::Y2);
            let argument = Argument(node, if travels { Smoothness::Smooth } else { smoothness });
            for [y1, y2] in if travels { points } else { &[[0.0; 2]] } {
                scan.search(&argument, [*y1, *y2, 0.0]);
            }
        }
        scan.found
    }

    /// The largest parts that depend on t alone. A pulse shows in one of them, wherever in space it acts.
    pub fn factors_in_time(&self) -> Vec<Self> {
        let (mut found, mut pending): (Vec<Self>, Vec<&ExpressionNode>) = (Vec::new(), vec![&self.0]);
        while let Some(node) = pending.pop() {
            match node {
                _ if !node.uses(Variable::Time) => {}
                ExpressionNode::Apply(Operation::Add | Operation::Subtract, operands) => {
                    pending.extend(operands)
                }
                ExpressionNode::Apply(_, operands) if node.uses(Variable::Y1) || node.uses(Variable::Y2) => {
                    pending.extend(operands);
                }
                _ => found.push(Self(node.clone())),
            }
        }
        found
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PLANE: [[f64; 2]; 2] = [[f64::NEG_INFINITY, f64::INFINITY]; 2];

    fn formula(text: &str) -> Formula {
        Formula::parse(text, &Default::default()).unwrap()
    }

    fn has(landmarks: &[Landmark], place: f64, smoothness: Smoothness) -> bool {
        landmarks.iter().any(|found| (found.place - place).abs() < 1e-6 && found.smoothness == smoothness)
    }

    #[test]
    fn narrow_structure_is_found_however_it_is_written() {
        for text in [
            "exp(-((y2 - 537)/0.001)^2)",
            "exp(-(y2*y2 - 1074*y2 + 288369)/1e-4)",
            "1/(1e-6 + (y2 - 537)*(y2 - 537))",
            "1/(1 + exp(1000*(537 - y2)))",
            "1/(1 + (y2/537)^4000)",
        ] {
            assert!(has(&formula(text).landmarks(PLANE, 0.0)[1], 537.0, Smoothness::Smooth), "{text}");
        }
        let askew = formula("exp(-((y1 + y2 - 60)^2 + (y1 - y2 - 20)^2)/0.01)").landmarks(PLANE, 0.0);
        assert!(has(&askew[0], 40.0, Smoothness::Smooth) && has(&askew[1], 20.0, Smoothness::Smooth));
    }

    #[test]
    fn only_jumps_and_kinks_parallel_to_an_axis_are_marked() {
        let [_, across] = formula("step(1e-4 - (y2 - 300)^2) + max(y2, 2)").landmarks(PLANE, 0.0);
        assert!(has(&across, 299.99, Smoothness::Jump) && has(&across, 300.01, Smoothness::Jump));
        assert!(has(&across, 2.0, Smoothness::Kink));
        let square = formula("step(1 - max(abs(y1 - 5), abs(y2 - 7)))").landmarks(PLANE, 0.0);
        assert!(has(&square[0], 4.0, Smoothness::Jump) && has(&square[1], 8.0, Smoothness::Jump));
        let disk = formula("step(1 - hypot(y1 - 5, y2))").landmarks(PLANE, 0.0);
        assert!(has(&disk[0], 6.0, Smoothness::Smooth));
        assert!(disk.concat().iter().all(|found| found.smoothness == Smoothness::Smooth));
    }

    #[test]
    fn pulses_and_switches_are_found_in_time() {
        let driven = formula("y2*exp(-((t - 130)/0.01)^2) + step(t - 700) + step(y2 - t)");
        let found = driven.time_landmarks(&[[0.0, 3.0]], [0.0, 1000.0]);
        assert!(has(&found, 130.0, Smoothness::Smooth) && has(&found, 700.0, Smoothness::Jump));
        assert!(has(&found, 3.0, Smoothness::Smooth));
        assert_eq!(driven.factors_in_time().len(), 3);
    }
}
