//! Our reading of C against the system's compiler: the interpreter, and the traces that we print.

mod checksums;
mod floats;
mod gcc;
mod generate;
mod grammar;
mod objects;
mod ours;
mod sanitizer;
mod sources;

use std::collections::BTreeSet;
use std::process::Command;

use muprove_frontend::{DataModel, Integers};
use muprove_ir::program::{Kind, Variable};
use serde_json::Value;

use crate::{Sandbox, late, seeds, steps};
use generate::{GLOBALS, program};

/// Takes the inputs from the command line, and prints the line and the globals at each `SEEN`.
/// The last input repeats.
const HARNESS: &str = r#"
#include <stdio.h>
#include <stdlib.h>
#define SEEN seen(__LINE__);
static void seen(int line);
#define main program
#include "program.c"
#undef main
static char **inputs;
static int budget = 5000;
static void seen(int line) { printf("%d %d %d %d\n", line, a, b, c); if (!--budget) exit(0); }
int __VERIFIER_nondet_int(void) { return atoi(inputs[1] ? *inputs++ : *inputs); }
int main(int argc, char **argv) { inputs = argv + 1; program(); seen(0); }
"#;

fn run_natively(sandbox: &Sandbox, inputs: &[&str]) -> Vec<String> {
    compile_and_run(sandbox, HARNESS, inputs)
}

fn compile_and_run(sandbox: &Sandbox, harness: &str, inputs: &[&str]) -> Vec<String> {
    sandbox.write("harness.c", harness);
    let mut compiler = Command::new("cc");
    let compiled = compiler
        .args(["-w", "-std=gnu11", "-fwrapv", "-fsigned-char", "-o", "native", "harness.c"])
        .current_dir(sandbox.path(""))
        .output()
        .unwrap();
    assert!(compiled.status.success(), "{}", String::from_utf8_lossy(&compiled.stderr));
    let output = Command::new(sandbox.path("native")).args(inputs).output().unwrap();
    String::from_utf8(output.stdout).unwrap().lines().map(String::from).collect()
}

#[test]
fn structs_arrays_and_all_integer_types_end_as_in_the_compiled_program() {
    for seed in seeds(60) {
        let text = objects::program(seed);
        let (program, machine) = ours::run(&text, Integers::Wrap, DataModel::Lp64, 1).unwrap();
        let global = |own: &(&Variable, _)| {
            own.0.kind == Kind::Named && own.0.owner.is_none() && own.0.name != "calls"
        };
        let (mut ours, mut prints) = (Vec::new(), String::new());
        for (Variable { name, .. }, value) in
            program.variables.iter().zip(&machine.values).filter(global)
        {
            ours.push(format!("{name} {value}"));
            prints += &format!(
                "printf({name} < 0 ? \"{name} %ld\\n\" : \"{name} %lu\\n\", (long) {name});\n"
            );
        }
        let harness = format!(
            "#define main program\n#include \"program.c\"\n#undef main\nint main(void) {{ program();\n{prints}}}"
        );
        let theirs = compile_and_run(&Sandbox::with("program.c", &text), &harness, &[]);
        let different: Vec<_> = ours.iter().zip(&theirs).filter(|(a, b)| a != b).collect();
        assert!(
            different.is_empty() && theirs.len() == ours.len() && ours.len() > 60,
            "seed {seed}: {different:?}\n{text}"
        );
    }
}

#[test]
fn the_interpreter_ends_in_the_state_that_the_compiled_program_does() {
    for seed in seeds(100) {
        let (text, input) = (program(seed, false), seed.cast_signed() % 4);
        let (_, machine) = ours::run(&text, Integers::Unbounded, DataModel::Lp64, input).unwrap();
        let ours = format!("0 {} {} {}", machine.values[0], machine.values[1], machine.values[2]);
        let theirs = run_natively(&Sandbox::with("program.c", &text), &[&input.to_string()]);
        assert_eq!(Some(&ours), theirs.last(), "seed {seed}\n{text}");
    }
}

/// Feeds a trace's inputs to the compiled program, which must store what the trace says it does.
/// A cycle that comes back to the same state is run three times.
fn replay(sandbox: &Sandbox, trace: &Value) {
    let turns = if trace["repetition"] == "same-state" { 3 } else { 1 };
    let all: Vec<&Value> =
        steps(trace, "stem").iter().chain((0..turns).flat_map(|_| steps(trace, "loop"))).collect();
    let inputs = all
        .iter()
        .flat_map(|step| steps(step, "inputs"))
        .map(|input| input["value"].as_str().unwrap());
    let printed = run_natively(sandbox, &inputs.chain(["0"]).collect::<Vec<_>>());
    // How many lines the steps so far may have printed, which a fold leaves open.
    let mut counts = BTreeSet::from([0]);
    for step in all {
        let values = GLOBALS.map(|name| step["values"][name].as_str().unwrap()).join(" ");
        let stores =
            steps(step, "changed").iter().any(|name| GLOBALS.iter().any(|global| name == global));
        let next = |line: &Value| {
            let fits = |count: &&usize| printed.get(**count) == Some(&format!("{line} {values}"));
            counts.iter().filter(fits).map(|count| count + 1).collect()
        };
        counts = match step["kind"].as_str().unwrap() {
            "step" if stores => next(&step["line"]),
            "fold" if stores => {
                let fits = |&i: &usize| printed[i].split_once(' ').unwrap().1 == values;
                (*counts.first().unwrap()..printed.len()).filter(fits).map(|i| i + 1).collect()
            }
            "end" => next(&0.into()),
            _ => continue,
        };
        assert!(
            !counts.is_empty(),
            "the compiled program does not take {step}\n{}",
            sandbox.read("program.c")
        );
        if step["kind"] == "end" {
            return;
        }
    }
}

#[test]
fn counterexamples_replay_on_the_compiled_program() {
    let mut replayed = 0;
    for seed in seeds(60) {
        let property = [
            "--ctl 'AG(a + b < 5)'",
            "--ctl 'AG(a == 1 -> AF c > 0)'",
            "--ctl 'AF(terminated && a != b)'",
            "--ltl 'FG a < b || G c < 0'",
        ][seed as usize % 4];
        let sandbox = Sandbox::with("program.c", program(seed, true));
        let report = sandbox.verify(&format!("program.c {property} --timeout 2"));
        if report["verdict"] == "fails" && !late(&report) {
            assert!(
                !report["trace"].is_null(),
                "seed {seed}: {report}\n{}",
                sandbox.read("program.c")
            );
            replay(&sandbox, &report["trace"]);
            replayed += 1;
        }
    }
    assert!(replayed >= seeds(60).count() / 3, "only {replayed} fail");
}

#[test]
fn loops_and_folds_replay_on_the_compiled_program() {
    let text = "#ifndef SEEN\n#define SEEN\n#endif\nint __VERIFIER_nondet_int(void);\nint a, b, c;\n\
        int main(void) {\n\
        while (__VERIFIER_nondet_int()) { a++; SEEN }\n\
        while (a == 300) {\n\
        b = __VERIFIER_nondet_int(); SEEN\n\
        if (b != 7) break;\n\
        c = 1 - c; SEEN\n\
        }\nreturn 0;\n}\n";
    let sandbox = Sandbox::with("program.c", text);
    let report = sandbox.verify("program.c --ctl 'AG(a == 300 -> AF(a > 300 || terminated))'");
    assert!(steps(&report["trace"], "stem").iter().any(|step| step["kind"] == "fold"), "{report}");
    assert!(!steps(&report["trace"], "loop").is_empty());
    replay(&sandbox, &report["trace"]);
}
