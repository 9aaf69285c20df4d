//! A system's parity game on known values, as far as it has been explored.
//!
//! A *state* is a call that gets a vertex. Calls are followed without one while no input is read and no
//! level is entered that lies outside the last state's and on a cycle with it, but not round and round a loop or through many choices.
//!
//! Stored tables rely on which calls are states, and on the order and the sharing of successors.

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::rc::Rc;

use muprove_game::{Game, Player, Vertex};
use muprove_ir::{Fixpoint, Junction, Level, Predicate, System};
use rustc_hash::FxHashSet;

use super::arrays::Word;
use super::classes::{Classes, Reads};
use super::evaluate::{Origin, Slot, Values};
use super::follow::{Arrival, Event};
use super::shared::Shared;
use super::states::States;
use super::unread::Unread;
use crate::certificate::{Side, Site};
use crate::check::code::{Binding, Code, Compiler};
use crate::graph::{Traversal, positions};

/// A state's successor is shared with others if it has so many ways on.
const COSTLY: usize = 16;

/// So many vertices are searched one by one.
const FEW: usize = 16;

/// The priority of a choice within a body. Every cycle has a lower one.
pub const WITHIN: u32 = u32::MAX - 1;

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
    /// For the refuter and the prover, whether it has a choice somewhere, and an end or a state that is good for it.
    pub chooses: [bool; 2],
    pub may_win: [bool; 2],
    /// How many calls it has evaluated.
    pub calls: usize,
    pub states: States,
    /// An arena that works for another has none, and leaves the states that would be in it to that one.
    pub(super) shared: Option<Shared>,
    /// How many calls have been followed from the state that is being expanded.
    pub(super) followed: usize,
    /// How many choices have been passed since that state, and its words.
    pub(super) nested: usize,
    words: Vec<Word>,
    pub(super) values: Values,
    pub(super) compiler: Compiler<'a>,
    query: Rc<Code>,
    pub(super) heads: Vec<bool>,
    /// For each predicate, whether a choice in its body makes a call of it a state, once that has been asked.
    pub(super) stops: Vec<Option<bool>>,
    /// Each predicate's component of the call graph, and its level.
    pub(super) places: Vec<(usize, Level)>,
    /// Those of the state that is being expanded. The query is on no cycle, and has the outermost level.
    pub(super) place: (usize, Level),
    /// The successors of the unfinished choices.
    gathered: Vec<Vertex>,
    /// The arguments of the next call, and what earlier ones have replaced, each with its register.
    pub(super) moves: Vec<(usize, Word, Origin)>,
    pub(super) undo: Vec<(usize, Word, Origin)>,
    pub(super) computes: bool,
    /// If it is asked for, the calls that are made, and the values of variables between them.
    pub(super) log: Option<Vec<Event>>,
}

/// With its two ends, the open vertex and the root.
pub(super) fn fresh_game() -> (Game, [Vertex; 2], [Vertex; 2]) {
    let mut game = Game::default();
    let ends = [Player::Refuter, Player::Prover].map(|winner| game.add_end(winner));
    let others = [(); 2].map(|()| game.add(Player::Prover, WITHIN));
    (game, ends, others)
}

impl<'a> Arena<'a> {
    /// See [`Table::read`](crate::certificate::Table::read).
    pub fn new(system: &'a System, read: Option<BTreeSet<Site>>) -> Arena<'a> {
        let ((game, ends, [open, root]), mut compiler) =
            (fresh_game(), Compiler::new(system, Side::Problem));
        let mut arena = Arena {
            system,
            game,
            root,
            ends,
            open,
            incomplete: false,
            chooses: [false; 2],
            may_win: [false; 2],
            calls: 0,
            nested: 0,
            words: Vec::new(),
            states: States::default(),
            shared: Some(Shared::default()),
            followed: 0,
            values: Values::default(),
            query: compiler.body(None),
            compiler,
            heads: Traversal::of(system).heads,
            stops: vec![None; system.equations.len()],
            places: positions(system)
                .into_iter()
                .zip(&system.equations)
                .map(|(own, equation)| (own, equation.level))
                .collect(),
            place: (0, Level(0)),
            gathered: Vec::new(),
            moves: Vec::new(),
            undo: Vec::new(),
            computes: false,
            log: None,
        };
        arena.values.unread.read = read;
        arena.begin();
        arena
    }

    fn begin(&mut self) {
        let query = self.enter(&[]);
        let first = self.vertex(&query);
        self.game.connect(self.root, [first]);
    }

    pub fn read(&self) -> Option<BTreeSet<Site>> {
        self.values.unread.read.clone()
    }

    /// Whether a variable that got no value has turned out to need one.
    pub fn has_missed(&self) -> bool {
        !self.values.unread.missed.is_empty()
    }

    /// Forgets all states, and gives values to the variables that need them.
    pub fn begin_again(&mut self) {
        let Unread { read, missed } = &mut self.values.unread;
        read.get_or_insert_default().append(missed);
        (self.game, self.states, self.shared) =
            (fresh_game().0, States::default(), Some(Shared::default()));
        (self.incomplete, self.chooses, self.may_win) = (false, [false; 2], [false; 2]);
        self.begin();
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
        let mut words = std::mem::take(&mut self.words);
        words.clear();
        words.extend(self.states.words(state));
        if let Some(next) = self.shared.as_mut().and_then(|own| own.find(&words)) {
            self.game.connect(vertex, [next]);
        } else {
            let body = self.enter(&words);
            let owner = self.choice(&body);
            if self.followed >= COSTLY && self.values.read[1..].contains(&false) {
                let read = (1..words.len()).filter(|own| self.values.read[*own]).collect();
                let next = self.close(0, owner, None);
                if let Some(shared) = &mut self.shared {
                    shared.add(&words, read, next);
                    self.game.connect(vertex, [next]);
                }
            } else {
                self.close(0, owner, Some(vertex));
            }
        }
        self.words = words;
    }

    /// Puts a state's arguments in the registers, and gives its body. Without words it gives the query.
    pub(super) fn enter(&mut self, words: &[Word]) -> Rc<Code> {
        let Some(predicate) = words.first().map(|own| Predicate(*own as usize)) else {
            self.place = (0, Level(0));
            return self.query.clone();
        };
        for (register, position) in self.compiler.layout(predicate).iter().zip(1..) {
            self.values.registers[*register] =
                Slot { word: words[position as usize], origin: Origin::State(position) };
        }
        self.values.read.clear();
        self.values.read.resize(words.len(), false);
        self.followed = 0;
        self.place = self.places[predicate.0];
        self.compiler.body(Some(predicate))
    }

    fn vertex(&mut self, code: &Code) -> Vertex {
        let start = self.gathered.len();
        let owner = self.choice(code);
        self.close(start, owner, None)
    }

    /// Gathers at least one vertex, and says who chooses among them.
    fn choice(&mut self, code: &Code) -> Player {
        let junction = match code {
            Code::Junction(junction, ..) => *junction,
            Code::Bind(quantifier, Binding::Open(..), _) => quantifier.junction(),
            Code::Bind(_, Binding::Defined(_), _) | Code::Test(_) | Code::Call(..) => Junction::And,
        };
        let (start, unit) = (self.gathered.len(), junction.unit());
        let settled = self.gather(code, junction);
        if settled || self.gathered.len() == start {
            self.gathered.truncate(start);
            self.gathered.push(self.end(unit != settled));
            self.may_win[usize::from(unit != settled)] = true;
        }
        Player::who_says(!unit)
    }

    /// Makes those that are gathered from `start` on the successors of a `given` vertex, or if need be of a new one.
    fn close(&mut self, start: usize, owner: Player, given: Option<Vertex>) -> Vertex {
        let many = self.gathered.len() - start > FEW;
        let (mut seen, mut kept) =
            (many.then(|| FxHashSet::from_iter([self.gathered[start]])), start + 1);
        for next in start + 1..self.gathered.len() {
            let own = self.gathered[next];
            let earlier = &self.gathered[start..kept];
            if seen.as_mut().map_or_else(|| !earlier.contains(&own), |seen| seen.insert(own)) {
                self.gathered[kept] = own;
                kept += 1;
            }
        }
        self.gathered.truncate(kept);
        if kept == start + 1 && given.is_none() {
            return self.gathered.remove(start);
        }
        let vertex = given.unwrap_or_else(|| self.game.add(owner, WITHIN));
        self.chooses[usize::from(owner == Player::Prover)] |= kept > start + 1;
        self.game.give(vertex, owner);
        self.game.connect(vertex, self.gathered.drain(start..));
        vertex
    }

    /// Adds the parts of a junction that is open. Says whether one of them settles it.
    fn gather(&mut self, code: &Code, junction: Junction) -> bool {
        let unit = junction.unit();
        let part = match code {
            Code::Test(test) => self.values.test(test).map(|truth| self.end(truth)),
            Code::Call(callee, moves) => {
                let arrive = |this: &mut Self, arrival| match arrival {
                    Arrival::End(truth) => ControlFlow::Continue(this.end(truth)),
                    Arrival::State(callee) => ControlFlow::Continue(this.state(callee)),
                    Arrival::Choice(body) => ControlFlow::Break(this.gather(&body, junction)),
                };
                match self.follow(*callee, moves, arrive) {
                    Some(ControlFlow::Break(settled)) => return settled,
                    other => other.and_then(ControlFlow::continue_value),
                }
            }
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
            Binding::Open(range, _, site)
                if let Some(word) = self.values.unread.word(range, *site) =>
            {
                (None, word)
            }
            Binding::Open(range, nearest, _) => {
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

    /// The vertex of a call whose arguments are in the registers.
    pub(super) fn state(&mut self, callee: Predicate) -> Vertex {
        let arguments = self.compiler.layout(callee).iter().map(|own| self.values.read(*own));
        self.states.intern([callee.0 as Word].into_iter().chain(arguments), || {
            let least = self.system.fixpoint(callee) == Fixpoint::Least;
            let vertex = self
                .game
                .add(Player::Prover, 2 * self.system[callee].level.0 as u32 + u32::from(least));
            self.game.connect(vertex, [self.open]);
            self.may_win[usize::from(!least)] = true;
            vertex
        })
    }
}
