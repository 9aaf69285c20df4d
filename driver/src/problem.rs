//! From a file and a property to an equation system.

use muprove_backend::activity::{Activity, Stage};
use muprove_frontend::{Input, Lowered};
use muprove_ir::program::{Clock, Kind};
use muprove_ir::steps::StepGraph;
use muprove_ir::{Diagnostic, Program, Sources, Span, System};
use muprove_temporal::summary::summarise;
use muprove_temporal::{Request, Stance};

use crate::reader::topic;
use crate::route::Route;
use crate::{Reader, Task};

pub enum Problem {
    System(System),
    Program(Box<Question>),
}

/// A property of a program.
pub struct Question {
    pub program: Program,
    pub route: Route,
    pub assumptions: Vec<String>,
}

impl Reader {
    pub(crate) fn problem(
        &mut self,
        input: Input,
        task: &Task,
        activity: &Activity,
    ) -> Result<Problem, Diagnostic> {
        let refuse =
            |what| Err(Diagnostic::at(None, format!("{} is {what}", task.source.path.display())));
        let mut lowered = match input {
            Input::Program(lowered) => lowered,
            Input::System(_) if task.property.is_some() || !task.fairness.is_empty() => {
                return refuse("an equation system, whose only property is its query");
            }
            Input::System(system) => return Ok(Problem::System(system)),
            Input::Model(_) => {
                return refuse(
                    "a finite model, which is solved on explicit states and has no equation system or certificate",
                );
            }
        };
        activity.begin(Stage::Translating);
        let request = self.request(task, &lowered.own_properties)?;
        let route = self.route(&request, &mut lowered)?;
        self.criticise(&request, topic(&mut lowered));
        let Lowered { program, assumptions, .. } = lowered;
        Ok(Problem::Program(Box::new(Question { program, route, assumptions })))
    }

    fn route(&mut self, request: &Request, lowered: &mut Lowered) -> Result<Route, Diagnostic> {
        let recursion = lowered.program.recursive_call();
        if recursion.is_none() && lowered.program.clock == Clock::Steps {
            let modal = request.modal(&mut self.setting(topic(lowered)))?;
            let graph = StepGraph::of(&lowered.program)?;
            return Ok(Route::steps(
                &lowered.program,
                graph,
                &modal,
                Stance::Proving,
                &self.sources,
            ));
        }
        let linear = request.linear(&mut self.setting(topic(lowered)))?.ok_or_else(|| {
            let (span, cause) = match recursion {
                Some((call, callee)) => {
                    let name = &lowered.program.functions[callee.0].name;
                    (lowered.program[call].span, format!("this call of `{name}` is recursive"))
                }
                None => (request.text(), "the program is a functional one".to_owned()),
            };
            Diagnostic::at(span, format!("{cause}, so a branching-time property cannot be checked"))
                .help("state a property of every run with --ltl")
        })?;
        Ok(Route::Summaries(summarise(&lowered.program, linear, Stance::Proving, &self.sources)?))
    }
}

impl Question {
    /// The first place whose value is not modelled and matters, with what it is one of.
    pub fn first_unknown(&self) -> Option<(Span, &'static str)> {
        let kinds = self.route.unknowns().iter().map(|var| &self.program.variables[var.0].kind);
        kinds
            .filter_map(|kind| {
                if let Kind::Unknown(what, span) = *kind { Some((span, what)) } else { None }
            })
            .min()
    }
}

impl Problem {
    /// The problem whose refutation shows that the property fails, if this one's does not.
    pub fn for_refuting(&self, sources: &Sources) -> Option<Problem> {
        let Question { program, route, assumptions } =
            self.question().filter(|own| own.first_unknown().is_some())?;
        let route = route.asked_of(program, || route.graph().cloned(), Stance::Refuting, sources);
        let route = route.expect("the same program and property have been translated before");
        Some(Problem::Program(Box::new(Question {
            program: program.clone(),
            route,
            assumptions: assumptions.clone(),
        })))
    }

    pub fn question(&self) -> Option<&Question> {
        match self {
            Problem::System(_) => None,
            Problem::Program(question) => Some(question),
        }
    }

    /// The system that is valid exactly if the property holds. If some value is not modelled, it
    /// is valid only if so.
    pub fn system(&self) -> &System {
        match self {
            Problem::System(system) => system,
            Problem::Program(question) => question.route.system(),
        }
    }
}
