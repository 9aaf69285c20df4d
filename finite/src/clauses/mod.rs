//! The intended model of ALFP and SFP clauses, as Fuyuan Zhang's thesis *Model Checking as Static
//! Analysis* defines it.
//!
//! A value of a distributive lattice is the set of the join-irreducible values below it. So the
//! clauses are solved in two values once for each of those, with what is negated held fixed.

mod search;
mod strata;
mod table;

use muprove_ir::Diagnostic;
use muprove_ir::clauses::{Clauses, Element, RelationId, Rule, Truth};

use search::Search;
use table::Table;

/// For each relation, the tuples that are not false, in the order of the universe.
pub type Interpretation = Vec<Vec<(Vec<Element>, Truth)>>;

/// The model, or the cycle by which the clauses are badly stratified.
pub fn solve(clauses: &Clauses) -> Result<Interpretation, Diagnostic> {
    let mut rules = vec![Vec::new(); clauses.relations.len()];
    clauses.rules.iter().for_each(|rule| rules[rule.head.relation.0].push(rule));
    let tables = clauses.relations.iter().map(|relation| Table::new(relation.arity)).collect();
    let mut solver = Solver { clauses, rules, tables };
    strata::strata(clauses)?.iter().for_each(|levels| solver.nested(levels));
    Ok(solver.tables.into_iter().map(Table::sorted).collect())
}

struct Solver<'a> {
    clauses: &'a Clauses,
    /// The rules that conclude each relation.
    rules: Vec<Vec<&'a Rule>>,
    tables: Vec<Table>,
}

impl Solver<'_> {
    /// The least fixpoint of the first level, with the others solved afresh for each of its stages.
    fn nested(&mut self, levels: &[Vec<RelationId>]) {
        let Some((outer, inner)) = levels.split_first() else { return };
        outer.iter().for_each(|own| self.tables[own.0].clear());
        loop {
            self.nested(inner);
            let irreducibles = 0..self.clauses.lattice.top().0.count_ones();
            let gains: usize =
                irreducibles.map(|irreducible| self.saturate(outer, irreducible)).sum();
            if gains == 0 || inner.is_empty() {
                break;
            }
        }
    }

    /// Raises tuples of `relations` to the irreducible value until their rules are satisfied, and
    /// counts them. After the first round, a rule is only tried around a tuple of the last.
    fn saturate(&mut self, relations: &[RelationId], irreducible: u32) -> usize {
        let rules: Vec<&Rule> =
            relations.iter().flat_map(|own| self.rules[own.0].clone()).collect();
        let recursive: Vec<&Rule> = rules
            .iter()
            .copied()
            .filter(|rule| {
                rule.condition.queries().iter().any(|(atom, _)| relations.contains(&atom.relation))
            })
            .collect();
        let mut search = Search::new(self.clauses, &self.tables, irreducible);
        rules.iter().for_each(|rule| search.everywhere(rule));
        let mut gains = 0;
        loop {
            let found = search.finish();
            if found.is_empty() {
                return gains;
            }
            gains += found.len();
            found
                .iter()
                .for_each(|(relation, tuple)| self.tables[relation.0].raise(tuple, irreducible));
            search = Search::new(self.clauses, &self.tables, irreducible);
            recursive.iter().for_each(|rule| search.around(rule, &found));
        }
    }
}
