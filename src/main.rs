//! The `muprove` command: the only code that prints.

mod bench;
mod certificate;
mod check;
mod cli;
mod console;
mod evidence;
mod explain;
mod paste;
mod precondition;
mod problem;
mod report;
mod route;
mod stats;
mod status;
mod supervise;
mod trace;
mod translate;
mod verify;

use std::process::ExitCode;

use clap::Parser;

use cli::{Cli, Command};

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

fn main() -> ExitCode {
    let command = Cli::parse().command;
    let exit = supervise::main(|interrupt| match command {
        Command::Verify(options) => verify::run(options, interrupt),
        Command::Check(options) => check::run(options, interrupt),
        Command::Translate(options) => translate::run(options, interrupt),
        Command::Bench(options) => bench::run(&options, interrupt),
    });
    ExitCode::from(exit as u8)
}
