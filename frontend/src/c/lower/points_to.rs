//! Where each pointer may point: an inclusion-based analysis that is blind to order and to the
//! contexts of calls, and follows offsets as far as their remainders.
//!
//! An object *escapes* if its address goes where it is not followed, such as the heap. A pointer
//! that comes from there may point to any object that has escaped.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use muprove_ir::program::{Command, FunctionId, Instruction};
use muprove_ir::{BigInt, Factor, Program, Term, Var};
use num_integer::Integer;
use num_traits::{One, Zero};

use super::access::Action;
use super::memory::{Access, Deferred, Memory};
use super::place::{Place, Root};
use crate::c::layout::Types;
use crate::c::scope::{Cell, Object};
use crate::c::types::Type;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Target {
    Null,
    /// Memory that is not modelled, and is no object's.
    Heap,
    /// Null, the heap, or what has escaped.
    Anything,
    Function(FunctionId),
    /// By its number.
    Object(usize),
}

/// `start` and what differs from it by a multiple of `stride`, which may be zero.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Offsets {
    start: BigInt,
    stride: BigInt,
}

pub type Targets = BTreeMap<Target, Offsets>;

pub struct PointsTo<'a> {
    memory: &'a Memory,
    types: &'a Types,
    targets: HashMap<Var, Targets>,
    pub escaped: BTreeSet<Target>,
    grown: bool,
}

/// How an access through a pointer meets one object.
pub struct Meeting<'a> {
    pub object: &'a Object,
    pub address: Var,
    /// The cells that it may be exactly.
    pub cells: Vec<Cell>,
    /// If it may be inside the object and none of them: the cells that it may overlap then.
    pub overlapped: Option<Vec<Cell>>,
}

impl Offsets {
    fn plus(&self, other: &Offsets) -> Offsets {
        Offsets { start: &self.start + &other.start, stride: self.stride.gcd(&other.stride) }
    }

    fn contains(&self, offset: u64) -> bool {
        let distance = offset - &self.start;
        distance.is_zero() || !self.stride.is_zero() && distance.is_multiple_of(&self.stride)
    }
}

/// Adds `more` to `known`, and says whether that has grown.
fn merge(known: &mut Targets, more: Targets) -> bool {
    let mut grown = false;
    for (target, offsets) in more {
        grown |= !known.contains_key(&target);
        let own = known.entry(target).or_insert_with(|| offsets.clone());
        let stride = own.stride.gcd(&offsets.stride).gcd(&(&own.start - offsets.start));
        grown |= std::mem::replace(&mut own.stride, stride) != own.stride;
    }
    grown
}

fn only(target: Target) -> Targets {
    [(target, Offsets::default())].into()
}

impl<'a> PointsTo<'a> {
    pub fn new(memory: &'a Memory, types: &'a Types, program: &Program) -> PointsTo<'a> {
        let mut this = PointsTo {
            memory,
            types,
            targets: HashMap::new(),
            escaped: BTreeSet::new(),
            grown: true,
        };
        memory.seeds.iter().for_each(|&(var, target)| this.add(var, only(target)));
        let (mut flows, mut calls) = (Vec::new(), Vec::new());
        for node in &program.nodes {
            match &node.instruction {
                Instruction::Call(call) => {
                    calls.push((call.function, &call.arguments, call.result))
                }
                Instruction::Silent(Command::Assign(var, term), _)
                | Instruction::Step(Command::Assign(var, term), _) => flows.push((*var, term)),
                Instruction::Branch(arms) => {
                    flows.extend(arms.iter().flat_map(|arm| &arm.store).map(|own| (own.0, &own.1)))
                }
                _ => {}
            }
        }
        flows.retain(|flow| memory.pointers.contains(&flow.0));
        let mut returned: HashMap<FunctionId, Vec<&Term>> = HashMap::new();
        memory
            .returned
            .iter()
            .for_each(|(function, term)| returned.entry(*function).or_default().push(term));
        while std::mem::take(&mut this.grown) {
            flows.iter().for_each(|(var, term)| this.flow(*var, term));
            let mut indirect = Vec::new();
            for pending in &memory.deferred {
                match &pending.what {
                    Deferred::Access(access) => this.access(access),
                    Deferred::Whole(place, stores) => this.whole(place, *stores),
                    Deferred::Clobber(_, arguments) => {
                        arguments.iter().for_each(|own| this.escape(this.of(own)))
                    }
                    Deferred::Call(call) => indirect.extend(
                        this.functions(&call.pointer)
                            .map(|own| (own, &call.arguments, call.result)),
                    ),
                    Deferred::Allocation(_) => {}
                }
            }
            for &(function, arguments, result) in calls.iter().chain(&indirect) {
                let parameters = program.functions[function.0].parameters.iter();
                parameters
                    .zip(arguments)
                    .for_each(|(parameter, argument)| this.flow(*parameter, argument));
                let values = returned.get(&function).into_iter().flatten();
                values
                    .filter_map(|term| result.zip(Some(term)))
                    .for_each(|(var, term)| this.flow(var, term));
            }
            memory
                .escaping
                .iter()
                .chain(&memory.exposed)
                .for_each(|term| this.escape(this.of(term)));
            for cell in this.cells(&this.escaped) {
                this.escape(this.targets.get(&cell.var).cloned().unwrap_or_default());
                this.add(cell.var, only(Target::Anything));
            }
        }
        this
    }

    pub fn of(&self, pointer: &Term) -> Targets {
        let (mut bases, mut moved) =
            (Vec::new(), Offsets { start: pointer.offset().clone(), stride: BigInt::ZERO });
        for (factor, coefficient) in pointer.summands() {
            match self.based(factor) {
                Some(targets) => {
                    moved.stride = if coefficient.is_one() && bases.is_empty() {
                        moved.stride
                    } else {
                        BigInt::one()
                    };
                    bases.push(targets);
                }
                None => moved.stride = moved.stride.gcd(coefficient),
            }
        }
        let mut all = if bases.is_empty() { only(Target::Null) } else { Targets::new() };
        for (target, offsets) in bases.into_iter().flatten() {
            merge(&mut all, [(target, offsets.plus(&moved))].into());
        }
        all
    }

    pub fn functions(&self, pointer: &Term) -> impl Iterator<Item = FunctionId> + use<> {
        self.of(pointer)
            .into_keys()
            .filter_map(|own| if let Target::Function(id) = own { Some(id) } else { None })
    }

    /// What can be reached from the pointers by following those in the objects.
    pub fn reachable(&self, pointers: &[Term]) -> BTreeSet<Target> {
        let (mut all, mut pending) = (BTreeSet::new(), Vec::new());
        pending.extend(pointers.iter().flat_map(|pointer| self.of(pointer).into_keys()));
        while let Some(target) = pending.pop() {
            if all.insert(target) {
                let inside = self
                    .cells([&target])
                    .into_iter()
                    .filter_map(|cell| self.targets.get(&cell.var));
                pending.extend(inside.flat_map(Targets::keys));
                pending.extend(
                    self.escaped
                        .iter()
                        .filter(|_| matches!(target, Target::Anything | Target::Heap)),
                );
            }
        }
        all
    }

    /// The cells of the objects among `targets`.
    pub fn cells<'t>(&self, targets: impl IntoIterator<Item = &'t Target>) -> Vec<Cell> {
        let objects = targets.into_iter().filter_map(|target| self.object(target));
        objects.flat_map(|(object, _)| object.cells.iter().copied()).collect()
    }

    /// What the pointer of a place may point to, and how the place meets the objects among that.
    pub fn meetings(&self, place: &Place) -> (Targets, Vec<Meeting<'a>>) {
        let Root::Pointer(pointer) = &place.root else { return Default::default() };
        let (targets, length) = (self.of(pointer), self.types.size(place.ty).unwrap_or(1));
        let strides = place.offset.summands().iter().map(|own| &own.1);
        let own = Offsets {
            start: place.offset.offset().clone(),
            stride: strides.fold(BigInt::ZERO, |a, b| a.gcd(b)),
        };
        let meeting = |(target, base): (&Target, &Offsets)| {
            let ((object, address), offsets) = (self.object(target)?, base.plus(&own));
            let last = self.types.size(object.ty)?.checked_sub(length)?;
            let window =
                place.window.zip(u64::try_from(&base.start).ok()).filter(|_| base.stride.is_zero());
            let (low, high) = window.map_or((0, last), |((low, high), base)| {
                (base.saturating_add(low), last.min(base.saturating_add(high)))
            });
            let possible = |byte: &u64| (low..=high).contains(byte) && offsets.contains(*byte);
            let exact = |cell: &&Cell| cell.suits(place) && possible(&cell.at.byte);
            let cells: Vec<Cell> = object.cells.iter().filter(exact).copied().collect();
            let count = match offsets.stride.is_zero() {
                true => u64::try_from(&offsets.start).ok().filter(possible).iter().count().into(),
                false => {
                    let up_to = |end: BigInt| (end - &offsets.start).div_floor(&offsets.stride);
                    up_to(high.into()) - up_to(BigInt::from(low) - 1)
                }
            };
            let near = |cell: &&Cell| {
                cell.at.byte < high + length && low <= cell.at.byte + cell.scalar.bytes()
            };
            let overlapped = (count > cells.len().into())
                .then(|| object.cells.iter().filter(near).copied().collect());
            Some(Meeting { object, address, cells, overlapped })
        };
        let meetings = targets.iter().filter_map(meeting).collect();
        (targets, meetings)
    }

    /// The cells that an access of a whole struct may overlap, and that are not its own.
    pub fn strangers(&self, place: &Place) -> Vec<Cell> {
        let (targets, meetings) = self.meetings(place);
        let alike = |meeting: &Meeting| self.types.contains(meeting.object.ty, place.ty);
        let foreign = meetings
            .into_iter()
            .filter(|own| !alike(own))
            .flat_map(|own| own.object.cells.iter().copied());
        foreign
            .chain(
                self.cells(self.escaped.iter().filter(|_| targets.contains_key(&Target::Anything))),
            )
            .collect()
    }

    fn object(&self, target: &Target) -> Option<(&'a Object, Var)> {
        let Target::Object(number) = target else { return None };
        self.memory.objects.get(number).map(|(object, address)| (&**object, *address))
    }

    /// The targets of a factor that is a pointer.
    fn based(&self, factor: &Factor) -> Option<Targets> {
        match factor {
            Factor::Var(var) if self.memory.pointers.contains(var) => {
                Some(self.targets.get(var).cloned().unwrap_or_default())
            }
            Factor::Ite(parts)
                if [&parts.1, &parts.2]
                    .iter()
                    .flat_map(|own| own.vars())
                    .any(|var| self.memory.pointers.contains(&var)) =>
            {
                let mut both = self.of(&parts.1);
                merge(&mut both, self.of(&parts.2));
                Some(both)
            }
            Factor::Var(_) | Factor::Ite(_) | Factor::Binary(..) | Factor::Array(..) => None,
        }
    }

    fn access(&mut self, Access { place, action }: &Access) {
        let (targets, meetings) = self.meetings(place);
        let mut astray =
            targets.contains_key(&Target::Heap) || targets.contains_key(&Target::Anything);
        for Meeting { cells, overlapped, .. } in meetings {
            astray |= overlapped.is_some();
            self.blur(overlapped.unwrap_or_default(), matches!(action, Action::Store(..)));
            for cell in cells {
                match action {
                    Action::Load(loaded, _) => self.flow(*loaded, &cell.var.into()),
                    Action::Store(value, _) => self.flow(cell.var, value),
                }
            }
        }
        match action {
            _ if !astray || !matches!(place.ty, Type::Scalar(own) if own.is_pointer()) => {}
            Action::Load(loaded, _) => self.add(*loaded, only(Target::Anything)),
            Action::Store(value, _) => self.escape(self.of(value)),
        }
    }

    fn whole(&mut self, place: &Place, stores: bool) {
        self.blur(self.strangers(place), stores);
    }

    /// The cells are read or stored as something else than they are.
    fn blur(&mut self, cells: Vec<Cell>, stores: bool) {
        for cell in cells.into_iter().filter(|cell| cell.scalar.is_pointer()) {
            self.escape(self.of(&cell.var.into()));
            self.add(cell.var, if stores { only(Target::Anything) } else { Targets::new() });
        }
    }

    fn flow(&mut self, var: Var, value: &Term) {
        if self.memory.pointers.contains(&var) {
            self.add(var, self.of(value));
        }
    }

    fn add(&mut self, var: Var, more: Targets) {
        if self.memory.pointers.contains(&var) {
            self.grown |= merge(self.targets.entry(var).or_default(), more);
        }
    }

    fn escape(&mut self, targets: Targets) {
        for target in
            targets.into_keys().filter(|own| matches!(own, Target::Object(_) | Target::Function(_)))
        {
            self.grown |= self.escaped.insert(target);
        }
    }
}
