//! Finds the abstract states that the query reaches, and what each one's equation asks of others.

use std::collections::{HashSet, VecDeque};

use muprove_ir::{Junction, Level, Predicate, System};
use rustc_hash::FxHashMap;

use super::compile::{Code, Compiled};
use super::evaluate::{Case, Rest};
use super::interval::Interval;

/// The search gives up beyond so many states, or so many cases in one equation's body.
const MOST_STATES: usize = 200_000;
const MOST_CASES: usize = 20_000;
/// A state that has grown this often gets infinite bounds.
const MOST_GROWTHS: usize = 60;

/// A chain of calls that is no longer than this is not worth remembering.
const SHORT_CHAIN: usize = 3;

#[derive(Clone, Copy)]
pub struct Precision {
    /// How many single values of each parameter get states of their own, in the suspect cells.
    pub explicit: usize,
    /// To how many digits a growing bound is rounded.
    pub digits: u32,
}

/// A predicate with a cell for each parameter.
pub type Cells = (Predicate, Vec<Interval>);

/// A predicate on the values that reach it in one cell of each parameter.
pub struct State {
    pub predicate: Predicate,
    /// Its cells, before single values are told apart.
    pub cells: Vec<Interval>,
    pub values: Vec<Interval>,
    pub body: Tree,
    growths: usize,
    waiting: bool,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tree {
    Known(bool),
    /// A state, and the outermost level on the way to it, both ends included.
    Call(usize, Level),
    Junction(Junction, Vec<Tree>),
    /// One of these, and the abstraction cannot tell which. Either side has to win them all.
    Cases(Vec<Tree>),
}

pub struct Abstraction {
    pub query: Tree,
    pub states: Vec<State>,
    /// Where more single values would have made other states.
    pub lumped: HashSet<Cells>,
}

/// The `unfolded` predicates get no states: their bodies stand in for their calls.
pub fn explore(
    system: &System,
    compiled: &Compiled,
    unfolded: &[bool],
    precision: Precision,
    suspects: &HashSet<Cells>,
) -> Option<Abstraction> {
    let mut explorer = Explorer {
        system,
        compiled,
        unfolded,
        precision,
        suspects,
        states: Vec::new(),
        numbers: FxHashMap::default(),
        explicit: FxHashMap::default(),
        chains: FxHashMap::default(),
        waiting: VecDeque::new(),
        cases: 0,
        lumped: HashSet::new(),
    };
    let query = explorer.tree(
        &compiled.query,
        Case::default(),
        Level(system.levels.len().saturating_sub(1)),
    )?;
    while let Some(number) = explorer.waiting.pop_front() {
        let state = &mut explorer.states[number];
        (state.waiting, explorer.cases) = (false, 0);
        let (predicate, case) =
            (state.predicate, Case { values: state.values.clone(), assumed: Vec::new() });
        explorer.states[number].body =
            explorer.tree(&compiled.bodies[predicate.0], case, system[predicate].level)?;
    }
    Some(Abstraction { query, states: explorer.states, lumped: explorer.lumped })
}

struct Explorer<'a> {
    system: &'a System,
    compiled: &'a Compiled,
    unfolded: &'a [bool],
    precision: Precision,
    suspects: &'a HashSet<Cells>,
    states: Vec<State>,
    numbers: FxHashMap<Cells, usize>,
    /// For each slot, the values that have states of their own.
    explicit: FxHashMap<usize, HashSet<i64>>,
    chains: FxHashMap<Cells, (Predicate, Level)>,
    waiting: VecDeque<usize>,
    cases: usize,
    lumped: HashSet<Cells>,
}

impl<'a> Explorer<'a> {
    fn tree(&mut self, code: &'a Code, case: Case, level: Level) -> Option<Tree> {
        self.finish(code, case.rest(code), case, level)
    }

    /// `rest` is what is left of `code` in this case. A chain of calls is followed in a loop.
    fn finish(
        &mut self,
        mut code: &'a Code,
        mut rest: Rest<'a>,
        mut case: Case,
        mut level: Level,
    ) -> Option<Tree> {
        self.count()?;
        while let Rest::Leaf(Code::Call(callee, arguments)) = rest {
            if let Some(arguments) = arguments {
                case.values = arguments.iter().map(|argument| case.value(argument)).collect();
            }
            level = level.min(self.system[*callee].level);
            if !self.unfolded[callee.0] {
                return self.call(*callee, &case.values[..self.system[*callee].arity()], level);
            }
            case.assumed.clear();
            let (last, outermost) = self.chain(*callee, &case);
            (code, level) = (&self.compiled.bodies[last.0], level.min(outermost));
            rest = case.rest(code);
        }
        match rest {
            Rest::Known(value) => Some(Tree::Known(value)),
            Rest::Undecided(test) => {
                joined(None, case.split(test).into_iter().map(|case| self.tree(code, case, level)))
            }
            Rest::Junction(junction, parts) => joined(
                Some(junction),
                parts.into_iter().map(|part| self.finish(code, part, case.clone(), level)),
            ),
            Rest::Leaf(Code::Quantified(junction, var, slot, body)) => {
                let cells =
                    self.compiled.cells(*slot, Interval::ALL).flat_map(|cell| self.choices(cell));
                let cases: Vec<Case> = cells.map(|cell| case.with(*var, cell)).collect();
                joined(Some(*junction), cases.into_iter().map(|case| self.tree(body, case, level)))
            }
            Rest::Leaf(_) => unreachable!("a leaf is a call or a quantifier"),
        }
    }

    /// How far unfolded predicates that only test cells pass the values on as they are, and the
    /// outermost level on the way. A state that grows within its cells goes the same way again.
    fn chain(&mut self, first: Predicate, case: &Case) -> (Predicate, Level) {
        let (compiled, system, unfolded) = (self.compiled, self.system, self.unfolded);
        let next = |own: &Predicate| match compiled.tests_cells[own.0]
            .then(|| case.rest(&compiled.bodies[own.0]))?
        {
            Rest::Leaf(Code::Call(callee, None)) if unfolded[callee.0] => Some(*callee),
            _ => None,
        };
        let follow = || {
            let way = std::iter::successors(Some(first), next);
            way.fold((first, system[first].level), |(_, level), own| {
                (own, level.min(system[own].level))
            })
        };
        if std::iter::successors(Some(first), next).nth(SHORT_CHAIN).is_none() {
            return follow();
        }
        let values =
            case.values.iter().zip(compiled.first_slot[first.0]..).take(system[first].arity());
        let cells = values
            .map(|(own, slot)| compiled.cells(slot, *own).reduce(Interval::hull).unwrap_or(*own));
        *self.chains.entry((first, cells.collect())).or_insert_with(follow)
    }

    /// What a quantifier picks from: each value of a small cell, or a large one as a whole and
    /// its values nearest to zero and to its ends.
    fn choices(&self, cell: Interval) -> Vec<Interval> {
        let few = self.precision.explicit.min(16) as u64;
        match cell.high.abs_diff(cell.low) {
            _ if few == 0 => vec![cell],
            width if width < few => (cell.low..=cell.high).map(Interval::point).collect(),
            _ => {
                let samples =
                    [cell.low, 0.clamp(cell.low, cell.high), cell.high].map(Interval::point);
                samples
                    .into_iter()
                    .filter(|sample| sample.value().is_some())
                    .chain([cell])
                    .collect()
            }
        }
    }

    fn call(&mut self, callee: Predicate, arguments: &[Interval], level: Level) -> Option<Tree> {
        let mut keys = vec![Vec::new()];
        for (&argument, slot) in arguments.iter().zip(self.compiled.first_slot[callee.0]..) {
            let cells: Vec<Interval> = self.compiled.cells(slot, argument).collect();
            self.cases += keys.len() * (cells.len() - 1);
            self.count()?;
            keys = keys
                .iter()
                .flat_map(|key| cells.iter().map(|cell| [&key[..], &[*cell]].concat()))
                .collect();
        }
        joined(
            None,
            keys.into_iter()
                .map(|key| Some(Tree::Call(self.reach(callee, key, arguments)?, level))),
        )
    }

    /// The state for these cells, grown to hold the arguments that lie in them.
    fn reach(
        &mut self,
        predicate: Predicate,
        cells: Vec<Interval>,
        arguments: &[Interval],
    ) -> Option<usize> {
        let values: Vec<_> =
            cells.iter().zip(arguments).map(|(cell, own)| cell.meet(*own)).collect();
        let coarse = (predicate, cells);
        let cells = self.told_apart(&coarse, &values);
        let number = *self.numbers.entry((predicate, cells.clone())).or_insert(self.states.len());
        let Some(state) = self.states.get_mut(number) else {
            self.states.push(State {
                predicate,
                cells: coarse.1,
                values,
                body: Tree::Known(false),
                growths: 0,
                waiting: true,
            });
            self.waiting.push_back(number);
            return (number < MOST_STATES).then_some(number);
        };
        let digits = if state.growths < MOST_GROWTHS { self.precision.digits } else { 0 };
        let each = state.values.iter().zip(values).zip(cells);
        let grown: Vec<_> =
            each.map(|((old, new), cell)| old.widened(new, digits).meet(cell)).collect();
        if grown != state.values {
            state.values = grown;
            if !std::mem::replace(&mut state.waiting, true) {
                state.growths += 1;
                self.waiting.push_back(number);
            }
        }
        Some(number)
    }

    /// The cells, with each single value by itself if they are suspect and there is room for it.
    fn told_apart(&mut self, coarse: &Cells, values: &[Interval]) -> Vec<Interval> {
        let (mut cells, suspect) = (coarse.1.clone(), self.suspects.contains(coarse));
        let slots = self.compiled.first_slot[coarse.0.0]..;
        let mut lumped = false;
        for ((cell, own), slot) in cells.iter_mut().zip(values).zip(slots) {
            let Some(value) = own.value().filter(|_| cell != own) else { continue };
            if suspect
                && let explicit = self.explicit.entry(slot).or_default()
                && (explicit.len() < self.precision.explicit || explicit.contains(&value))
            {
                explicit.insert(value);
                *cell = *own;
            } else {
                lumped = true;
            }
        }
        if lumped && !self.lumped.contains(coarse) {
            self.lumped.insert(coarse.clone());
        }
        cells
    }

    fn count(&mut self) -> Option<()> {
        self.cases += 1;
        (self.cases <= MOST_CASES).then_some(())
    }
}

impl Abstraction {
    /// The cells of the states that the query comes to without passing a `settled` one.
    pub fn indefinite(&self, settled: impl Fn(usize) -> bool) -> HashSet<Cells> {
        let (mut seen, mut pending) = (HashSet::new(), vec![&self.query]);
        while let Some(tree) = pending.pop() {
            match tree {
                Tree::Call(state, _) if !settled(*state) && seen.insert(*state) => {
                    pending.push(&self.states[*state].body)
                }
                Tree::Known(_) | Tree::Call(..) => {}
                Tree::Junction(_, parts) | Tree::Cases(parts) => pending.extend(parts),
            }
        }
        seen.into_iter()
            .map(|state| (self.states[state].predicate, self.states[state].cells.clone()))
            .collect()
    }
}

/// The junction of the parts, or else their cases. It stops at a part that settles a junction.
fn joined(junction: Option<Junction>, parts: impl Iterator<Item = Option<Tree>>) -> Option<Tree> {
    let mut kept = Vec::new();
    for part in parts {
        match (part?, junction) {
            (Tree::Known(value), Some(own)) if value != own.unit() => {
                return Some(Tree::Known(value));
            }
            (Tree::Known(_), Some(_)) => {}
            (part, _) => kept.push(part),
        }
    }
    kept.sort();
    kept.dedup();
    Some(match (kept.len(), junction) {
        (1, _) => kept.swap_remove(0),
        (0, Some(junction)) => Tree::Known(junction.unit()),
        (_, Some(junction)) => Tree::Junction(junction, kept),
        (_, None) => Tree::Cases(kept),
    })
}
