//! Approximates a system from below by one with only ν and ∀.

use std::collections::BTreeSet;
use std::ops::Range;

use muprove_ir::{
    BigInt, Equation, Fixpoint, Formula, Level, Predicate, Quantifier, Substitution, System, Term,
    Var,
};

use num_traits::Signed;

use super::counters::{Counters, Passing};
use crate::simplify::{boundaries, tidy};

/// For so many rounds, each brings two more guesses for an ∃ and looks one call deeper for them.
const GUESSING_ROUNDS: usize = 3;
/// Past this size, calls are unfolded no further in search of guesses.
const LARGEST_UNFOLDING: usize = 200;

/// `scale · (|x₁| + … + |xₙ|) + offset`, for the values in sight.
pub struct Bound {
    scale: BigInt,
    offset: BigInt,
    round: usize,
}

/// How `∃x. φ` is approximated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Witnesses {
    /// By a predicate that tries every `x` up to the bound, as in the paper.
    Search,
    /// By `φ` on a few likely terms.
    Guess,
}

impl Bound {
    pub fn small() -> Bound {
        Bound { scale: 1.into(), offset: 2.into(), round: 0 }
    }

    /// A bound that lets a loop count from any of the system's constants to any other.
    pub fn above(system: &System) -> Bound {
        let mut largest = BigInt::ZERO;
        let mut note =
            |term: &Term| largest = term.offset().abs().max(std::mem::take(&mut largest));
        for body in system.bodies() {
            body.each_subformula(&mut |part| match part {
                Formula::Atom(_, term) => note(term),
                Formula::Call(_, arguments) => arguments.iter().for_each(&mut note),
                Formula::Bool(_) | Formula::Junction(..) | Formula::Quantified(..) => {}
            });
        }
        Bound { scale: 2.into(), offset: largest * 2 + 8, round: 1 }
    }

    pub fn raised(self) -> Bound {
        Bound { scale: self.scale * 2, offset: self.offset * 4, round: self.round + 1 }
    }

    /// Whether a higher bound may still bring more guesses.
    pub fn widens_guesses(&self) -> bool {
        self.round < GUESSING_ROUNDS
    }

    /// The bound for a predicate's own parameters.
    pub fn on_parameters(&self, arity: usize) -> Term {
        self.on((0..arity).map(|i| Term::var(Var(i)).abs()))
    }

    fn on(&self, magnitudes: impl Iterator<Item = Term>) -> Term {
        magnitudes.fold(Term::default(), |sum, term| sum + term).scale(&self.scale)
            + self.offset.clone()
    }
}

/// A predicate keeps its number, and gets its counters after its parameters.
pub fn approximate(
    system: &System,
    counters: &Counters,
    bound: &Bound,
    witnesses: Witnesses,
) -> System {
    let mut builder = Builder {
        system,
        counters,
        bound,
        witnesses,
        caller: None,
        own: 0..0,
        unused: 0,
        searches: Vec::new(),
    };
    let query = builder.body(None, &system.query);
    let mut equations: Vec<Equation> = system
        .predicates()
        .map(|predicate| {
            let equation = &system[predicate];
            let fuel = (0..counters.count(predicate)).map(|i| format!("counter{i}"));
            Equation {
                name: equation.name.clone(),
                parameters: equation.parameters.iter().cloned().chain(fuel).collect(),
                level: Level(0),
                body: builder.body(Some(predicate), &equation.body),
            }
        })
        .collect();
    equations.append(&mut builder.searches);
    System { query, levels: vec![Fixpoint::Greatest], equations }
}

struct Builder<'a> {
    system: &'a System,
    counters: &'a Counters,
    bound: &'a Bound,
    witnesses: Witnesses,
    caller: Option<Predicate>,
    /// The variables that are the caller's counters.
    own: Range<usize>,
    unused: usize,
    searches: Vec<Equation>,
}

impl Builder<'_> {
    fn body(&mut self, caller: Option<Predicate>, body: &Formula) -> Formula {
        let arity = caller.map_or(0, |caller| self.system[caller].arity());
        self.caller = caller;
        self.own = arity..arity + caller.map_or(0, |caller| self.counters.count(caller));
        self.unused = self.own.end;
        self.formula(body, &mut Substitution::new(self.own.end))
    }

    fn fresh(&mut self) -> Var {
        self.unused += 1;
        Var(self.unused - 1)
    }

    /// `values` has a term for each variable that is bound around `formula`.
    fn formula(&mut self, formula: &Formula, values: &mut Substitution) -> Formula {
        match formula {
            Formula::Bool(_) | Formula::Atom(..) => values.formula(formula),
            Formula::Junction(junction, parts) => {
                Formula::junction(*junction, parts.iter().map(|part| self.formula(part, values)))
            }
            Formula::Call(callee, arguments) => self.call(
                *callee,
                &arguments.iter().map(|argument| values.term(argument)).collect::<Vec<_>>(),
            ),
            Formula::Quantified(quantifier, var, body) => {
                let fresh = self.fresh();
                values.set(*var, fresh.into());
                match (quantifier, self.witnesses) {
                    (Quantifier::Forall, _) => {
                        Formula::quantified(*quantifier, fresh, self.formula(body, values))
                    }
                    (Quantifier::Exists, Witnesses::Search) => {
                        let body = self.formula(body, values);
                        self.search(fresh, &body)
                    }
                    (Quantifier::Exists, Witnesses::Guess) => {
                        let guesses: Vec<Term> = self
                            .guesses(*var, body)
                            .iter()
                            .map(|guess| values.term(guess))
                            .collect();
                        Formula::or(guesses.into_iter().map(|guess| {
                            values.set(*var, guess);
                            self.formula(body, values)
                        }))
                    }
                }
            }
        }
    }

    fn call(&mut self, callee: Predicate, arguments: &[Term]) -> Formula {
        let mut own = self.own.clone().map(|i| Term::var(Var(i)));
        let (mut kept, mut lowered, mut refilled) = (arguments.to_vec(), Vec::new(), 0);
        for passing in self.counters.passing(self.caller, callee) {
            match passing {
                Passing::Keep(width) => kept.extend(own.by_ref().take(width)),
                Passing::Lower(width) => lowered.extend(own.by_ref().take(width)),
                Passing::Refill(width) => refilled += width,
            }
        }
        if lowered.is_empty() {
            return self.refill(callee, kept, refilled, arguments);
        }
        Formula::or((0..lowered.len()).map(|falling| {
            let given = [&kept, &lowered[..falling], &[lowered[falling].clone() - 1]].concat();
            let call = self.refill(callee, given, lowered.len() - falling - 1, arguments);
            Formula::and([Formula::gt(&lowered[falling], 0), call])
        }))
    }

    /// A call on `given` and on any `count` further values that reach the bound for `in_sight`.
    /// Saying "any that reach it" keeps absolute values out of the clauses.
    fn refill(
        &mut self,
        callee: Predicate,
        mut given: Vec<Term>,
        count: usize,
        in_sight: &[Term],
    ) -> Formula {
        let (first, mut large) = (self.unused, Vec::new());
        if count > 0 {
            let mut magnitude = |term: &Term| {
                if term.constant().is_some() {
                    return term.clone().abs();
                }
                let size = self.fresh();
                large.extend([Formula::ge(size, term), Formula::ge(size, -term.clone())]);
                size.into()
            };
            let magnitudes: Vec<Term> = in_sight.iter().map(&mut magnitude).collect();
            let least = self.bound.on(magnitudes.into_iter());
            for _ in 0..count {
                let counter = self.fresh();
                large.push(Formula::ge(counter, &least));
                given.push(counter.into());
            }
        }
        let body = Formula::and(large).implies(Formula::Call(callee, given));
        body.bind(Quantifier::Forall, (first..self.unused).map(Var))
    }

    /// `∃var. body` within the bound, by `S(v, k) =ν body[k] ∨ body[-k] ∨ k > 0 ∧ S(v, k - 1)`.
    fn search(&mut self, var: Var, body: &Formula) -> Formula {
        let predicate = Predicate(self.system.equations.len() + self.searches.len());
        let free: Vec<Var> = body.vars().into_iter().filter(|&other| other != var).collect();
        let step = Term::var(Var(free.len()));
        let mut renaming = Substitution::onto(free.iter().chain([&var]));
        let mut tries = Vec::new();
        for value in [step.clone(), -step.clone()] {
            renaming.set(var, value);
            tries.push(renaming.formula(body));
        }
        let next = (0..free.len()).map(|i| Var(i).into()).chain([step.clone() - 1]).collect();
        tries.push(Formula::and([Formula::gt(step, 0), Formula::Call(predicate, next)]));
        self.searches.push(Equation {
            name: format!("Search{}", self.searches.len()),
            parameters: (0..=free.len()).map(|i| format!("x{i}")).collect(),
            level: Level(0),
            body: Formula::or(tries),
        });
        let in_sight: Vec<Term> = free
            .iter()
            .filter(|var| !self.own.contains(&var.0))
            .map(|var| Term::var(*var))
            .collect();
        self.refill(predicate, free.into_iter().map(Term::var).collect(), 1, &in_sight)
    }

    /// The values next to which an atom changes, in `body` or in what it calls.
    fn guesses(&self, var: Var, body: &Formula) -> BTreeSet<Term> {
        let variables = body.first_unused();
        let (mut guesses, mut unfolded) = (boundaries(var, body), body.clone());
        for _ in 0..=self.bound.round.min(GUESSING_ROUNDS) {
            unfolded =
                Substitution::new(variables).expand(&unfolded, &mut |callee, arguments, unused| {
                    match arguments.iter().any(|argument| argument.mentions(var)) {
                        true => Substitution::arguments(&arguments, unused)
                            .formula(&self.system[callee].body),
                        false => Formula::Call(callee, arguments),
                    }
                });
            unfolded = tidy(&unfolded, variables);
            guesses.extend(boundaries(var, &unfolded));
            if unfolded.size() > LARGEST_UNFOLDING {
                break;
            }
        }
        let mut guesses: Vec<Term> = guesses.into_iter().collect();
        guesses.sort_by_key(|guess| (guess.summands().len(), guess.offset().magnitude().clone()));
        guesses.truncate(2 + 2 * self.bound.round.min(GUESSING_ROUNDS));
        guesses.extend(guesses.is_empty().then(Term::default));
        guesses.into_iter().collect()
    }
}
