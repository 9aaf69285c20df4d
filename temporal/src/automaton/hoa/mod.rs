//! The Hanoi Omega-Automata format, version 1, for Büchi and generalised Büchi acceptance.

mod parser;

use std::collections::{BTreeMap, HashMap};
use std::fmt::Write;

use muprove_ir::{Diagnostic, FileId, Junction, Sources, Span};

use super::label::{self, Label};
use super::{Automaton, MOST_SETS, Marks, TooLarge};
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
    let (mut starts, mut wanted) = (Vec::new(), None);
    for (header, at) in &headers {
        match header {
            Header::Start(states) => starts.push(single(states, *at)?),
            Header::Propositions(texts) => {
                reader.propositions =
                    texts.iter().map(|text| proposition(*text)).collect::<Result<_, _>>()?
            }
            Header::Alias(name, value) => _ = reader.aliases.insert(name, value),
            Header::Acceptance(count, condition) => wanted = Some((*count, sets(condition, *at)?)),
            Header::Other(name) if name.starts_with(char::is_uppercase) && *name != "States:" => {
                return Err(Diagnostic::at(*at, format!("the header `{name}` is not supported")));
            }
            Header::Other(_) => {}
        }
    }
    let (declared, wanted) =
        wanted.ok_or_else(|| Diagnostic::at(top, "the automaton has no `Acceptance:`"))?;
    let mut edges: BTreeMap<usize, Vec<(Label, Option<usize>, Marks)>> = BTreeMap::new();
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
                (Some(label), None) | (None, Some(label)) => reader.label(label, edge.span, 0)?,
                (None, None) if implicit => reader.letter(letter),
                _ => {
                    return Err(Diagnostic::at(
                        edge.span,
                        "either a state or each of its edges has a label",
                    ));
                }
            };
            if let Some(set) = state.marks.iter().chain(&edge.marks).find(|&&set| set >= declared) {
                return Err(Diagnostic::at(edge.span, format!("there is no acceptance set {set}")));
            }
            let marked = |set: &Option<usize>| {
                set.is_some_and(|set| state.marks.contains(&set) || edge.marks.contains(&set))
            };
            let marks = wanted
                .iter()
                .take(MOST_SETS)
                .enumerate()
                .map(|(i, set)| Marks::from(marked(set)) << i)
                .sum();
            own.push((label, Some(single(&edge.targets, edge.span)?), marks));
        }
        if edges.insert(state.number, own).is_some() {
            return Err(Diagnostic::at(state.span, "this state is defined twice"));
        }
    }
    // The initial states become one, which has the edges of them all.
    let next = |state: &Option<usize>| {
        Ok(state
            .as_ref()
            .map_or(&starts[..], std::slice::from_ref)
            .iter()
            .filter_map(|state| edges.get(state))
            .flatten()
            .cloned()
            .collect())
    };
    Automaton::explore(None, wanted.len(), next)
        .map_err(|limit: TooLarge| Diagnostic::at(top, limit.to_string()))
}

fn single(states: &[usize], at: Span) -> Result<usize, Diagnostic> {
    let [only] = states else {
        return Err(Diagnostic::at(at, "alternating automata are not supported"));
    };
    Ok(*only)
}

/// The sets that must each recur. No edge is in `None`.
fn sets(condition: &Expression, at: Span) -> Result<Vec<Option<usize>>, Diagnostic> {
    match condition {
        Expression::Constant(true) => Ok(Vec::new()),
        Expression::Constant(false) => Ok(vec![None]),
        Expression::Set("Inf", set) if let Expression::Number(set) = **set => Ok(vec![Some(set)]),
        Expression::Junction(Junction::And, a, b) => Ok([sets(a, at)?, sets(b, at)?].concat()),
        _ => Err(Diagnostic::at(at, "only Büchi and generalised Büchi acceptance is supported")
            .help("the condition must be `t`, `f`, or `Inf(n)`s joined by `&`")),
    }
}

#[derive(Default)]
struct Reader<'a> {
    propositions: Vec<Label>,
    aliases: HashMap<&'a str, &'a Expression<'a>>,
}

impl Reader<'_> {
    fn label(
        &self,
        expression: &Expression,
        at: Span,
        aliases: usize,
    ) -> Result<Label, Diagnostic> {
        let wrong = |message: String| Diagnostic::at(at, message);
        Ok(match expression {
            Expression::Constant(value) => label::constant(*value),
            Expression::Number(number) => self
                .propositions
                .get(*number)
                .cloned()
                .ok_or_else(|| wrong(format!("there is no AP {number}")))?,
            Expression::Alias(name) if aliases > self.aliases.len() => {
                return Err(wrong(format!("`{name}` is defined by itself")));
            }
            Expression::Alias(name) => self.label(
                self.aliases
                    .get(name)
                    .ok_or_else(|| wrong(format!("there is no alias `{name}`")))?,
                at,
                aliases + 1,
            )?,
            Expression::Not(inner) => self.label(inner, at, aliases)?.not(),
            Expression::Junction(Junction::And, a, b) => {
                self.label(a, at, aliases)?.and(&self.label(b, at, aliases)?)
            }
            Expression::Junction(Junction::Or, a, b) => {
                self.label(a, at, aliases)?.or(&self.label(b, at, aliases)?)
            }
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
