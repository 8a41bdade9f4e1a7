//! What each result is called, and its dimension.

pub(crate) mod si;
