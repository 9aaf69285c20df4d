//! `--precondition`.

use crate::Sandbox;

/// What is printed must be `expected` in other words, which muprove itself is asked to confirm.
#[track_caller]
fn weakest(name: &str, text: &str, property: &str, expected: &str) {
    let sandbox = Sandbox::with(name, text);
    let report = sandbox.verify(&format!("{name} {property} --precondition"));
    let found = &report["precondition"];
    assert_eq!(found["weakest"], true, "{report}");
    let condition = found["condition"].as_str().unwrap().replace("true", "1").replace("false", "0");
    sandbox.write(
        "same.c",
        format!("int main(void) {{ int x, y; assert(!({condition}) == !({expected})); }}"),
    );
    assert_eq!(sandbox.verify("same.c --safety")["verdict"], "holds", "{condition}");
}

#[test]
fn the_weakest_precondition_is_found_in_every_language() {
    weakest(
        "p.c",
        "int main(void) { int x; while (x != 0) x -= 2; }",
        "--termination",
        "x >= 0 && x % 2 == 0",
    );
    weakest(
        "p.c",
        "int main(void) { int x, y; while (x > 0) x += y; }",
        "--termination",
        "x <= 0 || y < 0",
    );
    weakest(
        "p.c",
        "int g = 3; int main(void) { int x; while (x > g) x--; }",
        "--ltl 'F x == g'",
        "x >= 3",
    );
    weakest(
        "p.c",
        "int f(int n) { return n ? f(n - 1) : 0; } int main(void) { int x; f(x + 1); }",
        "--termination",
        "x >= -1",
    );
    let steps = "START: 0; FROM: 0; x := nondet(); assume(x >= 0); y := 0; TO: 1; FROM: 1; assume(y < x); y := y + 3; TO: 1;";
    weakest("p.t2", steps, "--ctl 'EF x == y'", "x % 3 == 0");
    let copy = "let rec f n = if n <= 0 then 0 else 1 + f (n - 1)\nlet main x y = if y > 0 then assert (f x < y)";
    weakest("p.ml", copy, "--safety", "y <= 0 || x < y");
}

#[test]
fn a_property_may_need_no_precondition_or_have_none() {
    weakest("p.c", "int main(void) { int x; while (x > 0) x--; }", "--termination", "1");
    weakest("p.c", "int main(void) { int x; for (;;) x--; }", "--termination", "0");
    weakest("p.c", "int main(void) { assert(nondet()); }", "--safety", "0");
}

#[test]
fn a_condition_that_is_not_known_to_be_the_weakest_is_called_sufficient() {
    let sandbox = Sandbox::with("p.c", crate::commands::COLLATZ);
    let ran = sandbox.run("verify p.c --termination --precondition --timeout 2");
    assert!(ran.code == 3 && ran.out.contains("\n  sufficient precondition: "), "{ran:?}");
    sandbox.write("s.hes", "P 0 s.t. P x =nu P x;");
    assert!(sandbox.run("verify s.hes --precondition").err.contains("has no initial values"));
}
