//! Numbers and fields from one density: its summary, its warnings, its mass balance and the decay of its coefficients.

pub(crate) mod checks;
mod contact_line;
#[cfg(feature = "cli")]
pub(crate) mod decay;
pub(crate) mod diagnostics;
pub(crate) mod drops;
mod equilibrium;
pub(crate) mod field;
mod flow;
mod isotherm;
pub(crate) mod mass_balance;
mod nucleus;
mod solids;
pub(crate) mod structure;
pub(crate) mod sum_rules;
pub(crate) mod summary;
pub(crate) mod tracers;
pub(crate) mod warning;

pub use contact_line::{ContactLine, MovingLine};
pub(crate) use drops::drop_summaries;
pub use drops::{DropContact, DropSummary};
pub use flow::{EnergyBudget, FlowingLine};
pub(crate) use flow::{FlowDiagnostics, velocity_at};
pub use nucleus::{ClassicalNucleus, Nucleus};
pub use solids::SolidSummary;
pub(crate) use solids::solid_summaries;
#[cfg(feature = "cli")]
pub(crate) use structure::{centre_of_mass, peaks};
pub(crate) use structure::{region_of_structure, truncation_error};
pub(crate) use summary::species_summary;
pub use summary::{Bulk, SpeciesSummary, Summary};
pub(crate) use warning::Warning;
