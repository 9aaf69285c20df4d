//! End-to-end tests, which run the built program as a user would.

mod bench;
mod c_faults;
mod capacity;
mod certificates;
mod clarity;
mod commands;
mod errors;
mod evidence;
mod files;
mod finite;
mod formulas;
mod headers;
mod libc_model;
mod library;
mod limits;
mod linking;
mod lowered;
mod manual;
mod memory;
mod native;
mod oracle;
mod precondition;
mod projects;
mod released;
mod reports;
mod reprint;
mod reproducers;
mod results;
mod t2;
mod termination;
mod threads;
mod traces;

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

/// What one run of the program did.
#[derive(Debug)]
struct Ran {
    code: i32,
    out: String,
    err: String,
}

/// A folder that the program runs in.
struct Sandbox(tempfile::TempDir);

impl Sandbox {
    fn new() -> Sandbox {
        Sandbox(tempfile::tempdir().unwrap())
    }

    fn with(name: &str, text: impl AsRef<[u8]>) -> Sandbox {
        let sandbox = Sandbox::new();
        sandbox.write(name, text);
        sandbox
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// The program with shell-quoted arguments.
    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_muprove"));
        command.args(shlex::split(arguments).unwrap()).current_dir(self.0.path());
        command
    }

    fn run(&self, arguments: &str) -> Ran {
        let output = self.command(arguments).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Ran {
            code: output.status.code().unwrap_or(-1),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }

    /// The object that `verify --json` prints.
    fn verify(&self, arguments: &str) -> Value {
        let ran = self.run(&format!("verify {arguments} --json"));
        serde_json::from_str(&ran.out).unwrap_or_else(|_| panic!("verify {arguments}: {ran:?}"))
    }
}

/// The text of a file of the repository.
fn committed(path: impl AsRef<Path>) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}

/// The steps of a trace's `stem` or `loop`.
fn steps<'a>(trace: &'a Value, part: &str) -> &'a [Value] {
    trace[part].as_array().unwrap()
}

/// A report's warnings, but for Z3's crashes, which depend on how far each attempt gets.
fn warnings(report: &Value) -> Vec<&str> {
    let all = report["warnings"].as_array().unwrap().iter().filter_map(Value::as_str);
    all.filter(|warning| !warning.contains(") stopped: its process")).collect()
}

/// Whether the time ran out before the verdict or before its trace.
fn late(report: &Value) -> bool {
    report["verdict"] == "unknown" || warnings(report).iter().any(|own| own.contains("time limit"))
}

/// How many random cases a test runs. `MUPROVE_ROUNDS=20` makes that twenty times as many.
fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("MUPROVE_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap())
}

/// Whether the warning tells that a `holds` of this program is empty in some way.
fn is_of_emptiness(warning: &str) -> bool {
    ["has no effect here", "the premise `", "no run is fair", "no fair way on"]
        .iter()
        .any(|own| warning.contains(own))
}
