//! `muprove verify`, for one property or several.

use std::collections::HashSet;
use std::time::Duration;

use muprove_backend::Budget;
use muprove_driver::report::{Report, Verdict};
use muprove_driver::stats::seconds;
use muprove_driver::verify::{Options, emptiness, verdict, verify};
use muprove_driver::{Decided, Property, Reader, Task};
use muprove_evidence::show::Style;
use muprove_frontend::{Integers, Malloc};
use serde::Serialize;

use crate::artefacts::Artefacts;
use crate::cli::{self, Extent, Format};
use crate::status::StatusLine;
use crate::supervise::{self, Interrupt};
use crate::{Ending, Exit, console};

/// The object for several properties. It has the keys of that for one.
#[derive(Serialize)]
struct Several<'a> {
    #[serde(flatten)]
    whole: Report,
    properties: &'a [Decided],
}

/// When it is found out whether a `holds` is empty.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Doubting {
    /// Before the answer is written, since that has the warnings in it.
    First,
    Later,
}

pub fn run(options: cli::Verify, interrupt: &Interrupt) -> Ending {
    let format = options.format.unwrap_or(if options.json { Format::Json } else { Format::Text });
    Artefacts::new(&options, &[])?;
    let mut all = decide_all(&options, format, interrupt)?;
    let whole = whole(&all);
    let verdict = whole.verdict;
    Artefacts::new(&options, &all)?.write(&options, verdict, &all)?;
    let columns = console::columns().unwrap_or(Style::default().columns);
    let runs = all.iter_mut().filter_map(|own| own.report.trace.as_mut());
    runs.for_each(|own| own.style = Style { full: options.trace == Extent::Full, columns });
    all.iter_mut().filter(|_| !options.explain).for_each(|own| own.report.explanation = None);
    let mut readers = Vec::from_iter(all.iter_mut().map(|own| std::mem::take(&mut own.reader)));
    let text = match (format, &all[..]) {
        (Format::Json, [only]) => console::json(&only.report),
        (Format::Json, _) => console::json(&Several { whole, properties: &all }),
        (Format::Text | Format::Termcomp, [only]) => {
            console::painted(&only.report.to_string(), verdict.into())
        }
        (Format::Text | Format::Termcomp, _) => {
            console::painted(&summary(whole, all), verdict.into())
        }
    };
    console::out(&format!(
        "{}{text}",
        if format == Format::Termcomp { termcomp(verdict) } else { "" }
    ));
    readers.iter_mut().for_each(|own| doubt(own, &budget(&options, interrupt)));
    Ok(verdict.into())
}

fn budget(options: &cli::Verify, interrupt: &Interrupt) -> Budget {
    let budget = supervise::budget(options.timeout.limit, interrupt);
    let (cores, memory) =
        (options.jobs.unwrap_or(budget.cores), options.memory.unwrap_or(budget.memory));
    Budget { cores, memory, ..budget }
}

/// Decides each property that is given, or else each of the file's own.
fn decide_all(
    options: &cli::Verify,
    format: Format,
    interrupt: &Interrupt,
) -> Result<Vec<Decided>, Exit> {
    let mut given = options.task.properties.0.clone();
    given.extend((given.is_empty() && format == Format::Termcomp).then_some(Property::Termination));
    if given.len() > 1 && options.certificate.is_some() {
        return Err(console::refuse("a certificate is for one property, but several are given"));
    }
    let wanted = Options {
        engine: options.engine.map(Into::into),
        certificate: options.certificate.clone(),
        precondition: options.precondition,
        explain: options.explain,
        no_trace: options.no_trace,
        stats: options.stats,
        illustrate: options.html.is_some(),
        memory_safe: format == Format::Termcomp,
    };
    let (mut task, mut all, mut count) =
        (options.task.plain(), Vec::<Decided>::new(), given.len().max(1));
    if format == Format::Termcomp {
        task.c.integers.get_or_insert(Integers::Unbounded);
        task.c.malloc.get_or_insert(Malloc::Succeeds);
    }
    let quoted = format == Format::Json || options.html.is_some() || options.sarif.is_some();
    let doubting = if quoted { Doubting::First } else { Doubting::Later };
    while all.len() < count {
        if let [Decided { reader, .. }] = &all[..] {
            task = task.again(reader);
        }
        (task.property, task.own) =
            (given.get(all.len()).cloned(), options.certificate.is_none().then_some(all.len()));
        let budget = budget(options, interrupt);
        let (reader, report) = decide(task.clone(), wanted.clone(), doubting, &budget)?;
        if given.is_empty() {
            count = count.max(reader.own_properties);
        }
        all.push(Decided::new(&task, reader, report));
    }
    Ok(all)
}

/// Decides one task with a status line, and writes its warnings and its error.
pub fn decide(
    task: Task,
    options: Options,
    doubting: Doubting,
    budget: &Budget,
) -> Result<(Reader, Report), Exit> {
    let mut status = StatusLine::new();
    let work = if doubting == Doubting::First { verify } else { verdict };
    let (reader, report) = work(task, options, budget, &mut || status.show(budget));
    drop(status);
    console::conclude(&reader, report).map(|report| (reader, report))
}

/// Writes the warnings that were left for [`Doubting::Later`].
pub fn doubt(reader: &mut Reader, budget: &Budget) {
    let mut status = StatusLine::new();
    let warnings = emptiness(reader, budget, &mut || status.show(budget));
    drop(status);
    console::warn(&warnings, &reader.sources);
}

/// The report on the conjunction of the properties.
fn whole(all: &[Decided]) -> Report {
    let with = |verdict| all.iter().find(|own| own.report.verdict == verdict);
    let decisive = with(Verdict::Fails).or(with(Verdict::Unknown)).or(all.first());
    let verdict = decisive.map_or(Verdict::Unknown, |own| own.report.verdict);
    let distinct = |of: fn(&Report) -> &[String]| {
        let mut seen = HashSet::new();
        all.iter()
            .flat_map(|own| of(&own.report))
            .filter(|own| seen.insert(*own))
            .cloned()
            .collect()
    };
    Report {
        verdict,
        reason: decisive
            .and_then(|own| Some(format!("{}: {}", own.property, own.report.reason.as_ref()?))),
        engine: decisive.and_then(|own| own.report.engine.clone()),
        seconds: seconds(Duration::from_secs_f64(all.iter().map(|own| own.report.seconds).sum())),
        checked: all
            .iter()
            .filter(|own| own.report.verdict == verdict)
            .all(|own| own.report.checked),
        assumptions: distinct(|own| &own.assumptions),
        warnings: distinct(|own| &own.warnings),
        ..Report::unknown(String::new())
    }
}

/// The assumptions, a line for each property, and then each report that says more.
fn summary(whole: Report, all: Vec<Decided>) -> String {
    let count = |verdict| all.iter().filter(|own| own.report.verdict == verdict).count();
    let [holds, fails, unknown] = [Verdict::Holds, Verdict::Fails, Verdict::Unknown].map(count);
    let whole = Report { reason: None, ..whole };
    let mut text = format!(
        "{whole}\n{} properties: holds {holds}, fails {fails}, unknown {unknown}\n",
        all.len()
    );
    for Decided { property, report, .. } in &all {
        let line = format!("{:<8} {property}", report.verdict);
        text += &format!("  {}\n", console::painted(&line, report.verdict.into()));
    }
    for Decided { property, report, .. } in all {
        let report = Report { assumptions: Vec::new(), ..report }.to_string();
        text.extend((report.lines().count() > 1).then(|| format!("\n{property}: {report}")));
    }
    text
}

/// The Termination Competition's first line.
fn termcomp(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Holds => "YES\n",
        Verdict::Fails => "NO\n",
        Verdict::Unknown => "MAYBE\n",
    }
}
