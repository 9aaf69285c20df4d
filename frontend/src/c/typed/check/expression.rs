//! Expressions.

use lang_c::ast::{
    BinaryOperator as C, BinaryOperatorExpression, ConditionalExpression, Expression,
    GenericAssociation, GenericSelection, MemberOperator, OffsetMember, OffsetOfExpression,
    UnaryOperator, UnaryOperatorExpression,
};
use lang_c::span::Node;
use muprove_ir::{BigInt, Diagnostic, Junction, Operator, Span};

use super::scope::Binding;
use super::{Checked, Checker, Role, initialiser};
use crate::c::read::rewrite::{COMPLEX_PART, COMPUTED_GOTO, OMITTED};
use crate::c::typed::build::{Built, refuse};
use crate::c::typed::types::Type;
use crate::c::typed::{Builtin, Expr, Floating, Form, Initialiser, Origin, Start, Storage};
use crate::value::Binary;

impl Checker<'_> {
    pub(super) fn value(&mut self, expression: &Node<Expression>) -> Built {
        let operand = self.operand(expression)?;
        self.build().value(operand)
    }

    /// An expression whose value, if it has one, is not needed.
    pub(super) fn effects(&mut self, expression: &Node<Expression>) -> Built {
        match &expression.node {
            Expression::Call(call) if let Some(reduced) = self.unread_output(call)? => Ok(reduced),
            _ => self.value(expression),
        }
    }

    pub(super) fn constant(&mut self, expression: &Node<Expression>) -> Checked<BigInt> {
        let value = self.value(expression)?.constant(&self.linker.unit.layouts);
        value.ok_or_else(|| Diagnostic::at(self.span(expression), "this must be a constant"))
    }

    /// What an expression gives before arrays become pointers and objects are read.
    pub(super) fn operand(&mut self, expression: &Node<Expression>) -> Built {
        let outer = std::mem::take(&mut self.lengths);
        let operand = self.bare(expression);
        let (lengths, operand) = (std::mem::replace(&mut self.lengths, outer), operand?);
        let span = operand.span;
        self.build().sequence(lengths, operand, span)
    }

    fn bare(&mut self, expression: &Node<Expression>) -> Built {
        let span = self.span(expression);
        match &expression.node {
            Expression::Identifier(name) => self.named(&name.node.name, self.span(name)),
            Expression::Constant(constant) => self.literal(expression, &constant.node),
            Expression::StringLiteral(_) => self.string(expression),
            Expression::GenericSelection(selection) => self.selection(selection),
            Expression::Member(member) => {
                let (whole, name, span) = (
                    self.operand(&member.node.expression)?,
                    &member.node.identifier,
                    self.span(member),
                );
                let place = match member.node.operator.node {
                    MemberOperator::Indirect => self.build().deref(whole, span)?,
                    MemberOperator::Direct if whole.is_place() => whole,
                    MemberOperator::Direct => {
                        self.compound(whole.ty.clone(), vec![(0, whole)], span)
                    }
                };
                self.build().member(place, &name.node.name, self.span(name), span)
            }
            Expression::Call(call) => self.call(call),
            Expression::CompoundLiteral(literal) => {
                let ty = self.type_name(&literal.node.type_name)?;
                let list = match &literal.node.initializer_list[..] {
                    [only] if matches!(self.tree.tokens(only.span), [own] if own.text == OMITTED) => {
                        &[]
                    }
                    all => all,
                };
                let (ty, items) = initialiser::listed(self, ty, list)?;
                self.build().size_of(&ty, span)?;
                Ok(self.compound(ty, items, span))
            }
            Expression::SizeOfTy(operand) => {
                self.type_name(&operand.node.0).and_then(|ty| self.build().size_of(&ty, span))
            }
            Expression::SizeOfVal(operand) => {
                let operand = self.operand(&operand.node.0)?;
                let size = self.build().size_of(&operand.ty, span)?;
                let evaluated =
                    operand.ty.varies().then(|| self.build().value(operand)).transpose()?;
                self.build().sequence(Vec::from_iter(evaluated), size, span)
            }
            Expression::AlignOf(_) => {
                Err(Diagnostic::at(span, "`_Alignof` takes its operand in brackets"))
            }
            Expression::UnaryOperator(unary) => self.unary(&unary.node, span),
            Expression::Cast(cast) => self.cast(&cast.node, span),
            Expression::BinaryOperator(binary) => self.binary(binary),
            Expression::Conditional(conditional) => self.conditional(&conditional.node, span),
            Expression::Comma(parts) => {
                let (last, earlier) =
                    parts.split_last().ok_or_else(|| refuse(span, "empty lists"))?;
                let earlier =
                    earlier.iter().map(|own| self.effects(own)).collect::<Checked<_>>()?;
                self.value(last).and_then(|last| self.build().sequence(earlier, last, span))
            }
            Expression::OffsetOf(offset) => self.offset_of(&offset.node, span),
            Expression::VaArg(argument) => self.next_argument(&argument.node, span),
            Expression::Statement(statement) => self.statement_expression(statement, span),
        }
    }

    pub(super) fn named(&mut self, name: &str, span: Span) -> Built {
        let (outline, int) = (self.outline(), self.linker.unit.layouts.target.int());
        let dialect = outline.filter(|own| self.linker.dialect && !own.library);
        if dialect.is_some_and(|own| name == "NONDET" || own.chooses(name)) {
            return Ok(Expr::new(
                Form::Builtin(Builtin::Input(name.to_owned()), Vec::new()),
                int,
                span,
            ));
        }
        let message = match (self.scopes.get(name), &self.role) {
            (Some(Binding::Object(id, ty)), _) => {
                return Ok(Expr::new(Form::Object(*id), self.linker.completed(ty), span));
            }
            (Some(Binding::Function(id, ty)), _) => {
                return Ok(Expr::new(Form::Function(*id), ty.clone(), span));
            }
            (Some(Binding::Constant(value, ty)), _) => {
                return Ok(Expr::new(Form::Constant(value.clone()), *ty, span));
            }
            (Some(Binding::Typedef(_)), _) => {
                return Err(Diagnostic::at(span, "this is not a variable"));
            }
            _ if name == COMPUTED_GOTO => return Err(refuse(span, "labels as values")),
            _ if name == COMPLEX_PART => return Err(refuse(span, "complex numbers")),
            _ if dialect.is_some() => {
                let id = self.linker.object(outline, name, None, &int.into(), span)?;
                let object = &mut self.linker.unit[id];
                (object.origin, object.start, object.library) =
                    (Origin::Implied, Start::Default, false);
                self.scopes.globals().insert(name.to_owned(), Binding::Object(id, int.into()));
                return self.named(name, span);
            }
            (None, Role::File(..)) => format!("`{name}` is not declared"),
            (None, Role::Atom(_)) => format!("the program has no variable `{name}`"),
        };
        let hints = if let Role::Atom(hints) = self.role { hints } else { &[] };
        Err(Diagnostic::at(span, message)
            .suggest(name, self.scopes.values().chain(hints.iter().copied())))
    }

    /// An object without a name that has these values.
    pub(super) fn compound(&mut self, ty: Type, items: Initialiser, span: Span) -> Expr {
        let id = self.temporary("literal", ty.clone(), span);
        if self.linker.unit[id].storage == Storage::Automatic {
            return Expr::new(Form::Literal(id, items), ty, span);
        }
        self.linker.unit[id].start = Start::Given(items);
        Expr::new(Form::Object(id), ty, span)
    }

    fn selection(&mut self, selection: &Node<GenericSelection>) -> Built {
        let (ty, mut chosen) = (self.value(&selection.node.expression)?.ty, None);
        for association in &selection.node.associations {
            match &association.node {
                GenericAssociation::Default(value) => chosen = chosen.or(Some(value)),
                GenericAssociation::Type(own) => {
                    let other = self.type_name(&own.node.type_name)?;
                    chosen = (other.fits(&ty) && !other.constant && !other.volatile)
                        .then_some(&own.node.expression)
                        .or(chosen);
                }
            }
        }
        self.operand(
            chosen
                .ok_or_else(|| Diagnostic::at(self.span(selection), "no case is for this type"))?,
        )
    }

    fn cast(&mut self, cast: &lang_c::ast::CastExpression, span: Span) -> Built {
        let ty = self.type_name(&cast.type_name)?;
        let value = if ty.is_void() {
            self.effects(&cast.expression)?
        } else {
            self.value(&cast.expression)?
        };
        Ok(Expr { span, ..self.passed(value, &ty)? })
    }

    /// Like a conversion, but a union may be given the value of a member.
    pub(super) fn passed(&mut self, value: Expr, ty: &Type) -> Built {
        let union =
            self.linker.unit.layouts.record(ty).filter(|own| own.union && !value.ty.fits(ty));
        let member = union.and_then(|own| {
            let exact = own.fields.iter().find(|field| field.ty.fits(&value.ty));
            exact.or(own.fields.first().filter(|_| own.transparent))
        });
        let Some(member) = member else { return self.build().convert(value, ty) };
        let (span, value) = (value.span, self.build().convert(value, &member.ty)?);
        let place = self.compound(ty.clone(), vec![(0, value)], span);
        self.build().value(place)
    }

    fn unary(&mut self, unary: &UnaryOperatorExpression, span: Span) -> Built {
        let operand = self.operand(&unary.operand)?;
        let (build, one) = (self.build(), self.build().int(1, span));
        match unary.operator.node {
            UnaryOperator::Minus if operand.ty.is_float() => {
                Ok(build.floating(Floating::Negate, vec![build.value(operand)?], span))
            }
            UnaryOperator::Complement if operand.ty.is_float() => {
                Err(Diagnostic::at(span, "`~` takes an integer"))
            }
            UnaryOperator::Minus => {
                build.binary(Binary::Subtract, build.int(0, span), operand, span)
            }
            UnaryOperator::Complement => {
                build.binary(Binary::Subtract, build.int(-1, span), operand, span)
            }
            UnaryOperator::Plus => build.promote(build.scalar(operand)?),
            UnaryOperator::Negate => build.not(operand, span),
            UnaryOperator::Address => Ok(Expr { span, ..build.address(operand)? }),
            UnaryOperator::Indirection => build.deref(operand, span),
            UnaryOperator::PreIncrement => build.update(Binary::Add, operand, one, false, span),
            UnaryOperator::PreDecrement => {
                build.update(Binary::Subtract, operand, one, false, span)
            }
            UnaryOperator::PostIncrement => build.update(Binary::Add, operand, one, true, span),
            UnaryOperator::PostDecrement => {
                build.update(Binary::Subtract, operand, one, true, span)
            }
        }
    }

    fn binary(&mut self, binary: &Node<BinaryOperatorExpression>) -> Built {
        let (left, right) = (self.operand(&binary.node.lhs)?, self.operand(&binary.node.rhs)?);
        let (build, span, sign) = (self.build(), self.span(binary), &binary.node.operator.node);
        let operator = match sign {
            C::Index => return build.element(left, right, span),
            C::LogicalAnd => return build.logical(Junction::And, left, right, span),
            C::LogicalOr => return build.logical(Junction::Or, left, right, span),
            C::Assign => return build.assign(left, right, span),
            C::Less => Binary::Less,
            C::Greater => Binary::Greater,
            C::LessOrEqual => Binary::AtMost,
            C::GreaterOrEqual => Binary::AtLeast,
            C::Equals => Binary::Equal,
            C::NotEquals => Binary::Unequal,
            C::Plus | C::AssignPlus => Binary::Add,
            C::Minus | C::AssignMinus => Binary::Subtract,
            C::Multiply | C::AssignMultiply => Binary::Apply(Operator::Mul),
            C::Divide | C::AssignDivide => Binary::Apply(Operator::Div),
            C::Modulo | C::AssignModulo => Binary::Apply(Operator::Rem),
            C::ShiftLeft | C::AssignShiftLeft => Binary::Apply(Operator::Shl),
            C::ShiftRight | C::AssignShiftRight => Binary::Apply(Operator::Shr),
            C::BitwiseAnd | C::AssignBitwiseAnd => Binary::Apply(Operator::And),
            C::BitwiseXor | C::AssignBitwiseXor => Binary::Apply(Operator::Xor),
            C::BitwiseOr | C::AssignBitwiseOr => Binary::Apply(Operator::Or),
        };
        let computes = matches!(operator, Binary::Add | Binary::Subtract | Binary::Apply(_));
        match computes && self.tree.text(binary.node.operator.span).ends_with('=') {
            true => build.update(operator, left, right, false, span),
            false => build.binary(operator, left, right, span),
        }
    }

    fn conditional(&mut self, own: &ConditionalExpression, span: Span) -> Built {
        let mut test = self.value(&own.condition)?;
        let then = match &own.then_expression.node {
            Expression::Identifier(name) if name.node.name == OMITTED => {
                let mut kept = test.clone();
                if test.any(|own| {
                    matches!(
                        own.form,
                        Form::Load(_)
                            | Form::Call(..)
                            | Form::Builtin(..)
                            | Form::Assign(_)
                            | Form::Update(..)
                    )
                }) {
                    kept = Expr::new(
                        Form::Object(self.temporary("test", test.ty.clone(), span)),
                        test.ty.clone(),
                        span,
                    );
                    test = self.build().assign(kept.clone(), test, span)?;
                }
                kept
            }
            _ => self.operand(&own.then_expression)?,
        };
        let otherwise = self.operand(&own.else_expression)?;
        self.build().conditional(test, then, otherwise, span)
    }

    fn offset_of(
        &mut self,
        OffsetOfExpression { type_name, designator }: &OffsetOfExpression,
        span: Span,
    ) -> Built {
        let (ty, base) = (self.type_name(type_name)?.pointer(), &designator.node.base);
        let whole = self.build().deref(Expr::new(Form::Constant(BigInt::ZERO), ty, span), span)?;
        let mut place = self.build().member(whole, &base.node.name, self.span(base), span)?;
        for member in &designator.node.members {
            place = match &member.node {
                OffsetMember::Member(name) | OffsetMember::IndirectMember(name) => {
                    self.build().member(place, &name.node.name, self.span(name), span)?
                }
                OffsetMember::Index(index) => {
                    let (index, build) = (self.value(index)?, self.build());
                    build.deref(build.binary(Binary::Add, place, index, span)?, span)?
                }
            };
        }
        let (build, layouts) = (self.build(), &self.linker.unit.layouts);
        let offset = build.convert(build.address(place)?, &layouts.target.size_type().into())?;
        Ok(offset
            .constant(layouts)
            .map_or(offset.clone(), |own| Expr { form: Form::Constant(own), ..offset }))
    }
}
