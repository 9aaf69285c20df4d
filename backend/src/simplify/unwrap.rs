//! Guesses that arithmetic on 32 bits and more never wraps, and makes that a duty.
//!
//! Before: `P(x) = x ≥ n ∨ P((x + 1) mod 2³²)`. After: `P(x) = (x ≥ n ∨ P(x + 1)) ∧ (x ≥ n ∨ -1 ≤ x < 2³² - 1)`.
//! The new body implies the old one, so a proof of the new system is one of the old. A refutation may not be.

use muprove_ir::{BigInt, Factor, Formula, Junction, Operator, System, Term};
use num_traits::One;

/// Narrower integers are often meant to wrap.
const FEWEST_BITS: u64 = 31;

pub fn applies(system: &System) -> bool {
    system.bodies().any(|body| body.has_factor(&|factor| plain(factor).is_some()))
}

pub fn unwrap(system: &mut System) {
    system.query = with_duties(&system.query);
    system.equations.iter_mut().for_each(|own| own.body = with_duties(&own.body));
}

/// For the wrap of a computed value, that value and where it is not changed.
fn plain(factor: &Factor) -> Option<(&Term, Formula)> {
    let wide = |count: &BigInt| count.trailing_zeros() >= Some(FEWEST_BITS);
    let (value, fits) = match factor {
        Factor::Ite(parts) if factor.is_wrap() && wide(&(parts.1.offset() - parts.2.offset())) => {
            (&parts.1, parts.0.clone())
        }
        Factor::Binary(Operator::Mod, parts)
            if let Some(count) = parts.1.constant().filter(|own| wide(own)) =>
        {
            (&parts.0, Formula::within(&parts.0, &(BigInt::ZERO..=count - 1)))
        }
        _ => return None,
    };
    // A variable that is converted or negated wraps for some input, and mostly without harm.
    let converts = matches!(value.summands(), [(Factor::Var(_), scale)] if scale.magnitude().is_one())
        && value.offset().trailing_zeros().is_none_or(|own| own >= FEWEST_BITS);
    (!converts).then_some((value, fits))
}

fn with_duties(original: &Formula) -> Formula {
    let mut duties = Vec::new();
    let unwrapped = formula(original, &mut duties);
    Formula::and(duties.into_iter().chain([unwrapped]))
}

/// What is equivalent where the `duties` that it adds are true.
fn formula(original: &Formula, duties: &mut Vec<Formula>) -> Formula {
    match original {
        Formula::Bool(_) => original.clone(),
        Formula::Atom(relation, own) => Formula::atom(*relation, term(own, duties)),
        Formula::Call(callee, arguments) => {
            Formula::Call(*callee, arguments.iter().map(|own| term(own, duties)).collect())
        }
        Formula::Quantified(quantifier, var, body) => {
            Formula::quantified(*quantifier, *var, with_duties(body))
        }
        Formula::Junction(junction, parts) => {
            let mut parts = Vec::from_iter(parts.iter().map(|part| {
                let mut own = Vec::new();
                (formula(part, &mut own), Formula::and(own))
            }));
            // A part matters only where the atoms before it leave the junction to it.
            parts.sort_by_key(|(part, own)| {
                (!matches!(part, Formula::Atom(..)), *own != Formula::TRUE)
            });
            let mut excuses = Vec::new();
            for (part, own) in &parts {
                duties.push(Formula::or(excuses.iter().chain([own]).cloned()));
                if let Formula::Atom(..) = part {
                    excuses.push(if *junction == Junction::Or {
                        part.clone()
                    } else {
                        part.dual()
                    });
                }
            }
            Formula::junction(*junction, parts.into_iter().map(|own| own.0))
        }
    }
}

fn term(original: &Term, duties: &mut Vec<Formula>) -> Term {
    if original.size() == 0 {
        return original.clone();
    }
    original.map_factors(|factor| match (plain(factor), factor) {
        (Some((value, fits)), _) => {
            let fits = formula(&fits, duties);
            duties.push(fits);
            term(value, duties)
        }
        (None, Factor::Binary(operator, parts)) => {
            Term::binary(*operator, term(&parts.0, duties), term(&parts.1, duties))
        }
        (None, Factor::Ite(parts)) => {
            let test = formula(&parts.0, duties);
            let [then, otherwise] =
                [(&parts.1, test.dual()), (&parts.2, test.clone())].map(|(value, excuse)| {
                    let mut own = Vec::new();
                    let value = term(value, &mut own);
                    duties.push(Formula::or([excuse, Formula::and(own)]));
                    value
                });
            Term::ite(test, then, otherwise)
        }
        (None, Factor::Var(_) | Factor::Array(..)) => factor.clone().into(),
    })
}
