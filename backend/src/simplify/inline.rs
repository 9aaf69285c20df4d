//! Replaces calls by bodies until only the heads of loops, and a few large joins, remain.
//!
//! Before: `P(x) = x ≤ 0 ∨ Q(x)`, `Q(x) = P(x - 1)`. After: `P(x) = x ≤ 0 ∨ P(x - 1)`.

use std::collections::{BTreeMap, BTreeSet};

use muprove_ir::{Formula, Predicate, Substitution, System};

use super::local::{tidy, tidy_body};
use super::way_back::WayBack;
use crate::graph::{Traversal, callees, components};
use crate::{Budget, GiveUp};

/// How much the copies of one body may add to the system.
const MOST_GROWTH: usize = 60;
/// A larger body is not inlined even once, which keeps the pass linear.
const LARGEST_BODY: usize = 300;
/// How large an inlined predicate may be for the checker, which unfolds it unsimplified.
const HEAVIEST_UNFOLDING: usize = 1500;

pub fn inline(
    system: &mut System,
    unfolding: &mut Unfolding,
    budget: &Budget,
) -> Result<Option<WayBack>, GiveUp> {
    let Traversal { postorder, heads } = Traversal::of(system);
    let count = system.equations.len();
    let mut home = vec![0; count];
    for (number, component) in components(system, &postorder).into_iter().enumerate() {
        component.members.into_iter().for_each(|member| home[member.0] = number);
    }
    let mut sites: Vec<Vec<Option<Predicate>>> = vec![Vec::new(); count];
    let bodies = postorder.iter().map(|&caller| (Some(caller), &system[caller].body));
    for (caller, body) in bodies.chain([(None, &system.query)]) {
        body.calls().into_iter().for_each(|(callee, _)| sites[callee.0].push(caller));
    }

    let mut inlined = vec![false; count];
    for predicate in postorder {
        budget.remains()?;
        let equation = &system[predicate];
        let body = replace(&equation.body, equation.arity(), |callee| {
            inlined[callee.0].then(|| &system[callee].body)
        });
        let body = tidy_body(system, predicate, &body);
        // A cycle must keep its outermost level: the callers or the callees in it must be as far out.
        let covers = |other: &Predicate| {
            home[other.0] != home[predicate.0] || system[*other].level <= equation.level
        };
        let (size, sites) = (body.size(), &sites[predicate.0]);
        let small =
            size <= LARGEST_BODY && size.saturating_sub(1) * (sites.len() - 1) <= MOST_GROWTH;
        if !heads[predicate.0]
            && small
            && (sites.iter().flatten().all(covers) || callees(&body).iter().all(covers))
            && unfolding.allows(predicate)
        {
            unfolding.add(predicate);
            inlined[predicate.0] = true;
        }
        system.equations[predicate.0].body = body;
    }
    system.query = tidy(
        &replace(&system.query, 0, |callee| inlined[callee.0].then(|| &system[callee].body)),
        0,
    );
    let inlined: Vec<Predicate> =
        system.predicates().filter(|predicate| inlined[predicate.0]).collect();
    Ok((!inlined.is_empty()).then_some(WayBack::Inlined(inlined)))
}

/// Replaces the calls for which there is a `definition` in a formula over `variables` variables.
pub fn replace<'a>(
    formula: &Formula,
    variables: usize,
    definition: impl Fn(Predicate) -> Option<&'a Formula>,
) -> Formula {
    Substitution::new(variables).expand(formula, &mut |callee, arguments, unused| match definition(
        callee,
    ) {
        Some(body) => Substitution::arguments(&arguments, unused).formula(body),
        None => Formula::Call(callee, arguments),
    })
}

/// What the checker will see of the inlined predicates. It unfolds their original bodies, with
/// the calls that simplification has since found needless, so those must not cycle or blow up.
#[derive(Clone)]
pub struct Unfolding {
    weights: Vec<usize>,
    /// How often each predicate calls each other one, through the inlined ones.
    calls: Vec<BTreeMap<Predicate, usize>>,
    callers: Vec<BTreeSet<Predicate>>,
}

impl Unfolding {
    pub fn new(original: &System) -> Unfolding {
        let count = original.equations.len();
        let weights = original.equations.iter().map(|equation| equation.body.size()).collect();
        let mut unfolding = Unfolding {
            weights,
            calls: vec![BTreeMap::new(); count],
            callers: vec![BTreeSet::new(); count],
        };
        for caller in original.predicates() {
            original[caller]
                .body
                .calls()
                .into_iter()
                .for_each(|(callee, _)| unfolding.link(caller, callee, 1));
        }
        unfolding
    }

    pub fn allows(&self, predicate: Predicate) -> bool {
        let bearable = |caller: &Predicate| {
            let copies = self.calls[caller.0][&predicate];
            *caller != predicate
                && copies.saturating_mul(self.weights[predicate.0]) <= HEAVIEST_UNFOLDING
        };
        // The checker knows nothing of a predicate that a pass has added.
        self.callers.get(predicate.0).is_some_and(|callers| callers.iter().all(bearable))
    }

    fn add(&mut self, predicate: Predicate) {
        let calls = std::mem::take(&mut self.calls[predicate.0]);
        calls.keys().for_each(|callee| _ = self.callers[callee.0].remove(&predicate));
        for caller in std::mem::take(&mut self.callers[predicate.0]) {
            let copies = self.calls[caller.0].remove(&predicate).unwrap_or(0);
            self.weights[caller.0] += copies * self.weights[predicate.0];
            calls.iter().for_each(|(callee, times)| self.link(caller, *callee, copies * times));
        }
    }

    fn link(&mut self, caller: Predicate, callee: Predicate, times: usize) {
        *self.calls[caller.0].entry(callee).or_default() += times;
        self.callers[callee.0].insert(caller);
    }
}
