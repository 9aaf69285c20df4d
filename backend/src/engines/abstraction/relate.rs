//! Gives each sum that an atom is about a parameter of its own, so that intervals can follow it.
//!
//! Before: `P(x, y) = x < y ∧ P(x + 1, y + 1)`. After: `P(x, y, d) = d < 0 ∧ P(x + 1, y + 1, d)`.

use muprove_ir::{Equation, Factor, Formula, Predicate, Substitution, System, Term, Var};
use num_integer::Integer;
use num_traits::Signed;

use crate::certificate::Certificate;
use crate::flow::measures;

/// A predicate gets at most so many further parameters.
const MOST_SUMS: usize = 6;

pub struct Related {
    pub system: System,
    /// For each predicate, what its further parameters stand for.
    sums: Vec<Vec<Term>>,
}

impl Related {
    /// `None` if no atom relates two parameters.
    pub fn new(original: &System) -> Option<Related> {
        let sums = measures(original).into_iter().map(|measures| {
            let mut sums = Vec::new();
            for sum in measures.iter().map(Term::without_offset) {
                let relates = sum.size() == 0
                    && sum.summands().len() > 1
                    && sum.summands()[0].1.is_positive();
                if relates && sums.len() < MOST_SUMS && !sums.contains(&sum) {
                    sums.push(sum);
                }
            }
            sums
        });
        let sums: Vec<Vec<Term>> = sums.collect();
        sums.iter().any(|own| !own.is_empty()).then_some(())?;
        let equation = |(equation, own): (&Equation, &Vec<Term>)| {
            let mut parameters = equation.parameters.to_vec();
            parameters.resize(equation.arity() + own.len(), String::new());
            let body = Substitution::new(parameters.len()).formula(&equation.body);
            Equation {
                body: rewritten(&body, equation.arity(), own, &sums),
                parameters: parameters.into(),
                ..equation.clone()
            }
        };
        let system = System {
            query: rewritten(&original.query, 0, &[], &sums),
            levels: original.levels.clone(),
            equations: original.equations.iter().zip(&sums).map(equation).collect(),
        };
        Some(Related { system, sums })
    }

    /// The ranks must not mention parameters.
    pub fn carry_back(&self, mut certificate: Certificate) -> Certificate {
        for ((entry, sums), equation) in
            certificate.entries.iter_mut().zip(&self.sums).zip(&self.system.equations)
        {
            let arity = equation.arity() - sums.len();
            for claim in entry.claims_mut() {
                let mut values = Term::parameters(arity + claim.counters());
                values.splice(arity..arity, sums.iter().cloned());
                claim.region = claim.region.on(&values);
            }
        }
        certificate
    }
}

/// The formula with the parameters from `first` on for the `own` sums, where that takes fewer variables.
fn rewritten(formula: &Formula, first: usize, own: &[Term], all: &[Vec<Term>]) -> Formula {
    let shorter = |term: &Term| {
        let by_each = own.iter().zip(first..).filter_map(|(sum, parameter)| {
            let (Factor::Var(leading), unit) = &sum.summands()[0] else { return None };
            let (coefficient, _) =
                term.isolate(*leading).filter(|own| own.0.is_multiple_of(unit))?;
            Some((Term::var(Var(parameter)) - sum).scale(&(coefficient / unit)) + term)
        });
        [term.clone()]
            .into_iter()
            .chain(by_each)
            .min_by_key(|own| own.summands().len())
            .unwrap_or_default()
    };
    match formula {
        Formula::Bool(_) => formula.clone(),
        Formula::Atom(relation, term) => Formula::atom(*relation, shorter(term)),
        Formula::Call(Predicate(callee), arguments) => {
            let further = all[*callee].iter().map(|sum| shorter(&sum.on(arguments)));
            Formula::Call(Predicate(*callee), arguments.iter().cloned().chain(further).collect())
        }
        Formula::Junction(junction, parts) => {
            Formula::junction(*junction, parts.iter().map(|part| rewritten(part, first, own, all)))
        }
        Formula::Quantified(quantifier, var, body) => {
            Formula::quantified(*quantifier, *var, rewritten(body, first, own, all))
        }
    }
}
