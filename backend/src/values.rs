//! Whether conditions on integers can hold together, and for which values.

use muprove_ir::{BigInt, Formula, Relation};

use crate::smt::{Prover, Session, Validity};

/// It starts Z3 for the first condition that does more than compare a variable with zero, so it
/// belongs in a process of [`isolated`](crate::isolated).
#[derive(Default)]
pub struct Values {
    prover: Prover,
    session: Option<Session>,
}

impl Values {
    /// False only if the conditions are proved to contradict each other.
    pub fn may_hold(&self, conditions: &[Formula]) -> bool {
        let all = Formula::and(conditions.iter().cloned());
        match flags(conditions, all.first_unused()) {
            Some(values) => all.evaluate(&values) == Some(true),
            None => self.prover.decide(&all.dual()) != Validity::Valid,
        }
    }

    /// A value for each of so many variables for which the conditions seem to hold.
    pub fn find(&mut self, conditions: &[Formula], variables: usize) -> Option<Vec<BigInt>> {
        flags(conditions, variables).or_else(|| {
            let session = self.session.get_or_insert_with(|| Session::for_arithmetic(false));
            session.model(&Formula::and(conditions.iter().cloned()), variables).ok()?
        })
    }
}

/// If each condition says that a variable is zero or is not: 1 for the latter kind, and else 0.
fn flags(conditions: &[Formula], variables: usize) -> Option<Vec<BigInt>> {
    let mut values = vec![BigInt::ZERO; variables];
    for condition in conditions {
        let Formula::Atom(relation @ (Relation::Eq | Relation::Ne), term) = condition else {
            return None;
        };
        *values.get_mut(term.as_var()?.0)? = u8::from(*relation == Relation::Ne).into();
    }
    Some(values)
}
