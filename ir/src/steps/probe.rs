//! A short search on a few values for a run that no assumption discards.

use std::hash::BuildHasher;

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::{PlaceId, Role, StepGraph};
use crate::program::Command;
use crate::{Program, Var};

/// It gives up after trying so many transitions.
const MOST_TRIES: usize = 20_000;

/// A program with more places is large.
const LARGE: usize = 300;

/// All inputs of a transition get the same one of these.
const INPUTS: [i8; 6] = [0, 1, 2, 3, 4, -1];

/// A state on the path.
struct Visit {
    place: PlaceId,
    /// How many stores lead to it, and how many pairs of a transition and an input have been tried.
    stores: usize,
    tried: usize,
}

/// The variables, with a way back.
#[derive(Default)]
struct Values {
    all: Vec<BigInt>,
    replaced: Vec<(Var, BigInt)>,
    /// It stands for the values where states are compared.
    digest: u64,
    hasher: std::hash::RandomState,
}

impl StepGraph {
    /// Whether some run is soon found to end, or to come to a state again. In a large program,
    /// where a proof is dear, it will do to take twice as many steps as there are places.
    pub fn shows_a_run(&self, program: &Program) -> bool {
        let mut values =
            Values { all: vec![BigInt::ZERO; program.variables.len()], ..Values::default() };
        // For each state that has been met, whether it is on the path.
        let mut met = FxHashMap::default();
        let mut path = vec![Visit { place: StepGraph::START, stores: 0, tried: 0 }];
        for _ in 0..MOST_TRIES {
            let long = self.places.len() > LARGE && path.len() > 2 * self.places.len();
            let Some(visit) = path.last_mut() else { break };
            let place = &self[visit.place];
            if long || matches!(place.role, Role::Ended(_)) && place.unmodelled().is_none() {
                return true;
            }
            values.back_to(visit.stores);
            let Some(transition) = place.transitions.get(visit.tried / INPUTS.len()) else {
                met.extend(path.pop().map(|own| ((own.place, values.digest), false)));
                continue;
            };
            let input = INPUTS[visit.tried % INPUTS.len()];
            let chooses = transition.commands.iter().any(|own| matches!(own, Command::Havoc(..)));
            visit.tried += if chooses { 1 } else { INPUTS.len() };
            if values.run(&transition.commands, input).is_none() {
                continue;
            }
            match met.get(&(transition.target, values.digest)) {
                Some(true) => return true,
                Some(false) => {}
                None => {
                    met.insert((transition.target, values.digest), true);
                    path.push(Visit {
                        place: transition.target,
                        stores: values.replaced.len(),
                        tried: 0,
                    });
                }
            }
        }
        false
    }
}

impl Values {
    /// `None` unless the assumptions hold and the values stay small.
    fn run(&mut self, commands: &[Command], input: i8) -> Option<()> {
        for command in commands {
            let (var, value) = match command {
                Command::Assume(test) | Command::Check(test, _) => {
                    test.evaluate(&self.all)?.then_some(())?;
                    continue;
                }
                Command::Assign(var, term) => {
                    (var, term.evaluate(&self.all).filter(|own| own.bits() <= 128)?)
                }
                Command::Havoc(var, None) => (var, input.into()),
                Command::Havoc(var, Some(range)) => {
                    let value = BigInt::from(input).max(range.start().clone());
                    (var, range.contains(&value).then_some(value)?)
                }
            };
            let old = self.replace(*var, value);
            self.replaced.push((*var, old));
        }
        Some(())
    }

    fn back_to(&mut self, stores: usize) {
        for (var, old) in self.replaced.split_off(stores).into_iter().rev() {
            self.replace(var, old);
        }
    }

    fn replace(&mut self, var: Var, value: BigInt) -> BigInt {
        self.digest ^=
            self.hasher.hash_one((var, &value)) ^ self.hasher.hash_one((var, &self.all[var.0]));
        std::mem::replace(&mut self.all[var.0], value)
    }
}
