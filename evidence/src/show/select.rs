//! Picks the rows of a trace that matter to the property.
//!
//! Those are the rows with a note, the last one, the stores to the property's variables, the decisions
//! of the cycle and those that may be the bug, and then what these depend on, nearest first.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use crate::trace::{Row, RowKind, Since, Trace};

/// A trace of at most so many rows is shown whole, as is one of several actors that fits.
const SHORT: usize = 20;

/// A line of a table.
pub enum Line<'a> {
    Row(&'a Row),
    /// Rows that are left out, with so many steps.
    Gap(usize),
}

/// For each row, whether it is shown in a table of at most so many `lines`, notes included.
pub fn selected(trace: &Trace, lines: usize) -> Vec<bool> {
    let rows = Vec::from_iter(trace.rows());
    let height = |shown: &[bool]| {
        let all = parts(trace, shown).into_iter().flatten();
        all.map(|line| if let Line::Row(row) = line { 1 + row.notes.len() } else { 1 })
            .sum::<usize>()
    };
    let mut shown = vec![true; rows.len()];
    // A store that is lost in a race is one on which nothing depends.
    if (rows.len() <= SHORT || trace.actors.len() > 1) && height(&shown) <= lines {
        return shown;
    }
    shown.fill(false);
    for position in by_relevance(trace, &rows) {
        let mut more = shown.clone();
        // A row comes with the calls that it is in.
        std::iter::successors(Some(position), |&own| caller(&rows, own))
            .for_each(|own| more[own] = true);
        // A gap of one row takes as much room as that row.
        for own in 1..rows.len() - 1 {
            more[own] |= more[own - 1] && more[own + 1] && rows[own].notes.is_empty();
        }
        if height(&more) <= lines {
            shown = more;
        }
    }
    shown
}

/// The lines of the stem and those of the cycle.
pub fn parts<'a>(trace: &'a Trace, shown: &[bool]) -> [Vec<Line<'a>>; 2] {
    let (stem, cycle) = shown.split_at(trace.stem.len());
    [(&trace.stem, stem), (&trace.cycle, cycle)].map(|(rows, shown)| {
        let mut lines = Vec::new();
        for (row, shown) in rows.iter().zip(shown) {
            match (shown, lines.last_mut()) {
                (true, _) => lines.push(Line::Row(row)),
                (false, Some(Line::Gap(steps))) => *steps = steps.saturating_add(row.steps()),
                (false, _) => lines.push(Line::Gap(row.steps())),
            }
        }
        lines.retain(|line| !matches!(line, Line::Gap(0)));
        lines
    })
}

/// The positions of the rows that matter, the most important first.
fn by_relevance(trace: &Trace, rows: &[&Row]) -> Vec<usize> {
    // The rows of a finite model have no dependencies, and all matter.
    let flat = rows.iter().all(|row| row.needs.is_empty());
    let seed = |position: usize, row: &Row| match () {
        () if position == 0 || position + 2 >= rows.len() || position == trace.stem.len() => {
            Some(0)
        }
        () if !row.notes.is_empty() || row.kind == RowKind::Wait => Some(1),
        () if row.watched || row.event.is_some() => {
            Some(if position < trace.stem.len() { 3 } else { 1 })
        }
        () if position >= trace.stem.len() && row.outcome.is_some() => Some(2 + row.depth),
        () if position > 0 && rows[position - 1].actor != row.actor => Some(4),
        () => flat.then(|| 4 + position.min(rows.len() - position)),
    };
    let seeds = (rows.iter().enumerate())
        .filter_map(|(own, row)| Some((Reverse(seed(own, row)?), own)))
        .chain(ways_out(trace, rows).into_iter().map(|own| (Reverse(1), own)))
        .chain(exceptions(rows).map(|own| (Reverse(3), own)));
    let (mut pending, mut seen, mut order) =
        (BinaryHeap::from_iter(seeds), vec![false; rows.len()], Vec::new());
    while let Some((Reverse(distance), position)) = pending.pop() {
        if !std::mem::replace(&mut seen[position], true) {
            order.push(position);
            let needs = rows[position].needs.iter().filter(|&&own| own < rows.len());
            pending.extend(needs.map(|&own| (Reverse(distance + 1), own)));
            pending.extend(returned_by(rows, position).map(|own| (Reverse(distance + 1), own)));
            pending.extend(decision(rows, position).map(|own| (Reverse(distance + 2), own)));
        }
    }
    order
}

/// From the last row that concerns the property, the decisions by which its actor leaves each call
/// that it is in. An early `return` is among them.
fn ways_out(trace: &Trace, rows: &[&Row]) -> Vec<usize> {
    let from = match trace.unanswered.as_ref().map(|own| &own.since) {
        Some(Since::Trigger { row, .. }) => Some(*row).filter(|own| *own < rows.len()),
        _ => rows[..rows.len().saturating_sub(2)]
            .iter()
            .rposition(|row| row.watched || row.event.is_some()),
    };
    let Some(from) = from else { return Vec::new() };
    let (mut depth, mut last, mut all) = (rows[from].depth, None, vec![from]);
    for (position, row) in
        rows.iter().enumerate().skip(from).filter(|own| own.1.actor == rows[from].actor)
    {
        if row.depth < depth {
            depth = row.depth;
            all.extend(last.take());
        }
        if row.depth == depth && row.outcome.is_some() {
            last = Some(position);
        }
    }
    all.into_iter().chain(last).collect()
}

/// The branches that go some way only once, and at other times another.
fn exceptions(rows: &[&Row]) -> impl Iterator<Item = usize> {
    let mut branches = HashMap::<_, HashMap<&str, Vec<usize>>>::new();
    for (position, row) in rows.iter().enumerate() {
        if let Some(outcome) = &row.outcome {
            let ways = branches.entry((&row.file, row.line, &row.text)).or_default();
            ways.entry(outcome).or_default().push(position);
        }
    }
    let ways = branches.into_values().filter(|own| own.len() > 1).flat_map(HashMap::into_values);
    ways.filter(|own| own.len() == 1).flatten()
}

/// The last branch of the call that has returned just before a row.
fn returned_by(rows: &[&Row], position: usize) -> Option<usize> {
    let mut inside =
        earlier(rows, position).take_while(|&own| rows[own].depth > rows[position].depth);
    inside.find(|&own| rows[own].depth == rows[position].depth + 1 && rows[own].outcome.is_some())
}

/// The same actor's earlier rows, latest first.
fn earlier<'r>(rows: &'r [&Row], position: usize) -> impl Iterator<Item = usize> + 'r {
    (0..position).rev().filter(move |&own| rows[own].actor == rows[position].actor)
}

fn caller(rows: &[&Row], position: usize) -> Option<usize> {
    let outer = earlier(rows, position).find(|&own| rows[own].depth < rows[position].depth)?;
    // The calls of a deep recursion would fill the table.
    (rows[outer].kind == RowKind::Call && rows[position].depth <= 4).then_some(outer)
}

/// The last branch before a row, in its call or one around that.
fn decision(rows: &[&Row], position: usize) -> Option<usize> {
    let mut depth = rows[position].depth;
    earlier(rows, position).find(|&own| {
        depth = depth.min(rows[own].depth);
        rows[own].depth == depth && rows[own].outcome.is_some()
    })
}
