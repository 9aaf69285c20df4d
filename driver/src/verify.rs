//! Decides a task, and gathers what goes with the verdict.

use std::path::PathBuf;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use muprove_backend::activity::Stage;
use muprove_backend::certificate::{Grounds, Side};
use muprove_backend::{Budget, Engine, Proof, abridge, solve};
use muprove_frontend::Input;
use muprove_ir::Diagnostic;

use crate::certificate::Stored;
use crate::emptiness::Doubts;
use crate::evidence::{VACUOUS, blind_witness, evidence};
use crate::explain::{explain, summarise};
use crate::output::Destination;
use crate::precondition::Precondition;
use crate::problem::Problem;
use crate::readings::{Reading, Readings};
use crate::report::{Report, Verdict};
use crate::search::search;
use crate::stats::{Reach, Stats, seconds};
use crate::{Done, Failure, Property, Reader, Task, explicit, within};
use muprove_evidence::diagram::Diagram;

/// How long `--explain` waits for a more readable proof, and looks for what that can do without.
const REPROVING_LIMIT: Duration = Duration::from_secs(1);
const ABRIDGING_LIMIT: Duration = Duration::from_secs(2);

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Searches with this one alone.
    pub engine: Option<Engine>,
    pub certificate: Option<PathBuf>,
    pub precondition: bool,
    pub explain: bool,
    pub no_trace: bool,
    pub stats: bool,
    /// Adds what a page shows: the graph, and the proof of a `holds`.
    pub illustrate: bool,
    /// Whether a `holds` needs a proof that no memory error cuts a run short.
    pub memory_safe: bool,
}

/// The report, which says `unknown` if the budget runs out, and the texts that have been read.
pub fn verify(
    task: Task,
    options: Options,
    budget: &Budget,
    watch: &mut dyn FnMut(),
) -> (Reader, Result<Report, Diagnostic>) {
    let start = Instant::now();
    let (mut reader, report) = verdict(task, options, budget, watch);
    let found = emptiness(&mut reader, budget, watch);
    let report = report.map(|mut report| {
        report.warnings.extend(found.iter().map(|own| own.one_line(&reader.sources)));
        report.seconds = seconds(start.elapsed());
        report.stats = report.stats.map(|_| Stats::of(budget, report.arguments));
        report
    });
    reader.warnings.extend(found);
    (reader, report)
}

/// The warnings that the `holds` of [`verdict`] is empty.
pub fn emptiness(reader: &mut Reader, budget: &Budget, watch: &mut dyn FnMut()) -> Vec<Diagnostic> {
    let Some(doubts) = reader.doubts.take().and_then(|own| own.into_inner().ok()) else {
        return Vec::new();
    };
    let sources = reader.sources.clone();
    let done = within(budget, watch, move |_, budget| Ok(doubts.warnings(&sources, budget)));
    done.result.unwrap_or_default()
}

/// Like [`verify`], without the further proofs of [`emptiness`].
pub fn verdict(
    task: Task,
    options: Options,
    budget: &Budget,
    watch: &mut dyn FnMut(),
) -> (Reader, Result<Report, Diagnostic>) {
    let (start, stats) = (Instant::now(), options.stats);
    let Done { reader, result } =
        within(budget, watch, move |reader, budget| answer(reader, &task, &options, budget));
    let mut report = match result {
        Ok(report) => report,
        Err(Failure::GaveUp(reason)) => Report::unknown(reason.to_string()),
        Err(Failure::BadInput(error)) => return (reader, Err(error)),
    };
    report.warnings =
        reader.warnings.iter().map(|warning| warning.one_line(&reader.sources)).collect();
    if report.verdict == Verdict::Unknown {
        report.progress = Reach::all(budget);
    }
    report.seconds = seconds(start.elapsed());
    report.stats = stats.then(|| Stats::of(budget, report.arguments));
    (reader, Ok(report))
}

fn answer(
    reader: &mut Reader,
    task: &Task,
    options: &Options,
    budget: &Budget,
) -> Result<Report, Failure> {
    budget.activity.begin(Stage::Reading);
    let start = Instant::now();
    let readings = match (reader.input(task)?, &task.property) {
        (Input::Model(model), _) => return explicit::model(&model, reader, task, options, budget),
        (Input::Program(lowered), Some(Property::Higher(text))) => {
            return explicit::program(*lowered, text, reader, task, options, budget);
        }
        (input, _) => reader.readings(input, task, &budget.activity)?,
    };
    let mut report = match options.precondition {
        true => with_precondition(&readings, reader, task, options, budget)?,
        false => decide(&readings, reader, options, budget)?,
    };
    if options.memory_safe && report.rests_on_memory {
        report = without_memory_errors(report, reader, task, options, budget)?;
    }
    let drawn = readings.asked().filter(|_| options.illustrate);
    let diagram =
        drawn.map(|own| Diagram::of_program(&own.program, &reader.sources, report.traces()));
    if report.verdict == Verdict::Holds && reader.warnings.iter().all(|own| own.message != VACUOUS)
    {
        reader.doubts =
            Doubts::new(reader, task, readings, start.elapsed(), budget).map(Mutex::new);
    }
    Ok(Report { diagram, ..report })
}

/// A `holds` that may rest on a memory error stays one only if there is none.
fn without_memory_errors(
    report: Report,
    reader: &mut Reader,
    task: &Task,
    options: &Options,
    budget: &Budget,
) -> Result<Report, Failure> {
    let task = Task { property: Some(Property::MemorySafety), ..task.again(reader) };
    let (mut second, no_trace) = (Reader::default(), options.no_trace);
    let safety = answer(&mut second, &task, &Options { no_trace, ..Options::default() }, budget)?;
    reader.adopt_warnings(&second);
    let reason = match (safety.verdict, &safety.reason) {
        (Verdict::Holds, _) => return Ok(Report { assumptions: safety.assumptions, ..report }),
        (_, Some(reason)) => format!("a memory error is not ruled out: {reason}"),
        (_, None) => "a run has a memory error, after which anything may happen".to_owned(),
    };
    Ok(Report { trace: safety.trace, ..Report::unknown(reason) })
}

fn with_precondition(
    readings: &Readings,
    reader: &mut Reader,
    task: &Task,
    options: &Options,
    budget: &Budget,
) -> Result<Report, Diagnostic> {
    readings.asked().ok_or_else(|| {
        let file = task.source.path.display();
        Diagnostic::at(
            None,
            format!("{file} is an equation system, which has no initial values for --precondition"),
        )
    })?;
    let report = decide(readings, reader, options, &budget.at_most(budget.left() / 2))?;
    budget.activity.begin(Stage::Precondition);
    let precondition = match report.verdict {
        Verdict::Holds => Some(Precondition::none_needed()),
        _ if !readings.has_blind() => {
            reader.warn("the property reads memory, so no precondition is looked for");
            return Ok(report);
        }
        Verdict::Fails | Verdict::Unknown => {
            let problem = readings.problem(Reading::Blind, &reader.sources)?;
            problem.question().and_then(|own| Precondition::find(own, &reader.sources, budget))
        }
    };
    if precondition.is_none() {
        reader.warn("the program is too large to look for a precondition");
    }
    Ok(Report { precondition, ..report })
}

fn decide(
    readings: &Readings,
    reader: &mut Reader,
    options: &Options,
    budget: &Budget,
) -> Result<Report, Diagnostic> {
    let destination = options
        .certificate
        .as_deref()
        .map(|path| Destination::new("the certificate", path, reader.sources.names()))
        .transpose()?;
    let mut assumptions = readings.asked().map(|own| own.assumptions.clone()).unwrap_or_default();
    let (mut proof, problem) = match search(readings, reader, options, budget)? {
        Ok(found) => found,
        Err(reason) => {
            destination
                .iter()
                .for_each(|_| reader.warn("there is no proof, so no certificate was written"));
            return Ok(Report { assumptions, ..Report::unknown(reason) });
        }
    };
    let (side, system) = (proof.grounds.side(), problem.system());
    let unchecked = readings.asked().filter(|own| side == Side::Problem && !own.safety);
    let unchecked = unchecked.and_then(|own| own.program.first_memory_check());
    assumptions.extend(unchecked.map(|span| {
        let place = reader.sources.place(span);
        format!("a memory error ends the run: --safety tells if there is one, as there may be at {place}")
    }));
    let explained = options.explain || options.illustrate && side == Side::Problem;
    if explained && options.engine.is_none() && problem.reading() == Reading::Blind {
        proof = readable(&problem, proof, budget);
    }
    let Proof { grounds, engine } = &proof;
    destination
        .map(|own| own.write(&Stored::new(system, problem.reading(), grounds).text()))
        .transpose()?;
    let explanation = match grounds {
        Grounds::Measure(certificate) if explained => {
            let shorter = abridge(system, certificate, &budget.at_most(ABRIDGING_LIMIT));
            Some(explain(&problem, &shorter, &reader.sources))
        }
        Grounds::Table(table) if explained => summarise(&problem, table, &reader.sources, budget),
        Grounds::Unfolding(_) if options.explain => {
            reader.warn(
                "--explain has no invariants to show: the proof follows each run step by step",
            );
            None
        }
        Grounds::Measure(_) | Grounds::Unfolding(_) | Grounds::Table(_) => None,
    };
    let witnessed = (!options.no_trace && side == Side::Problem)
        .then(|| blind_witness(readings, &problem, reader, budget))
        .flatten();
    let (problem, grounds) = witnessed.as_ref().map_or((&problem, grounds), |own| (&own.0, &own.1));
    let trace = problem
        .question()
        .and_then(|own| evidence(own, grounds, reader, !options.no_trace, budget));
    Ok(Report {
        checked: true,
        rests_on_memory: unchecked.is_some(),
        assumptions,
        trace,
        explanation,
        ..Report::decided(side.into(), engine.to_string())
    })
}

/// A proof that a property holds by ranking functions and invariants, if one is soon found.
/// The other engines list cases.
fn readable(problem: &Problem, proof: Proof, budget: &Budget) -> Proof {
    let better =
        [Engine::Rank, Engine::Mu2Chc].into_iter().take_while(|&engine| engine != proof.engine);
    let again = |engine| {
        solve(problem.system(), Some(engine), &budget.aside().at_most(REPROVING_LIMIT)).result.ok()
    };
    let found = better.filter(|_| proof.grounds.side() == Side::Problem).find_map(again);
    found.unwrap_or(proof)
}
