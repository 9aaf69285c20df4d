//! Values with their drifts. Variables come in threes: one that drifts, what a turn adds to it, and
//! one that does not drift.

use muprove_ir::{Factor, Formula, Relation, Term, Var};

use crate::smt::Session;

/// An atom on up to so many choices between constants is split into their cases.
const MOST_CHOICES: usize = 3;

#[derive(Default)]
pub struct Symbols {
    /// How many variables there are.
    pub count: usize,
}

impl Symbols {
    pub fn value(&mut self) -> Term {
        self.count += 3;
        Var(self.count - 3).into()
    }

    pub fn steady(&mut self) -> Term {
        self.count += 3;
        Var(self.count - 1).into()
    }

    /// A proposition.
    pub fn flag(&mut self, session: &mut Session) -> Formula {
        self.count += 3;
        session.flag(Var(self.count - 1))
    }
}

/// What a turn adds to a sum of symbols.
pub fn drift(term: &Term) -> Term {
    let each = term.summands().iter().filter_map(|(factor, scale)| match factor {
        Factor::Var(var) if var.0 % 3 == 0 => Some((Factor::Var(Var(var.0 + 1)), scale.clone())),
        _ => None,
    });
    Term::sum(each.collect(), 0.into())
}

/// That the formula holds, and unless this is the `stem` after any number of turns by the same atoms.
pub fn lasting(formula: &Formula, stem: &Formula) -> Formula {
    let stays = |relation, term: &Term| {
        let later = Formula::or([stem.clone(), Formula::atom(relation, drift(term))]);
        Formula::and([Formula::atom(relation, term.clone()), later])
    };
    match formula {
        Formula::Atom(relation, term)
            if term.summands().len() <= MOST_CHOICES
                && term.summands().iter().all(|own| matches!(own.0, Factor::Ite(_)))
                && let Some((first @ Factor::Ite(parts), _)) = term.summands().first() =>
        {
            let case = |condition: Formula, value: &Term| {
                let own =
                    term.map_factors(
                        |own| if own == first { value.clone() } else { own.clone().into() },
                    );
                Formula::and([condition, lasting(&Formula::atom(*relation, own), stem)])
            };
            Formula::or([case(parts.0.clone(), &parts.1), case(parts.0.dual(), &parts.2)])
        }
        Formula::Atom(_, term) if drift(term).constant().is_some() => formula.clone(),
        Formula::Atom(Relation::Ne, term) => {
            Formula::or([term.clone() - 1, -term.clone() - 1].map(|own| stays(Relation::Ge, &own)))
        }
        Formula::Atom(relation, term) => stays(*relation, term),
        Formula::Junction(junction, parts) => {
            Formula::junction(*junction, parts.iter().map(|own| lasting(own, stem)))
        }
        Formula::Bool(_) => formula.clone(),
        Formula::Call(..) | Formula::Quantified(..) => Formula::FALSE,
    }
}
