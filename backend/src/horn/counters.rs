//! Which predicates get which counters.
//!
//! The call graph is taken apart from the outside in. A cycle whose outermost level is ν may
//! turn for ever. One whose outermost level is µ is a *loop*: its members carry counters, which
//! each call of one of its heads lowers. What remains without the heads is taken apart in turn.

use muprove_ir::{Fixpoint, Level, Predicate, System, Term};

use crate::certificate::Component;
use crate::graph::components;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// One counter for a whole µ level of a component, as in the paper.
    Flat,
    /// One counter for each loop of a nest, refilled whenever that loop is entered.
    Nested,
    /// Like `Flat` with this many counters. Lowering one refills those after it (Remark 3).
    Lexicographic(usize),
}

#[derive(PartialEq, Eq)]
pub struct Counters {
    /// For each predicate, the loops and positions that it lies in, outermost first.
    paths: Vec<Vec<(Level, Part)>>,
    /// The heads of each loop, and how many counters it has.
    loops: Vec<(Vec<Predicate>, usize)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Loop(usize),
    /// A position among siblings, such that no call goes to a higher one except through a head.
    Position(usize),
}

/// What a call does to one loop's counters.
pub enum Passing {
    Keep(usize),
    Lower(usize),
    Refill(usize),
}

impl Counters {
    pub fn new(system: &System, layout: Layout) -> Counters {
        let mut counters =
            Counters { paths: vec![Vec::new(); system.equations.len()], loops: Vec::new() };
        counters.take_apart(system, layout, &system.predicates().collect::<Vec<_>>(), Level(0));
        counters
    }

    pub fn any(&self) -> bool {
        !self.loops.is_empty()
    }

    /// How many counters a predicate has.
    pub fn count(&self, predicate: Predicate) -> usize {
        self.loops_of(predicate).map(|own| self.loops[own].1).sum()
    }

    /// For each loop of the callee, outermost first, what a call does and to how many counters.
    pub fn passing(&self, caller: Option<Predicate>, callee: Predicate) -> Vec<Passing> {
        let passing = |own: usize| {
            let (heads, width) = &self.loops[own];
            match caller.is_some_and(|caller| self.loops_of(caller).any(|other| other == own)) {
                true if heads.contains(&callee) => Passing::Lower(*width),
                true => Passing::Keep(*width),
                false => Passing::Refill(*width),
            }
        };
        self.loops_of(callee).map(passing).collect()
    }

    /// The predicate's rank in a certificate.
    pub fn rank(&self, predicate: Predicate, refill: &Term) -> Vec<Vec<Component>> {
        let mut rank = Vec::new();
        for &(level, part) in &self.paths[predicate.0] {
            rank.resize(level.0 + 1, Vec::new());
            match part {
                Part::Position(position) => rank[level.0].push(Component::constant(position)),
                Part::Loop(own) => {
                    rank[level.0].extend(vec![
                        Component::Counter { refill: refill.clone() };
                        self.loops[own].1
                    ])
                }
            }
        }
        rank
    }

    fn loops_of(&self, predicate: Predicate) -> impl Iterator<Item = usize> {
        self.paths[predicate.0].iter().filter_map(|(_, part)| match part {
            Part::Loop(own) => Some(*own),
            Part::Position(_) => None,
        })
    }

    fn extend(&mut self, members: &[Predicate], level: Level, part: Part) {
        members.iter().for_each(|member| self.paths[member.0].push((level, part)));
    }

    /// Ranks the components among `members` against each other at `level`, and each in itself.
    fn take_apart(&mut self, system: &System, layout: Layout, members: &[Predicate], level: Level) {
        for (position, component) in components(system, members).into_iter().enumerate() {
            let members = component.members;
            self.extend(&members, level, Part::Position(position));
            // Predicates are numbered callers first, so this is where the cycle is entered.
            let first =
                members.iter().copied().min_by_key(|&member| (system[member].level, member));
            let Some(first) = first.filter(|_| component.cyclic) else { continue };
            let (outermost, least) =
                (system[first].level, system.fixpoint(first) == Fixpoint::Least);
            let (heads, rest): (Vec<_>, Vec<_>) =
                members.iter().partition(|&&member| match layout {
                    Layout::Nested if least => member == first,
                    _ => system[member].level == outermost,
                });
            if least {
                self.extend(&members, outermost, Part::Loop(self.loops.len()));
                self.extend(&heads, outermost, Part::Position(rest.len()));
                self.loops.push((
                    heads,
                    if let Layout::Lexicographic(width) = layout { width } else { 1 },
                ));
            }
            self.take_apart(system, layout, &rest, Level(outermost.0 + usize::from(!least)));
        }
    }
}
