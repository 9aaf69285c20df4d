//! The questions on which a progress measure rests, whole, for another solver to answer.

use muprove_ir::{Formula, Substitution, System};

use super::{Calls, Checker, Rejection};
use crate::certificate::Certificate;

/// Formulas without calls, each with what it proves. The certificate is sound if all are valid.
pub fn obligations(
    system: &System,
    certificate: &Certificate,
) -> Result<Vec<(String, Formula)>, Rejection> {
    if system.has_arrays() {
        return Err(Rejection::Arrays);
    }
    let system = &*certificate.side.of(system);
    let checker = Checker { system, entries: &certificate.entries };
    checker.well_formed()?;
    let mut all =
        vec![("the query".to_owned(), checker.expand(&system.query, Substitution::new(0), None))];
    for predicate in system.predicates() {
        for (claim, number) in certificate.entries[predicate.0].claims().iter().zip(1..) {
            let body = checker.duty(predicate, claim, Vec::new(), Calls::Replaced).body;
            all.push((
                format!("claim {number} of {}", system[predicate].name),
                claim.region.clone().implies(body),
            ));
        }
    }
    Ok(all)
}
