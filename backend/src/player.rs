//! Plays the strategy that a certificate describes. Nothing trusts it: a trace is replayed.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};

use muprove_ir::strategy::{Arithmetic, Standing, Strategy};
use muprove_ir::{
    BigInt, Fixpoint, Formula, Level, Predicate, Quantifier, Substitution, System, Term, Var,
};
use num_traits::Signed;
use rustc_hash::FxHashMap;

use crate::certificate::{Certificate, Claim, Component, Entry, Side};
use crate::check::{Caller, Checker};
use crate::simplify::tidy;
use crate::smt::{Prover, Validity};

/// How many subformulas [`Strategy::allows`] evaluates before it turns to symbolic means.
const MOST_EVALUATIONS: usize = 100_000;

/// The answers for one in so many unfolded predicates are kept, and at most so many of them.
const MEMORY_SPACING: usize = 7;
const MOST_ANSWERS: usize = 50_000;

/// [`Arithmetic::valid`] waits this long for Z3, and stops asking once so many answers were late.
const MOST_MILLISECONDS: u32 = 200;
const MOST_OPEN: usize = 4;

/// It may call Z3, so it belongs inside [`crate::isolated`].
pub struct Player<'a> {
    system: Cow<'a, System>,
    certificate: &'a Certificate,
    prover: Prover,
    /// For the questions that only make a trace nicer, and how many of those it has left open.
    hasty: Prover,
    open: Cell<usize>,
    answers: RefCell<FxHashMap<Question, bool>>,
}

type Rank = Vec<Vec<BigInt>>;
type Question = (Predicate, Vec<BigInt>, Option<(Rank, Level)>);

impl<'a> Player<'a> {
    pub fn new(system: &'a System, certificate: &'a Certificate) -> Player<'a> {
        Player {
            system: certificate.side.of(system),
            certificate,
            prover: Prover::default(),
            hasty: Prover::limited(MOST_MILLISECONDS),
            open: Cell::new(0),
            answers: RefCell::default(),
        }
    }

    /// `None` where trying a few values does not settle a quantifier.
    fn evaluate(
        &self,
        formula: &Formula,
        values: &[BigInt],
        last: Option<(&Rank, Level)>,
        fuel: &mut usize,
    ) -> Option<bool> {
        *fuel = fuel.checked_sub(1)?;
        match formula {
            Formula::Bool(_) | Formula::Atom(..) => formula.evaluate(values),
            Formula::Junction(junction, parts) => {
                junction.evaluate(parts.iter().map(|part| self.evaluate(part, values, last, fuel)))
            }
            Formula::Quantified(quantifier, var, body) => {
                let mut values = values.to_vec();
                values.resize(values.len().max(var.0 + 1), BigInt::ZERO);
                let tries = [0, 1, -1].into_iter().map(|value| {
                    values[var.0] = value.into();
                    self.evaluate(body, &values, last, fuel)
                });
                quantifier.junction().evaluate(tries.chain([None]))
            }
            Formula::Call(callee, arguments) => {
                let arguments: Vec<BigInt> =
                    arguments.iter().map(|a| a.evaluate(values)).collect::<Option<_>>()?;
                let last = last.map(|(rank, level)| (rank, level.min(self.system[*callee].level)));
                match &self.certificate.entries[callee.0] {
                    Entry::Unfold if callee.0 % MEMORY_SPACING != 0 => {
                        self.evaluate(&self.system[*callee].body, &arguments, last, fuel)
                    }
                    Entry::Unfold => self.remembered(*callee, arguments, last, fuel),
                    Entry::Claims(claims) => Some(
                        claims.iter().any(|claim| self.cover(claim, &arguments, last).is_some()),
                    ),
                }
            }
        }
    }

    /// A run asks about the rest of a chain of tests at each of them, so some answers are kept.
    fn remembered(
        &self,
        callee: Predicate,
        arguments: Vec<BigInt>,
        last: Option<(&Rank, Level)>,
        fuel: &mut usize,
    ) -> Option<bool> {
        let key = (callee, arguments, last.map(|(rank, level)| (rank.clone(), level)));
        if let Some(&known) = self.answers.borrow().get(&key) {
            return Some(known);
        }
        let answer = self.evaluate(&self.system[callee].body, &key.1, last, fuel)?;
        let mut answers = self.answers.borrow_mut();
        if answers.len() == MOST_ANSWERS {
            answers.clear();
        }
        answers.insert(key, answer);
        Some(answer)
    }

    /// The arguments followed by counters with which `claim` covers them and makes progress.
    fn cover(
        &self,
        claim: &Claim,
        arguments: &[BigInt],
        last: Option<(&Rank, Level)>,
    ) -> Option<Vec<BigInt>> {
        let (mut refilled, mut inherited) = (arguments.to_vec(), arguments.to_vec());
        for (level, components) in claim.rank.iter().enumerate() {
            for (position, component) in components.iter().enumerate() {
                if let Component::Counter { refill } = component {
                    refilled.push(refill.evaluate(arguments)?);
                    let compared = last.filter(|(_, outermost)| level <= outermost.0);
                    inherited.extend(compared.map(|(rank, _)| at(rank, level, position).clone()));
                }
            }
        }
        // Keep as many counters as can be kept, with the last of them as it is or one less.
        let ways =
            (arguments.len()..=inherited.len()).rev().flat_map(|kept| [(kept, 0), (kept, 1)]);
        let ways = ways.filter(|&(kept, fall)| fall == 0 || kept > arguments.len());
        let values = ways.map(|(kept, fall)| {
            let mut values = [&inherited[..kept], &refilled[kept..]].concat();
            values[..kept].last_mut().into_iter().for_each(|counter| *counter -= fall);
            values
        });
        values.into_iter().find(|values| {
            let progress = |(before, level)| {
                rank(claim, values, arguments.len())
                    .is_some_and(|after| self.progress(before, &after, level))
            };
            last.is_none_or(progress) && self.holds(&claim.region, values)
        })
    }

    fn progress(&self, before: &Rank, after: &Rank, outermost: Level) -> bool {
        for level in 0..=outermost.0 {
            let width = |rank: &Rank| rank.get(level).map_or(0, Vec::len);
            for position in 0..width(before).max(width(after)) {
                let (old, new) = (at(before, level, position), at(after, level, position));
                if new > old || new < old && old.is_positive() {
                    return new < old;
                }
            }
        }
        self.system.levels[outermost.0] == Fixpoint::Greatest
    }

    /// Lowers each counter as far as the claim seems to allow.
    fn tighten(&self, claim: &Claim, values: &mut [BigInt], arity: usize) {
        for counter in arity..values.len() {
            let (mut low, mut high) = (BigInt::from(-1), values[counter].clone());
            let mut probe: BigInt = &high - 1;
            while low < probe && probe < high {
                values[counter] = probe.clone();
                *(if self.holds(&claim.region, values) { &mut high } else { &mut low }) = probe;
                probe = (&low + &high) / 2;
            }
            values[counter] = high;
        }
    }

    fn holds(&self, formula: &Formula, values: &[BigInt]) -> bool {
        formula.evaluate(values).unwrap_or_else(|| self.surely(&fixed(formula, values)))
    }

    fn surely(&self, formula: &Formula) -> bool {
        self.closed(Quantifier::Forall, formula)
            .unwrap_or_else(|| self.prover.decide(formula) == Validity::Valid)
    }

    /// Decides `quantifier all variables. formula`, if simplification can.
    fn closed(&self, quantifier: Quantifier, formula: &Formula) -> Option<bool> {
        tidy(&formula.clone().bind(quantifier, formula.vars()), 0).evaluate(&[])
    }
}

impl Strategy for Player<'_> {
    fn refutes(&self) -> bool {
        self.certificate.side == Side::Dual
    }

    fn condition(&self, formula: &Formula, standing: &Standing) -> Formula {
        let terms = |level: &Vec<BigInt>| level.iter().cloned().map(Term::from).collect();
        let last = standing
            .last_claim
            .as_ref()
            .map(|(rank, level)| (rank.iter().map(terms).collect::<Vec<_>>(), *level));
        let caller = last.as_ref().map(|(rank, outermost)| Caller { rank, outermost: *outermost });
        let checker = Checker { system: &self.system, entries: &self.certificate.entries };
        self.simplified(&checker.expand(formula, Substitution::new(formula.first_unused()), caller))
    }

    fn allows(&self, formula: &Formula, values: &[BigInt], standing: &Standing) -> bool {
        let last = standing.last_claim.as_ref().map(|(rank, level)| (rank, *level));
        self.evaluate(formula, values, last, &mut { MOST_EVALUATIONS })
            .unwrap_or_else(|| self.surely(&self.condition(&fixed(formula, values), standing)))
    }

    fn enter(
        &self,
        callee: Predicate,
        arguments: &[BigInt],
        standing: Standing,
        hurried: bool,
    ) -> Option<Standing> {
        let own = self.system[callee].level;
        let last_claim = standing.last_claim.map(|(rank, level)| (rank, level.min(own)));
        let Entry::Claims(claims) = &self.certificate.entries[callee.0] else {
            return Some(Standing { last_claim });
        };
        let last = last_claim.as_ref().map(|(rank, level)| (rank, *level));
        let (claim, mut values) =
            claims.iter().find_map(|claim| Some((claim, self.cover(claim, arguments, last)?)))?;
        if hurried {
            self.tighten(claim, &mut values, arguments.len());
        }
        Some(Standing { last_claim: Some((rank(claim, &values, arguments.len())?, own)) })
    }
}

impl Arithmetic for Player<'_> {
    fn simplified(&self, formula: &Formula) -> Formula {
        tidy(formula, formula.first_unused())
    }

    fn valid(&self, formula: &Formula) -> bool {
        self.open.get() < MOST_OPEN
            && self.closed(Quantifier::Forall, formula).unwrap_or_else(|| {
                let validity = self.hasty.decide(formula);
                self.open.update(|open| open + usize::from(validity == Validity::Unknown));
                validity == Validity::Valid
            })
    }

    fn satisfiable(&self, formula: &Formula) -> bool {
        self.closed(Quantifier::Exists, formula)
            .unwrap_or_else(|| self.prover.decide(&formula.dual()) == Validity::Invalid)
    }
}

fn at(rank: &Rank, level: usize, position: usize) -> &BigInt {
    static ZERO: BigInt = BigInt::ZERO;
    rank.get(level).and_then(|components| components.get(position)).unwrap_or(&ZERO)
}

/// The rank of a claim, whose counters follow the first `arity` of `values`.
fn rank(claim: &Claim, values: &[BigInt], arity: usize) -> Option<Rank> {
    let mut counters = values[arity..].iter();
    let mut value = |component: &Component| match component {
        Component::Term(term) => term.evaluate(values),
        Component::Counter { .. } => counters.next().cloned(),
    };
    claim.rank.iter().map(|level| level.iter().map(&mut value).collect()).collect()
}

fn fixed(formula: &Formula, values: &[BigInt]) -> Formula {
    let mut substitution = Substitution::new(0);
    formula
        .vars()
        .into_iter()
        .for_each(|var: Var| substitution.set(var, values[var.0].clone().into()));
    substitution.formula(formula)
}
