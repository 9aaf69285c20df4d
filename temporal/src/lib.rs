//! Temporal properties: their grammar, their automata, their validity, and their translation to
//! equation systems.
//!
//! This crate is internal to muprove and has no stable interface.

mod atoms;
pub mod automaton;
mod dataflow;
pub mod higher;
pub mod linear;
pub mod modal;
pub mod mutants;
mod names;
pub mod property;
mod request;
pub mod responses;
pub mod summary;
mod survey;
pub mod symbolic;
pub mod transition;
pub mod translate;
pub mod validity;

pub use atoms::{Actions, Setting, Topic};
pub use dataflow::relevant_variables;
pub use modal::Modal;
pub use request::{Logic, Query, Request};
pub use survey::Survey;
pub use transition::Stance;
pub use translate::{Translation, translate};
