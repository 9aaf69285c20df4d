//! With a memory error planted, we fail at the line where the address sanitizer does.

use std::process::Command;

use muprove_frontend::DataModel;

use super::sources::planted;
use super::{gcc, ours};
use crate::{Sandbox, seeds};

const BATCH: u64 = 40;

/// One executable for all the programs, whose argument is the seed of the one to run.
fn link(seeds: impl Iterator<Item = u64>) -> Sandbox {
    let (sandbox, mut includes, mut cases) = (Sandbox::new(), String::new(), String::new());
    for seed in seeds {
        sandbox.write(&format!("planted{seed}.c"), planted(seed).0);
        includes += &format!(
            "#define main main{seed}\n#include \"planted{seed}.c\"\n#undef main\n#undef BUG\n"
        );
        cases += &format!("case {seed}: return main{seed}();\n");
    }
    let main =
        format!("int main(int argc, char **argv) {{ switch (atoi(argv[1])) {{\n{cases}}} }}");
    sandbox.write("program.c", includes + &main);
    gcc::compile(&sandbox, "-g -fno-builtin -fsanitize=address");
    sandbox
}

/// The program's innermost line on the stack of the sanitizer's report, if there is one.
fn reported_line(sandbox: &Sandbox, seed: u64) -> Option<String> {
    let output = Command::new(sandbox.path("native"))
        .arg(seed.to_string())
        .env("ASAN_OPTIONS", "detect_stack_use_after_return=1:detect_leaks=0")
        .output()
        .unwrap();
    let report = String::from_utf8_lossy(&output.stderr);
    let (_, place) = report.split_once(&format!("planted{seed}.c:"))?;
    Some(place.chars().take_while(char::is_ascii_digit).collect())
}

#[test]
fn planted_memory_errors_fail_where_the_address_sanitizer_does() {
    for batch in seeds(2).map(|number| number * BATCH..(number + 1) * BATCH) {
        let sandbox = link(batch.clone());
        for seed in batch {
            let ((text, faulty), theirs) = (planted(seed), reported_line(&sandbox, seed));
            assert_eq!(theirs.is_some(), faulty, "{text}\nseed {seed}: the sanitizer disagrees");
            let failure = ours::checksum(&text, DataModel::Lp64).err();
            let ours = failure.as_ref().and_then(|own| own.split(':').next());
            assert_eq!(ours, theirs.as_deref(), "{text}\nseed {seed}: {failure:?}");
        }
    }
}
