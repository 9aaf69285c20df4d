//! The calls that have been met, each packed into a few bytes.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use muprove_game::Vertex;
use rustc_hash::FxBuildHasher;

use super::arrays::Word;

#[derive(Default)]
pub struct States {
    /// Numbers of variable length, one state after the other.
    bytes: Vec<u8>,
    /// Where each state ends, and its vertex.
    all: Vec<(usize, Vertex)>,
    /// Each state's number, with the low half of its hash.
    numbers: HashTable<(u32, u32)>,
}

impl States {
    pub fn count(&self) -> usize {
        self.all.len()
    }

    pub fn vertex(&self, number: usize) -> Vertex {
        self.all[number].1
    }

    /// The number of the state at a vertex, if that is of one. They must have come in order.
    pub fn at(&self, vertex: Vertex) -> Option<usize> {
        self.all.binary_search_by_key(&vertex, |own| own.1).ok()
    }

    pub fn find(&mut self, words: impl Iterator<Item = Word>) -> Option<Vertex> {
        let start = self.bytes.len();
        let found = self.pack(words).ok();
        self.bytes.truncate(start);
        found
    }

    /// The vertex of the state that has these words.
    pub fn intern(
        &mut self,
        words: impl Iterator<Item = Word>,
        new: impl FnOnce() -> Vertex,
    ) -> Vertex {
        let start = self.bytes.len();
        let found = self.pack(words);
        self.keep(start, found, new)
    }

    /// Like [`States::intern`], for a state of another table.
    pub fn adopt(&mut self, other: &States, number: usize, new: impl FnOnce() -> Vertex) -> Vertex {
        let start = self.bytes.len();
        self.bytes.extend_from_slice(other.packed(number));
        self.keep(start, self.search(start), new)
    }

    /// Makes the bytes from `start` on a state, unless they are `found`.
    fn keep(
        &mut self,
        start: usize,
        found: Result<Vertex, u32>,
        new: impl FnOnce() -> Vertex,
    ) -> Vertex {
        match found {
            Ok(known) => {
                self.bytes.truncate(start);
                known
            }
            Err(hash) => {
                self.numbers.insert_unique(spread(hash), (self.all.len() as u32, hash), |own| {
                    spread(own.1)
                });
                self.all.push((self.bytes.len(), new()));
                self.vertex(self.all.len() - 1)
            }
        }
    }

    /// Appends the words to the bytes, and gives the vertex of their state or else their hash.
    fn pack(&mut self, words: impl Iterator<Item = Word>) -> Result<Vertex, u32> {
        let start = self.bytes.len();
        for word in words {
            if let 0..64 = word {
                self.bytes.push(2 * word as u8);
                continue;
            }
            let mut rest = (word << 1 ^ word >> 127) as u128;
            while rest >= 128 {
                self.bytes.push(rest as u8 | 128);
                rest >>= 7;
            }
            self.bytes.push(rest as u8);
        }
        self.search(start)
    }

    fn search(&self, start: usize) -> Result<Vertex, u32> {
        let packed = &self.bytes[start..];
        let hash = FxBuildHasher.hash_one(packed) as u32;
        let same = |own: &(u32, u32)| own.1 == hash && self.packed(own.0 as usize) == packed;
        self.numbers.find(spread(hash), same).map(|own| self.vertex(own.0 as usize)).ok_or(hash)
    }

    pub fn words(&self, number: usize) -> impl Iterator<Item = Word> {
        self.packed(number).split_inclusive(|byte| *byte < 128).map(|bytes| {
            let rest = bytes.iter().rfold(0u128, |upper, byte| upper << 7 | u128::from(byte & 127));
            (rest >> 1) as Word ^ -((rest & 1) as Word)
        })
    }

    fn packed(&self, number: usize) -> &[u8] {
        &self.bytes
            [number.checked_sub(1).map_or(0, |before| self.all[before].0)..self.all[number].0]
    }
}

fn spread(hash: u32) -> u64 {
    u64::from(hash) * 0x1_0000_0001
}
