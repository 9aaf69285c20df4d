//! An acceptance condition as a disjunction of cases, each of which a generalised Büchi automaton can say.

use muprove_ir::{Diagnostic, Junction, Span};

use super::parser::Expression;
use crate::automaton::{MOST_SETS, MOST_STATES, Marks, TooLarge};

/// The edges of an acceptance set, or if the flag is clear the others.
type Set = (usize, bool);

#[derive(Clone, Default)]
pub struct Case {
    finite: Vec<Set>,
    infinite: Vec<Set>,
}

impl Case {
    pub fn sets(&self) -> usize {
        self.infinite.len()
    }

    pub fn forbids_nothing(&self) -> bool {
        self.finite.is_empty()
    }

    /// The marks, among so many sets, of an edge that is in the `given` ones. `None` if it is forbidden.
    pub fn marks(&self, given: &[usize], sets: usize) -> Option<Marks> {
        let has = |&(set, inside): &Set| given.contains(&set) == inside;
        let each = (0..sets.min(MOST_SETS)).filter(|own| self.infinite.get(*own).is_none_or(has));
        (!self.finite.iter().any(has)).then(|| each.map(|own| 1 << own).sum())
    }
}

pub fn declared(set: usize, count: usize, at: Span) -> Result<(), Diagnostic> {
    (set < count).then_some(()).ok_or_else(|| {
        Diagnostic::at(at, format!("there is no acceptance set {set}"))
            .help(format!("the automaton has {count} sets, which count from 0"))
    })
}

/// The cases of a condition on so many sets.
pub fn cases(condition: &Expression, count: usize, at: Span) -> Result<Vec<Case>, Diagnostic> {
    let wrong =
        || Diagnostic::at(at, "expected `t`, `f`, `Inf(n)` and `Fin(n)`, joined by `&` and `|`");
    Ok(match condition {
        Expression::Constant(truth) => Vec::from_iter(truth.then(Case::default)),
        Expression::Set(name, operand) => {
            let set = match &**operand {
                Expression::Number(set) => (*set, true),
                Expression::Not(inner) if let Expression::Number(set) = **inner => (set, false),
                _ => return Err(wrong()),
            };
            declared(set.0, count, at)?;
            let mut case = Case::default();
            if *name == "Fin" { &mut case.finite } else { &mut case.infinite }.push(set);
            vec![case]
        }
        Expression::Junction(junction, a, b) => {
            let (mut a, b) = (cases(a, count, at)?, cases(b, count, at)?);
            let or = *junction == Junction::Or;
            if (if or { a.len() + b.len() } else { a.len() * b.len() }) > MOST_STATES {
                return Err(Diagnostic::at(at, TooLarge::States.to_string()));
            } else if or {
                a.extend(b);
                return Ok(a);
            }
            let both = |(a, b): (&Case, &Case)| Case {
                finite: [&a.finite[..], &b.finite].concat(),
                infinite: [&a.infinite[..], &b.infinite].concat(),
            };
            a.iter().flat_map(|a| b.iter().map(move |b| (a, b))).map(both).collect()
        }
        Expression::Number(_) | Expression::Alias(_) | Expression::Not(_) => return Err(wrong()),
    })
}
