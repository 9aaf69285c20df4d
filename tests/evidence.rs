//! What goes with a verdict: short traces, SARIF, warnings of emptiness, explanations and obligations.

use serde_json::{Value, json};

use crate::{Sandbox, steps, warnings};

fn shown(text: &str, arguments: &str) -> String {
    Sandbox::with("p.c", text).run(&format!("verify p.c {arguments}")).out
}

#[test]
fn steps_that_do_not_matter_are_counted_unless_the_trace_is_full() {
    let noise = String::from_iter((0..90).map(|number| format!("  noise = {number};\n")));
    let text = format!(
        "int noise, wide[200];\nint main(void) {{\n  int key = nondet();\n{noise}  \
         int twice = 2 * key;\n{noise}  assert(twice != 14);\n}}\n"
    );
    let (short, full) = (shown(&text, "--safety"), shown(&text, "--safety --trace full"));
    insta::assert_snapshot!(short);
    assert_eq!(full.matches("noise = 45 ").count(), 2, "{full}");
    let report = Sandbox::with("p.c", text).verify("p.c --safety");
    assert_eq!(steps(&report["trace"], "stem").len(), 185);
}

#[test]
fn values_look_as_in_c() {
    insta::assert_snapshot!(shown(
        "#include <stdlib.h>\nenum mode { IDLE, BUSY = 4 };\nstruct job { enum mode mode; char tag; _Bool done; };\n\
         int main(void) {\n  struct job job = { BUSY, 'x', 1 };\n  int a$b[6] = { 7 }, *p = &a$b[2];\n  \
         const char *text = \"hi\";\n  char *block = malloc(8), *none = 0;\n  block += 3;\n  assert(*p);\n}\n",
        "--safety --malloc succeeds"
    ));
}

#[test]
fn a_memory_error_names_its_object() {
    for (code, words) in [
        (
            "int *p = malloc(12);\nfree(p);\np[1] = 0;",
            "4 bytes at offset 4 of block1, which has 12 bytes, made at p.c:3, freed at p.c:4",
        ),
        (
            "char *p;\nfor (int i = 1; i < 4; i++) p = malloc(i);\np[3] = 0;",
            "1 byte at offset 3 of block3, which has 3 bytes, made at p.c:4",
        ),
        (
            "short a[3], *p = a;\np[-1] = 0;",
            "2 bytes at offset -2 of `a`, which has 6 bytes, declared at p.c:3",
        ),
        ("int a[3], i = 3;\na[i] = 0;", "the index is 3, and `a` has 3 elements"),
        ("int *p = 0;\n*p = 0;", "the pointer is null"),
        ("int *p;\n{ int x; p = &x; }\n*p = 0;", "declared at p.c:4, whose lifetime has ended"),
        ("char *p = malloc(2);\nfree(p + 1);", "the pointer is to offset 1 of block1"),
    ] {
        let sandbox =
            Sandbox::with("p.c", format!("#include <stdlib.h>\nint main(void) {{\n{code}\n}}\n"));
        let reason = &sandbox.verify("p.c --safety --malloc succeeds")["trace"]["reason"];
        assert!(reason.as_str().unwrap().contains(words), "{code}: {reason}");
    }
}

#[test]
fn sarif_has_a_code_flow_through_each_file_for_what_fails() {
    let sandbox = Sandbox::with("p.c", "void f(int);\nint main(void) {\n  f(nondet());\n}\n");
    sandbox.write("a b/f.c", "void f(int n) {\n  assert(n != 3);\n}\n");
    assert_eq!(sandbox.run("verify p.c 'a b/f.c' --termination --safety --sarif log").code, 1);
    let run = &serde_json::from_str::<Value>(&sandbox.read("log")).unwrap()["runs"][0];
    let [result] = steps(run, "results") else { panic!("{run}") };
    assert_eq!((&result["ruleId"], &result["ruleIndex"]), (&json!("safety"), &json!(1)));
    let place = |own: &Value| {
        let own = &own["physicalLocation"];
        format!(
            "{}:{}",
            own["artifactLocation"]["uri"].as_str().unwrap(),
            own["region"]["startLine"]
        )
    };
    assert_eq!(place(&result["locations"][0]), "a%20b/f.c:2");
    let flow = steps(&result["codeFlows"][0]["threadFlows"][0], "locations");
    let places = Vec::from_iter(flow.iter().map(|own| place(&own["location"])));
    assert_eq!(places[..3], ["p.c:2", "p.c:3", "a%20b/f.c:1"]);
}

#[test]
fn an_empty_holds_says_why() {
    let sandbox = Sandbox::with(
        "p.t2",
        "START: 0;\nFROM: 0; a := 0; r := 0; TO: 1;\nFROM: 1; a := 1; TO: 2;\nFROM: 2; r := 1; TO: 2;\n",
    );
    // A busy machine may have no time left for the warning.
    let said = |property: &str| {
        let reports = (0..8).map(|_| sandbox.verify(&format!("p.t2 {property}")));
        let reports = reports.inspect(|own| assert_eq!(own["verdict"], "holds", "{property}"));
        reports.map(|own| warnings(&own).join("\n")).find(|own| !own.is_empty()).unwrap_or_default()
    };
    for property in ["--ltl 'G(a == 7 -> F r == 9)'", "--ctl 'AG(a == 7 -> AF r == 9)'"] {
        assert!(said(property).contains("the premise `a == 7` is never true"), "{property}");
    }
    assert!(said("--ltl 'F(r == 9 || a == 1)'").contains("`r == 9` has no effect"));
    assert!(said("--ltl 'F r == 9' --fair 'GF a == 7'").contains("no run is fair"));
    assert_eq!(said("--ltl 'F r == 1' --fair '(a == 0, a == 7)'"), "");
    assert_eq!(said("--ltl 'G(r == 0 -> F r == 1)'"), "");
    assert!(said("--ltl 'F a == 1' --fair 'F r == 0'").contains("no fair way on"));
    assert_eq!(said("--ltl 'G(a == 1 -> X r == 1) && !(a == 1)'"), "");
    assert_eq!(sandbox.verify("p.t2 --ltl 'G(a == 1 -> F r == 9)'")["verdict"], "fails");
}

#[test]
fn the_verdict_is_printed_before_its_emptiness_is_looked_into() {
    let sandbox =
        Sandbox::with("p.c", "int a, r;\nint main(void) {\n  while (nondet()) a = !a;\n}\n");
    let printed = |_| {
        let both = std::fs::File::create(sandbox.path("both")).unwrap();
        let mut command = sandbox.command("verify p.c --ltl 'G(a == 7 -> F r == 9)'");
        assert!(command.stdout(both.try_clone().unwrap()).stderr(both).status().unwrap().success());
        sandbox.read("both")
    };
    // A busy machine may have no time left for the warning.
    let text = (0..8).map(printed).find(|own| own.contains("the premise `a == 7` is never true"));
    assert!(text.as_ref().is_some_and(|own| own.starts_with("holds\n")), "{text:?}");
}

#[test]
fn an_invariant_speaks_of_calls_as_a_property_does() {
    let text = "void take(void), give(void);\nint main(void) {\n  while (nondet()) {\n    take();\n    give();\n  }\n}\n";
    let text = shown(text, "--ltl 'G(take -> X(!take U give))' --explain --engine iterate");
    assert!(text.contains("call(take) == 0") && !text.contains("step of"), "{text}");
}

const SERVER: &str = "int asked, served;\nint main(void) {\n  while (1) {\n    asked = 1;\n    asked = 0;\n    \
    for (int left = WORK; left > 0; left -= STRIDE) {}\n    served = 1;\n    served = 0;\n  }\n}\n";

#[test]
fn an_explanation_of_ltl_speaks_of_the_atoms() {
    let task = "--ltl 'G(asked -> F served)' -D WORK=900 --explain";
    let text = shown(SERVER, &format!("{task} -D STRIDE=1"));
    assert!(
        text.contains("no run from here keeps `!served` for ever") && !text.contains("automaton"),
        "{text}"
    );
    let text = shown(SERVER, &format!("{task} -D STRIDE=1 --engine explicit"));
    assert!(text.contains("The proof is a table of") && text.contains("<= left <="), "{text}");
    assert!(shown(SERVER, &format!("{task} -D STRIDE=0")).starts_with("fails"));
}

#[test]
fn obligations_are_unsatisfiable_only_for_a_sound_certificate() {
    let (sandbox, task) =
        (Sandbox::with("p.c", SERVER), "p.c --ltl 'G(asked -> F served)' -D 'WORK=nondet() % 7'");
    assert_eq!(
        sandbox.run(&format!("verify {task} -D STRIDE=1 --engine rank --certificate proof")).code,
        0
    );
    for (stride, code) in [(1, 0), (0, 1)] {
        let ran = sandbox
            .run(&format!("check {task} -D STRIDE={stride} --certificate proof --smt2 out.smt2"));
        let script = sandbox.read("out.smt2");
        let answers =
            Vec::from_iter(script.split_terminator("(check-sat)\n(reset)\n").map(|own| {
                let solver = z3::Solver::new();
                solver.from_string(own.replace("(set-logic ALL)", ""));
                solver.check()
            }));
        assert_eq!(ran.code, code, "{ran:?}");
        assert_eq!(
            answers.iter().all(|own| *own == z3::SatResult::Unsat),
            code == 0,
            "{answers:?}"
        );
    }
    assert_eq!(
        sandbox.run(&format!("check {task} -D STRIDE=1 --certificate proof --smt2 proof")).code,
        2
    );
}

const CROSSED: &str = "#include <pthread.h>\npthread_mutex_t a, b;\nvoid *worker(void *none) {\n  \
    pthread_mutex_lock(&FIRST);\n  pthread_mutex_lock(&SECOND);\n  pthread_mutex_unlock(&a);\n  \
    pthread_mutex_unlock(&b);\n  return none;\n}\nint main(void) {\n  pthread_t other;\n  \
    pthread_create(&other, 0, worker, 0);\n  pthread_mutex_lock(&a);\n  pthread_mutex_lock(&b);\n}\n";

#[test]
fn each_thread_has_a_column_and_a_deadlock_says_who_waits() {
    let task = "--ltl 'G !deadlocked'";
    assert!(shown(CROSSED, &format!("{task} -D FIRST=a -D SECOND=b")).starts_with("holds"));
    let task = format!("{task} -D FIRST=b -D SECOND=a");
    let reason = &Sandbox::with("p.c", CROSSED).verify(&format!("p.c {task}"))["trace"]["reason"];
    for wait in [
        "main waits in `pthread_mutex_lock(&b)` at p.c:14",
        "`pthread_mutex_lock(&SECOND)` at p.c:5",
    ] {
        assert!(reason.as_str().unwrap().contains(wait), "{reason}");
    }
    let text = shown(CROSSED, &task);
    let column = |word: &str| text.lines().rev().find_map(|line| line.find(word));
    let heading = text.lines().find(|line| line.trim_start().starts_with("line ")).unwrap();
    assert_eq!(heading.find("main"), column("pthread_mutex_lock(&a)"), "{text}");
    assert_eq!(heading.find("worker"), column("pthread_mutex_lock(&FIRST)"), "{text}");
}
