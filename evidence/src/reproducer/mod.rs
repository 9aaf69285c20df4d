//! A C file that makes the compiled program take the run of a trace.
//!
//! The recorder writes a [`Script`], and `harness` turns it into tables for the code in `runtime.c`.

mod harness;

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

pub use harness::{Build, harness};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Script {
    pub goal: Goal,
    #[serde(with = "indexmap::map::serde_seq")]
    pub queues: indexmap::IndexMap<Origin, Queue>,
    /// The function that the run starts in, unless that is `main`.
    pub entry: Option<(String, Vec<Argument>)>,
    /// The objects that no file defines, with their first bytes.
    pub undefined: Vec<(String, Vec<u8>)>,
    /// The objects whose reads are inputs, and whether those at constant addresses are too.
    pub volatiles: Vec<Symbol>,
    pub devices: bool,
    /// The state at the end of the stem, and how often each function has been entered by then. For a
    /// failure those are the error functions.
    pub watches: Vec<Watch>,
    pub calls: BTreeMap<String, u64>,
    pub gaps: BTreeSet<Gap>,
}

/// What the run comes to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Goal {
    #[default]
    Failure,
    /// The failure that is one only on request.
    Overflow,
    /// A state in which the property is violated.
    State,
    End,
    Cycle,
}

/// Where the program takes inputs from.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Origin {
    Function(String),
    /// Whether an allocation succeeds.
    Allocation,
    /// The value of a volatile read, and its size in bytes.
    Volatile,
    VolatileWidth,
    StandardInput,
}

/// The low 64 bits of some inputs. Those after the stem repeat.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Queue {
    pub values: Vec<u64>,
    pub stem: usize,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Argument {
    Integer {
        value: u64,
        wide: bool,
    },
    /// A pointer to a fresh object with these bytes.
    Object(Vec<u8>),
}

/// A name for the linker, and the base name of its file, which tells statics apart.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Symbol {
    pub name: String,
    pub file: String,
}

/// That so many bits of an object have a value.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Watch {
    pub text: String,
    pub symbol: Symbol,
    pub at: u64,
    pub bits: u64,
    pub value: u64,
}

/// What the run has that a harness cannot supply.
#[derive(
    Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, thiserror::Error,
)]
pub enum Gap {
    #[error("the value of `{0}`, which is not initialised")]
    Uninitialised(String),
    #[error("the choices of `{0}`")]
    Library(String),
    #[error("the command line")]
    CommandLine,
    #[error("an argument of the entry function")]
    Arguments,
    #[error("an input of more than 64 bits")]
    Wide,
    #[error("so many inputs")]
    Long,
    #[error("new inputs for each turn of the loop")]
    NewInputs,
    #[error("the order of threads and handlers")]
    Schedule,
    #[error("the start of a program that has no `main`")]
    Start,
}
