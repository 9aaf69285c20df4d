//! Traces and explanations as users see them.

use serde_json::json;

use crate::{Sandbox, committed, steps};

fn shown(file: &str, arguments: &str) -> String {
    let name = file.rsplit('/').next().unwrap();
    Sandbox::with(name, committed(file)).run(&format!("verify {name} {arguments}")).out
}

fn shown_for(text: &str, arguments: &str) -> String {
    Sandbox::with("p.c", text).run(&format!("verify p.c {arguments}")).out
}

#[test]
fn a_liveness_violation_through_a_call() {
    insta::assert_snapshot!(shown(
        "examples/lock_leak.c",
        "--ctl 'AG(locked == 1 -> AF locked == 0)'"
    ));
}

#[test]
fn a_long_loop_is_folded() {
    insta::assert_snapshot!(shown("examples/odometer.c", "--safety"));
}

#[test]
fn a_nested_property_gets_a_second_run() {
    insta::assert_snapshot!(shown("examples/traffic.t2", "--ctl 'AF AG light == 0'"));
}

#[test]
fn an_unfair_run_violates_ltl() {
    insta::assert_snapshot!(shown("examples/scheduler.c", "--ltl 'GF turn == 1 || F terminated'"));
}

#[test]
fn a_recursive_run_shows_events_and_depth() {
    insta::assert_snapshot!(shown("tests/cases/silence.ml", "--safety"));
}

#[test]
fn a_stack_that_grows_for_ever() {
    insta::assert_snapshot!(shown("tests/cases/silence.ml", "--ltl 'F Stop'"));
}

#[test]
fn pointers_are_shown_by_their_targets() {
    insta::assert_snapshot!(shown("tests/cases/pointers.c", "--safety"));
}

#[test]
fn a_witness() {
    insta::assert_snapshot!(shown("examples/traffic.t2", "--ctl 'E[light == 0 U at(amber)]'"));
}

#[test]
fn a_failed_existential_property_names_its_initial_state() {
    insta::assert_snapshot!(shown_for(
        "int done;\nint main(void) {\n  int n;\n  while (n > 2) {}\n  done = 1;\n}\n",
        "--ctl 'EF done == 1'"
    ));
}

#[test]
fn a_loop_whose_states_never_repeat_has_its_condition() {
    insta::assert_snapshot!(shown_for(
        "int main(void) {\n  int x = nondet();\n  while (x > 0)\n    x++;\n}\n",
        "--termination"
    ));
}

#[test]
fn a_switch_and_a_division_by_zero() {
    let text = "int main(void) {\n  int k = nondet(), d = 1;\n  switch (k) {\n  case -2: d = 0;\n  }\n  return 6 / d;\n}\n";
    insta::assert_snapshot!(shown_for(text, "--safety"));
}

#[test]
fn a_loop_that_needs_new_inputs_says_so() {
    let text = "int main(void) {\n  int last = 0, next = 1;\n  while (next > last) {\n    last = next;\n    next = nondet();\n  }\n}\n";
    assert_eq!(Sandbox::with("p.c", text).verify("p.c --termination")["verdict"], "holds");
    let trace =
        &Sandbox::with("p.c", text).verify("p.c --termination --integers unbounded")["trace"];
    assert_eq!(
        (&trace["repetition"], &trace["condition"]),
        (&json!("new-inputs"), &json!("next > last"))
    );
}

#[test]
fn a_loop_whose_turns_grow_shows_its_first() {
    let text = "int main(void) {\n  for (int n = 1; n > 0; n++)\n    for (int i = 0; i < n % 9; i++) {}\n}\n";
    let trace = &Sandbox::with("p.c", text).verify("p.c --termination")["trace"];
    assert_eq!(trace["repetition"], "irregular");
    assert!((3..20).contains(&steps(trace, "loop").len()), "{trace}");
}

#[test]
fn a_million_steps_take_a_few_lines() {
    let text = "int i;\nint main(void) {\n  while (i < 500000)\n    i++;\n}\n";
    let trace = &Sandbox::with("p.c", text).verify("p.c --ctl 'AG i < 500000'")["trace"];
    let stem = steps(trace, "stem");
    assert!(stem.len() < 12 && steps(trace, "loop").is_empty(), "{trace}");
    assert_eq!(stem.iter().map(|step| step["steps"].as_u64().unwrap_or(1)).sum::<u64>(), 1_000_001);
    assert_eq!(stem.last().unwrap()["values"], json!({ "i": "500000" }));
}

#[test]
fn needless_turns_go_and_values_are_small() {
    let text = "int hit;\nint main(void) {\n  int n = nondet(), x = nondet();\n  while (nondet()) n++;\n  \
        if (x > 40 && n < -6) hit = 1;\n}\n";
    let trace = &Sandbox::with("p.c", text).verify("p.c --ctl 'AG hit == 0'")["trace"];
    assert_eq!(steps(trace, "stem").len(), 7, "{trace}");
    assert_eq!(steps(trace, "stem")[5]["values"], json!({ "hit": "1", "n": "-7", "x": "41" }));
}

#[test]
fn temporaries_never_show_and_hidden_names_are_qualified() {
    let text = "int x;\nint twice(int x) { return x + x; }\nint main(void) {\n  x = x + twice(nondet()) + (x && nondet());\n}\n";
    let trace = &Sandbox::with("p.c", text).verify("p.c --ctl 'AG x != 4'")["trace"];
    let shown: Vec<_> = steps(trace, "stem")
        .iter()
        .map(|step| json!([step["kind"], step["values"], steps(step, "inputs").len()]))
        .collect();
    let expected = json!([
        ["start", { "x": "0" }, 0],
        ["call", { "x": "0" }, 1],
        ["step", { "x": "0", "twice::x": "2" }, 0],
        ["step", { "x": "4" }, 0],
        ["end", { "x": "4" }, 0],
    ]);
    assert_eq!(json!(shown), expected);
}

#[test]
fn a_universal_property_that_holds_has_no_trace_and_one_can_be_declined() {
    let sandbox = Sandbox::with("lock.c", committed("examples/lock.c"));
    assert!(sandbox.verify("lock.c --ctl 'AG EF terminated'")["trace"].is_null());
    assert!(sandbox.verify("lock.c --termination --no-trace")["trace"].is_null());
    assert!(!sandbox.verify("lock.c --termination")["trace"].is_null());
}

#[test]
fn a_proof_is_explained_by_source_line() {
    let sandbox = Sandbox::with("lock.c", committed("examples/lock.c"));
    let task = "lock.c --ctl 'AG(locked == 1 -> AF locked == 0)' --explain";
    let report = sandbox.verify(task);
    let ranked: Vec<_> = steps(&report, "explanation")
        .iter()
        .filter(|lemma| lemma["ranking"] != json!([]))
        .collect();
    let [lemma] = ranked[..] else { panic!("{report}") };
    assert_eq!(lemma["claim"], "`AF locked == 0` is true");
    assert!((12..=14).contains(&lemma["line"].as_u64().unwrap()));
    assert!(lemma["ranking"][0].as_str().unwrap().contains("waiting"), "{lemma}");
    let text = sandbox.run(&format!("verify {task}")).out;
    assert!(text.contains("invariant: locked == 0") && text.contains("ranking:"), "{text}");
}
