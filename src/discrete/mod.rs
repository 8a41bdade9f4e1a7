//! A [`Model`](crate::scenario::Model) laid on grids: the [`DiscreteProblem`], the operators of its [`ExcessFunctional`], and a
//! density on it, which is a [`State`].

pub(crate) mod calculus;
pub(crate) mod carry;
pub(crate) mod functional;
mod held_size;
mod observer;
mod problem;
mod state;
mod tensions;
pub(crate) mod vacuum;

pub(crate) use functional::ExcessFunctional;
pub(crate) use held_size::HeldSize;
pub(crate) use observer::{CumulativeObserver, Observer, SilentObserver, Stage};
pub(crate) use problem::DiscreteProblem;
pub(crate) use state::State;
pub(crate) use tensions::Tensions;
