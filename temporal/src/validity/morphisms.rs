//! The category-theoretic method: a branch without a µ-thread exists if some cycle of the pre-proof,
//! repeated, has none.
//!
//! Only the cycles through one sequent of a component are composed. Then that sequent is taken out.

use std::collections::HashMap;

use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;

use super::proof::{PreProof, Premise};
use super::threads::Morphism;
use super::{Effort, Exhausted, Lasso};

pub fn threadless_branch<'p>(
    proof: &'p PreProof,
    effort: &Effort,
) -> Result<Option<Lasso<&'p Premise>>, Exhausted> {
    let mut regions = vec![Vec::from_iter(0..proof.sequents.len())];
    while let Some(region) = regions.pop() {
        effort.spend(region.len())?;
        let mut graph = DiGraphMap::<usize, ()>::new();
        region.iter().for_each(|&sequent| _ = graph.add_node(sequent));
        for &from in &region {
            for to in proof.premises[from].iter().map(|premise| premise.sequent) {
                if graph.contains_node(to) {
                    graph.add_edge(from, to, ());
                }
            }
        }
        for mut members in kosaraju_scc(&graph).into_iter().rev() {
            members.sort();
            if let Some(cycle) = threadless_cycle(proof, &members, effort)? {
                return Ok(Some(Lasso { stem: proof.way_to(members[0]), cycle }));
            }
            regions.push(members.split_off(1));
        }
    }
    Ok(None)
}

/// A path from the first sequent of a component.
struct Path<'p> {
    last: &'p Premise,
    earlier: Option<usize>,
    /// It is dropped when another path subsumes this one.
    morphism: Option<Morphism>,
}

/// A cycle through the first of the sorted `members` that stays among them.
fn threadless_cycle<'p>(
    proof: &'p PreProof,
    members: &[usize],
    effort: &Effort,
) -> Result<Option<Vec<&'p Premise>>, Exhausted> {
    let (mut paths, mut antichains) = (Vec::<Path>::new(), HashMap::<usize, Vec<usize>>::new());
    for earlier in [None].into_iter().chain((0..).map(Some)) {
        let (sequent, so_far) = match earlier.map(|own| paths.get(own)) {
            None => (members[0], None),
            Some(None) => break,
            Some(Some(Path { morphism: None, .. })) => continue,
            Some(Some(Path { last, morphism, .. })) => (last.sequent, morphism.clone()),
        };
        for last in
            proof.premises[sequent].iter().filter(|own| members.binary_search(&own.sequent).is_ok())
        {
            let own = so_far
                .as_ref()
                .map_or_else(|| last.links.clone(), |so_far| so_far.then(&last.links));
            let antichain = antichains.entry(last.sequent).or_default();
            effort.spend(1 + own.size() + antichain.len())?;
            if antichain
                .iter()
                .filter_map(|&other| paths[other].morphism.as_ref())
                .any(|other| other.subsumes(&own))
            {
                continue;
            }
            if last.sequent == members[0] && !own.recurs_through_a_least_fixpoint() {
                let before = std::iter::successors(earlier, |&own| paths[own].earlier);
                let mut cycle: Vec<&Premise> =
                    [last].into_iter().chain(before.map(|own| paths[own].last)).collect();
                cycle.reverse();
                return Ok(Some(cycle));
            }
            antichain.retain(|&other| {
                paths[other].morphism.take_if(|other| own.subsumes(other)).is_none()
            });
            antichain.push(paths.len());
            paths.push(Path { last, earlier, morphism: Some(own) });
        }
    }
    Ok(None)
}
