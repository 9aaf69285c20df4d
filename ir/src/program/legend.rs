//! What a program's numbers mean in its source. Only evidence reads it, and no verdict rests on it.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::NodeId;
use crate::{BigInt, Span, Term, Var};

/// What stands for `$` in a name.
pub const DOLLAR: &str = "__dollar__";

/// A name as the source has it.
pub fn spelled(name: &str) -> String {
    name.replace(DOLLAR, "$")
}

#[derive(Clone, Debug, Default)]
pub struct Legend {
    /// Of the variables that are no plain numbers.
    pub formats: BTreeMap<Var, Format>,
    pub objects: Vec<Object>,
    pub heap: Option<Heap>,
    /// The least pointer to an object, and what the end of an object adds to the pointers to it.
    pub least_address: BigInt,
    pub ended: BigInt,
    /// What the check at a node is about.
    pub checks: BTreeMap<NodeId, Subject>,
    /// The user's functions without a body, and those that are called just before a node.
    pub bodiless: Vec<String>,
    pub calls: BTreeMap<NodeId, Vec<String>>,
    /// The variables that are 1 after a call of a function, and 2 after its return.
    pub signals: BTreeMap<Var, String>,
    /// The temporaries for what a read finds that is a step of its own.
    pub reads: BTreeSet<Var>,
    /// The functions whose call is a failure.
    pub errors: Vec<String>,
    /// Whether the program is in Cook and Koskinen's dialect.
    pub dialect: bool,
    /// Whether there is a volatile access at a constant address.
    pub devices: bool,
    /// For each parameter of the entry function, the variable that has it in the initial state.
    pub parameters: Vec<Option<Var>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Format {
    Boolean,
    Character,
    Enumeration(Arc<[(String, BigInt)]>),
    Pointer,
    /// It is the bits of one of these.
    Float,
    Double,
}

#[derive(Clone, Debug)]
pub struct Object {
    pub name: String,
    pub nature: Nature,
    /// It has none if all of the user's files may name it, or if it is automatic.
    pub scope: Option<Scope>,
    /// Its declaration, its text, or the call that makes it.
    pub span: Option<Span>,
    /// It has none unless that is taken. It stays the same once the set-up has given it.
    pub address: Option<Term>,
    /// In bytes. It is negative for a block that is not live.
    pub size: Term,
    pub cells: Vec<Cell>,
    /// The array with what the cells do not hold.
    pub bytes: Option<Term>,
    /// Whether it takes any value before a volatile read.
    pub volatile: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Nature {
    Static,
    /// It is declared `extern`, and no file defines it.
    Undefined,
    Automatic,
    Literal,
    Block,
    /// What a parameter of the entry function points to. It has that parameter's name.
    Pointee,
    Function,
    /// One of the C library's, or one without a name.
    Hidden,
}

/// Whose an object is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Scope {
    /// A static of the file with this base name.
    File(String),
    Function(String),
    /// One that the C library shares with the program, such as `errno`.
    Library,
}

/// A scalar of an object.
#[derive(Clone, Copy, Debug)]
pub struct Cell {
    pub var: Var,
    /// Both in bits.
    pub at: u64,
    pub bits: u64,
}

/// The blocks from places that make many.
#[derive(Clone, Debug)]
pub struct Heap {
    /// The address of the first, and the distance from each to the next.
    pub first: BigInt,
    pub spacing: BigInt,
    /// An array with an entry of so many bytes for each. That starts with its size plus one, or 0.
    pub entries: Var,
    pub entry_bytes: u32,
    /// The array with their contents, by address.
    pub bytes: Option<Term>,
}

#[derive(Clone, Debug)]
pub enum Subject {
    /// So many bytes at an offset from a pointer.
    Access {
        pointer: Term,
        offset: Term,
        bytes: Term,
    },
    Index {
        array: Span,
        declared: Option<Span>,
        index: Term,
        length: Term,
    },
    Free(Term),
}

impl Subject {
    pub fn terms_mut(&mut self) -> Vec<&mut Term> {
        match self {
            Subject::Access { pointer, offset, bytes } => vec![pointer, offset, bytes],
            Subject::Index { index, length, .. } => vec![index, length],
            Subject::Free(pointer) => vec![pointer],
        }
    }
}
