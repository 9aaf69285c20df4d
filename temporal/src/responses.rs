//! What a property waits for, as `q` in `G(p -> F q)`. Only evidence reads this.

use muprove_ir::{Formula, Junction, Quantifier, Span};

use crate::modal::Proposition;
use crate::property::{Binary, Form, Property, Temporal, Unary};
use crate::{Logic, Query, Request, Setting};

#[derive(Clone)]
pub struct Response {
    pub occasion: Occasion,
    pub awaited: Condition,
}

/// From where on it is waited for.
#[derive(Clone)]
pub enum Occasion {
    Start,
    Everywhere,
    Where(Condition),
}

/// A part of the property that speaks of one state.
#[derive(Clone)]
pub struct Condition {
    pub span: Span,
    pub formula: Formula,
}

/// Those of a request that has been read without an error.
pub fn responses(request: &Request, setting: &mut Setting) -> Vec<Response> {
    let mut all = Vec::new();
    if let Query::Formula(Logic::Ctl | Logic::Ltl | Logic::CtlStar, whole) = request.query
        && let Ok(property) = setting.parse(whole)
    {
        setting.quietly(|setting| gather(&property, Occasion::Start, setting, &mut all));
    }
    all
}

fn gather(property: &Property, occasion: Occasion, setting: &mut Setting, all: &mut Vec<Response>) {
    match (&property.form, &occasion) {
        (Form::Unary(Unary::Globally | Unary::Modality(Quantifier::Forall), operand), _) => {
            let occasion =
                if let Occasion::Start = occasion { Occasion::Everywhere } else { occasion };
            gather(operand, occasion, setting, all)
        }
        (Form::Unary(Unary::Paths(Quantifier::Forall) | Unary::Next, operand), _)
        | (Form::Binary(Binary::Implies, _, operand), Occasion::Start) => {
            gather(operand, occasion, setting, all)
        }
        (Form::Binary(Binary::Implies, premise, conclusion), Occasion::Everywhere) => {
            if let Some(premise) = condition(premise, setting) {
                gather(conclusion, Occasion::Where(premise), setting, all)
            }
        }
        (Form::Binary(Binary::Junction(Junction::And), a, b), _) => {
            [a, b].into_iter().for_each(|own| gather(own, occasion.clone(), setting, all))
        }
        (
            Form::Unary(Unary::Finally | Unary::Modality(Quantifier::Exists), awaited)
            | Form::Binary(Binary::Temporal(Temporal::Until), _, awaited),
            _,
        ) => all.extend(condition(awaited, setting).map(|awaited| Response { occasion, awaited })),
        _ => {}
    }
}

fn condition(property: &Property, setting: &mut Setting) -> Option<Condition> {
    let mut of = |operand| Some(condition(operand, setting)?.formula);
    let formula = match &property.form {
        Form::Not(operand) => of(operand)?.dual(),
        Form::Binary(Binary::Junction(junction), a, b) => {
            Formula::junction(*junction, [of(a)?, of(b)?])
        }
        _ => match setting.atom(property, &[]).ok()?? {
            Proposition::Condition(formula) => formula,
            _ => return None,
        },
    };
    Some(Condition { span: property.span, formula })
}
