//! The grammar of HOA files.

use std::fmt;
use std::ops::Range;

use chumsky::pratt::{infix, left, prefix};
use chumsky::prelude::*;
use logos::{Lexer, Logos};
use muprove_ir::{Diagnostic, FileId, Junction, Sources, Span};
use muprove_syntax::{Extra, Role, Stream, lex_with, parse, span};

/// How many states and edges a file may list. Fewer count for the automaton's own limits, since
/// parallel edges become one and what is not reached is dropped.
const MOST_LISTED: usize = 1_000_000;

pub enum Expression<'s> {
    Constant(bool),
    Number(usize),
    Alias(&'s str),
    Not(Box<Expression<'s>>),
    Junction(Junction, Box<Expression<'s>>, Box<Expression<'s>>),
    /// `Inf` or `Fin` of a set.
    Set(&'s str, Box<Expression<'s>>),
}

pub enum Header<'s> {
    States(usize),
    Start(Vec<usize>),
    Propositions(Vec<Span>),
    Alias(&'s str, Expression<'s>),
    /// The number of sets, and the condition.
    Acceptance(usize, Expression<'s>),
    Other(&'s str),
}

pub struct State<'s> {
    pub label: Option<Expression<'s>>,
    pub number: usize,
    pub marks: Vec<usize>,
    pub edges: Vec<WrittenEdge<'s>>,
    pub span: Span,
}

pub struct WrittenEdge<'s> {
    pub label: Option<Expression<'s>>,
    pub targets: Vec<usize>,
    pub marks: Vec<usize>,
    pub span: Span,
}

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"\s+")]
#[logos(skip("/\\*", comment))]
enum Token<'s> {
    #[regex(
        r"HOA:|States:|Start:|AP:|Alias:|Acceptance:|State:|--BODY--|--END--|[!&|()\[\]{}]",
        priority = 20
    )]
    Fixed(&'s str),
    #[regex(r"[A-Za-z_][A-Za-z0-9_.-]*:")]
    Header(&'s str),
    #[regex(r"[A-Za-z_][A-Za-z0-9_.-]*")]
    Word(&'s str),
    #[regex(r"@[A-Za-z0-9_-]+")]
    Alias(&'s str),
    #[regex("[0-9]+", |lexer| lexer.slice().parse().ok())]
    Number(usize),
    #[regex(r#""([^"\\]|\\[\s\S])*""#)]
    Text,
}

/// Skips a comment, in which others may nest.
fn comment<'s>(lexer: &mut Lexer<'s, Token<'s>>) -> Result<(), ()> {
    let length = comment_length(lexer.remainder()).ok_or(())?;
    lexer.bump(length);
    Ok(())
}

/// How many bytes of the text after a `/*` belong to the comment.
fn comment_length(text: &str) -> Option<usize> {
    let (mut depth, mut position) = (1, 0);
    while depth > 0 {
        (depth, position) = match &text.as_bytes()[position..] {
            [] => return None,
            [b'/', b'*', ..] => (depth + 1, position + 2),
            [b'*', b'/', ..] => (depth - 1, position + 2),
            _ => (depth, position + 1),
        };
    }
    Some(position)
}

/// The text in which each string has what its escapes stand for, and blanks up to its old length.
pub fn unescaped(text: &str) -> String {
    let mut plain = text.to_owned();
    for (_, range) in Token::lexer(text).spanned().filter(|own| own.0 == Ok(Token::Text)) {
        let (inside, mut escaped) = (range.start + 1..range.end - 1, false);
        let mut meant = String::from_iter(text[inside.clone()].chars().filter(|&sign| {
            escaped = sign == '\\' && !escaped;
            !escaped
        }));
        meant += &" ".repeat(inside.len() - meant.len());
        plain.replace_range(inside, &meant);
    }
    plain
}

impl fmt::Display for Token<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Token::Fixed(text) | Token::Header(text) | Token::Word(text) | Token::Alias(text) => {
                write!(out, "`{text}`")
            }
            Token::Number(_) => out.write_str("a number"),
            Token::Text => out.write_str("a quoted text"),
        }
    }
}

pub type Written<'s> = (Vec<(Header<'s>, Span)>, Vec<State<'s>>);

fn grammar<'t>(
    file: FileId,
) -> impl Parser<'t, Stream<'t, Token<'t>>, Written<'t>, Extra<'t, Token<'t>>> {
    let fixed = |text| just(Token::Fixed(text));
    let number = select! { Token::Number(number) => number }.labelled("a number");
    let expression = recursive(|expression| {
        let grouped = expression.delimited_by(fixed("("), fixed(")"));
        let set = select! { Token::Word(name @ ("Inf" | "Fin")) => name }.then(grouped.clone());
        let simple = select! {
            Token::Word("t") => Expression::Constant(true),
            Token::Word("f") => Expression::Constant(false),
            Token::Number(number) => Expression::Number(number),
            Token::Alias(name) => Expression::Alias(name),
        };
        let junction = |power, sign, junction| {
            infix(left(power), fixed(sign), move |a, _, b, _| {
                Expression::Junction(junction, Box::new(a), Box::new(b))
            })
        };
        choice((simple, set.map(|(name, set)| Expression::Set(name, Box::new(set))), grouped))
            .labelled("an expression")
            .pratt((
                prefix(3, fixed("!"), |_, inner, _| Expression::Not(Box::new(inner))),
                junction(2, "&", Junction::And),
                junction(1, "|", Junction::Or),
            ))
    });
    let states = number.separated_by(fixed("&")).at_least(1).collect::<Vec<_>>();
    let text = just(Token::Text)
        .to_span()
        .map(move |at: SimpleSpan| Span::new(file, at.start + 1..at.end - 1));
    let propositions =
        number.then(text.repeated().collect::<Vec<_>>()).try_map(|(count, texts), at| {
            match count == texts.len() {
                true => Ok(Header::Propositions(texts)),
                false => Err(Rich::custom(
                    at,
                    format!("this announces {count} APs and names {}", texts.len()),
                )),
            }
        });
    let header = choice((
        fixed("States:").ignore_then(number).map(Header::States),
        fixed("Start:").ignore_then(states).map(Header::Start),
        fixed("AP:").ignore_then(propositions),
        fixed("Alias:")
            .ignore_then(select! { Token::Alias(name) => name })
            .then(expression.clone())
            .map(|(name, value)| Header::Alias(name, value)),
        fixed("Acceptance:")
            .ignore_then(number)
            .then(expression.clone())
            .map(|(count, condition)| Header::Acceptance(count, condition)),
        select! { Token::Header(name) => Header::Other(name) }.then_ignore(
            select! { Token::Word(_) | Token::Number(_) | Token::Text | Token::Fixed("!") => () }
                .repeated(),
        ),
    ));
    let label = expression.delimited_by(fixed("["), fixed("]")).or_not();
    let marks = number
        .repeated()
        .collect::<Vec<_>>()
        .delimited_by(fixed("{"), fixed("}"))
        .or_not()
        .map(Option::unwrap_or_default);
    let edge = group((label.clone(), states, marks)).map_with(move |(label, targets, marks), e| {
        WrittenEdge { label, targets, marks, span: span(file, e.span()) }
    });
    let state = fixed("State:").ignore_then(group((
        label,
        number.then_ignore(just(Token::Text).or_not()),
        marks,
        edge.repeated().collect(),
    )));
    let state = state.map_with(move |(label, number, marks, edges), e| State {
        label,
        number,
        marks,
        edges,
        span: span(file, e.span()),
    });
    fixed("HOA:")
        .then(just(Token::Word("v1")).or(just(Token::Word("v1.1"))))
        .ignore_then(
            header.map_with(move |header, e| (header, span(file, e.span()))).repeated().collect(),
        )
        .then(state.repeated().collect().delimited_by(fixed("--BODY--"), fixed("--END--")))
}

/// Calls `then` on the headers and the states of a file.
pub fn with_written<T>(
    sources: &Sources,
    file: FileId,
    then: impl FnOnce(Written) -> Result<T, Diagnostic>,
) -> Result<T, Diagnostic> {
    let whole = sources.whole(file);
    if let Some(at) = listed(sources.text(file)).nth(MOST_LISTED) {
        let message = format!("this exceeds the limit of {MOST_LISTED} states and edges in a file");
        return Err(Diagnostic::at(Span::new(file, at), message));
    }
    let role = |_: &Token, text: &str| if text == "State:" { Role::Ends } else { Role::of(text) };
    let lexemes = lex_with(sources, whole, role)?;
    then(parse(grammar(file), &lexemes, sources, whole)?)
}

/// The place of each state's number and each edge's target in the body.
fn listed(text: &str) -> impl Iterator<Item = Range<usize>> {
    let body = Token::lexer(text).spanned().skip_while(|own| own.0 != Ok(Token::Fixed("--BODY--")));
    let mut enclosed = false;
    body.filter_map(move |(token, at)| {
        if let Ok(Token::Fixed(sign @ ("[" | "{" | "]" | "}"))) = token {
            enclosed = matches!(sign, "[" | "{");
        }
        (!enclosed && matches!(token, Ok(Token::Number(_)))).then_some(at)
    })
}
