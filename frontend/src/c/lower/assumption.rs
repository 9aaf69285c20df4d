//! What a verdict takes for granted about a C program.

use muprove_ir::{Sources, Span};

use crate::c::options::Integers;
use crate::c::target::{DataModel, Target};

const EXACT: &str = "signed arithmetic does not overflow";

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub enum Assumption {
    Dialect,
    Consistent,
    MallocSucceeds,
    NearItsObject,
    Ieee,
    AnyResult(String),
    Clobbers(String),
    NeverReturns(String),
    Extern(String),
    LeftToRight(Span),
}

/// What is said of the integers, unless nothing is taken for granted of them.
pub fn of_integers(integers: Integers, overflow: bool, target: &Target) -> Option<String> {
    let widths = format!("int and long have {} and {} bits", 8 * target.int, 8 * target.long);
    match integers {
        Integers::Unbounded => Some("int and long are unbounded".into()),
        Integers::Wrap if !overflow => Some(format!("{widths}, and wrap")),
        Integers::Standard if !overflow && target.model == DataModel::Lp64 => Some(EXACT.into()),
        Integers::Standard if !overflow => Some(format!("{widths}, and {EXACT}")),
        _ => (target.model != DataModel::Lp64).then_some(widths),
    }
}

impl Assumption {
    pub fn describe(&self, sources: &Sources) -> String {
        match self {
            Assumption::Dialect => {
                "the program is body(), started after init(), as in Cook and Koskinen's dialect"
                    .into()
            }
            Assumption::Consistent => {
                "memory is sequentially consistent, and operands are read from left to right".into()
            }
            Assumption::MallocSucceeds => "malloc() succeeds".into(),
            Assumption::NearItsObject => {
                "no pointer is moved 256 GiB or more out of its object".into()
            }
            Assumption::Ieee => {
                "floating-point numbers follow IEEE 754, as without -ffast-math".into()
            }
            Assumption::AnyResult(name) => {
                format!("{name}() has no body: it returns any value and changes nothing")
            }
            Assumption::Clobbers(name) => {
                format!(
                    "{name}() has no body: it returns any value and changes only what its arguments lead to"
                )
            }
            Assumption::NeverReturns(name) => {
                format!("{name}() has no body and is declared noreturn: it ends the run")
            }
            Assumption::Extern(name) => {
                format!("{name} is not defined here: it starts with any value")
            }
            Assumption::LeftToRight(span) => {
                format!("the operands at {} are evaluated from left to right", sources.place(*span))
            }
        }
    }
}
