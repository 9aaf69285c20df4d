//! The languages that the parts of muprove share: goto programs, equation systems, finite models
//! and fixpoint clauses.
//!
//! This crate is internal to muprove and has no stable interface.

pub mod array;
pub mod clauses;
pub mod formula;
mod int;
pub mod interpreter;
pub mod listing;
pub mod model;
pub mod notation;
pub mod operator;
pub mod parallel;
pub mod program;
pub mod source;
pub mod steps;
pub mod strategy;
pub mod substitution;
pub mod system;
pub mod term;
pub mod threads;
pub mod vocabulary;

pub use formula::{Formula, Junction, Quantifier, Relation};
pub use int::Int;
pub use model::Model;
pub use num_bigint::BigInt;
pub use operator::Operator;
pub use program::Program;
pub use source::{Diagnostic, FileId, Sources, Span};
pub use substitution::Substitution;
pub use system::{Equation, Fixpoint, Level, Predicate, System};
pub use term::{Factor, Term, Var};

/// Defines a newtype for positions in a vector.
#[macro_export]
macro_rules! index_type {
    ($(#[$attribute:meta])* $name:ident) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub usize);
    };
}
