//! From a checked proof to what a person reads: traces, explanations and reproducers.
//!
//! This crate is internal to muprove and has no stable interface.

pub mod diagram;
pub mod explanation;
pub mod names;
pub mod reproducer;
pub mod run;
pub mod show;
pub mod smtlib;
pub mod trace;
