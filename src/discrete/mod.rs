//! A [`Model`](crate::scenario::Model) laid on grids: the [`DiscreteProblem`], the operators of its [`ExcessFunctional`], and a
//! density on it, which is a [`State`].

pub(crate) mod calculus;
pub(crate) mod drops;
pub(crate) mod functional;
pub(crate) mod nested;
pub(crate) mod observer;
mod problem;
mod state;

pub(crate) use crate::setups::young_angle::Tensions;
pub(crate) use functional::ExcessFunctional;
pub(crate) use observer::{CumulativeObserver, Observer, SilentObserver, Stage};
pub(crate) use problem::DiscreteProblem;
pub(crate) use state::State;
