//! The engine `unfold` and its checker, against brute force.

use std::collections::BTreeMap;
use std::time::Duration;

use fastrand::Rng;
use muprove_backend::certificate::Side::{self, Dual, Problem};
use muprove_backend::certificate::{Certificate, Grounds, Unfolding};
use muprove_backend::{Engine, Rejection, check, check_unfolding, solve};
use muprove_ir::array::Access;
use muprove_ir::interpreter::Machine;
use muprove_ir::strategy::Choice;
use muprove_ir::{BigInt, Factor, Formula, Quantifier, System, Term, Var};

use crate::finite::{finite_system, is_valid};
use crate::{budget, rounds, system};

/// The engine's proof, which the checker must confirm again.
fn unfolded(system: &System, limit: u64) -> Option<Unfolding> {
    let outcome =
        solve(system, Some(Engine::Unfold), &budget().at_most(Duration::from_millis(limit)));
    assert_eq!(outcome.warnings, [""; 0], "{system}");
    let Grounds::Unfolding(proof) = outcome.result.ok()?.grounds else { panic!("{system}") };
    assert_eq!(check_unfolding(system, &proof, &budget()), Ok(Ok(())), "{system}");
    Some(proof)
}

fn side(system: &System) -> Option<Side> {
    unfolded(system, 60_000).map(|proof| proof.side)
}

#[test]
fn runs_are_followed_to_their_ends_or_round_their_cycles() {
    for (equations, valid, invalid) in [
        (
            r"P i s =mu i = 200000 /\ s = 400000 \/ i < 200000 /\ P (i + 1) (s + 2);",
            "P 0 0",
            "P 0 1",
        ),
        (r"P x =nu x != 5 /\ P (x * 3 % 7);", "P 0", "P 1"),
        (r"P x =mu x = 3 \/ P ((x + 2) % 6);", "P 1", "P 0"),
        (
            r"P n s =nu s != 9 /\ (n = 0 \/ forall x. x < 0 \/ x > 2 \/ P (n - 1) (s + x));",
            "P 4 0",
            "P 5 0",
        ),
        (r"P x =mu x = 0 \/ P (x - 1) \/ P (x + 1);", "P 0", "P 0 /\\ false"),
    ] {
        let sides =
            [valid, invalid].map(|query| side(&system(&format!("{query} s.t. {equations}"))));
        assert_eq!(sides, [Some(Problem), Some(Dual)], "{equations}");
    }
}

#[test]
fn an_endless_loop_over_inputs_hides_no_shallow_fault() {
    let text = r"P 0 0 s.t. P n s =nu (n != 3 \/ s != 5) /\ forall x. (x <= 0 \/ P (n + 1) (2 * s + 1)) /\ (x > 0 \/ P (n + 1) (2 * s));";
    assert_eq!(side(&system(text)), Some(Dual));
}

#[test]
fn a_refutation_must_work_for_every_value_that_is_not_its_own() {
    let with = |test| {
        system(&format!(
            r"forall x. exists u. P x u s.t. P x u =nu (u > 0 \/ x != 7) /\ (u <= 0 \/ {test});"
        ))
    };
    assert_eq!(side(&with("x < 7")), Some(Dual));
    assert_ne!(side(&with("x <= 7")), Some(Dual));
}

#[test]
fn a_changed_unfolding_is_rejected() {
    let system = system(
        r"forall x. P 3 x s.t. P n x =nu (n > 0 \/ x != 40) /\ (n <= 0 \/ P (n - 1) (2 * x));",
    );
    let proof = unfolded(&system, 60_000).unwrap();
    assert_eq!(proof.choices.values, [Choice::Integer(5.into())]);
    let changes: [fn(&mut Unfolding); 5] = [
        |own| own.side = Problem,
        |own| own.calls -= 1,
        |own| own.choices.values.clear(),
        |own| own.choices.values[0] = Choice::Integer(6.into()),
        |own| own.choices.values[0] = Choice::Bytes(Vec::new()),
    ];
    for change in changes {
        let mut changed = proof.clone();
        change(&mut changed);
        assert!(check_unfolding(&system, &changed, &budget()).unwrap().is_err(), "{changed:?}");
    }
}

#[test]
fn on_finite_systems_it_agrees_with_brute_force() {
    let mut decided = [0; 2];
    for seed in 0..60 * rounds() {
        let system = system(&finite_system(&mut Rng::with_seed(seed)));
        let valid = is_valid(&system);
        let Some(proof) = unfolded(&system, 150) else { continue };
        assert_eq!(proof.side == Problem, valid, "seed {seed}: {system}");
        decided[usize::from(valid)] += 1;
    }
    assert!(decided.iter().all(|count| *count > 0), "{decided:?}");
}

/// An index or a count, from a little below 0 to a little above 12.
fn small(rng: &mut Rng) -> Term {
    let scale = [0, 0, 1, 1, 2, 4][rng.usize(..6)];
    Term::var(Var(rng.usize(..2))).scale(&scale.into()) + rng.i64(-2..7)
}

/// An array over the integers `Var(0)` and `Var(1)` and the array `Var(2)`.
fn random_array(rng: &mut Rng, depth: usize, far: &Term) -> Term {
    if depth == 0 {
        return [0.into(), Term::from(rng.i64(..)), Var(2).into()][rng.usize(..3)].clone();
    }
    let (array, at) = (random_array(rng, depth - 1, far), small(rng) + far);
    match rng.u8(..7) {
        0 => Term::fill(array, at, small(rng), small(rng) - 3),
        1 => Term::copy(array, at, small(rng), random_array(rng, 0, far), small(rng)),
        2 => Term::copy(array, at, small(rng), random_array(rng, depth / 2, far), small(rng) + far),
        3 => Term::ite(Formula::gt(small(rng), 3), array, random_array(rng, depth / 2, far)),
        _ => {
            let value = small(rng).scale(&(rng.i64(..) >> rng.u8(..64)).into());
            Term::store(array, at, [1, 2, 4, 4][rng.usize(..4)], value)
        }
    }
}

/// The byte at an index, straight from the definitions.
fn byte(array: &Term, index: &BigInt, values: &[BigInt]) -> BigInt {
    let signed = |value: BigInt| ((value + 128) & BigInt::from(255)) - 128;
    let (access, operands) = match array.as_factor() {
        Some(Factor::Array(access, operands)) => (access, operands),
        Some(Factor::Ite(own)) => {
            return byte(
                if own.0.evaluate(values).unwrap() { &own.1 } else { &own.2 },
                index,
                values,
            );
        }
        _ if *index < BigInt::ZERO => return BigInt::ZERO,
        _ => {
            return signed(
                array.evaluate(values).unwrap() >> (8 * u8::try_from(index).unwrap_or(30).min(30)),
            );
        }
    };
    let value = |position: usize| operands[position].evaluate(values).unwrap();
    let count = if let Access::Store(bytes) = access { (*bytes).into() } else { value(2) };
    let offset = index - value(1);
    if offset < BigInt::ZERO || offset >= count {
        return byte(&operands[0], index, values);
    }
    let shifted = || value(2) >> (8 * u8::try_from(&offset).unwrap());
    match access {
        Access::Store(_) if &offset + 1 == count => shifted(),
        Access::Store(_) => signed(shifted()),
        Access::Copy => byte(&operands[3], &(value(4) + offset), values),
        Access::Fill => value(3),
        Access::Load(_) => unreachable!(),
    }
}

#[test]
fn loads_on_values_and_on_symbols_agree_with_a_map_of_bytes() {
    for seed in 0..20 * rounds() {
        let rng = &mut Rng::with_seed(seed);
        let far = Term::from(BigInt::from(seed % 3 / 2) << [100, 130][rng.usize(..2)]);
        let (array, at, bytes) =
            (random_array(rng, 4, &far), small(rng) + &far, [1, 2, 4][rng.usize(..3)]);
        let (load, source) =
            (Term::load(array.clone(), at.clone(), bytes), BigInt::from(rng.u32(..)));
        let mut table = BTreeMap::new();
        for (x, y) in (0..3).flat_map(|x| (0..3).map(move |y| (x, y))) {
            let values = [x.into(), y.into(), source.clone()];
            let own =
                |offset: u32| byte(&array, &(at.evaluate(&values).unwrap() + offset), &values);
            let lower = (0..bytes - 1).rev();
            let expected = lower.fold(own(bytes - 1), |upper, offset| {
                upper * 256 + (own(offset) & BigInt::from(255))
            });
            assert_eq!(
                Machine::new(values.to_vec()).value(&load),
                Ok(expected.clone()),
                "seed {seed}"
            );
            table.insert((x, y), expected);
        }
        // The third variable is an arbitrary array, of which only the bytes are given.
        let places =
            (0..8).map(|own| Term::from(4 * own)).chain((-1..8).map(|own| far.clone() + 4 * own));
        let alike = |at: Term| {
            Formula::eq(
                Term::load(Var(2).into(), at.clone(), 4),
                Term::load(source.clone().into(), at, 4),
            )
        };
        let range = BigInt::ZERO..=2.into();
        let given = Formula::and(
            places.map(alike).chain([0, 1].map(|own| Formula::within(Var(own), &range))),
        );
        let claim = |table: &BTreeMap<(i64, i64), BigInt>| {
            let expected = table.iter().fold(Term::default(), |rest, ((x, y), value)| {
                Term::ite(
                    Formula::and([Formula::eq(Var(0), *x), Formula::eq(Var(1), *y)]),
                    value.clone().into(),
                    rest,
                )
            });
            let query = given
                .clone()
                .implies(Formula::eq(&load, expected))
                .bind(Quantifier::Forall, [0, 1, 2].map(Var));
            System { query, levels: Vec::new(), equations: Vec::new() }
        };
        assert_eq!(side(&claim(&table)), Some(Problem), "seed {seed}: {}", claim(&table));
        for ((x, y), expected) in table.iter().filter(|_| far == Term::default()) {
            let known = Formula::eq(&load, expected.clone()).on(&[
                (*x).into(),
                (*y).into(),
                source.clone().into(),
            ]);
            let known = System { query: known, levels: Vec::new(), equations: Vec::new() };
            assert_ne!(crate::tables::side(&known), Some(Dual), "seed {seed}: {known}");
        }
        *table.get_mut(&(rng.i64(0..3), rng.i64(0..3))).unwrap() += 1;
        assert_eq!(side(&claim(&table)), Some(Dual), "seed {seed}: {}", claim(&table));
    }
}

#[test]
fn a_progress_measure_is_no_proof_of_a_system_with_arrays() {
    let query =
        Formula::eq(Term::load(Var(0).into(), 0.into(), 1), 0).bind(Quantifier::Forall, [Var(0)]);
    let system = System { query, levels: Vec::new(), equations: Vec::new() };
    let certificate = Certificate { side: Problem, entries: Vec::new() };
    assert_eq!(check(&system, &certificate, &budget()), Ok(Err(Rejection::Arrays)));
}
