//! Which variables the predicates of a recursive program need.

use std::collections::{BTreeSet, HashMap};

use muprove_ir::program::{Command, FunctionId, Instruction, Kind, NodeId};
use muprove_ir::{Diagnostic, Program, Var};
use petgraph::visit::{Dfs, Walker};

pub struct Slice {
    count: usize,
    /// The variables that can influence a condition, whatever the order of the statements.
    relevant: BTreeSet<Var>,
    /// Those of them that have one copy for the whole run.
    shared: BTreeSet<Var>,
    /// For each node, the other ones that may be read before they are stored to.
    live: Vec<BTreeSet<Var>>,
    function: Vec<Option<FunctionId>>,
    /// For each function, the shared variables that a call may change, and its result if that matters.
    outputs: Vec<Vec<Var>>,
}

impl Slice {
    pub fn new(program: &Program, observed: &BTreeSet<Var>) -> Result<Slice, Diagnostic> {
        let (count, recursive) = (program.variables.len(), program.recursive_functions());
        let bodies: Vec<Vec<NodeId>> =
            program.functions.iter().map(|function| program.body(function.entry)).collect();
        let mut function = vec![None; program.nodes.len()];
        for (id, body) in bodies.iter().enumerate() {
            body.iter().for_each(|node| function[node.0] = Some(FunctionId(id)));
        }
        let (relevant, results) = relevance(program, observed, &function);
        let pointed: BTreeSet<Var> = program
            .variables
            .iter()
            .flat_map(|variable| match &variable.kind {
                Kind::Address(cells) => cells.as_slice(),
                _ => &[],
            })
            .map(|cell| cell.1)
            .collect();
        let single = |var: &&Var| {
            let variable = &program.variables[var.0];
            let of_entry = |owner| {
                program.entry == Some(owner) && variable.is_named() && !recursive.contains(&owner)
            };
            variable.owner.is_none_or(of_entry) || pointed.contains(var)
        };
        let shared: BTreeSet<Var> = relevant.iter().filter(single).copied().collect();

        let stored = |body: &Vec<NodeId>| {
            body.iter()
                .flat_map(|node| stores(&program[*node].instruction))
                .filter(|var| shared.contains(var))
                .collect()
        };
        let (direct, calls): (Vec<BTreeSet<Var>>, _) =
            (bodies.iter().map(stored).collect(), program.call_graph());
        let outputs = (0..bodies.len()).map(FunctionId).map(|id| {
            let changed: BTreeSet<Var> = Dfs::new(&calls, id)
                .iter(&calls)
                .flat_map(|callee| direct[callee.0].iter().copied())
                .collect();
            changed.into_iter().chain(results.contains(&id).then_some(Var(count))).collect()
        });
        let mut slice = Slice {
            count,
            outputs: outputs.collect(),
            relevant,
            shared,
            live: vec![BTreeSet::new(); program.nodes.len()],
            function,
        };
        bodies.iter().for_each(|body| slice.find_live(program, body));

        for function in &program.functions {
            let unset =
                slice.live[function.entry.0].iter().find(|var| !function.parameters.contains(var));
            let watched = observed.iter().find(|var| !slice.shared.contains(var));
            if let Some(var) = unset.or(watched) {
                let call =
                    program.body(Program::START).into_iter().find_map(|node| program[node].span);
                let message = format!(
                    "the entry function is recursive, so its local `{}` has no initial value",
                    program.variables[var.0].name
                );
                return Err(Diagnostic::at(call, message).help("make it a global"));
            }
        }
        Ok(slice)
    }

    /// Stands for the result of a call among its outputs.
    pub fn result(&self) -> Var {
        Var(self.count)
    }

    /// The value that an output is to have when the present call returns.
    pub fn wanted(&self, output: Var) -> Var {
        Var(self.count + output.0)
    }

    /// The value that an output has when an inner call returns.
    pub fn inner(&self, output: Var) -> Var {
        Var(2 * self.count + 1 + output.0)
    }

    /// The first variable that is none of these.
    pub fn unused(&self) -> usize {
        3 * self.count + 2
    }

    pub fn inputs(&self, node: NodeId) -> impl Iterator<Item = Var> {
        self.shared.iter().chain(&self.live[node.0]).copied()
    }

    /// The outputs of the function that `node` is in.
    pub fn outputs(&self, node: NodeId) -> &[Var] {
        self.function[node.0].map_or(&[], |function| &self.outputs[function.0])
    }

    pub fn is_shared(&self, var: Var) -> bool {
        self.shared.contains(&var)
    }

    /// Whether a command can influence a condition.
    pub fn keeps(&self, command: &Command) -> bool {
        command.target().is_none_or(|var| self.relevant.contains(&var))
    }

    fn find_live(&mut self, program: &Program, body: &[NodeId]) {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &node in body.iter().rev() {
                let instruction = &program[node].instruction;
                let mut live: BTreeSet<Var> = instruction
                    .successors()
                    .iter()
                    .flat_map(|next| self.live[next.0].iter().copied())
                    .collect();
                if !matches!(instruction, Instruction::Branch(_)) {
                    stores(instruction).for_each(|var| _ = live.remove(&var));
                }
                let returns = self.outputs(node).contains(&self.result());
                for (target, read) in reads(program, instruction) {
                    let needed = match target {
                        Reader::Condition => true,
                        Reader::Variable(var) => self.relevant.contains(&var),
                        Reader::Caller => returns,
                    };
                    live.extend(
                        read.into_iter().filter(|var| needed && !self.shared.contains(var)),
                    );
                }
                changed |= live != self.live[node.0];
                self.live[node.0] = live;
            }
        }
    }
}

/// What a value is read for.
enum Reader {
    Condition,
    Variable(Var),
    Caller,
}

fn reads(program: &Program, instruction: &Instruction) -> Vec<(Reader, BTreeSet<Var>)> {
    match instruction {
        Instruction::Return(value) => {
            value.iter().map(|term| (Reader::Caller, term.vars())).collect()
        }
        Instruction::Call(call) => {
            let parameters = program.functions[call.function.0].parameters.iter();
            parameters
                .zip(&call.arguments)
                .map(|(parameter, argument)| (Reader::Variable(*parameter), argument.vars()))
                .collect()
        }
        _ => {
            let of = |command: Command| match command {
                Command::Assign(var, term) => Some((Reader::Variable(var), term.vars())),
                Command::Havoc(..) => None,
                Command::Assume(test) | Command::Check(test, _) => {
                    Some((Reader::Condition, test.vars()))
                }
            };
            instruction.commands().into_iter().filter_map(of).collect()
        }
    }
}

fn stores(instruction: &Instruction) -> impl Iterator<Item = Var> {
    let result = if let Instruction::Call(call) = instruction { call.result } else { None };
    instruction.commands().into_iter().filter_map(|command| command.target()).chain(result)
}

/// The variables and the functions' results that can influence a condition.
fn relevance(
    program: &Program,
    observed: &BTreeSet<Var>,
    function: &[Option<FunctionId>],
) -> (BTreeSet<Var>, BTreeSet<FunctionId>) {
    // A function's result is numbered after the variables.
    let result = |function: FunctionId| Var(program.variables.len() + function.0);
    let (mut sources, mut pending) =
        (HashMap::<Var, Vec<Var>>::new(), Vec::from_iter(observed.iter().copied()));
    for (node, owner) in program.nodes.iter().zip(function) {
        for (reader, read) in reads(program, &node.instruction) {
            match (reader, owner) {
                (Reader::Condition, _) => pending.extend(read),
                (Reader::Variable(var), _) => sources.entry(var).or_default().extend(read),
                (Reader::Caller, Some(owner)) => {
                    sources.entry(result(*owner)).or_default().extend(read)
                }
                (Reader::Caller, None) => {}
            }
        }
        if let Instruction::Call(call) = &node.instruction {
            call.result
                .into_iter()
                .for_each(|var| sources.entry(var).or_default().push(result(call.function)));
        }
    }
    let mut relevant = BTreeSet::new();
    while let Some(var) = pending.pop() {
        if relevant.insert(var) {
            pending.extend(sources.remove(&var).unwrap_or_default());
        }
    }
    let results = relevant.split_off(&result(FunctionId(0)));
    (relevant, results.into_iter().map(|var| FunctionId(var.0 - program.variables.len())).collect())
}
