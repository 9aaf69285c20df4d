//! Words that end in a cycle, and the truth of a formula on one. This evaluates the syntax tree
//! itself, and shares nothing with the decision procedures.

use std::collections::HashMap;

use muprove_ir::{BigInt, Diagnostic, Fixpoint, Junction, Quantifier, Span};
use serde::{Deserialize, Serialize};

use crate::Setting;
use crate::modal::Proposition;
use crate::property::{Binary, Form, Property, Temporal, Unary};

/// The stem, and then the cycle for ever. The cycle is not empty.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Lasso<T> {
    pub stem: Vec<T>,
    pub cycle: Vec<T>,
}

impl<T> Lasso<T> {
    pub fn map<U>(self, mut each: impl FnMut(T) -> U) -> Lasso<U> {
        let stem = self.stem.into_iter().map(&mut each).collect();
        Lasso { stem, cycle: self.cycle.into_iter().map(each).collect() }
    }
}

impl<T: PartialEq> Lasso<T> {
    /// The same word with as few letters as there can be.
    pub fn shortest(mut self) -> Lasso<T> {
        let length = self.cycle.len();
        let repeats = |&period: &usize| {
            length.is_multiple_of(period) && self.cycle[period..] == self.cycle[..length - period]
        };
        self.cycle.truncate((1..length).find(repeats).unwrap_or(length));
        while self.stem.pop_if(|last| Some(&*last) == self.cycle.last()).is_some() {
            self.cycle.rotate_right(1);
        }
        self
    }
}

impl Lasso<Vec<BigInt>> {
    /// The truth of the formula at `span`, where a letter has a value for each variable. `None` if
    /// an atom has no value.
    pub fn satisfies(&self, span: Span, setting: &mut Setting) -> Result<Option<bool>, Diagnostic> {
        let property = setting.parse(span)?;
        // After a turn for each past operator, every subformula repeats with the word.
        let turns = self.cycle.iter().cycle().take(self.cycle.len() * (1 + past_depth(&property)));
        let letters: Vec<&Vec<BigInt>> = self.stem.iter().chain(turns).collect();
        let back = letters.len() - self.cycle.len();
        let mut evaluator =
            Evaluator { setting, letters, back, atoms: HashMap::new(), bound: Vec::new() };
        Ok(evaluator.truths(&property).map(|truths| truths[0]))
    }
}

fn past_depth(property: &Property) -> usize {
    let own = matches!(
        property.form,
        Form::Unary(Unary::Yesterday | Unary::Historically | Unary::Once, _)
            | Form::Binary(Binary::Temporal(Temporal::Since | Temporal::BackTo), ..)
    );
    usize::from(own) + property.operands().into_iter().map(past_depth).max().unwrap_or(0)
}

struct Evaluator<'r, 'a> {
    setting: &'r mut Setting<'a>,
    letters: Vec<&'r Vec<BigInt>>,
    /// The position that follows the last.
    back: usize,
    atoms: HashMap<Span, Vec<bool>>,
    bound: Vec<(String, Vec<bool>)>,
}

impl Evaluator<'_, '_> {
    fn truths(&mut self, property: &Property) -> Option<Vec<bool>> {
        let size = self.letters.len();
        Some(match &property.form {
            Form::Word(word) if let Some(own) = self.bound.iter().rfind(|own| own.0 == *word) => {
                own.1.clone()
            }
            Form::Not(operand) => self.truths(operand)?.into_iter().map(|own| !own).collect(),
            Form::Unary(operator, operand) => {
                let a = self.truths(operand)?;
                match operator {
                    Unary::Next => [&a[1..], &[a[self.back]]].concat(),
                    Unary::Yesterday => [&[false], &a[..size - 1]].concat(),
                    Unary::Finally | Unary::Modality(Quantifier::Exists) => {
                        self.future(false, |i, later| a[i] || later)
                    }
                    Unary::Globally | Unary::Modality(Quantifier::Forall) => {
                        self.future(true, |i, later| a[i] && later)
                    }
                    Unary::Once => self.past(false, |i, earlier| a[i] || earlier),
                    Unary::Historically => self.past(true, |i, earlier| a[i] && earlier),
                    Unary::Paths(_) | Unary::Action(_) => return None,
                }
            }
            Form::Binary(operator, a, b) => {
                let (a, b) = (self.truths(a)?, self.truths(b)?);
                let each = |truth: fn(bool, bool) -> bool| {
                    a.iter().zip(&b).map(|(&a, &b)| truth(a, b)).collect()
                };
                let until = |i: usize, again| b[i] || a[i] && again;
                match operator {
                    Binary::Junction(Junction::And) => each(|a, b| a && b),
                    Binary::Junction(Junction::Or) => each(|a, b| a || b),
                    Binary::Implies => each(|a, b| !a || b),
                    Binary::Iff => each(|a, b| a == b),
                    Binary::Temporal(Temporal::Until) => self.future(false, until),
                    Binary::Temporal(Temporal::WeakUntil) => self.future(true, until),
                    Binary::Temporal(Temporal::Release) => {
                        self.future(true, |i, later| b[i] && (a[i] || later))
                    }
                    Binary::Temporal(Temporal::Since) => self.past(false, until),
                    Binary::Temporal(Temporal::BackTo) => self.past(true, until),
                }
            }
            Form::Fixpoint(fixpoint, name, body) => {
                let mut truths = vec![*fixpoint == Fixpoint::Greatest; size];
                loop {
                    self.bound.push((name.clone(), truths));
                    truths = self.truths(body)?;
                    if self.bound.pop()?.1 == truths {
                        break truths;
                    }
                }
            }
            Form::Word(_)
            | Form::Condition(_)
            | Form::At(_)
            | Form::Function(..)
            | Form::Apply(..) => self.atom(property)?,
        })
    }

    fn atom(&mut self, property: &Property) -> Option<Vec<bool>> {
        if !self.atoms.contains_key(&property.span) {
            let Ok(Some(Proposition::Condition(condition))) = self.setting.atom(property, &[])
            else {
                return None;
            };
            let truths = self
                .letters
                .iter()
                .map(|values| condition.evaluate(values))
                .collect::<Option<_>>()?;
            self.atoms.insert(property.span, truths);
        }
        self.atoms.get(&property.span).cloned()
    }

    /// The truths that each follow from the next by `rule`. They are `at_infinity` if nothing decides.
    fn future(&self, at_infinity: bool, rule: impl Fn(usize, bool) -> bool) -> Vec<bool> {
        let mut later =
            (self.back..self.letters.len()).rfold(at_infinity, |later, i| rule(i, later));
        let mut truths = vec![false; self.letters.len()];
        for i in (0..truths.len()).rev() {
            later = rule(i, later);
            truths[i] = later;
        }
        truths
    }

    fn past(&self, mut earlier: bool, rule: impl Fn(usize, bool) -> bool) -> Vec<bool> {
        let truths = (0..self.letters.len()).map(|i| {
            earlier = rule(i, earlier);
            earlier
        });
        truths.collect()
    }
}
