//! Horn clauses for a system with only ν and ∀. Their predicates say where the system's fail.

use std::collections::{BTreeMap, BTreeSet};

use muprove_ir::{Formula, Junction, Predicate, Substitution, System, Term, Var};

use crate::smt::{Prover, Validity};

/// A product of more cases than this gets a predicate for one of its factors.
const MOST_CASES: usize = 48;

pub struct Horn {
    pub names: Vec<String>,
    pub arities: Vec<usize>,
    pub clauses: Vec<Clause>,
}

/// `head ⇐ constraint ∧ premises`, where no head is false.
pub struct Clause {
    pub head: Option<Application>,
    pub constraint: Formula,
    pub premises: Premises,
}

pub type Application = (Predicate, Vec<Term>);
pub type Premises = BTreeSet<Application>;

/// A disjunction: the constraint that goes with each set of premises.
type Cases = BTreeMap<Premises, Formula>;

pub fn clauses(system: &System) -> Horn {
    let names = system.equations.iter().map(|equation| equation.name.clone()).collect();
    let arities = system.equations.iter().map(|equation| equation.arity()).collect();
    let mut builder = Builder {
        horn: Horn { names, arities, clauses: Vec::new() },
        prover: Prover::default(),
        unused: 0,
    };
    for predicate in system.predicates() {
        builder.define(Some(predicate), &system[predicate].body.dual());
    }
    builder.define(None, &system.query.dual());
    builder.horn
}

impl Horn {
    /// The clauses read from the query on, so that the predicates say what it reaches.
    /// That needs every clause to have at most one premise.
    pub fn reversed(&self) -> Option<Horn> {
        let reverse = |clause: &Clause| {
            (clause.premises.len() <= 1).then(|| Clause {
                head: clause.premises.first().cloned(),
                constraint: clause.constraint.clone(),
                premises: clause.head.iter().cloned().collect(),
            })
        };
        let clauses = self.clauses.iter().map(reverse).collect::<Option<_>>()?;
        Some(Horn { names: self.names.clone(), arities: self.arities.clone(), clauses })
    }

    /// Lets each predicate be derived only where its invariant holds.
    pub fn restrict(&mut self, invariants: &[Formula]) {
        for clause in &mut self.clauses {
            let invariant = clause.head.iter().map(|(head, _)| invariants[head.0].clone());
            clause.constraint = Formula::and(invariant.chain([clause.constraint.clone()]));
        }
    }

    /// Adds a clause whose head is on `Var(0)`, `Var(1)` and so on.
    fn add(&mut self, head: Option<Predicate>, constraint: Formula, premises: Premises) {
        let head =
            head.map(|head| (head, (0..self.arities[head.0]).map(|i| Var(i).into()).collect()));
        self.clauses.push(Clause { head, constraint, premises });
    }
}

struct Builder {
    horn: Horn,
    prover: Prover,
    unused: usize,
}

impl Builder {
    fn define(&mut self, head: Option<Predicate>, body: &Formula) {
        self.unused = head.map_or(0, |head| self.horn.arities[head.0]);
        let body = self.opened(body, &mut Substitution::new(0));
        for (premises, constraint) in self.cases(&body) {
            self.horn.add(head, constraint, premises);
        }
    }

    /// Drops the quantifiers, which are all ∃, and gives each a variable of its own.
    fn opened(&mut self, formula: &Formula, renaming: &mut Substitution) -> Formula {
        match formula {
            Formula::Junction(junction, parts) => {
                Formula::junction(*junction, parts.iter().map(|part| self.opened(part, renaming)))
            }
            Formula::Quantified(_, var, body) => {
                renaming.set(*var, Var(self.unused).into());
                self.unused += 1;
                self.opened(body, renaming)
            }
            Formula::Bool(_) | Formula::Atom(..) | Formula::Call(..) => renaming.formula(formula),
        }
    }

    fn cases(&mut self, formula: &Formula) -> Cases {
        match formula {
            Formula::Call(callee, arguments) => {
                [([(*callee, arguments.clone())].into(), Formula::TRUE)].into()
            }
            Formula::Junction(Junction::Or, parts) if formula.has_calls() => {
                gather(parts.iter().flat_map(|part| self.cases(part)))
            }
            Formula::Junction(Junction::And, parts) if formula.has_calls() => parts.iter().fold(
                [(Premises::new(), Formula::TRUE)].into(),
                |so_far: Cases, part| {
                    let mut factor = self.cases(part);
                    if so_far.len() > 1 && so_far.len() * factor.len() > MOST_CASES {
                        factor = self.named(part, factor);
                    }
                    self.product(&so_far, &factor)
                },
            ),
            _ => gather([(Premises::new(), formula.clone())]),
        }
    }

    /// Leaves out each case that those with fewer premises cover. So a branch, which reads
    /// `(c ∨ P) ∧ (¬c ∨ Q)`, gives no clause with both premises.
    fn product(&self, left: &Cases, right: &Cases) -> Cases {
        let pairs = left.iter().flat_map(|a| right.iter().map(move |b| (a, b)));
        let all = gather(pairs.map(|(a, b)| (a.0 | b.0, Formula::and([a.1.clone(), b.1.clone()]))));
        let covered = |premises: &Premises, constraint: &Formula| {
            let smaller = all
                .iter()
                .filter(|(other, _)| other.len() < premises.len() && other.is_subset(premises));
            let cover = Formula::or(smaller.map(|(_, constraint)| constraint.clone()));
            self.prover.decide(&constraint.clone().implies(cover)) == Validity::Valid
        };
        let new = |premises: &Premises| {
            premises.len() > 1 && !left.contains_key(premises) && !right.contains_key(premises)
        };
        let needed = all
            .iter()
            .filter(|(premises, constraint)| !(new(premises) && covered(premises, constraint)));
        needed.map(|(premises, constraint)| (premises.clone(), constraint.clone())).collect()
    }

    /// One case: a new predicate that `cases`, those of `formula`, define.
    fn named(&mut self, formula: &Formula, cases: Cases) -> Cases {
        let (head, free) = (Predicate(self.horn.arities.len()), formula.vars());
        self.horn.names.push(format!("Part{}", head.0));
        self.horn.arities.push(free.len());
        let mut renaming = Substitution::onto(&free);
        for (premises, constraint) in cases {
            let renamed = |(callee, arguments): (Predicate, Vec<Term>)| {
                (callee, arguments.iter().map(|a| renaming.term(a)).collect())
            };
            let premises = premises.into_iter().map(renamed).collect();
            self.horn.add(Some(head), renaming.formula(&constraint), premises);
        }
        [([(head, free.into_iter().map(Term::var).collect())].into(), Formula::TRUE)].into()
    }
}

fn gather(cases: impl IntoIterator<Item = (Premises, Formula)>) -> Cases {
    let mut all: BTreeMap<Premises, Vec<Formula>> = BTreeMap::new();
    for (premises, constraint) in
        cases.into_iter().filter(|(_, constraint)| *constraint != Formula::FALSE)
    {
        all.entry(premises).or_default().push(constraint);
    }
    all.into_iter().map(|(premises, constraints)| (premises, Formula::or(constraints))).collect()
}
