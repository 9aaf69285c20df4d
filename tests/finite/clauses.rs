//! `solve`: random clauses in four truth values against naive iteration, and its errors.

use std::collections::BTreeMap;
use std::fmt::{self, Write};

use fastrand::Rng;

use crate::{Sandbox, committed, seeds};

/// The lattice `no < left, right < yes` as sets. Negation swaps the ends and keeps the middle.
const VALUES: [&str; 4] = ["no", "left", "right", "yes"];
const NEGATION: [usize; 4] = [3, 1, 2, 0];
const SIZE: usize = 3;

/// The value of each binary relation at each pair.
type Model = BTreeMap<(usize, [usize; 2]), usize>;

/// An argument below `SIZE` is an element, and any other a variable.
enum Condition {
    Query(bool, usize, [usize; 2]),
    Equal(bool, [usize; 2]),
    Junction(bool, Box<[Condition; 2]>),
    Quantified(bool, usize, Box<Condition>),
}

fn name(argument: usize) -> String {
    if argument < SIZE { argument.to_string() } else { format!("x{argument}") }
}

/// Relations 0 and 1 have only facts, and 2 and 3 may use each other, as may 4 and 5.
fn random(rng: &mut Rng, depth: usize, head: usize, names: usize) -> Condition {
    let arguments =
        [(); 2].map(|()| if rng.u8(..6) == 0 { rng.usize(..SIZE) } else { rng.usize(SIZE..names) });
    match (depth, rng.u8(..10)) {
        (0, 0) => Condition::Equal(rng.bool(), arguments),
        (0, 1..4) => Condition::Query(false, rng.usize(..head & !1), arguments),
        (0, _) => Condition::Query(true, rng.usize(..=head | 1), arguments),
        (_, 0..4) => Condition::Quantified(
            rng.bool(),
            names,
            Box::new(random(rng, depth - 1, head, names + 1)),
        ),
        _ => Condition::Junction(
            rng.bool(),
            Box::new([(); 2].map(|()| random(rng, depth - 1, head, names))),
        ),
    }
}

impl Condition {
    fn value(&self, model: &Model, values: &[usize]) -> usize {
        let join = |all: bool| move |a, b| if all { a & b } else { a | b };
        match self {
            Condition::Query(positive, relation, arguments) => {
                let own =
                    model.get(&(*relation, arguments.map(|own| values[own]))).copied().unwrap_or(0);
                if *positive { own } else { NEGATION[own] }
            }
            Condition::Equal(positive, [a, b]) => {
                3 * usize::from((values[*a] == values[*b]) == *positive)
            }
            Condition::Junction(all, parts) => {
                join(*all)(parts[0].value(model, values), parts[1].value(model, values))
            }
            Condition::Quantified(all, _, body) => (0..SIZE)
                .map(|own| body.value(model, &[values, &[own]].concat()))
                .reduce(join(*all))
                .unwrap(),
        }
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Condition::Query(positive, own, [a, b]) => write!(
                out,
                "{}R{own}({}, {})",
                if *positive { "" } else { "!" },
                name(*a),
                name(*b)
            ),
            Condition::Equal(positive, [a, b]) => {
                write!(out, "{} {} {}", name(*a), if *positive { "==" } else { "!=" }, name(*b))
            }
            Condition::Junction(all, parts) => {
                write!(out, "({} {} {})", parts[0], if *all { "&&" } else { "||" }, parts[1])
            }
            Condition::Quantified(all, own, body) => {
                write!(out, "({} x{own}: {body})", if *all { "forall" } else { "exists" })
            }
        }
    }
}

#[test]
fn the_least_model_in_four_values() {
    let pairs = || (0..SIZE).flat_map(|a| (0..SIZE).map(move |b| [a, b]));
    for seed in seeds(300) {
        let (rng, mut model) = (&mut Rng::with_seed(seed), Model::new());
        let mut text = "universe 0..2; lattice no < left < yes, no < right < yes; negation left = left, right = right;\n".to_owned();
        for (relation, [a, b]) in (0..6).flat_map(|own| pairs().map(move |pair| (own, pair))) {
            let value = if relation < 2 || rng.u8(..8) == 0 { rng.usize(..4) } else { 0 };
            model.insert((relation, [a, b]), value);
            writeln!(text, "R{relation}({a}, {b}) = {};", VALUES[value]).unwrap();
        }
        for stratum in [2..4, 4..6] {
            let rules: Vec<_> =
                stratum.map(|head| (head, random(rng, 3, head, SIZE + 2))).collect();
            rules.iter().for_each(|(head, condition)| {
                writeln!(text, "forall x3, x4: {condition} => R{head}(x3, x4);").unwrap()
            });
            for (head, condition) in rules.iter().cycle().take(2 * 4 * SIZE * SIZE) {
                for [a, b] in pairs() {
                    let value = condition.value(&model, &[0, 1, 2, a, b]);
                    model.entry((*head, [a, b])).and_modify(|own| *own |= value);
                }
            }
        }
        let facts = model.iter().filter(|own| *own.1 > 0).map(|((own, [a, b]), value)| {
            format!("R{own}({a}, {b}) = {};", VALUES[*value]).replace(" = yes", "")
        });
        let ran = Sandbox::with("c.alfp", &text).run("solve c.alfp");
        let printed = ran.out.lines().filter(|line| !line.starts_with("//"));
        assert!(ran.code == 0 && printed.eq(facts), "seed {seed}:\n{text}{ran:?}");
    }
}

#[test]
fn the_examples_have_their_models() {
    let sandbox = Sandbox::with("game.alfp", committed("examples/game.alfp"));
    assert_eq!(
        sandbox.run("solve game.alfp --show won,drawn").out,
        "won(b);\ndrawn(d);\ndrawn(e);\n"
    );
    let json = r#"{"version":1,"relations":[{"name":"won","tuples":[{"elements":["b"],"value":"true"}]}]}"#;
    assert_eq!(sandbox.run("solve game.alfp --show won --json").out.trim_end(), json);
}

#[test]
fn the_order_of_a_block_is_that_of_its_fixpoints() {
    let (a, b) = ("!b => a;", "!a => b;");
    let solve = |block: String| {
        Sandbox::with("c.alfp", format!("universe u; lfp {{ {block} }}"))
            .run("solve c.alfp --show a")
            .out
    };
    assert_eq!([solve(format!("{a} {b}")), solve(format!("{b} {a}"))], ["// a is empty\n", "a;\n"]);
}

#[test]
fn bad_clauses_are_refused_with_their_line() {
    for (text, message) in [
        (
            "forall x: p(x) => q(x); forall x: q(x) => r(x); forall x: !r(x) => p(x);",
            "by the cycle p <- !r <- q <- p",
        ),
        ("!p => p;", "by the cycle p <- !p"),
        ("!q => p; !p => q;", "in one `lfp` block"),
        ("lfp { q => p; !p => q; }", "by the cycle q <- !p <- q"),
        ("lfp { (!q => p) && (!p => q); }", "has no least value"),
        ("lfp { p; p; }", "`p` is defined by a clause of an `lfp` block and by another"),
        ("p(u); p(u, u);", "is 2 here, but 1 at its first use"),
        ("forall x: p(y);", "`y` is neither a quantified variable nor in the universe"),
        ("exists x: p(x) => q;", "`exists` may only stand before a `=>`"),
        ("!(p && q) => r;", "directly before a relation"),
        ("p(u)", "found the end of the text"),
        ("universe 1..99999999999;", "exceeds the limit"),
        ("lattice a < b < a;", "below itself"),
        ("lattice a < b, a < c;", "no greatest value"),
        ("lattice o < a < i, o < b < i, o < c < i;", "not distributive"),
        ("lattice o < a < i, o < b < i; !p => q;", "`!` needs a line"),
        ("lattice o < a < b < i; negation a = a, b = b;", "must reverse the order"),
        ("p = maybe;", "no value `maybe`"),
    ] {
        let ran = Sandbox::with("c.alfp", format!("universe u;\n{text}\n")).run("solve c.alfp");
        assert!(
            ran.code == 2
                && ran.out.is_empty()
                && ran.err.contains("c.alfp:2")
                && ran.err.contains(message),
            "{text}: {ran:?}"
        );
    }
}
