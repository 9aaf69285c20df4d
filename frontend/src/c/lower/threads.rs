//! What the program gets beside its code if it has threads or handlers.

use std::collections::{BTreeMap, HashMap};

use muprove_ir::program::{Arm, Call, Instruction, Kind, NodeId, Variable};
use muprove_ir::threads::{Actor, ActorId, Mark, Scheduler, Threads};
use muprove_ir::{Formula, Span, Term, Var};

use super::Lowering;
use super::emit::{Cursor, Emitter};
use super::flow::Facts;

#[derive(Default)]
pub struct Actors {
    /// Without threads and handlers it is empty.
    pub all: Vec<Actor>,
    marks: HashMap<NodeId, Mark>,
    /// For each field of the library's, its variable in each actor.
    fields: BTreeMap<Term, Vec<Var>>,
    /// Those and the other variables that start as 0.
    pub zeroed: Vec<Var>,
    states: States,
    unsure: Option<Var>,
}

/// The variables for the atoms `masked` and `deadlocked`, where those can be true.
#[derive(Clone, Copy, Default)]
pub struct States {
    pub masked: Option<Var>,
    pub deadlocked: Option<Var>,
}

impl Actors {
    pub fn new(out: &mut Emitter, facts: &Facts) -> Actors {
        let (mut actors, entry) = (Actors::default(), facts.entry);
        if entry.is_concurrent() {
            let functions = [&entry.function].into_iter().chain(&entry.handlers);
            let mut names = functions.map(|own| facts.unit[*own].name.clone());
            for number in 0..=facts.actors.roots.len() {
                let (name, handler) = (
                    names.next().unwrap_or("thread".into()),
                    (1..=entry.handlers.len()).contains(&number),
                );
                actors.all.push(Actor { name, entry: out.program.add_node(), handler });
            }
            let unsure = Kind::Unknown(
                "waits inside atomic sections or for what is not known",
                facts.unit[entry.function].span,
            );
            actors.unsure = Some(out.variable("unknown", unsure));
            actors.states.deadlocked = Some(actors.variable(out, "deadlocked"));
            actors.states.masked =
                (!entry.handlers.is_empty()).then(|| actors.variable(out, "masked"));
        }
        actors
    }

    pub fn states(&self) -> States {
        self.states
    }

    pub fn finish(mut self, scheduler: Scheduler) -> Option<Threads> {
        let names = Vec::from_iter(self.all.iter().map(|own| own.name.clone()));
        for (position, actor) in self.all.iter_mut().enumerate() {
            let count = |names: &[String]| names.iter().filter(|own| **own == actor.name).count();
            if count(&names) > 1 {
                actor.name = format!("{} {}", actor.name, count(&names[..=position]));
            }
        }
        let (deadlocked, unsure) = self.states.deadlocked.zip(self.unsure)?;
        Some(Threads { actors: self.all, marks: self.marks, scheduler, deadlocked, unsure })
    }

    /// One that all functions share, and that starts as 0.
    pub fn variable(&mut self, out: &mut Emitter, name: &str) -> Var {
        let var = out.program.add_variable(Variable {
            name: name.to_owned(),
            owner: None,
            kind: Kind::Temporary,
        });
        out.changing.insert(var);
        self.zeroed.push(var);
        var
    }

    pub fn field(&mut self, out: &mut Emitter, field: &Term) -> Vec<Var> {
        if !self.fields.contains_key(field) {
            let name = |actor| format!("field {} of thread {actor}", field.offset());
            let each = (1..=self.all.len()).map(|actor| self.variable(out, &name(actor))).collect();
            self.fields.insert(field.clone(), each);
        }
        self.fields[field].clone()
    }

    pub fn mark(&mut self, out: &mut Emitter, mark: Mark, span: Span) {
        self.marks.insert(out.at.node, mark);
        out.emit(span, Instruction::Goto);
    }
}

/// Takes a step that changes nothing, even in the library. A trace shows its `outcome`.
pub fn step(out: &mut Emitter, outcome: Option<&str>, span: Span) {
    let inner = std::mem::take(&mut out.at.inner);
    let arm = |target| Arm {
        condition: Formula::TRUE,
        target,
        name: outcome.map(String::from),
        store: None,
    };
    out.emit(span, |target| Instruction::Branch(vec![arm(target)]));
    out.at.inner = inner;
}

impl Lowering<'_> {
    /// Lowers what an actor does `around` the call of its first function, which stands at this `span`.
    pub(super) fn actor(
        &mut self,
        actor: ActorId,
        arguments: Vec<Term>,
        span: Option<Span>,
        around: impl FnOnce(&mut Self, &dyn Fn(&mut Self)),
    ) {
        let function = self.request(self.storage.plan.facts.root(actor));
        let start = Cursor {
            node: self.actors.all[actor.0].entry,
            owner: None,
            inner: false,
            reached: Vec::new(),
        };
        let outer = std::mem::replace(&mut self.out.at, start);
        around(self, &|this| {
            this.out.emit(span, |next| {
                Instruction::Call(Call {
                    function,
                    arguments: arguments.clone(),
                    result: None,
                    next,
                })
            })
        });
        self.out.at = outer;
    }

    /// Each runs to its end again and again, whenever interrupts are on.
    pub(super) fn handlers(&mut self) {
        let (facts, Some(masked)) = (&self.storage.plan.facts, self.actors.states.masked) else {
            return;
        };
        for (function, number) in facts.entry.handlers.iter().map(|own| &facts.unit[*own]).zip(1..)
        {
            let (span, end) = (function.span, function.code().map_or(function.span, |own| own.end));
            self.actor(ActorId(number), Vec::new(), Some(span), |this, call| {
                let first = this.out.at.node;
                this.actors.mark(&mut this.out, Mark::Await(Formula::eq(masked, 0)), span);
                this.actors.mark(&mut this.out, Mark::Enter, span);
                call(this);
                this.actors.mark(&mut this.out, Mark::Leave, end);
                step(&mut this.out, Some("the handler returns"), end);
                this.out.finish(None, Instruction::Goto(first));
            });
        }
    }
}
