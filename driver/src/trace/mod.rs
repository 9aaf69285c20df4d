//! Traces for people (`text`) and for programs (`json`).

mod json;
pub mod text;

use muprove_temporal::trace::{Evidence, Trace};

use crate::report::Verdict;

/// A run that shows the verdict, followed by those that its notes refer to.
pub struct Runs {
    verdict: Verdict,
    pub traces: Vec<Trace>,
}

impl Runs {
    /// `None` for a `holds` if the run shows nothing but an initial state.
    pub fn new(verdict: Verdict, traces: Vec<Trace>) -> Option<Runs> {
        let mut notes = traces.iter().flat_map(|trace| &trace.stem).flat_map(|row| &row.notes);
        let shows =
            notes.any(|note| matches!(note.evidence, Evidence::Sequel | Evidence::Branch(_)));
        (verdict == Verdict::Fails || shows).then_some(Runs { verdict, traces })
    }

    /// What the run at this position is called.
    pub fn title(&self, position: usize) -> String {
        match (position, self.verdict) {
            (0, Verdict::Holds) => "Witness".to_owned(),
            (0, _) => "Counterexample".to_owned(),
            _ => format!("Run {}", position + 1),
        }
    }
}
