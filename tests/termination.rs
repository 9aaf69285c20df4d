//! What is particular to termination: the competition's formats, rankings, and very long stems.

use crate::{Sandbox, committed, steps};

#[test]
fn the_competitions_answer_comes_first() {
    let sandbox = Sandbox::with("drain.smt2", committed("examples/drain.smt2"));
    sandbox.write("spin.c", "int main(void) { int x; while (x > 0) x++; }");
    sandbox
        .write("heap.c", "#include <stdlib.h>\nint main(void) { char *p = malloc(2); p[AT] = 0; }");
    sandbox.write("down.ari", committed("tests/cases/rules_twin.ari"));
    sandbox.write("open.c", crate::commands::COLLATZ);
    for (arguments, start, code) in [
        ("drain.smt2", "YES\nholds\n", 0),
        ("spin.c", "NO\nfails\n", 1),
        ("spin.c --safety", "YES\nholds\n", 0),
        ("down.ari", "NO\nfails\n", 1),
        ("heap.c -DAT=1", "YES\nholds\n", 0),
        ("heap.c -DAT=2", "MAYBE\nunknown\n  reason: a run has a memory error", 3),
        ("open.c --timeout 0.2", "MAYBE\nunknown\n", 3),
    ] {
        let ran = sandbox.run(&format!("verify {arguments} --format termcomp"));
        assert!(ran.out.starts_with(start) && ran.code == code, "{ran:?}");
    }
    assert_eq!(sandbox.verify("drain.smt2")["verdict"], "holds");
    assert_eq!(sandbox.run("verify drain.smt2 --format termcomp --json").code, 2);
}

#[test]
fn the_search_for_memory_errors_keeps_its_warnings() {
    // No engine on values gets through the loop, and the branch depends on an address.
    let text = "int a[2];\nint main(void) {\n  for (long i = 0; i < 4000000000; i++) {}\n  \
        if ((long)a % 3 == 1) a[AT] = 1;\n  else a[2 * AT] = 0;\n}\n";
    let sandbox = Sandbox::with("p.c", text);
    let ran = sandbox.run("verify p.c -DAT=2 --format termcomp");
    assert!(
        ran.out.starts_with("MAYBE") && ran.err.contains("one case of what is not modelled"),
        "{ran:?}"
    );
    let ran = sandbox.run("verify p.c -DAT=0 --format termcomp");
    assert!(ran.out.starts_with("YES") && !ran.err.contains("not modelled"), "{ran:?}");
    sandbox.write(
        "none.c",
        "int a[2];\nint main(void) {\n  int i = nondet();\n  a[i & 1] = 0;\n  assume(0);\n}\n",
    );
    let ran = sandbox.run("verify none.c --format termcomp");
    assert_eq!(ran.err.matches("vacuous").count(), 1, "{ran:?}");
}

#[test]
fn a_transition_system_that_is_not_modelled_is_refused() {
    let text = committed("examples/drain.smt2");
    for (old, new, place, message) in [
        ("(> b1 0)", "(> b2 0)", "s.smt2:19", "`b2` is not defined"),
        ("(> b1 0)", "(not (exists ((k Int)) (= b1 k)))", "s.smt2:19", "only as an `exists` under"),
        ("(> b1 0)", "(forall ((k Int)) (> b1 k))", "s.smt2:19", "only as an `exists` under"),
        (
            "(and (= pc src) (= pc1 dst) rel)",
            "(and (= pc src) (= pc1 dst) (not rel))",
            "s.smt2:23",
            "only as an `exists`",
        ),
        ("(> b1 0)", "(+ b1 0)", "s.smt2:19", "expected a condition"),
        ("(= pc1 dst)", "true", "s.smt2:19", "does not name one location"),
        (
            "(cfg_init pc start (>= a 0))",
            "(init_main pc a b)",
            "s.smt2:15",
            "`init_main` is not defined",
        ),
        ("(b1 Int))", "(b1 Real))", "s.smt2:17", "a location and then integers"),
        ("(b1 Int))", "(b1 Int) (pc2 Loc))", "s.smt2:18", "calls are not supported"),
        (
            "(assert (distinct start round))",
            "(assert (= start round))",
            "s.smt2:9",
            "expected a sort",
        ),
        ("(declare-const round", "(declare-const start", "s.smt2:8", "declared twice"),
        ("next_main", "next_other", "s.smt2", "no function `next_main`"),
        ("(+ b some)))))))", "(+ b some))))))", "s.smt2:23", "found the end"),
    ] {
        let ran = Sandbox::with("s.smt2", text.replace(old, new)).run("verify s.smt2");
        assert!(
            ran.code == 2 && ran.err.contains(place) && ran.err.contains(message),
            "{new}\n{}",
            ran.err
        );
    }
}

#[test]
fn definitions_that_double_each_other_meet_a_limit() {
    let double =
        |i: usize| format!("(define-fun f{} ((x Int)) Int (+ (f{i} x) (f{i} x)))\n", i + 1);
    let definitions =
        "(define-fun f0 ((x Int)) Int x)\n".to_owned() + &String::from_iter((0..60).map(double));
    let text =
        definitions + &committed("examples/drain.smt2").replace("(> b1 0)", "(> (f60 b1) 0)");
    let ran = Sandbox::with("s.smt2", text).run("verify s.smt2");
    assert!(ran.code == 2 && ran.err.contains("exceeds the limit"), "{ran:?}");
}

#[test]
fn an_explanation_names_the_ranking_function_of_each_loop() {
    let text = "int main(void) {\n  int x, y, n;\n  while (x > 0) {\n    x = x + y;\n    y--;\n  }\n  while (n < 10)\n    n++;\n}\n";
    let report = Sandbox::with("p.c", text).verify("p.c --termination --explain --engine rank");
    let ranking = |line: u64| {
        let lemmas = report["explanation"].as_array().unwrap().iter();
        lemmas
            .filter(|lemma| lemma["line"] == line)
            .map(|lemma| lemma["ranking"].to_string())
            .collect::<String>()
    };
    assert!(
        ranking(3).contains('x') && ranking(3).contains('y') && !ranking(3).contains('n'),
        "{report}"
    );
    assert!(ranking(7).contains('n') && !ranking(7).contains('x'), "{report}");
}

#[test]
fn a_stem_of_billions_of_steps_is_shown_with_its_loop_and_its_condition() {
    let text = "int main(void) {\n  long i = 0, sum = 5;\n  while (i < 3000000000) {\n    i++;\n    sum += 2;\n  }\n  while (sum > LIMIT) sum++;\n}\n";
    let sandbox = Sandbox::with("endless.c", text.replace("LIMIT", "6000000004"));
    sandbox.write("ends.c", text.replace("LIMIT", "6000000005"));
    assert_eq!(sandbox.verify("ends.c --termination")["verdict"], "holds");
    let trace = &sandbox.verify("endless.c --termination")["trace"];
    let stem = steps(trace, "stem");
    let folded: u64 = stem.iter().filter_map(|step| step["turns"].as_u64()).sum();
    let shown = stem.iter().filter(|step| step["text"] == "i++").count() as u64;
    assert_eq!(folded + shown, 3_000_000_000, "{trace}");
    assert_eq!(stem.last().unwrap()["values"]["sum"], "6000000005");
    assert_eq!(trace["condition"], "sum >= 6000000005");
}
