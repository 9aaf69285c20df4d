//! Lowers a typed program to a goto program, in one pass over whatever the entry function can call.
//!
//! `flow` first finds where pointers may point, and from that where each object lives. `body` lowers
//! the code, and `memory` what it does to objects. Whatever is not exact is a value or a rest of the
//! run that is *not modelled*, which counts against both verdicts.

mod assumption;
pub mod atom;
mod body;
mod emit;
mod flow;
mod given;
mod memory;
mod numbers;
mod outside;
mod setup;
mod threads;
mod watch;

use std::collections::{BTreeSet, HashMap};

use muprove_ir::program::{Function, FunctionId, NodeId};
use muprove_ir::{Program, Sources, Span, Term, Var};

use super::options::{Integers, Options, Overflow, Volatile};
use super::typed::{Entry, Statement, Unit};
use assumption::Assumption;
use atom::Visible;
use emit::Emitter;
use flow::plan::Plan;
use flow::{Facts, InstanceId};
use memory::storage::Storage;
use numbers::Numbers;
use threads::Actors;
pub use watch::Moment;
use watch::Signals;

pub struct Lowered {
    pub program: Program,
    pub visible: Visible,
    pub assumptions: Vec<String>,
    pub allocation: Option<Span>,
}

/// What the functions of one program share while they are lowered.
pub struct Lowering<'a> {
    out: Emitter,
    storage: Storage<'a>,
    options: &'a Options,
    integers: Integers,
    /// The copies of functions that are called and not yet lowered.
    unlowered: Vec<InstanceId>,
    /// The arguments of the entry function, and the jump in the set-up at which it takes them.
    entry_arguments: (Vec<Vec<Term>>, NodeId),
    /// How many calls have been lowered.
    calls: usize,
    /// The variables in which each function returns a struct.
    carriers: HashMap<InstanceId, Vec<Var>>,
    assumptions: BTreeSet<Assumption>,
    /// The first call that makes a block which the program has to free.
    allocation: Option<Span>,
    actors: Actors,
    signals: Signals,
}

pub fn lower(
    unit: &Unit,
    entry: &Entry,
    integers: Integers,
    options: &Options,
    sources: &Sources,
) -> Lowered {
    let (plan, target) = (
        Plan::of(Facts::of(unit, entry, options.volatile == Some(Volatile::Input))),
        unit.layouts.target,
    );
    let mut out = Emitter::new(Numbers::new(integers, target));
    let mut lowering = Lowering {
        actors: Actors::new(&mut out, &plan.facts),
        signals: Signals::new(&mut out, &entry.watch),
        out,
        storage: Storage::new(&plan, options.volatile),
        options,
        integers,
        unlowered: Vec::new(),
        entry_arguments: (Vec::new(), Program::START),
        calls: 0,
        carriers: HashMap::new(),
        allocation: None,
        assumptions: entry.dialect.then_some(Assumption::Dialect).into_iter().collect(),
    };
    setup::whole_program(&mut lowering);
    lowering.add_unreachable_labels();
    lowering.assumptions.extend(entry.is_shared().then_some(Assumption::Consistent));
    let Lowering { mut out, storage, assumptions: own, allocation, actors, signals, .. } = lowering;
    let states = actors.states();
    out.program.threads = actors.finish(options.scheduler);
    let superseded = |one: &&Assumption| matches!(one, Assumption::AnyResult(name) if own.contains(&Assumption::Clobbers(name.clone())));
    let mut assumptions = Vec::from_iter(assumption::of_integers(
        integers,
        options.overflow != Overflow::Unchecked,
        &target,
    ));
    assumptions.extend(own.iter().filter(|one| !superseded(one)).map(|one| one.describe(sources)));
    assumptions.dedup();
    out.numbers.integers = integers;
    storage.describe(&mut out.program.legend);
    out.program.legend.errors = options.errors.names().map(String::from).collect();
    Lowered {
        visible: Visible::new(&storage, out.numbers, signals, states),
        program: out.program,
        assumptions,
        allocation,
    }
}

impl Lowering<'_> {
    /// The function that a copy becomes.
    fn request(&mut self, instance: InstanceId) -> FunctionId {
        let facts = &self.storage.plan.facts;
        *self.storage.functions.entry(instance).or_insert_with(|| {
            let name = facts
                .function(instance)
                .map(|own| facts.unit[own].name.clone())
                .unwrap_or_default();
            let (entry, library) = (self.out.program.add_node(), facts.in_library(instance));
            self.out.program.functions.push(Function {
                name,
                parameters: Vec::new(),
                entry,
                library,
            });
            self.unlowered.push(instance);
            FunctionId(self.out.program.functions.len() - 1)
        })
    }

    /// Adds the labels of the functions that nothing calls, so that a property can name them.
    fn add_unreachable_labels(&mut self) {
        let facts = &self.storage.plan.facts;
        let called = BTreeSet::from_iter(
            self.storage.functions.keys().filter_map(|own| facts.function(*own)).map(|own| own.0),
        );
        let others = facts
            .unit
            .functions
            .iter()
            .enumerate()
            .filter(|own| !called.contains(&own.0) && !own.1.library);
        for statement in
            others.filter_map(|own| own.1.code()).flat_map(|body| &body.block.statements)
        {
            statement.each(&mut |own| {
                if let Statement::Label(name, _) = own {
                    let [node] = self.out.nodes();
                    self.out.program[node].label = Some(name.clone());
                }
            });
        }
    }
}
