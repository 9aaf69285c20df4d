//! Cycles of steps, each composed into one relation.

use muprove_ir::{Formula, Term, Var};

use crate::flow::Flow;
use crate::ranking::Step;
use crate::smt::{Session, Stuck};

/// A search for cycles of one length looks at no more paths than this.
const MOST_PATHS: usize = 400;

/// Its variables are the first node's parameters, and then the choices on the way.
#[derive(Clone)]
pub struct Cycle<'a> {
    pub steps: Vec<&'a Step>,
    /// The arguments at each step's source, and last those after the turn.
    pub states: Vec<Vec<Term>>,
    /// A conjunction of linear constraints.
    pub guard: Formula,
    pub variables: usize,
}

impl<'a> Cycle<'a> {
    pub fn node(&self) -> usize {
        self.steps[0].from
    }

    pub fn arity(&self) -> usize {
        self.states[0].len()
    }

    pub fn after(&self) -> &[Term] {
        &self.states[self.steps.len()]
    }

    fn then(&self, step: &'a Step) -> Cycle<'a> {
        let choices = step.variables - self.after().len();
        let fresh = (0..choices).map(|i| Term::var(Var(self.variables + i)));
        let values: Vec<Term> = self.after().iter().cloned().chain(fresh).collect();
        let mut longer = self.clone();
        longer.steps.push(step);
        longer.states.push(step.arguments.iter().map(|argument| argument.on(&values)).collect());
        longer.guard = Formula::and([longer.guard, step.guard.on(&values)]);
        longer.variables += choices;
        longer
    }
}

/// Cycles of so many decisive `steps` that the invariants allow. One of them at least may `begin`
/// a cycle, and of the rotations only those are given that begin with the earliest such step.
pub fn cycles<'a>(
    session: &mut Session,
    flow: &Flow,
    steps: &'a [Step],
    length: usize,
    begins: impl Fn(&Step) -> bool,
) -> Result<Vec<Cycle<'a>>, Stuck> {
    let (mut found, firsts) =
        (Vec::new(), steps.iter().filter(|own| own.decisive && begins(own)).count());
    for (position, first) in steps.iter().enumerate().filter(|own| own.1.decisive && begins(own.1))
    {
        let node = &flow.nodes[first.from];
        let allowed =
            |(i, step): &(usize, &Step)| step.decisive && (*i >= position || !begins(step));
        let others: Vec<&Step> =
            steps.iter().enumerate().filter(allowed).map(|own| own.1).collect();
        let distances = distances(&others, first.from, flow.nodes.len());
        let start = vec![Term::parameters(node.arity)];
        let start =
            Cycle { steps: Vec::new(), states: start, guard: Formula::TRUE, variables: node.arity };
        let (mut pending, mut fuel) =
            (vec![start.then(first)], (MOST_PATHS / firsts).max(4 * length));
        session.assuming(&node.invariant, |session| {
            while let Some(path) = pending.pop().filter(|_| fuel > 0) {
                let (at, left) = (path.steps[path.steps.len() - 1].to, length - path.steps.len());
                if distances[at] > left {
                    continue;
                }
                fuel -= 1;
                match session.satisfiable(&path.guard)? {
                    false => {}
                    true if left == 0 => found.push(path),
                    true => pending.extend(
                        others.iter().filter(|own| own.from == at).map(|own| path.then(own)),
                    ),
                }
            }
            Ok(())
        })?;
    }
    Ok(found)
}

/// For each node, the fewest steps from it to `goal`.
fn distances(steps: &[&Step], goal: usize, nodes: usize) -> Vec<usize> {
    let backward = steps.iter().map(|step| (step.to, step.from));
    let mut graph = petgraph::graphmap::DiGraphMap::<usize, ()>::from_edges(backward);
    graph.add_node(goal);
    let known = petgraph::algo::dijkstra(&graph, goal, None, |_| 1);
    (0..nodes).map(|node| known.get(&node).copied().unwrap_or(usize::MAX)).collect()
}
