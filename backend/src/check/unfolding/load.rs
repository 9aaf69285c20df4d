//! A load from an array, as a term over integers.

use muprove_ir::array::{Bytes, Piece};
use muprove_ir::{BigInt, Factor, Formula, Int, Operator, Relation, Term, Var};
use num_integer::Integer;
use num_traits::{One, Zero};

use super::symbols::Symbols;
use super::value::{Array, Content, Patch, Value};
use crate::interval::Interval;

/// How many contents one load may look at, and how deep they may lie.
const MOST_WORK: usize = 50_000;
const DEEPEST: usize = 400;

/// `None` if the term would be too large.
pub fn load(symbols: &mut Symbols, array: &Array, at: &Value, bytes: u32) -> Option<Value> {
    if let Value::Known(at) = at
        && let Some(value) = quick(array, at, bytes)
    {
        return Some(value);
    }
    let mut loader = Loader { symbols, work: 0, depth: 0 };
    loader.array(array, &at.term()?, &Interval::ALL, bytes).map(Value::from)
}

/// The cases that need no terms.
fn quick(array: &Array, at: &Int, bytes: u32) -> Option<Value> {
    let index = |offset: u32| at + &Int::new(offset.into());
    if let Some((Content::Word(value, width), origin)) = array.covering(at, &index(bytes))
        && (origin, *width) == (at, bytes)
    {
        return Some(value.clone());
    }
    let byte = |offset: u32| match array.at(&index(offset)) {
        (Content::Repeated(Value::Known(byte)), _) => Some(byte.clone()),
        (Content::Word(Value::Known(value), width), own) if own == Int::new((width - 1).into()) => {
            value.apply(Operator::Shr, &(&own * &Int::new(8)))
        }
        (Content::Word(Value::Known(value), _) | Content::Integer(value), own) => {
            Some(Int::new(value.byte(&own).into()))
        }
        _ => None,
    };
    let whole = (0..bytes - 1).rev().try_fold(byte(bytes - 1)?, |upper, offset| {
        let low = byte(offset)?.apply(Operator::Mod, &Int::new(256))?;
        Some(&(&upper * &Int::new(256)) + &low)
    });
    whole.map(Value::Known)
}

/// Each method is given an index, and a range outside which its result may be anything.
struct Loader<'a> {
    symbols: &'a mut Symbols,
    work: usize,
    depth: usize,
}

/// The values for ascending indices, each with the last index that it is for. That of the last
/// case does not count.
type Cases = Vec<(BigInt, Term)>;

impl Loader<'_> {
    fn array(&mut self, array: &Array, at: &Term, range: &Interval, bytes: u32) -> Option<Term> {
        let range = aligned(at, &self.symbols.range(at).meet(range));
        if range.is_empty() {
            return Some(Term::default());
        }
        if let Some(at) = range.value() {
            return self.known(array, at, bytes);
        }
        let Some((first, end)) = array.extent() else {
            return self.content(array.background(), at, &range, bytes);
        };
        // The loads from these indices meet something other than the background.
        let (first, last): (BigInt, BigInt) = (first.big() - bytes + 1, end.big() - 1);
        let mut cases = Cases::new();
        let whole = |this: &mut Self, cases: &mut Cases, piece: &Piece<Content>, own: Interval| {
            let (own, origin) = (aligned(at, &own.meet(&range)), piece.origin.big());
            if !own.is_empty() {
                let inside = own.plus(&Interval::point(&-&origin));
                let value = this.content(&piece.content, &(at.clone() - origin), &inside, bytes)?;
                cases.push((own.high.unwrap_or_default(), value));
            }
            Some(())
        };
        let background = Piece { content: array.background().clone(), origin: Int::ZERO };
        whole(self, &mut cases, &background, Interval { low: None, high: Some(&first - 1) })?;
        let middle = range.meet(&Interval::new(first, last.clone()));
        if let Some((low, high)) = middle.ends().filter(|_| !middle.is_empty()) {
            for (start, end, piece) in array.pieces(&low.into(), &(high + bytes).into()) {
                let (start, end) = (start.big(), end.big());
                let inside = Interval::new(start.clone(), &end - bytes);
                whole(self, &mut cases, &piece, inside.meet(&middle))?;
                let across = Interval::new(start.max(&end - bytes + 1), end - 1);
                for index in indices(at, &across.meet(&middle))? {
                    cases.push((index.clone(), self.known(array, &index, bytes)?));
                }
            }
        }
        whole(self, &mut cases, &background, Interval { low: Some(last + 1), high: None })?;
        Some(self.select(at, cases))
    }

    fn known(&mut self, array: &Array, at: &BigInt, bytes: u32) -> Option<Term> {
        match array.covering(&at.into(), &(at + bytes).into()) {
            Some((content, origin)) => {
                let offset = at - origin.big();
                self.content(content, &offset.clone().into(), &Interval::point(&offset), bytes)
            }
            None => self.bytewise(bytes, |this, offset| this.known(array, &(at + offset), 1)),
        }
    }

    /// The range must lie within a word.
    fn content(
        &mut self,
        content: &Content,
        at: &Term,
        range: &Interval,
        bytes: u32,
    ) -> Option<Term> {
        (self.work, self.depth) = (self.work + 1, self.depth + 1);
        (self.work <= MOST_WORK && self.depth <= DEEPEST).then_some(())?;
        let at = &range.value().map_or_else(|| at.clone(), |value| value.clone().into());
        let value = match content {
            Content::Integer(value) => self.integer(value, at, range, bytes)?,
            Content::Arbitrary(symbol) => self.arbitrary(*symbol, at, bytes),
            Content::Word(value, width) => {
                let value = value.term()?;
                let field =
                    |offset: BigInt| (offset.clone(), self.field(&value, *width, offset, bytes));
                let cases = indices(at, range)?.into_iter().map(field).collect();
                self.select(at, cases)
            }
            Content::Repeated(byte) => self.bytewise(bytes, |_, _| byte.term())?,
            Content::Patched(patch) => self.patched(patch, at, range, bytes)?,
            Content::Either(parts) => {
                let then = self.array(&parts.1, at, range, bytes)?;
                let otherwise = self.array(&parts.2, at, range, bytes)?;
                self.symbols.ite(parts.0.clone(), then, otherwise)
            }
        };
        self.depth -= 1;
        Some(value)
    }

    fn integer(&mut self, value: &Int, at: &Term, range: &Interval, bytes: u32) -> Option<Term> {
        let array = Bytes::from(value.clone());
        let case = |index: BigInt| (index.clone(), array.load(&index.into(), bytes).big().into());
        // Up to the one end and from the other on, all loads are alike.
        let (before, after) = (-BigInt::from(bytes), BigInt::from(value.big().bits() / 8 + 1));
        let between = indices(at, &range.meet(&Interval::new(&before + 1, &after - 1)))?;
        let before = range.low.as_ref().is_none_or(|low| *low <= before).then_some(before);
        let after = range.high.as_ref().is_none_or(|high| *high >= after).then_some(after);
        Some(self.select(at, before.into_iter().chain(between).chain(after).map(case).collect()))
    }

    fn arbitrary(&mut self, symbol: Var, at: &Term, bytes: u32) -> Term {
        let word = self.symbols.read(symbol, at.clone(), bytes);
        self.symbols.normal(word.into())
    }

    /// So many bytes at an offset of a word.
    fn field(&mut self, word: &Term, width: u32, offset: BigInt, bytes: u32) -> Term {
        let reaches_top = &offset + bytes == width.into();
        let upper = match offset.is_zero() {
            true => word.clone(),
            false => self.symbols.binary(Operator::Shr, word.clone(), (offset * 8u8).into()),
        };
        if reaches_top {
            return upper;
        }
        let half = BigInt::one() << (8 * bytes - 1);
        self.symbols.binary(Operator::Mod, upper + half.clone(), (&half * 2u8).into()) - half
    }

    fn patched(&mut self, patch: &Patch, at: &Term, range: &Interval, bytes: u32) -> Option<Term> {
        let (offset, width) = (at.clone() - &patch.at, i64::from(bytes));
        let natural = |term: Term| self.symbols.atom(Relation::Ge, term);
        let room = patch.count.clone() - &offset;
        let inside = Formula::and([natural(offset.clone()), natural(room.clone() - width)]);
        let outside = Formula::or([natural(-offset.clone() - width), natural(-room)]);
        if outside == Formula::TRUE {
            return self.array(&patch.below, at, range, bytes);
        }
        let mut copied = Term::default();
        if inside != Formula::FALSE {
            let last = self.symbols.range(&patch.count).high.map(|count| count - bytes);
            let offsets = Interval { low: Some(BigInt::ZERO), high: last };
            let within = offsets.plus(&self.symbols.range(&patch.from));
            copied = self.array(&patch.source, &(offset.clone() + &patch.from), &within, bytes)?;
        }
        if inside == Formula::TRUE {
            return Some(copied);
        }
        let mut other = self.array(&patch.below, at, range, bytes)?;
        if !(is_multiple(&offset, &bytes.into()) && is_multiple(&patch.count, &bytes.into())) {
            let across = self.bytewise(bytes, |this, own| {
                let range = range.plus(&Interval::point(&own.into()));
                this.patched(patch, &(at.clone() + i64::from(own)), &range, 1)
            })?;
            other = self.symbols.ite(outside, other, across);
        }
        Some(self.symbols.ite(inside, copied, other))
    }

    fn bytewise(
        &mut self,
        bytes: u32,
        mut byte: impl FnMut(&mut Self, u32) -> Option<Term>,
    ) -> Option<Term> {
        let mut sum = byte(self, bytes - 1)?;
        for offset in (0..bytes - 1).rev() {
            let low = byte(self, offset)?;
            sum = sum.scale(&256.into()) + self.symbols.binary(Operator::Mod, low, 256.into());
        }
        Some(self.symbols.normal(sum))
    }

    fn select(&mut self, at: &Term, mut cases: Cases) -> Term {
        cases.dedup_by(|later, earlier| {
            let alike = later.1 == earlier.1;
            if alike {
                std::mem::swap(later, earlier);
            }
            alike
        });
        if cases.len() <= 1 {
            return cases.pop().map(|(_, value)| value).unwrap_or_default();
        }
        let upper = cases.split_off(cases.len() / 2);
        let lower = Formula::le(at, cases[cases.len() - 1].0.clone());
        let (then, otherwise) = (self.select(at, cases), self.select(at, upper));
        self.symbols.ite(lower, then, otherwise)
    }
}

/// Any two values of the term differ by a multiple of this.
fn stride(term: &Term) -> BigInt {
    term.summands().iter().fold(BigInt::ZERO, |gcd, (_, scale)| gcd.gcd(scale))
}

/// Whether the term is plainly a multiple of `unit`.
fn is_multiple(term: &Term, unit: &BigInt) -> bool {
    let plain = |(factor, scale): &(Factor, BigInt)| {
        scale.is_multiple_of(unit)
            || matches!(factor, Factor::Ite(own) if is_multiple(&own.1, unit) && is_multiple(&own.2, unit))
    };
    term.offset().is_multiple_of(unit) && term.summands().iter().all(plain)
}

/// The range, less the values at its ends that the term's stride rules out.
fn aligned(term: &Term, range: &Interval) -> Interval {
    let (stride, offset) = (stride(term), term.offset());
    if stride.is_zero() {
        return range.meet(&Interval::point(offset));
    }
    Interval {
        low: range.low.as_ref().map(|low| low + (offset - low).mod_floor(&stride)),
        high: range.high.as_ref().map(|high| high - (high - offset).mod_floor(&stride)),
    }
}

/// The values in the range that the term may have, unless they are too many.
fn indices(term: &Term, range: &Interval) -> Option<Vec<BigInt>> {
    let (range, stride) = (aligned(term, range), stride(term).max(BigInt::one()));
    let (low, high) = range.ends()?;
    let all = std::iter::successors(Some(low.clone()), |own| Some(own + &stride));
    let all: Vec<BigInt> = all.take_while(|own| own <= high).take(MOST_WORK).collect();
    (all.len() < MOST_WORK).then_some(all)
}
