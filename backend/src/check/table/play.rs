//! One play of a table, with the calls and the values between its states.

use muprove_game::Vertex;
use muprove_ir::strategy::{Choice, Play};
use muprove_ir::{Quantifier, System};
use rustc_hash::FxHashMap;

use super::arena::Arena;
use super::arrays::FIRST_ARRAY;
use super::evaluate::Slot;
use super::follow::{Arrival, Event};
use super::{Moves, follow_table};
use crate::certificate::{Side, Table};
use crate::check::code::{Binding, Code};

/// Where the opponent has a choice it ends, or if it is to be `whole` takes the last move.
pub fn sample(system: &System, table: &Table, whole: bool) -> Option<Play> {
    let mut arena = Arena::new(system, table.read.clone());
    let moves: Moves = follow_table(&mut arena, table).ok()?;
    let winners = if table.side == Side::Problem { Quantifier::Exists } else { Quantifier::Forall };
    let (mut play, mut seen) = (Play::default(), FxHashMap::default());
    let (mut vertex, mut state) = (arena.root, Vec::new());
    loop {
        vertex = match (moves.get(&vertex), arena.game.successors(vertex)) {
            (Some(&next), _) | (None, &[next]) => next,
            (None, &[.., last]) if whole => last,
            (None, _) => return Some(Play { forks: true, ..play }),
        };
        let next = arena.states.at(vertex);
        if next.is_none() && !arena.ends.contains(&vertex) {
            continue;
        }
        let (body, mut registers) = (arena.enter(&state), Vec::<Slot>::new());
        arena.log = Some(Vec::new());
        arena.route(&body, vertex, &mut registers).then_some(())?;
        for event in arena.log.take()? {
            match event {
                Event::Call(callee, computes) => {
                    play.computing.extend(computes.then_some(play.calls.len()));
                    play.calls.push(callee);
                }
                Event::Bound(own, value) if own == winners => {
                    let choice = if value < FIRST_ARRAY {
                        Choice::Integer(value.into())
                    } else {
                        Choice::Bytes(Vec::new())
                    };
                    play.values.push((play.calls.len(), choice));
                }
                Event::Bound(..) => {}
            }
        }
        if let (Some(&last), false) = (play.calls.last(), registers.is_empty()) {
            let words = arena.compiler.layout(last).iter().map(|own| registers[*own].word);
            play.last = words.map(|own| (own < FIRST_ARRAY).then(|| own.into())).collect();
        }
        play.cycle = seen.insert(vertex, play.calls.len()).map(|calls| calls - 1);
        let Some(next) = next.filter(|_| play.cycle.is_none()) else { return Some(play) };
        state = arena.states.words(next).collect();
    }
}

impl Arena<'_> {
    /// Logs a way through a body to the `target`, if it has one. The `registers` are those at its last call.
    fn route(&mut self, code: &Code, target: Vertex, registers: &mut Vec<Slot>) -> bool {
        let logged = self.log.as_ref().map_or(0, Vec::len);
        let found = match code {
            Code::Test(test) => {
                self.values.test(test).is_some_and(|truth| self.end(truth) == target)
            }
            Code::Call(callee, moves) => {
                let arrive = |this: &mut Self, arrival| {
                    this.values.registers.clone_into(registers);
                    match arrival {
                        Arrival::End(truth) => this.end(truth) == target,
                        Arrival::State(callee) => this.state(callee) == target,
                        Arrival::Choice(body) => this.route(&body, target, registers),
                    }
                };
                self.follow(*callee, moves, arrive) == Some(true)
            }
            Code::Junction(junction, test, parts) => match self.values.test(test) {
                Some(truth) if truth != junction.unit() || parts.is_empty() => {
                    self.end(truth) == target
                }
                Some(_) => parts.iter().any(|part| self.route(&part.1, target, registers)),
                None => false,
            },
            Code::Bind(quantifier, binding, body) => {
                let found = self.any_value(binding, |this| {
                    let value =
                        match (this.values.locals.last().map_or(0, |own| own.value), binding) {
                            (FIRST_ARRAY.., Binding::Open(_, nearest, _)) => {
                                nearest.small().unwrap_or(0)
                            }
                            (value, _) => value,
                        };
                    this.log.iter_mut().for_each(|log| {
                        log.truncate(logged);
                        log.push(Event::Bound(*quantifier, value));
                    });
                    this.route(body, target, registers)
                });
                found == Some(true)
            }
        };
        if !found {
            self.log.iter_mut().for_each(|log| log.truncate(logged));
            registers.clear();
        }
        found
    }
}
