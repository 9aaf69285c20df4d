//! The passes and engines for machine integers.

use std::time::Duration;

use fastrand::Rng;
use muprove_backend::activity::Unit;
use muprove_backend::certificate::Side::{self, Dual, Problem};
use muprove_backend::simplify::simplify;
use muprove_backend::{Engine, solve};

use crate::engines::{decides, twins};
use crate::finite::{finite_system, is_valid};
use crate::{budget, rounds, system, tables};

const WORD: u64 = 1 << 32;

/// A sum of unsigned integers with so many values, as the C front end writes it.
fn add(a: &str, b: &str, count: u64) -> String {
    format!("(if {a} + {b} <= {} then {a} + {b} else {a} + {b} - {count})", count - 1)
}

fn subtract(a: &str, b: &str, count: u64) -> String {
    format!("(if {a} - {b} >= 0 then {a} - {b} else {a} - {b} + {count})")
}

#[track_caller]
fn race(text: &str, side: Side) {
    let outcome = solve(&system(text), None, &budget());
    assert_eq!(
        (outcome.result.unwrap().grounds.side(), outcome.warnings),
        (side, Vec::new()),
        "{text}"
    );
}

#[test]
fn ranges_remove_a_wrap_only_if_it_never_happens() {
    for (test, step, wraps) in
        [("x >= 200", "2", false), ("x = 200", "1", false), ("x = 201", "2", true)]
    {
        let text = format!(r"P 0 s.t. P x =mu {test} \/ P {};", add("x", step, 256));
        assert_eq!(simplify(&system(&text), &budget()).unwrap().system.wraps(), wraps, "{test}");
        race(&text, if wraps { Dual } else { Problem });
    }
}

#[test]
fn a_relation_shows_that_a_sum_does_not_wrap_but_a_wrap_is_no_refutation() {
    let counting = |start: u64, end: &str| {
        format!(
            r"forall n. n < 0 \/ n >= {WORD} \/ P n 0 {start} s.t.
            P n i k =nu (i >= n \/ P n {} {}) /\ (i < n \/ {end});",
            add("i", "1", WORD),
            add("k", "1", WORD)
        )
    };
    race(&counting(0, "k = n"), Problem);
    race(&counting(WORD - 3, "k >= n"), Dual);
    race(&counting(WORD - 3, &format!("k < {WORD}")), Problem);
}

#[test]
fn counters_that_are_only_subtracted_become_their_difference() {
    let timer = |elapsed: &str| {
        let next = add("now", "1", WORD);
        format!(
            r"forall t. t < 0 \/ t >= {WORD} \/ P t t 0 s.t.
            P now since n =nu ({elapsed} >= 9 \/ P {next} since (n + 1)) /\ ({elapsed} < 9 \/ n = 9 /\ P now now 0);"
        )
    };
    let (sound, naive) = (timer(&subtract("now", "since", WORD)), timer("now - since"));
    let simplified = simplify(&system(&sound), &budget()).unwrap().system;
    assert_eq!((simplified.wraps(), simplified.equations[0].arity()), (false, 2), "{simplified}");
    race(&sound, Problem);
    race(&sound.replace("n = 9", "n = 8"), Dual);
    // From beyond the range the sums are no remainders, and the clocks drift apart.
    let beyond = sound.replace(&format!("t >= {WORD}"), &format!("t >= {}", 4 * WORD));
    assert!(simplify(&system(&beyond), &budget()).unwrap().system.wraps());
    assert!(simplify(&system(&naive), &budget()).unwrap().system.wraps());
}

#[test]
fn each_mode_of_a_state_machine_gets_its_own_invariant() {
    let machine = format!(
        r"P s a b =nu (s != 0 \/ P 0 {0} b /\ P 1 0 0) /\ (s != 1 \/ a = b /\ (a >= 1000000 \/ P 1 {0} {1}) /\ P 0 a b);",
        add("a", "1", WORD),
        add("b", "1", WORD)
    );
    let simplified =
        simplify(&system(&format!("P 0 0 0 s.t. {machine}")), &budget()).unwrap().system;
    assert!(simplified.equations.iter().all(|own| own.arity() < 3), "{simplified}");
    decides(Engine::Rank, &machine, &[("P 0 0 0", Some(Problem))]);
    decides(Engine::Bmc, &machine, &[("P 1 0 1", Some(Dual))]);
}

/// A system over a mode and two bytes.
fn random_machine(rng: &mut Rng, least: bool) -> String {
    fn word(rng: &mut Rng) -> String {
        let (a, b) = (["x", "y"][rng.usize(..2)], ["x", "y", "1", "3", "z"][rng.usize(..5)]);
        match rng.u8(..8) {
            0 | 1 => add(a, b, 256),
            2 => subtract(a, b, 256),
            3 => format!("({a} {} {b})", ["&", "|", "^"][rng.usize(..3)]),
            4 => format!("(({a} * 2) & {})", rng.u8(..)),
            5 => rng.u8(..4).to_string(),
            _ => a.to_owned(),
        }
    }
    let mut case = |mode: u8| {
        let test = format!(
            "{} {} {}",
            word(rng),
            ["<", "!=", "!="][rng.usize(..3)],
            [rng.u8(..), 250][rng.usize(..2)]
        );
        let call = format!("P {} {} {}", rng.u8(..3), word(rng), word(rng));
        format!(r"(s != {mode} \/ {test} {} {call})", [r"/\", r"/\", r"\/"][rng.usize(..3)])
    };
    let body = [0, 1, 2].map(&mut case).join(r" /\ ");
    format!(
        r"P 0 1 {} s.t. P s x y ={} forall z. z < 0 \/ z > 2 \/ {body};",
        rng.u8(..),
        if least { "mu" } else { "nu" }
    )
}

#[test]
fn on_random_machines_no_pass_or_engine_disagrees_with_the_list_of_states() {
    let (mut sides, mut decided) = ([0; 2], [0; 3]);
    for seed in 0..30 * rounds() {
        let text = random_machine(&mut Rng::with_seed(seed), seed % 4 == 0);
        let original = system(&text);
        let side = tables::side(&original).expect("the system is finite");
        sides[usize::from(side == Problem)] += 1;
        assert_eq!(
            tables::side(&simplify(&original, &budget()).unwrap().system),
            Some(side),
            "{text}"
        );
        for (engine, count) in
            [Engine::Concrete, Engine::Induct, Engine::Abstract].into_iter().zip(&mut decided)
        {
            let outcome =
                solve(&original, Some(engine), &budget().at_most(Duration::from_millis(400)));
            assert_eq!(outcome.warnings, [""; 0], "{engine}: {text}");
            if let Ok(proof) = outcome.result {
                assert_eq!(proof.grounds.side(), side, "{engine}: {text}");
                *count += 1;
            }
        }
    }
    assert!(sides.iter().chain(&decided).all(|count| *count > 0), "{sides:?} {decided:?}");
}

#[test]
fn concrete_runs_agree_with_brute_force() {
    let mut decided = 0;
    for seed in 0..20 * rounds() {
        let system = system(&finite_system(&mut Rng::with_seed(seed)));
        let outcome =
            solve(&system, Some(Engine::Concrete), &budget().at_most(Duration::from_millis(300)));
        if let Ok(proof) = outcome.result {
            assert_eq!(proof.grounds.side() == Problem, is_valid(&system), "seed {seed}: {system}");
            decided += 1;
        }
    }
    assert!(decided > 0);
}

#[test]
fn concrete_runs_find_boundaries_passwords_and_cycles() {
    let input = |body: &str| format!(r"forall z. z < 0 \/ z >= {WORD} \/ {body}");
    let boundary = format!("P x =nu {} > x;", add("x", "3", WORD));
    let password = format!(
        "P n =nu n < 4 /\\ {};",
        input(
            r"(z = 77001 /\ n = 0 \/ z = 5 /\ n = 1 \/ z = 900 /\ n = 2 \/ z = 31 /\ n = 3 => P (n + 1)) /\ z >= 0"
        )
    );
    let cycle = format!(r"P x =mu x = 0 \/ {};", input("P ((x + 2 * z) & 1023)"));
    for (equations, query) in
        [(&boundary, input("P z")), (&password, "P 0".into()), (&cycle, "P 1".into())]
    {
        decides(Engine::Concrete, equations, &[(&query, Some(Dual))]);
    }
    twins(
        Engine::Concrete,
        r"P x =mu x = 6 \/ x < 6 /\ P (x + 3);",
        r"exists x. x < -20 /\ P x",
        "P 1",
    );
}

#[test]
fn induction_finds_the_bits_that_stay_and_proves_nothing_false() {
    let input = |body: &str| format!(r"forall m. m < 0 \/ m >= {WORD} \/ {body}");
    let shadow = format!(r"P a b =nu (a & b) = 0 /\ {};", input("P (a ^ m) (b ^ m)"));
    let all = WORD - 1;
    decides(
        Engine::Induct,
        &shadow,
        &[(&format!("P 0 {all}"), Some(Problem)), (&format!("P 0 {}", all - 64), None)],
    );
    let odd = format!(r"P x =nu x != 0 /\ {};", input(&format!("P ((x * (m | 1)) & {all})")));
    decides(Engine::Induct, &odd, &[("P 1", Some(Problem))]);
    decides(Engine::Induct, &odd.replace("m | 1", "m | 2"), &[("P 1", None)]);
}

#[test]
fn an_engine_says_how_far_it_got() {
    let budget = budget();
    let endless = system(r"forall x. P x s.t. P x =nu x * x != 1000000000000;");
    assert!(solve(&endless, Some(Engine::Explicit), &budget).result.is_err());
    let counting = system(r"P 0 s.t. P x =nu x >= 100 \/ forall z. z < 0 \/ z > 1 \/ P (x + z);");
    assert!(solve(&counting, Some(Engine::Explicit), &budget).result.is_ok());
    let reaches = Vec::from_iter(budget.activity.record().lanes.iter().map(|own| own.reach));
    assert_eq!(reaches, [Some((Unit::States, 0)), Some((Unit::States, 100))]);
}
