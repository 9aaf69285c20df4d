//! The engine `induct`: proves safety by induction on bit vectors.
//!
//! It guesses that each test holds wherever it is at most a few calls ahead, and that bits keep their
//! values. A guess is dropped when Z3 finds a call that breaks it, until the rest are inductive.

mod guesses;

use std::collections::BTreeSet;
use std::convert::Infallible;

use fastrand::Rng;
use muprove_ir::{
    BigInt, Factor, Formula, Junction, Predicate, Quantifier, Substitution, System, Term, Var,
};

use crate::Engine;
use crate::attempt::Attempt;
use crate::certificate::{Certificate, Claim, Component, Side};
use crate::check::check;
use crate::graph::positions;
use crate::horn::{has_exists, has_least_cycle};
use crate::ranges::analyse;
use crate::smt::{BITS_LIMIT, bits};
use guesses::Guesses;

/// Over how many calls a condition is carried, how large it may get, and how many a predicate takes.
const DEPTH: usize = 3;
const LARGEST_CONDITION: usize = 60;
const MOST_CONDITIONS: usize = 40;

/// So many changes of a point that Z3 has found are tried, which saves most questions.
const NEIGHBOURS: usize = 300;

/// A call, or else a test that must be true, with the conjunction under which it matters.
struct Duty {
    /// `None` is the query.
    caller: Option<Predicate>,
    guard: Formula,
    goal: Formula,
}

/// One for each side that is a question of safety, if the system has bit operators.
pub fn attempts(system: &System) -> Vec<Attempt<'_>> {
    let bitwise = system.bodies().any(|body| body.has_factor(&Factor::is_bitwise));
    let safety = |side: &Side| {
        let own = side.of(system);
        !has_exists(&own) && !has_least_cycle(&own)
    };
    let sides = Side::BOTH.into_iter().filter(|side| bitwise && safety(side));
    sides.map(|side| Attempt::new(Engine::Induct, side, move || search(system, side))).collect()
}

fn search(problem: &System, side: Side) -> Option<Certificate> {
    let system = &*side.of(problem);
    let Ok((_, bounded)) = analyse::<Infallible>(system, &|| Ok(()));
    let mut guesses = Vec::from_iter(system.predicates().map(|_| Guesses::new(&[])));
    let mut duties = Vec::new();
    gather(None, &system.query, Formula::TRUE, &mut duties)?;
    for own in bounded {
        let Some(ranges) = own.ranges else { continue };
        guesses[own.predicate.0] = Guesses::new(&ranges);
        gather(Some(own.predicate), &system[own.predicate].body, Formula::TRUE, &mut duties)?;
    }
    let mut guesses: Vec<Guesses> = guesses.into_iter().collect::<Option<_>>()?;
    (0..=DEPTH).for_each(|_| duties.iter().for_each(|own| suggest(system, own, &mut guesses)));
    let mut pending = BTreeSet::from_iter(0..duties.len());
    let mut rng = Rng::with_seed(0);
    while let Some(next) = pending.pop_first() {
        let Duty { caller, guard, goal: goal @ Formula::Call(callee, arguments) } = &duties[next]
        else {
            continue;
        };
        let known = Formula::and([
            caller.map_or(Formula::TRUE, |own| guesses[own.0].formula()),
            guard.clone(),
        ]);
        let escape =
            Formula::and([known.clone(), guesses[callee.0].formula().on(arguments).dual()]);
        let Some(mut point) = bits::model(&escape, goal.first_unused().max(1), BITS_LIMIT)? else {
            continue;
        };
        let reached = |point: &[BigInt]| {
            arguments.iter().map(|own| own.evaluate(point)).collect::<Option<Vec<_>>>()
        };
        guesses[callee.0].admit(&reached(&point)?).then_some(())?;
        for _ in 0..NEIGHBOURS {
            let mut near = point.clone();
            near[rng.usize(..point.len())] ^= BigInt::from(if rng.bool() {
                1 << rng.u8(..32)
            } else {
                rng.u64(..) >> (8 * rng.u8(..8))
            });
            if let Some(arguments) = reached(&near).filter(|_| known.evaluate(&near) == Some(true))
            {
                guesses[callee.0].admit(&arguments);
                point = near;
            }
        }
        pending.extend(
            (0..duties.len()).filter(|own| *own == next || duties[*own].caller == Some(*callee)),
        );
    }
    let claim = |(predicate, position): (Predicate, usize)| {
        (
            predicate,
            Claim {
                region: guesses[predicate.0].formula(),
                rank: vec![vec![Component::constant(position)]],
            },
        )
    };
    let claims = system.predicates().zip(positions(system)).map(claim).collect();
    Some(Certificate::of(side, system, claims)).filter(|own| check(problem, own).is_ok())
}

/// The duties of a body. `None` if the prover has a choice between calls.
fn gather(
    caller: Option<Predicate>,
    formula: &Formula,
    guard: Formula,
    duties: &mut Vec<Duty>,
) -> Option<()> {
    match formula {
        Formula::Quantified(Quantifier::Forall, _, body) => gather(caller, body, guard, duties),
        Formula::Junction(Junction::And, parts) => {
            parts.iter().try_for_each(|part| gather(caller, part, guard.clone(), duties))
        }
        Formula::Junction(Junction::Or, parts) if formula.has_calls() => {
            let (calling, tests): (Vec<_>, Vec<_>) = parts.iter().partition(|own| own.has_calls());
            let [only] = calling[..] else { return None };
            gather(
                caller,
                only,
                Formula::and(tests.into_iter().map(Formula::dual).chain([guard])),
                duties,
            )
        }
        _ => {
            duties.push(Duty { caller, guard, goal: formula.clone() });
            Some(())
        }
    }
}

/// Adds the conditions that a duty asks of its caller, and those that a call hands on as they are.
fn suggest(system: &System, Duty { caller, guard, goal }: &Duty, guesses: &mut [Guesses]) {
    let Some(caller) = *caller else { return };
    let arity = system[caller].arity();
    let asked = match goal {
        Formula::Call(callee, arguments) => {
            let (mut inward, mut passed) = (Substitution::new(arguments.len()), BTreeSet::new());
            for (i, var) in
                arguments.iter().enumerate().filter_map(|(i, own)| Some((i, own.as_var()?)))
            {
                inward.set(var, Term::var(Var(i)));
                passed.insert(var);
            }
            for own in guesses[caller.0]
                .conditions
                .clone()
                .iter()
                .filter(|own| own.vars().is_subset(&passed))
            {
                add(&mut guesses[callee.0], inward.formula(own), arguments.len());
            }
            guesses[callee.0].conditions.iter().map(|own| own.on(arguments)).collect()
        }
        test => vec![test.clone()],
    };
    let known = Formula::and(
        guard.parts(Junction::And).iter().filter(|own| own.first_unused() <= arity).cloned(),
    );
    for condition in asked {
        add(&mut guesses[caller.0], known.clone().implies(condition.clone()), arity);
        add(&mut guesses[caller.0], condition.clone(), arity);
        // What a test asks of one input, it often asks of all.
        let mut zeros = Substitution::new(condition.first_unused());
        condition
            .vars()
            .into_iter()
            .filter(|own| own.0 >= arity)
            .for_each(|own| zeros.set(own, 0.into()));
        add(&mut guesses[caller.0], zeros.formula(&condition), arity);
    }
}

fn add(guesses: &mut Guesses, condition: Formula, arity: usize) {
    let fits =
        (1..=arity).contains(&condition.first_unused()) && condition.size() <= LARGEST_CONDITION;
    if fits
        && guesses.conditions.len() < MOST_CONDITIONS
        && !guesses.conditions.contains(&condition)
    {
        guesses.conditions.push(condition);
    }
}
