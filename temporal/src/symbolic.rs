//! Runs commands on unknown values.

use muprove_ir::program::Command;
use muprove_ir::{BigInt, Formula, Substitution, Term, Var};

/// A run with a larger term is not worth going on with.
const LARGEST_TERM: usize = 64;

pub struct Symbolic {
    /// Each variable's term over the values before the run and the unknown inputs.
    pub state: Substitution,
    pub unknowns: Vec<Var>,
    constraints: Vec<Formula>,
    largest: usize,
}

impl Symbolic {
    /// Every one of so many variables is unknown.
    pub fn new(variables: usize) -> Symbolic {
        Symbolic {
            state: Substitution::new(variables),
            unknowns: Vec::new(),
            constraints: Vec::new(),
            largest: 0,
        }
    }

    pub fn from(values: &[BigInt]) -> Symbolic {
        let terms: Vec<Term> = values.iter().cloned().map(Term::from).collect();
        Symbolic { state: Substitution::arguments(&terms, values.len()), ..Symbolic::new(0) }
    }

    pub fn require(&mut self, condition: &Formula) {
        self.constraints.push(self.state.formula(condition));
    }

    /// Gives a variable a term over the values before the run.
    pub fn store(&mut self, var: Var, value: Term) {
        self.largest = self.largest.max(value.size());
        self.state.set(var, value);
    }

    /// Runs commands on the given inputs, or else on unknown ones.
    pub fn run(
        &mut self,
        commands: &[Command],
        mut inputs: Option<&mut dyn Iterator<Item = &BigInt>>,
    ) {
        for command in commands {
            match command {
                Command::Assign(var, term) => {
                    let value = self.state.term(term);
                    self.store(*var, value);
                }
                Command::Havoc(var, range) => {
                    match inputs.as_mut().and_then(|inputs| inputs.next()) {
                        Some(input) => self.state.set(*var, input.clone().into()),
                        None => self.unknowns.push(self.state.refresh(*var)),
                    }
                    range.iter().for_each(|range| self.require(&Formula::within(*var, range)));
                }
                Command::Assume(test) | Command::Check(test, _) => self.require(test),
            }
        }
    }

    /// `None` once terms have begun to blow up.
    pub fn manageable(&self) -> Option<()> {
        (self.largest <= LARGEST_TERM).then_some(())
    }

    /// Where the run is possible.
    pub fn condition(&self) -> Formula {
        Formula::and(self.constraints.iter().cloned())
    }
}
