//! Arrays whose bytes are all known, each kept once, so that a state can name it by a number.

use indexmap::IndexSet;
use muprove_ir::BigInt;
use rustc_hash::FxBuildHasher;

/// An integer, or from `FIRST_ARRAY` on the number of an array.
pub type Word = i128;
pub const FIRST_ARRAY: Word = 1 << 126;

/// No array has more bytes that are not 0.
const MOST_BYTES: usize = 1 << 14;

/// The bytes that are not 0, by their indices in order.
type Bytes = Vec<(Word, Word)>;

/// An operation gives `None` if its result is too large.
#[derive(Default)]
pub struct Arrays {
    all: IndexSet<Bytes, FxBuildHasher>,
    /// How many bytes they have together.
    pub size: usize,
}

impl Arrays {
    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    pub fn of_integer(&mut self, integer: &BigInt) -> Option<Word> {
        let bytes = spelled(integer)?;
        self.keep(bytes)
    }

    pub fn load(&self, array: Word, at: Word, count: u32) -> Option<Word> {
        let (mut sum, top) = (0 as Word, at.checked_add(Word::from(count) - 1)?);
        for (index, byte) in self.range(array, at, top.checked_add(1)?)? {
            let weight = (256 as Word).checked_pow((index - at) as u32)?;
            sum = sum.checked_add(weight.checked_mul(if index == top {
                byte
            } else {
                byte & 255
            })?)?;
        }
        Some(sum)
    }

    pub fn store(&mut self, array: Word, at: Word, count: u32, value: Word) -> Option<Word> {
        let byte = |offset: u32| {
            let rest = value >> offset.saturating_mul(8).min(127);
            (Word::from(offset), if offset + 1 == count { rest } else { (rest as i8).into() })
        };
        self.replace(array, at, count.into(), (0..count).map(byte))
    }

    pub fn fill(&mut self, array: Word, at: Word, count: Word, byte: Word) -> Option<Word> {
        let stored = if byte == 0 { 0 } else { count };
        (stored <= MOST_BYTES as Word).then_some(())?;
        self.replace(array, at, count, (0..stored).map(|offset| (offset, byte)))
    }

    pub fn copy(
        &mut self,
        array: Word,
        at: Word,
        count: Word,
        source: Word,
        from: Word,
    ) -> Option<Word> {
        let taken = self.range(source, from, from.checked_add(count.max(0))?)?;
        self.replace(array, at, count, taken.into_iter().map(|(index, byte)| (index - from, byte)))
    }

    /// The array with other bytes, by their offsets, in so many places from `at` on.
    fn replace(
        &mut self,
        array: Word,
        at: Word,
        count: Word,
        new: impl Iterator<Item = (Word, Word)>,
    ) -> Option<Word> {
        let end = at.checked_add(count.max(0))?;
        let mut bytes = self.range(array, Word::MIN, at)?;
        bytes.extend(new.filter(|own| own.1 != 0).map(|(offset, byte)| (at + offset, byte)));
        bytes.extend(self.range(array, end, Word::MAX)?);
        self.keep(bytes)
    }

    fn range(&self, array: Word, start: Word, end: Word) -> Option<Bytes> {
        let part = |all: &[(Word, Word)]| {
            all[all.partition_point(|own| own.0 < start)..all.partition_point(|own| own.0 < end)]
                .to_vec()
        };
        Some(match array {
            FIRST_ARRAY.. => part(&self.all[(array - FIRST_ARRAY) as usize]),
            _ => part(&spelled(&array.into())?),
        })
    }

    fn keep(&mut self, bytes: Bytes) -> Option<Word> {
        let count = Some(bytes.len()).filter(|&own| own <= MOST_BYTES)?;
        let (number, new) = self.all.insert_full(bytes);
        self.size += usize::from(new) * count;
        Some(FIRST_ARRAY + number as Word)
    }
}

/// A negative integer has endlessly many bytes that are not 0.
fn spelled(integer: &BigInt) -> Option<Bytes> {
    let bytes = integer.to_biguint()?.to_bytes_le().into_iter().map(|byte| Word::from(byte as i8));
    Some((0..).zip(bytes).filter(|own| own.1 != 0).collect())
}
