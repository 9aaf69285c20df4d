//! Runs commands on values, where a nondeterministic one is each of those that can be told apart.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use muprove_ir::program::{Command, Kind};
use muprove_ir::{BigInt, Formula, Program, Term, Var};
use muprove_temporal::modal::Proposition;

use super::classes::{Use, Uses, in_formula, in_term, uses};
use super::{Obstacle, within_limit};

/// Of a variable that is computed with, so many values between two cuts are listed.
const MOST_LISTED: u32 = 4096;

/// The variables that matter.
pub type Valuation = BTreeMap<Var, Value>;

/// One that is not exact names the variable where it began.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Value {
    Exact(BigInt),
    /// Any that compares as this one does with each constant that it may meet.
    Like(BigInt, Var),
    Lost(Var),
}

impl Value {
    pub fn example(&self) -> Option<&BigInt> {
        if let Value::Exact(number) | Value::Like(number, _) = self { Some(number) } else { None }
    }
}

pub struct Executor<'a> {
    pub program: &'a Program,
    uses: Vec<Uses>,
    /// Terms are evaluated on this.
    scratch: Vec<BigInt>,
}

/// The conditions among the atoms.
pub fn conditions(atoms: &[Proposition]) -> impl Iterator<Item = &Formula> {
    atoms
        .iter()
        .filter_map(|atom| if let Proposition::Condition(own) = atom { Some(own) } else { None })
}

impl<'a> Executor<'a> {
    pub fn new(program: &'a Program, atoms: &[Proposition]) -> Executor<'a> {
        Executor {
            program,
            uses: uses(program, conditions(atoms)),
            scratch: vec![BigInt::ZERO; program.variables.len()],
        }
    }

    /// Each way through the commands on which every test is true.
    pub fn run(
        &mut self,
        commands: &[Command],
        from: &Valuation,
    ) -> Result<Vec<Valuation>, Obstacle> {
        let mut all = vec![from.clone()];
        for command in commands {
            for mut own in std::mem::take(&mut all) {
                match command {
                    Command::Assign(var, term) => {
                        let value = self.value(term, &own);
                        self.store(&mut own, *var, value);
                        all.push(own);
                    }
                    Command::Assume(test) | Command::Check(test, _) => {
                        all.extend(self.truth(test, &own)?.then_some(own))
                    }
                    Command::Havoc(var, range) => {
                        for value in self.choices(*var, range.as_ref()) {
                            self.store(&mut own, *var, Ok(value));
                            all.push(own.clone());
                        }
                        within_limit(all.len())?;
                    }
                }
            }
        }
        Ok(all)
    }

    /// Each way to give the variables any values.
    pub fn arbitrary(
        &mut self,
        variables: impl Iterator<Item = Var>,
    ) -> Result<Vec<Valuation>, Obstacle> {
        self.run(&Vec::from_iter(variables.map(|var| Command::Havoc(var, None))), &Valuation::new())
    }

    pub fn truth(&mut self, test: &Formula, values: &Valuation) -> Result<bool, Obstacle> {
        self.load(values, |visit| in_formula(test, visit))?;
        test.evaluate(&self.scratch).ok_or(Obstacle::Undefined)
    }

    pub fn value(&mut self, term: &Term, values: &Valuation) -> Result<Value, Obstacle> {
        if let Some(var) = term.as_var() {
            return values.get(&var).cloned().ok_or(Obstacle::Unlisted(var));
        }
        self.load(values, |visit| in_term(term, visit))?;
        term.evaluate(&self.scratch).map(Value::Exact).ok_or(Obstacle::Undefined)
    }

    /// A value that cannot be had is an obstacle only once a test needs it.
    pub fn store(&self, values: &mut Valuation, var: Var, value: Result<Value, Obstacle>) {
        let lost = |obstacle| {
            Value::Lost(if let Obstacle::Unlisted(origin) = obstacle { origin } else { var })
        };
        if self.uses[var.0].matter() {
            values.insert(var, value.unwrap_or_else(lost));
        }
    }

    fn load(
        &mut self,
        values: &Valuation,
        each_use: impl FnOnce(&mut dyn FnMut(Var, Use)),
    ) -> Result<(), Obstacle> {
        let mut loaded = Ok(());
        each_use(&mut |var, how| match (values.get(&var), how) {
            (Some(Value::Exact(number)), _) | (Some(Value::Like(number, _)), Use::Compared(_)) => {
                self.scratch[var.0].clone_from(number)
            }
            (Some(Value::Like(_, origin) | Value::Lost(origin)), _) => {
                loaded = Err(Obstacle::Unlisted(*origin))
            }
            (None, _) => loaded = Err(Obstacle::Unlisted(var)),
        });
        loaded
    }

    fn choices(&self, var: Var, range: Option<&RangeInclusive<BigInt>>) -> Vec<Value> {
        if let Kind::Unknown(..) = self.program.variables[var.0].kind {
            return vec![Value::Lost(var)];
        }
        let Uses { cuts, computed } = &self.uses[var.0];
        let cuts: Vec<&BigInt> =
            cuts.iter().filter(|cut| range.is_none_or(|range| range.contains(cut))).collect();
        let lows = [range.map(|range| range.start().clone())]
            .into_iter()
            .chain(cuts.iter().map(|&cut| Some(cut + 1)));
        let highs =
            cuts.iter().map(|&cut| Some(cut - 1)).chain([range.map(|range| range.end().clone())]);
        let mut choices: Vec<Value> = cuts.iter().map(|&cut| Value::Exact(cut.clone())).collect();
        for gap in lows.zip(highs) {
            match gap {
                (Some(low), Some(high))
                    if high <= low || *computed && &high - &low < MOST_LISTED.into() =>
                {
                    choices.extend(
                        (0u32..)
                            .map(|offset| &low + offset)
                            .take_while(|own| *own <= high)
                            .map(Value::Exact),
                    );
                }
                (low, high) => {
                    let least = low.unwrap_or_default().max(BigInt::ZERO);
                    choices
                        .push(Value::Like(high.filter(|high| *high < least).unwrap_or(least), var));
                }
            }
        }
        choices
    }
}
