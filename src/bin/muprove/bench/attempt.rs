//! Runs one task in a process of its own.

use std::io::{self, Read};
use std::process::{Command, Stdio};
use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use muprove_driver::TICK;
use muprove_driver::report::Verdict;
use muprove_driver::stats::seconds;
use serde::Deserialize;

use super::record::{Record, Status, VERSION};
use super::suite::Task;
use crate::supervise::Interrupt;

/// How long past its time limit a task is killed.
const OVERTIME: Duration = Duration::from_secs(5);

/// What all tasks of a run have in common.
pub struct Conditions {
    pub timeout: Duration,
    /// Arguments of `verify`, the limits among them.
    pub arguments: Vec<String>,
}

impl Conditions {
    pub fn written(&self) -> String {
        shlex::try_join(self.arguments.iter().map(String::as_str)).unwrap_or_default()
    }
}

/// The keys of `verify --json --stats` that matter here.
#[derive(Deserialize)]
struct Report {
    verdict: Verdict,
    reason: Option<String>,
    engine: Option<String>,
    warnings: Vec<String>,
    stats: Option<Stats>,
}

#[derive(Deserialize)]
struct Stats {
    megabytes: u64,
}

pub fn attempt(task: &Task, conditions: &Conditions, interrupt: &Interrupt) -> Record {
    let start = Instant::now();
    let report = report(task, conditions, interrupt).unwrap_or_else(|error| Err(error.to_string()));
    let failed = Record {
        suite: task.suite.clone(),
        file: task.file.clone(),
        args: task.written.clone(),
        expected: task.expected,
        verdict: None,
        status: Status::Error,
        seconds: seconds(start.elapsed()),
        megabytes: None,
        engine: None,
        remark: String::new(),
        options: conditions.written(),
        version: VERSION,
    };
    match report {
        Err(remark) => Record { remark, ..failed },
        Ok(Report { verdict, reason, engine, warnings, stats }) => {
            let remark = reason.into_iter().chain(warnings).collect::<Vec<_>>().join("; ");
            let (status, megabytes) =
                (Status::of(verdict, task.expected), stats.map(|own| own.megabytes));
            Record { verdict: Some(verdict), status, megabytes, engine, remark, ..failed }
        }
    }
}

/// The task's report, or else the first line of its complaint.
fn report(
    task: &Task,
    conditions: &Conditions,
    interrupt: &Interrupt,
) -> io::Result<Result<Report, String>> {
    let limit = Instant::now() + conditions.timeout + OVERTIME;
    let mut child = Command::new(std::env::current_exe()?)
        .arg("verify")
        .args(&task.arguments)
        .args(&conditions.arguments)
        .args(["--json", "--stats", "--", &task.file])
        .current_dir(&task.root)
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()?;
    let (stdout, stderr) = (child.stdout.take(), child.stderr.take());
    let (open, closed) = mpsc::channel::<()>();
    let (output, errors) = std::thread::scope(|scope| {
        let output = scope.spawn(move || (drain(stdout), open).0);
        let errors = scope.spawn(move || drain(stderr));
        while closed.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
            if interrupt.load(Ordering::Relaxed) || Instant::now() > limit {
                _ = child.kill();
            }
        }
        (output.join().unwrap_or_default(), errors.join().unwrap_or_default())
    });
    let status = child.wait()?;
    Ok(serde_json::from_str(&output).map_err(|_| {
        let complaint =
            errors.lines().find(|line| line.to_ascii_lowercase().starts_with("error: "));
        complaint
            .map_or(format!("it ended with {status}"), |line| line["error: ".len()..].to_owned())
    }))
}

fn drain(pipe: Option<impl Read>) -> String {
    let mut bytes = Vec::new();
    _ = pipe.map(|mut pipe| pipe.read_to_end(&mut bytes));
    String::from_utf8_lossy(&bytes).into_owned()
}
