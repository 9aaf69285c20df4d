//! Terms and formulas as text, in the notation of C or of `.hes` files, and systems as `.hes`.

use std::collections::HashSet;
use std::fmt;

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use crate::array::Access;
use crate::{
    Factor, Fixpoint, Formula, Junction, Operator, Quantifier, Relation, System, Term, Var,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    C,
    Hes,
}

/// A way to write terms and formulas.
#[derive(Clone, Copy, Debug)]
pub struct Notation<'a> {
    pub style: Style,
    /// The name of `Var(i)`. A variable past the end is `_i`.
    pub variables: &'a [String],
    /// The name of `Predicate(i)`.
    pub predicates: &'a [String],
}

impl<'a> Notation<'a> {
    /// C's notation, for formulas without calls.
    pub fn c(variables: &'a [String]) -> Notation<'a> {
        Notation { style: Style::C, variables, predicates: &[] }
    }

    pub fn var(&self, var: Var) -> String {
        self.variables.get(var.0).cloned().unwrap_or_else(|| format!("_{}", var.0))
    }

    pub fn term(&self, term: &Term) -> String {
        let (positive, negative): (Vec<_>, Vec<_>) =
            term.summands().iter().partition(|(_, coefficient)| coefficient.is_positive());
        let mut text = String::new();
        let mut append = |value: &BigInt, magnitude: String| {
            text += match (text.is_empty(), value.is_negative()) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            text += &magnitude;
        };
        let offset = term.offset();
        let offset_leads = positive.is_empty() && (offset.is_positive() || negative.is_empty());
        if offset_leads {
            append(offset, offset.abs().to_string());
        }
        for (factor, coefficient) in positive.into_iter().chain(negative) {
            let (factor, size) = (self.factor(factor), coefficient.abs());
            append(coefficient, if size.is_one() { factor } else { format!("{size} * {factor}") });
        }
        if !offset_leads && !offset.is_zero() {
            append(offset, offset.abs().to_string());
        }
        text
    }

    /// The term, in parentheses unless it is a single word or has its own.
    fn operand(&self, term: &Term) -> String {
        let bare = match term.summands() {
            [] => !term.offset().is_negative(),
            [(_, coefficient)] => coefficient.is_one() && term.offset().is_zero(),
            _ => false,
        };
        if bare { self.term(term) } else { format!("({})", self.term(term)) }
    }

    fn factor(&self, factor: &Factor) -> String {
        match factor {
            Factor::Var(var) => self.var(*var),
            Factor::Binary(operator, operands) => {
                let (a, b) = (self.operand(&operands.0), self.operand(&operands.1));
                let sign = match operator {
                    Operator::Mul => "*",
                    Operator::Div => "/",
                    Operator::Rem => "%",
                    Operator::Mod => {
                        let b = self.operand(&operands.1.clone().abs());
                        return format!("(({a} % {b} + {b}) % {b})");
                    }
                    Operator::And => "&",
                    Operator::Or => "|",
                    Operator::Xor => "^",
                    Operator::Shl => "<<",
                    Operator::Shr => ">>",
                };
                format!("({a} {sign} {b})")
            }
            Factor::Ite(parts) => {
                let (test, a, b) =
                    (self.formula(&parts.0), self.term(&parts.1), self.term(&parts.2));
                match self.style {
                    Style::C => format!("({test} ? {a} : {b})"),
                    Style::Hes => format!("(if {test} then {a} else {b})"),
                }
            }
            Factor::Array(access, operands) => {
                let name = match access {
                    Access::Load(bytes) => format!("load{bytes}"),
                    Access::Store(bytes) => format!("store{bytes}"),
                    Access::Copy => "copy".to_owned(),
                    Access::Fill => "fill".to_owned(),
                };
                let operands: Vec<String> = operands.iter().map(|own| self.term(own)).collect();
                format!("{name}({})", operands.join(", "))
            }
        }
    }

    pub fn formula(&self, formula: &Formula) -> String {
        match formula {
            Formula::Bool(value) => value.to_string(),
            Formula::Atom(relation, term) => self.atom(*relation, term),
            Formula::Call(predicate, arguments) => {
                let name = std::iter::once(self.predicates[predicate.0].clone());
                name.chain(arguments.iter().map(|a| self.operand(a))).collect::<Vec<_>>().join(" ")
            }
            Formula::Junction(junction, parts) => {
                let sign = match (self.style, junction) {
                    (Style::C, Junction::And) => " && ",
                    (Style::C, Junction::Or) => " || ",
                    (Style::Hes, Junction::And) => " /\\ ",
                    (Style::Hes, Junction::Or) => " \\/ ",
                };
                let part = |part: &Formula| match part {
                    Formula::Junction(..) | Formula::Quantified(..) => {
                        format!("({})", self.formula(part))
                    }
                    Formula::Bool(_) | Formula::Atom(..) | Formula::Call(..) => self.formula(part),
                };
                parts.iter().map(part).collect::<Vec<_>>().join(sign)
            }
            Formula::Quantified(quantifier, var, body) => {
                let word = match quantifier {
                    Quantifier::Forall => "forall",
                    Quantifier::Exists => "exists",
                };
                format!("{word} ({}: int). {}", self.var(*var), self.formula(body))
            }
        }
    }

    /// Writes `x - y - 1 >= 0` as `x > y`, and `5 - x >= 0` as `x <= 5`.
    fn atom(&self, relation: Relation, term: &Term) -> String {
        // C's `%` is as good as the remainder that is never negative, to ask whether that is zero.
        if let [(Factor::Binary(Operator::Mod, operands), _)] = term.summands()
            && self.style == Style::C
            && relation != Relation::Ge
            && term.offset().is_zero()
        {
            return self.atom(relation, &Factor::Binary(Operator::Rem, operands.clone()).into());
        }
        let strict = relation == Relation::Ge && *term.offset() == BigInt::from(-1);
        let term = if strict { term.clone() + 1 } else { term.clone() };
        let flipped = term.summands().iter().all(|(_, coefficient)| coefficient.is_negative());
        let term = if flipped { -term } else { term };
        let positive = term.summands().iter().filter(|(_, c)| c.is_positive()).cloned().collect();
        let left = Term::sum(positive, BigInt::zero());
        let sign = match (relation, flipped, strict) {
            (Relation::Ge, false, false) => ">=",
            (Relation::Ge, false, true) => ">",
            (Relation::Ge, true, false) => "<=",
            (Relation::Ge, true, true) => "<",
            (Relation::Eq, ..) if self.style == Style::C => "==",
            (Relation::Eq, ..) => "=",
            (Relation::Ne, ..) => "!=",
        };
        format!("{} {sign} {}", self.term(&left), self.term(&(left.clone() - term)))
    }
}

/// Distinct `.hes` identifiers that resemble `names`. None starts with `_`, as bound ones do.
pub fn identifiers<'a>(names: impl Iterator<Item = &'a String>, upper_case: bool) -> Vec<String> {
    const KEYWORDS: [&str; 12] = [
        "forall", "exists", "not", "true", "false", "int", "bool", "div", "mod", "if", "then",
        "else",
    ];
    let mut taken: HashSet<String> = KEYWORDS.map(String::from).into();
    let identifier = |name: &String| {
        let mut word = name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        if upper_case && !word.starts_with(|c: char| c.is_ascii_uppercase()) {
            word.insert_str(0, "P_");
        } else if !upper_case && !word.starts_with(|c: char| c.is_ascii_lowercase()) {
            word.insert_str(0, "v_");
        }
        while !taken.insert(word.clone()) {
            word += &format!("_{}", taken.len());
        }
        word
    };
    names.map(identifier).collect()
}

impl fmt::Display for System {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let predicates = &identifiers(self.equations.iter().map(|e| &e.name), true);
        let notation = Notation { style: Style::Hes, variables: &[], predicates };
        writeln!(out, "{}\ns.t.", notation.formula(&self.query))?;
        let mut order: Vec<_> = self.predicates().collect();
        order.sort_by_key(|&predicate| self[predicate].level);
        for predicate in order {
            let equation = &self[predicate];
            let variables = &identifiers(equation.parameters.iter(), false);
            write!(out, "{}", predicates[predicate.0])?;
            variables.iter().try_for_each(|name| write!(out, " ({name}: int)"))?;
            let fixpoint = match self.fixpoint(predicate) {
                Fixpoint::Least => "mu",
                Fixpoint::Greatest => "nu",
            };
            let body = crate::Substitution::new(variables.len()).formula(&equation.body);
            let body = Notation { variables, ..notation }.formula(&body);
            writeln!(out, ": bool ={fixpoint} {body};")?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn atoms_read_as_people_write_them() {
        let names = ["x".to_owned(), "y".to_owned()];
        let text = |formula| Notation::c(&names).formula(&formula);
        let (x, y) = (Var(0), Var(1));
        assert_eq!(text(Formula::gt(x, y)), "x > y");
        assert_eq!(text(Formula::le(x, 5)), "x <= 5");
        assert_eq!(text(Formula::lt(x, 0)), "x < 0");
        assert_eq!(text(Formula::eq(Term::var(x) + y, -1)), "x + y == -1");
        assert_eq!(text(Formula::ne(x, Term::var(y).scale(&2.into()) - 3)), "x != 2 * y - 3");
    }
}
