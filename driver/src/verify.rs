//! Decides a task, and gathers what goes with the verdict.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use muprove_backend::activity::Stage;
use muprove_backend::certificate::Side;
use muprove_backend::{Budget, Engine, Proof, abridge, solve};
use muprove_frontend::Input;
use muprove_ir::{Diagnostic, Formula, Sources};

use crate::certificate::Stored;
use crate::diagram::Diagram;
use crate::evidence::Proved;
use crate::explain::explain;
use crate::output::Destination;
use crate::precondition::Precondition;
use crate::problem::{Problem, Question};
use crate::report::{Report, Verdict};
use crate::stats::{Stats, seconds};
use crate::{Done, Failure, Property, Reader, Task, explicit, within};

/// How long `--explain` waits for a more readable proof, and looks for what that can do without.
const REPROVING_LIMIT: Duration = Duration::from_secs(1);
const ABRIDGING_LIMIT: Duration = Duration::from_secs(2);

#[derive(Clone, Default)]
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
}

/// The report, which says `unknown` if the budget runs out, and the texts that have been read.
pub fn verify(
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
    let problem = match (reader.input(task)?, &task.property) {
        (Input::Model(model), _) => return explicit::model(&model, reader, task, options, budget),
        (Input::Program(lowered), Some(Property::Higher(text))) => {
            return explicit::program(lowered, text, reader, task, options, budget);
        }
        (input, _) => reader.problem(input, task, &budget.activity)?,
    };
    let report = match options.precondition {
        true => with_precondition(&problem, reader, task, options, budget)?,
        false => decide(&problem, reader, options, budget)?,
    };
    let drawn = problem.question().filter(|_| options.illustrate);
    let diagram =
        drawn.map(|own| Diagram::of_program(&own.program, &reader.sources, report.traces()));
    Ok(Report { diagram, ..report })
}

fn with_precondition(
    problem: &Problem,
    reader: &mut Reader,
    task: &Task,
    options: &Options,
    budget: &Budget,
) -> Result<Report, Diagnostic> {
    let question = problem.question().ok_or_else(|| {
        let file = task.source.path.display();
        Diagnostic::at(
            None,
            format!("{file} is an equation system, which has no initial values for --precondition"),
        )
    })?;
    let report = decide(problem, reader, options, &budget.at_most(budget.left() / 2))?;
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
    options: &Options,
    budget: &Budget,
) -> Result<Report, Diagnostic> {
    let destination = options
        .certificate
        .as_deref()
        .map(|path| Destination::new("the certificate", path, reader.sources.names()))
        .transpose()?;
    let (result, refuting) = search(problem, reader, options, budget);
    let problem = refuting.as_ref().unwrap_or(problem);
    let assumptions =
        problem.question().map(|question| question.assumptions.clone()).unwrap_or_default();
    let explained = |proof: &Proof| {
        options.explain || options.illustrate && proof.certificate.side == Side::Problem
    };
    let proof = match result {
        Ok(proof) if explained(&proof) && options.engine.is_none() => {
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
    let Proof { certificate, engine } = &proof;
    destination
        .map(|own| own.write(&Stored::new(problem.system(), certificate).text()))
        .transpose()?;
    let proved = problem.question().map(|question| Proved { question, certificate });
    let explanation = explained(&proof).then(|| {
        let shorter = abridge(problem.system(), certificate, &budget.at_most(ABRIDGING_LIMIT));
        explain(problem, &shorter, &reader.sources)
    });
    let trace = proved.and_then(|proved| proved.evidence(reader, !options.no_trace, budget));
    Ok(Report {
        checked: true,
        assumptions,
        trace,
        explanation,
        ..Report::decided(certificate.side.into(), engine.to_string())
    })
}

/// A proof or the reason for having none, and the problem that it is for if that is another.
fn search(
    problem: &Problem,
    reader: &mut Reader,
    options: &Options,
    budget: &Budget,
) -> (Result<Proof, String>, Option<Problem>) {
    let attempt = |problem: &Problem, budget: &Budget, reader: &mut Reader| {
        let outcome = solve(problem.system(), options.engine, budget);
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
