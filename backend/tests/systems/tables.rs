//! The engine `explicit` and the checker of its tables, against brute force.

use fastrand::Rng;
use muprove_backend::certificate::Side::{self, Dual, Problem};
use muprove_backend::certificate::{Grounds, Table};
use muprove_backend::{Engine, check_table, solve};
use muprove_ir::System;

use crate::finite::{finite_system, is_valid};
use crate::{budget, rounds, system};

/// The engine's proof, which the checker must confirm again.
fn table(system: &System) -> Option<Table> {
    let outcome = solve(system, Some(Engine::Explicit), &budget());
    assert_eq!(outcome.warnings, [""; 0], "{system}");
    let Grounds::Table(proof) = outcome.result.ok()?.grounds else { panic!("{system}") };
    assert_eq!(check_table(system, &proof, &budget()), Ok(Ok(())), "{system}");
    Some(proof)
}

pub fn side(system: &System) -> Option<Side> {
    table(system).map(|proof| proof.side)
}

#[test]
fn it_decides_every_finite_system_and_no_table_proves_the_other_side() {
    for seed in 0..150 * rounds() {
        let rng = &mut Rng::with_seed(seed);
        let system = system(&finite_system(rng));
        let proof = table(&system).expect("the system is finite");
        assert_eq!(proof.side == Problem, is_valid(&system), "seed {seed}: {system}");
        let random = (0..100).map(|_| rng.u32(..2)).collect();
        for moves in [proof.moves.clone(), vec![0; 100], random] {
            let forged = Table { side: proof.side.opposite(), moves, read: proof.read.clone() };
            assert!(
                check_table(&system, &forged, &budget()).unwrap().is_err(),
                "seed {seed}: {system}"
            );
        }
    }
}

#[test]
fn classes_of_inputs_leave_no_value_out() {
    for seed in 0..150 * rounds() {
        let rng = &mut Rng::with_seed(seed);
        let mut atom = || {
            let term = ["x", "y", "x - y", "2 * x", "(x & 5)", "(y & 3) + x", "(y & 6) + y"]
                [rng.usize(..7)];
            format!("{term} {} {}", ["<", ">", "=", "!="][rng.usize(..4)], rng.i8(-8..9))
        };
        let test = format!(r"({} \/ {}) /\ ({} \/ {})", atom(), atom(), atom(), atom());
        let (low, high) = (rng.i64(-12..3), rng.i64(3..12));
        let quantifiers = [(); 2].map(|()| rng.bool());
        let bind = |all: bool, var: &str, body: String| match all {
            true => format!(r"(forall {var}. {var} < {low} \/ {var} > {high} \/ {body})"),
            false => format!(r"(exists {var}. {var} >= {low} /\ {var} <= {high} /\ {body})"),
        };
        let query = bind(quantifiers[0], "x", bind(quantifiers[1], "y", "P x y".into()));
        let system = system(&format!("{query} s.t. P x y =nu {test};"));
        let over = |all: bool, holds: &dyn Fn(i64) -> bool| {
            if all { (low..=high).all(holds) } else { (low..=high).any(holds) }
        };
        let holds =
            |x: i64, y: i64| system.equations[0].body.evaluate(&[x.into(), y.into()]).unwrap();
        let valid = over(quantifiers[0], &|x| over(quantifiers[1], &|y| holds(x, y)));
        assert_eq!(
            side(&system),
            Some(if valid { Problem } else { Dual }),
            "seed {seed}: {system}"
        );
    }
}

#[test]
fn a_wide_input_is_decided_only_by_its_classes_or_by_a_witness() {
    for (body, expected) in [
        (r"x > 1000000 \/ x <= 1000000", Some(Problem)),
        (r"x != 1000000", Some(Dual)),
        (r"(x & 7) < 8", Some(Problem)),
        (r"x * x != 49", Some(Dual)),
        (r"x * x != 1000000000000", None),
        (r"7 / x != 99", None),
    ] {
        assert_eq!(
            side(&system(&format!("forall x. P x s.t. P x =nu {body};"))),
            expected,
            "{body}"
        );
    }
}

#[test]
fn states_that_differ_only_in_what_is_not_read_share_their_successors() {
    let with = |last: i64| {
        system(&format!(
            r"P 0 0 s.t. P a b =nu a != {last} /\ forall x. x < 0 \/ x > 40 \/ P ((a + x) % 50) x;"
        ))
    };
    assert_eq!([side(&with(50)), side(&with(49))], [Some(Problem), Some(Dual)]);
}

#[test]
fn a_changed_table_is_rejected() {
    let system = system(r"P 0 s.t. P x =mu x = 5 \/ x < 5 /\ (P x \/ P (x + 1) \/ P (x + 9));");
    let proof = table(&system).unwrap();
    assert_eq!(proof.moves.len(), 4);
    for (position, other) in (0..4).flat_map(|position| [0, 2, u32::MAX].map(|own| (position, own)))
    {
        let mut changed = proof.clone();
        changed.moves[position] = other;
        assert!(check_table(&system, &changed, &budget()).unwrap().is_err(), "{changed:?}");
    }
    let short = Table { moves: proof.moves[..3].to_vec(), ..proof };
    assert!(check_table(&system, &short, &budget()).unwrap().is_err());
}

#[test]
fn a_variable_gets_values_only_if_it_is_read() {
    let overwritten = system(
        r"forall a. forall b. P 0 a b s.t. P i a b =nu (i >= 3 \/ P (i + 1) b 0) /\ (i != 3 \/ Q a); Q a =nu a = 0;",
    );
    assert_eq!(
        table(&overwritten).map(|own| (own.side, own.read)),
        Some((Problem, Some([].into())))
    );
    let early =
        system(r"forall a. P 0 a s.t. P i a =nu (i >= 3 \/ P (i + 1) a) /\ (i != 3 \/ a != 7);");
    let proof = table(&early).unwrap();
    assert_eq!((proof.side, proof.read.as_ref().map(|own| own.len())), (Dual, Some(1)));
    for side in [Problem, Dual] {
        let forged = Table { side, read: Some([].into()), ..proof.clone() };
        assert!(check_table(&early, &forged, &budget()).unwrap().is_err());
    }
}

/// These have enough states for several threads, and the checker confirms the tables with one.
#[test]
fn a_search_on_several_cores_misses_no_state() {
    let steps = r"P ((x + 1) % 250) y, P x ((y + 1) % 250)";
    let [all, some] = [r" /\", r" \/"].map(|own| steps.replace(',', own));
    for (equation, expected) in [
        (format!(r"=nu x + y < 499 /\ {all}"), Problem),
        (format!(r"=nu x + y < 498 /\ {all}"), Dual),
        (format!(r"=mu x + y = 498 \/ {some}"), Problem),
        (format!(r"=mu x + y = 499 \/ {some}"), Dual),
    ] {
        assert_eq!(
            side(&system(&format!("P 0 0 s.t. P x y {equation};"))),
            Some(expected),
            "{equation}"
        );
    }
}
