//! Goto programs as text and as Graphviz graphs.

use std::collections::HashMap;
use std::fmt::Write;

use petgraph::dot::Dot;
use petgraph::graph::DiGraph;

use crate::notation::Notation;
use crate::program::{Command, Ending, Function, Instruction, NodeId};
use crate::{Program, Sources, parallel};

/// So many nodes are written by one thread.
const CHUNK: usize = 4096;

/// One line for each way on from each reachable node. A `*` marks the steps, and a `+` the inner ones.
pub fn text(program: &Program, sources: &Sources) -> String {
    let (listing, entries) = (Listing::new(program), entries(program));
    let order = listing.order();
    parallel::map(order.chunks(CHUNK).collect(), |own| lines(&listing, &entries, own, sources))
        .concat()
}

fn lines(
    listing: &Listing,
    entries: &HashMap<NodeId, &Function>,
    nodes: &[NodeId],
    sources: &Sources,
) -> String {
    let (mut text, program) = (String::new(), listing.program);
    for node in nodes.iter().map(|own| listing.node(*own)) {
        let function = entries.get(&node.id);
        if let Some(function) = function {
            let names = function.parameters.iter().map(|var| &*program.variables[var.0].name);
            _ = writeln!(text, "\n{}({}):", function.name, names.collect::<Vec<_>>().join(", "));
        }
        if let Some(label) = &program[node.id].label {
            _ = writeln!(text, "  {label}:");
        }
        let place = program[node.id].span.map(|span| format!("  // line {}", sources.line(span)));
        for (action, target) in &node.ways {
            let jump = target.map(|target| format!("goto {}", target.0));
            let parts: Vec<&str> = [action.as_str(), jump.as_deref().unwrap_or_default()]
                .into_iter()
                .filter(|part| !part.is_empty())
                .collect();
            let mark = match (node.step, program[node.id].inner) {
                (false, _) => ' ',
                (true, false) => '*',
                (true, true) => '+',
            };
            let place = place.as_deref().unwrap_or_default();
            _ = writeln!(text, "{:>6}{mark} {}{place}", node.id.0, parts.join("; "));
        }
    }
    text
}

/// The control-flow graph in the DOT language.
pub fn dot(program: &Program) -> String {
    let (listing, entries) = (Listing::new(program), entries(program));
    let nodes = Vec::from_iter(listing.order().into_iter().map(|own| listing.node(own)));
    let mut graph = DiGraph::<String, &str>::new();
    let mut vertices = HashMap::new();
    for node in &nodes {
        let function = entries.get(&node.id);
        let mut lines = vec![node.id.0.to_string()];
        lines.extend(function.map(|function| format!("{}()", function.name)));
        lines.extend(program[node.id].label.clone());
        lines.extend(node.ways.iter().filter(|way| way.1.is_none()).map(|way| way.0.clone()));
        vertices.insert(node.id, graph.add_node(lines.join("\n")));
    }
    for node in &nodes {
        for (action, target) in &node.ways {
            if let Some(target) = target {
                graph.add_edge(vertices[&node.id], vertices[target], action);
            }
        }
    }
    Dot::new(&graph).to_string()
}

fn entries(program: &Program) -> HashMap<NodeId, &Function> {
    program.functions.iter().rev().map(|own| (own.entry, own)).collect()
}

struct Listing<'a> {
    program: &'a Program,
    names: Vec<String>,
}

struct Listed {
    id: NodeId,
    step: bool,
    /// What is done, and where the run goes then.
    ways: Vec<(String, Option<NodeId>)>,
}

impl Listing<'_> {
    fn new(program: &Program) -> Listing<'_> {
        let mut names = program.variable_names();
        let mut uses = HashMap::new();
        for name in &mut names {
            let count = uses.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1);
            if *count > 1 {
                *name = format!("{name}'{count}");
            }
        }
        Listing { program, names }
    }

    /// The set-up, then each function, in depth-first order.
    fn order(&self) -> Vec<NodeId> {
        let mut seen = vec![false; self.program.nodes.len()];
        let mut pending: Vec<NodeId> =
            self.program.functions.iter().rev().map(|f| f.entry).collect();
        pending.push(Program::START);
        let mut nodes = Vec::new();
        while let Some(id) = pending.pop() {
            if !std::mem::replace(&mut seen[id.0], true) {
                pending.extend(self.program[id].instruction.successors().into_iter().rev());
                nodes.push(id);
            }
        }
        nodes
    }

    fn node(&self, id: NodeId) -> Listed {
        let notation = Notation::c(&self.names);
        let on = |action: String, next: &NodeId| vec![(action, Some(*next))];
        let last = |action: String| vec![(action, None)];
        let (step, ways) = match &self.program[id].instruction {
            Instruction::Goto(next) => (false, on(String::new(), next)),
            Instruction::Silent(command, next) => (false, on(self.command(command), next)),
            Instruction::Step(command, next) => (true, on(self.command(command), next)),
            Instruction::Branch(arms) => {
                let arms = arms.iter().map(|arm| {
                    let store =
                        arm.commands().skip(1).map(|store| format!("; {}", self.command(&store)));
                    (
                        format!(
                            "if {}{}",
                            notation.formula(&arm.condition),
                            store.collect::<String>()
                        ),
                        Some(arm.target),
                    )
                });
                (true, arms.collect())
            }
            Instruction::Blocks(blocks) if blocks.is_empty() => (false, last("exit".into())),
            Instruction::Blocks(blocks) => {
                let blocks = blocks.iter().map(|block| {
                    let commands: Vec<_> = block.commands.iter().map(|c| self.command(c)).collect();
                    (commands.join("; "), Some(block.target))
                });
                (true, blocks.collect())
            }
            Instruction::Raise(event, next) => {
                (true, on(format!("raise {}", self.program.events[event.0]), next))
            }
            Instruction::Call(call) => {
                let result = call.result.map(|var| format!("{} = ", notation.var(var)));
                let arguments: Vec<_> = call.arguments.iter().map(|a| notation.term(a)).collect();
                let name = &self.program.functions[call.function.0].name;
                let text =
                    format!("{}{name}({})", result.unwrap_or_default(), arguments.join(", "));
                (false, on(text, &call.next))
            }
            Instruction::Return(None) => (false, last("return".into())),
            Instruction::Return(Some(value)) => {
                (false, last(format!("return {}", notation.term(value))))
            }
            Instruction::Begin(next) => (false, on("begin".into(), next)),
            Instruction::End(Ending::Exit) => (false, last("exit".into())),
            Instruction::End(Ending::Failure(failure)) => {
                (false, last(format!("fail with {failure}")))
            }
        };
        Listed { id, step, ways }
    }

    fn command(&self, command: &Command) -> String {
        let notation = Notation::c(&self.names);
        match command {
            Command::Assign(var, term) => {
                format!("{} = {}", notation.var(*var), notation.term(term))
            }
            Command::Havoc(var, None) => format!("{} = any", notation.var(*var)),
            Command::Havoc(var, Some(range)) => {
                format!("{} = any from {} to {}", notation.var(*var), range.start(), range.end())
            }
            Command::Assume(condition) => format!("assume {}", notation.formula(condition)),
            Command::Check(condition, _) => format!("check {}", notation.formula(condition)),
        }
    }
}
