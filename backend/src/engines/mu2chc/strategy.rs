//! The variants of Mu2CHC that race each other.

use std::fmt;

use muprove_ir::{Formula, System};

use crate::horn::{Counters, Layout, Solving, Witnesses, has_exists, has_least_cycle};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Strategy {
    pub layout: Layout,
    pub witnesses: Witnesses,
    pub solving: Solving,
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

impl fmt::Display for Strategy {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Strategy { layout, witnesses, solving } = self;
        out.write_str(&format!("{layout:?}, {witnesses:?}, {solving:?}").to_lowercase())
    }
}
