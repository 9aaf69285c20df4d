//! The engine `unfold`: runs the system on values, and on symbols where the opponent chooses.
//!
//! It has the checker follow the plays of one side. If all are won, that is the proof. If one is
//! lost, values that lead there are the choices of a certificate for the other side.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use muprove_ir::strategy::Choice;
use muprove_ir::{BigInt, Formula, System, Term, Var};
use num_traits::{ToPrimitive, Zero};

use crate::Engine;
use crate::activity::Unit;
use crate::attempt::Attempt;
use crate::certificate::{Choices, Side};
use crate::check::unfolding::{Confirmed, Effort, Event, Loss, Walk};
use crate::race::Gauge;
use crate::smt::{BITS_LIMIT, Point, Session, bits};

/// After so many lost plays that the other side cannot use, a side is given up.
const MOST_LOSSES: usize = 64;

/// An array whose bytes lie below this index is written as an integer.
const LONGEST_INTEGER: usize = 64;

/// Inputs are made small one by one if they are at most so many.
const MOST_SHRUNK: usize = 24;
/// In milliseconds.
const SHRINKING_LIMIT: u32 = 300;

/// How long the engine goes on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Patience {
    /// While it hardly meets a choice of the opponent's, and needs no solver.
    Glance,
    /// For a few hundred questions to the solver.
    Brief,
    /// Until the plays are clearly too many.
    Long,
    Endless,
}

impl Patience {
    fn effort(self) -> Effort {
        match self {
            Patience::Glance => Effort { splits: 8, questions: 0, calls: 1_000_000, ..Effort::ANY },
            Patience::Brief => Effort { splits: 100, questions: 200, ..Effort::ANY },
            Patience::Long => Effort { splits: 100_000, ..Effort::ANY },
            Patience::Endless => Effort::ANY,
        }
    }
}

pub fn attempt(system: &System, patience: Patience) -> Attempt<'_> {
    let name = format!("{patience:?}").to_lowercase();
    Attempt::counting(Engine::Unfold, name, Unit::Depth, move |gauge| {
        search(system, &patience.effort(), gauge)
    })
}

fn search(system: &System, effort: &Effort, gauge: &Gauge) -> Option<Confirmed> {
    let none = Choices::default();
    for side in Side::BOTH {
        let mut walk = Walk::new(system, side, &none);
        for _ in 0..MOST_LOSSES {
            match walk.watched(effort, &|length| gauge.raise(length as usize)) {
                Event::Won(proof) => return Some(proof),
                Event::Lost(loss) => {
                    if let found @ Some(_) = exploit(system, side.opposite(), loss, effort) {
                        return found;
                    }
                }
                Event::Spent => return None,
                Event::Over => break,
            }
        }
    }
    None
}

/// The proof of `side` that makes the moves by which its opponent loses.
fn exploit(system: &System, side: Side, loss: Loss, effort: &Effort) -> Option<Confirmed> {
    let point = if loss.condition == Formula::TRUE {
        vec![BigInt::ZERO; loss.symbols]
    } else {
        (effort.questions > 0).then(|| small_model(&loss))??
    };
    let mut values: Vec<Choice> =
        loss.inputs.iter().map(|input| choice(*input, &loss, &point)).collect();
    while values.pop_if(|own| *own == Choice::Integer(BigInt::ZERO)).is_some() {}
    // What is not modelled may lead the run another way, which may be longer.
    let length = loss.length.saturating_mul(4).saturating_add(10_000);
    let effort = Effort { length, splits: effort.splits.min(2000), ..*effort };
    let picks = [Vec::new()].into_iter().chain(Some(loss.picks).filter(|own| !own.is_empty()));
    picks.into_iter().find_map(|picks| {
        match Walk::new(system, side, &Choices { values: values.clone(), picks }).go(&effort) {
            Event::Won(proof) => Some(proof),
            Event::Lost(_) | Event::Spent | Event::Over => None,
        }
    })
}

/// Values for the symbols, with each input as near to 0 as a few tries make it.
fn small_model(loss: &Loss) -> Option<Point> {
    let mut session = None;
    let mut model = |condition: &Formula, limit| {
        bits::satisfy(condition, loss.symbols, limit).unwrap_or_else(|| {
            let session = session.get_or_insert_with(|| Session::for_arithmetic(false));
            session.model(condition, loss.symbols).ok()?
        })
    };
    let (mut condition, mut point) = (loss.condition.clone(), model(&loss.condition, BITS_LIMIT)?);
    let deadline = Instant::now() + Duration::from_millis(SHRINKING_LIMIT.into());
    let mentioned = loss.condition.vars();
    let inputs: Vec<Var> =
        loss.inputs.iter().copied().filter(|own| mentioned.contains(own)).collect();
    for group in inputs.chunks(inputs.len().div_ceil(MOST_SHRUNK).max(1)) {
        for (low, high) in [(0, 0), (0, 1), (-1, 2), (-10, 10), (-128, 127), (-65_536, 65_536)] {
            let range = BigInt::from(low)..=BigInt::from(high);
            let small = Formula::and(group.iter().map(|own| Formula::within(*own, &range)));
            let narrower = Formula::and([condition.clone(), small.clone()]);
            if small.evaluate(&point) != Some(true) {
                let better = (Instant::now() < deadline).then(|| model(&narrower, SHRINKING_LIMIT));
                let Some(better) = better.flatten() else { continue };
                point = better;
            }
            condition = narrower;
            break;
        }
    }
    Some(point)
}

fn choice(input: Var, loss: &Loss, point: &Point) -> Choice {
    let own = loss.bytes.iter().filter(|(_, array, _)| *array == input);
    let place = |(byte, _, at): &(Var, Var, Term)| {
        Some((at.evaluate(point)?.to_biguint()?, point[byte.0].to_u8()?))
    };
    let bytes: BTreeMap<_, u8> = own.filter_map(place).filter(|own| !own.1.is_zero()).collect();
    match bytes.last_key_value() {
        None if loss.bytes.iter().any(|own| own.1 == input) => Choice::Integer(BigInt::ZERO),
        None => Choice::Integer(point[input.0].clone()),
        Some((last, _)) if *last < LONGEST_INTEGER.into() => {
            let each = bytes
                .iter()
                .map(|(at, byte)| BigInt::from(*byte) << (8 * at.to_usize().unwrap_or(0)));
            Choice::Integer(each.sum())
        }
        Some(_) => Choice::Bytes(bytes.into_iter().map(|(at, byte)| (at, byte as i8)).collect()),
    }
}
