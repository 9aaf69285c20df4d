//! Removes quantifiers where that is cheap, and moves the others inward.
//!
//! Before: `∃n. (n > 0 ∧ P(x)) ∨ (n = x + 1 ∧ Q(n))`. After: `P(x) ∨ Q(x + 1)`.

use std::collections::BTreeSet;

use muprove_ir::{Formula, Junction, Quantifier, Relation, Substitution, Term, Var};
use num_traits::{One, Signed, ToPrimitive};

use super::bounds::Bounds;
use super::local::Context;

/// A quantifier over at most this many values becomes a junction.
const MOST_VALUES: usize = 3;
/// How many instances an elimination may try.
const MOST_INSTANCES: usize = 8;

/// `quantifier var. body`, for a body that `context` has simplified.
pub fn bind(quantifier: Quantifier, var: Var, body: Formula, context: &mut Context) -> Formula {
    if !body.mentions(var) {
        return body;
    }
    let (across, along) = (quantifier.junction(), quantifier.junction().dual());
    if let Formula::Junction(junction, parts) = &body
        && *junction == across
    {
        let bound = parts.iter().map(|part| bind(quantifier, var, part.clone(), context));
        return Formula::junction(across, bound.collect::<Vec<_>>());
    }
    let (inside, mut outside): (Vec<_>, Vec<_>) =
        body.parts(along).iter().cloned().partition(|part| part.mentions(var));
    if !outside.is_empty() {
        outside.push(bind(quantifier, var, Formula::junction(along, inside), context));
        return Formula::junction(along, outside);
    }
    let as_exists = if quantifier == Quantifier::Exists { body.clone() } else { body.dual() };
    if let Some(instances) = instances(var, &as_exists) {
        let all = Formula::or(instances);
        let result =
            context.formula(&if quantifier == Quantifier::Exists { all } else { all.dual() });
        if result.size() <= 2 * body.size() + 4 {
            return result;
        }
    }
    if let Formula::Quantified(inner, other, rest) = &body
        && *inner == quantifier
        && *other > var
    {
        // The inner one could not go, but this one may.
        let swapped =
            context.scoped(*other, |context| bind(quantifier, var, (**rest).clone(), context));
        if !matches!(swapped, Formula::Quantified(_, kept, _) if kept == var) {
            return Formula::quantified(quantifier, *other, swapped);
        }
    }
    Formula::quantified(quantifier, var, body)
}

/// Formulas whose disjunction is `∃var. body`.
fn instances(var: Var, body: &Formula) -> Option<Vec<Formula>> {
    let at = |value: &Term| Substitution::one(body, var, value);
    let mut range = Bounds::default();
    for part in body.parts(Junction::And) {
        let Formula::Atom(relation, term) = part else { continue };
        if let (Relation::Eq, Some((_, value))) = (relation, solve(term, var)) {
            return Some(vec![at(&value)]);
        }
        let (sum, bounds) = Bounds::of(*relation, term);
        if sum.as_var() == Some(var) {
            range = range.meet(&bounds)?;
        }
    }
    if let Some((low, high)) = range.low.zip(range.high)
        && let Some(count) = (high - &low + 1u8).to_usize().filter(|&count| count <= MOST_VALUES)
    {
        return Some((0..count).map(|step| at(&(&low + step).into())).collect());
    }
    // As `var` grows the body can only become true at a lower boundary of one of its atoms.
    let (lower, complete) = lower_boundaries(var, body);
    (complete && lower.len() < MOST_INSTANCES)
        .then(|| lower.iter().map(at).chain([far_below(var, body)]).collect())
}

/// The values at which an atom of `body` about `var` is true and next to being false.
pub fn boundaries(var: Var, body: &Formula) -> BTreeSet<Term> {
    let mirrored = Substitution::one(body, var, &-Term::var(var));
    let upper = lower_boundaries(var, &mirrored).0.into_iter().map(|value| -value);
    lower_boundaries(var, body).0.into_iter().chain(upper).collect()
}

/// The values at which an atom turns true as `var` grows, and whether `var` matters in no other way.
fn lower_boundaries(var: Var, body: &Formula) -> (BTreeSet<Term>, bool) {
    let (mut values, mut complete, free) = (BTreeSet::new(), true, body.vars());
    let mut bound = BTreeSet::new();
    body.each_subformula(&mut |part| match part {
        Formula::Quantified(_, inner, _) => {
            complete &= !free.contains(inner);
            bound.insert(*inner);
        }
        Formula::Call(..) => complete &= !part.mentions(var),
        Formula::Atom(relation, term) if term.mentions(var) => match solve(term, var) {
            Some((rising, value)) if value.vars().is_disjoint(&bound) => match relation {
                Relation::Ge if !rising => {}
                Relation::Ge | Relation::Eq => _ = values.insert(value),
                Relation::Ne => _ = values.insert(value + 1),
            },
            _ => complete = false,
        },
        Formula::Bool(_) | Formula::Atom(..) | Formula::Junction(..) => {}
    });
    (values, complete)
}

/// Whether `term` rises with `var`, and where it is zero, if the coefficient of `var` is ±1.
fn solve(term: &Term, var: Var) -> Option<(bool, Term)> {
    let (coefficient, rest) =
        term.isolate(var).filter(|(coefficient, _)| coefficient.abs().is_one())?;
    Some((coefficient.is_positive(), rest.scale(&-coefficient)))
}

/// `body` for every small enough `var`.
fn far_below(var: Var, body: &Formula) -> Formula {
    match body {
        Formula::Atom(relation, term) => match solve(term, var) {
            Some((rising, _)) => {
                Formula::Bool(*relation == Relation::Ne || *relation == Relation::Ge && !rising)
            }
            None => body.clone(),
        },
        Formula::Junction(junction, parts) => {
            Formula::junction(*junction, parts.iter().map(|part| far_below(var, part)))
        }
        Formula::Quantified(quantifier, inner, rest) => {
            Formula::quantified(*quantifier, *inner, far_below(var, rest))
        }
        Formula::Bool(_) | Formula::Call(..) => body.clone(),
    }
}
