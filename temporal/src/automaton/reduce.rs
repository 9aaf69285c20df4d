//! Makes an automaton smaller: drops the states that accept nothing, merges those that simulate
//! each other, and takes from an edge the letters for which a better one is there.

use super::{Accepting, Automaton, Edge, Marks, label};

/// Simulation takes time for each pair of edges.
const MOST_SIMULATED: usize = 2500;

pub fn reduce(mut automaton: Automaton) -> Automaton {
    loop {
        let size = |automaton: &Automaton| {
            (automaton.edges.len(), automaton.edges.iter().map(Vec::len).sum::<usize>())
        };
        let before = size(&automaton);
        // An edge between components is taken once, so it may have any marks. Each way helps.
        for passing in [automaton.all_marks(), 0] {
            automaton = pruned(&automaton, passing);
            if size(&automaton).1 <= MOST_SIMULATED {
                automaton = merged(&automaton);
            }
        }
        if size(&automaton) >= before {
            return pruned(&automaton, 0);
        }
    }
}

/// Only the states from which a word is accepted, with `passing` on the edges between components.
fn pruned(automaton: &Automaton, passing: Marks) -> Automaton {
    let components = automaton.components();
    let mut order: Vec<usize> = (0..components.len()).collect();
    order.sort_by_key(|&state| components[state].0);
    // A component's successors have lower numbers.
    let mut useful = vec![false; components.len() + 1];
    for state in order {
        let onward = automaton.edges[state].iter().any(|edge| useful[components[edge.target].0]);
        useful[components[state].0] |= onward || components[state].1 != Accepting::None;
    }
    rebuilt(automaton, 0, |state| {
        let kept = automaton.edges[state].iter().filter(|edge| useful[components[edge.target].0]);
        let marks = |edge: &Edge| match components[state] {
            (own, _) if own != components[edge.target].0 => passing,
            (_, Accepting::None) => 0,
            (_, Accepting::Some) => edge.marks,
            (_, Accepting::All) => automaton.all_marks(),
        };
        kept.map(|edge| Edge { marks: marks(edge), ..edge.clone() }).collect()
    })
}

fn merged(automaton: &Automaton) -> Automaton {
    let below = simulation(automaton);
    let first = |state: usize| {
        (0..state).find(|&other| below[state][other] && below[other][state]).unwrap_or(state)
    };
    rebuilt(automaton, first(0), |state| {
        let own: Vec<Edge> = automaton.edges[state]
            .iter()
            .map(|edge| Edge { target: first(edge.target), ..edge.clone() })
            .collect();
        let needed = |edge: &Edge| {
            let better = own.iter().filter(|other| {
                (other.target, other.marks) != (edge.target, edge.marks)
                    && at_least(edge, other, &below)
            });
            Edge {
                label: edge.label.and_not(&label::any(better.map(|other| other.label.clone()))),
                ..*edge
            }
        };
        own.iter().map(needed).collect()
    })
}

/// For each pair of states, whether the second can match every run of the first, mark for mark.
fn simulation(automaton: &Automaton) -> Vec<Vec<bool>> {
    let count = automaton.edges.len();
    let (mut below, mut changed) = (vec![vec![true; count]; count], true);
    while std::mem::take(&mut changed) {
        for (low, high) in (0..count).rev().flat_map(|low| (0..count).map(move |high| (low, high)))
        {
            let matched = |edge: &Edge| {
                let answers =
                    automaton.edges[high].iter().filter(|other| at_least(edge, other, &below));
                answers
                    .fold(edge.label.clone(), |rest, other| rest.and_not(&other.label))
                    .is_false()
            };
            if low != high && below[low][high] && !automaton.edges[low].iter().all(matched) {
                (below[low][high], changed) = (false, true);
            }
        }
    }
    below
}

/// Whether `other` is as good as `edge` on the letters that they share.
fn at_least(edge: &Edge, other: &Edge, below: &[Vec<bool>]) -> bool {
    edge.marks & !other.marks == 0 && below[edge.target][other.target]
}

fn rebuilt(automaton: &Automaton, start: usize, edges: impl Fn(usize) -> Vec<Edge>) -> Automaton {
    let next = |&state: &usize| {
        Ok(edges(state).into_iter().map(|edge| (edge.label, edge.target, edge.marks)).collect())
    };
    Automaton::explore(start, automaton.sets, next)
        .expect("a part of an automaton is within the limits")
}
