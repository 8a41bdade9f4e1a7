//! Numbers and fields from one density: its summary, its warnings, its mass balance and the decay of its coefficients.

mod contact_line;
pub(crate) mod decay;
pub(crate) mod diagnostics;
pub(crate) mod drops;
pub(crate) mod field;
mod flow;
mod isotherm;
pub(crate) mod mass_balance;
mod nucleus;
mod solids;
pub(crate) mod structure;
pub(crate) mod summary;
pub(crate) mod tracers;
pub(crate) mod warnings;

pub use contact_line::ContactLine;
pub use drops::{DropContact, DropSummary};
pub(crate) use flow::FlowDiagnostics;
pub use flow::{EnergyBudget, FlowingLine};
pub use nucleus::{ClassicalNucleus, Nucleus};
pub use solids::SolidSummary;
pub use summary::{Bulk, SpeciesSummary, Summary};
pub(crate) use warnings::Warning;
