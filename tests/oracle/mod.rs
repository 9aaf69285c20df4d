//! Random finite-state programs and formulas, evaluated by brute force, against the whole pipeline.

mod formula;
mod model;

use std::collections::{BTreeSet, HashMap};

use fastrand::Rng;
use serde_json::Value;

use crate::{Sandbox, seeds, steps};
use formula::Formula;
use model::Model;

/// Runs the random tasks of one language and logic, and gives the share that was decided.
fn compare(name: &str, generate: fn(&mut Rng) -> (String, Model), flag: &str) -> f64 {
    let (mut decided, mut verdicts) = (0, BTreeSet::new());
    for seed in seeds(100) {
        let rng = &mut Rng::with_seed(seed);
        let (text, model) = generate(rng);
        let formula = if flag == "--mu" { Formula::modal(rng) } else { Formula::ctl(rng, 3) };
        let truth = formula.evaluate(&model, &HashMap::new());
        let expected = if model.initial.is_subset(&truth) { "holds" } else { "fails" };

        let (sandbox, task) = (Sandbox::with(name, &text), format!("{name} {flag} '{formula}'"));
        let report = sandbox.verify(&format!("{task} --timeout 5 --certificate proof.json"));
        let context = format!("seed {seed}: {task}\n{text}\n{report}");
        if report["verdict"] == "unknown" {
            continue;
        }
        decided += 1;
        verdicts.insert(expected);
        assert_eq!(report["verdict"], expected, "{context}");
        let warnings = report["warnings"].as_array().unwrap();
        assert_eq!(warnings.len(), usize::from(model.initial.is_empty()), "{context}");
        assert!(expected == "holds" || !report["trace"].is_null(), "{context}");
        if !report["trace"].is_null() {
            let starts =
                model.initial.iter().filter(|state| truth.contains(state) == (expected == "holds"));
            follow(&report["trace"], starts.copied().collect(), &model, &formula, &context);
        }

        // Whatever else it is changed into, it must not prove the opposite.
        let mut proof: Value = serde_json::from_str(&sandbox.read("proof.json")).unwrap();
        proof["verdict"] = if expected == "holds" { "fails" } else { "holds" }.into();
        for claims in
            proof["predicates"].as_object_mut().unwrap().values_mut().filter(|_| rng.bool())
        {
            *claims = serde_json::json!([{ "region": "true", "rank": [[(seed % 3).to_string()]] }]);
        }
        sandbox.write("forged.json", proof.to_string());
        assert_eq!(
            sandbox.run(&format!("check {task} --certificate forged.json")).code,
            1,
            "{context}"
        );
    }
    assert_eq!(verdicts.len(), 2);
    f64::from(decided) / seeds(100).count() as f64
}

/// Checks that a trace is a run of the model from one of `states`, and that its notes are true.
fn follow(
    trace: &Value,
    mut states: BTreeSet<usize>,
    model: &Model,
    formula: &Formula,
    context: &str,
) {
    let turns = if trace["repetition"] == "same-state" { 2 } else { 1 };
    let cycle = (0..turns).flat_map(|_| steps(trace, "loop"));
    for step in steps(trace, "stem").iter().chain(cycle) {
        match step["kind"].as_str().unwrap() {
            "step" => {
                states = states.iter().flat_map(|&state| model.successors[state].clone()).collect()
            }
            "end" => states.retain(|&state| model.states[state].ended),
            "fold" => return,
            _ => {}
        }
        let shown = |name: &str, value: i64| {
            step["values"][name].as_str().is_none_or(|text| text == value.to_string())
        };
        states.retain(|&state| {
            shown("x", model.states[state].values[0]) && shown("y", model.states[state].values[1])
        });
        for note in step["notes"].as_array().into_iter().flatten() {
            if let Some(part) = formula.closed_part(note["formula"].as_str().unwrap()) {
                let truth = part.evaluate(model, &HashMap::new());
                states.retain(|state| note["truth"] == truth.contains(state));
            }
        }
        assert!(!states.is_empty(), "no state fits {step} in {context}");
    }
}

#[test]
fn ctl_on_t2() {
    assert!(compare("system.t2", model::t2, "--ctl") >= 0.95);
}

#[test]
fn alternating_fixpoints_on_t2() {
    assert!(compare("system.t2", model::t2, "--mu") >= 0.95);
}

#[test]
fn ctl_on_c() {
    assert!(compare("program.c", model::c, "--ctl") >= 0.95);
}

#[test]
fn alternating_fixpoints_on_c() {
    assert!(compare("program.c", model::c, "--mu") >= 0.95);
}
