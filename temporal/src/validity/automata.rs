//! The automata-theoretic method. A Büchi automaton guesses a µ-thread and its outermost level.
//! Piterman's form of Safra's construction makes that deterministic, and a branch that it rejects is
//! a win in a parity game of one player.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet, HashMap};

use indexmap::IndexSet;
use muprove_game::{Game, Player, Vertex};
use muprove_ir::Level;

use super::closure::NodeId;
use super::proof::{PreProof, Premise};
use super::rules::Sequent;
use super::threads::{Morphism, Threads};
use super::{Effort, Exhausted, Lasso};

/// For each state of the Büchi automaton, the path to its node in a Safra tree. Nodes are numbered
/// by age, and the root is left out. A state that is not listed is in the root.
type Tree = BTreeMap<(NodeId, Level), Vec<u32>>;

/// The priority of a step on which no node dies or accepts.
const UNEVENTFUL: u32 = u32::MAX - 1;

pub fn threadless_branch<'p>(
    proof: &'p PreProof,
    threads: &Threads,
    effort: &Effort,
) -> Result<Option<Lasso<&'p Premise>>, Exhausted> {
    let (mut game, mut states) = (Game::default(), IndexSet::from([(0, Tree::new(), UNEVENTFUL)]));
    while let Some((sequent, tree, priority)) = states.get_index(game.size()).cloned() {
        let premises = &proof.premises[sequent];
        effort.spend((1 + tree.len()) * premises.len())?;
        if premises.is_empty() {
            game.add_end(Player::Refuter);
            continue;
        }
        let vertex = game.add(Player::Prover, priority);
        let successors = premises.iter().map(|premise| {
            let (tree, priority) = renamed(
                advanced(&tree, &proof.sequents[sequent], &premise.links, threads),
                nodes(&tree),
            );
            Vertex::new(states.insert_full((premise.sequent, tree, priority)).0)
        });
        game.connect(vertex, successors);
    }
    let (solution, mut vertex) = (game.solve(), Vertex::new(0));
    if solution.winners[vertex] == Player::Refuter {
        return Ok(None);
    }
    let (mut stem, mut visits) = (Vec::new(), HashMap::new());
    while *visits.entry(vertex).or_insert(stem.len()) == stem.len() {
        let premises =
            proof.premises[states[vertex.position()].0].iter().zip(game.successors(vertex));
        vertex = solution.moves[vertex];
        stem.extend(premises.filter(|own| *own.1 == vertex).map(|own| own.0).take(1));
    }
    Ok(Some(Lasso { cycle: stem.split_off(visits[&vertex]), stem }))
}

fn nodes(tree: &Tree) -> u32 {
    tree.values().flatten().max().map_or(0, |last| last + 1)
}

/// Moves each state along its links. One that passes its level goes to a new child of its node.
fn advanced(tree: &Tree, sequent: &Sequent, links: &Morphism, threads: &Threads) -> Tree {
    let (mut next, first_new) = (Tree::new(), nodes(tree));
    for (from, level) in
        sequent.iter().flat_map(|&from| threads.levels(from).map(move |level| (from, level)))
    {
        for link in links.from(from).filter(|link| link.passage.0 >= level) {
            let mut path = tree.get(&(from, level)).cloned().unwrap_or_default();
            if link.passage.0 == level {
                path.push(first_new + path.last().map_or(0, |parent| parent + 1));
            }
            let known = next.get(&(link.to, level)).map_or(&[][..], Vec::as_slice);
            // The older sibling keeps a state, and a child keeps it from its parent.
            let order = path.iter().zip(known).map(|(a, b)| a.cmp(b)).find(|order| order.is_ne());
            if order.unwrap_or(known.len().cmp(&path.len())) == Ordering::Less {
                next.insert((link.to, level), path);
            }
        }
    }
    next
}

/// Merges the children of each accepting node into it, and closes the gaps between the numbers. The
/// priority is for the oldest of the `old` nodes that has died (even) or accepted (odd).
fn renamed(mut tree: Tree, old: u32) -> (Tree, u32) {
    let inhabited: BTreeSet<u32> = tree.values().filter_map(|path| path.last().copied()).collect();
    for path in tree.values_mut() {
        if let Some(accepting) = path.iter().position(|node| !inhabited.contains(node)) {
            path.truncate(accepting + 1);
        }
    }
    let alive = Vec::from_iter(BTreeSet::from_iter(tree.values().flatten().copied()));
    let eventful = (0..old).find(|node| !inhabited.contains(node));
    let priority = eventful.map_or(UNEVENTFUL, |node| 2 * node + u32::from(alive.contains(&node)));
    tree.values_mut()
        .flatten()
        .for_each(|node| *node = alive.partition_point(|other| other < node) as u32);
    (tree, priority)
}
