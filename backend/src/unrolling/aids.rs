//! What lets a bounded proof go further than its depth.

use muprove_ir::{BigInt, Formula, Predicate, Term};

use crate::certificate::Claim;

#[derive(Default)]
pub struct Aids {
    pub goals: Vec<Goal>,
    pub shortcuts: Vec<Shortcut>,
}

/// A region in which a predicate is already proved.
pub struct Goal {
    pub predicate: Predicate,
    pub region: Formula,
    /// They prove the region, and need no others.
    pub claims: Vec<(Predicate, Claim)>,
}

/// A cycle within one level that can be taken many times in one step. Its variables are the first
/// stop's parameters and then the choices on the way, and each turn adds a constant to each.
pub struct Shortcut {
    /// The calls of one turn.
    pub stops: Vec<(Predicate, Vec<Term>)>,
    /// A convex set in which a turn is possible, and adds the stride.
    pub condition: Formula,
    pub stride: Vec<BigInt>,
}

impl Shortcut {
    /// The values of the first variables after so many turns.
    pub fn after(&self, first: &[Term], turns: &Term) -> Vec<Term> {
        first.iter().zip(&self.stride).map(|(own, by)| turns.clone().scale(by) + own).collect()
    }
}
