//! The call graph of a system.

use muprove_ir::{Formula, Predicate, System};
use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;

/// The predicates that `formula` calls, each once.
pub fn callees(formula: &Formula) -> Vec<Predicate> {
    let mut callees: Vec<Predicate> =
        formula.calls().into_iter().map(|(callee, _)| callee).collect();
    callees.sort();
    callees.dedup();
    callees
}

/// A depth-first search from the query.
pub struct Traversal {
    /// The predicates that it reaches, each after those that it first reaches from there.
    pub postorder: Vec<Predicate>,
    /// For each predicate, whether a call leads back to it. Every cycle has such a one.
    pub heads: Vec<bool>,
}

impl Traversal {
    pub fn of(system: &System) -> Traversal {
        let count = system.equations.len();
        let (mut seen, mut open) = (vec![false; count], vec![false; count]);
        let mut traversal = Traversal { postorder: Vec::new(), heads: vec![false; count] };
        let mut stack = vec![(None, callees(&system.query).into_iter())];
        while let Some((caller, rest)) = stack.last_mut() {
            match (rest.next(), *caller) {
                (Some(callee), _) if seen[callee.0] => traversal.heads[callee.0] |= open[callee.0],
                (Some(callee), _) => {
                    (seen[callee.0], open[callee.0]) = (true, true);
                    stack.push((Some(callee), callees(&system[callee].body).into_iter()));
                }
                (None, finished) => {
                    finished.into_iter().for_each(|Predicate(done)| open[done] = false);
                    traversal.postorder.extend(finished);
                    stack.pop();
                }
            }
        }
        traversal
    }
}

/// A strongly connected component.
pub struct Component {
    pub members: Vec<Predicate>,
    pub cyclic: bool,
}

/// For each predicate, the position of its component. No call goes to a higher one.
///
/// Simplification may hide a level between two components, so every rank begins with this.
pub fn positions(system: &System) -> Vec<usize> {
    let mut positions = vec![0; system.equations.len()];
    for (position, own) in
        components(system, &Vec::from_iter(system.predicates())).iter().enumerate()
    {
        own.members.iter().for_each(|member| positions[member.0] = position);
    }
    positions
}

/// The components of the calls among `members`, callees first.
pub fn components(system: &System, members: &[Predicate]) -> Vec<Component> {
    let mut graph = DiGraphMap::<Predicate, ()>::new();
    members.iter().for_each(|&member| _ = graph.add_node(member));
    for &caller in members {
        for callee in callees(&system[caller].body) {
            if graph.contains_node(callee) {
                graph.add_edge(caller, callee, ());
            }
        }
    }
    let component = |members: Vec<Predicate>| Component {
        cyclic: members.len() > 1 || graph.contains_edge(members[0], members[0]),
        members,
    };
    kosaraju_scc(&graph).into_iter().map(component).collect()
}
