//! What happens before the initial state: starting values, addresses and initialisers.

use std::rc::Rc;

use muprove_ir::program::{Command, Ending, Instruction};
use muprove_ir::{Formula, Program, Span};

use super::access::Timing;
use super::initialiser::Item;
use super::points_to::Target;
use super::{Assumption, Lower, Lowerer, Mode};
use crate::c::scope::{Binding, Object};
use crate::c::types::Type;

/// How an object that exists before the first step gets its value.
pub enum Start<'a> {
    /// It is only declared `extern`.
    Elsewhere,
    /// Zero, or in Cook and Koskinen's dialect arbitrary.
    Default,
    Zero,
    Arbitrary,
    /// By the initialiser of the name at this span.
    Given(Vec<Item<'a>>, Span),
}

impl<'a> Lowerer<'a> {
    /// Lowers the entry function, all that it can call, and the set-up.
    pub(super) fn whole_program(&mut self) -> Lower<()> {
        let [addresses, initialisers, entry] = self.nodes();
        (self.setup, self.here) = (initialisers, entry);
        self.run_initialisers(true)?;
        self.run_entry()?;
        while !self.unlowered.is_empty() {
            while let Some((id, definition)) = self.unlowered.pop() {
                self.function_body(id, definition)?;
            }
            self.run_initialisers(false)?;
        }
        self.program[self.setup].instruction = Instruction::Goto(entry);
        // Only now are all static locals and undeclared variables known.
        self.here = Program::START;
        self.set_starting_values();
        self.goto_then(addresses, addresses);
        let exposed = self.resolve_pointers()?;
        self.here = addresses;
        self.set_addresses(&exposed);
        self.finish(None, Instruction::Goto(initialisers));
        Ok(())
    }

    /// Lowers something as the next part of the set-up, outside every function.
    pub(super) fn set_up(&mut self, lower: impl FnOnce(&mut Self) -> Lower<()>) -> Lower<()> {
        let (here, function) =
            (std::mem::replace(&mut self.here, self.setup), self.function.take());
        let reached = std::mem::take(&mut self.reached);
        let result = lower(self);
        (self.setup, self.function, self.reached) =
            (std::mem::replace(&mut self.here, here), function, reached);
        result
    }

    /// Runs the initialisers of the `plain` globals, which have no table of pointers, or else of the
    /// others that are in use by now. One that nothing uses may name functions that would be refused.
    fn run_initialisers(&mut self, plain: bool) -> Lower<()> {
        loop {
            let due = |object: &Rc<Object>| {
                let simple =
                    matches!(self.types.plain(object.ty), Type::Scalar(own) if !own.is_float());
                let named = !object.cells.is_empty()
                    && object.cells.iter().all(|cell| !cell.scalar.is_pointer());
                if plain { simple || named } else { self.mentioned.contains(&object.number) }
            };
            let mut given = Vec::new();
            for (object, start) in self.starts.values() {
                if let Start::Given(items, span) = start
                    && due(object)
                    && !self.initialised.contains(&object.number)
                {
                    given.push((object.clone(), items.clone(), *span));
                }
            }
            if given.is_empty() {
                return Ok(());
            }
            given.sort_by_key(|own| own.2);
            for (object, items, span) in given {
                self.initialised.insert(object.number);
                self.set_up(|this| this.initialise(&object, &items, Timing::Silent, span))?;
            }
        }
    }

    fn run_entry(&mut self) -> Lower<()> {
        let name = if self.mode == Mode::Dialect { "body" } else { "main" };
        if self.mode == Mode::Dialect {
            let (init, _) = self.function_id("init")?;
            self.enter(None, init, Vec::new(), None);
        }
        let (entry, _) = self.function_id(name)?;
        self.program.entry = Some(entry);
        self.emit(self.span(&self.definitions[name].node.declarator), Instruction::Begin);
        self.enter(None, entry, Vec::new(), None);
        self.finish(None, Instruction::End(Ending::Exit));
        Ok(())
    }

    fn set_starting_values(&mut self) {
        for (number, (object, start)) in std::mem::take(&mut self.starts) {
            let zero = match start {
                Start::Given(..) if !self.initialised.contains(&number) => {
                    let unused =
                        Binding::Unmodelled("tables of pointers that the program does not use");
                    self.scopes[0].insert(object.name.clone(), unused);
                    continue;
                }
                Start::Default => self.mode != Mode::Dialect,
                Start::Zero | Start::Given(..) => true,
                Start::Arbitrary | Start::Elsewhere => false,
            };
            if matches!(start, Start::Elsewhere) && self.mentioned.contains(&number) {
                self.assumptions.insert(Assumption::Extern(object.name.clone()));
            }
            for cell in &object.cells {
                let foreign = cell.scalar.is_pointer() && !zero && object.owner.is_none();
                self.memory.seeds.extend(foreign.then_some((cell.var, Target::Anything)));
                match self.range(cell.scalar) {
                    _ if zero => self.silent(None, Command::Assign(cell.var, 0.into())),
                    None => {}
                    range => self.silent(None, Command::Havoc(cell.var, range)),
                }
            }
        }
        if let Some(count) = self.argument_count {
            self.silent(None, Command::Assume(Formula::ge(count, 0)));
        }
    }
}
