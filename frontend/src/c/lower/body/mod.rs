//! Lowers the code of one copy of a function.

mod builtin;
mod call;
mod condition;
mod effects;
mod expression;
mod floats;
mod jumps;
mod object;
mod place;
mod pointer;
mod statement;
mod threads;

use std::sync::Arc;

use muprove_ir::program::{Call, Instruction, Kind};
use muprove_ir::{Span, Term, Var};

use super::Lowering;
use super::emit::{Cursor, Emitter, Timing};
use super::flow::plan::Plan;
use super::flow::{InstanceId, Key, SiteId, Targets};
use super::memory::region::Region;
use super::memory::shape::{Scalar, Shape};
use super::memory::{Operation, Place, heap};
use super::watch::Moment;
use crate::c::options::Integers;
use crate::c::typed::layout::Layouts;
use crate::c::typed::types::Type;
use crate::c::typed::{self, Expr, FunctionId, ObjectId, Origin};
use jumps::Jumps;

/// What the name of a function starts with that is not interleaved.
const ATOMIC: &str = "__VERIFIER_atomic_";

pub struct Body<'l, 'a> {
    lowering: &'l mut Lowering<'a>,
    instance: InstanceId,
    jumps: Jumps<'a>,
    /// `Operand` and `Current` of the innermost update.
    update: [Term; 2],
    /// The last block that `alloca` has made on the heap in this call, and how many it has.
    frame: Option<[Var; 2]>,
}

/// Lowers each function that is called, and so on.
pub fn functions(lowering: &mut Lowering) {
    while let Some(instance) = lowering.unlowered.pop() {
        Body::new(lowering, instance).function();
    }
}

/// Calls the copy of a function that belongs to a call.
pub fn enter(
    lowering: &mut Lowering,
    caller: InstanceId,
    (call, function): (Key, FunctionId),
    arguments: Vec<Term>,
    result: Option<Var>,
    span: Option<Span>,
) {
    let callee = lowering
        .storage
        .plan
        .facts
        .callee(caller, call, function)
        .expect("the analysis has seen each call");
    let function = lowering.request(callee);
    lowering.calls += 1;
    lowering.out.emit(span, |next| Instruction::Call(Call { function, arguments, result, next }));
}

/// The terms that a value of a type consists of: one for each scalar, or else two arrays, which have
/// none.
fn slots(layouts: &Layouts, ty: &Type) -> Vec<Option<Scalar>> {
    match Shape::of(layouts, ty) {
        _ if ty.is_void() => Vec::new(),
        Shape { leaves, complete: true } => leaves.iter().map(|leaf| Some(leaf.scalar)).collect(),
        Shape { complete: false, .. } => vec![None; 2],
    }
}

impl<'l, 'a> Body<'l, 'a> {
    pub fn new(lowering: &'l mut Lowering<'a>, instance: InstanceId) -> Self {
        Body {
            lowering,
            instance,
            jumps: Jumps::default(),
            update: Default::default(),
            frame: None,
        }
    }

    fn out(&mut self) -> &mut Emitter {
        &mut self.lowering.out
    }

    fn plan(&self) -> &'a Plan<'a> {
        self.lowering.storage.plan
    }

    fn layouts(&self) -> &'a Layouts {
        &self.plan().facts.unit.layouts
    }

    fn in_library(&self) -> bool {
        self.plan().facts.in_library(self.instance)
    }

    fn targets(&self, value: &Expr) -> Targets {
        self.plan().facts.targets(self.instance, value)
    }

    fn site(&self, object: ObjectId) -> SiteId {
        let facts = &self.plan().facts;
        facts.id(facts.site_of(self.instance, object)).expect("the analysis has seen each object")
    }

    fn region(&mut self, site: SiteId) -> Arc<Region> {
        self.lowering.storage.region(&mut self.lowering.out, site)
    }

    fn heap(&mut self) -> heap::Heap {
        heap::of(&mut self.lowering.storage, &mut self.lowering.out)
    }

    fn defer(&mut self, operation: Operation, span: Span) {
        self.lowering.storage.defer(&mut self.lowering.out, operation, span);
    }

    /// Temporaries for a value of a type.
    fn temporaries(&mut self, name: &str, ty: &Type) -> Vec<Var> {
        let (slots, out) = (slots(self.layouts(), ty), self.out());
        let each = slots.into_iter().map(|slot| match slot {
            Some(scalar) => out.temporary(name, scalar),
            None => out.variable(name, Kind::Memory),
        });
        each.collect()
    }

    fn function(&mut self) {
        let (plan, id) = (self.plan(), self.lowering.storage.functions[&self.instance]);
        let Some(body) =
            plan.facts.function(self.instance).and_then(|own| plan.facts.unit[own].code())
        else {
            return;
        };
        let (inner, integers, out) = (self.in_library(), self.lowering.integers, self.out());
        out.at = Cursor {
            node: out.program.functions[id.0].entry,
            owner: Some(id),
            inner,
            reached: Vec::new(),
        };
        // The library relies on its conversions.
        out.numbers.integers =
            if inner && integers == Integers::Unbounded { Integers::Standard } else { integers };
        if plan.frame_blocks(self.instance).into_iter().any(|site| plan.on_heap(site)) {
            let frame = ["blocks", "count"].map(|name| self.out().variable(name, Kind::Temporary));
            frame.into_iter().for_each(|var| self.out().assign(None, var, 0));
            self.frame = Some(frame);
        }
        let (name, span) = self.name();
        (name.starts_with(ATOMIC)).then(|| self.section(true, span));
        self.open(&body.block);
        let mut given = Vec::new();
        if self.instance == plan.entry() && !plan.is_recursive(self.instance) {
            given.clone_from(&self.lowering.entry_arguments.0);
            self.take_entry_arguments(body);
        } else {
            for &(parameter, span) in &body.parameters {
                let arguments = self.temporaries("argument", &plan.facts.unit[parameter].ty);
                self.out().program.functions[id.0].parameters.extend(&arguments);
                given.push(Vec::from_iter(arguments.into_iter().map(Term::from)));
                self.bind(parameter, given[given.len() - 1].clone(), Timing::Step(span));
            }
        }
        self.signal(name, Moment::Call, &given, span);
        body.block.statements.iter().for_each(|statement| self.statement(statement));
        self.leave(body.end, None);
        self.connect();
    }

    /// The name and the declarator of the function.
    fn name(&self) -> (&'a str, Span) {
        let facts = &self.plan().facts;
        let function = &facts.unit[facts.function(self.instance).unwrap_or(facts.entry.function)];
        (&function.name, function.span)
    }

    /// Shows the property a call or a return, unless that is the library's own.
    fn signal(&mut self, function: &str, moment: Moment, values: &[Vec<Term>], span: Span) {
        if !self.in_library() {
            self.lowering.signals.give(&mut self.lowering.out, function, moment, values, span);
        }
    }

    /// The parameters of the entry function have their values in the initial state.
    fn take_entry_arguments(&mut self, body: &typed::Body) {
        let (arguments, node) = self.lowering.entry_arguments.clone();
        let Instruction::Goto(next) = self.out().program[node].instruction else { return };
        let mut setup = Cursor { node, owner: None, ..self.out().at.clone() };
        for (&(parameter, _), argument) in body.parameters.iter().zip(arguments) {
            let early = !self.plan().on_heap(self.site(parameter));
            let swap = |this: &mut Self, setup: &mut Cursor| {
                early.then(|| std::mem::swap(&mut this.out().at, setup))
            };
            swap(self, &mut setup);
            self.bind(parameter, argument, Timing::Silent);
            swap(self, &mut setup);
        }
        self.out().program[setup.node].instruction = Instruction::Goto(next);
    }

    fn bind(&mut self, parameter: ObjectId, values: Vec<Term>, timing: Timing) {
        let object = &self.plan().facts.unit[parameter];
        let place = Place { checked: true, ..self.object(parameter, object.span) };
        self.store_all(
            &place,
            &object.ty,
            values,
            if object.origin == Origin::Declared { timing } else { Timing::Silent },
        );
    }

    /// Ends all blocks and returns. If the function should return a value and has none, that is not modelled.
    fn leave(&mut self, span: Span, value: Option<&'a Expr>) {
        let (plan, instance) = (self.plan(), self.instance);
        let ty =
            plan.facts.function(instance).map_or(&Type::VOID, |own| plan.facts.unit[own].result());
        let mut values = match value {
            Some(value) => self.values(value),
            None => self.chosen(ty, |out, range| {
                out.choose(
                    typed::Choice::Unknown,
                    "the results of functions that return none",
                    range,
                    span,
                )
            }),
        };
        let name = self.name().0;
        if self.has_exits(0) || self.lowering.signals.watches(name) || name.starts_with(ATOMIC) {
            values = self.kept(values, ty);
        }
        self.exit(0, span);
        if let Some(frame) = self.frame {
            self.heap().release_all(self.out(), frame, span);
        }
        for site in plan.frame_blocks(instance).into_iter().filter(|&own| !plan.on_heap(own)) {
            self.end(site, span);
        }
        self.signal(name, Moment::Return, std::slice::from_ref(&values), span);
        (name.starts_with(ATOMIC)).then(|| self.section(false, span));
        if !ty.is_scalar() {
            let carriers = self.carriers(instance, ty);
            carriers
                .into_iter()
                .zip(values.drain(..))
                .for_each(|(var, value)| self.out().assign(span, var, value));
        }
        self.out().finish(span, Instruction::Return(values.pop()));
    }

    /// The variables in which a function returns a struct.
    fn carriers(&mut self, instance: InstanceId, ty: &Type) -> Vec<Var> {
        if !self.lowering.carriers.contains_key(&instance) {
            let owner = self.out().at.owner.take();
            let carriers = self.temporaries("result", ty);
            self.out().at.owner = owner;
            self.lowering.carriers.insert(instance, carriers);
        }
        self.lowering.carriers[&instance].clone()
    }
}
