//! The bodies of equations in a form that is quick to evaluate.
//!
//! Parameters live in registers. A predicate takes over those of its first caller, so an argument
//! that is passed on unchanged costs nothing.

use std::rc::Rc;

use muprove_ir::array::Access;
use muprove_ir::{
    BigInt, Factor, Formula, Int, Junction, Operator, Predicate, Quantifier, Relation, System,
    Term, Var,
};
use num_traits::{One, Signed};

use crate::certificate::{Side, Site};
use crate::interval::Interval;

pub enum Code {
    Test(Test),
    /// The registers that change, with their new values.
    Call(Predicate, Box<[(usize, Expr)]>),
    /// The parts without calls and quantifiers, and the others with their numbers in the body.
    Junction(Junction, Test, Box<[(usize, Code)]>),
    /// Gives the next local a value.
    Bind(Quantifier, Binding, Box<Code>),
}

pub enum Binding {
    /// The body asks the variable to equal this, so no other value matters.
    Defined(Expr),
    /// The variable must lie in a range, which is not empty. This is its value nearest to 0.
    Open(Box<Interval>, Int, Site),
}

pub enum Test {
    Atom(Relation, Expr),
    Junction(Junction, Box<[Test]>),
    /// It has a quantifier.
    Unsupported,
}

pub enum Expr {
    Constant(Int),
    Register(usize),
    /// A bound variable, by the depth of its quantifier.
    Local(usize),
    /// A register times 1 or -1, plus a constant.
    Shifted(usize, i8, Int),
    Sum(Box<[(Int, Expr)]>, Int),
    Binary(Operator, Box<[Expr; 2]>),
    Ite(Box<(Test, Expr, Expr)>),
    Array(Access, Box<[Expr]>),
}

impl Code {
    /// Whether a variable that it binds may have more than one value.
    pub fn has_inputs(&self) -> bool {
        match self {
            Code::Test(_) | Code::Call(..) => false,
            Code::Junction(_, _, parts) => parts.iter().any(|own| own.1.has_inputs()),
            Code::Bind(_, binding, body) => {
                matches!(binding, Binding::Open(..)) || body.has_inputs()
            }
        }
    }
}

/// Compiles each body of one side of a system when it is first needed.
pub struct Compiler<'a> {
    system: &'a System,
    side: Side,
    bodies: Vec<Option<Rc<Code>>>,
    /// For each predicate that a compiled body calls, the register of each parameter.
    layouts: Vec<Option<Rc<[usize]>>>,
    /// How many registers those use.
    pub registers: usize,
}

/// What the variables of a formula are.
#[derive(Default)]
struct Scope {
    parameters: Rc<[usize]>,
    bound: Vec<Var>,
    /// How many parts have been numbered.
    parts: usize,
    /// The site of the last open variable.
    site: Site,
}

impl<'a> Compiler<'a> {
    pub fn new(system: &'a System, side: Side) -> Compiler<'a> {
        let count = system.equations.len();
        Compiler {
            system,
            side,
            bodies: vec![None; count],
            layouts: vec![None; count],
            registers: 0,
        }
    }

    /// The body of a predicate that a compiled body calls, or else the query.
    #[inline]
    pub fn body(&mut self, predicate: Option<Predicate>) -> Rc<Code> {
        match predicate.and_then(|own| self.bodies[own.0].as_ref()) {
            Some(known) => known.clone(),
            None => self.compile(predicate),
        }
    }

    /// Compiles a predicate whether or not a call of it has been.
    pub fn prepare(&mut self, predicate: Predicate) {
        if self.layouts[predicate.0].is_none() {
            let arguments = Vec::from_iter((0..self.system[predicate].arity()).map(Expr::Local));
            self.layouts[predicate.0] = Some(self.allocate(&arguments));
        }
        self.body(Some(predicate));
    }

    #[cold]
    fn compile(&mut self, predicate: Option<Predicate>) -> Rc<Code> {
        let system = self.system;
        let Some(predicate) = predicate else {
            return Rc::new(self.code(&system.query, &mut Scope::default()));
        };

        let mut scope = Scope {
            parameters: self.layout(predicate).clone(),
            site: Site::first_of(predicate),
            ..Scope::default()
        };
        let code = Rc::new(self.code(&system[predicate].body, &mut scope));
        self.bodies[predicate.0].insert(code).clone()
    }

    pub fn layout(&self, predicate: Predicate) -> &Rc<[usize]> {
        self.layouts[predicate.0].as_ref().expect("a call of it has been compiled")
    }

    fn code(&mut self, formula: &Formula, scope: &mut Scope) -> Code {
        match formula {
            Formula::Bool(_) | Formula::Atom(..) => Code::Test(scope.test(formula, self.side)),
            Formula::Call(callee, arguments) => self.call(*callee, arguments, scope),
            Formula::Junction(junction, parts) => self.junction(*junction, parts.iter(), scope),
            Formula::Quantified(quantifier, var, body) => {
                let junction = quantifier.junction().dual();
                let parts = body.parts(junction);
                let defining = (parts.iter().enumerate())
                    .find_map(|(i, part)| Some((i, definition(part, *var, junction)?)));
                let binding = match &defining {
                    Some((_, value)) => Binding::Defined(scope.expr(value)),
                    None => {
                        scope.site.0 += 1;
                        open(parts, *var, junction, scope.site)
                    }
                };
                let (skipped, ranged) = (
                    defining.map(|(position, _)| position),
                    matches!(&binding, Binding::Open(range, ..) if **range != Interval::ALL),
                );
                let rest = parts.iter().enumerate().filter(|(i, part)| {
                    Some(*i) != skipped && !(ranged && bound(part, *var, junction).is_some())
                });
                scope.bound.push(*var);
                let body = self.junction(junction, rest.map(|(_, part)| part), scope);
                scope.bound.pop();
                let own = if self.side == Side::Dual { quantifier.dual() } else { *quantifier };
                Code::Bind(own, binding, Box::new(body))
            }
        }
    }

    fn junction<'f>(
        &mut self,
        junction: Junction,
        parts: impl Iterator<Item = &'f Formula>,
        scope: &mut Scope,
    ) -> Code {
        let junction = on(self.side, junction);
        let (mut tests, mut others) = (Vec::new(), Vec::new());
        for part in parts {
            if is_test(part) {
                tests.push(scope.test(part, self.side));
            } else {
                scope.parts += 1;
                others.push((scope.parts, self.code(part, scope)));
            }
        }
        let test =
            if tests.len() == 1 { tests.remove(0) } else { Test::Junction(junction, tests.into()) };
        Code::Junction(junction, test, others.into())
    }

    fn call(&mut self, callee: Predicate, arguments: &[Term], scope: &Scope) -> Code {
        let arguments: Vec<Expr> = arguments.iter().map(|own| scope.expr(own)).collect();
        if self.layouts[callee.0].is_none() {
            self.layouts[callee.0] = Some(self.allocate(&arguments));
        }
        let moves = self.layout(callee).iter().copied().zip(arguments);
        let moves =
            moves.filter(|(to, value)| !matches!(value, Expr::Register(from) if from == to));
        Code::Call(callee, moves.collect())
    }

    /// Distinct registers for the arguments, where possible those that they are in.
    fn allocate(&mut self, arguments: &[Expr]) -> Rc<[usize]> {
        self.registers = self.registers.max(arguments.len());
        let mut taken = vec![false; self.registers];
        let keep = |argument: &Expr| match *argument {
            Expr::Register(own) if !std::mem::replace(&mut taken[own], true) => Some(own),
            _ => None,
        };
        let kept: Vec<Option<usize>> = arguments.iter().map(keep).collect();
        let mut free = (0..self.registers).filter(|&own| !taken[own]);
        kept.into_iter().map(|own| own.or_else(|| free.next()).expect("there are enough")).collect()
    }
}

impl Scope {
    fn test(&self, formula: &Formula, side: Side) -> Test {
        match (formula, side) {
            (Formula::Bool(value), _) => {
                let junction = if *value { Junction::And } else { Junction::Or };
                Test::Junction(on(side, junction), Box::default())
            }
            (Formula::Atom(relation, term), Side::Problem) => {
                Test::Atom(*relation, self.expr(term))
            }
            (Formula::Atom(..), Side::Dual) => self.test(&formula.dual(), Side::Problem),
            (Formula::Junction(junction, parts), _) => Test::Junction(
                on(side, *junction),
                parts.iter().map(|part| self.test(part, side)).collect(),
            ),
            (Formula::Call(..) | Formula::Quantified(..), _) => Test::Unsupported,
        }
    }

    fn expr(&self, term: &Term) -> Expr {
        match (term.as_factor(), term.summands()) {
            (Some(factor), _) => self.factor(factor),
            (None, []) => Expr::Constant(term.offset().into()),
            (None, [(factor @ Factor::Var(_), scale)])
                if let (Expr::Register(own), Ok(sign @ (1 | -1))) =
                    (self.factor(factor), i8::try_from(scale)) =>
            {
                Expr::Shifted(own, sign, term.offset().into())
            }
            (None, summands) => Expr::Sum(
                summands
                    .iter()
                    .map(|(factor, scale)| (scale.into(), self.factor(factor)))
                    .collect(),
                term.offset().into(),
            ),
        }
    }

    fn factor(&self, factor: &Factor) -> Expr {
        match factor {
            Factor::Var(var) => match self.bound.iter().rposition(|own| own == var) {
                Some(depth) => Expr::Local(depth),
                None => Expr::Register(self.parameters[var.0]),
            },
            Factor::Binary(operator, operands) => {
                Expr::Binary(*operator, Box::new([self.expr(&operands.0), self.expr(&operands.1)]))
            }
            Factor::Ite(parts) => Expr::Ite(Box::new((
                self.test(&parts.0, Side::Problem),
                self.expr(&parts.1),
                self.expr(&parts.2),
            ))),
            Factor::Array(access, operands) => {
                Expr::Array(*access, operands.iter().map(|own| self.expr(own)).collect())
            }
        }
    }
}

fn on(side: Side, junction: Junction) -> Junction {
    if side == Side::Dual { junction.dual() } else { junction }
}

fn is_test(formula: &Formula) -> bool {
    match formula {
        Formula::Bool(_) | Formula::Atom(..) => true,
        Formula::Junction(_, parts) => parts.iter().all(is_test),
        Formula::Call(..) | Formula::Quantified(..) => false,
    }
}

/// The one value of `var` for which this part leaves the junction to the others.
pub(super) fn definition(part: &Formula, var: Var, junction: Junction) -> Option<Term> {
    let wanted = if junction == Junction::And { Relation::Eq } else { Relation::Ne };
    let Formula::Atom(relation, term) = part else { return None };
    let (scale, rest) = (*relation == wanted).then(|| term.isolate(var))??;
    scale.abs().is_one().then(|| rest.scale(&-scale))
}

/// The range of `var` in which this part leaves the junction to the others.
fn bound(part: &Formula, var: Var, junction: Junction) -> Option<Interval> {
    let Formula::Atom(..) = part else { return None };
    let needed = if junction == Junction::And { part } else { &part.dual() };
    Interval::asked(needed).filter(|(own, _)| *own == var).map(|own| own.1)
}

fn open(parts: &[Formula], var: Var, junction: Junction, site: Site) -> Binding {
    let mut range = Interval::ALL;
    for own in parts.iter().filter_map(|part| bound(part, var, junction)) {
        range = range.meet(&own);
    }
    let range = if range.is_empty() { Interval::ALL } else { range };
    let least = range.low.clone().unwrap_or_default().max(BigInt::ZERO);
    let nearest = range.high.as_ref().filter(|high| **high < least).unwrap_or(&least).into();
    Binding::Open(Box::new(range), nearest, site)
}
