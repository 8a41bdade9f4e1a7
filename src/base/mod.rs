//! What every layer needs: errors, cancellation, the platform, dense algebra and scalar searches.

pub(crate) mod algebra;
pub(crate) mod bands;
mod cancel;
pub(crate) mod elliptic;
mod error;
pub(crate) mod lanes;
mod message;
pub(crate) mod platform;
mod remedy;
pub(crate) mod search;
pub(crate) mod simd;
pub(crate) mod sparse;
pub(crate) mod text;
pub(crate) mod units;

pub(crate) use cancel::Cancel;
pub use error::{Error, Result};
pub(crate) use message::{Message, Quantity, say};
pub(crate) use remedy::Remedy;
