//! Control-flow refinement: nodes are split, so that each phase or sign case of a loop gets an
//! invariant and a ranking function of its own.

use std::collections::{BTreeMap, BTreeSet};

use muprove_ir::{Formula, Term};

use super::signs::tests;
use crate::flow::{Edge, Flow, Node};
use crate::ranking::Knot;
use crate::smt::{Session, Stuck};

/// One split makes at most so many parts of a node.
const MOST_PARTS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Split {
    /// By the guards of the steps that leave a node.
    Guards,
    /// By the edge that has led to it.
    Entries,
    /// By whether a step moves toward its guards' bounds.
    Directions,
    /// By the guards that come one step later.
    Lookahead,
}

/// The graph with the nodes of the knots split, and without invariants. `None` if nothing splits.
pub fn refine(
    session: &mut Session,
    flow: &Flow,
    knots: &[Knot],
    split: Split,
) -> Result<Option<Flow>, Stuck> {
    let mut parts: Vec<Vec<Part>> = vec![vec![Part::default()]; flow.nodes.len()];
    for knot in knots {
        if split == Split::Entries {
            knot.nodes.iter().for_each(|&node| parts[node] = entries(flow, node, knot));
            continue;
        }
        for (node, tests) in tests(session, flow, knot, split)? {
            parts[node] = cells(session, &flow.nodes[node], tests)?;
        }
    }
    if parts.iter().all(|own| own.len() == 1) {
        return Ok(None);
    }
    let (mut refined, mut first) = (Flow { nodes: Vec::new(), edges: Vec::new() }, Vec::new());
    for (node, own) in flow.nodes.iter().zip(&parts) {
        first.push(refined.nodes.len());
        let tested: BTreeSet<&Term> = own.iter().flat_map(|part| &part.signs).collect();
        let measures: Vec<Term> = node.measures.iter().chain(tested).cloned().collect();
        refined.nodes.extend(vec![Node { measures, ..node.clone() }; own.len()]);
    }
    for (number, edge) in flow.edges.iter().enumerate() {
        let sources: Vec<(Option<usize>, Formula)> = match edge.from {
            None => vec![(None, Formula::TRUE)],
            Some(from) => {
                (first[from]..).map(Some).zip(parts[from].iter().map(Part::region)).collect()
            }
        };
        let targets = (first[edge.to]..).zip(&parts[edge.to]);
        for (to, part) in
            targets.filter(|own| own.1.entries.as_ref().is_none_or(|e| e.contains(&number)))
        {
            for (from, region) in &sources {
                let arrives = part.region().on(&edge.arguments);
                let guard = Formula::and([region.clone(), edge.guard.clone(), arrives]);
                let own = Edge { from: *from, to, guard, ..edge.clone() };
                let known = edge.from.map_or(&Formula::TRUE, |from| &flow.nodes[from].invariant);
                if session.satisfiable(&Formula::and([known.clone(), own.guard.clone()]))? {
                    refined.edges.push(own);
                }
            }
        }
    }
    Ok(Some(refined))
}

#[derive(Clone, Default)]
struct Part {
    /// Terms that are not negative here.
    signs: Vec<Term>,
    /// The edges that lead here, if not all do.
    entries: Option<Vec<usize>>,
}

impl Part {
    fn region(&self) -> Formula {
        Formula::and(self.signs.iter().map(|term| Formula::ge(term, 0)))
    }
}

/// A part for each edge from inside the knot, and one for all from outside.
fn entries(flow: &Flow, node: usize, knot: &Knot) -> Vec<Part> {
    let mut groups: BTreeMap<Option<usize>, Vec<usize>> = BTreeMap::new();
    let entering = flow.edges.iter().enumerate().filter(|(_, edge)| edge.to == node);
    for (count, (number, edge)) in entering.enumerate() {
        let inside = edge.from.is_some_and(|from| knot.nodes.contains(&from));
        groups.entry(inside.then_some(count % MOST_PARTS)).or_default().push(number);
    }
    groups.into_values().map(|own| Part { signs: Vec::new(), entries: Some(own) }).collect()
}

/// The cases that the first of the `tests` leave possible at a node.
fn cells(session: &mut Session, node: &Node, tests: Vec<Term>) -> Result<Vec<Part>, Stuck> {
    session.assuming(&node.invariant, |session| {
        let mut parts = vec![Part::default()];
        for test in tests {
            let mut finer = Vec::new();
            for part in &parts {
                let mut halves = Vec::new();
                for sign in [test.clone(), -test.clone() - 1] {
                    let half = Part { signs: [&part.signs[..], &[sign]].concat(), entries: None };
                    halves.extend(session.satisfiable(&half.region())?.then_some(half));
                }
                finer.extend(if halves.len() == 2 { halves } else { vec![part.clone()] });
            }
            if finer.len() > MOST_PARTS {
                break;
            }
            parts = finer;
        }
        Ok(parts)
    })
}
