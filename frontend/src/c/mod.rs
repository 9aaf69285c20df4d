//! Integer C: text to tokens (`preprocess`), tokens to a tree (`parse`), the tree to gotos (`lower`).

mod annotation;
mod atoms;
mod lower;
mod parse;
mod preprocess;
mod repair;
mod scope;
mod token;
mod types;

use std::path::Path;

use muprove_ir::{Diagnostic, FileId, Sources};

use crate::{Lowered, OwnProperty};

pub fn read(sources: &mut Sources, file: FileId, folder: &Path) -> Result<Lowered, Diagnostic> {
    let (tokens, macros) = preprocess::file(sources, file, folder)?;
    let tree = parse::parse(&repair::repair(tokens), sources.whole(file))?;
    let unit = lower::unit(&tree, sources)?;
    let own_property = unit.own_property.map(|text| {
        let name = format!("{} (__phi)", sources.name(file));
        let property = sources.add(name, text?);
        Ok(OwnProperty::Ctl(sources.whole(property)))
    });
    let own_property = annotation::ltl_invariant(sources, file)
        .map(|found| found.map(OwnProperty::Ltl))
        .or(own_property);
    Ok(Lowered {
        program: unit.program,
        vocabulary: Box::new(atoms::Atoms { macros, names: unit.names }),
        own_property,
        assumptions: unit.assumptions,
    })
}
