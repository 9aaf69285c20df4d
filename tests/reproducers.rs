//! A harness from `--reproduce` makes the compiled program fail, and does not make its twin fail.

use std::process::Command;

use crate::Sandbox;

/// What the program says to standard error if it fails, when it is built as its harness tells.
fn failure(sandbox: &Sandbox, bug: &str) -> Option<String> {
    let harness = sandbox.read("harness.c");
    let command = harness.lines().find_map(|line| line.strip_prefix("//   gcc ")).unwrap();
    let arguments = shlex::split(&command.replace("BUG=1", bug)).unwrap();
    let built = Command::new("gcc").args(arguments).current_dir(sandbox.path("")).output().unwrap();
    assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stderr));
    let ran =
        Command::new(sandbox.path("reproducer")).current_dir(sandbox.path("")).output().unwrap();
    (!ran.status.success()).then(|| String::from_utf8_lossy(&ran.stderr).into_owned())
}

fn confirm(name: &str, text: &str, arguments: &str, expected: &str) {
    let sandbox = Sandbox::with("program.c", text);
    let ran = sandbox.run(&format!("verify program.c {arguments} -D BUG=1 --reproduce harness.c"));
    assert!(ran.code == 1 && !ran.err.contains("reproducer"), "{name}: {ran:?}");
    let said = failure(&sandbox, "BUG=1").unwrap_or_default();
    assert!(said.contains(expected), "{name}: {said}\n{}", ran.out);
    assert_eq!(failure(&sandbox, "BUG=0"), None, "{name}");
}

#[test]
fn each_counterexample_happens_natively_and_not_in_the_mended_program() {
    let mut parts = include_str!("c/reproducers.txt").split("\n=== ");
    let preamble = parts.next().unwrap();
    for (header, text) in parts.map(|part| part.split_once('\n').unwrap()) {
        let [name, arguments, expected] = Vec::from_iter(header.split(" | "))[..] else {
            panic!("{header}")
        };
        confirm(name, &format!("{preamble}\n{text}"), arguments, expected);
    }
}

#[test]
#[cfg(target_arch = "x86_64")]
fn volatile_objects_and_devices_are_read_as_in_the_trace() {
    let text = "#include <assert.h>\nvolatile short flag;\n#define PORT (*(volatile unsigned *)0x40002000)\n\
        int main(void) {\n  PORT = 1;\n  flag = 0;\n  int a = flag, b = flag, c = PORT;\n  \
        assert(!(BUG && a == 3 && b == -4 && c == 77));\n}\n";
    confirm("volatile", text, "--safety", "Assertion");
}

#[test]
fn the_error_function_is_known_behind_a_macro() {
    let text = "void reach_error(void) {}\n#define GIVE_UP reach_error()\n\
        int main(void) {\n  if (BUG) GIVE_UP;\n}\n";
    confirm("macro", text, "--safety", "the error function is called");
}

#[test]
fn what_a_harness_cannot_supply_is_named() {
    let sandbox = Sandbox::with("p.c", "int main(void) {\n  int n;\n  assert(n != 5);\n}\n");
    let ran = sandbox.run("verify p.c --safety --reproduce harness.c");
    assert!(ran.err.contains("cannot supply the value of `n`"), "{ran:?}");
    let ran = sandbox.run("verify p.c --termination --reproduce none.c");
    assert!(
        ran.code == 0 && ran.err.contains("no counterexample") && !sandbox.path("none.c").exists()
    );
}

#[test]
fn no_input_and_no_other_output_is_overwritten() {
    let sandbox = Sandbox::with("p.c", "int main(void) { assert(0); }\n");
    sandbox.write("q.c", "int q;\n");
    for flags in
        ["--reproduce p.c", "q.c --reproduce q.c", "--sarif p.c", "--sarif out --reproduce out"]
    {
        assert_eq!(sandbox.run(&format!("verify p.c {flags} --safety")).code, 2, "{flags}");
    }
    assert!(sandbox.read("p.c").contains("assert") && sandbox.read("q.c") == "int q;\n");
}
