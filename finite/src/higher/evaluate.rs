//! Evaluates terms to sets of states. A function is a table of the arguments that have been asked
//! for. An entry is evaluated again when one that it has read changes, if it is still needed.

use std::collections::BTreeSet;

use indexmap::{IndexMap, IndexSet};
use muprove_ir::model::Transition;
use muprove_ir::{Fixpoint, Junction, Model};
use muprove_temporal::higher::{FunctionId, Higher, Name, Term, TermId};
use rustc_hash::FxBuildHasher;

use super::antichain::Tail;
use super::{Set, states};

pub struct Evaluator<'a> {
    pub model: &'a Model,
    pub formula: &'a Higher,
    /// How many entries the tables and antichains have had, those of plain sets aside.
    pub arguments: usize,
    atoms: Vec<Set>,
    parameters: Vec<Set>,
    tables: Vec<Table>,
    /// The value of each closed term that has been needed.
    known: Vec<Option<Set>>,
}

#[derive(Default)]
struct Table {
    entries: IndexMap<Vec<Set>, Entry>,
    /// The entry that is being evaluated, and those that it has read the time before.
    current: usize,
    earlier: BTreeSet<usize>,
}

struct Entry {
    value: Set,
    /// Whether it is new, or has read a value that has changed since.
    stale: bool,
    reads: BTreeSet<usize>,
    readers: BTreeSet<usize>,
}

impl<'a> Evaluator<'a> {
    pub fn new(model: &'a Model, formula: &'a Higher, atoms: Vec<Set>) -> Evaluator<'a> {
        Evaluator {
            model,
            formula,
            arguments: 0,
            atoms,
            parameters: vec![Set::new(); formula.variances.len()],
            tables: formula.functions.iter().map(|_| Table::default()).collect(),
            known: vec![None; formula.terms.len()],
        }
    }

    pub fn value(&mut self, term: TermId) -> Set {
        if let Some(known) = &self.known[term.0] {
            return known.clone();
        }
        let value = self.computed(term);
        self.known[term.0] = self.formula.is_closed(term).then(|| value.clone());
        value
    }

    /// Whether a closed term is true in the state with this number.
    pub fn truth(&mut self, term: TermId, state: usize) -> bool {
        match &self.known[term.0] {
            Some(known) => known[state],
            None => self.value(term)[state],
        }
    }

    pub fn values(&mut self, terms: &[TermId]) -> Vec<Set> {
        terms.iter().map(|&term| self.value(term)).collect()
    }

    pub fn bind(&mut self, function: FunctionId, arguments: &[Set]) {
        for (parameter, argument) in self.formula[function].parameters.iter().zip(arguments) {
            self.parameters[parameter.0].clone_from(argument);
        }
    }

    /// Where the iteration of a function starts, and how its values are accumulated.
    pub fn direction(&self, function: FunctionId) -> (Set, Junction) {
        let least = self.formula[function].fixpoint == Fixpoint::Least;
        let mut start = Set::with_capacity(self.model.size());
        start.set_range(.., !least);
        (start, if least { Junction::Or } else { Junction::And })
    }

    fn computed(&mut self, term: TermId) -> Set {
        let (model, formula) = (self.model, self.formula);
        match &formula[term] {
            Term::Atom(atom) => self.atoms[*atom].clone(),
            Term::Parameter(parameter) => self.parameters[parameter.0].clone(),
            Term::Not(operand) => {
                let mut value = self.value(*operand);
                value.toggle_range(..);
                value
            }
            Term::Junction(junction, [a, b]) => joined(*junction, self.value(*a), &self.value(*b)),
            Term::Step(paths, actions, operand) => {
                let (goal, unit) = (self.value(*operand), paths.junction().unit());
                let decides = |own: &Transition| {
                    goal[own.target.index()] != unit
                        && actions.as_ref().is_none_or(|(actions, _)| actions.contains(own.action))
                };
                states(model, |state| match model.transitions.of(state) {
                    [] if actions.is_none() => goal[state.index()],
                    transitions => transitions.iter().any(decides) != unit,
                })
            }
            Term::Let(parameter, [value, body]) => {
                self.parameters[parameter.0] = self.value(*value);
                self.value(*body)
            }
            Term::Call(function, arguments) => {
                let arguments = self.values(arguments);
                let (entry, table) =
                    (self.entry(*function, arguments), &mut self.tables[function.0]);
                table.entries[entry].readers.insert(table.current);
                table.entries[table.current].reads.insert(entry);
                table.entries[entry].value.clone()
            }
            Term::Solve(function, arguments) => {
                let arguments = self.values(arguments);
                match Tail::of(formula, *function) {
                    Some(tail) => tail.solve(self, arguments, None).0,
                    None => self.solve(*function, arguments),
                }
            }
        }
    }

    fn solve(&mut self, function: FunctionId, arguments: Vec<Set>) -> Set {
        let own = &self.formula[function];
        let outer = |name: &Name| match name {
            Name::Parameter(parameter) => !own.parameters.contains(parameter),
            Name::Function(other) => *other != function,
        };
        if self.formula.free[own.body.0].keys().any(outer) {
            self.tables[function.0] = Table::default();
        }
        let wanted = self.entry(function, arguments);
        let mut unsettled = true;
        while std::mem::take(&mut unsettled) {
            // An argument that was an approximation is asked for no more, and so is not reached.
            let (mut needed, mut next) = (IndexSet::<usize, FxBuildHasher>::from_iter([wanted]), 0);
            while let Some(&entry) = needed.get_index(next) {
                unsettled |=
                    self.tables[function.0].entries[entry].stale && self.improve(function, entry);
                needed.extend(&self.tables[function.0].entries[entry].reads);
                next += 1;
            }
        }
        self.tables[function.0].entries[wanted].value.clone()
    }

    /// Evaluates an entry, and says whether it has changed.
    fn improve(&mut self, function: FunctionId, entry: usize) -> bool {
        let table = &mut self.tables[function.0];
        (table.current, table.earlier) = (entry, std::mem::take(&mut table.entries[entry].reads));
        table.entries[entry].stale = false;
        let arguments = table.entries.keys()[entry].clone();
        self.bind(function, &arguments);
        let (value, (_, junction)) =
            (self.value(self.formula[function].body), self.direction(function));
        let entries = &mut self.tables[function.0].entries;
        // An argument may be an approximation itself, so a value could go back if it were replaced.
        let value = joined(junction, value, &entries[entry].value);
        let changed = value != entries[entry].value;
        if changed {
            entries[entry].value = value;
            std::mem::take(&mut entries[entry].readers)
                .into_iter()
                .for_each(|own| entries[own].stale = true);
        }
        changed
    }

    /// A new entry starts from what the reader has had for arguments that these cover.
    fn entry(&mut self, function: FunctionId, arguments: Vec<Set>) -> usize {
        let Table { entries, earlier, .. } = &self.tables[function.0];
        if let Some(known) = entries.get_index_of(&arguments) {
            return known;
        }
        let (start, junction) = self.direction(function);
        let covered = earlier
            .iter()
            .filter(|&&own| covers(self.formula, function, &arguments, &entries.keys()[own]));
        let value = covered.fold(start, |all, &own| joined(junction, all, &entries[own].value));
        self.arguments += usize::from(!arguments.is_empty());
        let entry = Entry { value, stale: true, reads: BTreeSet::new(), readers: BTreeSet::new() };
        self.tables[function.0].entries.insert_full(arguments, entry).0
    }
}

/// Whether a µ gives at least as much for `these` arguments as for the `other` ones, or a ν at most.
pub fn covers(formula: &Higher, function: FunctionId, these: &[Set], other: &[Set]) -> bool {
    let own = &formula[function];
    let (less, more) =
        if own.fixpoint == Fixpoint::Least { (other, these) } else { (these, other) };
    own.parameters.iter().zip(less.iter().zip(more)).all(|(parameter, (less, more))| {
        let variance = formula.variances[parameter.0];
        (variance.rises.is_none() || less.is_subset(more))
            && (variance.falls.is_none() || more.is_subset(less))
    })
}

pub fn joined(junction: Junction, mut a: Set, b: &Set) -> Set {
    match junction {
        Junction::And => a.intersect_with(b),
        Junction::Or => a.union_with(b),
    }
    a
}
