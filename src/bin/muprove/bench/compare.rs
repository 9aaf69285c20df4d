//! `bench --compare`.

use muprove_driver::report::Verdict;

use super::record::{Record, Run, Status, Tally, side_by_side};
use crate::{Exit, console};

/// One time is better than another if it is so many times and so many seconds less.
const BETTER: (f64, f64) = (2.0, 0.1);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Change {
    Contradicts,
    Gained,
    Lost,
    Faster,
    Slower,
    Unmatched,
}

const NAMES: [(Change, &str); 6] = [
    (Change::Contradicts, "CONTRADICTS"),
    (Change::Gained, "gained"),
    (Change::Lost, "lost"),
    (Change::Faster, "faster"),
    (Change::Slower, "slower"),
    (Change::Unmatched, "unmatched"),
];

/// Prints a row for each task and the counts. It fails if two verdicts contradict each other or a
/// new one is wrong.
pub fn compare(runs: &[Run]) -> Exit {
    let (mut text, mut changes) = (String::new(), Vec::new());
    for (task, cells) in side_by_side(runs) {
        let change =
            cells[0].zip(cells[1]).map_or(Some(Change::Unmatched), |(old, new)| change(old, new));
        let [old, new] =
            [cells[0], cells[1]].map(|own| own.map_or(format!("{:22}", "-"), Record::outcome));
        let name = NAMES.iter().find(|own| Some(own.0) == change).map_or("", |own| own.1);
        text += &format!("{old} | {new} | {name:<11} {}\n", task.name());
        changes.extend(change);
    }
    text += "\n";
    text.extend(runs.iter().map(|run| format!("{}: {}\n", run.name, Tally::of(&run.records))));
    let counts = NAMES.map(|(change, name)| {
        format!("{} {}", name.to_lowercase(), changes.iter().filter(|own| **own == change).count())
    });
    console::out(&format!("{text}{}\n", counts.join(", ")));
    if changes.contains(&Change::Contradicts) || Tally::of(&runs[1].records).wrong > 0 {
        Exit::No
    } else {
        Exit::Yes
    }
}

fn change(old: &Record, new: &Record) -> Option<Change> {
    let decided = |own: &Record| own.verdict.filter(|&verdict| verdict != Verdict::Unknown);
    let better = |a: &Record, b: &Record| {
        a.seconds * BETTER.0 <= b.seconds && a.seconds + BETTER.1 <= b.seconds
    };
    match (old.status == Status::Solved, new.status == Status::Solved) {
        _ if decided(old).zip(decided(new)).is_some_and(|(a, b)| a != b) => {
            Some(Change::Contradicts)
        }
        (false, true) => Some(Change::Gained),
        (true, false) => Some(Change::Lost),
        (true, true) if better(new, old) => Some(Change::Faster),
        (true, true) if better(old, new) => Some(Change::Slower),
        _ => None,
    }
}
