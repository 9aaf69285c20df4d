//! The formulas of CTL and CTL* that plainly say the same as one of LTL.

use muprove_ir::{Junction, Quantifier};

use super::{Binary, Form, Property, Temporal, Unary};

/// The property without its quantifiers, if that means the same. Under `fairness` it may have one.
pub fn linear_equivalent(property: &Property, fairness: bool) -> Option<Property> {
    let mut outermost = (property, true);
    while let Form::Not(inner) = &outermost.0.form {
        outermost = (inner, !outermost.1);
    }
    let plain = match &outermost.0.form {
        Form::Unary(Unary::Paths(paths), path) if !quantifies(path) => {
            (*paths == Quantifier::Forall) == outermost.1
        }
        _ if !quantifies(property) => !fairness || !present(property),
        _ => !fairness && distributes(property, true),
    };
    plain.then(|| without_quantifiers(property))
}

/// Whether the property, or its negation unless `positive`, is true of a state exactly if it is of
/// every run from there once its quantifiers are dropped.
fn distributes(property: &Property, positive: bool) -> bool {
    match &property.form {
        _ if present(property) => true,
        Form::Not(inner) => distributes(inner, !positive),
        Form::Binary(Binary::Junction(junction), a, b) => {
            junction_distributes(*junction, (a, positive), (b, positive), positive)
        }
        Form::Binary(Binary::Implies, a, b) => {
            junction_distributes(Junction::Or, (a, !positive), (b, positive), positive)
        }
        Form::Unary(Unary::Paths(paths), path) if (*paths == Quantifier::Forall) == positive => {
            match &path.form {
                _ if !quantifies(path) => true,
                Form::Unary(Unary::Next, inner) => distributes(inner, positive),
                Form::Unary(Unary::Globally | Unary::Modality(Quantifier::Forall), inner)
                    if positive =>
                {
                    distributes(inner, true)
                }
                Form::Unary(Unary::Finally | Unary::Modality(Quantifier::Exists), inner)
                    if !positive =>
                {
                    distributes(inner, false)
                }
                Form::Binary(
                    Binary::Temporal(Temporal::Until | Temporal::WeakUntil),
                    stay,
                    goal,
                ) => match positive {
                    true => present(goal) && distributes(stay, true),
                    false => present(stay) && distributes(goal, false),
                },
                _ => false,
            }
        }
        _ => false,
    }
}

fn junction_distributes(
    junction: Junction,
    a: (&Property, bool),
    b: (&Property, bool),
    positive: bool,
) -> bool {
    (junction.unit() == positive || present(a.0) || present(b.0))
        && distributes(a.0, a.1)
        && distributes(b.0, b.1)
}

/// Whether it speaks of the present state alone.
fn present(property: &Property) -> bool {
    match &property.form {
        Form::Condition(_) | Form::Word(_) | Form::At(_) => true,
        Form::Not(inner) => present(inner),
        Form::Binary(Binary::Junction(_) | Binary::Implies | Binary::Iff, a, b) => {
            present(a) && present(b)
        }
        Form::Unary(..)
        | Form::Binary(Binary::Temporal(_), ..)
        | Form::Fixpoint(..)
        | Form::Function(..)
        | Form::Apply(..) => false,
    }
}

/// Whether a temporal operator in it stands outside every quantifier.
pub fn of_a_run(property: &Property) -> bool {
    match &property.form {
        Form::Condition(_)
        | Form::Word(_)
        | Form::At(_)
        | Form::Unary(Unary::Paths(_) | Unary::Action(_), _) => false,
        Form::Not(inner) => of_a_run(inner),
        Form::Binary(Binary::Junction(_) | Binary::Implies | Binary::Iff, a, b) => {
            of_a_run(a) || of_a_run(b)
        }
        Form::Unary(..)
        | Form::Binary(Binary::Temporal(_), ..)
        | Form::Fixpoint(..)
        | Form::Function(..)
        | Form::Apply(..) => true,
    }
}

fn quantifies(property: &Property) -> bool {
    property.has(|form| matches!(form, Form::Unary(Unary::Paths(_) | Unary::Action(_), _)))
}

fn without_quantifiers(property: &Property) -> Property {
    let inner = |operand| Box::new(without_quantifiers(operand));
    let form = match &property.form {
        Form::Unary(Unary::Paths(_), path) => return without_quantifiers(path),
        Form::Not(operand) => Form::Not(inner(operand)),
        Form::Unary(operator, operand) => Form::Unary(*operator, inner(operand)),
        Form::Binary(operator, a, b) => Form::Binary(*operator, inner(a), inner(b)),
        other => other.clone(),
    };
    Property { form, span: property.span }
}
