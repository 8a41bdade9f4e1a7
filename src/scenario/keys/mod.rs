//! The table of keys. Each row stands beside its field in `scenario/tables`, and says all that the program knows of the key.
//!
//! The checks, the schema, units, idle keys, sweeps, edits during a run, the controls and the manual all read the rows.

mod check;
#[cfg(test)]
mod manual;
mod row;
mod schema;
mod settings;
mod shape;

pub(super) use check::{check, within};
pub(crate) use row::{Effect, Key, Need, RunEdit, SliderRange, key};
pub(crate) use schema::schema;
pub(crate) use settings::{Setting, below, leaves, number, settings};
pub(super) use shape::{Entry, shapes, table};
pub(crate) use shape::{Shape, Table};
