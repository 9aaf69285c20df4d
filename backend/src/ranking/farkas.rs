//! Linear and multiphase ranking functions by Farkas' lemma: an inequality follows from a step's
//! constraints if it is a positive combination of them, which is linear in the unknown coefficients.

use std::collections::BTreeMap;

use muprove_ir::{BigInt, Factor, Formula, Junction, Relation, Term, Var};
use num_integer::Integer;
use num_traits::{One, Zero};
use z3::ast::{Bool, Real};
use z3::{Model, Params, SatResult, Solver};

use super::step::Step;

/// One function is tried on at most so many steps once it ranks one.
const MOST_TARGETS: usize = 4;

/// For each node a tuple `f₁ … fₙ`. No step raises any `fᵢ`, or else it is *falling*: it lowers
/// `f₁`, and each later `fᵢ` unless `fᵢ₋₁` is positive. On some falling step `fₙ` is positive.
pub struct Phases {
    pub functions: BTreeMap<usize, Vec<Term>>,
}

/// A sum with unknown coefficients: those of the variables, and under `None` the constant.
#[derive(Clone, Default)]
struct Unknown(BTreeMap<Option<Var>, Vec<Real>>);

/// The unknown coefficient of each parameter, and the constant.
type Template = Vec<(Option<Var>, Real)>;
type Templates = BTreeMap<usize, Vec<Template>>;

/// Every question that it asks is a linear program: Z3 is slow on disjunctions of them.
pub struct Synthesiser {
    solver: Solver,
    made: usize,
}

impl Synthesiser {
    pub fn new() -> Synthesiser {
        let (solver, mut options) =
            (Solver::new_for_logic("LRA").unwrap_or_default(), Params::new());
        // The older simplex is the faster one on these programs.
        options.set_u32("arith.solver", 2);
        solver.set_params(&options);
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
        let mut templates = Templates::new();
        for (&node, own) in variables {
            let keys = || own.iter().copied().map(Some).chain([None]);
            let mut function = |_| keys().map(|key| (key, self.fresh())).collect::<Vec<_>>();
            templates.insert(node, (0..depth).map(&mut function).collect());
        }
        let model = self.assuming(&[], |this| match depth {
            1 => this.linear(steps, &templates),
            _ => this.multiphase(steps, &templates),
        });
        integral(&model?, &templates)
    }

    fn linear(&mut self, steps: &[Step], templates: &Templates) -> Option<Model> {
        let mut falls = Vec::new();
        for step in steps {
            let fall = self.fresh();
            let lowers = self.at_least(&step.condition(), &drops(step, templates)[0], &fall);
            self.solver.assert(lowers & fall.ge(real(&BigInt::ZERO)));
            falls.push(fall);
        }
        // Functions that no step raises can be added, so a few programs find all steps that can fall.
        let (mut open, mut can_fall) = (Vec::from_iter(0..steps.len()), Vec::new());
        while !open.is_empty()
            && let total = Real::add(&Vec::from_iter(open.iter().map(|&i| falls[i].clone())))
            && let Some(model) =
                self.assuming(&[total.ge(real(&BigInt::one()))], |this| this.model())
        {
            let rests = |i: &usize| model.eval(&falls[*i], true) == Some(real(&BigInt::ZERO));
            can_fall.extend(open.extract_if(.., |i| !rests(i)));
        }
        let (mut best, mut ranked, mut misses) = (None, Vec::new(), 0);
        for i in can_fall {
            ranked.push(self.bounded(&steps[i], templates) & falls[i].ge(real(&BigInt::one())));
            match self.assuming(&ranked, |this| this.model()) {
                Some(model) => best = Some(model),
                None => misses += usize::from(ranked.pop().is_some() && best.is_some()),
            }
            if misses + ranked.len() == MOST_TARGETS {
                break;
            }
        }
        best
    }

    /// Either all steps fall, or one does.
    fn multiphase(&mut self, steps: &[Step], templates: &Templates) -> Option<Model> {
        let (mut level, mut falling) = (Vec::new(), Vec::new());
        for step in steps {
            let (condition, mut own) = (step.condition(), [Vec::new(), Vec::new()]);
            for (phase, drop) in drops(step, templates).into_iter().enumerate() {
                own[0].push(self.at_least(&condition, &drop, &real(&BigInt::ZERO)));
                let earlier = phase.checked_sub(1).map_or(&[][..], |i| &templates[&step.from][i]);
                own[1].push(self.at_least(
                    &condition,
                    &drop.plus(earlier, Term::var),
                    &real(&BigInt::one()),
                ));
            }
            level.push(Bool::and(&own[0]));
            falling.push(Bool::and(&own[1]));
        }
        let bounded: Vec<Bool> = steps.iter().map(|step| self.bounded(step, templates)).collect();
        let all = self.assuming(&falling, |this| {
            this.model()?;
            bounded.chunks(1).find_map(|own| this.assuming(own, |this| this.model()))
        });
        all.or_else(|| {
            (0..steps.len()).filter(|_| steps.len() > 1).find_map(|i| {
                let mut demands = level.clone();
                demands[i] = &falling[i] & &bounded[i];
                self.assuming(&demands, |this| this.model())
            })
        })
    }

    /// That the last function is positive wherever the step is taken.
    fn bounded(&mut self, step: &Step, templates: &Templates) -> Bool {
        let last = templates[&step.from].last().map_or(&[][..], Vec::as_slice);
        self.at_least(
            &step.condition(),
            &Unknown::default().plus(last, Term::var),
            &real(&BigInt::one()),
        )
    }

    fn assuming<T>(&mut self, demands: &[Bool], inside: impl FnOnce(&mut Self) -> T) -> T {
        self.solver.push();
        demands.iter().for_each(|demand| self.solver.assert(demand));
        let result = inside(self);
        self.solver.pop(1);
        result
    }

    fn model(&self) -> Option<Model> {
        (self.solver.check() == SatResult::Sat).then(|| self.solver.get_model())?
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

/// How much the step lowers each function.
fn drops(step: &Step, templates: &Templates) -> Vec<Unknown> {
    let each = templates[&step.from].iter().zip(&templates[&step.to]).map(|(before, after)| {
        Unknown::default().plus(before, Term::var).minus(after, |var| step.arguments[var.0].clone())
    });
    each.collect()
}

impl Unknown {
    fn add(&mut self, weight: &Real, term: &Term) {
        let variables = term.summands().iter().filter_map(|(factor, coefficient)| match factor {
            Factor::Var(var) => Some((Some(*var), coefficient)),
            Factor::Binary(..) | Factor::Ite(_) | Factor::Array(..) => None,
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

/// The numerator and the denominator of a numeral of any size, which Z3 writes like `(- (/ 1.0 3.0))`.
fn fraction(numeral: &Real) -> Option<(BigInt, BigInt)> {
    let text = numeral.to_string();
    let words = text.split(|c: char| c.is_whitespace() || "()/-".contains(c));
    let mut numbers =
        words.filter(|own| !own.is_empty()).map(|own| own.strip_suffix(".0")?.parse().ok());
    let (size, denominator): (BigInt, _) =
        (numbers.next()??, numbers.next().unwrap_or(Some(BigInt::one()))?);
    Some((if text.contains('-') { -size } else { size }, denominator))
}

/// The model's functions, all scaled by one factor so that their coefficients are integers.
fn integral(model: &Model, templates: &Templates) -> Option<Phases> {
    let value = |unknown: &Real| fraction(&model.eval(unknown, true)?);
    let mut scale = BigInt::one();
    for (_, unknown) in templates.values().flatten().flatten() {
        scale = scale.lcm(&value(unknown)?.1);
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
