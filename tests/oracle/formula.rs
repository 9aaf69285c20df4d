//! Random formulas, and their meaning on an explicit model by plain fixpoint iteration.

use std::collections::{BTreeSet, HashMap};
use std::fmt;

use fastrand::Rng;

use super::model::{LABELS, Model, Test};
use super::path::{FUTURE, Path};

type States = BTreeSet<usize>;

#[derive(Clone)]
pub enum Formula {
    Test(Test),
    At(usize),
    Terminated,
    Variable(usize),
    /// `!`, `[]`, `<>`, or a CTL operator such as `AG`.
    Unary(&'static str, Box<Formula>),
    /// A connective, or a CTL operator such as `EU`.
    Binary(&'static str, Box<Formula>, Box<Formula>),
    Fixpoint(&'static str, usize, Box<Formula>),
    /// `A`, `E`, or nothing for an unwritten `A`, over the runs that satisfy the fairness formula.
    Runs(&'static str, Box<Path<Formula>>, Fairness),
}

pub type Fairness = Option<Box<Path<Formula>>>;

impl Formula {
    fn atom(rng: &mut Rng) -> Formula {
        match rng.u8(..6) {
            0 => Formula::At(rng.usize(..LABELS)),
            1 => Formula::Terminated,
            _ => Formula::Test(Test::random(rng)),
        }
    }

    pub fn ctl(rng: &mut Rng, depth: usize) -> Formula {
        let operand = |rng: &mut Rng| Box::new(Formula::ctl(rng, depth - 1));
        match rng.u8(..10) {
            choice if depth == 0 || depth < 3 && choice < 2 => Formula::atom(rng),
            0..7 => Formula::Unary(
                rng.choice(["!", "AX", "EX", "AF", "EF", "AG", "EG"]).unwrap(),
                operand(rng),
            ),
            _ => {
                let sign = rng
                    .choice(["&&", "||", "->", "<->", "AU", "EU", "AW", "EW", "AR", "ER"])
                    .unwrap();
                Formula::Binary(sign, operand(rng), operand(rng))
            }
        }
    }

    /// An atom that does not name a label.
    fn plain(rng: &mut Rng) -> Formula {
        if rng.u8(..6) == 0 { Formula::Terminated } else { Formula::Test(Test::random(rng)) }
    }

    pub fn fairness(rng: &mut Rng) -> Fairness {
        let kind = rng.u8(..4);
        let mut atom = |inner, outer| Path::Atom(Formula::plain(rng)).under(inner).under(outer);
        Some(Box::new(match kind {
            0 => atom("F", "G"),
            1 => atom("G", "F").join("->", atom("F", "G")),
            2 => atom("F", "G").join("->", atom("F", "G")),
            _ => Path::random(rng, 1, FUTURE, &Formula::plain),
        }))
    }

    pub fn ltl(rng: &mut Rng, fair: &Fairness) -> Formula {
        Formula::Runs("", Box::new(Path::random(rng, 3, FUTURE, &Formula::plain)), fair.clone())
    }

    pub fn termination(fair: &Fairness) -> Formula {
        Formula::Runs("", Box::new(Path::Atom(Formula::Terminated).under("F")), fair.clone())
    }

    /// Quantifiers nested `depth` deep, each over one operator unless the logic is CTL*.
    pub fn quantified(rng: &mut Rng, depth: usize, star: bool, fair: &Fairness) -> Formula {
        let state = |rng: &mut Rng| match depth > 1 && rng.bool() {
            true => Formula::quantified(rng, depth - 1, star, fair),
            false => Formula::atom(rng),
        };
        let path = match rng.choice(["X", "F", "G", "U", "W", "R"]).unwrap() {
            _ if star => Path::random(rng, 2, FUTURE, &state),
            sign @ ("X" | "F" | "G") => Path::Atom(state(rng)).under(sign),
            sign => Path::Atom(state(rng)).join(sign, Path::Atom(state(rng))),
        };
        Formula::Runs(rng.choice(["A", "E"]).unwrap(), Box::new(path), fair.clone())
    }

    /// Two or three alternating fixpoints around a body that may have more.
    pub fn modal(rng: &mut Rng) -> Formula {
        let (count, phase) = (rng.usize(2..4), rng.usize(..2));
        let bind = |body, variable: usize| {
            Formula::Fixpoint(["mu", "nu"][(variable + phase) % 2], variable, Box::new(body))
        };
        let formula = (0..count).rev().fold(Formula::body(rng, 3, count), bind);
        if rng.u8(..4) == 0 { Formula::Unary("!", Box::new(formula)) } else { formula }
    }

    fn body(rng: &mut Rng, depth: usize, bound: usize) -> Formula {
        let operand = |rng: &mut Rng, bound| Box::new(Formula::body(rng, depth - 1, bound));
        let variable = Formula::Variable(rng.usize(..bound));
        match (depth, rng.u8(..12)) {
            (0, 0) => variable,
            (0, 1..6) => Formula::atom(rng),
            (0, _) => Formula::Unary(rng.choice(["[]", "<>"]).unwrap(), Box::new(variable)),
            (_, 0) => {
                Formula::Fixpoint(rng.choice(["mu", "nu"]).unwrap(), bound, operand(rng, bound + 1))
            }
            (_, 1..4) => {
                Formula::Unary(rng.choice(["[]", "<>", "EF", "AG"]).unwrap(), operand(rng, bound))
            }
            _ => Formula::Binary(
                rng.choice(["&&", "||"]).unwrap(),
                operand(rng, bound),
                operand(rng, bound),
            ),
        }
    }

    /// The subformula that is written as `text`, if there is one that mentions no fixpoint variable.
    pub fn closed_part(&self, text: &str) -> Option<&Formula> {
        let own = self.to_string();
        match self {
            _ if own == text && !own.contains('Z') => Some(self),
            Formula::Unary(_, a) | Formula::Fixpoint(_, _, a) => a.closed_part(text),
            Formula::Binary(_, a, b) => a.closed_part(text).or_else(|| b.closed_part(text)),
            _ => None,
        }
    }

    pub fn evaluate(&self, model: &Model, bound: &HashMap<usize, States>) -> States {
        let select = |keep: &dyn Fn(usize) -> bool| {
            (0..model.states.len()).filter(|&s| keep(s)).collect::<States>()
        };
        let (all, none) = (select(&|_| true), States::new());
        let next = |sign: &str, into: &States| match sign.starts_with(['A', '[']) {
            true => select(&|s| model.successors[s].iter().all(|t| into.contains(t))),
            false => select(&|s| model.successors[s].iter().any(|t| into.contains(t))),
        };
        let iterate = |start: &States, step: &dyn Fn(&States) -> States| {
            std::iter::successors(Some(start.clone()), |now| {
                Some(step(now)).filter(|new| new != now)
            })
            .last()
            .unwrap()
        };
        match self {
            Formula::Test(test) => select(&|s| test.holds(model.states[s].values)),
            Formula::At(label) => select(&|s| model.states[s].labels.contains(label)),
            Formula::Terminated => select(&|s| model.states[s].ended),
            Formula::Variable(variable) => bound[variable].clone(),
            Formula::Runs(sign, path, fair) => {
                let sought = if *sign == "E" { *path.clone() } else { path.clone().under("!") };
                let sought = fair.iter().fold(sought, |own, fair| own.join("&&", *fair.clone()));
                let some =
                    sought.on_some_run(&model.successors, &|atom| atom.evaluate(model, bound));
                if *sign == "E" { some } else { &all - &some }
            }
            Formula::Fixpoint(kind, variable, body) => {
                iterate(if *kind == "mu" { &none } else { &all }, &|now| {
                    body.evaluate(
                        model,
                        &bound.clone().into_iter().chain([(*variable, now.clone())]).collect(),
                    )
                })
            }
            Formula::Unary(sign, a) => {
                let a = a.evaluate(model, bound);
                match *sign {
                    "!" => &all - &a,
                    "AF" | "EF" => iterate(&none, &|now| &a | &next(sign, now)),
                    "AG" | "EG" => iterate(&all, &|now| &a & &next(sign, now)),
                    _ => next(sign, &a),
                }
            }
            Formula::Binary(sign, a, b) => {
                let (a, b) = (a.evaluate(model, bound), b.evaluate(model, bound));
                match *sign {
                    "&&" => &a & &b,
                    "||" => &a | &b,
                    "->" => &(&all - &a) | &b,
                    "<->" => &all - &(&a ^ &b),
                    "AU" | "EU" => iterate(&none, &|now| &b | &(&a & &next(sign, now))),
                    "AW" | "EW" => iterate(&all, &|now| &b | &(&a & &next(sign, now))),
                    _ => iterate(&all, &|now| &b & &(&a | &next(sign, now))),
                }
            }
        }
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Formula::Test(test) => write!(out, "{test}"),
            Formula::At(label) => write!(out, "at(L{label})"),
            Formula::Terminated => write!(out, "terminated"),
            Formula::Variable(variable) => write!(out, "Z{variable}"),
            Formula::Runs(sign, path, _) => write!(out, "{sign}({path})"),
            Formula::Unary(sign, a) => write!(out, "{sign}({a})"),
            Formula::Binary(sign, a, b) if sign.starts_with(['A', 'E']) => {
                write!(out, "{}[({a}) {} ({b})]", &sign[..1], &sign[1..])
            }
            Formula::Binary(sign, a, b) => write!(out, "({a}) {sign} ({b})"),
            Formula::Fixpoint(kind, variable, body) => write!(out, "{kind} Z{variable}. {body}"),
        }
    }
}
