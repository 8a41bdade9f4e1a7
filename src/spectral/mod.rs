//! One dimension, no physics: nodes, maps, piecewise axes, interpolation, derivatives, quadrature
//! and coefficient decay.

mod axis;
mod calculus;
mod decay;
mod direction;
mod fourier;
mod map;
mod operator;
mod real_transform;
mod rule;

pub(crate) use axis::{Axis, Element, Piece};
pub(crate) use calculus::{AxisCalculus, AxisModes};
pub(crate) use decay::{ErrorLocation, level};
pub(crate) use direction::{Direction, End, Measure};
pub(crate) use fourier::{FourierTransform, quick_length, smooth_length};
pub(crate) use map::CoordinateMap;
pub(crate) use operator::AxisOperator;
pub(crate) use real_transform::RealTransform;
pub(crate) use rule::QuadratureRule;
