//! What a call means: the function's own body, or what its name stands for by convention.

use lang_c::ast::Expression;
use lang_c::span::Node;
use muprove_ir::program::{Ending, Failure};

use super::{Lower, Lowerer};
use crate::c::layout::Signature;
use crate::c::scope::Binding;
use crate::c::types::{Scalar, Type};

pub enum Callee<'n> {
    Defined(&'n str),
    Indirect,
    Bodiless(Bodiless<'n>),
    Assume,
    Assert,
    End(Ending),
    NeverReturns(&'n str),
    FirstArgument,
    Nothing,
}

/// A function that returns any value of its type.
pub struct Bodiless<'n> {
    pub name: &'n str,
    pub signature: Signature,
    pub library: Library,
}

/// What is known of a function without a body.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Library {
    /// To return any value is its purpose.
    Input,
    /// `printf` and its kin.
    Output,
    /// It stores nothing that the program can see.
    Reads,
    /// It stores inputs where its arguments point.
    Scans,
    Allocation,
    StackAllocation,
    Fills,
    Copies,
    Other,
}

impl Library {
    fn of(name: &str) -> Library {
        match name.strip_prefix("__builtin_").unwrap_or(name) {
            _ if name == "nondet" || name.starts_with("__VERIFIER_nondet_") => Library::Input,
            "printf" | "fprintf" | "vprintf" | "vfprintf" | "dprintf" | "puts" | "fputs"
            | "putchar" | "putc" | "fputc" | "fwrite" | "fflush" | "perror" | "printk" => {
                Library::Output
            }
            "free" | "strlen" | "strcmp" | "strncmp" | "memcmp" | "atoi" | "atol" => Library::Reads,
            "scanf" | "fscanf" => Library::Scans,
            "malloc" | "calloc" | "realloc" => Library::Allocation,
            "alloca" => Library::StackAllocation,
            "memset" => Library::Fills,
            "memcpy" | "memmove" => Library::Copies,
            _ => Library::Other,
        }
    }

    /// Whether it may store through its arguments.
    pub fn stores(self) -> bool {
        matches!(self, Library::Scans | Library::Fills | Library::Copies | Library::Other)
    }
}

impl Lowerer<'_> {
    pub(super) fn callee<'n>(&self, callee: &'n Node<Expression>) -> Lower<Callee<'n>> {
        let Expression::Identifier(name) = &callee.node else { return Ok(Callee::Indirect) };
        let (name, library) = (name.node.name.as_str(), Library::of(&name.node.name));
        let (signature, noreturn) = match self.lookup(name) {
            Some(Binding::Function { signature, noreturn }) => {
                (self.types.signatures[signature.0].clone(), *noreturn)
            }
            Some(_) => return Ok(Callee::Indirect),
            None => {
                let result = match library {
                    Library::Allocation | Library::StackAllocation => Type::Scalar(Scalar::ADDRESS),
                    _ => name.strip_prefix("__VERIFIER_nondet_").map_or(Type::INT, Type::of_suffix),
                };
                (Signature { result, parameters: None }, false)
            }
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
            "__builtin_va_start" | "__builtin_va_end" | "__builtin_va_copy" => Callee::Nothing,
            "setjmp" | "_setjmp" | "__sigsetjmp" | "sigsetjmp" | "longjmp" | "siglongjmp" => {
                return Err(self.refuse(callee, "`setjmp` and `longjmp`"));
            }
            // Without operands, lang-c takes the statement for a call.
            "asm" | "__asm" | "__asm__" => return Err(self.refuse(callee, "`asm` statements")),
            "pthread_create" | "thrd_create" | "fork" | "vfork" => {
                return Err(self.refuse(callee, "threads and processes"));
            }
            _ if name.starts_with("__builtin_") && library == Library::Other => {
                return Err(self.refuse(callee, "the compiler's built-in functions"));
            }
            _ if noreturn && library != Library::Input => Callee::NeverReturns(name),
            _ => Callee::Bodiless(Bodiless { name, signature, library }),
        })
    }
}
