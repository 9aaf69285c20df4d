//! The successors of states that were costly to expand. Another call of the same predicate has the same
//! one if it agrees in the arguments that were read, since its evaluation would go the same way.

use muprove_game::Vertex;
use rustc_hash::FxHashMap;

use super::arrays::Word;
use super::states::States;

#[derive(Default)]
pub struct Shared {
    /// For each predicate, the sets of positions in a state's words that have been read.
    reads: FxHashMap<Word, Vec<Vec<usize>>>,
    successors: States,
}

impl Shared {
    /// The words of a state are its predicate and then its arguments.
    pub fn find(&mut self, words: &[Word]) -> Option<Vertex> {
        let mut sets = self.reads.get(&words[0])?.iter().enumerate();
        sets.find_map(|(number, read)| self.successors.find(key(words, number, read)))
    }

    pub fn add(&mut self, words: &[Word], read: Vec<usize>, successor: Vertex) {
        let sets = self.reads.entry(words[0]).or_default();
        let number = sets.iter().position(|own| *own == read).unwrap_or_else(|| {
            sets.push(read);
            sets.len() - 1
        });
        self.successors.intern(key(words, number, &sets[number]), || successor);
    }
}

fn key(words: &[Word], number: usize, read: &[usize]) -> impl Iterator<Item = Word> {
    [words[0], number as Word].into_iter().chain(read.iter().map(|own| words[*own]))
}
