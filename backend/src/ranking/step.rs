//! The edges of a flow graph as convex steps.

use muprove_ir::{Fixpoint, Formula, Junction, Level, Relation, System, Term, Var};

use crate::flow::{Edge, Flow};
use crate::graph::positions;
use crate::presburger::{Cube, Literal};
use crate::smt::{Session, Stuck};

/// An edge that has more cases than this loses some of its guard.
const MOST_CASES: usize = 32;

/// One case of an edge, over the edge's variables.
#[derive(Clone)]
pub struct Step {
    pub from: usize,
    pub to: usize,
    /// The outer of its two ends' levels.
    pub level: Level,
    /// A conjunction of linear equations and inequalities.
    pub guard: Formula,
    /// Another one, of what the source's invariant says.
    pub known: Formula,
    pub arguments: Vec<Term>,
    pub variables: usize,
    pub decisive: bool,
}

impl Step {
    /// The steps of the edges between nodes that are `wanted` together.
    pub fn all(
        session: &mut Session,
        flow: &Flow,
        wanted: impl Fn(usize, usize) -> bool,
    ) -> Result<Vec<Step>, Stuck> {
        let mut steps = Vec::new();
        for edge in &flow.edges {
            let Some(from) = edge.from.filter(|&from| wanted(from, edge.to)) else { continue };
            steps.extend(match cases(session, flow, from, edge)? {
                Some(exact) => exact,
                None => {
                    let wider =
                        Edge { guard: widened(&edge.guard), decisive: false, ..edge.clone() };
                    cases(session, flow, from, &wider)?.ok_or(Stuck)?
                }
            });
        }
        Ok(steps)
    }

    pub fn condition(&self) -> Formula {
        Formula::and([self.guard.clone(), self.known.clone()])
    }

    /// Whether a parameter is passed on as it is, or is a constant anyway.
    pub fn keeps(&self, var: Var) -> bool {
        let fixes = |atom: &Formula| matches!(atom, Formula::Atom(Relation::Eq, term) if term.without_offset().as_var() == Some(var));
        self.arguments.contains(&var.into()) || self.guard.parts(Junction::And).iter().any(fixes)
    }

    /// The part of the step in which the linear `atoms` hold.
    pub fn within(&self, atoms: impl IntoIterator<Item = Formula>) -> Step {
        Step { guard: Formula::and(atoms.into_iter().chain([self.guard.clone()])), ..self.clone() }
    }
}

fn cases(
    session: &mut Session,
    flow: &Flow,
    from: usize,
    edge: &Edge,
) -> Result<Option<Vec<Step>>, Stuck> {
    let source = &flow.nodes[from];
    session.assuming(&flow.enabled(edge), |session| {
        let mut steps = Vec::new();
        while let Some(point) = session.model(&Formula::TRUE, edge.variables)? {
            if steps.len() == MOST_CASES {
                return Ok(None);
            }
            let guard = Cube::around(&edge.guard, point.clone())?.formula();
            session.assume(&guard.dual());
            let known = Cube::around(&source.invariant, point)?;
            let convex = known.literals.iter().filter(|own| !matches!(own, Literal::Divides(..)));
            steps.push(Step {
                from,
                to: edge.to,
                level: source.level.min(flow.nodes[edge.to].level),
                guard,
                known: Formula::and(convex.map(Literal::formula)),
                arguments: edge.arguments.clone(),
                variables: known.point.len(),
                decisive: edge.decisive,
            });
        }
        Ok(Some(steps))
    })
}

/// The guard with only so many of its conjuncts that it has few cases.
fn widened(guard: &Formula) -> Formula {
    let mut parts = guard.parts(Junction::And).to_vec();
    parts.sort_by_cached_key(width);
    let mut total = 1usize;
    Formula::and(parts.into_iter().take_while(|part| {
        total = total.saturating_mul(width(part));
        total <= MOST_CASES
    }))
}

/// A bound on the number of convex cases.
fn width(formula: &Formula) -> usize {
    match formula {
        Formula::Atom(Relation::Ne, _) => 2,
        Formula::Junction(Junction::Or, parts) => {
            parts.iter().map(width).fold(0, usize::saturating_add)
        }
        Formula::Junction(Junction::And, parts) => {
            parts.iter().map(width).fold(1, usize::saturating_mul)
        }
        _ => 1,
    }
}

/// The steps that lie on cycles with a predicate of the given fixpoint.
pub fn steps_around(
    session: &mut Session,
    system: &System,
    flow: &Flow,
    fixpoint: Fixpoint,
) -> Result<Vec<Step>, Stuck> {
    let positions = positions(system);
    let mut wanted = vec![false; positions.len()];
    system
        .predicates()
        .for_each(|own| wanted[positions[own.0]] |= system.fixpoint(own) == fixpoint);
    let home = |node: usize| positions[flow.nodes[node].predicate.0];
    Step::all(session, flow, |from, to| home(from) == home(to) && wanted[home(from)])
}
