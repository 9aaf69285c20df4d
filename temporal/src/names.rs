//! Names for the predicates of a translation.
//!
//! A stored certificate finds its predicates by name, so a name depends on the property and on
//! positions in the source, and not on how the program was lowered: `AF2_12_5_in_30_9` is the
//! property's second fixpoint, an `AF`, before the step at 12:5, inside the call at 30:9.

use std::collections::HashMap;
use std::sync::Arc;

use muprove_ir::program::NodeId;
use muprove_ir::steps::{Role, StepGraph};
use muprove_ir::{Junction, Program, Sources, Var};

use crate::modal::{Modal, Shape};
use crate::translate::{Origin, Subject};

pub struct Namer<'a> {
    program: &'a Program,
    graph: &'a StepGraph,
    sources: &'a Sources,
    parts: Vec<String>,
    variables: Vec<String>,
    uses: HashMap<String, usize>,
    /// Many predicates have the same parameters, and share their names.
    lists: HashMap<Arc<[Var]>, Arc<[String]>>,
}

impl<'a> Namer<'a> {
    pub fn new(
        program: &'a Program,
        graph: &'a StepGraph,
        modal: &Modal,
        sources: &'a Sources,
    ) -> Namer<'a> {
        let mut fixpoints = 0;
        let parts = modal.parts.iter().enumerate().map(|(position, part)| match &part.shape {
            Shape::Fixpoint(name, _) => {
                fixpoints += 1;
                format!("{name}{fixpoints}")
            }
            _ => format!("Part{position}"),
        });
        let (parts, variables) = (parts.collect(), program.variable_names());
        Namer {
            program,
            graph,
            sources,
            parts,
            variables,
            uses: HashMap::new(),
            lists: HashMap::new(),
        }
    }

    /// A name that no other predicate has.
    pub fn predicate(&mut self, origin: &Origin) -> String {
        let place = &self.graph[origin.place];
        let mut name = match origin.subject {
            Subject::Setup => "Setup".to_owned(),
            Subject::Part(part, Some(Junction::Or))
            | Subject::Pending(part, Some(Junction::Or)) => format!("{}_live", self.parts[part.0]),
            Subject::Part(part, _) | Subject::Pending(part, _) => self.parts[part.0].clone(),
        };
        let position = |node: &NodeId| position(self.program, self.sources, *node);
        if place.role == Role::Choosing {
            name.extend(place.labels.iter().map(|label| format!("_at_{label}")));
        } else {
            name.extend(position(&place.node));
        }
        name.extend(place.calls.iter().rev().filter_map(position).map(|call| format!("_in{call}")));
        unique(&mut self.uses, name)
    }

    pub fn parameters(&mut self, origin: &Origin) -> Arc<[String]> {
        let names = || origin.variables.iter().map(|var| self.variables[var.0].clone()).collect();
        self.lists.entry(origin.variables.clone()).or_insert_with(names).clone()
    }
}

/// `_LINE_COLUMN`, if the node has a place in the source.
pub fn position(program: &Program, sources: &Sources, node: NodeId) -> Option<String> {
    program[node].span.map(|span| format!("_{}_{}", sources.line(span), sources.column(span)))
}

/// The name, with a number if it has been used before.
pub fn unique(uses: &mut HashMap<String, usize>, name: String) -> String {
    match *uses.entry(name.clone()).and_modify(|uses| *uses += 1).or_insert(1) {
        1 => name,
        count => format!("{name}'{count}"),
    }
}
