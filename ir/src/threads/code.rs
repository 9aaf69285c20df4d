//! The code of one actor, with its calls expanded.

use std::collections::HashMap;
use std::sync::Arc;

use super::{Mark, Threads};
use crate::program::legend::Subject;
use crate::program::{Arm, Call, Command, Instruction, Kind, Node, NodeId};
use crate::{Diagnostic, Formula, Program, Span, Substitution, Term, Var};

/// How many instructions an actor may have, and how deep atomic sections may nest.
const LARGEST_CODE: usize = 500_000;
const DEEPEST_SECTION: usize = 16;

/// It starts at the first point. Its instructions lead to points, and none is a call or a return.
#[derive(Clone, Debug, Default)]
pub struct Code(pub Vec<Point>);

#[derive(Clone, Debug)]
pub struct Point {
    /// In the library, it has the span of the user's call.
    pub node: Node,
    pub mark: Option<Mark>,
    pub atomic: bool,
    pub library: bool,
    /// The unfinished calls of the user's functions, the outermost aside.
    pub calls: Arc<[Span]>,
    /// What its check is about.
    pub subject: Option<Box<Subject>>,
}

impl Point {
    pub fn is_step(&self) -> bool {
        !self.node.inner
            && matches!(self.node.instruction, Instruction::Step(..) | Instruction::Branch(_))
    }

    pub fn successors(&self) -> Vec<usize> {
        self.node.instruction.successors().into_iter().map(|own| own.0).collect()
    }

    /// Its commands, and those that its mark stands for.
    pub fn commands(&self) -> Vec<Command> {
        match &self.mark {
            Some(Mark::Await(condition)) => vec![Command::Assume(condition.clone())],
            Some(Mark::Start(_, values)) => {
                values.iter().map(|(var, value)| Command::Assign(*var, value.clone())).collect()
            }
            _ => self.node.instruction.commands(),
        }
    }
}

/// A step that changes nothing.
pub fn idle(target: NodeId) -> Instruction {
    Instruction::Branch(vec![Arm { condition: Formula::TRUE, target, name: None, store: None }])
}

/// The points among `0..count` to which a depth-first search along these edges comes back. Each cycle
/// has one.
pub fn heads(count: usize, successors: impl Fn(usize) -> Vec<usize>) -> Vec<usize> {
    let (mut open, mut seen, mut heads) = (vec![false; count], vec![false; count], Vec::new());
    let mut pending = Vec::from_iter((0..count).rev().map(|own| (own, true)));
    while let Some((point, arrives)) = pending.pop() {
        if !arrives {
            open[point] = false;
        } else if open[point] {
            heads.push(point);
        } else if !std::mem::replace(&mut seen[point], true) {
            open[point] = true;
            pending.push((point, false));
            pending.extend(successors(point).into_iter().map(|own| (own, true)));
        }
    }
    heads.sort_unstable();
    heads.dedup();
    heads
}

impl Code {
    /// Each point that starts an actor, with that.
    pub fn started(&self) -> impl Iterator<Item = (usize, usize)> {
        self.0.iter().enumerate().filter_map(|(point, own)| match own.mark {
            Some(Mark::Start(actor, _)) => Some((point, actor.0)),
            _ => None,
        })
    }

    /// What is known at each point. `meet` keeps what is known on both ways there.
    pub fn forward<T: Clone + Default + PartialEq>(
        &self,
        first: T,
        after: impl Fn(&Point, T) -> T,
        meet: impl Fn(&mut T, &T),
    ) -> Vec<T> {
        let mut known = vec![None; self.0.len()];
        let mut pending = std::collections::BTreeSet::from_iter(
            known.first_mut().map(|own| *own = Some(first)).map(|()| 0),
        );
        while let Some(point) = pending.pop_first() {
            let own = after(&self.0[point], known[point].clone().unwrap_or_default());
            for next in self.0[point].successors() {
                let mut both = own.clone();
                known[next].iter().for_each(|other| meet(&mut both, other));
                if known[next].as_ref() != Some(&both) {
                    known[next] = Some(both);
                    pending.insert(next);
                }
            }
        }
        known.into_iter().map(Option::unwrap_or_default).collect()
    }

    /// Where a run that comes to a point rests.
    pub fn landing(&self, mut point: usize) -> usize {
        while let Point {
            node: Node { instruction: Instruction::Goto(next), label: None, .. },
            mark: None,
            ..
        } = &self.0[point]
        {
            point = next.0;
        }
        point
    }

    /// Whether an arm of a decision leads to the end of the run, which then belongs to its step.
    pub fn ends_at_once(&self, arm: &Arm) -> bool {
        let point = &self.0[self.landing(arm.target.0)];
        arm.name.is_some()
            && point.mark.is_none()
            && matches!(point.node.instruction, Instruction::End(_))
    }

    /// The points that the step from this one may run.
    pub fn stretch(&self, from: usize) -> Vec<usize> {
        let (mut all, mut next) = (indexmap::IndexSet::from([from]), 0);
        while let Some(point) = all.get_index(next).map(|own| &self.0[*own]) {
            all.extend(point.successors().into_iter().filter(|_| !point.is_step()));
            next += 1;
        }
        all.into_iter().collect()
    }

    /// Has each wait name the variable itself, where the same step has just made a copy of that.
    pub fn wait_for_originals(&mut self) {
        let mut sources = vec![Vec::new(); self.0.len()];
        for (point, own) in self.0.iter().enumerate() {
            own.successors().into_iter().for_each(|next| sources[next].push(point));
        }
        for wait in 0..self.0.len() {
            let Some(Mark::Await(mut condition)) = self.0[wait].mark.clone() else { continue };
            let (mut point, mut stored) = (wait, Vec::new());
            while let [before] = sources[point][..]
                && point != 0
                && before != wait
                && !self.0[before].is_step()
                && self.0[before].mark.is_none()
            {
                for command in self.0[before].commands() {
                    if let Command::Assign(copy, value) = &command
                        && value.as_var().is_some_and(|own| !stored.contains(&own))
                        && !stored.contains(copy)
                        && self.0[before].successors().len() == 1
                    {
                        condition = Substitution::one(&condition, *copy, value);
                    }
                    stored.extend(command.target());
                }
                point = before;
            }
            self.0[wait].mark = Some(Mark::Await(condition));
        }
    }

    /// Gives each of the user's loops a step, so that the others get their turns.
    pub fn count_idle_turns(&mut self) {
        let silent = |point: usize| match &self.0[point] {
            own if own.is_step() => Vec::new(),
            own => own.successors(),
        };
        for head in heads(self.0.len(), silent) {
            if !self.0[head].library {
                let span = self.stretch(head).into_iter().find_map(|own| self.0[own].node.span);
                let instruction = idle(NodeId(self.0.len()));
                self.0.push(self.0[head].clone());
                let point = &mut self.0[head];
                point.node =
                    Node { instruction, span, inner: false, label: point.node.label.take() };
                point.mark = None;
            }
        }
    }
}

/// An unfinished call.
#[derive(Clone)]
struct Frame {
    caller: Option<usize>,
    call: NodeId,
    /// As [`Point::calls`], once one of the user's functions has been entered.
    calls: Option<Arc<[Span]>>,
    /// Of the user's last call.
    span: Option<Span>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Position {
    frame: Option<usize>,
    node: NodeId,
    sections: usize,
}

struct Expansion<'a> {
    program: &'a Program,
    library: &'a [bool],
    frames: Vec<Frame>,
    entered: HashMap<(Option<usize>, NodeId), usize>,
    points: HashMap<Position, NodeId>,
    pending: Vec<(NodeId, Position)>,
    code: Code,
}

/// The code from `entry` on, in a program without recursion whose `library` nodes are given.
pub fn expand(
    program: &Program,
    threads: &Threads,
    library: &[bool],
    entry: NodeId,
) -> Result<Code, Diagnostic> {
    let mut expansion = Expansion {
        program,
        library,
        frames: Vec::new(),
        entered: HashMap::new(),
        points: HashMap::new(),
        pending: Vec::new(),
        code: Code::default(),
    };
    expansion.point(Position { frame: None, node: entry, sections: 0 });
    while let Some((id, mut at)) = expansion.pending.pop() {
        let mark = threads.marks.get(&at.node);
        match mark {
            Some(Mark::Enter) => at.sections += 1,
            Some(Mark::Leave) => at.sections = at.sections.saturating_sub(1),
            _ => {}
        }
        let span = expansion.code.0[id.0].node.span;
        if at.sections > DEEPEST_SECTION {
            let message = format!(
                "this atomic section is begun again and again, past the limit of {DEEPEST_SECTION}"
            );
            return Err(Diagnostic::at(span, message));
        } else if expansion.code.0.len() > LARGEST_CODE {
            let message = format!(
                "with its calls expanded, a thread exceeds the limit of {LARGEST_CODE} instructions"
            );
            return Err(Diagnostic::at(span, message));
        }
        let instruction = expansion.instruction(id, at);
        let point = &mut expansion.code.0[id.0];
        (point.node.instruction, point.mark) = (instruction, mark.cloned());
    }
    Ok(expansion.code)
}

/// Places what the library leaves unmodelled at the user's call.
pub fn place_unknowns(code: &Code, program: &mut Program) {
    for point in code.0.iter().filter(|own| own.library) {
        let stored = point.commands().into_iter().filter_map(|own| own.target());
        for var in stored.chain(point.node.instruction.unmodelled()) {
            if let Kind::Unknown(_, span) | Kind::Loaded { span, .. } =
                &mut program.variables[var.0].kind
            {
                *span = point.node.span.unwrap_or(*span);
            }
        }
    }
}

impl Expansion<'_> {
    fn point(&mut self, at: Position) -> NodeId {
        *self.points.entry(at).or_insert_with(|| {
            let (mut node, library) = (self.program[at.node].clone(), self.library[at.node.0]);
            let frame = at.frame.map(|own| &self.frames[own]);
            if library {
                node.span = frame.and_then(|own| own.span);
                node.inner |= !matches!(node.instruction, Instruction::Branch(_));
            }
            let calls = frame.and_then(|own| own.calls.clone()).unwrap_or_default();
            let subject = self.program.legend.checks.get(&at.node).cloned().map(Box::new);
            self.code.0.push(Point {
                node,
                mark: None,
                atomic: at.sections > 0,
                library,
                calls,
                subject,
            });
            self.pending.push((NodeId(self.code.0.len() - 1), at));
            NodeId(self.code.0.len() - 1)
        })
    }

    fn instruction(&mut self, id: NodeId, at: Position) -> Instruction {
        let program = self.program;
        match (&program[at.node].instruction, at.frame.map(|own| self.frames[own].clone())) {
            (Instruction::Call(Call { function, arguments, .. }), outer) => {
                let function = &program.functions[function.0];
                let frame = *self.entered.entry((at.frame, at.node)).or_insert_with(|| {
                    let span = self.code.0[id.0].node.span;
                    let calls = match outer.and_then(|own| own.calls) {
                        calls if function.library => calls,
                        Some(calls) => Some(calls.iter().copied().chain(span).collect()),
                        None => Some(Arc::default()),
                    };
                    self.frames.push(Frame { caller: at.frame, call: at.node, calls, span });
                    self.frames.len() - 1
                });
                let first = self.point(Position { frame: Some(frame), node: function.entry, ..at });
                self.assigning(id, function.parameters.iter().zip(arguments), first)
            }
            (Instruction::Return(value), Some(Frame { caller, call, .. }))
                if let Instruction::Call(call) = &program[call].instruction =>
            {
                let next = self.point(Position { frame: caller, node: call.next, ..at });
                self.assigning(id, call.result.iter().zip(value), next)
            }
            (other, _) => other.redirected(|node| self.point(Position { node, ..at })),
        }
    }

    /// A jump from a point to `last` by way of assignments.
    fn assigning<'t>(
        &mut self,
        from: NodeId,
        values: impl Iterator<Item = (&'t Var, &'t Term)>,
        last: NodeId,
    ) -> Instruction {
        Instruction::Goto(values.fold(last, |next, (var, value)| {
            let mut point = self.code.0[from.0].clone();
            point.node.instruction =
                Instruction::Silent(Command::Assign(*var, value.clone()), next);
            point.node.label = None;
            self.code.0.push(point);
            NodeId(self.code.0.len() - 1)
        }))
    }
}
