//! The engine `explicit`: lists the system's states, breadth first, and solves their parity game.
//!
//! It does so each time that the game has grown enough. What is not explored by then counts against
//! each side in turn, so a proof for one that need not go everywhere comes early.

use muprove_game::Player;
use muprove_ir::System;

use crate::Engine;
use crate::activity::Unit;
use crate::attempt::Attempt;
use crate::certificate::Side;
use crate::check::table::{Arena, Confirmed, confirm};
use crate::race::Gauge;

/// The game is first solved at so many vertices, and again whenever it has so many times as many.
const FIRST_SIZE: usize = 1000;
const GROWTH: usize = 5;

/// It gives up at so many vertices if some value cannot be had or has too many classes.
const MOST_INCOMPLETE: usize = 100_000;

/// How many vertices it explores.
#[derive(Clone, Copy, Debug)]
pub enum Extent {
    Few = 5_000,
    Many = 1_000_000,
    All = 100_000_000,
}

pub fn attempt(system: &System, extent: Extent) -> Attempt<'_> {
    let name = format!("{extent:?} states").to_lowercase();
    Attempt::counting(Engine::Explicit, name, Unit::States, move |gauge| {
        search(system, extent as usize, gauge)
    })
}

fn search(system: &System, most: usize, gauge: &Gauge) -> Option<Confirmed> {
    let (mut arena, mut next, mut due) = (Arena::new(system), 0, FIRST_SIZE);
    loop {
        let most = |arena: &Arena| if arena.incomplete { most.min(MOST_INCOMPLETE) } else { most };
        while next < arena.states.count() && arena.size() < due.min(most(&arena)) {
            arena.expand(next);
            next += 1;
            gauge.raise(next);
        }
        let last = next == arena.states.count() || arena.size() >= most(&arena);
        if let proof @ Some(_) = solve(&mut arena) {
            return proof;
        } else if last {
            return None;
        }
        due = arena.size() * GROWTH;
    }
}

fn solve(arena: &mut Arena) -> Option<Confirmed> {
    Side::BOTH.into_iter().find_map(|side| {
        let proves = side == Side::Problem;
        arena.game.connect(arena.open, [arena.end(!proves)]);
        let solution = arena.game.solve();
        (solution.winners[arena.root] == Player::who_says(proves)).then_some(())?;
        let choose = |vertex, successors: &[_]| {
            successors.iter().position(|own| *own == solution.moves[vertex]).map(|own| own as u32)
        };
        Some(confirm(arena, side, choose).expect("the solver's strategy wins"))
    })
}
