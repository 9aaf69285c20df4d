//! The page of `verify --html`.

use std::collections::{BTreeMap, BTreeSet};

use maud::{Markup, PreEscaped, html};
use muprove_evidence::explanation::Lemma;
use muprove_evidence::show::Runs;
use muprove_evidence::show::effect::effect;
use muprove_evidence::show::select::selected;
use muprove_evidence::show::text::{place, repetition, sentence, statement};
use muprove_evidence::show::{plural, summary};
use muprove_evidence::trace::{Row, Trace};
use muprove_ir::{FileId, Sources};

use super::graph::graph;
use crate::report::{Report, Verdict};
use crate::{Decided, Task};

/// Of a longer file, only these and the lines that the trace or the proof refers to are shown.
const MOST_LINES: usize = 12_000;
/// So many rows of a trace stand out.
const PROMINENT: usize = 50;

pub fn verification(task: &Task, verdict: Verdict, all: &[Decided]) -> String {
    let mut name = muprove_frontend::text::name(&task.source.path);
    if let more @ 1.. = task.c.linked.len() {
        name += &format!(" and {}", plural(more, "more file"));
    }
    let body = html! {
        h1 { span .verdict.(verdict) { (verdict) } " " (name) }
        @if all.len() > 1 {
            ul .summary {
                @for (number, Decided { property, report, .. }) in all.iter().enumerate() {
                    li { span .verdict.(report.verdict) { (report.verdict) } " " a href={ "#property-" (number) } { code { (property) } } }
                }
            }
        }
        @for (number, own) in all.iter().enumerate() { (section(number, own, all.len() > 1)) }
        script { (PreEscaped(include_str!("step.js"))) }
    };
    super::page(&format!("{verdict}: {name}"), body)
}

fn section(number: usize, Decided { property, report, reader }: &Decided, several: bool) -> Markup {
    let sources = &reader.sources;
    let formula =
        reader.formula.map(|span| sources.excerpt(span)).filter(|own| !property.contains(own));
    let fairness = sources
        .names()
        .zip(0..)
        .filter(|own| own.0 == "--fair")
        .map(|own| sources.text(FileId(own.1)));
    html! {
        section .property id={ "property-" (number) } {
            h2 { @if several { span .verdict.(report.verdict) { (report.verdict) } " " } code { (property) } }
            ul .facts {
                @if let Some(reason) = &report.reason { li { b { "Reason: " } (reason) } }
                @if let Some(formula) = formula { li { b { "Formula: " } code { (formula) } } }
                @for formula in fairness { li { b { "Fairness: " } code { (formula) } } }
                @for assumption in &report.assumptions { li { b { "Assuming: " } (assumption) } }
                @for warning in &report.warnings { li .warning { b { "Warning: " } (warning) } }
                @if let Some(own) = &report.precondition { li { (own) } }
                @if let Some(word) = &report.word { li { b { "Decided by the word: " } code { (word.join(" ")) } } }
                @if let Some(engine) = &report.engine {
                    li { "Found by " code { (engine) } " in " (report.seconds) " s" @if report.checked { ", and confirmed by the checker" } "." }
                }
            }
            div .panes {
                @if let Some(runs) = &report.trace { (trace(runs, report, sources)) }
                @if reader.text().is_some() { (source(report, sources)) }
                @if let Some(diagram) = &report.diagram { (graph(number, diagram, report.traces())) }
            }
        }
    }
}

fn trace(runs: &Runs, report: &Report, sources: &Sources) -> Markup {
    html! {
        div .pane.trace {
            h3 {
                (runs.title(0))
                span .controls {
                    button type="button" data-key="ArrowUp" aria-label="Previous step" { "↑" }
                    button type="button" data-key="ArrowDown" aria-label="Next step" { "↓" }
                }
            }
            @for first in runs.traces.iter().take(1) {
                p .reason { (quoting(&summary::reason(first))) }
                @for input in summary::inputs(first) { p .input { b { "Input " } code { (input) } } }
            }
            p .hint { "Step with the arrow keys, or with j and k. Home and End go to the ends." }
            div .scroll tabindex="0" {
                @for (position, own) in runs.traces.iter().enumerate() {
                    @let nodes = report.diagram.as_ref().map_or(&[][..], |diagram| &diagram.runs[position]);
                    @let matters = selected(own, PROMINENT);
                    @let rows = |rows: &[Row], first: usize| html! {
                        @for (row, offset) in rows.iter().zip(first..) {
                            (step(row, file_of(sources, own, row), nodes.get(offset).copied().flatten(), matters[offset]))
                        }
                    };
                    @if position > 0 { h4 { (runs.title(position)) } }
                    @let widest = own.rows().map(|row| place(row).chars().count()).fold(3, usize::max);
                    div .run style={ "--place: " (widest) "; --actors: " (own.actors.len().max(1)) } {
                        @if !own.actors.is_empty() { p .actors { span .number {} @for name in &own.actors { code { (name) } } } }
                        ol { (rows(&own.stem, 0)) }
                        @if !own.cycle.is_empty() {
                            div .loop {
                                p { "↻ " (repetition(own).unwrap_or("it stays in this state for ever".into())) }
                                ol { (rows(&own.cycle, own.stem.len())) }
                            }
                        }
                    }
                }
            }
            h4 { "Values after this step" }
            div .values aria-live="polite" {}
        }
    }
}

/// `file` is its position among the sources. A row that does not `matter` is faint.
fn step(row: &Row, file: Option<usize>, node: Option<usize>, matters: bool) -> Markup {
    let value = |name: &String| (name.clone(), row.value(name), row.changed.contains(name));
    let values = Vec::from_iter(row.values.iter().map(|own| value(&own.0)));
    html! {
        li .step.aside[!matters] data-line=[file.map(|own| format!("{own}:{}", row.line))] data-node=[node]
            data-values=(serde_json::to_string(&values).expect("values are plain data")) {
            span .number { (place(row)) }
            code style=[row.actor.map(|own| format!("--actor: {own}"))] { (statement(row)) }
            span .effect { (effect(row)) }
            @for note in &row.notes { p .note { (quoting(&sentence(note))) } }
        }
    }
}

/// The position of a row's file among the sources.
fn file_of(sources: &Sources, trace: &Trace, row: &Row) -> Option<usize> {
    let name = row.file.as_ref().or(trace.home.as_ref());
    name.map_or(Some(0), |name| sources.names().position(|own| own == name))
}

/// The first file, and each other that the trace or the proof refers to.
fn source(report: &Report, sources: &Sources) -> Markup {
    let rows = report.traces().iter().flat_map(|own| own.rows().map(move |row| (own, row)));
    let visited = BTreeSet::from_iter(
        rows.filter_map(|(own, row)| Some((file_of(sources, own, row)?, row.line))),
    );
    let mut lemmas = BTreeMap::<Option<(usize, usize)>, Vec<&Lemma>>::new();
    for own in report.explanation.iter().flat_map(|own| &own.0) {
        let file =
            own.file.as_ref().map_or(Some(0), |name| sources.names().position(|own| own == name));
        lemmas.entry(file.zip(own.line)).or_default().push(own);
    }
    let files = BTreeSet::from_iter(
        visited.iter().chain(lemmas.keys().flatten()).map(|own| own.0).chain([0]),
    );
    html! {
        div .pane.source {
            h3 { "Source" @if report.explanation.is_some() { " and proof" } }
            @if report.explanation.is_some() && lemmas.is_empty() {
                p .hint { "The proof needs no invariant: it follows the steps and goes round no loop." }
            }
            div .scroll tabindex="0" {
                @for &file in &files {
                    @let text = sources.text(FileId(file));
                    @if files.len() > 1 { h4 .file { code { (sources.name(FileId(file))) } } }
                    table {
                        @for (line, text) in (1..).zip(text.lines()) {
                            @let (seen, own) = (visited.contains(&(file, line)), lemmas.get(&Some((file, line))));
                            @if line <= MOST_LINES || seen || own.is_some() {
                                tr .visited[seen] data-line={ (file) ":" (line) } {
                                    td .number { (line) }
                                    td { code { (text) } }
                                    @if !lemmas.is_empty() { td { @for own in own.into_iter().flatten() { (lemma(own)) } } }
                                }
                            }
                        }
                    }
                    @if text.lines().nth(MOST_LINES).is_some() { p .hint { "The other lines are left out." } }
                }
                @for own in lemmas.get(&None).into_iter().flatten() { (lemma(own)) }
            }
        }
    }
}

fn lemma(Lemma { claim, invariant, ranking, states, .. }: &Lemma) -> Markup {
    html! {
        div .lemma {
            (quoting(claim))
            div { b { @if let Some(states) = states { "in " (plural(states, "state")) " with " } @else { "invariant " } } code { (invariant) } }
            @if !ranking.is_empty() {
                div { b { "ranking " } code { (ranking.join(", ")) } @if ranking.len() > 1 { ", lexicographically" } }
            }
        }
    }
}

/// The sentence with what stands in backquotes as code.
fn quoting(sentence: &str) -> Markup {
    html! { @for (position, part) in sentence.split('`').enumerate() { @if position % 2 == 1 { code { (part) } } @else { (part) } } }
}
