//! `muprove verify`.

use std::time::{Duration, Instant};

use muprove_backend::activity::Stage;
use muprove_backend::certificate::Side;
use muprove_backend::{Budget, Engine, GiveUp, Proof, abridge, solve};
use muprove_ir::{Diagnostic, Formula, Sources};

use crate::certificate::Destination;
use crate::cli::Format;
use crate::evidence::Proved;
use crate::explain::explain;
use crate::precondition::Precondition;
use crate::problem::{Problem, Question, Reader};
use crate::report::{Report, Verdict};
use crate::stats::{Stats, seconds};
use crate::supervise::{self, Interrupt};
use crate::{Exit, cli, console};

/// How long `--explain` waits for a more readable proof, and looks for what that can do without.
const REPROVING_LIMIT: Duration = Duration::from_secs(1);
const ABRIDGING_LIMIT: Duration = Duration::from_secs(2);

pub fn run(mut options: cli::Verify, interrupt: &Interrupt) -> Exit {
    let (start, stats) = (Instant::now(), options.stats);
    let format = options.format.unwrap_or(if options.json { Format::Json } else { Format::Text });
    let property = &mut options.task.property;
    property.termination |= format == Format::Termcomp && !property.is_given();
    let mut budget = supervise::budget(options.timeout, interrupt);
    budget.cores = options.jobs.unwrap_or(budget.cores);
    budget.memory = options.memory.unwrap_or(budget.memory);
    let answer = supervise::within(&budget, move |budget| {
        let mut reader = Reader::default();
        let report = verify(&mut reader, &options, budget);
        (reader, report)
    });
    let late = |reason: GiveUp| (Reader::default(), Ok(Report::unknown(reason.to_string())));
    let (reader, report) = answer.unwrap_or_else(late);
    let Some(mut report) = reader.conclude(report) else { return Exit::BadInput };
    report.warnings =
        reader.warnings.iter().map(|warning| console::one_line(warning, &reader.sources)).collect();
    report.seconds = seconds(start.elapsed());
    report.stats = stats.then(|| Stats::of(&budget));
    console::out(&match format {
        Format::Text => report.to_string(),
        Format::Json => serde_json::to_string(&report).expect("a report is plain data") + "\n",
        Format::Termcomp => format!("{}\n{report}", report.verdict.termcomp()),
    });
    report.verdict.exit()
}

fn verify(
    reader: &mut Reader,
    options: &cli::Verify,
    budget: &Budget,
) -> Result<Report, Diagnostic> {
    let problem = reader.problem(&options.task, &budget.activity)?;
    if !options.precondition {
        return decide(&problem, reader, options, budget);
    }
    let question = problem.question().ok_or_else(|| {
        let file = options.task.file.display();
        Diagnostic::at(
            None,
            format!("{file} is an equation system, which has no initial values for --precondition"),
        )
    })?;
    let report = decide(&problem, reader, options, &budget.at_most(budget.left() / 2))?;
    budget.activity.begin(Stage::Precondition);
    let precondition = match report.verdict {
        Verdict::Holds => Some(Precondition::none_needed()),
        Verdict::Fails | Verdict::Unknown => Precondition::find(question, &reader.sources, budget),
    };
    if precondition.is_none() {
        reader.warn("the program is too large to look for a precondition");
    }
    Ok(Report { precondition, ..report })
}

fn decide(
    problem: &Problem,
    reader: &mut Reader,
    options: &cli::Verify,
    budget: &Budget,
) -> Result<Report, Diagnostic> {
    let destination = options
        .certificate
        .as_deref()
        .map(|path| Destination::new(path, &reader.sources))
        .transpose()?;
    let (result, refuting) = search(problem, reader, options, budget);
    let problem = refuting.as_ref().unwrap_or(problem);
    let assumptions =
        problem.question().map(|question| question.assumptions.clone()).unwrap_or_default();
    let Proof { certificate, engine } = match result {
        Ok(proof) if options.explain && options.engine.is_none() => {
            readable(problem, proof, budget)
        }
        Ok(proof) => proof,
        Err(reason) => {
            destination
                .iter()
                .for_each(|_| reader.warn("there is no proof, so no certificate was written"));
            return Ok(Report {
                assumptions,
                ..Report::unknown(why_unknown(problem, &reason, &reader.sources))
            });
        }
    };
    destination.map(|destination| destination.write(problem.system(), &certificate)).transpose()?;
    let proved = problem.question().map(|question| Proved { question, certificate: &certificate });
    let explanation = options.explain.then(|| {
        let shorter = abridge(problem.system(), &certificate, &budget.at_most(ABRIDGING_LIMIT));
        explain(problem, &shorter, &reader.sources)
    });
    let trace = proved.and_then(|proved| proved.evidence(reader, !options.no_trace, budget));
    Ok(Report {
        verdict: Verdict::from(certificate.side),
        reason: None,
        engine: Some(engine.to_string()),
        checked: true,
        assumptions,
        trace,
        explanation,
        ..Report::unknown(String::new())
    })
}

/// A proof or the reason for having none, and the problem that it is for if that is another.
fn search(
    problem: &Problem,
    reader: &mut Reader,
    options: &cli::Verify,
    budget: &Budget,
) -> (Result<Proof, String>, Option<Problem>) {
    let attempt = |problem: &Problem, budget: &Budget, reader: &mut Reader| {
        let outcome = solve(problem.system(), options.engine.map(Engine::from), budget);
        outcome.warnings.into_iter().for_each(|warning| reader.warn(warning));
        outcome.result.map_err(|reason| reason.to_string())
    };
    // What is not modelled is chosen against `holds` first, and then against `fails`.
    let unknown = problem.question().and_then(Question::first_unknown);
    let mut result = attempt(
        problem,
        &budget.at_most(budget.left() / if unknown.is_some() { 2 } else { 1 }),
        reader,
    );
    let refuting = (!result.as_ref().is_ok_and(|proof| proof.certificate.side == Side::Problem))
        .then(|| problem.for_refuting(&reader.sources))
        .flatten();
    if let (Some(refuting), Some((span, what))) = (&refuting, unknown) {
        let (first, place) = (
            std::mem::replace(&mut result, attempt(refuting, budget, reader)),
            reader.sources.place(span),
        );
        let cause = format!("{what}, such as at {place}");
        result = match (first, result) {
            (_, Ok(proof)) if proof.certificate.side == Side::Dual => {
                if !options.no_trace {
                    reader.warn(format!("the run shows one case of what is not modelled: {cause}"));
                }
                Ok(proof)
            }
            (Ok(_), Ok(_)) => Err(format!("the verdict depends on what is not modelled: {cause}")),
            (Err(reason), _) | (_, Err(reason)) => {
                Err(format!("{reason}; some values are not modelled: {cause}"))
            }
        };
    }
    (result, refuting)
}

/// A proof that a property holds by ranking functions and invariants, if one is soon found.
/// The other engines list cases.
fn readable(problem: &Problem, proof: Proof, budget: &Budget) -> Proof {
    let better =
        [Engine::Rank, Engine::Mu2Chc].into_iter().take_while(|&engine| engine != proof.engine);
    let again = |engine| {
        solve(problem.system(), Some(engine), &budget.aside().at_most(REPROVING_LIMIT)).result.ok()
    };
    let found = better.filter(|_| proof.certificate.side == Side::Problem).find_map(again);
    found.unwrap_or(proof)
}

fn why_unknown(problem: &Problem, reason: &str, sources: &Sources) -> String {
    if problem.system().bodies().all(Formula::is_linear) {
        return reason.to_string();
    }
    let span = problem.question().and_then(|question| question.program.first_non_linear());
    let place =
        span.map(|span| format!(", such as that at {}", sources.place(span))).unwrap_or_default();
    format!("{reason}; only some facts are known of non-linear operations{place}")
}
