//! The engine `explicit`: lists the system's states, breadth first, and solves their parity game.
//!
//! It does so each time that the game has grown enough. What is not explored by then counts against
//! each side in turn, so a proof for one that need not go everywhere comes early.

mod crew;

use std::collections::BTreeSet;
use std::num::NonZeroUsize;

use muprove_game::Player;
use muprove_ir::System;

use crate::Engine;
use crate::activity::Unit;
use crate::attempt::Attempt;
use crate::certificate::Side;
use crate::check::table::{Arena, Confirmed, Reach, confirm};
use crate::race::Gauge;
use crew::Crew;

/// The game is first solved at so many vertices, and again whenever it has so many times as many.
const FIRST_SIZE: usize = 1000;
const GROWTH: usize = 5;

/// It gives up at so many vertices if some value cannot be had or has too many classes.
const MOST_INCOMPLETE: usize = 100_000;

/// So many calls count as one vertex.
const CALLS_PER_VERTEX: usize = 50;

/// Beyond so many states, it gives up if it has found so many times those that it has expanded.
const MANY_STATES: usize = 1_000_000;
const EXPLOSION: usize = 24;

/// From so many expanded states on it uses its other cores, and looks for their work after each so many.
const CREW_FROM: usize = 20_000;
const CREW_EVERY: usize = 32;

/// How many vertices it explores.
#[derive(Clone, Copy, Debug)]
pub enum Extent {
    Few = 10_000,
    Many = 1_000_000,
    All = 1_000_000_000,
}

pub fn attempt(system: &System, extent: Extent, cores: NonZeroUsize) -> Attempt<'_> {
    let name = format!("{extent:?} states").to_lowercase();
    Attempt::counting(Engine::Explicit, name, Unit::States, move |gauge| {
        search(system, extent as usize, cores, gauge)
    })
}

fn search(system: &System, most: usize, cores: NonZeroUsize, gauge: &Gauge) -> Option<Confirmed> {
    let (mut arena, mut next, mut due) = (Arena::new(system, Some(BTreeSet::new())), 0, FIRST_SIZE);
    let hopeless = |arena: &Arena, expanded: usize| {
        arena.size() + arena.calls / CALLS_PER_VERTEX
            >= if arena.incomplete { most.min(MOST_INCOMPLETE) } else { most }
            || arena.states.count() > MANY_STATES.max(EXPLOSION * expanded)
    };
    std::thread::scope(|scope| {
        let mut crew = None;
        loop {
            while next < arena.states.count()
                && arena.size() < due
                && !hopeless(&arena, next)
                && !arena.has_missed()
            {
                arena.expand(next);
                next += 1;
                gauge.raise(next);
                if next >= CREW_FROM && (next % CREW_EVERY == 0 || next == arena.states.count()) {
                    let crew = crew.get_or_insert_with(|| Crew::new(scope, &arena, cores));
                    let starved = next == arena.states.count();
                    crew.collect(&mut arena, starved);
                    next += crew.hand_out(&arena, next);
                }
            }
            crew.iter_mut().for_each(|own| own.collect(&mut arena, true));
            if arena.has_missed() {
                arena.begin_again();
                (next, due, crew) = (0, FIRST_SIZE, None);
                continue;
            } else if let proof @ Some(_) = solve(&mut arena) {
                return proof;
            } else if next == arena.states.count() || hopeless(&arena, next) {
                return None;
            }
            due = arena.size() * GROWTH;
        }
    })
}

fn solve(arena: &mut Arena) -> Option<Confirmed> {
    Side::BOTH.into_iter().find_map(|side| {
        let proves = side == Side::Problem;
        arena.may_win[usize::from(proves)].then_some(())?;
        if !arena.chooses[usize::from(proves)] {
            return confirm(arena, side, Reach::Expanded, |_, _| None).ok();
        }
        arena.game.connect(arena.open, [arena.end(!proves)]);
        let solution = arena.game.solve();
        (solution.winners[arena.root] == Player::who_says(proves)).then_some(())?;
        let choose = |vertex, successors: &[_]| {
            successors.iter().position(|own| *own == solution.moves[vertex]).map(|own| own as u32)
        };
        Some(confirm(arena, side, Reach::Expanded, choose).expect("the solver's strategy wins"))
    })
}
