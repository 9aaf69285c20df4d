//! A trace is short, shows the bug, and speaks the user's language.

use serde_json::{Value, json};

use crate::{Sandbox, committed, steps};

/// Those that give a play, and those that give invariants.
const ENGINES: [&str; 3] = ["explicit", "concrete", "bmc"];

fn trace(text: &str, arguments: &str) -> Value {
    let report = Sandbox::with("p.c", text).verify(&format!("p.c {arguments}"));
    assert!(report["verdict"] == "fails" && !report["trace"].is_null(), "{arguments}: {report}");
    report["trace"].clone()
}

fn shown(text: &str, arguments: &str) -> String {
    Sandbox::with("p.c", text).run(&format!("verify p.c {arguments}")).out
}

fn count(trace: &Value, part: &str, key: &str, value: &str) -> usize {
    steps(trace, part).iter().filter(|step| step[key] == value).count()
}

#[test]
fn a_deadlock_that_lasts_is_a_row_for_each_wait() {
    let text = committed("examples/transfer.c");
    for engine in ["explicit", "unfold"] {
        let trace = trace(&text, &format!("--termination --engine {engine}"));
        let waits = steps(&trace, "loop")
            .iter()
            .map(|own| json!([own["kind"], own["actor"], own["line"], own["outcome"]]));
        let expected = json!([
            ["wait", "main", 31, "waits: refund has b"],
            ["wait", "refund", 19, "waits: main has a"]
        ]);
        assert_eq!(json!(Vec::from_iter(waits)), expected, "{trace}");
        assert_eq!(count(&trace, "stem", "text", "no thread can step"), 0, "{trace}");
        assert!(trace["reason"].as_str().unwrap().contains("p.c:31 for b, which refund holds"));
    }
    assert!(shown(&text, "--termination").ends_with("and it stays in this state for ever\n"));
}

#[test]
fn a_handler_runs_no_more_often_than_the_bug_needs() {
    let text = "int seconds, ticks, latest;\nvoid tick(void) {\n  if (++ticks == 4) ticks = 0, seconds++;\n}\n\
        int main(void) {\n  for (;;) {\n    int high = seconds, now = 4 * high + ticks;\n    \
        assert(now >= latest);\n    latest = now;\n  }\n}\n";
    for engine in ["explicit", "concrete"] {
        let trace = trace(text, &format!("--interrupt tick --safety --engine {engine}"));
        assert_eq!(count(&trace, "stem", "outcome", "the handler returns"), 4, "{trace}");
        assert_eq!(count(&trace, "stem", "text", "latest = now"), 1, "{trace}");
    }
}

#[test]
fn a_loop_is_shown_once_and_from_its_first_turn() {
    let text = "int busy, done;\nvoid finish(void) { done = 1; }\nint main(void) {\n  busy = 1;\n  \
        while (!done) {}\n  busy = 0;\n}\n";
    for engine in ["explicit", "concrete", "unfold"] {
        let trace = trace(
            text,
            &format!("--interrupt finish --ltl 'G(busy -> F !busy)' --engine {engine}"),
        );
        assert_eq!([steps(&trace, "stem").len(), steps(&trace, "loop").len()], [2, 2], "{trace}");
    }
}

#[test]
fn the_reason_names_what_never_comes() {
    let text = "void take(void), give(void);\nint on;\nint main(void) {\n  take();\n  give();\n  on = 1;\n  on = 0;\n  \
        take();\n  while (SPINS) {}\n}\n";
    for (property, spins, words) in [
        (
            "G(take -> F give)",
            0,
            "The run ends at p.c:10, so `take` at p.c:8 is never followed by `give`.",
        ),
        (
            "G(take -> X(!take U give))",
            1,
            "for ever, so `take` at p.c:8 is never followed by `give`.",
        ),
        ("G(give -> F on) && F on == 2", 0, "so `on == 2` is never true."),
        ("GF on", 1, "so `on` is never true again."),
    ] {
        for engine in ["explicit", "abstract"] {
            let trace =
                trace(text, &format!("--ltl '{property}' -DSPINS={spins} --engine {engine}"));
            assert!(trace["reason"].as_str().unwrap().ends_with(words), "{property}: {trace}");
        }
    }
}

#[test]
fn the_branch_that_is_the_bug_is_neither_folded_nor_left_out() {
    let noise = String::from_iter((0..70).map(|own| format!("  if (noise == {own}) noise++;\n")));
    let text = format!(
        "void take(void), give(void);\nint noise;\nvoid serve(int key) {{\n  take();\n  if (key == 7) return;\n  give();\n}}\n\
        int main(void) {{\n  serve(7);\n{noise}}}\n"
    );
    for engine in ENGINES {
        let out = shown(&text, &format!("--ltl 'G(take -> F give)' --engine {engine}"));
        assert!(out.contains("if (key == 7)") && out.contains("... "), "{engine}: {out}");
    }
    let text = "int open;\nint main(void) {\n  for (int i = 0; i < 90; i++) {\n    open++;\n    \
        if (i == 41) continue;\n    open--;\n  }\n  assert(open == 0);\n}\n";
    let out = shown(text, "--safety");
    assert!(out.lines().any(|own| own.contains("if (i == 41)") && own.ends_with("true")), "{out}");
}

#[test]
fn statics_of_one_name_are_written_as_in_a_property() {
    let sandbox = Sandbox::with(
        "p.c",
        "int n;\nint in(void), out(void);\nint own(void) { static int n = 4; return n++; }\n\
        int main(void) {\n  n = in() + out() + own();\n  assert(n != 7);\n}\n",
    );
    sandbox.write("src/in.c", "static int n = 1, row[3];\nint in(void) { return n++ + row[0]; }\n");
    sandbox.write(
        "out.c",
        "static int n = 2, row[3];\nint out(void) { row[0] = row[1] = row[2] = 1; return n++; }\n",
    );
    let report = sandbox.verify("p.c src/in.c out.c --safety");
    let values = &steps(&report["trace"], "stem").last().unwrap()["values"];
    let names = ["n", "own::n", "\"in.c\"::n", "\"out.c\"::n", "\"out.c\"::row[2]"];
    assert_eq!(
        names.map(|own| values[own].as_str()),
        ["7", "5", "2", "3", "1"].map(Some),
        "{values}"
    );
    let out = sandbox.run("verify p.c src/in.c out.c --ltl 'G \"out.c\"::row[0] + \"out.c\"::row[1] + \"out.c\"::row[2] < 3'").out;
    assert!(out.contains("\"out.c\"::row = {0, 0, 0}"), "{out}");
}

#[test]
fn statics_of_one_name_in_one_file_keep_their_keys_in_json() {
    let text = "int f(void) { static int n = 1; return n++; }\nint g(void) { static int n = 4; return n++; }\n\
        int main(void) { int a = f(); assert(a + g() != 5); }";
    let report = Sandbox::with("p.c", text).verify("p.c --safety");
    let values = &steps(&report["trace"], "stem").last().unwrap()["values"];
    assert_eq!(["n", "n'2"].map(|own| values[own].as_str()), ["5", "2"].map(Some), "{values}");
}

#[test]
fn blocks_have_names_without_the_heaps_contents() {
    let text = "#include <stdlib.h>\nstruct node { struct node *next; };\nint main(void) {\n  struct node *head = 0, *p;\n  \
        while ((p = malloc(sizeof *p))) {\n    p->next = head;\n    head = p;\n  }\n}\n";
    let out = shown(text, "--termination");
    assert!(
        out.contains("head = &block1") && !out.contains("(void *)") && !out.contains("next block"),
        "{out}"
    );
}

#[test]
fn a_memory_error_names_its_block_in_a_thread_too_and_a_free_has_a_row() {
    let text = "#include <pthread.h>\n#include <stdlib.h>\nint *p;\nvoid *use(void *none) { p[AT] = 2; return none; }\n\
        int main(void) {\n  pthread_t other;\n  p = malloc(8);\n  START;\n  END;\n}\n";
    let thread = "'-DSTART=pthread_create(&other, 0, use, 0)'";
    for (macros, words) in [
        (
            format!("{thread} '-DEND=free(p)' -DAT=1"),
            "offset 4 of block1, which has 8 bytes, made at p.c:7, freed at p.c:9",
        ),
        (
            format!("{thread} -DEND= -DAT=2"),
            "offset 8 of block1, which has 8 bytes, made at p.c:7.",
        ),
    ] {
        let trace = trace(text, &format!("--safety --malloc succeeds {macros}"));
        assert!(trace["reason"].as_str().unwrap().contains(words), "{trace}");
    }
    let trace = trace(text, "--safety --malloc succeeds '-DSTART=free(p)' '-DEND=use(0)' -DAT=1");
    assert_eq!(count(&trace, "stem", "outcome", "frees block1"), 1, "{trace}");
}

#[test]
fn a_thread_shows_its_calls_its_reads_and_its_end() {
    let text = "#include <pthread.h>\nint total = 5;\nvoid add(int more) {\n  total += more;\n}\n\
        void *work(void *none) {\n  add(2);\n  return none;\n}\nint main(void) {\n  pthread_t other;\n  \
        pthread_create(&other, 0, work, 0);\n  pthread_join(other, 0);\n  assert(total == 5);\n}\n";
    insta::assert_snapshot!(shown(text, "--safety"));
}

#[test]
fn the_librarys_variables_show_only_where_the_program_has_a_use_for_them() {
    let text = "#include <errno.h>\n#include <pthread.h>\n#include <stdio.h>\n#include <time.h>\n#include <unistd.h>\n\
        pthread_mutex_t m;\npthread_cond_t c;\nint main(void) {\n  pthread_mutex_lock(&m);\n  fputs(\"\", stderr);\n  \
        errno = 3;\n  assert(errno != 3);\n}\n";
    let trace = trace(text, "--safety");
    let (first, last) = (&trace["stem"][0], steps(&trace, "stem").last().unwrap());
    assert_eq!(first["values"], json!({ "m": "0" }));
    assert_eq!(
        (&last["values"], &last["written"]),
        (&json!({ "m": "1", "errno": "3" }), &json!({ "m": "locked" }))
    );
}

#[test]
fn the_inputs_are_those_that_the_run_reads() {
    let text = "#include <stdlib.h>\nint f(void) {\n  int set, unset;\n  set = rand();\n  return set + unset;\n}\n\
        int main(void) { assert(f() != -1); }\n";
    let out = shown(text, "--safety");
    let inputs = out.split("inputs:").nth(1).and_then(|own| own.split("  line\n").next()).unwrap();
    let names = Vec::from_iter(inputs.lines().filter_map(|own| own.split_whitespace().next()));
    assert_eq!(names, ["unset", "rand()"], "{out}");
}
