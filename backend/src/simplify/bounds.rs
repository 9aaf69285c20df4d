//! What a conjunction of atoms says about one sum: its range, and the holes in it.

use std::collections::BTreeSet;

use muprove_ir::{BigInt, Formula, Relation, Term};
use num_traits::Signed;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Bounds {
    pub low: Option<BigInt>,
    pub high: Option<BigInt>,
    /// Strictly between `low` and `high`.
    holes: BTreeSet<BigInt>,
}

impl Bounds {
    /// The sum that an atom is about, with a positive first coefficient, and what it says of it.
    pub fn of(relation: Relation, term: &Term) -> (Term, Bounds) {
        let flipped = term.summands().first().is_some_and(|(_, leading)| leading.is_negative());
        let (sum, value) = match flipped {
            true => (-term.without_offset(), term.offset().clone()),
            false => (term.without_offset(), -term.offset()),
        };
        let mut bounds = Bounds::default();
        match relation {
            Relation::Ge if flipped => bounds.high = Some(value),
            Relation::Ge => bounds.low = Some(value),
            Relation::Eq => (bounds.low, bounds.high) = (Some(value.clone()), Some(value)),
            Relation::Ne => _ = bounds.holes.insert(value),
        }
        (sum, bounds)
    }

    /// The values that both allow, unless there are none.
    pub fn meet(&self, other: &Bounds) -> Option<Bounds> {
        let mut holes: BTreeSet<BigInt> = self.holes.union(&other.holes).cloned().collect();
        let mut low = self.low.iter().chain(&other.low).max().cloned();
        let mut high = self.high.iter().chain(&other.high).min().cloned();
        while let Some(value) = low.as_mut().filter(|value| holes.contains(value)) {
            *value += 1;
        }
        while let Some(value) = high.as_mut().filter(|value| holes.contains(value)) {
            *value -= 1;
        }
        holes.retain(|hole| {
            low.as_ref().is_none_or(|l| l < hole) && high.as_ref().is_none_or(|h| hole < h)
        });
        let empty = low.as_ref().zip(high.as_ref()).is_some_and(|(low, high)| low > high);
        (!empty).then_some(Bounds { low, high, holes })
    }

    pub fn single(&self) -> Option<&BigInt> {
        self.low.as_ref().filter(|_| self.low == self.high)
    }

    /// Atoms about `sum` that say what these bounds add to the wider `known` ones.
    pub fn beyond(&self, known: &Bounds, sum: &Term) -> Vec<Formula> {
        let (raised, lowered) = (self.low != known.low, self.high != known.high);
        if let Some(value) = self.single().filter(|_| raised || lowered) {
            return vec![Formula::eq(sum, value.clone())];
        }
        let low = self.low.iter().filter(|_| raised).map(|low| Formula::ge(sum, low.clone()));
        let high = self.high.iter().filter(|_| lowered).map(|high| Formula::le(sum, high.clone()));
        let holes = self.holes.difference(&known.holes).map(|hole| Formula::ne(sum, hole.clone()));
        low.chain(high).chain(holes).collect()
    }
}
