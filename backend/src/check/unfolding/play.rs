//! The moves of one play.

use std::collections::HashSet;
use std::rc::Rc;

use muprove_ir::strategy::{Choice, Play};
use muprove_ir::{Fixpoint, Formula, Junction, Level, Predicate, Quantifier, System, Var};

use super::evaluate::{Bound, Duty, Evaluator};
use super::path::{List, Lists, Path, Paths};
use super::value::Value;
use crate::certificate::{Choices, Pick, Side};
use crate::check::code::Compiler;

/// Where a play stands. The default is before the query.
#[derive(Clone, Default)]
pub struct Position {
    predicate: Option<Predicate>,
    registers: Vec<Value>,
    /// What is left of the predicate's body, once that has been evaluated.
    duty: Option<Duty>,
    pub path: Path,
    /// How many calls it has made.
    pub length: u64,
    /// How many of the certificate's values it has used.
    used: usize,
    /// The last call whose number is a power of two, and the outermost level from it on.
    landmark: Option<(Rc<Call>, Level)>,
    pub marks: List,
}

/// A predicate and its arguments.
type Call = (Predicate, Vec<Value>);

/// A move of the opponent.
pub enum Mark {
    Input(Var),
    Pick(Pick),
}

pub enum Stop {
    Won,
    Lost,
    /// It would pass the limit on its calls.
    Paused,
    /// A value could not be had.
    Stuck,
    /// It is won if all of these are.
    Split(Vec<Position>),
}

pub struct Game<'a> {
    system: &'a System,
    side: Side,
    compiler: Compiler<'a>,
    choices: &'a [Choice],
    /// The same as values.
    values: Vec<Value>,
    picks: HashSet<Pick>,
    pub paths: Paths,
    pub marks: Lists<Mark>,
    /// How many calls all plays have made.
    pub calls: u64,
    /// The record of a play that is only a sample.
    sample: Option<Play>,
}

/// A case of a junction: where it arises, what is to be proved then, and the opponent's pick.
type Case = (Path, Duty, Option<usize>);

impl<'a> Game<'a> {
    pub fn new(system: &'a System, side: Side, choices: &'a Choices) -> Game<'a> {
        Game {
            system,
            side,
            compiler: Compiler::new(system, side),
            choices: &choices.values,
            values: choices.values.iter().map(Value::from).collect(),
            picks: choices.picks.iter().copied().collect(),
            paths: Paths::new(),
            marks: Lists::new(),
            calls: 0,
            sample: None,
        }
    }

    pub fn name(&self, position: &Position) -> String {
        position.predicate.map_or("the query".into(), |own| self.system[own].name.clone())
    }

    pub fn follow(&mut self, position: &mut Position, limit: u64) -> Stop {
        let mut next = position.duty.take();
        loop {
            let Some(duty) = next.take().or_else(|| self.evaluate(position)) else {
                return Stop::Stuck;
            };
            match duty {
                Duty::Settled(true) => return Stop::Won,
                Duty::Settled(false) => return Stop::Lost,
                Duty::Call(..) if position.length >= limit => {
                    position.duty = Some(duty);
                    return Stop::Paused;
                }
                Duty::Call(callee, moves) => {
                    if let Some(won) = self.call(position, callee, moves) {
                        return if won { Stop::Won } else { Stop::Lost };
                    }
                }
                Duty::Bound(inner) => {
                    self.bind(position, &inner.0);
                    next = Some(inner.1);
                }
                Duty::Junction(junction, test, parts) => {
                    let mut cases = match junction {
                        Junction::And => self.all(position, &test, parts),
                        Junction::Or => self.any(position, &test, parts),
                    };
                    match (cases.pop(), cases.is_empty()) {
                        (None, _) => return Stop::Won,
                        (Some(only), true) => self.enter(position, only),
                        (Some(last), false) => {
                            let split = cases.into_iter().chain([last]).map(|case| {
                                let mut own = position.clone();
                                self.enter(&mut own, case);
                                own
                            });
                            return Stop::Split(split.collect());
                        }
                    }
                    next = position.duty.take();
                }
            }
        }
    }

    fn evaluate(&mut self, position: &mut Position) -> Option<Duty> {
        let code = self.compiler.body(position.predicate);
        if !Rc::ptr_eq(&self.paths.symbols.bounds, &position.path.bounds) {
            self.paths.symbols.bounds = position.path.bounds.clone();
        }
        let mut evaluator = Evaluator {
            symbols: &mut self.paths.symbols,
            registers: &position.registers,
            choices: self.values.get(position.used..).unwrap_or_default(),
            samples: self.sample.is_some(),
            locals: Vec::new(),
            stuck: false,
        };
        Some(evaluator.duty(&code)).filter(|_| !evaluator.stuck)
    }

    /// Makes a call. If that repeats an earlier one, says whether the play is won.
    fn call(
        &mut self,
        position: &mut Position,
        callee: Predicate,
        moves: Vec<(usize, Value)>,
    ) -> Option<bool> {
        if position.registers.len() < self.compiler.registers {
            position.registers.resize(self.compiler.registers, Value::ZERO);
        }
        moves.into_iter().for_each(|(register, value)| position.registers[register] = value);
        (position.predicate, position.length) = (Some(callee), position.length + 1);
        self.calls += 1;
        let level = self.system[callee].level;
        let arguments = || self.compiler.layout(callee).iter().map(|own| &position.registers[*own]);
        self.sample.iter_mut().for_each(|play| play.calls.push(callee));
        if let Some((call, outermost)) = &mut position.landmark {
            *outermost = level.min(*outermost);
            if call.0 == callee && arguments().eq(&call.1) {
                let first = (1 << (position.length - 1).ilog2()) - 1;
                self.sample.iter_mut().for_each(|play| play.cycle = Some(first));
                let greatest = self.system.levels[outermost.0] == Fixpoint::Greatest;
                return Some(greatest == (self.side == Side::Problem));
            }
        }
        if position.length.is_power_of_two() {
            position.landmark = Some((Rc::new((callee, arguments().cloned().collect())), level));
        }
        None
    }

    fn bind(&mut self, position: &mut Position, Bound { quantifier, defined, value }: &Bound) {
        match (quantifier, &mut self.sample, value) {
            (Quantifier::Exists, sample, _) => {
                if let Some(play) = sample {
                    let choice = match (value, self.choices.get(position.used)) {
                        (Value::Known(value), _) => Choice::Integer(value.big()),
                        (_, Some(choice)) if !defined => choice.clone(),
                        _ => Choice::Bytes(Vec::new()),
                    };
                    play.values.push((play.calls.len(), choice));
                }
                position.used += usize::from(!defined);
            }
            (Quantifier::Forall, None, Value::Symbolic(term)) if !defined => {
                let symbol = term.as_var().expect("the opponent's choice is a symbol");
                self.marks.push(&mut position.marks, Mark::Input(symbol));
            }
            (Quantifier::Forall, ..) => {}
        }
    }

    fn enter(&mut self, position: &mut Position, (path, duty, part): Case) {
        (position.path, position.duty) = (path, Some(duty));
        if let Some(part) = part {
            self.marks.push(&mut position.marks, Mark::Pick(Pick { call: position.length, part }));
        }
    }

    /// The cases of a conjunction.
    fn all(&mut self, position: &Position, test: &Formula, parts: Vec<(usize, Duty)>) -> Vec<Case> {
        let (mut cases, mut path) = (Vec::new(), position.path.clone());
        if let Some(failing) = self.paths.assuming(&path, &test.dual(), true) {
            cases.push((failing, Duty::Settled(false), None));
            let Some(passing) = self.paths.assuming(&path, test, false) else { return cases };
            path = passing;
        }
        for (number, part) in parts {
            // Most parts are under a test, and it saves a copy of the position to ask that now.
            let (path, part) = match part {
                Duty::Junction(Junction::Or, test, parts) if !parts.is_empty() => (
                    self.paths.assuming(&path, &test.dual(), false),
                    Duty::Junction(Junction::Or, Box::new(Formula::FALSE), parts),
                ),
                other => (Some(path.clone()), other),
            };
            cases.extend(path.map(|path| (path, part, Some(number))));
        }
        cases
    }

    /// The cases of a disjunction: one part where its guard is true, and the others elsewhere.
    fn any(
        &mut self,
        position: &Position,
        test: &Formula,
        mut parts: Vec<(usize, Duty)>,
    ) -> Vec<Case> {
        let decisive = parts.iter().all(|part| part.0 == 0);
        let Some(path) = self.paths.assuming(&position.path, &test.dual(), decisive) else {
            return Vec::new();
        };
        if parts.len() <= 1 {
            return vec![(path, parts.pop().map_or(Duty::Settled(false), |part| part.1), None)];
        }
        let picked =
            |own: &(usize, Duty)| self.picks.contains(&Pick { call: position.length, part: own.0 });
        let (_, first) = parts.remove(parts.iter().position(picked).unwrap_or(0));
        let (guard, others) =
            (first.guard(), Duty::Junction(Junction::Or, Box::new(Formula::FALSE), parts));
        let cases = [(guard.dual(), others), (guard, first)].into_iter();
        cases
            .filter_map(|(fact, duty)| {
                Some((self.paths.assuming(&path, &fact, false)?, duty, None))
            })
            .collect()
    }

    /// Follows the last case of each split.
    pub fn sample(mut self, limit: u64) -> Option<Play> {
        let mut position = Position::default();
        self.sample = Some(Play::default());
        loop {
            match self.follow(&mut position, limit) {
                Stop::Won => break,
                Stop::Split(mut positions) => position = positions.pop()?,
                Stop::Lost | Stop::Paused | Stop::Stuck => return None,
            }
        }
        let layout = position.predicate.iter().flat_map(|own| self.compiler.layout(*own).iter());
        let last = layout.map(|own| match &position.registers[*own] {
            Value::Known(value) => Some(value.big()),
            Value::Symbolic(_) | Value::Array(_) => None,
        });
        Some(Play { last: last.collect(), ..self.sample? })
    }
}
