//! Exact algorithms on finite structures: model checking, higher-order fixpoints, the states of a
//! finite program, and fixpoint clauses. None of them uses Z3.
//!
//! This crate is internal to muprove and has no stable interface.

pub mod clauses;
pub mod explore;
pub mod higher;
pub mod modal;
mod rows;
