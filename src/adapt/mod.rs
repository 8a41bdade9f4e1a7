//! Chooses grids: the default for a model, and the finer ones that a potential or a density turns out to need.

pub(crate) mod accuracy;
pub(crate) mod fitting;
pub(crate) mod resolution;
pub(crate) mod tuning;
