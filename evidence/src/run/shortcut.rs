//! A shorter play with the same kind of end as one that an engine on values has found.
//!
//! Those engines go deep, so their runs have needless turns of loops, threads and handlers. This searches
//! the equation system again, on the inputs that the play has used. It leaves the opponent no choice,
//! so what it finds refutes the system as well.

use std::cell::Cell;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap, HashSet};
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use muprove_ir::array::Bytes;
use muprove_ir::interpreter::Machine;
use muprove_ir::program::Kind;
use muprove_ir::strategy::{Choice, Play};
use muprove_ir::{BigInt, Formula, Junction, Predicate, Program, Quantifier, Term, Var};
use muprove_temporal::Translation;

/// How many formulas and arguments a search may evaluate, and how many it takes at most to retrace a play.
const SEARCHING: usize = 300_000;
const RETRACING: usize = 1_000_000;
/// So many quantifiers of one body get so many values each. The others get one.
const VARIED: usize = 2;
const MOST_VALUES: usize = 3;

#[derive(PartialEq, Eq, Hash)]
struct State {
    callee: Predicate,
    arguments: Vec<Value>,
}

#[derive(PartialEq, Eq)]
enum Value {
    Integer(BigInt),
    Array(Bytes),
}

impl Hash for Value {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        if let Value::Integer(integer) = self {
            integer.hash(hasher)
        }
    }
}

/// The refuter's choices in one body.
#[derive(Clone)]
struct Way {
    values: Vec<(Var, Choice)>,
    /// Without one, the body is false.
    next: Option<Rc<State>>,
    /// Whether the call computes an argument.
    computes: bool,
}

/// `None` if the play cannot be retraced without a choice of the opponent's.
pub fn shorter(program: &Program, translation: &Translation, play: &Play) -> Option<Play> {
    let mut game = Game { program, translation, used: HashMap::new(), fuel: Cell::new(0) };
    let mut stem = game.retrace(play)?;
    let Some(from) = play.cycle else {
        let last = stem.last()?.next.clone();
        let stem = game.shortened(None, stem, &|_| true, &|own| own == last.as_ref());
        return Some(assemble(&stem, None, play.forks));
    };
    let mut cycle = stem.split_off(from + 1);
    (cycle.last()?.next == stem.last()?.next).then_some(())?;
    // A cycle is won by its outermost level, so a shorter one keeps a state of that and passes none outside it.
    let level = |state: &State| translation.system[state.callee].level;
    let outermost = (0..cycle.len()).min_by_key(|&own| cycle[own].next.as_deref().map(level))?;
    stem.extend_from_slice(&cycle[..=outermost]);
    cycle.rotate_left(outermost + 1);
    let head = cycle.last()?.next.clone()?;
    let inside = |own: &State| level(own) >= level(&head);
    let mut cycle = game.shortened(Some(&head), cycle, &inside, &|own| own == Some(&head));

    // The stem may join the cycle anywhere, or lead to another state that the cycle's ways come back to.
    let states = HashSet::<Rc<State>>::from_iter(cycle.iter().filter_map(|own| own.next.clone()));
    let joins = |own: Option<&Rc<State>>| own.is_some_and(|own| states.contains(own));
    let turn =
        |own: Option<&Rc<State>>| game.turn(own.filter(|own| own.callee == head.callee)?, &cycle);
    stem.truncate(stem.iter().position(|own| joins(own.next.as_ref()))? + 1);
    let mut stem = game.shortened(None, stem, &|_| true, &|own| joins(own) || turn(own).is_some());
    let last = stem.last()?.next.as_ref();
    game.fuel.set(RETRACING);
    match cycle.iter().position(|own| own.next.as_ref() == last) {
        Some(entry) => cycle.rotate_left(entry + 1),
        None => cycle = turn(last)?,
    }
    let from = stem.len() - 1;
    stem.append(&mut cycle);
    Some(assemble(&stem, Some(from), false))
}

fn assemble(ways: &[Way], cycle: Option<usize>, forks: bool) -> Play {
    let mut play = Play { cycle, forks, ..Play::default() };
    for (calls, way) in ways.iter().enumerate() {
        play.values.extend(way.values.iter().map(|own| (calls, own.1.clone())));
        play.computing.extend(way.computes.then_some(calls));
        play.calls.extend(way.next.as_ref().map(|own| own.callee));
    }
    let last = ways.iter().rev().find_map(|own| own.next.as_ref());
    play.last.extend(last.iter().flat_map(|own| &own.arguments).map(Value::integer));
    play
}

impl Value {
    fn integer(&self) -> Option<BigInt> {
        if let Value::Integer(own) = self { Some(own.clone()) } else { None }
    }
}

struct Game<'a> {
    program: &'a Program,
    translation: &'a Translation,
    /// The values that the play gives each quantifier, in a predicate's body or else in the query.
    used: HashMap<(Option<Predicate>, Var), Vec<Choice>>,
    fuel: Cell<usize>,
}

/// A walk through one body.
struct Walk<'g> {
    body: Option<Predicate>,
    /// The values of its quantifiers, if they are not to be chosen.
    given: Option<&'g [Choice]>,
    taken: Vec<(Var, Choice)>,
    ways: Vec<Way>,
}

/// Whether a path may end in a state, or without one in a false body.
type Goal<'g> = &'g dyn Fn(Option<&Rc<State>>) -> bool;

impl Game<'_> {
    fn retrace(&mut self, play: &Play) -> Option<Vec<Way>> {
        self.fuel.set(RETRACING);
        let end = (play.cycle.is_none() && !play.forks).then_some(None);
        let (mut path, mut rest) = (Vec::<Way>::new(), &play.values[..]);
        for (calls, callee) in play.calls.iter().copied().map(Some).chain(end).enumerate() {
            let given;
            (given, rest) = rest.split_at(rest.iter().take_while(|own| own.0 == calls).count());
            let state = path.last().and_then(|own| own.next.as_deref());
            let way = self.way_to(callee, state, given)?;
            for (var, value) in &way.values {
                let used = self.used.entry((state.map(|own| own.callee), *var)).or_default();
                used.retain(|own| own != value);
                used.insert(0, value.clone());
                used.truncate(MOST_VALUES);
            }
            path.push(way);
        }
        // The opponent is known to lose only from the state that the play has come to.
        let last = path.iter().rev().find_map(|own| own.next.as_ref())?;
        let agrees =
            |(own, known): (&Value, &Option<BigInt>)| known.is_none() || own.integer() == *known;
        let known = play.last.len() == last.arguments.len()
            && last.arguments.iter().zip(&play.last).all(agrees);
        (known || !play.forks).then_some(path)
    }

    /// The ways of a `cycle` from another state, if they come back to it.
    fn turn(&self, from: &Rc<State>, cycle: &[Way]) -> Option<Vec<Way>> {
        let mut path = Vec::<Way>::new();
        for Way { values, next, .. } in cycle {
            let state = path.last().map_or(Some(&**from), |own| own.next.as_deref());
            path.push(self.way_to(next.as_ref().map(|own| own.callee), state, values)?);
        }
        (path.last()?.next.as_ref() == Some(from)).then_some(path)
    }

    fn way_to<T>(
        &self,
        callee: Option<Predicate>,
        state: Option<&State>,
        values: &[(T, Choice)],
    ) -> Option<Way> {
        let given = Vec::from_iter(values.iter().map(|own| own.1.clone()));
        let mut ways = self.ways(state, Some(&given)).into_iter();
        ways.find(|own| own.next.as_ref().map(|own| own.callee) == callee)
    }

    /// The shortest path if that is soon found, or else one that heads for the end of the `known` one, or that.
    fn shortened(
        &self,
        from: Option<&Rc<State>>,
        known: Vec<Way>,
        inside: &dyn Fn(&State) -> bool,
        goal: Goal,
    ) -> Vec<Way> {
        let origins = &self.translation.origins;
        let variables = |state: &State| origins[state.callee.0].variables.iter();
        let last = known.iter().rev().find_map(|own| own.next.as_deref());
        let mut wanted = vec![None; self.program.variables.len()];
        for (var, value) in last.into_iter().flat_map(|own| variables(own).zip(&own.arguments)) {
            wanted[var.0] = Some(value);
        }
        let unlike = |state: &State| {
            let all = variables(state).zip(&state.arguments);
            all.filter(|(var, value)| wanted[var.0].is_some_and(|own| own != *value)).count()
        };
        let found = self
            .search(from, known.len(), inside, goal, &|_| 0)
            .or_else(|| self.search(from, known.len(), inside, goal, &unlike));
        found.unwrap_or(known)
    }

    /// A path of at most the `longest` length. The states that seem least `remote` come first, and then the nearest.
    fn search(
        &self,
        from: Option<&Rc<State>>,
        longest: usize,
        inside: &dyn Fn(&State) -> bool,
        goal: Goal,
        remote: &dyn Fn(&State) -> usize,
    ) -> Option<Vec<Way>> {
        self.fuel.set(SEARCHING);
        // Each way with the position of the one before it.
        let (mut tree, mut seen) = (Vec::<(Way, Option<usize>)>::new(), HashSet::new());
        let mut pending = BinaryHeap::from([Reverse((0, 0, None::<usize>))]);
        while let Some(Reverse((_, length, before))) = pending.pop().filter(|_| self.fuel.get() > 0)
        {
            let state = before.map_or(from, |own| tree[own].0.next.as_ref()).cloned();
            for way in self.ways(state.as_deref(), None) {
                if goal(way.next.as_ref()) {
                    let earlier = std::iter::successors(before, |&own| tree[own].1);
                    let mut path = Vec::from_iter(
                        [way].into_iter().chain(earlier.map(|own| tree[own].0.clone())),
                    );
                    path.reverse();
                    return Some(path);
                }
                if let Some(next) =
                    way.next.as_ref().filter(|own| length + 1 < longest && inside(own))
                    && seen.insert(next.clone())
                {
                    pending.push(Reverse((remote(next), length + 1, Some(tree.len()))));
                    tree.push((way, before));
                }
            }
        }
        None
    }

    /// The ways on from a state, or without one from the query.
    fn ways(&self, state: Option<&State>, given: Option<&[Choice]>) -> Vec<Way> {
        let (system, body) = (&self.translation.system, state.map(|own| own.callee));
        let formula = body.map_or(&system.query, |own| &system[own].body);
        let arguments = state.map_or(&[][..], |own| &own.arguments);
        let mut machine = Machine::new(vec![BigInt::ZERO; arguments.len()]);
        for (position, argument) in arguments.iter().enumerate() {
            match argument {
                Value::Integer(own) => machine.values[position].clone_from(own),
                Value::Array(own) => machine.set_array(Var(position), own.clone()),
            }
        }
        let mut walk = Walk { body, given, taken: Vec::new(), ways: Vec::new() };
        self.refute(formula, &machine, &mut walk);
        walk.ways
    }

    /// Adds each way to make the formula false.
    fn refute(&self, formula: &Formula, machine: &Machine, walk: &mut Walk) {
        let Some(left) = self.fuel.get().checked_sub(1) else { return };
        self.fuel.set(left);
        let won = |walk: &Walk| Way { values: walk.taken.clone(), next: None, computes: false };
        match formula {
            Formula::Bool(_) | Formula::Atom(..) => {
                let way = (machine.holds(formula) == Ok(false)).then(|| won(walk));
                walk.ways.extend(way)
            }
            Formula::Call(callee, arguments) => {
                self.fuel.set(left.saturating_sub(arguments.len()));
                let computes = arguments.iter().any(|own| own.as_var().is_none());
                let next = self.called(*callee, arguments, machine).map(Rc::new);
                let way = next.is_some().then(|| Way { next, computes, ..won(walk) });
                walk.ways.extend(way)
            }
            Formula::Junction(Junction::And, parts) => {
                parts.iter().for_each(|own| self.refute(own, machine, walk))
            }
            Formula::Junction(Junction::Or, parts) => {
                let mut open = Vec::new();
                for part in parts {
                    match machine.holds(part) {
                        Ok(true) => return,
                        Ok(false) => {}
                        Err(_) => open.push(part),
                    }
                }
                match open[..] {
                    [] => walk.ways.push(won(walk)),
                    [only] => self.refute(only, machine, walk),
                    _ => {}
                }
            }
            Formula::Quantified(Quantifier::Forall, var, body) => {
                for choice in self.choices(*var, walk) {
                    let mut machine = machine.clone();
                    machine.values.resize(machine.values.len().max(var.0 + 1), BigInt::ZERO);
                    match &choice {
                        Choice::Integer(own) => machine.values[var.0].clone_from(own),
                        Choice::Bytes(own) => machine.set_array(*var, Bytes::sparse(own)),
                    }
                    walk.taken.push((*var, choice));
                    self.refute(body, &machine, walk);
                    walk.taken.pop();
                }
            }
            Formula::Quantified(Quantifier::Exists, ..) => {}
        }
    }

    fn called(&self, callee: Predicate, arguments: &[Term], machine: &Machine) -> Option<State> {
        let value = |(var, term): (&Var, &Term)| match self.program.variables[var.0].kind {
            Kind::Memory => machine.array(term).map(Value::Array).ok(),
            _ => machine.value(term).map(Value::Integer).ok(),
        };
        let each = self.translation.origins[callee.0].variables.iter().zip(arguments).map(value);
        Some(State { callee, arguments: each.collect::<Option<_>>()? })
    }

    fn choices(&self, var: Var, Walk { body, given, taken, .. }: &Walk) -> Vec<Choice> {
        let [zero, one] = [0, 1].map(|own| Choice::Integer(own.into()));
        match (given, self.used.get(&(*body, var)), taken.len() < VARIED) {
            (Some(given), ..) => vec![given.get(taken.len()).cloned().unwrap_or(zero)],
            (None, Some(used), true) => {
                let others = used.iter().filter(|own| **own != zero).cloned();
                [zero.clone()].into_iter().chain(others).collect()
            }
            (None, Some(used), false) => used[..1].to_vec(),
            (None, None, true) => vec![zero, one],
            (None, None, false) => vec![zero],
        }
    }
}
