//! Aldebaran files: `des (INITIAL, TRANSITIONS, STATES)`, then `(FROM, "LABEL", TO)` on each line.

use indexmap::IndexSet;
use muprove_ir::model::{Certainty, PerState, StateId, Transition};
use muprove_ir::{Diagnostic, FileId, Model, Sources, Span};

use super::{Actions, Line, lines};

pub fn read(sources: &Sources, file: FileId) -> Result<Model, Diagnostic> {
    let mut lines = lines(sources, file);
    let mut header = lines.next().ok_or_else(|| {
        Diagnostic::at(sources.line_span(file, 1), "this file has no header")
            .help("it starts with `des (INITIAL, TRANSITIONS, STATES)`")
    })?;
    header.expect("des")?;
    let mut field = |before| header.expect(before).and_then(|()| number(&mut header));
    let (initial, (promised, promise), (states, _)) = (field("(")?, field(",")?, field(",")?);
    header.expect(")")?;
    header.finish()?;
    let state = |(number, span): (u32, Span)| match number < states {
        true => Ok(StateId(number)),
        false => Err(Diagnostic::at(span, format!("there is no state {number}"))
            .help(format!("the header promises {states} states, which count from 0"))),
    };

    let (mut initial, mut actions, mut transitions) = (state(initial)?, Actions::new(), Vec::new());
    for mut line in lines {
        line.expect("(")?;
        let source = state(number(&mut line)?)?;
        line.expect(",")?;
        let action = actions.id(label(&mut line)?);
        line.expect(",")?;
        let target = state(number(&mut line)?)?;
        line.expect(")")?;
        line.finish()?;
        let certainty = Certainty::Must;
        transitions.push((source, Transition { target, action, certainty, line: line.number }));
    }
    if transitions.len() != promised as usize {
        let found = transitions.len();
        let message =
            format!("the header promises {promised} transitions, but the file has {found}");
        return Err(Diagnostic::at(promise, message));
    }

    let (mut size, mut declared) = (states as usize, Vec::new());
    // States that no line names take no memory.
    if size > 2 * transitions.len() + 1 {
        let mut used = IndexSet::new();
        let ends = transitions.iter_mut().flat_map(|(source, own)| [source, &mut own.target]);
        for state in [&mut initial].into_iter().chain(ends) {
            state.0 = used.insert_full(state.0).0 as u32;
        }
        declared = used.iter().map(|number| (number.to_string(), header.number)).collect();
        size = used.len();
    }
    Ok(Model {
        file,
        initial: vec![initial],
        actions: actions.names(),
        propositions: Vec::new(),
        declared,
        labels: PerState::new(size, &[]),
        transitions: PerState::new(size, &transitions),
    })
}

fn number(line: &mut Line) -> Result<(u32, Span), Diagnostic> {
    let (digits, span) = line.take("a number", |sign| sign.is_ascii_digit())?;
    let mut next = line.rest.trim_start_matches(|sign: char| sign.is_ascii_digit()).chars();
    if next.next() == Some('/') {
        return Err(Diagnostic::at(line.span, "probabilities are not supported"));
    }
    let number = digits.parse().map_err(|_| {
        Diagnostic::at(span, format!("this number is larger than the limit of {}", u32::MAX))
    })?;
    Ok((number, span))
}

/// A label may have commas and quotation marks inside, so it reaches to the last of them.
fn label<'s>(line: &mut Line<'s>) -> Result<&'s str, Diagnostic> {
    if let Some(inside) = line.rest.strip_prefix('"') {
        let length = inside
            .rfind('"')
            .ok_or_else(|| Diagnostic::at(line.span, "this quotation is never closed"))?;
        return Ok(&line.skip(length + 2).0[1..=length]);
    }
    match line.rest.rfind(',') {
        None | Some(0) => Err(line.unexpected("a label, a comma and a state")),
        Some(length) => Ok(line.skip(length).0.trim_end()),
    }
}
