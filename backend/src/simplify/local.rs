//! Simplifies one formula, each part in the light of its siblings.
//!
//! Before: `x = 1 ∧ (x ≤ 0 ∨ P(x)) ∧ (y > 0 ∨ Q) ∧ (y ≤ 0 ∨ Q)`. After: `x = 1 ∧ P(1) ∧ Q`.

use std::collections::{BTreeMap, HashMap};

use muprove_ir::{Factor, Fixpoint, Formula, Junction, Predicate, Substitution, System, Term, Var};

use super::bounds::Bounds;
use super::quantifiers;

/// A part that shrinks to an atom helps its earlier siblings only in the next sweep.
const MOST_SWEEPS: usize = 4;

/// A formula that is equivalent to `formula`, whose free variables are those below `variables`.
pub fn tidy(formula: &Formula, variables: usize) -> Formula {
    tidy_knowing(formula, variables, None)
}

/// `body` as the body of `predicate`. A call of the predicate on its own parameters is an endless
/// play, which is won for ν and lost for µ.
pub fn tidy_body(system: &System, predicate: Predicate, body: &Formula) -> Formula {
    let own = (predicate, system.fixpoint(predicate) == Fixpoint::Greatest);
    tidy_knowing(body, system[predicate].arity(), Some(own))
}

fn tidy_knowing(formula: &Formula, variables: usize, own: Option<(Predicate, bool)>) -> Formula {
    let mut context =
        Context { sums: HashMap::new(), calls: HashMap::new(), own, unused: variables };
    let mut result = context.formula(formula);
    for _ in 1..MOST_SWEEPS {
        let size = result.size();
        result = context.formula(&Substitution::new(variables).formula(&result));
        if result.size() >= size {
            break;
        }
    }
    Substitution::new(variables).formula(&result)
}

/// What is known where a subformula stands.
pub struct Context {
    sums: HashMap<Term, Bounds>,
    calls: HashMap<Formula, bool>,
    own: Option<(Predicate, bool)>,
    /// The variables in scope are below this.
    unused: usize,
}

impl Context {
    pub fn formula(&mut self, formula: &Formula) -> Formula {
        match formula {
            Formula::Bool(_) => formula.clone(),
            Formula::Atom(relation, term) => match Formula::atom(*relation, self.term(term)) {
                Formula::Atom(relation, term) => {
                    let (sum, bounds) = Bounds::of(relation, &term);
                    match self.sums.get(&sum).map(|known| (known, known.meet(&bounds))) {
                        Some((_, None)) => Formula::FALSE,
                        Some((known, Some(both))) if both == *known => Formula::TRUE,
                        _ => Formula::Atom(relation, term),
                    }
                }
                other => other,
            },
            Formula::Call(predicate, arguments) => {
                let arguments: Vec<Term> =
                    arguments.iter().map(|argument| self.term(argument)).collect();
                if let Some((own, value)) = self.own
                    && own == *predicate
                    && arguments.iter().enumerate().all(|(i, a)| *a == self.term(&Var(i).into()))
                {
                    return Formula::Bool(value);
                }
                let call = Formula::Call(*predicate, arguments);
                self.calls.get(&call).map_or(call, |value| Formula::Bool(*value))
            }
            Formula::Junction(junction, parts) => self.junction(*junction, parts),
            Formula::Quantified(quantifier, var, body) => {
                // A variable that shadows another would inherit what is known of that one.
                let mut renaming = Substitution::new(self.unused);
                let (var, body) = match var.0 < self.unused {
                    true => (renaming.refresh(*var), &renaming.formula(body)),
                    false => (*var, &**body),
                };
                self.scoped(var, |this| {
                    quantifiers::bind(*quantifier, var, this.formula(body), this)
                })
            }
        }
    }

    /// Runs `inside` with `var` in scope.
    pub fn scoped(&mut self, var: Var, inside: impl FnOnce(&mut Context) -> Formula) -> Formula {
        let outer = self.unused;
        self.unused = outer.max(var.0 + 1);
        let result = inside(self);
        self.unused = outer;
        result
    }

    fn term(&mut self, term: &Term) -> Term {
        let mut result = Term::from(term.offset().clone());
        let mut plain = Vec::with_capacity(term.summands().len());
        for (factor, coefficient) in term.summands() {
            let value = match factor {
                Factor::Var(var) => self
                    .sums
                    .get(&Term::var(*var))
                    .and_then(Bounds::single)
                    .cloned()
                    .map(Term::from),
                Factor::Binary(operator, operands) => {
                    Some(Term::binary(*operator, self.term(&operands.0), self.term(&operands.1)))
                }
                Factor::Array(..) => None,
                Factor::Ite(parts) => Some(Term::ite(
                    self.formula(&parts.0),
                    self.term(&parts.1),
                    self.term(&parts.2),
                )),
            };
            match value {
                Some(value) => result = result + value.scale(coefficient),
                None => plain.push((factor.clone(), coefficient.clone())),
            }
        }
        result + Term::sum(plain, 0.into())
    }

    /// Each part matters only where the others have the junction's unit as their value.
    fn junction(&mut self, junction: Junction, parts: &[Formula]) -> Formula {
        let signed = |atom: &Formula| if junction.unit() { atom.clone() } else { atom.dual() };
        let absorbing = Formula::Bool(!junction.unit());
        let (mut outer_sums, mut assumed_calls) = (BTreeMap::new(), Vec::new());
        let (mut compound, mut absorbed) = (Vec::new(), false);
        // Atoms and calls are sorted first, so the compound parts gain from all of them.
        for part in parts {
            for part in self.formula(part).parts(junction) {
                match part {
                    Formula::Bool(_) => absorbed = true,
                    Formula::Atom(..) => absorbed |= !self.assume(&signed(part), &mut outer_sums),
                    Formula::Call(..) => {
                        self.calls.insert(part.clone(), junction.unit());
                        assumed_calls.push(part.clone());
                    }
                    Formula::Junction(..) | Formula::Quantified(..) => compound.push(part.clone()),
                }
            }
            if absorbed {
                break;
            }
        }
        let mut result = factor(junction, compound);
        for (sum, outer) in outer_sums {
            let inner = self.sums.remove(&sum).unwrap_or_default();
            result.extend(
                inner.beyond(outer.as_ref().unwrap_or(&Bounds::default()), &sum).iter().map(signed),
            );
            self.sums.extend(outer.map(|bounds| (sum, bounds)));
        }
        for call in assumed_calls {
            self.calls.remove(&call);
            result.push(call);
        }
        if absorbed { absorbing } else { Formula::junction(junction, result) }
    }

    /// Adds an atom to what is known, unless it contradicts it. Notes what was known in `outer`.
    fn assume(&mut self, atom: &Formula, outer: &mut BTreeMap<Term, Option<Bounds>>) -> bool {
        let Formula::Atom(relation, term) = atom else {
            unreachable!("the dual of an atom is an atom")
        };
        let (sum, bounds) = Bounds::of(*relation, term);
        let known = self.sums.get(&sum);
        let Some(both) = known.unwrap_or(&Bounds::default()).meet(&bounds) else { return false };
        outer.entry(sum.clone()).or_insert_with(|| known.cloned());
        self.sums.insert(sum, both);
        true
    }
}

/// Joins the parts of a junction that differ only in their conditions:
/// `(a ∧ P) ∨ (b ∧ P)` becomes `(a ∨ b) ∧ P`.
fn factor(junction: Junction, parts: Vec<Formula>) -> Vec<Formula> {
    let inner = junction.dual();
    let mut conditions: BTreeMap<Vec<Formula>, Vec<Formula>> = BTreeMap::new();
    for part in parts {
        let (calling, condition): (Vec<_>, Vec<_>) =
            part.parts(inner).iter().cloned().partition(Formula::has_calls);
        conditions.entry(calling).or_default().push(Formula::junction(inner, condition));
    }
    let join = |(mut calling, conditions): (Vec<Formula>, Vec<Formula>)| {
        calling.push(Formula::junction(junction, conditions));
        Formula::junction(inner, calling)
    };
    conditions.into_iter().map(join).collect()
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use muprove_ir::{BigInt, Quantifier, Relation};

    use super::*;

    fn term(rng: &mut Rng, variables: usize) -> Term {
        let mut summand = |sign: i64| {
            Term::var(Var(rng.usize(..variables))).scale(&(sign * rng.i64(0..2)).into())
        };
        summand(1) + summand(-1) + rng.i64(-2..3)
    }

    fn formula(rng: &mut Rng, variables: usize, depth: usize) -> Formula {
        match (depth, rng.u8(..6)) {
            (0, 0) => Formula::Call(Predicate(0), vec![term(rng, variables)]),
            (0, _) => Formula::atom(
                rng.choice([Relation::Ge, Relation::Eq, Relation::Ne]).unwrap(),
                term(rng, variables),
            ),
            (_, 0 | 1) if variables < 4 => {
                let quantifier = rng.choice([Quantifier::Forall, Quantifier::Exists]).unwrap();
                Formula::quantified(
                    quantifier,
                    Var(variables),
                    formula(rng, variables + 1, depth - 1),
                )
            }
            _ => {
                let junction = rng.choice([Junction::And, Junction::Or]).unwrap();
                Formula::junction(
                    junction,
                    (0..rng.usize(2..4))
                        .map(|_| formula(rng, variables, depth - 1))
                        .collect::<Vec<_>>(),
                )
            }
        }
    }

    /// The predicate is true of 1 and -2. A quantifier tries every value that is near those in
    /// scope, which for atoms this small is as good as all.
    fn truth(formula: &Formula, values: &[BigInt]) -> bool {
        match formula {
            Formula::Call(_, arguments) => {
                [1.into(), (-2).into()].contains(&arguments[0].evaluate(values).unwrap())
            }
            Formula::Junction(Junction::And, parts) => parts.iter().all(|part| truth(part, values)),
            Formula::Junction(Junction::Or, parts) => parts.iter().any(|part| truth(part, values)),
            Formula::Quantified(quantifier, var, body) => {
                let reach = 12 * (var.0 as i64 - 1);
                let mut tries = (-reach..=reach).map(|value| {
                    let mut values = values.to_vec();
                    values.resize(var.0, BigInt::ZERO);
                    values.push(value.into());
                    truth(body, &values)
                });
                if *quantifier == Quantifier::Exists {
                    tries.any(|holds| holds)
                } else {
                    tries.all(|holds| holds)
                }
            }
            Formula::Bool(_) | Formula::Atom(..) => formula.evaluate(values).unwrap(),
        }
    }

    #[test]
    fn tidying_keeps_the_truth_and_halves_the_size() {
        let (mut before, mut after) = (0, 0);
        for seed in 0..600 {
            let original = formula(&mut Rng::with_seed(seed), 2, 4);
            let tidied = tidy(&original, 2);
            for values in (-2..3).flat_map(|x| (-2..3).map(move |y| [x.into(), y.into()])) {
                assert_eq!(truth(&tidied, &values), truth(&original, &values), "seed {seed}");
            }
            (before, after) = (before + original.size(), after + tidied.size());
        }
        assert!(2 * after < before, "{after} of {before}");
    }
}
