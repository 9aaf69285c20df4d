//! The random programs as Kripke structures, and as programs for `--hfl`.

use std::collections::{BTreeSet, HashMap};
use std::fmt::Write;

use fastrand::Rng;
use serde_json::Value;

use super::formula::Formula;
use super::model::{self, LABELS, Model, Test};
use super::path::Path;
use super::{BRANCHING, CTL, LINEAR, Logic, MU};
use crate::{Sandbox, seeds, steps};

/// A structure with a proposition for each atom, whose ended states have no transition.
fn kripke(model: &Model) -> String {
    let mut text = String::new();
    model.initial.iter().for_each(|state| writeln!(text, "initial {state}").unwrap());
    for (number, state) in model.states.iter().enumerate() {
        let tests = Test::all()
            .enumerate()
            .filter(|own| own.1.holds(state.values))
            .map(|own| format!("t{} ", own.0));
        let labels = state.labels.iter().map(|label| format!("L{label} "));
        writeln!(text, "state {number}: {}", String::from_iter(tests.chain(labels))).unwrap();
        for target in model.successors[number].iter().filter(|_| !state.ended) {
            writeln!(text, "{number} -> {target}").unwrap();
        }
    }
    text
}

/// Each atom, and the proposition for it.
fn propositions() -> impl Iterator<Item = (String, String)> {
    let tests =
        Test::all().enumerate().map(|(number, test)| (test.to_string(), format!("(t{number})")));
    tests.chain((0..LABELS).map(|label| (format!("at(L{label})"), format!("(L{label})"))))
}

fn compare(logic: Logic) {
    let (mut verdicts, mut lassos) = (BTreeSet::new(), 0);
    for seed in seeds(150) {
        let rng = &mut Rng::with_seed(seed);
        let ((_, model), (formula, arguments)) = (model::t2(rng), logic(rng));
        let arguments =
            propositions().fold(arguments, |text, (atom, own)| text.replace(&atom, &own));
        let truth = formula.evaluate(&model, &HashMap::new());
        let holds = model.initial.is_subset(&truth);
        let report =
            Sandbox::with("m.kripke", kripke(&model)).verify(&format!("m.kripke {arguments}"));
        let context = format!("seed {seed}: {arguments}\n{}\n{report}", kripke(&model));
        assert_eq!(report["verdict"], if holds { "holds" } else { "fails" }, "{context}");
        assert!(holds || !report["trace"].is_null(), "{context}");
        verdicts.insert(holds);
        if report["trace"].is_null() {
            continue;
        }

        let (stem, cycle) = (steps(&report["trace"], "stem"), steps(&report["trace"], "loop"));
        let mut run: Vec<usize> = Vec::new();
        for step in stem.iter().chain(cycle).chain(cycle) {
            let state = step["text"]
                .as_str()
                .unwrap()
                .rsplit(' ')
                .next()
                .unwrap()
                .parse()
                .unwrap_or_else(|_| run[run.len() - 1]);
            assert!(
                run.last().is_none_or(|&last| model.successors[last].contains(&state)),
                "{context}"
            );
            assert!(notes_are_true(step, &formula, &model, state), "{step} in {context}");
            run.push(state);
        }
        assert!(model.initial.contains(&run[0]) && truth.contains(&run[0]) == holds, "{context}");
        if let (Formula::Runs("", path, fair), [_, ..]) = (&formula, cycle) {
            let atom = |own: &Formula, position: usize| {
                own.evaluate(&model, &HashMap::new()).contains(&run[position])
            };
            let on_run = |path: &Path<Formula>| {
                path.on_lasso((stem.len() + cycle.len(), stem.len()), &atom, &HashMap::new())[0]
            };
            assert!(!on_run(path) && fair.iter().all(|fair| on_run(fair)), "{context}");
        }
        lassos += usize::from(!cycle.is_empty());
    }
    assert!(verdicts.len() == 2 && lassos > 0);
}

fn notes_are_true(step: &Value, formula: &Formula, model: &Model, state: usize) -> bool {
    step["notes"].as_array().into_iter().flatten().all(|note| {
        let text = note["formula"].as_str().unwrap().to_owned();
        let text = propositions().fold(text, |text, (atom, own)| {
            if format!("({text})") == own { atom } else { text.replace(&own, &atom) }
        });
        formula.closed_part(&text).is_none_or(|part| {
            note["truth"] == part.evaluate(model, &HashMap::new()).contains(&state)
        })
    })
}

#[test]
fn ctl_on_kripke_structures() {
    compare(CTL);
}

#[test]
fn alternating_fixpoints_on_kripke_structures() {
    compare(MU);
}

#[test]
fn linear_time_on_kripke_structures() {
    compare(LINEAR);
}

#[test]
fn ctl_star_and_fair_ctl_on_kripke_structures() {
    compare(BRANCHING);
}

#[test]
fn the_listed_states_of_a_program_are_its_states() {
    let mut verdicts = BTreeSet::new();
    for seed in seeds(300) {
        let rng = &mut Rng::with_seed(seed);
        let (name, (text, model)) =
            if rng.bool() { ("p.t2", model::t2(rng)) } else { ("p.c", model::c(rng)) };
        let formula = Formula::modal(rng);
        let written = formula
            .to_string()
            .replace("EF(", r"(\Q. mu W. Q || <>W) (")
            .replace("AG(", r"(\Q. nu W. Q && []W) (");
        let holds = model.initial.is_subset(&formula.evaluate(&model, &HashMap::new()));
        let report = Sandbox::with(name, &text).verify(&format!("{name} --hfl '{written}'"));
        assert_eq!(
            report["verdict"],
            if holds { "holds" } else { "fails" },
            "seed {seed}: {written}\n{text}\n{report}"
        );
        verdicts.insert(holds);
    }
    assert_eq!(verdicts.len(), 2);
}
