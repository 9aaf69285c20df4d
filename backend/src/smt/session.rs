//! Many small questions to one incremental solver, with models. The checker uses it only for [algebra](super::Algebra).

use std::time::{Duration, Instant};

use muprove_ir::{BigInt, Formula, System, Var};
use z3::ast::Bool;
use z3::{Params, SatResult, Solver};

use super::{Encoder, Unknowns, number};

/// A value for each variable, by its number.
pub type Point = Vec<BigInt>;

/// Z3 could not answer, or a limit on the work was reached.
#[derive(Debug, PartialEq, Eq)]
pub struct Stuck;

/// The formulas must have no call.
pub struct Session {
    solver: Solver,
    encoder: Encoder,
    deadline: Option<Instant>,
}

impl Session {
    /// A session for questions about the formulas of `system`.
    pub fn new(system: &System) -> Session {
        Session::for_arithmetic(system.bodies().all(Formula::is_linear))
    }

    pub fn for_arithmetic(linear: bool) -> Session {
        // Naming the logic saves most of the time that a solver takes to start.
        let solver = linear.then(|| Solver::new_for_logic("LIA")).flatten().unwrap_or_default();
        let mut options = Params::new();
        options.set_u32("relevancy", 0);
        // The newer arithmetic solver is several times slower on long unrollings.
        options.set_u32("arith.solver", if linear { 2 } else { 6 });
        solver.set_params(&options);
        // A scope makes Z3 use its incremental solver from the start.
        solver.push();
        Session { solver, encoder: Encoder::new(Unknowns::Functions), deadline: None }
    }

    /// A session for linear arithmetic, in which a question gets stuck after so much of Z3's work.
    pub fn working_at_most(units: u32) -> Session {
        let (session, mut options) = (Session::for_arithmetic(true), Params::new());
        options.set_u32("rlimit", units);
        session.solver.set_params(&options);
        session
    }

    /// Every question that is asked after `limit` gets stuck.
    pub fn limit(&mut self, limit: Option<Duration>) {
        self.deadline = limit.map(|limit| Instant::now() + limit);
    }

    /// The proposition `var >= 1`, which costs no arithmetic. The variable must occur in nothing else.
    pub fn flag(&mut self, var: Var) -> Formula {
        self.encoder.add_flag(var);
        Formula::ge(var, 1)
    }

    /// Adds to what is assumed, until the innermost [`Session::assuming`] ends.
    pub fn assume(&mut self, formula: &Formula) {
        self.solver.assert(self.encoder.satisfiable(formula));
    }

    pub fn assuming<T>(&mut self, formula: &Formula, inside: impl FnOnce(&mut Session) -> T) -> T {
        self.solver.push();
        self.assume(formula);
        let result = inside(self);
        self.solver.pop(1);
        result
    }

    pub fn satisfiable(&mut self, formula: &Formula) -> Result<bool, Stuck> {
        if *formula == Formula::FALSE {
            return Ok(false);
        }
        self.assuming(formula, |this| this.check(&[]))
    }

    pub fn implies(&mut self, premise: &Formula, conclusion: &Formula) -> Result<bool, Stuck> {
        Ok(!self.satisfiable(&Formula::and([premise.clone(), conclusion.dual()]))?)
    }

    /// Values for the first so many `variables` that satisfy `formula` and the assumptions.
    pub fn model(&mut self, formula: &Formula, variables: usize) -> Result<Option<Point>, Stuck> {
        if *formula == Formula::FALSE {
            return Ok(None);
        }
        self.assuming(formula, |this| this.check(&[])?.then(|| this.point(variables)).transpose())
    }

    /// Some of the `parts` that already contradict the assumptions, none of which can be spared.
    /// All of them together must do so.
    pub fn core(&mut self, parts: &[Formula]) -> Result<Vec<Formula>, Stuck> {
        self.assuming(&Formula::TRUE, |this| {
            let switches: Vec<Bool> =
                (0..parts.len()).map(|i| Bool::new_const(format!("part{i}"))).collect();
            for (switch, part) in switches.iter().zip(parts) {
                this.solver.assert(switch.implies(this.encoder.satisfiable(part)));
            }
            let (mut kept, mut next) = (switches.clone(), 0);
            while next < kept.len() {
                let mut fewer = kept.clone();
                fewer.remove(next);
                if this.check(&fewer)? {
                    next += 1;
                } else {
                    let core = this.solver.get_unsat_core();
                    kept.retain(|switch| core.contains(switch));
                }
            }
            let needed = switches.iter().zip(parts).filter(|(switch, _)| kept.contains(switch));
            Ok(needed.map(|(_, part)| part.clone()).collect())
        })
    }

    fn check(&self, switches: &[Bool]) -> Result<bool, Stuck> {
        if self.deadline.is_some_and(|deadline| Instant::now() > deadline) {
            return Err(Stuck);
        }
        match self.solver.check_assumptions(switches) {
            SatResult::Sat => Ok(true),
            SatResult::Unsat => Ok(false),
            SatResult::Unknown => Err(Stuck),
        }
    }

    fn point(&self, variables: usize) -> Result<Point, Stuck> {
        let model = self.solver.get_model().ok_or(Stuck)?;
        let value = |var| match self.encoder.variable(var).and_then(|v| model.get_const_interp(v)) {
            Some(value) => number(&value.into()).ok_or(Stuck),
            None => {
                let flag =
                    self.encoder.flag(var).and_then(|own| model.get_const_interp(own)?.as_bool());
                Ok(u8::from(flag == Some(true)).into())
            }
        };
        (0..variables).map(Var).map(value).collect()
    }
}
