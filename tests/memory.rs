//! What C's memory model leaves open gets no verdict, and what is past it is a failure.

use crate::Sandbox;

#[test]
fn a_verdict_that_depends_on_what_is_not_modelled_is_unknown_with_its_place() {
    for (second_line, what) in [
        ("int main(void) { float f = 0.5; x = f * f < 1; }", "floating-point numbers"),
        ("int main(void) { double d = 1.5; x = d; }", "floating-point numbers"),
        ("void set(int *); int main(void) { set(&x); }", "without a body"),
        (
            "void run(void (*)(void)); void f(void) { x = 1; } int main(void) { run(f); }",
            "may make",
        ),
        (
            "union { int *p; char c[8]; } u = { &x }; int main(void) { x = u.c[1] & 1; }",
            "bytes of pointers",
        ),
        ("int y; int main(void) { x = &x < &y; }", "between different objects"),
        ("int main(void) { x = &x == (int *) 0x404000; }", "between different objects"),
        ("int main(void) { x = 1u >> (x + 32) & 1; }", "shifts by a count"),
        ("int f(void) {} int main(void) { x = f() & 1; }", "that return none"),
        ("extern int optind; int main(void) { x = optind == 1; }", "standard objects"),
        (
            "extern int optind; int main(void) { optind = 0; getopt(0, 0, \"\"); x = optind & 1; }",
            "without a body",
        ),
        (
            "int f(int n) { return n ? f(n - 1) : n * 0.5 < 1; } int main(void) { x = f(1); }",
            "floating-point numbers",
        ),
    ] {
        let sandbox = Sandbox::with("p.c", format!("int x;\n{second_line}"));
        for property in ["F x == 1", "G x == 0"] {
            let report = sandbox.verify(&format!("p.c --ltl '{property}'"));
            let reason = report["reason"].as_str().unwrap_or_default();
            assert!(
                reason.contains(what) && reason.ends_with("at p.c:2"),
                "{second_line} {property}: {report}"
            );
        }
    }
}

#[test]
fn an_unknown_value_may_depend_on_the_choices_before_it() {
    // Every choice makes `x` 0, though for each truth of the comparison some choice would make it 1.
    let text = "int x, n; int main(void) { x = (n = nondet(), 0) + (((float) n > 0) != (n > 0)); }";
    assert_eq!(Sandbox::with("p.c", text).verify("p.c --ctl 'EF x == 1'")["verdict"], "unknown");
    let text =
        "int x; int main(void) { float f = 1; if (nondet()) f = -1; x = f * 2 > 0 ? 1 : 2; }";
    assert_eq!(
        Sandbox::with("p.c", text).verify("p.c --ctl 'AF x == 1 || AF x == 2'")["verdict"],
        "unknown"
    );
}

#[test]
fn an_access_outside_its_object_is_a_failure() {
    let declarations =
        "int a[3], b[3], *p = a; struct { int v[2]; int after; } s, *r = &s; int big[999];";
    for (access, last, failure) in [
        ("a[N] = 1", 2, "an index outside its array"),
        ("b[0] = big[N]", 998, "an index outside its array"),
        ("r->v[N] = 1", 1, "an index outside its array"),
        ("p = &a[N]", 3, "an index outside its array"),
        ("p[N] = 1", 2, "an invalid pointer"),
        ("p = nondet() ? a : b; p += N; s.after = *p", 2, "an invalid pointer"),
        ("p = big + N; *p = 1", 998, "an invalid pointer"),
    ] {
        let sandbox =
            Sandbox::with("p.c", format!("{declarations}\nint main(void) {{ {access}; }}"));
        assert_eq!(
            sandbox.verify(&format!("p.c --safety -DN={last}"))["verdict"],
            "holds",
            "{access}"
        );
        for outside in [-1, last + 1] {
            let ran = sandbox.run(&format!("verify p.c --safety -DN={outside}"));
            assert!(ran.code == 1 && ran.out.contains(failure), "{access} {outside}: {ran:?}");
        }
    }
}

#[test]
fn a_struct_is_stored_in_one_step_and_shown_by_its_fields() {
    let text = "struct pair { int a, b[2]; } s, t = { 1, 2, 3 };\nint *p;\nint main(void) {\n  s = t;\n  p = &s.b[1];\n  *p = 0;\n}";
    let sandbox = Sandbox::with("p.c", text);
    assert_eq!(
        sandbox.verify("p.c --ctl 's.a == 0 && AX(s.a == 1 && s.b[1] == 3)'")["verdict"],
        "holds"
    );
    let shown = sandbox.run("verify p.c --ctl 'AG s.b[1] >= s.b[0]'").out;
    assert!(
        shown.contains("s = {.a = 1, .b = {2, 3}}") && shown.contains("p = &s.b[1]"),
        "{shown}"
    );
    for (atom, message) in [
        ("s.c > 0", "no member `c`"),
        ("s.b[2] > 0", "outside its array"),
        ("s > 0", "expected a number"),
    ] {
        let ran = sandbox.run(&format!("verify p.c --ctl '{atom}'"));
        assert!(ran.code == 2 && ran.err.contains(message), "{ran:?}");
    }
}

#[test]
fn an_address_is_aligned_and_fits_a_long() {
    let text = "int y; long a; int main(void) { a = (long) &y; }";
    for (claim, verdict) in
        [("a > 0 && a % 4 == 0", "holds"), ("a % 2 == 1", "fails"), ("a % 8 == 0", "unknown")]
    {
        let arguments = format!("p.c --integers wrap --ctl 'AF(terminated && {claim})'");
        assert_eq!(Sandbox::with("p.c", text).verify(&arguments)["verdict"], verdict);
    }
}

#[test]
fn an_unset_pointer_may_equal_any_other() {
    for (start, verdict) in [("", "unknown"), ("p = 0;", "holds"), ("p = &x;", "fails")] {
        let text = format!("int x; int main(void) {{ int *p; {start} assert(p != &x); }}");
        assert_eq!(Sandbox::with("p.c", text).verify("p.c --safety")["verdict"], verdict);
    }
}

#[test]
fn printing_stores_a_count() {
    for (format, code) in [("%n", 0), ("a%hn", 1), ("a%%n %p", 0)] {
        let text = format!("int x; int main(void) {{ printf(\"{format}\", &x); }}");
        let ran = Sandbox::with("p.c", text).run("verify p.c --ctl 'AG x == 0'");
        assert_eq!(ran.code, code, "{ran:?}");
    }
}

#[test]
fn a_verdict_that_may_rest_on_a_memory_error_says_so() {
    let sandbox =
        Sandbox::with("p.c", "int a[2], i;\nint main(void) { for (;;) a[i++ STEP] = 0; }");
    let says = |arguments: &str| {
        let report = sandbox.verify(&format!("p.c {arguments}"));
        assert_eq!(report["verdict"], "holds", "{arguments}");
        report["assumptions"].to_string().contains("a memory error ends the run")
    };
    assert!(says("--termination -DSTEP="));
    assert!(!says("--safety '-DSTEP=& 1'"));
}

#[test]
fn a_recursive_program_shows_the_state_before_a_store_of_several_parts() {
    let text = "struct { int a, b; } s, t = { 2, 2 }; void r(int n) { if (n) r(n - 1); }\n\
        int main(void) { s.a = s.b = 1; s = t; r(1); s.a = 3; memset(&s, 0, sizeof s); }";
    for (property, verdict) in [
        ("F(s.a == 1 && s.b == 1)", "holds"),
        ("F s.a == 3", "holds"),
        ("G(s.a == 2 -> s.b == 2)", "holds"),
        ("G s.a != 3", "fails"),
    ] {
        let report = Sandbox::with("p.c", text).verify(&format!("p.c --ltl '{property}'"));
        assert_eq!(report["verdict"], verdict, "{property}");
    }
}
