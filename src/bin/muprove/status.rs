//! The line on a terminal that says what a long run is doing.

use std::io::{IsTerminal, stderr};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use muprove_backend::Budget;
use muprove_backend::activity::Status;

/// A run that is over sooner shows nothing.
const DELAY: Duration = Duration::from_millis(500);

/// Dropping it clears the line.
pub struct StatusLine {
    /// `None` if standard error is no terminal.
    start: Option<Instant>,
    bar: Option<ProgressBar>,
}

impl StatusLine {
    pub fn new() -> StatusLine {
        StatusLine { start: stderr().is_terminal().then(Instant::now), bar: None }
    }

    pub fn show(&mut self, budget: &Budget) {
        let Some(start) = self.start.filter(|start| start.elapsed() >= DELAY) else { return };
        let record = budget.activity.record().clone();
        let mut text = format!(
            "{:.1} s of {:.0}, {} MB",
            start.elapsed().as_secs_f64(),
            (budget.deadline - start).as_secs_f64(),
            record.memory >> 20
        );
        text.extend(record.stages.last().map(|(stage, _)| format!(": {stage}")));
        let running = record.lanes.iter().filter(|lane| lane.status == Status::Running);
        for (position, lane) in running.enumerate() {
            text += &format!("{} {}", if position == 0 { " by" } else { "," }, lane.engine);
        }
        let style = || ProgressStyle::with_template("{wide_msg}").expect("the template is valid");
        self.bar
            .get_or_insert_with(|| ProgressBar::new_spinner().with_style(style()))
            .set_message(text);
    }
}

impl Drop for StatusLine {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}
