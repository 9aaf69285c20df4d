//! C: text to tokens (`preprocess`), tokens to a tree (`parse`), the tree to gotos (`lower`).

mod annotation;
mod atoms;
mod cpp;
mod layout;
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
use cpp::Headers;

pub use cpp::{Definition, Options};
pub use types::Integers;

/// With our own standard headers. A file that needs more than those have gets the machine's.
pub fn read(
    sources: &mut Sources,
    file: FileId,
    folder: &Path,
    options: &Options,
) -> Result<Lowered, Diagnostic> {
    if !preprocess::includes(sources.text(file)) {
        return read_with(sources, file, folder, options, Headers::None);
    }
    read_with(sources, file, folder, options, Headers::Own)
        .or_else(|_| read_with(sources, file, folder, options, Headers::Host))
}

fn read_with(
    sources: &mut Sources,
    file: FileId,
    folder: &Path,
    options: &Options,
    headers: Headers,
) -> Result<Lowered, Diagnostic> {
    let (tokens, macros) = preprocess::file(sources, file, folder, options, headers)?;
    let tree = parse::parse(&repair::repair(tokens), sources.whole(file), macros.packs)?;
    let unit = lower::unit(&tree, sources, options.integers)?;
    let phi = unit.own_property.map(|text| {
        let name = format!("{} (__phi)", sources.name(file));
        let property = sources.add(name, text?);
        Ok(OwnProperty::Ctl(sources.whole(property)))
    });
    let comments = annotation::ltl_invariants(sources, file).into_iter();
    let mut own_properties = Vec::from_iter(comments.map(|found| found.map(OwnProperty::Ltl)));
    own_properties.extend(phi.filter(|_| own_properties.is_empty()));
    Ok(Lowered {
        program: unit.program,
        vocabulary: Box::new(atoms::Atoms { macros, names: unit.names }),
        own_properties,
        assumptions: unit.assumptions,
    })
}
