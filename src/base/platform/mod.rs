//! The clock, threads, free memory and files: all that differs in a browser.

pub(crate) mod files;
mod memory;
#[cfg(feature = "gui")]
pub(crate) mod recovery;
#[cfg(feature = "cli")]
pub(crate) mod threads;

pub(crate) use memory::free_memory;
/// This is the standard library's `Instant`, except in a browser, where that one panics.
pub(crate) use web_time::Instant;
