//! Counts the states that the plays of a table come to.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use muprove_ir::System;
use serde::{Deserialize, Serialize};

use super::{Arena, follow_table};
use crate::certificate::Table;

/// The states of one predicate.
#[derive(Serialize, Deserialize)]
pub struct Tally {
    pub predicate: usize,
    pub states: usize,
    /// The least and the greatest word of each argument.
    pub ranges: Vec<RangeInclusive<i128>>,
}

impl Tally {
    /// Whether an argument with this range is always an integer, and never an array or without a value.
    pub fn is_of_integers(range: &RangeInclusive<i128>) -> bool {
        *range.end() < super::arrays::FIRST_ARRAY
    }
}

/// `None` if the table is not sound.
pub fn census(system: &System, table: &Table) -> Option<Vec<Tally>> {
    let (mut arena, mut tallies) = (Arena::new(system, table.read.clone()), BTreeMap::new());
    follow_table(&mut arena, table).ok()?;
    let states = &arena.states;
    for state in
        (0..states.count()).filter(|&own| arena.game.successors(states.vertex(own)) != [arena.open])
    {
        let words = Vec::from_iter(states.words(state));
        let (predicate, arguments) = (words[0] as usize, &words[1..]);
        let tally = tallies.entry(predicate).or_insert_with(|| Tally {
            predicate,
            states: 0,
            ranges: arguments.iter().map(|&own| own..=own).collect(),
        });
        tally.states += 1;
        for (range, &word) in tally.ranges.iter_mut().zip(arguments) {
            *range = word.min(*range.start())..=word.max(*range.end());
        }
    }
    Some(tallies.into_values().collect())
}
