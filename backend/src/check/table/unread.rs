//! Variables that get no value, since nothing reads them before they are overwritten. A buffer without
//! an initialiser would otherwise have a state for each of its contents.
//!
//! Such a variable holds a word that can only be copied. An evaluation that needs more has no result.

use std::collections::BTreeSet;

use super::arrays::{FIRST_ARRAY, Word};
use crate::certificate::Site;
use crate::interval::Interval;

/// The word of a site is this plus its number.
const FIRST_UNREAD: Word = FIRST_ARRAY + (1 << 100);

/// A variable with no more values than this always gets each.
const FEW_VALUES: u8 = 16;

#[derive(Clone, Default)]
pub struct Unread {
    /// The sites whose variables get values. `None` stands for all.
    pub read: Option<BTreeSet<Site>>,
    /// The other sites whose values an evaluation has needed.
    pub missed: BTreeSet<Site>,
}

impl Unread {
    /// The word for a variable, if it gets no value.
    #[inline]
    pub fn word(&self, range: &Interval, site: Site) -> Option<Word> {
        let few = || range.ends().is_some_and(|(low, high)| high - low < FEW_VALUES.into());
        (!self.read.as_ref()?.contains(&site) && !few()).then(|| FIRST_UNREAD + Word::from(site.0))
    }

    /// The word, if it is an integer.
    #[inline(always)]
    pub fn integer(&mut self, word: Word) -> Option<Word> {
        if word < FIRST_ARRAY { Some(word) } else { self.known(word).and(None) }
    }

    /// The word, if it is an integer or an array.
    pub fn known(&mut self, word: Word) -> Option<Word> {
        if word >= FIRST_UNREAD {
            self.missed.insert(Site((word - FIRST_UNREAD) as u64));
        }
        Some(word).filter(|&own| own < FIRST_UNREAD)
    }
}
