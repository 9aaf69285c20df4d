//! C: text to lang-c's tree (`read`), that to a typed and linked tree (`typed`), and that to a goto
//! program (`lower`). `libc` is the C library.

mod atoms;
mod database;
mod libc;
mod lower;
mod options;
mod read;
mod target;
mod typed;

use std::path::Path;

use muprove_ir::{Diagnostic, FileId, Sources};

use crate::{Lowered, OwnProperty, text};
use database::Database;
pub use options::{Definition, Errors, Integers, Malloc, Options, Overflow, Volatile};
use read::{Given, Headers, Macros, Tree};
pub use target::DataModel;
use typed::Linked;

/// A program with its types, and what its files say beside it.
struct Typed {
    linked: Linked,
    /// Of the first file.
    tree: Tree,
    macros: Vec<Macros>,
    /// With what the compile commands add for all files.
    options: Options,
    unsigned_char: bool,
}

pub fn read(
    sources: &mut Sources,
    file: FileId,
    folder: &Path,
    options: &Options,
) -> Result<Lowered, Diagnostic> {
    let Typed { linked, tree, macros, mut options, unsigned_char } =
        typed(sources, file, folder, options)?;
    let Linked { linker, entry, files, integers, .. } = linked;
    options.volatile.get_or_insert(if entry.is_shared() {
        Volatile::Memory
    } else {
        Volatile::Input
    });
    let lower::Lowered { program, visible, mut assumptions, allocation } =
        lower::lower(&linker.unit, &entry, integers, &options, sources);
    assumptions.extend(
        unsigned_char.then(|| "char is signed, which on this target takes -fsigned-char".into()),
    );
    let phi = tree.own_property(entry.dialect).map(|text| {
        let name = format!("{} (__phi)", sources.name(file));
        let property = sources.add(name, text?);
        Ok(OwnProperty::Ctl(sources.whole(property)))
    });
    let comments = read::annotation::ltl_invariants(sources, file).into_iter();
    let mut own_properties = Vec::from_iter(comments.map(|found| found.map(OwnProperty::Ltl)));
    own_properties.extend(phi.filter(|_| own_properties.is_empty()));
    let atoms = atoms::Atoms::new(linker, files, macros, entry.function, visible);
    Ok(Lowered { program, vocabulary: Box::new(atoms), own_properties, assumptions, allocation })
}

/// The options for one file, with what the compile commands say of it.
pub fn options_for(file: &Path, options: &Options) -> Result<Options, Diagnostic> {
    let Some(path) = &options.commands else { return Ok(options.clone()) };
    Database::load(path, &mut Sources::default())?.options(file, options)
}

/// The typed tree as text.
pub fn show(
    sources: &mut Sources,
    file: FileId,
    folder: &Path,
    options: &Options,
) -> Result<String, Diagnostic> {
    Ok(typed::print::text(&typed(sources, file, folder, options)?.linked.linker.unit))
}

/// With our own standard headers. A program that needs more than those have gets the machine's.
fn typed(
    sources: &mut Sources,
    file: FileId,
    folder: &Path,
    options: &Options,
) -> Result<Typed, Diagnostic> {
    let mut files = vec![(file, folder)];
    for path in &options.linked {
        let folder =
            path.parent().filter(|own| !own.as_os_str().is_empty()).unwrap_or(Path::new("."));
        files.push((sources.add(text::name(path), text::load(path)?), folder));
    }
    let mut database =
        options.commands.as_deref().map(|path| Database::load(path, sources)).transpose()?;
    let paths =
        [Path::new(sources.name(file))].into_iter().chain(options.linked.iter().map(|own| &**own));
    let each = paths.map(|path| {
        database.as_mut().map_or(Ok(options.clone()), |own| own.options(path, options))
    });
    let each = each.collect::<Result<Vec<_>, _>>()?;
    if let Some(other) = each
        .iter()
        .position(|own| (own.model(), own.integers) != (each[0].model(), each[0].integers))
    {
        let [first, other] = [file, files[other].0].map(|own| sources.name(own));
        let message = format!("{first} and {other} are compiled for different targets or integers");
        return Err(Diagnostic::at(None, message).help("choose with --data-model and --integers"));
    }
    let (options, unsigned_char) = (&each[0], database.is_some_and(|own| own.unsigned_char));
    let includes = files.iter().any(|own| read::includes(sources.text(own.0)))
        || each.iter().any(|own| !own.preprocessing.is_empty());
    let given =
        files.iter().zip(&each).map(|(&(file, folder), options)| Given { file, folder, options });
    let given = Vec::from_iter(given);
    let mut with = |headers| {
        let (mut trees, macros) = read::files(sources, &given, headers)?;
        let (tree, options) = (
            trees.remove(0),
            Options { fast_math: each.iter().any(|own| own.fast_math), ..options.clone() },
        );
        let linked = typed::link(&tree, trees, sources, &options)?;
        Ok::<_, Diagnostic>(Typed { linked, tree, macros, options, unsigned_char })
    };
    match with(if includes { Headers::Own } else { Headers::None }) {
        // The machine has no headers for such a target.
        own if !includes || options.model() == DataModel::Ip16 => own,
        Ok(own) if !own.linked.lacks_declarations => Ok(own),
        Ok(own) => Ok(with(Headers::Host).unwrap_or(own)),
        Err(_) => with(Headers::Host),
    }
}
