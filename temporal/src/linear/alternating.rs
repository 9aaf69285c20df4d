//! From the linear-time µ-calculus to an automaton.
//!
//! The formula is an alternating parity automaton, and a state here is the set of its threads.
//! For each µ level a set of *owing* threads is followed until it runs dry, which is accepting
//! (Miyano and Hayashi). Where a µ has a ν inside, a thread may stay for ever once it has stopped
//! passing the µ. It guesses when by a rank that never rises, and is odd from then on (Kupferman
//! and Vardi).

use std::collections::{BTreeMap, BTreeSet};

use muprove_ir::{Fixpoint, Junction, Level};

use crate::automaton::label::{self, Label};
use crate::automaton::{Automaton, MOST_STATES, Marks, TooLarge};
use crate::modal::{Modal, PartId, Shape, fixpoint_of};

/// For each set of threads that go on, with the outermost level that each has passed, the letters.
type Ways = BTreeMap<BTreeSet<(PartId, Level)>, Label>;

/// The threads. Each has for each µ level its rank and whether it is owing.
type State = BTreeMap<PartId, Vec<(usize, bool)>>;

const NO_LEVEL: Level = Level(usize::MAX);

/// `literal` gives the letters of each literal part.
pub fn automaton(modal: &Modal, literal: &dyn Fn(PartId) -> Label) -> Result<Automaton, TooLarge> {
    let recursions = modal.recursions();
    let fixpoints = (0..modal.parts.len())
        .map(PartId)
        .filter(|&part| matches!(modal[part].shape, Shape::Fixpoint(..)));
    let fixpoints: Vec<(Level, usize)> =
        fixpoints.filter_map(|part| Some((modal[part].level, recursions[part.0]?))).collect();
    let least: BTreeSet<Level> = fixpoints
        .iter()
        .map(|own| own.0)
        .filter(|&level| fixpoint_of(level) == Fixpoint::Least)
        .collect();
    let builder =
        Builder { modal, literal, recursions, fixpoints, least: least.into_iter().collect() };
    let start: State = [(
        modal.root,
        builder.least.iter().map(|&level| (builder.highest(modal.root, level), false)).collect(),
    )]
    .into();
    Automaton::explore(start, builder.least.len(), |state| builder.edges(state))?.small()
}

struct Builder<'a> {
    modal: &'a Modal,
    literal: &'a dyn Fn(PartId) -> Label,
    recursions: Vec<Option<usize>>,
    /// The level and the recursion of each fixpoint.
    fixpoints: Vec<(Level, usize)>,
    least: Vec<Level>,
}

impl Builder<'_> {
    fn edges(&self, state: &State) -> Result<Vec<(Label, State, Marks)>, TooLarge> {
        let dry: Vec<bool> =
            (0..self.least.len()).map(|i| state.values().all(|own| !own[i].1)).collect();
        let marks = dry.iter().enumerate().map(|(i, &dry)| Marks::from(dry) << i).sum();
        let mut successors = vec![(label::constant(true), State::new())];
        for (&thread, own) in state {
            let ways = self.ways(thread, NO_LEVEL, &mut Vec::new())?;
            let pairs =
                successors.iter().flat_map(|so_far| ways.iter().map(move |way| (so_far, way)));
            let joined = pairs.map(|((letters, next), (threads, label))| {
                let mut next = next.clone();
                for &(target, passed) in threads {
                    let inherited = (0..self.least.len()).map(|i| {
                        self.inherit(i, (thread, own[i].0, own[i].1 || dry[i]), passed, target)
                    });
                    let known =
                        next.entry(target).or_insert(vec![(usize::MAX, false); self.least.len()]);
                    known
                        .iter_mut()
                        .zip(inherited)
                        .for_each(|(known, new)| *known = (known.0.min(new.0), known.1 || new.1));
                }
                (letters.and(label), next)
            });
            successors = limited(joined.filter(|(label, _)| !label.is_false()).collect())?;
        }
        let mut edges = Vec::new();
        for (label, next) in successors {
            edges.extend(self.guesses(next)?.into_iter().map(|next| (label.clone(), next, marks)));
        }
        limited(edges)
    }

    /// The highest rank for the `i`th µ level that a thread leaves to its successor, and whether
    /// that owes if its rank is even.
    fn inherit(
        &self,
        i: usize,
        (thread, rank, owing): (PartId, usize, bool),
        passed: Level,
        target: PartId,
    ) -> (usize, bool) {
        let (level, recursion) = (self.least[i], self.recursions[target.0]);
        let concerned =
            recursion.is_some_and(|recursion| self.fixpoints.contains(&(level, recursion)));
        if !concerned || recursion != self.recursions[thread.0] || passed < level {
            return (self.highest(target, level), false);
        }
        (rank - usize::from(passed == level && rank % 2 == 1), owing)
    }

    /// Twice the number of threads in the part's recursion that can go on without passing `level`.
    fn highest(&self, part: PartId, level: Level) -> usize {
        let Some(recursion) = self.recursions[part.0] else { return 0 };
        let inner = self.modal.parts.iter().zip(&self.recursions).filter(|(part, own)| {
            matches!(part.shape, Shape::Next(..)) && part.level > level && **own == Some(recursion)
        });
        if self.fixpoints.contains(&(level, recursion)) { 2 * inner.count() } else { 0 }
    }

    /// Each even rank may stay or fall by one. A thread with an odd one owes nothing.
    fn guesses(&self, state: State) -> Result<Vec<State>, TooLarge> {
        let mut guesses = vec![state.clone()];
        for (thread, own) in &state {
            for (i, &(rank, _)) in own.iter().enumerate().filter(|(_, own)| own.0 > 0) {
                let mut odd = guesses.clone();
                odd.iter_mut()
                    .filter_map(|guess| guess.get_mut(thread))
                    .for_each(|own| own[i] = ((rank - 1) | 1, false));
                guesses = limited(if rank % 2 == 1 { odd } else { [guesses, odd].concat() })?;
            }
        }
        Ok(guesses)
    }

    /// The ways to satisfy a part at one position. `open` has the fixpoints on the way to it.
    fn ways(&self, part: PartId, passed: Level, open: &mut Vec<PartId>) -> Result<Ways, TooLarge> {
        let alone = |threads, label| Ok(Ways::from([(threads, label)]));
        if let Some(value) = self.modal.recurs(part, open) {
            return alone(BTreeSet::new(), label::constant(value));
        }
        match self.modal[part].shape {
            Shape::Literal(..) => alone(BTreeSet::new(), (self.literal)(part)),
            Shape::Next(_, operand) => alone([(operand, passed)].into(), label::constant(true)),
            Shape::Fixpoint(_, body) => {
                open.push(part);
                let ways = self.ways(body, passed.min(self.modal[part].level), open);
                open.pop();
                ways
            }
            Shape::Junction(junction, [a, b]) => {
                let (a, b) = (self.ways(a, passed, open)?, self.ways(b, passed, open)?);
                let all: Vec<_> = match junction {
                    Junction::Or => a.into_iter().chain(b).collect(),
                    Junction::And => a
                        .iter()
                        .flat_map(|a| b.iter().map(move |b| (a.0 | b.0, a.1.and(b.1))))
                        .collect(),
                };
                let mut ways = Ways::new();
                for (threads, label) in limited(all)? {
                    ways.entry(threads)
                        .and_modify(|known| *known = known.or(&label))
                        .or_insert(label);
                }
                Ok(ways)
            }
        }
    }
}

fn limited<T>(items: Vec<T>) -> Result<Vec<T>, TooLarge> {
    if items.len() > MOST_STATES { Err(TooLarge::States) } else { Ok(items) }
}
