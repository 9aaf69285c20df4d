//! `bench`.

use crate::{Sandbox, committed};

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::with("set/lock.c", committed("tests/formats/lock.c"));
    sandbox.write("set/hard.c", crate::commands::COLLATZ);
    sandbox
}

#[test]
fn suites_of_format_1_run_whole() {
    let sandbox = sandbox();
    sandbox.write("set/suite.tsv", committed("tests/formats/suite-1.tsv"));
    let ran = sandbox.run("bench set/suite.tsv --jobs 2");
    let starts: Vec<String> = ran
        .out
        .lines()
        .map(|line| line.split_whitespace().take(2).collect::<Vec<_>>().join(" "))
        .collect();
    assert_eq!(starts, ["ok holds", "ok fails", "ok holds", "", "solved 3"]);
    assert_eq!(ran.code, 0);
}

#[test]
fn every_kind_of_result_is_counted_and_a_wrong_one_fails_the_run() {
    let sandbox = sandbox();
    let rows =
        "args\tfile\texpected\n--safety\tlock.c\tholds\n--termination\thard.c\n--safety\tgone.c\n";
    sandbox.write("suite.tsv", rows);
    sandbox.write("wrong.tsv", "file\texpected\targs\nlock.c\tfails\t--safety\n");
    let ran = sandbox.run("bench suite.tsv --root set --timeout 1");
    assert!(ran.out.contains("\nsolved 1 of 3, wrong 0, unknown 1, error 1, median "), "{ran:?}");
    assert!(ran.out.contains("cannot read gone.c") && ran.code == 0, "{ran:?}");
    let ran = sandbox.run("bench wrong.tsv --root set");
    assert!(ran.out.starts_with("WRONG holds") && ran.code == 1, "{ran:?}");
}

#[test]
fn a_bad_suite_is_refused_with_its_line_before_anything_runs() {
    for (text, line, message) in [
        ("", "suite.tsv:1", "has no header"),
        ("name\targs\nlock.c\t--safety\n", "suite.tsv:1", "no column `file`"),
        ("file\texpected\nlock.c\tholds\nlock.c\ttrue\n", "suite.tsv:3", "not `true`"),
        ("file\targs\nlock.c\t--ctl 'AG\n", "suite.tsv:2", "never closed"),
        ("file\nlock.c\t--safety\n", "suite.tsv:2", "more columns"),
        ("# muprove suite 2\nfile\n", "suite.tsv:1", "format 2"),
    ] {
        let ran = Sandbox::with("suite.tsv", text).run("bench suite.tsv");
        assert!(
            ran.code == 2
                && ran.out.is_empty()
                && ran.err.contains(line)
                && ran.err.contains(message),
            "{ran:?}"
        );
    }
}
