//! The integers that a play does not know, as variables of terms, and what is true of them.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use muprove_ir::{BigInt, Factor, Formula, Junction, Operator, Relation, Term, Var};
use num_integer::Integer;
use num_traits::{One, Signed};
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use crate::interval::Interval;

/// A larger term gets a symbol, so that terms cannot blow up.
const LARGEST_TERM: usize = 24;

/// The ranges that one play has learnt.
pub type Bounds = Rc<FxHashMap<Var, Interval>>;

pub struct Symbols {
    /// Each with a range that it lies in, in every play that has it.
    all: Vec<(Meaning, Interval)>,
    /// Symbols that some formula has related are in one group.
    groups: UnionFind<usize>,
    /// The symbol for so many bytes at an index of a symbol. With none, it is the unsigned byte.
    reads: FxHashMap<(Var, Term, u32), Var>,
    /// For each symbol that is read as an array, its bytes that are not yet in its group.
    apart: FxHashMap<Var, Vec<Var>>,
    /// Those of the present play. Every term that is made here is right only within them.
    pub bounds: Bounds,
}

pub enum Meaning {
    /// The opponent has chosen it.
    Free,
    Name(Term),
    /// The byte, modulo 256, of a free symbol at an index.
    Byte(Var, Term),
}

impl Symbols {
    /// The group of what has an undefined operation and no symbol.
    const NONE: Var = Var(0);

    pub fn new() -> Symbols {
        Symbols {
            all: vec![(Meaning::Free, Interval::ALL)],
            groups: UnionFind::new(1),
            reads: FxHashMap::default(),
            apart: FxHashMap::default(),
            bounds: Bounds::default(),
        }
    }

    pub fn count(&self) -> usize {
        self.all.len()
    }

    pub fn meaning(&self, symbol: Var) -> &Meaning {
        &self.all[symbol.0].0
    }

    pub fn free(&mut self, range: Interval) -> Var {
        self.add(Meaning::Free, range)
    }

    fn add(&mut self, meaning: Meaning, range: Interval) -> Var {
        let symbol = Var(self.groups.new_set());
        if let Meaning::Name(term) | Meaning::Byte(_, term) = &meaning {
            term.each_var(&mut |var| _ = self.groups.union(symbol.0, var.0));
        }
        self.all.push((meaning, range));
        symbol
    }

    /// A load from a free symbol.
    pub fn read(&mut self, array: Var, at: Term, bytes: u32) -> Var {
        let key = (array, at, bytes);
        if let Some(known) = self.reads.get(&key) {
            return *known;
        }
        let symbol = if bytes == 0 {
            let symbol = self.add(Meaning::Byte(array, key.1.clone()), Interval::new(0, 255));
            let apart = self.apart.entry(array).or_default();
            apart.push(symbol);
            if key.1.constant().is_none() || apart[0] == array {
                // Any two of its bytes may now be the same one.
                apart.drain(..).for_each(|byte| _ = self.groups.union(array.0, byte.0));
                apart.push(array);
            }
            symbol
        } else {
            let (mut word, mut weight, mut top) = (Term::default(), BigInt::one(), array);
            for offset in 0..bytes {
                top = self.read(array, key.1.clone() + i64::from(offset), 0);
                word = word + Term::var(top).scale(&weight);
                weight <<= 8;
            }
            let (sign, half) = (Term::indicator(Formula::ge(top, 128)), &weight >> 1u8);
            self.add(Meaning::Name(word - sign.scale(&weight)), Interval::new(-&half, half - 1))
        };
        self.reads.insert(key, symbol);
        symbol
    }

    /// The same value as a small term, without the symbols whose values are known.
    pub fn normal(&mut self, term: Term) -> Term {
        let known = |factor: &Factor| self.range_of(factor).value().cloned();
        let (mut open, mut offset) = (Vec::new(), term.offset().clone());
        for (factor, scale) in term.summands() {
            match known(factor) {
                Some(value) => offset += value * scale,
                None => open.push((factor.clone(), scale.clone())),
            }
        }
        let term = Term::sum(open, offset);
        if weight(&term) <= LARGEST_TERM {
            return term;
        }
        let range = self.range(&term);
        self.add(Meaning::Name(term), range).into()
    }

    pub fn binary(&mut self, operator: Operator, left: Term, right: Term) -> Term {
        if let (Operator::Mod, Some(by)) =
            (operator, right.constant().filter(|by| by.is_positive()))
            && let Some((low, high)) = self.range(&left).ends()
            && low.div_floor(by) == high.div_floor(by)
        {
            return left - low.div_floor(by) * by;
        }
        self.normal(Term::binary(operator, left, right))
    }

    pub fn ite(&mut self, condition: Formula, then: Term, otherwise: Term) -> Term {
        self.normal(Term::ite(condition, then, otherwise))
    }

    pub fn atom(&self, relation: Relation, term: Term) -> Formula {
        self.decides(relation, &term).map_or_else(|| Formula::atom(relation, term), Formula::Bool)
    }

    /// By its range, or by those of its two cases.
    fn decides(&self, relation: Relation, term: &Term) -> Option<bool> {
        self.range(term).decides(relation).or_else(|| {
            let [(Factor::Ite(parts), scale)] = term.summands() else { return None };
            let case = |own: &Term| {
                self.decides(relation, &(own.clone().scale(scale) + term.offset().clone()))
            };
            case(&parts.1).filter(|then| case(&parts.2) == Some(*then))
        })
    }

    pub fn range(&self, term: &Term) -> Interval {
        let each = term.summands().iter().map(|(factor, by)| self.range_of(factor).scaled(by));
        each.fold(Interval::point(term.offset()), |sum, own| sum.plus(&own))
    }

    fn range_of(&self, factor: &Factor) -> Interval {
        match factor {
            Factor::Var(var) => self.bounds.get(var).unwrap_or(&self.all[var.0].1).clone(),
            Factor::Binary(operator, operands) => {
                self.range(&operands.0).apply(*operator, &self.range(&operands.1))
            }
            Factor::Ite(parts) => match &parts.0 {
                Formula::Atom(relation, term)
                    if let Some(truth) = self.range(term).decides(*relation) =>
                {
                    self.range(if truth { &parts.1 } else { &parts.2 })
                }
                _ => self.range(&parts.1).hull(&self.range(&parts.2)),
            },
            Factor::Array(..) => Interval::ALL,
        }
    }

    /// Narrows the bounds to where `fact` is true. False if that is nowhere.
    pub fn learn(&mut self, fact: &Formula) -> bool {
        fact.parts(Junction::And).iter().all(|part| {
            let excludes = matches!(part, Formula::Atom(Relation::Ne, _));
            let asked =
                if excludes { Interval::asked(&part.dual()) } else { Interval::asked(part) };
            let Some((var, asked)) = asked else { return *part != Formula::FALSE };
            let old = self.range_of(&Factor::Var(var));
            let mut new = if excludes { old.clone() } else { old.meet(&asked) };
            if excludes && new.low == asked.low {
                new.low = new.low.map(|low| low + 1);
            } else if excludes && new.high == asked.high {
                new.high = new.high.map(|high| high - 1);
            }
            let possible = !new.is_empty();
            if possible && new != old {
                Rc::make_mut(&mut self.bounds).insert(var, new);
            }
            possible
        })
    }

    /// Whether the bounds keep all that an atom says, once they have learnt it.
    pub fn keeps(&self, atom: &Formula) -> bool {
        Interval::asked(atom).is_some_and(|(var, _)| matches!(self.meaning(var), Meaning::Free))
    }

    /// Puts the formula's symbols in one group, and gives a member.
    pub fn relate(&mut self, formula: &Formula) -> Var {
        let mut first = None;
        formula.each_var(&mut |var| _ = self.groups.union(first.get_or_insert(var).0, var.0));
        first.unwrap_or(Symbols::NONE)
    }

    pub fn related(&mut self, a: Var, b: Var) -> bool {
        self.groups.find_mut(a.0) == self.groups.find_mut(b.0)
    }

    /// The facts, with all that is known of their symbols and of the `further` ones.
    pub fn closure(&self, mut facts: Vec<Formula>, mut further: Vec<Var>) -> Formula {
        facts.iter().for_each(|fact| fact.each_var(&mut |var| further.push(var)));
        let (mut seen, mut bytes) = (BTreeSet::new(), BTreeMap::<Var, Vec<(Var, &Term)>>::new());
        while let Some(symbol) = further.pop() {
            if !seen.insert(symbol) {
                continue;
            }
            // The range of a name holds only under the tests that it was made under.
            let bounds = || self.range_of(&Factor::Var(symbol)).contains(&symbol.into());
            match self.meaning(symbol) {
                Meaning::Free => facts.push(bounds()),
                Meaning::Name(term) => {
                    facts.push(Formula::eq(symbol, term));
                    further.extend(term.vars());
                }
                Meaning::Byte(array, at) => {
                    facts.push(bounds());
                    facts.push(Formula::lt(at, 0).implies(Formula::eq(symbol, 0)));
                    further.extend(at.vars());
                    bytes.entry(*array).or_default().push((symbol, at));
                }
            }
        }
        for bytes in bytes.values() {
            for (a, here) in bytes.iter().filter(|(_, at)| at.constant().is_none()) {
                let same = |(b, there): &(Var, &Term)| {
                    Formula::eq(*here, *there).implies(Formula::eq(*a, *b))
                };
                facts.extend(bytes.iter().map(same));
            }
        }
        Formula::and(facts)
    }
}

/// The number of factors in a term, at any depth.
fn weight(term: &Term) -> usize {
    let mut weight = term.size();
    term.each_var(&mut |_| weight += 1);
    weight
}
