//! `muprove bench`.

mod attempt;
mod suite;

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::time::Duration;

use muprove_ir::Sources;

use crate::console::{self, Severity};
use crate::supervise::Interrupt;
use crate::{Exit, cli};
use attempt::{Attempt, Status, attempt};
use suite::Task;

pub fn run(options: &cli::Bench, interrupt: &Interrupt) -> Exit {
    if let Some(root) = options.root.as_ref().filter(|root| !root.is_dir()) {
        console::note(Severity::Error, &format!("--root {} is not a folder", root.display()));
        return Exit::BadInput;
    }
    let mut sources = Sources::default();
    let read =
        options.suites.iter().map(|path| suite::read(path, options.root.as_deref(), &mut sources));
    let suites: Vec<Vec<Task>> = match read.collect() {
        Ok(suites) => suites,
        Err(error) => {
            console::diagnose(Severity::Error, &error, &sources);
            return Exit::BadInput;
        }
    };
    let (mut all, mut summaries) = (Vec::new(), String::new());
    for (path, tasks) in options.suites.iter().zip(&suites) {
        let attempts = run_suite(tasks, options, interrupt);
        if suites.len() > 1 {
            summaries += &format!("{}: {}\n", path.display(), summary(&attempts));
        }
        all.extend(attempts);
    }
    console::out(&format!("\n{summaries}{}\n", summary(&all)));
    if all.iter().any(|attempt| attempt.status == Status::Wrong) { Exit::No } else { Exit::Yes }
}

/// Prints a row for each task, in the suite's order.
fn run_suite(tasks: &[Task], options: &cli::Bench, interrupt: &Interrupt) -> Vec<Attempt> {
    let (next, (sender, finished)) = (&AtomicUsize::new(0), mpsc::channel());
    std::thread::scope(|scope| {
        for sender in std::iter::repeat_n(sender, options.jobs.get().min(tasks.len())) {
            scope.spawn(move || {
                let positions = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                for position in positions.take_while(|&position| position < tasks.len()) {
                    let attempt = attempt(&tasks[position], options.timeout, interrupt);
                    if interrupt.load(Ordering::Relaxed)
                        || sender.send((position, attempt)).is_err()
                    {
                        break;
                    }
                }
            });
        }
        let (mut printed, mut early) = (Vec::new(), BTreeMap::new());
        for (position, attempt) in finished {
            early.insert(position, attempt);
            while let Some(attempt) = early.remove(&printed.len()) {
                console::out(&row(&tasks[printed.len()], &attempt));
                printed.push(attempt);
            }
        }
        printed
    })
}

fn row(task: &Task, Attempt { status, verdict, time, remark }: &Attempt) -> String {
    let status = match status {
        Status::Solved => "ok",
        Status::Wrong => "WRONG",
        Status::Unknown => "?",
        Status::Error => "ERROR",
    };
    let verdict = verdict.map_or("-".to_owned(), |verdict| verdict.to_string());
    let line = format!(
        "{status:<5} {verdict:<7} {:>6.2} s  {} {}",
        time.as_secs_f64(),
        task.file,
        task.written
    );
    if remark.is_empty() {
        format!("{}\n", line.trim_end())
    } else {
        format!("{}  ({remark})\n", line.trim_end())
    }
}

fn summary(attempts: &[Attempt]) -> String {
    let count = |status| attempts.iter().filter(|attempt| attempt.status == status).count();
    let mut times: Vec<Duration> = attempts.iter().map(|attempt| attempt.time).collect();
    times.sort();
    let middle = |position: usize| times.get(position / 2).copied().unwrap_or_default();
    let median = (middle(times.len().saturating_sub(1)) + middle(times.len())) / 2;
    format!(
        "solved {} of {}, wrong {}, unknown {}, error {}, median {:.2} s",
        count(Status::Solved),
        attempts.len(),
        count(Status::Wrong),
        count(Status::Unknown),
        count(Status::Error),
        median.as_secs_f64()
    )
}
