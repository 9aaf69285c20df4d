//! The tokens of properties.

use std::fmt;

use logos::Logos;
use muprove_ir::{Fixpoint, Junction, Quantifier};

use super::{Binary, Temporal, Unary};

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"\s+")]
pub enum Token<'s> {
    #[regex(r"[A-Za-z_$][A-Za-z0-9_$]*")]
    Word(&'s str),
    #[regex(r"[0-9][A-Za-z0-9_]*|'([^'\\]|\\[^\n])+'")]
    Literal(&'s str),
    #[regex(r#""[^"]*""#)]
    Quoted,
    /// A binary operator of the program's expressions.
    #[regex(r"==|!=|<=|>=|<<|>>|[-+*/%&|^<>=]")]
    Arithmetic(&'s str),
    #[regex(r"[!~?:,.()\[\]]")]
    Sign(&'s str),
    #[token("&&", |_| Binary::Junction(Junction::And))]
    #[token("||", |_| Binary::Junction(Junction::Or))]
    #[regex("->|=>|==>", |_| Binary::Implies)]
    #[regex("<->|<=>|<==>", |_| Binary::Iff)]
    Infix(Binary),
    #[token("[]", |_| Unary::Modality(Quantifier::Forall))]
    #[token("<>", |_| Unary::Modality(Quantifier::Exists))]
    Prefix(Unary),
    /// T2's `[AG]` and its kin, which `words` takes apart.
    #[regex(r"\[[AE][FGXUW]\]")]
    Bracketed(&'s str),
    /// The operator of T2's `W (p),(q)`.
    Pair(Temporal),
    Binder(Fixpoint),
    #[token("\\")]
    Backslash,
    /// A backslash where there are functions.
    Lambda,
    /// The gap between a function and its argument.
    Apply,
}

impl Token<'_> {
    pub fn starts_a_property(self) -> bool {
        matches!(
            self,
            Token::Word(_)
                | Token::Literal(_)
                | Token::Quoted
                | Token::Sign("(" | "!")
                | Token::Prefix(_)
                | Token::Bracketed(_)
                | Token::Pair(_)
                | Token::Binder(_)
                | Token::Lambda
        )
    }

    pub fn ends_a_property(self) -> bool {
        matches!(self, Token::Word(_) | Token::Literal(_) | Token::Quoted | Token::Sign(")" | "]"))
    }
}

impl fmt::Display for Token<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Token::Word(text) | Token::Literal(text) | Token::Sign(text) => write!(out, "`{text}`"),
            Token::Quoted => out.write_str("a quoted condition"),
            Token::Arithmetic(_)
            | Token::Infix(_)
            | Token::Prefix(_)
            | Token::Bracketed(_)
            | Token::Pair(_)
            | Token::Binder(_)
            | Token::Backslash
            | Token::Lambda
            | Token::Apply => out.write_str("an operator"),
        }
    }
}
