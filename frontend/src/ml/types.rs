//! First-order types and their unification.

use std::collections::HashMap;
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Base {
    Int,
    Bool,
    Unit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    Known(Base),
    Variable(usize),
}

#[derive(Default)]
pub struct Unifier {
    /// For each variable, its value so far, and how many definitions enclose its outermost use.
    variables: Vec<(Option<Type>, usize)>,
    /// How many definitions of functions enclose the present place.
    pub depth: usize,
}

impl Unifier {
    pub fn fresh(&mut self) -> Type {
        self.variables.push((None, self.depth));
        Type::Variable(self.variables.len() - 1)
    }

    pub fn resolve(&self, mut found: Type) -> Type {
        while let Type::Variable(variable) = found
            && let Some(value) = self.variables[variable].0
        {
            found = value;
        }
        found
    }

    /// Makes two types equal, or gives the two that differ.
    pub fn unify(&mut self, found: Type, expected: Type) -> Result<(), (Base, Base)> {
        match (self.resolve(found), self.resolve(expected)) {
            (a, b) if a == b => {}
            (Type::Known(a), Type::Known(b)) => return Err((a, b)),
            (Type::Variable(variable), other) | (other, Type::Variable(variable)) => {
                if let Type::Variable(kept) = other {
                    self.variables[kept].1 = self.variables[kept].1.min(self.variables[variable].1);
                }
                self.variables[variable].0 = Some(other);
            }
        }
        Ok(())
    }

    /// The types, with new variables for those that only definitions deeper than `depth` use.
    pub fn instantiate(&mut self, types: &[Type], depth: usize) -> Vec<Type> {
        let mut copies = HashMap::new();
        let mut copy = |own: &Type| match self.resolve(*own) {
            Type::Variable(variable) if self.variables[variable].1 > depth => {
                *copies.entry(variable).or_insert_with(|| self.fresh())
            }
            other => other,
        };
        types.iter().map(&mut copy).collect()
    }
}

impl fmt::Display for Base {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Base::Int => "int",
            Base::Bool => "bool",
            Base::Unit => "unit",
        })
    }
}
