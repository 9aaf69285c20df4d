//! The states of a program whose positions are its steps: a place of the step graph, and values.

use std::sync::Arc;

use indexmap::IndexSet;
use muprove_ir::model::ActionId;
use muprove_ir::program::Instruction;
use muprove_ir::steps::{PlaceId, Role, StepGraph};
use muprove_ir::{Formula, Var};
use muprove_temporal::modal::Proposition;
use muprove_temporal::relevant_variables;

use super::values::{Executor, Valuation, conditions};
use super::{Obstacle, Semantics, Step, within_limit};

type State = (PlaceId, Valuation);

pub struct Steps<'a> {
    executor: Executor<'a>,
    graph: &'a StepGraph,
    atoms: &'a [Proposition],
    relevant: Vec<Arc<[Var]>>,
    library: Vec<bool>,
}

impl<'a> Steps<'a> {
    pub fn new(
        executor: Executor<'a>,
        graph: &'a StepGraph,
        atoms: &'a [Proposition],
    ) -> Steps<'a> {
        let relevant =
            relevant_variables(graph, &conditions(atoms).flat_map(Formula::vars).collect());
        Steps { library: executor.program.library_nodes(), executor, graph, atoms, relevant }
    }

    /// The transitions from a state, some of which may lead to inner places.
    fn transitions(
        &mut self,
        (place, values): &State,
    ) -> Result<Option<Vec<Step<State>>>, Obstacle> {
        let (place, mut steps) = (&self.graph[*place], Vec::new());
        if let Some(cause) = place.unmodelled() {
            return Err(Obstacle::Unlisted(cause));
        }
        let node = &self.executor.program[place.node];
        for transition in &place.transitions {
            let span = match (&node.instruction, transition.block) {
                (Instruction::Blocks(blocks), Some(block)) => blocks[block].span,
                _ => {
                    let outward = [place.node].into_iter().chain(place.calls.iter().rev().copied());
                    let mut own = outward.filter(|node| !self.library[node.0]);
                    own.next().and_then(|node| self.executor.program[node].span)
                }
            };
            for mut after in self.executor.run(&transition.commands, values)? {
                after
                    .retain(|var, _| self.relevant[transition.target.0].binary_search(var).is_ok());
                steps.push(Step {
                    action: ActionId::NONE,
                    span,
                    target: (transition.target, after),
                });
            }
        }
        Ok((!steps.is_empty() || matches!(place.role, Role::Setup | Role::Running | Role::Inner))
            .then_some(steps))
    }
}

impl Semantics for Steps<'_> {
    type State = State;

    fn initial(&mut self) -> Result<Vec<Self::State>, Obstacle> {
        let starts = self.executor.arbitrary(self.relevant[StepGraph::START.0].iter().copied())?;
        let (mut found, mut initial) = (
            IndexSet::<_>::from_iter(starts.into_iter().map(|own| (StepGraph::START, own))),
            Vec::new(),
        );
        for next in 0.. {
            let Some(state) = found.get_index(next).cloned() else { break };
            match self.graph[state.0].role {
                Role::Setup => {
                    found.extend(self.steps(&state)?.into_iter().flatten().map(|step| step.target))
                }
                Role::Running | Role::Choosing | Role::Inner | Role::Ended(_) => {
                    initial.push(state)
                }
            }
            within_limit(found.len())?;
        }
        Ok(initial)
    }

    fn steps(&mut self, state: &Self::State) -> Result<Option<Vec<Step<Self::State>>>, Obstacle> {
        let Some(mut pending) = self.transitions(state)? else { return Ok(None) };
        let (mut inner, mut steps) = (IndexSet::new(), Vec::new());
        pending.reverse();
        while let Some(step) = pending.pop() {
            if self.graph[step.target.0].role != Role::Inner {
                steps.push(step);
            } else if inner.insert(step.target.clone()) {
                pending.extend(self.transitions(&step.target)?.into_iter().flatten());
                within_limit(inner.len())?;
            }
        }
        Ok(Some(steps))
    }

    fn observe(
        &mut self,
        (place, values): Self::State,
        ended: bool,
    ) -> Result<(Valuation, Vec<bool>), Obstacle> {
        let truths = self.atoms.iter().map(|atom| match atom {
            Proposition::Condition(condition) => self.executor.truth(condition, &values),
            Proposition::At(label) => Ok(self.graph[place].labels.contains(label)),
            _ => Ok(ended && matches!(atom, Proposition::Terminated)),
        });
        let truths = truths.collect::<Result<_, _>>()?;
        Ok((values, truths))
    }
}
