//! Threads and interrupts: their traces, their limits and their errors. `tests/cases` has the verdicts.

use std::collections::BTreeSet;

use crate::{Sandbox, committed, steps};

/// One of `tests/cases`, as `p.c`.
fn case(name: &str) -> Sandbox {
    Sandbox::with("p.c", committed(format!("tests/cases/{name}.c")))
}

/// Where a text first starts in a line of the trace's table.
fn column(out: &str, text: &str) -> usize {
    let mut table = out.lines().skip_while(|line| !line.trim_start().starts_with("line "));
    table.find_map(|line| line.find(text)).unwrap_or_else(|| panic!("no `{text}` in {out}"))
}

#[test]
fn a_handler_has_its_own_column() {
    let out = case("interrupt_race").run("verify p.c --interrupt tick --safety -DOFF= -DON=").out;
    assert_eq!(column(&out, "main"), column(&out, "flags |= 1"), "{out}");
    assert_eq!(column(&out, "tick"), column(&out, "flags |= 2"), "{out}");
    assert!(
        out.contains("the handler returns") && out.contains("sequentially consistent"),
        "{out}"
    );
}

#[test]
fn threads_of_one_function_are_told_apart() {
    let (sandbox, task) = (case("thread_race"), "p.c --safety -DADD=racy");
    let report = sandbox.verify(task);
    let actors = |text: &str| {
        let all = steps(&report["trace"], "stem").iter().filter(|step| step["text"] == text);
        BTreeSet::from_iter(all.filter_map(|step| step["actor"].as_str()))
    };
    assert_eq!(actors("total = total + 1"), BTreeSet::from(["add 1", "add 2"]));
    assert_eq!(actors("assert(total == 2)"), BTreeSet::from(["main"]));
    let out = sandbox.run(&format!("verify {task}")).out;
    assert!(["main", "add 1", "add 2"].map(|own| column(&out, own)).is_sorted(), "{out}");
}

#[test]
fn a_deadlock_names_each_kind_of_wait() {
    let cases: [(&str, &str, &[&str]); 3] = [
        (
            "thread_conditions",
            "-DWAKE=pthread_cond_signal -DUNTIL='while (!open)'",
            &[
                "main waits in `pthread_join(",
                "waits in `pthread_cond_wait(&opened, &lock)` at p.c:",
            ],
        ),
        ("thread_semaphores", "-DSEATS=0", &["sit 1, sit 2 and sit 3 wait in `sem_wait(&seats)`"]),
        (
            "thread_phases",
            "-DPARTIES=3 -DLOCK=pthread_rwlock_wrlock",
            &["main and work wait in `pthread_barrier_wait("],
        ),
    ];
    for (name, macros, waits) in cases {
        let report = case(name).verify(&format!("p.c --termination {macros}"));
        let reason = report["trace"]["reason"].as_str().unwrap();
        assert!(waits.iter().all(|own| reason.contains(own)), "{reason}");
    }
}

#[test]
fn a_limit_on_threads_never_proves_anything() {
    let text = "#include <pthread.h>\n_Atomic int count;\n\
        void *work(void *none) { assert(++count < 40); return none; }\n\
        int main(void) {\n  pthread_t thread;\n  while (MORE) {\n    \
        pthread_create(&thread, 0, work, 0);\n    if (JOINS) pthread_join(thread, 0);\n  }\n}\n";
    let sandbox = Sandbox::with("p.c", text);
    let verdict = |more: &str, joins: u8| {
        let task = format!("p.c --safety --timeout 3 '-DMORE={more}' -DJOINS={joins}");
        sandbox.verify(&task)["verdict"].clone()
    };
    for (more, joins) in [("nondet()", 0), ("nondet()", 1), ("1", 0), ("count < 50", 1)] {
        assert_ne!(verdict(more, joins), "holds", "{more}");
    }
    let report = sandbox.verify("p.c --safety '-DMORE=count < 5' -DJOINS=1");
    assert_eq!(report["verdict"], "holds");
}

#[test]
fn a_wrong_handler_and_an_ambiguous_local_are_refused() {
    for (name, arguments, message) in [
        ("interrupt_race", "--interrupt tock --safety -DOFF= -DON=", "did you mean `tick`"),
        ("interrupt_handlers", "--interrupt set --safety -DSEEN=1", "must have no parameters"),
        ("thread_race", "--ltl 'G add::id == 0' -DADD=racy", "runs in several threads"),
    ] {
        let ran = case(name).run(&format!("verify p.c {arguments}"));
        assert!(ran.code == 2 && ran.err.contains(message), "{ran:?}");
    }
}

/// Set 0 is seen for ever if the patient thread never asks, 1 if it starves, and 2 if it is served.
#[test]
fn any_acceptance_condition_joins_the_schedulers_fairness() {
    let sandbox = case("thread_schedulers");
    for (condition, verdicts) in [
        ("Fin(2) & Inf(0) | Fin(1) & Inf(1)", ["fails", "holds", "holds"]),
        ("(Fin(0) | Inf(2)) & (Fin(2) | Inf(0))", ["fails", "fails", "holds"]),
        ("Inf(0) | Fin(1) & Inf(2)", ["fails", "fails", "fails"]),
        ("Fin(!1)", ["fails", "fails", "holds"]),
    ] {
        let automaton = format!(
            "HOA: v1\nStates: 1\nStart: 0\nAP: 2 \"asked == 1\" \"served == 1\"\n\
            Acceptance: 3 {condition}\n--BODY--\nState: 0\n\
            [!0] 0 {{0}}\n[0 & !1] 0 {{1}}\n[0 & 1] 0 {{2}}\n--END--\n"
        );
        sandbox.write("never.hoa", automaton);
        let found = ["any", "weak", "strong"].map(|scheduler| {
            let task = format!("p.c --never never.hoa --scheduler {scheduler}");
            sandbox.verify(&task)["verdict"].clone()
        });
        assert_eq!(found, verdicts, "{condition}");
    }
}

#[test]
fn the_others_get_no_turn_before_an_unlock() {
    let sandbox = Sandbox::with("p.c", committed("benchmarks/models/philosophers.c"));
    let states = |scheduler: &str| {
        let task = "p.c -DN=4 -DBROKEN=0 --ltl 'G !deadlocked' --engine explicit --explain";
        let out = sandbox.run(&format!("verify {task} --scheduler {scheduler}")).out;
        let count = out.split("a table of ").nth(1).and_then(|own| own.split(' ').next());
        count.unwrap_or_else(|| panic!("{out}")).parse::<usize>().unwrap()
    };
    // Strong fairness can tell how long a lock is free.
    assert!(2 * states("weak") < states("strong"));
}

#[test]
fn a_proof_by_invariants_gives_a_run_through_the_choices_of_threads() {
    let sandbox = case("interrupt_wait");
    for property in ["EF(ready == 1 && started == 0)", "EX call(tick)"] {
        let report = sandbox.verify(&format!("p.c --interrupt tick -DBEFORE= --ctl '{property}'"));
        assert!(report["verdict"] == "holds" && !report["trace"].is_null(), "{report}");
    }
}

#[test]
fn a_call_that_does_not_fit_the_library_is_not_modelled() {
    let report =
        Sandbox::with("p.c", "int main(void) { pthread_create(0); }").verify("p.c --safety");
    assert!(report["reason"].as_str().is_some_and(|own| own.contains("not modelled")), "{report}");
}
