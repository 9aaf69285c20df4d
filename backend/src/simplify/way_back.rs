//! How a certificate for the output of a pass becomes one for its input.

use muprove_ir::{Formula, Predicate, Substitution, Term, Var};

use crate::certificate::{Certificate, Claim, Component, Entry, Solution};

#[derive(Clone)]
pub enum WayBack {
    /// These were replaced by their bodies everywhere.
    Inlined(Vec<Predicate>),
    /// Each predicate is only ever called where its formula holds.
    Restricted(Vec<(Predicate, Formula)>),
    /// Each predicate, of the given arity, has lost all but the listed parameters.
    Narrowed(Vec<(Predicate, usize, Vec<Var>)>),
    /// The parameters of each predicate now stand for these terms over the old ones.
    Substituted(Vec<(Predicate, Vec<Term>)>),
    /// The last equations are copies, each of a predicate where a formula holds.
    Copied(Vec<(Predicate, Formula)>),
    /// Each predicate was replaced by its solution. A group depends only on itself and earlier ones.
    Solved(Vec<Vec<(Predicate, Formula)>>),
    /// Each predicate was replaced by a solution that an engine has claims for.
    Proved(Vec<(Predicate, Solution)>),
}

impl WayBack {
    pub fn apply(&self, certificate: &mut Certificate) {
        let entries = &mut certificate.entries;
        match self {
            WayBack::Inlined(predicates) => {
                predicates.iter().for_each(|p| entries[p.0] = Entry::Unfold)
            }
            WayBack::Restricted(regions) => {
                for (predicate, region) in regions {
                    for claim in entries[predicate.0].claims_mut() {
                        claim.region = Formula::and([region.clone(), claim.region.clone()]);
                    }
                }
            }
            WayBack::Narrowed(narrowed) => {
                for (predicate, arity, kept) in narrowed {
                    entries[predicate.0]
                        .claims_mut()
                        .iter_mut()
                        .for_each(|claim| put(claim, *arity, kept.iter().copied().map(Term::var)));
                }
            }
            WayBack::Substituted(all) => {
                for (predicate, terms) in all {
                    entries[predicate.0]
                        .claims_mut()
                        .iter_mut()
                        .for_each(|claim| put(claim, terms.len(), terms.iter().cloned()));
                }
            }
            WayBack::Copied(originals) => {
                let copies = entries.split_off(entries.len() - originals.len());
                for ((original, region), copy) in originals.iter().zip(copies) {
                    let within = |claim: &Claim| Claim {
                        region: Formula::and([region.clone(), claim.region.clone()]),
                        rank: claim.rank.clone(),
                    };
                    let claims = entries[original.0]
                        .claims()
                        .iter()
                        .cloned()
                        .chain(copy.claims().iter().map(within));
                    entries[original.0] = Entry::Claims(claims.collect());
                }
            }
            WayBack::Proved(solutions) => {
                entries.iter_mut().flat_map(Entry::claims_mut).for_each(|claim| claim.prefix(1));
                for (predicate, solution) in solutions {
                    let mut claims = solution.claims(certificate.side).to_vec();
                    claims.iter_mut().for_each(|claim| claim.prefix(0));
                    entries[predicate.0] = Entry::Claims(claims);
                }
            }
            WayBack::Solved(groups) => {
                // A new first component ranks the solved predicates below all others.
                entries
                    .iter_mut()
                    .flat_map(Entry::claims_mut)
                    .for_each(|own| own.prefix(groups.len()));
                for (position, group) in groups.iter().enumerate() {
                    for (predicate, solution) in group {
                        let region = certificate.side.formula(solution);
                        let rank = vec![vec![Component::constant(position)]];
                        let claim = (region != Formula::FALSE).then_some(Claim { region, rank });
                        entries[predicate.0] = Entry::Claims(claim.into_iter().collect());
                    }
                }
            }
        }
    }
}

/// Puts terms over so many parameters in place of the claim's.
fn put(claim: &mut Claim, arity: usize, terms: impl Iterator<Item = Term>) {
    let unused = arity + claim.counters();
    let variables: Vec<_> = terms.chain((arity..unused).map(|own| Var(own).into())).collect();
    let mut renaming = Substitution::arguments(&variables, unused);
    claim.region = renaming.formula(&claim.region);
    for component in claim.rank.iter_mut().flatten() {
        *component.term_mut() = renaming.term(component.term());
    }
}
