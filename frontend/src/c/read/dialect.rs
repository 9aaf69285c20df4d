//! The property that `__phi` returns in Cook and Koskinen's dialect.

use lang_c::ast::{BlockItem, Expression, Statement};
use lang_c::span::Node;
use muprove_ir::Diagnostic;

use super::Tree;

impl Tree {
    /// What `__phi` returns, in the property grammar.
    pub fn own_property(&self, in_dialect: bool) -> Option<Result<String, Diagnostic>> {
        let body = &self.definition("__phi")?.statement;
        let refuse = |message| Some(Err(Diagnostic::at(self.origin(body.span), message)));
        if !in_dialect {
            return refuse("a file with `__phi` must also define `init()` and `body()`");
        }
        if let Statement::Compound(items) = &body.node
            && let [item] = items.as_slice()
            && let BlockItem::Statement(statement) = &item.node
            && let Statement::Return(Some(property)) = &statement.node
        {
            return Some(self.property(property));
        }
        refuse("`__phi` must do nothing but return a property")
    }

    fn property(&self, expression: &Node<Expression>) -> Result<String, Diagnostic> {
        if let Expression::Call(call) = &expression.node {
            match (self.text(call.node.callee.span).as_str(), call.node.arguments.as_slice()) {
                ("CAP", [atom]) => return Ok(format!("AP({})", self.text(atom.span))),
                (name @ ("CAG" | "CAF" | "CAX" | "CEG" | "CEF" | "CEX"), [operand]) => {
                    return Ok(format!("{}({})", &name[1..], self.property(operand)?));
                }
                ("CAND", [left, right]) => return self.connective(left, "&&", right),
                ("COR", [left, right]) => return self.connective(left, "||", right),
                ("CIMP", [left, right]) => return self.connective(left, "->", right),
                _ => {}
            }
        }
        Err(Diagnostic::at(self.origin(expression.span), "this is not a property").help(
            "use CAG, CAF, CAX, CEG, CEF or CEX of one property, CAND, COR or CIMP of two, \
             or CAP of a condition",
        ))
    }

    fn connective(
        &self,
        left: &Node<Expression>,
        sign: &str,
        right: &Node<Expression>,
    ) -> Result<String, Diagnostic> {
        let operand = |expression: &Node<Expression>| {
            let compound = ["CAND", "COR", "CIMP"]
                .iter()
                .any(|name| self.text(expression.span).starts_with(name));
            self.property(expression).map(|text| if compound { format!("({text})") } else { text })
        };
        Ok(format!("{} {sign} {}", operand(left)?, operand(right)?))
    }
}
