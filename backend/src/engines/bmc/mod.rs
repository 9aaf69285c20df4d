//! The engine `bmc`: bounded search for a proof that needs no ∀, with the on-the-fly completeness
//! test of Bow-Yaw Wang's complete bounded model checking for the universal µ-calculus.
//!
//! A proof of bounded depth either ends in true atoms or leads back to an earlier ν. If not even
//! the beginning of a proof fits the bound without repeating itself, there is none at any depth.
//! Then the other side holds, and iteration over the states reached gives its certificate.

use muprove_ir::{Formula, Substitution, System, Term, Var};

use crate::activity::Unit;
use crate::attempt::{Attempt, Found};
use crate::certificate::Side;
use crate::flow::Flow;
use crate::presburger::{cover, projection};
use crate::race::Gauge;
use crate::smt::{Session, Stuck};
use crate::unrolling::{Aids, Unrolling, open_sides};
use crate::{Engine, kleene};

pub fn attempts(system: &System) -> Vec<Attempt<'_>> {
    let attempt = |side| {
        Attempt::counting(Engine::Bmc, side, Unit::Depth, move |gauge| {
            search(system, side, gauge).ok()?
        })
    };
    open_sides(system).map(attempt).collect()
}

fn search(problem: &System, side: Side, gauge: &Gauge) -> Result<Option<Found>, Stuck> {
    let (system, aids, mut session) = (side.of(problem), Aids::default(), Session::new(problem));
    let mut unrolling = Unrolling::new(&mut session, &system, &aids);
    let found = session.assuming(&Formula::TRUE, |session| {
        loop {
            unrolling.deepen(session);
            if let Some(proof) = unrolling.proof(session, side)? {
                return Ok(Some(proof));
            }
            gauge.raise(unrolling.depth());
            if unrolling.depth().is_power_of_two() && !unrolling.can_go_on(session)? {
                return Ok(None);
            }
        }
    })?;
    if let Some(certificate) = found {
        return Ok(Some(certificate.into()));
    }
    let reached = reached(&mut session, problem, unrolling.depth())?;
    Ok(kleene::search(&mut session, problem, reached, false))
}

/// For each predicate, the arguments that plays come to, if they all do within `depth` calls.
fn reached(session: &mut Session, system: &System, depth: usize) -> Result<Vec<Formula>, Stuck> {
    let flow = Flow::of(session, system, &vec![Formula::FALSE; system.equations.len()]);
    let mut reached = vec![Formula::FALSE; flow.nodes.len()];
    for _ in 0..=depth {
        let mut grown = false;
        for edge in &flow.edges {
            // The callee's parameters come first, and the edge's variables after them.
            let arity = edge.arguments.len();
            let moved: Vec<Term> = (0..edge.variables).map(|i| Var(arity + i).into()).collect();
            let mut moved = Substitution::taking(moved, 0);
            let source = edge.from.map_or(Formula::TRUE, |from| reached[from].clone());
            let passed = edge.arguments.iter().enumerate();
            let passed = Formula::and(passed.map(|(i, own)| Formula::eq(Var(i), moved.term(own))));
            let step = Formula::and([moved.formula(&source), moved.formula(&edge.guard), passed]);
            let image = projection(session, &step, |var| var.0 < arity)?;
            if !session.implies(&image, &reached[edge.to])? {
                let both = Formula::or([image, reached[edge.to].clone()]);
                (reached[edge.to], grown) = (Formula::or(cover(session, &both)?), true);
            }
        }
        if !grown {
            return Ok(reached);
        }
    }
    Err(Stuck)
}
