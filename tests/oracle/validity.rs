//! `formula`, by both methods, against all short lasso words and against the automata of `verify`.

use std::collections::HashMap;

use fastrand::Rng;
use muprove_temporal::Logic;
use muprove_temporal::automaton::Accepting;
use serde_json::Value;

use super::path::{FUTURE, Path, WITH_PAST};
use super::words::automaton;
use crate::{Sandbox, seeds, steps};

type Formula = Path<&'static str>;

fn atom(rng: &mut Rng) -> &'static str {
    rng.choice(["a", "b"]).unwrap()
}

/// Each letter is the truth of `a` and of `b`.
fn truth(formula: &Formula, word: &[[bool; 2]], back: usize) -> bool {
    let period = word.len() - back;
    let atom = |name: &&str, i: usize| {
        word[if i < back { i } else { back + (i - back) % period }][usize::from(*name == "b")]
    };
    let unrolled = back + period * formula.survey(&mut |_| ()).min(6);
    formula.on_lasso((unrolled + period, unrolled), &atom, &HashMap::new())[0]
}

fn has_a_short_model(formula: &Formula) -> bool {
    let mut words = (1..4).flat_map(|length| {
        (0..1 << (2 * length)).map(move |bits: usize| {
            Vec::from_iter(
                (0..length).map(|i| [bits >> (2 * i) & 1 == 1, bits >> (2 * i) & 2 == 2]),
            )
        })
    });
    words.any(|word| (0..word.len()).any(|back| truth(formula, &word, back)))
}

fn compare(logic: Logic, generate: impl Fn(&mut Rng) -> Formula) {
    let (sandbox, mut answers) = (Sandbox::new(), [0; 2]);
    for seed in seeds(120) {
        let rng = &mut Rng::with_seed(seed);
        let formula =
            generate(rng).join("&&", generate(rng).under("!")).join("&&", generate(rng).under("G"));
        let by_automaton = automaton(Some(logic), &format!("!({formula})"))
            .map(|own| own.violations.components().iter().any(|own| own.1 != Accepting::None));
        for method in ["morphisms", "automata"] {
            let ran =
                sandbox.run(&format!("formula satisfiable '{formula}' --method {method} --json"));
            let (answer, context): (Value, _) = (
                serde_json::from_str(&ran.out).unwrap(),
                format!("seed {seed}, {method}: {formula}: {ran:?}"),
            );
            assert!(
                ran.code < 2 && by_automaton.is_none_or(|own| own == (ran.code == 0)),
                "{context}"
            );
            if ran.code == 0 {
                let (stem, cycle) =
                    (steps(&answer["word"], "stem"), steps(&answer["word"], "loop"));
                let word: Vec<_> = stem
                    .iter()
                    .chain(cycle)
                    .map(|letter| ["a", "b"].map(|own| letter[own] == true))
                    .collect();
                assert!(truth(&formula, &word, stem.len()), "{context}");
            } else {
                assert!(method == "automata" || !has_a_short_model(&formula), "{context}");
            }
            answers[ran.code as usize] += 1;
        }
    }
    assert!(answers[0] < 9 * answers[1] && answers[1] < 9 * answers[0], "{answers:?}");
}

#[test]
fn ltl() {
    compare(Logic::Ltl, |rng| Path::random(rng, 3, FUTURE, &atom));
}

#[test]
fn ltl_with_past() {
    compare(Logic::Ltl, |rng| Path::random(rng, 3, WITH_PAST, &atom));
}

#[test]
fn the_linear_mu_calculus() {
    compare(Logic::LinearMu, |rng| Path::fixpoints(rng, 3, 0, &atom));
}

/// Only the threads tell that these have no model, since no letter ever contradicts them.
#[test]
fn a_formula_and_its_negation_have_no_model_in_common() {
    let sandbox = Sandbox::new();
    for seed in seeds(100) {
        let formula = Path::fixpoints(&mut Rng::with_seed(seed), 5, 0, &atom);
        for method in ["morphisms", "automata"] {
            let ran = sandbox
                .run(&format!("formula equivalent '{formula}' '{formula}' --method {method}"));
            assert_eq!(ran.out, "yes\n", "seed {seed}, {method}: {formula}");
        }
    }
}
