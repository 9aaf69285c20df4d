//! The engine `abstract`: a finite abstraction by the system's own atoms, solved as a parity game.
//!
//! The atoms that compare a variable with a constant cut its values into cells. An abstract state
//! is a predicate with a cell for each parameter, and holds intervals around the values that reach
//! it. Where those leave the next state open, the opponent picks, for the problem and for the dual
//! alike. If neither then wins, the abstraction is made again: with the atoms that relate
//! variables too, and with single values told apart in the states that neither side has won.

mod compile;
mod evaluate;
mod explore;
mod interval;
mod proof;
mod relate;

use std::collections::HashSet;

use muprove_ir::{Formula, System};

use crate::Engine;
use crate::attempt::Attempt;
use crate::certificate::{Certificate, Side};
use crate::graph::Traversal;
use compile::Compiled;
use explore::{Precision, explore};
use relate::Related;

const PRECISIONS: [Precision; 4] = [
    Precision { explicit: 0, digits: 1 },
    Precision { explicit: 16, digits: 2 },
    Precision { explicit: 256, digits: 3 },
    Precision { explicit: 4096, digits: 3 },
];

/// How often one precision is tried again because other cells have become indefinite.
const MOST_SPREADS: usize = 3;

/// A predicate with several callers is unfolded only if that copies a formula of at most this size.
const LARGEST_COPY: usize = 60;

/// Which predicates get abstract states.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Places {
    /// All, as suits a simplified system.
    All,
    /// The heads of loops, large joins, and what follows a quantifier, at the least precision only.
    CutPoints,
}

pub fn attempt(system: &System, places: Places) -> Attempt<'_> {
    let variant = if places == Places::All { "simplified" } else { "as given" };
    Attempt::new(Engine::Abstract, variant, move || search(system, places))
}

fn search(system: &System, places: Places) -> Option<Certificate> {
    if places == Places::CutPoints {
        return refine(system, &unfoldable(system), &PRECISIONS[..1]);
    }
    let unfolded = vec![false; system.equations.len()];
    let Some(related) = Related::new(system) else { return refine(system, &unfolded, &PRECISIONS) };
    refine(system, &unfolded, &PRECISIONS[..1])
        .or_else(|| Some(related.carry_back(refine(&related.system, &unfolded, &PRECISIONS)?)))
}

fn refine(system: &System, unfolded: &[bool], precisions: &[Precision]) -> Option<Certificate> {
    let (compiled, mut suspects) = (Compiled::new(system), HashSet::new());
    for &precision in precisions {
        for _ in 0..MOST_SPREADS {
            let abstraction = explore(system, &compiled, unfolded, precision, &suspects)?;
            let mut won = Vec::new();
            for side in Side::BOTH {
                match proof::prove(system, &abstraction, unfolded, side) {
                    Ok(certificate) => return Some(certificate),
                    Err(states) => won.push(states),
                }
            }
            let indefinite = abstraction.indefinite(|state| won.iter().any(|own| own[state]));
            let (known, lumped) = (suspects.len(), !indefinite.is_disjoint(&abstraction.lumped));
            suspects.extend(indefinite);
            match precision.explicit {
                1.. if !lumped => return None,
                1.. if suspects.len() > known => {}
                _ => break,
            }
        }
    }
    None
}

fn unfoldable(system: &System) -> Vec<bool> {
    let Traversal { postorder, heads } = Traversal::of(system);
    let (mut kept, mut callers) = (heads, vec![0; system.equations.len()]);
    for body in system.bodies() {
        body.each_subformula(&mut |part| match part {
            Formula::Call(callee, _) => callers[callee.0] += 1,
            Formula::Quantified(..) => part.calls().iter().for_each(|call| kept[call.0.0] = true),
            _ => {}
        });
    }
    // The size of each unfolded predicate with its unfolded callees, and 0 for the others.
    let mut sizes = vec![0; system.equations.len()];
    for predicate in postorder {
        let body = &system[predicate].body;
        let size = body.size() + body.calls().iter().map(|call| sizes[call.0.0]).sum::<usize>();
        let unfolds = !kept[predicate.0] && (callers[predicate.0] == 1 || size <= LARGEST_COPY);
        sizes[predicate.0] = if unfolds { size } else { 0 };
    }
    sizes.into_iter().map(|size| size > 0).collect()
}
