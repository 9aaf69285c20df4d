//! `muprove t2`: a stand-in for the T2 prover in scripts.

use muprove_driver::report::Verdict;
use muprove_driver::verify::Options;
use muprove_driver::{Property, Source, Task};
use muprove_frontend::Language;
use muprove_temporal::Logic;

use crate::console::{self, Severity};
use crate::supervise::{self, Interrupt};
use crate::verify::Doubting;
use crate::{Ending, Exit, cli, verify};

/// As T2 does, it exits with 0 whatever the verdict is.
pub fn run(options: cli::T2, interrupt: &Interrupt) -> Ending {
    let cli::T2 {
        input_t2,
        file,
        safety,
        ctl,
        ctlstar,
        fairness,
        timeout,
        print_proof,
        stats,
        ignored,
        ..
    } = options;
    for flag in ignored {
        console::note(Severity::Warning, &format!("-{flag} tunes T2, and has no effect here"));
    }
    let path = input_t2.or(file).unwrap_or_default();
    let language = Language::of(&path).or(Some(Language::T2));
    let (kind, property) = match (safety, ctl, ctlstar) {
        (Some(location), ..) => ("Safety", Property::Avoids(location)),
        (_, Some(formula), _) => ("Temporal", Property::Formula(Logic::Ctl, formula)),
        (.., Some(formula)) => ("Temporal", Property::Formula(Logic::CtlStar, formula)),
        (None, None, None) => ("Termination", Property::Termination),
    };
    let termination = matches!(property, Property::Termination);
    let task = Task {
        property: Some(property),
        fairness: fairness.into_iter().filter(|own| !own.trim().is_empty()).collect(),
        ..Task::new(Source { path, language, text: None }, Default::default())
    };
    let wanted =
        Options { explain: print_proof, no_trace: !print_proof, stats, ..Options::default() };
    let budget = supervise::budget(timeout.limit, interrupt);
    let (mut reader, report) = verify::decide(task, wanted, Doubting::Later, &budget)?;
    let line = match (report.verdict, termination) {
        (Verdict::Holds, _) => format!("{kind} proof succeeded"),
        (Verdict::Fails, true) => "Nontermination proof succeeded".to_owned(),
        (Verdict::Unknown, true) => "Termination/nontermination proof failed".to_owned(),
        (Verdict::Fails | Verdict::Unknown, false) => format!("{kind} proof failed"),
    };
    let details = if print_proof || stats { report.to_string() } else { String::new() };
    console::out(&format!("{line}\n{details}"));
    report.reason.iter().for_each(|reason| console::note(Severity::Warning, reason));
    verify::doubt(&mut reader, &budget);
    Ok(Exit::Yes)
}
