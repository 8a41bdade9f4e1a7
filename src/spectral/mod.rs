//! One dimension, no physics: nodes, maps, piecewise axes, interpolation, derivatives, quadrature
//! and coefficient decay.

mod axis;
mod calculus;
mod decay;
mod direction;
mod map;
mod rule;

pub(crate) use axis::{Axis, Element, Piece};
pub(crate) use calculus::Calculus;
pub(crate) use decay::{Strain, level};
pub(crate) use direction::{Direction, End, Measure};
pub(crate) use map::Map;
pub(crate) use rule::Rule;
