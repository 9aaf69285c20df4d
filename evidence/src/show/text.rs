//! A trace as a table: line, statement, and what it changed.

use super::effect::effect;
use super::select::{Line, parts, selected};
use super::{Runs, Style, cut, plural, summary};
use crate::trace::{Evidence, Note, Repetition, Row, RowKind, Trace};

/// Deeper calls are numbered and not indented further.
const DEEPEST_INDENT: usize = 6;
/// The least width of the column of line numbers, with its margin.
const MARGIN: usize = 6;
/// The least and the greatest distance between the columns of two actors.
const PITCH: std::ops::RangeInclusive<usize> = 4..=24;
/// How many places with inputs a trace leads with, and how few rows it may be cut down to.
const MOST_INPUTS: usize = 4;
const FEWEST_LINES: usize = 6;

impl Runs {
    /// The tables, which unless they are full share so many `lines`.
    pub fn text(&self, lines: usize) -> String {
        let mut text = String::new();
        // The first run gets what the others leave.
        let further = lines / (self.traces.len() + 1);
        for (position, trace) in self.traces.iter().enumerate().rev() {
            let lines =
                if position == 0 { lines.saturating_sub(text.lines().count()) } else { further };
            let mut table = Table {
                style: self.style,
                trace,
                lines: vec![String::new(), self.title(position) + ":"],
            };
            table.lead(position == 0);
            table.rows(lines);
            text.insert_str(0, &(table.lines.join("\n") + "\n"));
        }
        text
    }
}

struct Table<'a> {
    style: Style,
    trace: &'a Trace,
    lines: Vec<String>,
}

impl Table<'_> {
    fn push(&mut self, line: &str) {
        let columns = if self.style.full { usize::MAX } else { self.style.columns };
        self.lines.push(cut(line.trim_end(), columns));
    }

    fn lead(&mut self, first: bool) {
        if !first {
            return;
        }
        let mut line = " ".to_owned();
        for word in summary::reason(self.trace).split(' ') {
            if line.len() > 1 && line.chars().count() + word.chars().count() >= self.style.columns {
                self.push(&std::mem::replace(&mut line, " ".to_owned()));
            }
            line = format!("{line} {word}");
        }
        self.push(&line);
        let mut inputs = summary::inputs(self.trace);
        if inputs.len() > MOST_INPUTS && !self.style.full {
            let rest = inputs.split_off(MOST_INPUTS - 1);
            inputs.push(rest.join("; "));
        }
        for (position, input) in inputs.iter().enumerate() {
            self.push(&format!("  {:7} {input}", if position == 0 { "inputs:" } else { "" }));
        }
    }

    fn rows(&mut self, lines: usize) {
        let (trace, Style { full, columns }) = (self.trace, self.style);
        let heading = repetition(trace);
        let rests = trace.rests();
        let fixed = self.lines.len() + 2 + usize::from(heading.is_some() || rests);
        let shown = match full {
            true => vec![true; trace.rows().count()],
            false => selected(trace, lines.saturating_sub(fixed).max(FEWEST_LINES)),
        };
        let rows = trace.rows().zip(&shown).filter(|own| *own.1).map(|own| own.0);
        let margin =
            rows.clone().map(|row| place(row).chars().count() + 2).fold(MARGIN, usize::max);
        // The statements leave a third of the room to what they have changed.
        let room = columns.saturating_sub(margin + 5) * 2 / 3;
        let pitch = (room / (trace.actors.len() + 1)).clamp(*PITCH.start(), *PITCH.end());
        let text = |row: &Row| " ".repeat(pitch * row.actor.unwrap_or(0)) + &statement(row);
        let widths = rows.map(|row| text(row).chars().count());
        // The changes start to the right of the last actor's name.
        let names =
            trace.actors.iter().zip(0..).map(|(name, own)| pitch * own + name.len().min(pitch));
        let width = widths.chain(names).map(|own| own.min(room)).max().unwrap_or(0);
        let actors = String::from_iter(
            trace.actors.iter().map(|name| format!("{:pitch$}", heading_of(name, pitch - 1))),
        );
        self.push(&format!("{:>margin$}  {actors}", "line"));
        let mut omitted = false;
        for (position, part) in parts(trace, &shown).into_iter().enumerate() {
            heading
                .iter()
                .filter(|_| position == 1)
                .for_each(|own| self.push(&format!("  {own}:")));
            for line in part {
                let row = match line {
                    Line::Row(row) => row,
                    Line::Gap(steps) => {
                        self.push(&format!("{:>margin$}  {}", "...", plural(steps, "step")));
                        omitted = true;
                        continue;
                    }
                };
                let (text, effect) = (text(row), effect(row));
                let text = if full || effect.is_empty() { text } else { cut(&text, width) };
                self.push(&format!("{:>margin$}  {text:width$}   {effect}", place(row)));
                row.notes
                    .iter()
                    .for_each(|note| self.push(&format!("{:margin$}  ^ {}", "", sentence(note))));
            }
        }
        if rests {
            self.push("  and it stays in this state for ever");
        }
        if omitted {
            self.push("  (--trace full shows the steps that are only counted)");
        }
    }
}

/// An actor's name in so many columns. It keeps the number that tells it from its like.
fn heading_of(name: &str, columns: usize) -> String {
    match name.rsplit_once(' ') {
        Some((function, number)) if name.chars().count() > columns => {
            let start = function.chars().take(columns.saturating_sub(number.len() + 1));
            format!("{}.{number}", String::from_iter(start))
        }
        _ => cut(name, columns),
    }
}

/// The row's line, with its file unless the run starts in that.
pub fn place(row: &Row) -> String {
    match (row.kind, &row.file) {
        (RowKind::Fold { .. }, _) => "...".to_owned(),
        (_, Some(file)) => format!("{file}:{}", row.line),
        (_, None) => row.line.to_string(),
    }
}

/// What is said before the cycle, if there is one with a step.
pub fn repetition(trace: &Trace) -> Option<String> {
    let deeper = match trace.deepening {
        0 => String::new(),
        1 => ", each time one call deeper".to_owned(),
        calls => format!(", each time {calls} calls deeper"),
    };
    Some(match trace.repetition.as_ref()? {
        _ if trace.cycle.is_empty() || trace.rests() => return None,
        Repetition::SameState => format!("then these steps repeat for ever{deeper}"),
        Repetition::Keeps { condition, same_inputs } => {
            let inputs = if *same_inputs { "" } else { ", with new inputs each time" };
            let reason = if condition == "true" {
                String::new()
            } else {
                format!("; each turn keeps {condition}")
            };
            format!("then these steps repeat for ever{deeper}{inputs}{reason}")
        }
        Repetition::Irregular => {
            "then the run goes on, as the proof shows, in turns that differ; the first is"
                .to_owned()
        }
    })
}

pub fn statement(row: &Row) -> String {
    let call = if row.kind == RowKind::Call { "call " } else { "" };
    let depth =
        if row.depth > DEEPEST_INDENT { format!("[depth {}] ", row.depth) } else { String::new() };
    format!("{}{depth}{call}{}", "  ".repeat(row.depth.min(DEEPEST_INDENT)), row.text)
}

pub fn sentence(Note { formula, truth, evidence }: &Note) -> String {
    let why = match (evidence, truth) {
        (Evidence::State | Evidence::Proof, _) => String::new(),
        (Evidence::Sequel, _) => ", as the run goes on to show".to_owned(),
        (Evidence::Branch(position), _) => format!(", as run {} shows", position + 1),
        (Evidence::Continuation(position), _) => {
            return format!(
                "from here, run {} completes what the enclosing formula and fairness ask for",
                position + 1
            );
        }
        (Evidence::AllRuns, true) => ": no run from this state breaks it".to_owned(),
        (Evidence::AllRuns, false) => ": no run from this state satisfies it".to_owned(),
    };
    format!("here `{formula}` is {truth}{why}")
}
