//! A proof of an equation system, seen as the winning player's strategy.

use num_bigint::{BigInt, BigUint};
use serde::{Deserialize, Serialize};

use crate::{Formula, Level, Predicate};

/// A value that the winner gives a quantified variable.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Choice {
    Integer(BigInt),
    /// The integer with these bytes at these indices, and 0 at the others. It serves only as an array.
    Bytes(Vec<(BigUint, i8)>),
}

/// One play that the winner wins.
#[derive(Clone, Debug, Default)]
pub struct Play {
    pub calls: Vec<Predicate>,
    /// The positions, in order, of calls that are known to compute an argument.
    pub computing: Vec<usize>,
    /// The value at each of the winner's quantifiers, with the number of calls before it.
    pub values: Vec<(usize, Choice)>,
    /// The arguments of the last call that are integers.
    pub last: Vec<Option<BigInt>>,
    /// The position of the call that the last one repeats, if it does.
    pub cycle: Option<usize>,
    /// Whether it ends where the opponent has several moves, all of which lose.
    pub forks: bool,
}

/// How far a play has come in the proof's progress measure. The default is its start.
#[derive(Clone, Debug, Default)]
pub struct Standing {
    /// The rank of the last claim, by level, and the outermost level passed since.
    pub last_claim: Option<(Vec<Vec<BigInt>>, Level)>,
}

/// Formulas with calls are those of the system that was proved, which may be a dual.
pub trait Strategy: Arithmetic {
    /// Whether it is the dual that was proved.
    fn refutes(&self) -> bool;

    /// A formula without calls that says where the proof can go on with `formula`.
    /// It implies `formula`.
    fn condition(&self, formula: &Formula, standing: &Standing) -> Formula;

    /// Whether that condition holds for `values[i]` as `Var(i)`.
    fn allows(&self, formula: &Formula, values: &[BigInt], standing: &Standing) -> bool;

    /// The standing after a call, if the proof allows it. If `hurried`, it leaves no more room
    /// for detours than the proof needs.
    fn enter(
        &self,
        callee: Predicate,
        arguments: &[BigInt],
        standing: Standing,
        hurried: bool,
    ) -> Option<Standing>;
}

/// Reasoning about formulas without calls.
pub trait Arithmetic {
    /// An equivalent formula that is no more complex.
    fn simplified(&self, formula: &Formula) -> Formula;

    /// Whether the formula is known to be true for all values.
    fn valid(&self, formula: &Formula) -> bool;

    /// Whether it seems to be true for some.
    fn satisfiable(&self, formula: &Formula) -> bool;
}
