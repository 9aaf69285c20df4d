//! Reads a task's file and the texts of its property.

use std::fmt;
use std::path::Path;
use std::sync::{Arc, Mutex};

use muprove_backend::simplify::tidy;
use muprove_frontend::{
    Errors, Input, Language, Lowered, Malloc, Options, Overflow, OwnProperty, text,
};
use muprove_ir::program::Failures;
use muprove_ir::vocabulary::Watch;
use muprove_ir::{Diagnostic, FileId, Formula, Sources, Span};
use muprove_temporal::automaton::hoa;
use muprove_temporal::mutants::{Mutant, mutants};
use muprove_temporal::property::competition::{self, Competition};
use muprove_temporal::validity::trivialities;
use muprove_temporal::{Logic, Query, Request, Setting, Survey, Topic};

use crate::emptiness::Doubts;
use crate::{Property, Task, paste};

/// The texts that have been read, and the warnings about them. The task's file is the first.
#[derive(Default)]
pub struct Reader {
    pub sources: Sources,
    pub warnings: Vec<Diagnostic>,
    /// The formula of the property, if it has one.
    pub formula: Option<Span>,
    /// How many properties the file states.
    pub own_properties: usize,
    /// The variants of the property that tell whether a `holds` is empty.
    pub(crate) mutants: Vec<Mutant>,
    /// Those of a `holds`, until they are looked into. The mutex keeps the reader `Sync`.
    pub(crate) doubts: Option<Mutex<Doubts>>,
    /// What the competition's property file asks. It is read before the program.
    competition: Option<Query>,
    /// See [`Request::joint`].
    pub(crate) joint: bool,
}

/// A file that has been read ahead. The first task with a clone of this takes it.
#[derive(Clone, Default)]
pub struct Prepared(Arc<Mutex<Option<(Sources, Input)>>>);

impl fmt::Debug for Prepared {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Prepared").finish_non_exhaustive()
    }
}

pub(crate) fn topic(lowered: &mut Lowered) -> Topic<'_> {
    Topic::Program(&lowered.program, lowered.vocabulary.as_mut())
}

impl Reader {
    /// Reads the task's file ahead of its property.
    pub fn prepare(&mut self, task: &Task) -> Result<Prepared, Diagnostic> {
        let input = self.read(task, &task.source.text()?, Watch::default())?;
        if let Input::Program(lowered) = &input {
            self.own_properties = lowered.own_properties.len();
        }
        Ok(Prepared(Arc::new(Mutex::new(Some((self.sources.clone(), input))))))
    }

    fn prepared(&mut self, task: &Task) -> Option<Input> {
        // A property file changes how the program is read.
        if let Some(Property::Competition(_)) = task.property {
            return None;
        }
        let (sources, input) = task.prepared.0.lock().ok()?.take()?;
        self.sources = sources;
        Some(input)
    }

    /// The task's file. A program is read again if the property looks at what it keeps no track of,
    /// and its threads are interleaved as far as the property can tell.
    pub fn input(&mut self, task: &Task) -> Result<Input, Diagnostic> {
        let text = task.source.text()?;
        let mut input = match self.prepared(task) {
            Some(input) => input,
            None => self.read(task, &text, Watch::default())?,
        };
        if let (Input::Program(lowered), Language::C) = (&mut input, task.source.language()?) {
            let watch = self.surveyed(task, lowered, |survey, setting| Ok(survey.watch(setting)));
            if let Some(watch) = watch.filter(|own| *own != Watch::default()) {
                self.sources = Sources::default();
                input = self.read(task, &text, watch)?;
            }
        }
        let Input::Program(mut lowered) = input else { return Ok(input) };
        if lowered.program.threads.is_some() {
            let sight = self.surveyed(task, &mut lowered, Survey::sight);
            let sight = sight.filter(|_| !task.c.every_interleaving);
            lowered.program = lowered.program.interleaved(sight.as_ref())?;
        }
        Ok(Input::Program(lowered))
    }

    /// Asks what the property looks at. What is wrong with it is reported when it is read in earnest.
    fn surveyed<T>(
        &self,
        task: &Task,
        lowered: &mut Lowered,
        ask: impl FnOnce(&Survey, &mut Setting) -> Result<T, Diagnostic>,
    ) -> Option<T> {
        let mut aside = Reader {
            sources: self.sources.clone(),
            competition: self.competition,
            ..Reader::default()
        };
        let survey = if let Some(Property::Higher(text)) = &task.property {
            Survey::of_higher(aside.property("--hfl", text), &aside.setting(topic(lowered)))
        } else {
            let request = aside.request(task, &lowered.own_properties).ok()?;
            Survey::of(&request, &aside.setting(topic(lowered)))
        };
        ask(&survey.ok()?, &mut aside.setting(topic(lowered))).ok()
    }

    fn read(&mut self, task: &Task, text: &str, watch: Watch) -> Result<Input, Diagnostic> {
        let Task { source, c, property, .. } = task;
        let file = self.sources.add(text::name(&source.path), text);
        let (language, mut options) = (source.language()?, Options { watch, ..c.clone() });
        if let (Some(other), false) = (c.linked.first(), language == Language::C) {
            let message = format!("only C has several files, but {} is given too", other.display());
            return Err(Diagnostic::at(None, message));
        }
        if language != Language::C
            && (c.entry.is_some() || c.commands.is_some() || !c.interrupts.is_empty())
        {
            return Err(Diagnostic::at(
                None,
                "--entry, --interrupt and --compile-commands are only for C",
            ));
        }
        let mut leaks = None;
        if let Some(Property::Competition(path)) = property {
            let asked = self.competition(path)?;
            options.malloc.get_or_insert(Malloc::Succeeds);
            options.entry = options.entry.or(Some(asked.entry).filter(|own| own != "main"));
            (options.errors, leaks) = (Errors::Only(asked.error), asked.leaks);
            if matches!(asked.query, Query::Safety(own) if own.overflows) {
                options.overflow = options.overflow.max(Overflow::Signed);
            }
            self.competition = Some(asked.query);
        }
        let input = language.read(&mut self.sources, file, source.folder(), &options)?;
        if let (Some(span), Input::Program(lowered)) = (leaks, &input)
            && let Some(place) = &lowered.allocation
        {
            let (name, place) = (self.sources.excerpt(span), self.sources.place(*place));
            let message = format!("`{name}` is not supported where blocks are made, as at {place}");
            return Err(Diagnostic::at(span, message).help("`valid-deref` and `valid-free` are"));
        }
        Ok(input)
    }

    fn competition(&mut self, path: &Path) -> Result<Competition, Diagnostic> {
        let file = self.property(&text::name(path), &text::load(path)?).file;
        competition::read(&self.sources, file)
    }

    pub(crate) fn typed_tree(
        &mut self,
        Task { source, c, .. }: &Task,
    ) -> Result<String, Diagnostic> {
        let file = self.sources.add(text::name(&source.path), source.text()?);
        if source.language()? != Language::C {
            let message = format!("{} is not C, so it has no typed tree", source.path.display());
            return Err(Diagnostic::at(None, message).help("use --to ir"));
        }
        muprove_frontend::typed_tree(&mut self.sources, file, source.folder(), c)
    }

    /// The text of the task's file, if that has been read.
    pub fn text(&self) -> Option<&str> {
        self.sources.names().next().map(|_| self.sources.text(FileId(0)))
    }

    pub fn load(&mut self, path: &Path) -> Result<FileId, Diagnostic> {
        Ok(self.sources.add(text::name(path), text::load(path)?))
    }

    /// Adds the text of a property, in the signs of the grammar.
    pub fn property(&mut self, name: &str, text: &str) -> Span {
        let file = self.sources.add(name, paste::plain(&text.replace("\r\n", "\n")));
        self.sources.whole(file)
    }

    pub fn warn(&mut self, message: impl Into<String>) {
        self.warnings.push(Diagnostic::at(None, message));
    }

    /// Adds those of another reader that are new. Their places become text, since its sources differ.
    pub(crate) fn adopt_warnings(&mut self, other: &Reader) {
        for line in other.warnings.iter().map(|own| own.one_line(&other.sources)) {
            if self.warnings.iter().all(|own| own.one_line(&self.sources) != line) {
                self.warn(line);
            }
        }
    }

    pub(crate) fn setting<'a>(&'a mut self, topic: Topic<'a>) -> Setting<'a> {
        Setting { sources: &self.sources, topic, warnings: &mut self.warnings }
    }

    /// The task's property, or else one of the file's `own`.
    pub(crate) fn request(
        &mut self,
        task: &Task,
        own: &[Result<OwnProperty, Diagnostic>],
    ) -> Result<Request, Diagnostic> {
        self.own_properties = own.len();
        let query = match (&task.property, own.get(task.own.unwrap_or(0))) {
            (Some(given), _) => self.query(given)?,
            (None, _) if let (None, [_, second, ..]) = (task.own, own) => {
                let span =
                    if let OwnProperty::Ltl(span) = second.clone()? { Some(span) } else { None };
                let error = Diagnostic::at(span, "this is the file's second `ltl invariant`");
                return Err(error.help("give the one to check with --ltl"));
            }
            (None, Some(own)) => match own.clone()? {
                OwnProperty::Ctl(span) => Query::Formula(Logic::Ctl, span),
                OwnProperty::Ltl(span) if self.sources.slice(span).is_ascii() => {
                    Query::Formula(Logic::Ltl, span)
                }
                OwnProperty::Ltl(span) => {
                    let (place, text) =
                        (self.sources.place(span), self.sources.slice(span).to_owned());
                    Query::Formula(Logic::Ltl, self.property(&place, &text))
                }
                OwnProperty::Termination => Query::Termination,
            },
            (None, None) => {
                let error = Diagnostic::at(
                    None,
                    format!("no property is given for {}", task.source.path.display()),
                );
                return Err(error.help(
                    "give --ctl, --ltl, --termination, --safety or another that --help lists",
                ));
            }
        };
        let request = Request {
            query,
            fairness: task.fairness.iter().map(|text| self.property("--fair", text)).collect(),
            joint: self.joint,
        };
        self.formula = request.text();
        Ok(request)
    }

    /// Warns of a property or a fairness assumption that is true of every run or of none.
    pub(crate) fn criticise<'a>(&'a mut self, request: &Request, topic: Topic<'a>) {
        let mut may_hold = |conditions: &[Formula]| {
            let all = Formula::and(conditions.iter().cloned());
            tidy(&all, all.first_unused()) != Formula::FALSE
        };
        let mut setting = Setting { sources: &self.sources, topic, warnings: &mut self.warnings };
        let found = trivialities(request, &mut setting, &mut may_hold);
        let variants = if found.is_empty() { mutants(request, &setting) } else { Vec::new() };
        setting.warnings.extend(found);
        self.mutants = variants;
    }

    fn query(&mut self, given: &Property) -> Result<Query, Diagnostic> {
        Ok(match given {
            Property::Formula(logic, text) => {
                Query::Formula(*logic, self.property(given.arguments().0, text))
            }
            Property::Higher(_) => {
                let message = "--hfl is solved on explicit states, and has no equation system, automaton or certificate";
                return Err(Diagnostic::at(None, message));
            }
            Property::Never(path) => {
                let file = self.load(path)?;
                let plain = hoa::unescaped(self.sources.text(file));
                Query::Never([file, self.sources.add(text::name(path), plain)])
            }
            Property::Competition(path) => match self.competition {
                Some(query) => query,
                None => self.competition(path)?.query,
            },
            Property::Termination => Query::Termination,
            Property::Safety => Query::Safety(Failures::ALL),
            Property::MemorySafety => Query::Safety(Failures::MEMORY),
            Property::Avoids(location) => {
                Query::Formula(Logic::Ctl, self.property("-safety", &format!("AG !at({location})")))
            }
        })
    }
}
