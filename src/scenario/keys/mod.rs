//! The table of keys. Each row stands beside its field in `scenario/tables`, and says all that the program knows of the key.
//!
//! The checks, the schema, units, idle keys, sweeps, edits during a run, the controls and the manual all read the rows.

mod check;
mod declare;
#[cfg(test)]
mod manual;
mod row;
mod schema;
mod settings;

pub(super) use check::{check, within};
pub(crate) use declare::Table;
pub(super) use declare::{Entry, shapes, table};
pub(crate) use row::{Effect, Key, Need, RunEdit, Shape, SliderRange, key};
pub(crate) use schema::schema;
pub(crate) use settings::{Setting, below, leaves, number, settings};
