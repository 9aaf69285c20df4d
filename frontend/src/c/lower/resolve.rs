//! Lowers what had to wait for the points-to analysis.

use std::collections::BTreeSet;

use muprove_ir::program::{Arm, Call, Command, Failure, FunctionId, Instruction};
use muprove_ir::{BigInt, Diagnostic, Formula, Span, Term, Var};

use super::access::Cases;
use super::call::Indirect;
use super::memory::{Access, Deferred, Pending};
use super::place::{Place, Root};
use super::points_to::{Meeting, PointsTo, Target};
use super::{Assumption, Lower, Lowerer};
use crate::c::scope::Cell;
use crate::c::types::Type;

const HEAP: &str = "the contents of the heap";
const PUNNING: &str =
    "accesses to an object as another type, or to its unions, floats or large arrays";
const BODILESS: &str = "the stores of functions without a body";

impl Lowerer<'_> {
    /// Gives the addresses that show as numbers.
    pub(super) fn resolve_pointers(&mut self) -> Lower<BTreeSet<Var>> {
        let (memory, types) = (std::mem::take(&mut self.memory), self.types.clone());
        let analysis = PointsTo::new(&memory, &types, &self.program);
        let on_heap = |pending: &Pending| match &pending.what {
            Deferred::Access(own) => analysis.meetings(&own.place).0.contains_key(&Target::Heap),
            _ => false,
        };
        let uses_heap = memory.deferred.iter().any(on_heap);
        for Pending { what, span, node, next, owner, reached } in &memory.deferred {
            (self.here, self.reached) = (*node, reached.clone());
            self.function = owner.map(|owner| (owner, Type::Void));
            match what {
                Deferred::Access(Access { place, action }) => {
                    let cases = self.checked_cases(&analysis, place)?;
                    self.perform(cases, action.clone(), *span)?;
                }
                Deferred::Whole(place, true) => {
                    self.spoil_all(analysis.strangers(place), PUNNING, *span)?
                }
                Deferred::Clobber(name, arguments) => {
                    self.clobber(&analysis, name, arguments, *span)?
                }
                Deferred::Call(call) => {
                    let addresses =
                        analysis.functions(&call.pointer).map(|own| (own, memory.functions[&own]));
                    self.dispatch(&analysis, call, addresses.collect(), *span)?
                }
                // The program may only choose whether it fails, not what it gives.
                Deferred::Allocation(result) if uses_heap => {
                    let address = self.heap_address(*span);
                    let value = Term::ite(Formula::eq(*result, 0), 0.into(), address.into());
                    self.silent(*span, Command::Assign(*result, value));
                }
                Deferred::Whole(_, false) | Deferred::Allocation(_) => {}
            }
            self.goto_then(*next, *next);
        }
        (self.function, self.reached) = (None, Vec::new());
        let recursive = self.program.recursive_functions();
        let objects = memory.objects.values().map(|own| &own.0);
        let shared =
            objects.filter(|object| object.owner.is_some_and(|own| recursive.contains(&own)));
        self.learnt.hidden.extend(shared.map(|object| object.key));
        let exposed = memory.exposed.iter().flat_map(|pointer| analysis.of(pointer).into_keys());
        let exposed = exposed.filter_map(|target| match target {
            Target::Object(number) => Some(memory.objects[&number].1),
            Target::Function(function) => Some(memory.functions[&function]),
            Target::Null | Target::Heap | Target::Anything => None,
        });
        let exposed = exposed.collect();
        self.memory = memory;
        Ok(exposed)
    }

    /// Checks the pointer of a place, and gives the cells that the place may be.
    fn checked_cases(&mut self, analysis: &PointsTo, place: &Place) -> Lower<Cases> {
        let Root::Pointer(pointer) = &place.root else { return Ok(Cases::default()) };
        let ((targets, meetings), mut cases, mut inside) =
            (analysis.meetings(place), Cases::default(), Vec::new());
        let length = BigInt::from(self.types.size(place.ty).unwrap_or(1));
        for Meeting { object, address, cells, overlapped } in meetings {
            let offset = pointer.clone() + &place.offset - address;
            cases.cells.extend(
                cells
                    .iter()
                    .map(|cell| (Formula::eq(&offset, BigInt::from(cell.at.byte)), cell.var)),
            );
            let Some(overlapped) = overlapped else { continue };
            let size = BigInt::from(self.types.size(object.ty).unwrap_or(0));
            inside.push(Formula::within(&offset, &(BigInt::ZERO..=size - &length)));
            cases.otherwise = Some(self.types.hole(object.ty).or(place.hole).unwrap_or(PUNNING));
            cases.spoilt.extend(overlapped.into_iter().map(|cell| {
                let end = cell.at.byte
                    + u64::from(u32::from(cell.at.bit) + cell.scalar.bits()).div_ceil(8);
                (
                    Formula::within(&offset, &(cell.at.byte - &length + 1..=BigInt::from(end - 1))),
                    cell,
                )
            }));
        }
        let has = |target| targets.contains_key(&target);
        let valid = if has(Target::Heap) || has(Target::Anything) {
            cases.otherwise = Some(HEAP);
            Formula::or([
                Formula::Bool(!has(Target::Null) && !has(Target::Anything)),
                Formula::ne(pointer, 0),
            ])
        } else {
            Formula::or(cases.cells.iter().map(|case| case.0.clone()).chain(inside))
        };
        let escaped = analysis.cells(analysis.escaped.iter().filter(|_| has(Target::Anything)));
        cases.spoilt.extend(escaped.into_iter().map(|cell| (Formula::TRUE, cell)));
        self.check(valid, Failure::InvalidPointer, place.span)?;
        Ok(cases)
    }

    fn clobber(
        &mut self,
        analysis: &PointsTo,
        name: &str,
        arguments: &[Term],
        span: Span,
    ) -> Lower<()> {
        let reachable = analysis.reachable(arguments);
        if reachable.iter().any(|own| matches!(own, Target::Function(_))) {
            let message = format!(
                "`{name}` has no body and is given a pointer to a function, which it might call"
            );
            return Err(Diagnostic::at(span, message).help("give it a body that says what it does"));
        }
        let cells = analysis.cells(&reachable);
        if !cells.is_empty() {
            self.assumptions.insert(Assumption::Clobbers(name.to_owned()));
        }
        self.spoil_all(cells, BODILESS, span)
    }

    fn spoil_all(&mut self, cells: Vec<Cell>, what: &'static str, span: Span) -> Lower<()> {
        self.spoil(cells.into_iter().map(|cell| (Formula::TRUE, cell)).collect(), what, span)
    }

    /// Picks the function to call, in a step.
    fn dispatch(
        &mut self,
        analysis: &PointsTo,
        call: &Indirect,
        functions: Vec<(FunctionId, Var)>,
        span: Span,
    ) -> Lower<()> {
        if analysis
            .of(&call.pointer)
            .keys()
            .any(|own| matches!(own, Target::Heap | Target::Anything))
        {
            return Err(Diagnostic::at(
                span,
                "calls through a pointer whose targets are not known are not supported",
            ));
        }
        let ([after], mut arms) = (self.nodes(), Vec::new());
        for (function, address) in functions {
            let name = self.program.functions[function.0].name.clone();
            let Some(arguments) = self.taken_by(&name, call)? else {
                return Err(Diagnostic::at(
                    span,
                    format!("this may call `{name}`, whose type is another"),
                ));
            };
            let [node] = self.nodes();
            let call = Call { function, arguments, result: call.result, next: after };
            (self.program[node].instruction, self.program[node].span) =
                (Instruction::Call(call), Some(span));
            arms.push((address, node, name));
        }
        let arms = arms.iter().map(|(address, node, name)| {
            Arm::new(Formula::eq(&call.pointer, *address), *node, name)
        });
        let arms: Vec<Arm> = arms.collect();
        self.check(
            Formula::or(arms.iter().map(|arm| arm.condition.clone())),
            Failure::InvalidPointer,
            span,
        )?;
        if !arms.is_empty() {
            self.finish(span, Instruction::Branch(arms));
            self.here = after;
        }
        Ok(())
    }
}
