//! The first-order fragment of higher-order fixpoint logic (HFL1): fixpoints of functions from sets
//! of states to sets of states.

mod read;
mod variance;

use std::collections::BTreeMap;
use std::ops::Index;

use muprove_ir::{Diagnostic, Fixpoint, Junction, Quantifier, Span};

use crate::modal::Proposition;
use crate::{Actions, Setting};

muprove_ir::index_type! {
    /// A position in [`Higher::terms`].
    TermId
}

muprove_ir::index_type! {
    /// A position in [`Higher::functions`].
    FunctionId
}

muprove_ir::index_type! {
    /// A variable for a set of states. One that is in scope where another is bound has the lower number.
    Parameter
}

/// A well-typed formula in which every function is applied to all of its arguments.
pub struct Higher {
    /// Each stands for a set of states, and comes after its operands.
    pub terms: Vec<(Term, Span)>,
    pub functions: Vec<Function>,
    pub atoms: Vec<Proposition>,
    /// How the term that binds each parameter depends on it.
    pub variances: Vec<Variance>,
    /// For each term, how it depends on its free variables.
    pub free: Vec<BTreeMap<Name, Variance>>,
    pub root: TermId,
}

pub enum Term {
    /// One of [`Higher::atoms`].
    Atom(usize),
    Parameter(Parameter),
    Not(TermId),
    Junction(Junction, [TermId; 2]),
    /// Over the transitions with these actions, whose text is given, or else over every step of a run.
    Step(Quantifier, Option<(Actions, Span)>, TermId),
    /// The parameter has the first term's value in the second.
    Let(Parameter, [TermId; 2]),
    /// A fixpoint applied to arguments, where it is defined.
    Solve(FunctionId, Vec<TermId>),
    /// Its variable applied to arguments, inside its body.
    Call(FunctionId, Vec<TermId>),
}

pub struct Function {
    pub name: String,
    pub fixpoint: Fixpoint,
    pub parameters: Vec<Parameter>,
    pub body: TermId,
    /// The parameters around it come before this one.
    pub first_inner: Parameter,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Name {
    Parameter(Parameter),
    Function(FunctionId),
}

/// A use of a variable by which a term grows with it, and one by which it shrinks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Variance {
    pub rises: Option<Span>,
    pub falls: Option<Span>,
}

impl Higher {
    pub fn read(span: Span, setting: &mut Setting) -> Result<Higher, Diagnostic> {
        let mut formula = read::formula(span, setting)?;
        variance::infer(&mut formula)?;
        Ok(formula)
    }

    pub fn is_closed(&self, term: TermId) -> bool {
        self.free[term.0].is_empty()
    }
}

impl Index<TermId> for Higher {
    type Output = Term;

    fn index(&self, term: TermId) -> &Term {
        &self.terms[term.0].0
    }
}

impl Index<FunctionId> for Higher {
    type Output = Function;

    fn index(&self, function: FunctionId) -> &Function {
        &self.functions[function.0]
    }
}
