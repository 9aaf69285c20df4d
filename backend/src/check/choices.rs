//! Takes out the ∃ whose values are evident. A question without quantifiers costs Z3 far less.

use muprove_ir::{Formula, Junction, Quantifier, Relation, Substitution, Var};
use num_traits::Zero;

use super::code::definition;

/// An equivalent formula.
pub fn without_evident(formula: &Formula) -> Formula {
    match formula {
        Formula::Junction(junction, parts) => {
            Formula::junction(*junction, parts.iter().map(without_evident))
        }
        Formula::Quantified(quantifier, var, body) => {
            let body = without_evident(body);
            let cases = body.parts(Junction::Or).iter().map(|own| chosen(own, *var));
            let cases = (*quantifier == Quantifier::Exists)
                .then(|| cases.collect::<Option<Vec<_>>>())
                .flatten();
            cases.map_or_else(|| Formula::quantified(*quantifier, *var, body), Formula::or)
        }
        Formula::Bool(_) | Formula::Atom(..) | Formula::Call(..) => formula.clone(),
    }
}

/// `∃ var. case`, if a conjunct equates the variable with a sum, or only one inequality has it.
fn chosen(case: &Formula, var: Var) -> Option<Formula> {
    let parts = case.parts(Junction::And);
    if let Some(value) = parts
        .iter()
        .find_map(|own| definition(own, var, Junction::And).filter(|own| own.size() == 0))
    {
        return Some(Substitution::one(case, var, &value));
    }
    let (with, without): (Vec<_>, Vec<_>) = parts.iter().partition(|own| own.mentions(var));
    match with[..] {
        [] => {}
        [Formula::Atom(Relation::Ge | Relation::Ne, term)]
            if term.isolate(var).is_some_and(|own| !own.0.is_zero() && own.1.size() == 0) => {}
        _ => return None,
    }
    Some(Formula::and(without.into_iter().cloned()))
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use muprove_ir::Term;

    use super::*;

    fn formula(rng: &mut Rng, depth: usize) -> Formula {
        if depth > 0 {
            let junction = if rng.bool() { Junction::And } else { Junction::Or };
            return Formula::junction(junction, [(); 2].map(|()| formula(rng, depth - 1)));
        }
        let [x, y] = [0, 1].map(|own| Term::var(Var(own)).scale(&rng.i64(-2..3).into()));
        Formula::atom(
            rng.choice([Relation::Ge, Relation::Eq, Relation::Ne]).unwrap(),
            x + y + rng.i64(-3..4),
        )
    }

    #[test]
    fn it_agrees_with_trying_every_value() {
        let mut removed = 0;
        for seed in 0..3000 {
            let body = formula(&mut Rng::with_seed(seed), seed as usize % 3);
            let result =
                without_evident(&Formula::quantified(Quantifier::Exists, Var(1), body.clone()));
            removed += usize::from(!result.has_quantifiers());
            for x in (-4..5).filter(|_| !result.has_quantifiers()) {
                let some = (-20..21).any(|y| body.evaluate(&[x.into(), y.into()]) == Some(true));
                assert_eq!(result.evaluate(&[x.into()]), Some(some), "seed {seed}");
            }
        }
        assert!(removed > 1000, "only {removed} were taken out");
    }
}
