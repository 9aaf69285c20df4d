//! The terms by whose signs the nodes of a knot are split.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use muprove_ir::{Formula, Junction, Relation, Term, Var};

use super::refine::Split;
use crate::flow::Flow;
use crate::presburger::Cube;
use crate::ranking::Knot;
use crate::ranking::Step;
use crate::smt::{Session, Stuck};

/// Tests are carried back through the knot only while there are fewer than this.
const MOST_TESTS: usize = 400;

/// For each node, terms over its parameters: the most frequent first. Those that no step changes
/// count only if there are no others.
pub fn tests(
    session: &mut Session,
    flow: &Flow,
    knot: &Knot,
    split: Split,
) -> Result<BTreeMap<usize, Vec<Term>>, Stuck> {
    let (mut counts, mut guards) = (BTreeMap::<(usize, Term), usize>::new(), Vec::new());
    for step in &knot.steps {
        guards.push(source_bounds(session, step, flow.nodes[step.from].arity)?);
    }
    let mut note = |node: usize, term: Term| {
        let atom = Formula::ge(term, 0);
        if let Formula::Atom(_, term) = atom.dual().min(atom)
            && term.vars().iter().all(|var| var.0 < flow.nodes[node].arity)
        {
            *counts.entry((node, term)).or_default() += 1;
        }
    };
    for (step, own) in knot.steps.iter().zip(&guards) {
        for (other, theirs) in knot.steps.iter().zip(&guards) {
            match split {
                Split::Guards | Split::Entries if std::ptr::eq(step, other) => {
                    own.iter().for_each(|term| note(step.from, term.clone()))
                }
                Split::Directions
                    if other.from == step.from
                        && other.arguments.len() == flow.nodes[step.from].arity =>
                {
                    own.iter().for_each(|term| {
                        note(step.from, term.clone() - term.on(&other.arguments) - 1)
                    })
                }
                Split::Lookahead if other.from == step.to => {
                    theirs.iter().for_each(|term| note(step.from, term.on(&step.arguments)))
                }
                _ => {}
            }
        }
    }
    // A case must be known from where its variables last changed.
    let mut pending: Vec<(usize, Term)> = counts.keys().cloned().collect();
    while let Some((node, term)) = pending.pop() {
        for step in knot.steps.iter().filter(|step| step.to == node) {
            let passed = |var: &Var| {
                step.arguments[var.0]
                    .as_var()
                    .is_some_and(|own| own.0 < flow.nodes[step.from].arity)
            };
            let earlier = (step.from, term.on(&step.arguments));
            if term.vars().iter().all(passed)
                && !counts.contains_key(&earlier)
                && counts.len() < MOST_TESTS
            {
                counts.insert(earlier.clone(), 1);
                pending.push(earlier);
            }
        }
    }
    let moving = moving(flow, knot);
    let moves = |(node, term): &(usize, Term)| {
        term.vars().into_iter().any(|var| moving.contains(&(*node, var)))
    };
    let open = |(node, term): &(usize, Term), session: &mut Session| {
        let known = &flow.nodes[*node].invariant;
        Ok(!session.implies(known, &Formula::ge(term, 0))?
            && !session.implies(known, &Formula::lt(term, 0))?)
    };
    let mut all = Vec::new();
    for (test, count) in counts {
        all.extend(open(&test, session)?.then_some((test, count)));
    }
    if all.iter().any(|own| moves(&own.0)) {
        all.retain(|own| moves(&own.0));
    }
    all.sort_by_key(|((_, term), count)| (Reverse(*count), term.summands().len()));
    let mut tests = BTreeMap::<usize, Vec<Term>>::new();
    all.into_iter().for_each(|((node, term), _)| tests.entry(node).or_default().push(term));
    Ok(tests)
}

/// The parameters of each node whose values some step of the knot goes on to change.
fn moving(flow: &Flow, knot: &Knot) -> BTreeSet<(usize, Var)> {
    let mut moving = BTreeSet::new();
    loop {
        let known = moving.len();
        for step in &knot.steps {
            for var in (0..flow.nodes[step.from].arity).map(Var) {
                let later = |(i, own): (usize, &Term)| {
                    own.mentions(var) && moving.contains(&(step.to, Var(i)))
                };
                if !step.keeps(var) || step.arguments.iter().enumerate().any(later) {
                    moving.insert((step.from, var));
                }
            }
        }
        if moving.len() == known {
            return moving;
        }
    }
}

/// Terms over the source's parameters that are not negative where the step's guard can hold.
fn source_bounds(session: &mut Session, step: &Step, arity: usize) -> Result<Vec<Term>, Stuck> {
    let point = session.model(&step.guard, step.variables)?.ok_or(Stuck)?;
    let shadow = Cube::around(&step.guard, point)?.projected(|var| var.0 < arity).formula();
    let bounds = shadow.parts(Junction::And).iter().flat_map(|atom| match atom {
        Formula::Atom(Relation::Ge, term) => vec![term.clone()],
        Formula::Atom(Relation::Eq, term) if term.size() == 0 => vec![term.clone(), -term.clone()],
        _ => Vec::new(),
    });
    Ok(bounds.collect())
}
