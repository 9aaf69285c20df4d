//! Objects, and the temporaries for values that are arbitrary or not modelled.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use muprove_ir::program::{Command, FunctionId, Kind, Variable};
use muprove_ir::{Diagnostic, Formula, Span, Term, Var};

use super::points_to::Target;
use super::{Lower, Lowerer, Mode};
use crate::c::layout::{Leaf, MOST_CELLS, Position};
use crate::c::scope::{Cell, Object};
use crate::c::types::{Scalar, Type};

/// What one lowering of a file has learnt for the next, by the keys of objects.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Plan {
    /// The locals of recursive functions whose address is taken. Several calls' copies of one may
    /// be in use at once, so they count as heap.
    pub hidden: BTreeSet<usize>,
    /// For each large array of scalars, the indices that are written as constants. Those elements
    /// are modelled.
    pub elements: BTreeMap<usize, BTreeSet<u64>>,
}

impl Plan {
    pub fn note_element(&mut self, object: &Object, index: u64) {
        let known = self.elements.entry(object.key).or_default();
        known.extend((known.len() < MOST_CELLS as usize).then_some(index));
    }
}

impl Lowerer<'_> {
    /// An object that the user has declared, whose name stands at `key`.
    pub(super) fn named_object(
        &mut self,
        name: &str,
        key: usize,
        ty: Type,
        owner: Option<FunctionId>,
    ) -> Rc<Object> {
        self.object(name, key, ty, owner, true)
    }

    /// An object of the present function for the value of the expression at `key`.
    pub(super) fn temporary_object(&mut self, name: &str, key: usize, ty: Type) -> Rc<Object> {
        self.object(name, key, ty, self.owner(), false)
    }

    /// The object in which functions return their results of a struct type.
    pub(super) fn carrier(&mut self, ty: Type) -> Rc<Object> {
        let known = self.carriers.get(&ty).cloned();
        let carrier = known.unwrap_or_else(|| self.object("result", usize::MAX, ty, None, false));
        self.carriers.insert(ty, carrier.clone());
        carrier
    }

    fn object(
        &mut self,
        name: &str,
        key: usize,
        ty: Type,
        owner: Option<FunctionId>,
        named: bool,
    ) -> Rc<Object> {
        let hidden = self
            .plan
            .hidden
            .contains(&key)
            .then_some("pointers to the locals of a recursive function");
        let mut leaves = self.types.leaves(ty);
        if let (Some(indices), Type::Array(element, _)) =
            (self.plan.elements.get(&key), self.types.plain(ty))
            && let Type::Scalar(scalar) = self.types.plain(self.types[element])
        {
            let at = |index: u64| Position::default().after(index * scalar.bytes());
            leaves = indices
                .iter()
                .map(|&i| Leaf { path: format!("[{i}]"), at: at(i), scalar })
                .collect();
        }
        let cell = |Leaf { path, at, scalar }| {
            let kind = match (named, scalar.is_pointer()) {
                (false, _) => Kind::Temporary,
                (true, true) => Kind::Pointer,
                (true, false) => Kind::Named,
            };
            let var =
                self.program.add_variable(Variable { name: format!("{name}{path}"), owner, kind });
            self.memory.pointers.extend(scalar.is_pointer().then_some(var));
            self.memory.addressable.extend((!named).then_some(var));
            Cell { at, scalar, var }
        };
        let cells = leaves.into_iter().filter(|_| hidden.is_none()).map(cell).collect();
        self.objects += 1;
        Rc::new(Object {
            number: self.objects,
            key,
            name: name.to_owned(),
            ty,
            owner,
            cells,
            hidden,
        })
    }

    pub(super) fn untyped_temporary(&mut self, name: &str) -> Var {
        self.program.add_variable(Variable {
            name: name.to_owned(),
            owner: self.owner(),
            kind: Kind::Temporary,
        })
    }

    pub(super) fn temporary(&mut self, name: &str, scalar: Scalar) -> Var {
        let var = self.untyped_temporary(name);
        self.ranged(var.into(), scalar);
        self.memory.pointers.extend(scalar.is_pointer().then_some(var));
        var
    }

    /// Any value of its type, as an input of the run.
    pub(super) fn input(&mut self, name: &str, scalar: Scalar, span: Span) -> Var {
        let var = self.temporary(name, scalar);
        self.program.variables[var.0].kind = Kind::Input(Formula::and(self.reached.clone()));
        self.silent(span, Command::Havoc(var, self.range(scalar)));
        var
    }

    /// The value at `span` of `what` is not modelled, in the plural. A verdict must hold whatever it is.
    pub(super) fn unknown(
        &mut self,
        what: &'static str,
        scalar: Scalar,
        span: Span,
    ) -> Lower<Term> {
        if self.mode == Mode::Property {
            let message = format!("a property cannot use {what}, which are not modelled");
            return Err(Diagnostic::at(span, message));
        }
        let var = self.temporary("unknown", scalar);
        self.program.variables[var.0].kind = Kind::Unknown(what, span);
        self.memory.seeds.extend(scalar.is_pointer().then_some((var, Target::Anything)));
        self.silent(span, Command::Havoc(var, self.range(scalar)));
        Ok(var.into())
    }
}
