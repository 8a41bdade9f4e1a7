//! The tables of a scenario file as it is written, each with the rows of its keys. `scenario/keys` explains a row.

mod domain;
mod dynamics;
mod fluid;
mod numerics;
pub(crate) mod solid;
mod substance;
mod sweep;
mod values;
mod wall;

pub(crate) use domain::{DomainTable, DropTable, RoundShape, WellTable};
#[cfg(feature = "gui")]
pub(crate) use dynamics::PhaseViscosities;
pub(crate) use dynamics::{DynamicsModel, DynamicsTable, RecordedEdit, StartKind, ViscosityEntry};
#[cfg(feature = "gui")]
pub(crate) use fluid::Functional;
pub(crate) use fluid::{BulkDensity, FluidTable, PairTable, SpeciesTable};
pub(crate) use numerics::{
    GridTable, MeasureTable, Method, Operators, SamplingTable, ShownUnits, SolverTable,
};
pub(crate) use substance::SubstanceEntry;
pub(crate) use sweep::SweepRange;
use values::POSITION;
pub use values::Phase;
pub(crate) use values::{Expression, PerAxis, is_default};
pub(crate) use wall::{CONTACT_ANGLES, PatchTable, WallKind, WallTable};
