//! The grammar of `.t2` files.

use std::fmt;

use chumsky::pratt::{infix, left, prefix};
use chumsky::prelude::*;
use logos::Logos;
use muprove_ir::{BigInt, Diagnostic, FileId, Junction, Operator, Sources, Span};
pub use muprove_syntax::Name;
use muprove_syntax::{Extra, Stream, Words, fixed, lex, name, parse, span};

use crate::value::Binary;

pub struct System {
    pub start: Location,
    /// The variables that `SHADOW` names. Like `CUTPOINT`, it is a hint that changes no run.
    pub shadows: Vec<String>,
    pub blocks: Vec<Block>,
}

pub struct Block {
    pub from: Location,
    pub statements: Vec<(Statement, Span)>,
    pub to: Location,
    pub span: Span,
}

pub struct Location {
    pub name: String,
    pub span: Span,
}

pub enum Statement {
    Assign(Name, Expression),
    Assume(Expression),
}

pub enum Expression {
    Number(BigInt),
    Variable(Name),
    Nondet(Span),
    Minus(Box<Expression>),
    Not(Box<Expression>),
    Binary(Binary, Box<Expression>, Box<Expression>),
    Junction(Junction, Box<Expression>, Box<Expression>),
}

#[derive(Logos, Clone, Debug, PartialEq)]
#[logos(skip r"\s+")]
#[logos(skip(r"(//|#)[^\n]*", allow_greedy = true))]
#[logos(skip r"/\*([^*]|\*+[^*/])*\*+/")]
enum Token<'s> {
    #[regex("START|CUTPOINT|SHADOW|FROM|TO|AT|assume", priority = 9)]
    #[regex(r":=|<=|>=|==|!=|&&|\|\||[-+*/%<>=!(),:;]")]
    Fixed(&'s str),
    #[regex("nondet|NONDET", priority = 9)]
    Nondet,
    #[regex(r"[A-Za-z_$'][A-Za-z0-9_.]*(![A-Za-z0-9_.]+)*")]
    Word(&'s str),
    #[regex("[0-9]+", |lexer| lexer.slice().parse().ok())]
    Number(BigInt),
    #[regex(r#""[^"\n]*""#)]
    Text,
}

impl fmt::Display for Token<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Token::Fixed(text) | Token::Word(text) => write!(out, "`{text}`"),
            Token::Nondet => out.write_str("`nondet`"),
            Token::Number(_) => out.write_str("a number"),
            Token::Text => out.write_str("a quoted file name"),
        }
    }
}

pub fn system(sources: &Sources, file: FileId) -> Result<System, Diagnostic> {
    let whole = sources.whole(file);
    let lexemes = lex(sources, whole)?;
    parse(system_parser(file), &lexemes, sources, whole)
}

pub fn atom(sources: &Sources, at: Span) -> Result<Expression, Diagnostic> {
    let lexemes = lex(sources, at)?;
    parse(expression(at.file), &lexemes, sources, at)
}

impl<'t> Words<'t> for Token<'t> {
    const NAME: &'static str = "a variable";

    fn fixed(text: &'static str) -> Self {
        Token::Fixed(text)
    }

    fn name(&self) -> Option<&str> {
        if let Token::Word(text) = self { Some(text) } else { None }
    }
}

fn system_parser<'t>(
    file: FileId,
) -> impl Parser<'t, Stream<'t, Token<'t>>, System, Extra<'t, Token<'t>>> {
    let location = select! {
        Token::Word(name) => name.to_owned(),
        Token::Number(number) => number.to_string(),
    }
    .map_with(move |name, e| Location { name, span: span(file, e.span()) })
    .labelled("a location");
    let field = |keyword| location.delimited_by(fixed(keyword).then(fixed(":")), fixed(";"));
    let shadow = name(file)
        .then_ignore(fixed(","))
        .then(name(file))
        .delimited_by(fixed("SHADOW").then(fixed("(")), fixed(")").then(fixed(";")));
    let origin = fixed("AT")
        .then(fixed("("))
        .then(select! { Token::Number(_) => () }.labelled("a line number"))
        .then(fixed(","))
        .then(just(Token::Text))
        .then(fixed(")"));
    let assume = expression(file).delimited_by(fixed("assume").then(fixed("(")), fixed(")"));
    let assign = name(file).then_ignore(fixed(":=")).then(expression(file));
    let statement = origin
        .or_not()
        .ignore_then(
            assume
                .map(Statement::Assume)
                .or(assign.map(|(to, e)| Statement::Assign(to, e)))
                .map_with(move |statement, e| (statement, span(file, e.span()))),
        )
        .then_ignore(fixed(";"));
    let block = field("FROM").then(statement.repeated().collect()).then(field("TO")).map_with(
        move |((from, statements), to), e| Block {
            from,
            statements,
            to,
            span: span(file, e.span()),
        },
    );
    field("START")
        .then_ignore(field("CUTPOINT").or_not())
        .then(shadow.repeated().collect::<Vec<_>>())
        .then(block.repeated().collect())
        .map(|((start, shadows), blocks)| {
            let shadows = shadows.into_iter().flat_map(|(a, b)| [a.text, b.text]).collect();
            System { start, shadows, blocks }
        })
}

fn expression<'t>(
    file: FileId,
) -> impl Parser<'t, Stream<'t, Token<'t>>, Expression, Extra<'t, Token<'t>>> + Clone {
    recursive(move |expression| {
        let primary = choice((
            select! { Token::Number(number) => Expression::Number(number) },
            name(file).map(Expression::Variable),
            just(Token::Nondet)
                .then(fixed("("))
                .then(fixed(")"))
                .map_with(move |_, e| Expression::Nondet(span(file, e.span()))),
            expression.delimited_by(fixed("("), fixed(")")),
        ))
        .labelled("an expression");
        let binary = |power, table: &'static [(&'static str, Binary)]| {
            let operators: Vec<_> = table.iter().map(|&(text, op)| fixed(text).to(op)).collect();
            infix(left(power), choice(operators).labelled("an operator"), |a, op, b, _| {
                Expression::Binary(op, Box::new(a), Box::new(b))
            })
        };
        let junction = |power, text, junction| {
            infix(left(power), fixed(text).labelled("an operator"), move |a, _, b, _| {
                Expression::Junction(junction, Box::new(a), Box::new(b))
            })
        };
        primary.pratt((
            prefix(7, fixed("-").labelled("an expression"), |_, a, _| {
                Expression::Minus(Box::new(a))
            }),
            binary(6, PRODUCTS),
            binary(5, &[("+", Binary::Add), ("-", Binary::Subtract)]),
            binary(4, COMPARISONS),
            prefix(3, fixed("!").labelled("an expression"), |_, a, _| Expression::Not(Box::new(a))),
            junction(2, "&&", Junction::And),
            junction(1, "||", Junction::Or),
        ))
    })
}

const PRODUCTS: &[(&str, Binary)] = &[
    ("*", Binary::Apply(Operator::Mul)),
    ("/", Binary::Apply(Operator::Div)),
    ("%", Binary::Apply(Operator::Rem)),
];

const COMPARISONS: &[(&str, Binary)] = &[
    ("<", Binary::Less),
    ("<=", Binary::AtMost),
    (">", Binary::Greater),
    (">=", Binary::AtLeast),
    ("==", Binary::Equal),
    ("=", Binary::Equal),
    ("!=", Binary::Unequal),
];
