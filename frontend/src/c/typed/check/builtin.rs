//! The functions that mean something by their name, unless the program gives them a body.

use lang_c::ast::{CallExpression, Expression};
use lang_c::span::Node;
use muprove_ir::program::{Ending, Failure};
use muprove_ir::{BigInt, Diagnostic, Operator, Span};

use super::scope::Binding;
use super::{Checked, Checker};
use crate::c::read::rewrite::{ALIGNMENT, ASSEMBLY, PREFERRED_ALIGNMENT};
use crate::c::target::{Rank, Target};
use crate::c::typed::build::{Built, FLOATS, refuse};
use crate::c::typed::types::{Kind, Type};
use crate::c::typed::{Allocation, Builtin, Choice, Expr, Floating, Form};
use crate::value::Binary;

/// What the tests of floating-point numbers start with, after `__builtin_`.
const FLOAT_TESTS: [&str; 8] =
    ["isnan", "isinf", "isfinite", "isnormal", "signbit", "fpclassify", "isgreater", "isless"];

impl Checker<'_> {
    pub(super) fn builtin(
        &mut self,
        name: &str,
        call: &Node<CallExpression>,
    ) -> Checked<Option<Expr>> {
        let (span, target) = (self.span(call), self.linker.unit.layouts.target);
        let declared = match self.scopes.get(name) {
            Some(Binding::Function(_, ty)) => ty.signature().map(|own| own.result.clone()),
            _ => None,
        };
        if let Some(builtin) = self.concurrency(name) {
            return self.concurrent_call(builtin, call).map(Some);
        }
        if let Some(known) = self.at_compile_time(name, &call.node.arguments, span)? {
            return Ok(Some(known));
        }
        if let Some(scan) = self.scan(name, call)? {
            return Ok(Some(scan));
        }
        let made = |builtin, arguments, ty: Type| {
            Ok(Some(Expr::new(Form::Builtin(builtin, arguments), ty, span)))
        };
        let (int, bare) =
            (Type::from(target.int()), name.strip_prefix("__builtin_").unwrap_or(name));
        let failure = match name {
            _ if self.linker.options.errors.has(name) && !self.in_library() => {
                Some(Failure::ErrorCall)
            }
            "__assert_fail" | "__assert" | "__assert_rtn" | "__assert_func" => {
                Some(Failure::Assertion)
            }
            "__builtin_unreachable" | "__builtin_trap" => Some(Failure::Unreachable),
            "__muprove_invalid" => Some(Failure::InvalidPointer),
            _ => None,
        };
        let ending = failure.map(|own| Builtin::End(Ending::Failure(own))).or(match bare {
            "abort" | "_exit" | "_Exit" | "quick_exit" => Some(Builtin::End(Ending::Exit)),
            "reach_error" | "__VERIFIER_error" => Some(Builtin::End(Ending::Exit)),
            "exit" => Some(Builtin::Exit),
            _ => None,
        });
        if let (Some(ending), true) = (&ending, self.watches(name)) {
            let called = Form::Builtin(Builtin::Called(name.to_owned()), self.arguments(call)?);
            return made(
                ending.clone(),
                vec![Expr::new(called, Type::VOID, span)],
                declared.unwrap_or(int),
            );
        } else if let Some(ending) = ending {
            // The arguments of a failure only describe it.
            let acts = |own: &Expr| {
                own.any(|own| {
                    matches!(own.form, Form::Call(..) | Form::Assign(_) | Form::Update(..))
                })
            };
            let arguments =
                self.arguments(call)?.into_iter().filter(|own| failure.is_none() || acts(own));
            return made(ending, arguments.collect(), declared.unwrap_or(int));
        }
        match name {
            "assume" | "__VERIFIER_assume" | "__CPROVER_assume" | "assert"
            | "__VERIFIER_assert" | "__CPROVER_assert" => {
                let (([condition], _) | ([condition, _], "__CPROVER_assert")) =
                    (&call.node.arguments[..], name)
                else {
                    return Err(Diagnostic::at(span, "this takes one condition"));
                };
                let condition = self.operand(condition).and_then(|own| self.build().test(own))?;
                return made(
                    if name.ends_with("assume") { Builtin::Assume } else { Builtin::Assert },
                    vec![condition],
                    Type::VOID,
                );
            }
            _ if name == "nondet" || name.starts_with("__VERIFIER_nondet_") => {
                let ty = declared.unwrap_or_else(|| {
                    name.strip_prefix("__VERIFIER_nondet_")
                        .map_or(int, |own| of_suffix(own, &target))
                });
                if let Kind::Refused(what) = ty.kind {
                    return Err(refuse(span, what));
                }
                return made(Builtin::Input(format!("{name}()")), self.arguments(call)?, ty);
            }
            "__muprove_unmodelled" => {
                let what = call.node.arguments.first().and_then(|own| self.text_of(own));
                let what =
                    what.and_then(|own| crate::c::libc::phrase(&own)).unwrap_or("such calls");
                return made(
                    Builtin::Unmodelled(what),
                    vec![self.build().int(1, span)],
                    Type::VOID,
                );
            }
            "setjmp" | "_setjmp" | "__sigsetjmp" | "sigsetjmp" | "longjmp" | "_longjmp"
            | "siglongjmp" => {
                return Err(refuse(self.span(&call.node.callee), "`setjmp` and `longjmp`"));
            }
            ASSEMBLY => return Err(refuse(span, "`asm` statements")),
            "fork" | "vfork" | "clone" => {
                return Err(refuse(self.span(&call.node.callee), "processes"));
            }
            _ if name != bare && FLOAT_TESTS.iter().any(|own| bare.starts_with(own)) => {
                let arguments = self.arguments(call)?;
                let test = match bare {
                    "isnan" => Some(Floating::IsNan),
                    "isinf_sign" => Some(Floating::InfinitySign),
                    "isfinite" => Some(Floating::IsFinite),
                    "isnormal" => Some(Floating::IsNormal),
                    _ => None,
                };
                return Ok(Some(match (test, &arguments[..]) {
                    (Some(test), [only]) if only.ty.is_float() => {
                        self.build().floating(test, arguments, span)
                    }
                    _ => Expr::new(Form::Unknown(FLOATS, arguments), int, span),
                }));
            }
            _ if name != bare
                && ["inf", "nan", "huge_val"].iter().any(|own| bare.starts_with(own)) =>
            {
                let bytes = if bare.ends_with("ll") || bare.ends_with("fl") || bare == "nanl" {
                    target.long_double
                } else {
                    8
                };
                let bytes = if ["inff", "nanf", "huge_valf"].contains(&bare) { 4 } else { bytes };
                let infinite = ["inf", "inff", "huge_val", "huge_valf"].contains(&bare);
                return Ok(Some(self.build().float(
                    infinite.then_some(f64::INFINITY),
                    Kind::Float(bytes).into(),
                    span,
                )));
            }
            _ => {}
        }
        let Some((builtin, parameters, result)) =
            on_memory(bare, &target).filter(|own| own.1.len() == call.node.arguments.len())
        else {
            return Ok(None);
        };
        let arguments = self.arguments(call)?.into_iter().zip(&parameters);
        let mut arguments = arguments
            .map(|(own, ty)| self.build().convert(own, ty))
            .collect::<Checked<Vec<_>>>()?;
        if let (Builtin::Allocate(Allocation::Calloc), [count, each]) = (&builtin, &arguments[..]) {
            let (build, wide) = (self.build(), target.integer(Rank::Wide, true).into());
            let count = build.convert(count.clone(), &wide)?;
            arguments =
                vec![build.binary(Binary::Apply(Operator::Mul), count, each.clone(), span)?];
        }
        let value = Expr::new(Form::Builtin(builtin, arguments), result.clone(), span);
        let declared = declared.filter(|own| own.is_pointer() && result.is_pointer());
        self.build().convert(value, &declared.unwrap_or(result)).map(Some)
    }

    /// What the compiler works out itself.
    fn at_compile_time(
        &mut self,
        name: &str,
        arguments: &[Node<Expression>],
        span: Span,
    ) -> Checked<Option<Expr>> {
        let target = self.linker.unit.layouts.target;
        Ok(Some(match (name, arguments) {
            (ALIGNMENT | PREFERRED_ALIGNMENT, [size]) => self.alignment(size, name == ALIGNMENT)?,
            ("__builtin_types_compatible_p", [a, b]) => {
                let (a, b) = (self.measured(a)?, self.measured(b)?);
                self.build().int(a.ty.fits(&b.ty), span)
            }
            ("__builtin_choose_expr", [test, then, otherwise]) => {
                let chosen = if self.constant(test)? == BigInt::ZERO { otherwise } else { then };
                self.operand(chosen)?
            }
            ("__builtin_constant_p", [operand]) => {
                let constant = self.constant(operand).is_ok()
                    || matches!(operand.node, Expression::StringLiteral(_));
                self.build().int(constant, span)
            }
            ("__builtin_expect" | "__builtin_expect_with_probability", [value, _, ..]) => {
                self.value(value).and_then(|own| {
                    self.build().convert(own, &target.integer(Rank::Long, true).into())
                })?
            }
            ("__builtin_assume_aligned", [value, ..]) => self
                .value(value)
                .and_then(|own| self.build().convert(own, &Type::VOID.pointer()))?,
            ("__builtin_object_size" | "__builtin_dynamic_object_size", [_, _]) => Expr::new(
                Form::Unknown("the sizes that the optimiser knows", Vec::new()),
                target.size_type(),
                span,
            ),
            ("__builtin_prefetch", [address, ..]) => {
                self.value(address).and_then(|own| self.build().convert(own, &Type::VOID))?
            }
            ("__builtin_va_end", [_]) => {
                self.build().convert(self.build().int(0, span), &Type::VOID)?
            }
            ("__builtin_va_copy", [to, from]) => {
                let (to, from) = (self.cursor(to)?, self.cursor(from)?);
                self.build().assign(to, from, span)?
            }
            ("__builtin_va_start", [list, ..]) => {
                let further = self.frame.as_ref().and_then(|frame| frame.further);
                let further = further.ok_or_else(|| {
                    Diagnostic::at(span, "this function takes no further arguments")
                })?;
                let cursor = self.cursor(list)?;
                self.build().assign(
                    cursor,
                    Expr::new(Form::Object(further), Type::VOID.pointer(), span),
                    span,
                )?
            }
            _ => return Ok(None),
        }))
    }

    /// The operand of a `sizeof`, or a stand-in of its type.
    fn measured(&mut self, size: &Node<Expression>) -> Built {
        match &size.node {
            Expression::SizeOfTy(own) => {
                Ok(Expr::new(Form::Operand, self.type_name(&own.node.0)?, self.span(size)))
            }
            Expression::SizeOfVal(own) => self.operand(&own.node.0),
            _ => Err(Diagnostic::at(self.span(size), "expected a type here")),
        }
    }

    /// The `least` alignment of a type is the one that it has as a member.
    fn alignment(&mut self, size: &Node<Expression>, least: bool) -> Built {
        let (operand, unit) = (self.measured(size)?, &self.linker.unit);
        let field = |whole: &Expr, at: u64| {
            unit.layouts
                .record(&whole.ty)?
                .fields
                .iter()
                .find(|own| own.at == at && own.ty.fits(&operand.ty))
        };
        let alignment = match &operand.form {
            _ if let Kind::Refused(what) = operand.ty.kind => {
                return Err(refuse(operand.span, what));
            }
            Form::Object(id) => unit.alignment(&unit[*id]),
            Form::Member(whole, at, _) if let Some(field) = field(whole, *at) => field.alignment,
            Form::Operand if least => unit.layouts.alignment(&operand.ty),
            _ => unit.layouts.preferred_alignment(&operand.ty),
        };
        Ok(self.build().size(alignment, operand.span))
    }
}

/// The meaning of a function on memory, and the types of its parameters and its result.
fn on_memory(name: &str, target: &Target) -> Option<(Builtin, Vec<Type>, Type)> {
    let (size, pointer) = (|| Type::from(target.size_type()), || Type::VOID.pointer());
    let (byte, long) = (target.integer(Rank::Char, true).into(), || {
        Type::from(target.integer(Rank::LongLong, true))
    });
    Some(match name {
        "malloc" => (Builtin::Allocate(Allocation::Malloc), vec![size()], pointer()),
        "calloc" => (Builtin::Allocate(Allocation::Calloc), vec![size(), size()], pointer()),
        "alloca" => (Builtin::Allocate(Allocation::Alloca), vec![size()], pointer()),
        "__muprove_allocate" => (Builtin::Allocate(Allocation::Sure), vec![size()], pointer()),
        "free" => (Builtin::Free, vec![pointer()], Type::VOID),
        "__muprove_block_size" => (Builtin::BlockSize, vec![pointer()], size()),
        "memcpy" => (Builtin::Copy { apart: true }, vec![pointer(), pointer(), size()], pointer()),
        "memmove" => {
            (Builtin::Copy { apart: false }, vec![pointer(), pointer(), size()], pointer())
        }
        "memset" => (Builtin::Fill, vec![pointer(), byte, size()], pointer()),
        "__muprove_input_bytes" => {
            (Builtin::Scramble(Choice::Input), vec![pointer(), size()], Type::VOID)
        }
        "__muprove_unknown_bytes" => {
            (Builtin::Scramble(Choice::Unknown), vec![pointer(), size()], Type::VOID)
        }
        "__muprove_readable" => (Builtin::Readable, vec![pointer(), size()], Type::VOID),
        "__muprove_input" => (Builtin::Between(Choice::Input), vec![long(), long()], long()),
        "__muprove_unknown" => (Builtin::Between(Choice::Unknown), vec![long(), long()], long()),
        _ => return None,
    })
}

/// The type that `__VERIFIER_nondet_SUFFIX` returns if nothing declares it.
fn of_suffix(suffix: &str, target: &Target) -> Type {
    let rank = match suffix.strip_prefix('u').unwrap_or(suffix) {
        "float" => return Kind::Float(4).into(),
        "double" => return Kind::Float(8).into(),
        "pointer" => return Type::VOID.pointer(),
        "size_t" => return target.size_type().into(),
        "bool" => return target.integer(Rank::Bool, false).into(),
        "char" => Rank::Char,
        "short" => Rank::Short,
        "int" | "nsigned" => Rank::Int,
        "long" => Rank::Long,
        "longlong" => Rank::LongLong,
        "int128" => Rank::Int128,
        _ => return Kind::Refused("nondeterministic values of this type").into(),
    };
    target.integer(rank, !suffix.starts_with('u')).into()
}
