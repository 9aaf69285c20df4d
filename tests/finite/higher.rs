//! Random formulas with functions and action modalities, against iteration on whole tables.

use std::fmt;

use fastrand::Rng;

use super::{Model, Set, assert_varied, has};
use crate::{Sandbox, seeds, steps};

enum Term {
    Proposition(usize),
    Parameter(usize),
    Not(Box<Term>),
    Junction(bool, Box<[Term; 2]>),
    /// A box if the flag is set, and the actions.
    Step(bool, &'static str, Box<Term>),
    Call(usize, Vec<Term>),
    /// A ν if the flag is set, the numbers of the function and of its first parameter, the body
    /// and the arguments.
    Fixpoint(bool, [usize; 2], Box<Term>, Vec<Term>),
}

/// The arity of each function in scope, and the number of parameters.
type Scope<'a> = (&'a [usize], usize);

fn random(
    rng: &mut Rng,
    depth: usize,
    scope @ (functions, parameters): Scope,
    arity: usize,
) -> Term {
    let operand = |rng: &mut Rng| random(rng, depth - 1, scope, arity);
    match rng.u8(..12) {
        choice if depth > 0 && (functions.is_empty() || functions.len() < 2 && choice < 2) => {
            let own = rng.usize(arity.min(1)..=arity);
            let body = random(rng, depth, (&[functions, &[own]].concat(), parameters + own), arity);
            let arguments = (0..own).map(|_| random(rng, 0, scope, arity)).collect();
            Term::Fixpoint(rng.bool(), [functions.len(), parameters], Box::new(body), arguments)
        }
        0..8 if depth == 0 && parameters > 0 => Term::Parameter(rng.usize(..parameters)),
        0..7 if depth == 0 && functions.last() == Some(&0) => {
            Term::Call(rng.usize(..functions.len()), Vec::new())
        }
        11 if depth == 0 && arity > 0 => Term::Not(Box::new(Term::Proposition(0))),
        _ if depth == 0 => Term::Proposition(rng.usize(..2)),
        0..4 if depth < 3 => {
            let function = rng.usize(..functions.len());
            Term::Call(function, (0..functions[function]).map(|_| operand(rng)).collect())
        }
        4 => Term::Not(Box::new(random(rng, 0, (&[], parameters), arity))),
        5..8 => {
            let actions = ["a", "b", "true", "!a", "a*", "a.b", "true*.b"];
            Term::Step(rng.bool(), actions[rng.usize(..actions.len())], Box::new(operand(rng)))
        }
        _ => Term::Junction(rng.bool(), Box::new([operand(rng), operand(rng)])),
    }
}

impl Term {
    /// A function is a table with an entry for each tuple of sets.
    fn value(&self, model: &Model, functions: &[Vec<Set>], parameters: &[Set]) -> Set {
        let value = |term: &Term| term.value(model, functions, parameters);
        let index = |arguments: &[Term]| {
            arguments.iter().rev().fold(0, |all, own| all << model.size | value(own) as usize)
        };
        match self {
            Term::Proposition(own) => model.propositions[*own].1,
            Term::Parameter(own) => parameters[*own],
            Term::Not(operand) => model.all() ^ value(operand),
            Term::Junction(true, parts) => value(&parts[0]) & value(&parts[1]),
            Term::Junction(false, parts) => value(&parts[0]) | value(&parts[1]),
            Term::Step(every, actions, operand) => {
                let flip = if *every { model.all() } else { 0 };
                let before = |goal: Set, action: &str| {
                    let own = model.transitions.iter().filter(|own| has(goal, own.to));
                    let own = own
                        .filter(|own| action == "true" || own.action == action.replace("!a", "b"));
                    own.fold(0, |all, own| all | 1 << own.from)
                };
                let step = |goal, action: &str| match action.strip_suffix('*') {
                    Some(action) => (0..model.size).fold(goal, |all, _| all | before(all, action)),
                    None => before(goal, action),
                };
                actions.rsplit('.').fold(value(operand) ^ flip, step) ^ flip
            }
            Term::Call(own, arguments) => functions[*own][index(arguments)],
            Term::Fixpoint(greatest, [function, first], body, arguments) => {
                let mut table = vec![
                    if *greatest { model.all() } else { 0 };
                    1 << (model.size * arguments.len())
                ];
                loop {
                    let functions =
                        [&functions[..*function], std::slice::from_ref(&table)].concat();
                    let entry = |index: usize| {
                        let own = (0..arguments.len())
                            .map(|i| index as Set >> (i * model.size) & model.all());
                        body.value(
                            model,
                            &functions,
                            &Vec::from_iter(parameters[..*first].iter().copied().chain(own)),
                        )
                    };
                    let next: Vec<Set> = (0..table.len()).map(entry).collect();
                    if next == table {
                        return table[index(arguments)];
                    }
                    table = next;
                }
            }
        }
    }
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let applied =
            |arguments: &[Term]| String::from_iter(arguments.iter().map(|own| format!(" ({own})")));
        match self {
            Term::Proposition(own) => out.write_str(["p", "q"][*own]),
            Term::Parameter(own) => write!(out, "Z{own}"),
            Term::Not(operand) => write!(out, "!({operand})"),
            Term::Junction(all, parts) => {
                write!(out, "({}) {} ({})", parts[0], if *all { "&&" } else { "||" }, parts[1])
            }
            Term::Step(true, actions, operand) => write!(out, "[{actions}]({operand})"),
            Term::Step(false, actions, operand) => write!(out, "<{actions}>({operand})"),
            Term::Call(own, arguments) => write!(out, "X{own}{}", applied(arguments)),
            Term::Fixpoint(greatest, [function, first], body, arguments) => {
                let lambdas =
                    String::from_iter((0..arguments.len()).map(|i| format!("\\Z{}. ", first + i)));
                write!(
                    out,
                    "({} X{function}. {lambdas}{body}){}",
                    if *greatest { "nu" } else { "mu" },
                    applied(arguments)
                )
            }
        }
    }
}

fn compare(flags: &[&str], size: usize, arity: usize) {
    let (mut outcomes, cases) = (Vec::new(), seeds(400));
    for seed in cases.clone() {
        let rng = &mut Rng::with_seed(seed);
        let (model, term) =
            (Model::random(rng, size, &["a", "b"]), random(rng, 4, (&[], 0), arity));
        let sandbox = Sandbox::with("m.kripke", model.kripke());
        for flag in flags {
            let ran = sandbox.run(&format!("verify m.kripke {flag} '{term}' --json"));
            if ran.err.contains("is negated inside its own fixpoint") && arity > 0 {
                continue;
            }
            let (holds, context) = (
                has(term.value(&model, &[], &[]), 0),
                format!("seed {seed}: {flag} {term}\n{}{ran:?}", model.kripke()),
            );
            assert_eq!(ran.code, i32::from(!holds), "{context}");
            let trace = &serde_json::from_str::<serde_json::Value>(&ran.out).unwrap()["trace"];
            let rows = ["stem", "loop"]
                .into_iter()
                .filter(|_| !trace.is_null())
                .flat_map(|part| steps(trace, part));
            rows.filter(|row| row["kind"] == "step").fold(0, |state, row| {
                let own =
                    model.transitions[row["line"].as_u64().unwrap() as usize - model.size - 2];
                assert!(own.from == state && row["event"] == own.action, "{context}");
                own.to
            });
            outcomes.push(usize::from(holds));
        }
    }
    assert_varied(&outcomes, 2);
    assert!(2 * outcomes.len() > cases.count());
}

#[test]
fn action_modalities() {
    compare(&["--mu", "--hfl"], 5, 0);
}

#[test]
fn functions_of_one_set() {
    compare(&["--hfl"], 4, 1);
}

#[test]
fn functions_of_two_sets() {
    compare(&["--hfl"], 2, 2);
}

#[test]
fn ill_typed_formulas_are_refused() {
    let sandbox = Sandbox::with("m.kripke", "initial s\nstate s: p\ns -> s: a\n");
    for (formula, message) in [
        (r"\Z. Z", "this is a function of `Z`"),
        (r"(\F. F) (\Z. Z)", "this is a function of `Z`"),
        (r"(\Z. Z) p p", "`Z` takes 0 arguments, but is given 1"),
        (r"(mu X. \Z. X) p", "`X` takes 1 argument, but is given 0"),
        (r"(<a>(\Z. Z)) p", "this is a set of states"),
        ("AG p", "no letter operators"),
        (r"(mu X. \Z. !X Z) p", "`X` is negated"),
        (r"(mu X. \Z. !Z || X (X Z)) p", "`X` is negated"),
        (r"mu X. (\Z. Z <-> p) X", "`X` is negated"),
        ("<a>a", "an action belongs to a step"),
    ] {
        let ran = sandbox.run(&format!("verify m.kripke --hfl '{formula}'"));
        assert!(
            ran.code == 2 && ran.err.contains(message) && ran.err.contains("--hfl:1"),
            "{formula}: {ran:?}"
        );
    }
    for (formula, code) in [(r"(mu X. \Z. !Z || X !(X Z)) p", 1), (r"!(μX. λZ. Z ∨ X ⟨a⟩Z) !p", 0)]
    {
        assert_eq!(
            sandbox.run(&format!("verify m.kripke --hfl '{formula}'")).code,
            code,
            "{formula}"
        );
    }
}
