//! Hulls that are closed under rules: Z3 finds a point that a rule derives outside them, they grow
//! to include it, and so on.

use std::collections::BTreeSet;

use muprove_ir::{BigInt, Formula, Junction, Term};

use super::hull::Hull;
use crate::graph::callees;
use crate::smt::{Session, Stuck};

/// How far a point is moved, to see whether it is still derived. That saves most questions.
const STRIDES: [i64; 4] = [1 << 40, -(1 << 40), 1, -1];

/// Hull number `head` has the arguments wherever the body holds. Its calls stand for hulls.
pub struct Rule {
    pub head: usize,
    pub arguments: Vec<Term>,
    pub body: Formula,
    pub variables: usize,
}

pub fn least(
    session: &mut Session,
    rules: &[Rule],
    mut hulls: Vec<Hull>,
) -> Result<Vec<Formula>, Stuck> {
    let mut users = vec![Vec::new(); hulls.len()];
    for (position, rule) in rules.iter().enumerate() {
        callees(&rule.body).into_iter().for_each(|used| users[used.0].push(position));
    }
    let mut known = vec![Formula::FALSE; hulls.len()];
    let mut pending: BTreeSet<usize> = (0..rules.len()).collect();
    while let Some(position) = pending.pop_first() {
        let rule = &rules[position];
        let body = rule.body.map_calls(&mut |used, arguments| known[used.0].on(arguments));
        if body == Formula::FALSE {
            continue;
        }
        session.assuming(&body, |session| {
            loop {
                let outside = known[rule.head].on(&rule.arguments).dual();
                let Some(point) = session.model(&outside, rule.variables)? else { return Ok(()) };
                if !spread(&mut hulls[rule.head], rule, &body, point) {
                    return Err(Stuck);
                }
                known[rule.head] = hulls[rule.head].formula();
                pending.extend(&users[rule.head]);
            }
        })?;
    }
    Ok(hulls.into_iter().map(Hull::into_formula).collect())
}

/// Adds what the rule derives at `point` and along each axis from there.
fn spread(hull: &mut Hull, rule: &Rule, body: &Formula, mut point: Vec<BigInt>) -> bool {
    let mut add = |point: &[BigInt]| {
        let derived = rule.arguments.iter().map(|argument| argument.evaluate(point));
        derived.collect::<Option<Vec<_>>>().is_some_and(|derived| hull.add(&derived))
    };
    let grown = add(&point);
    let mut constraints = vec![Vec::new(); point.len()];
    for part in body.parts(Junction::And) {
        part.vars().into_iter().for_each(|var| constraints[var.0].push(part));
    }
    for var in rule.arguments.iter().flat_map(Term::vars).collect::<BTreeSet<_>>() {
        for stride in STRIDES {
            point[var.0] += stride;
            if constraints[var.0].iter().all(|part| part.evaluate(&point) == Some(true)) {
                add(&point);
            }
            point[var.0] -= stride;
        }
    }
    grown
}
