//! Which priorities are the least on some cycle of a graph.

use std::collections::BTreeSet;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

/// Its nodes are numbered in the order in which they are added.
#[derive(Default)]
pub struct Graph {
    /// Each node's priority, and where its successors end.
    nodes: Vec<(u32, u32)>,
    successors: Vec<u32>,
}

impl Graph {
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    pub fn add(&mut self, priority: u32, successors: impl Iterator<Item = u32>) {
        self.successors.extend(successors);
        self.nodes.push((priority, self.successors.len() as u32));
    }

    pub fn priorities(&self) -> BTreeSet<u32> {
        let mut all = BTreeSet::new();
        self.nodes.chunk_by(|a, b| a.0 == b.0).for_each(|run| _ = all.insert(run[0].0));
        all
    }

    pub fn recurs(&self, priority: u32) -> bool {
        let inside = |node: &usize| self.nodes[*node].0 >= priority;
        let next = |node: usize| {
            let start = node.checked_sub(1).map_or(0, |before| self.nodes[before].1);
            self.successors[start as usize..self.nodes[node].1 as usize]
                .iter()
                .map(|own| *own as usize)
                .filter(inside)
        };
        let starts = || (0..self.size()).filter(|own| self.nodes[*own].0 == priority);
        let (mut entries, mut pending) = (vec![0u32; self.size()], Vec::new());
        for start in starts() {
            pending.push(start);
            while let Some(node) = pending.pop() {
                for successor in next(node) {
                    entries[successor] += 1;
                    pending.extend(
                        (entries[successor] == 1 && self.nodes[successor].0 != priority)
                            .then_some(successor),
                    );
                }
            }
        }
        // Of what those nodes reach, taking away what has no edge into it often leaves nothing.
        let mut free = Vec::from_iter(starts().filter(|own| entries[*own] == 0));
        while let Some(node) = free.pop() {
            for successor in next(node) {
                entries[successor] -= 1;
                free.extend((entries[successor] == 0).then_some(successor));
            }
        }
        let left = (0..self.size()).filter(|own| entries[*own] > 0);
        let graph = DiGraph::<(), ()>::from_edges(
            left.flat_map(|from| next(from).map(move |to| (from as u32, to as u32))),
        );
        kosaraju_scc(&graph).iter().any(|members| {
            let cyclic = members.len() > 1 || graph.contains_edge(members[0], members[0]);
            cyclic && members.iter().any(|own| self.nodes[own.index()].0 == priority)
        })
    }
}
