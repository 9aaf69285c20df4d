//! SMT-LIB's expressions as terms and formulas. A location is its number.

use std::collections::HashMap;

use muprove_ir::{Diagnostic, Formula, Junction, Operator, Span, Term, Var};
use muprove_syntax::LONGEST_CHAIN;

use super::tree::{Shape, Tree};
use crate::value::{Binary, Value};

/// Definitions that use each other, `abs`, `div` and `distinct` may copy a value only until so many
/// have been handled in all, beyond four for each byte of the file.
const MOST_COPIES: usize = 1_000_000;

/// A `define-fun`. It may use only the functions before it.
pub struct Function<'t> {
    pub position: usize,
    pub parameters: Vec<(&'t str, &'t Tree<'t>)>,
    pub body: &'t Tree<'t>,
}

pub type Scope<'t> = HashMap<&'t str, Value>;

pub struct Evaluator<'t> {
    pub locations: Scope<'t>,
    pub functions: &'t HashMap<&'t str, Function<'t>>,
    /// The name of each variable. An `exists` adds its own.
    pub names: Vec<&'t str>,
    /// Only the functions before this position are in scope.
    pub position: usize,
    /// Whether the expression may stand under a negation.
    negated: bool,
    fuel: usize,
    /// How many expressions enclose this one, with the definitions expanded.
    depth: usize,
}

impl<'t> Evaluator<'t> {
    pub fn new(
        locations: Scope<'t>,
        functions: &'t HashMap<&'t str, Function<'t>>,
        bytes: usize,
    ) -> Self {
        let fuel = MOST_COPIES + 4 * bytes;
        Evaluator {
            locations,
            functions,
            names: Vec::new(),
            position: 0,
            negated: false,
            fuel,
            depth: 0,
        }
    }

    pub fn variable(&mut self, name: &'t str) -> Value {
        self.names.push(name);
        Value::Integer(Var(self.names.len() - 1).into())
    }

    pub fn formula(
        &mut self,
        tree: &'t Tree<'t>,
        scope: &mut Scope<'t>,
    ) -> Result<Formula, Diagnostic> {
        match self.value(tree, scope)? {
            Value::Truth(formula) => Ok(formula),
            Value::Integer(_) => {
                Err(Diagnostic::at(tree.span, "expected a condition, found a number"))
            }
        }
    }

    pub fn term(&mut self, tree: &'t Tree<'t>, scope: &mut Scope<'t>) -> Result<Term, Diagnostic> {
        match self.any_polarity(|this| this.value(tree, scope))? {
            Value::Integer(term) => Ok(term),
            Value::Truth(_) => {
                Err(Diagnostic::at(tree.span, "expected a number, found a condition"))
            }
        }
    }

    fn spend(&mut self, copies: usize, span: Span) -> Result<(), Diagnostic> {
        self.fuel = self.fuel.checked_sub(copies).ok_or_else(|| {
            Diagnostic::at(
                span,
                format!("expanding this exceeds the limit of {MOST_COPIES} copies"),
            )
        })?;
        Ok(())
    }

    fn value(&mut self, tree: &'t Tree<'t>, scope: &mut Scope<'t>) -> Result<Value, Diagnostic> {
        self.spend(1, tree.span)?;
        if self.depth == LONGEST_CHAIN {
            let message = format!(
                "with its definitions expanded, this nests deeper than the limit of {LONGEST_CHAIN}"
            );
            return Err(Diagnostic::at(tree.span, message));
        }
        self.depth += 1;
        let value = self.expand(tree, scope);
        self.depth -= 1;
        value
    }

    fn expand(&mut self, tree: &'t Tree<'t>, scope: &mut Scope<'t>) -> Result<Value, Diagnostic> {
        let value = match (&tree.shape, tree.application()) {
            (Shape::Number(number), _) => Value::Integer(number.clone().into()),
            (Shape::Symbol(word @ ("true" | "false")), _) => {
                Value::Truth(Formula::Bool(*word == "true"))
            }
            (Shape::Symbol(name), _) => match scope.get(name).or(self.locations.get(name)) {
                Some(known) => known.clone(),
                None => return self.call(name, &[], tree.span, scope),
            },
            (_, Some((name, operands))) => return self.apply(tree, name, operands, scope),
            _ => return Err(Diagnostic::at(tree.span, "expected an integer or a condition")),
        };
        let size = match &value {
            Value::Integer(term) => weight(term),
            Value::Truth(formula) => formula.size(),
        };
        self.spend(size, tree.span)?;
        Ok(value)
    }

    fn apply(
        &mut self,
        tree: &'t Tree<'t>,
        name: &str,
        operands: &'t [Tree<'t>],
        scope: &mut Scope<'t>,
    ) -> Result<Value, Diagnostic> {
        Ok(match (name, operands) {
            ("and" | "or", _) => {
                let mut all = Vec::new();
                tree.operands_of(name, &mut all);
                let parts = all.into_iter().map(|part| self.formula(part, scope));
                let junction = if name == "and" { Junction::And } else { Junction::Or };
                Value::Truth(Formula::junction(junction, parts.collect::<Result<Vec<_>, _>>()?))
            }
            ("not", [only]) => {
                Value::Truth(self.any_polarity(|this| this.formula(only, scope))?.dual())
            }
            ("=>", [premise, conclusion]) => {
                let premise = self.any_polarity(|this| this.formula(premise, scope))?;
                Value::Truth(premise.implies(self.formula(conclusion, scope)?))
            }
            ("exists", [binders, body]) if !self.negated => {
                let bound = binders.pairs()?.into_iter().map(|(name, sort)| {
                    (sort.symbol()? == "Int")
                        .then(|| (name, self.variable(name)))
                        .ok_or_else(|| Diagnostic::at(sort.span, "only an `Int` can be quantified"))
                });
                let bound = bound.collect::<Result<_, _>>()?;
                self.with(bound, body, scope)?
            }
            ("exists" | "forall", _) => {
                let message = "a quantifier is supported only as an `exists` under `and` and `or`";
                return Err(Diagnostic::at(tree.span, message));
            }
            ("let", [bindings, body]) => {
                let bound = bindings.pairs()?.into_iter().map(|(name, value)| {
                    Ok((name, self.any_polarity(|this| this.value(value, scope))?))
                });
                let bound = bound.collect::<Result<_, Diagnostic>>()?;
                self.with(bound, body, scope)?
            }
            ("ite", [test, then, otherwise]) => {
                let test = self.any_polarity(|this| this.formula(test, scope))?;
                Value::Integer(Term::ite(
                    test,
                    self.term(then, scope)?,
                    self.term(otherwise, scope)?,
                ))
            }
            ("-", [only]) => Value::Integer(-self.term(only, scope)?),
            ("abs", [only]) => {
                let term = self.term(only, scope)?;
                self.spend(2 * weight(&term), tree.span)?;
                Value::Integer(term.abs())
            }
            ("+" | "-" | "*" | "div" | "mod", [first, rest @ ..]) => {
                let mut total = self.term(first, scope)?;
                for operand in rest {
                    let operand = self.term(operand, scope)?;
                    if name == "div" {
                        self.spend(weight(&total) + weight(&operand), tree.span)?;
                    }
                    total = arithmetic(name, total, operand);
                }
                Value::Integer(total)
            }
            (_, [_, _, ..]) if let Some(relation) = comparison(name) => {
                let terms = operands.iter().map(|own| self.term(own, scope));
                let terms = terms.collect::<Result<Vec<_>, _>>()?;
                let reach = if relation == Binary::Unequal { terms.len() } else { 1 };
                let each: usize = terms.iter().map(|own| 1 + weight(own)).sum();
                self.spend(each.saturating_mul(reach - 1) / 2, tree.span)?;
                let pairs = (0..terms.len())
                    .flat_map(|i| terms[i + 1..].iter().take(reach).map(move |own| (i, own)));
                let holds = |(i, own): (usize, &Term)| {
                    relation.apply(terms[i].clone(), own.clone()).condition()
                };
                Value::Truth(Formula::and(pairs.map(holds)))
            }
            _ => self.call(name, operands, tree.span, scope)?,
        })
    }

    fn call(
        &mut self,
        name: &str,
        operands: &'t [Tree<'t>],
        span: Span,
        scope: &mut Scope<'t>,
    ) -> Result<Value, Diagnostic> {
        let Some(function) = self.functions.get(name).filter(|own| own.position < self.position)
        else {
            let message =
                format!("`{name}` is not defined, or not for {} operands", operands.len());
            let names = scope.keys().chain(self.locations.keys()).copied();
            return Err(Diagnostic::at(span, message).suggest(name, names.collect::<Vec<_>>()));
        };
        if function.parameters.len() != operands.len() {
            let (wanted, given) = (function.parameters.len(), operands.len());
            return Err(Diagnostic::at(
                span,
                format!("`{name}` takes {wanted} operands, not {given}"),
            ));
        }
        let mut inner = Scope::new();
        for ((parameter, _), operand) in function.parameters.iter().zip(operands) {
            let mut conjuncts = Vec::new();
            function.body.operands_of("and", &mut conjuncts);
            // A parameter that is only ever a conjunct keeps the polarity of the call.
            let plain =
                conjuncts.iter().all(|own| own.symbol().is_ok() || !own.mentions(parameter));
            let value = match plain {
                true => self.value(operand, scope)?,
                false => self.any_polarity(|this| this.value(operand, scope))?,
            };
            inner.insert(*parameter, value);
        }
        let outer = std::mem::replace(&mut self.position, function.position);
        let value = self.value(function.body, &mut inner);
        self.position = outer;
        value
    }

    fn with(
        &mut self,
        bound: Vec<(&'t str, Value)>,
        body: &'t Tree<'t>,
        scope: &mut Scope<'t>,
    ) -> Result<Value, Diagnostic> {
        let hidden: Vec<_> =
            bound.into_iter().map(|(name, own)| (name, scope.insert(name, own))).collect();
        let value = self.value(body, scope);
        for (name, outer) in hidden.into_iter().rev() {
            scope.remove(name);
            scope.extend(outer.map(|outer| (name, outer)));
        }
        value
    }

    fn any_polarity<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.negated, true);
        let result = inside(self);
        self.negated = outer;
        result
    }
}

/// What a copy of a term counts for. A product of constants is one number, but a long one.
fn weight(term: &Term) -> usize {
    term.size() + term.constant().map_or(0, |own| own.bits().saturating_sub(64) as usize / 8)
}

/// SMT-LIB's `div` and `mod` leave a remainder that is never negative.
fn arithmetic(operator: &str, left: Term, right: Term) -> Term {
    match operator {
        "+" => left + right,
        "-" => left - right,
        "*" => Term::binary(Operator::Mul, left, right),
        "mod" => Term::binary(Operator::Mod, left, right),
        _ => {
            let rest = Term::binary(Operator::Mod, left.clone(), right.clone());
            Term::binary(Operator::Div, left - rest, right)
        }
    }
}

fn comparison(name: &str) -> Option<Binary> {
    Some(match name {
        "=" => Binary::Equal,
        "distinct" => Binary::Unequal,
        "<" => Binary::Less,
        "<=" => Binary::AtMost,
        ">" => Binary::Greater,
        ">=" => Binary::AtLeast,
        _ => return None,
    })
}
