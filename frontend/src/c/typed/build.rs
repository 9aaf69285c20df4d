//! Makes typed expressions from typed operands, by C's rules for conversions.

use muprove_ir::{BigInt, Diagnostic, Junction, Operator, Span};

use super::layout::Layouts;
use super::types::{Integer, Kind, Length, Type};
use super::{Expr, Form};
use crate::c::target::Rank;
use crate::value::Binary;

pub const FLOATS: &str = "floating-point numbers";
pub const OTHER_FLOATS: &str = "decimal and extended floating types";

pub type Built = Result<Expr, Diagnostic>;

#[derive(Clone, Copy)]
pub struct Builder<'a>(pub &'a Layouts);

/// The error for a construct, named in the plural, that is not modelled.
pub fn refuse(span: Span, what: &str) -> Diagnostic {
    Diagnostic::at(span, format!("{what} are not supported"))
}

impl Builder<'_> {
    pub fn int(self, value: impl Into<BigInt>, span: Span) -> Expr {
        Expr::new(Form::Constant(value.into()), self.0.target.int(), span)
    }

    pub fn size(self, value: u64, span: Span) -> Expr {
        Expr::new(Form::Constant(value.into()), self.0.target.size_type(), span)
    }

    /// What an operand gives: the contents of a place, or the address of an array or a function.
    pub fn value(self, mut operand: Expr) -> Built {
        let span = operand.span;
        Ok(match &operand.ty.kind {
            Kind::Refused(what) => return Err(refuse(span, what)),
            _ if !operand.is_place() => operand,
            Kind::Array(..) | Kind::Function(_) => {
                let ty = operand.ty.clone().adjusted();
                if let Form::Element { taken, .. } = &mut operand.form {
                    *taken = true;
                }
                Expr { ty, ..self.address(operand)? }
            }
            Kind::Void => Expr::new(Form::Convert(self.address(operand)?.into()), Type::VOID, span),
            Kind::Record(_) if self.0.record(&operand.ty).is_none() => {
                return Err(Diagnostic::at(span, "the type of this is incomplete"));
            }
            _ => Expr { ty: operand.ty.unqualified(), form: Form::Load(operand.into()), span },
        })
    }

    pub fn address(self, mut place: Expr) -> Built {
        let (ty, span) = (place.ty.clone().pointer(), place.span);
        match &mut place.form {
            Form::Member(_, _, true) => {
                return Err(Diagnostic::at(span, "a bit-field has no address"));
            }
            Form::Element { taken, .. } => *taken = true,
            Form::Deref(pointer) if pointer.function().is_some() => {
                return Ok(Expr::clone(pointer));
            }
            _ => {}
        }
        self.place(&place)?;
        Ok(Expr::new(Form::Address(place.into()), ty, span))
    }

    fn place(self, operand: &Expr) -> Result<(), Diagnostic> {
        let error = || Diagnostic::at(operand.span, "this is not a variable");
        operand.is_place().then_some(()).ok_or_else(error)
    }

    pub fn deref(self, pointer: Expr, span: Span) -> Built {
        let pointer = self.value(pointer)?;
        let error = || Diagnostic::at(span, "this is not a pointer or an array");
        let ty = pointer.ty.target().ok_or_else(error)?.clone();
        Ok(Expr::new(Form::Deref(pointer.into()), ty, span))
    }

    /// The value of an operand that must be a number or a pointer.
    pub fn scalar(self, operand: Expr) -> Built {
        let value = self.value(operand)?;
        match value.ty.kind {
            _ if value.ty.is_scalar() => Ok(value),
            Kind::Void => Err(Diagnostic::at(value.span, "this is void, so it has no value")),
            _ => Err(Diagnostic::at(value.span, "expected a number or a pointer here")),
        }
    }

    /// An integer or a pointer that is zero where the operand counts as false.
    pub fn test(self, operand: Expr) -> Built {
        let value = self.scalar(operand)?;
        if value.ty.is_float() {
            self.convert(value, &self.0.target.integer(Rank::Bool, false).into())
        } else {
            Ok(value)
        }
    }

    pub fn convert(self, operand: Expr, to: &Type) -> Built {
        let (span, ty) = (operand.span, to.unqualified());
        let value = if to.is_scalar() { self.scalar(operand)? } else { self.value(operand)? };
        let form = match &to.kind {
            _ if value.ty.kind == to.kind => return Ok(Expr { ty, ..value }),
            Kind::Refused(what) => return Err(refuse(span, what)),
            Kind::Void => Form::Convert(value.into()),
            // Another file's struct of the same shape.
            Kind::Record(_) if self.alike(&value.ty, to) => return Ok(value),
            Kind::Record(_) | Kind::Array(..) | Kind::Function(_) => {
                return Err(Diagnostic::at(
                    span,
                    "this is not of the struct or union type that is needed",
                ));
            }
            _ if to.is_float() || value.ty.is_float() => return self.convert_float(value, ty),
            Kind::Integer(_) | Kind::Pointer(_) | Kind::Float(_) => Form::Convert(value.into()),
        };
        Ok(Expr { form, ty, span })
    }

    fn alike(self, a: &Type, b: &Type) -> bool {
        self.0.record(a).zip(self.0.record(b)).is_some_and(|(a, b)| {
            let names = a.fields.iter().map(|own| (&own.name, own.at));
            (&a.tag, a.shape) == (&b.tag, b.shape)
                && names.eq(b.fields.iter().map(|own| (&own.name, own.at)))
        })
    }

    /// The value as arithmetic has it.
    pub fn promote(self, operand: Expr) -> Built {
        let value = self.value(operand)?;
        match value.ty.kind {
            Kind::Integer(own) => self.convert(value, &self.0.target.promoted(own).into()),
            _ => Ok(value),
        }
    }

    /// The size of a type, which for an array of variable length is not a constant.
    pub fn size_of(self, ty: &Type, span: Span) -> Built {
        match (self.0.size(ty), &ty.kind) {
            (Some(size), _) => Ok(self.size(size, span)),
            (_, Kind::Refused(what)) => Err(refuse(span, what)),
            (_, Kind::Array(element, length)) if ty.varies() && *length != Length::Unknown => {
                let (length, each) = (self.length(*length, span), self.size_of(element, span)?);
                self.binary(Binary::Apply(Operator::Mul), length, each, span)
            }
            _ => Err(Diagnostic::at(span, "this has no fixed size")),
        }
    }

    fn length(self, length: Length, span: Span) -> Expr {
        let size = self.0.target.size_type();
        match length {
            Length::Variable(object) => Expr::new(
                Form::Load(Expr::new(Form::Object(object), size, span).into()),
                size,
                span,
            ),
            Length::Fixed(length) => self.size(length, span),
            Length::Unknown => self.size(0, span),
        }
    }

    pub fn binary(self, operator: Binary, left: Expr, right: Expr, span: Span) -> Built {
        let (left, right, target) = (self.scalar(left)?, self.scalar(right)?, &self.0.target);
        let compares = !matches!(operator, Binary::Add | Binary::Subtract | Binary::Apply(_));
        if left.ty.is_pointer() || right.ty.is_pointer() {
            return self.on_pointers(operator, left, right, span);
        }
        let Some((a, b)) = left.ty.integer().zip(right.ty.integer()) else {
            let ty = self.arithmetic(&left.ty, &right.ty).unqualified();
            return self.on_floats(operator, [left, right], ty, span);
        };
        let (a, b) = match operator {
            Binary::Apply(Operator::Shl | Operator::Shr) => {
                (target.promoted(a), target.promoted(b))
            }
            _ => (target.common(a, b), target.common(a, b)),
        };
        let both = [self.convert(left, &a.into())?, self.convert(right, &b.into())?];
        Ok(Expr::new(
            Form::Binary(operator, both.into()),
            if compares { target.int() } else { a },
            span,
        ))
    }

    /// The type of arithmetic on two numbers.
    fn arithmetic(self, a: &Type, b: &Type) -> Type {
        match (&a.kind, &b.kind) {
            (Kind::Integer(a), Kind::Integer(b)) => self.0.target.common(*a, *b).into(),
            (Kind::Float(a), Kind::Float(b)) => Kind::Float(*a.max(b)).into(),
            (Kind::Float(_), _) => a.clone(),
            _ => b.clone(),
        }
    }

    fn on_pointers(self, operator: Binary, left: Expr, right: Expr, span: Span) -> Built {
        let difference = Integer { signed: true, ..self.0.target.size_type() };
        let ty = if left.ty.is_pointer() { left.ty.clone() } else { right.ty.clone() };
        let size = || self.size_of(ty.target().unwrap_or(&ty), span);
        match (operator, left.ty.is_pointer(), &right.ty.kind) {
            (Binary::Subtract, true, Kind::Pointer(_)) => {
                Ok(Expr::new(Form::Distance([left, right, size()?].into()), difference, span))
            }
            (Binary::Add | Binary::Subtract, true, Kind::Integer(_)) => {
                let all = [left, self.index(right, true)?, size()?];
                Ok(Expr::new(Form::Offset(all.into(), operator == Binary::Subtract), ty, span))
            }
            (Binary::Add, false, _) => self.on_pointers(operator, right, left, span),
            (Binary::Add | Binary::Subtract | Binary::Apply(_), ..) => {
                Err(Diagnostic::at(span, "this operator does not take a pointer here"))
            }
            _ => {
                let both = [self.convert(left, &ty)?, self.convert(right, &ty)?];
                Ok(Expr::new(Form::Binary(operator, both.into()), self.0.target.int(), span))
            }
        }
    }

    /// An integer that is added to an address. One that is as wide as that `wraps` as it does.
    fn index(self, operand: Expr, wraps: bool) -> Built {
        let (value, size) = (self.value(operand)?, self.0.target.size_type());
        match value.ty.integer() {
            Some(own) if own.bits >= size.bits && wraps && !own.signed => {
                self.convert(value, &Integer { signed: true, ..size }.into())
            }
            Some(_) => Ok(value),
            None => Err(Diagnostic::at(
                value.span,
                "only an integer can be added to a pointer or be an index",
            )),
        }
    }

    /// `left[right]`
    pub fn element(self, left: Expr, right: Expr, span: Span) -> Built {
        match &left.ty.kind {
            Kind::Integer(_) if right.ty.integer().is_none() => self.element(right, left, span),
            Kind::Array(element, length) if left.is_place() && !self.runs_on(&left, *length) => {
                let (ty, mut array) = (Type::clone(element), left);
                if let Form::Element { taken, .. } = &mut array.form {
                    *taken = false;
                }
                let form = Form::Element {
                    array: array.into(),
                    index: self.index(right, false)?.into(),
                    taken: false,
                };
                Ok(Expr::new(form, ty, span))
            }
            Kind::Integer(_) => self.deref(left, span),
            _ => self.deref(self.binary(Binary::Add, left, right, span)?, span),
        }
    }

    /// Whether an array goes on to the end of its object. A last member of length 0 or 1 is the old
    /// way to write a flexible one.
    fn runs_on(self, array: &Expr, length: Length) -> bool {
        match length {
            Length::Unknown | Length::Fixed(0) => true,
            Length::Fixed(1) => {
                matches!(array.form, Form::Member(..)) && self.ends_its_object(array)
            }
            Length::Fixed(_) | Length::Variable(_) => false,
        }
    }

    fn ends_its_object(self, place: &Expr) -> bool {
        match &place.form {
            Form::Member(whole, at, _) => {
                let last = |record: &super::layout::Record| {
                    record.fields.last().is_some_and(|own| own.at == *at)
                };
                self.0.record(&whole.ty).is_some_and(last) && self.ends_its_object(whole)
            }
            form => matches!(form, Form::Deref(_)),
        }
    }

    /// The positions of the anonymous members around the one with this name, and of that one.
    pub fn path_to(self, ty: &Type, name: &str, span: Span) -> Result<Vec<usize>, Diagnostic> {
        let record = self.0.record(ty).ok_or_else(|| match ty.kind {
            Kind::Refused(what) => refuse(span, what),
            _ => Diagnostic::at(
                span,
                format!("`{name}` is asked of something that is no complete struct or union"),
            ),
        })?;
        self.0.path_to(record, name).ok_or_else(|| {
            let names = record.fields.iter().filter_map(|field| field.name.as_deref());
            Diagnostic::at(span, format!("there is no member `{name}`")).suggest(name, names)
        })
    }

    /// The member of a place that has this name, which stands at `named`.
    pub fn member(self, mut place: Expr, name: &str, named: Span, span: Span) -> Built {
        for position in self.path_to(&place.ty, name, named)? {
            let Some(field) = self.0.record(&place.ty).map(|own| &own.fields[position]) else {
                break;
            };
            let ty = field.ty.clone().qualified(place.ty.constant, place.ty.volatile);
            place = Expr::new(Form::Member(place.into(), field.at, field.bit_field), ty, span);
        }
        Ok(place)
    }

    pub fn not(self, operand: Expr, span: Span) -> Built {
        Ok(Expr::new(Form::Not(self.test(operand)?.into()), self.0.target.int(), span))
    }

    pub fn logical(self, junction: Junction, left: Expr, right: Expr, span: Span) -> Built {
        let both = [self.test(left)?, self.test(right)?];
        Ok(Expr::new(Form::Logical(junction, both.into()), self.0.target.int(), span))
    }

    pub fn conditional(self, test: Expr, then: Expr, otherwise: Expr, span: Span) -> Built {
        let (then, otherwise) = (self.value(then)?, self.value(otherwise)?);
        let null = |own: &Expr| {
            own.ty.target() == Some(&Type::VOID) && own.constant(self.0) == Some(BigInt::ZERO)
        };
        let ty = match (&then.ty.kind, &otherwise.ty.kind) {
            (Kind::Void, _) | (_, Kind::Void) => Type::VOID,
            (Kind::Pointer(_), Kind::Pointer(_)) if null(&then) => otherwise.ty.clone(),
            (Kind::Pointer(a), Kind::Pointer(b)) if !null(&otherwise) => {
                let complete = if self.0.size(a).is_some() { a } else { b };
                let target = if a.fits(b) { Type::clone(complete) } else { Type::VOID };
                target.qualified(a.constant || b.constant, a.volatile || b.volatile).pointer()
            }
            (Kind::Pointer(_) | Kind::Record(_), _) => then.ty.clone(),
            (_, Kind::Pointer(_) | Kind::Record(_)) => otherwise.ty.clone(),
            _ => self.arithmetic(&then.ty, &otherwise.ty),
        };
        let all = [self.test(test)?, self.convert(then, &ty)?, self.convert(otherwise, &ty)?];
        Ok(Expr::new(Form::Conditional(all.into()), ty, span))
    }

    pub fn assign(self, place: Expr, value: Expr, span: Span) -> Built {
        self.place(&place)?;
        let (ty, value) = (place.ty.unqualified(), self.convert(value, &place.ty)?);
        Ok(Expr::new(Form::Assign([place, value].into()), ty, span))
    }

    /// `place operator= operand`, which gives the `old` value or the new.
    pub fn update(
        self,
        operator: Binary,
        place: Expr,
        operand: Expr,
        old: bool,
        span: Span,
    ) -> Built {
        self.place(&place)?;
        let (ty, operand) = (place.ty.unqualified(), self.scalar(operand)?);
        let right = match operand.constant(self.0) {
            Some(_) => operand.clone(),
            None => Expr::new(Form::Operand, operand.ty.clone(), operand.span),
        };
        let changed =
            self.binary(operator, Expr::new(Form::Current, ty.clone(), place.span), right, span)?;
        let all = [place, operand, self.convert(changed, &ty)?];
        Ok(Expr::new(Form::Update(all.into(), old), ty, span))
    }

    /// Evaluates `earlier` for their effects, then `last`.
    pub fn sequence(self, mut earlier: Vec<Expr>, last: Expr, span: Span) -> Built {
        if earlier.is_empty() {
            return Ok(last);
        }
        earlier.push(self.value(last)?);
        let ty = earlier[earlier.len() - 1].ty.clone();
        Ok(Expr::new(Form::Comma(earlier), ty, span))
    }
}
