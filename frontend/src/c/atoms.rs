//! The atoms of a property, read as C expressions in the scope of a program.

use std::collections::BTreeMap;

use muprove_ir::vocabulary::Vocabulary;
use muprove_ir::{Diagnostic, Formula, Sources, Span};

use super::lower::atom::Visible;
use super::read::token::{Kind, Token, scan};
use super::read::{self, Macros};
use super::typed::Linker;
use super::typed::check::scope::{Binding, Scope};
use super::typed::check::{Checker, Role};

pub struct Atoms {
    pub macros: Macros,
    pub linker: Linker,
    pub globals: Scope,
    /// What the entry function declares, each with whether its outermost block does.
    pub locals: BTreeMap<String, Vec<(Binding, bool)>>,
    pub visible: Visible,
}

impl Atoms {
    /// A global comes before a local, and `main`'s outermost block before its inner ones.
    fn resolve(
        &self,
        token: &Token,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Option<Binding>, Diagnostic> {
        let name = &token.text;
        let locals = self.locals.get(name).map_or(&[][..], Vec::as_slice);
        let outermost = locals.iter().find(|(_, outermost)| *outermost);
        match (self.globals.get(name), outermost, locals) {
            (None | Some(Binding::Function(..)), Some((local, _)), _)
            | (None | Some(Binding::Function(..)), None, [(local, _)]) => Ok(Some(local.clone())),
            (None | Some(Binding::Function(..)), None, [_, _, ..]) => {
                let message = format!("several blocks of the entry function declare `{name}`");
                Err(Diagnostic::at(token.span, message)
                    .help("give the one that you mean its own name"))
            }
            (Some(global), _, _) => {
                if !locals.is_empty() {
                    let message =
                        format!("`{name}` here is the global, not the local of that name");
                    warnings.push(Diagnostic::at(token.span, message));
                }
                Ok(Some(global.clone()))
            }
            (None, None, []) => Ok(None),
        }
    }
}

impl Vocabulary for Atoms {
    fn knows(&self, word: &str) -> bool {
        self.macros.defines(word) || self.names().contains(&word)
    }

    fn names(&self) -> Vec<&str> {
        let globals = self
            .globals
            .iter()
            .filter(|(_, binding)| !matches!(binding, Binding::Function(..) | Binding::Typedef(_)));
        globals.map(|(name, _)| name).chain(self.locals.keys()).map(String::as_str).collect()
    }

    fn condition(
        &mut self,
        sources: &Sources,
        span: Span,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Formula, Diagnostic> {
        let mut written = scan(sources.slice(span), span);
        for token in &mut written {
            match token.text.as_str() {
                "=" => token.text = "==".into(),
                ";" | "{" | "}" => token.kind = Kind::Stray,
                _ => {}
            }
        }
        let mut atom = self.macros.expand(written, span)?;
        let tags = self.globals.iter().filter(|own| own.0.contains(' '));
        let mut scope =
            Scope::from_iter(tags.map(|(name, binding)| (name.clone(), binding.clone())));
        for token in atom.iter_mut().filter(|token| token.kind == Kind::Word) {
            match self.resolve(token, warnings)? {
                Some(binding) => _ = scope.insert(token.text.clone(), binding),
                None if token.text == "true" => token.text = "1".into(),
                None if token.text == "false" => token.text = "0".into(),
                None => {}
            }
        }
        let tree = read::expression(&atom, span, &|name| {
            matches!(scope.get(name), Some(Binding::Typedef(_)))
        })?;
        let names = Vec::from_iter(self.names().into_iter().map(String::from));
        let hints = Vec::from_iter(names.iter().map(String::as_str));
        let atom = Checker::new(&mut self.linker, &tree, Role::Atom(&hints), scope)
            .atom(tree.expression()?)?;
        self.visible.condition(&atom, &self.linker.unit.layouts)
    }
}
