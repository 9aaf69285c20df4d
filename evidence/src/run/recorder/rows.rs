//! What the recorder writes for each instruction.

use muprove_ir::interpreter::Move;
use muprove_ir::program::legend::Format;
use muprove_ir::program::{Block, Command, FunctionId, Instruction, NodeId};
use muprove_ir::{BigInt, Span, Var};

use super::Recorder;
use crate::names::Role;
use crate::trace::{Row, RowKind};

impl Recorder<'_> {
    /// Writes the initial state, in which what the set-up has not stored to is an input.
    pub(super) fn begin(&mut self, relevant: impl Iterator<Item = Var>) {
        let (program, span) = (self.program, self.program[self.last].span);
        self.home = Some(span.map(|span| span.file));
        let visible = |var: &Var| {
            let variable = &program.variables[var.0];
            variable.is_named() && (variable.owner.is_none() || variable.owner == program.entry)
        };
        let mut shown: Vec<Var> = relevant.filter(visible).collect();
        self.objects.begin(&self.machine);
        let given = |var: &&Var| {
            !self.stored.contains(var) && self.inputs.iter().all(|input| input.0 != **var)
        };
        let arbitrary: Vec<_> =
            shown.iter().filter(given).map(|var| (*var, self.values()[var.0].clone())).collect();
        self.scribe.begin(&self.machine, &self.objects, &arbitrary);
        let names = &self.names.all;
        self.inputs
            .extend(arbitrary.into_iter().map(|(var, value)| (var, names[var.0].clone(), value)));
        shown.sort_by_key(|var| !self.watched.contains(var));
        shown.iter().for_each(|var| self.known[var.0] = true);
        self.stored = shown;
        self.row(RowKind::Start, span, "initial state".into(), None);
    }

    /// The arm that the instruction at `node` is about to take, if it is a branch.
    pub(super) fn arm(&self, node: NodeId) -> Option<usize> {
        let Instruction::Branch(arms) = &self.program[node].instruction else { return None };
        arms.iter().position(|arm| self.holds(&arm.condition) == Some(true))
    }

    /// Notes the effect of the instruction at `node`, and writes its row if it has one.
    pub(super) fn describe(&mut self, node: NodeId, moved: Move, choice: Option<usize>) {
        let program = self.program;
        let unseen = self.library[node.0] || program[node].inner;
        match &program[node].instruction {
            // A failure in the library is shown at the user's call, which may have its row already.
            Instruction::Silent(..) | Instruction::Step(..)
                if unseen && matches!(moved, Move::Failed(_)) =>
            {
                let own = self.users_node();
                if own == node || own != self.last {
                    self.source_row(RowKind::Step, own, None);
                }
            }
            Instruction::Step(command, _) if unseen => {
                command.target().into_iter().for_each(|var| self.store(var))
            }
            Instruction::Blocks(_) if unseen => {}
            Instruction::Branch(arms) if unseen => {
                let store = choice.and_then(|position| arms[position].store.as_ref());
                store.into_iter().for_each(|(var, _)| self.store(*var))
            }
            Instruction::Silent(Command::Assign(var, _), _) if self.home.is_none() => {
                self.store(*var)
            }
            // The parts of a struct or an array but the last, and what a function without a body stores.
            Instruction::Silent(Command::Assign(var, _) | Command::Havoc(var, _), _)
                if program[node].span.is_some() && self.home.is_some() =>
            {
                self.store(*var)
            }
            Instruction::Step(Command::Assign(var, moment), _)
                if let Some(function) = program.legend.signals.get(var) =>
            {
                let calls = *moment == 1.into();
                self.scribe.signal(function, calls);
                self.event_row(
                    node,
                    format!("{}({function})", if calls { "call" } else { "return" }),
                );
            }
            Instruction::Step(Command::Assign(var, term), _)
                if program.legend.reads.contains(var) =>
            {
                let (value, like) = (&self.machine.values[var.0], term.as_var().unwrap_or(*var));
                let read =
                    self.objects.written(like, value).or_else(|| self.objects.written(*var, value));
                let read = read.unwrap_or_else(|| value.to_string());
                self.source_row(RowKind::Step, node, None)
                    .into_iter()
                    .for_each(|row| row.read = Some(read.clone()));
            }
            Instruction::Step(command, _) => {
                command.target().into_iter().for_each(|var| self.store(var));
                self.source_row(RowKind::Step, node, None);
            }
            Instruction::Branch(arms) => {
                let taken = choice.map(|position| &arms[position]);
                taken
                    .iter()
                    .filter_map(|arm| arm.store.as_ref())
                    .for_each(|(var, _)| self.store(*var));
                self.source_row(RowKind::Step, node, taken.and_then(|arm| arm.name.as_deref()));
            }
            Instruction::Blocks(blocks) => {
                let Some(Block { commands, span, text, .. }) =
                    choice.map(|position| &blocks[position])
                else {
                    return;
                };
                commands.iter().filter_map(Command::target).for_each(|var| self.store(var));
                self.row(RowKind::Step, *span, text.clone(), None);
            }
            Instruction::Raise(event, _) => self.event_row(node, program.events[event.0].clone()),
            Instruction::Call(call) if program[node].span.is_some() => {
                self.forget(call.function);
                program.functions[call.function.0]
                    .parameters
                    .iter()
                    .for_each(|parameter| self.store(*parameter));
                if !self.library[node.0] {
                    self.source_row(RowKind::Call, node, None);
                }
            }
            Instruction::Call(_) => self.forgotten.push(Vec::new()),
            Instruction::Return(_) => {
                self.forgotten.pop().into_iter().flatten().for_each(|var| self.known[var.0] = true)
            }
            Instruction::Silent(..) if matches!(moved, Move::Failed(_)) => {
                self.source_row(RowKind::Step, node, None);
            }
            Instruction::Silent(..)
            | Instruction::Goto(_)
            | Instruction::Begin(_)
            | Instruction::End(_) => {}
        }
    }

    fn event_row(&mut self, node: NodeId, event: String) {
        if let Some(row) = self.source_row(RowKind::Step, node, None) {
            row.event = Some(event);
        }
    }

    fn store(&mut self, var: Var) {
        let variables = &self.program.variables;
        let owner = variables[var.0].owner;
        if !variables[var.0].is_named()
            || owner.is_some_and(|own| self.program.functions[own.0].library)
        {
            return;
        }
        let set = self.machine.values[var.0] != BigInt::ZERO;
        match (self.names.roles[var.0], self.runner(self.last)) {
            (Role::Lock, Some(runner)) if set => {
                _ = self.holders.entry(var).or_insert(runner.actor)
            }
            (Role::Lock, _) => _ = self.holders.remove(&var),
            (Role::Standard, _) if set && self.home.is_some() => _ = self.revealed.insert(var),
            _ => {}
        }
        if !self.known[var.0] {
            // Two blocks of one function may use one name.
            let rivals = owner.iter().flat_map(|own| &self.locals[own.0]);
            rivals
                .filter(|own| self.names.all[own.0] == self.names.all[var.0])
                .for_each(|own| self.known[own.0] = false);
            self.known[var.0] = true;
        }
        if !self.stored.contains(&var) {
            self.stored.push(var);
        }
    }

    fn forget(&mut self, function: FunctionId) {
        let owned = self.locals[function.0].iter().copied();
        self.forgotten.push(owned.filter(|var| self.known[var.0]).collect());
        self.forgotten.last().into_iter().flatten().for_each(|var| self.known[var.0] = false);
    }

    pub(super) fn source_row(
        &mut self,
        kind: RowKind,
        node: NodeId,
        outcome: Option<&str>,
    ) -> Option<&mut Row> {
        let span = self.span(node);
        let text = match self.program.schedule.is_some() && self.runner(self.last).is_none() {
            true if self.deadlock().is_some() => return None,
            true => Some("no thread can step".to_owned()),
            false => span.filter(|_| self.hidden.is_none()).map(|span| self.sources.excerpt(span)),
        };
        self.row(kind, span, text.unwrap_or_default(), outcome)
    }

    /// Gives the new row, unless that is hidden.
    pub(super) fn row(
        &mut self,
        kind: RowKind,
        span: Option<Span>,
        text: String,
        outcome: Option<&str>,
    ) -> Option<&mut Row> {
        self.written += 1;
        self.hidden.iter_mut().for_each(|(_, steps)| *steps += usize::from(kind == RowKind::Step));
        let home = self.home?;
        if let RowKind::Start | RowKind::Step = kind {
            self.awaiting.see(&self.machine, span, self.flow.position());
        }
        self.hidden.is_none().then_some(())?;
        self.stored.iter().for_each(|var| self.objects.meet(*var, &self.machine.values[var.0]));
        let program = self.program;
        let callee = |call: NodeId| match &program[call].instruction {
            Instruction::Call(call) => {
                Some(call.function).filter(|own| !program.functions[own.0].library)
            }
            _ => None,
        };
        let callees = self.machine.calls().filter_map(callee);
        let entered =
            kind == RowKind::Call && self.machine.calls().next_back().and_then(callee).is_some();
        let current = callees.clone().next_back();
        let stored = std::mem::take(&mut self.stored);
        let visible = |i: &usize| {
            self.known[*i]
                && self.is_seen(Var(*i))
                && ([None, program.entry, current].contains(&program.variables[*i].owner)
                    || stored.contains(&Var(*i)))
        };
        let shown = Vec::from_iter((0..self.known.len()).filter(visible).map(Var));
        let written = shown.iter().filter_map(|var| {
            Some((
                self.names.all[var.0].clone(),
                self.objects.written(*var, &self.machine.values[var.0])?,
            ))
        });
        let written = written.collect();
        let changed = Vec::from_iter(stored.iter().copied().filter(|var| visible(&var.0)));
        let (needs, altered) = self.flow.row(&changed, &self.machine.values);
        let runner = self
            .runner(self.last)
            .filter(|_| matches!(kind, RowKind::Step | RowKind::Call | RowKind::End));
        let mut inputs = std::mem::take(&mut self.inputs);
        inputs.retain(|own| !program.variables[own.0.0].is_named() || self.is_seen(own.0));
        let inputs = inputs.into_iter().map(|(var, name, value)| {
            let float =
                matches!(program.legend.formats.get(&var), Some(Format::Float | Format::Double));
            (
                name,
                float
                    .then(|| self.objects.written(var, &value))
                    .flatten()
                    .unwrap_or_else(|| value.to_string()),
            )
        });
        let inputs = Vec::from_iter(inputs);
        self.rows.push(Row {
            kind,
            line: span.map_or(1, |span| self.sources.line(span)),
            file: span
                .filter(|span| home.is_some_and(|home| home != span.file))
                .map(|span| self.sources.name(span.file).to_owned()),
            text,
            depth: runner.map_or(callees.count().saturating_sub(1 + usize::from(entered)), |own| {
                own.calls.len()
            }),
            outcome: outcome.map(String::from),
            event: None,
            read: None,
            inputs: inputs.into_iter().collect(),
            changed: changed.iter().map(|var| self.names.all[var.0].clone()).collect(),
            values: shown
                .iter()
                .map(|var| (self.names.all[var.0].clone(), self.machine.values[var.0].to_string()))
                .collect(),
            written,
            watched: altered.iter().any(|var| self.watched.contains(var)),
            altered: altered.iter().map(|var| self.names.all[var.0].clone()).collect(),
            needs,
            actor: runner.map(|own| own.actor.0),
            notes: Vec::new(),
        });
        self.rows.last_mut()
    }
}
