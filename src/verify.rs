//! `muprove verify`.

use std::time::{Duration, Instant};

use muprove_backend::certificate::Side;
use muprove_backend::simplify::simplify;
use muprove_backend::{Budget, Engine, GiveUp, solve, solve_simplified};
use muprove_ir::{Diagnostic, Formula};
use muprove_temporal::{Modal, translate};

use crate::console::{self, Severity};
use crate::problem::{Problem, Question, Reader};
use crate::report::{Report, Verdict};
use crate::supervise::{self, Interrupt};
use crate::{Exit, cli};

/// How long a `holds` waits to learn whether it is vacuous.
const VACUITY_LIMIT: Duration = Duration::from_secs(1);

pub fn run(options: cli::Verify, interrupt: &Interrupt) -> Exit {
    let (start, json) = (Instant::now(), options.json);
    let answer = supervise::within(options.timeout, interrupt, move |budget| {
        let mut reader = Reader::default();
        let report = verify(&mut reader, &options, budget);
        (reader, report)
    });
    let late = |reason: GiveUp| (Reader::default(), Ok(Report::unknown(reason.to_string())));
    let (Reader { sources, warnings }, report) = answer.unwrap_or_else(late);
    warnings.iter().for_each(|warning| console::diagnose(Severity::Warning, warning, &sources));
    let mut report = match report {
        Ok(report) => report,
        Err(error) => {
            console::diagnose(Severity::Error, &error, &sources);
            return Exit::BadInput;
        }
    };
    report.warnings = warnings.iter().map(|warning| console::one_line(warning, &sources)).collect();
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
    let engine = options.engine.map(Engine::from).unwrap_or_default();
    let outcome = solve(problem.system(), engine, budget);
    reader
        .warnings
        .extend(outcome.warnings.into_iter().map(|warning| Diagnostic::at(None, warning)));
    let mut report = match outcome.result {
        Err(reason) => Report::unknown(reason.to_string()),
        Ok(certificate) => Report {
            verdict: if certificate.side == Side::Problem {
                Verdict::Holds
            } else {
                Verdict::Fails
            },
            reason: None,
            engine: Some(engine.to_string()),
            checked: true,
            ..Report::unknown(String::new())
        },
    };
    if let Problem::Program(question) = problem {
        if report.verdict == Verdict::Holds && vacuous(&question, engine, budget) {
            let message =
                "the verdict is vacuous: the program has no initial state with an undiscarded run";
            reader.warnings.push(Diagnostic::at(None, message));
        }
        report.assumptions = question.assumptions;
    }
    Ok(report)
}

/// Whether the program is soon found to have no initial state.
fn vacuous(question: &Question, engine: Engine, budget: &Budget) -> bool {
    let budget =
        Budget { deadline: budget.deadline.min(Instant::now() + VACUITY_LIMIT), ..budget.clone() };
    let system = translate(&question.program, &question.graph, &Modal::vacuity()).system;
    simplify(&system, &budget).is_ok_and(|simplified| {
        simplified.system.query != Formula::FALSE
            && solve_simplified(&system, &simplified, engine, &budget)
                .result
                .is_ok_and(|proof| proof.side == Side::Problem)
    })
}
