//! The command line.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum};
use muprove_frontend::Definition;

const PROPERTY: &str = "Property (by default the file's own)";

/// Proves and refutes temporal properties of C programs and transition systems.
#[derive(Parser)]
#[command(version)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Decide a property: prints `holds` (exit 0), `fails` (1) or `unknown` (3)
    #[command(after_help = "Examples:\n  \
        muprove verify lock.c --ctl 'AG(held == 1 -> AF held == 0)'\n  \
        muprove verify system.t2 --termination --timeout 10")]
    Verify(Verify),
    /// Confirm a certificate without any search; exits 0 if it is sound and 1 if not
    Check(Check),
    /// Print a program, an automaton, its equation system or its Horn clauses
    Translate(Translate),
    /// Run suites of tasks and count the verdicts; exits 1 if one is wrong
    Bench(Bench),
}

#[derive(Args)]
pub struct Verify {
    #[command(flatten)]
    pub task: Task,
    /// Answer `unknown` after this long
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds, overrides_with = "timeout")]
    pub timeout: Duration,
    /// Print one JSON object
    #[arg(long, overrides_with = "json")]
    pub json: bool,
    /// How to print the answer
    #[arg(long, value_name = "FORMAT", conflicts_with = "json", overrides_with = "format")]
    pub format: Option<Format>,
    /// Also print the condition on the initial values under which the property holds
    #[arg(long)]
    pub precondition: bool,
    /// Search with this method alone, instead of a race of all
    #[arg(long, value_name = "NAME")]
    pub engine: Option<Engine>,
    /// How many attempts run at a time [default: the number of cores]
    #[arg(long, value_name = "N", overrides_with = "jobs")]
    pub jobs: Option<NonZeroUsize>,
    /// The limit for all processes together, in MB or with a unit as in 2G [default: three
    /// quarters of the machine's]
    #[arg(long, value_name = "SIZE", value_parser = bytes, overrides_with = "memory")]
    pub memory: Option<u64>,
    /// Show where the time went
    #[arg(long, overrides_with = "stats")]
    pub stats: bool,
    /// Write the proof of the verdict to a file, for `muprove check`
    #[arg(long, value_name = "OUT")]
    pub certificate: Option<PathBuf>,
    /// Show the proof: invariants and rankings by source line
    #[arg(long)]
    pub explain: bool,
    /// Do not look for a run that shows the verdict
    #[arg(long)]
    pub no_trace: bool,
}

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    pub task: Task,
    /// The file that `muprove verify --certificate` wrote
    #[arg(long, value_name = "IN")]
    pub certificate: PathBuf,
    /// Reject the certificate if it is not confirmed after this long
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    pub timeout: Duration,
}

#[derive(Args)]
pub struct Translate {
    #[command(flatten)]
    pub task: Task,
    /// What to print
    #[arg(long, value_name = "FORMAT")]
    pub to: Target,
    /// With `--to hes`: print the system that the engines see
    #[arg(long)]
    pub simplify: bool,
    /// Give up after this long
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    pub timeout: Duration,
}

#[derive(Args)]
pub struct Bench {
    /// Tab-separated files with a task on each line
    #[arg(required = true, value_name = "SUITE.tsv")]
    pub suites: Vec<PathBuf>,
    /// The folder that the tasks' paths start from [default: the suite's]
    #[arg(long, value_name = "DIR")]
    pub root: Option<PathBuf>,
    /// The time limit of each task
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    pub timeout: Duration,
    /// How many tasks run at a time
    #[arg(long, value_name = "N", default_value = "1")]
    pub jobs: NonZeroUsize,
}

/// A file and what is asked of it.
#[derive(Args)]
pub struct Task {
    /// A C program (.c, .i), an OCaml program (.ml), a transition system (.t2, .smt2) or an
    /// equation system (.hes); `-` is standard input, in C unless --language says otherwise
    pub file: PathBuf,
    /// The file's language, whatever its extension
    #[arg(long)]
    pub language: Option<Language>,
    /// Look for C headers in this folder too
    #[arg(short = 'I', value_name = "DIR")]
    pub folders: Vec<PathBuf>,
    /// Define a C macro
    #[arg(short = 'D', value_name = "NAME[=VALUE]")]
    pub definitions: Vec<Definition>,
    /// What C's `int` and `long` are
    #[arg(long, default_value = "unbounded")]
    pub integers: Integers,
    #[command(flatten)]
    pub property: Property,
    /// Count only the runs that satisfy this LTL formula; `(p, q)` is `GF p -> GF q`
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    pub fair: Vec<String>,
}

#[derive(Args)]
#[group(id = "one property", multiple = false)]
pub struct Property {
    /// A formula of CTL
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true, help_heading = PROPERTY)]
    pub ctl: Option<String>,
    /// A formula of LTL, which may have past operators
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true, help_heading = PROPERTY)]
    pub ltl: Option<String>,
    /// A formula of CTL*
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true, help_heading = PROPERTY)]
    pub ctlstar: Option<String>,
    /// A formula of the modal µ-calculus
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true, help_heading = PROPERTY)]
    pub mu: Option<String>,
    /// A formula of the linear-time µ-calculus
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true, help_heading = PROPERTY)]
    pub linear_mu: Option<String>,
    /// This Büchi automaton accepts no run
    #[arg(long, value_name = "AUTOMATON.hoa", help_heading = PROPERTY)]
    pub never: Option<PathBuf>,
    /// A property file of the software verification competition
    #[arg(long, value_name = "FILE.prp", help_heading = PROPERTY)]
    pub property: Option<PathBuf>,
    /// Every run ends
    #[arg(long, help_heading = PROPERTY)]
    pub termination: bool,
    /// No run ends in a false assertion, an error call, a division by zero, an invalid index or pointer
    #[arg(long, help_heading = PROPERTY)]
    pub safety: bool,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Language {
    C,
    Ml,
    T2,
    Smt2,
    Hes,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Integers {
    Unbounded,
    /// Of 32 and 64 bits, wrapping on overflow
    Wrap,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Engine {
    /// Counters for µ, and Spacer on the resulting Horn clauses
    #[value(name = "mu2chc")]
    Mu2Chc,
    /// A finite abstraction by intervals, solved as a parity game
    Abstract,
    /// Exact fixpoint iteration with loop acceleration
    Iterate,
    /// Bounded search for a shallow proof, with a test of its completeness
    Bmc,
    /// Linear, lexicographic and multiphase ranking functions
    Rank,
    /// A stem and a recurrent set
    Recur,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    /// The same as `--json`
    Json,
    /// YES, NO or MAYBE before the text, as the Termination Competition asks; the property is
    /// termination unless another is given
    Termcomp,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Target {
    /// The goto program
    Ir,
    /// Its control-flow graph, for Graphviz
    Dot,
    /// The automaton for the runs that violate the property, as `--never` takes it
    Hoa,
    /// The equation system, which is valid exactly if the property holds
    Hes,
    /// Horn clauses in SMT-LIB; the property holds if they are satisfiable
    Chc,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    const A_YEAR: f64 = 365.0 * 86_400.0;
    match text.parse::<f64>() {
        Ok(seconds) if seconds > 0.0 => Ok(Duration::from_secs_f64(seconds.min(A_YEAR))),
        _ => Err("expected a positive number of seconds"),
    }
}

fn bytes(text: &str) -> Result<u64, &'static str> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let unit = match unit.to_ascii_uppercase().as_str() {
        "" | "M" | "MB" | "MIB" => Some(1u64 << 20),
        "G" | "GB" | "GIB" => Some(1 << 30),
        _ => None,
    };
    match (number.trim().parse::<f64>(), unit) {
        (Ok(number), Some(unit)) if number > 0.0 => Ok((number * unit as f64) as u64),
        _ => Err("expected a positive number of megabytes, or a size such as 500M or 2G"),
    }
}

impl Task {
    pub fn c_options(&self) -> muprove_frontend::Options {
        let integers = match self.integers {
            Integers::Unbounded => muprove_frontend::Integers::Unbounded,
            Integers::Wrap => muprove_frontend::Integers::Wrap,
        };
        muprove_frontend::Options {
            folders: self.folders.clone(),
            definitions: self.definitions.clone(),
            integers,
        }
    }
}

impl Property {
    pub fn is_given(&self) -> bool {
        let Property { ctl, ltl, ctlstar, mu, linear_mu, never, property, termination, safety } =
            self;
        [ctl, ltl, ctlstar, mu, linear_mu].iter().any(|formula| formula.is_some())
            || never.is_some()
            || property.is_some()
            || *termination
            || *safety
    }
}

impl From<Language> for muprove_frontend::Language {
    fn from(language: Language) -> Self {
        match language {
            Language::C => Self::C,
            Language::Ml => Self::Ml,
            Language::T2 => Self::T2,
            Language::Smt2 => Self::Smt2,
            Language::Hes => Self::Hes,
        }
    }
}

impl From<Engine> for muprove_backend::Engine {
    fn from(engine: Engine) -> Self {
        match engine {
            Engine::Mu2Chc => Self::Mu2Chc,
            Engine::Abstract => Self::Abstract,
            Engine::Iterate => Self::Iterate,
            Engine::Bmc => Self::Bmc,
            Engine::Rank => Self::Rank,
            Engine::Recur => Self::Recur,
        }
    }
}
