//! From a file and a property to an equation system.

use std::path::Path;

use muprove_frontend::{Input, Language, Lowered, text};
use muprove_ir::steps::StepGraph;
use muprove_ir::{Diagnostic, Program, Sources, System};
use muprove_temporal::{Logic, Modal, Translation, translate};

use crate::cli::{Property, Task};
use crate::console::{self, Severity};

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
    pub graph: StepGraph,
    pub translation: Translation,
    pub assumptions: Vec<String>,
}

impl Reader {
    pub fn input(&mut self, task: &Task) -> Result<Input, Diagnostic> {
        let path = &task.file;
        let text = text::load(path)?;
        let language =
            task.language.map(Language::from).or(Language::of(path)).ok_or_else(|| {
                Diagnostic::at(
                    None,
                    format!("cannot tell the language of {} from its extension", path.display()),
                )
                .help("use .c, .i, .t2 or .hes, or give --language")
            })?;
        let file = self.sources.add(path.display().to_string(), text);
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        language.read(&mut self.sources, file, folder.unwrap_or(Path::new(".")))
    }

    pub fn problem(&mut self, task: &Task) -> Result<Problem, Diagnostic> {
        let Property { ctl, mu, termination, safety } = &task.property;
        let mut lowered = match self.input(task)? {
            Input::Program(lowered) => lowered,
            Input::System(_) if ctl.is_some() || mu.is_some() || *termination || *safety => {
                let message = format!(
                    "{} is an equation system, whose only property is its query",
                    task.file.display()
                );
                return Err(Diagnostic::at(None, message));
            }
            Input::System(system) => return Ok(Problem::System(system)),
        };
        let modal = self.property(task, &mut lowered)?;
        let Lowered { program, assumptions, .. } = lowered;
        let graph = StepGraph::of(&program)?;
        let translation = translate(&program, &graph, &modal, &self.sources);
        Ok(Problem::Program(Box::new(Question { program, graph, translation, assumptions })))
    }

    fn property(&mut self, task: &Task, lowered: &mut Lowered) -> Result<Modal, Diagnostic> {
        let mut given = |name: &str, text: &str| {
            let file = self.sources.add(name, text.replace("\r\n", "\n"));
            self.sources.whole(file)
        };
        let (logic, span) = match &task.property {
            Property { termination: true, .. } => return Ok(Modal::termination()),
            Property { safety: true, .. } => return Ok(Modal::safety()),
            Property { ctl: Some(text), .. } => (Logic::Ctl, given("--ctl", text)),
            Property { mu: Some(text), .. } => (Logic::Mu, given("--mu", text)),
            _ => {
                let none = Diagnostic::at(
                    None,
                    format!("no property is given for {}", task.file.display()),
                )
                .help("give --ctl, --mu, --termination or --safety");
                (Logic::Ctl, lowered.own_property.take().ok_or(none)??)
            }
        };
        let Lowered { program, vocabulary, .. } = lowered;
        Modal::read(logic, &self.sources, span, program, vocabulary.as_mut(), &mut self.warnings)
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
}

impl Problem {
    pub fn question(&self) -> Option<&Question> {
        match self {
            Problem::System(_) => None,
            Problem::Program(question) => Some(question),
        }
    }

    /// The system that is valid exactly if the property holds.
    pub fn system(&self) -> &System {
        match self {
            Problem::System(system) => system,
            Problem::Program(question) => &question.translation.system,
        }
    }
}
