//! Our C library and its headers against glibc, on each target that the system's compiler has.

use std::path::Path;
use std::process::Command;

use crate::{Sandbox, seeds};

/// Runs a script of `tests/libc` in an empty folder.
fn agrees(script: &str) {
    if !cfg!(all(target_os = "linux", target_env = "gnu", target_arch = "x86_64")) {
        return;
    }
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    for target in ["-m64", "-m32"] {
        let sandbox = Sandbox::with("probe.c", "#include <errno.h>\nint main(void) {}\n");
        let mut probe = Command::new("cc");
        probe.args([target, "probe.c"]).current_dir(sandbox.path(""));
        if target == "-m32" && !probe.output().unwrap().status.success() {
            continue;
        }
        let output = Command::new("sh")
            .arg(root.join("tests/libc").join(script))
            .arg(root.join("frontend/src/c/libc"))
            .arg(target)
            .arg(seeds(20_000).end.to_string())
            .current_dir(sandbox.path(""))
            .output()
            .unwrap();
        let (out, err) = (&output.stdout, &output.stderr);
        let (out, err) = (String::from_utf8_lossy(out), String::from_utf8_lossy(err));
        assert!(output.status.success(), "{script} {target}\n{out}{err}");
    }
}

#[test]
fn the_library_does_what_glibc_does() {
    agrees("functions.sh");
}

#[test]
fn the_headers_say_what_glibcs_do() {
    agrees("headers.sh");
}
