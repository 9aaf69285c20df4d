//! Formulas to and from Z3, and the question of their validity.

mod decode;
mod encode;

use std::cell::OnceCell;

use muprove_ir::Formula;
use z3::ast::Bool;
use z3::{Params, SatResult, Solver, Tactic};

pub use decode::{Decoder, number, quantifier_body};
pub use encode::{Encoder, Unknowns};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Validity {
    Valid,
    /// It is false for some values, or for some reading of the operators that are not modelled.
    Invalid,
    Unknown,
}

/// Decides formulas without calls.
#[derive(Default)]
pub struct Prover {
    solver: OnceCell<Solver>,
}

impl Prover {
    pub fn decide(&self, formula: &Formula) -> Validity {
        if let Formula::Bool(value) = formula {
            return if *value { Validity::Valid } else { Validity::Invalid };
        }
        let mut encoder = Encoder::new(Unknowns::Functions);
        let counterexample = encoder.satisfiable(&formula.dual());
        let mut answer = SatResult::Unknown;
        if encoder.quantified() {
            // Neither procedure is reliably the faster, so they take turns with growing limits.
            for milliseconds in [100, 1_000, 10_000, u32::MAX] {
                for procedure in ["smt", "qsat"] {
                    if answer == SatResult::Unknown {
                        let (solver, mut limits) = (Tactic::new(procedure).solver(), Params::new());
                        limits.set_u32("timeout", milliseconds);
                        solver.set_params(&limits);
                        solver.assert(&counterexample);
                        answer = solver.check();
                    }
                }
            }
        } else {
            answer = self.ask(&counterexample, |_, answer| answer);
        }
        match answer {
            SatResult::Unsat => Validity::Valid,
            SatResult::Sat => Validity::Invalid,
            SatResult::Unknown => Validity::Unknown,
        }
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
        let solver = self.solver.get_or_init(|| Tactic::new("smt").solver());
        solver.push();
        solver.assert(question);
        let result = read(solver, solver.check());
        solver.pop(1);
        result
    }
}
