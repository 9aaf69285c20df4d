//! What the names in a property stand for.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use muprove_ir::Diagnostic;

use super::Read;
use crate::c::read::token::{Kind, Token};
use crate::c::typed::check::scope::{Binding, Locals, Scope};
use crate::c::typed::{File, FunctionId, Linker};

pub struct Names {
    /// That with the entry function comes first.
    files: Vec<File>,
    entry: Locals,
    /// For each name, those of the functions that have it.
    locals: BTreeMap<String, Vec<Locals>>,
    /// Also those that are called without a declaration.
    pub functions: BTreeSet<String>,
}

fn is_value(binding: &Binding) -> bool {
    matches!(binding, Binding::Object(..) | Binding::Constant(..))
}

impl Names {
    pub fn new(linker: &mut Linker, mut files: Vec<File>, entry: FunctionId) -> Names {
        files.sort_by_key(|own| !own.home);
        let (entry, mut locals) =
            (linker.locals.get(&entry).cloned().unwrap_or_default(), BTreeMap::<_, Vec<_>>::new());
        for (function, own) in linker.locals.drain() {
            locals.entry(linker.unit[function].name.clone()).or_default().push(own);
        }
        let declared = files
            .iter()
            .flat_map(|own| &own.globals)
            .filter(|own| matches!(own.1, Binding::Function(..)));
        let called = linker.undeclared.iter().map(|own| &linker.unit[*own].name);
        let functions = declared.map(|own| own.0).chain(called).cloned().collect();
        Names { files, entry, locals, functions }
    }

    pub fn values(&self) -> impl Iterator<Item = &str> {
        let globals = self.files.iter().flat_map(|own| &own.globals).filter(|own| is_value(own.1));
        globals.map(|own| own.0).chain(self.entry.keys()).map(String::as_str)
    }

    pub fn is_value(&self, word: &str) -> bool {
        self.entry.contains_key(word)
            || self.files.iter().any(|own| own.globals.get(word).is_some_and(is_value))
    }

    pub fn is_function(&self, word: &str) -> bool {
        self.functions.contains(word)
    }

    /// The structs, unions and enumerations.
    pub fn tags(&self) -> Scope {
        let all =
            self.files.iter().rev().flat_map(|own| &own.globals).filter(|own| own.0.contains(' '));
        all.map(|(name, binding)| (name.clone(), binding.clone())).collect()
    }

    /// A global comes before a local, and the entry function's file before the others.
    pub fn resolve(&self, token: &Token, warnings: &mut Vec<Diagnostic>) -> Read<Option<Binding>> {
        let name = &token.text;
        let mut globals =
            self.files.iter().filter_map(|file| Some((file, file.globals.get(name.as_str())?)));
        match globals.next() {
            None | Some((_, Binding::Function(..))) if self.entry.contains_key(name.as_str()) => {
                local(&self.entry, token)
            }
            None => Ok(None),
            Some((file, global)) => {
                let differs = |own: &(_, &Binding)| matches!((own.1, global), (Binding::Object(a, _), Binding::Object(b, _)) if a != b);
                if !file.home && globals.any(|own| differs(&own)) {
                    let base = Path::new(&file.name).file_name().unwrap_or_default().display();
                    return Err(Diagnostic::at(
                        token.span,
                        format!("several files have their own `{name}`"),
                    )
                    .help(format!("name the file, as in `\"{base}\"::{name}`")));
                }
                if self.entry.contains_key(name.as_str()) {
                    let message =
                        format!("`{name}` here is the global, not the local of that name");
                    warnings.push(Diagnostic::at(token.span, message));
                }
                Ok(Some(global.clone()))
            }
        }
    }

    /// `function::name` or `"file.c"::name`.
    pub fn qualified(&self, owner: &Token, name: &Token) -> Read<Binding> {
        let text = owner.text.trim_matches('"');
        let missing = |known: Vec<&str>| {
            Diagnostic::at(name.span, format!("`{text}` has no variable `{}`", name.text))
                .suggest(&name.text, known)
        };
        let several =
            |what| Err(Diagnostic::at(owner.span, format!("several {what} are called `{text}`")));
        if owner.kind == Kind::Word {
            return match self.locals.get(text).map_or(&[][..], Vec::as_slice) {
                [] => Err(Diagnostic::at(
                    owner.span,
                    format!("the program defines no function `{text}`"),
                )
                .suggest(text, self.locals.keys().map(String::as_str))),
                [only] => local(only, name)?
                    .ok_or_else(|| missing(only.keys().map(String::as_str).collect())),
                _ => several("functions"),
            };
        }
        match Vec::from_iter(self.files.iter().filter(|own| Path::new(&own.name).ends_with(text)))[..]
        {
            [] => Err(Diagnostic::at(owner.span, format!("the program has no file `{text}`"))
                .suggest(text, self.files.iter().filter_map(|own| own.name.rsplit('/').next()))),
            [only] => only.globals.get(name.text.as_str()).cloned().ok_or_else(|| {
                missing(
                    only.globals
                        .iter()
                        .filter(|own| is_value(own.1))
                        .map(|own| own.0.as_str())
                        .collect(),
                )
            }),
            _ => several("files"),
        }
    }
}

/// A function's outermost block comes before its inner ones.
fn local(locals: &Locals, token: &Token) -> Read<Option<Binding>> {
    let all = locals.get(token.text.as_str()).map_or(&[][..], Vec::as_slice);
    match (all.iter().find(|(_, outermost)| *outermost), all) {
        (Some((local, _)), _) | (None, [(local, _)]) => Ok(Some(local.clone())),
        (None, []) => Ok(None),
        (None, _) => Err(Diagnostic::at(
            token.span,
            format!("several blocks of the function declare `{}`", token.text),
        )
        .help("give the one that you mean its own name")),
    }
}
