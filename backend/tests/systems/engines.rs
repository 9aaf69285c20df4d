//! What each engine decides by itself, and that they agree.

use std::collections::BTreeSet;
use std::time::Duration;

use fastrand::Rng;
use muprove_backend::activity::Status;
use muprove_backend::certificate::Side::{self, Dual, Problem};
use muprove_backend::{Engine, solve};

use crate::{budget, system};

/// Each system is given by a query, and all share the `equations`.
#[track_caller]
pub fn decides(engine: Engine, equations: &str, queries: &[(&str, Option<Side>)]) {
    for (query, side) in queries {
        let outcome = solve(&system(&format!("{query} s.t. {equations}")), Some(engine), &budget());
        let found = outcome.result.ok().map(|proof| proof.grounds.side());
        assert_eq!((found, outcome.warnings), (*side, Vec::new()), "{engine}: {query}");
    }
}

#[track_caller]
pub fn twins(engine: Engine, equations: &str, valid: &str, invalid: &str) {
    decides(engine, equations, &[(valid, Some(Problem)), (invalid, Some(Dual))]);
}

#[test]
fn the_abstraction_decides_what_intervals_or_a_few_values_do() {
    let halving =
        r"P x =nu x != 7 /\ (x < 100 \/ P (x / 2 - 9000)) /\ (x >= 100 \/ P (x % 50 + 8000));";
    twins(Engine::Abstract, halving, "P 500", "P 18014");
    twins(Engine::Abstract, r"P x =mu x = 90 \/ P (x + 3);", "P 0", "P 1");
    twins(
        Engine::Abstract,
        r"P x y =nu x < y /\ P (x + 1) (y + 1);",
        "forall x. P x (x + 1)",
        "forall x. P x x",
    );
    decides(Engine::Abstract, r"P x =mu x <= 0 \/ P (x - 1);", &[("forall x. P x", None)]);
}

#[test]
fn iteration_accelerates_loops_and_nests_fixpoints() {
    let multiple = r"P x =mu x = 0 \/ P (x - 6) \/ P (x + 6);";
    twins(Engine::Iterate, multiple, "forall n. P (12 * n)", "forall n. P (3 * n)");
    let remainder = r"P x y =mu x >= 1000000 /\ x % 4 = 1 \/ y > 0 /\ P (x + 3) y;";
    twins(Engine::Iterate, remainder, "forall x y. y > 0 => P x y", "forall x y. y >= 0 => P x y");
    let often = r"A x y =nu R x y; R x y =mu x = 0 /\ (exists z. z >= y /\ A z y) \/ x > 0 /\ R (x - 1) y \/ x < y /\ R x (y - 1);";
    twins(Engine::Iterate, often, "forall x y. x >= 0 => A x y", "forall x y. x >= -1 => A x y");
    // It would go on for ever outside the invariant `y = 2x`.
    let doubling = r"P x y =nu y != 2 * x + 1 /\ P (2 * x + y) (4 * x + 2 * y);";
    twins(Engine::Iterate, doubling, "forall x. P x (2 * x)", "forall x. P x (2 * x + 1)");
}

#[test]
fn bounded_search_finds_paths_and_lassos_and_knows_when_there_are_none() {
    let counter = r"P x y =nu x != y /\ P (x * 3 % 7) y;";
    twins(Engine::Bmc, counter, "forall y. y > 6 => P 1 y", "forall y. y > 4 => P 1 y");
    let ends = r"P x y =mu x = 4 \/ P ((x + y) % 6) y;";
    twins(
        Engine::Bmc,
        ends,
        r"forall y. y = 1 \/ y = 2 => P 0 y",
        r"forall y. y = 1 \/ y = 3 => P 0 y",
    );
    let lasso = r"A x =mu R ((x + 2) % 4); R x =nu (x != 2 \/ A x) /\ (x = 2 \/ R ((x + 2) % 4));";
    twins(Engine::Bmc, lasso, "R 1", "R 0");
}

/// `rank` proves the system with the first definition, and `recur` refutes it with the second.
#[track_caller]
fn ends(query: &str, terminating: &str, endless: &str) {
    decides(Engine::Rank, terminating, &[(query, Some(Problem))]);
    decides(Engine::Recur, endless, &[(query, Some(Dual))]);
}

#[test]
fn rankings_are_lexicographic_or_have_phases_or_cases() {
    let query = "forall x y. P x y";
    let nested = r"P x y =mu x <= 0 \/ y <= 0 \/ P x (y - 1) /\ forall z. P (x - 1) z;";
    ends(query, nested, &nested.replace("P x (y - 1)", "P (x + 1) (y - 1)"));
    let phases = r"P x y =mu x <= 0 \/ P (x + y) (y - 1);";
    ends(query, phases, &phases.replace("y - 1", "y"));
    let signs = r"P x y =mu x = 0 \/ (x < 0 \/ P (x - 1) y) /\ (x > 0 \/ P (x + 1) y);";
    ends(query, signs, &signs.replace("x + 1", "x + 2").replace("x - 1", "x - 2"));
    let least = r"P x y =mu x <= 0 \/ y <= 0 \/ forall z. (x > y \/ P (x - 1) z /\ P z (x - 1)) /\ (x <= y \/ P z (y - 1));";
    ends(query, least, &least.replace("P z (y - 1)", "P z y"));
}

#[test]
fn rankings_use_invariants_divisions_and_summaries() {
    let by = r"P x y =mu x <= 0 \/ P (x - y) (y + 1);";
    ends("forall x. P x 1", by, &by.replace("y + 1", "y - 1"));
    let halving = r"P x =mu x <= 0 \/ P (x / 2);";
    ends("forall x. P x", halving, &halving.replace("x / 2", "(x + 1) / 2"));
    decides(
        Engine::Rank,
        r"P x y =mu y <= 0 \/ P y (x % y);",
        &[("forall x y. x >= 0 => P x y", Some(Problem))],
    );
    let copy = r"T x =mu x <= 0 \/ T (x - 1) /\ forall r. N (x - 1) r \/ T r;
        N x r =nu (x > 0 \/ r != x) /\ (x <= 0 \/ N (x - 1) (r - 1));";
    decides(Engine::Rank, copy, &[("forall x. T x", Some(Problem))]);
    decides(Engine::Bmc, &copy.replace("(r - 1)", "(r - 2)"), &[("forall x. T x", Some(Dual))]);
}

#[test]
fn constants_may_be_as_large_as_addresses() {
    let far = muprove_ir::BigInt::from(1) << 100;
    let walking = format!(r"P x =mu x >= {far} \/ P (x + 4);");
    ends("forall x. P x", &walking, &walking.replace("x + 4", "x - 4"));
    let back = format!(r"P x n =nu x != {far} + 1 /\ (n > 0 \/ P (x + {far}) 1);");
    for (query, side) in [("P 0 0", Problem), ("P 1 0", Dual)] {
        let outcome =
            solve(&system(&format!("{query} s.t. {back}")), Some(Engine::Abstract), &budget());
        assert_eq!(outcome.warnings, [""; 0]);
        assert!(outcome.result.ok().is_none_or(|proof| proof.grounds.side() == side));
    }
}

#[test]
fn a_stem_may_be_too_long_to_unroll() {
    let far = r"P x y =mu (x >= 3000000000 \/ P (x + 3) (y + 1)) /\ (x < 3000000000 \/ y != 1000000000 \/ Q y); Q y =mu y < 0 \/ Q (y + 1);";
    decides(Engine::Recur, far, &[("P 0 0", Some(Dual))]);
    decides(Engine::Iterate, far, &[("P 0 1", Some(Problem))]);
}

#[test]
fn a_component_that_iteration_solves_is_replaced_for_the_other_engines() {
    // Only iteration knows the multiples of 3, and it never ends on the outer loop.
    let equations = r"P x y n =mu x <= 0 /\ M (2 * n + 3 * x) \/ x > 0 /\ P (x + y) (y - 1) (n + 3 * y);
        M n =mu n = 0 \/ M (n - 3) \/ M (n + 3);";
    let (text, budget) = (format!("forall x y n. n % 3 = 0 => P x y n s.t. {equations}"), budget());
    let outcome = solve(&system(&text), None, &budget);
    assert_eq!(outcome.result.map(|proof| proof.grounds.side()), Ok(Problem));
    let lanes = &budget.activity.record().lanes;
    assert!(lanes.iter().any(|lane| lane.status == Status::Shared), "{lanes:?}");
}

fn random_system(rng: &mut Rng) -> String {
    fn term(rng: &mut Rng, own: &str) -> String {
        let shift = rng.i64(-2..3);
        match rng.u8(..12) {
            0 => format!("({shift})"),
            1 => format!("({own} + y)"),
            2 => format!("({own} / 2)"),
            3 => format!("(x - {own} + {})", shift.abs()),
            _ => format!("({own} + ({shift}))"),
        }
    }
    fn formula(rng: &mut Rng, depth: usize) -> String {
        let (x, y, relation) =
            (term(rng, "x"), term(rng, "y"), ["<", ">", "=", "!="][rng.usize(..4)]);
        let callee = ["P", "Q"][rng.usize(..2)];
        match (depth, rng.u8(..8)) {
            (0, 0..3) => format!("{callee} {x} {y}"),
            (0, 3) => format!("({} z. {callee} {x} z)", ["forall", "exists"][rng.usize(..2)]),
            (0, 4) => format!("{x} {relation} {y}"),
            (0, _) => format!("{} {relation} 0", [x, y][rng.usize(..2)]),
            (_, choice) => format!(
                "({} {} {})",
                formula(rng, depth - 1),
                [r"/\", r"\/"][usize::from(choice % 2)],
                formula(rng, depth - 1)
            ),
        }
    }
    let query = ["forall x y. P x y", "forall x. x > 2 => P x 1", "Q 3 4", "exists x. P x x"]
        [rng.usize(..4)];
    let mut equation =
        |name| format!("{name} x y ={} {};", ["mu", "nu"][rng.usize(..2)], formula(rng, 2));
    format!("{query} s.t. {} {}", equation("P"), equation("Q"))
}

#[test]
fn on_random_systems_the_engines_agree_and_no_proof_is_rejected() {
    let mut all = BTreeSet::new();
    for seed in 0..25 * crate::rounds() {
        let (text, mut verdicts) = (random_system(&mut Rng::with_seed(seed)), BTreeSet::new());
        for engine in [
            Engine::Abstract,
            Engine::Iterate,
            Engine::Bmc,
            Engine::Rank,
            Engine::Recur,
            Engine::Unfold,
            Engine::Explicit,
            Engine::Concrete,
        ] {
            let outcome =
                solve(&system(&text), Some(engine), &budget().at_most(Duration::from_millis(300)));
            let fault = outcome.warnings.iter().find(|own| !own.contains("its process ended"));
            assert_eq!(fault, None, "seed {seed}: {text}");
            verdicts.extend(outcome.result.ok().map(|proof| proof.grounds.side() == Problem));
        }
        assert!(verdicts.len() < 2, "seed {seed}: {text}");
        all.extend(verdicts);
    }
    assert_eq!(all.len(), 2);
}
