//! A play of the dual that goes round one path for ever, while each value moves by a fixed amount.
//!
//! All paths are unrolled at once on symbols, and those that come to a predicate at the same time are
//! merged. Z3 is asked for a lasso, with values and drifts such that no atom on the way round changes
//! its truth. So guards may be large, as where a program tests its inputs against a relation.

mod bits;
mod map;
mod symbols;

use std::collections::{BTreeMap, HashMap};

use muprove_ir::{Formula, Level, Predicate, Substitution, System, Term, Var};

use super::ray;
use crate::Engine;
use crate::attempt::Attempt;
use crate::certificate::{Certificate, Claim, Component, Side};
use crate::smt::{Point, Session};
use map::{Input, Map, Way};
use symbols::{Symbols, drift, lasting};

/// The first question comes after so many ticks, and each further one after half as many more.
const FIRST_TICKS: usize = 12;
const MOST_VISITS: usize = 200_000;

/// A larger conjunct of a guard is given to Z3 once for all ways that have it.
const LARGEST_COPIED: usize = 12;

pub fn attempt(problem: &System) -> Attempt<'_> {
    Attempt::new(Engine::Recur, "dual, drifting", move || {
        let (system, mut session) = (&problem.dual(), Session::new(problem));
        let map = &Map::of(&mut session, system);
        let mut symbols = Symbols::default();
        let widest = system.equations.iter().map(|own| own.arity()).max()?;
        let saved = Vec::from_iter((0..=widest).map(|_| symbols.value()));
        let mut unrolling = Unrolling {
            map,
            session,
            symbols,
            saved,
            visits: Vec::new(),
            arrivals: BTreeMap::new(),
            now: Tick::default(),
        };
        let (path, start, point) = unrolling.lasso()?;
        certificate(system, &path, start, &point)
    })
}

/// A call of a predicate at one time.
struct Visit {
    predicate: usize,
    arguments: Vec<Term>,
    arrivals: Vec<Arrival>,
    /// Whether the cycle starts here.
    starts: Formula,
}

struct Arrival {
    /// `None` for the query.
    from: Option<usize>,
    arguments: Vec<Term>,
    /// Whether the path comes this way, and whether the cycle does.
    taken: Formula,
    in_cycle: Formula,
    stem: Formula,
}

/// What the ways from the visits of one time share. A path takes only one of those that tick.
#[derive(Default)]
struct Tick {
    time: usize,
    stem: Option<Formula>,
    inputs: HashMap<(usize, Input), Term>,
    conjuncts: HashMap<(usize, Vec<Term>), Formula>,
}

struct Unrolling<'a> {
    map: &'a Map,
    session: Session,
    symbols: Symbols,
    /// The predicate at which the cycle starts, and then its arguments.
    saved: Vec<Term>,
    visits: Vec<Visit>,
    /// By their time, order and predicate.
    arrivals: BTreeMap<(usize, usize, usize), Vec<Arrival>>,
    now: Tick,
}

impl Unrolling<'_> {
    /// The visits of a path but for the last, the position of the one that that repeats, and the values.
    fn lasso(&mut self) -> Option<(Vec<&Visit>, usize, Point)> {
        self.leave(None, [Formula::TRUE, Formula::FALSE]);
        let (mut ends, mut due) = (Vec::<(usize, Formula)>::new(), FIRST_TICKS);
        while let Some(((time, _, predicate), arrivals)) = self.arrivals.pop_first() {
            if time > self.now.time {
                self.now = Tick { time, ..Tick::default() };
            }
            let end = self.visit(predicate, arrivals);
            ends.extend(end.map(|own| (self.visits.len() - 1, own)));
            if time >= due && !ends.is_empty() {
                let some = Formula::or(ends.iter().map(|own| own.1.clone()));
                if let Some(point) = self.session.model(&some, self.symbols.count).ok()? {
                    let last = ends.iter().find(|own| own.1.evaluate(&point) == Some(true))?.0;
                    return self.path(last, point);
                }
                (ends, due) = (Vec::new(), time * 3 / 2);
            }
            (self.visits.len() < MOST_VISITS).then_some(())?;
        }
        None
    }

    /// A proposition that implies the formula.
    fn named(&mut self, formula: Formula) -> Formula {
        if let Formula::Bool(_) | Formula::Atom(..) = formula {
            return formula;
        }
        let flag = self.symbols.flag(&mut self.session);
        self.session.assume(&flag.clone().implies(formula));
        flag
    }

    /// Adds a visit and the ways on from it. At a goal, it gives the condition that the cycle closes there.
    fn visit(&mut self, predicate: usize, mut arrivals: Vec<Arrival>) -> Option<Formula> {
        let mut arguments = arrivals[0].arguments.clone();
        for (position, merged) in arguments.iter_mut().enumerate() {
            if arrivals.iter().any(|own| own.arguments[position] != *merged) {
                let steady =
                    arrivals.iter().all(|own| drift(&own.arguments[position]).constant().is_some());
                *merged = if steady { self.symbols.steady() } else { self.symbols.value() };
                for own in &arrivals {
                    let equal =
                        lasting(&Formula::eq(&*merged, &own.arguments[position]), &own.stem);
                    self.session.assume(&own.taken.clone().implies(equal));
                }
            }
        }
        arrivals.iter_mut().for_each(|own| own.arguments = Vec::new());
        let reached = self.named(Formula::or(arrivals.iter().map(|own| own.taken.clone())));
        let came = self.named(Formula::or(arrivals.iter().map(|own| own.in_cycle.clone())));
        let (mut starts, mut ends) = (Formula::FALSE, None);
        if self.map.goals[predicate] {
            let after = |turns: i64| {
                let each = self.saved[1..].iter().zip(&arguments).flat_map(|(old, new)| {
                    let value = drift(old).scale(&turns.into()) + old;
                    [Formula::eq(new, value), Formula::eq(drift(new), drift(old))]
                });
                Formula::and(each.chain([Formula::eq(&self.saved[0], predicate as i64)]))
            };
            let [first, again] = [0, 1].map(after);
            starts = self.named(Formula::and([reached.clone(), first]));
            ends = Some(self.named(Formula::and([came.clone(), again])));
        }
        let in_cycle = self.named(Formula::or([came, starts.clone()]));
        self.visits.push(Visit { predicate, arguments, arrivals, starts });
        self.leave(Some(self.visits.len() - 1), [reached, in_cycle]);
        ends.filter(|own| *own != Formula::FALSE)
    }

    fn leave(&mut self, from: Option<usize>, [reached, in_cycle]: [Formula; 2]) {
        let map = self.map;
        let stem =
            self.now.stem.get_or_insert_with(|| self.symbols.flag(&mut self.session)).clone();
        for way in &map.ways[from.map_or(map.goals.len(), |own| self.visits[own].predicate)] {
            let input = |(position, &input): (usize, &Input)| {
                let fresh = || match input {
                    Input::Drifting => self.symbols.value(),
                    Input::Steady => self.symbols.steady(),
                    Input::Bit => Term::indicator(self.symbols.flag(&mut self.session)),
                };
                self.now.inputs.entry((position, input)).or_insert_with(fresh).clone()
            };
            let mut values = from.map(|own| self.visits[own].arguments.clone()).unwrap_or_default();
            values.extend(way.inputs.iter().enumerate().map(input));
            let guard = self.guard(way, &values, &stem);
            if guard == Formula::FALSE {
                continue;
            }
            // Most ways have no test, and need no propositions of their own.
            let (taken, in_cycle, stem) = if guard == Formula::TRUE {
                (reached.clone(), in_cycle.clone(), in_cycle.dual())
            } else {
                let taken = self.named(Formula::and([reached.clone(), guard]));
                let within = Formula::and([taken.clone(), in_cycle.clone(), stem.dual()]);
                (taken, self.named(within), stem.clone())
            };
            let mut values = Substitution::taking(values, 0);
            let arguments = way.arguments.iter().map(|own| values.term(own)).collect();
            let key = (self.now.time + usize::from(way.ticks), map.order[way.to], way.to);
            let arrival = Arrival { from, arguments, taken, in_cycle, stem };
            self.arrivals.entry(key).or_default().push(arrival);
        }
    }

    fn guard(&mut self, way: &Way, values: &[Term], stem: &Formula) -> Formula {
        let (map, mut parts) = (self.map, Vec::new());
        for &number in &way.guard {
            let (conjunct, vars) =
                map.conjuncts.get_index(number).expect("the map has numbered it");
            let key = (number, Vec::from_iter(vars.iter().map(|own| values[own.0].clone())));
            if !self.now.conjuncts.contains_key(&key) {
                let own = lasting(&conjunct.on(values), stem);
                let own = if conjunct.size() > LARGEST_COPIED { self.named(own) } else { own };
                self.now.conjuncts.insert(key.clone(), own);
            }
            parts.push(self.now.conjuncts[&key].clone());
        }
        Formula::and(parts)
    }

    fn path(&self, last: usize, point: Point) -> Option<(Vec<&Visit>, usize, Point)> {
        let holds = |formula: &Formula| formula.evaluate(&point) == Some(true);
        let (mut path, mut visit, mut length) = (Vec::new(), &self.visits[last], None);
        loop {
            let way =
                |own: &&Arrival| holds(if length.is_none() { &own.in_cycle } else { &own.taken });
            let Some(from) = visit.arrivals.iter().find(way)?.from else { break };
            visit = &self.visits[from];
            path.push(visit);
            length = length.or(holds(&visit.starts).then_some(path.len()));
        }
        path.reverse();
        let start = path.len() - length?;
        Some((path, start, point))
    }
}

/// The ranks count down along the stem, and inside the cycle's level along the cycle.
fn certificate(
    system: &System,
    path: &[&Visit],
    start: usize,
    point: &Point,
) -> Option<Certificate> {
    let (inner, mut claims) = (system.equations[path[start].predicate].level.0 + 1, Vec::new());
    for (position, visit) in path.iter().enumerate() {
        let moving = |own| if position < start { Term::default() } else { drift(own) };
        let each = visit
            .arguments
            .iter()
            .zip(0..)
            .map(|(own, i)| Some((Var(i), own.evaluate(point)?, moving(own).evaluate(point)?)));
        let mut claim =
            Claim { region: ray::region(&each.collect::<Option<_>>()?), rank: Vec::new() };
        claim.prefix(start.saturating_sub(position));
        if inner < system.levels.len() {
            claim.at(Level(inner)).push(Component::constant(path.len() - position));
        }
        claims.push((Predicate(visit.predicate), claim));
    }
    Some(Certificate::of(Side::Dual, system, claims))
}
