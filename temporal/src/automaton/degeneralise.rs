//! From several acceptance sets to one, by waiting for each in turn inside each component.

use super::{Accepting, Automaton, Marks, TooLarge};

pub fn degeneralise(automaton: &Automaton) -> Result<Automaton, TooLarge> {
    let components = automaton.components();
    Automaton::explore((0, 0), 1, |&(state, awaited): &(usize, usize)| {
        let edges = automaton.edges[state].iter().map(|edge| {
            let missing =
                |from: usize| (from..automaton.sets).find(|set| edge.marks & 1 << set == 0);
            let (next, accepts) = match components[state] {
                (own, kind) if own != components[edge.target].0 || kind == Accepting::None => {
                    (0, false)
                }
                (_, Accepting::All) => (0, true),
                _ => missing(awaited).map_or((missing(0).unwrap_or(0), true), |set| (set, false)),
            };
            (edge.label.clone(), (edge.target, next), Marks::from(accepts))
        });
        Ok(edges.collect())
    })
}
