//! A region as a union of cases, grouped by the constants that they equate variables with.
//! Putting those in makes most of a long chain of tests vanish before the solver sees it.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use muprove_ir::{Formula, Junction, Relation, Substitution, Term, Var};

/// Variables and their values.
pub type Fixed = Vec<(Var, Term)>;

/// Each group costs an unfolding of the whole body and each case a pass over what that leaves,
/// so the number of groups is kept near the root of the number of cases.
pub fn grouped(region: &Formula) -> BTreeMap<Fixed, Vec<Formula>> {
    let cases: Vec<(Fixed, Formula)> =
        cases(region).into_iter().map(|own| (fixed(&own), own)).collect();
    let mut counts = BTreeMap::<Var, usize>::new();
    cases
        .iter()
        .flat_map(|case| &case.0)
        .for_each(|(var, _)| *counts.entry(*var).or_default() += 1);
    let mut common = Vec::from_iter(counts);
    common.sort_by_key(|&(_, count)| Reverse(count));
    let key = |all: &Fixed, count: usize| -> Fixed {
        all.iter()
            .filter(|own| common[..count].iter().any(|chosen| chosen.0 == own.0))
            .cloned()
            .collect()
    };
    let few = |&count: &usize| {
        let keys: BTreeSet<Fixed> = cases.iter().map(|case| key(&case.0, count)).collect();
        keys.len() <= 2 * cases.len().isqrt()
    };
    let count =
        if few(&common.len()) { common.len() } else { (1..common.len()).take_while(few).count() };
    let mut groups = BTreeMap::<Fixed, Vec<Formula>>::new();
    for (all, case) in &cases {
        groups.entry(key(all, count)).or_default().push(case.clone());
    }
    groups
}

/// The constants that a conjunction equates variables with.
pub fn fixed(case: &Formula) -> Fixed {
    let each = case.parts(Junction::And).iter().filter_map(|atom| match atom {
        Formula::Atom(Relation::Eq, term) => {
            Some((term.without_offset().as_var()?, Term::from(-term.offset())))
        }
        _ => None,
    });
    each.collect()
}

/// Puts in the values. `unused` is above every free variable.
pub fn putting(values: Fixed, unused: usize) -> Substitution {
    let mut substitution = Substitution::new(unused);
    values.into_iter().for_each(|(var, value)| substitution.set(var, value));
    substitution
}

/// That the case implies what is left of a duty once the case's constants have been put in.
pub fn question(case: &Formula, rest: Formula) -> Formula {
    let given = case.parts(Junction::And);
    let open = rest.parts(Junction::And).iter().filter(|own| given.binary_search(own).is_err());
    match Formula::and(open.cloned()) {
        Formula::Bool(true) => Formula::TRUE,
        open => case.clone().implies(open),
    }
}

fn cases(region: &Formula) -> Vec<Formula> {
    let (mut cases, mut pending) = (Vec::new(), vec![region.clone()]);
    while let Some(case) = pending.pop() {
        let parts = case.parts(Junction::And);
        let (atoms, rest) =
            parts.split_at(parts.partition_point(|part| matches!(part, Formula::Atom(..))));
        if let [Formula::Junction(Junction::Or, alternatives)] = rest {
            let with = |own: &Formula| Formula::and(atoms.iter().chain([own]).cloned());
            pending.extend(alternatives.iter().map(with));
        } else {
            cases.push(case);
        }
    }
    cases
}
