//! Proofs of bounded depth as one formula. Each depth has a copy of each predicate's parameters,
//! which is *active* if the proof calls it there.

mod aids;
mod proof;

use std::collections::BTreeMap;

use muprove_ir::{BigInt, Fixpoint, Formula, Predicate, Quantifier, System, Term, Var};

use num_traits::Signed;

use crate::certificate::{Certificate, Side};
use crate::flow::apart;
use crate::graph::positions;
use crate::smt::{Point, Session, Stuck};
pub use aids::{Aids, Goal, Shortcut};
use proof::{Reason, Visit, certificate};

/// The sides whose query can do without a call under a ∀.
pub fn open_sides(system: &System) -> impl Iterator<Item = Side> {
    let sides = [Side::Dual, Side::Problem].into_iter();
    sides.filter(|side| existential(&side.formula(&system.query)) != Formula::FALSE)
}

pub struct Unrolling<'a> {
    system: &'a System,
    aids: &'a Aids,
    positions: Vec<usize>,
    /// The query and the bodies without quantifiers, each with its number of variables.
    bodies: Vec<(Formula, usize)>,
    /// The copies at each depth. Those of the last are not defined yet.
    layers: Vec<BTreeMap<Predicate, Copy>>,
    /// For each ν, the arguments at which a cycle may close, and that it may close there by now.
    anchors: BTreeMap<Predicate, (Vec<Term>, Formula)>,
    /// What the session assumes, by the depth whose copies it calls.
    assumed: Vec<Vec<Formula>>,
    /// That certain pairs of copies are not active with the same arguments.
    distinct: Vec<Formula>,
    unused: usize,
}

#[derive(Clone)]
struct Copy {
    active: Formula,
    arguments: Vec<Term>,
    /// For each shortcut from here: its number, that it is taken, its variables and its turns.
    leaps: Vec<(usize, Formula, Vec<Term>, Term)>,
}

/// The formula with `false` for each ∀ over a call.
fn existential(formula: &Formula) -> Formula {
    match formula {
        Formula::Junction(junction, parts) => {
            Formula::junction(*junction, parts.iter().map(existential))
        }
        Formula::Quantified(Quantifier::Forall, ..) if formula.has_calls() => Formula::FALSE,
        Formula::Quantified(quantifier, var, body) => {
            Formula::quantified(*quantifier, *var, existential(body))
        }
        Formula::Bool(_) | Formula::Atom(..) | Formula::Call(..) => formula.clone(),
    }
}

/// The formula with its ∃ left out, and `false` for each ∀.
fn opened(formula: &Formula) -> Formula {
    match formula {
        Formula::Junction(junction, parts) => {
            Formula::junction(*junction, parts.iter().map(opened))
        }
        Formula::Quantified(Quantifier::Forall, ..) => Formula::FALSE,
        Formula::Quantified(Quantifier::Exists, _, body) => opened(body),
        Formula::Bool(_) | Formula::Atom(..) | Formula::Call(..) => formula.clone(),
    }
}

fn equal(left: &[Term], right: &[Term]) -> Formula {
    Formula::and(left.iter().zip(right).map(|(a, b)| Formula::eq(a, b)))
}

impl<'a> Unrolling<'a> {
    pub fn new(session: &mut Session, system: &'a System, aids: &'a Aids) -> Unrolling<'a> {
        let arities = [0].into_iter().chain(system.equations.iter().map(|own| own.arity()));
        let body = |(body, mut unused)| (opened(&apart(session, body, &mut unused)), unused);
        Unrolling {
            system,
            aids,
            positions: positions(system),
            bodies: system.bodies().zip(arities).map(body).collect(),
            layers: Vec::new(),
            anchors: BTreeMap::new(),
            assumed: Vec::new(),
            distinct: Vec::new(),
            unused: 0,
        }
    }

    pub fn depth(&self) -> usize {
        self.layers.len()
    }

    /// Has the session assume one more depth, which is the query at first.
    pub fn deepen(&mut self, session: &mut Session) {
        let last = self.layers.last().cloned();
        self.layers.push(BTreeMap::new());
        let mut demands = match &last {
            Some(last) => self.anchor(last),
            None => vec![self.instance(0, &[])],
        };
        for (predicate, copy) in last.into_iter().flatten() {
            let goals = self.aids.goals.iter().filter(|goal| goal.predicate == predicate);
            let mut ways: Vec<Formula> =
                goals.map(|goal| goal.region.on(&copy.arguments)).collect();
            ways.push(self.instance(predicate.0 + 1, &copy.arguments));
            ways.extend(self.leaps(predicate, &copy.arguments));
            demands.push(copy.active.implies(Formula::or(ways)));
        }
        demands.iter().for_each(|demand| session.assume(demand));
        self.assumed.push(demands);
    }

    /// A proof that needs no further depth.
    pub fn proof(&self, session: &mut Session, side: Side) -> Result<Option<Certificate>, Stuck> {
        let open = self.layers.last().into_iter().flatten().map(|(_, copy)| copy.active.clone());
        let point = session.model(&Formula::or(open).dual(), self.unused)?;
        let visits = point.map(|point| self.visits(&self.pruned(point))).transpose()?;
        Ok(visits.map(|visits| certificate(self.system, side, self.aids, &visits)))
    }

    /// Whether a proof can begin with so many calls, none of which repeats an earlier one.
    pub fn can_go_on(&mut self, session: &mut Session) -> Result<bool, Stuck> {
        while let Some(point) = session.model(&Formula::and(self.distinct.clone()), self.unused)? {
            let (mut seen, known) = (BTreeMap::new(), self.distinct.len());
            for (predicate, copy) in self.layers.iter().flatten() {
                if copy.active.evaluate(&point) == Some(true)
                    && let Some(earlier) =
                        seen.insert((predicate, values(&copy.arguments, &point)?), copy)
                {
                    let same = equal(&copy.arguments, &earlier.arguments);
                    let both = [copy.active.clone(), earlier.active.clone(), same];
                    self.distinct.push(Formula::and(both).dual());
                }
            }
            if self.distinct.len() == known {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Lets a later call close a cycle at a ν of this layer, unless an outer level comes between.
    fn anchor(&mut self, layer: &BTreeMap<Predicate, Copy>) -> Vec<Formula> {
        let (system, mut demands) = (self.system, Vec::new());
        for &own in layer.keys().filter(|&&own| system.fixpoint(own) == Fixpoint::Greatest) {
            if !self.anchors.contains_key(&own) {
                let arguments = self.fresh(system[own].arity());
                self.anchors.insert(own, (arguments, Formula::FALSE));
            }
        }
        for (own, (arguments, earlier)) in self.anchors.clone() {
            let here = layer.get(&own).map(|copy| {
                Formula::and([copy.active.clone(), equal(&copy.arguments, &arguments)])
            });
            let outer = layer.iter().filter(|(other, _)| {
                self.positions[other.0] == self.positions[own.0]
                    && system[**other].level < system[own].level
            });
            let undisturbed = Formula::and(outer.map(|(_, copy)| copy.active.dual()));
            let (set, flag) = (Formula::or(here.into_iter().chain([earlier])), self.flag());
            demands.push(flag.clone().implies(Formula::and([undisturbed, set])));
            self.anchors.insert(own, (arguments, flag));
        }
        demands
    }

    fn instance(&mut self, body: usize, arguments: &[Term]) -> Formula {
        let choices = self.fresh(self.bodies[body].1 - arguments.len());
        let body = self.bodies[body].0.on(&[arguments, &choices].concat());
        body.map_calls(&mut |callee, arguments| self.call(callee, arguments))
    }

    /// That a shortcut leads from a copy of the last layer but one to the next.
    fn leaps(&mut self, predicate: Predicate, arguments: &[Term]) -> Vec<Formula> {
        let (aids, depth, mut ways) = (self.aids, self.layers.len() - 2, Vec::new());
        for (number, shortcut) in aids.shortcuts.iter().enumerate() {
            if shortcut.stops[0].0 == predicate {
                let choices = self.fresh(shortcut.stride.len() - arguments.len());
                let (first, turns) = ([arguments, &choices].concat(), self.fresh(1).remove(0));
                let way = Formula::and([
                    Formula::ge(&turns, 2),
                    shortcut.condition.on(&first),
                    shortcut.condition.on(&shortcut.after(&first, &(turns.clone() - 1))),
                    self.call(predicate, &shortcut.after(arguments, &turns)),
                ]);
                let own = self.layers[depth].get_mut(&predicate).into_iter();
                own.for_each(|copy| {
                    copy.leaps.push((number, way.clone(), first.clone(), turns.clone()))
                });
                ways.push(way);
            }
        }
        ways
    }

    fn call(&mut self, callee: Predicate, arguments: &[Term]) -> Formula {
        let depth = self.layers.len() - 1;
        if !self.layers[depth].contains_key(&callee) {
            let (active, arguments) = (self.flag(), self.fresh(arguments.len()));
            self.layers[depth].insert(callee, Copy { active, arguments, leaps: Vec::new() });
        }
        let copy = &self.layers[depth][&callee];
        let targets = self.anchors.get(&callee).map(|(values, set)| (values, set));
        let targets = targets.into_iter().chain([(&copy.arguments, &copy.active)]);
        let meets =
            |(values, flag): (&Vec<Term>, &Formula)| [flag.clone(), equal(values, arguments)];
        Formula::or(targets.map(meets).map(Formula::and))
    }

    /// The point without the active copies that nothing needs.
    fn pruned(&self, mut point: Point) -> Point {
        for (depth, layer) in self.layers.iter().enumerate() {
            for flag in layer.values().flat_map(|copy| copy.active.vars()) {
                let old = std::mem::take(&mut point[flag.0]);
                let mut demands = self.assumed[depth..].iter().take(2).flatten();
                if old.is_positive() && demands.any(|demand| demand.evaluate(&point) != Some(true))
                {
                    point[flag.0] = old;
                }
            }
        }
        point
    }

    /// The active copies at each depth.
    fn visits(&self, point: &Point) -> Result<Vec<Vec<Visit>>, Stuck> {
        let holds = |formula: &Formula, at: &[BigInt]| formula.evaluate(at) == Some(true);
        let visit = |(&predicate, copy): (&Predicate, &Copy)| {
            let arguments = values(&copy.arguments, point)?;
            let mut goals = self.aids.goals.iter();
            let goal =
                goals.position(|own| own.predicate == predicate && holds(&own.region, &arguments));
            let reason = match (goal, copy.leaps.iter().find(|leap| holds(&leap.1, point))) {
                (Some(goal), _) => Reason::Goal(goal),
                (None, Some((shortcut, _, first, turns))) => Reason::Shortcut {
                    shortcut: *shortcut,
                    first: values(first, point)?,
                    turns: turns.evaluate(point).ok_or(Stuck)?,
                },
                (None, None) => Reason::Body,
            };
            Ok(Visit { predicate, arguments, reason })
        };
        let layer = |layer: &BTreeMap<Predicate, Copy>| {
            layer.iter().filter(|(_, copy)| holds(&copy.active, point)).map(visit).collect()
        };
        self.layers.iter().map(layer).collect()
    }

    fn flag(&mut self) -> Formula {
        Formula::gt(self.fresh(1).remove(0), 0)
    }

    fn fresh(&mut self, count: usize) -> Vec<Term> {
        self.unused += count;
        (self.unused - count..self.unused).map(|i| Var(i).into()).collect()
    }
}

fn values(terms: &[Term], point: &Point) -> Result<Point, Stuck> {
    terms.iter().map(|term| term.evaluate(point).ok_or(Stuck)).collect()
}
