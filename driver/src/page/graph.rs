//! Draws a graph in the order of the source: jumps forward on the right, and back on the left.

use std::collections::BTreeMap;

use maud::{Markup, html};
use muprove_evidence::diagram::{Diagram, Place};
use muprove_evidence::trace::{RowKind, Trace};

/// The height of a node, and the distance from one to the next.
const HEIGHT: f64 = 22.0;
const PITCH: f64 = 38.0;
/// The width of a node, and the room for the edges on each side.
const WIDTH: f64 = 230.0;
const MARGIN: f64 = 56.0;
const LONGEST_LABEL: usize = 30;

/// The most that a run does with a node or an edge.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Use {
    Unused,
    Stem,
    Cycle,
}

impl Use {
    fn class(self) -> &'static str {
        match self {
            Use::Unused => "unused",
            Use::Stem => "stem",
            Use::Cycle => "cycle",
        }
    }
}

/// `number` tells it from the page's other graphs.
pub fn graph(number: usize, diagram: &Diagram, traces: &[Trace]) -> Markup {
    let mut edges: BTreeMap<[usize; 2], Use> =
        diagram.edges.iter().map(|&edge| (edge, Use::Unused)).collect();
    let mut nodes = vec![Use::Unused; diagram.nodes.len()];
    for (run, trace) in diagram.runs.iter().zip(traces) {
        let how = |position| if position < trace.stem.len() { Use::Stem } else { Use::Cycle };
        let rows = Vec::from_iter(trace.rows());
        // The same actor's next step. After the last, the cycle starts again.
        let next = |position: usize| {
            let mut later = (position + 1..rows.len()).chain(trace.stem.len()..rows.len());
            later.find(|&own| rows[own].actor.unwrap_or(0) == rows[position].actor.unwrap_or(0))
        };
        for (position, from) in
            run.iter().enumerate().filter_map(|(position, own)| Some((position, (*own)?)))
        {
            nodes[from] = nodes[from].max(how(position));
            // A call of the library and its step have one node.
            let calls = rows[position].kind == RowKind::Call;
            if let Some(to) =
                next(position).and_then(|own| run[own]).filter(|own| *own != from || !calls)
            {
                let edge = edges.entry([from, to]).or_insert(Use::Unused);
                *edge = how(position).max(*edge);
            }
        }
    }
    let mut edges = Vec::from_iter(edges);
    edges.sort_by_key(|own| own.1);
    let (width, height) = (WIDTH + 2.0 * MARGIN, PITCH * nodes.len() as f64);
    html! {
        div .pane.graph {
            h3 { @if let [Place::State(_), ..] = diagram.nodes[..] { "States" } @else { "Control flow" } }
            p .hint {
                @if !traces.is_empty() {
                    "The run is " b .stem { "blue" }
                    @if traces.iter().any(|own| !own.cycle.is_empty()) { ", and its loop " b .cycle { "orange" } } ". "
                }
                @if diagram.omitted > 0 { (diagram.omitted) " nodes are left out." }
            }
            div .scroll tabindex="0" {
                svg width=(width) height=(height) role="img" aria-label="The control-flow graph" {
                    @for how in [Use::Unused, Use::Stem, Use::Cycle].map(Use::class) {
                        marker .(how) id={ (how) (number) } markerUnits="userSpaceOnUse" markerWidth="8" markerHeight="8" refX="7" refY="4" orient="auto" {
                            path d="M0 0L8 4L0 8Z" {}
                        }
                    }
                    @for (edge, how) in edges {
                        path .edge.(how.class()) d=(curve(edge)) marker-end={ "url(#" (how.class()) (number) ")" } {}
                    }
                    @for (position, (place, how)) in diagram.nodes.iter().zip(nodes).enumerate() {
                        @let label = label(place);
                        g .node.(how.class()) data-node=(position) {
                            title { (label) }
                            rect x=(MARGIN) y=(middle(position) - HEIGHT / 2.0) width=(WIDTH) height=(HEIGHT) rx="5" {}
                            text x=(MARGIN + 6.0) y=(middle(position) + 4.0) {
                                (String::from_iter(label.chars().take(LONGEST_LABEL))) @if label.chars().count() > LONGEST_LABEL { "…" }
                            }
                        }
                    }
                }
            }
        }
    }
}

fn label(place: &Place) -> String {
    match place {
        Place::Start => "start".to_owned(),
        Place::Source(None, line, text) => format!("{line}: {text}"),
        Place::Source(Some(file), line, text) => {
            format!("{}:{line}: {text}", file.rsplit('/').next().unwrap_or(file))
        }
        Place::State(name) => format!("state {name}"),
        Place::End => "end".to_owned(),
    }
}

fn middle(node: usize) -> f64 {
    PITCH * (node as f64 + 0.5)
}

fn curve([from, to]: [usize; 2]) -> String {
    if to == from + 1 {
        return format!(
            "M{} {}v{}",
            MARGIN + WIDTH / 2.0,
            middle(from) + HEIGHT / 2.0,
            PITCH - HEIGHT
        );
    }
    let distance = from.abs_diff(to) as f64;
    let bulge = 24.0 + 48.0 * distance / (distance + 6.0);
    let (side, outer, shift) = if to > from {
        (MARGIN + WIDTH, MARGIN + WIDTH + bulge, 5.0)
    } else {
        (MARGIN, MARGIN - bulge, -5.0)
    };
    let (start, end) = (middle(from) + shift, middle(to) - shift);
    format!("M{side} {start}C{outer:.0} {start} {outer:.0} {end} {side} {end}")
}
