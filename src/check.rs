//! `muprove check`.

use muprove_backend::activity::Stage;
use muprove_backend::{Budget, check};
use muprove_ir::Diagnostic;

use crate::certificate::Stored;
use crate::problem::Reader;
use crate::report::Verdict;
use crate::supervise::{self, Interrupt};
use crate::{Exit, cli, console};

pub fn run(options: cli::Check, interrupt: &Interrupt) -> Exit {
    let answer = supervise::within(&supervise::budget(options.timeout, interrupt), move |budget| {
        let mut reader = Reader::default();
        let judgement = judge(&mut reader, &options, budget);
        (reader, judgement)
    });
    match answer
        .map_or_else(|reason| Some(Err(reason.to_string())), |(reader, own)| reader.conclude(own))
    {
        None => Exit::BadInput,
        Some(Ok(verdict)) => {
            console::out(&format!("{verdict}\n  the certificate is sound\n"));
            Exit::Yes
        }
        Some(Err(reason)) => {
            console::out(&format!("rejected\n  reason: {reason}\n"));
            Exit::No
        }
    }
}

/// The verdict that the certificate proves, or why it proves none.
fn judge(
    reader: &mut Reader,
    options: &cli::Check,
    budget: &Budget,
) -> Result<Result<Verdict, String>, Diagnostic> {
    let problem = reader.problem(&options.task, &budget.activity)?;
    let stored = Stored::read(&options.certificate, &mut reader.sources)?;
    let problem = stored
        .refutes()
        .then(|| problem.for_refuting(&reader.sources))
        .flatten()
        .unwrap_or(problem);
    budget.activity.begin(Stage::Checking);
    Ok(stored.for_system(problem.system()).and_then(|certificate| {
        let confirmed =
            check(problem.system(), &certificate, budget).map_err(|reason| reason.to_string())?;
        confirmed.map(|()| certificate.side.into()).map_err(|rejection| rejection.to_string())
    }))
}
