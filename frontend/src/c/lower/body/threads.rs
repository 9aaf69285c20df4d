//! What threads and handlers do to each other.

use muprove_ir::program::legend::Format;
use muprove_ir::program::{Command, Ending, Instruction};
use muprove_ir::threads::{ActorId, Mark};
use muprove_ir::{Formula, Span, Term, Var};

use super::Body;
use crate::c::lower::emit::Timing;
use crate::c::lower::flow::{Key, Site, SiteId, Target};
use crate::c::lower::memory::{Place, Root};
use crate::c::lower::threads::step;
use crate::c::typed::types::Type;
use crate::c::typed::{Expr, Threading};

const TOO_MANY: &str = "more threads than their loop seems to start, or than 32";

/// What the library calls an actor.
fn number(actor: usize) -> Term {
    (actor as i64 + 1).into()
}

impl<'a> Body<'_, 'a> {
    fn mark(&mut self, mark: Mark, span: Span) {
        self.lowering.actors.mark(&mut self.lowering.out, mark, span);
    }

    /// Whether another actor may change the place between two steps.
    pub(super) fn is_shared(&self, place: &Place) -> bool {
        let plan = self.plan();
        match &place.root {
            Root::Site(site) => plan.is_shared(*site),
            Root::Pointer(_, targets) => {
                targets.keys().any(|own| own.site().is_some_and(|own| plan.is_shared(own)))
            }
        }
    }

    /// Ends a step, in a program whose other actors could tell.
    pub(super) fn let_others_run(&mut self, span: Span) {
        if self.plan().facts.entry.is_concurrent() {
            self.out().together(Vec::new(), Timing::Step(span), span);
        }
    }

    /// Makes a read a step of its own, and gives terms that stay what it has found.
    pub(super) fn read_apart(&mut self, values: Vec<Term>, ty: &Type, span: Span) -> Vec<Term> {
        let found = self.temporaries("read", ty);
        if let ([only], true) = (&found[..], ty.is_scalar() && !ty.is_float()) {
            let legend = &mut self.out().program.legend;
            legend.reads.insert(*only);
            legend.formats.extend(ty.target().map(|_| (*only, Format::Pointer)));
        }
        let commands = found.iter().zip(values).map(|(var, value)| Command::Assign(*var, value));
        self.out().together(commands.collect(), Timing::Step(span), span);
        found.into_iter().map(Term::from).collect()
    }

    /// Lowers code as one step, if other actors could tell.
    pub(super) fn indivisibly(
        &mut self,
        ty: &Type,
        span: Span,
        lower: impl FnOnce(&mut Self) -> Vec<Term>,
    ) -> Vec<Term> {
        if !self.plan().facts.entry.is_shared() {
            return lower(self);
        }
        let outer = std::mem::replace(&mut self.out().at.inner, true);
        let values = lower(self);
        let values = self.kept(values, ty);
        self.out().at.inner = outer;
        self.let_others_run(span);
        values
    }

    pub(super) fn section(&mut self, begins: bool, span: Span) {
        if self.plan().facts.entry.is_shared() {
            self.mark(if begins { Mark::Enter } else { Mark::Leave }, span);
            (!begins).then(|| self.let_others_run(span));
        }
    }

    pub(super) fn mask(&mut self, masks: bool, span: Span) {
        if let Some(masked) = self.lowering.actors.states().masked {
            let store = Command::Assign(masked, i64::from(masks).into());
            self.out().together(vec![store], Timing::Step(span), span);
        }
    }

    pub(super) fn threading(
        &mut self,
        call: &'a Expr,
        operation: Threading,
        arguments: &'a [Expr],
    ) -> Vec<Term> {
        let (span, actor) = (call.span, self.plan().facts.actor(self.instance));
        let skipped = usize::from(operation == Threading::Spawn);
        let values = self.operands(&Vec::from_iter(&arguments[skipped..]), Self::values).concat();
        match operation {
            Threading::Spawn => return vec![self.spawn(call, arguments, values)],
            Threading::Current => return vec![number(actor.0)],
            Threading::Await => self.mark(Mark::Await(Formula::ne(&values[0], 0)), span),
            Threading::Yield => step(self.out(), None, span),
            Threading::Get => {
                let each = self.field(&values[0]).into_iter().enumerate();
                return vec![each.fold(Term::default(), |rest, (actor, var)| {
                    Term::ite(Formula::eq(&values[1], number(actor)), var.into(), rest)
                })];
            }
            Threading::Set => {
                let (thread, value) =
                    (self.out().keep(values[1].clone()), self.out().keep(values[2].clone()));
                for (actor, var) in self.field(&values[0]).into_iter().enumerate() {
                    self.change(var, Formula::eq(&thread, number(actor)), value.clone());
                }
            }
            Threading::Wake { all } => self.wake(&values[0], &values[1], all, span),
            Threading::Quit => self.quit(actor, span),
        }
        Vec::new()
    }

    fn field(&mut self, field: &Term) -> Vec<Var> {
        self.lowering.actors.field(&mut self.lowering.out, field)
    }

    fn change(&mut self, var: Var, chosen: Formula, value: Term) {
        if chosen != Formula::FALSE {
            self.out().assign(None, var, Term::ite(chosen, value, var.into()));
        }
    }

    fn wake(&mut self, field: &Term, value: &Term, all: bool, span: Span) {
        let each = Vec::from_iter(self.field(field).into_iter().enumerate());
        let waits = |var: Var| Formula::eq(var, value);
        if all {
            return each.into_iter().for_each(|(_, var)| self.change(var, waits(var), 0.into()));
        }
        // The thread that is picked if that one waits, and else the first that does.
        let picked =
            self.out().input("the thread that is woken", Some(1.into()..=each.len().into()), span);
        let first = each
            .iter()
            .rfold(Term::default(), |rest, own| Term::ite(waits(own.1), number(own.0), rest));
        let fits = each
            .iter()
            .map(|own| Formula::and([Formula::eq(&picked, number(own.0)), waits(own.1)]));
        let woken = self.out().name(Term::ite(Formula::or(fits), picked.clone(), first));
        each.into_iter().for_each(|(actor, var)| {
            self.change(var, Formula::eq(&woken, number(actor)), 0.into())
        });
    }

    fn spawn(&mut self, call: &Expr, arguments: &[Expr], values: Vec<Term>) -> Term {
        let (facts, span) = (&self.plan().facts, call.span);
        let (result, [after]) = (self.temporaries("thread", &call.ty)[0], self.out().nodes());
        let function = match self.targets(&arguments[1]).into_keys().collect::<Vec<_>>()[..] {
            [Target::Function(only)] => Some(&facts.unit[only]),
            _ => None,
        };
        for &actor in &facts.actors.started[&(self.instance, Key::of(call))] {
            let lowering = &mut *self.lowering;
            let mut variable = |name| lowering.actors.variable(&mut lowering.out, name);
            let (started, given) = (
                variable("started"),
                Vec::from_iter(values.iter().map(|own| (variable("given"), own.clone()))),
            );
            function
                .into_iter()
                .for_each(|own| lowering.actors.all[actor.0].name.clone_from(&own.name));
            let (parameters, objects) =
                (given.iter().map(|own| own.0.into()).collect(), self.heap_objects(actor));
            let end = function.map(|own| own.code().map_or(own.span, |own| own.end));
            self.lowering.actor(actor, parameters, end, |this, call| {
                objects.into_iter().for_each(|own| this.out.assign(None, own, 0));
                call(this)
            });
            let [fresh, taken] = self.out().nodes();
            self.out().decide_silently(span, Formula::eq(started, 0), fresh, taken);
            self.out().at.node = fresh;
            self.out().assign(None, started, 1);
            self.mark(Mark::Start(actor, given), span);
            self.out().assign(None, result, number(actor.0));
            self.out().goto_then(after, taken);
        }
        self.out().give_up(Formula::TRUE, TOO_MANY, span);
        self.out().finish(span, Instruction::End(Ending::Exit));
        self.out().at.node = after;
        result.into()
    }

    /// The variables that have the addresses of a thread's automatic objects on the heap.
    fn heap_objects(&mut self, actor: ActorId) -> Vec<Var> {
        let (plan, lowering) = (self.plan(), &mut *self.lowering);
        let own = |site: &SiteId| {
            matches!(plan.facts.site(*site).0, Site::Automatic(owner, _) if plan.facts.actor(owner) == actor)
                && plan.on_heap(*site)
        };
        let sites = (0..plan.facts.sites.len()).map(SiteId).filter(own);
        sites
            .filter_map(|site| lowering.storage.address(&mut lowering.out, site).as_var())
            .collect()
    }

    fn quit(&mut self, actor: ActorId, span: Span) {
        if actor == ActorId::MAIN {
            let skips = Formula::Bool(!self.plan().facts.entry.finalisers.is_empty());
            self.out().give_up(skips, "exit handlers after the last thread", span);
        } else {
            for address in self.heap_objects(actor) {
                self.heap().release(self.out(), &address.into());
            }
        }
        step(self.out(), Some("the thread ends"), span);
        self.mark(Mark::Quit, span);
        self.out().finish(span, Instruction::End(Ending::Exit));
    }
}
