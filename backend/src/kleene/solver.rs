//! Nested Kleene iteration that keeps the claims of both sides.

use muprove_ir::{Fixpoint, Formula, Level, Predicate, Substitution, System, Term};

use super::accelerate::{Leap, leap, shifted, shifts};
use crate::certificate::{Claim, Component, Side, Solution};
use crate::graph::{self, components};
use crate::presburger::{cover, eliminate, irredundant, prime};
use crate::smt::{Session, Stuck};

/// A fixpoint that takes more cubes than this is given up.
const MOST_STAGES: usize = 300;
/// How often one round accelerates along one vector.
const MOST_LEAPS: usize = 6;

pub struct Solver<'a> {
    pub session: &'a mut Session,
    system: &'a System,
    invariants: &'a [Formula],
    /// For each predicate, its solution for the present values of the outer ones.
    pub solutions: Vec<Solution>,
}

/// A predicate of the outermost level of a cycle, on the side where that level is a µ.
struct Head {
    predicate: Predicate,
    side: Side,
    cubes: Vec<Formula>,
    claims: Vec<Claim>,
}

impl<'a> Solver<'a> {
    pub fn new(session: &'a mut Session, system: &'a System, invariants: &'a [Formula]) -> Self {
        let nothing = Solution { region: Formula::FALSE, claims: Default::default() };
        Solver { session, system, invariants, solutions: vec![nothing; invariants.len()] }
    }

    /// Solves a component of the whole system, whose callees are solved.
    pub fn outermost(
        &mut self,
        component: &graph::Component,
        position: usize,
    ) -> Result<(), Stuck> {
        self.component(component, position, Level(0))
    }

    pub fn query(&mut self) -> Result<bool, Stuck> {
        let query = self.plugged(&self.system.query, 0, |_, _| None);
        let closed = eliminate(self.session, &query)?;
        closed.evaluate(&[]).ok_or(Stuck)
    }

    /// Its ranks begin with `position`, at `level`.
    fn component(
        &mut self,
        component: &graph::Component,
        position: usize,
        level: Level,
    ) -> Result<(), Stuck> {
        if component.cyclic {
            self.cycle(&component.members)?;
        } else {
            let only = component.members[0];
            let body = self.body(only, Side::Problem)?;
            let invariant = &self.invariants[only.0];
            let region = Formula::or(self.session.assuming(invariant, |own| cover(own, &body))?);
            let claims = Side::BOTH.map(|side| self.claim(only, side.formula(&region)));
            self.solutions[only.0] = Solution { region, claims: claims.map(Vec::from_iter) };
        }
        for member in &component.members {
            for claim in self.solutions[member.0].claims.iter_mut().flatten() {
                claim.at(level).insert(0, Component::constant(position));
            }
        }
        Ok(())
    }

    fn cycle(&mut self, members: &[Predicate]) -> Result<(), Stuck> {
        let system = self.system;
        let level = members.iter().map(|&member| system[member].level).min().ok_or(Stuck)?;
        let side =
            if system.levels[level.0] == Fixpoint::Least { Side::Problem } else { Side::Dual };
        let (mut outer, inner): (Vec<Predicate>, Vec<Predicate>) =
            members.iter().partition(|&&member| system[member].level == level);
        outer.sort_by(|a, b| b.cmp(a));
        let head = |predicate| Head { predicate, side, cubes: Vec::new(), claims: Vec::new() };
        let mut heads: Vec<Head> = outer.into_iter().map(head).collect();
        heads.iter().for_each(|head| self.publish(head));
        let (parts, mut stage) = (components(system, &inner), 0);
        let mut staged = vec![Vec::new(); inner.len()];
        for round in 0.. {
            for (position, part) in parts.iter().enumerate() {
                self.component(part, position, Level(level.0 + 1))?;
            }
            for (member, claims) in inner.iter().zip(&mut staged) {
                for mut claim in self.solutions[member.0].claims(side).to_vec() {
                    claim.at(level).push(Component::constant(stage));
                    claims.push(claim);
                }
            }
            stage += 1;
            let before = stage;
            for head in &mut heads {
                self.grow(head, &mut stage)?;
                if round > 0 && stage > before {
                    self.accelerate(head, &mut stage)?;
                }
            }
            match stage {
                _ if stage == before => break,
                ..MOST_STAGES => {}
                _ => return Err(Stuck),
            }
        }
        for (member, claims) in inner.into_iter().zip(staged) {
            self.solutions[member.0].claims[side as usize] = claims;
        }
        for Head { predicate, cubes, claims, .. } in heads {
            let elsewhere = Vec::from_iter(self.claim(predicate, Formula::or(cubes).dual()));
            self.solutions[predicate.0].claims =
                if side == Side::Problem { [claims, elsewhere] } else { [elsewhere, claims] };
        }
        Ok(())
    }

    /// One step of the iteration.
    fn grow(&mut self, head: &mut Head, stage: &mut usize) -> Result<(), Stuck> {
        let body = self.body(head.predicate, head.side)?;
        let (mut new, old) = (Vec::new(), Formula::or(head.cubes.clone()));
        self.session.assuming(&self.invariants[head.predicate.0], |session| {
            let outside = |new: &[Formula]| Formula::or(new.iter().chain([&old]).cloned()).dual();
            while let Some(cube) = prime(session, &body, &outside(&new))? {
                new.push(cube);
                (new.len() < MOST_STAGES).then_some(()).ok_or(Stuck)?;
            }
            Ok(())
        })?;
        self.extend(
            head,
            Leap { region: Formula::or(new.clone()), cubes: new, rank: vec![] },
            stage,
        )
    }

    /// Adds where the predicate comes to its known cubes by calling itself on shifted arguments.
    fn accelerate(&mut self, head: &mut Head, stage: &mut usize) -> Result<(), Stuck> {
        let (own, equation) = (head.predicate, &self.system[head.predicate]);
        for shift in shifts(own, &equation.body) {
            let body = self.plugged(&equation.body, equation.arity(), |callee, arguments| {
                let equal = arguments.iter().zip(&shift).map(|(a, b)| Formula::eq(a, b));
                let chosen = callee == own && shifted(arguments) == shift;
                chosen.then(|| head.side.formula(&Formula::and(equal)))
            });
            let turns = eliminate(self.session, &head.side.formula(&body))?;
            for _ in 0..MOST_LEAPS {
                match leap(self.session, &self.invariants[own.0], &turns, &shift, &head.cubes)? {
                    Some(leap) => self.extend(head, leap, stage)?,
                    None => break,
                }
            }
        }
        Ok(())
    }

    fn extend(&mut self, head: &mut Head, leap: Leap, stage: &mut usize) -> Result<(), Stuck> {
        let Some(mut claim) = self.claim(head.predicate, leap.region) else { return Ok(()) };
        let rank = claim.at(self.system[head.predicate].level);
        rank.push(Component::constant(*stage));
        rank.extend(leap.rank.into_iter().map(Component::Term));
        *stage += 1;
        head.claims.push(claim);
        let all = [std::mem::take(&mut head.cubes), leap.cubes].concat();
        let invariant = &self.invariants[head.predicate.0];
        head.cubes = self.session.assuming(invariant, |session| irredundant(session, all))?;
        self.publish(head);
        Ok(())
    }

    fn publish(&mut self, head: &Head) {
        self.solutions[head.predicate.0].region =
            head.side.formula(&Formula::or(head.cubes.clone()));
    }

    fn claim(&self, predicate: Predicate, region: Formula) -> Option<Claim> {
        let region = Formula::and([self.invariants[predicate.0].clone(), region]);
        (region != Formula::FALSE).then_some(Claim { region, rank: Vec::new() })
    }

    /// The body on the present solutions, without quantifiers.
    fn body(&mut self, predicate: Predicate, side: Side) -> Result<Formula, Stuck> {
        let equation = &self.system[predicate];
        let body = self.plugged(&equation.body, equation.arity(), |_, _| None);
        eliminate(self.session, &side.formula(&body))
    }

    /// The formula with the present solution for each call that `special` does not replace.
    fn plugged(
        &self,
        formula: &Formula,
        variables: usize,
        mut special: impl FnMut(Predicate, &[Term]) -> Option<Formula>,
    ) -> Formula {
        Substitution::new(variables).expand(formula, &mut |callee, arguments, _| {
            special(callee, &arguments)
                .unwrap_or_else(|| self.solutions[callee.0].region.on(&arguments))
        })
    }
}
