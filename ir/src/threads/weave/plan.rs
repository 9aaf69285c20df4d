//! The actors of a program before they are joined, and what a property may say of them.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::number;
use crate::program::{Command, Instruction, Kind, NodeId, Variable};
use crate::threads::code::{self, Code, Point};
use crate::threads::guards::Guards;
use crate::threads::locations::Strand;
use crate::threads::settled::settled;
use crate::threads::specialise::{self, Constants};
use crate::threads::uses::Uses;
use crate::threads::{ActorId, Fairness, Mark, Runner, Schedule, Scheduler, Sight, Threads, Wait};
use crate::{Diagnostic, Formula, Program, Var};

#[derive(Debug)]
pub struct Plan {
    /// It has the set-up and all variables.
    pub base: Program,
    pub begin: NodeId,
    pub threads: Threads,
    /// An actor that is never started has an empty one.
    pub strands: Vec<Strand>,
    /// The number of each actor's location. It is 0 before the start and after the end.
    pub places: Vec<Var>,
    /// One more than the actor that has taken the last step, and whether the others had to wait for it.
    pub last: Var,
    pub exclusive: Var,
    stacked: bool,
}

impl Plan {
    pub fn of(
        mut base: Program,
        threads: Threads,
        sight: Option<&Sight>,
    ) -> Result<Plan, Diagnostic> {
        let recursion = base.recursive_call().map(|own| base.user_spans()[own.0.0]);
        if let Some(span) = recursion {
            base = base.with_stack().ok_or_else(|| {
                let message =
                    "with threads, a pointer must not lead to a local of a recursive function";
                Diagnostic::at(span, message)
            })?;
        }
        let (begin, library) = (begin(&base, &threads)?, base.library_nodes());
        let codes =
            threads.actors.iter().map(|own| code::expand(&base, &threads, &library, own.entry));
        let mut codes = codes.collect::<Result<Vec<_>, _>>()?;
        codes.iter().for_each(|own| code::place_unknowns(own, &mut base));
        let mut variable =
            |name: String| base.add_variable(Variable { name, owner: None, kind: Kind::Temporary });
        let places =
            threads.actors.iter().map(|own| variable(format!("place of {}", own.name))).collect();
        let [last, exclusive] = ["last thread", "exclusive"].map(|own| variable(own.into()));
        let (observed, count) = (sight.map(|own| own.observed.clone()), base.variables.len());
        let observed = observed.unwrap_or_else(|| {
            (0..count).map(Var).filter(|own| base.variables[own.0].is_named()).collect()
        });
        // The first round shows which stores change nothing.
        (0..2).for_each(|_| specialise_all(&mut codes, &base, &threads, &observed));
        codes.iter_mut().for_each(Code::count_idle_turns);
        codes.iter_mut().for_each(Code::wait_for_originals);
        // A local step may complete a deadlock, and so tell whether that comes with another change or after it.
        let sight =
            sight.filter(|_| !observed.contains(&threads.deadlocked) || observed.len() == 1);
        let uses = Uses::of(&codes, &observed, count);
        let guards = Guards::of(&codes, &threads, &specialise::initial(&base), &uses);
        let strands = codes
            .into_iter()
            .enumerate()
            .map(|(actor, own)| Strand::of(own, actor, (&uses, &guards), sight, count));
        let (strands, stacked) = (strands.collect(), recursion.is_some());
        Ok(Plan { base, begin, threads, strands, places, last, exclusive, stacked })
    }

    /// Whether the actor is there in the initial state.
    pub fn is_early(&self, actor: usize) -> bool {
        ActorId(actor) == ActorId::MAIN || self.threads.actors[actor].handler
    }

    /// The point of the actor's first location.
    pub fn first(&self, actor: usize) -> Option<usize> {
        let code = &self.strands[actor].code;
        (!code.0.is_empty()).then(|| code.landing(0))
    }

    fn waits(&self, actor: usize) -> impl Iterator<Item = Wait> {
        let locations = self.strands[actor].locations.values();
        locations.filter(|own| own.blocked != Formula::FALSE).map(move |own| {
            let here = Formula::eq(self.places[actor], number(own.number));
            Wait {
                actor: ActorId(actor),
                span: own.span,
                condition: Formula::and([here, own.blocked.clone()]),
            }
        })
    }

    /// Where the actor can step.
    pub fn able(&self, actor: usize) -> Formula {
        let there = Formula::and([
            Formula::Bool(self.first(actor).is_some()),
            Formula::ne(self.places[actor], 0),
        ]);
        Formula::and(self.waits(actor).map(|own| own.condition.dual()).chain([there]))
    }

    fn threads(&self) -> impl Iterator<Item = usize> {
        let all = 0..self.strands.len();
        all.filter(|own| !self.threads.actors[*own].handler && self.first(*own).is_some())
    }

    pub fn may_wait(&self) -> bool {
        self.threads().any(|own| self.waits(own).next().is_some())
    }

    pub fn main_may_quit(&self) -> bool {
        self.strands[ActorId::MAIN.0].locations.values().any(|own| own.number == 0)
    }

    fn fairness(&self) -> Fairness {
        let steps = |actor: usize| Formula::eq(self.last, number(actor + 1));
        let interrupted = self.threads.actors.iter().any(|own| own.handler);
        let each = |actor| match self.threads.scheduler {
            Scheduler::Strong if self.waits(actor).next().is_some() => {
                (Some(self.able(actor)), steps(actor))
            }
            _ => (None, self.able(actor).implies(steps(actor))),
        };
        let some = || {
            Formula::or(self.threads().map(|own| self.able(own)))
                .implies(Formula::or(self.threads().map(steps)))
        };
        let constraints = match self.threads.scheduler {
            _ if !interrupted && self.threads().count() < 2 => Vec::new(),
            Scheduler::Any => Vec::from_iter(interrupted.then(|| (None, some()))),
            Scheduler::Weak | Scheduler::Strong => self.threads().map(each).collect(),
        };
        let assumes = |own: &Point| {
            matches!(own.node.instruction, Instruction::Silent(Command::Assume(_), _))
        };
        Fairness {
            constraints,
            excused: self
                .strands
                .iter()
                .any(|own| own.may_monopolise)
                .then(|| Formula::ne(self.exclusive, 0)),
            always_possible: !self.strands.iter().flat_map(|own| &own.code.0).any(assumes),
        }
    }
}

pub fn schedule(plan: &Arc<Plan>, runners: Vec<Option<Runner>>) -> Schedule {
    let mut labels = BTreeMap::<String, Formula>::new();
    for (strand, place) in plan.strands.iter().zip(&plan.places) {
        for (location, label) in strand
            .locations
            .values()
            .flat_map(|own| own.labels.iter().map(move |label| (own, label)))
        {
            let known = labels.entry(label.clone()).or_insert(Formula::FALSE);
            *known = Formula::or([known.clone(), Formula::eq(*place, number(location.number))]);
        }
    }
    let left = Formula::or(plan.threads().map(|own| Formula::ne(plan.places[own], 0)));
    let stuck = (0..plan.strands.len()).map(|own| plan.able(own).dual());
    let waits = Vec::from_iter(plan.threads().flat_map(|own| plan.waits(own)));
    Schedule {
        names: plan.threads.actors.iter().map(|own| own.name.clone()).collect(),
        runners,
        labels,
        deadlocked: Formula::and(stuck.chain([left, Formula::Bool(plan.may_wait())])),
        fairness: plan.fairness(),
        reads_memory: plan.stacked || waits.iter().any(|own| own.condition.has_arrays()),
        waits,
        plan: plan.clone(),
    }
}

/// The node that ends the set-up, which must not start a thread.
fn begin(program: &Program, threads: &Threads) -> Result<NodeId, Diagnostic> {
    let (mut seen, mut pending, mut begin) =
        (BTreeSet::new(), vec![Program::START], Program::START);
    while let Some(node) = pending.pop() {
        match (&program[node].instruction, threads.marks.get(&node)) {
            _ if !seen.insert(node) => {}
            (_, Some(Mark::Start(..) | Mark::Quit)) => {
                let message =
                    "threads that start or end before the entry function are not supported";
                return Err(Diagnostic::at(program.user_spans()[node.0], message));
            }
            (Instruction::Begin(_), _) => begin = node,
            (Instruction::Call(call), _) => {
                pending.extend([call.next, program.functions[call.function.0].entry])
            }
            (other, _) => pending.extend(other.successors()),
        }
    }
    Ok(begin)
}

/// An actor comes after those that start it. One that none does loses its code.
fn specialise_all(
    codes: &mut [Code],
    program: &Program,
    threads: &Threads,
    observed: &BTreeSet<Var>,
) {
    let (uses, mut initial) =
        (Uses::of(codes, observed, program.variables.len()), specialise::initial(program));
    for mark in threads.marks.values() {
        if let Mark::Start(_, given) = mark {
            given.iter().for_each(|own| _ = initial.remove(&own.0));
        }
    }
    let fixed = specialise::unchanging(codes, &initial);
    let mut started: Vec<(ActorId, Constants)> = Vec::new();
    let mut lasting: Vec<(ActorId, Constants)> = Vec::new();
    for (number, actor) in threads.actors.iter().enumerate() {
        let mut given = started.iter().filter(|own| own.0.0 == number).map(|own| &own.1).peekable();
        if ActorId(number) != ActorId::MAIN && !actor.handler && given.peek().is_none() {
            codes[number] = Code::default();
            continue;
        }
        let mut start = initial.clone();
        start.append(&mut specialise::common(given));
        let live = uses.live(&codes[number], &uses.private(number));
        let mut fixed = fixed.clone();
        fixed.append(&mut specialise::common(
            lasting.iter().filter(|own| own.0.0 == number).map(|own| &own.1),
        ));
        let (code, more) = specialise::specialise(&codes[number], live, &fixed, &start);
        lasting.extend(settled(&code, &uses.published(number), &initial));
        codes[number] = code;
        started.extend(more);
    }
}
