//! Confirms a stored certificate.

use std::path::Path;

use muprove_backend::activity::Stage;
use muprove_backend::certificate::Grounds;
use muprove_backend::{Budget, check_table, check_unfolding};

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
    let readings = reader.readings(input, task, &budget.activity)?;
    let stored = Stored::read(certificate, &mut reader.sources)?;
    let mut problem = readings.problem(stored.reading(), &reader.sources)?;
    if stored.refutes() && problem.has_unknowns() {
        problem = problem.for_refuting(&reader.sources);
    }
    budget.activity.begin(Stage::Checking);
    let system = problem.system();
    Ok(stored.for_system(system).and_then(|grounds| {
        let confirmed = match &grounds {
            Grounds::Measure(certificate) => muprove_backend::check(system, certificate, budget),
            Grounds::Unfolding(unfolding) => check_unfolding(system, unfolding, budget),
            Grounds::Table(table) => check_table(system, table, budget),
        };
        let confirmed = confirmed.map_err(|reason| reason.to_string())?;
        confirmed.map(|()| grounds.side().into()).map_err(|rejection| rejection.to_string())
    }))
}
