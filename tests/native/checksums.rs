//! Random programs and layouts give the checksum that they do under gcc.

use muprove_frontend::DataModel;

use super::sources::{Source, layout, program};
use super::{gcc, ours};
use crate::{Sandbox, seeds};

const FLAGS: &str = "--integers wrap --malloc succeeds";

/// A data model, and gcc's flag for it.
type Model = (DataModel, &'static str);
const MODELS: [Model; 2] = [(DataModel::Lp64, "-m64"), (DataModel::Ilp32, "-m32")];

fn difference(source: &Source, (model, flag): Model) -> Option<String> {
    let text = source.to_string();
    let theirs = gcc::checksum(&text, flag);
    let ours = ours::checksum(&text, model);
    (ours != Ok(theirs.into())).then(|| format!("gcc gives {theirs}, and we give {ours:?}"))
}

/// Leaves out the statements that the difference does not need.
fn shrink(mut source: Source, model: Model) -> Source {
    for chunk in [16, 4, 1] {
        for start in (0..source.statements.len()).step_by(chunk).rev() {
            let mut shorter = source.clone();
            shorter.statements.drain(start..source.statements.len().min(start + chunk));
            if difference(&shorter, model).is_some() {
                source = shorter;
            }
        }
    }
    source
}

fn compare(count: u64, generate: impl Fn(u64) -> Source) {
    for (seed, model) in seeds(count).flat_map(|seed| MODELS.map(|model| (seed, model))) {
        let source = generate(seed);
        if difference(&source, model).is_some() {
            let source = shrink(source, model);
            panic!("{source}\nseed {seed}, {}: {}", model.1, difference(&source, model).unwrap());
        }
    }
}

#[test]
fn random_programs_end_with_the_checksum_of_gcc() {
    compare(25, |seed| program(seed, 30));
}

#[test]
fn random_types_are_laid_out_as_by_gcc() {
    compare(20, layout);
}

#[test]
fn the_checksum_of_gcc_is_proved_and_another_is_refuted() {
    for seed in seeds(3) {
        let text = program(seed, 10).to_string();
        let (right, sandbox) = (gcc::checksum(&text, ""), Sandbox::with("program.c", &text));
        for (value, verdict) in [(right, "holds"), (right ^ 1, "fails")] {
            let report = sandbox
                .verify(&format!("program.c --safety {FLAGS} --timeout 20 -DEXPECTED={value}u"));
            assert_eq!(report["verdict"], verdict, "{text}\nseed {seed}: {report}");
        }
    }
}
