//! Solves Horn clauses with Z3's Spacer. Its answers are not trusted.

use std::collections::{HashMap, HashSet};

use muprove_ir::{BigInt, Formula, Predicate, Term, Var};
use z3::ast::{Ast, Bool, Dynamic, Int, forall_const};
use z3::{Fixedpoint, FuncDecl, Params, SatResult, Solver, Sort};

use super::horn::{Clause, Horn};
use crate::smt::{Decoder, Encoder, Unknowns, number, quantifier_body};

pub enum Answer {
    /// A formula for each predicate that satisfies the clauses.
    Model(Vec<Formula>),
    /// Facts from which false follows, each after those that it is derived from.
    Derivation(Vec<Fact>),
}

pub struct Fact {
    pub predicate: Predicate,
    pub arguments: Vec<BigInt>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tuning {
    Default,
}

impl Tuning {
    pub const ALL: [Tuning; 1] = [Tuning::Default];
}

/// `None` if Spacer gives up or its answer cannot be read.
pub fn solve(horn: &Horn, tuning: Tuning) -> Option<Answer> {
    let (engine, mut options) = (Fixedpoint::new(), Params::new());
    options.set_symbol("engine", "spacer");
    // These would remove predicates from the answer, and Z3 puts them back wrongly.
    for rewriting in [
        "inline_linear",
        "inline_eager",
        "slice",
        "subsumption_checker",
        "compress_unbound",
        "tail_simplifier_pve",
    ] {
        options.set_bool(format!("xform.{rewriting}"), false);
    }
    for kv in std::env::var("OPTS").unwrap_or_default().split_whitespace() {
        let (k, v) = kv.split_once('=').unwrap();
        if let Ok(b) = v.parse() {
            options.set_bool(k, b)
        } else {
            options.set_u32(k, v.parse().unwrap())
        }
    }
    let _ = tuning;
    engine.set_params(&options);
    let relations = relations(horn);
    let goal = FuncDecl::new("goal", &[], &Sort::bool());
    relations.iter().chain([&goal]).for_each(|relation| engine.register_relation(relation));
    let goal = goal.apply(&[]).as_bool()?;
    for clause in &horn.clauses {
        engine.add_rule(&rule(horn, clause, &relations, &goal), None);
    }
    let result = engine.query(&goal);
    let named =
        relations.iter().enumerate().map(|(i, relation)| (relation.name(), Predicate(i))).collect();
    match result {
        SatResult::Unsat => model(&engine.get_answer()?.into(), &named).map(Answer::Model),
        SatResult::Sat => Some(Answer::Derivation(derivation(engine.get_answer()?.into(), &named))),
        SatResult::Unknown => None,
    }
}

pub fn smt_lib(horn: &Horn) -> String {
    let (solver, relations) = (Solver::new(), relations(horn));
    for clause in &horn.clauses {
        solver.assert(rule(horn, clause, &relations, &Bool::from_bool(false)));
    }
    format!("(set-logic HORN)\n{solver}(check-sat)\n")
}

fn relations(horn: &Horn) -> Vec<FuncDecl> {
    let integer = Sort::int();
    let relation = |(i, (name, arity)): (usize, (&String, &usize))| {
        FuncDecl::new(format!("not_{name}.{i}"), &vec![&integer; *arity], &Sort::bool())
    };
    horn.names.iter().zip(&horn.arities).enumerate().map(relation).collect()
}

fn rule(horn: &Horn, clause: &Clause, relations: &[FuncDecl], goal: &Bool) -> Bool {
    let mut encoder = Encoder::new(Unknowns::Constants);
    let mut apply = |predicate: Predicate, arguments: &[Term]| {
        let arguments: Vec<Int> = arguments.iter().map(|argument| encoder.term(argument)).collect();
        let applied = relations[predicate.0]
            .apply(&arguments.iter().map(|a| a as &dyn Ast).collect::<Vec<_>>());
        applied.as_bool().expect("a relation gives a truth value")
    };
    let head = clause.head.map_or(goal.clone(), |head| {
        apply(head, &(0..horn.arities[head.0]).map(|i| Var(i).into()).collect::<Vec<_>>())
    });
    let mut body: Vec<Bool> =
        clause.premises.iter().map(|(callee, arguments)| apply(*callee, arguments)).collect();
    body.push(encoder.satisfiable(&clause.constraint));
    let variables: Vec<&dyn Ast> =
        encoder.constants().iter().map(|constant| constant as &dyn Ast).collect();
    forall_const(&variables, &[], &Bool::and(&body).implies(head))
}

/// Reads a conjunction of definitions `∀x. P(x) = φ`. What is not defined does not matter.
fn model(answer: &Dynamic, named: &HashMap<String, Predicate>) -> Option<Vec<Formula>> {
    let name = |ast: &Dynamic| ast.safe_decl().ok().map(|function| function.name());
    let definitions = if name(answer).as_deref() == Some("and") {
        answer.children()
    } else {
        vec![answer.clone()]
    };
    let mut model = vec![Formula::TRUE; named.len()];
    for definition in definitions {
        if let [head, value] = quantifier_body(&definition)?.children().as_slice()
            && let Some(predicate) = name(head).and_then(|name| named.get(&name))
        {
            let variables = head.children().into_iter().zip((0..).map(Var)).collect();
            model[predicate.0] = Decoder { variables }.formula(value)?;
        }
    }
    Some(model)
}

/// Collects the ground facts of a proof term, whose last child is always its conclusion.
fn derivation(proof: Dynamic, named: &HashMap<String, Predicate>) -> Vec<Fact> {
    let (mut facts, mut seen, mut pending) = (Vec::new(), HashSet::new(), vec![proof]);
    while let Some(ast) = pending.pop() {
        let Some(function) = ast.safe_decl().ok().filter(|_| seen.insert(ast.clone())) else {
            continue;
        };
        match named.get(&function.name()) {
            Some(&predicate) => {
                let arguments: Option<_> = ast.children().iter().map(number).collect();
                facts.extend(arguments.map(|arguments| Fact { predicate, arguments }));
            }
            None => pending.extend(ast.children().into_iter().rev()),
        }
    }
    facts
}
