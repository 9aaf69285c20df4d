//! OCaml's tokens, and the refusal of those that belong to what is not supported.

use std::fmt;

use logos::{FilterResult, Lexer, Logos};
use muprove_ir::BigInt;
use muprove_syntax::Role;

#[derive(Logos, Clone, Debug, PartialEq)]
#[logos(skip r"\s+")]
pub enum Token<'s> {
    #[regex(
        "let|rec|and|in|if|then|else|begin|end|assert|true|false|mod|or|land|lor|lxor|lsl|asr|_",
        priority = 20
    )]
    #[regex(r"~-|~\+|<=|>=|<>|==|!=|&&|\|\||;;|[-+*/<>=&():;]", priority = 20)]
    Fixed(&'s str),
    #[regex(r"([A-Z][A-Za-z0-9_]*\.)?[a-z_][A-Za-z0-9_']*")]
    Name(&'s str),
    #[regex(r"'[a-z][A-Za-z0-9_]*")]
    TypeVariable(&'s str),
    #[regex(
        r"[0-9][0-9_]*|0[xX][0-9a-fA-F][0-9a-fA-F_]*|0[oO][0-7][0-7_]*|0[bB][01][01_]*",
        number
    )]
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
    #[regex(r"[0-9][0-9_]*(\.[0-9_]*|[eE][-+]?[0-9]+)|[-+*/]\.|\*\*", |_| "floating-point numbers")]
    #[regex(r"[{}]", |_| "records")]
    #[regex("lsr|max_int|min_int", |_| "operations that depend on the size of a word", priority = 20)]
    #[token(",", |_| "tuples")]
    #[token("^", |_| "strings")]
    Unsupported(&'s str),
}

/// What an unclosed comment is taken for.
pub const OPEN_COMMENT: &str = "comments without an end";

/// The role of each token in turn. A `;` may stand inside a `let` and a condition, and a `let` after
/// a whole expression starts the next definition.
pub fn roles() -> impl FnMut(&Token, &str) -> Role {
    let mut complete = false;
    move |token, text| {
        let role = match text {
            "(" | "begin" => Role::Opens,
            ")" | "end" => Role::Closes,
            "if" => Role::Binds,
            "let" if !complete => Role::Binds,
            "let" | ";;" => Role::Ends,
            ";" => Role::Separates,
            _ => Role::Other,
        };
        complete = matches!(
            token,
            Token::Name(_)
                | Token::Number(_)
                | Token::Text(_)
                | Token::Fixed(")" | "end" | "true" | "false")
        );
        role
    }
}

fn number<'s>(lexer: &Lexer<'s, Token<'s>>) -> Option<BigInt> {
    let text = lexer.slice();
    let (digits, radix) = match text.as_bytes().get(1).map(u8::to_ascii_lowercase) {
        Some(b'x') => (&text[2..], 16),
        Some(b'o') => (&text[2..], 8),
        Some(b'b') => (&text[2..], 2),
        _ => (text, 10),
    };
    BigInt::parse_bytes(digits.replace('_', "").as_bytes(), radix)
}

/// Skips a comment, in which others may nest. Strings and characters count inside it too.
fn comment<'s>(lexer: &mut Lexer<'s, Token<'s>>) -> FilterResult<&'s str, ()> {
    let (rest, mut depth, mut position) = (lexer.remainder().as_bytes(), 1, 0);
    while depth > 0 {
        (depth, position) = match &rest[position..] {
            [] => return FilterResult::Emit(OPEN_COMMENT),
            [b'(', b'*', ..] => (depth + 1, position + 2),
            [b'*', b')', ..] => (depth - 1, position + 2),
            rest => match literal_length(rest) {
                Some(length) => (depth, position + length),
                None => return FilterResult::Emit(OPEN_COMMENT),
            },
        };
    }
    lexer.bump(position);
    FilterResult::Skip
}

/// The bytes of the string, the character or the name that a text starts with, or else 1. `None` if a
/// string is never closed.
fn literal_length(text: &[u8]) -> Option<usize> {
    let run = |from: usize, belongs: fn(&u8) -> bool| {
        from + text[from..].iter().take_while(|own| belongs(own)).count()
    };
    Some(match text {
        [b'"', rest @ ..] => {
            let mut escaped = false;
            2 + rest.iter().position(|&sign| {
                let closes = sign == b'"' && !escaped;
                escaped = sign == b'\\' && !escaped;
                closes
            })?
        }
        [b'{', ..] => {
            let bar = run(1, |own| own.is_ascii_lowercase() || *own == b'_');
            if text.get(bar) != Some(&b'|') {
                return Some(1);
            }
            let end = [b"|", &text[1..bar], b"}"].concat();
            bar + 1 + text[bar + 1..].windows(end.len()).position(|own| own == end)? + end.len()
        }
        [b'\'', b'\'', ..] => 2,
        [b'\'', b'\\', b'\\' | b'"' | b'\'' | b'n' | b't' | b'b' | b'r' | b' ', b'\'', ..] => 4,
        [b'\'', own, b'\'', ..] if *own != b'\\' => 3,
        [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => {
            run(1, |own| own.is_ascii_alphanumeric() || b"_'".contains(own))
        }
        _ => 1,
    })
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
