//! What C's identifiers stand for.

use std::collections::BTreeMap;

use muprove_ir::{BigInt, Diagnostic, Var};

use super::types::{Scalar, Type};

#[derive(Clone, Debug)]
pub enum Binding {
    Variable(Var, Scalar),
    Constant(BigInt),
    Typedef(Type),
    Function {
        result: Type,
        noreturn: bool,
    },
    /// An object of a type that is not modelled, described in the plural.
    Unmodelled(&'static str),
    /// A name whose use gives this error.
    Broken(Diagnostic),
}

pub type Scope = BTreeMap<String, Binding>;

/// The names that a property can use.
#[derive(Default)]
pub struct Names {
    pub globals: Scope,
    /// What the entry function declares, each with whether its outermost block does.
    pub locals: BTreeMap<String, Vec<(Binding, bool)>>,
}
