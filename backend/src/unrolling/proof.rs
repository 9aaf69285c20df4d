//! The certificate of a bounded proof.

use muprove_ir::{BigInt, Fixpoint, Formula, Level, Operator, Predicate, System, Term, Var};
use num_traits::Zero;

use super::aids::{Aids, Shortcut};
use crate::certificate::{Certificate, Claim, Component, Side};
use crate::graph::positions;
use crate::presburger::Cube;
use crate::smt::Point;

/// A call that the proof makes.
pub struct Visit {
    pub predicate: Predicate,
    pub arguments: Point,
    pub reason: Reason,
}

/// Why the call holds.
pub enum Reason {
    Body,
    Goal(usize),
    Shortcut { shortcut: usize, first: Point, turns: BigInt },
}

/// `visits` has those of each depth. A µ level's rank counts the later steps that touch that level.
/// A cycle closes at a ν with no outer level in between, so it changes no rank that it must keep.
pub fn certificate(system: &System, side: Side, aids: &Aids, visits: &[Vec<Visit>]) -> Certificate {
    let (positions, mut claims) = (positions(system), Vec::new());
    let least = (0..system.levels.len()).filter(|&level| system.levels[level] == Fixpoint::Least);
    for (depth, Visit { predicate, arguments, reason }) in
        visits.iter().enumerate().flat_map(|(depth, own)| own.iter().map(move |own| (depth, own)))
    {
        let point = arguments.iter().enumerate().map(|(i, own)| Formula::eq(Var(i), own.clone()));
        let mut claim = Claim { region: Formula::and(point), rank: Vec::new() };
        for level in least.clone().map(Level) {
            let touches = |other: &Visit| {
                system[other.predicate].level == level
                    && positions[other.predicate.0] == positions[predicate.0]
            };
            let steps =
                visits[depth..].windows(2).filter(|pair| pair.iter().flatten().any(touches));
            claim.at(level).push(Component::constant(steps.count()));
        }
        claim.prefix(positions[predicate.0] + 1);
        match reason {
            Reason::Body => claims.push((*predicate, claim)),
            Reason::Goal(goal) => {
                claims.extend(aids.goals[*goal].claims.iter().cloned().map(|mut own| {
                    own.1.prefix(0);
                    own
                }))
            }
            Reason::Shortcut { shortcut, first, turns } => {
                claims.extend(along(system, &aids.shortcuts[*shortcut], first, turns, &claim))
            }
        }
    }
    Certificate::of(side, system, claims)
}

/// For each stop of a shortcut, a claim of the line that its arguments move along.
fn along(
    system: &System,
    shortcut: &Shortcut,
    first: &Point,
    turns: &BigInt,
    start: &Claim,
) -> Vec<(Predicate, Claim)> {
    let second: Point = first.iter().zip(&shortcut.stride).map(|(own, by)| own + by).collect();
    let claim = |(position, (predicate, arguments)): (usize, &(Predicate, Vec<Term>))| {
        let mut point: Point =
            arguments.iter().map(|own| own.evaluate(first)).collect::<Option<_>>()?;
        let (turn, mut done) = (Term::var(Var(point.len())), Term::default());
        let mut line = vec![Formula::ge(&turn, 0), Formula::lt(&turn, turns.clone())];
        for (i, argument) in arguments.iter().enumerate() {
            let (step, moved) =
                (argument.evaluate(&second)? - &point[i], Term::var(Var(i)) - point[i].clone());
            line.push(Formula::eq(&moved, turn.clone().scale(&step)));
            if !step.is_zero() {
                done = Term::binary(Operator::Div, moved, step.into());
            }
        }
        point.push(BigInt::ZERO);
        let line = Cube::around(&Formula::and(line), point).ok()?;
        let region = line.projected(|var| var.0 < arguments.len()).formula();
        let mut claim = Claim { region, rank: start.rank.clone() };
        if system.fixpoint(*predicate) == Fixpoint::Least {
            let left = Component::Term(-done + turns.clone());
            let stops = Component::constant(shortcut.stops.len() - position);
            claim.at(system[*predicate].level).extend([left, stops]);
        }
        Some((*predicate, claim))
    };
    shortcut.stops.iter().enumerate().filter_map(claim).collect()
}
