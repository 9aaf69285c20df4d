//! Orders the relations so that each is complete before it is negated, or nested as an `lfp` block says.

use std::collections::{BTreeSet, HashMap};

use muprove_ir::clauses::{Clauses, RelationId};
use muprove_ir::{Diagnostic, Span};
use petgraph::algo::{astar, kosaraju_scc};
use petgraph::graphmap::DiGraphMap;

/// Levels of relations that depend on each other, the outermost first. Within a level nothing is negated.
pub type Stratum = Vec<Vec<RelationId>>;

/// A relation, and whether an odd number of negations leads to it.
type Signed = (RelationId, bool);

/// The strata, each after those that it queries.
pub fn strata(clauses: &Clauses) -> Result<Vec<Stratum>, Diagnostic> {
    let (mut plain, mut signed) =
        (DiGraphMap::<RelationId, ()>::new(), DiGraphMap::<Signed, ()>::new());
    let mut depend = |from, to, negated: bool| {
        plain.add_edge(from, to, ());
        signed.extend([false, true].map(|odd| ((from, odd), (to, odd != negated))));
    };
    let (mut negations, mut firsts) = (Vec::new(), HashMap::new());
    for (number, relation) in clauses.relations.iter().enumerate() {
        // The relations of one clause of a block are one fixpoint.
        let own = RelationId(number);
        let first = relation.nesting.map_or(own, |nesting| *firsts.entry(nesting).or_insert(own));
        depend(own, first, false);
        depend(first, own, false);
    }
    for rule in &clauses.rules {
        for (atom, positive) in rule.condition.queries() {
            depend(rule.head.relation, atom.relation, !positive);
            negations.extend((!positive).then_some((rule.head.relation, atom.relation, atom.span)));
        }
    }
    let checker = Checker { clauses, signed };
    kosaraju_scc(&plain)
        .into_iter()
        .map(|members| checker.stratum(members.into_iter().collect(), &negations))
        .collect()
}

struct Checker<'a> {
    clauses: &'a Clauses,
    signed: DiGraphMap<Signed, ()>,
}

impl Checker<'_> {
    fn stratum(
        &self,
        members: BTreeSet<RelationId>,
        negations: &[(RelationId, RelationId, Span)],
    ) -> Result<Stratum, Diagnostic> {
        let inner =
            negations.iter().find(|own| members.contains(&own.0) && members.contains(&own.1));
        let mut members = Vec::from_iter(members);
        let Some(&(head, negated, span)) = inner else { return Ok(vec![members]) };
        let (name, nesting) = (
            |own: RelationId| &self.clauses.relations[own.0].name,
            |own: &RelationId| self.clauses.relations[own.0].nesting,
        );
        let way =
            |from, to| astar(&self.signed, from, |own| own == to, |_| 1, |_| 0).map(|own| own.1);
        let odd = way((negated, true), (head, true));
        let nested = members.iter().all(|own| {
            nesting(own).is_some()
                && nesting(own).map(|own| own.block) == nesting(&head).map(|own| own.block)
        });
        if odd.is_none() && nested {
            members.sort_by_key(nesting);
            let sign = |own: &RelationId| way((head, false), (*own, true)).is_some();
            return Ok(members.chunk_by(|a, b| sign(a) == sign(b)).map(<[_]>::to_vec).collect());
        }
        let help = match odd {
            Some(_) => "a relation that depends on its own negation has no least value",
            None => {
                "to nest the fixpoints, put the clauses of all relations on such cycles in one `lfp` block"
            }
        };
        let back = odd.or_else(|| way((negated, true), (head, false))).unwrap_or_default();
        let cycle: Vec<Signed> = [(head, false)].into_iter().chain(back).collect();
        let steps = cycle.windows(2).map(|own| {
            format!(" <- {}{}", if own[0].1 == own[1].1 { "" } else { "!" }, name(own[1].0))
        });
        let message = format!(
            "the clauses are not stratified, by the cycle {}{}",
            name(head),
            String::from_iter(steps)
        );
        Err(Diagnostic::at(span, message).help(help))
    }
}
