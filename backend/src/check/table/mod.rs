//! Checks a [`Table`] by evaluation: it visits every state that the table's moves and any moves of the
//! opponent lead to, and then looks for a cycle that the opponent wins.

mod arena;
mod arrays;
mod classes;
mod evaluate;
mod play;
mod shared;
mod states;

use std::collections::BTreeSet;

use muprove_game::{Player, Vertex};
use muprove_ir::System;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use super::Rejection;
use crate::certificate::{Side, Table};
pub use arena::Arena;
pub use arrays::Word;
pub use classes::Reads;
pub use evaluate::{Slot, Values};
pub use play::sample;

/// The winner's move wherever it has a choice.
type Moves = FxHashMap<Vertex, Vertex>;

/// A table whose plays are all won. Nothing else can make one.
pub struct Confirmed(Table);

impl Confirmed {
    pub fn certificate(self) -> Table {
        self.0
    }
}

pub fn check(system: &System, table: &Table) -> Result<(), Rejection> {
    follow_table(&mut Arena::new(system), table).map(drop)
}

fn follow_table(arena: &mut Arena, table: &Table) -> Result<Moves, Rejection> {
    let (mut listed, mut moves) = (table.moves.iter(), Moves::default());
    let choose = |vertex, successors: &[Vertex]| {
        let position = *listed.next()?;
        moves.insert(vertex, *successors.get(position as usize)?);
        Some(position)
    };
    confirm(arena, table.side, choose).map(|_| moves)
}

/// The table of the moves that `choose` gives, as positions among a vertex's successors, if they win.
/// It is asked in the order of a breadth-first search.
pub fn confirm(
    arena: &mut Arena,
    side: Side,
    mut choose: impl FnMut(Vertex, &[Vertex]) -> Option<u32>,
) -> Result<Confirmed, Rejection> {
    let proves = side == Side::Problem;
    let (mut reached, mut numbers) = (vec![arena.root], vec![None; arena.game.size()]);
    let (mut moves, mut edges, mut next) = (Vec::new(), Vec::new(), 0);
    while let Some(&vertex) = reached.get(next) {
        if vertex == arena.open {
            return Err(Rejection::Unlisted);
        } else if vertex == arena.end(!proves) {
            return Err(Rejection::Beaten);
        } else if arena.game.successors(vertex) == [arena.open]
            && let Some(state) = arena.states.at(vertex)
        {
            arena.expand(state);
            numbers.resize(arena.game.size(), None);
        }
        let mut successors = arena.game.successors(vertex);
        if successors.len() > 1 && arena.game.owner(vertex) == Player::who_says(proves) {
            let position = choose(vertex, successors).ok_or(Rejection::Unlisted)?;
            successors =
                successors.get(position as usize..=position as usize).ok_or(Rejection::Unlisted)?;
            moves.push(position);
        }
        for successor in successors {
            let number = *numbers[successor.position()].get_or_insert_with(|| {
                reached.push(*successor);
                reached.len() as u32 - 1
            });
            edges.push((next as u32, number));
        }
        next += 1;
    }
    let priorities = Vec::from_iter(reached.iter().map(|own| arena.game.priority(*own)));
    // The priority within a body is on no cycle by itself.
    let lost = reached.iter().zip(&priorities).filter(|(vertex, own)| {
        (*own % 2 == 1) == proves
            && **own != arena.game.priority(arena.root)
            && !arena.ends.contains(vertex)
    });
    let lost = BTreeSet::from_iter(lost.map(|own| *own.1));
    match lost.into_iter().any(|priority| recurs(priority, &priorities, &edges)) {
        true => Err(Rejection::Beaten),
        false => Ok(Confirmed(Table { side, moves })),
    }
}

/// Whether it is the least priority of some cycle.
fn recurs(priority: u32, priorities: &[u32], edges: &[(u32, u32)]) -> bool {
    let of = |node: u32| priorities[node as usize];
    let graph = DiGraph::<(), ()>::from_edges(
        edges.iter().filter(|own| of(own.0) >= priority && of(own.1) >= priority),
    );
    let has = |node: &NodeIndex| priorities[node.index()] == priority;
    edges.iter().any(|own| own.0 == own.1 && of(own.0) == priority)
        || kosaraju_scc(&graph).iter().any(|members| members.len() > 1 && members.iter().any(has))
}
