//! Addresses, and what can only be lowered once it is known where each pointer may point.
//!
//! An address is a number. Each object whose address is taken has a variable for it.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use lang_c::ast::Identifier;
use lang_c::span::Node;
use muprove_ir::program::{Command, FunctionId, Instruction, Kind, NodeId, Variable};
use muprove_ir::{BigInt, Diagnostic, Formula, Operator, Span, Term, Var};

use super::access::Action;
use super::call::Indirect;
use super::place::Place;
use super::points_to::Target;
use super::{Lower, Lowerer};
use crate::c::scope::Object;
use crate::c::types::Scalar;

/// The distance between two addresses, in a program without arithmetic on pointers and in one with.
const SPACING: i64 = 4096;
const WIDE_SPACING: i64 = 1 << 40;
/// Every byte of an object that starts here still has an address that fits a `long`.
const HIGHEST_ADDRESS: i64 = i64::MAX - WIDE_SPACING;

/// What the lowering has noted.
#[derive(Default)]
pub struct Memory {
    /// By their numbers, the objects whose address is taken, each with that.
    pub objects: BTreeMap<usize, (Rc<Object>, Var)>,
    pub functions: BTreeMap<FunctionId, Var>,
    /// The cells of objects that have no name, which a store may still change.
    pub addressable: BTreeSet<Var>,
    /// The variables that hold pointers.
    pub pointers: BTreeSet<Var>,
    /// What some of them may point to, beside what is assigned to them.
    pub seeds: Vec<(Var, Target)>,
    /// The pointers that become integers.
    pub exposed: Vec<Term>,
    /// The pointers that are put where they are not followed.
    pub escaping: Vec<Term>,
    pub returned: Vec<(FunctionId, Term)>,
    pub deferred: Vec<Pending>,
    /// Whether anything is added to a pointer.
    pub arithmetic: bool,
}

pub struct Access {
    pub place: Place,
    pub action: Action,
}

pub enum Deferred {
    Access(Access),
    /// A struct is read as a whole through a pointer, or stored if the flag is set.
    Whole(Place, bool),
    /// The function of this name, which has no body, may change what these point to.
    Clobber(String, Vec<Term>),
    Call(Indirect),
    /// The variable has the result of `malloc` or its like.
    Allocation(Var),
}

/// A jump from `node` to `next` stands in for it.
pub struct Pending {
    pub what: Deferred,
    pub span: Span,
    pub node: NodeId,
    pub next: NodeId,
    pub owner: Option<FunctionId>,
    /// Where it is evaluated at all.
    pub reached: Vec<Formula>,
}

impl Lowerer<'_> {
    pub(super) fn defer(&mut self, what: Deferred, span: Span) {
        let (node, owner, reached) = (self.here, self.owner(), self.reached.clone());
        self.emit(span, Instruction::Goto);
        self.memory.deferred.push(Pending { what, span, node, next: self.here, owner, reached });
    }

    pub(super) fn object_address(&mut self, object: &Rc<Object>, span: Span) -> Lower<Term> {
        if object.hidden.is_some() || self.types.size(object.ty).is_none() {
            return Ok(self.heap_address(span).into());
        }
        if let Some((_, address)) = self.memory.objects.get(&object.number) {
            return Ok((*address).into());
        }
        let cells = object.cells.iter().map(|cell| (cell.at.byte, cell.var)).collect();
        let address = self.address_variable(&object.name, cells, Target::Object(object.number));
        self.memory.arithmetic |= self.types.size(object.ty) > Some(8);
        self.memory.objects.insert(object.number, (object.clone(), address));
        Ok(address.into())
    }

    /// An address that is not null, and of which nothing else is known.
    pub(super) fn heap_address(&mut self, span: Span) -> Var {
        let var = self.temporary("address", Scalar::ADDRESS);
        self.program.variables[var.0].kind = Kind::Unknown("addresses on the heap", span);
        self.memory.seeds.push((var, Target::Heap));
        self.silent(span, Command::Havoc(var, Some(1.into()..=HIGHEST_ADDRESS.into())));
        var
    }

    pub(super) fn function_address(&mut self, name: &Node<Identifier>) -> Lower<Term> {
        let text = &name.node.name;
        self.refuse_in_property(self.span(name))?;
        if !self.definitions.contains_key(text.as_str()) {
            let message = format!("`{text}` has no body, so a pointer to it is not supported");
            return Err(Diagnostic::at(self.span(name), message));
        }
        let (id, _) = self.function_id(text)?;
        if !self.memory.functions.contains_key(&id) {
            let address = self.address_variable(text, Vec::new(), Target::Function(id));
            self.memory.functions.insert(id, address);
        }
        Ok(self.memory.functions[&id].into())
    }

    fn address_variable(&mut self, name: &str, cells: Vec<(u64, Var)>, target: Target) -> Var {
        let variable =
            Variable { name: format!("&{name}"), owner: None, kind: Kind::Address(cells) };
        let address = self.program.add_variable(variable);
        self.memory.pointers.insert(address);
        self.memory.seeds.push((address, target));
        address
    }

    /// Gives each address its value. A verdict must not depend on where an object lies, so those
    /// in `exposed` are arbitrary, but aligned.
    pub(super) fn set_addresses(&mut self, exposed: &BTreeSet<Var>) {
        let objects =
            self.memory.objects.values().map(|own| (own.1, self.types.alignment(own.0.ty)));
        let functions = self.memory.functions.values().map(|own| (*own, None));
        let all: Vec<(Var, Option<u64>)> = objects.chain(functions).collect();
        let (spacing, gap) =
            if self.memory.arithmetic { (WIDE_SPACING, WIDE_SPACING) } else { (SPACING, 0) };
        let mut arbitrary: Vec<Var> = Vec::new();
        for (number, &(address, alignment)) in (1u64..).zip(&all) {
            if !exposed.contains(&address) {
                self.silent(
                    None,
                    Command::Assign(address, (BigInt::from(spacing) * number).into()),
                );
                continue;
            }
            let apart = arbitrary.iter().map(|&other| match gap {
                0 => Formula::ne(address, other),
                _ => Formula::or(
                    [(address, other), (other, address)]
                        .map(|(a, b)| Formula::ge(a, Term::var(b) + gap)),
                ),
            });
            let lowest = BigInt::from(spacing) * all.len() + gap + 1;
            let free = Formula::within(address, &(lowest..=HIGHEST_ADDRESS.into()));
            let alignment = BigInt::from(alignment.unwrap_or(1)).into();
            let aligned = Formula::eq(Term::binary(Operator::Mod, address.into(), alignment), 0);
            self.silent(None, Command::Assume(Formula::and(apart.chain([free, aligned]))));
            arbitrary.push(address);
        }
    }
}
