//! Formulas to and from Z3, and the question of their validity.

mod decode;
mod encode;
mod session;

use std::cell::OnceCell;

use muprove_ir::Formula;
use z3::ast::Bool;
use z3::{Params, SatResult, Solver, Tactic};

pub use decode::{Decoder, number, quantifier_body};
pub use encode::{Encoder, Unknowns};
pub use session::{Point, Session, Stuck};

/// Up to this size, one question about all cases is quicker than one for each.
const SMALL_CONCLUSION: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Validity {
    Valid,
    /// It is false for some values, or for some reading of the operators that are not modelled.
    Invalid,
    Unknown,
}

/// By the answer to the search for a counterexample.
impl From<SatResult> for Validity {
    fn from(answer: SatResult) -> Validity {
        match answer {
            SatResult::Unsat => Validity::Valid,
            SatResult::Sat => Validity::Invalid,
            SatResult::Unknown => Validity::Unknown,
        }
    }
}

/// Decides formulas without calls.
#[derive(Default)]
pub struct Prover {
    solver: OnceCell<Solver>,
    incremental: OnceCell<Solver>,
    /// The milliseconds for one try at a question.
    limit: Option<u32>,
}

impl Prover {
    pub fn limited(milliseconds: u32) -> Prover {
        Prover { limit: Some(milliseconds), ..Prover::default() }
    }

    pub fn decide(&self, formula: &Formula) -> Validity {
        if let Formula::Bool(value) = formula {
            return if *value { Validity::Valid } else { Validity::Invalid };
        }
        let mut encoder = Encoder::new(Unknowns::Functions);
        let counterexample = encoder.satisfiable(&formula.dual());
        let mut answer = SatResult::Unknown;
        if encoder.quantified() {
            // Neither procedure is reliably the faster, so they take turns with growing limits.
            for milliseconds in
                self.limit.map_or(vec![100, 1_000, 10_000, u32::MAX], |limit| vec![limit])
            {
                for procedure in ["smt", "qsat"] {
                    if answer == SatResult::Unknown {
                        let solver = solver(procedure, Some(milliseconds));
                        solver.assert(&counterexample);
                        answer = solver.check();
                    }
                }
            }
        } else {
            answer = self.ask(&counterexample, |_, answer| answer);
        }
        answer.into()
    }

    /// Decides whether each of the `cases` implies `conclusion`.
    pub fn decide_cases(&self, cases: Vec<Formula>, conclusion: Formula) -> Validity {
        let mut encoder = Encoder::new(Unknowns::Functions);
        let plain = conclusion.size() > SMALL_CONCLUSION
            && cases.iter().chain([&conclusion]).all(Formula::is_linear);
        let encoded = plain.then(|| {
            let each: Vec<Bool> = cases.iter().map(|case| encoder.satisfiable(case)).collect();
            (each, encoder.satisfiable(&conclusion.dual()))
        });
        let encoded = encoded.filter(|_| !encoder.quantified());
        match encoded.map(|(each, violated)| self.in_turn(&each, &violated)) {
            None | Some(Validity::Unknown) => self.decide(&Formula::or(cases).implies(conclusion)),
            Some(settled) => settled,
        }
    }

    /// Whether none of the `cases` is compatible with `violated`.
    fn in_turn(&self, cases: &[Bool], violated: &Bool) -> Validity {
        let solver = self.incremental.get_or_init(|| {
            // The newer arithmetic solver can stall on a few dozen divisions by constants.
            let (solver, mut options) = (Solver::new(), Params::new());
            options.set_u32("arith.solver", 2);
            solver.set_params(&options);
            solver
        });
        solver.push();
        solver.assert(violated);
        let ask = |case: &Bool| {
            solver.push();
            solver.assert(case);
            let answer = solver.check();
            solver.pop(1);
            answer
        };
        let answer = cases.iter().map(ask).find(|&answer| answer != SatResult::Unsat);
        solver.pop(1);
        answer.map_or(Validity::Valid, Validity::from)
    }

    /// Which of `wanted` are true in one case where `context` is and not all of them are, or
    /// `None` if there is no such case. No formula may have a quantifier.
    pub fn true_in_a_counterexample(
        &self,
        context: &Formula,
        wanted: &[Formula],
    ) -> Option<Vec<bool>> {
        if *context == Formula::FALSE || wanted.iter().all(|formula| *formula == Formula::TRUE) {
            return None;
        }
        let mut encoder = Encoder::new(Unknowns::Constants);
        let wanted: Vec<Bool> =
            wanted.iter().map(|formula| encoder.formula(formula, false)).collect();
        let question = encoder.satisfiable(context) & Bool::and(&wanted).not();
        self.ask(&question, |solver, answer| {
            let model = (answer == SatResult::Sat).then(|| solver.get_model()).flatten();
            let value = |formula: &Bool| model.as_ref()?.eval(formula, true)?.as_bool();
            (answer != SatResult::Unsat)
                .then(|| wanted.iter().map(|formula| value(formula) == Some(true)).collect())
        })
    }

    fn ask<T>(&self, question: &Bool, read: impl FnOnce(&Solver, SatResult) -> T) -> T {
        let solver = self.solver.get_or_init(|| solver("smt", self.limit));
        solver.push();
        solver.assert(question);
        let result = read(solver, solver.check());
        solver.pop(1);
        result
    }
}

fn solver(procedure: &str, milliseconds: Option<u32>) -> Solver {
    let solver = Tactic::new(procedure).solver();
    if let Some(milliseconds) = milliseconds {
        let mut limits = Params::new();
        limits.set_u32("timeout", milliseconds);
        solver.set_params(&limits);
    }
    solver
}
