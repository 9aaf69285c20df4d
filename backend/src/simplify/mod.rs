//! Makes a system smaller without changing its validity. Each pass records how to carry a proof,
//! of the system or of its dual, back through it, so none of them is trusted.

mod bounds;
mod constants;
mod dead_arguments;
mod inline;
mod local;
mod quantifiers;
mod solved;
mod way_back;

use muprove_ir::{Formula, Predicate, System};

use crate::certificate::{Certificate, Side};
use crate::graph::Traversal;
use crate::{Budget, GiveUp};
pub use local::tidy;
pub(crate) use quantifiers::boundaries;
use way_back::WayBack;

/// Each pass can open the way for the others, but late rounds find little.
const MOST_ROUNDS: usize = 12;

pub struct Simplified {
    pub system: System,
    ways_back: Vec<WayBack>,
}

impl Simplified {
    /// The unchecked proof that the original is invalid, if simplification alone has shown that.
    pub fn evident_refutation(&self) -> Option<Certificate> {
        (self.system.query == Formula::FALSE)
            .then(|| self.carry_back(Certificate { side: Side::Dual, entries: Vec::new() }))
    }

    /// Turns a certificate for the simplified system into one for the original.
    pub fn carry_back(&self, mut certificate: Certificate) -> Certificate {
        self.ways_back.iter().rev().for_each(|way_back| way_back.apply(&mut certificate));
        certificate
    }
}

pub fn simplify(original: &System, budget: &Budget) -> Result<Simplified, GiveUp> {
    let mut system = original.clone();
    let mut unfolding = inline::Unfolding::new(original);
    let mut ways_back = Vec::new();
    for _ in 0..MOST_ROUNDS {
        let before = ways_back.len();
        ways_back.extend(constants::propagate(&mut system, budget)?);
        ways_back.extend(solved::substitute(&mut system, &unfolding, budget)?);
        ways_back.extend(dead_arguments::remove(&mut system, budget)?);
        ways_back.extend(inline::inline(&mut system, &mut unfolding, budget)?);
        if ways_back.len() == before {
            break;
        }
    }
    ways_back.push(drop_unreachable(&mut system));
    Ok(Simplified { system, ways_back })
}

/// Keeps only the predicates that the query reaches, callers first.
fn drop_unreachable(system: &mut System) -> WayBack {
    let count = system.equations.len();
    let kept: Vec<Predicate> = Traversal::of(system).postorder.into_iter().rev().collect();
    let mut renamed = vec![Predicate(0); count];
    kept.iter().enumerate().for_each(|(new, old)| renamed[old.0] = Predicate(new));
    system.equations = kept.iter().map(|&predicate| system[predicate].clone()).collect();
    let bodies = system.equations.iter_mut().map(|equation| &mut equation.body);
    for body in bodies.chain([&mut system.query]) {
        *body = body.map_calls(&mut |callee, arguments| {
            Formula::Call(renamed[callee.0], arguments.to_vec())
        });
    }
    WayBack::Renumbered { count, kept }
}
