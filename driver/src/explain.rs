//! `--explain`: a certificate's invariants and rankings, in the terms of the source.

use std::collections::BTreeMap;

use muprove_backend::certificate::{Certificate, Claim, Component, Side, Table};
use muprove_backend::simplify::tidy;
use muprove_backend::{Budget, Tally, census, isolated};
use muprove_evidence::explanation::{Explanation, Lemma};
use muprove_evidence::names::Names;
use muprove_ir::notation::Notation;
use muprove_ir::program::{Kind, NodeId};
use muprove_ir::{
    FileId, Formula, Junction, Predicate, Quantifier, Relation, Sources, Substitution, Term, Var,
};
use muprove_temporal::translate::Subject;

use crate::problem::{Problem, Question};
use crate::route::Route;

pub fn explain(problem: &Problem, certificate: &Certificate, sources: &Sources) -> Explanation {
    let system = problem.system();
    let mut lemmas = Lemmas::new(problem, certificate.side, sources);
    for (predicate, entry) in system.predicates().zip(&certificate.entries) {
        let names = lemmas.parameters(predicate);
        for claim in entry.claims() {
            let (invariant, ranking) = argument(claim, &names);
            if invariant != Formula::FALSE {
                // The variables that a quantifier binds come after the names.
                let signals = if invariant.has_quantifiers() {
                    BTreeMap::new()
                } else {
                    lemmas.signals(predicate)
                };
                let mut names = names.clone();
                let invariant = with_atoms(&invariant, &signals, &mut names);
                lemmas.add(predicate, Notation::c(&names).formula(&invariant), ranking, None);
            }
        }
    }
    lemmas.sorted()
}

/// How many states a table has at each place, and between which values their variables lie.
pub fn summarise(
    problem: &Problem,
    table: &Table,
    sources: &Sources,
    budget: &Budget,
) -> Option<Explanation> {
    let (system, mut lemmas) = (problem.system(), Lemmas::new(problem, table.side, sources));
    for Tally { predicate, states, ranges } in isolated(budget, || census(system, table)).ok()?? {
        let predicate = Predicate(predicate);
        // Temporaries, pointers and arrays mean nothing as numbers.
        let plain = |position: usize| match problem.question() {
            Some(Question { program, route: Route::Steps(_, translation), .. }) => {
                program.variables[translation.origins[predicate.0].variables[position].0].kind
                    == Kind::Named
            }
            _ => !system.has_arrays(),
        };
        let named = lemmas
            .parameters(predicate)
            .into_iter()
            .zip(ranges)
            .enumerate()
            .filter(|own| plain(own.0) && Tally::is_of_integers(&own.1.1));
        let bounds = named.map(|(_, (name, range))| match range.into_inner() {
            (low, high) if low == high => format!("{name} == {low}"),
            (low, high) => format!("{low} <= {name} <= {high}"),
        });
        let bounds = Some(Vec::from_iter(bounds).join(", ")).filter(|own| !own.is_empty());
        lemmas.add(predicate, bounds.unwrap_or("true".to_owned()), Vec::new(), Some(states));
    }
    Some(lemmas.sorted())
}

/// What has been said so far, but for the library's code.
struct Lemmas<'a> {
    problem: &'a Problem,
    holds: bool,
    sources: &'a Sources,
    library: Vec<bool>,
    names: Option<Names>,
    all: Vec<Lemma>,
}

impl<'a> Lemmas<'a> {
    fn new(problem: &'a Problem, side: Side, sources: &'a Sources) -> Lemmas<'a> {
        let library = problem.question().map(|own| own.program.library_nodes()).unwrap_or_default();
        let names = problem.question().map(|own| Names::of(&own.program));
        Lemmas { problem, holds: side == Side::Problem, sources, library, names, all: Vec::new() }
    }

    /// The parameters that tell of a call or a return, each with its function.
    fn signals(&self, predicate: Predicate) -> BTreeMap<Var, &'a str> {
        let Some(Question { program, route: Route::Steps(_, translation), .. }) =
            self.problem.question()
        else {
            return BTreeMap::new();
        };
        let parameters = translation.origins[predicate.0].variables.iter().zip(0..);
        parameters
            .filter_map(|(var, own)| Some((Var(own), program.legend.signals.get(var)?.as_str())))
            .collect()
    }

    /// As a trace calls them.
    fn parameters(&self, predicate: Predicate) -> Vec<String> {
        match self.problem.question().map(|own| &own.route).zip(self.names.as_ref()) {
            Some((Route::Steps(_, translation), names)) => {
                let variables = translation.origins[predicate.0].variables.iter();
                variables.map(|var| names.all[var.0].clone()).collect()
            }
            _ => self.problem.system()[predicate].parameters.to_vec(),
        }
    }

    fn add(
        &mut self,
        predicate: Predicate,
        invariant: String,
        ranking: Vec<String>,
        states: Option<usize>,
    ) {
        let Lemmas { problem, holds, sources, .. } = *self;
        let (span, claim) = match problem.question() {
            Some(question) => match subject(question, predicate, holds, sources) {
                (node, _) if self.library[node.0] => return,
                (node, claim) => (question.program[node].span, claim),
            },
            None => (None, format!("`{}` is {holds}", problem.system()[predicate].name)),
        };
        let (line, text) = span.map(|span| (sources.line(span), sources.excerpt(span))).unzip();
        let file =
            span.filter(|own| own.file != FileId(0)).map(|own| sources.name(own.file).to_owned());
        self.all.push(Lemma { line, text, claim, invariant, ranking, states, file });
    }

    fn sorted(mut self) -> Explanation {
        self.all.sort_by_key(|lemma| (lemma.file.clone(), lemma.line));
        Explanation(self.all)
    }
}

/// A predicate's place, and what it says if it `holds`, or else its negation.
fn subject(
    question: &Question,
    predicate: Predicate,
    holds: bool,
    sources: &Sources,
) -> (NodeId, String) {
    match &question.route {
        Route::Summaries(summaries) => summaries.describe(predicate, holds),
        Route::Steps(graph, translation) => {
            let origin = &translation.origins[predicate.0];
            let claim = match origin.subject {
                Subject::Setup if holds => {
                    "the property holds in every initial state that follows".to_owned()
                }
                Subject::Setup => "the property fails in an initial state that follows".to_owned(),
                Subject::Part(part, _) | Subject::Pending(part, _) => {
                    translation.modal.describe(part, holds, sources)
                }
            };
            (graph[origin.place].node, claim)
        }
    }
}

/// The claim's region without its counters, and its ranking functions. That of a counter is its
/// least value.
fn argument(claim: &Claim, parameters: &[String]) -> (Formula, Vec<String>) {
    let counters = parameters.len()..parameters.len() + claim.counters();
    let mut names = parameters.to_vec();
    names.extend((1..=counters.len()).map(|i| format!("turns#{i}")));
    let (notation, region) = (Notation::c(&names), factored(tidy(&claim.region, names.len())));
    let invariant =
        tidy(&region.clone().bind(Quantifier::Exists, counters.clone().map(Var)), names.len());
    let ranking = counters.clone().map(Var).map(|counter| {
        let conjuncts: Vec<&Formula> =
            region.parts(Junction::And).iter().filter(|part| part.mentions(counter)).collect();
        let all: Vec<_> = conjuncts.iter().map(|conjunct| lower_bound(conjunct, counter)).collect();
        let exceeded = |term: &Term| {
            all.iter().flatten().any(|(other, elsewhere)| {
                let less = Formula::and([invariant.clone(), Formula::lt(other, term)]);
                other != term
                    && *elsewhere == Formula::FALSE
                    && tidy(&less, names.len()) == Formula::FALSE
            })
        };
        let mut needed: Vec<_> = all
            .iter()
            .filter(|bound| !bound.as_ref().is_some_and(|(term, _)| exceeded(term)))
            .collect();
        needed.extend(all.first().filter(|_| needed.is_empty()));
        let bounds = needed.into_iter().map(|bound| {
            let (term, elsewhere) = bound.as_ref()?;
            Some(match elsewhere {
                Formula::Bool(false) => notation.term(term),
                _ => format!(
                    "({} ? {} : 0)",
                    notation.formula(&elsewhere.dual()),
                    notation.term(term)
                ),
            })
        });
        match bounds.collect::<Option<Vec<_>>>().as_deref() {
            Some([]) => "0".to_owned(),
            Some([only]) => only.clone(),
            Some(several) => format!("max({})", several.join(", ")),
            None => {
                let condition = Formula::and(conjuncts.into_iter().cloned());
                format!("the least {} with {}", notation.var(counter), notation.formula(&condition))
            }
        }
    });
    let mut bounds = ranking;
    let ranking = claim.rank.iter().flatten().filter_map(|component| match component {
        Component::Counter { .. } => bounds.next(),
        Component::Term(term) => term.constant().is_none().then(|| notation.term(term)),
    });
    let ranking: Vec<String> = ranking.collect();
    (invariant, if ranking.iter().all(|bound| bound == "0") { Vec::new() } else { ranking })
}

/// The formula with `call(f)` and `return(f)`, which get `names`, for its tests of the `signals`.
fn with_atoms(
    formula: &Formula,
    signals: &BTreeMap<Var, &str>,
    names: &mut Vec<String>,
) -> Formula {
    if let Formula::Junction(junction, parts) = formula {
        let parts = Vec::from_iter(parts.iter().map(|own| with_atoms(own, signals, names)));
        return Formula::junction(*junction, parts);
    }
    let (Formula::Atom(..), &[var]) = (formula, &Vec::from_iter(formula.vars())[..]) else {
        return formula.clone();
    };
    let Some(function) = signals.get(&var) else { return formula.clone() };
    let [otherwise, on_call, on_return] =
        [0, 1, 2].map(|own| Substitution::one(formula, var, &own.into()) == Formula::TRUE);
    let exceptions =
        [("call", on_call), ("return", on_return)].into_iter().filter(|own| own.1 != otherwise);
    let exception = Formula::or(exceptions.map(|(atom, _)| {
        names.push(format!("{atom}({function})"));
        Formula::ne(Var(names.len() - 1), 0)
    }));
    if otherwise { exception.dual() } else { exception }
}

/// Takes out what all cases of a disjunction share.
fn factored(formula: Formula) -> Formula {
    let conjuncts = formula.parts(Junction::And).iter().map(|conjunct| {
        let cases: Vec<&[Formula]> =
            conjunct.parts(Junction::Or).iter().map(|case| case.parts(Junction::And)).collect();
        let shared = |part: &&Formula| cases.iter().all(|case| case.contains(part));
        let rest = cases
            .iter()
            .map(|case| Formula::and(case.iter().filter(|part| !shared(part)).cloned()));
        Formula::and(
            cases
                .iter()
                .take(1)
                .flat_map(|case| case.iter().filter(shared).cloned())
                .chain([Formula::or(rest)]),
        )
    });
    Formula::and(conjuncts)
}

/// `(t, c)` if the formula is `counter ≥ t ∨ c`.
fn lower_bound(formula: &Formula, counter: Var) -> Option<(Term, Formula)> {
    let (own, rest): (Vec<&Formula>, Vec<&Formula>) =
        formula.parts(Junction::Or).iter().partition(|part| part.mentions(counter));
    let [Formula::Atom(Relation::Ge, term)] = own[..] else { return None };
    let (_, offset) = term.isolate(counter).filter(|(coefficient, _)| *coefficient == 1.into())?;
    Some((-offset, Formula::or(rest.into_iter().cloned())))
}
