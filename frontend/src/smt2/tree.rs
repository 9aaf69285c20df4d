//! The S-expressions of SMT-LIB.

use std::fmt;

use chumsky::prelude::*;
use logos::Logos;
use muprove_ir::{BigInt, Diagnostic, FileId, Sources, Span};
use muprove_syntax::{Extra, Role, Stream, lex_with, parse, span};

pub struct Tree<'s> {
    pub shape: Shape<'s>,
    pub span: Span,
}

pub enum Shape<'s> {
    Symbol(&'s str),
    Number(BigInt),
    Text,
    List(Vec<Tree<'s>>),
}

#[derive(Logos, Clone, Debug, PartialEq)]
#[logos(skip r"\s+")]
#[logos(skip(r";[^\n]*", allow_greedy = true))]
enum Token<'s> {
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    /// The competition's files write `-1` for `(- 1)`.
    #[regex("-?[0-9]+", |lexer| lexer.slice().parse().ok(), priority = 9)]
    Number(BigInt),
    #[regex(r#"[^\s()|";]+"#)]
    #[regex(r"\|[^|]*\|", |lexer| lexer.slice().trim_matches('|'))]
    Symbol(&'s str),
    #[regex(r#""[^"]*""#)]
    Text,
}

impl fmt::Display for Token<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Token::Open => "`(`",
            Token::Close => "`)`",
            Token::Number(_) => "a number",
            Token::Symbol(_) => "a name",
            Token::Text => "a string",
        })
    }
}

pub fn trees(sources: &Sources, file: FileId) -> Result<Vec<Tree<'_>>, Diagnostic> {
    let whole = sources.whole(file);
    let lexemes = lex_with(sources, whole, |token, _| match token {
        Token::Open => Role::Opens,
        Token::Close => Role::Closes,
        _ => Role::Other,
    })?;
    parse(parser(file), &lexemes, sources, whole)
}

fn parser<'t, 's: 't>(
    file: FileId,
) -> impl Parser<'t, Stream<'t, Token<'s>>, Vec<Tree<'s>>, Extra<'t, Token<'s>>> {
    let tree = recursive(|tree| {
        let leaf = select! {
            Token::Symbol(name) => Shape::Symbol(name),
            Token::Number(number) => Shape::Number(number),
            Token::Text => Shape::Text,
        };
        let list = tree.repeated().collect().delimited_by(just(Token::Open), just(Token::Close));
        let shape = leaf.labelled("a name").or(list.map(Shape::List));
        shape.map_with(move |shape, extra| Tree { shape, span: span(file, extra.span()) })
    });
    tree.repeated().collect()
}

impl<'s> Tree<'s> {
    pub fn symbol(&self) -> Result<&'s str, Diagnostic> {
        match self.shape {
            Shape::Symbol(name) => Ok(name),
            _ => Err(Diagnostic::at(self.span, "expected a name")),
        }
    }

    pub fn list(&self) -> Result<&[Tree<'s>], Diagnostic> {
        match &self.shape {
            Shape::List(parts) => Ok(parts),
            _ => Err(Diagnostic::at(self.span, "expected a list in brackets")),
        }
    }

    /// The name that a list begins with, and the rest of it.
    pub fn application(&self) -> Option<(&'s str, &[Tree<'s>])> {
        let (head, operands) = self.list().ok()?.split_first()?;
        Some((head.symbol().ok()?, operands))
    }

    /// The operands of `operator`, however they are bracketed, or else the tree itself.
    pub fn operands_of<'t>(&'t self, operator: &str, all: &mut Vec<&'t Tree<'s>>) {
        match self.application() {
            Some((own, operands)) if own == operator => {
                operands.iter().for_each(|operand| operand.operands_of(operator, all))
            }
            _ => all.push(self),
        }
    }

    pub fn mentions(&self, name: &str) -> bool {
        match &self.shape {
            Shape::Symbol(own) => *own == name,
            Shape::Number(_) | Shape::Text => false,
            Shape::List(parts) => parts.iter().any(|part| part.mentions(name)),
        }
    }

    /// A list of pairs of a name and something else, such as parameters and their sorts.
    pub fn pairs(&self) -> Result<Vec<(&'s str, &Tree<'s>)>, Diagnostic> {
        let pairs = self.list()?.iter().map(|pair| match pair.application() {
            Some((name, [second])) => Ok((name, second)),
            _ => Err(Diagnostic::at(pair.span, "expected a pair, such as `(x Int)`")),
        });
        pairs.collect()
    }
}
