//! Confirms a stored certificate.

use std::path::Path;

use muprove_backend::Budget;
use muprove_backend::activity::Stage;

use crate::certificate::Stored;
use crate::report::Verdict;
use crate::{Failure, Reader, Task};

/// The verdict that the certificate proves, or why it proves none.
pub fn check(
    reader: &mut Reader,
    task: &Task,
    certificate: &Path,
    budget: &Budget,
) -> Result<Result<Verdict, String>, Failure> {
    budget.activity.begin(Stage::Reading);
    let input = reader.input(task)?;
    let problem = reader.problem(input, task, &budget.activity)?;
    let stored = Stored::read(certificate, &mut reader.sources)?;
    let problem = stored
        .refutes()
        .then(|| problem.for_refuting(&reader.sources))
        .flatten()
        .unwrap_or(problem);
    budget.activity.begin(Stage::Checking);
    Ok(stored.for_system(problem.system()).and_then(|certificate| {
        let confirmed = muprove_backend::check(problem.system(), &certificate, budget)
            .map_err(|reason| reason.to_string())?;
        confirmed.map(|()| certificate.side.into()).map_err(|rejection| rejection.to_string())
    }))
}
