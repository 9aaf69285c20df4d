//! The variants of Mu2CHC that race each other.

use std::fmt;

use muprove_ir::{Formula, Quantifier, System};

use super::approximate::Witnesses;
use super::counters::{Counters, Layout};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Strategy {
    pub layout: Layout,
    pub witnesses: Witnesses,
    pub solving: Solving,
}

/// How the Horn clauses are put to Spacer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Solving {
    /// From the failures to the query, as in the paper.
    Backward,
    /// From the query to the failures, if the clauses are linear.
    Forward,
    /// `Forward`, with guessed invariants and a first bound above the system's constants.
    Hinted,
    /// `Forward`, with Spacer's lemmas taken from unsat cores instead of interpolants.
    Cores,
}

/// The strategies that differ on this system, the most promising first.
pub fn strategies(system: &System) -> Vec<Strategy> {
    use Layout::{Flat, Lexicographic, Nested};
    use Solving::{Backward, Cores, Forward, Hinted};
    use Witnesses::{Guess, Search};
    let chooses = has_exists(system);
    let mut distinct: Vec<(Strategy, Counters)> = Vec::new();
    for (layout, witnesses, solving) in [
        (Nested, Guess, Forward),
        (Nested, Guess, Hinted),
        (Nested, Search, Backward),
        (Lexicographic(2), Guess, Backward),
        (Nested, Guess, Cores),
        (Flat, Search, Backward),
    ] {
        let strategy =
            Strategy { layout, witnesses: if chooses { witnesses } else { Search }, solving };
        let counters = Counters::new(system, layout);
        if !distinct
            .iter()
            .any(|(other, own)| Strategy { layout, ..*other } == strategy && *own == counters)
        {
            distinct.push((strategy, counters));
        }
    }
    distinct.into_iter().map(|(strategy, _)| strategy).collect()
}

/// Whether the system has no µ cycle, no ∃ and no non-linear term, so that nothing needs approximating.
pub fn is_exact(system: &System) -> bool {
    !has_exists(system) && !has_least_cycle(system) && system.bodies().all(Formula::is_linear)
}

/// Whether the outermost level of some cycle is a µ.
pub fn has_least_cycle(system: &System) -> bool {
    Counters::new(system, Layout::Flat).any()
}

pub fn has_exists(system: &System) -> bool {
    let mut found = false;
    for body in system.bodies() {
        body.each_subformula(&mut |part| {
            found |= matches!(part, Formula::Quantified(Quantifier::Exists, ..))
        });
    }
    found
}

impl fmt::Display for Strategy {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Strategy { layout, witnesses, solving } = self;
        out.write_str(&format!("{layout:?}, {witnesses:?}, {solving:?}").to_lowercase())
    }
}
