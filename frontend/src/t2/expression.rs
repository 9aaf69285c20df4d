//! Lowers the statements and expressions of one T2 block to commands.

use muprove_ir::program::{Command, Failure};
use muprove_ir::{Diagnostic, Formula, Span, Var};

use super::parser::{Expression, Name};
use crate::value::{Value, continues, divisible};

/// Where an expression's variables come from.
pub trait Scope {
    fn variable(&mut self, name: &Name) -> Result<Var, Diagnostic>;

    /// A variable to hold the value of the `nondet()` at `span`.
    fn temporary(&mut self, span: Span) -> Result<Var, Diagnostic> {
        Err(Diagnostic::at(span, "a property cannot use `nondet()`"))
    }
}

pub struct Evaluator<'a> {
    scope: &'a mut dyn Scope,
    /// What `&&` and `||` have established on the way to the current operand.
    reached: Vec<Formula>,
    pub commands: Vec<Command>,
}

impl Evaluator<'_> {
    pub fn new(scope: &mut dyn Scope) -> Evaluator<'_> {
        Evaluator { scope, reached: Vec::new(), commands: Vec::new() }
    }

    pub fn assign(&mut self, name: &Name, value: &Expression) -> Result<(), Diagnostic> {
        let var = self.scope.variable(name)?;
        let command = match value {
            Expression::Nondet(_) => Command::Havoc(var, None),
            _ => Command::Assign(var, self.value(value)?.term()),
        };
        self.commands.push(command);
        Ok(())
    }

    pub fn assume(&mut self, condition: &Expression) -> Result<(), Diagnostic> {
        let condition = self.value(condition)?.condition();
        self.commands.push(Command::Assume(condition));
        Ok(())
    }

    pub fn value(&mut self, expression: &Expression) -> Result<Value, Diagnostic> {
        Ok(match expression {
            Expression::Number(number) => Value::Integer(number.clone().into()),
            Expression::Variable(name) => Value::Integer(self.scope.variable(name)?.into()),
            Expression::Nondet(span) => {
                let var = self.scope.temporary(*span)?;
                self.commands.push(Command::Havoc(var, None));
                Value::Integer(var.into())
            }
            Expression::Minus(operand) => Value::Integer(-self.value(operand)?.term()),
            Expression::Not(operand) => Value::Truth(self.value(operand)?.condition().dual()),
            Expression::Binary(operator, left, right) => {
                let (left, right) = (self.value(left)?.term(), self.value(right)?.term());
                if operator.divides() {
                    let check = |safe| Command::Check(safe, Failure::DivisionByZero);
                    self.commands.extend(divisible(&self.reached, &right).map(check));
                }
                operator.apply(left, right)
            }
            Expression::Junction(junction, left, right) => {
                let left = self.value(left)?.condition();
                self.reached.push(continues(*junction, &left));
                let right = self.value(right)?.condition();
                self.reached.pop();
                Value::Truth(Formula::junction(*junction, [left, right]))
            }
        })
    }
}
