//! From a file and a property to the equation systems that may decide it.

use std::rc::Rc;

use muprove_backend::activity::{Activity, Stage};
use muprove_frontend::{Input, Lowered};
use muprove_ir::program::{Clock, Tracking};
use muprove_ir::steps::StepGraph;
use muprove_ir::vocabulary::Vocabulary;
use muprove_ir::{Diagnostic, Program, Sources, Span, System};
use muprove_temporal::linear::Linear;
use muprove_temporal::modal::{Proposition, Shape};
use muprove_temporal::responses::{Response, responses};
use muprove_temporal::summary::summarise;
use muprove_temporal::{Modal, Query, Stance};
use serde::{Deserialize, Serialize};

use crate::problem::{Problem, Question};
use crate::reader::topic;
use crate::route::Route;
use crate::{Property, Reader, Task};

/// How a program's arrays and recursion are translated. Without either, both are the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Reading {
    /// A load gives a value that is not modelled, recursive calls are summarised, and the threads'
    /// locations are control.
    Blind,
    /// The arrays are kept, and recursion uses a stack in them.
    Exact,
    /// Like the blind one, with some cells of each array.
    #[serde(untagged)]
    Tracked(Tracking),
}

/// A task that has been read. Each of its systems is made when it is asked for.
pub enum Readings {
    System(Rc<System>),
    Program(Box<Asked>),
}

pub struct Asked {
    pub program: Rc<Program>,
    /// It with a stack, if it is recursive and the property is not one of every run.
    stacked: Option<Rc<Program>>,
    vocabulary: Box<dyn Vocabulary>,
    pub assumptions: Vec<String>,
    responses: Rc<[Response]>,
    /// Whether a memory error refutes the property, so that a `holds` cannot rest on one.
    pub safety: bool,
    /// Whether the property is only that there is no failure of some kinds.
    pub failures: bool,
    /// The property for the steps, and for summaries if the program needs those. It has one or both.
    modal: Option<Modal>,
    linear: Option<Linear>,
    text: Option<Span>,
    arrays: bool,
    /// Whether an atom of the property has a load.
    looks: bool,
}

impl Reader {
    pub(crate) fn readings(
        &mut self,
        input: Input,
        task: &Task,
        activity: &Activity,
    ) -> Result<Readings, Diagnostic> {
        let refuse =
            |what| Err(Diagnostic::at(None, format!("{} is {what}", task.source.path.display())));
        let mut lowered = match input {
            Input::Program(lowered) => lowered,
            Input::System(_) if task.property.is_some() || !task.fairness.is_empty() => {
                return refuse("an equation system, whose only property is its query");
            }
            Input::System(system) => return Ok(Readings::System(Rc::new(system))),
            Input::Model(_) => {
                return refuse(
                    "a finite model, which is solved on explicit states and has no equation system or certificate",
                );
            }
        };
        activity.begin(Stage::Translating);
        if let Some(Property::Avoids(location)) = &task.property
            && lowered.program.labels().all(|own| own != location)
        {
            let message = format!("{} has no location `{location}`", task.source.path.display());
            return Err(Diagnostic::at(None, message).suggest(location, lowered.program.labels()));
        }
        let request = self.request(task, &lowered.own_properties)?;
        let (recursion, steps) =
            (lowered.program.recursive_call(), lowered.program.clock == Clock::Steps);
        let linear = match recursion.is_some() || !steps {
            true => request.linear(&mut self.setting(topic(&mut lowered)))?,
            false => None,
        };
        // The stack adds steps to a loop that has none, and keeps no dead local of the entry function.
        let Lowered { program, .. } = &*lowered;
        let restarts =
            || program.entry.is_some_and(|entry| program.recursive_functions().contains(&entry));
        let stacks = |own: &Linear| {
            let watches =
                own.atoms.iter().any(|atom| matches!(atom.proposition, Proposition::Condition(_)));
            own.ignores_stuttering && !(watches && restarts())
        };
        let mut stacked = None;
        if linear.is_none() && (recursion.is_some() || !steps) {
            let span = recursion.map_or(request.text(), |own| program.user_spans()[own.0.0]);
            let refuse = |cause| {
                let message = format!("{cause}, so a branching-time property cannot be checked");
                Err(Diagnostic::at(span, message).help("state a property of every run with --ltl"))
            };
            stacked = match program.with_stack() {
                _ if !steps => return refuse("the program is a functional one"),
                _ if restarts() => return refuse("the entry function is recursive"),
                None => return refuse("a pointer may lead to a local of a recursive function"),
                Some(own) if !program.steps_like(&own) => {
                    return refuse("a function can recur without a step");
                }
                Some(own) => Some(Rc::new(own)),
            };
        }
        let warned = linear.as_ref().map(|_| self.warnings.len());
        let modal = (steps && linear.as_ref().is_none_or(stacks))
            .then(|| request.modal(&mut self.setting(topic(&mut lowered))))
            .transpose()?;
        self.warnings.truncate(warned.unwrap_or(usize::MAX));
        self.criticise(&request, topic(&mut lowered));
        let responses = responses(&request, &mut self.setting(topic(&mut lowered))).into();
        let literals =
            modal.iter().flat_map(|own| &own.parts).filter_map(|part| match &part.shape {
                Shape::Literal(proposition, _) => Some(proposition),
                _ => None,
            });
        let looks = literals
            .chain(linear.iter().flat_map(|own| &own.atoms).map(|atom| &atom.proposition))
            .any(|own| matches!(own, Proposition::Condition(condition) if condition.has_arrays()));
        let Lowered { program, vocabulary, assumptions, .. } = *lowered;
        let looks = looks || program.schedule.as_ref().is_some_and(|own| own.reads_memory);
        let arrays =
            looks || stacked.is_some() || program.schedule.is_some() || program.has_arrays();
        let (program, text) = (Rc::new(program), request.text());
        Ok(Readings::Program(Box::new(Asked {
            program,
            stacked,
            vocabulary,
            assumptions,
            responses,
            failures: matches!(request.query, Query::Safety(_)) && request.fairness.is_empty(),
            safety: matches!(request.query, Query::Safety(own) if own.accesses && own.frees)
                && request.fairness.is_empty(),
            modal,
            linear,
            text,
            arrays,
            looks,
        })))
    }
}

impl Readings {
    pub fn asked(&self) -> Option<&Asked> {
        if let Readings::Program(asked) = self { Some(asked) } else { None }
    }

    /// The program again, for a property with the same atoms.
    pub fn lowered(self) -> Option<Box<Lowered>> {
        let Readings::Program(asked) = self else { return None };
        let Asked { program, vocabulary, assumptions, .. } = *asked;
        let (program, own_properties) = (Rc::unwrap_or_clone(program), Vec::new());
        Some(Box::new(Lowered {
            program,
            vocabulary,
            own_properties,
            assumptions,
            allocation: None,
        }))
    }

    pub fn has_arrays(&self) -> bool {
        self.asked().is_some_and(|own| own.arrays)
    }

    pub fn concurrent(&self) -> bool {
        self.asked().is_some_and(|own| own.program.schedule.is_some())
    }

    pub fn recursive(&self) -> bool {
        self.asked().is_some_and(|own| own.linear.is_some())
    }

    /// Whether there are readings with cells: the program has arrays, and no nodes that they may not move.
    pub fn has_cells(&self) -> bool {
        self.has_arrays()
            && !self.concurrent()
            && self.asked().is_some_and(|own| own.stacked.is_none())
    }

    pub fn has_blind(&self) -> bool {
        self.asked().is_none_or(|own| !own.looks)
    }

    /// Whether there is an exact reading that is not the blind one.
    pub fn differ(&self) -> bool {
        self.asked().is_some_and(|own| own.modal.is_some())
            && (self.has_arrays() || self.recursive())
    }

    /// The problem whose proof shows that the property holds.
    pub fn problem(&self, reading: Reading, sources: &Sources) -> Result<Problem, Diagnostic> {
        let asked = match self {
            Readings::System(system) => return Ok(Problem::System(system.clone())),
            Readings::Program(asked) => asked,
        };
        let exact = reading == Reading::Exact && self.differ();
        let by_locations = (!exact && !asked.looks).then(|| asked.program.by_locations()).flatten();
        let original = by_locations.map_or_else(|| asked.program.clone(), Rc::new);
        let flat = asked.stacked.as_ref().unwrap_or(&original);
        let program = match (exact, self.recursive()) {
            (true, true) => Rc::new(original.with_stack().ok_or_else(|| {
                Diagnostic::at(None, "a pointer may lead to a local of a recursive function")
            })?),
            (false, true) if asked.looks => {
                let message = "the program is recursive, so the property cannot read memory";
                return Err(
                    Diagnostic::at(asked.text, message).help("copy the value to a global scalar")
                );
            }
            (false, false) if asked.looks => {
                let message = "the property or a thread's wait reads memory, which only the engines on values can follow";
                return Err(Diagnostic::at(asked.text, message));
            }
            (false, _) if let Reading::Tracked(tracking) = reading => {
                if !self.has_cells() || tracking.foreseen > 0 && !asked.failures {
                    return Err(Diagnostic::at(
                        None,
                        "this program and property have no reading with such cells",
                    ));
                }
                Rc::new(flat.tracked(tracking))
            }
            (false, _) if asked.arrays => Rc::new(flat.blind()),
            _ => flat.clone(),
        };
        let route = match (&asked.modal, asked.linear.as_ref().filter(|_| !exact)) {
            (_, Some(linear)) => {
                Route::Summaries(summarise(&program, linear.clone(), Stance::Proving, sources)?)
            }
            (Some(modal), None) => Route::steps(
                &program,
                Rc::new(StepGraph::of(&program)?),
                modal,
                Stance::Proving,
                sources,
            ),
            (None, None) => unreachable!("a property has one of the two forms"),
        };
        let reading = if reading == Reading::Exact && !exact { Reading::Blind } else { reading };
        let responses = asked.responses.clone();
        Ok(Problem::Program(Box::new(Question { original, program, route, reading, responses })))
    }
}
