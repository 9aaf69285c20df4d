//! Hierarchical equation systems of Mu-Arithmetic.

use std::ops::Index;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::{Factor, Formula};

crate::index_type! {
    /// A predicate, by the position of its equation.
    #[derive(Serialize, Deserialize)]
    Predicate
}

crate::index_type! {
    /// A block of equations that are solved together. Level 0 is the outermost.
    #[derive(Serialize, Deserialize)]
    Level
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fixpoint {
    /// µ
    Least,
    /// ν
    Greatest,
}

/// A closed query over predicates that are defined by nested fixpoints.
///
/// Read as a game, the system is valid if the prover, who picks at ∨ and ∃, can make every play
/// end in a true atom or go on for ever with a ν level as the outermost one that recurs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct System {
    pub query: Formula,
    /// The fixpoint of each level.
    pub levels: Vec<Fixpoint>,
    pub equations: Vec<Equation>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Equation {
    /// For people only.
    pub name: String,
    /// The names of the parameters, for people only. In the body the `i`th is `Var(i)`.
    pub parameters: Arc<[String]>,
    pub level: Level,
    pub body: Formula,
}

impl Fixpoint {
    pub fn dual(self) -> Fixpoint {
        match self {
            Fixpoint::Least => Fixpoint::Greatest,
            Fixpoint::Greatest => Fixpoint::Least,
        }
    }
}

impl Equation {
    pub fn arity(&self) -> usize {
        self.parameters.len()
    }
}

impl System {
    pub fn predicates(&self) -> impl DoubleEndedIterator<Item = Predicate> + use<> {
        (0..self.equations.len()).map(Predicate)
    }

    /// The query and the body of each equation.
    pub fn bodies(&self) -> impl Iterator<Item = &Formula> {
        [&self.query].into_iter().chain(self.equations.iter().map(|equation| &equation.body))
    }

    pub fn has_arrays(&self) -> bool {
        self.bodies().any(Formula::has_arrays)
    }

    pub fn has_bits(&self) -> bool {
        self.bodies().any(|body| body.has_factor(&Factor::is_of_bits))
    }

    pub fn wraps(&self) -> bool {
        self.bodies().any(|body| body.has_factor(&Factor::is_wrap))
    }

    pub fn fixpoint(&self, predicate: Predicate) -> Fixpoint {
        self.levels[self[predicate].level.0]
    }

    /// The system in which every predicate, and the query, is the negation of its namesake here.
    pub fn dual(&self) -> System {
        let dual = |equation: &Equation| Equation {
            name: equation.name.clone(),
            parameters: equation.parameters.clone(),
            level: equation.level,
            body: equation.body.dual(),
        };
        System {
            query: self.query.dual(),
            levels: self.levels.iter().map(|fixpoint| fixpoint.dual()).collect(),
            equations: self.equations.iter().map(dual).collect(),
        }
    }
}

impl Index<Predicate> for System {
    type Output = Equation;

    fn index(&self, predicate: Predicate) -> &Equation {
        &self.equations[predicate.0]
    }
}
