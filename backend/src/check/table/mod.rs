//! Checks a [`Table`] by evaluation: it visits every state that the table's moves and any moves of the
//! opponent lead to, and then looks for a cycle that the opponent wins.

mod arena;
mod arrays;
mod batch;
pub mod census;
mod classes;
mod cycles;
mod evaluate;
mod follow;
mod play;
mod shared;
mod states;
mod unread;

use muprove_game::{Player, Vertex};
use muprove_ir::{Fixpoint, System};
use rustc_hash::FxHashMap;

use super::Rejection;
use crate::certificate::{Side, Table};
pub use arena::Arena;
use arena::WITHIN;
pub use arrays::Word;
pub use batch::{Batch, Helper};
pub use classes::Reads;
use cycles::Graph;
pub use evaluate::{Slot, Values};
pub use play::sample;

/// The winner's move wherever it has a choice.
type Moves = FxHashMap<Vertex, Vertex>;

/// Which states the plays of a table may come to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    Expanded,
    All,
}

/// A table whose plays are all won. Nothing else can make one.
pub struct Confirmed(Table);

impl Confirmed {
    pub fn certificate(self) -> Table {
        self.0
    }
}

pub fn check(system: &System, table: &Table) -> Result<(), Rejection> {
    follow_table(&mut Arena::new(system, table.read.clone()), table).map(drop)
}

fn follow_table(arena: &mut Arena, table: &Table) -> Result<Moves, Rejection> {
    let (mut listed, mut moves) = (table.moves.iter(), Moves::default());
    let choose = |vertex, successors: &[Vertex]| {
        let position = *listed.next()?;
        moves.insert(vertex, *successors.get(position as usize)?);
        Some(position)
    };
    confirm(arena, table.side, Reach::All, choose).map(|_| moves)
}

/// The table of the moves that `choose` gives, as positions among a vertex's successors, if they win.
/// It is asked in the order of a breadth-first search.
pub fn confirm(
    arena: &mut Arena,
    side: Side,
    reach: Reach,
    mut choose: impl FnMut(Vertex, &[Vertex]) -> Option<u32>,
) -> Result<Confirmed, Rejection> {
    let proves = side == Side::Problem;
    let (mut reached, mut numbers) = (vec![arena.root], vec![0; arena.game.size()]);
    let (mut moves, mut graph) = (Vec::new(), Graph::default());
    // Only a fixpoint of the opponent's makes a cycle matter.
    let bad = if proves { Fixpoint::Least } else { Fixpoint::Greatest };
    let (cycles, mut next) =
        (arena.system.predicates().any(|own| arena.system.fixpoint(own) == bad), 0);
    while let Some(&vertex) = reached.get(next) {
        next += 1;
        if vertex == arena.open {
            return Err(Rejection::Unlisted);
        } else if vertex == arena.end(!proves) {
            return Err(Rejection::Beaten);
        } else if arena.game.successors(vertex) == [arena.open] {
            let state = arena
                .states
                .at(vertex)
                .filter(|_| reach == Reach::All)
                .ok_or(Rejection::Unlisted)?;
            arena.expand(state);
            numbers.resize(arena.game.size(), 0);
        }
        let mut successors = arena.game.successors(vertex);
        if successors.len() > 1 && arena.game.owner(vertex) == Player::who_says(proves) {
            let position = choose(vertex, successors).ok_or(Rejection::Unlisted)?;
            successors =
                successors.get(position as usize..=position as usize).ok_or(Rejection::Unlisted)?;
            moves.push(position);
        }
        // No move leads back to the root, whose number is 0.
        let number = |successor: &Vertex| {
            let number = &mut numbers[successor.position()];
            if *number == 0 {
                *number = reached.len() as u32;
                reached.push(*successor);
            }
            *number
        };
        let priority =
            if arena.ends.contains(&vertex) { WITHIN } else { arena.game.priority(vertex) };
        match cycles {
            true => graph.add(priority, successors.iter().map(number)),
            false => successors.iter().map(number).for_each(drop),
        }
    }
    // The priority within a body is on no cycle by itself.
    match graph
        .priorities()
        .into_iter()
        .any(|own| own != WITHIN && (own % 2 == 1) == proves && graph.recurs(own))
    {
        true => Err(Rejection::Beaten),
        false => Ok(Confirmed(Table { side, moves, read: arena.read() })),
    }
}
