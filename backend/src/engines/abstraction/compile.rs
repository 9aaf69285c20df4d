//! A system in a form that is quick to evaluate on intervals, with the cells of each variable.

use std::collections::{BTreeSet, HashMap};

use muprove_ir::{Factor, Formula, Junction, Operator, Predicate, Relation, System, Term, Var};
use petgraph::unionfind::UnionFind;

use super::interval::Interval;

pub struct Compiled {
    pub query: Code,
    pub bodies: Vec<Code>,
    /// For each predicate, whether its parameters' cells decide all of its tests.
    pub tests_cells: Vec<bool>,
    /// For each predicate, the slot of its first parameter. The others follow.
    pub first_slot: Vec<usize>,
    /// Slots between which a value is passed unchanged are in one class.
    classes: Vec<usize>,
    /// For each class, the least value of each cell but the first, in order.
    thresholds: HashMap<usize, Vec<i64>>,
}

pub enum Code {
    Bool(bool),
    /// A test, or its negation.
    Test(Test, bool),
    /// `None` for the arguments if they are the caller's parameters, in order.
    Call(Predicate, Option<Vec<Value>>),
    Junction(Junction, Vec<Code>),
    /// A quantifier by its junction, with its variable's number and slot.
    Quantified(Junction, usize, usize, Box<Code>),
}

/// That a value lies in a range. Equal tests of one body have the same number.
pub struct Test {
    pub value: Value,
    pub range: Interval,
    pub number: usize,
}

pub enum Value {
    Var(usize),
    Sum(Vec<(Value, Interval)>, Interval),
    Binary(Operator, Box<[Value; 2]>),
    Choice(Box<Code>, Box<[Value; 2]>),
}

impl Compiled {
    pub fn new(system: &System) -> Compiled {
        let mut compiler = Compiler::default();
        for equation in &system.equations {
            compiler.first_slot.push(compiler.slots);
            compiler.slots += equation.arity();
        }
        let query = compiler.code(&system.query);
        let body = |predicate: Predicate| {
            let first = compiler.first_slot[predicate.0];
            compiler.scope = (0..system[predicate].arity()).map(|i| (Var(i), first + i)).collect();
            compiler.numbers.clear();
            (compiler.code(&system[predicate].body), compiler.numbers.is_empty())
        };
        let (bodies, tests_cells) = system.predicates().map(body).unzip();
        let mut sets = UnionFind::new(compiler.slots);
        compiler.links.iter().for_each(|&(a, b)| _ = sets.union(a, b));
        let (classes, mut thresholds) = (sets.into_labeling(), HashMap::<_, BTreeSet<_>>::new());
        for (slot, threshold) in compiler.thresholds {
            thresholds.entry(classes[slot]).or_default().insert(threshold);
        }
        let thresholds = thresholds.into_iter().map(|(class, own)| (class, Vec::from_iter(own)));
        Compiled {
            query,
            bodies,
            tests_cells,
            first_slot: compiler.first_slot,
            classes,
            thresholds: thresholds.collect(),
        }
    }

    /// The cells of a slot that `values` meets.
    pub fn cells(&self, slot: usize, values: Interval) -> impl Iterator<Item = Interval> {
        let thresholds = self.thresholds.get(&self.classes[slot]).map_or(&[][..], Vec::as_slice);
        let position = |value| thresholds.partition_point(|&threshold| threshold <= value);
        (position(values.low)..=position(values.high)).map(|i| {
            let from = i.checked_sub(1).map_or(Interval::ALL, |i| Interval::from(thresholds[i]));
            thresholds.get(i).map_or(from, |next| from.meet(Interval::up_to(next - 1)))
        })
    }
}

#[derive(Default)]
struct Compiler {
    slots: usize,
    first_slot: Vec<usize>,
    scope: HashMap<Var, usize>,
    numbers: HashMap<Formula, usize>,
    links: Vec<(usize, usize)>,
    thresholds: Vec<(usize, i64)>,
}

impl Compiler {
    fn code(&mut self, formula: &Formula) -> Code {
        match formula {
            Formula::Bool(value) => Code::Bool(*value),
            Formula::Atom(relation, term) => self.test(formula, *relation, term),
            Formula::Junction(junction, parts) => {
                Code::Junction(*junction, parts.iter().map(|part| self.code(part)).collect())
            }
            Formula::Quantified(quantifier, var, body) => {
                let (slot, outer) = (self.slots, self.scope.insert(*var, self.slots));
                self.slots += 1;
                let body = Box::new(self.code(body));
                self.scope.extend(outer.map(|outer| (*var, outer)));
                Code::Quantified(quantifier.junction(), var.0, slot, body)
            }
            Formula::Call(callee, arguments) => {
                let passed = arguments.iter().zip(self.first_slot[callee.0]..);
                let links =
                    passed.filter_map(|(term, slot)| Some((self.scope[&term.as_var()?], slot)));
                self.links.extend(links);
                let same = arguments.iter().zip(0..).all(|(term, i)| term.as_var() == Some(Var(i)));
                Code::Call(
                    *callee,
                    (!same).then(|| arguments.iter().map(|term| self.value(term)).collect()),
                )
            }
        }
    }

    fn test(&mut self, atom: &Formula, relation: Relation, term: &Term) -> Code {
        if let ([(Factor::Var(var), factor)], Some(offset)) =
            (term.summands(), Interval::of(term.offset()).value())
            && let Some(sign @ (1 | -1)) = Interval::of(factor).value()
        {
            let (range, thresholds) = match (relation, sign) {
                (Relation::Ge, 1) => (Interval::from(-offset), [-offset; 2]),
                (Relation::Ge, _) => (Interval::up_to(offset), [offset + 1; 2]),
                _ => (Interval::point(-offset * sign), [-offset * sign, 1 - offset * sign]),
            };
            self.thresholds.extend(thresholds.map(|threshold| (self.scope[var], threshold)));
            return Code::Test(
                Test { value: Value::Var(var.0), range, number: 0 },
                relation != Relation::Ne,
            );
        }
        let (dual, count) = (atom.dual(), self.numbers.len());
        if let Formula::Atom(other, term) = &dual
            && dual < *atom
            && let Code::Test(test, positive) = self.test(&dual, *other, term)
        {
            return Code::Test(test, !positive);
        }
        let number = *self.numbers.entry(atom.clone()).or_insert(count);
        let range = if relation == Relation::Ge { Interval::from(0) } else { Interval::point(0) };
        Code::Test(Test { value: self.value(term), range, number }, relation != Relation::Ne)
    }

    fn value(&mut self, term: &Term) -> Value {
        if let Some(var) = term.as_var() {
            return Value::Var(var.0);
        }
        let summands = term.summands().iter().map(|(factor, coefficient)| {
            let value = match factor {
                Factor::Var(var) => Value::Var(var.0),
                Factor::Binary(operator, both) => {
                    Value::Binary(*operator, Box::new([self.value(&both.0), self.value(&both.1)]))
                }
                Factor::Array(..) => unreachable!("only `unfold` is given arrays"),
                Factor::Ite(parts) => Value::Choice(
                    Box::new(self.code(&parts.0)),
                    Box::new([self.value(&parts.1), self.value(&parts.2)]),
                ),
            };
            (value, Interval::of(coefficient))
        });
        Value::Sum(summands.collect(), Interval::of(term.offset()))
    }
}
