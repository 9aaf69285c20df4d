//! Solves Horn clauses with Z3's Spacer. Its answers are not trusted.

use std::collections::{HashMap, HashSet};

use muprove_ir::{BigInt, Formula, Predicate, Term, Var};
use z3::ast::{Ast, Bool, Dynamic, Int, forall_const};
use z3::{Fixedpoint, FuncDecl, Params, SatResult, Solver, Sort};

use super::clauses::{Clause, Horn};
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

/// Where Spacer's lemmas come from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lemmas {
    Interpolants,
    Cores,
}

impl Answer {
    /// The answer for clauses, given the one for [`Horn::reversed`].
    pub fn reversed(self) -> Answer {
        match self {
            Answer::Model(reached) => Answer::Model(reached.iter().map(Formula::dual).collect()),
            Answer::Derivation(path) => Answer::Derivation(path.into_iter().rev().collect()),
        }
    }
}

/// `None` if Spacer gives up or its answer cannot be read.
pub fn solve(horn: &Horn, lemmas: Lemmas) -> Option<Answer> {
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
    options.set_u32("spacer.iuc", u32::from(lemmas == Lemmas::Interpolants));
    engine.set_params(&options);
    let relations = relations(horn);
    let goal = FuncDecl::new("goal", &[], &Sort::bool());
    relations.iter().chain([&goal]).for_each(|relation| engine.register_relation(relation));
    let goal = goal.apply(&[]).as_bool()?;
    for clause in &horn.clauses {
        engine.add_rule(&rule(clause, &relations, &goal), None);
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
        solver.assert(rule(clause, &relations, &Bool::from_bool(false)));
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

fn rule(clause: &Clause, relations: &[FuncDecl], goal: &Bool) -> Bool {
    let mut encoder = Encoder::new(Unknowns::Constants);
    let mut apply = |predicate: Predicate, arguments: &[Term]| {
        let arguments: Vec<Int> = arguments.iter().map(|argument| encoder.term(argument)).collect();
        let applied = relations[predicate.0]
            .apply(&arguments.iter().map(|a| a as &dyn Ast).collect::<Vec<_>>());
        applied.as_bool().expect("a relation gives a truth value")
    };
    let head =
        clause.head.as_ref().map_or(goal.clone(), |(head, arguments)| apply(*head, arguments));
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

/// Collects the ground facts of a proof term, whose children are its premises and its conclusion.
fn derivation(proof: Dynamic, named: &HashMap<String, Predicate>) -> Vec<Fact> {
    let fact = |conclusion: Dynamic| {
        let predicate = *named.get(&conclusion.safe_decl().ok()?.name())?;
        Some(Fact {
            predicate,
            arguments: conclusion.children().iter().map(number).collect::<Option<_>>()?,
        })
    };
    let (mut facts, mut seen, mut pending) = (Vec::new(), HashSet::new(), vec![(proof, false)]);
    while let Some((step, premises_done)) = pending.pop() {
        let mut children = step.children();
        let conclusion = children.pop();
        if premises_done {
            facts.extend(conclusion.and_then(fact));
        } else if seen.insert(step.clone()) {
            pending.push((step, true));
            pending.extend(children.into_iter().map(|premise| (premise, false)));
        }
    }
    facts
}
