//! The generic pre-proof, as a graph of its sequents.

use indexmap::IndexSet;

use super::Exhausted;
use super::closure::NodeId;
use super::rules::{Letter, Rules, Sequent, Step};
use super::threads::Morphism;

/// The first sequent is the root.
pub struct PreProof {
    pub sequents: IndexSet<Sequent>,
    /// Those of each sequent.
    pub premises: Vec<Vec<Premise>>,
    /// Whether no bound has cut anything off.
    pub complete: bool,
}

pub struct Premise {
    pub letter: Letter,
    pub sequent: usize,
    pub links: Morphism,
}

impl PreProof {
    /// Goes depth first through at most `size` sequents, and `width` premises of each.
    pub fn build(
        rules: &mut Rules,
        root: NodeId,
        size: usize,
        width: usize,
    ) -> Result<PreProof, Exhausted> {
        let mut proof = PreProof {
            sequents: [[root].into()].into(),
            premises: vec![Vec::new()],
            complete: true,
        };
        let (mut pending, mut done) = (vec![0], IndexSet::new());
        while let Some(sequent) = pending.pop() {
            if !done.insert(sequent) {
                continue;
            }
            if done.len() > size {
                return Ok(PreProof { complete: false, ..proof });
            }
            let (steps, all) = rules.steps(&proof.sequents[sequent], width)?;
            let premise = |Step { letter, next, links }| Premise {
                letter,
                sequent: proof.sequents.insert_full(next).0,
                links,
            };
            proof.premises[sequent] = steps.into_iter().map(premise).collect();
            proof.premises.resize_with(proof.sequents.len(), Vec::new);
            pending.extend(proof.premises[sequent].iter().rev().map(|premise| premise.sequent));
            proof.complete &= all;
        }
        Ok(proof)
    }

    /// A shortest branch from the root to a sequent.
    pub fn way_to(&self, mut sequent: usize) -> Vec<&Premise> {
        let (mut arrivals, mut order, mut next) = (vec![None; self.sequents.len()], vec![0], 0);
        while let Some(&from) = order.get(next) {
            for premise in self.premises[from].iter().filter(|premise| premise.sequent != 0) {
                arrivals[premise.sequent].get_or_insert_with(|| {
                    order.push(premise.sequent);
                    (from, premise)
                });
            }
            next += 1;
        }
        let mut way = Vec::new();
        while let Some((from, premise)) = arrivals[sequent] {
            way.push(premise);
            sequent = from;
        }
        way.reverse();
        way
    }
}
