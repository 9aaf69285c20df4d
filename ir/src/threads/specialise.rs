//! Puts the constants that an actor's own variables have into its code. A loop that starts or joins
//! threads is thereby unrolled, and each turn names its thread.
//!
//! ```text
//! for (i = 0; i < 2; i++) join(t[i]);        i = 0; join(1); i = 1; join(2); i = 2;
//! ```

use std::collections::{BTreeMap, BTreeSet};

use fixedbitset::FixedBitSet;

use super::code::{Code, Point, idle};
use super::{ActorId, Mark};
use crate::program::{Arm, Command, Instruction, Kind, NodeId};
use crate::{BigInt, Formula, Program, Substitution, Term, Var};

/// An actor that starts others may have so many copies of a point, and about so many points.
const MOST_COPIES: usize = 40;
const MOST_POINTS: usize = 40_000;

pub type Constants = BTreeMap<Var, BigInt>;

/// The values that the set-up is sure to give.
pub fn initial(program: &Program) -> Constants {
    let (mut known, mut node) = (Constants::new(), Program::START);
    for _ in &program.nodes {
        node = match &program[node].instruction {
            Instruction::Goto(next) => *next,
            Instruction::Silent(command, next) => {
                let values = Values { fixed: &Constants::new(), own: &known };
                let command = values.command(command);
                note(&mut known, &command);
                *next
            }
            Instruction::Begin(_) => return known,
            _ => break,
        };
    }
    known.retain(|var, _| matches!(program.variables[var.0].kind, Kind::Address(_)));
    known
}

/// Those of the `initial` values that no store changes.
pub fn unchanging(codes: &[Code], initial: &Constants) -> Constants {
    let commands = Vec::from_iter(codes.iter().flat_map(|own| &own.0).flat_map(Point::commands));
    let (mut fixed, none) = (initial.clone(), Constants::new());
    loop {
        let count = fixed.len();
        for command in &commands {
            let Some(var) = command.target().filter(|own| fixed.contains_key(own)) else {
                continue;
            };
            if (Values { fixed: &fixed, own: &none }).command(command)
                != Command::Assign(var, fixed[&var].clone().into())
            {
                fixed.remove(&var);
            }
        }
        if fixed.len() == count {
            return fixed;
        }
    }
}

pub fn note(known: &mut Constants, command: &Command) {
    match command {
        Command::Assign(var, value) if let Some(value) = value.constant() => {
            known.insert(*var, value.clone())
        }
        _ => command.target().and_then(|var| known.remove(&var)),
    };
}

/// What all of them agree on.
pub fn common<'a>(mut all: impl Iterator<Item = &'a Constants>) -> Constants {
    let mut common = all.next().cloned().unwrap_or_default();
    all.for_each(|own| common.retain(|var, value| own.get(var) == Some(value)));
    common
}

struct Values<'a> {
    fixed: &'a Constants,
    own: &'a Constants,
}

impl Values<'_> {
    fn of(&self, vars: BTreeSet<Var>) -> Substitution {
        let mut values = Substitution::new(0);
        for var in vars {
            let known = self.own.get(&var).or(self.fixed.get(&var));
            known.into_iter().for_each(|own| values.set(var, own.clone().into()));
        }
        values
    }

    fn term(&self, term: &Term) -> Term {
        self.of(term.vars()).term(term)
    }

    fn formula(&self, formula: &Formula) -> Formula {
        self.of(formula.vars()).formula(formula)
    }

    fn command(&self, command: &Command) -> Command {
        match command {
            Command::Assign(var, value) => Command::Assign(*var, self.term(value)),
            Command::Havoc(..) => command.clone(),
            Command::Assume(test) => Command::Assume(self.formula(test)),
            Command::Check(test, failure) => Command::Check(self.formula(test), *failure),
        }
    }
}

pub struct Specialiser<'a> {
    code: &'a Code,
    /// The private variables that are live at each point, less those that vary too much there.
    kept: Vec<FixedBitSet>,
    /// The variables that no actor stores to.
    fixed: &'a Constants,
    most: usize,
    copies: Vec<Vec<(Constants, NodeId)>>,
    pending: Vec<(NodeId, Constants)>,
    /// Whether no point has had too many copies.
    settled: bool,
    out: Code,
    started: Vec<(ActorId, Constants)>,
}

/// The new code, and each actor that it starts with the constants that it gives it.
pub fn specialise(
    code: &Code,
    live: Vec<FixedBitSet>,
    fixed: &Constants,
    start: &Constants,
) -> (Code, Vec<(ActorId, Constants)>) {
    let starts = code.0.iter().any(|own| matches!(own.mark, Some(Mark::Start(..))));
    let most = if starts { (MOST_POINTS / code.0.len()).clamp(1, MOST_COPIES) } else { 1 };
    let mut kept = live;
    loop {
        let mut round = Specialiser {
            code,
            kept,
            fixed,
            most,
            copies: vec![Vec::new(); code.0.len()],
            pending: Vec::new(),
            settled: true,
            out: Code::default(),
            started: Vec::new(),
        };
        round.copy(NodeId(0), start.clone());
        while let Some((id, known)) = round.pending.pop() {
            round.out.0[id.0] = round.point(round.out.0[id.0].clone(), known);
        }
        if round.settled {
            return (round.out, round.started);
        }
        kept = round.kept;
    }
}

impl Specialiser<'_> {
    fn copy(&mut self, point: NodeId, mut known: Constants) -> NodeId {
        let (kept, copies) = (&mut self.kept[point.0], &mut self.copies[point.0]);
        known.retain(|var, _| kept[var.0]);
        if copies.len() >= self.most && copies.iter().all(|own| own.0 != known) {
            let all = || copies.iter().map(|own| &own.0).chain([&known]);
            let common = common(all());
            all()
                .flat_map(Constants::keys)
                .for_each(|var| kept.set(var.0, common.contains_key(var)));
            (known, self.settled) = (common, false);
        }
        if let Some((_, id)) = copies.iter().find(|own| own.0 == known) {
            return *id;
        }
        let id = NodeId(self.out.0.len());
        self.out.0.push(self.code.0[point.0].clone());
        copies.push((known.clone(), id));
        self.pending.push((id, known));
        id
    }

    fn point(&mut self, mut point: Point, known: Constants) -> Point {
        let values = Values { fixed: self.fixed, own: &known };
        let after = |command: Option<&Command>| {
            let mut after = known.clone();
            command.into_iter().for_each(|own| note(&mut after, own));
            after
        };
        match &mut point.mark {
            Some(Mark::Await(condition)) => *condition = values.formula(condition),
            Some(Mark::Start(actor, given)) => {
                given.iter_mut().for_each(|own| own.1 = values.term(&own.1));
                let constants =
                    given.iter().filter_map(|own| Some((own.0, own.1.constant()?.clone())));
                self.started.push((*actor, constants.collect()));
            }
            _ => {}
        }
        point
            .subject
            .iter_mut()
            .flat_map(|own| own.terms_mut())
            .for_each(|own| *own = values.term(own));
        let step = point.is_step();
        point.node.instruction = match &point.node.instruction {
            Instruction::Silent(command, next) | Instruction::Step(command, next) => {
                let command = values.command(command);
                let mut next = || self.copy(*next, after(Some(&command)));
                match (&command, step) {
                    (Command::Check(Formula::Bool(false), failure), _) => {
                        Instruction::End(crate::program::Ending::Failure(*failure))
                    }
                    (Command::Assign(var, value), true) if value.as_var() == Some(*var) => {
                        idle(next())
                    }
                    (_, true) => Instruction::Step(command.clone(), next()),
                    (Command::Assign(var, value), _) if value.as_var() == Some(*var) => {
                        Instruction::Goto(next())
                    }
                    _ if command.test() == Some(&Formula::TRUE) => Instruction::Goto(next()),
                    _ => Instruction::Silent(command.clone(), next()),
                }
            }
            Instruction::Branch(arms) => {
                let mut open = Vec::new();
                for arm in arms {
                    let condition = values.formula(&arm.condition);
                    if condition != Formula::FALSE {
                        let store = arm.store.as_ref().map(|(var, own)| (*var, values.term(own)));
                        let command = store.clone().map(|(var, own)| Command::Assign(var, own));
                        let target = self.copy(arm.target, after(command.as_ref()));
                        open.push(Arm { condition, target, store, name: arm.name.clone() });
                    }
                }
                match &open[..] {
                    [Arm { store: None, target, .. }] if !step => Instruction::Goto(*target),
                    _ => Instruction::Branch(open),
                }
            }
            other => other.redirected(|next| self.copy(next, known.clone())),
        };
        point
    }
}
