//! `--hfl` on programs.

use crate::{Sandbox, warnings};

const UNDERFLOWS: &str = r"(mu X. \Z. <out>Z || <in>(X (X Z))) true";

#[test]
fn events_of_a_functional_program() {
    let buffer = |test| {
        format!(
            r#"
        let rec run n =
          if read_int () > 0 && n < 3 then (event "in"; run (n + 1))
          else if {test} then (event "out"; let r = run (n - 1) in r) else run n
        let main () = run 0"#
        )
    };
    let counter = r#"let rec run n = event "in"; event "out"; run (n + 1) let main n = run n"#;
    let choice = r#"let main n = if n > 5 then event "in" else event "out""#;
    let spin = r#"let rec spin () = spin () let main () = event "in"; if Random.bool () then spin () else event "out""#;
    for (program, formula, verdict) in [
        (&*buffer("n > 0"), UNDERFLOWS, "fails"),
        (&buffer("n > -1"), UNDERFLOWS, "holds"),
        (counter, UNDERFLOWS, "fails"),
        (counter, "nu Z. <in><out>Z", "holds"),
        (choice, "<in>true", "fails"),
        (choice, "(<in>true <-> [out]false) && [true][true]terminated", "holds"),
        (spin, "<in>(<out><true>terminated && nu Z. <!in && !out>Z)", "holds"),
        (spin, "mu Z. [true]Z", "fails"),
    ] {
        let report = Sandbox::with("p.ml", program).verify(&format!("p.ml --hfl '{formula}'"));
        assert!(
            report["verdict"] == verdict && warnings(&report).is_empty(),
            "{program}\n{formula}: {report}"
        );
    }
}

#[test]
fn all_runs_of_a_c_program_take_as_many_steps_or_not() {
    let balanced = r"(nu X. \Z. \Y. (!Z || !Y) && X <true>Z <true>Y) <true>true [true]false";
    for (otherwise, verdict) in [("x = 2;", "holds"), ("{ x = 2; x++; }", "fails")] {
        let sandbox = Sandbox::with(
            "p.c",
            format!("int x; int main(void) {{ if (nondet()) x = 1; else {otherwise} }}"),
        );
        assert_eq!(sandbox.verify(&format!("p.c --hfl '{balanced}'"))["verdict"], verdict);
    }
}

#[test]
fn too_many_states_are_unknown_with_the_cause() {
    for (name, program, formula, reason) in [
        ("p.c", "int x; int main(void) { for (;;) x++; }", "x >= 0", "the limit of 250000 states"),
        (
            "p.ml",
            r#"let rec f () = event "in"; f (); event "out" let main () = f ()"#,
            UNDERFLOWS,
            "the limit of 250000 states",
        ),
        ("p.c", "int main(void) { int x; while (x > 0) x--; }", "true", "`x` has too many values"),
        (
            "p.c",
            "int x; int main(void) { float f = 1; if (f * f > 2) x++; }",
            "true",
            "not modelled",
        ),
    ] {
        let report = Sandbox::with(name, program).verify(&format!("{name} --hfl '{formula}'"));
        assert!(
            report["reason"].as_str().is_some_and(|own| own.contains(reason)),
            "{program}: {report}"
        );
    }
}
