//! Looks for a finite run that shows a formula's truth, by unfolding it lazily along the model.

use indexmap::{IndexMap, IndexSet};
use muprove_ir::Fixpoint;
use muprove_ir::model::StateId;
use muprove_temporal::higher::{Parameter, Term, TermId};

use super::evaluate::Evaluator;
use crate::rows::Moment;

/// The unfolding may be endless. It gets a few claims for each term, state and argument that the
/// evaluation has met, within these bounds, and besides a few for each state.
const CLAIMS: (usize, usize) = (5_000, 1_000_000);
const FEW: usize = 4;

/// A term, and the number of its environment.
type Closure = (TermId, usize);

/// That the closure has this truth in the state.
type Claim = (Closure, StateId, bool);

/// The steps of a run from `state` that gives the formula this `truth` whatever else the model does.
pub fn shortest<'a>(
    evaluator: &mut Evaluator<'a>,
    state: StateId,
    truth: bool,
) -> Option<Vec<Moment<'a>>> {
    let (terms, states) = (evaluator.formula.terms.len(), evaluator.model.size());
    let limit =
        (FEW * terms * states).saturating_mul(evaluator.arguments + 1).clamp(CLAIMS.0, CLAIMS.1)
            + 2 * FEW * states;
    let mut claims = IndexMap::from([(((evaluator.formula.root, 0), state, truth), (0, None))]);
    let mut search = Search { evaluator, environments: [Vec::new()].into() };
    for current in (0..).take_while(|&current| current < limit) {
        let claim @ ((term, _), state, truth) = *claims.get_index(current)?.0;
        match search.reasons(claim) {
            Some(reasons) => reasons
                .into_iter()
                .for_each(|(reason, step)| _ = claims.entry(reason).or_insert((current, step))),
            None if search.evident(term, state, truth) == Some(true) => {
                let way =
                    std::iter::successors(Some(current), |&own| (own > 0).then(|| claims[own].0));
                let mut steps: Vec<Moment> = way.filter_map(|own| claims[own].1).collect();
                steps.reverse();
                return Some(steps);
            }
            None => {}
        }
    }
    None
}

struct Search<'e, 'a> {
    evaluator: &'e mut Evaluator<'a>,
    environments: IndexSet<Vec<(Parameter, Closure)>>,
}

impl<'a> Search<'_, 'a> {
    /// The claims of which each implies this one, or `None` if no single run can show it.
    fn reasons(
        &mut self,
        ((term, environment), state, truth): Claim,
    ) -> Option<Vec<(Claim, Option<Moment<'a>>)>> {
        let (model, formula) = (self.evaluator.model, self.evaluator.formula);
        let here = |closure| ((closure, state, truth), None);
        Some(match &formula[term] {
            Term::Atom(_) => return None,
            Term::Parameter(_) => vec![here(self.closure(term, environment))],
            Term::Not(operand) => vec![(((*operand, environment), state, !truth), None)],
            Term::Junction(junction, parts) if junction.unit() != truth => {
                parts.map(|own| here((own, environment))).into()
            }
            Term::Junction(_, [a, b]) => {
                let (side, rest) = if formula.is_closed(*a) { (*a, *b) } else { (*b, *a) };
                Vec::from_iter(self.evident(side, state, truth)?.then(|| here((rest, environment))))
            }
            Term::Step(paths, ..) if paths.junction().unit() == truth => return None,
            Term::Step(_, None, operand) if model.transitions.of(state).is_empty() => {
                vec![here((*operand, environment))]
            }
            Term::Step(_, actions, operand) => {
                let all = model.transitions.of(state).iter();
                let allowed = all.filter(|own| {
                    actions.as_ref().is_none_or(|(actions, _)| actions.contains(own.action))
                });
                allowed
                    .map(|own| {
                        (
                            ((*operand, environment), own.target, truth),
                            Some(Moment::Step(state, own)),
                        )
                    })
                    .collect()
            }
            Term::Let(own, [value, body]) => {
                vec![here((*body, self.extended(environment, *own, &[*own], &[*value])))]
            }
            Term::Solve(function, arguments) | Term::Call(function, arguments) => {
                let own = &formula[*function];
                if (own.fixpoint == Fixpoint::Least) != truth {
                    return None;
                }
                vec![here((
                    own.body,
                    self.extended(environment, own.first_inner, &own.parameters, arguments),
                ))]
            }
        })
    }

    /// Whether the term has that truth, if it is closed.
    fn evident(&mut self, term: TermId, state: StateId, truth: bool) -> Option<bool> {
        self.evaluator
            .formula
            .is_closed(term)
            .then(|| self.evaluator.truth(term, state.index()) == truth)
    }

    fn closure(&self, term: TermId, environment: usize) -> Closure {
        match self.evaluator.formula[term] {
            Term::Parameter(own) => {
                self.environments[environment]
                    .iter()
                    .rfind(|entry| entry.0 == own)
                    .expect("it is in scope")
                    .1
            }
            _ => (term, if self.evaluator.formula.is_closed(term) { 0 } else { environment }),
        }
    }

    /// The environment's parameters before `end`, and new ones with these arguments.
    fn extended(
        &mut self,
        environment: usize,
        end: Parameter,
        parameters: &[Parameter],
        arguments: &[TermId],
    ) -> usize {
        let outer = self.environments[environment].iter().copied().filter(|entry| entry.0 < end);
        let inner = parameters
            .iter()
            .copied()
            .zip(arguments.iter().map(|&own| self.closure(own, environment)));
        self.environments.insert_full(outer.chain(inner).collect()).0
    }
}
