//! Branches, and the operators that evaluate an operand only in some cases.

use muprove_ir::program::NodeId;
use muprove_ir::{Formula, Junction, Term};

use super::Body;
use crate::c::typed::types::Type;
use crate::c::typed::{Expr, Form, Test};
use crate::value::{Value, continues};

impl<'a> Body<'_, 'a> {
    /// Goes to `yes` where the expression is true and to `no` elsewhere. Unless it `shows`, that is no step.
    fn branch(&mut self, test: &'a Expr, shows: bool, yes: NodeId, no: NodeId) {
        if let Form::Logical(junction, both) = &test.form
            && self.effects_of(&both[1]).shows()
        {
            let [second] = self.out().nodes();
            match junction {
                Junction::And => self.branch(&both[0], true, second, no),
                Junction::Or => self.branch(&both[0], true, yes, second),
            }
            self.out().at.node = second;
            return self.branch(&both[1], true, yes, no);
        }
        let condition = self.condition(test);
        match shows {
            true => self.out().decide(test.span, condition, yes, no),
            false => self.out().decide_silently(test.span, condition, yes, no),
        }
    }

    /// Like `branch`. If that is one decision, a trace shows it as the statement's header.
    pub(super) fn headed_branch(
        &mut self,
        Test { value, header }: &'a Test,
        yes: NodeId,
        no: NodeId,
    ) {
        if self.effects_of(value).shows() {
            return self.branch(value, true, yes, no);
        }
        let condition = self.condition(value);
        self.out().decide(*header, condition, yes, no);
    }

    pub(super) fn short_circuit(
        &mut self,
        junction: Junction,
        [left, right]: &'a [Expr; 2],
    ) -> Value {
        let effects = self.effects_of(right);
        if !effects.disturbs() {
            let left = self.condition(left);
            let right = self.speculate(continues(junction, &left), |this| this.condition(right));
            return Value::Truth(Formula::junction(junction, [left, right]));
        }
        let truth = self.layouts().target.int().into();
        let (result, [second, decided, after]) =
            (self.temporaries("test", &truth)[0], self.out().nodes());
        match junction {
            Junction::And => self.branch(left, effects.shows(), second, decided),
            Junction::Or => self.branch(left, effects.shows(), decided, second),
        }
        let out = self.out();
        out.at.node = decided;
        out.assign(None, result, i64::from(!junction.unit()));
        out.goto_then(after, second);
        let right = Term::indicator(self.condition(right));
        self.out().assign(None, result, right);
        self.out().goto_then(after, after);
        Value::Integer(result.into())
    }

    pub(super) fn conditional(
        &mut self,
        all @ [test, then, otherwise]: &'a [Expr; 3],
        ty: &Type,
    ) -> Vec<Term> {
        if self.effects_of(then).disturbs()
            || self.effects_of(otherwise).disturbs()
            || !ty.is_scalar()
        {
            return self.branching(all, ty);
        }
        let test = self.condition(test);
        let first = self.speculate(test.clone(), |this| this.term(then));
        let second = self.speculate(test.dual(), |this| this.term(otherwise));
        vec![Term::ite(test, first, second)]
    }

    /// Lowers `?:` with a branch. If the type is void, the arms are evaluated only for their effects.
    pub(super) fn branching(&mut self, [test, arms @ ..]: &'a [Expr; 3], ty: &Type) -> Vec<Term> {
        let shows = arms.iter().any(|own| self.effects_of(own).shows())
            || ty.is_void() && self.effects_of(test).shows();
        let [then, otherwise, after] = self.out().nodes();
        self.branch(test, shows, then, otherwise);
        let ends = [(then, &arms[0]), (otherwise, &arms[1])].map(|(node, arm)| {
            self.out().at.node = node;
            let mut values = Vec::new();
            if ty.is_void() {
                self.effects(arm)
            } else {
                values = self.values(arm)
            }
            (values, self.out().at.node)
        });
        let (results, out) = (self.temporaries("choice", ty), self.out());
        for (values, end) in ends {
            out.at.node = end;
            results.iter().zip(values).for_each(|(var, value)| out.assign(None, *var, value));
            out.goto_then(after, after);
        }
        results.into_iter().map(Term::from).collect()
    }

    /// Lowers an operand that takes no step and is evaluated only where `reached` holds.
    fn speculate<T>(&mut self, reached: Formula, lower: impl FnOnce(&mut Self) -> T) -> T {
        self.out().at.reached.push(reached);
        let value = lower(self);
        self.out().at.reached.pop();
        value
    }
}
