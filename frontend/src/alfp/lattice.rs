//! Checks that an order is a distributive lattice, and finds its join-irreducible values.

use std::collections::HashMap;

use indexmap::IndexMap;
use muprove_ir::clauses::{Lattice, Truth};
use muprove_ir::{Diagnostic, Span};
use muprove_syntax::Name;

const MOST_VALUES: usize = 256;

/// The lattice of the `chains`, or else that of `false` and `true`.
pub fn lattice(chains: &[Vec<Name>], negation: &[(Name, Name)]) -> Result<Lattice, Diagnostic> {
    let values = match chains {
        [] => vec![("false".to_owned(), Truth(0)), ("true".to_owned(), Truth(1))],
        [first, .., last] | [first @ last] => {
            values(chains, first[0].span.to(last[last.len() - 1].span))?
        }
    };
    let mut lattice = Lattice { values, negation: HashMap::new() };
    lattice.negation = match negation {
        [] => evident_negation(&lattice),
        [(first, _), ..] => declared_negation(&lattice, negation, first.span)?,
    };
    Ok(lattice)
}

/// A value by its name. `false` and `true` are the ends, unless they name other values.
pub fn value(lattice: &Lattice, name: &str) -> Option<Truth> {
    let own = lattice.values.iter().find(|(own, _)| own == name).map(|own| own.1);
    own.or((name == "false").then_some(Truth::BOTTOM))
        .or_else(|| (name == "true").then(|| lattice.top()))
}

pub fn known_value(lattice: &Lattice, Name { text, span }: &Name) -> Result<Truth, Diagnostic> {
    value(lattice, text).ok_or_else(|| {
        Diagnostic::at(*span, format!("the lattice has no value `{text}`"))
            .suggest(text, lattice.values.iter().map(|own| own.0.as_str()))
    })
}

fn values(chains: &[Vec<Name>], at: Span) -> Result<Vec<(String, Truth)>, Diagnostic> {
    let names: IndexMap<&str, Span> =
        chains.iter().flatten().map(|own| (&*own.text, own.span)).collect();
    let (size, name) = (names.len(), |i: usize| names.keys()[i]);
    if size > MOST_VALUES {
        return Err(Diagnostic::at(at, format!("this exceeds the limit of {MOST_VALUES} values")));
    }
    let mut below = vec![vec![false; size]; size];
    for pair in chains.iter().flat_map(|chain| chain.windows(2)) {
        let [a, b] = [0, 1].map(|i| names.get_index_of(&*pair[i].text).unwrap_or_default());
        below[a][b] = true;
    }
    let pairs = || (0..size).flat_map(move |a| (0..size).map(move |b| (a, b)));
    for via in 0..size {
        pairs().for_each(|(a, b)| below[a][b] |= below[a][via] && below[via][b]);
    }
    if let Some(own) = (0..size).find(|&own| below[own][own]) {
        return Err(Diagnostic::at(
            names[own],
            format!("this order puts `{}` below itself", name(own)),
        ));
    }
    let at_most = |a: usize, b: usize| a == b || below[a][b];
    let heights: Vec<usize> =
        (0..size).map(|b| (0..size).filter(|&a| below[a][b]).count()).collect();
    let greatest = |set: &dyn Fn(usize) -> bool| {
        let highest = (0..size).filter(|&own| set(own)).max_by_key(|&own| heights[own]);
        highest.filter(|&highest| (0..size).all(|own| !set(own) || at_most(own, highest)))
    };
    let meetless =
        pairs().find(|&(a, b)| greatest(&|own| at_most(own, a) && at_most(own, b)).is_none());
    if let Some((a, b)) = meetless {
        let message = format!(
            "this is no lattice: `{}` and `{}` have no greatest lower bound",
            name(a),
            name(b)
        );
        return Err(Diagnostic::at(at, message));
    }
    if greatest(&|_| true).is_none() {
        return Err(Diagnostic::at(at, "this is no lattice: it has no greatest value"));
    }

    let irreducible: Vec<usize> =
        (0..size).filter(|&b| greatest(&|a| below[a][b]).is_some()).collect();
    if irreducible.len() > u64::BITS as usize {
        let message = format!("this exceeds the limit of {} join-irreducible values", u64::BITS);
        return Err(Diagnostic::at(at, message));
    }
    let truth = |own| {
        irreducible.iter().enumerate().map(|(bit, &j)| u64::from(at_most(j, own)) << bit).sum()
    };
    let truths: Vec<u64> = (0..size).map(truth).collect();
    // By Birkhoff's theorem it is distributive exactly if every join is a union.
    if let Some((a, b)) = pairs().find(|&(a, b)| !truths.contains(&(truths[a] | truths[b]))) {
        let message = format!(
            "this lattice is not distributive: some meet does not distribute over the join of `{}` and `{}`",
            name(a),
            name(b)
        );
        return Err(Diagnostic::at(at, message));
    }
    Ok(truths
        .into_iter()
        .enumerate()
        .map(|(own, truth)| (name(own).to_owned(), Truth(truth)))
        .collect())
}

/// A chain is turned round. Any other lattice has no negation until one is declared.
fn evident_negation(lattice: &Lattice) -> HashMap<Truth, Truth> {
    let mut rising: Vec<Truth> = lattice.values.iter().map(|own| own.1).collect();
    rising.sort_by_key(|truth| truth.0);
    let chain = rising.is_sorted_by(|a, b| a.is_at_most(*b));
    rising.iter().copied().zip(rising.iter().copied().rev()).filter(|_| chain).collect()
}

/// A pair goes both ways, unless its second value has a pair of its own.
fn declared_negation(
    lattice: &Lattice,
    pairs: &[(Name, Name)],
    at: Span,
) -> Result<HashMap<Truth, Truth>, Diagnostic> {
    let (ends, mut negation) =
        ([(Truth::BOTTOM, lattice.top()), (lattice.top(), Truth::BOTTOM)], IndexMap::new());
    for (own, other) in pairs {
        if negation.insert(known_value(lattice, own)?, known_value(lattice, other)?).is_some() {
            return Err(Diagnostic::at(own.span, format!("`{}` has a negation already", own.text)));
        }
    }
    for (own, other) in ends.into_iter().chain(negation.clone().into_iter().map(|(a, b)| (b, a))) {
        negation.entry(own).or_insert(other);
    }
    if let Some((name, _)) = lattice.values.iter().find(|own| !negation.contains_key(&own.1)) {
        return Err(Diagnostic::at(at, format!("`{name}` has no negation")));
    }
    let reverses = negation.iter().all(|(a, not_a)| {
        negation.iter().all(|(b, not_b)| !a.is_at_most(*b) || not_b.is_at_most(*not_a))
    });
    if !reverses || ends.iter().any(|(own, other)| negation[own] != *other) {
        return Err(Diagnostic::at(at, "a negation must reverse the order and swap its ends"));
    }
    Ok(negation.into_iter().collect())
}
