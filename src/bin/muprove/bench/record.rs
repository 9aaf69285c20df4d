//! The result of a task, and what is said of many.

use std::collections::HashMap;
use std::fmt;

use muprove_driver::report::Verdict;
use serde::{Deserialize, Serialize};

use crate::{Exit, console};

/// The version of the format of stored results. A later one only adds fields.
pub const VERSION: u32 = 1;

#[derive(Clone, Serialize, Deserialize)]
pub struct Record {
    pub suite: String,
    pub file: String,
    pub args: String,
    pub expected: Option<Verdict>,
    pub verdict: Option<Verdict>,
    pub status: Status,
    /// From the start of the process to its end.
    pub seconds: f64,
    pub megabytes: Option<u64>,
    pub engine: Option<String>,
    /// The error, the reason for `unknown`, and the warnings.
    pub remark: String,
    /// The limits and the further arguments of the run, as arguments of `verify`.
    pub options: String,
    /// It comes last, so that a line that is cut short lacks it.
    pub version: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Solved,
    Wrong,
    Unknown,
    Error,
}

pub struct Run {
    pub name: String,
    pub records: Vec<Record>,
}

pub struct Tally {
    pub tasks: usize,
    pub solved: usize,
    pub wrong: usize,
    pub unknown: usize,
    pub error: usize,
    /// Of the times of all tasks.
    pub median: f64,
}

impl Status {
    pub fn of(verdict: Verdict, expected: Option<Verdict>) -> Status {
        match verdict {
            Verdict::Unknown => Status::Unknown,
            _ if expected.is_some_and(|expected| expected != verdict) => Status::Wrong,
            _ => Status::Solved,
        }
    }
}

impl Record {
    /// What tells its task from others.
    pub fn task(&self) -> (&str, &str) {
        (&self.file, &self.args)
    }

    /// The status, the verdict and the time, in a fixed width.
    pub fn outcome(&self) -> String {
        let (status, exit) = match self.status {
            Status::Solved => ("ok", Exit::Yes),
            Status::Wrong => ("WRONG", Exit::No),
            Status::Unknown => ("?", Exit::Unknown),
            Status::Error => ("ERROR", Exit::BadInput),
        };
        let verdict = self.verdict.map_or("-".to_owned(), |verdict| verdict.to_string());
        console::painted(&format!("{status:<5} {verdict:<7} {:>6.2} s", self.seconds), exit)
    }

    pub fn name(&self) -> String {
        format!("{} {}", self.file, self.args).trim_end().to_owned()
    }
}

/// Each task of any of the runs, with its result in each.
pub fn side_by_side(runs: &[Run]) -> Vec<(&Record, Vec<Option<&Record>>)> {
    let (mut rows, mut positions) = (Vec::new(), HashMap::new());
    for (column, run) in runs.iter().enumerate() {
        let mut repeats = HashMap::new();
        for record in &run.records {
            let repeat = *repeats.entry(record.task()).and_modify(|count| *count += 1).or_insert(0);
            let position = *positions.entry((record.task(), repeat)).or_insert_with(|| {
                rows.push((record, vec![None; runs.len()]));
                rows.len() - 1
            });
            rows[position].1[column] = Some(record);
        }
    }
    rows
}

impl Tally {
    pub fn of<'a>(records: impl IntoIterator<Item = &'a Record>) -> Tally {
        let mut records = Vec::from_iter(records);
        records.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        let count = |status| records.iter().filter(|own| own.status == status).count();
        let middle = |position: usize| records.get(position / 2).map_or(0.0, |own| own.seconds);
        Tally {
            tasks: records.len(),
            solved: count(Status::Solved),
            wrong: count(Status::Wrong),
            unknown: count(Status::Unknown),
            error: count(Status::Error),
            median: (middle(records.len().saturating_sub(1)) + middle(records.len())) / 2.0,
        }
    }
}

impl fmt::Display for Record {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let remark =
            if self.remark.is_empty() { String::new() } else { format!("  ({})", self.remark) };
        writeln!(out, "{}  {}{remark}", self.outcome(), self.name())
    }
}

impl fmt::Display for Status {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Status::Solved => "solved",
            Status::Wrong => "wrong",
            Status::Unknown => "unknown",
            Status::Error => "error",
        })
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Tally { tasks, solved, wrong, unknown, error, median } = self;
        write!(
            out,
            "solved {solved} of {tasks}, wrong {wrong}, unknown {unknown}, error {error}, median {median:.2} s"
        )
    }
}
