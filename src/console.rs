//! Standard output and standard error, and diagnostics drawn on the user's text.

use std::io::{self, IsTerminal, Write};

use ariadne::{Color, Config, IndexType, Label, Report, ReportKind, Source};
use muprove_ir::{Diagnostic, Sources, Span};

/// A longer line is not drawn: it would fill the screen.
const LONGEST_DRAWN_LINE: usize = 500;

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
        std::process::exit(crate::Exit::BadInput as i32);
    }
}

/// Writes one line to standard error.
pub fn note(severity: Severity, message: &str) {
    _ = writeln!(io::stderr(), "{}: {message}", severity.word());
}

/// Writes a diagnostic to standard error.
pub fn diagnose(severity: Severity, diagnostic: &Diagnostic, sources: &Sources) {
    let line = |span: Span| sources.line_span(span.file, sources.line(span));
    let drawable =
        |span: &Span| (1..=LONGEST_DRAWN_LINE).contains(&sources.slice(line(*span)).len());
    let Some(span) = diagnostic.span.filter(drawable) else {
        return note(severity, &one_line(diagnostic, sources));
    };
    let colour =
        io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|v| v.is_empty());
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

/// `file:line: message (help)`.
pub fn one_line(diagnostic: &Diagnostic, sources: &Sources) -> String {
    let place = diagnostic.span.map(|span| format!("{}: ", sources.place(span)));
    let help = diagnostic.help.as_ref().map(|help| format!(" ({help})"));
    format!("{}{}{}", place.unwrap_or_default(), diagnostic.message, help.unwrap_or_default())
}

impl Severity {
    fn word(self) -> &'static str {
        match self {
            Severity::Error => "Error",
            Severity::Warning => "Warning",
        }
    }
}
