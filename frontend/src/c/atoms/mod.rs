//! The atoms of a property, read as C expressions in the scope of a program.

mod names;
mod special;

use std::cell::RefCell;

use muprove_ir::vocabulary::{Vocabulary, Watch};
use muprove_ir::{Diagnostic, Formula, Sources, Span};

use super::lower::atom::Visible;
use super::read::token::{Kind, Token, scan};
use super::read::{self, Macros};
use super::typed::check::scope::Binding;
use super::typed::check::{Checker, Role};
use super::typed::types::Kind as TypeKind;
use super::typed::{Expr, File, FunctionId, Linker};
use names::Names;
use special::{Piece, Special};

type Read<T> = Result<T, Diagnostic>;

pub struct Atoms {
    macros: Macros,
    names: Names,
    /// An atom adds objects to it, even one that is only looked at for its type.
    linker: RefCell<Linker>,
    visible: Visible,
}

impl Atoms {
    /// The `macros` are those of each file. Of several with one name, the first file's counts.
    pub fn new(
        mut linker: Linker,
        files: Vec<File>,
        macros: Vec<Macros>,
        entry: FunctionId,
        visible: Visible,
    ) -> Atoms {
        let (names, macros) = (Names::new(&mut linker, files, entry), Macros::merged(macros));
        Atoms { macros, names, linker: linker.into(), visible }
    }

    fn pieces(&self, tokens: &[Token]) -> Vec<Piece> {
        let taken = |word: &str| self.macros.defines(word) || self.names.is_value(word);
        special::pieces(tokens, &taken, &|word| self.names.is_function(word))
    }

    /// The atom's typed tree, and the object that stands for each of its special parts.
    fn typed(
        &self,
        tokens: &[Token],
        span: Span,
        warnings: &mut Vec<Diagnostic>,
    ) -> Read<(Expr, Vec<(Expr, Special)>)> {
        let (mut scope, mut atom, mut specials) = (self.names.tags(), Vec::new(), Vec::new());
        let linker = &mut *self.linker.borrow_mut();
        for (position, piece) in self.pieces(tokens).into_iter().enumerate() {
            let (binding, mut token) = match piece {
                Piece::Plain(mut token) => {
                    let binding =
                        (token.kind == Kind::Word).then(|| self.names.resolve(&token, warnings));
                    match (binding.transpose()?.flatten(), token.text.as_str()) {
                        (Some(binding), _) => _ = scope.insert(token.text.to_string(), binding),
                        (None, "true") => token.text = "1".into(),
                        (None, "false") => token.text = "0".into(),
                        (None, _) => {}
                    }
                    atom.push(token);
                    continue;
                }
                Piece::Qualified(owner, name) => (self.names.qualified(&owner, &name)?, name),
                Piece::Special(special, token) => {
                    let (binding, place) = special.object(linker, &self.names, token.span)?;
                    specials.push((place, special));
                    (binding, token)
                }
            };
            (token.text, token.kind) = (format!("__muprove_{position}").into(), Kind::Word);
            scope.insert(token.text.to_string(), binding);
            atom.push(token);
        }
        let tree = read::expression(&atom, span, &|name| {
            matches!(scope.get(name), Some(Binding::Typedef(_)))
        })?;
        let hints = self.names();
        let atom =
            Checker::new(linker, &tree, Role::Atom(&hints), scope).atom(tree.expression()?)?;
        Ok((atom, specials))
    }
}

impl Vocabulary for Atoms {
    fn knows(&self, word: &str) -> bool {
        self.macros.defines(word)
            || self.names.is_value(word)
            || self.names.is_function(word)
            || special::is_word(word)
    }

    fn is_value(&self, word: &str) -> bool {
        self.macros.defines(word) || self.names.is_value(word)
    }

    fn names(&self) -> Vec<&str> {
        self.names.values().collect()
    }

    fn points_to(&self, sources: &Sources, span: Span, member: &str) -> bool {
        let tokens = self.macros.expand(scan(sources.slice(span), span), span);
        let typed = tokens.and_then(|own| self.typed(&own, span, &mut Vec::new()));
        let layouts = &self.linker.borrow().unit.layouts;
        typed.is_ok_and(|(atom, _)| {
            atom.ty.target().and_then(|own| layouts.path_to(layouts.record(own)?, member)).is_some()
        })
    }

    fn note(&self, sources: &Sources, span: Span, watch: &mut Watch) {
        let pieces = self.pieces(&scan(sources.slice(span), span));
        let text = |position: Option<usize>| match position.and_then(|own| pieces.get(own)) {
            Some(Piece::Plain(token))
                if token.kind != Kind::Word && !token.text.starts_with(char::is_numeric) =>
            {
                &*token.text
            }
            Some(_) => ")",
            None => "",
        };
        for (position, piece) in pieces.iter().enumerate() {
            let (name, binding) = match piece {
                Piece::Special(special, _) => {
                    special.note(watch);
                    continue;
                }
                Piece::Plain(name) => {
                    (name, self.names.resolve(name, &mut Vec::new()).ok().flatten())
                }
                Piece::Qualified(owner, name) => {
                    watch.locals.extend(
                        (owner.kind == Kind::Word)
                            .then(|| (owner.text.to_string(), name.text.to_string())),
                    );
                    (name, self.names.qualified(owner, name).ok())
                }
            };
            let taken = text(position.checked_sub(1)) == "&"
                && ![")", "]"].contains(&text(position.checked_sub(2)));
            let decays = match binding {
                Some(Binding::Object(_, ty)) => {
                    matches!(ty.kind, TypeKind::Array(..)) && text(Some(position + 1)) != "["
                }
                other => matches!(other, Some(Binding::Function(..))),
            };
            watch.addressed.extend((taken || decays).then(|| name.text.to_string()));
        }
    }

    fn condition(
        &mut self,
        sources: &Sources,
        span: Span,
        warnings: &mut Vec<Diagnostic>,
    ) -> Read<Formula> {
        let mut written = scan(sources.slice(span), span);
        for token in &mut written {
            match token.text.as_str() {
                "=" => token.text = "==".into(),
                ";" | "{" | "}" => token.kind = Kind::Stray,
                _ => {}
            }
        }
        let (atom, specials) = self.typed(&self.macros.expand(written, span)?, span, warnings)?;
        for (place, special) in specials {
            let hidden = || {
                Diagnostic::at(place.span, "this must stand in the property itself, not in a macro")
            };
            let value = special.value(&self.visible).ok_or_else(hidden)?;
            self.visible.ghosts.extend(place.root().map(|own| (own, value)));
        }
        self.visible.condition(&atom, &self.linker.get_mut().unit.layouts)
    }
}
