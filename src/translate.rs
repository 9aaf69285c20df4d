//! `muprove translate`.

use muprove_backend::simplify::simplify;
use muprove_backend::{Budget, GiveUp, horn_clauses};
use muprove_frontend::Input;
use muprove_ir::{Diagnostic, listing};
use muprove_temporal::automaton::hoa;

use crate::Exit;
use crate::cli::{self, Target};
use crate::console::{self, Severity};
use crate::problem::Reader;
use crate::supervise::{self, Interrupt};

pub fn run(options: cli::Translate, interrupt: &Interrupt) -> Exit {
    let answer = supervise::within(&supervise::budget(options.timeout, interrupt), move |budget| {
        let mut reader = Reader::default();
        let text = translate(&mut reader, &options, budget);
        (reader, text)
    });
    match answer.map(|(reader, text)| reader.conclude(text)) {
        Ok(Some(Ok(text))) => {
            console::out(&text);
            Exit::Yes
        }
        Ok(None) => Exit::BadInput,
        Ok(Some(Err(reason))) | Err(reason) => {
            console::note(Severity::Error, &reason.to_string());
            Exit::Unknown
        }
    }
}

fn translate(
    reader: &mut Reader,
    options: &cli::Translate,
    budget: &Budget,
) -> Result<Result<String, GiveUp>, Diagnostic> {
    if let Target::Ir | Target::Dot | Target::Hoa = options.to {
        let Input::Program(mut lowered) = reader.input(&options.task)? else {
            let message =
                format!("{} is an equation system, not a program", options.task.file.display());
            return Err(Diagnostic::at(None, message).help("use --to hes or --to chc"));
        };
        return Ok(Ok(match options.to {
            Target::Dot => listing::dot(&lowered.program),
            Target::Hoa => {
                let (linear, name) = reader.automaton(&options.task, &mut lowered)?;
                let atoms: Vec<String> = linear.atoms.into_iter().map(|atom| atom.text).collect();
                hoa::write(&linear.violations, &name, &atoms)
            }
            _ => listing::text(&lowered.program, &reader.sources),
        }));
    }
    let problem = reader.problem(&options.task, &budget.activity)?;
    if let Some((span, what)) = problem.question().and_then(|question| question.first_unknown()) {
        let message = format!(
            "{what} are not modelled, so the property may hold even if this system is not valid"
        );
        reader.warnings.push(Diagnostic::at(span, message));
    }
    Ok(match (options.to, options.simplify) {
        (Target::Chc, _) => horn_clauses(problem.system(), budget),
        (_, true) => {
            simplify(problem.system(), budget).map(|simplified| simplified.system.to_string())
        }
        (_, false) => Ok(problem.system().to_string()),
    })
}
