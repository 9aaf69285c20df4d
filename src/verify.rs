//! `muprove verify`.

use std::time::{Duration, Instant};

use muprove_backend::certificate::{Certificate, Side};
use muprove_backend::simplify::simplify;
use muprove_backend::{Budget, Engine, GiveUp, Player, isolated, solve, solve_simplified};
use muprove_ir::{Diagnostic, Formula, Sources};
use muprove_temporal::trace::{Proof, has_witness, traces};
use muprove_temporal::{Modal, Translation, translate};

use crate::certificate::Destination;
use crate::explain::explain;
use crate::problem::{Problem, Question, Reader};
use crate::report::{Report, Verdict};
use crate::supervise::{self, Interrupt};
use crate::trace::Runs;
use crate::{Exit, cli, console};

/// How long a `holds` waits to learn whether it is vacuous.
const VACUITY_LIMIT: Duration = Duration::from_secs(1);
/// How long a verdict waits for its trace.
const TRACE_LIMIT: Duration = Duration::from_secs(20);

pub fn run(options: cli::Verify, interrupt: &Interrupt) -> Exit {
    let (start, json) = (Instant::now(), options.json);
    let answer = supervise::within(options.timeout, interrupt, move |budget| {
        let mut reader = Reader::default();
        let report = verify(&mut reader, &options, budget);
        (reader, report)
    });
    let late = |reason: GiveUp| (Reader::default(), Ok(Report::unknown(reason.to_string())));
    let (reader, report) = answer.unwrap_or_else(late);
    let Some(mut report) = reader.conclude(report) else { return Exit::BadInput };
    report.warnings =
        reader.warnings.iter().map(|warning| console::one_line(warning, &reader.sources)).collect();
    report.seconds = (start.elapsed().as_secs_f64() * 1000.0).round() / 1000.0;
    if json {
        console::out(&(serde_json::to_string(&report).expect("a report is plain data") + "\n"));
    } else {
        console::out(&report.to_string());
    }
    report.verdict.exit()
}

fn verify(
    reader: &mut Reader,
    options: &cli::Verify,
    budget: &Budget,
) -> Result<Report, Diagnostic> {
    let problem = reader.problem(&options.task)?;
    let destination = options
        .certificate
        .as_deref()
        .map(|path| Destination::new(path, &reader.sources))
        .transpose()?;
    let engine = options.engine.map(Engine::from).unwrap_or_default();
    let outcome = solve(problem.system(), engine, budget);
    outcome.warnings.into_iter().for_each(|warning| reader.warn(warning));
    let assumptions =
        problem.question().map(|question| question.assumptions.clone()).unwrap_or_default();
    let certificate = match outcome.result {
        Ok(certificate) => certificate,
        Err(reason) => {
            destination
                .iter()
                .for_each(|_| reader.warn("there is no proof, so no certificate was written"));
            return Ok(Report {
                assumptions,
                ..Report::unknown(why_unknown(&problem, &reason, &reader.sources))
            });
        }
    };
    destination.map(|destination| destination.write(problem.system(), &certificate)).transpose()?;
    let trace = match &problem {
        Problem::Program(question) => {
            evidence(reader, question, &certificate, options, engine, budget)
        }
        Problem::System(_) => None,
    };
    Ok(Report {
        verdict: Verdict::from(certificate.side),
        reason: None,
        engine: Some(engine.to_string()),
        checked: true,
        assumptions,
        trace,
        explanation: options.explain.then(|| explain(&problem, &certificate, &reader.sources)),
        ..Report::unknown(String::new())
    })
}

fn why_unknown(problem: &Problem, reason: &GiveUp, sources: &Sources) -> String {
    if problem.system().bodies().all(Formula::is_linear) {
        return reason.to_string();
    }
    let span = problem.question().and_then(|question| question.program.first_non_linear());
    let place =
        span.map(|span| format!(", such as that at {}", sources.place(span))).unwrap_or_default();
    format!("{reason}; only some facts are known of non-linear operations{place}")
}

/// The runs that show the verdict, if any can. Warns of a vacuous `holds`.
fn evidence(
    reader: &mut Reader,
    question: &Question,
    certificate: &Certificate,
    options: &cli::Verify,
    engine: Engine,
    budget: &Budget,
) -> Option<Runs> {
    let Question { program, graph, translation, .. } = question;
    // A witness needs an initial state, and one is what refutes `false`.
    let mut start = None;
    if certificate.side == Side::Problem {
        let vacuity = translate(program, graph, &Modal::vacuity(), &reader.sources);
        let found = decide(&vacuity, engine, &budget.at_most(VACUITY_LIMIT))?;
        if found.side == Side::Problem {
            reader.warn(
                "the verdict is vacuous: the program has no initial state with an undiscarded run",
            );
        }
        start = Some(
            (found.side == Side::Dual && has_witness(&translation.modal))
                .then_some((vacuity, found))?,
        );
    }
    if options.no_trace {
        return None;
    }
    let found = isolated(&budget.at_most(TRACE_LIMIT), || {
        let player = Player::new(&translation.system, certificate);
        let proof = Proof { translation, strategy: &player };
        let starter = start
            .as_ref()
            .map(|(translation, found)| (translation, Player::new(&translation.system, found)));
        let start = starter
            .as_ref()
            .map_or(proof, |(translation, strategy)| Proof { translation, strategy });
        traces(program, graph, &reader.sources, start, proof).map_err(|reason| reason.to_string())
    });
    match found.unwrap_or_else(|reason| Err(reason.to_string())) {
        Ok(traces) => Runs::new(certificate.side.into(), traces),
        Err(reason) => {
            reader.warn(format!("the verdict is proved, but there is no trace: {reason}"));
            None
        }
    }
}

fn decide(translation: &Translation, engine: Engine, budget: &Budget) -> Option<Certificate> {
    let simplified = simplify(&translation.system, budget).ok()?;
    let solved = || solve_simplified(&translation.system, &simplified, engine, budget).result.ok();
    simplified.evident_refutation().or_else(solved)
}
