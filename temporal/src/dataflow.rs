//! What the translation needs to know about each place of a step graph.

use std::collections::BTreeSet;
use std::sync::Arc;

use fixedbitset::FixedBitSet;
use muprove_ir::Var;
use muprove_ir::program::Command;
use muprove_ir::steps::{PlaceId, Role, StepGraph};

/// For each place, the variables that can influence a guard or the `observed` ones, in order.
pub fn relevant_variables(graph: &StepGraph, observed: &BTreeSet<Var>) -> Vec<Arc<[Var]>> {
    let predecessors = graph.predecessors();
    let mut relevant =
        vec![FixedBitSet::from_iter(observed.iter().map(|var| var.0)); graph.places.len()];
    // Later places come first, which is close to the order in which relevance flows.
    let mut pending: BTreeSet<PlaceId> = graph.ids().collect();
    while let Some(place) = pending.pop_last() {
        let known = relevant[place.0].count_ones(..);
        for transition in &graph[place].transitions {
            let mut needed = relevant[transition.target.0].clone();
            for command in transition.commands.iter().rev() {
                let stored = command.target().filter(|var| needed.contains(var.0));
                stored.iter().for_each(|var| needed.remove(var.0));
                let need = &mut |var: Var| needed.grow_and_insert(var.0);
                match command {
                    Command::Assign(_, term) if stored.is_some() => term.each_var(need),
                    Command::Assign(..) | Command::Havoc(..) => {}
                    Command::Assume(test) | Command::Check(test, _) => test.each_var(need),
                }
            }
            relevant[place.0].union_with(&needed);
        }
        if relevant[place.0].count_ones(..) > known {
            pending.extend(&predecessors[place.0]);
        }
    }
    relevant.iter().map(|own| own.ones().map(Var).collect()).collect()
}

/// For each place, whether a run from it can come to an assumption that would discard it.
pub fn may_be_discarded(graph: &StepGraph) -> Vec<bool> {
    let predecessors = graph.predecessors();
    let mut reached = vec![false; graph.places.len()];
    let discards = |place: &PlaceId| graph[*place].transitions.iter().any(|t| t.may_discard);
    let mut pending: Vec<PlaceId> = graph.ids().filter(discards).collect();
    // What is not modelled may come to any of the assumptions that follow the set-up.
    if pending.iter().any(|place| graph[*place].role != Role::Setup) {
        pending.extend(graph.ids().filter(|place| graph[*place].unmodelled().is_some()));
    }
    while let Some(place) = pending.pop() {
        if !std::mem::replace(&mut reached[place.0], true) {
            pending.extend(&predecessors[place.0]);
        }
    }
    reached
}

/// For each place, whether every step to it leaves the `observed` variables alone and is between
/// running places. Each cycle has a step that goes back in their order, and that does not count.
pub fn unchanged(graph: &StepGraph, observed: &BTreeSet<Var>) -> Vec<bool> {
    let mut unchanged: Vec<bool> =
        graph.places.iter().map(|place| place.role == Role::Running).collect();
    for source in graph.ids() {
        for transition in &graph[source].transitions {
            let mut stored = transition.commands.iter().filter_map(Command::target);
            unchanged[transition.target.0] &= graph[source].role == Role::Running
                && source < transition.target
                && !stored.any(|var| observed.contains(&var));
        }
    }
    unchanged
}
