//! Compiles and runs a program natively.

use std::process::Command;

use crate::Sandbox;

/// Compiles the sandbox's `program.c` to `native`.
pub fn compile(sandbox: &Sandbox, flags: &str) {
    let compiled = Command::new("gcc")
        .args(["-w", "-std=gnu11", "-fwrapv", "-fsigned-char", "-o", "native", "program.c"])
        .args(flags.split_whitespace())
        .current_dir(sandbox.path(""))
        .output()
        .unwrap();
    assert!(compiled.status.success(), "{}", String::from_utf8_lossy(&compiled.stderr));
}

/// The checksum that the compiled program prints.
pub fn checksum(text: &str, flags: &str) -> u64 {
    let sandbox = Sandbox::with("program.c", text);
    compile(&sandbox, flags);
    let output = Command::new(sandbox.path("native")).output().unwrap();
    assert!(output.status.success(), "{output:?}\n{text}");
    String::from_utf8(output.stdout).unwrap().trim().parse().unwrap()
}
