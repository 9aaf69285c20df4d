//! The grammar of properties. Of an atom it finds only the extent: the program's language reads it.

use chumsky::pratt::{infix, left, prefix, right};
use chumsky::prelude::*;
use muprove_ir::{Diagnostic, FileId, Junction, Sources, Span};
use muprove_syntax::{Extra, Lexeme, Stream, span};

use super::token::Token;
use super::{Binary, Form, Property};

/// How many operators a property may have.
const LARGEST_PROPERTY: usize = 10_000;

pub fn parse(
    lexemes: &[Lexeme<Token>],
    sources: &Sources,
    at: Span,
) -> Result<Property, Diagnostic> {
    let mut operators = lexemes.iter().filter(|(token, _)| {
        matches!(
            token,
            Token::Prefix(_)
                | Token::Infix(_)
                | Token::Binder(_)
                | Token::Lambda
                | Token::Apply
                | Token::Sign("!")
        )
    });
    if let Some((_, place)) = operators.nth(LARGEST_PROPERTY) {
        let message =
            format!("the property exceeds the limit of {LARGEST_PROPERTY} operators here");
        return Err(Diagnostic::at(span(at.file, *place), message));
    }
    muprove_syntax::parse(property(at.file), lexemes, sources, at)
}

fn sign<'t>(
    text: &'static str,
) -> impl Parser<'t, Stream<'t, Token<'t>>, Token<'t>, Extra<'t, Token<'t>>> + Clone {
    just(Token::Sign(text))
}

fn property<'t>(
    file: FileId,
) -> impl Parser<'t, Stream<'t, Token<'t>>, Property, Extra<'t, Token<'t>>> {
    let node = move |form, at: SimpleSpan| Property { form, span: span(file, at) };
    recursive(move |property| {
        let grouped = (property.clone().delimited_by(sign("("), sign(")")))
            .or(property.clone().delimited_by(sign("["), sign("]")));
        let pair = select! { Token::Pair(operator) => Binary::Temporal(operator) }
            .then(grouped.clone())
            .then(sign(",").ignore_then(grouped.clone()))
            .map(|((operator, a), b)| Form::Binary(operator, Box::new(a), Box::new(b)));
        let binding = select! { Token::Word(name) => name.to_owned() }
            .labelled("a variable")
            .then(sign(".").ignore_then(property).map(Box::new));
        let fixpoint = select! { Token::Binder(fixpoint) => fixpoint }
            .then(binding.clone())
            .map(|(fixpoint, (name, body))| Form::Fixpoint(fixpoint, name, body));
        let function =
            just(Token::Lambda).ignore_then(binding).map(|(name, body)| Form::Function(name, body));
        let primary = choice((pair, fixpoint, function, atom(file)))
            .map_with(move |form, e| node(form, e.span()))
            .or(grouped.map_with(move |inner: Property, e| node(inner.form, e.span())))
            .labelled("a property");
        let level = |associativity, belongs: fn(Binary) -> bool| {
            let operator = select! { Token::Infix(operator) if belongs(operator) => operator };
            infix(
                associativity,
                operator.labelled("an operator"),
                |a: Property, operator, b: Property, _| Property {
                    span: a.span.to(b.span),
                    form: Form::Binary(operator, Box::new(a), Box::new(b)),
                },
            )
        };
        let unary = select! { Token::Prefix(operator) => operator }.labelled("a property");
        primary.pratt((
            prefix(7, unary, move |operator, a, e| {
                node(Form::Unary(operator, Box::new(a)), e.span())
            }),
            prefix(7, sign("!").labelled("a property"), move |_, a, e| {
                node(Form::Not(Box::new(a)), e.span())
            }),
            infix(left(6), just(Token::Apply), |a: Property, _, b: Property, _| Property {
                span: a.span.to(b.span),
                form: Form::Apply(Box::new(a), Box::new(b)),
            }),
            level(right(5), |operator| matches!(operator, Binary::Temporal(_))),
            level(left(4), |operator| operator == Binary::Junction(Junction::And)),
            level(left(3), |operator| operator == Binary::Junction(Junction::Or)),
            level(right(2), |operator| operator == Binary::Implies),
            level(left(1), |operator| operator == Binary::Iff),
        ))
    })
}

fn atom<'t>(
    file: FileId,
) -> impl Parser<'t, Stream<'t, Token<'t>>, Form, Extra<'t, Token<'t>>> + Clone {
    let inside = move |at: SimpleSpan| Form::Condition(Span::new(file, at.start + 1..at.end - 1));
    // Any tokens in brackets. A failure here is left for the grammar of properties to report.
    let group = |opening| {
        custom(move |input| {
            let (start, mut depth) = (input.cursor(), 0usize);
            loop {
                match input.next() {
                    Some(Token::Sign(text @ ("(" | "["))) if depth > 0 || text == opening => {
                        depth += 1
                    }
                    Some(Token::Sign(")" | "]")) if depth == 1 => return Ok(()),
                    Some(Token::Sign(")" | "]")) if depth > 1 => depth -= 1,
                    Some(_) if depth > 0 => {}
                    _ => {
                        use chumsky::label::LabelError;
                        let nothing = std::iter::empty::<&str>();
                        let at = input.span_since(&start);
                        return Err(LabelError::<Stream<Token>, _>::expected_found(
                            nothing, None, at,
                        ));
                    }
                }
            }
        })
    };
    let name = select! { Token::Word(_) | Token::Literal(_) => () };
    let suffix = choice((group("("), group("["), sign(".").or(sign("!")).ignore_then(name)))
        .labelled("an operator");
    let operand = select! { Token::Arithmetic(_) | Token::Sign("~" | "!") => () }
        .labelled("an expression")
        .repeated()
        .then(name.then_ignore(suffix.repeated()).or(group("(").then_ignore(name.or_not())))
        .labelled("an expression");
    let operator = select! { Token::Arithmetic(_) => () }.labelled("an operator");
    let continued = operand.clone().then(operator.then(operand.clone()).repeated().at_least(1));
    let condition = move |at: SimpleSpan| Form::Condition(span(file, at));

    let label =
        select! { Token::Word(text) | Token::Literal(text) => text, Token::Sign(".") => "." }
            .labelled("a label")
            .repeated()
            .at_least(1)
            .fold(String::new(), |label, part| label + part);
    choice((
        continued.to_span().map(condition),
        just(Token::Quoted).to_span().map(inside),
        just(Token::Word("AP")).ignore_then(group("(").to_span()).map(inside),
        just(Token::Word("at")).ignore_then(label.delimited_by(sign("("), sign(")"))).map(Form::At),
        sign("(").not().ignore_then(operand.to_slice()).map_with(
            move |tokens: &[Lexeme<Token>], e| match tokens {
                [(Token::Word(word), _)] => Form::Word((*word).to_owned()),
                _ => condition(e.span()),
            },
        ),
    ))
}
