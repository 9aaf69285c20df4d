//! What `verify` and `translate` print, and how they end.

use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::{Sandbox, committed};

/// Nobody knows whether this ends.
pub const COLLATZ: &str = "int main(void) { int n; while (n > 1) n = n % 2 ? 3 * n + 1 : n / 2; }";

#[test]
fn the_verdict_comes_first_and_sets_the_exit_code() {
    let sandbox = Sandbox::with("p.c", COLLATZ);
    for (arguments, first, code) in [
        ("--safety", "holds", 0),
        ("--ctl 'n > 0'", "fails", 1),
        ("--termination --timeout 0.3", "unknown", 3),
    ] {
        let ran = sandbox.run(&format!("verify p.c {arguments}"));
        assert_eq!((ran.out.lines().next(), ran.code, ran.err.as_str()), (Some(first), code, ""));
        assert_eq!(ran.out.contains("reason: the time limit was reached"), code == 3);
    }
}

#[test]
fn results_keep_the_keys_and_values_of_format_1() {
    fn covers(now: &Value, stored: &Value) -> bool {
        match (now, stored) {
            (Value::Object(now), Value::Object(stored)) => stored.iter().all(|(key, value)| {
                now.get(key).is_some_and(|own| key == "seconds" || covers(own, value))
            }),
            (Value::Array(now), Value::Array(stored)) => {
                now.len() == stored.len() && now.iter().zip(stored).all(|(a, b)| covers(a, b))
            }
            _ => now == stored,
        }
    }
    let stored: Value = serde_json::from_str(&committed("tests/formats/result-1.json")).unwrap();
    let now = Sandbox::with("lock.c", committed("tests/formats/lock.c"))
        .verify("lock.c --termination --engine mu2chc --integers unbounded");
    assert!(covers(&now, &stored), "{now}");
}

#[test]
fn each_engine_can_be_chosen_and_is_named() {
    let sandbox = Sandbox::with("p.t2", committed("tests/cases/settling.t2"));
    for engine in ["mu2chc", "abstract", "iterate"] {
        let report = sandbox
            .verify(&format!("p.t2 --ctlstar 'AG(A FG x == 0 || A FG x == 1)' --engine {engine}"));
        assert!(report["verdict"] == "fails" && report["engine"] == engine, "{report}");
        assert!(crate::warnings(&report).is_empty(), "{report}");
    }
}

#[test]
fn assumptions_and_warnings_are_reported() {
    let text = "extern int limit;\nint g;\nint f(void) { return ++g; }\nint main(void) { g = g + f() + sensor(limit); }";
    let report = Sandbox::with("p.c", text).verify("p.c --ctl 'AG !alarm'");
    let assumptions = json!([
        "signed arithmetic does not overflow",
        "sensor() has no body: it returns any value and changes nothing",
        "limit is not defined here: it starts with any value",
        "the operands at p.c:4 are evaluated from left to right",
    ]);
    assert_eq!((&report["verdict"], &report["assumptions"]), (&json!("holds"), &assumptions));
    assert!(report["warnings"][0].as_str().unwrap().contains("never raises an event `alarm`"));
}

#[test]
fn an_unknown_names_the_operation_that_is_not_modelled() {
    let sandbox =
        Sandbox::with("p.c", "int main(void) {\n  int x, y;\n  assert((x ^ y ^ y) == x);\n}");
    assert_eq!(sandbox.verify("p.c --safety")["verdict"], "holds");
    let report = sandbox.verify("p.c --safety --integers unbounded --timeout 1");
    assert!(report["reason"].as_str().unwrap().ends_with("such as that at p.c:3"), "{report}");
}

#[test]
fn a_program_without_an_initial_state_satisfies_anything_with_a_warning() {
    for (name, text, vacuous) in [
        ("p.c", "int main(void) { int i = 0; while (i < 5) i++; assume(i == 4); }", true),
        ("p.c", "int main(void) { int i = 0; while (i < 5) i++; assume(i == 5); }", false),
        ("p.t2", "START: 0; FROM: 0; assume(x < x); TO: 1;", true),
    ] {
        let ran = Sandbox::with(name, text).run(&format!("verify {name} --ctl false"));
        assert_eq!((ran.code == 0, ran.err.contains("vacuous")), (vacuous, vacuous), "{ran:?}");
    }
}

#[test]
fn headers_are_found_beside_the_file_and_the_language_can_be_given() {
    let sandbox = Sandbox::with("my dir/-p.txt", "#include \"é.h\"\nint main(void) { x = N; }");
    sandbox.write("my dir/é.h", "#define N 4\nint x;");
    assert_eq!(
        sandbox.verify("'my dir/-p.txt' --language c --ctl 'AF x == N'")["verdict"],
        "holds"
    );
    assert_eq!(sandbox.verify("'my dir/-p.txt' --language c --ctl '-x > N'")["verdict"], "fails");
}

#[test]
fn a_printed_system_reads_back_with_the_same_verdict() {
    for (file, property, verdict) in [
        ("examples/lock.c", "--ctl 'AG(locked == 1 -> AF locked == 0)'", "holds"),
        ("examples/lock.c", "--termination", "fails"),
        ("tests/cases/narrow.c", "--ctl 'AF u == 4'", "holds"),
        ("tests/cases/bits.c", "--ctl 'AG low < 7'", "fails"),
        ("tests/cases/start_loop.t2", "--ctl 'AF x!1 == 0'", "holds"),
        ("tests/cases/outer_mu.hes", "", "fails"),
    ] {
        for simplify in ["", "--simplify"] {
            let sandbox = Sandbox::with(file, committed(file));
            sandbox.write(
                "s.hes",
                sandbox.run(&format!("translate {file} {property} --to hes {simplify}")).out,
            );
            assert_eq!(sandbox.verify("s.hes")["verdict"], verdict, "{}", sandbox.read("s.hes"));
        }
    }
}

#[test]
fn every_representation_can_be_printed() {
    let sandbox = Sandbox::with(
        "p.c",
        "int x;\nvoid up(void) { x++; }\nint main(void) {\n  while (x < 9) up();\n}\n",
    );
    let printed = |to: &str| sandbox.run(&format!("translate p.c --termination --to {to}")).out;
    insta::assert_snapshot!([printed("ir"), printed("hes"), printed("hes --simplify")].join("\n"));
    assert!(
        printed("dot").starts_with("digraph {") && printed("dot").contains("label = \"if x <= 8\"")
    );
    let clauses = printed("chc");
    assert!(
        clauses.starts_with("(set-logic HORN)") && clauses.ends_with("(check-sat)\n"),
        "{clauses}"
    );
    assert_eq!(clauses.matches("(assert").count(), 3);
}

/// The processes of a group that are not zombies.
#[cfg(target_os = "linux")]
fn members(group: u32) -> usize {
    let processes = std::fs::read_dir("/proc").unwrap();
    let states =
        processes.filter_map(|entry| std::fs::read_to_string(entry.ok()?.path().join("stat")).ok());
    let alive = |stat: &String| {
        let fields: Vec<&str> = stat.rsplit(") ").next().unwrap().split(' ').collect();
        fields[0] != "Z" && fields.get(2) == Some(&group.to_string().as_str())
    };
    states.filter(alive).count()
}

#[cfg(target_os = "linux")]
#[test]
fn a_signal_leaves_no_process_behind() {
    let sandbox = Sandbox::with("p.c", COLLATZ);
    sandbox.write("suite.tsv", "file\targs\np.c\t--termination\n");
    for (arguments, signal) in [
        ("verify p.c --termination", libc::SIGINT),
        ("verify p.c --termination", libc::SIGKILL),
        ("bench suite.tsv", libc::SIGINT),
    ] {
        let mut child =
            sandbox.command(arguments).process_group(0).stdout(Stdio::null()).spawn().unwrap();
        let group = child.id();
        let comes_to = |enough: &dyn Fn(usize) -> bool| {
            (0..3000).any(|_| {
                std::thread::sleep(std::time::Duration::from_millis(10));
                enough(members(group))
            })
        };
        assert!(comes_to(&|count| count > 3), "no workers were started");
        Command::new("sh").args(["-c", &format!("kill -{signal} {group}")]).status().unwrap();
        assert_eq!(child.wait().unwrap().signal(), Some(signal));
        assert!(comes_to(&|count| count == 0), "{arguments} left a process");
    }
}
