//! Temporal properties: their grammar, and their translation to equation systems.
//!
//! This crate is internal to muprove and has no stable interface.

mod dataflow;
pub mod modal;
mod names;
pub mod property;
pub mod trace;
mod transition;
pub mod translate;

pub use modal::{Logic, Modal};
pub use translate::{Translation, translate};
