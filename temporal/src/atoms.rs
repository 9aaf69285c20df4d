//! Reads the atoms of a property against one program.

use muprove_ir::program::{Clock, EventId};
use muprove_ir::vocabulary::Vocabulary;
use muprove_ir::{Diagnostic, Formula, Program, Sources, Span};

use crate::modal::Proposition;
use crate::property::{Form, Property};

/// A program, the texts about it, and the warnings so far.
pub struct Setting<'a> {
    pub sources: &'a Sources,
    pub program: &'a Program,
    pub vocabulary: &'a mut dyn Vocabulary,
    pub warnings: &'a mut Vec<Diagnostic>,
}

impl Setting<'_> {
    pub(crate) fn parse(&self, span: Span) -> Result<Property, Diagnostic> {
        Property::parse(self.sources, span, &|word| self.vocabulary.knows(word))
    }

    /// What a property says if it is an atom. The `bound` names are suggested for an unknown one.
    pub(crate) fn atom(
        &mut self,
        property: &Property,
        bound: &[&str],
    ) -> Result<Option<Proposition>, Diagnostic> {
        Ok(Some(match &property.form {
            Form::Word(word) => self.word(word, property.span, bound)?,
            Form::Condition(span) => {
                let text = self.sources.slice(*span).trim();
                let events = self.program.clock == Clock::Events && !text.contains(['<', '>', '=']);
                let named = events
                    || self.program.events.iter().any(|event| event == text)
                    || text == "terminated";
                if named { self.word(text, *span, bound)? } else { self.condition(*span)? }
            }
            Form::At(label) if self.program.labels().any(|known| known == label) => {
                Proposition::At(label.clone())
            }
            Form::At(label) => {
                let error =
                    Diagnostic::at(property.span, format!("the program has no label `{label}`"));
                return Err(error.suggest(label, self.program.labels()));
            }
            Form::Not(_) | Form::Unary(..) | Form::Binary(..) | Form::Fixpoint(..) => {
                return Ok(None);
            }
        }))
    }

    fn condition(&mut self, span: Span) -> Result<Proposition, Diagnostic> {
        self.vocabulary.condition(self.sources, span, self.warnings).map(Proposition::Condition)
    }

    fn word(&mut self, word: &str, span: Span, bound: &[&str]) -> Result<Proposition, Diagnostic> {
        let event = self.program.events.iter().position(|event| event == word);
        Ok(match (word, event) {
            ("true", _) => Proposition::Condition(Formula::TRUE),
            ("false", _) => Proposition::Condition(Formula::FALSE),
            ("terminated", _) => Proposition::Terminated,
            (_, Some(event)) => Proposition::Event(EventId(event)),
            _ if self.vocabulary.knows(word) => self.condition(span)?,
            _ => {
                let known =
                    bound.iter().copied().chain(self.program.events.iter().map(String::as_str));
                let known = known.chain(self.vocabulary.names()).chain(["terminated"]);
                let message =
                    format!("the program never raises an event `{word}`, so this is false");
                if self.warnings.iter().all(|warning| warning.message != message) {
                    self.warnings.push(Diagnostic::at(span, message).suggest(word, known));
                }
                Proposition::Condition(Formula::FALSE)
            }
        })
    }
}
