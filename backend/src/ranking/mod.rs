//! Lexicographic ranks, one component at a time. A component takes away the steps that lower it
//! from a positive value, and what is left falls apart into smaller cycles.

mod farkas;
mod step;

use std::collections::{BTreeMap, BTreeSet};

use muprove_ir::{Fixpoint, Formula, Junction, Level, Term, Var};
use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;

use crate::smt::{Session, Stuck};
use farkas::{Phases, Synthesiser};
pub use step::{Step, steps_around};

/// Multiphase functions are tried up to each depth on a cycle of at most so many steps.
const DEPTHS: [(usize, usize); 5] = [(1, usize::MAX), (2, 20), (3, 6), (4, 2), (6, 1)];

#[derive(Clone)]
pub struct Ranking {
    /// For each node and level, the components.
    pub ranks: Vec<Vec<Vec<Term>>>,
    /// What the ranks do not cover.
    pub knots: Vec<Knot>,
}

/// Strongly connected steps, whose outermost level is a µ.
#[derive(Clone)]
pub struct Knot {
    pub nodes: Vec<usize>,
    pub steps: Vec<Step>,
    pub level: Level,
}

pub struct Ranker<'a> {
    pub session: &'a mut Session,
    levels: &'a [Fixpoint],
    synthesiser: Synthesiser,
}

impl<'a> Ranker<'a> {
    pub fn new(session: &'a mut Session, levels: &'a [Fixpoint]) -> Ranker<'a> {
        Ranker { session, levels, synthesiser: Synthesiser::new() }
    }

    /// Ranks for so many nodes under which the `steps` make progress. One without steps gets none.
    pub fn rank(&mut self, nodes: usize, steps: Vec<Step>) -> Result<Ranking, Stuck> {
        let ranks = vec![vec![Vec::new(); self.levels.len() + 1]; nodes];
        let mut ranking = Ranking { ranks, knots: Vec::new() };
        self.untie(&mut ranking, Knot { nodes: Vec::new(), steps, level: Level(0) })?;
        Ok(ranking)
    }

    /// Extends the ranks of the nodes, which are alike so far, from the given level on.
    pub fn untie(
        &mut self,
        ranking: &mut Ranking,
        Knot { nodes, steps, level }: Knot,
    ) -> Result<(), Stuck> {
        let mut graph = DiGraphMap::<usize, ()>::new();
        nodes.iter().for_each(|&node| _ = graph.add_node(node));
        graph.extend(steps.iter().map(|step| (step.from, step.to)));
        let components = kosaraju_scc(&graph);
        let homes =
            components.iter().enumerate().flat_map(|(i, own)| own.iter().map(move |&n| (n, i)));
        let (homes, mut inside) = (BTreeMap::from_iter(homes), vec![Vec::new(); components.len()]);
        for step in steps.into_iter().filter(|step| homes[&step.from] == homes[&step.to]) {
            inside[homes[&step.from]].push(step);
        }
        for (&node, &position) in homes.iter().filter(|_| inside.len() > 1) {
            ranking.ranks[node][level.0].push((position as i64).into());
        }
        for (nodes, mut steps) in components.into_iter().zip(inside) {
            let Some(level) = steps.iter().map(|step| step.level).min() else { continue };
            if self.levels[level.0] == Fixpoint::Greatest {
                steps.retain(|step| step.level > level);
                self.untie(ranking, Knot { nodes, steps, level: Level(level.0 + 1) })?;
                continue;
            }
            let variables = relevant(&nodes, &steps);
            let mut depths = DEPTHS.into_iter().filter(|&(_, most)| steps.len() <= most);
            match depths.find_map(|(depth, _)| self.synthesiser.find(&variables, &steps, depth)) {
                None => ranking.knots.push(Knot { nodes, steps, level }),
                Some(phases) => {
                    let steps = self.unranked(steps, &phases)?;
                    for (node, functions) in phases.functions {
                        ranking.ranks[node][level.0].extend(functions);
                    }
                    self.untie(ranking, Knot { nodes, steps, level })?;
                }
            }
        }
        Ok(())
    }

    /// The parts of the steps in which no phase falls from a positive value, as far as they are convex.
    fn unranked(&mut self, steps: Vec<Step>, phases: &Phases) -> Result<Vec<Step>, Stuck> {
        let (count, mut rest) = (steps.len(), Vec::new());
        for mut step in steps {
            for (before, after) in
                phases.functions[&step.from].iter().zip(&phases.functions[&step.to])
            {
                let (after, condition) = (after.on(&step.arguments), step.condition());
                if self.session.implies(&condition, &Formula::lt(&after, before))? {
                    step = step.within([Formula::le(before, 0)]);
                } else if self.session.implies(&condition, &Formula::gt(before, 0))? {
                    step = step.within([Formula::eq(after, before)]);
                }
            }
            if self.session.satisfiable(&step.condition())? {
                rest.push(step);
            }
        }
        (rest.len() < count).then_some(rest).ok_or(Stuck)
    }
}

/// For each node, the parameters that a guard of the steps can depend on.
fn relevant(nodes: &[usize], steps: &[Step]) -> BTreeMap<usize, Vec<Var>> {
    let arities: BTreeMap<usize, usize> =
        steps.iter().map(|own| (own.to, own.arguments.len())).collect();
    let mut relevant: BTreeMap<usize, BTreeSet<Var>> =
        nodes.iter().map(|&node| (node, BTreeSet::new())).collect();
    loop {
        let mut grown = false;
        for step in steps {
            let mut needed = step.guard.vars();
            needed.extend(relevant[&step.to].iter().flat_map(|var| step.arguments[var.0].vars()));
            // An invariant may bound a variable that no guard mentions, or one by another.
            let bounded = step.known.parts(Junction::And).iter().map(Formula::vars);
            let moves =
                |var: &Var| step.arguments.get(var.0).is_none_or(|own| own.as_var() != Some(*var));
            needed.extend(bounded.filter(|vars| vars.iter().any(moves)).flatten());
            needed.retain(|var| var.0 < arities[&step.from]);
            let own = relevant.entry(step.from).or_default();
            grown |= !needed.is_subset(own);
            own.extend(needed);
        }
        if !grown {
            return relevant.into_iter().map(|(node, own)| (node, Vec::from_iter(own))).collect();
        }
    }
}
