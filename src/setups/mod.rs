//! From a model to its discrete problem. Some need solutions of their own first: Young's angle, or the size of a nucleus.

mod contact_line;
pub(crate) mod nucleus;
pub(crate) mod solids;
pub(crate) mod young_angle;
