//! Checks the names and sorts of `.hes` expressions and lowers them to formulas.
//!
//! A `bool` variable is an integer that is true unless it is zero.

use std::collections::HashMap;

use muprove_ir::{Diagnostic, Formula, Junction, Predicate, Span, Term, Var};

use super::parser::{Definition, Expression, Form, Infix, Name, Sort};
use crate::value::Binary;

/// `<=>` and `if` copy their operands, so nesting them can make a formula exponentially large.
const LARGEST_COPY: usize = 1_000_000;

/// A call under an odd number of negations.
pub struct Negation {
    /// `None` is the query.
    pub caller: Option<Predicate>,
    pub callee: Predicate,
    pub span: Span,
}

pub struct Lowering<'a> {
    definitions: &'a [Definition],
    predicates: HashMap<&'a str, Predicate>,
    caller: Option<Predicate>,
    /// The variables in scope: the `i`th is `Var(i)`.
    scope: Vec<&'a (Name, Sort)>,
    /// How many expressions have been lowered once more, and whether this one is.
    copied: usize,
    copying: bool,
    pub negations: Vec<Negation>,
}

impl<'a> Lowering<'a> {
    pub fn new(definitions: &'a [Definition], predicates: HashMap<&'a str, Predicate>) -> Self {
        Lowering {
            definitions,
            predicates,
            caller: None,
            scope: Vec::new(),
            copied: 0,
            copying: false,
            negations: Vec::new(),
        }
    }

    pub fn body(
        &mut self,
        caller: Option<Predicate>,
        parameters: &'a [(Name, Sort)],
        body: &'a Expression,
    ) -> Result<Formula, Diagnostic> {
        self.caller = caller;
        self.scope = parameters.iter().collect();
        self.formula(body, true)
    }

    pub fn term_over(
        &mut self,
        variables: &'a [(Name, Sort)],
        term: &'a Expression,
    ) -> Result<Term, Diagnostic> {
        self.scope = variables.iter().collect();
        self.term(term)
    }

    /// The formula if `positive`, and else its negation.
    fn formula(
        &mut self,
        expression: &'a Expression,
        positive: bool,
    ) -> Result<Formula, Diagnostic> {
        self.copied += usize::from(self.copying);
        let signed = |formula: Formula| if positive { formula } else { formula.dual() };
        let junction = |junction: Junction| if positive { junction } else { junction.dual() };
        Ok(match &expression.form {
            Form::Truth(value) => Formula::Bool(*value == positive),
            Form::Not(operand) => self.formula(operand, !positive)?,
            Form::Apply(name, arguments) => match self.variable(name, arguments)? {
                Some((var, Sort::Bool)) => signed(Formula::ne(var, 0)),
                Some((_, Sort::Int)) => return Err(mismatch(expression, Sort::Bool)),
                None => self.call(name, arguments, positive)?,
            },
            Form::Infix(Infix::Junction(own), ..) => {
                let parts = operands(expression, *own).map(|part| self.formula(part, positive));
                Formula::junction(junction(*own), parts.collect::<Result<Vec<_>, _>>()?)
            }
            Form::Infix(Infix::Implies, a, b) => {
                let parts = [self.formula(a, !positive)?, self.formula(b, positive)?];
                Formula::junction(junction(Junction::Or), parts)
            }
            Form::Infix(Infix::Iff, a, b) => self.cases(a, (b, positive), (b, !positive))?,
            Form::Infix(Infix::Binary(operator @ (Binary::Equal | Binary::Unequal)), a, b)
                if self.sort(a) == Sort::Bool =>
            {
                let same = positive == (*operator == Binary::Equal);
                self.cases(a, (b, same), (b, !same))?
            }
            Form::Infix(Infix::Binary(operator), a, b) if self.sort(expression) == Sort::Bool => {
                signed(operator.apply(self.term(a)?, self.term(b)?).condition())
            }
            Form::If(parts) => {
                self.cases(&parts[0], (&parts[1], positive), (&parts[2], positive))?
            }
            Form::Quantified(quantifier, binders, body) => {
                let quantifier = if positive { *quantifier } else { quantifier.dual() };
                let outer = self.scope.len();
                self.scope.extend(binders);
                let body = self.formula(body, positive)?;
                let bound = (outer..self.scope.len()).map(Var);
                self.scope.truncate(outer);
                body.bind(quantifier, bound)
            }
            Form::Number(_) | Form::Minus(_) | Form::Infix(Infix::Binary(_), ..) => {
                return Err(mismatch(expression, Sort::Bool));
            }
        })
    }

    /// `if test then yes else no`, where each branch comes with its sign.
    fn cases(
        &mut self,
        test: &'a Expression,
        yes: (&'a Expression, bool),
        no: (&'a Expression, bool),
    ) -> Result<Formula, Diagnostic> {
        let first = Formula::or([self.formula(test, false)?, self.formula(yes.0, yes.1)?]);
        let outer = std::mem::replace(&mut self.copying, true);
        let passed = self.formula(test, true)?;
        self.copying = outer || std::ptr::eq(yes.0, no.0);
        let formula = Formula::and([first, Formula::or([passed, self.formula(no.0, no.1)?])]);
        self.copying = outer;
        if self.copied > LARGEST_COPY {
            let message =
                format!("`<=>` and `if` expand past the limit of {LARGEST_COPY} copies here");
            return Err(Diagnostic::at(test.span, message));
        }
        Ok(formula)
    }

    fn call(
        &mut self,
        name: &Name,
        arguments: &'a [Expression],
        positive: bool,
    ) -> Result<Formula, Diagnostic> {
        let callee = *self.predicates.get(name.text.as_str()).ok_or_else(|| {
            Diagnostic::at(name.span, format!("no equation defines `{}`", name.text))
                .suggest(&name.text, self.predicates.keys().copied())
        })?;
        let parameters = &self.definitions[callee.0].parameters;
        if parameters.len() != arguments.len() {
            let (wanted, given) = (parameters.len(), arguments.len());
            let message =
                format!("`{}` takes {wanted} argument(s), but is given {given}", name.text);
            return Err(Diagnostic::at(name.span, message));
        }
        let arguments = arguments.iter().zip(parameters).map(|(argument, (_, sort))| match sort {
            Sort::Int => self.term(argument),
            Sort::Bool => self.test(argument).map(Term::indicator),
        });
        let arguments = arguments.collect::<Result<_, _>>()?;
        if positive {
            return Ok(Formula::Call(callee, arguments));
        }
        self.negations.push(Negation { caller: self.caller, callee, span: name.span });
        Ok(Formula::Call(Predicate(self.definitions.len() + callee.0), arguments))
    }

    /// A formula inside a term.
    fn test(&mut self, expression: &'a Expression) -> Result<Formula, Diagnostic> {
        let formula = self.formula(expression, true)?;
        let mut plain = true;
        formula.each_subformula(&mut |part| {
            plain &= !matches!(part, Formula::Call(..) | Formula::Quantified(..));
        });
        if !plain {
            let message = "a condition inside a term cannot have a predicate or a quantifier";
            return Err(Diagnostic::at(expression.span, message));
        }
        Ok(formula)
    }

    fn term(&mut self, expression: &'a Expression) -> Result<Term, Diagnostic> {
        self.copied += usize::from(self.copying);
        Ok(match &expression.form {
            Form::Number(number) => number.clone().into(),
            Form::Minus(operand) => -self.term(operand)?,
            Form::Apply(name, arguments) => match self.variable(name, arguments)? {
                Some((var, Sort::Int)) => var.into(),
                None if !self.predicates.contains_key(name.text.as_str()) => {
                    let known = self.scope.iter().map(|(name, _)| name.text.as_str());
                    let message = format!("there is no variable `{}` here", name.text);
                    return Err(Diagnostic::at(name.span, message).suggest(&name.text, known));
                }
                _ => return Err(mismatch(expression, Sort::Int)),
            },
            Form::If(parts) => {
                Term::ite(self.test(&parts[0])?, self.term(&parts[1])?, self.term(&parts[2])?)
            }
            Form::Infix(Infix::Binary(operator), a, b) if self.sort(expression) == Sort::Int => {
                let (left, right) = (self.term(a)?, self.term(b)?);
                if operator.divides() && right == Term::default() {
                    return Err(Diagnostic::at(expression.span, "this divides by zero"));
                }
                operator.apply(left, right).term()
            }
            Form::Truth(_) | Form::Not(_) | Form::Infix(..) | Form::Quantified(..) => {
                return Err(mismatch(expression, Sort::Int));
            }
        })
    }

    fn lookup(&self, name: &Name) -> Option<(Var, Sort)> {
        let position = self.scope.iter().rposition(|(bound, _)| bound.text == name.text)?;
        Some((Var(position), self.scope[position].1))
    }

    fn variable(
        &self,
        name: &Name,
        arguments: &[Expression],
    ) -> Result<Option<(Var, Sort)>, Diagnostic> {
        let variable = self.lookup(name);
        if variable.is_some() && !arguments.is_empty() {
            return Err(Diagnostic::at(
                name.span,
                format!("the variable `{}` takes no arguments", name.text),
            ));
        }
        Ok(variable)
    }

    /// The sort that an expression has if it has one.
    fn sort(&self, expression: &Expression) -> Sort {
        match &expression.form {
            Form::Number(_) | Form::Minus(_) => Sort::Int,
            Form::Infix(Infix::Binary(Binary::Add | Binary::Subtract | Binary::Apply(_)), ..) => {
                Sort::Int
            }
            Form::Truth(_) | Form::Not(_) | Form::Infix(..) | Form::Quantified(..) => Sort::Bool,
            Form::If(parts) => self.sort(&parts[1]),
            Form::Apply(name, _) => match self.lookup(name) {
                Some((_, sort)) => sort,
                None if self.predicates.contains_key(name.text.as_str()) => Sort::Bool,
                None => Sort::Int,
            },
        }
    }
}

/// The parts of a chain such as `a /\ b /\ c`, which is slow to join two at a time.
fn operands(mut chain: &Expression, junction: Junction) -> impl Iterator<Item = &Expression> {
    let mut later = Vec::new();
    while let Form::Infix(Infix::Junction(own), a, b) = &chain.form
        && *own == junction
    {
        later.push(&**b);
        chain = a;
    }
    std::iter::once(chain).chain(later.into_iter().rev())
}

fn mismatch(expression: &Expression, wanted: Sort) -> Diagnostic {
    let message = match wanted {
        Sort::Int => "expected an integer, found a formula",
        Sort::Bool => "expected a formula, found an integer",
    };
    Diagnostic::at(expression.span, message)
}
