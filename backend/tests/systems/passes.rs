//! Each pass of the simplifier, by a system before and after.

use muprove_backend::certificate::Side;
use muprove_backend::simplify::simplify;
use muprove_backend::{Engine, solve};

use crate::{budget, system};

#[test]
fn passes_shrink_systems_and_carry_proofs_back() {
    for (before, after, side) in [
        // A constant, and a dead argument.
        (
            "P 0 0 0 s.t. P x c d =nu c <= x /\\ P (x + 1) c (d + x);",
            "P 0 s.t. P x =nu x >= 0 /\\ P (x + 1);",
            Side::Problem,
        ),
        // Inlining down to the loop's head.
        (
            "forall n. Q n s.t. P x =mu x = 0 \\/ Q x; Q x =mu P (x - 1);",
            "forall n. Q n s.t. Q x =mu x = 1 \\/ Q (x - 1);",
            Side::Dual,
        ),
        // Quantifiers.
        (
            "forall m. P m s.t. P x =mu exists n. n > 0 /\\ x < 0 \\/ n = x - 1 /\\ P n;",
            "forall m. P m s.t. P x =mu x < 0 \\/ P (x - 1);",
            Side::Problem,
        ),
        // Trivial recursion, and a call on the same arguments.
        (
            "forall n. T n /\\ S n s.t. T x =nu x > 0 \\/ T (x + 1); S x =mu x > 3 \\/ S x;",
            "false",
            Side::Dual,
        ),
        // The outer level of a cycle is never inlined away.
        (
            "P 0 s.t. Q x =nu x >= 0 /\\ P (x + 1); P x =mu Q (x + 1);",
            "P 0 s.t. Q x =nu x >= 0 /\\ P (x + 1); P x =mu Q (x + 1);",
            Side::Problem,
        ),
    ] {
        let simplified = simplify(&system(before), &budget()).unwrap().system;
        assert_eq!(simplified.to_string(), system(after).to_string(), "{before}");
        let outcome = solve(&system(before), Some(Engine::Mu2Chc), &budget());
        assert_eq!(
            (outcome.result.unwrap().grounds.side(), outcome.warnings),
            (side, Vec::new()),
            "{before}"
        );
    }
}
