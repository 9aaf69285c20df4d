//! A random formula that is printed as a `.hes` file reads back as itself.

use fastrand::Rng;
use muprove_frontend::{Input, Language};
use muprove_ir::{
    Equation, Fixpoint, Formula, Junction, Level, Operator, Predicate, Quantifier, Relation,
    Sources, System, Term, Var,
};

use crate::seeds;

fn term(rng: &mut Rng, depth: usize, scope: usize) -> Term {
    use Operator::*;
    let mut inner = || term(&mut rng.fork(), depth.saturating_sub(1), scope);
    let (a, b) = if depth == 0 { Default::default() } else { (inner(), inner()) };
    match rng.u8(..if depth == 0 { 2 } else { 7 }) {
        0 => rng.i64(-9..10).into(),
        1 => Var(rng.usize(..scope)).into(),
        2 => a + b,
        3 => a - b,
        4 => Term::ite(formula(rng, 0, scope), a, b),
        // The reader refuses a division by the constant 0.
        _ if b == Term::default() => a,
        _ => Term::binary(rng.choice([Mul, Div, Rem, And, Or, Xor, Shl, Shr]).unwrap(), a, b),
    }
}

fn formula(rng: &mut Rng, depth: usize, scope: usize) -> Formula {
    match rng.u8(..if depth == 0 { 1 } else { 5 }) {
        0 => {
            let relation = rng.choice([Relation::Ge, Relation::Eq, Relation::Ne]).unwrap();
            Formula::atom(relation, term(rng, if depth == 0 { 1 } else { 3 }, scope))
        }
        1 => Formula::Call(Predicate(0), vec![term(rng, 2, scope), term(rng, 2, scope)]),
        2 => {
            let quantifier = rng.choice([Quantifier::Forall, Quantifier::Exists]).unwrap();
            let used = Formula::Call(Predicate(0), vec![Var(scope).into(), 0.into()]);
            let body = Formula::or([formula(rng, depth - 1, scope + 1), used]);
            Formula::quantified(quantifier, Var(scope), body)
        }
        _ => {
            let junction = rng.choice([Junction::And, Junction::Or]).unwrap();
            Formula::junction(junction, [(); 3].map(|()| formula(rng, depth - 1, scope)))
        }
    }
}

#[test]
fn a_printed_formula_reads_back_as_itself() {
    for seed in seeds(1000) {
        let body = formula(&mut Rng::with_seed(seed), 3, 2);
        let parameters = ["x".into(), "y".into()].into();
        let written = System {
            query: Formula::Call(Predicate(0), vec![0.into(), (-1).into()]),
            levels: vec![Fixpoint::Least],
            equations: vec![Equation { name: "P".into(), parameters, level: Level(0), body }],
        };
        let (mut sources, text) = (Sources::default(), written.to_string());
        let file = sources.add("p.hes", text.as_str());
        match Language::Hes.read(&mut sources, file, ".".as_ref(), &Default::default()) {
            Ok(Input::System(read)) => assert!(
                read.equations[0].body == written.equations[0].body,
                "seed {seed}\n{text}{read}"
            ),
            Ok(Input::Program(_) | Input::Model(_)) => unreachable!(),
            Err(error) => panic!("seed {seed}: {}\n{text}", error.message),
        }
    }
}
