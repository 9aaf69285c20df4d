//! Text to lang-c's tree: the preprocessor, then repairs on tokens for what lang-c cannot parse.

pub mod annotation;
mod cpp;
mod dialect;
pub mod literal;
mod parse;
mod predefined;
mod preprocess;
mod repair;
pub mod rewrite;
pub mod token;

use std::path::Path;

use lang_c::ast::{Expression, ExternalDeclaration, Initializer};
use lang_c::span::Node;
use muprove_ir::{Diagnostic, FileId, Sources, Span, parallel};

use super::options::Options;
pub use cpp::Headers;
use cpp::Standard;
pub use parse::Tree;
pub use preprocess::{Macros, includes};
use token::{Token, scan, supplied};

/// One of the user's files, which includes others from `folder`.
#[derive(Clone, Copy)]
pub struct Given<'a> {
    pub file: FileId,
    pub folder: &'a Path,
    pub options: &'a Options,
}

/// Reads the files on all cores. The error is that of the first file that has one.
pub fn files(
    sources: &mut Sources,
    files: &[Given],
    headers: Headers,
) -> Result<(Vec<Tree>, Vec<Macros>), Diagnostic> {
    let alone = files.iter().all(|own| {
        own.options.folders.is_empty()
            && own.options.preprocessing.is_empty()
            && own.options.definitions.is_empty()
    });
    let standard = Standard::new(
        headers,
        alone.then(|| files.iter().map(|own| sources.text(own.file)).collect()),
    )?;
    // Starting a process costs more once this one is large, so all are started before any parsing.
    let preprocessed =
        parallel::map(files.to_vec(), |own| preprocess::file(sources, &own, &standard));
    let opened = Vec::from_iter(preprocessed.into_iter().map(|own| own?.open(sources)).zip(files));
    let read = parallel::map(opened, |(origins, given)| {
        let (tokens, macros) = origins?.trace(sources);
        let rewritten = rewrite::rewrite(&tokens)?;
        drop(tokens);
        Ok((parse::parse(repair::repair(rewritten), sources.whole(given.file))?, macros))
    });
    read.into_iter().collect()
}

/// A text that has no directive.
pub fn plain(sources: &Sources, file: FileId) -> Result<Tree, Diagnostic> {
    let whole = sources.whole(file);
    parse::parse(rewrite::rewrite(&scan(sources.text(file), whole))?, whole)
}

/// The tokens at `span` as a tree whose [`Tree::expression`] they are.
pub fn expression(
    tokens: &[Token],
    span: Span,
    is_type: &dyn Fn(&str) -> bool,
) -> Result<Tree, Diagnostic> {
    // lang-c reads only whole files, and must be told which names are types.
    let types = tokens.iter().filter(|token| is_type(&token.text));
    let opening: String = types.map(|name| format!("typedef int {};", name.text)).collect();
    let all = supplied(&(opening + "int __value = ("), span)
        .chain(rewrite::rewrite(tokens)?)
        .chain(supplied(");", Span { start: span.end, ..span }));
    parse::parse(all.collect(), span).map_err(|error| match error.span {
        Some(at) if at.start == span.end => Diagnostic::at(span, "this expression is incomplete"),
        _ => error,
    })
}

impl Tree {
    /// What initialises the last declaration.
    pub fn expression(&self) -> Result<&Node<Expression>, Diagnostic> {
        if let Some(ExternalDeclaration::Declaration(last)) =
            self.unit.0.last().map(|own| &own.node)
            && let [only] = last.node.declarators.as_slice()
            && let Some(Initializer::Expression(own)) =
                only.node.initializer.as_ref().map(|i| &i.node)
        {
            return Ok(own);
        }
        Err(Diagnostic::at(self.whole, "expected one C expression"))
    }
}
