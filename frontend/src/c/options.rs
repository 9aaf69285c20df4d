//! How C is read, and what it means.

use std::ffi::OsString;
use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use muprove_ir::threads::Scheduler;
use muprove_ir::vocabulary::Watch;

use super::target::DataModel;

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Where `#include` looks.
    pub folders: Vec<PathBuf>,
    pub definitions: Vec<Definition>,
    /// Further files of the program.
    pub linked: Vec<PathBuf>,
    /// By default `Standard`, but `Unbounded` in Cook and Koskinen's dialect.
    pub integers: Option<Integers>,
    pub overflow: Overflow,
    /// By default the compile commands tell it, or it is `Lp64`.
    pub data_model: Option<DataModel>,
    /// By default it may fail.
    pub malloc: Option<Malloc>,
    /// By default `Input`, but `Memory` with threads or interrupts.
    pub volatile: Option<Volatile>,
    /// The function that a run starts in, unless that is `main`.
    pub entry: Option<String>,
    pub errors: Errors,
    /// A `compile_commands.json`, which has each file's own flags.
    pub commands: Option<PathBuf>,
    /// What it says beside folders and definitions.
    pub preprocessing: Vec<OsString>,
    /// Whether some file's command lets the compiler depart from IEEE 754.
    pub fast_math: bool,
    /// The functions that handle interrupts.
    pub interrupts: Vec<String>,
    pub scheduler: Scheduler,
    /// Whether no interleaving is left out, even if the property cannot tell it from another.
    pub every_interleaving: bool,
    pub watch: Watch,
}

impl Options {
    pub fn model(&self) -> DataModel {
        self.data_model.unwrap_or_default()
    }
}

/// What of signed arithmetic and shifts is a failure.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Overflow {
    #[default]
    Unchecked,
    /// A signed result outside its type.
    Signed,
    /// That, and any undefined shift.
    AndShifts,
}

/// The functions whose call is a failure, whatever their bodies are.
#[derive(Clone, Debug, Default)]
pub enum Errors {
    #[default]
    Usual,
    /// One of the usual ones that has no body then only ends the run.
    Only(Option<String>),
}

impl Errors {
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let names = match self {
            Errors::Usual => [Some("reach_error"), Some("__VERIFIER_error")],
            Errors::Only(own) => [own.as_deref(), None],
        };
        names.into_iter().flatten()
    }

    pub fn has(&self, name: &str) -> bool {
        self.names().any(|own| own == name)
    }
}

/// What the signed types from `int` on are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Integers {
    /// Inputs and conversions keep to the type's range, and arithmetic is exact even past it.
    Standard,
    /// Arithmetic wraps too.
    Wrap,
    /// They have no range.
    Unbounded,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Malloc {
    MayFail,
    Succeeds,
}

/// What a read of a volatile global gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Volatile {
    Input,
    Memory,
}

/// `NAME`, `NAME=VALUE` or `NAME(PARAMETERS)=VALUE`, on one line.
#[derive(Clone, Debug)]
pub struct Definition(String);

impl FromStr for Definition {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Definition, &'static str> {
        let name = text.split(['=', '(']).next().unwrap_or_default();
        let word = |c: char| c.is_ascii_alphanumeric() || c == '_';
        if !name.starts_with(|c: char| word(c) && !c.is_ascii_digit()) || !name.chars().all(word) {
            return Err("expected NAME or NAME=VALUE, where NAME is an identifier");
        }
        if text.contains(['\n', '\r']) || text.ends_with('\\') {
            return Err("a definition must be a single line");
        }
        Ok(Definition(text.to_owned()))
    }
}

impl fmt::Display for Definition {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}
