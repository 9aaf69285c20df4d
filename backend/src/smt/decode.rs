//! Z3's terms and formulas as ours. Operators are told by name, because the z3 crate misnumbers
//! `DeclKind` against a Z3 older than 4.13.3.

use std::collections::HashMap;

use muprove_ir::{BigInt, Formula, Operator, Term, Var};
use z3::AstKind;
use z3::ast::{Ast, Dynamic};

/// Gives `None` for what it does not know.
pub struct Decoder {
    pub variables: HashMap<Dynamic, Var>,
}

impl Decoder {
    pub fn formula(&self, ast: &Dynamic) -> Option<Formula> {
        let (name, operands) = (ast.safe_decl().ok()?.name(), ast.children());
        let formulas =
            || operands.iter().map(|operand| self.formula(operand)).collect::<Option<Vec<_>>>();
        Some(match (name.as_str(), operands.as_slice()) {
            ("true", []) => Formula::TRUE,
            ("false", []) => Formula::FALSE,
            ("not", [a]) => self.formula(a)?.dual(),
            ("and", _) => Formula::and(formulas()?),
            ("or", _) => Formula::or(formulas()?),
            ("=>", [a, b]) => self.formula(a)?.implies(self.formula(b)?),
            ("=" | "iff", [a, b]) if a.as_bool().is_some() => {
                self.formula(a)?.iff(self.formula(b)?)
            }
            ("if" | "ite", [test, a, b]) => {
                let test = self.formula(test)?;
                Formula::and([
                    test.dual().implies(self.formula(b)?),
                    test.implies(self.formula(a)?),
                ])
            }
            ("=", [a, b]) => Formula::eq(self.term(a)?, self.term(b)?),
            (">=", [a, b]) => Formula::ge(self.term(a)?, self.term(b)?),
            (">", [a, b]) => Formula::gt(self.term(a)?, self.term(b)?),
            ("<=", [a, b]) => Formula::le(self.term(a)?, self.term(b)?),
            ("<", [a, b]) => Formula::lt(self.term(a)?, self.term(b)?),
            _ => return None,
        })
    }

    fn term(&self, ast: &Dynamic) -> Option<Term> {
        if let Some(var) = self.variables.get(ast) {
            return Some((*var).into());
        }
        if let Some(value) = number(ast) {
            return Some(value.into());
        }
        let (name, operands) = (ast.safe_decl().ok()?.name(), ast.children());
        let folded = |combine: fn(Term, Term) -> Term| {
            let terms = operands.iter().map(|operand| self.term(operand));
            terms.collect::<Option<Vec<_>>>()?.into_iter().reduce(combine)
        };
        match (name.as_str(), operands.as_slice()) {
            ("-", [a]) => Some(-self.term(a)?),
            ("-", _) => folded(|a, b| a - b),
            ("+", _) => folded(|a, b| a + b),
            ("*", _) => folded(|a, b| Term::binary(Operator::Mul, a, b)),
            ("mod", [_, _]) => folded(|a, b| Term::binary(Operator::Mod, a, b)),
            ("div", [_, _]) => folded(|a, b| {
                let rest = Term::binary(Operator::Mod, a.clone(), b.clone());
                Term::binary(Operator::Div, a - rest, b)
            }),
            ("if" | "ite", [test, a, b]) => {
                Some(Term::ite(self.formula(test)?, self.term(a)?, self.term(b)?))
            }
            _ => None,
        }
    }
}

/// The value of an integer numeral.
pub fn number(ast: &Dynamic) -> Option<BigInt> {
    let integer = ast.as_int().filter(|_| ast.kind() == AstKind::Numeral)?;
    // A negative one prints as `(- 5)`.
    let large = || integer.to_string().replace(['(', ')', ' ', '\n'], "").parse().ok();
    integer.as_i64().map(BigInt::from).or_else(large)
}

/// The body of a quantifier, or else the formula itself.
#[expect(unsafe_code, reason = "the z3 crate cannot look inside a quantifier")]
pub fn quantifier_body(ast: &Dynamic) -> Option<Dynamic> {
    if ast.kind() != AstKind::Quantifier {
        return Some(ast.clone());
    }
    let context = ast.get_ctx();
    // SAFETY: `ast` is a live quantifier of `context`, and `wrap` takes a reference to the body.
    unsafe {
        let body = z3_sys::Z3_get_quantifier_body(context.get_z3_context(), ast.get_z3_ast())?;
        Some(Dynamic::wrap(context, body))
    }
}
