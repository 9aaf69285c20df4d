//! Linear integer arithmetic by models: Z3 finds a point, and a cube is grown around it.
//!
//! Z3's own quantifier elimination is not used, because its tactics only keep satisfiability.

mod cube;
mod project;

use muprove_ir::{Formula, Junction, Quantifier, Relation, Var};

use crate::smt::{Session, Stuck};
pub use cube::{Cube, Literal};

/// A formula that needs more cubes than this is not worth having.
const MOST_CUBES: usize = 200;

/// An equivalent formula without quantifiers, for one without calls.
pub fn eliminate(session: &mut Session, formula: &Formula) -> Result<Formula, Stuck> {
    match formula {
        Formula::Bool(_) | Formula::Atom(..) | Formula::Call(..) => Ok(formula.clone()),
        Formula::Junction(junction, parts) => {
            let parts = parts.iter().map(|part| eliminate(session, part));
            Ok(Formula::junction(*junction, parts.collect::<Result<Vec<_>, _>>()?))
        }
        Formula::Quantified(Quantifier::Forall, ..) => {
            Ok(eliminate(session, &formula.dual())?.dual())
        }
        Formula::Quantified(Quantifier::Exists, ..) => {
            let (mut bound, mut body) = (Vec::new(), formula);
            while let Formula::Quantified(Quantifier::Exists, var, inner) = body {
                bound.push(*var);
                body = inner;
            }
            let body = eliminate(session, body)?;
            projection(session, &body, |var| !bound.contains(&var))
        }
    }
}

/// Where `formula` is true for some values of the variables that are not `kept`.
/// Nothing may be assumed in the session.
pub fn projection(
    session: &mut Session,
    formula: &Formula,
    kept: impl Fn(Var) -> bool,
) -> Result<Formula, Stuck> {
    let variables = formula.first_unused();
    session.assuming(formula, |session| {
        let mut cubes = Vec::new();
        while let Some(point) = session.model(&Formula::TRUE, variables)? {
            let cube = Cube::around(formula, point)?;
            let cube = cube.projected(|var| var.0 < variables && kept(var)).formula();
            session.assume(&cube.dual());
            cubes.push(cube);
            (cubes.len() <= MOST_CUBES).then_some(()).ok_or(Stuck)?;
        }
        Ok(Formula::or(cubes))
    })
}

/// A cube that implies `formula` under the assumptions and has no atom to spare, around a point
/// where `formula` and `wanted` hold.
pub fn prime(
    session: &mut Session,
    formula: &Formula,
    wanted: &Formula,
) -> Result<Option<Formula>, Stuck> {
    let both = Formula::and([formula.clone(), wanted.clone()]);
    let variables = formula.first_unused().max(wanted.first_unused());
    let Some(point) = session.model(&both, variables)? else { return Ok(None) };
    let cube = Cube::around(formula, point)?.projected(|var| var.0 < variables);
    let atoms: Vec<Formula> = cube.literals.iter().flat_map(Literal::halves).collect();
    let needed = session.assuming(&formula.dual(), |session| session.core(&atoms))?;
    Ok(Some(joined(needed)))
}

/// Few prime cubes whose union is `formula` wherever the assumptions hold.
pub fn cover(session: &mut Session, formula: &Formula) -> Result<Vec<Formula>, Stuck> {
    let mut cubes: Vec<Formula> = Vec::new();
    while let Some(cube) = prime(session, formula, &Formula::or(cubes.clone()).dual())? {
        cubes.push(cube);
        (cubes.len() <= MOST_CUBES).then_some(()).ok_or(Stuck)?;
    }
    irredundant(session, cubes)
}

/// The cubes, less those that the others cover.
pub fn irredundant(session: &mut Session, mut cubes: Vec<Formula>) -> Result<Vec<Formula>, Stuck> {
    let mut next = 0;
    while next < cubes.len() && cubes.len() > 1 {
        let cube = cubes.remove(next);
        if !session.implies(&cube, &Formula::or(cubes.clone()))? {
            cubes.insert(next, cube);
            next += 1;
        }
    }
    Ok(cubes)
}

/// The conjunction, with an equation for each pair of opposite inequalities.
pub fn joined(atoms: Vec<Formula>) -> Formula {
    let all = Formula::and(atoms);
    let atoms = all.parts(Junction::And);
    Formula::and(atoms.iter().map(|atom| match atom {
        Formula::Atom(Relation::Ge, term) if atoms.contains(&Formula::le(term, 0)) => {
            Formula::eq(term, 0)
        }
        _ => atom.clone(),
    }))
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use muprove_ir::{BigInt, Operator, Term};

    use super::*;

    fn formula(rng: &mut Rng, depth: usize) -> Formula {
        if depth > 0 {
            let junction = rng.choice([Junction::And, Junction::And, Junction::Or]).unwrap();
            return Formula::junction(junction, [(); 2].map(|()| formula(rng, depth - 1)));
        }
        let mut sum = || {
            let part = |i| Term::var(Var(i)).scale(&rng.i64(-3..4).into());
            (0..2).map(part).fold(Term::default(), |sum, part| sum + part)
        };
        let (first, second) = (sum(), sum());
        let term = match rng.usize(..12) {
            i @ 0..6 => {
                use Operator::{And, Div, Mod, Rem, Shr, Xor};
                let by = if i == 5 { 1 } else { rng.choice([-3, 2, 3]).unwrap() };
                Term::binary([Div, Rem, Mod, And, Xor, Shr][i], first, by.into())
            }
            6 => Term::ite(Formula::gt(Var(1), 0), first, second),
            _ => first,
        };
        let relation = rng.choice([Relation::Ge, Relation::Ge, Relation::Eq, Relation::Ne]);
        Formula::atom(relation.unwrap(), term + rng.i64(-3..4))
    }

    #[test]
    fn elimination_and_covers_agree_with_enumeration() {
        let (mut session, mut mixed) = (Session::for_arithmetic(true), 0);
        let range = |var, reach: i64| Formula::within(Var(var), &((-reach).into()..=reach.into()));
        for seed in 0..120 {
            let body = Formula::and([formula(&mut Rng::with_seed(seed), 2), range(1, 6)]);
            let closed = Formula::quantified(Quantifier::Exists, Var(1), body.clone());
            let open = eliminate(&mut session, &closed).unwrap();
            let cubes = session.assuming(&range(0, 12), |session| cover(session, &open)).unwrap();
            let truths = (-12..=12).map(|x: i64| {
                let holds = |y: i64| body.evaluate(&[x.into(), y.into()]) == Some(true);
                let (expected, point) = (Some((-6..=6).any(holds)), [BigInt::from(x)]);
                assert_eq!(open.evaluate(&point), expected, "seed {seed}");
                assert_eq!(Formula::or(cubes.clone()).evaluate(&point), expected, "seed {seed}");
                expected
            });
            mixed += truths.collect::<std::collections::BTreeSet<_>>().len() - 1;
        }
        assert!(mixed > 40, "only {mixed} formulas depend on their variable");
    }
}
