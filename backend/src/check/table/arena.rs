//! A system's parity game on known values, as far as it has been explored.
//!
//! A *state* is a call that gets a vertex. Calls are followed without one while no player has a choice
//! and no level is entered that lies outside the last state's, but not round and round a loop.
//!
//! Stored tables rely on which calls are states, and on the order and the sharing of successors.

use std::rc::Rc;

use muprove_game::{Game, Player, Vertex};
use muprove_ir::{Fixpoint, Junction, Level, Predicate, Quantifier, System};
use rustc_hash::FxHashSet;

use super::arrays::Word;
use super::classes::{Classes, Reads};
use super::evaluate::{Origin, Slot, Values};
use super::shared::Shared;
use super::states::States;
use crate::certificate::Side;
use crate::check::code::{Binding, Code, Compiler, Expr};
use crate::graph::Traversal;

/// After so many calls, the next head of a loop is a state.
const STRIDE: usize = 48;

/// A state's successor is shared with others if it has so many ways on.
const COSTLY: usize = 16;

/// The priority of a choice within a body. Every cycle has a lower one.
const WITHIN: u32 = u32::MAX - 1;

pub struct Arena<'a> {
    pub system: &'a System,
    pub game: Game,
    /// The query, and the ends at which each player has won.
    pub root: Vertex,
    pub ends: [Vertex; 2],
    /// Stands for what is not explored yet, or cannot be.
    pub open: Vertex,
    /// Whether anything is such that it cannot be.
    pub incomplete: bool,
    pub states: States,
    shared: Shared,
    /// How many calls have been followed from the state that is being expanded.
    followed: usize,
    pub(super) values: Values,
    pub(super) compiler: Compiler<'a>,
    query: Rc<Code>,
    heads: Vec<bool>,
    /// The level of the state that is being expanded. The query is on no cycle, and has the outermost.
    level: Level,
    /// The successors of the unfinished choices.
    gathered: Vec<Vertex>,
    /// The arguments of the next call, and what earlier ones have replaced, each with its register.
    moves: Vec<(usize, Slot)>,
    undo: Vec<(usize, Slot)>,
    computes: bool,
    /// If it is asked for, the calls that are made, and the values of variables between them.
    pub(super) log: Option<Vec<Event>>,
}

#[derive(Clone, Copy)]
pub enum Event {
    /// With whether it computes an argument.
    Call(Predicate, bool),
    Bound(Quantifier, Word),
}

/// Where a body leads.
enum Lead {
    End(bool),
    /// Its arguments are among the moves.
    Call(Predicate),
    /// It has a choice, or a value that cannot be had.
    Other,
}

impl<'a> Arena<'a> {
    pub fn new(system: &'a System) -> Arena<'a> {
        let (mut game, mut compiler) = (Game::default(), Compiler::new(system, Side::Problem));
        let ends = [Player::Refuter, Player::Prover].map(|winner| game.add_end(winner));
        let [open, root] = [(); 2].map(|()| game.add(Player::Prover, WITHIN));
        let mut arena = Arena {
            system,
            game,
            root,
            ends,
            open,
            incomplete: false,
            states: States::default(),
            shared: Shared::default(),
            followed: 0,
            values: Values::default(),
            query: compiler.body(None),
            compiler,
            heads: Traversal::of(system).heads,
            level: Level(0),
            gathered: Vec::new(),
            moves: Vec::new(),
            undo: Vec::new(),
            computes: false,
            log: None,
        };
        let query = arena.enter(&[]);
        let first = arena.vertex(&query);
        arena.game.connect(root, [first]);
        arena
    }

    /// A measure of its memory, in vertices.
    pub fn size(&self) -> usize {
        self.game.size() + self.values.arrays.size / 2
    }

    pub fn end(&self, truth: bool) -> Vertex {
        self.ends[usize::from(truth)]
    }

    /// Gives a state its successor, unless that has been done.
    pub fn expand(&mut self, state: usize) {
        let vertex = self.states.vertex(state);
        if self.game.successors(vertex) != [self.open] {
            return;
        }
        let words = Vec::from_iter(self.states.words(state));
        let next = self.shared.find(&words).unwrap_or_else(|| {
            let body = self.enter(&words);
            let next = self.vertex(&body);
            if self.followed >= COSTLY && self.values.read[1..].contains(&false) {
                let read = (1..words.len()).filter(|own| self.values.read[*own]);
                self.shared.add(&words, read.collect(), next);
            }
            next
        });
        self.game.connect(vertex, [next]);
    }

    /// Puts a state's arguments in the registers, and gives its body. Without words it gives the query.
    pub(super) fn enter(&mut self, words: &[Word]) -> Rc<Code> {
        let Some(predicate) = words.first().map(|own| Predicate(*own as usize)) else {
            self.level = Level(0);
            return self.query.clone();
        };
        for (register, position) in self.compiler.layout(predicate).iter().zip(1..) {
            self.values.registers[*register] =
                Slot { word: words[position as usize], origin: Origin::State(position) };
        }
        self.values.read.clear();
        self.values.read.resize(words.len(), false);
        self.followed = 0;
        self.level = self.system[predicate].level;
        self.compiler.body(Some(predicate))
    }

    fn vertex(&mut self, code: &Code) -> Vertex {
        let junction = match code {
            Code::Junction(junction, ..) => *junction,
            Code::Bind(quantifier, Binding::Open(..), _) => quantifier.junction(),
            Code::Bind(_, Binding::Defined(_), _) | Code::Test(_) | Code::Call(..) => Junction::And,
        };
        let (start, unit) = (self.gathered.len(), junction.unit());
        let settled = self.gather(code, junction);
        let vertex = match &self.gathered[start..] {
            _ if settled => self.end(!unit),
            [] => self.end(unit),
            [first, rest @ ..] if rest.iter().all(|own| own == first) => *first,
            all => {
                let (vertex, mut seen) =
                    (self.game.add(Player::who_says(!unit), WITHIN), FxHashSet::default());
                self.game.connect(
                    vertex,
                    all.iter().copied().filter(|own| all.len() == 2 || seen.insert(*own)),
                );
                vertex
            }
        };
        self.gathered.truncate(start);
        vertex
    }

    /// Adds the parts of a junction that is open. Says whether one of them settles it.
    fn gather(&mut self, code: &Code, junction: Junction) -> bool {
        let unit = junction.unit();
        let part = match code {
            Code::Test(test) => self.values.test(test).map(|truth| self.end(truth)),
            Code::Call(callee, moves) => self.follow(*callee, moves, &mut |_| {}),
            Code::Junction(own, test, parts) => match self.values.test(test) {
                Some(truth) if truth != own.unit() => Some(self.end(truth)),
                Some(_) if *own == junction || parts.len() == 1 => {
                    return parts.iter().any(|part| self.gather(&part.1, junction));
                }
                Some(_) => Some(self.vertex(code)),
                None => None,
            },
            Code::Bind(quantifier, Binding::Open(..), _) if quantifier.junction() != junction => {
                Some(self.vertex(code))
            }
            Code::Bind(_, binding, body) => {
                match self.any_value(binding, |this| this.gather(body, junction)) {
                    Some(settled) => return settled,
                    None => None,
                }
            }
        };
        self.incomplete |= part.is_none();
        let part = part.unwrap_or(self.open);
        self.gathered.extend((part != self.end(unit)).then_some(part));
        part == self.end(!unit)
    }

    /// Whether `visit` is true for one value of each class. `None` if some are left out and it is not.
    pub(super) fn any_value(
        &mut self,
        binding: &Binding,
        mut visit: impl FnMut(&mut Self) -> bool,
    ) -> Option<bool> {
        let (mut classes, mut value) = match binding {
            Binding::Defined(expr) => (None, self.values.value(expr)?),
            Binding::Open(range, nearest) => {
                Classes::new(range, nearest).map(|own| (Some(own.0), own.1))?
            }
        };
        loop {
            self.values.locals.push(Reads::none(value));
            let found = visit(self);
            let reads = self.values.locals.pop().expect("it has just been pushed");
            match classes.as_mut().filter(|_| !found).and_then(|own| own.after(&reads)) {
                Some(next) => value = next,
                None => {
                    return (found || classes.is_none_or(|own| !own.incomplete)).then_some(found);
                }
            }
        }
    }

    /// The state or the end that a call comes to. `look` sees the registers there.
    pub(super) fn follow(
        &mut self,
        mut callee: Predicate,
        moves: &[(usize, Expr)],
        look: &mut dyn FnMut(&[Slot]),
    ) -> Option<Vertex> {
        self.moves.clear();
        self.arguments(moves, self.values.locals.len())?;
        let (mark, base) = (self.undo.len(), self.values.base);
        self.values.base = self.values.locals.len();
        let mut length = 0;
        self.followed += 1;
        let vertex = loop {
            if self.values.registers.len() < self.compiler.registers {
                self.values.registers.resize(self.compiler.registers, Slot::default());
            }
            for (register, word) in self.moves.drain(..) {
                self.undo.push((
                    register,
                    std::mem::replace(&mut self.values.registers[register], word),
                ));
            }
            self.log.iter_mut().for_each(|log| log.push(Event::Call(callee, self.computes)));
            if self.system[callee].level < self.level || length >= STRIDE && self.heads[callee.0] {
                break self.state(callee);
            }
            let (body, logged) =
                (self.compiler.body(Some(callee)), self.log.as_ref().map_or(0, Vec::len));
            match self.lead(&body) {
                Lead::End(truth) => break self.end(truth),
                Lead::Call(next) => (callee, length) = (next, length + 1),
                Lead::Other => {
                    self.log.iter_mut().for_each(|log| log.truncate(logged));
                    break self.state(callee);
                }
            }
        };
        look(&self.values.registers);
        for (register, word) in self.undo.drain(mark..).rev() {
            self.values.registers[register] = word;
        }
        self.values.base = base;
        Some(vertex)
    }

    fn arguments(&mut self, moves: &[(usize, Expr)], lasting: usize) -> Option<()> {
        self.computes =
            self.log.is_some() && moves.iter().any(|own| !matches!(own.1, Expr::Register(_)));
        for (register, expr) in moves {
            let slot = self.values.argument(expr, lasting)?;
            self.moves.push((*register, slot));
        }
        Some(())
    }

    fn lead(&mut self, code: &Code) -> Lead {
        match code {
            Code::Test(test) => self.values.test(test).map_or(Lead::Other, Lead::End),
            Code::Call(callee, moves) => self
                .arguments(moves, self.values.base)
                .map_or(Lead::Other, |()| Lead::Call(*callee)),
            Code::Junction(junction, test, parts) => {
                let unit = junction.unit();
                let mut lead = self.values.test(test).map_or(Lead::Other, Lead::End);
                for (_, part) in parts {
                    if matches!(lead, Lead::Other)
                        || matches!(lead, Lead::End(truth) if truth != unit)
                    {
                        break;
                    }
                    let (moves, logged) = (self.moves.len(), self.log.as_ref().map_or(0, Vec::len));
                    match (self.lead(part), &lead) {
                        (Lead::End(truth), _) if truth == unit => {
                            self.moves.truncate(moves);
                            self.log.iter_mut().for_each(|log| log.truncate(logged));
                        }
                        (Lead::Call(_), Lead::Call(_)) => lead = Lead::Other,
                        (own, _) => lead = own,
                    }
                }
                lead
            }
            Code::Bind(quantifier, Binding::Defined(expr), body) => {
                let Some(value) = self.values.value(expr) else { return Lead::Other };
                self.log.iter_mut().for_each(|log| log.push(Event::Bound(*quantifier, value)));
                self.bound(value, body).0
            }
            // A variable that is not read gives no choice.
            Code::Bind(quantifier, Binding::Open(_, nearest), body) => {
                let Some(value) = nearest.small().filter(|&own| own < super::arrays::FIRST_ARRAY)
                else {
                    return Lead::Other;
                };
                self.log.iter_mut().for_each(|log| log.push(Event::Bound(*quantifier, value)));
                match self.bound(value, body) {
                    (lead, reads) if reads.are_none() => lead,
                    _ => Lead::Other,
                }
            }
        }
    }

    fn bound(&mut self, value: Word, body: &Code) -> (Lead, Reads) {
        self.values.locals.push(Reads::none(value));
        (self.lead(body), self.values.locals.pop().expect("it has just been pushed"))
    }

    /// The vertex of a call whose arguments are in the registers.
    fn state(&mut self, callee: Predicate) -> Vertex {
        let arguments = self.compiler.layout(callee).iter().map(|own| self.values.read(*own));
        self.states.intern([callee.0 as Word].into_iter().chain(arguments), || {
            let least = self.system.fixpoint(callee) == Fixpoint::Least;
            let vertex = self
                .game
                .add(Player::Prover, 2 * self.system[callee].level.0 as u32 + u32::from(least));
            self.game.connect(vertex, [self.open]);
            vertex
        })
    }
}
