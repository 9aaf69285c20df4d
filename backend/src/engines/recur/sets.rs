//! Recurrent sets: where a cycle can be taken so that it can be taken again.

use std::collections::BTreeSet;

use muprove_ir::{Formula, Junction, Level, Relation, Term, Var};

use super::cycle::Cycle;
use crate::certificate::{Claim, Component};
use crate::flow::Flow;
use crate::presburger::{Cube, Literal, projection};
use crate::smt::{Session, Stuck};
use crate::unrolling::Goal;

/// How often a set is made smaller before it is given up.
const MOST_ROUNDS: usize = 6;

/// For each try, how many rounds only ask that an atom holds once more. The later ones ask that its
/// term does not fall, which ends sooner but leaves less.
const PATIENCE: [usize; 3] = [2, 0, 1];

/// Recurrent sets of the cycle, each over the parameters of its node.
pub fn recurrent(
    session: &mut Session,
    flow: &Flow,
    cycle: &Cycle,
) -> Result<BTreeSet<Formula>, Stuck> {
    let invariant = &flow.nodes[cycle.node()].invariant;
    let mut sets = BTreeSet::new();
    for patience in PATIENCE {
        sets.extend(shrink(session, cycle, invariant, patience)?);
        if sets.is_empty() && patience == 0 {
            break;
        }
    }
    if sets.is_empty() {
        let same = cycle.after().iter().enumerate().map(|(i, own)| Formula::eq(own, Var(i)));
        let rests = Formula::and(same.chain([cycle.guard.clone()]));
        sets.extend(shadow(session, cycle, invariant, &rests)?);
    }
    Ok(sets)
}

fn shrink(
    session: &mut Session,
    cycle: &Cycle,
    invariant: &Formula,
    patience: usize,
) -> Result<Option<Formula>, Stuck> {
    let mut demand = Formula::and([cycle.guard.clone(), invariant.clone()]);
    for round in 0..MOST_ROUNDS {
        let Some(set) = shadow(session, cycle, invariant, &demand)? else { break };
        demand = Formula::and([demand, set.clone()]);
        let mut closed = true;
        for atom in set.parts(Junction::And) {
            let again = atom.on(cycle.after());
            if session.implies(&demand, &again)? {
                continue;
            }
            let steady = match atom {
                Formula::Atom(Relation::Ge, term) if round >= patience => {
                    Formula::ge(term.on(cycle.after()), term)
                }
                _ => again.clone(),
            };
            let stronger = Formula::and([demand.clone(), steady]);
            demand = if session.satisfiable(&stronger)? {
                stronger
            } else {
                Formula::and([demand, again])
            };
            closed = false;
        }
        if closed {
            return Ok(Some(set));
        }
    }
    Ok(None)
}

/// A cube of states from which some choices meet the `demand`, if one meets the invariant.
fn shadow(
    session: &mut Session,
    cycle: &Cycle,
    invariant: &Formula,
    demand: &Formula,
) -> Result<Option<Formula>, Stuck> {
    let both = Formula::and([invariant.clone(), demand.clone()]);
    let Some(point) = session.model(&both, cycle.variables)? else { return Ok(None) };
    let cube = Cube::around(demand, point)?.projected(|var| var.0 < cycle.arity());
    Ok(Some(Formula::and(cube.literals.iter().map(Literal::formula))))
}

/// The claims that go round the cycle from `set`. The first node has its outermost level, a ν.
pub fn goal(
    session: &mut Session,
    flow: &Flow,
    cycle: &Cycle,
    set: Formula,
) -> Result<Goal, Stuck> {
    let first = &flow.nodes[cycle.node()];
    let (mut claims, mut later) = (Vec::new(), set.clone());
    for (position, step) in cycle.steps.iter().enumerate().rev() {
        let node = &flow.nodes[step.from];
        let leads = Formula::and([step.guard.clone(), later.on(&step.arguments)]);
        later = match position {
            0 => set.clone(),
            _ => projection(session, &leads, |var| var.0 < node.arity)?,
        };
        let mut claim = Claim { region: later.clone(), rank: Vec::new() };
        let left = Term::from((cycle.steps.len() - position) as i64);
        claim.at(Level(first.level.0 + 1)).push(Component::Term(left));
        claims.push((node.predicate, claim));
    }
    Ok(Goal { predicate: first.predicate, region: set, claims })
}
