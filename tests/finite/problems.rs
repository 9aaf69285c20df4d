//! Problems that are not regular, each as one formula of HFL, against a direct algorithm.

use std::collections::{BTreeSet, HashSet};

use fastrand::Rng;

use super::{Model, Set, assert_varied, has};
use crate::{seeds, steps};

/// Compares the formula with the direct answer on each random model.
fn compare(formula: &str, case: impl Fn(&mut Rng) -> (Model, bool)) {
    let outcomes = seeds(100).map(|seed| {
        let (model, expected) = case(&mut Rng::with_seed(seed));
        assert_eq!(
            model.holds(&format!("--hfl '{formula}'")),
            expected,
            "seed {seed}:\n{}",
            model.kripke()
        );
        usize::from(expected)
    });
    assert_varied(&Vec::from_iter(outcomes), 2);
}

#[test]
fn balanced_trees() {
    let formula = r"(nu X. \Z. \Y. (!Z || !Y) && X <true>Z <true>Y) <true>true [true]false";
    compare(formula, |rng| {
        let (mut model, mut depths) = (Model { size: 1, ..Model::default() }, vec![0]);
        for node in 1..rng.usize(2..9) {
            let parent = rng.usize(..node);
            model.add(parent, "a", node);
            depths.push(depths[parent] + 1);
        }
        let leaves: BTreeSet<_> = (0..model.size)
            .filter(|&own| model.from(own).next().is_none())
            .map(|own| depths[own])
            .collect();
        (model, leaves.len() == 1)
    });
}

#[test]
fn buffer_underflow() {
    let formula = r"(mu X. \Z. <out>Z || <in>(X (X Z))) true";
    compare(formula, |rng| {
        let model = Model::random(rng, 6, &["in", "in", "out"]);
        // A shortest underflow never has more items than there are pairs of states.
        let (mut seen, mut pending) = (HashSet::new(), vec![(0, 0)]);
        while let Some((state, items)) = pending.pop() {
            if seen.insert((state, items)) && (0..=36).contains(&items) {
                pending.extend(
                    model.from(state).map(|own| {
                        (own.to, if own.action == "in" { items + 1 } else { items - 1 })
                    }),
                );
            }
        }
        let underflows = seen.iter().any(|own| own.1 < 0);
        if underflows {
            let report = model.verify(&format!("--hfl '!{formula}'"));
            let events = steps(&report["trace"], "stem")[1..]
                .iter()
                .map(|own| if own["event"] == "in" { 1 } else { -1 });
            assert_eq!(events.sum::<i32>(), -1, "{report}");
        }
        (model, underflows)
    });
}

/// Tabakov and Vardi's random automaton over `a` and `b`, whose final states have `q`.
fn automaton(rng: &mut Rng, size: usize, transitions: usize, finals: usize) -> Model {
    let finals = rng.choose_multiple(0..size, finals).into_iter().map(|own| 1 << own).sum();
    let mut model = Model { size, transitions: Vec::new(), propositions: vec![("q", finals, 0)] };
    for letter in ["a", "b"] {
        rng.choose_multiple(0..size * size, transitions)
            .into_iter()
            .for_each(|own| model.add(own / size, letter, own % size));
    }
    model
}

fn after(model: &Model, states: Set, letter: &str) -> Set {
    model
        .transitions
        .iter()
        .filter(|own| has(states, own.from) && own.action == letter)
        .fold(0, |all, own| all | 1 << own.to)
}

/// The length of a shortest word that is not accepted, by the subset construction.
fn shortest_rejected(model: &Model) -> Option<usize> {
    let (mut seen, mut level) = (HashSet::from([1]), vec![1]);
    (0..)
        .map_while(|length| {
            let rejects = level.iter().any(|states| states & model.propositions[0].1 == 0);
            let next =
                level.iter().flat_map(|&own| ["a", "b"].map(|letter| after(model, own, letter)));
            let next: Vec<Set> = next.filter(|own| seen.insert(*own)).collect();
            (!std::mem::replace(&mut level, next).is_empty()).then_some(rejects.then_some(length))
        })
        .flatten()
        .next()
}

#[test]
fn universality_needs_few_arguments() {
    let (mut outcomes, mut arguments) = (Vec::new(), 0);
    for seed in seeds(250) {
        let cell = seed as usize % 250;
        let model = automaton(&mut Rng::with_seed(seed), 10, 1 + cell / 10, 1 + cell % 10);
        let report = model.verify(r"--stats --hfl '!(mu X. \Z. Z || X [a]Z || X [b]Z) !q'");
        let word = report["word"]
            .as_array()
            .map(|word| Vec::from_iter(word.iter().filter_map(|own| own.as_str())));
        assert_eq!(report["verdict"] == "holds", word.is_none(), "seed {seed}");
        assert_eq!(word.as_ref().map(Vec::len), shortest_rejected(&model), "seed {seed}");
        let mut reached = word
            .iter()
            .map(|word| word.iter().fold(1, |states, letter| after(&model, states, letter)));
        assert!(reached.all(|states| states & model.propositions[0].1 == 0), "seed {seed}");
        arguments += report["stats"]["arguments"].as_u64().unwrap() as usize;
        outcomes.push(usize::from(word.is_none()));
    }
    assert_varied(&outcomes, 2);
    assert!(arguments <= 15 * outcomes.len(), "{arguments}");
}

#[test]
fn quantified_boolean_formulas() {
    const VARIABLES: usize = 4;
    // The argument has an assignment's last variable outermost, so a clause reads them backwards.
    let formula = r"(mu X. \Z. (clauses -> [next]Z) && (some -> <next>(X <0>Z) || <next>(X <1>Z))
        && (every -> <next>(X <0>Z) && <next>(X <1>Z))) one";
    compare(formula, |rng| {
        let every = rng.u128(..1 << VARIABLES);
        let literal = |rng: &mut Rng| (rng.usize(..VARIABLES), rng.bool());
        let clauses: Vec<[(usize, bool); 3]> =
            (0..4).map(|_| [(); 3].map(|()| literal(rng))).collect();
        let (mut model, mut one) = (Model::default(), 0);
        (0..VARIABLES).for_each(|variable| model.add(variable, "next", variable + 1));
        for clause in &clauses {
            // A state says how many variables are left to read, and whether the clause is true by now.
            let first = model.size;
            let state = |left: usize, satisfied: bool| first + 2 * left + usize::from(satisfied);
            model.add(VARIABLES, "next", state(VARIABLES, false));
            for (variable, bits) in
                (0..VARIABLES).flat_map(|own| (0..4).map(move |bits| (own, bits)))
            {
                let (satisfied, value) = (bits & 1 == 1, bits & 2 == 2);
                let to = state(variable, satisfied || clause.contains(&(variable, value)));
                model.add(state(variable + 1, satisfied), if value { "1" } else { "0" }, to);
            }
            one |= 1 << state(0, true);
        }
        let some = every ^ ((1 << VARIABLES) - 1);
        model.propositions = vec![
            ("every", every, 0),
            ("some", some, 0),
            ("clauses", 1 << VARIABLES, 0),
            ("one", one, 0),
        ];
        let matrix = |values| {
            clauses
                .iter()
                .all(|own| own.iter().any(|&(variable, value)| has(values, variable) == value))
        };
        let truths = (0..VARIABLES).rev().fold(
            Vec::from_iter((0..1 << VARIABLES).map(matrix)),
            |truths, variable| {
                let (low, high) = truths.split_at(1 << variable);
                low.iter()
                    .zip(high)
                    .map(|(a, b)| if has(every, variable) { a & b } else { a | b })
                    .collect()
            },
        );
        (model, truths[0])
    });
}

#[test]
fn shortest_common_supersequences() {
    for seed in seeds(60) {
        let rng = &mut Rng::with_seed(seed);
        let words: Vec<Vec<&str>> = (0..3)
            .map(|_| (0..rng.usize(1..5)).map(|_| ["a", "b"][rng.usize(..2)]).collect())
            .collect();
        let (mut model, mut ends) = (Model { size: 1, ..Model::default() }, 0);
        for word in &words {
            let first = model.size;
            model.add(0, "word", first);
            for (position, letter) in (0..=word.len()).flat_map(|own| [(own, "a"), (own, "b")]) {
                model.add(
                    first + position,
                    letter,
                    first + position + usize::from(word.get(position) == Some(&letter)),
                );
            }
            ends |= 1 << (first + word.len());
        }
        model.propositions = vec![("q", ends, 0)];
        let report = model.verify(r"--hfl '(mu X. \Z. [word]Z || X <a>Z || X <b>Z) q'");
        let found: Vec<&str> =
            report["word"].as_array().unwrap().iter().filter_map(|own| own.as_str()).collect();
        let contains = |all: &[&str]| {
            words.iter().all(|word| {
                let mut rest = all.iter();
                word.iter().all(|letter| rest.any(|own| own == letter))
            })
        };
        let length = found.len() - 1;
        let mut shorter = (0..1 << length)
            .map(|bits| Vec::from_iter((0..length).map(|i| ["a", "b"][usize::from(has(bits, i))])));
        assert!(
            contains(&found) && !shorter.any(|own| contains(&own)),
            "seed {seed}: {words:?} {found:?}"
        );
    }
}
