//! What a trace leads with: the reason in one sentence, and the inputs.

use std::collections::{HashMap, HashSet};

use indexmap::IndexMap;

use super::effect::repeated;
use crate::trace::{Evidence, Note, Repetition, Row, RowKind, Since, Trace, Unanswered};

/// How many variables a reason names.
const MOST_NAMED: usize = 3;

/// Why the run shows the verdict.
pub fn reason(trace: &Trace) -> String {
    let Some(last) = trace.rows().next_back() else { return String::new() };
    let claim = |Note { formula, truth, .. }: &Note| format!("`{formula}` is {truth}");
    let notes = trace.rows().flat_map(|row| row.notes.iter().map(move |note| (row, note)));
    // The innermost part of the property that the rest of the run shows.
    let pending = notes.clone().rfind(|own| own.1.evidence == Evidence::Sequel);
    let so = match (pending, &trace.unanswered) {
        (Some((row, note)), _) if row.kind != RowKind::Start => {
            format!(", so {} after {}", claim(note), place(trace, row))
        }
        (_, Some(Unanswered { awaited, since })) => match since {
            Since::Start => format!(", so `{awaited}` is never true"),
            Since::Last => format!(", so `{awaited}` is never true again"),
            Since::Trigger { formula, place, .. } => {
                format!(", so `{formula}` at {place} is never followed by `{awaited}`")
            }
        },
        (Some((_, note)), None) => format!(", so {}", claim(note)),
        (None, None) => String::new(),
    };
    if !trace.waits.is_empty() {
        return format!("The run ends in a deadlock: {}.", trace.waits.join("; "));
    }
    if last.kind == RowKind::End
        && (!trace.cycle.is_empty()
            || notes.clone().next().is_none()
            || trace.fault.is_some()
            || trace.unanswered.is_some())
    {
        let how = last
            .text
            .strip_prefix("the run ends")
            .filter(|own| own.starts_with(" in"))
            .unwrap_or_default();
        let fault = trace.fault.as_ref().map(|own| format!(": {own}"));
        return format!(
            "The run ends{how} at {}{}{so}.",
            place(trace, last),
            fault.unwrap_or_default()
        );
    }
    if let Some(head) = trace.cycle.iter().min_by_key(|row| (row.actor, row.depth)) {
        return format!(
            "The run goes round the loop through {} for ever{}{so}.",
            place(trace, head),
            throughout(trace)
        );
    }
    let Some((row, _)) = notes.clone().next_back() else {
        return format!(
            "The run comes to {}, and whatever follows violates the property.",
            place(trace, last)
        );
    };
    let facts = row.notes.iter().filter(|own| !own.formula.is_empty());
    let decisive = facts.clone().any(|own| own.evidence != Evidence::Sequel);
    let facts = Vec::from_iter(
        facts.filter(|own| !decisive || own.evidence != Evidence::Sequel).map(claim),
    );
    let at = match row.kind {
        RowKind::Start => "In the first state".to_owned(),
        _ => format!("After {}", place(trace, row)),
    };
    match facts.is_empty() {
        true => format!("{at}, another run takes over."),
        false => format!("{at}, {}.", facts.join(" and ")),
    }
}

/// For each place that takes inputs, what it is and the values that it gets.
pub fn inputs(trace: &Trace) -> Vec<String> {
    let mut places = IndexMap::<String, [Vec<&str>; 2]>::new();
    let unread = unread(trace);
    for (position, row) in trace.rows().enumerate() {
        for (name, value) in row.inputs.iter().filter(|own| !unread.contains(&*own.0)) {
            let name = if name == "volatile" { "a volatile read" } else { name };
            let written =
                row.written.iter().find(|own| own.0 == name && row.kind == RowKind::Start);
            let value = match (name, value.as_str()) {
                ("malloc()" | "calloc()", "0") => "NULL",
                ("malloc()" | "calloc()", _) => "a block",
                _ => written.map_or(value, |own| &own.1),
            };
            places.entry(name.to_owned()).or_default()[usize::from(position >= trace.stem.len())]
                .push(value);
        }
    }
    let each = places.into_iter().map(|(name, [stem, cycle])| match (&stem[..], &cycle[..]) {
        (_, []) => format!("{name} = {}", repeated(&stem)),
        ([], _) => format!("{name} = {} in the loop", repeated(&cycle)),
        _ => format!("{name} = {}, and in the loop {}", repeated(&stem), repeated(&cycle)),
    });
    each.collect()
}

/// The variables that get an arbitrary value which no step reads, as most locals do when they are declared.
fn unread(trace: &Trace) -> HashSet<&str> {
    let needed =
        HashSet::<usize>::from_iter(trace.rows().flat_map(|row| row.needs.iter().copied()));
    let mut idle = HashMap::new();
    let steps = trace.rows().enumerate().filter(|own| !matches!(own.1.kind, RowKind::Fold { .. }));
    for (position, row) in steps {
        // What the cycle stores may be read in its next turn.
        let dead = row.kind == RowKind::Step
            && !row.watched
            && !needed.contains(&position)
            && position < trace.stem.len();
        for (name, _) in &row.inputs {
            *idle.entry(name.as_str()).or_insert(true) &= dead && row.changed.contains(name);
        }
    }
    idle.into_iter().filter(|own| own.1).map(|own| own.0).collect()
}

/// The property's variables that have one value all through the cycle.
fn throughout(trace: &Trace) -> String {
    let regular = trace.repetition != Some(Repetition::Irregular);
    let steady = trace.watched.iter().filter(|_| regular).filter_map(|name| {
        let value = trace.cycle.first()?.value(name)?;
        // Later turns run the same stores, which give the same values only from the same state.
        let known = |row: &Row| row.steps() <= 1 && trace.repetition == Some(Repetition::SameState);
        let same = |row: &Row| {
            row.value(name) == Some(value) && (known(row) || !row.changed.contains(name))
        };
        trace.cycle.iter().all(same).then(|| format!("{name} = {value}"))
    });
    let steady = Vec::from_iter(steady.take(MOST_NAMED));
    if steady.is_empty() {
        String::new()
    } else {
        format!(", with {} throughout", steady.join(" and "))
    }
}

fn place(trace: &Trace, row: &Row) -> String {
    match row.file.as_ref().or(trace.home.as_ref()) {
        Some(file) => format!("{file}:{}", row.line),
        None => format!("line {}", row.line),
    }
}
