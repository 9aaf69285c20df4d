//! A trace as the `trace` of `--json`.

use std::collections::BTreeMap;

use crate::trace::{Evidence, Repetition, Row, RowKind, Trace};
use serde::{Serialize, Serializer};

use super::{Runs, summary};

#[derive(Serialize)]
struct Run<'a> {
    stem: Vec<Step<'a>>,
    r#loop: Vec<Step<'a>>,
    repetition: Option<&'static str>,
    condition: Option<&'a str>,
    deepening: usize,
    reason: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    branches: Option<Vec<Run<'a>>>,
}

#[derive(Serialize)]
struct Step<'a> {
    kind: &'static str,
    line: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<&'a str>,
    text: &'a str,
    depth: usize,
    values: BTreeMap<&'a str, &'a str>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    written: BTreeMap<&'a str, &'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    actor: Option<&'a str>,
    changed: &'a [String],
    inputs: Vec<Input<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    outcome: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    event: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    read: Option<&'a str>,
    #[serde(flatten)]
    fold: Option<Fold>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    notes: Vec<Note<'a>>,
}

#[derive(Serialize)]
struct Input<'a> {
    name: &'a str,
    value: &'a str,
}

#[derive(Serialize)]
struct Fold {
    turns: usize,
    steps: usize,
}

#[derive(Serialize)]
struct Note<'a> {
    formula: &'a str,
    truth: bool,
    evidence: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    branch: Option<usize>,
}

impl Serialize for Runs {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut runs = self.traces.iter().map(run);
        runs.next()
            .map(|first| Run { branches: Some(runs.collect()), ..first })
            .serialize(serializer)
    }
}

fn run(trace: &Trace) -> Run<'_> {
    let (repetition, condition) = match &trace.repetition {
        None => (None, None),
        Some(Repetition::SameState) => (Some("same-state"), None),
        Some(Repetition::Keeps { condition, same_inputs: true }) => {
            (Some("same-inputs"), Some(condition.as_str()))
        }
        Some(Repetition::Keeps { condition, .. }) => (Some("new-inputs"), Some(condition.as_str())),
        Some(Repetition::Irregular) => (Some("irregular"), None),
    };
    let [stem, cycle] =
        [&trace.stem, &trace.cycle].map(|rows| rows.iter().map(|row| step(trace, row)).collect());
    Run {
        stem,
        r#loop: cycle,
        repetition,
        condition,
        deepening: trace.deepening,
        reason: summary::reason(trace),
        branches: None,
    }
}

fn step<'a>(trace: &'a Trace, row: &'a Row) -> Step<'a> {
    let (kind, fold) = match row.kind {
        RowKind::Start => ("start", None),
        RowKind::Step => ("step", None),
        RowKind::Call => ("call", None),
        RowKind::Fold { turns, steps } => ("fold", Some(Fold { turns, steps })),
        RowKind::Wait => ("wait", None),
        RowKind::End => ("end", None),
    };
    let notes = row.notes.iter().map(|note| {
        let (evidence, branch) = match note.evidence {
            Evidence::State => ("state", None),
            Evidence::Sequel => ("sequel", None),
            Evidence::Branch(position) => ("branch", Some(position - 1)),
            Evidence::Continuation(position) => ("continuation", Some(position - 1)),
            Evidence::AllRuns => ("all-runs", None),
            Evidence::Proof => ("proof", None),
        };
        Note { formula: &note.formula, truth: note.truth, evidence, branch }
    });
    Step {
        kind,
        line: row.line,
        file: row.file.as_deref(),
        text: &row.text,
        depth: row.depth,
        values: row.values.iter().map(|(name, value)| (name.as_str(), value.as_str())).collect(),
        written: row.written.iter().map(|(name, value)| (name.as_str(), value.as_str())).collect(),
        actor: row.actor.map(|own| trace.actors[own].as_str()),
        changed: &row.changed,
        inputs: row.inputs.iter().map(|(name, value)| Input { name, value }).collect(),
        outcome: row.outcome.as_deref(),
        event: row.event.as_deref(),
        read: row.read.as_deref(),
        fold,
        notes: notes.collect(),
    }
}
