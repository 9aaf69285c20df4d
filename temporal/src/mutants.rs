//! Stronger variants of a property. If one holds as well, a part of the property has no effect.
//!
//! This is the vacuity of Beer, Ben-David, Eisner and Rodeh: a part that occurs with one polarity is
//! replaced by the constant that makes the property hardest to satisfy.

use std::collections::BTreeSet;

use muprove_ir::{Diagnostic, Junction, Quantifier, Sources, Span};

use crate::linear::read::pair;
use crate::property::{Binary, Form, Property, Unary, unbracketed};
use crate::{Logic, Query, Request, Setting};

#[derive(Clone)]
pub struct Mutant {
    pub logic: Logic,
    pub text: String,
    pub kind: Kind,
    pub warning: Diagnostic,
}

#[derive(Clone, Copy)]
pub enum Kind {
    /// The property with `false` for this conclusion, or with a constant for this atom. The warning
    /// is due if it holds.
    Conclusion(Span),
    Atom(Span),
    /// `false`, under the fairness assumptions. The warning is due if it holds, and no other is.
    Unfair,
    /// That a fair run starts in each state, without the assumptions. It is due if that fails.
    Stranded,
}

/// Where a part is asked for: at the start, in every state, or in some other way.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Scope {
    Start,
    Everywhere,
    Other,
}

/// The mutants of a request that has been read without an error, those that say the most first.
pub fn mutants(request: &Request, setting: &Setting) -> Vec<Mutant> {
    let [unfair, stranded] =
        of_fairness(request, setting.sources).map_or([None, None], |own| own.map(Some));
    unfair.into_iter().chain(of_parts(request, setting)).chain(stranded).collect()
}

fn of_fairness(request: &Request, sources: &Sources) -> Option<[Mutant; 2]> {
    let warning = |message| Diagnostic::at(request.fairness[0], message);
    let each = request.fairness.iter().map(|&own| match pair(sources, own) {
        Some([p, q]) => format!("(GF({}) -> GF({}))", sources.slice(p), sources.slice(q)),
        None => format!("({})", sources.slice(own)),
    });
    let fair = each.reduce(|all, own| format!("{all} && {own}"))?;
    Some([
        Mutant {
            logic: Logic::Ltl,
            text: "false".into(),
            kind: Kind::Unfair,
            warning: warning("no run is fair, so the property is asked of none"),
        },
        Mutant {
            logic: Logic::CtlStar,
            text: format!("AG E({fair})"),
            kind: Kind::Stranded,
            warning: warning(
                "some reachable state has no fair way on, so no run through it counts",
            ),
        },
    ])
}

fn of_parts(request: &Request, setting: &Setting) -> Vec<Mutant> {
    let Query::Formula(logic @ (Logic::Ctl | Logic::Ltl | Logic::CtlStar), whole) = request.query
    else {
        return Vec::new();
    };
    let Ok(property) = setting.parse(whole) else { return Vec::new() };
    let mut mutator =
        Mutator { sources: setting.sources, logic, whole, premises: Vec::new(), atoms: Vec::new() };
    mutator.visit(&property, true, Scope::Start);
    // Without its only atom, a property says nothing of the program.
    let several = mutator.atoms.len() > 1;
    mutator.premises.into_iter().chain(mutator.atoms.into_iter().filter(|_| several)).collect()
}

struct Mutator<'a> {
    sources: &'a Sources,
    logic: Logic,
    whole: Span,
    premises: Vec<Mutant>,
    atoms: Vec<Mutant>,
}

impl Mutator<'_> {
    fn visit(&mut self, property: &Property, positive: bool, scope: Scope) {
        match &property.form {
            Form::Word(word) if word == "true" || word == "false" => {}
            Form::Condition(_) | Form::Word(_) | Form::At(_) => {
                let message = format!(
                    "`{}` has no effect here: the property also holds with `{}` in its place",
                    self.quote(property.span),
                    !positive,
                );
                self.atoms.push(self.mutant(
                    Kind::Atom,
                    property.span,
                    !positive,
                    Diagnostic::at(property.span, message),
                ));
            }
            Form::Not(operand) => self.visit(operand, !positive, Scope::Other),
            Form::Unary(Unary::Paths(Quantifier::Forall), operand) => {
                self.visit(operand, positive, scope)
            }
            Form::Unary(Unary::Globally | Unary::Modality(Quantifier::Forall), operand)
                if scope != Scope::Other =>
            {
                self.visit(operand, positive, Scope::Everywhere)
            }
            Form::Unary(_, operand) => self.visit(operand, positive, Scope::Other),
            Form::Binary(Binary::Implies, premise, conclusion) => {
                if scope != Scope::Other {
                    let when =
                        if scope == Scope::Start { "false at the start" } else { "never true" };
                    let message = format!(
                        "the premise `{}` is {when}, so `{}` is never asked for",
                        self.quote(premise.span),
                        self.quote(conclusion.span),
                    );
                    self.premises.push(self.mutant(
                        Kind::Conclusion,
                        conclusion.span,
                        false,
                        Diagnostic::at(premise.span, message),
                    ));
                }
                // In `G(x == 1 -> F x == 0)` the premise says when the conclusion is of interest.
                let (first, asked) = (self.atoms.len(), self.names(conclusion.span));
                self.visit(premise, !positive, Scope::Other);
                for own in self.atoms.split_off(first) {
                    let named = own.warning.span.map(|span| self.names(span)).unwrap_or_default();
                    let of_call = asked.contains("result") || asked.contains("arg");
                    self.atoms.extend((!of_call && named.is_disjoint(&asked)).then_some(own));
                }
                self.visit(conclusion, positive, Scope::Other);
            }
            Form::Binary(Binary::Junction(Junction::And), a, b) => {
                [a, b].into_iter().for_each(|own| self.visit(own, positive, scope))
            }
            Form::Binary(Binary::Junction(Junction::Or) | Binary::Temporal(_), a, b) => {
                [a, b].into_iter().for_each(|own| self.visit(own, positive, Scope::Other))
            }
            // The operands of these have both polarities, or none.
            Form::Binary(Binary::Iff, ..)
            | Form::Fixpoint(..)
            | Form::Function(..)
            | Form::Apply(..) => {}
        }
    }

    /// The part stays in the text, since the functions that a property names decide what a step is.
    fn mutant(
        &self,
        kind: fn(Span) -> Kind,
        part: Span,
        value: bool,
        warning: Diagnostic,
    ) -> Mutant {
        let text = self.sources.text(self.whole.file);
        let (before, after) =
            (&text[self.whole.start..part.start], &text[part.end..self.whole.end]);
        let constant = if value { "|| true" } else { "&& false" };
        let text = format!("{before}(({}) {constant}){after}", self.sources.slice(part));
        Mutant { logic: self.logic, text, kind: kind(part), warning }
    }

    /// The identifiers of a part, but for the words that make an atom of a function's name.
    fn names(&self, span: Span) -> BTreeSet<String> {
        let words = self.sources.slice(span).split(|c: char| !c.is_alphanumeric() && c != '_');
        let named = |own: &&str| {
            own.starts_with(|c: char| !c.is_numeric())
                && !["AP", "call", "return", "in"].contains(own)
        };
        words.filter(named).map(String::from).collect()
    }

    fn quote(&self, span: Span) -> String {
        unbracketed(&self.sources.excerpt(span)).to_owned()
    }
}
