//! Builds a step graph: expands calls, and gathers the silent instructions around each step.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::idle::idle_nodes;
use super::{Place, PlaceId, Role, StepGraph, Transition};
use crate::program::{Block, Call, Command, Ending, EventId, Instruction, Kind, NodeId};
use crate::{Diagnostic, Formula, Program};

/// How many instructions a program may have once its calls are expanded.
const LARGEST_EXPANSION: usize = 2_000_000;

pub fn graph(program: &Program) -> Result<StepGraph, Diagnostic> {
    let mut builder = Builder {
        program,
        contexts: Vec::new(),
        context_ids: HashMap::new(),
        places: Vec::new(),
        stacks: Vec::new(),
        resting: HashMap::new(),
        ended: HashMap::new(),
        landings: HashMap::new(),
        pending: Vec::new(),
        idle: idle_nodes(program),
        work: 0,
    };
    let start = Position { context: None, node: Program::START, setup: true, inner: false };
    let stretch = builder.stretch(start)?;
    builder.rest(start, None, stretch);
    while let Some((place, stretch)) = builder.pending.pop() {
        builder.places[place.0].transitions = builder.transitions(stretch)?;
    }
    let Builder { mut places, stacks, contexts, .. } = builder;
    for (place, stack) in places.iter_mut().zip(stacks) {
        let outward = std::iter::successors(stack, |&id| contexts[id].0);
        place.calls.extend(outward.map(|id| contexts[id].1));
        place.calls.reverse();
    }
    Ok(StepGraph { places })
}

/// A stack of unfinished calls, as a position in `Builder::contexts`. `None` is the empty one.
type Context = Option<usize>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Position {
    context: Context,
    node: NodeId,
    setup: bool,
    /// Whether the last step was an inner one.
    inner: bool,
}

/// The silent instructions from one position on.
struct Stretch {
    commands: Vec<Command>,
    labels: BTreeSet<String>,
    last: Position,
    /// How many instructions come before `last`.
    length: usize,
    /// Whether a step is counted before `last` although the program has none there.
    cut: bool,
}

struct Builder<'a> {
    program: &'a Program,
    /// The caller's context and the call's node.
    contexts: Vec<(Context, NodeId)>,
    context_ids: HashMap<(Context, NodeId), usize>,
    places: Vec<Place>,
    /// The context of each place. Its calls are listed only once the graph is known to fit.
    stacks: Vec<Context>,
    resting: HashMap<(Position, Option<EventId>), PlaceId>,
    ended: HashMap<(NodeId, Ending, BTreeSet<String>), PlaceId>,
    /// The results of `past_jumps`, so that a long chain of joins is followed once.
    landings: HashMap<Position, (Position, usize)>,
    pending: Vec<(PlaceId, Stretch)>,
    /// The nodes at which a run that has taken inner steps is counted a step.
    idle: Vec<bool>,
    work: usize,
}

impl<'a> Builder<'a> {
    fn stretch(&mut self, from: Position) -> Result<Stretch, Diagnostic> {
        let program = self.program;
        let mut stretch = Stretch {
            commands: Vec::new(),
            labels: BTreeSet::new(),
            last: from,
            length: 0,
            cut: false,
        };
        let mut seen = HashSet::new();
        let mut may_have_failed = from.inner;
        loop {
            let at = stretch.last;
            let node = &program[at.node];
            self.work += 1;
            if self.work > LARGEST_EXPANSION {
                let message = format!(
                    "with its calls expanded, the program exceeds the limit of \
                     {LARGEST_EXPANSION} instructions"
                );
                let call = at.context.and_then(|id| program[self.contexts[id].1].span);
                return Err(Diagnostic::at(node.span.or(call), message));
            }
            // A label or the end must not show in a state from which the run may fail first,
            // nor at an inner place.
            let shows = node.label.is_some() || matches!(node.instruction, Instruction::End(_));
            let blocks_late = matches!(node.instruction, Instruction::Blocks(_))
                && !node.inner
                && (at.inner || !stretch.commands.is_empty());
            if !seen.insert(at) || (may_have_failed && shows) || blocks_late || self.idles(at) {
                stretch.cut = true;
                return Ok(stretch);
            }
            stretch.labels.extend(node.label.clone());
            stretch.last = match &node.instruction {
                Instruction::Goto(next) => Position { node: *next, ..at },
                Instruction::Silent(command, next) => {
                    may_have_failed |= matches!(command, Command::Check(..));
                    stretch.commands.push(command.clone());
                    Position { node: *next, ..at }
                }
                Instruction::Call(call) => {
                    let function = &program.functions[call.function.0];
                    let bindings = function.parameters.iter().zip(&call.arguments);
                    stretch.commands.extend(bindings.map(|(p, a)| Command::Assign(*p, a.clone())));
                    Position { context: self.push(at, call)?, node: function.entry, ..at }
                }
                Instruction::Return(value) => {
                    let (context, call) = at.context.map(|id| self.top(id)).ok_or_else(|| {
                        Diagnostic::at(node.span, "this returns, but no function was called")
                    })?;
                    let result = call.result.zip(value.clone());
                    stretch.commands.extend(result.map(|(var, term)| Command::Assign(var, term)));
                    Position { context, node: call.next, ..at }
                }
                Instruction::Step(..)
                | Instruction::Branch(_)
                | Instruction::Blocks(_)
                | Instruction::Raise(..)
                | Instruction::Begin(_)
                | Instruction::End(_) => return Ok(stretch),
            };
            stretch.length += 1;
        }
    }

    /// Whether the state before the stretch has something to tell of the last step.
    fn clears(&self, stretch: &Stretch) -> bool {
        let mut stored = stretch.commands.iter().filter_map(Command::target);
        stored.any(|var| self.program.variables[var.0].kind == Kind::Transient)
    }

    fn idles(&self, at: Position) -> bool {
        at.inner && self.idle[at.node.0]
    }

    fn top(&self, id: usize) -> (Context, &'a Call) {
        let (caller, node) = self.contexts[id];
        match &self.program[node].instruction {
            Instruction::Call(call) => (caller, call),
            _ => unreachable!("only calls open a context"),
        }
    }

    fn push(&mut self, at: Position, call: &Call) -> Result<Context, Diagnostic> {
        if let Some(&id) = self.context_ids.get(&(at.context, at.node)) {
            return Ok(Some(id));
        }
        let mut outer = std::iter::successors(at.context, |&id| self.contexts[id].0);
        if outer.any(|id| self.top(id).1.function == call.function) {
            let name = &self.program.functions[call.function.0].name;
            let message = format!("this call of `{name}` is recursive, which is not supported");
            return Err(Diagnostic::at(self.program[at.node].span, message));
        }
        self.contexts.push((at.context, at.node));
        self.context_ids.insert((at.context, at.node), self.contexts.len() - 1);
        Ok(Some(self.contexts.len() - 1))
    }

    fn transitions(&mut self, stretch: Stretch) -> Result<Vec<Transition>, Diagnostic> {
        let at = Position { inner: false, ..stretch.last };
        let inner = self.program[at.node].inner && !at.setup;
        let to = |node: NodeId| Position { node, ..at };
        let after = |node: NodeId| Position { node, inner, ..at };
        let mut out = Vec::new();
        let steps =
            !stretch.cut && !matches!(self.program[at.node].instruction, Instruction::End(_));
        let mut common = Transition {
            commands: Vec::new(),
            target: StepGraph::START,
            may_discard: false,
            block: None,
            length: stretch.length + usize::from(steps),
            landing: at.node,
            inner: false,
        };
        self.extend(&mut common, &stretch.commands, at, &mut out);
        let program = self.program;
        match &program[at.node].instruction {
            _ if !steps => out.push(self.arrive(common, at, None)?),
            Instruction::Begin(next) => {
                out.push(self.arrive(common, Position { setup: false, ..to(*next) }, None)?);
            }
            Instruction::Raise(event, next) => {
                out.push(self.arrive(common, to(*next), Some(*event))?);
            }
            Instruction::Step(command, next) => {
                self.extend(&mut common, std::slice::from_ref(command), at, &mut out);
                out.push(self.arrive(common, after(*next), None)?);
            }
            Instruction::Branch(arms) => {
                for arm in arms.iter().filter(|arm| arm.condition != Formula::FALSE) {
                    let mut taken = common.clone();
                    taken.commands.extend(arm.commands());
                    out.push(self.arrive(taken, after(arm.target), None)?);
                }
            }
            Instruction::Blocks(blocks) => {
                for (position, Block { commands, target, .. }) in blocks.iter().enumerate() {
                    let mut block = Transition { block: Some(position), ..common.clone() };
                    self.extend(&mut block, commands, at, &mut out);
                    out.push(self.arrive(block, after(*target), None)?);
                }
            }
            Instruction::Goto(_)
            | Instruction::Silent(..)
            | Instruction::Call(_)
            | Instruction::Return(_)
            | Instruction::End(_) => unreachable!("a stretch goes on past silent instructions"),
        }
        Ok(out)
    }

    /// Appends `commands`, and adds to `failing` a transition for each check among them.
    fn extend(
        &mut self,
        transition: &mut Transition,
        commands: &[Command],
        at: Position,
        failing: &mut Vec<Transition>,
    ) {
        for command in commands {
            if let Command::Check(condition, failure) = command {
                let mut failed = transition.clone();
                failed.commands.push(Command::Assume(condition.dual()));
                failed.target = self.end(at, Ending::Failure(*failure), BTreeSet::new());
                failing.push(failed);
                transition.commands.push(Command::Assume(condition.clone()));
            } else {
                transition.may_discard |=
                    matches!(command, Command::Assume(_)) && transition.block.is_none();
                transition.commands.push(command.clone());
            }
        }
    }

    /// Completes a transition whose step leaves the run at `at`.
    fn arrive(
        &mut self,
        mut transition: Transition,
        at: Position,
        event: Option<EventId>,
    ) -> Result<Transition, Diagnostic> {
        let (at, jumps) = self.past_jumps(at)?;
        (transition.length, transition.landing) = (transition.length + jumps, at.node);
        transition.inner = at.inner;
        if let Some(&target) = self.resting.get(&(at, event)) {
            return Ok(Transition { target, ..transition });
        }
        let stretch = self.stretch(at)?;
        let last = stretch.last.node;
        transition.target = match self.program[last].instruction {
            Instruction::End(ending)
                if !stretch.cut && event.is_none() && !self.clears(&stretch) =>
            {
                transition.may_discard |=
                    stretch.commands.iter().any(|command| matches!(command, Command::Assume(_)));
                transition.commands.extend(stretch.commands);
                (transition.length, transition.landing) =
                    (transition.length + stretch.length, last);
                self.end(stretch.last, ending, stretch.labels)
            }
            _ => self.rest(at, event, stretch),
        };
        Ok(transition)
    }

    /// Skips and counts what the user cannot see: unlabelled jumps, returns without a value, and
    /// the call of the entry function. So branches meet in one place, and a loop has one head.
    fn past_jumps(&mut self, mut at: Position) -> Result<(Position, usize), Diagnostic> {
        let (mut path, mut seen) = (Vec::new(), HashSet::new());
        let (landing, further) = loop {
            if let Some(&known) = self.landings.get(&at) {
                break known;
            }
            let Some(next) = self.jump(at)? else { break (at, 0) };
            if !seen.insert(at) {
                return Ok((at, path.len()));
            }
            path.push(std::mem::replace(&mut at, next));
        };
        let behind = path.iter().rev().zip(further + 1..);
        self.landings.extend(behind.map(|(from, jumps)| (*from, (landing, jumps))));
        Ok((landing, further + path.len()))
    }

    fn jump(&mut self, at: Position) -> Result<Option<Position>, Diagnostic> {
        let (program, node) = (self.program, &self.program[at.node]);
        Ok(match &node.instruction {
            _ if node.label.is_some() || self.idles(at) => None,
            Instruction::Goto(next) => Some(Position { node: *next, ..at }),
            Instruction::Call(call) if node.span.is_none() && call.arguments.is_empty() => {
                let entry = program.functions[call.function.0].entry;
                Some(Position { context: self.push(at, call)?, node: entry, ..at })
            }
            Instruction::Return(_)
                if let Some((context, call @ Call { result: None, .. })) =
                    at.context.map(|id| self.top(id)) =>
            {
                Some(Position { context, node: call.next, ..at })
            }
            _ => None,
        })
    }

    fn rest(&mut self, at: Position, event: Option<EventId>, stretch: Stretch) -> PlaceId {
        let role = match self.program[stretch.last.node].instruction {
            _ if at.setup => Role::Setup,
            _ if at.inner => Role::Inner,
            Instruction::Blocks(_) if !stretch.cut && !self.program[stretch.last.node].inner => {
                Role::Choosing
            }
            _ => Role::Running,
        };
        let id = self.add(role, stretch.last, stretch.labels.clone(), event);
        self.resting.insert((at, event), id);
        self.pending.push((id, stretch));
        id
    }

    fn end(&mut self, at: Position, ending: Ending, labels: BTreeSet<String>) -> PlaceId {
        let key = (at.node, ending, labels);
        if let Some(&known) = self.ended.get(&key) {
            return known;
        }
        let id =
            self.add(Role::Ended(ending), Position { context: None, ..at }, key.2.clone(), None);
        self.ended.insert(key, id);
        id
    }

    fn add(
        &mut self,
        role: Role,
        at: Position,
        labels: BTreeSet<String>,
        event: Option<EventId>,
    ) -> PlaceId {
        self.stacks.push(at.context);
        self.places.push(Place {
            role,
            node: at.node,
            calls: Vec::new(),
            labels,
            event,
            transitions: Vec::new(),
        });
        PlaceId(self.places.len() - 1)
    }
}
