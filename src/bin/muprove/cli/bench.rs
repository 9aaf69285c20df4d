//! The options of `bench`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use clap::{ArgGroup, Args};

use super::task::Properties;
use super::{bytes, seconds};

/// The options that only a run can use.
const RUNNING: [&str; 7] = ["root", "timeout", "memory", "jobs", "args", "shard", "resume"];

#[derive(Args)]
#[command(group(ArgGroup::new("results").multiple(true)))]
pub struct Bench {
    /// Suite files, which have a task on each line, or folders of programs
    #[arg(required_unless_present_any = ["compare", "merge"], value_name = "SUITE.tsv|FOLDER")]
    pub inputs: Vec<PathBuf>,
    /// The folder that the paths in a suite start from [default: the suite's]
    #[arg(long, value_name = "DIR")]
    pub root: Option<PathBuf>,
    /// The time limit of each task
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    pub timeout: Duration,
    /// The memory limit of each task, in MB or with a unit as in 2G
    #[arg(long, value_name = "SIZE", value_parser = bytes)]
    pub memory: Option<u64>,
    /// How many tasks run at a time
    #[arg(long, value_name = "N", default_value = "1")]
    pub jobs: NonZeroUsize,
    /// More arguments of `verify` for each task, quoted as for a shell
    #[arg(long, value_name = "ARGUMENTS", allow_hyphen_values = true)]
    pub args: Option<String>,
    /// Run every Nth task, from the Ith on
    #[arg(long, value_name = "I/N")]
    pub shard: Option<Shard>,
    /// Write each result as it comes, as a row for a spreadsheet
    #[arg(long, value_name = "FILE", group = "results")]
    pub csv: Option<PathBuf>,
    /// Write each result as it comes, as a line of JSON
    #[arg(long, value_name = "FILE", group = "results")]
    pub jsonl: Option<PathBuf>,
    /// Keep the results in those files, and run only the other tasks
    #[arg(long, requires = "results")]
    pub resume: bool,
    /// Write a page with the table and a cactus plot
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
    /// Run nothing, and set the results of two runs side by side
    #[arg(long, num_args = 2, value_names = ["OLD", "NEW"], conflicts_with_all = RUNNING, conflicts_with_all = ["inputs", "results", "merge"])]
    pub compare: Option<Vec<PathBuf>>,
    /// Run nothing, and report the results in these files as one run
    #[arg(long, num_args = 1.., value_name = "RESULTS", conflicts_with_all = RUNNING, conflicts_with = "inputs")]
    pub merge: Vec<PathBuf>,
    #[command(flatten)]
    pub properties: Properties,
    /// For a folder: count only the runs that satisfy this LTL formula
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    pub fair: Vec<String>,
}

#[derive(Clone, Copy)]
pub struct Shard {
    /// Counted from 1.
    number: usize,
    count: usize,
}

impl Shard {
    /// Whether it has the task after so many others.
    pub fn has(self, position: usize) -> bool {
        position % self.count + 1 == self.number
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Shard, Self::Err> {
        match text.split_once('/').map(|(number, count)| (number.parse(), count.parse())) {
            Some((Ok(number), Ok(count))) if (1..=count).contains(&number) => {
                Ok(Shard { number, count })
            }
            _ => Err("expected I/N, where I is from 1 to N"),
        }
    }
}
