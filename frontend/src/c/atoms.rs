//! The atoms of a property, read as C expressions in the scope of a program.

use std::collections::BTreeSet;

use muprove_ir::vocabulary::Vocabulary;
use muprove_ir::{Diagnostic, Formula, Sources, Span};

use super::preprocess::Macros;
use super::scope::{Binding, Names, Scope};
use super::token::{Kind, Token, scan};
use super::{lower, parse};

pub struct Atoms {
    pub macros: Macros,
    pub names: Names,
}

impl Atoms {
    /// A global comes before a local, and `main`'s outermost block before its inner ones.
    fn resolve(
        &self,
        token: &Token,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Option<Binding>, Diagnostic> {
        let name = &token.text;
        let locals = self.names.locals.get(name).map_or(&[][..], Vec::as_slice);
        let outermost = locals.iter().find(|(_, outermost)| *outermost);
        match (self.names.globals.get(name), outermost, locals) {
            (None | Some(Binding::Function { .. }), Some((local, _)), _)
            | (None | Some(Binding::Function { .. }), None, [(local, _)]) => {
                Ok(Some(local.clone()))
            }
            (None | Some(Binding::Function { .. }), None, [_, _, ..]) => {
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
        let globals = self.names.globals.iter().filter(|(_, binding)| {
            !matches!(binding, Binding::Function { .. } | Binding::Typedef(_))
        });
        globals.map(|(name, _)| name).chain(self.names.locals.keys()).map(String::as_str).collect()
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
        let mut scope = Scope::new();
        let mut typedefs = BTreeSet::new();
        for token in atom.iter_mut().filter(|token| token.kind == Kind::Word) {
            match self.resolve(token, warnings)? {
                Some(binding) => {
                    typedefs
                        .extend(matches!(binding, Binding::Typedef(_)).then(|| token.text.clone()));
                    scope.insert(token.text.clone(), binding);
                }
                None if token.text == "true" => token.text = "1".into(),
                None if token.text == "false" => token.text = "0".into(),
                None => {}
            }
        }
        // lang-c reads only whole files, and must be told which names are types.
        let supplied = |text: &str, span| {
            scan(text, span).into_iter().map(move |token| Token { span, ..token })
        };
        let opening: String = typedefs.iter().map(|name| format!("typedef int {name};")).collect();
        let tokens: Vec<Token> = supplied(&(opening + "int __atom = ("), span)
            .chain(atom)
            .chain(supplied(");", Span { start: span.end, ..span }))
            .collect();
        let tree = parse::parse(&tokens, span, false).map_err(|error| match error.span {
            Some(at) if at.start == span.end => {
                Diagnostic::at(span, "this expression is incomplete")
            }
            _ => error,
        })?;
        lower::atom(&tree, scope, &self.names, &self.names())
    }
}
