//! Checks an [`Unfolding`] by following every play of the system's game on values.
//!
//! A ∀ gives a symbol, and a test of symbols splits the play. An ∃ and an ∨ are resolved by the
//! certificate's choices. A play is won if it ends in a true test, if Z3 proves its assumptions
//! contradictory, or if it repeats a call with a ν level as the outermost one in between.

mod evaluate;
mod load;
mod path;
mod play;
mod symbols;
mod value;

use std::collections::VecDeque;

use muprove_ir::strategy::Play;
use muprove_ir::{Formula, System, Term, Var};

use super::Rejection;
use crate::certificate::{Choices, Pick, Side, Unfolding};
use play::{Game, Mark, Position, Stop};
use symbols::Meaning;

/// After so many calls a play lets the others have a turn.
const TURN: u64 = 100_000;

pub fn check(system: &System, unfolding: &Unfolding) -> Result<(), Rejection> {
    let mut walk = Walk::new(system, unfolding.side, &unfolding.choices);
    match walk.go(&Effort { length: unfolding.calls, ..Effort::ANY }) {
        Event::Won(_) => Ok(()),
        Event::Lost(loss) => Err(Rejection::Lost(loss.name)),
        Event::Spent | Event::Over => Err(Rejection::Unfinished(unfolding.calls)),
    }
}

/// One play of a certificate, in which each ∀ takes the value nearest to 0.
pub fn sample(system: &System, unfolding: &Unfolding) -> Option<Play> {
    Game::new(system, unfolding.side, &unfolding.choices).sample(unfolding.calls)
}

/// When a walk stops. All counts but the `length` are totals over its plays.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    /// The calls in one play.
    pub length: u64,
    pub calls: u64,
    pub splits: usize,
    pub questions: usize,
}

impl Effort {
    pub const ANY: Effort =
        Effort { length: u64::MAX, calls: u64::MAX, splits: usize::MAX, questions: usize::MAX };
}

pub enum Event {
    /// Every play is won.
    Won(Confirmed),
    /// This play is not known to be. The walk can go on with the others.
    Lost(Loss),
    Spent,
    /// No play is left, but not all were won.
    Over,
}

/// A certificate whose plays a walk has followed to their ends. Nothing else can make one.
pub struct Confirmed(Unfolding);

impl Confirmed {
    pub fn certificate(self) -> Unfolding {
        self.0
    }
}

/// A play that may be lost, and how the opponent brings it about.
pub struct Loss {
    /// Where it ends.
    pub name: String,
    pub length: u64,
    /// The values of so many `symbols` for which it happens.
    pub condition: Formula,
    pub symbols: usize,
    /// The symbol of each ∀, in order.
    pub inputs: Vec<Var>,
    /// Each symbol that is a byte of an input, modulo 256, with that input and the index.
    pub bytes: Vec<(Var, Var, Term)>,
    pub picks: Vec<Pick>,
}

/// The plays of one side, for given choices, in an order that neglects none.
pub struct Walk<'a> {
    game: Game<'a>,
    choices: &'a Choices,
    side: Side,
    pending: VecDeque<Position>,
    flawless: bool,
    longest: u64,
    splits: usize,
    /// Half of the splits are made in dives, which follow the newest play and not the oldest.
    /// This is how many are left of the present one, or if negative, how far off the next is.
    dive: isize,
}

impl<'a> Walk<'a> {
    pub fn new(system: &'a System, side: Side, choices: &'a Choices) -> Walk<'a> {
        Walk {
            game: Game::new(system, side, choices),
            choices,
            side,
            pending: VecDeque::from([Position::default()]),
            flawless: true,
            longest: 0,
            splits: 0,
            dive: -16,
        }
    }

    pub fn go(&mut self, effort: &Effort) -> Event {
        self.watched(effort, &|_| {})
    }

    /// Tells `watch` the length of the longest play now and then.
    pub fn watched(&mut self, effort: &Effort, watch: &dyn Fn(u64)) -> Event {
        self.game.paths.most_questions = effort.questions;
        while let Some(mut position) = self.next() {
            let turn = TURN.min(effort.calls.saturating_sub(self.game.calls));
            let limit = effort.length.min(position.length.saturating_add(turn));
            let stop = self.game.follow(&mut position, limit);
            self.longest = self.longest.max(position.length);
            watch(self.longest);
            let spent = self.game.paths.questions > effort.questions;
            match stop {
                Stop::Won => {}
                Stop::Lost if !spent => {
                    self.flawless = false;
                    return Event::Lost(self.loss(&position));
                }
                Stop::Paused if position.length < effort.length => {
                    self.pending.push_back(position);
                    self.dive = self.dive.min(-1);
                }
                Stop::Paused | Stop::Lost | Stop::Stuck => self.flawless = false,
                Stop::Split(positions) => {
                    self.splits += 1;
                    self.pending.extend(positions);
                    if self.splits.count_ones().is_multiple_of(2) {
                        let last = self.pending.len() - 1;
                        self.pending.swap(last, last.saturating_sub(1));
                    }
                }
            }
            if spent || self.splits > effort.splits || self.game.calls >= effort.calls {
                return Event::Spent;
            }
        }
        let (side, calls, choices) = (self.side, self.longest, self.choices.clone());
        match self.flawless {
            true => Event::Won(Confirmed(Unfolding { side, calls, choices })),
            false => Event::Over,
        }
    }

    fn next(&mut self) -> Option<Position> {
        let (diving, span) = (self.dive > 0, (self.splits as isize / 2).clamp(16, 4096));
        self.dive = match self.dive {
            -1 => span,
            1 => -span,
            other => other - other.signum(),
        };
        if diving { self.pending.pop_back() } else { self.pending.pop_front() }
    }

    fn loss(&mut self, position: &Position) -> Loss {
        let (mut inputs, mut picks) = (Vec::new(), Vec::new());
        for mark in self.game.marks.items(position.marks) {
            match mark {
                Mark::Input(symbol) => inputs.push(*symbol),
                Mark::Pick(pick) => picks.push(*pick),
            }
        }
        inputs.reverse();
        picks.reverse();
        let condition = self.game.paths.condition(&position.path, inputs.clone());
        let symbols = &self.game.paths.symbols;
        let bytes = condition.vars().into_iter().filter_map(|own| match symbols.meaning(own) {
            Meaning::Byte(array, at) => Some((own, *array, at.clone())),
            Meaning::Free | Meaning::Name(_) => None,
        });
        Loss {
            name: self.game.name(position),
            length: position.length,
            bytes: bytes.collect(),
            symbols: symbols.count(),
            condition,
            inputs,
            picks,
        }
    }
}
