//! OCaml's tokens, and the refusal of those that belong to what is not supported.

use std::fmt;

use logos::{FilterResult, Lexer, Logos};
use muprove_ir::BigInt;

#[derive(Logos, Clone, Debug, PartialEq)]
#[logos(skip r"\s+")]
pub enum Token<'s> {
    #[regex("let|rec|and|in|if|then|else|begin|end|assert|true|false|mod|or|_", priority = 20)]
    #[regex(r"<=|>=|<>|==|!=|&&|\|\||;;|[-+*/<>=&():;]", priority = 20)]
    Fixed(&'s str),
    #[regex(r"([A-Z][A-Za-z0-9_]*\.)?[a-z_][A-Za-z0-9_']*")]
    Name(&'s str),
    #[regex(r"'[a-z][A-Za-z0-9_]*")]
    TypeVariable(&'s str),
    #[regex(r"[0-9][0-9_]*|0x[0-9a-fA-F_]+", number)]
    Number(BigInt),
    #[regex(r#""([^"\\]|\\[^\n])*""#, |lexer| &lexer.slice()[1..lexer.slice().len() - 1])]
    Text(&'s str),
    /// What it belongs to, in the plural.
    #[token("(*", comment)]
    #[regex(r"fun|function|->|@@|\|>", |_| "higher-order functions", priority = 20)]
    #[regex(r"\[|\]|::|@|List\.[a-z_]+", |_| "lists", priority = 30)]
    #[regex(r"\[\||\|\]|\.\(|Array\.[a-z_]+", |_| "arrays", priority = 30)]
    #[regex("try|raise|exception|failwith|invalid_arg", |_| "exceptions", priority = 20)]
    #[regex(r"match|with|when|\||[A-Z][A-Za-z0-9_]*|type|of", |_| "pattern matching and variant types", priority = 19)]
    #[regex(r"ref|:=|!|<-|mutable|while|for|do|done", |_| "references and loops", priority = 20)]
    #[regex(r"module|open|include|external|struct", |_| "modules", priority = 20)]
    #[regex(r"[0-9]+\.[0-9]*|[-+*/]\.", |_| "floating-point numbers")]
    #[regex(r"[{}]", |_| "records")]
    #[token(",", |_| "tuples")]
    #[token("^", |_| "strings")]
    Unsupported(&'s str),
}

/// What an unclosed comment is taken for.
pub const OPEN_COMMENT: &str = "comments without an end";

fn number<'s>(lexer: &Lexer<'s, Token<'s>>) -> Option<BigInt> {
    let (digits, radix) =
        lexer.slice().strip_prefix("0x").map_or((lexer.slice(), 10), |digits| (digits, 16));
    BigInt::parse_bytes(digits.replace('_', "").as_bytes(), radix)
}

/// Skips a comment, in which others may nest.
fn comment<'s>(lexer: &mut Lexer<'s, Token<'s>>) -> FilterResult<&'s str, ()> {
    let (rest, mut depth, mut position) = (lexer.remainder().as_bytes(), 1, 0);
    while depth > 0 {
        (depth, position) = match &rest[position..] {
            [] => return FilterResult::Emit(OPEN_COMMENT),
            [b'(', b'*', ..] => (depth + 1, position + 2),
            [b'*', b')', ..] => (depth - 1, position + 2),
            _ => (depth, position + 1),
        };
    }
    lexer.bump(position);
    FilterResult::Skip
}

impl fmt::Display for Token<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Token::Fixed(text) | Token::Name(text) | Token::TypeVariable(text) => {
                write!(out, "`{text}`")
            }
            Token::Number(_) => out.write_str("a number"),
            Token::Text(_) => out.write_str("a string"),
            Token::Unsupported(what) => out.write_str(what),
        }
    }
}
