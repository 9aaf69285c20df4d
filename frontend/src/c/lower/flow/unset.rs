//! Which pointers may be looked at before they are assigned to.

use std::collections::BTreeSet;

use crate::c::typed::{Block, Expr, Form, ObjectId, Statement};

type Objects = BTreeSet<ObjectId>;

#[derive(Default)]
struct Search {
    /// Those that have a value on every way here, and at the start of the innermost `switch`.
    set: Objects,
    switched: Objects,
    doubted: Objects,
}

/// The objects that a body may look at while its own assignments have given them no value.
pub fn doubted(body: &Block) -> Objects {
    let mut search = Search::default();
    body.statements.iter().for_each(|own| search.statement(own));
    search.doubted
}

impl Search {
    fn statement(&mut self, statement: &Statement) {
        if let Statement::Loop(own) = statement {
            own.test.iter().map(|test| &test.value).chain(&own.step).for_each(|own| self.look(own));
        } else {
            statement.expressions().into_iter().for_each(|own| self.evaluate(own));
        }
        match statement {
            Statement::Block(block) => block.statements.iter().for_each(|own| self.statement(own)),
            Statement::If(_, then, otherwise) => {
                let before = self.set.clone();
                then.iter().for_each(|own| self.statement(own));
                let after = std::mem::replace(&mut self.set, before);
                otherwise.iter().for_each(|own| self.statement(own));
                self.set.retain(|own| after.contains(own));
            }
            Statement::Loop(_) | Statement::Switch(..) => {
                let (before, outer) = (self.set.clone(), self.switched.clone());
                if let Statement::Switch(..) = statement {
                    self.switched.clone_from(&before);
                }
                let mut entered = false;
                statement.each(&mut |own| entered |= matches!(own, Statement::Label(..)));
                statement.parts().for_each(|own| self.statement(own));
                (self.set, self.switched) = (if entered { Objects::new() } else { before }, outer);
            }
            Statement::Case(..) => self.set.retain(|own| self.switched.contains(own)),
            Statement::Label(..) => self.set.clear(),
            _ => {}
        }
    }

    fn evaluate(&mut self, value: &Expr) {
        match &value.form {
            Form::Assign(both) if let Form::Object(object) = both[0].form => {
                self.evaluate(&both[1]);
                self.set.extend(both[0].ty.is_pointer().then_some(object));
            }
            Form::Comma(all) => all.iter().for_each(|own| self.evaluate(own)),
            _ => self.look(value),
        }
    }

    fn look(&mut self, value: &Expr) {
        value.each(&mut |own| {
            if let Form::Object(object) = own.form
                && !self.set.contains(&object)
            {
                self.doubted.insert(object);
            }
        });
    }
}
