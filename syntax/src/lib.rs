//! What the logos lexers and chumsky parsers of muprove share: spans, limits and error messages.
//!
//! This crate is internal to muprove and has no stable interface.

mod nesting;

use std::fmt;
use std::ops::Range;

use chumsky::error::{RichPattern, RichReason};
use chumsky::input::MappedInput;
use chumsky::prelude::*;
use logos::Logos;
use muprove_ir::{Diagnostic, FileId, Sources, Span};

pub use nesting::{LONGEST_CHAIN, Nesting, Role};

/// A token and its bytes in the file.
pub type Lexeme<T> = (T, SimpleSpan);

/// What a parser reads.
pub type Stream<'t, T> = MappedInput<'t, T, SimpleSpan, &'t [Lexeme<T>]>;

/// How a parser fails.
pub type Extra<'t, T> = extra::Err<Rich<'t, T>>;

#[derive(Clone)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

/// Tokens among which are fixed spellings and names.
pub trait Words<'t>: Clone + PartialEq + 't {
    /// What a message calls a name.
    const NAME: &'static str;

    fn fixed(text: &'static str) -> Self;

    fn name(&self) -> Option<&str>;
}

/// Parses a keyword or a sign.
pub fn fixed<'t, T: Words<'t>>(
    text: &'static str,
) -> impl Parser<'t, Stream<'t, T>, T, Extra<'t, T>> + Clone {
    just(T::fixed(text))
}

pub fn name<'t, T: Words<'t>>(
    file: FileId,
) -> impl Parser<'t, Stream<'t, T>, Name, Extra<'t, T>> + Clone {
    let named = chumsky::primitive::select(|token: T, _| token.name().map(str::to_owned));
    named.map_with(move |text, e| Name { text, span: span(file, e.span()) }).labelled(T::NAME)
}

/// Splits the text at `span` into tokens.
pub fn lex<'s, T>(sources: &'s Sources, span: Span) -> Result<Vec<Lexeme<T>>, Diagnostic>
where
    T: Logos<'s, Source = str, Extras: Default>,
{
    lex_with(sources, span, |_, text| Role::of(text))
}

/// The same for a language in which some tokens have another `role` than in C.
pub fn lex_with<'s, T>(
    sources: &'s Sources,
    span: Span,
    mut role: impl FnMut(&T, &str) -> Role,
) -> Result<Vec<Lexeme<T>>, Diagnostic>
where
    T: Logos<'s, Source = str, Extras: Default>,
{
    let text = sources.slice(span);
    let mut nesting = Nesting::default();
    let mut lexemes = Vec::new();
    for (token, range) in T::lexer(text).spanned() {
        let place = Span::new(span.file, span.start + range.start..span.start + range.end);
        let token = token.map_err(|_| {
            let end = span.start + text.ceil_char_boundary(range.start + 1);
            unreadable(&text[range.start..], Span { end, ..place })
        })?;
        nesting
            .pass(role(&token, &text[range]))
            .map_err(|message| Diagnostic::at(place, message))?;
        lexemes.push((token, (place.start..place.end).into()));
    }
    Ok(lexemes)
}

/// The error for text that starts with no token.
pub fn unreadable(rest: &str, at: Span) -> Diagnostic {
    let first = rest.chars().next().unwrap_or(' ');
    let message = match first {
        '"' => "this quotation is never closed".to_owned(),
        '/' if rest.starts_with("/*") => "this comment is never closed".to_owned(),
        _ if first.is_ascii_graphic() => format!("unexpected character `{first}`"),
        _ => format!("unexpected character U+{:04X}", u32::from(first)),
    };
    Diagnostic::at(at, message)
}

/// Runs `parser` on all of `lexemes`, which are those of the text at `span`.
pub fn parse<'t, T, O>(
    parser: impl Parser<'t, Stream<'t, T>, O, Extra<'t, T>>,
    lexemes: &'t [Lexeme<T>],
    sources: &Sources,
    span: Span,
) -> Result<O, Diagnostic>
where
    T: Clone + PartialEq + fmt::Display + 't,
{
    let end = lexemes.last().map_or(span.start, |(_, last)| last.end);
    let result = parser.parse(lexemes.split_token_span((end..end).into())).into_result();
    result.map_err(|errors| describe(&errors[0], sources, span.file))
}

/// A span of chumsky's as one of ours.
pub fn span(file: FileId, span: SimpleSpan) -> Span {
    Span::new(file, Range::from(span))
}

fn describe<T: fmt::Display>(error: &Rich<'_, T>, sources: &Sources, file: FileId) -> Diagnostic {
    let at = span(file, *error.span());
    let (expected, found) = match error.reason() {
        RichReason::Custom(message) => return Diagnostic::at(at, message.to_string()),
        RichReason::ExpectedFound { expected, found } => (expected, found),
    };
    let expected = expected.iter().filter_map(|pattern| match pattern {
        RichPattern::Token(token) => Some(token.to_string()),
        RichPattern::Label(label) => Some(label.to_string()),
        RichPattern::EndOfInput => Some("the end".to_owned()),
        _ => None,
    });
    let found = found.as_ref().map(|_| sources.slice(at));
    Diagnostic::at(at, expectation(expected.collect(), found))
}

/// "expected a, b or c, found `d`", where nothing found is the end of the text.
pub fn expectation(mut expected: Vec<String>, found: Option<&str>) -> String {
    expected.sort();
    expected.dedup();
    let found = found.map_or("the end of the text".to_owned(), |found| format!("`{found}`"));
    match expected.split_last() {
        None => format!("did not expect {found}"),
        Some((only, [])) => format!("expected {only}, found {found}"),
        Some((last, rest)) => format!("expected {} or {last}, found {found}", rest.join(", ")),
    }
}
