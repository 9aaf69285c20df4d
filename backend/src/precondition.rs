//! For which values of its free variables a query holds.
//!
//! Each proof, of either side, shows more than it was asked for: its claims settle the query in a
//! whole region. So the engines are asked about what is still open, until nothing is.

use std::time::Duration;

use muprove_ir::{
    Equation, Fixpoint, Formula, Junction, Level, Predicate, Quantifier, Substitution, System,
    Term, Var,
};

use crate::certificate::{Certificate, Claim, Entry, Side};
use crate::check::{Checker, check};
use crate::portfolio::measure;
use crate::presburger::{cover, eliminate, irredundant};
use crate::smt::{Prover, Session, Stuck, Validity};
use crate::{Budget, Engine, isolated};

const MOST_QUESTIONS: usize = 12;
/// A question gets this long, or a tenth of the time that is left if that is more.
const SHORTEST_WAIT: Duration = Duration::from_secs(1);
/// A proof's claims are widened by unfolding each equation up to so many times.
const MOST_UNFOLDINGS: usize = 3;

/// A system whose query has its first so many `variables` free.
#[derive(Clone, Copy)]
pub struct Open<'a> {
    pub system: &'a System,
    pub variables: usize,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Precondition {
    pub condition: Formula,
    /// Whether the query is false wherever the condition is.
    pub weakest: bool,
}

/// A condition under which `query` holds. It says anything, and so is simpler, where `vacuous`
/// holds, which must imply the query.
pub fn precondition(query: Open, vacuous: Open, budget: &Budget) -> Precondition {
    let [idle, _] = settle(vacuous, Formula::FALSE, &budget.at_most(budget.left() / 4));
    let [good, bad] = settle(query, idle.clone(), &budget.at_most(budget.left() * 9 / 10));
    let simpler = isolated(budget, || {
        let (mut session, prover) = (Session::for_arithmetic(true), Prover::default());
        let cubes = session.assuming(&idle.dual(), |session| cover(session, &good)).ok()?;
        let condition =
            Formula::or(session.assuming(&idle.dual(), |session| plainer(session, cubes)).ok()?);
        let valid = |formula: Formula| prover.decide(&formula) == Validity::Valid;
        let weakest = valid(Formula::or([condition.clone(), bad.clone(), idle.clone()]));
        valid(condition.clone().implies(good.clone())).then_some((condition, weakest))
    });
    let (condition, weakest) = simpler.ok().flatten().unwrap_or((good, false));
    Precondition { condition, weakest }
}

/// The same union, in which one cube of bounds on variables may stand for several others.
fn plainer(session: &mut Session, cubes: Vec<Formula>) -> Result<Vec<Formula>, Stuck> {
    let atoms = cubes.iter().flat_map(|cube| cube.parts(Junction::And));
    let excluded = atoms.filter(|atom| atom.vars().len() == 1).map(Formula::dual).collect();
    let bounds = Formula::or(irredundant(session, excluded)?).dual();
    if !session.implies(&bounds, &Formula::or(cubes.clone()))? {
        return Ok(cubes);
    }
    let fewer = irredundant(session, [cubes.clone(), vec![bounds]].concat())?;
    Ok(if fewer.len() < cubes.len() { fewer } else { cubes })
}

/// Regions in which the query is proved, and refuted. It is `known` to hold in the first already.
fn settle(open: Open, known: Formula, budget: &Budget) -> [Formula; 2] {
    let mut settled = [known, Formula::FALSE];
    // Exact iteration settles everything at once if it ends. Then the others take turns, with
    // recurrent sets apart, since a race would often be won by a single state.
    let engines = [Some(Engine::Iterate), Some(Engine::Recur), None];
    let mut asks = Vec::from_iter(
        engines.map(|only| (Side::Problem, only)).into_iter().chain([(Side::Dual, None)]),
    );
    for _ in 0..MOST_QUESTIONS {
        let Some(&(side, only)) = asks.first().filter(|_| budget.remains().is_ok()) else { break };
        asks.remove(0);
        let wait = budget.at_most(SHORTEST_WAIT.max(budget.left() / 10));
        let exact = only == Some(Engine::Iterate);
        let rest = Formula::or(settled.clone()).dual();
        let Some(mut found) = measure(&open.closed(side, &rest, exact), only, &wait) else {
            continue;
        };
        if found.side == side {
            settled[side as usize] = Formula::or([settled[side as usize].clone(), rest]);
            break;
        }
        found.entries.truncate(open.system.equations.len());
        let mut depths = [MOST_UNFOLDINGS, 0].into_iter().filter(|&depth| depth == 0 || !exact);
        let region = depths.find_map(|depth| {
            isolated(&budget.at_most(SHORTEST_WAIT), || open.region(found.clone(), depth).ok())
                .ok()?
        });
        let Some(region) = region else { continue };
        settled[found.side as usize] = Formula::or([settled[found.side as usize].clone(), region]);
        asks.insert(if exact { 0 } else { asks.len() }, (side, only));
    }
    settled
}

impl Open<'_> {
    /// The system for: the query is true (`Problem`) or false (`Dual`) throughout `region`. That is
    /// what a proof of `side` proves. If `whole`, the query becomes the body of a loop, which
    /// simplification keeps, so that it cannot stop at one value that settles the question.
    fn closed(&self, side: Side, region: &Formula, whole: bool) -> System {
        let (mut system, mut variables) = (self.system.clone(), self.variables);
        if whole {
            let (own, count) = (Predicate(system.equations.len()), Term::var(Var(variables)));
            let again =
                Formula::Call(own, [Term::parameters(variables), vec![count.clone() + 1]].concat());
            variables += 1;
            let query = Substitution::new(variables).formula(&system.query);
            let body =
                [Formula::eq(&count, 0).implies(query), Formula::lt(&count, 0).implies(again)];
            let level = Level(system.levels.len());
            system.levels.push(Fixpoint::Greatest);
            let parameters = vec![String::new(); variables].into();
            system.equations.push(Equation {
                name: "Query".into(),
                parameters,
                level,
                body: Formula::and(body),
            });
            system.query = Formula::Call(own, Term::parameters(variables));
        }
        let quantifier =
            if side == Side::Problem { Quantifier::Forall } else { Quantifier::Exists };
        let query = quantifier.guarded(region.clone(), system.query);
        system.query =
            Substitution::new(0).formula(&query.bind(quantifier, (0..variables).map(Var)));
        system
    }

    /// Where the claims settle the query once they are widened so many times, as the checker confirms.
    fn region(&self, mut proof: Certificate, unfoldings: usize) -> Result<Formula, Stuck> {
        let (system, session) = (&*proof.side.of(self.system), &mut Session::new(self.system));
        let mut allowed = |proof: &Certificate, formula: &Formula, variables: usize| {
            let checker = Checker { system, entries: &proof.entries };
            let exact =
                eliminate(session, &checker.expand(formula, Substitution::new(variables), None))?;
            Ok(Formula::or(cover(session, &exact)?))
        };
        for _ in 0..unfoldings {
            let older = proof.clone();
            for (entry, equation) in proof.entries.iter_mut().zip(&system.equations) {
                if let Entry::Claims(claims) = entry {
                    let mut new = Claim {
                        region: allowed(&older, &equation.body, equation.arity())?,
                        rank: vec![],
                    };
                    claims.iter_mut().for_each(|claim| claim.prefix(0));
                    new.prefix(1);
                    claims.push(new);
                }
            }
        }
        let region = allowed(&proof, &system.query, self.variables)?;
        check(&self.closed(proof.side, &region, false), &proof).map(|()| region).map_err(|_| Stuck)
    }
}
