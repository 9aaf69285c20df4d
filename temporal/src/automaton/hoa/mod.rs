//! The Hanoi Omega-Automata format, version 1, with any acceptance condition.

mod acceptance;
mod parser;

use std::collections::{BTreeMap, HashMap};
use std::fmt::Write;

use muprove_ir::{Diagnostic, FileId, Junction, Sources, Span};

use super::label::{self, Label};
use super::{Automaton, TooLarge};
use acceptance::Case;
pub use parser::unescaped;
use parser::{Expression, Header, Written};

/// An automaton with one set, whose `i`th atom is written `atoms[i]`.
pub fn write(automaton: &Automaton, name: &str, atoms: &[String]) -> String {
    let quoted = |text: &str| format!(" \"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""));
    let mut text = format!(
        "HOA: v1\nname:{}\nStates: {}\nStart: 0\nAP: {}{}\nacc-name: Buchi\nAcceptance: 1 Inf(0)\n\
         properties: trans-labels explicit-labels trans-acc\n--BODY--\n",
        quoted(name),
        automaton.edges.len(),
        atoms.len(),
        atoms.iter().map(|atom| quoted(atom)).collect::<String>()
    );
    for (state, edges) in automaton.edges.iter().enumerate() {
        _ = writeln!(text, "State: {state}");
        for edge in edges {
            let cubes = label::cubes(&edge.label).into_iter().map(|cube| {
                let literals: Vec<String> = cube
                    .iter()
                    .map(|&(atom, value)| format!("{}{atom}", if value { "" } else { "!" }))
                    .collect();
                if literals.is_empty() { "t".to_owned() } else { literals.join("&") }
            });
            let mark = if edge.marks == 0 { "" } else { " {0}" };
            _ = writeln!(text, "[{}] {}{mark}", cubes.collect::<Vec<_>>().join(" | "), edge.target);
        }
    }
    text + "--END--\n"
}

/// Reads an automaton. `proposition` gives the letters for the text between an AP's quotes.
pub fn read(
    sources: &Sources,
    file: FileId,
    proposition: &mut dyn FnMut(Span) -> Result<Label, Diagnostic>,
) -> Result<Automaton, Diagnostic> {
    parser::with_written(sources, file, |written| {
        automaton(written, Span::new(file, 0..0), proposition)
    })
}

fn automaton(
    (headers, states): Written,
    top: Span,
    proposition: &mut dyn FnMut(Span) -> Result<Label, Diagnostic>,
) -> Result<Automaton, Diagnostic> {
    let mut reader = Reader::default();
    let (mut starts, mut cases, mut count, mut given) = (Vec::new(), None, None, Vec::new());
    for (header, at) in &headers {
        let twice = |what: &str| Err(Diagnostic::at(*at, format!("this is the second {what}")));
        let once =
            matches!(header, Header::States(_) | Header::Propositions(_) | Header::Acceptance(..));
        if once && given.contains(&std::mem::discriminant(header)) {
            return twice("header of its kind");
        }
        given.push(std::mem::discriminant(header));
        match header {
            Header::States(own) => count = Some(*own),
            Header::Start(states) => starts.push((single(states, *at)?, *at)),
            Header::Propositions(texts) => {
                reader.propositions =
                    texts.iter().map(|text| proposition(*text)).collect::<Result<_, _>>()?
            }
            Header::Alias(name, value) => {
                if reader.aliases.insert(name, value).is_some() {
                    return twice(&format!("definition of `{name}`"));
                }
            }
            Header::Acceptance(sets, condition) => {
                cases = Some((*sets, acceptance::cases(condition, *sets, *at)?))
            }
            Header::Other(name) if name.starts_with(char::is_uppercase) => {
                return Err(Diagnostic::at(*at, format!("the header `{name}` is not supported")));
            }
            Header::Other(_) => {}
        }
    }
    let (declared, cases) =
        cases.ok_or_else(|| Diagnostic::at(top, "the automaton has no `Acceptance:`"))?;
    // Without `States:`, the body lists them all.
    let listed = states.iter().map(|own| own.number.saturating_add(1)).max().unwrap_or(0);
    let existing = |state: usize, at: Span| match count.unwrap_or(listed) {
        count if state < count => Ok(state),
        count => Err(Diagnostic::at(at, format!("there is no state {state}"))
            .help(format!("the automaton has {count} states, which count from 0"))),
    };
    let starts = starts.into_iter().map(|(state, at)| existing(state, at));
    let starts = starts.collect::<Result<Vec<_>, _>>()?;
    let mut edges: BTreeMap<usize, Vec<(Label, usize, Vec<usize>)>> = BTreeMap::new();
    for state in &states {
        let implicit = state.label.is_none() && state.edges.iter().all(|edge| edge.label.is_none());
        if implicit
            && !state.edges.is_empty()
            && Some(state.edges.len()) != 1usize.checked_shl(reader.propositions.len() as u32)
        {
            return Err(Diagnostic::at(
                state.span,
                "a state without labels needs one edge for each letter",
            ));
        }
        let mut own = Vec::new();
        for (letter, edge) in state.edges.iter().enumerate() {
            let label = match (&state.label, &edge.label) {
                (Some(label), None) | (None, Some(label)) => reader.label(label, edge.span)?,
                (None, None) if implicit => reader.letter(letter),
                _ => {
                    return Err(Diagnostic::at(
                        edge.span,
                        "either a state or each of its edges has a label",
                    ));
                }
            };
            let marks = [&state.marks[..], &edge.marks].concat();
            marks.iter().try_for_each(|set| acceptance::declared(*set, declared, edge.span))?;
            own.push((label, existing(single(&edge.targets, edge.span)?, edge.span)?, marks));
        }
        state.marks.iter().try_for_each(|set| acceptance::declared(*set, declared, state.span))?;
        if edges.insert(existing(state.number, state.span)?, own).is_some() {
            return Err(Diagnostic::at(state.span, "this state is defined twice"));
        }
    }
    // The initial states become one, which has the edges of them all. At some point a run commits
    // itself to a case of the condition.
    let sets = cases.iter().map(Case::sets).max().unwrap_or(0);
    let settled = matches!(&cases[..], [only] if only.forbids_nothing());
    let sets = if settled { sets } else { sets.max(1) };
    let next = |&(state, case): &(Option<usize>, Option<usize>)| {
        let sources = state.as_ref().map_or(&starts[..], std::slice::from_ref);
        let mut onward = Vec::new();
        for (label, target, marks) in sources.iter().filter_map(|own| edges.get(own)).flatten() {
            onward.extend(case.is_none().then(|| (label.clone(), (Some(*target), None), 0)));
            for own in case.map_or(0..cases.len(), |own| own..own + 1) {
                let marks = cases[own].marks(marks, sets);
                onward
                    .extend(marks.map(|marks| (label.clone(), (Some(*target), Some(own)), marks)));
            }
        }
        Ok(onward)
    };
    Automaton::explore((None, settled.then_some(0)), sets, next)
        .map_err(|limit: TooLarge| Diagnostic::at(top, limit.to_string()))
}

fn single(states: &[usize], at: Span) -> Result<usize, Diagnostic> {
    let [only] = states else {
        return Err(Diagnostic::at(at, "alternating automata are not supported"));
    };
    Ok(*only)
}

#[derive(Default)]
struct Reader<'a> {
    propositions: Vec<Label>,
    aliases: HashMap<&'a str, &'a Expression<'a>>,
    /// The letters of each alias that has been used. It has none while they are being found.
    meanings: HashMap<&'a str, Option<Label>>,
}

impl<'a> Reader<'a> {
    fn label(&mut self, expression: &Expression<'a>, at: Span) -> Result<Label, Diagnostic> {
        let wrong = |message: String| Diagnostic::at(at, message);
        Ok(match expression {
            Expression::Constant(value) => label::constant(*value),
            Expression::Number(number) => self
                .propositions
                .get(*number)
                .cloned()
                .ok_or_else(|| wrong(format!("there is no AP {number}")))?,
            Expression::Alias(name) if let Some(known) = self.meanings.get(name) => {
                known.clone().ok_or_else(|| wrong(format!("`{name}` is defined by itself")))?
            }
            Expression::Alias(name) => {
                let value = self.aliases.get(name).copied();
                let value = value.ok_or_else(|| wrong(format!("there is no alias `{name}`")))?;
                self.meanings.insert(name, None);
                let label = self.label(value, at)?;
                self.meanings.insert(name, Some(label.clone()));
                label
            }
            Expression::Not(inner) => self.label(inner, at)?.not(),
            Expression::Junction(Junction::And, a, b) => {
                self.label(a, at)?.and(&self.label(b, at)?)
            }
            Expression::Junction(Junction::Or, a, b) => self.label(a, at)?.or(&self.label(b, at)?),
            Expression::Set(name, _) => {
                return Err(wrong(format!("`{name}` cannot stand in a label")));
            }
        })
    }

    /// The letter in which AP `i` is true if bit `i` of the number is set.
    fn letter(&self, number: usize) -> Label {
        let literals = self
            .propositions
            .iter()
            .enumerate()
            .map(|(i, own)| if number >> i & 1 == 1 { own.clone() } else { own.not() });
        literals.fold(label::constant(true), |all, literal| all.and(&literal))
    }
}
