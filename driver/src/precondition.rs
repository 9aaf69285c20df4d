//! `--precondition`: the initial values for which a property holds.

use std::fmt;
use std::rc::Rc;

use muprove_backend::{Budget, Open, precondition};
use muprove_evidence::names::Names;
use muprove_ir::notation::Notation;
use muprove_ir::program::{Command, Instruction, Kind, NodeId, Variable};
use muprove_ir::steps::StepGraph;
use muprove_ir::{
    Formula, Predicate, Program, Quantifier, Sources, Substitution, System, Term, Var,
};
use muprove_temporal::Stance;
use serde::Serialize;

use crate::problem::Question;
use crate::route::Route;

#[derive(Serialize)]
pub struct Precondition {
    /// A C expression.
    pub condition: String,
    /// Whether the property fails for all other initial values.
    pub weakest: bool,
}

impl Precondition {
    /// That of a property that holds.
    pub fn none_needed() -> Precondition {
        Precondition { condition: "true".into(), weakest: true }
    }

    /// `None` if the program, with its initial values pinned, passes a limit of the translation.
    pub fn find(question: &Question, sources: &Sources, budget: &Budget) -> Option<Precondition> {
        let (program, names) = pinned(&question.program);
        let graph = question.route.graph().and_then(|_| StepGraph::of(&program).ok()).map(Rc::new);
        let graph = graph.as_ref();
        let own = question.route.asked_of(&program, graph, Stance::Proving, sources)?;
        let vacuity = question.route.vacuity(&program, graph, sources)?;
        let first = question.program.variables.len();
        let systems = [own, vacuity].map(|route| opened(&route, first, names.len()));
        let [query, vacuous] =
            systems.each_ref().map(|system| Open { system, variables: names.len() });
        let found = precondition(query, vacuous, &budget.aside());
        Some(Precondition {
            condition: Notation::c(&names).formula(&found.condition),
            weakest: found.weakest
                && (question.route.unknowns().is_empty() || found.condition == Formula::TRUE),
        })
    }
}

/// The program with a further variable for each initial value, and their names. It discards the
/// runs in which the two differ.
fn pinned(original: &Program) -> (Program, Vec<String>) {
    let (mut program, names) = (original.clone(), Names::of(original).all);
    let visible = |&var: &Var| {
        let Variable { kind, owner, .. } = &original.variables[var.0];
        *kind == Kind::Named && (owner.is_none() || *owner == original.entry)
    };
    let initial: Vec<Var> = match &original.arguments {
        Some(arguments) => arguments.clone(),
        None => (0..original.variables.len()).map(Var).filter(visible).collect(),
    };
    let mut pin = |&var: &Var| {
        let name = format!("initial {}", names[var.0]);
        Formula::eq(
            var,
            program.add_variable(Variable { name, owner: None, kind: Kind::Temporary }),
        )
    };
    let pins: Vec<Formula> = initial.iter().map(&mut pin).collect();
    for (id, node) in (0..).map(NodeId).zip(&original.nodes) {
        match &node.instruction {
            Instruction::Begin(_) if original.arguments.is_none() => {
                let assume = Command::Assume(Formula::and(pins.clone()));
                let later = program.fill(id, node.span, |next| Instruction::Silent(assume, next));
                program[later] = node.clone();
            }
            Instruction::Silent(havoc @ Command::Havoc(var, _), next)
                if original.arguments.is_some()
                    && let Some(position) = initial.iter().position(|own| own == var) =>
            {
                let later =
                    program.fill(id, node.span, |later| Instruction::Silent(havoc.clone(), later));
                program[later].instruction =
                    Instruction::Silent(Command::Assume(pins[position].clone()), *next);
            }
            _ => {}
        }
    }
    (program, initial.iter().map(|var| names[var.0].clone()).collect())
}

/// The route's system, with `count` program variables from `first` on as its query's free ones.
fn opened(route: &Route, first: usize, count: usize) -> System {
    let renamed = |var: &Var| Var(var.0.checked_sub(first).unwrap_or(count + var.0));
    let arguments: Vec<Var> = route.start().iter().map(renamed).collect();
    let call = Formula::Call(Predicate(0), arguments.iter().map(|&var| Term::var(var)).collect());
    let query = call.bind(Quantifier::Forall, arguments.into_iter().filter(|var| var.0 >= count));
    System { query: Substitution::new(count).formula(&query), ..route.system().clone() }
}

impl fmt::Display for Precondition {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = if self.weakest { "weakest" } else { "sufficient" };
        writeln!(out, "  {kind} precondition: {}", self.condition)
    }
}
