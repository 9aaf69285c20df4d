//! Finite models, higher-order fixpoints and clauses, each against brute force.

mod clauses;
mod encodings;
mod higher;
mod models;
mod problems;
mod programs;

use std::fmt::Write;

use fastrand::Rng;
use serde_json::Value;

use crate::Sandbox;

/// A set of at most 128 states.
type Set = u128;

/// A model whose initial state is 0.
#[derive(Clone, Debug, Default)]
struct Model {
    size: usize,
    transitions: Vec<Transition>,
    /// Each name with the states in which it is true, and those in which it is indefinite.
    propositions: Vec<(&'static str, Set, Set)>,
}

#[derive(Clone, Copy, Debug)]
struct Transition {
    from: usize,
    action: &'static str,
    to: usize,
    must: bool,
}

impl Model {
    /// A two-valued one with the propositions `p` and `q`.
    fn random(rng: &mut Rng, size: usize, actions: &[&'static str]) -> Model {
        let propositions = ["p", "q"].map(|name| (name, rng.u128(..1 << size), 0)).into();
        let mut model = Model { size, transitions: Vec::new(), propositions };
        for _ in 0..rng.usize(size..=2 * size) {
            model.add(rng.usize(..size), actions[rng.usize(..actions.len())], rng.usize(..size));
        }
        model
    }

    fn add(&mut self, from: usize, action: &'static str, to: usize) {
        self.size = self.size.max(from.max(to) + 1);
        self.transitions.push(Transition { from, action, to, must: true });
    }

    fn all(&self) -> Set {
        (1 << self.size) - 1
    }

    /// The transitions from a state.
    fn from(&self, state: usize) -> impl Iterator<Item = &Transition> {
        self.transitions.iter().filter(move |own| own.from == state)
    }

    fn kripke(&self) -> String {
        let mut text = "initial 0\n".to_owned();
        for state in 0..self.size {
            let labels = self.propositions.iter().filter(|own| has(own.1 | own.2, state));
            let labels =
                labels.map(|own| format!(" {}{}", own.0, if has(own.2, state) { "?" } else { "" }));
            writeln!(text, "state {state}:{}", String::from_iter(labels)).unwrap();
        }
        for Transition { from, action, to, must } in &self.transitions {
            writeln!(text, "{from} ->{} {to}: {action}", if *must { "" } else { "?" }).unwrap();
        }
        text
    }

    fn verify(&self, arguments: &str) -> Value {
        Sandbox::with("m.kripke", self.kripke()).verify(&format!("m.kripke {arguments}"))
    }

    fn holds(&self, arguments: &str) -> bool {
        let report = self.verify(arguments);
        assert_ne!(report["verdict"], "unknown", "{report}");
        report["verdict"] == "holds"
    }
}

fn has(set: Set, state: usize) -> bool {
    set >> state & 1 == 1
}

/// Checks that a test has seen each of so many outcomes in at least a twentieth of its cases.
fn assert_varied(outcomes: &[usize], kinds: usize) {
    let counts: Vec<usize> =
        (0..kinds).map(|kind| outcomes.iter().filter(|own| **own == kind).count()).collect();
    assert!(counts.iter().all(|count| 20 * count >= outcomes.len()), "{counts:?}");
}
