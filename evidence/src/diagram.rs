//! A program's control-flow graph between the statements that a trace can show, or a model's graph.

use std::collections::{BTreeSet, HashSet};

use crate::trace::{Row, RowKind, Trace};
use indexmap::{IndexMap, IndexSet};
use muprove_ir::program::{Instruction, NodeId};
use muprove_ir::{FileId, Model, Program, Sources, Span};

/// A larger graph is cut down to the runs and the first other nodes.
const MOST_NODES: usize = 400;

pub struct Diagram {
    /// In the order of the source.
    pub nodes: Vec<Place>,
    pub edges: BTreeSet<[usize; 2]>,
    /// For each trace, the node of each row that has one.
    pub runs: Vec<Vec<Option<usize>>>,
    /// How many nodes are left out.
    pub omitted: usize,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Place {
    Start,
    /// The file if it is not the one that the run starts in, the line, and the text.
    Source(Option<String>, usize, String),
    /// A model's state, by its name.
    State(String),
    End,
}

impl Diagram {
    pub fn of_program(program: &Program, sources: &Sources, traces: &[Trace]) -> Diagram {
        let home =
            traces.first().and_then(|own| own.home.as_deref()).unwrap_or(sources.name(FileId(0)));
        let place = |span: Span, text| {
            Place::Source(
                Some(sources.name(span.file)).filter(|own| *own != home).map(String::from),
                sources.line(span),
                text,
            )
        };
        // The places that running a node shows, each with the nodes that follow.
        let library = program.library_nodes();
        let shown = |id: NodeId| {
            let own = |next| {
                Vec::from_iter(
                    program[id].span.map(|span| (place(span, sources.excerpt(span)), next)),
                )
            };
            match &program[id].instruction {
                Instruction::Call(_) | Instruction::Step(..) | Instruction::Branch(_)
                    if library[id.0] =>
                {
                    Vec::new()
                }
                Instruction::Step(..) | Instruction::Branch(_) if program[id].inner => Vec::new(),
                Instruction::Call(call) if program.functions[call.function.0].library => {
                    own(vec![call.next])
                }
                Instruction::Call(call) => own(vec![program.functions[call.function.0].entry]),
                step
                @ (Instruction::Step(..) | Instruction::Branch(_) | Instruction::Raise(..)) => {
                    own(step.successors())
                }
                Instruction::Blocks(blocks) if !blocks.is_empty() => blocks
                    .iter()
                    .filter_map(|own| Some((place(own.span?, own.text.clone()), vec![own.target])))
                    .collect(),
                Instruction::Blocks(_) | Instruction::End(_) => vec![(Place::End, Vec::new())],
                Instruction::Goto(_)
                | Instruction::Silent(..)
                | Instruction::Return(_)
                | Instruction::Begin(_) => Vec::new(),
            }
        };
        let onward = silent_successors(program);
        let first_shown = |from: &[NodeId]| {
            let (mut seen, mut pending, mut found) = (HashSet::new(), from.to_vec(), Vec::new());
            while let Some(id) = pending.pop() {
                match seen.insert(id).then(|| shown(id)) {
                    Some(own) if own.is_empty() => pending.extend(&onward[id.0]),
                    own => found.extend(own.into_iter().flatten().map(|own| own.0)),
                }
            }
            found
        };
        // The functions still have their own flow, without the scheduler's turns.
        let entry = program.entry.filter(|_| program.schedule.is_some());
        let start = entry.map_or(Program::START, |own| program.functions[own.0].entry);
        let mut exits = IndexMap::from([(Place::Start, vec![start])]);
        let entries = [start].into_iter().chain(program.functions.iter().map(|own| own.entry));
        let reachable: BTreeSet<NodeId> = entries.flat_map(|entry| program.body(entry)).collect();
        let of_library = |id: &&NodeId| matches!(&program[**id].instruction, Instruction::Call(own) if program.functions[own.function.0].library);
        // Such a call and the step that follows it have one place, which is no loop.
        let doubled = HashSet::<Place>::from_iter(
            reachable.iter().filter(of_library).flat_map(|own| shown(*own)).map(|own| own.0),
        );
        for (place, next) in reachable.into_iter().flat_map(shown) {
            exits.entry(place).or_default().extend(next);
        }
        let of_row = |row: &Row| match row.kind {
            RowKind::Start => Some(Place::Start),
            RowKind::Step | RowKind::Call | RowKind::Wait => {
                Some(Place::Source(row.file.clone(), row.line, row.text.clone()))
            }
            RowKind::Fold { .. } => None,
            RowKind::End => Some(Place::End),
        };
        let successors = |place: &Place| {
            let mut all = exits.get(place).map_or(Vec::new(), |next| first_shown(next));
            all.retain(|own| own != place || !doubled.contains(place));
            all
        };
        Diagram::new(exits.keys().cloned().collect(), exits.len(), successors, traces, of_row)
    }

    pub fn of_model(model: &Model, traces: &[Trace]) -> Diagram {
        let state = |row: &Row| {
            row.text
                .rsplit(' ')
                .next()
                .filter(|_| matches!(row.kind, RowKind::Start | RowKind::Step))
                .map(String::from)
        };
        let visited: HashSet<String> = traces
            .iter()
            .flat_map(|own| own.stem.iter().chain(&own.cycle))
            .filter_map(state)
            .collect();
        let listed = model
            .states()
            .filter(|own| own.index() < MOST_NODES || visited.contains(&*model.name(*own)));
        let place = |own| Place::State(model.name(own).into());
        let states: IndexMap<Place, _> = listed.map(|own| (place(own), own)).collect();
        let successors = |own: &Place| {
            model.transitions.of(states[own]).iter().map(|step| place(step.target)).collect()
        };
        let of_row = |row: &Row| state(row).map(Place::State);
        Diagram::new(states.keys().cloned().collect(), model.size(), successors, traces, of_row)
    }

    /// The whole graph has `size` nodes, of which `places` are candidates.
    fn new(
        places: Vec<Place>,
        size: usize,
        successors: impl Fn(&Place) -> Vec<Place>,
        traces: &[Trace],
        of_row: impl Fn(&Row) -> Option<Place>,
    ) -> Diagram {
        let runs: Vec<Vec<Option<Place>>> = traces
            .iter()
            .map(|own| own.stem.iter().chain(&own.cycle).map(&of_row).collect())
            .collect();
        let visited: IndexSet<&Place> = runs.iter().flatten().flatten().collect();
        let others = places
            .iter()
            .filter(|own| !visited.contains(own))
            .take(MOST_NODES.saturating_sub(visited.len()));
        let kept: HashSet<&Place> = others.chain(visited.iter().copied()).collect();
        let mut nodes: IndexSet<&Place> =
            places.iter().chain(visited).filter(|own| kept.contains(own)).collect();
        nodes.sort_by_key(|own| match own {
            Place::Source(file, line, _) => Place::Source(file.clone(), *line, String::new()),
            Place::State(_) => Place::State(String::new()),
            Place::Start | Place::End => (*own).clone(),
        });
        let edges = nodes.iter().enumerate().flat_map(|(from, own)| {
            Vec::from_iter(
                successors(own).iter().filter_map(|to| Some([from, nodes.get_index_of(to)?])),
            )
        });
        let mut runs: Vec<Vec<Option<usize>>> = runs
            .iter()
            .map(|run| run.iter().map(|own| nodes.get_index_of(own.as_ref()?)).collect())
            .collect();
        // A later run starts where an earlier one has been.
        runs.iter_mut().skip(1).filter_map(|run| run.first_mut()).for_each(|start| *start = None);
        Diagram {
            edges: edges.collect(),
            runs,
            omitted: size.saturating_sub(nodes.len()),
            nodes: nodes.into_iter().cloned().collect(),
        }
    }
}

/// For each node, those that may run next. A call leads into its function, and a return out of it.
fn silent_successors(program: &Program) -> Vec<Vec<NodeId>> {
    let mut onward: Vec<Vec<NodeId>> =
        program.nodes.iter().map(|node| node.instruction.successors()).collect();
    let returns = |entry| {
        program
            .body(entry)
            .into_iter()
            .filter(|&own| matches!(program[own].instruction, Instruction::Return(_)))
    };
    let returns: Vec<Vec<NodeId>> =
        program.functions.iter().map(|own| returns(own.entry).collect()).collect();
    for (id, node) in program.nodes.iter().enumerate() {
        if let Instruction::Call(call) = &node.instruction {
            onward[id] = vec![program.functions[call.function.0].entry];
            returns[call.function.0].iter().for_each(|own| onward[own.0].push(call.next));
        }
    }
    onward
}
