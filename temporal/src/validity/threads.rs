//! Threads: what becomes of one formula along a branch.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use muprove_ir::{Fixpoint, Level};
use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;

use super::closure::{Closure, Node, NodeId};
use crate::modal::fixpoint_of;

/// The outermost level that a piece of a thread passes. The greater of two makes a µ-thread of
/// every thread that the other does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Passage(pub Level);

impl Passage {
    pub const NO_FIXPOINT: Passage = Passage(Level(usize::MAX - 1));

    pub fn then(self, later: Passage) -> Passage {
        Passage(self.0.min(later.0))
    }

    pub fn is_least(self) -> bool {
        fixpoint_of(self.0) == Fixpoint::Least
    }
}

impl Ord for Passage {
    fn cmp(&self, other: &Passage) -> Ordering {
        let levels = if self.is_least() { other.0.cmp(&self.0) } else { self.0.cmp(&other.0) };
        self.is_least().cmp(&other.is_least()).then(levels)
    }
}

impl PartialOrd for Passage {
    fn partial_cmp(&self, other: &Passage) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// A µ-thread stays in the end within one recursion that has a µ, so only those are followed.
pub struct Threads {
    recursions: Vec<Option<usize>>,
    /// The µ levels of each recursion.
    levels: Vec<BTreeSet<Level>>,
}

impl Threads {
    pub fn new(closure: &Closure) -> Threads {
        let edges = closure.nodes.iter().enumerate().flat_map(|(own, node)| {
            node.operands().iter().map(move |&operand| (NodeId(own), operand))
        });
        let graph: DiGraphMap<NodeId, ()> = edges.collect();
        let mut threads =
            Threads { recursions: vec![None; closure.nodes.len()], levels: Vec::new() };
        for members in kosaraju_scc(&graph) {
            let levels = members.iter().filter_map(|own| match closure.nodes[own.0] {
                Node::Fixpoint(level, _) => Passage(level).is_least().then_some(level),
                _ => None,
            });
            let levels: BTreeSet<Level> = levels.collect();
            if !levels.is_empty()
                && (members.len() > 1 || graph.contains_edge(members[0], members[0]))
            {
                members
                    .iter()
                    .for_each(|own| threads.recursions[own.0] = Some(threads.levels.len()));
                threads.levels.push(levels);
            }
        }
        threads
    }

    /// Whether a µ-thread can go from the one to the other and back.
    pub fn join(&self, a: NodeId, b: NodeId) -> bool {
        self.recursions[a.0].is_some() && self.recursions[a.0] == self.recursions[b.0]
    }

    /// The levels that can be the outermost of a µ-thread through the node.
    pub fn levels(&self, node: NodeId) -> impl Iterator<Item = Level> {
        self.recursions[node.0].into_iter().flat_map(|own| self.levels[own].iter().copied())
    }
}

/// For each formula of one sequent and each of a later one, the greatest passage between them.
#[derive(Clone, Debug)]
pub struct Morphism(Vec<Link>);

#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub from: NodeId,
    pub to: NodeId,
    pub passage: Passage,
}

impl FromIterator<Link> for Morphism {
    fn from_iter<I: IntoIterator<Item = Link>>(links: I) -> Morphism {
        let mut links = Vec::from_iter(links);
        links.sort_unstable_by_key(|link| (link.from, link.to, std::cmp::Reverse(link.passage)));
        links.dedup_by_key(|link| (link.from, link.to));
        Morphism(links)
    }
}

impl Morphism {
    pub fn size(&self) -> usize {
        self.0.len()
    }

    pub fn from(&self, node: NodeId) -> impl Iterator<Item = &Link> {
        let start = self.0.partition_point(|link| link.from < node);
        self.0[start..].iter().take_while(move |link| link.from == node)
    }

    pub fn then(&self, later: &Morphism) -> Morphism {
        let pairs =
            self.0.iter().flat_map(|first| later.from(first.to).map(move |second| (first, second)));
        pairs
            .map(|(first, second)| Link {
                from: first.from,
                to: second.to,
                passage: first.passage.then(second.passage),
            })
            .collect()
    }

    /// Whether `other` has a µ-thread in every context in which this one has.
    pub fn subsumes(&self, other: &Morphism) -> bool {
        let mut others = other.0.iter();
        self.0.iter().all(|own| {
            let found = others.find(|other| (other.from, other.to) >= (own.from, own.to));
            found.is_some_and(|other| {
                (other.from, other.to) == (own.from, own.to) && other.passage >= own.passage
            })
        })
    }

    /// Whether it has a µ-thread if it is repeated for ever.
    pub fn recurs_through_a_least_fixpoint(&self) -> bool {
        let least: BTreeSet<Passage> =
            self.0.iter().map(|link| link.passage).filter(|own| own.is_least()).collect();
        least.into_iter().any(|outermost| {
            let inside = self.0.iter().filter(|link| link.passage.0 >= outermost.0);
            let graph: DiGraphMap<NodeId, ()> = inside.map(|link| (link.from, link.to)).collect();
            kosaraju_scc(&graph).iter().any(|members| {
                let mut links = members.iter().flat_map(|&member| self.from(member));
                links.any(|link| link.passage == outermost && members.contains(&link.to))
            })
        })
    }
}
