//! What a play has assumed of the symbols, and the questions to Z3 about that.

use muprove_ir::{BigInt, Formula, Junction, Substitution, Var};
use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

use super::symbols::{Bounds, Symbols};
use crate::interval::Interval;
use crate::smt::{Prover, Validity};

/// How many milliseconds Z3 gets to rule a case out. After that it is followed.
const FEASIBILITY_LIMIT: u32 = 1000;

/// So many values of a variable are tried one by one.
const MOST_TRIED: i64 = 256;

/// The answer to a larger question is not kept.
const LARGEST_KEPT: usize = 64;

/// Lists that share their beginnings. A list is the position of its last item.
pub struct Lists<T>(Vec<(List, T)>);
pub type List = Option<usize>;

impl<T> Lists<T> {
    pub fn new() -> Lists<T> {
        Lists(Vec::new())
    }

    pub fn push(&mut self, list: &mut List, item: T) {
        self.0.push((list.replace(self.0.len()), item));
    }

    /// The last item comes first.
    pub fn items(&self, list: List) -> impl Iterator<Item = &T> {
        std::iter::successors(list, |&own| self.0[own].0).map(|own| &self.0[own].1)
    }
}

/// The assumptions of one play: bounds, and the facts that those cannot express.
#[derive(Clone, Default)]
pub struct Path {
    pub bounds: Bounds,
    facts: List,
}

pub struct Paths {
    pub symbols: Symbols,
    /// Each with a symbol of its group.
    facts: Lists<(Formula, Var)>,
    /// Whether each small question, with its symbols numbered from 0, can be true. Plays share many.
    answers: FxHashMap<Formula, bool>,
    patient: Prover,
    hasty: Prover,
    /// How many questions Z3 has been asked, and may be. After that no case is ruled out.
    pub questions: usize,
    pub most_questions: usize,
}

impl Paths {
    pub fn new() -> Paths {
        Paths {
            symbols: Symbols::new(),
            facts: Lists::new(),
            answers: FxHashMap::default(),
            patient: Prover::default(),
            hasty: Prover::limited(FEASIBILITY_LIMIT),
            questions: 0,
            most_questions: usize::MAX,
        }
    }

    /// The path on which `fact` is true as well, unless there is proved to be none. A `decisive`
    /// question gets all the time that it takes.
    pub fn assuming(&mut self, path: &Path, fact: &Formula, decisive: bool) -> Option<Path> {
        if let Formula::Bool(value) = fact {
            return value.then(|| path.clone());
        }
        self.symbols.bounds = path.bounds.clone();
        self.symbols.learn(fact).then_some(())?;
        let (mut facts, mut members) = (path.facts, Vec::new());
        for part in fact.parts(Junction::And) {
            members.push(self.symbols.relate(part));
            if !self.symbols.keeps(part) {
                self.facts.push(&mut facts, (part.clone(), members[members.len() - 1]));
            }
        }
        let bears =
            |(_, own): &&(Formula, Var)| members.iter().any(|new| self.symbols.related(*own, *new));
        let bearing: Vec<Formula> =
            self.facts.items(facts).filter(bears).map(|own| own.0.clone()).collect();
        let question = self.symbols.closure(bearing, Vec::new());
        (!self.contradictory(&question, decisive))
            .then(|| Path { bounds: self.symbols.bounds.clone(), facts })
    }

    /// All that is true on the path of the symbols in its facts and of the `further` ones.
    pub fn condition(&mut self, path: &Path, further: Vec<Var>) -> Formula {
        self.symbols.bounds = path.bounds.clone();
        self.symbols
            .closure(self.facts.items(path.facts).map(|own| own.0.clone()).collect(), further)
    }

    fn contradictory(&mut self, formula: &Formula, decisive: bool) -> bool {
        if let Formula::Bool(value) = formula {
            return !value;
        }
        let formula = Substitution::onto(&formula.vars()).formula(formula);
        if let Some(possible) =
            self.answers.get(&formula).copied().or_else(|| evidently_possible(&formula))
        {
            return !possible;
        }
        self.questions += 1;
        let prover = if decisive || formula.is_linear() { &self.patient } else { &self.hasty };
        let answer = if self.questions <= self.most_questions {
            prover.decide(&formula.dual())
        } else {
            Validity::Unknown
        };
        if answer != Validity::Unknown && formula.size() <= LARGEST_KEPT {
            self.answers.insert(formula, answer == Validity::Invalid);
        }
        answer == Validity::Valid
    }
}

/// Whether a formula of only the first variable can be true, if that has few values or one near a constant will do.
fn evidently_possible(alone: &Formula) -> Option<bool> {
    (alone.first_unused() == 1).then_some(())?;
    let parts = alone.parts(Junction::And);
    let range = parts
        .iter()
        .filter_map(Interval::asked)
        .fold(Interval::ALL, |range, own| range.meet(&own.1));
    if let Some((low, high)) = range.ends()
        && let Some(last @ ..MOST_TRIED) = (high - low).to_i64()
    {
        return Junction::Or.evaluate((0..=last).map(|step| alone.evaluate(&[low + step])));
    }
    let edges = parts.iter().filter_map(|part| match part {
        Formula::Atom(_, term) => Some(term.offset().clone()),
        _ => None,
    });
    let near = |edge: BigInt| [&edge + 1, 1 - &edge, -&edge, edge];
    let mut tried = [BigInt::ZERO].into_iter().chain(edges.take(4)).flat_map(near);
    tried.any(|value| alone.evaluate(&[value]) == Some(true)).then_some(true)
}
