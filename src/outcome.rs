//! What a call gives back.

use std::fmt;
use std::path::Path;
use std::slice;
use std::sync::Arc;

use muprove_driver::page::verification;
use muprove_driver::report::{self, Report};
use muprove_driver::reproduce::reproducer;
use muprove_driver::{Decided, Reader, Task, sarif};
use muprove_ir::{Diagnostic, Sources};

use crate::Trace;

/// The answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Verdict {
    /// The property is true in every initial state.
    Holds,
    /// It is false in some initial state.
    Fails,
    /// There is no checked proof either way.
    Unknown,
}

/// A verdict with its evidence. It displays as `muprove verify` prints it.
#[derive(Clone)]
pub struct Outcome {
    task: Task,
    decided: Arc<Decided>,
    trace: Option<Trace>,
}

/// The initial values for which a property holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Precondition<'a> {
    /// A C expression.
    pub condition: &'a str,
    /// Whether the property fails for all other initial values.
    pub weakest: bool,
}

/// A C file that makes the compiled program take a counterexample's run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reproducer {
    /// Its text, if there can be one. A comment in it has the command that builds it.
    pub text: Option<String>,
    /// Why it is missing or may take another run, for people.
    pub warnings: Vec<String>,
}

/// Input that cannot be read. It displays as its place and its cause.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{text}")]
pub struct Error {
    text: String,
    position: Option<(usize, usize)>,
}

impl Outcome {
    pub(crate) fn new(task: Task, reader: Reader, report: Report) -> Outcome {
        let trace = report.traces().first().map(Trace::new);
        Outcome { decided: Arc::new(Decided::new(&task, reader, report)), task, trace }
    }

    fn report(&self) -> &Report {
        &self.decided.report
    }

    /// The answer.
    pub fn verdict(&self) -> Verdict {
        match self.report().verdict {
            report::Verdict::Holds => Verdict::Holds,
            report::Verdict::Fails => Verdict::Fails,
            report::Verdict::Unknown => Verdict::Unknown,
        }
    }

    /// Why the verdict is [`Verdict::Unknown`], for people.
    pub fn reason(&self) -> Option<&str> {
        self.report().reason.as_deref()
    }

    /// What the verdict takes for granted, for people.
    pub fn assumptions(&self) -> &[String] {
        &self.report().assumptions
    }

    /// What seems amiss in the input or went wrong in the search, for people.
    pub fn warnings(&self) -> &[String] {
        &self.report().warnings
    }

    /// The counterexample, or the witness of an existential property.
    pub fn trace(&self) -> Option<&Trace> {
        self.trace.as_ref()
    }

    /// The name of the engine that found the proof.
    pub fn engine(&self) -> Option<&str> {
        self.report().engine.as_deref()
    }

    /// What [`Options::precondition`](crate::Options::precondition) asks for.
    pub fn precondition(&self) -> Option<Precondition<'_>> {
        let own = self.report().precondition.as_ref()?;
        Some(Precondition { condition: &own.condition, weakest: own.weakest })
    }

    /// The proof for people, which [`Options::explain`](crate::Options::explain) asks for.
    pub fn explanation(&self) -> Option<String> {
        self.report().explanation.as_ref().map(ToString::to_string)
    }

    /// The object that `--json` prints.
    pub fn json(&self) -> String {
        serde_json::to_string(self.report()).expect("a report has only strings as keys")
    }

    /// The log that `--sarif` writes.
    pub fn sarif(&self) -> String {
        sarif(&self.task.source.path, slice::from_ref(&self.decided))
    }

    /// The page that `--html` writes. See [`Options::illustrate`](crate::Options::illustrate).
    pub fn html(&self) -> String {
        verification(&self.task, self.report().verdict, slice::from_ref(&self.decided))
    }

    /// The harness that `--reproduce` writes, to be stored under this name.
    pub fn reproducer(&self, name: impl AsRef<Path>) -> Reproducer {
        let made = reproducer(self.report(), &self.task, name.as_ref());
        Reproducer { text: made.text, warnings: made.warnings }
    }
}

impl Error {
    pub(crate) fn new(error: &Diagnostic, sources: &Sources) -> Error {
        Error {
            text: error.one_line(sources),
            position: error.span.map(|span| (sources.line(span), sources.column(span))),
        }
    }

    /// The line and the column, each counted from 1, if the error has a place.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.position
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Verdict::Holds => report::Verdict::Holds,
            Verdict::Fails => report::Verdict::Fails,
            Verdict::Unknown => report::Verdict::Unknown,
        }
        .fmt(out)
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.report().fmt(out)
    }
}

impl fmt::Debug for Outcome {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Outcome")
            .field("verdict", &self.verdict())
            .field("reason", &self.reason())
            .field("assumptions", &self.assumptions())
            .field("warnings", &self.warnings())
            .field("trace", &self.trace)
            .finish_non_exhaustive()
    }
}
