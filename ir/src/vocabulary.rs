//! What a property may ask of the language that a program came from.

use crate::{Diagnostic, Formula, Sources, Span};

/// Reads the atoms of a property in the expression syntax and the scope of one program.
pub trait Vocabulary {
    /// Whether `word` names a variable, a constant or a macro.
    fn knows(&self, word: &str) -> bool;

    /// The names to suggest in place of an unknown one.
    fn names(&self) -> Vec<&str>;

    /// The condition over the program's variables that is written at `span`.
    fn condition(
        &mut self,
        sources: &Sources,
        span: Span,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Formula, Diagnostic>;
}
