//! What can be read, stored to and pointed at: variables, by name or through a pointer.

use lang_c::ast::{Expression, Identifier, UnaryOperator};
use lang_c::span::Node;
use muprove_ir::program::{Command, Instruction, Kind, Variable};
use muprove_ir::{Diagnostic, Formula, Span, Term, Var};

use super::convert::Typed;
use super::pointers::{Access, Action};
use super::{Lower, Lowerer, Mode, Start};
use crate::c::scope::Binding;
use crate::c::types::Scalar;

#[derive(Clone)]
pub enum Place {
    Variable(Var),
    /// Whatever the pointer at this span points to.
    Through(Term, Span),
}

impl<'a> Lowerer<'a> {
    pub(super) fn resolve(&mut self, name: &Node<Identifier>) -> Lower<Binding> {
        let text = &name.node.name;
        if let Some(binding) = self.lookup(text) {
            return Ok(binding.clone());
        }
        let message = match self.mode {
            Mode::Dialect => {
                let var = self.new_global(text, Scalar::INT, Start::Default);
                return Ok(Binding::Variable(var, Scalar::INT));
            }
            Mode::Plain => format!("`{text}` is not declared"),
            Mode::Property => format!("the program has no variable `{text}`"),
        };
        let values =
            self.scopes.iter().flatten().filter(|(_, binding)| {
                matches!(binding, Binding::Variable(..) | Binding::Constant(_))
            });
        let known = values.map(|(name, _)| name.as_str()).chain(self.hints.iter().copied());
        Err(Diagnostic::at(self.span(name), message).suggest(text, known))
    }

    /// The place that an expression names, and its type.
    pub(super) fn place(&mut self, expression: &'a Node<Expression>) -> Lower<(Place, Scalar)> {
        let span = self.span(expression);
        let unassignable = Diagnostic::at(span, "this is not a variable");
        let name = match &expression.node {
            Expression::Identifier(name) => name,
            Expression::UnaryOperator(unary)
                if unary.node.operator.node == UnaryOperator::Indirection =>
            {
                self.refuse_in_property(expression)?;
                let pointer = self.typed(&unary.node.operand)?;
                let unreadable =
                    || Diagnostic::at(span, "this does not point to an integer or a pointer");
                return Ok((
                    Place::Through(pointer.value.term(), span),
                    pointer.scalar.target().ok_or_else(unreadable)?,
                ));
            }
            // What is wrong inside it says more.
            _ => return self.typed(expression).and(Err(unassignable)),
        };
        match self.resolve(name)? {
            Binding::Variable(var, scalar) => {
                self.read_externs.insert(var);
                self.ranged(var.into(), scalar);
                Ok((Place::Variable(var), scalar))
            }
            Binding::Unmodelled(what) => Err(self.refuse(expression, what)),
            Binding::Function { .. } => Err(self.refuse(expression, "function pointers")),
            Binding::Broken(error) => Err(error),
            Binding::Constant(_) | Binding::Typedef(_) => Err(unassignable),
        }
    }

    /// Reads a place. A volatile variable first takes any value, in a step.
    pub(super) fn load(&mut self, span: Span, place: &Place, scalar: Scalar) -> Typed {
        let var = match place {
            Place::Variable(var) if self.volatile.contains(var) => {
                self.step(span, Command::Havoc(*var, scalar.range()));
                return self.save(Typed::new(*var, scalar));
            }
            Place::Variable(var) => *var,
            Place::Through(pointer, span) => {
                let loaded = self.temporary("loaded");
                self.access(pointer, scalar, *span, *span, Action::Load(loaded));
                loaded
            }
        };
        Typed::new(self.ranged(var.into(), scalar), scalar)
    }

    /// Stores a value of the place's type in a step, and gives it as it reads afterwards.
    pub(super) fn store(
        &mut self,
        span: Span,
        place: &Place,
        scalar: Scalar,
        value: Term,
    ) -> Typed {
        match place {
            Place::Variable(var) => {
                self.step(span, Command::Assign(*var, value));
                Typed::new(*var, scalar)
            }
            Place::Through(pointer, at) => {
                let value = self.save(Typed::new(value, scalar));
                self.access(pointer, scalar, *at, span, Action::Store(value.value.clone().term()));
                value
            }
        }
    }

    pub(super) fn address(&mut self, operand: &'a Node<Expression>) -> Lower<Typed> {
        self.refuse_in_property(operand)?;
        let (target, scalar) = match self.place(operand)? {
            (Place::Variable(target), _) if self.volatile.contains(&target) => {
                return Err(self.refuse(operand, "pointers to volatile variables"));
            }
            (Place::Variable(target), scalar) => (target, scalar),
            (Place::Through(pointer, _), scalar) => {
                return Ok(Typed::new(pointer, scalar.pointer()));
            }
        };
        let span = self.span(operand);
        let (address, ..) = *self.pointers.addresses.entry(target).or_insert_with(|| {
            let name = format!("&{}", self.program.variables[target.0].name);
            (
                self.program.add_variable(Variable {
                    name,
                    owner: None,
                    kind: Kind::Address(target),
                }),
                scalar,
                span,
            )
        });
        Ok(Typed::new(address, scalar.pointer()))
    }

    /// Leaves two nodes for `pointers` to fill in, once it knows what the pointer can point to.
    fn access(&mut self, pointer: &Term, scalar: Scalar, at: Span, step: Span, action: Action) {
        let check = self.here;
        self.emit(at, Instruction::Goto);
        let node = self.here;
        self.emit(step, Instruction::Goto);
        let reached = Formula::and(self.reached.clone());
        self.pointers.accesses.push(Access {
            pointer: pointer.clone(),
            scalar,
            span: at,
            reached,
            nodes: [check, node, self.here],
            action,
        });
    }

    fn refuse_in_property(&self, expression: &Node<Expression>) -> Lower<()> {
        match self.mode {
            Mode::Property => Err(self.refuse(expression, "`*` and `&` in a property")),
            Mode::Plain | Mode::Dialect => Ok(()),
        }
    }
}
