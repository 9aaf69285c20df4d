//! Says what to install if there is no Z3, and lets the program find one that is not where the
//! system looks for libraries.

use std::env;
use std::process::{Command, Stdio};

const MISSING: &str = "muprove needs Z3's library, which the linker cannot find. Install libz3-dev \
    (Debian, Ubuntu), z3-devel (Fedora) or z3 (Arch), or set Z3_LIBRARY_PATH_OVERRIDE to the folder \
    of libz3.so, or build with `--features vendored`.";

fn main() {
    println!("cargo::rerun-if-env-changed=Z3_LIBRARY_PATH_OVERRIDE");
    // The archive has Z3 there.
    println!("cargo::rustc-link-arg-bins=-Wl,-rpath,$ORIGIN/../lib/muprove");
    if let Ok(folder) = env::var("Z3_LIBRARY_PATH_OVERRIDE") {
        println!("cargo::rustc-link-arg=-Wl,-rpath,{folder}");
    } else if env::var_os("CARGO_FEATURE_VENDORED").is_none() && !has_z3() {
        println!("cargo::error={MISSING}");
    }
}

fn has_z3() -> bool {
    let succeeds = |program, arguments: &[&str]| {
        Command::new(program)
            .args(arguments)
            .stderr(Stdio::null())
            .status()
            .is_ok_and(|status| status.success())
    };
    let probe = format!("{}/probe", env::var("OUT_DIR").unwrap_or_default());
    // Flags for the linker may name a folder that only the build itself gets to see.
    let hinted = env::var("CARGO_ENCODED_RUSTFLAGS").is_ok_and(|flags| flags.contains("-L"));
    hinted
        || succeeds("pkg-config", &["--exists", "z3"])
        || succeeds("cc", &["-shared", "-lz3", "-o", &probe])
}
