//! Several properties in one call, pages, and the help for the command line.

use std::process::Stdio;

use crate::{Sandbox, committed};

fn sandbox() -> Sandbox {
    Sandbox::with("p.c", "int x;\nint main(void) {\n  while (x < 2) x++; // <b>&\n}\n")
}

#[test]
fn several_properties_get_a_summary_in_their_order() {
    let ran = sandbox().run("verify p.c --safety --ltl 'G x < 2' --termination --ltl 'G x < 3'");
    assert_eq!(ran.code, 1);
    insta::assert_snapshot!(ran.out);
}

#[test]
fn the_verdict_on_several_properties_is_that_on_their_conjunction() {
    let sandbox = Sandbox::with("m.kripke", committed("examples/heater.kripke"));
    let (holds, fails, unknown) = ("--ctl 'EF on'", "--ctl 'AG !on'", "--ctl 'AG !hot'");
    for (first, second, verdict) in
        [(holds, holds, "holds"), (holds, unknown, "unknown"), (unknown, fails, "fails")]
    {
        let report = sandbox.verify(&format!("m.kripke {first} {second}"));
        assert!(
            report["verdict"] == verdict && report["reason"].is_null() == (verdict != "unknown"),
            "{report}"
        );
        assert!(
            report["properties"][1]["property"] == second
                && report["properties"][1]["verdict"] == verdict,
            "{report}"
        );
    }
    for command in [
        "verify m.kripke --certificate c.json",
        "check m.kripke --certificate c.json",
        "translate m.kripke --to hoa",
    ] {
        let ran = sandbox.run(&format!("{command} {holds} {fails}"));
        assert!(ran.code == 2 && ran.err.contains("one property"), "{ran:?}");
    }
}

#[test]
fn each_property_that_a_file_states_is_decided() {
    let text = "//@ ltl invariant a: [] AP(x < 2);\n//@ ltl invariant b: [] AP(x < 1);\nint x; int main(void) { x++; }";
    let sandbox = Sandbox::with("p.c", text);
    let report = sandbox.verify("p.c");
    let each = report["properties"]
        .as_array()
        .unwrap()
        .iter()
        .map(|own| format!("{} {}", own["verdict"], own["property"]));
    assert!(each.eq([r#""holds" "[] AP(x < 2)""#, r#""fails" "[] AP(x < 1)""#]), "{report}");
    assert_eq!(sandbox.verify("p.c --safety")["verdict"], "holds");
    let ran = sandbox.run("verify p.c --certificate c.json");
    assert!(
        ran.code == 2 && ran.err.contains("p.c:2") && ran.err.contains("second `ltl invariant`"),
        "{ran:?}"
    );
}

#[test]
fn a_snippet_or_a_formula_of_another_logic_gets_a_hint() {
    for (text, arguments, hint) in [
        ("int x;\nwhile (x < 5) x++;", "--safety", "a statement belongs in a function"),
        ("int f(int n) { return n; }", "--safety", "a run starts there"),
        ("int main(void) {}", "--mu '<a>true'", "need a finite model, or --hfl"),
        ("int main(void) {}", r"--mu '(\Z. Z) true'", "only --hfl has functions"),
    ] {
        let ran = Sandbox::with("p.c", text).run(&format!("verify p.c {arguments}"));
        assert!(ran.code == 2 && ran.err.contains(hint), "{ran:?}");
    }
}

#[test]
fn a_page_changes_nothing_else_and_replaces_no_input() {
    let sandbox = sandbox();
    let (plain, paged) = (
        sandbox.run("verify p.c --termination"),
        sandbox.run("verify p.c --termination --html p.html"),
    );
    assert_eq!((plain.code, plain.out), (paged.code, paged.out));
    let page = sandbox.read("p.html");
    assert!(
        page.contains("// &lt;b&gt;&amp;") && page.contains("ranking") && !page.contains("src="),
        "{page}"
    );

    sandbox.write("q.c", "#include \"p.c\"\n");
    let before = sandbox.read("p.c");
    for arguments in [
        "p.c --html p.c",
        "q.c --html ./p.c",
        "p.c --html x --certificate x",
        "p.c --html missing/p.html",
    ] {
        let ran = sandbox.run(&format!("verify --termination {arguments}"));
        assert!(ran.code == 2 && ran.err.contains("cannot write the page"), "{arguments}: {ran:?}");
    }
    assert_eq!(sandbox.read("p.c"), before);
}

#[test]
fn the_help_the_manual_page_and_the_completions_have_every_command() {
    let sandbox = Sandbox::new();
    let (page, bash) = (sandbox.run("man").out, sandbox.run("completions bash").out);
    for command in
        ["verify", "check", "translate", "bench", "formula", "solve", "t2", "completions", "man"]
    {
        assert!(
            sandbox.run(&format!("{command} --help")).out.contains(&format!("muprove {command}")),
            "{command}"
        );
        assert!(sandbox.run(&format!("{command} -h")).out.contains("Example"), "{command}");
        assert!(page.contains(&format!(".SH MUPROVE {}\n", command.to_uppercase())), "{command}");
        assert!(bash.contains(&format!("muprove,{command})")), "{command}");
    }
    assert!(page.contains(r"\-\-linear\-mu") && bash.contains("--linear-mu"));
    let version = sandbox.run("--version").out;
    let z3 = version.strip_prefix(concat!("muprove ", env!("CARGO_PKG_VERSION"), " (Z3 ")).unwrap();
    assert!(
        z3.trim_end_matches(")\n").split('.').map(|own| own.parse::<u32>().is_ok()).eq([true; 3]),
        "{version}"
    );
}

#[test]
fn a_closed_pipe_changes_no_exit_code() {
    let sandbox = sandbox();
    sandbox.write("c.alfp", "universe a; p(a);");
    for (arguments, code) in [
        ("verify p.c --ltl 'G y'", 1),
        ("formula valid p", 1),
        ("solve c.alfp", 0),
        ("bench . --safety", 0),
        ("man", 0),
        ("completions zsh", 0),
        ("--help", 0),
        ("verify", 2),
    ] {
        let (_, closed) = std::io::pipe().unwrap();
        let status = sandbox
            .command(arguments)
            .stdout(closed.try_clone().unwrap())
            .stderr(closed)
            .stdin(Stdio::null())
            .status();
        assert_eq!(status.unwrap().code(), Some(code), "{arguments}");
    }
}

#[test]
fn a_missing_preprocessor_is_named() {
    let sandbox = Sandbox::with("p.c", "#define N 1\nint main(void) {}");
    let output = sandbox
        .command("verify p.c --safety")
        .env("PATH", sandbox.path("nothing"))
        .output()
        .unwrap();
    assert!(
        output.status.code() == Some(2)
            && String::from_utf8_lossy(&output.stderr).contains("install gcc"),
        "{output:?}"
    );
}
