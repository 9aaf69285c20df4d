//! Finite models. They may have millions of lines, so each line is read by itself and no tokens
//! are kept.

pub mod aut;
pub mod kripke;

use indexmap::IndexSet;
use muprove_ir::model::ActionId;
use muprove_ir::{Diagnostic, FileId, Sources, Span};
use muprove_syntax::expectation;

/// What is left to read of a line.
#[derive(Clone, Copy)]
struct Line<'s> {
    rest: &'s str,
    /// Where `rest` starts and ends.
    span: Span,
    number: u32,
}

/// The lines that are neither blank nor a comment.
fn lines(sources: &Sources, file: FileId) -> impl Iterator<Item = Line<'_>> {
    let mut start = 0;
    let all = sources.text(file).split('\n').zip(1..).map(move |(rest, number)| {
        let mut line = Line { rest, span: Span::new(file, start..start + rest.len()), number };
        start += rest.len() + 1;
        line.skip(0);
        line
    });
    all.filter(|line| !line.is_over())
}

impl<'s> Line<'s> {
    fn is_over(&self) -> bool {
        self.rest.is_empty() || self.rest.starts_with('#') || self.rest.starts_with("//")
    }

    /// Takes so many bytes, and the blanks after them.
    fn skip(&mut self, length: usize) -> (&'s str, Span) {
        let (taken, span) =
            (&self.rest[..length], Span { end: self.span.start + length, ..self.span });
        self.rest = self.rest[length..].trim_start();
        self.span.start = self.span.end - self.rest.len();
        (taken, span)
    }

    fn accept(&mut self, sign: &str) -> bool {
        self.rest.starts_with(sign).then(|| self.skip(sign.len())).is_some()
    }

    fn expect(&mut self, sign: &str) -> Result<(), Diagnostic> {
        if self.accept(sign) { Ok(()) } else { Err(self.unexpected(&format!("`{sign}`"))) }
    }

    /// Takes one or more characters that `belong`, which a message calls `what`.
    fn take(
        &mut self,
        what: &str,
        belong: impl Fn(char) -> bool,
    ) -> Result<(&'s str, Span), Diagnostic> {
        match self.rest.find(|sign| !belong(sign)).unwrap_or(self.rest.len()) {
            0 => Err(self.unexpected(what)),
            length => Ok(self.skip(length)),
        }
    }

    fn finish(&self) -> Result<(), Diagnostic> {
        if self.is_over() { Ok(()) } else { Err(self.unexpected("the end of the line")) }
    }

    fn unexpected(&self, expected: &str) -> Diagnostic {
        const QUOTED: usize = 20;
        let Some(word) = self.rest.split_whitespace().next() else {
            return Diagnostic::at(self.span, format!("expected {expected}, but the line ends"));
        };
        let found = &word[..word.floor_char_boundary(QUOTED)];
        let span = Span { end: self.span.start + found.len(), ..self.span };
        Diagnostic::at(span, expectation(vec![expected.to_owned()], Some(found)))
    }
}

/// The actions so far. The first is [`ActionId::NONE`].
struct Actions<'s>(IndexSet<&'s str>);

impl<'s> Actions<'s> {
    fn new() -> Actions<'s> {
        Actions(IndexSet::from([""]))
    }

    fn id(&mut self, name: &'s str) -> ActionId {
        ActionId(self.0.insert_full(name).0 as u32)
    }

    fn names(&self) -> Vec<String> {
        self.0.iter().map(|&name| name.to_owned()).collect()
    }
}
