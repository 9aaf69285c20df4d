//! Runs tasks side by side, stores each result as it comes, and prints them in order.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use muprove_ir::Diagnostic;

use super::attempt::{Conditions, attempt};
use super::record::{Record, Status};
use super::store::Store;
use super::suite::Task;
use crate::console;
use crate::supervise::Interrupt;

/// The result of each task, unless the run is interrupted first. Only those that are not `known` are run.
pub fn complete(
    tasks: &[Task],
    mut known: Vec<Option<Record>>,
    (conditions, jobs): (&Conditions, usize),
    stores: &mut [Store],
    interrupt: &Interrupt,
) -> Result<Vec<Record>, Diagnostic> {
    let open: &Vec<usize> = &(0..tasks.len()).filter(|&own| known[own].is_none()).collect();
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len}, {msg} unsolved, {elapsed}");
    let bar =
        ProgressBar::new(tasks.len() as u64).with_style(style.expect("the template is valid"));
    bar.enable_steady_tick(Duration::from_millis(250));
    let (next, (sender, finished)) = (&AtomicUsize::new(0), mpsc::channel());
    let stored = std::thread::scope(|scope| {
        for sender in std::iter::repeat_n(sender, jobs.min(open.len())) {
            scope.spawn(move || {
                while let Some(&position) = open.get(next.fetch_add(1, Ordering::Relaxed)) {
                    let record = attempt(&tasks[position], conditions, interrupt);
                    if interrupt.load(Ordering::Relaxed) || sender.send((position, record)).is_err()
                    {
                        break;
                    }
                }
            });
        }
        let (finished, mut printed) = (finished, 0);
        loop {
            while let Some(Some(record)) = known.get(printed) {
                bar.suspend(|| console::out(&record.to_string()));
                printed += 1;
            }
            bar.set_position(known.iter().flatten().count() as u64);
            bar.set_message(
                known
                    .iter()
                    .flatten()
                    .filter(|own| own.status != Status::Solved)
                    .count()
                    .to_string(),
            );
            let Ok((position, record)) = finished.recv() else { return Ok(()) };
            stores.iter_mut().try_for_each(|store| store.add(&record))?;
            known[position] = Some(record);
        }
    });
    bar.finish_and_clear();
    stored.map(|()| known.into_iter().flatten().collect())
}
