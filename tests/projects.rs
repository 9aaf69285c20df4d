//! A project in its own words: its files, its compile commands, its entries and its calls.

use serde_json::{Value, json};

use crate::{Sandbox, committed, warnings};

const MAIN: &str = "#include \"limit.h\"\nstatic int count;\nint next(void);\nint main(void) {\n  \
    while (next() < LIMIT) count++;\n  assert(count == ROUNDS);\n}\n";
const COUNTER: &str = "static int count;\nint next(void) { return count += STEP; }\n";
const FILES: &str = "src/main.c lib/counter.c";
const FLAGS: &str = "-I include -DROUNDS=2 -DSTEP=2";
const DATABASE: &str = "--compile-commands build/compile_commands.json";

fn project() -> Sandbox {
    let sandbox = Sandbox::with("src/main.c", MAIN);
    sandbox.write("lib/counter.c", COUNTER);
    sandbox.write("include/limit.h", "#define LIMIT 6\n");
    sandbox
}

fn write_database(sandbox: &Sandbox, entries: Value) {
    sandbox.write("build/compile_commands.json", entries.to_string());
}

/// One file `p.c`, which this command compiles.
fn compiled_by(command: &str, text: &str) -> Sandbox {
    let sandbox = Sandbox::with("p.c", text);
    let command = format!("{command} -c p.c");
    write_database(&sandbox, json!([{ "directory": "..", "file": "p.c", "command": command }]));
    sandbox
}

#[track_caller]
fn answers(sandbox: &Sandbox, arguments: &str, verdict: &str) {
    assert_eq!(sandbox.verify(arguments)["verdict"], verdict, "{arguments}");
}

#[track_caller]
fn refuses(sandbox: &Sandbox, arguments: &str, parts: &[&str]) {
    let ran = sandbox.run(&format!("verify {arguments}"));
    let told = parts.iter().all(|own| ran.err.contains(own));
    assert!(ran.code == 2 && ran.out.is_empty() && told, "{arguments}: {ran:?}");
}

#[test]
fn a_static_is_named_by_its_file() {
    for (file, verdict) in [("main.c", "holds"), ("counter.c", "fails")] {
        answers(&project(), &format!("{FILES} {FLAGS} --ltl 'G \"{file}\"::count <= 2'"), verdict);
    }
}

#[test]
fn a_trace_names_files_as_they_were_given() {
    let ran = project().run(&format!("verify {FILES} -I include -DROUNDS=2 -DSTEP=3 --safety"));
    assert!(ran.out.contains("a false assertion at src/main.c:6"), "{ran:?}");
    assert!(ran.out.contains(" lib/counter.c:2 "), "{ran:?}");
}

#[test]
fn a_function_of_a_file_that_is_left_out_returns_anything() {
    let ran = project().run(&format!("verify src/main.c {FLAGS} --safety"));
    assert!(ran.code == 1 && ran.out.contains("next() has no body"), "{ran:?}");
}

#[test]
fn an_atom_that_names_nothing_is_refused() {
    let cases: [(&str, &[&str]); 3] = [
        ("\"other.c\"::count == 0", &["no file `other.c`", "`counter.c`"]),
        ("next::step == 0", &["`next` has no variable `step`"]),
        ("call(nxt)", &["no function `nxt`", "did you mean `next`"]),
    ];
    for (atom, parts) in cases {
        refuses(&project(), &format!("{FILES} {FLAGS} --ltl 'G({atom})'"), parts);
    }
}

#[test]
fn each_file_has_its_own_flags_in_cmakes_commands() {
    let sandbox = project();
    let root = sandbox.path("");
    let root = root.to_str().unwrap().trim_end_matches('/');
    let entry = |file: &str, flags: &str| {
        json!({
            "directory": format!("{root}/build"),
            "command": format!("/usr/bin/cc {flags} -O2 -MD -MF a.d -o a.o -c {root}/{file}"),
            "file": format!("{root}/{file}"),
            "output": "a.o",
        })
    };
    let main = entry("src/main.c", &format!("-DROUNDS=\"(1 + 1)\" -DSTEP=9 -I{root}/include"));
    for (step, verdict) in [(2, "holds"), (3, "fails")] {
        write_database(&sandbox, json!([main, entry("lib/counter.c", &format!("-DSTEP={step}"))]));
        answers(&sandbox, &format!("{FILES} {DATABASE} --safety"), verdict);
    }
}

#[test]
fn bears_arguments_are_read_from_their_directories_and_ours_win() {
    let sandbox = project();
    let main = ["cc", "-c", "-isystem", "../include", "-D", "ROUNDS=1 + 1", "main.c"];
    let counter = ["cc", "-c", "-DSTEP=1", "-USTEP", "-D", "STEP=2", "-o", "a.o", "counter.c"];
    let entries = json!([
        { "directory": sandbox.path("src"), "file": "main.c", "arguments": main },
        { "directory": sandbox.path("lib"), "file": "counter.c", "arguments": counter },
    ]);
    write_database(&sandbox, entries);
    answers(&sandbox, &format!("{FILES} {DATABASE} --safety"), "holds");
    answers(&sandbox, &format!("{FILES} {DATABASE} --safety -DSTEP=3"), "fails");
}

#[test]
fn a_cross_compiler_gives_the_data_model() {
    let text = "int main(void) { assert(sizeof(int) == INT && sizeof(long) == LONG); }";
    let task = format!("p.c {DATABASE} --safety");
    for (command, int, long, unsigned_char) in [
        ("arm-none-eabi-gcc -mcpu=cortex-m4 -mthumb --specs=nano.specs", 4, 4, true),
        ("arm-none-eabi-gcc -fsigned-char -ffunction-sections", 4, 4, false),
        ("ccache /opt/avr/bin/avr-gcc -mmcu=atmega328p -Os", 2, 4, false),
        ("clang --target=riscv32-unknown-elf -march=rv32imac", 4, 4, true),
        ("riscv64-unknown-elf-gcc -mabi=ilp32", 4, 4, true),
        ("aarch64-linux-gnu-gcc", 4, 8, true),
        ("gcc -m32", 4, 4, false),
    ] {
        let ran =
            compiled_by(command, text).run(&format!("verify {task} -DINT={int} -DLONG={long}"));
        assert_eq!((ran.code, ran.out.contains("-fsigned-char")), (0, unsigned_char), "{ran:?}");
    }
    let sandbox = compiled_by("gcc -m32", text);
    answers(&sandbox, &format!("{task} -DINT=4 -DLONG=8"), "fails");
    answers(&sandbox, &format!("{task} -DINT=4 -DLONG=8 --data-model lp64"), "holds");
}

#[test]
fn a_command_may_ask_for_wrapping_and_include_a_header() {
    let text = "int main(void) { int most = MOST; assert(most + 1 < 0); }";
    for (flag, verdict) in [("-fwrapv", "holds"), ("-O2", "fails")] {
        let sandbox = compiled_by(&format!("gcc {flag} -include config.h"), text);
        sandbox.write("config.h", "#define MOST 2147483647\n");
        answers(&sandbox, &format!("p.c {DATABASE} --safety"), verdict);
    }
}

#[test]
fn under_fast_math_comparisons_are_not_modelled() {
    let text = "int main(void) { double large = 1e999; assert(large > 1); }";
    for (flag, verdict) in
        [("-O2", "holds"), ("-ffast-math", "unknown"), ("-Ofast", "unknown"), ("-m32", "unknown")]
    {
        let report =
            compiled_by(&format!("gcc {flag}"), text).verify(&format!("p.c {DATABASE} --safety"));
        assert_eq!(report["verdict"], verdict, "{flag}");
    }
}

#[test]
fn every_spelling_of_a_definition_is_followed() {
    let text = "int main(void) {\n#if defined BUG || __STDC_VERSION__ < 201112L || __OPTIMIZE__ || __arm__\n\
        assert(0);\n#endif\n}\n";
    for (command, verdict) in [
        ("gcc @outer.rsp", "fails"),
        ("gcc @outer.rsp -UBUG", "holds"),
        ("gcc -Wp,-DOTHER,-DBUG", "fails"),
        ("clang -Xclang -D -Xclang BUG", "fails"),
        ("gcc --define-macro=BUG", "fails"),
        ("gcc --define-macro BUG --undefine-macro BUG", "holds"),
        ("gcc -std=c99", "fails"),
        ("gcc -std=c11 -O2 -O0", "holds"),
        ("gcc -Os", "fails"),
        ("arm-none-eabi-gcc", "fails"),
    ] {
        let sandbox = compiled_by(command, text);
        sandbox.write("outer.rsp", "-Wall\n@inner.rsp\n");
        sandbox.write("inner.rsp", "'-DBUG=1 + 1'\n");
        assert_eq!(
            sandbox.verify(&format!("p.c {DATABASE} --safety"))["verdict"],
            verdict,
            "{command}"
        );
    }
}

#[test]
fn a_command_that_cannot_be_followed_is_refused() {
    for (command, message) in [
        ("gcc -fshort-enums", "`-fshort-enums` is not supported"),
        ("gcc -funsigned-char", "`-funsigned-char` is not supported"),
        ("gcc -O2 @flags.rsp", "cannot read the flags of `@flags.rsp`"),
        ("gcc -include gone.h", "cannot find gone.h"),
        ("gcc '-DOPEN", "cannot split"),
    ] {
        let sandbox = compiled_by(command, "int main(void) {}");
        let parts = ["compile_commands.json", message, "p.c"];
        refuses(&sandbox, &format!("p.c {DATABASE} --safety"), &parts);
    }
}

#[test]
fn a_bad_database_is_refused_with_its_name() {
    let sandbox = Sandbox::with("p.c", "int main(void) {}");
    let task = format!("p.c {DATABASE} --safety");
    refuses(&sandbox, &task, &["cannot read build/compile_commands.json"]);
    for (text, message) in [
        ("", "no list of compile commands"),
        ("{}", "no list of compile commands"),
        ("[\n{,", "compile_commands.json:2"),
        (r#"[{"file": "p.c"}]"#, "missing field `directory`"),
        (r#"[{"directory": "..", "file": "p.c", "arguments": "cc p.c"}]"#, "expected a sequence"),
        (r#"[{"directory": "..", "file": "p.c"}]"#, "nor `arguments` for p.c"),
        (r#"[{"directory": ".", "file": "p.c", "command": "cc p.c"}]"#, "no command for p.c"),
        ("[]", "no command for p.c"),
    ] {
        sandbox.write("build/compile_commands.json", text);
        refuses(&sandbox, &task, &["compile_commands.json", message]);
    }
}

#[test]
fn an_entry_may_be_in_any_file() {
    for (count, verdict) in [(2, "holds"), (4, "fails")] {
        let property = format!("--ltl 'F \"counter.c\"::count == {count}'");
        answers(&project(), &format!("{FILES} {FLAGS} --entry next {property}"), verdict);
    }
}

#[test]
fn an_entry_must_be_a_function_with_a_body() {
    for (files, entry, message) in [
        (FILES, "--entry nxt", "did you mean `next`"),
        (FILES, "--entry count", "does not define a function `count`"),
        ("src/main.c", "--entry next", "does not define a function `next`"),
        ("lib/counter.c", "", "the function that --entry names"),
    ] {
        refuses(&project(), &format!("{files} {FLAGS} {entry} --safety"), &[message]);
    }
}

#[test]
fn only_what_the_entry_reaches_must_be_modelled() {
    let text = "void sleep_now(void) { asm(\"wfi\"); }\nint half(int n) { return n / 2; }\n";
    let sandbox = Sandbox::with("p.c", text);
    answers(&sandbox, "p.c --entry half --safety", "holds");
    refuses(&sandbox, "p.c --entry sleep_now --safety", &["p.c:1", "`asm`"]);
}

#[test]
fn a_rule_on_calls_that_is_never_put_to_the_test_warns() {
    let sandbox = Sandbox::with("p.c", committed("tests/cases/call_atoms.c"));
    // A busy machine may have no time left for the warning.
    let said = |property: &str| {
        let reports = (0..12).map(|_| sandbox.verify(&format!("p.c -DLEAKS=0 --ltl '{property}'")));
        let reports = reports.inspect(|own| assert_eq!(own["verdict"], "holds", "{property}"));
        reports.map(|own| warnings(&own).join("\n")).find(|own| !own.is_empty()).unwrap_or_default()
    };
    assert!(said("G(arg(1) == 7 -> F call(release))").contains("`arg(1) == 7` is never true"));
    assert!(said("F(total == 99 || call(release))").contains("`total == 99` has no effect"));
    assert_eq!(said("G(call(acquire) -> F call(release))"), "");
}
