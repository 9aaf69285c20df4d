//! Cook and Koskinen's dialect: `init`, `body`, and the property that `__phi` returns.

use lang_c::ast::{BlockItem, Expression, Statement};
use lang_c::span::Node;
use muprove_ir::Diagnostic;

use super::{Lower, Lowerer, Mode};

impl<'a> Lowerer<'a> {
    pub(super) fn in_dialect(&mut self) -> bool {
        ["init", "body"].into_iter().all(|name| {
            let definition = self.definitions.get(name).copied();
            definition
                .is_some_and(|found| self.parameters(found).is_ok_and(|all| all.list.is_empty()))
        })
    }

    /// What `__phi` returns, in the property grammar.
    pub(super) fn own_property(&mut self) -> Option<Lower<String>> {
        let body = &self.definitions.get("__phi")?.node.statement;
        if self.mode != Mode::Dialect {
            let message = "a file with `__phi` must also define `init()` and `body()`";
            return Some(Err(Diagnostic::at(self.span(body), message)));
        }
        if let Statement::Compound(items) = &body.node
            && let [item] = items.as_slice()
            && let BlockItem::Statement(statement) = &item.node
            && let Statement::Return(Some(property)) = &statement.node
        {
            return Some(self.property(property));
        }
        Some(Err(Diagnostic::at(self.span(body), "`__phi` must do nothing but return a property")))
    }

    fn property(&mut self, expression: &'a Node<Expression>) -> Lower<String> {
        if let Expression::Call(call) = &expression.node {
            match (self.tree.text(call.node.callee.span), call.node.arguments.as_slice()) {
                ("CAP", [atom]) => {
                    self.atom(atom)?;
                    return Ok(format!("AP({})", self.tree.text(atom.span)));
                }
                (name @ ("CAG" | "CAF" | "CAX" | "CEG" | "CEF" | "CEX"), [operand]) => {
                    return Ok(format!("{}({})", &name[1..], self.property(operand)?));
                }
                ("CAND", [left, right]) => return self.connective(left, "&&", right),
                ("COR", [left, right]) => return self.connective(left, "||", right),
                ("CIMP", [left, right]) => return self.connective(left, "->", right),
                _ => {}
            }
        }
        Err(Diagnostic::at(self.span(expression), "this is not a property").help(
            "use CAG, CAF, CAX, CEG, CEF or CEX of one property, CAND, COR or CIMP of two, \
             or CAP of a condition",
        ))
    }

    fn connective(
        &mut self,
        left: &'a Node<Expression>,
        sign: &str,
        right: &'a Node<Expression>,
    ) -> Lower<String> {
        let mut operand = |expression: &'a Node<Expression>| {
            let compound = ["CAND", "COR", "CIMP"]
                .iter()
                .any(|name| self.tree.text(expression.span).starts_with(name));
            self.property(expression).map(|text| if compound { format!("({text})") } else { text })
        };
        Ok(format!("{} {sign} {}", operand(left)?, operand(right)?))
    }
}
