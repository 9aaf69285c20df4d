//! The `muprove` command: the only code that prints.

mod artefacts;
mod bench;
mod cli;
mod commands;
mod console;
mod manual;
mod status;
mod supervise;
mod t2;
mod verify;

use std::process::ExitCode;

use muprove_driver::report::Verdict;

use cli::Command;

/// Terms, trees and Z3 all make many small blocks. On Linux it replaces `malloc` for Z3 too.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// How the command ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Exit {
    /// The property holds, or the command did its job.
    Yes = 0,
    /// The property fails, or a benchmark got a wrong verdict.
    No = 1,
    BadInput = 2,
    Unknown = 3,
    /// A fault of ours.
    Fault = 4,
}

impl From<Verdict> for Exit {
    fn from(verdict: Verdict) -> Exit {
        match verdict {
            Verdict::Holds => Exit::Yes,
            Verdict::Fails => Exit::No,
            Verdict::Unknown => Exit::Unknown,
        }
    }
}

/// How a command ends, where the error is an end that has been explained on standard error.
type Ending = Result<Exit, Exit>;

fn main() -> ExitCode {
    let command = cli::parse();
    let exit = supervise::main(|interrupt| match command {
        Command::Verify(options) => verify::run(options, interrupt),
        Command::Check(options) => commands::check(options, interrupt),
        Command::Translate(options) => commands::translate(options, interrupt),
        Command::Bench(options) => bench::run(&options, interrupt),
        Command::Formula(options) => commands::formula(options, interrupt),
        Command::Solve(options) => commands::solve(options, interrupt),
        Command::T2(options) => t2::run(options, interrupt),
        Command::Completions { shell } => manual::completions(shell),
        Command::Man => manual::man(),
    });
    ExitCode::from(exit as u8)
}
