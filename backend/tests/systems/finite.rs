//! Random finite systems, and their meaning by brute force.

use std::collections::BTreeSet;

use fastrand::Rng;
use muprove_ir::{BigInt, Fixpoint, Formula, Predicate, System};

pub fn is_valid(system: &System) -> bool {
    truth(&system.query, &[], &fixpoint(system, 0, &Table::new()))
}

/// A system whose arguments and quantified variables are from 0 to 3.
pub fn finite_system(rng: &mut Rng) -> String {
    fn formula(rng: &mut Rng, depth: usize, own: &str) -> String {
        let mut term = || {
            format!(
                "(({} + {} * x + {}) % 4)",
                ["x", own][rng.usize(..2)],
                rng.u8(..2),
                rng.u8(..4)
            )
        };
        let (a, b) = (term(), term());
        match (depth, rng.u8(..6)) {
            (0, 0..3) => format!("{} {a}", ["P", "Q"][rng.usize(..2)]),
            (0, _) => format!("{a} {} {b}", ["<", "=", "!="][rng.usize(..3)]),
            (_, 0) => format!(r"(forall z. z < 0 \/ z > 3 \/ {})", formula(rng, depth - 1, "z")),
            (_, 1) => format!(r"(exists z. z >= 0 /\ z <= 3 /\ {})", formula(rng, depth - 1, "z")),
            (_, choice) => {
                let sign = [r"/\", r"\/"][usize::from(choice % 2)];
                format!(
                    "({} {sign} {})",
                    formula(rng, depth - 1, own),
                    formula(rng, depth - 1, own)
                )
            }
        }
    }
    let query = ["P 1", r"forall x. x < 0 \/ x > 3 \/ Q x", r"exists x. x >= 0 /\ x <= 3 /\ P x"]
        [rng.usize(..3)];
    let mut equation =
        |name| format!("{name} x ={} {};", ["mu", "nu"][rng.usize(..2)], formula(rng, 3, "x"));
    format!("{query} s.t. {} {}", equation("P"), equation("Q"))
}

type Table = BTreeSet<(Predicate, BigInt)>;

fn truth(formula: &Formula, values: &[BigInt], table: &Table) -> bool {
    match formula {
        Formula::Call(callee, own) => table.contains(&(*callee, own[0].evaluate(values).unwrap())),
        Formula::Junction(junction, parts) => {
            junction.evaluate(parts.iter().map(|part| Some(truth(part, values, table)))).unwrap()
        }
        Formula::Quantified(quantifier, var, body) => {
            let each = (0..4).map(|value| {
                let mut values = values.to_vec();
                values.resize(values.len().max(var.0 + 1), BigInt::ZERO);
                values[var.0] = value.into();
                Some(truth(body, &values, table))
            });
            quantifier.junction().evaluate(each).unwrap()
        }
        _ => formula.evaluate(values).unwrap(),
    }
}

/// Where the predicates hold, given those of the levels outside `level`.
fn fixpoint(system: &System, level: usize, outer: &Table) -> Table {
    let Some(kind) = system.levels.get(level) else { return outer.clone() };
    let own = system.predicates().filter(|own| system[*own].level.0 == level);
    let all: Table = own.flat_map(|own| (0..4).map(move |value| (own, value.into()))).collect();
    let mut present = if *kind == Fixpoint::Greatest { all.clone() } else { Table::new() };
    loop {
        let table = fixpoint(system, level + 1, &(outer | &present));
        let holds = |(own, value): &&(Predicate, BigInt)| {
            truth(&system[*own].body, std::slice::from_ref(value), &table)
        };
        let next: Table = all.iter().filter(holds).cloned().collect();
        if std::mem::replace(&mut present, next) == present {
            return table;
        }
    }
}
