//! Finds the values of a rule's variables for which its condition reaches one join-irreducible value.
//!
//! An atom that is false of most tuples takes its values from the table, so sparse relations over a
//! large universe are cheap. `forall` is the search for a counterexample.

use std::ops::ControlFlow;

use indexmap::IndexSet;
use muprove_ir::clauses::{
    Argument, Atom, Clauses, Condition, Element, RelationId, Rule, Truth, Variable,
};
use muprove_ir::{Junction, Quantifier};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::table::Table;

pub type Tuples = IndexSet<(RelationId, Vec<Element>), FxBuildHasher>;

/// The value of each variable that has one.
type Values = Vec<Option<Element>>;

/// What is done with each solution. It may stop the search.
type Then<'t> = &'t mut dyn FnMut(&mut Values) -> ControlFlow<()>;

/// A condition, and whether it is to be true.
type Goal<'c> = (&'c Condition, bool);

pub struct Search<'a> {
    view: View<'a>,
    found: Tuples,
}

#[derive(Clone, Copy)]
struct View<'a> {
    clauses: &'a Clauses,
    tables: &'a [Table],
    irreducible: u32,
}

impl<'a> Search<'a> {
    pub fn new(clauses: &'a Clauses, tables: &'a [Table], irreducible: u32) -> Search<'a> {
        Search { view: View { clauses, tables, irreducible }, found: Tuples::default() }
    }

    /// The conclusions that the tables lack.
    pub fn finish(self) -> Tuples {
        self.found
    }

    pub fn everywhere(&mut self, rule: &Rule) {
        self.conclude(rule, vec![None; rule.variables]);
    }

    /// Tries the rule wherever its condition may use one of the `new` tuples.
    pub fn around(&mut self, rule: &Rule, new: &Tuples) {
        let (mut tried, mut pending) = (FxHashSet::default(), vec![(&rule.condition, None)]);
        while let Some((condition, first_local)) = pending.pop() {
            match condition {
                Condition::Query(atom, true) => {
                    for (_, tuple) in new.iter().filter(|own| own.0 == atom.relation) {
                        let mut values = vec![None; rule.variables];
                        if unify(atom, tuple, &mut values) {
                            values[first_local.unwrap_or(rule.variables)..].fill(None);
                            tried.insert(values.clone()).then(|| self.conclude(rule, values));
                        }
                    }
                }
                Condition::Junction(_, parts) => {
                    pending.extend(parts.iter().map(|part| (part, first_local)))
                }
                // The tuple says nothing of a variable from a `forall` inwards.
                Condition::Quantified(Quantifier::Forall, own, body) => {
                    pending.push((body, first_local.or(Some(own.0))))
                }
                Condition::Quantified(Quantifier::Exists, _, body) => {
                    pending.push((body, first_local))
                }
                Condition::Query(_, false) | Condition::Constant(_) | Condition::Equal(..) => {}
            }
        }
    }

    fn conclude(&mut self, Rule { condition, head, .. }: &Rule, mut values: Values) {
        let (view, found) = (self.view, &mut self.found);
        _ = view.all(&[(condition, true)], &mut values, &mut |values| {
            view.ground(&head.arguments, values, &mut |values| {
                let tuple: Vec<Element> =
                    pattern(&head.arguments, values).into_iter().flatten().collect();
                if !view.tables[head.relation.0].truth(&tuple).reaches(view.irreducible) {
                    found.insert((head.relation, tuple));
                }
                ControlFlow::Continue(())
            })
        });
    }
}

impl View<'_> {
    /// Each way to meet all goals, the cheapest first. A variable that none needs gets no value.
    fn all(&self, goals: &[Goal], values: &mut Values, then: Then) -> ControlFlow<()> {
        let Some(first) = (0..goals.len()).min_by_key(|&own| self.cost(goals[own], values)) else {
            return then(values);
        };
        let rest = [&goals[..first], &goals[first + 1..]].concat();
        let (condition, wanted) = goals[first];
        let then: Then = &mut |values| self.all(&rest, values, then);
        match condition {
            Condition::Constant(truth) => {
                only_if(truth.reaches(self.irreducible) == wanted, values, then)
            }
            Condition::Query(atom, positive) => {
                self.query(atom, &|truth| self.test(truth, *positive) == wanted, values, then)
            }
            Condition::Equal(arguments, positive) => {
                self.ground(arguments, values, &mut |values| {
                    let both = pattern(arguments, values);
                    only_if((both[0] == both[1]) == (*positive == wanted), values, then)
                })
            }
            Condition::Junction(junction, parts) if (*junction == Junction::And) == wanted => {
                self.all(&Vec::from_iter(parts.iter().map(|part| (part, wanted))), values, then)
            }
            Condition::Quantified(quantifier, _, body)
                if (*quantifier == Quantifier::Forall) == wanted =>
            {
                self.ground(&free(condition), values, &mut |values| {
                    let refuted =
                        self.all(&[(body, !wanted)], values, &mut |_| ControlFlow::Break(()));
                    only_if(refuted.is_continue(), values, then)
                })
            }
            Condition::Junction(_, parts) => {
                parts.iter().try_for_each(|part| self.all(&[(part, wanted)], values, then))
            }
            Condition::Quantified(_, _, body) => self.all(&[(body, wanted)], values, then),
        }
    }

    fn query(
        &self,
        atom: &Atom,
        accepts: &dyn Fn(Truth) -> bool,
        values: &mut Values,
        then: Then,
    ) -> ControlFlow<()> {
        let (table, known) = (&self.tables[atom.relation.0], pattern(&atom.arguments, values));
        if accepts(Truth::BOTTOM) || !known.contains(&None) {
            return self.ground(&atom.arguments, values, &mut |values| {
                let tuple: Vec<Element> =
                    pattern(&atom.arguments, values).into_iter().flatten().collect();
                only_if(accepts(table.truth(&tuple)), values, then)
            });
        }
        let mut extended = values.clone();
        table.candidates(&known).try_for_each(|(tuple, truth)| {
            extended.clone_from(values);
            only_if(accepts(truth) && unify(atom, tuple, &mut extended), &mut extended, then)
        })
    }

    /// Each way to give the variables among the arguments a value.
    fn ground(&self, arguments: &[Argument], values: &mut Values, then: Then) -> ControlFlow<()> {
        let open = arguments.iter().find_map(|own| match own {
            Argument::Variable(Variable(own)) if values[*own].is_none() => Some(*own),
            _ => None,
        });
        let Some(open) = open else { return then(values) };
        let flow = (0..self.clauses.universe.len()).try_for_each(|element| {
            values[open] = Some(Element(element));
            self.ground(arguments, values, then)
        });
        values[open] = None;
        flow
    }

    fn test(&self, truth: Truth, positive: bool) -> bool {
        if positive { truth } else { self.clauses.lattice.negation[&truth] }
            .reaches(self.irreducible)
    }

    /// Roughly how many cases the goal starts with.
    fn cost(&self, (condition, wanted): Goal, values: &Values) -> usize {
        let cases = |arguments: &[Argument]| {
            let open = pattern(arguments, values).into_iter().filter(Option::is_none).count();
            self.clauses.universe.len().saturating_pow(open as u32)
        };
        match condition {
            Condition::Constant(_) => 0,
            Condition::Query(atom, positive) if *positive == wanted => cases(&atom.arguments).min(
                self.tables[atom.relation.0].candidates(&pattern(&atom.arguments, values)).len(),
            ),
            Condition::Query(Atom { arguments, .. }, _) => cases(arguments),
            Condition::Equal(arguments, _) => cases(arguments),
            Condition::Junction(junction, parts) => {
                let costs = parts.iter().map(|part| self.cost((part, wanted), values));
                if (*junction == Junction::And) == wanted {
                    costs.min().unwrap_or(0)
                } else {
                    costs.fold(0, usize::saturating_add)
                }
            }
            Condition::Quantified(quantifier, _, _)
                if (*quantifier == Quantifier::Forall) == wanted =>
            {
                cases(&free(condition)).saturating_add(1)
            }
            Condition::Quantified(_, _, body) => self.cost((body, wanted), values),
        }
    }
}

fn only_if(condition: bool, values: &mut Values, then: Then) -> ControlFlow<()> {
    if condition { then(values) } else { ControlFlow::Continue(()) }
}

fn pattern(arguments: &[Argument], values: &Values) -> Vec<Option<Element>> {
    let value = |argument: &Argument| match *argument {
        Argument::Element(element) => Some(element),
        Argument::Variable(variable) => values[variable.0],
    };
    arguments.iter().map(value).collect()
}

/// Gives the atom's variables the tuple's elements. False if they do not fit.
fn unify(atom: &Atom, tuple: &[Element], values: &mut Values) -> bool {
    atom.arguments.iter().zip(tuple).all(|(argument, element)| match argument {
        Argument::Element(own) => own == element,
        Argument::Variable(own) => values[own.0].get_or_insert(*element) == element,
    })
}

/// The arguments in a condition, but for the variables that it binds.
fn free(condition: &Condition) -> Vec<Argument> {
    match condition {
        Condition::Constant(_) => Vec::new(),
        Condition::Query(atom, _) => atom.arguments.clone(),
        Condition::Equal(arguments, _) => arguments.to_vec(),
        Condition::Junction(_, parts) => parts.iter().flat_map(free).collect(),
        Condition::Quantified(_, own, body) => {
            free(body).into_iter().filter(|other| *other != Argument::Variable(*own)).collect()
        }
    }
}
