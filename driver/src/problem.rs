//! An equation system, with the program and the property that it stands for.

use std::rc::Rc;

use muprove_ir::{Program, Sources, Span, System};
use muprove_temporal::Stance;
use muprove_temporal::responses::Response;

use crate::readings::Reading;
use crate::route::Route;

pub enum Problem {
    System(Rc<System>),
    Program(Box<Question>),
}

/// A property of a program.
pub struct Question {
    pub original: Rc<Program>,
    pub reading: Reading,
    /// What the reading has made of the original.
    pub program: Rc<Program>,
    pub route: Route,
    /// What the property waits for, which a trace can name.
    pub responses: Rc<[Response]>,
}

impl Question {
    /// The first place whose value is not modelled and matters, with what it is one of.
    pub fn unmodelled(&self) -> Option<(Span, &'static str)> {
        // The unknown values of cells are not the original's.
        let own = self.route.unknowns().iter().filter(|var| var.0 < self.original.variables.len());
        self.original.first_unknown(own.copied())
    }
}

impl Problem {
    /// Whether it depends on what is not modelled, so that its refutation shows nothing.
    pub fn has_unknowns(&self) -> bool {
        self.question().is_some_and(|own| !own.route.unknowns().is_empty())
    }

    /// The problem whose refutation shows that the property fails.
    pub fn for_refuting(&self, sources: &Sources) -> Problem {
        let Question { original, reading, program, route, responses } = match self {
            Problem::System(system) => return Problem::System(system.clone()),
            Problem::Program(question) => &**question,
        };
        let route = route.asked_of(program, route.graph(), Stance::Refuting, sources);
        let route = route.expect("the same program and property have been translated before");
        let (original, program, responses) = (original.clone(), program.clone(), responses.clone());
        Problem::Program(Box::new(Question {
            original,
            reading: *reading,
            program,
            route,
            responses,
        }))
    }

    pub fn question(&self) -> Option<&Question> {
        match self {
            Problem::System(_) => None,
            Problem::Program(question) => Some(question),
        }
    }

    pub fn reading(&self) -> Reading {
        self.question().map_or(Reading::Blind, |own| own.reading)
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
