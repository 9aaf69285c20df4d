//! Lets another arena of the same system expand some states, and takes over what it has found.

use std::collections::BTreeSet;
use std::ops::Range;

use muprove_game::{Game, Player, Vertex};
use muprove_ir::System;

use super::arena::{Arena, fresh_game};
use super::evaluate::Slot;
use super::states::States;
use crate::certificate::Site;
use crate::graph::Traversal;

/// A game of its own, whose first states are the `numbers` of the arena that it is from.
pub struct Batch {
    pub numbers: Range<usize>,
    game: Game,
    states: States,
    /// These are as in an [`Arena`].
    incomplete: bool,
    chooses: [bool; 2],
    may_win: [bool; 2],
    calls: usize,
}

/// Expands batches.
pub struct Helper<'a>(Arena<'a>);

impl<'a> Helper<'a> {
    pub fn new(system: &'a System, read: Option<BTreeSet<Site>>) -> Helper<'a> {
        let mut arena = Arena::new(system, read);
        // It may be given any state, and a predicate has registers once a caller is compiled.
        for predicate in Traversal::of(system).postorder.into_iter().rev() {
            arena.compiler.prepare(predicate);
        }
        arena.values.registers.resize(arena.compiler.registers, Slot::default());
        arena.shared = None;
        Helper(arena)
    }

    /// `None` if it has made an array, whose number would mean nothing elsewhere, or missed a value.
    pub fn expand(&mut self, batch: Batch) -> Option<Batch> {
        let arena = &mut self.0;
        (arena.game, arena.states, arena.calls) = (batch.game, batch.states, 0);
        (0..batch.numbers.len()).for_each(|state| arena.expand(state));
        let Arena { incomplete, chooses, may_win, calls, .. } = *arena;
        let (game, states) = (std::mem::take(&mut arena.game), std::mem::take(&mut arena.states));
        let done = Batch { game, states, incomplete, chooses, may_win, calls, ..batch };
        (arena.values.arrays.is_empty() && !arena.has_missed()).then_some(done)
    }
}

impl Arena<'_> {
    /// These states, unless they may hold the numbers of arrays.
    pub fn batch(&self, numbers: Range<usize>) -> Option<Batch> {
        self.values.arrays.is_empty().then_some(())?;
        let ((mut game, ..), mut states) = (fresh_game(), States::default());
        for number in numbers.clone() {
            states.adopt(&self.states, number, || {
                let vertex =
                    game.add(Player::Prover, self.game.priority(self.states.vertex(number)));
                game.connect(vertex, [self.open]);
                vertex
            });
        }
        Some(Batch {
            numbers,
            game,
            states,
            incomplete: false,
            chooses: [false; 2],
            may_win: [false; 2],
            calls: 0,
        })
    }

    /// Takes over an expanded batch, and says how many of its states were left open.
    pub fn absorb(
        &mut self,
        Batch { numbers, game, states, incomplete, chooses, may_win, calls }: Batch,
    ) -> usize {
        // The vertices up to the root are the same in every game, and the batch's own states follow them.
        let mut ours = Vec::from_iter((0..=self.root.position()).map(Vertex::new));
        ours.extend(numbers.clone().map(|own| self.states.vertex(own)));
        let mut state = numbers.len();
        for theirs in game.vertices().skip(ours.len()) {
            let mut copy = || {
                let vertex = self.game.add(game.owner(theirs), game.priority(theirs));
                self.game.connect(
                    vertex,
                    game.successors(theirs).iter().map(|own| ours[own.position()]),
                );
                vertex
            };
            let is_state = state < states.count() && states.vertex(state) == theirs;
            let vertex = if is_state { self.states.adopt(&states, state, copy) } else { copy() };
            state += usize::from(is_state);
            ours.push(vertex);
        }
        let mut left = 0;
        for theirs in (0..numbers.len()).map(|own| states.vertex(own)) {
            let (vertex, successors) = (ours[theirs.position()], game.successors(theirs));
            left += usize::from(successors == [self.open]);
            self.game.give(vertex, game.owner(theirs));
            self.game.connect(vertex, successors.iter().map(|own| ours[own.position()]));
        }
        self.incomplete |= incomplete;
        self.calls += calls;
        for side in 0..2 {
            self.chooses[side] |= chooses[side];
            self.may_win[side] |= may_win[side];
        }
        left
    }
}
