//! What C's identifiers stand for.

use std::collections::BTreeMap;
use std::rc::Rc;

use muprove_ir::program::FunctionId;
use muprove_ir::{BigInt, Diagnostic, Var};

use super::layout::{Position, Types};
use super::types::{Integers, Scalar, Type, TypeId};

#[derive(Clone, Debug)]
pub enum Binding {
    Object(Rc<Object>),
    Constant(BigInt),
    /// The tag of a struct is one too, under the name `struct TAG`.
    Typedef(Type),
    Function {
        signature: TypeId,
        noreturn: bool,
    },
    /// An object of a type that is refused, described in the plural.
    Unmodelled(&'static str),
    /// A name whose use gives this error.
    Broken(Diagnostic),
}

/// A variable of the C program. Each scalar in it that is modelled is a variable of ours.
#[derive(Debug)]
pub struct Object {
    /// Later objects have higher ones.
    pub number: usize,
    /// Where its name stands in the preprocessed text.
    pub key: usize,
    pub name: String,
    pub ty: Type,
    pub owner: Option<FunctionId>,
    /// In the order of their positions.
    pub cells: Vec<Cell>,
    /// Why nothing of it is modelled, if that is not because of its type.
    pub hidden: Option<&'static str>,
}

#[derive(Clone, Copy, Debug)]
pub struct Cell {
    pub at: Position,
    pub scalar: Scalar,
    pub var: Var,
}

pub type Scope = BTreeMap<String, Binding>;

/// The names that a property can use.
#[derive(Default)]
pub struct Names {
    pub globals: Scope,
    /// What the entry function declares, each with whether its outermost block does.
    pub locals: BTreeMap<String, Vec<(Binding, bool)>>,
    pub types: Types,
    pub integers: Integers,
}
