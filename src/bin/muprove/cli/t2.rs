//! The flags of the T2 prover.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{ArgGroup, Args};

use super::Timeout;

#[derive(Args)]
#[command(group(ArgGroup::new("input").required(true)), group(ArgGroup::new("mode").required(true)))]
pub struct T2 {
    /// The transition system
    #[arg(long = "input_t2", value_name = "FILE", group = "input")]
    pub input_t2: Option<PathBuf>,
    /// The same as --input_t2
    #[arg(group = "input")]
    pub file: Option<PathBuf>,
    /// Prove termination or nontermination
    #[arg(long, group = "mode")]
    pub termination: bool,
    /// Prove that this location is never reached
    #[arg(long, value_name = "LOCATION", group = "mode")]
    pub safety: Option<String>,
    /// Prove a formula of CTL
    #[arg(long, value_name = "FORMULA", group = "mode")]
    pub ctl: Option<String>,
    /// Prove a formula of CTL*
    #[arg(long, value_name = "FORMULA", group = "mode")]
    pub ctlstar: Option<String>,
    /// Count only the runs with `GF p -> GF q`
    #[arg(long, value_name = "(p, q)")]
    pub fairness: Option<String>,
    #[command(flatten)]
    pub timeout: Timeout,
    /// Print the proof or the counterexample after the verdict
    #[arg(long = "print_proof")]
    pub print_proof: bool,
    /// Show where the time went
    #[arg(long)]
    pub stats: bool,
    /// Has no effect
    #[arg(long)]
    pub log: bool,
}

/// Gives each flag two dashes and lower case. T2 also takes `:` for the `=` before a value.
pub fn respell(arguments: &mut [OsString]) {
    for argument in arguments {
        let Some(flag) = argument.to_str().and_then(|own| own.strip_prefix('-')) else { continue };
        let flag = flag.strip_prefix('-').unwrap_or(flag);
        let (name, value) = flag
            .split_once(['=', ':'])
            .map_or((flag, String::new()), |(name, value)| (name, format!("={value}")));
        if name.len() > 1
            && name.starts_with(char::is_alphabetic)
            && name.chars().all(|own| own.is_alphanumeric() || own == '_')
        {
            *argument = format!("--{}{value}", name.to_lowercase()).into();
        }
    }
}
