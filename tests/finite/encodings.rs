//! CTL, fair CTL and the µ-calculus as clauses, in two values and in three: `solve` agrees with `verify`.

use std::fmt::Write;

use fastrand::Rng;

use super::{Model, assert_varied, has};
use crate::{Sandbox, seeds};

/// A model in which every state has a transition. Some of it is indefinite if it is `partial`.
fn model(rng: &mut Rng, partial: bool) -> Model {
    let mut model = Model::random(rng, 4, &["a", "b"]);
    for state in 0..model.size {
        if model.from(state).next().is_none() {
            model.add(state, "a", rng.usize(..model.size));
        }
    }
    if partial {
        model.transitions.iter_mut().for_each(|own| own.must = rng.u8(..3) > 0);
        model.propositions.iter_mut().for_each(|own| own.2 = rng.u128(..16) & rng.u128(..16));
    }
    model
}

/// Writes clauses for random formulas. Each method gives a formula and the relation that it is.
struct Encoder<'a> {
    rng: &'a mut Rng,
    clauses: String,
    relations: usize,
}

impl Encoder<'_> {
    /// A new relation, which `condition` may call `#`.
    fn define(&mut self, variables: &str, condition: &str) -> String {
        self.relations += 1;
        let name = format!("R{}", self.relations);
        writeln!(
            self.clauses,
            "forall {variables}: ({}) => {name}({variables});",
            condition.replace('#', &name)
        )
        .unwrap();
        name
    }

    /// The states with a run inside `inside` on which `GF p`, or if `strong` that implies `GF q`.
    fn fair_path(&mut self, inside: &str, strong: bool) -> String {
        let mut reach = |also: &str| {
            let step = format!("T(s, t) && {inside}(s) && {inside}(t){also}");
            self.define("s, t", &format!("{step} || exists u: #(s, u) && #(u, t)"))
        };
        let (all, without) = (reach(""), reach(" && !p(s) && !p(t)"));
        let cycle = if strong {
            format!("q(t) && {all}(t, t) || {without}(t, t)")
        } else {
            format!("p(t) && {all}(t, t)")
        };
        self.define("s", &format!("exists t: {all}(s, t) && ({cycle})"))
    }

    fn ctl(&mut self, depth: usize, strong: Option<bool>) -> (String, String) {
        if depth == 0 {
            let name = ["p", "q"][self.rng.usize(..2)];
            return (name.into(), name.into());
        }
        let ((f, a), (g, b)) = (self.ctl(depth - 1, strong), self.ctl(depth - 1, strong));
        let all = self.define("s", "true");
        let fair = strong.map_or(all.clone(), |strong| self.fair_path(&all, strong));
        let (formula, condition) = match (self.rng.u8(..5), strong) {
            (0, _) => (format!("!({f})"), format!("!{a}(s)")),
            (1, _) => (format!("({f}) || !({g})"), format!("{a}(s) || !{b}(s)")),
            (2, _) => (format!("EX({f})"), format!("exists t: T(s, t) && {a}(t) && {fair}(t)")),
            (3, _) => (
                format!("E[({f}) U ({g})]"),
                format!("{b}(s) && {fair}(s) || {a}(s) && exists t: T(s, t) && #(t)"),
            ),
            (_, None) => (format!("AF({f})"), format!("{a}(s) || forall t: !T(s, t) || #(t)")),
            (_, Some(strong)) => (format!("EG({f})"), format!("{}(s)", self.fair_path(&a, strong))),
        };
        (formula, self.define("s", &condition))
    }

    /// A formula, and a condition on the variable with the number `state`. A ν is the negation of a µ.
    /// `bound` has the number of each fixpoint around it, and whether that stands `positive`.
    fn modal(
        &mut self,
        depth: usize,
        state: usize,
        bound: &[(usize, bool)],
        positive: bool,
    ) -> (String, String) {
        let usable: Vec<_> = bound
            .iter()
            .map(|&(own, sign)| (own, if sign == positive { "" } else { "!" }))
            .collect();
        match self.rng.u8(..8) {
            0..5 if depth == 0 => {
                let (own, sign) = usable[self.rng.usize(..usable.len())];
                (format!("{sign}Z{own}"), format!("{sign}Q{own}(s{state})"))
            }
            _ if depth == 0 => {
                let name = ["p", "q", "!p"][self.rng.usize(..3)];
                (name.into(), format!("{name}(s{state})"))
            }
            choice if bound.len() < 2 || bound.len() < 3 && choice == 0 => {
                self.relations += 1;
                let (own, place, sign) =
                    (self.relations, self.clauses.len(), if self.rng.bool() { "" } else { "!" });
                let inner = positive == sign.is_empty();
                let (body, condition) =
                    self.modal(depth, 0, &[bound, &[(own, inner)]].concat(), inner);
                self.clauses
                    .insert_str(place, &format!("forall s0: ({condition}) => Q{own}(s0);\n"));
                (format!("{sign}(mu Z{own}. {body})"), format!("{sign}Q{own}(s{state})"))
            }
            0..4 => {
                let ((f, a), (g, b)) = (
                    self.modal(depth - 1, state, bound, positive),
                    self.modal(depth - 1, state, bound, positive),
                );
                let sign = ["&&", "||"][self.rng.usize(..2)];
                (format!("({f}) {sign} ({g})"), format!("({a}) {sign} ({b})"))
            }
            choice => {
                let (next, action) = (state + 1, ["a", "b"][self.rng.usize(..2)]);
                let (f, a) = self.modal(depth - 1, next, bound, positive);
                match choice % 2 {
                    0 => (
                        format!("<{action}>({f})"),
                        format!("exists s{next}: T{action}(s{state}, s{next}) && ({a})"),
                    ),
                    _ => (
                        format!("[{action}]({f})"),
                        format!("forall s{next}: !T{action}(s{state}, s{next}) || ({a})"),
                    ),
                }
            }
        }
    }
}

/// `encode` gives the arguments of `verify`, and a condition that says the same of state 0.
fn compare(partial: bool, encode: impl Fn(&mut Encoder) -> (String, String)) {
    const VERDICTS: [&str; 3] = ["fails", "holds", "unknown"];
    let mut outcomes = Vec::new();
    for seed in seeds(120) {
        let rng = &mut Rng::with_seed(seed);
        let model = model(rng, partial);
        let mut clauses = "universe 0..3; lattice fails < unknown < holds;\n".to_owned();
        for own in &model.transitions {
            let value = if own.must { "holds" } else { "unknown" };
            writeln!(
                clauses,
                "{value} => T({0}, {1}) && T{2}({0}, {1});",
                own.from, own.to, own.action
            )
            .unwrap();
        }
        for (&(name, sure, open), state) in
            model.propositions.iter().flat_map(|own| (0..model.size).map(move |state| (own, state)))
        {
            writeln!(
                clauses,
                "{name}({state}) = {};",
                VERDICTS[if has(open, state) { 2 } else { usize::from(has(sure, state)) }]
            )
            .unwrap();
        }
        let mut encoder = Encoder { rng, clauses, relations: 0 };
        let (arguments, condition) = encode(&mut encoder);
        let clauses = format!("{}{condition} => answer;\n", encoder.clauses);
        let solved = Sandbox::with("c.alfp", &clauses).run("solve c.alfp --show answer");
        let context = format!("seed {seed}: {arguments}\n{clauses}{solved:?}");
        let outcome = ["// answer is empty\n", "answer;\n", "answer = unknown;\n"]
            .iter()
            .position(|own| *own == solved.out)
            .expect(&context);
        let report = model.verify(&arguments);
        assert_eq!(report["verdict"], VERDICTS[outcome], "{context}");
        if let Some(reason) = report["reason"].as_str() {
            let line: usize = reason.rsplit(':').next().unwrap().parse().unwrap();
            assert!(
                model.kripke().lines().nth(line - 1).unwrap().contains('?'),
                "{reason} in {context}"
            );
        }
        outcomes.push(outcome);
    }
    assert_varied(&outcomes, if partial { 3 } else { 2 });
}

fn ctl(encoder: &mut Encoder) -> (String, String) {
    let (formula, relation) = encoder.ctl(3, None);
    (format!("--ctl '{formula}'"), format!("{relation}(0)"))
}

fn modal(encoder: &mut Encoder) -> (String, String) {
    encoder.clauses += "lfp {\n";
    let (formula, condition) = encoder.modal(3, 0, &[], true);
    encoder.clauses += "}\n";
    (format!("--mu '{formula}'"), condition.replace("s0", "0"))
}

#[test]
fn two_valued_ctl() {
    compare(false, ctl);
}

#[test]
fn three_valued_ctl() {
    compare(true, ctl);
}

#[test]
fn fair_ctl() {
    compare(false, |encoder| {
        let strong = encoder.rng.bool();
        let (formula, relation) = encoder.ctl(2, Some(strong));
        (
            format!("--ctl '{formula}' --fair '{}'", if strong { "(p, q)" } else { "GF p" }),
            format!("{relation}(0)"),
        )
    });
}

#[test]
fn the_two_valued_mu_calculus() {
    compare(false, modal);
}

#[test]
fn the_three_valued_mu_calculus() {
    compare(true, modal);
}

#[test]
fn a_verdict_on_a_three_valued_model_is_that_on_each_completion() {
    let mut outcomes = Vec::new();
    for seed in seeds(100) {
        let rng = &mut Rng::with_seed(seed);
        let partial = model(rng, true);
        let all = [
            "--ltl 'GF p -> F q'",
            "--ltl 'p U q'",
            "--ctlstar 'EG F p'",
            "--ctl 'AG EF q' --fair 'GF p'",
        ];
        let arguments = all[seed as usize % all.len()];
        let verdict = partial.verify(arguments)["verdict"].clone();
        outcomes
            .push(["fails", "holds", "unknown"].iter().position(|own| verdict == *own).unwrap());
        for _ in (0..4).filter(|_| verdict != "unknown") {
            let mut model = partial.clone();
            model
                .transitions
                .retain_mut(|own| std::mem::replace(&mut own.must, true) || rng.bool());
            model
                .propositions
                .iter_mut()
                .for_each(|own| *own = (own.0, own.1 & !own.2 | own.2 & rng.u128(..), 0));
            let total = (0..model.size).all(|state| model.from(state).next().is_some());
            assert!(!total || model.holds(arguments) == (verdict == "holds"), "seed {seed}");
        }
    }
    assert_varied(&outcomes, 3);
}
