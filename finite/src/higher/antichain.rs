//! Fixpoints of the form `µX. λZ. base(Z) ∨ X f(Z) ∨ X g(Z) ∨ …`, and their duals. The value is the
//! union of `base` over the arguments that the calls reach, so only the greatest of those matter.

use muprove_ir::model::StateId;
use muprove_ir::{Fixpoint, Junction, Sources};
use muprove_temporal::higher::{FunctionId, Higher, Name, Term, TermId};

use super::Set;
use super::evaluate::{Evaluator, covers, joined};

pub struct Tail<'a> {
    formula: &'a Higher,
    function: FunctionId,
    bases: Vec<TermId>,
    /// The arguments of each call.
    calls: Vec<&'a [TermId]>,
}

/// Arguments, and the earlier ones and the call that gave them.
type Reached = (Vec<Set>, Option<(usize, usize)>);

impl<'a> Tail<'a> {
    /// The function's parts, if it has that form.
    pub fn of(formula: &'a Higher, function: FunctionId) -> Option<Tail<'a>> {
        let own = &formula[function];
        let outer = if own.fixpoint == Fixpoint::Least { Junction::Or } else { Junction::And };
        let recurs = |term: &TermId| formula.free[term.0].contains_key(&Name::Function(function));
        let (mut tail, mut pending) =
            (Tail { formula, function, bases: Vec::new(), calls: Vec::new() }, vec![own.body]);
        while let Some(term) = pending.pop() {
            match &formula[term] {
                _ if !recurs(&term) => tail.bases.push(term),
                Term::Junction(junction, [a, b]) if *junction == outer => pending.extend([b, a]),
                Term::Call(_, arguments) if !arguments.iter().any(recurs) => {
                    tail.calls.push(arguments)
                }
                _ => return None,
            }
        }
        Some(tail)
    }

    /// The function's value, breadth first. If that is only `asked` of some states, it stops once
    /// they are decided, and gives the calls that have led there, the last first.
    pub fn solve(
        &self,
        evaluator: &mut Evaluator,
        arguments: Vec<Set>,
        asked: Option<&[StateId]>,
    ) -> (Set, Option<Vec<usize>>) {
        let (mut value, junction) = evaluator.direction(self.function);
        let (mut reached, mut antichain): (Vec<Reached>, _) = (vec![(arguments, None)], vec![0]);
        let mut first_new = 0;
        while let level @ [_, ..] =
            &Vec::from_iter(antichain.iter().copied().filter(|&own| own >= first_new))[..]
        {
            first_new = reached.len();
            for &current in level {
                evaluator.arguments += usize::from(!reached[current].0.is_empty());
                evaluator.bind(self.function, &reached[current].0);
                value = self
                    .bases
                    .iter()
                    .fold(value, |all, &base| joined(junction, all, &evaluator.value(base)));
                if asked.is_some_and(|asked| {
                    asked.iter().all(|state| value[state.index()] != junction.unit())
                }) {
                    let way = std::iter::successors(reached[current].1, |&(earlier, _)| {
                        reached[earlier].1
                    });
                    return (value, Some(way.map(|(_, call)| call).collect()));
                }
                for (call, arguments) in self.calls.iter().enumerate() {
                    let arguments = evaluator.values(arguments);
                    if !antichain.iter().any(|&other| {
                        covers(self.formula, self.function, &reached[other].0, &arguments)
                    }) {
                        antichain.retain(|&other| {
                            !covers(self.formula, self.function, &arguments, &reached[other].0)
                        });
                        antichain.push(reached.len());
                        reached.push((arguments, Some((current, call))));
                    }
                }
            }
        }
        (value, None)
    }

    /// The actions of these calls, if every call is of the form `X <a>Z` or `X [a]Z`.
    pub fn word(&self, calls: &[usize], sources: &Sources) -> Option<Vec<String>> {
        let parameters = &self.formula[self.function].parameters;
        let action = |arguments: &&[TermId]| match arguments
            .iter()
            .map(|&own| &self.formula[own])
            .collect::<Vec<_>>()[..]
        {
            [Term::Step(_, Some((_, text)), operand)] if matches!(self.formula[*operand], Term::Parameter(own) if own == parameters[0]) => {
                Some(sources.excerpt(*text))
            }
            _ => None,
        };
        let actions: Vec<String> = self.calls.iter().map(action).collect::<Option<_>>()?;
        (!actions.is_empty()).then(|| calls.iter().map(|&call| actions[call].clone()).collect())
    }
}
