//! The intended model of fixpoint clauses.

use std::fmt;
use std::path::Path;

use muprove_backend::Budget;
use muprove_backend::activity::Stage;
use muprove_finite::clauses;
use muprove_frontend::alfp;
use muprove_ir::Diagnostic;
use serde::Serialize;

use crate::{Failure, Reader};

#[derive(Serialize)]
pub struct Solution {
    version: u32,
    relations: Vec<Relation>,
    /// The name of the greatest truth value.
    #[serde(skip)]
    top: String,
}

#[derive(Serialize)]
struct Relation {
    name: String,
    /// Those that are not false.
    tuples: Vec<Tuple>,
}

#[derive(Serialize)]
struct Tuple {
    elements: Vec<String>,
    value: String,
}

/// The `shown` relations, or all if none is named.
pub fn solve(
    reader: &mut Reader,
    path: &Path,
    shown: &[String],
    budget: &Budget,
) -> Result<Solution, Failure> {
    budget.activity.begin(Stage::Reading);
    let file = reader.load(path)?;
    let clauses = alfp::read(&reader.sources, file, &mut reader.warnings)?;
    let names = || clauses.relations.iter().map(|own| own.name.as_str());
    if let Some(missing) = shown.iter().find(|name| names().all(|own| own != *name)) {
        let error = Diagnostic::at(
            None,
            format!("{} has no relation `{missing}`", reader.sources.name(file)),
        );
        return Err(error.suggest(missing, names()).into());
    }
    budget.activity.begin(Stage::Enumerating);
    let wanted = names()
        .zip(clauses::solve(&clauses)?)
        .filter(|(name, _)| shown.is_empty() || shown.iter().any(|own| own == name));
    let relations = wanted.map(|(name, tuples)| {
        let tuples = tuples.into_iter().map(|(elements, truth)| Tuple {
            elements: elements.into_iter().map(|own| clauses.universe[own.0].clone()).collect(),
            value: clauses.lattice.name(truth).to_owned(),
        });
        Relation { name: name.to_owned(), tuples: tuples.collect() }
    });
    Ok(Solution {
        version: 1,
        relations: relations.collect(),
        top: clauses.lattice.name(clauses.lattice.top()).to_owned(),
    })
}

/// As facts that can be read back.
impl fmt::Display for Solution {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for Relation { name, tuples } in &self.relations {
            if tuples.is_empty() {
                writeln!(out, "// {name} is empty")?;
            }
            for Tuple { elements, value } in tuples {
                let elements = if elements.is_empty() {
                    String::new()
                } else {
                    format!("({})", elements.join(", "))
                };
                let value = if *value == self.top { String::new() } else { format!(" = {value}") };
                writeln!(out, "{name}{elements}{value};")?;
            }
        }
        Ok(())
    }
}
