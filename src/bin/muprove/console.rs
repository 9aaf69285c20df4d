//! Standard output and standard error, and diagnostics drawn on the user's text.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

use ariadne::{Color, Config, IndexType, Label, Report, ReportKind, Source};
use clap::builder::styling::{AnsiColor, Style};
use muprove_driver::Reader;
use muprove_ir::{Diagnostic, Sources, Span};
use serde::Serialize;

use crate::Exit;

/// A longer line is not drawn: it would fill the screen.
const LONGEST_DRAWN_LINE: usize = 500;
/// A narrower terminal gets lines of this width.
const NARROWEST: usize = 60;

#[derive(Clone, Copy)]
pub enum Severity {
    Error,
    Warning,
}

/// Writes to standard output. A reader that has gone away is no error.
pub fn out(text: &str) {
    let mut stdout = io::stdout().lock();
    if let Err(error) = stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush())
        && error.kind() != io::ErrorKind::BrokenPipe
    {
        note(Severity::Error, &format!("cannot write to standard output: {error}"));
        std::process::exit(Exit::BadInput as i32);
    }
}

/// Writes one line to standard error.
pub fn note(severity: Severity, message: &str) {
    _ = writeln!(io::stderr(), "{}: {message}", severity.word());
}

/// Writes a diagnostic to standard error.
fn diagnose(severity: Severity, diagnostic: &Diagnostic, sources: &Sources) {
    let line = |span: Span| sources.line_span(span.file, sources.line(span));
    let drawable =
        |span: &Span| (1..=LONGEST_DRAWN_LINE).contains(&sources.slice(line(*span)).len());
    let Some(span) = diagnostic.span.filter(drawable) else {
        return note(severity, &diagnostic.one_line(sources));
    };
    let colour = is_coloured(&io::stderr());
    let (name, text) = (sources.name(span.file), sources.text(span.file));
    // Only the first line of a long construct is marked.
    let place = (name, span.start..span.end.min(line(span).end));
    let (kind, paint) = match severity {
        Severity::Error => (ReportKind::Error, Color::Red),
        Severity::Warning => (ReportKind::Warning, Color::Yellow),
    };
    let mut report = Report::build(kind, place.clone())
        .with_config(Config::new().with_color(colour).with_index_type(IndexType::Byte))
        .with_message(&diagnostic.message)
        .with_label(Label::new(place).with_message("here").with_color(paint));
    report.with_helps(&diagnostic.help);
    let mut drawn = Vec::new();
    _ = report.finish().write((name, Source::from(text)), &mut drawn);
    _ = io::stderr().write_all(&drawn);
}

pub fn warn(warnings: &[Diagnostic], sources: &Sources) {
    warnings.iter().for_each(|warning| diagnose(Severity::Warning, warning, sources));
}

/// Writes the warnings, and the error if there is one.
pub fn conclude<T>(reader: &Reader, result: Result<T, Diagnostic>) -> Result<T, Exit> {
    warn(&reader.warnings, &reader.sources);
    result.map_err(|error| {
        diagnose(Severity::Error, &error, &reader.sources);
        Exit::BadInput
    })
}

/// Writes an error that has no place in a text.
pub fn refuse(error: impl Display) -> Exit {
    note(Severity::Error, &error.to_string());
    Exit::BadInput
}

/// The text with its first word in the colour of the way that a command ends, on a terminal.
pub fn painted(text: &str, exit: Exit) -> String {
    let (word, rest) = text.split_at(text.find(char::is_whitespace).unwrap_or(text.len()));
    let colour = match exit {
        Exit::Yes => AnsiColor::Green,
        Exit::Unknown => AnsiColor::Yellow,
        Exit::No | Exit::BadInput | Exit::Fault => AnsiColor::Red,
    };
    let style = if is_coloured(&io::stdout()) { colour.on_default().bold() } else { Style::new() };
    format!("{style}{word}{style:#}{rest}")
}

/// The width of the terminal, if standard output is one.
pub fn columns() -> Option<usize> {
    console::Term::stdout().size_checked().map(|(_, columns)| usize::from(columns).max(NARROWEST))
}

/// One line of JSON.
pub fn json(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("an answer is plain data") + "\n"
}

fn is_coloured(stream: &impl IsTerminal) -> bool {
    let variable = |name| std::env::var_os(name).unwrap_or_default();
    stream.is_terminal() && variable("NO_COLOR").is_empty() && variable("TERM") != "dumb"
}

impl Severity {
    fn word(self) -> &'static str {
        match self {
            Severity::Error => "Error",
            Severity::Warning => "Warning",
        }
    }
}
