//! A short search on a few values for a run that no assumption discards.

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::{PlaceId, Role, StepGraph};
use crate::Program;
use crate::program::Command;

/// It gives up after trying so many transitions, fewer if states have more than `WIDTH` values.
const MOST_TRIES: usize = 20_000;
const WIDTH: usize = 16;

/// A program with more places is large.
const LARGE: usize = 300;

/// All inputs of a transition get the same one of these.
const INPUTS: [i8; 6] = [0, 1, 2, 3, 4, -1];

type State = (PlaceId, Vec<BigInt>);

impl StepGraph {
    /// Whether some run is soon found to end, or to come to a state again. In a large program,
    /// where a proof is dear, it will do to take twice as many steps as there are places.
    pub fn shows_a_run(&self, program: &Program) -> bool {
        let start = (StepGraph::START, vec![BigInt::ZERO; program.variables.len()]);
        // For each state that has been met, whether it is on the path.
        let (mut met, mut path) = (FxHashMap::default(), vec![(start, 0)]);
        for _ in 0..MOST_TRIES * WIDTH / program.variables.len().max(WIDTH) {
            let long = self.places.len() > LARGE && path.len() > 2 * self.places.len();
            let Some((state, tried)) = path.last_mut() else { break };
            let place = &self[state.0];
            if matches!(place.role, Role::Ended(_)) && place.unmodelled().is_none() || long {
                return true;
            }
            let Some(transition) = place.transitions.get(*tried / INPUTS.len()) else {
                met.extend(path.pop().map(|own| (own.0, false)));
                continue;
            };
            let input = INPUTS[*tried % INPUTS.len()];
            *tried += if transition.commands.iter().any(|own| matches!(own, Command::Havoc(..))) {
                1
            } else {
                INPUTS.len()
            };
            let Some(values) = after(&transition.commands, &state.1, input) else { continue };
            let next: State = (transition.target, values);
            match met.get(&next) {
                Some(true) => return true,
                Some(false) => {}
                None => {
                    met.insert(next.clone(), true);
                    path.push((next, 0));
                }
            }
        }
        false
    }
}

/// The values after the commands, if their assumptions hold and the values stay small.
fn after(commands: &[Command], before: &[BigInt], input: i8) -> Option<Vec<BigInt>> {
    let mut values = std::borrow::Cow::Borrowed(before);
    for command in commands {
        let (var, value) = match command {
            Command::Assume(test) | Command::Check(test, _) => {
                test.evaluate(&values)?.then_some(())?;
                continue;
            }
            Command::Assign(var, term) => {
                (var, term.evaluate(&values).filter(|own| own.bits() <= 128)?)
            }
            Command::Havoc(var, None) => (var, input.into()),
            Command::Havoc(var, Some(range)) => (
                var,
                Some(BigInt::from(input).max(range.start().clone()))
                    .filter(|own| range.contains(own))?,
            ),
        };
        values.to_mut()[var.0] = value;
    }
    Some(values.into_owned())
}
