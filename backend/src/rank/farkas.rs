//! Linear and multiphase ranking functions by Farkas' lemma: an inequality follows from a step's
//! constraints if it is a positive combination of them, which is linear in the unknown coefficients.

use std::collections::BTreeMap;

use muprove_ir::{BigInt, Factor, Formula, Junction, Relation, Term, Var};
use num_integer::Integer;
use num_traits::{One, Zero};
use z3::ast::{Bool, Real};
use z3::{Model, SatResult, Solver};

use super::step::Step;

/// For each node a tuple `f₁ … fₙ`. No step raises any `fᵢ`, or else it is *falling*: it lowers
/// `f₁`, and each later `fᵢ` unless `fᵢ₋₁` is positive. On some falling step `fₙ` is positive.
pub struct Phases {
    pub functions: BTreeMap<usize, Vec<Term>>,
}

/// A sum with unknown coefficients: those of the variables, and under `None` the constant.
#[derive(Clone, Default)]
struct Unknown(BTreeMap<Option<Var>, Vec<Real>>);

pub struct Synthesiser {
    solver: Solver,
    made: usize,
}

impl Synthesiser {
    pub fn new() -> Synthesiser {
        let solver = Solver::new_for_logic("QF_LRA").unwrap_or_default();
        solver.push();
        Synthesiser { solver, made: 0 }
    }

    /// `variables` has the parameters that each node's functions may use.
    pub fn find(
        &mut self,
        variables: &BTreeMap<usize, Vec<Var>>,
        steps: &[Step],
        depth: usize,
    ) -> Option<Phases> {
        self.made = 0;
        let mut templates = BTreeMap::new();
        for (&node, own) in variables {
            let keys = || own.iter().copied().map(Some).chain([None]);
            let mut function = |_| keys().map(|key| (key, self.fresh())).collect::<Vec<_>>();
            templates.insert(node, (0..depth).map(&mut function).collect::<Vec<_>>());
        }
        self.solver.push();
        let removals: Vec<Bool> = steps.iter().map(|step| self.require(step, &templates)).collect();
        self.solver.assert(Bool::or(&removals));
        let model = (self.solver.check() == SatResult::Sat).then(|| self.solver.get_model());
        self.solver.pop(1);
        integral(&model??, &templates)
    }

    /// Requires the step to be falling or level. Gives the condition that it is ranked.
    fn require(&mut self, step: &Step, templates: &BTreeMap<usize, Vec<Template>>) -> Bool {
        let (condition, one) = (step.condition(), real(&1.into()));
        let before: Vec<Unknown> = (templates[&step.from].iter())
            .map(|template| Unknown::default().plus(template, |var| var.into()))
            .collect();
        let drops = before.iter().zip(&templates[&step.to]).map(|(before, template)| {
            before.clone().minus(template, |var| step.arguments[var.0].clone())
        });
        let drops: Vec<Unknown> = drops.collect();
        let bounded = self.at_least(&condition, &before[before.len() - 1], &one);
        if let [only] = &drops[..] {
            let (fall, zero) = (self.fresh(), real(&BigInt::ZERO));
            let falls = self.at_least(&condition, only, &fall);
            self.solver.assert(falls & fall.ge(zero));
            return bounded & fall.ge(one);
        }
        let (mut level, mut falling) = (Vec::new(), Vec::new());
        for (phase, drop) in drops.into_iter().enumerate() {
            level.push(self.at_least(&condition, &drop, &real(&BigInt::ZERO)));
            let earlier = phase.checked_sub(1).map_or(&[][..], |i| &templates[&step.from][i]);
            falling.push(self.at_least(&condition, &drop.plus(earlier, |var| var.into()), &one));
        }
        self.solver.assert(Bool::and(&level) | Bool::and(&falling));
        bounded & Bool::and(&falling)
    }

    /// That `sum ≥ least` follows from the conjunction `condition`.
    fn at_least(&mut self, condition: &Formula, sum: &Unknown, least: &Real) -> Bool {
        let (mut rest, mut demands) = (sum.clone(), Vec::new());
        for atom in condition.parts(Junction::And) {
            let Formula::Atom(relation @ (Relation::Ge | Relation::Eq), term) = atom else {
                continue;
            };
            let weight = self.fresh();
            demands.extend((*relation == Relation::Ge).then(|| weight.ge(real(&BigInt::ZERO))));
            rest.add(&weight, &-term.clone());
        }
        for (key, parts) in &rest.0 {
            let total = Real::add(parts);
            demands.push(if key.is_some() {
                total.eq(real(&BigInt::ZERO))
            } else {
                total.ge(least)
            });
        }
        Bool::and(&demands)
    }

    fn fresh(&mut self) -> Real {
        self.made += 1;
        Real::new_const(format!("r{}", self.made))
    }
}

/// The unknown coefficient of each parameter, and the constant.
type Template = Vec<(Option<Var>, Real)>;

impl Unknown {
    fn add(&mut self, weight: &Real, term: &Term) {
        let variables = term.summands().iter().filter_map(|(factor, coefficient)| match factor {
            Factor::Var(var) => Some((Some(*var), coefficient)),
            Factor::Binary(..) | Factor::Ite(_) => None,
        });
        for (key, coefficient) in variables.chain([(None, term.offset())]) {
            if !coefficient.is_zero() {
                self.0.entry(key).or_default().push(real(coefficient) * weight);
            }
        }
    }

    /// Adds the template's function, with a `value` for each parameter.
    fn plus(mut self, template: &[(Option<Var>, Real)], value: impl Fn(Var) -> Term) -> Unknown {
        template.iter().for_each(|(key, own)| self.add(own, &key.map_or(1.into(), &value)));
        self
    }

    fn minus(mut self, template: &[(Option<Var>, Real)], value: impl Fn(Var) -> Term) -> Unknown {
        template.iter().for_each(|(key, own)| self.add(own, &-key.map_or(1.into(), &value)));
        self
    }
}

/// `Real::from_rational` needs a newer Z3 than Debian 12 has.
fn real(value: &BigInt) -> Real {
    Real::from_rational_str(&value.to_string(), "1").expect("Z3 reads every decimal numeral")
}

/// The model's functions, all scaled by one factor so that their coefficients are integers.
fn integral(model: &Model, templates: &BTreeMap<usize, Vec<Template>>) -> Option<Phases> {
    let value = |unknown: &Real| model.eval(unknown, true)?.as_rational();
    let mut scale = BigInt::one();
    for (_, unknown) in templates.values().flatten().flatten() {
        scale = scale.lcm(&value(unknown)?.1.into());
    }
    let function = |template: &Template| {
        template.iter().try_fold(Term::default(), |sum, (key, unknown)| {
            let (numerator, denominator) = value(unknown)?;
            Some(sum + key.map_or(1.into(), Term::var).scale(&(&scale * numerator / denominator)))
        })
    };
    let tuple = |(node, own): (&usize, &Vec<Template>)| {
        Some((*node, own.iter().map(function).collect::<Option<_>>()?))
    };
    Some(Phases { functions: templates.iter().map(tuple).collect::<Option<_>>()? })
}
