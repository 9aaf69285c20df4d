//! The certificate checker. It asks the SMT solver plain questions, on the query and on each
//! claim, about the system as it was before any simplification.

mod cases;
mod choices;
pub mod code;
pub mod obligations;
mod ranges;
pub mod table;
pub mod unfolding;

use indexmap::IndexSet;
use muprove_ir::{
    Fixpoint, Formula, Level, Predicate, Quantifier, Substitution, System, Term, Var, parallel,
};
use petgraph::algo::toposort;
use petgraph::graphmap::DiGraphMap;
use serde::{Deserialize, Serialize};

use crate::certificate::{Certificate, Claim, Component, Entry};
use crate::smt::{Prover, Validity};
use cases::{Fixed, fixed, grouped, putting, question};
use choices::without_evident;
use ranges::Ranges;

/// A larger argument gets a variable when a call is unfolded, so that terms cannot blow up.
const LARGEST_COPIED_TERM: usize = 32;

/// See [`Calls`].
const FEW_CASES: usize = 4;

/// The questions of more groups of cases are made on all cores.
const FEW_GROUPS: usize = 7;

/// Why a certificate is not accepted.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
pub enum Rejection {
    #[error("it is for a system of {claimed} predicates, but this one has {actual}")]
    OtherSystem { claimed: usize, actual: usize },
    #[error("a claim of {0} has a call, or a variable that is not its own")]
    Malformed(String),
    #[error("it unfolds {0} for ever")]
    Circular(String),
    #[error("its claims do not prove {0}")]
    Invalid(String),
    #[error("Z3 cannot tell whether its claims prove {0}")]
    Undecided(String),
    #[error("its claims are about a system without arrays, but this one has some")]
    Arrays,
    #[error("with its choices a play is not won, at {0}")]
    Lost(String),
    #[error("not every play can be followed to its end within {0} calls")]
    Unfinished(u64),
    #[error("its moves lead to a play that the opponent wins")]
    Beaten,
    #[error("a play comes to a choice that it has no move for, or whose values cannot be listed")]
    Unlisted,
}

pub fn check(system: &System, certificate: &Certificate) -> Result<(), Rejection> {
    if system.has_arrays() {
        return Err(Rejection::Arrays);
    }
    let system = &*certificate.side.of(system);
    let checker = Checker { system, entries: &certificate.entries };
    checker.well_formed()?;
    let prover = Prover::default();
    let require = |validity, what: &dyn Fn() -> String| match validity {
        Validity::Valid => Ok(()),
        Validity::Invalid => Err(Rejection::Invalid(what())),
        Validity::Unknown => Err(Rejection::Undecided(what())),
    };
    require(
        prover.decide_with_algebra(&checker.expand(&system.query, Substitution::new(0), None)),
        &|| "the query".into(),
    )?;
    for predicate in system.predicates() {
        for claim in checker.entries[predicate.0].claims() {
            let what = || format!("the equation of {}", system[predicate].name);
            let questions = |(common, cases): (Fixed, Vec<Formula>)| {
                let calls = if cases.len() > FEW_CASES { Calls::Kept } else { Calls::Replaced };
                let duty = checker.duty(predicate, claim, common, calls);
                Vec::from_iter(cases.iter().map(|case| question(case, checker.rest(&duty, case))))
            };
            let ask = |own: Formula| require(prover.decide_with_algebra(&own), &what);
            let groups = Vec::from_iter(grouped(&claim.region));
            match groups.len() > FEW_GROUPS {
                true => parallel::map(groups, questions).into_iter().flatten().try_for_each(ask)?,
                false => groups.into_iter().flat_map(questions).try_for_each(ask)?,
            }
        }
    }
    Ok(())
}

pub struct Checker<'a> {
    pub system: &'a System,
    pub entries: &'a [Entry],
}

/// The rank of the claim being checked, and the outermost level passed since.
#[derive(Clone, Copy)]
pub struct Caller<'a> {
    pub rank: &'a [Vec<Term>],
    pub outermost: Level,
}

/// Gives what stands for a call of a predicate with claims, from its arguments, the first unused
/// variable and its caller.
type Claimed<'a> = dyn FnMut(Predicate, Vec<Term>, usize, Option<Caller>) -> Formula + 'a;

/// What becomes of the calls of claims in a body. Each of many cases needs only a few of them.
#[derive(Clone, Copy)]
enum Calls {
    Replaced,
    Kept,
}

/// What a claim has to imply.
struct Duty {
    /// Its calls are of positions in `calls`.
    body: Formula,
    /// Each callee, with the outermost level on the way to it.
    calls: IndexSet<(Predicate, Level)>,
    rank: Vec<Vec<Term>>,
    /// The number of the claim's variables.
    variables: usize,
}

impl Checker<'_> {
    fn well_formed(&self) -> Result<(), Rejection> {
        let (claimed, actual) = (self.entries.len(), self.system.equations.len());
        if claimed != actual {
            return Err(Rejection::OtherSystem { claimed, actual });
        }
        let mut unfolded = DiGraphMap::<Predicate, ()>::new();
        for predicate in self.system.predicates() {
            let (equation, entry) = (&self.system[predicate], &self.entries[predicate.0]);
            if *entry == Entry::Unfold {
                unfolded
                    .extend(equation.body.calls().iter().map(|(callee, _)| (predicate, *callee)));
            }
            for claim in entry.claims() {
                let mut in_ranks = claim.rank.iter().flatten().flat_map(|c| c.term().vars());
                if claim.region.has_calls()
                    || claim
                        .region
                        .vars()
                        .iter()
                        .any(|v| v.0 >= equation.arity() + claim.counters())
                    || in_ranks.any(|var| var.0 >= equation.arity())
                {
                    return Err(Rejection::Malformed(equation.name.clone()));
                }
            }
        }
        match toposort(&unfolded, None) {
            Ok(_) => Ok(()),
            Err(cycle) => Err(Rejection::Circular(self.system[cycle.node_id()].name.clone())),
        }
    }

    /// The duty of a claim where some variables have `fixed` values.
    fn duty(&self, predicate: Predicate, claim: &Claim, fixed: Fixed, treatment: Calls) -> Duty {
        let equation = &self.system[predicate];
        let mut unused = equation.arity();
        let mut value = |component: &Component| match component {
            Component::Term(term) => term.clone(),
            Component::Counter { .. } => {
                unused += 1;
                Var(unused - 1).into()
            }
        };
        let rank: Vec<Vec<Term>> =
            claim.rank.iter().map(|level| level.iter().map(&mut value).collect()).collect();
        let caller = Caller { rank: &rank, outermost: equation.level };
        let mut calls = IndexSet::new();
        let mut note = |callee, arguments: Vec<Term>, unused, caller: Option<Caller>| {
            if let Calls::Replaced = treatment {
                return self.allowed(callee, &arguments, unused, caller, &Ranges::default());
            }
            let outermost = caller.expect("a body has a caller").outermost;
            Formula::Call(Predicate(calls.insert_full((callee, outermost)).0), arguments)
        };
        let body =
            self.expand_with(&equation.body, &mut putting(fixed, unused), Some(caller), &mut note);
        Duty { body, calls, rank, variables: unused }
    }

    /// A formula without calls that is equivalent to the duty where the `case` holds.
    fn rest(&self, duty: &Duty, case: &Formula) -> Formula {
        let ranges = Ranges::of(case);
        let mut rest = ranges.narrow(&duty.body);
        if !duty.calls.is_empty() {
            let mut replace = |call: Predicate, arguments: Vec<Term>, unused| {
                let (callee, outermost) = duty.calls[call.0];
                self.allowed(
                    callee,
                    &arguments,
                    unused,
                    Some(Caller { rank: &duty.rank, outermost }),
                    &ranges,
                )
            };
            rest = ranges.narrow(&Substitution::new(duty.variables).expand(&rest, &mut replace));
        }
        let rest = putting(fixed(case), duty.variables).formula(&rest);
        if rest.has_quantifiers() { without_evident(&rest) } else { rest }
    }

    /// `formula`, with each call replaced by the condition under which the certificate allows it.
    pub fn expand(
        &self,
        formula: &Formula,
        mut values: Substitution,
        caller: Option<Caller>,
    ) -> Formula {
        self.expand_with(formula, &mut values, caller, &mut |callee, arguments, unused, caller| {
            self.allowed(callee, &arguments, unused, caller, &Ranges::default())
        })
    }

    /// Where within the ranges some claim of the callee is usable.
    fn allowed(
        &self,
        callee: Predicate,
        arguments: &[Term],
        unused: usize,
        caller: Option<Caller>,
        ranges: &Ranges,
    ) -> Formula {
        let claims = self.entries[callee.0].claims().iter();
        Formula::or(claims.map(|claim| self.usable(claim, arguments, unused, caller, ranges)))
    }

    fn expand_with(
        &self,
        formula: &Formula,
        values: &mut Substitution,
        caller: Option<Caller>,
        claimed: &mut Claimed,
    ) -> Formula {
        let passing = |callee: Predicate| {
            caller.map(|own| Caller {
                outermost: own.outermost.min(self.system[callee].level),
                ..own
            })
        };
        match formula {
            Formula::Junction(junction, parts) => {
                return Formula::junction(
                    *junction,
                    parts.iter().map(|part| self.expand_with(part, values, caller, claimed)),
                );
            }
            // Along a chain of tests the parameters keep their values, which need no copy.
            Formula::Call(callee, arguments)
                if matches!(self.entries[callee.0], Entry::Unfold)
                    && arguments.iter().zip(0..).all(|(own, i)| own.as_var() == Some(Var(i))) =>
            {
                return self.expand_with(
                    &self.system[*callee].body,
                    values,
                    passing(*callee),
                    claimed,
                );
            }
            _ => {}
        }
        values.expand(formula, &mut |callee, arguments, unused| {
            let caller = passing(callee);
            match &self.entries[callee.0] {
                Entry::Unfold => self.unfold(callee, arguments, unused, caller, claimed),
                Entry::Claims(_) => claimed(callee, arguments, unused, caller),
            }
        })
    }

    fn unfold(
        &self,
        callee: Predicate,
        mut arguments: Vec<Term>,
        unused: usize,
        caller: Option<Caller>,
        claimed: &mut Claimed,
    ) -> Formula {
        let large = arguments.iter_mut().filter(|argument| argument.size() > LARGEST_COPIED_TERM);
        let named: Vec<(Var, Term)> = large
            .zip(unused..)
            .map(|(term, i)| (Var(i), std::mem::replace(term, Var(i).into())))
            .collect();
        let mut values = Substitution::taking(arguments, unused + named.len());
        named.into_iter().fold(
            self.expand_with(&self.system[callee].body, &mut values, caller, claimed),
            |body, (var, term)| {
                if !body.mentions(var) {
                    return body;
                }
                Formula::quantified(Quantifier::Forall, var, Formula::eq(var, term).implies(body))
            },
        )
    }

    /// That `claim` covers `arguments` with a rank that makes progress from the caller's.
    fn usable(
        &self,
        claim: &Claim,
        arguments: &[Term],
        unused: usize,
        caller: Option<Caller>,
        ranges: &Ranges,
    ) -> Formula {
        let mut on_arguments = Substitution::arguments(arguments, unused);
        let counters =
            claim.rank.iter().flatten().filter(|c| matches!(c, Component::Counter { .. }));
        let refills: Vec<Term> =
            counters.map(|counter| on_arguments.term(counter.term())).collect();
        let covered = |picked: &[Term]| {
            let values = [arguments, picked, &refills[picked.len()..]].concat();
            let region = ranges.of_arguments(&values).map(|own| own.narrow(&claim.region));
            Substitution::taking(values, unused).formula(region.as_ref().unwrap_or(&claim.region))
        };
        let Some(Caller { rank, outermost }) = caller else { return covered(&[]) };

        let zero = Component::constant(0);
        let (mut ways, mut picked, mut not_above) = (Vec::new(), Vec::new(), Formula::TRUE);
        for level in 0..=outermost.0 {
            let before = rank.get(level).map_or(&[][..], Vec::as_slice);
            let after = claim.rank.get(level).map_or(&[][..], Vec::as_slice);
            for position in 0..before.len().max(after.len()) {
                let old = before.get(position).cloned().unwrap_or_default();
                let can_fall = Formula::and([not_above.clone(), Formula::gt(&old, 0)]);
                match after.get(position).unwrap_or(&zero) {
                    Component::Counter { .. } => {
                        let less = [&picked[..], &[old.clone() - 1]].concat();
                        ways.push(Formula::and([can_fall, covered(&less)]));
                        picked.push(old);
                    }
                    Component::Term(term) => {
                        let new = on_arguments.term(term);
                        let falls = Formula::and([can_fall, Formula::lt(&new, &old)]);
                        ways.extend(
                            (falls != Formula::FALSE)
                                .then(|| Formula::and([falls, covered(&picked)])),
                        );
                        not_above = Formula::and([not_above, Formula::le(new, old)]);
                    }
                }
            }
        }
        if self.system.levels[outermost.0] == Fixpoint::Greatest {
            ways.push(Formula::and([not_above, covered(&picked)]));
        }
        Formula::or(ways)
    }
}
