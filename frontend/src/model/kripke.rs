//! Kripke structures with indefinite parts:
//!
//! ```text
//! initial idle
//! state idle: ready
//! state work: busy, hot?
//! idle -> work: start
//! work ->? idle
//! ```

use indexmap::{IndexMap, IndexSet};
use muprove_ir::model::{ActionId, Certainty, Label, PerState, PropositionId, StateId, Transition};
use muprove_ir::{Diagnostic, FileId, Model, Sources, Span};

use super::{Actions, Line, lines};

pub fn read(sources: &Sources, file: FileId) -> Result<Model, Diagnostic> {
    let mut reader = Reader {
        states: IndexMap::new(),
        propositions: IndexSet::new(),
        actions: Actions::new(),
        initial: Vec::new(),
        labels: Vec::new(),
        transitions: Vec::new(),
    };
    lines(sources, file).try_for_each(|line| reader.line(line))?;
    let Reader { states, propositions, actions, initial, labels, transitions } = reader;
    let declared = states.iter().map(|(&name, mention)| match *mention {
        Mention::Declared(line) => Ok((name.to_owned(), line)),
        Mention::Used(span) => {
            let known = states.iter().filter(|own| matches!(own.1, Mention::Declared(_)));
            let error = Diagnostic::at(span, format!("no line `state {name}` declares this state"));
            Err(error.suggest(name, known.map(|own| *own.0)))
        }
    });
    let declared = declared.collect::<Result<_, _>>()?;
    if initial.is_empty() {
        let error = Diagnostic::at(sources.line_span(file, 1), "this model has no initial state");
        return Err(error.help("add a line `initial STATE`"));
    }
    Ok(Model {
        file,
        initial,
        actions: actions.names(),
        propositions: propositions.into_iter().map(String::from).collect(),
        declared,
        labels: PerState::new(states.len(), &labels),
        transitions: PerState::new(states.len(), &transitions),
    })
}

struct Reader<'s> {
    states: IndexMap<&'s str, Mention>,
    propositions: IndexSet<&'s str>,
    actions: Actions<'s>,
    initial: Vec<StateId>,
    labels: Vec<(StateId, Label)>,
    transitions: Vec<(StateId, Transition)>,
}

enum Mention {
    Used(Span),
    Declared(u32),
}

impl<'s> Reader<'s> {
    fn line(&mut self, mut line: Line<'s>) -> Result<(), Diagnostic> {
        let first = name(&mut line, "`initial`, `state` or a state")?;
        match first.0 {
            _ if line.accept("->") => self.transition(first, &mut line)?,
            "state" => self.declaration(&mut line)?,
            "initial" => loop {
                let state = self.state(name(&mut line, "a state")?);
                self.initial.push(state);
                if !line.accept(",") && line.is_over() {
                    break;
                }
            },
            _ => {
                return Err(line
                    .unexpected("`->`")
                    .help("a line is `initial S`, `state S: P, Q?` or `S -> T: ACTION`"));
            }
        }
        line.finish()
    }

    fn transition(
        &mut self,
        source: (&'s str, Span),
        line: &mut Line<'s>,
    ) -> Result<(), Diagnostic> {
        let (source, certainty) = (self.state(source), certainty(line));
        let target = self.state(name(line, "a state")?);
        let action = match line.accept(":") {
            true => self.actions.id(name(line, "an action")?.0),
            false => ActionId::NONE,
        };
        self.transitions
            .push((source, Transition { target, action, certainty, line: line.number }));
        Ok(())
    }

    fn declaration(&mut self, line: &mut Line<'s>) -> Result<(), Diagnostic> {
        let (own, span) = name(line, "a state")?;
        let (number, earlier) = self.states.insert_full(own, Mention::Declared(line.number));
        if let Some(Mention::Declared(earlier)) = earlier {
            return Err(Diagnostic::at(
                span,
                format!("line {earlier} has declared `{own}` already"),
            ));
        }
        let (listing, mut listed) = (line.accept(":"), IndexSet::new());
        while listing && !line.is_over() {
            let (own, span) = name(line, "a proposition")?;
            if ["true", "false", "terminated"].contains(&own) {
                return Err(Diagnostic::at(
                    span,
                    format!("`{own}` has a meaning of its own in properties"),
                ));
            }
            if !listed.insert(own) {
                return Err(Diagnostic::at(span, format!("this state lists `{own}` twice")));
            }
            let proposition = PropositionId(self.propositions.insert_full(own).0 as u32);
            self.labels
                .push((StateId(number as u32), Label { proposition, certainty: certainty(line) }));
            line.accept(",");
        }
        Ok(())
    }

    fn state(&mut self, (name, span): (&'s str, Span)) -> StateId {
        let entry = self.states.entry(name);
        let number = entry.index();
        entry.or_insert(Mention::Used(span));
        StateId(number as u32)
    }
}

fn name<'s>(line: &mut Line<'s>, what: &str) -> Result<(&'s str, Span), Diagnostic> {
    line.take(what, |sign| sign.is_ascii_alphanumeric() || sign == '_')
}

fn certainty(line: &mut Line) -> Certainty {
    if line.accept("?") { Certainty::May } else { Certainty::Must }
}
