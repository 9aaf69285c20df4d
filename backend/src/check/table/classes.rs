//! The values of a quantified variable that stand for all others.
//!
//! An evaluation notes how it has read the variable. It would go the same way for each value up to
//! the next one at which a comparison changes, or, if it has read only low bits, a period further.

use muprove_ir::Int;

use super::arrays::Word;
use crate::interval::Interval;

/// A range of up to so many values is gone through, and of a wider one so many classes on each side of 0.
const NARROW: Word = 1 << 16;
const MOST_WIDE_CLASSES: usize = 300;

/// Stands for the end of a range that has none. No value that is tried, and no edge, comes near it.
const FAR: Word = 1 << 125;
pub const LARGEST_EDGE: Word = 1 << 120;

/// A variable's present value, and what has been read of it.
#[derive(Clone, Copy)]
pub struct Reads {
    pub value: Word,
    /// The values around it that no read can tell from it.
    same: (Word, Word),
    /// The number of values after which all reads repeat.
    period: Word,
}

impl Reads {
    pub fn none(value: Word) -> Reads {
        Reads { value, same: (-FAR, FAR), period: 1 }
    }

    pub fn are_none(&self) -> bool {
        self.same == (-FAR, FAR) && self.period == 1
    }

    #[inline]
    pub fn all(&mut self) {
        self.low_bits(Word::MAX);
    }

    /// Notes a read of its remainder by a power of two.
    #[inline]
    pub fn low_bits(&mut self, period: Word) {
        (self.same, self.period) = ((self.value, self.value), self.period.max(period));
    }

    /// Notes a read of the sign of `sign * value + rest`.
    pub fn compared(&mut self, sign: Word, rest: Word) {
        if rest.unsigned_abs() >= LARGEST_EDGE as u128 {
            return self.all();
        }
        let edge = -sign * rest;
        self.period = Word::MAX;
        match self.value.cmp(&edge) {
            std::cmp::Ordering::Less => self.same.1 = self.same.1.min(edge - 1),
            std::cmp::Ordering::Equal => self.same = (edge, edge),
            std::cmp::Ordering::Greater => self.same.0 = self.same.0.max(edge + 1),
        }
    }
}

/// Goes up from the value nearest to 0, and then down.
pub struct Classes {
    ends: (Word, Word),
    start: Word,
    /// The least value that the first one stands for.
    below: Word,
    falling: bool,
    taken: usize,
    period: Word,
    /// Whether some value may be in no class that has been given.
    pub incomplete: bool,
}

impl Classes {
    /// With the first value.
    pub fn new(range: &Interval, nearest: &Int) -> Option<(Classes, Word)> {
        let end = |own: &Option<_>, far: Word| {
            own.as_ref()
                .and_then(|own| Word::try_from(own).ok())
                .map_or(far, |own| own.clamp(-FAR, FAR))
        };
        let start = nearest.small().filter(|own| (-LARGEST_EDGE..LARGEST_EDGE).contains(own))?;
        let ends = (end(&range.low, -FAR), end(&range.high, FAR));
        Some((
            Classes {
                ends,
                start,
                below: start,
                falling: false,
                taken: 0,
                period: 1,
                incomplete: false,
            },
            start,
        ))
    }

    /// The next value, after the evaluation that has made these `reads`.
    pub fn after(&mut self, reads: &Reads) -> Option<Word> {
        let (low, high) = self.ends;
        (self.taken, self.period) = (self.taken + 1, self.period.max(reads.period));
        if reads.value == self.start {
            self.below = reads.same.0;
        }
        if !self.falling && reads.same.1 - self.start >= self.period - 1 {
            return None;
        }
        let (edge, end, step) =
            if self.falling { (reads.same.0, low, -1) } else { (reads.same.1, high, 1) };
        let reached = if self.falling { edge <= end } else { edge >= end };
        let tired = high - low > NARROW && self.taken >= MOST_WIDE_CLASSES;
        self.incomplete |= tired && !reached;
        if !reached && !tired {
            return Some(edge + step);
        }
        let turns = !std::mem::replace(&mut self.falling, true) && self.below > low;
        self.taken = 0;
        turns.then_some(self.below - 1)
    }
}
