//! The forms of proof: an [`Unfolding`], a [`Table`], and the progress measure that all other engines give.
//!
//! That says where each predicate is *claimed*, and with what *rank*. It is a proof if the query
//! follows from the claims, and each claim implies its equation's body when calls may only use
//! claims whose rank makes progress. Take a call along which level `l` is the outermost, caller
//! and callee included. It makes progress if the ranks' levels 0 to `l`, read as one tuple, fall
//! lexicographically, or stay equal while `l` is a ν level. A component falls only from a
//! positive value, and a missing one is 0. So no play has a µ level as its outermost recurring one.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::fmt;

use muprove_ir::strategy::Choice;
use muprove_ir::{Formula, Level, Predicate, System, Term};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Certificate {
    pub side: Side,
    /// One for each predicate.
    pub entries: Vec<Entry>,
}

/// A proof of any form.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Grounds {
    Measure(Certificate),
    Unfolding(Unfolding),
    Table(Table),
}

/// The winner's move at each state where it has a choice, as a position among the successors. The
/// states are in the order in which a breadth-first search with these moves meets them.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Table {
    pub side: Side,
    pub moves: Vec<u32>,
    /// If there is this list, the variables with many values that are not in it are never read.
    pub read: Option<BTreeSet<Site>>,
}

/// A quantifier of a system, by its predicate and its place in the body.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Site(pub u64);

impl Site {
    /// Those of the query count from 0.
    pub fn first_of(predicate: Predicate) -> Site {
        Site((predicate.0 as u64 + 1) * 1_000_000)
    }
}

/// That with these choices every play is won within so many calls.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Unfolding {
    pub side: Side,
    pub calls: u64,
    pub choices: Choices,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Choices {
    /// In each play, the values for its ∃ in order, but for those that an equation defines. After
    /// the last, an ∃ takes the value nearest to 0.
    pub values: Vec<Choice>,
    /// The parts of an ∨ that come before its others, which are tried in order.
    pub picks: Vec<Pick>,
}

/// A part of the body that a play reaches with so many calls. The parts of junctions that have a
/// call or a quantifier are numbered from 1, as they are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Pick {
    pub call: u64,
    pub part: usize,
}

/// What is proved valid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Side {
    Problem,
    Dual,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Entry {
    /// A call stands for the equation's body. Such predicates must not form a cycle.
    Unfold,
    /// A call may use any of these. With none, the predicate is claimed nowhere.
    Claims(Vec<Claim>),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Claim {
    /// A formula without calls. Its variables are the parameters and then the rank's counters.
    pub region: Formula,
    /// The components of each level.
    pub rank: Vec<Vec<Component>>,
}

/// A component of a rank. Its terms are over the parameters.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Component {
    Term(Term),
    /// A value that the caller picks: its own, one less, or `refill` where any value will do.
    Counter {
        refill: Term,
    },
}

/// Where a predicate is true, with the claims that prove it there and refute it elsewhere.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Solution {
    pub region: Formula,
    /// Those of the problem, and those of the dual.
    pub claims: [Vec<Claim>; 2],
}

/// The solutions of some predicates and of all that they call, and simpler bodies of others. Each is
/// right within its invariant.
#[derive(Debug, Serialize, Deserialize)]
pub struct Progress {
    /// One for each predicate of the system.
    pub invariants: Vec<Formula>,
    pub solutions: Vec<(Predicate, Solution)>,
    pub bodies: Vec<(Predicate, Formula)>,
}

impl Grounds {
    pub fn side(&self) -> Side {
        match self {
            Grounds::Measure(certificate) => certificate.side,
            Grounds::Unfolding(unfolding) => unfolding.side,
            Grounds::Table(table) => table.side,
        }
    }
}

impl Certificate {
    /// The certificate that makes these claims, and unfolds nothing.
    pub fn of(side: Side, system: &System, claims: Vec<(Predicate, Claim)>) -> Certificate {
        let mut each = vec![Vec::new(); system.equations.len()];
        for (predicate, claim) in claims {
            if claim.region != Formula::FALSE && !each[predicate.0].contains(&claim) {
                each[predicate.0].push(claim);
            }
        }
        Certificate { side, entries: each.into_iter().map(Entry::Claims).collect() }
    }
}

impl Side {
    pub const BOTH: [Side; 2] = [Side::Problem, Side::Dual];

    /// What a formula of the problem reads as on this side, or the other way round.
    pub fn formula(self, formula: &Formula) -> Formula {
        match self {
            Side::Problem => formula.clone(),
            Side::Dual => formula.dual(),
        }
    }

    pub fn opposite(self) -> Side {
        match self {
            Side::Problem => Side::Dual,
            Side::Dual => Side::Problem,
        }
    }

    /// The system that a proof of this side proves.
    pub fn of(self, system: &System) -> Cow<'_, System> {
        match self {
            Side::Problem => Cow::Borrowed(system),
            Side::Dual => Cow::Owned(system.dual()),
        }
    }
}

impl Entry {
    pub const NOWHERE: Entry = Entry::Claims(Vec::new());

    pub fn claims(&self) -> &[Claim] {
        match self {
            Entry::Unfold => &[],
            Entry::Claims(claims) => claims,
        }
    }

    pub fn claims_mut(&mut self) -> &mut [Claim] {
        match self {
            Entry::Unfold => &mut [],
            Entry::Claims(claims) => claims,
        }
    }
}

impl fmt::Display for Side {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(if *self == Side::Problem { "problem" } else { "dual" })
    }
}

impl Solution {
    pub fn claims(&self, side: Side) -> &[Claim] {
        &self.claims[side as usize]
    }
}

impl Claim {
    /// The components at a level of the rank.
    pub fn at(&mut self, level: Level) -> &mut Vec<Component> {
        self.rank.resize(self.rank.len().max(level.0 + 1), Vec::new());
        &mut self.rank[level.0]
    }

    /// Puts a constant before all components of the rank.
    pub fn prefix(&mut self, value: usize) {
        self.at(Level(0)).insert(0, Component::constant(value));
    }

    pub fn counters(&self) -> usize {
        self.rank.iter().flatten().filter(|c| matches!(c, Component::Counter { .. })).count()
    }
}

impl Component {
    pub fn constant(value: usize) -> Component {
        Component::Term(muprove_ir::BigInt::from(value).into())
    }

    pub fn term(&self) -> &Term {
        let (Component::Term(term) | Component::Counter { refill: term }) = self;
        term
    }

    pub fn term_mut(&mut self) -> &mut Term {
        let (Component::Term(term) | Component::Counter { refill: term }) = self;
        term
    }
}
