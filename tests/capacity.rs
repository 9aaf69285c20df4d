//! Input past a limit is refused by the limit's name, within a cap on memory and processor time.

use std::process::Command;

use crate::Sandbox;

/// The stack that is reserved for deep input counts against the 2 GB.
fn capped(name: &str, text: &str, arguments: &str) -> (Option<i32>, String) {
    let sandbox = Sandbox::with(name, text);
    let script = format!(
        "ulimit -d 2000000; ulimit -t 30; exec \"$0\" translate {name} {arguments} --to hes"
    );
    let mut command = Command::new("sh");
    let output = command
        .args(["-c", &script, env!("CARGO_BIN_EXE_muprove")])
        .current_dir(sandbox.path(""))
        .output()
        .unwrap();
    (output.status.code(), String::from_utf8_lossy(&output.stderr).into_owned())
}

fn main_with(body: &str) -> String {
    format!("int x; int main(void) {{ {body} }}")
}

/// `first`, and 39 more things each of which uses the one before.
fn tower(first: &str, next: fn(usize, usize) -> String) -> String {
    (1..40).fold(first.to_owned() + "\n", |text, n| text + &next(n, n - 1) + "\n")
}

#[test]
fn input_past_a_limit_is_refused_by_name() {
    let nested = format!("{}1{}", "(".repeat(5000), ")".repeat(5000));
    let calls = tower("void f0(void) {}", |n, m| format!("void f{n}(void) {{ f{m}(); f{m}(); }}"));
    let macros = tower("#define M0 x++;", |n, m| format!("#define M{n} M{m} M{m}"));
    let arguments = tower("#define F0(a) a a", |n, m| format!("#define F{n}(a) F{m}(F{m}(a))"));
    let eventualities: Vec<String> = (0..40).map(|n| format!("G x != {n}")).collect();
    for (name, text, property, limit) in [
        ("p.c", main_with(&format!("return {nested};")), "--safety", "limit of 1000"),
        ("p.hes", format!("{nested} > 0"), "", "limit of 1000"),
        ("p.smt2", nested.clone(), "", "limit of 1000"),
        ("p.t2", format!("START: 0; FROM: 0; x := {nested}; TO: 0;"), "--safety", "limit of 1000"),
        ("p.ml", format!("let main () = {nested}"), "--safety", "limit of 1000"),
        ("p.c", calls + &main_with("f39();"), "--safety", "with its calls expanded"),
        ("p.c", macros + &main_with("M39"), "--safety", "limit of"),
        ("p.c", arguments + &main_with("F39(x;)"), "--safety", "limit of"),
        ("p.c", "#include \"p.c\"\n".into(), "--safety", "depth"),
        ("p.c", main_with(&format!("x = {}1;", "- ".repeat(300_000))), "--safety", "limit of"),
        ("p.c", main_with(&format!("x = {}1;", "x + ".repeat(300_000))), "--safety", "limit of"),
        ("p.c", main_with(&format!("{};", "if (x) ".repeat(300_000))), "--safety", "limit of"),
        ("p.hes", format!("{}1 > 0", "- ".repeat(3_000_000)), "", "limit of"),
        ("p.ml", format!("let main x = {}1", "x + ".repeat(1_000_000)), "--safety", "limit of"),
        (
            "p.t2",
            format!("START: 0; FROM: 0; x := {}1; TO: 0;", "x + ".repeat(1_000_000)),
            "--safety",
            "limit of",
        ),
        ("p.c", " ".repeat(65 << 20), "--safety", "limit of 64 MiB"),
        ("p.c", main_with(""), &format!("--ltl '{}'", eventualities.join(" || ")), "limit of"),
    ] {
        let (code, error) = capped(name, &text, property);
        assert!(
            code == Some(2) && error.contains(limit),
            "{}: {code:?} {error}",
            &text[..text.len().min(70)]
        );
    }
}

#[test]
fn types_that_double_each_other_are_not_spelled_out() {
    let structs =
        tower("struct s0 { char c; };", |n, m| format!("struct s{n} {{ struct s{m} a, b; }};"));
    let text = structs
        + "struct s30 wide; int huge[1 << 30];"
        + &main_with("struct s30 *p = &wide; *p = wide; huge[x] = 1;");
    assert_eq!(capped("p.c", &text, "--safety").0, Some(0));
}
