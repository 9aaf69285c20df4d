//! What a call means: the function's own body, or what its name stands for by convention.

use lang_c::ast::Expression;
use lang_c::span::Node;
use muprove_ir::program::{Ending, Failure};

use super::{Lower, Lowerer};
use crate::c::scope::Binding;
use crate::c::types::Type;

pub enum Callee<'n> {
    Defined(&'n str),
    /// Returns any value of its type. `unexpected` names it unless that is its purpose.
    Arbitrary {
        result: Type,
        unexpected: Option<&'n str>,
    },
    Assume,
    Assert,
    End(Ending),
    NeverReturns(&'n str),
    FirstArgument,
}

impl Lowerer<'_> {
    pub(super) fn callee<'n>(&self, callee: &'n Node<Expression>) -> Lower<Callee<'n>> {
        let Expression::Identifier(name) = &callee.node else {
            return Err(self.refuse(callee, "function pointers"));
        };
        let name = name.node.name.as_str();
        let suffix = name.strip_prefix("__VERIFIER_nondet_");
        let (result, noreturn) = match self.lookup(name) {
            Some(Binding::Function { result, noreturn }) => (result.clone(), *noreturn),
            Some(_) => return Err(self.refuse(callee, "calls of what is not a function")),
            None => (suffix.map_or(Type::INT, Type::of_suffix), false),
        };
        Ok(match name {
            "reach_error" | "__VERIFIER_error" => Callee::End(Ending::Failure(Failure::ErrorCall)),
            _ if self.definitions.contains_key(name) => Callee::Defined(name),
            "assume" | "__VERIFIER_assume" | "__CPROVER_assume" => Callee::Assume,
            "assert" | "__VERIFIER_assert" => Callee::Assert,
            "__assert_fail" | "__assert" | "__assert_rtn" | "__assert_func" => {
                Callee::End(Ending::Failure(Failure::Assertion))
            }
            "exit" | "_exit" | "_Exit" | "quick_exit" | "abort" | "__builtin_abort"
            | "__builtin_trap" => Callee::End(Ending::Exit),
            "__builtin_expect" => Callee::FirstArgument,
            "setjmp" | "_setjmp" | "__sigsetjmp" | "longjmp" | "siglongjmp" => {
                return Err(self.refuse(callee, "`setjmp` and `longjmp`"));
            }
            // Without operands, lang-c takes the statement for a call.
            "asm" | "__asm" | "__asm__" => return Err(self.refuse(callee, "`asm` statements")),
            "pthread_create" | "thrd_create" | "fork" | "vfork" => {
                return Err(self.refuse(callee, "threads and processes"));
            }
            _ if name.starts_with("__builtin_") => {
                return Err(self.refuse(callee, "the compiler's built-in functions"));
            }
            _ if name == "nondet" || suffix.is_some() => {
                Callee::Arbitrary { result, unexpected: None }
            }
            _ if noreturn => Callee::NeverReturns(name),
            _ => Callee::Arbitrary { result, unexpected: Some(name) },
        })
    }
}
