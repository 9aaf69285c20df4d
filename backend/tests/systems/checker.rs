//! The checker's rules.

use std::time::Duration;

use muprove_backend::certificate::{Certificate, Claim, Component, Entry, Side};
use muprove_backend::{Engine, Rejection, check, solve};
use muprove_ir::{Formula, Operator, Predicate, System, Term, Var};

use crate::{budget, system};

fn judged(text: &str, entries: &[Entry]) -> Result<(), Rejection> {
    check(&system(text), &Certificate { side: Side::Problem, entries: entries.to_vec() }, &budget())
        .unwrap()
}

fn claim(region: Formula, rank: &[&[Term]]) -> Entry {
    let rank =
        rank.iter().map(|level| level.iter().cloned().map(Component::Term).collect()).collect();
    Entry::Claims(vec![Claim { region, rank }])
}

fn invalid(predicate: &str) -> Result<(), Rejection> {
    Err(Rejection::Invalid(format!("the equation of {predicate}")))
}

#[test]
fn only_the_outermost_level_of_a_cycle_must_make_progress() {
    let entries = [claim(Formula::TRUE, &[]), Entry::Unfold];
    assert_eq!(judged("P s.t. P =nu Q; Q =mu P;", &entries), Ok(()));
    assert_eq!(judged("P s.t. P =mu Q; Q =nu P;", &entries), invalid("P"));
    // An unfolded predicate's level counts too.
    let entries = [Entry::Unfold, claim(Formula::TRUE, &[])];
    assert_eq!(judged("P s.t. Q =nu P; P =mu Q;", &entries), Ok(()));
    assert_eq!(judged("P s.t. Q =mu P; P =nu Q;", &entries), invalid("P"));
}

#[test]
fn a_rank_is_well_founded_and_lexicographic() {
    let (x, y) = (Term::var(Var(0)), Term::var(Var(1)));
    let nested = "forall x y. P x y s.t. P x y =mu x <= 0 \\/ y <= 0 \\/ P x (y - 1) /\\ forall z. P (x - 1) z;";
    assert_eq!(judged(nested, &[claim(Formula::TRUE, &[&[x.clone(), y.clone()]])]), Ok(()));
    assert_eq!(judged(nested, &[claim(Formula::TRUE, &[&[y.clone(), x.clone()]])]), invalid("P"));
    assert_eq!(
        judged("P 0 s.t. P x =mu P (x - 1);", &[claim(Formula::TRUE, &[std::slice::from_ref(&x)])]),
        invalid("P")
    );
    // An inner ν must not raise the rank of the µ around it.
    let entries = [
        claim(Formula::gt(&x, 0), &[std::slice::from_ref(&x)]),
        claim(Formula::gt(&x, -1), &[&[x + 1]]),
    ];
    let raising = "P 1 s.t. P x =mu Q (x - 1); Q x =nu Q (x + 2) /\\ (x < 2 \\/ P x);";
    assert!(judged(raising, &entries).is_err());
}

#[test]
fn malformed_certificates_are_rejected() {
    let text = "P 0 s.t. P x =nu P x;";
    assert_eq!(judged(text, &[Entry::Unfold]), Err(Rejection::Circular("P".into())));
    assert_eq!(judged(text, &[]), Err(Rejection::OtherSystem { claimed: 0, actual: 1 }));
    assert_eq!(judged(text, &[Entry::NOWHERE]), Err(Rejection::Invalid("the query".into())));
    for entry in [
        claim(Formula::Call(Predicate(0), vec![0.into()]), &[]),
        claim(Formula::gt(Var(1), 0), &[]),
        claim(Formula::TRUE, &[&[Var(1).into()]]),
    ] {
        assert_eq!(judged(text, &[entry]), Err(Rejection::Malformed("P".into())));
    }
}

#[test]
fn z3_gives_each_operator_the_interpreters_value() {
    use Operator::{And, Div, Mod, Or, Rem, Shr, Xor};
    for (operator, b) in [Div, Rem, Mod, And, Or, Xor]
        .into_iter()
        .flat_map(|op| [(op, 6), (op, -5)])
        .chain([(Shr, 2)])
    {
        let value = Term::binary(operator, Var(0).into(), b.into());
        let agrees = |error: i64| {
            let case = |a: i64| {
                Formula::eq(Var(0), a).implies(Formula::eq(
                    &value,
                    operator.apply(&a.into(), &b.into()).unwrap() + error,
                ))
            };
            let query =
                Formula::and((-9..=9).map(case)).bind(muprove_ir::Quantifier::Forall, [Var(0)]);
            let system = System { query, levels: Vec::new(), equations: Vec::new() };
            check(&system, &Certificate { side: Side::Problem, entries: Vec::new() }, &budget())
                .unwrap()
                .is_ok()
        };
        assert!(agrees(0) && !agrees(1), "{operator:?} {b}");
    }
}

#[test]
fn an_undefined_value_proves_neither_side() {
    for (query, decided) in
        [("forall x. x = 0 => 7 / x = 0", false), ("forall x. x = 1 => 7 / x = 7", true)]
    {
        let outcome = solve(
            &system(query),
            Some(Engine::Mu2Chc),
            &budget().at_most(Duration::from_secs(if decided { 60 } else { 1 })),
        );
        assert_eq!(outcome.result.is_ok(), decided, "{query}");
    }
}

#[test]
fn every_case_of_a_region_is_checked() {
    let (x, y) = (Var(0), Var(1));
    let case = |value: i64, low: i64, high: i64| {
        Formula::and([Formula::eq(x, value), Formula::within(y, &(low.into()..=high.into()))])
    };
    for count in [1, 300] {
        let tests: String = (0..count).map(|i| format!(" /\\ y / 2 + x != {}", 10 + i)).collect();
        let text = format!("P (-3) 0 s.t. P x y =nu P x y{tests};");
        let with = |last| [claim(Formula::or([case(-3, 0, 5), case(-3, 20, 25), last]), &[])];
        assert_eq!(judged(&text, &with(case(3, 0, 13))), Ok(()));
        assert_eq!(judged(&text, &with(case(3, 0, 14))), invalid("P"));
        assert_eq!(judged(&text, &with(case(-3, 26, 30))), invalid("P"));
    }
}
