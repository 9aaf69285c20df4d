//! Leaves out of a certificate what it does not need, for people to read the rest.

use std::time::Instant;

use muprove_ir::{Formula, Junction, System};

use crate::certificate::{Certificate, Component, Entry};
use crate::check::check;
use crate::{Budget, isolated};

/// The certificate without the claims, conjuncts and rank terms that the checker can do without,
/// as far as the time allows.
pub fn abridge(system: &System, certificate: &Certificate, budget: &Budget) -> Certificate {
    let deadline = Instant::now() + budget.left() / 2;
    let shorter = isolated(budget, || {
        let mut best = certificate.clone();
        loop {
            let before = best.clone();
            for predicate in 0..best.entries.len() {
                let mut tried = 0;
                while Instant::now() < deadline
                    && let Some(entry) = shortenings(&best.entries[predicate]).nth(tried)
                {
                    let old = std::mem::replace(&mut best.entries[predicate], entry);
                    if check(system, &best).is_err() {
                        (best.entries[predicate], tried) = (old, tried + 1);
                    }
                }
            }
            if best == before {
                return best;
            }
        }
    });
    shorter.unwrap_or_else(|_| certificate.clone())
}

/// The entry with one thing less, the bulkiest first.
fn shortenings(entry: &Entry) -> impl Iterator<Item = Entry> + use<> {
    let (claims, mut all) = (entry.claims(), Vec::new());
    all.extend((0..claims.len()).map(|i| Entry::Claims([&claims[..i], &claims[i + 1..]].concat())));
    for (position, claim) in claims.iter().enumerate() {
        let mut parts = claim.region.parts(Junction::And).to_vec();
        parts.sort_by_key(|part| std::cmp::Reverse(part.size() + part.vars().len()));
        for i in 0..parts.len() {
            let mut shorter = entry.clone();
            shorter.claims_mut()[position].region =
                Formula::and([&parts[..i], &parts[i + 1..]].concat());
            all.push(shorter);
        }
        for (level, components) in claim.rank.iter().enumerate() {
            for (i, component) in components.iter().enumerate() {
                if matches!(component, Component::Term(term) if term.constant().is_none()) {
                    let mut shorter = entry.clone();
                    shorter.claims_mut()[position].rank[level][i] = Component::constant(0);
                    all.push(shorter);
                }
            }
        }
    }
    all.into_iter()
}
