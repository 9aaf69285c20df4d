//! Writes an endless run with as few rows as it can have.
//!
//! An automaton may need several turns of a loop to come round, and some before it settles. A reader
//! sees only the program, whose turns are all alike.

use crate::trace::{Repetition, Row, Trace};

/// The rows that are left are the first ones, so what they need stays where it was. No note is lost.
pub fn tighten(trace: &mut Trace) {
    let Trace { stem, cycle, repetition: Some(Repetition::SameState), deepening: 0, .. } = trace
    else {
        return;
    };
    let repeats = |period: &usize| {
        let mut later = cycle[*period..].iter().zip(cycle.iter());
        cycle.len().is_multiple_of(*period)
            && same_state(&cycle[period - 1], &cycle[cycle.len() - 1])
            && later.all(|(own, earlier)| own.notes.is_empty() && same_step(own, earlier))
    };
    cycle.truncate((1..cycle.len()).find(repeats).unwrap_or(cycle.len()));
    while let ([.., before, early], Some(late)) = (&stem[..], cycle.last())
        && late.notes.is_empty()
        && same_step(early, late)
        && same_state(before, cycle.iter().nth_back(1).unwrap_or(late))
    {
        cycle.pop();
        cycle.splice(..0, stem.pop());
    }
}

fn same_step(a: &Row, b: &Row) -> bool {
    (a.kind, a.line, &a.file, &a.text, a.depth, a.actor)
        == (b.kind, b.line, &b.file, &b.text, b.depth, b.actor)
        && (&a.outcome, &a.event, &a.read, &a.inputs) == (&b.outcome, &b.event, &b.read, &b.inputs)
        && a.changed == b.changed
        && same_state(a, b)
}

/// A local may have no value yet in the first turn.
fn same_state(a: &Row, b: &Row) -> bool {
    let mut rest = b.values.iter();
    a.values.iter().all(|(name, value)| {
        let Some(skipped) = rest.clone().position(|own| own.0 == *name) else { return true };
        rest.nth(skipped).is_some_and(|own| own.1 == *value)
    })
}
