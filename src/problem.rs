//! From a file and a property to an equation system.

use std::path::Path;

use muprove_backend::activity::{Activity, Stage};
use muprove_frontend::{Input, Language, Lowered, OwnProperty, text};
use muprove_ir::program::{Clock, Kind};
use muprove_ir::steps::StepGraph;
use muprove_ir::{Diagnostic, FileId, Program, Sources, Span, System};
use muprove_temporal::linear::Linear;
use muprove_temporal::property::competition;
use muprove_temporal::summary::summarise;
use muprove_temporal::{Logic, Query, Request, Setting, Stance};

use crate::cli::Task;
use crate::console::{self, Severity};
use crate::paste;
use crate::route::Route;

/// The texts that have been read, and the warnings about them.
#[derive(Default)]
pub struct Reader {
    pub sources: Sources,
    pub warnings: Vec<Diagnostic>,
}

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
    pub fn input(&mut self, task: &Task) -> Result<Input, Diagnostic> {
        let path = &task.file;
        let file = self.load(path)?;
        let language = task
            .language
            .map(Language::from)
            .or(Language::of(path))
            .or(text::is_standard_input(path).then_some(Language::C))
            .ok_or_else(|| {
                Diagnostic::at(
                    None,
                    format!("cannot tell the language of {} from its extension", path.display()),
                )
                .help("use .c, .i, .ml, .t2, .smt2 or .hes, or give --language")
            })?;
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        language.read(&mut self.sources, file, folder.unwrap_or(Path::new(".")), &task.c_options())
    }

    pub fn problem(&mut self, task: &Task, activity: &Activity) -> Result<Problem, Diagnostic> {
        activity.begin(Stage::Reading);
        let mut lowered = match self.input(task)? {
            Input::Program(lowered) => lowered,
            Input::System(_) if self.query(task)?.is_some() || !task.fair.is_empty() => {
                let message = format!(
                    "{} is an equation system, whose only property is its query",
                    task.file.display()
                );
                return Err(Diagnostic::at(None, message));
            }
            Input::System(system) => return Ok(Problem::System(system)),
        };
        activity.begin(Stage::Translating);
        let request = self.request(task, &mut lowered)?;
        let recursion = lowered.program.recursive_call();
        let route = if recursion.is_none() && lowered.program.clock == Clock::Steps {
            let modal = request.modal(&mut self.setting(&mut lowered))?;
            Route::steps(
                &lowered.program,
                StepGraph::of(&lowered.program)?,
                &modal,
                Stance::Proving,
                &self.sources,
            )
        } else {
            let linear = request.linear(&mut self.setting(&mut lowered))?.ok_or_else(|| {
                let (span, cause) = match recursion {
                    Some((call, callee)) => (
                        lowered.program[call].span,
                        format!(
                            "this call of `{}` is recursive",
                            lowered.program.functions[callee.0].name
                        ),
                    ),
                    None => (request.text(), "the program is a functional one".to_owned()),
                };
                Diagnostic::at(
                    span,
                    format!("{cause}, so a branching-time property cannot be checked"),
                )
                .help("state a property of every run with --ltl")
            })?;
            Route::Summaries(summarise(&lowered.program, linear, Stance::Proving, &self.sources)?)
        };
        Ok(Problem::Program(Box::new(Question {
            program: lowered.program,
            route,
            assumptions: lowered.assumptions,
        })))
    }

    /// The task's property as an automaton, and a name for that.
    pub fn automaton(
        &mut self,
        task: &Task,
        lowered: &mut Lowered,
    ) -> Result<(Linear, String), Diagnostic> {
        let request = self.request(task, lowered)?;
        let linear = request
            .linear(&mut self.setting(lowered))?
            .filter(|_| !matches!(request.query, Query::Safety(_)));
        let linear = linear.ok_or_else(|| {
            Diagnostic::at(request.text(), "only a formula about every run has an automaton")
                .help("use --ltl")
        })?;
        let fair = if request.fairness.is_empty() { "" } else { "fair " };
        let property =
            request.text().map_or("the property".to_owned(), |span| self.sources.excerpt(span));
        Ok((linear, format!("the {fair}runs that violate {property}")))
    }

    /// Prints the warnings, and the error if there is one.
    pub fn conclude<T>(&self, result: Result<T, Diagnostic>) -> Option<T> {
        self.warnings
            .iter()
            .for_each(|warning| console::diagnose(Severity::Warning, warning, &self.sources));
        result.inspect_err(|error| console::diagnose(Severity::Error, error, &self.sources)).ok()
    }

    pub fn warn(&mut self, message: impl Into<String>) {
        self.warnings.push(Diagnostic::at(None, message));
    }

    fn load(&mut self, path: &Path) -> Result<FileId, Diagnostic> {
        Ok(self.sources.add(text::name(path), text::load(path)?))
    }

    fn setting<'a>(&'a mut self, lowered: &'a mut Lowered) -> Setting<'a> {
        Setting {
            sources: &self.sources,
            program: &lowered.program,
            vocabulary: lowered.vocabulary.as_mut(),
            warnings: &mut self.warnings,
        }
    }

    fn request(&mut self, task: &Task, lowered: &mut Lowered) -> Result<Request, Diagnostic> {
        let query = match (self.query(task)?, lowered.own_property.take()) {
            (Some(query), _) => query,
            (None, Some(own)) => match own? {
                OwnProperty::Ctl(span) => Query::Formula(Logic::Ctl, span),
                OwnProperty::Ltl(span) => Query::Formula(Logic::Ltl, self.plain(span)),
                OwnProperty::Termination => Query::Termination,
            },
            (None, None) => {
                let error = Diagnostic::at(
                    None,
                    format!("no property is given for {}", task.file.display()),
                );
                return Err(error.help(
                    "give --ctl, --ltl, --termination, --safety or another that --help lists",
                ));
            }
        };
        Ok(Request {
            query,
            fairness: task.fair.iter().map(|text| self.argument("--fair", text)).collect(),
        })
    }

    /// The property that the command line gives.
    fn query(&mut self, task: &Task) -> Result<Option<Query>, Diagnostic> {
        let given = &task.property;
        let formulas = [
            (Logic::Ctl, "--ctl", &given.ctl),
            (Logic::Ltl, "--ltl", &given.ltl),
            (Logic::CtlStar, "--ctlstar", &given.ctlstar),
            (Logic::Mu, "--mu", &given.mu),
            (Logic::LinearMu, "--linear-mu", &given.linear_mu),
        ];
        if let Some((logic, flag, Some(text))) =
            formulas.into_iter().find(|(.., text)| text.is_some())
        {
            return Ok(Some(Query::Formula(logic, self.argument(flag, text))));
        }
        Ok(match (&given.never, &given.property) {
            (Some(path), _) => Some(Query::Never(self.load(path)?)),
            (_, Some(path)) => {
                let file = self.sources.add(text::name(path), paste::plain(&text::load(path)?));
                Some(competition::read(&self.sources, file)?)
            }
            _ => given
                .termination
                .then_some(Query::Termination)
                .or(given.safety.then_some(Query::Safety(None))),
        })
    }

    /// The text of a property in a file, or a copy of it if it has signs to replace.
    fn plain(&mut self, span: Span) -> Span {
        let text = self.sources.slice(span).to_owned();
        if text.is_ascii() { span } else { self.argument(&self.sources.place(span), &text) }
    }

    fn argument(&mut self, flag: &str, text: &str) -> Span {
        let file = self.sources.add(flag, paste::plain(&text.replace("\r\n", "\n")));
        self.sources.whole(file)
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
