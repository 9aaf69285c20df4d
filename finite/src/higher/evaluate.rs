//! Evaluates terms to sets of states. A function is a table of the arguments that have been asked
//! for, and an entry is evaluated again when one that it has read changes.

use std::collections::BTreeSet;

use indexmap::IndexMap;
use muprove_ir::model::Transition;
use muprove_ir::{Fixpoint, Junction, Model};
use muprove_temporal::higher::{FunctionId, Higher, Name, Term, TermId};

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
    pending: BTreeSet<usize>,
    /// The entry that is being evaluated.
    current: usize,
}

struct Entry {
    value: Set,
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
        let (own, (_, junction)) = (&self.formula[function], self.direction(function));
        let outer = |name: &Name| match name {
            Name::Parameter(parameter) => !own.parameters.contains(parameter),
            Name::Function(other) => *other != function,
        };
        if self.formula.free[own.body.0].keys().any(outer) {
            self.tables[function.0] = Table::default();
        }
        let wanted = self.entry(function, arguments);
        while let Some(current) = self.tables[function.0].pending.pop_last() {
            self.tables[function.0].current = current;
            self.bind(function, &self.tables[function.0].entries.keys()[current].clone());
            let value = self.value(own.body);
            let Table { entries, pending, .. } = &mut self.tables[function.0];
            // An argument may be an approximation itself, so a value could go back if it were replaced.
            let value = joined(junction, value, &entries[current].value);
            if value != entries[current].value {
                entries[current].value = value;
                pending.append(&mut entries[current].readers);
            }
        }
        self.tables[function.0].entries[wanted].value.clone()
    }

    fn entry(&mut self, function: FunctionId, arguments: Vec<Set>) -> usize {
        if let Some(known) = self.tables[function.0].entries.get_index_of(&arguments) {
            return known;
        }
        self.arguments += usize::from(!arguments.is_empty());
        let entry = Entry { value: self.direction(function).0, readers: BTreeSet::new() };
        let table = &mut self.tables[function.0];
        table.pending.insert(table.entries.len());
        table.entries.insert_full(arguments, entry).0
    }
}

pub fn joined(junction: Junction, mut a: Set, b: &Set) -> Set {
    match junction {
        Junction::And => a.intersect_with(b),
        Junction::Or => a.union_with(b),
    }
    a
}
