//! Replaces wrapping counters of which only the differences matter by those differences.
//!
//! Before: `P(now, then) = (now - then) mod m < 9 ∧ P((now + 1) mod m, then)`.
//! After: `P(d, then) = d mod m < 9 ∧ P((d + 1) mod m, 0)`, where `d` stands for `(now - then) mod m`.

use std::collections::BTreeSet;
use std::convert::Infallible;

use muprove_ir::{BigInt, Factor, Formula, Operator, Predicate, Substitution, System, Term, Var};
use num_traits::Zero;

use super::way_back::WayBack;
use crate::graph::Traversal;
use crate::ranges::{analyse, wrap};

/// The parameters of a predicate that can all be moved on by the same amount without any effect.
type Clocks = BTreeSet<Var>;

/// Clocks, and whether a remainder sees them unless their movements cancel.
type Moving<'a> = (&'a Clocks, bool);

pub fn relate(system: &mut System) -> Option<WayBack> {
    let order = Traversal::of(system).postorder;
    let modulus = Modulus(order.iter().find_map(|own| compared_modulus(&system[*own].body))?);
    let bodies =
        Vec::from_iter(order.iter().map(|own| (*own, modulus.formula(&system[*own].body))));
    let mut clocks: Vec<Clocks> =
        system.equations.iter().map(|own| (0..own.arity()).map(Var).collect()).collect();
    // What is seen by itself goes first, so that it does not count as a part of a difference.
    for together in [false, true] {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (predicate, body) in &bodies {
                let mut seen = Clocks::new();
                modulus.each_seen(body, &clocks, (&clocks[predicate.0], together), &mut seen);
                changed |= seen
                    .iter()
                    .fold(false, |changed, own| clocks[predicate.0].remove(own) | changed);
            }
        }
    }
    order.iter().any(|own| clocks[own.0].len() > 1).then_some(())?;
    let Ok((_, bounded)) = analyse::<Infallible>(system, &|| Ok(()));
    bounded.iter().all(|own| !own.strays.contains(&modulus.0)).then_some(())?;
    let query = system.query.map_calls(&mut |callee, arguments| {
        Formula::Call(callee, modulus.differences(arguments, &clocks[callee.0], Term::clone))
    });
    let relative =
        |(own, body): &(Predicate, Formula)| modulus.relative(body, &clocks, &clocks[own.0]);
    let bodies: Vec<Formula> = bodies.iter().map(relative).collect::<Option<_>>()?;
    system.query = query;
    let replace = |(predicate, body): (Predicate, Formula)| {
        let equation = &mut system.equations[predicate.0];
        let mut first = Substitution::new(equation.arity());
        clocks[predicate.0].last().into_iter().for_each(|own| first.set(*own, 0.into()));
        equation.body = first.formula(&body);
        (
            predicate,
            modulus.differences(
                &Term::parameters(equation.arity()),
                &clocks[predicate.0],
                Term::clone,
            ),
        )
    };
    Some(WayBack::Substituted(order.into_iter().zip(bodies).map(replace).collect()))
}

/// The modulus of a difference of two variables in some atom.
fn compared_modulus(body: &Formula) -> Option<BigInt> {
    let mut found = None;
    body.each_subformula(&mut |part| {
        let Formula::Atom(_, term) = part else { return };
        for (value, _, count) in term.summands().iter().filter_map(|own| wrap(&own.0)) {
            let modulus = Modulus(count);
            let residue = modulus.residue(value);
            let has = |sign: i8| {
                residue
                    .summands()
                    .iter()
                    .any(|own| matches!(own.0, Factor::Var(_)) && own.1 == sign.into())
            };
            found = found.take().or((has(1) && has(-1)).then_some(modulus.0));
        }
    });
    found
}

struct Modulus(BigInt);

impl Modulus {
    fn of(&self, term: Term) -> Term {
        Term::binary(Operator::Mod, term, self.0.clone().into())
    }

    /// With each wrap as a remainder of a sum that has none.
    fn formula(&self, formula: &Formula) -> Formula {
        formula.map_terms(&|term| self.term(term))
    }

    fn term(&self, term: &Term) -> Term {
        term.map_factors(|factor| match wrap(factor).filter(|own| own.2 == self.0) {
            Some((value, low, _)) => self.of(self.residue(value) - low.clone()) + low,
            None => factor.map_terms(&|own| self.term(own)),
        })
    }

    /// A term with the same remainder, without wraps in its sum.
    fn residue(&self, term: &Term) -> Term {
        term.map_factors(|factor| match wrap(factor).filter(|own| own.2 == self.0) {
            Some((value, ..)) => self.residue(value),
            None => factor.map_terms(&|own| self.term(own)),
        })
    }

    /// Adds the variables whose own values the formula sees, if its `own` clocks move.
    fn each_seen(&self, formula: &Formula, all: &[Clocks], own: Moving, seen: &mut Clocks) {
        formula.each_subformula(&mut |part| match part {
            Formula::Atom(_, term) => self.sees(term, own, seen),
            Formula::Call(callee, arguments) => {
                for (argument, i) in arguments.iter().zip(0..) {
                    match all[callee.0].contains(&Var(i)) {
                        true => self.sees(&without(&self.residue(argument), own.0), own, seen),
                        false => self.sees(argument, own, seen),
                    }
                }
            }
            Formula::Bool(_) | Formula::Junction(..) | Formula::Quantified(..) => {}
        });
    }

    fn sees(&self, term: &Term, own: Moving, seen: &mut Clocks) {
        for (factor, _) in term.summands() {
            match factor {
                Factor::Binary(Operator::Mod, parts)
                    if parts.1.constant() == Some(&self.0)
                        && (!own.1 || speed(&parts.0, own.0).is_zero()) =>
                {
                    self.sees(&without(&parts.0, own.0), own, seen)
                }
                Factor::Binary(_, parts) => {
                    [&parts.0, &parts.1].into_iter().for_each(|part| self.sees(part, own, seen))
                }
                Factor::Ite(parts) => {
                    self.each_seen(&parts.0, &[], own, seen);
                    [&parts.1, &parts.2].into_iter().for_each(|part| self.sees(part, own, seen));
                }
                Factor::Var(_) | Factor::Array(..) => {
                    seen.extend(Term::from(factor.clone()).vars())
                }
            }
        }
    }

    /// With differences for the callees' clocks, unless those would not move together.
    fn relative(&self, formula: &Formula, all: &[Clocks], own: &Clocks) -> Option<Formula> {
        let mut together = true;
        let result = formula.map_calls(&mut |callee, arguments| {
            let speeds = BTreeSet::from_iter(
                all[callee.0].iter().map(|i| speed(&self.residue(&arguments[i.0]), own)),
            );
            together &= speeds.len() <= 1;
            Formula::Call(
                callee,
                self.differences(arguments, &all[callee.0], |own| self.residue(own)),
            )
        });
        together.then_some(result)
    }

    /// The arguments, with each clock less the last one.
    fn differences(
        &self,
        arguments: &[Term],
        clocks: &Clocks,
        plain: impl Fn(&Term) -> Term,
    ) -> Vec<Term> {
        let each = arguments.iter().zip(0..).map(|(argument, i)| match clocks.last() {
            Some(last) if clocks.contains(&Var(i)) => {
                self.of(plain(argument) - plain(&arguments[last.0]))
            }
            _ => argument.clone(),
        });
        each.collect()
    }
}

/// How fast a sum moves with the clocks.
fn speed(term: &Term, clocks: &Clocks) -> BigInt {
    let own = term
        .summands()
        .iter()
        .filter(|own| matches!(own.0, Factor::Var(var) if clocks.contains(&var)));
    own.map(|own| &own.1).sum()
}

fn without(term: &Term, clocks: &Clocks) -> Term {
    term.map_factors(|factor| match factor {
        Factor::Var(var) if clocks.contains(var) => Term::default(),
        _ => factor.clone().into(),
    })
}
