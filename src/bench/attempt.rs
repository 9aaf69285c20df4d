//! Runs one task in a process of its own.

use std::io::{self, Read};
use std::process::{Command, Stdio};
use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::suite::Task;
use crate::report::Verdict;
use crate::supervise::{Interrupt, TICK};

/// How long past its time limit a task is killed.
const OVERTIME: Duration = Duration::from_secs(5);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Solved,
    Wrong,
    Unknown,
    Error,
}

pub struct Attempt {
    pub status: Status,
    pub verdict: Option<Verdict>,
    /// From the start of the process to its end.
    pub time: Duration,
    /// The error, the reason for `unknown`, or else the warnings.
    pub remark: String,
}

/// The keys of `verify --json` that matter here.
#[derive(serde::Deserialize)]
struct Report {
    verdict: Verdict,
    reason: Option<String>,
    warnings: Vec<String>,
}

pub fn attempt(task: &Task, timeout: Duration, interrupt: &Interrupt) -> Attempt {
    let start = Instant::now();
    let report = report(task, timeout, interrupt).unwrap_or_else(|error| Err(error.to_string()));
    let time = start.elapsed();
    match report {
        Err(remark) => Attempt { status: Status::Error, verdict: None, time, remark },
        Ok(Report { verdict, reason, warnings }) => {
            let status = match verdict {
                Verdict::Unknown => Status::Unknown,
                _ if task.expected.is_some_and(|expected| expected != verdict) => Status::Wrong,
                _ => Status::Solved,
            };
            let remark = reason.into_iter().chain(warnings).collect::<Vec<_>>().join("; ");
            Attempt { status, verdict: Some(verdict), time, remark }
        }
    }
}

/// The task's report, or else the first line of its complaint.
fn report(
    task: &Task,
    timeout: Duration,
    interrupt: &Interrupt,
) -> io::Result<Result<Report, String>> {
    let limit = Instant::now() + timeout + OVERTIME;
    let mut child = Command::new(std::env::current_exe()?)
        .arg("verify")
        .args(&task.arguments)
        .args(["--json", "--timeout", &timeout.as_secs_f64().to_string(), "--", &task.file])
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
