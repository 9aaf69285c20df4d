//! The edges that a play of the prover may take toward an endless run, on a common clock.

use std::collections::{BTreeSet, HashMap};

use indexmap::{IndexMap, IndexSet};
use muprove_ir::{Fixpoint, Formula, Junction, Relation, Substitution, System, Term, Var};
use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;

use super::bits;
use crate::flow::{Edge, edges};
use crate::graph::{Traversal, components};
use crate::smt::Session;

pub struct Map {
    /// The predicates at which a cycle may close: ν, and outermost in their components.
    pub goals: Vec<bool>,
    /// For each predicate and then the query, the ways that can lead to one.
    pub ways: Vec<Vec<Way>>,
    /// The ways that do not tick go to higher ones of these.
    pub order: Vec<usize>,
    /// The distinct conjuncts of the guards, with their variables.
    pub conjuncts: IndexMap<Formula, Vec<Var>>,
}

/// The copies of a statement for the states of an automaton have equal arguments, and share conjuncts.
pub struct Way {
    pub to: usize,
    pub guard: Vec<usize>,
    pub arguments: Vec<Term>,
    /// The variables that it has beside the parameters.
    pub inputs: Vec<Input>,
    /// Whether it changes something, or closes a cycle of ways that do not.
    pub ticks: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Input {
    Drifting,
    /// It has no use for a drift.
    Steady,
    /// It is 0 or 1.
    Bit,
}

impl Map {
    pub fn of(session: &mut Session, system: &System) -> Map {
        let (count, goals) = (system.equations.len(), goals(system));
        let mut all = edges(session, system, &vec![Formula::FALSE; count]);
        all.retain(|own| own.decisive);
        let mut callers = vec![Vec::new(); count];
        all.iter().for_each(|own| callers[own.to].extend(own.from));
        let mut useful: IndexSet<usize> = (0..count).filter(|&own| goals[own]).collect();
        let mut next = 0;
        while let Some(&callee) = useful.get_index(next) {
            useful.extend(&callers[callee]);
            next += 1;
        }
        let mut map = Map {
            goals,
            ways: Vec::from_iter((0..=count).map(|_| Vec::new())),
            order: vec![0; count + 1],
            conjuncts: IndexMap::new(),
        };
        for edge in all.into_iter().filter(|own| useful.contains(&own.to)) {
            let (from, arity) =
                (edge.from, edge.from.map_or(0, |own| system.equations[own].arity()));
            let way = map.way(edge, arity);
            map.ways[from.unwrap_or(count)].push(way);
        }
        map.sort();
        map
    }

    /// Its further variables are numbered as they come in the arguments, and then in the guard.
    fn way(&mut self, mut edge: Edge, arity: usize) -> Way {
        let bits = bits::tidy(&mut edge, arity);
        let mut further = IndexSet::new();
        let mut note = |var: Var| further.extend((var.0 >= arity).then_some(var));
        edge.arguments.iter().for_each(|own| own.each_var(&mut note));
        edge.guard.each_var(&mut note);
        let mut names = Substitution::new(0);
        further.iter().zip(arity..).for_each(|(old, new)| names.set(*old, Var(new).into()));
        let guard = names.formula(&edge.guard);
        let (mut related, mut pinned) = (BTreeSet::new(), BTreeSet::new());
        edge.guard.each_subformula(&mut |part| match part {
            Formula::Atom(_, term) if term.summands().len() > 1 => related.extend(term.vars()),
            Formula::Atom(Relation::Eq, term) => pinned.extend(term.vars()),
            _ => {}
        });
        let passed = |var: Var| edge.arguments.iter().any(|own| own.mentions(var));
        let drifts = |var: &Var| related.contains(var) || passed(*var) && !pinned.contains(var);
        let input = |var: &Var| match (bits.contains(var), drifts(var)) {
            (true, _) => Input::Bit,
            (false, true) => Input::Drifting,
            (false, false) => Input::Steady,
        };
        let inputs = further.iter().map(input).collect();
        let number = |own: &Formula| {
            let entry = self.conjuncts.entry(own.clone());
            let position = entry.index();
            entry.or_insert_with(|| Vec::from_iter(own.vars()));
            position
        };
        let guard = guard.parts(Junction::And).iter().map(number).collect();
        let arguments = Vec::from_iter(edge.arguments.iter().map(|own| names.term(own)));
        let ticks = !further.is_empty() || arguments != Term::parameters(arity);
        Way { to: edge.to, guard, arguments, inputs, ticks }
    }

    fn sort(&mut self) {
        let mut graph = DiGraphMap::<usize, ()>::new();
        for (from, ways) in self.ways.iter().enumerate() {
            graph.add_node(from);
            graph.extend(ways.iter().filter(|own| !own.ticks).map(|own| (from, own.to)));
        }
        let sorted: HashMap<usize, usize> =
            kosaraju_scc(&graph).into_iter().rev().flatten().zip(0..).collect();
        for (from, ways) in self.ways.iter_mut().enumerate() {
            self.order[from] = sorted[&from];
            ways.iter_mut().for_each(|own| own.ticks |= sorted[&own.to] <= sorted[&from]);
        }
    }
}

fn goals(system: &System) -> Vec<bool> {
    let (heads, mut goals) = (Traversal::of(system).heads, vec![false; system.equations.len()]);
    for component in components(system, &Vec::from_iter(system.predicates())) {
        let levels = || component.members.iter().map(|&own| system[own].level);
        let (outermost, innermost) = (levels().min(), levels().max());
        for &own in component.members.iter().filter(|_| component.cyclic) {
            goals[own.0] = Some(system[own].level) == outermost
                && system.fixpoint(own) == Fixpoint::Greatest
                && (outermost != innermost || heads[own.0]);
        }
    }
    goals
}
