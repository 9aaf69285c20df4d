//! The jumps of one function: `goto`, `break`, `continue` and the cases of a `switch`.
//!
//! A jump past a declaration must not leave the variable with the value of an earlier turn or
//! call. So every way into a block makes those of its variables arbitrary that a jump can skip.

use std::collections::{BTreeMap, HashMap};
use std::ops::RangeInclusive;

use muprove_ir::program::{Arm, Command, Instruction, NodeId};
use muprove_ir::{BigInt, Diagnostic, Formula, Program, Span, Term};

use crate::c::types::Scalar;

#[derive(Default)]
pub struct Jumps {
    blocks: Vec<Block>,
    /// The open blocks, outermost first.
    open: Vec<usize>,
    labels: HashMap<String, Point>,
    gotos: Vec<(Point, String, Span)>,
    cases: Vec<(Point, Point)>,
    pub breaks: Vec<NodeId>,
    pub continues: Vec<NodeId>,
    pub switches: Vec<Switch>,
}

struct Block {
    /// A jump to the block's first statement.
    entry: (NodeId, NodeId),
    /// For each variable so far, the command that makes it arbitrary.
    variables: Vec<Command>,
    /// How many of them come before the last place that a jump reaches past a declaration.
    skippable: usize,
}

/// A node, with each block around it and the number of variables that it has declared so far.
#[derive(Clone)]
pub struct Point {
    node: NodeId,
    blocks: Vec<(usize, usize)>,
}

pub struct Switch {
    pub origin: Point,
    value: Term,
    pub scalar: Scalar,
    pub arms: Vec<Arm>,
    pub default: Option<NodeId>,
    /// The lowest and the highest value of each case.
    covered: BTreeMap<BigInt, BigInt>,
}

impl Switch {
    pub fn new(origin: Point, value: Term, scalar: Scalar) -> Switch {
        Switch { origin, value, scalar, arms: Vec::new(), default: None, covered: BTreeMap::new() }
    }

    /// Adds the case for a range of values, or the default. Says whether it is new.
    pub fn add(&mut self, range: Option<RangeInclusive<BigInt>>, arm: NodeId, name: &str) -> bool {
        let Some((low, high)) = range.map(RangeInclusive::into_inner) else {
            return self.default.replace(arm).is_none();
        };
        if low > high {
            return true;
        }
        let overlaps = self.covered.range(..=&high).next_back().is_some_and(|(_, top)| *top >= low);
        self.covered.insert(low.clone(), high.clone());
        let condition = Formula::within(&self.value, &(low..=high));
        self.arms.push(Arm::new(condition, arm, &name.replace("- ", "-")));
        !overlaps
    }
}

impl Jumps {
    /// Opens a block that is entered by a jump from `entry` to `first`.
    pub fn open(&mut self, entry: NodeId, first: NodeId) {
        self.open.push(self.blocks.len());
        self.blocks.push(Block { entry: (entry, first), variables: Vec::new(), skippable: 0 });
    }

    pub fn close(&mut self) {
        self.open.pop();
    }

    pub fn declare(&mut self, havoc: Command) {
        if let Some(&block) = self.open.last() {
            self.blocks[block].variables.push(havoc);
        }
    }

    pub fn point(&self, node: NodeId) -> Point {
        Point {
            node,
            blocks: self.open.iter().map(|&b| (b, self.blocks[b].variables.len())).collect(),
        }
    }

    /// Says whether the label is new.
    pub fn label(&mut self, name: &str, node: NodeId) -> bool {
        self.labels.insert(name.to_owned(), self.point(node)).is_none()
    }

    pub fn goto(&mut self, from: NodeId, label: &str, span: Span) {
        self.gotos.push((self.point(from), label.to_owned(), span));
    }

    /// Makes `from`, which stands where `origin` does, jump to `to`.
    pub fn case(&mut self, origin: Point, from: NodeId, to: NodeId) {
        self.cases.push((Point { node: from, ..origin }, self.point(to)));
    }

    /// Writes the jumps into the program.
    pub fn connect(mut self, program: &mut Program) -> Result<(), Diagnostic> {
        let mut jumps = self.cases;
        for (from, label, span) in self.gotos {
            let to = self.labels.get(&label).ok_or_else(|| {
                Diagnostic::at(span, format!("this function has no label `{label}`"))
                    .suggest(&label, self.labels.keys().map(String::as_str))
            })?;
            jumps.push((from, to.clone()));
        }
        let declared = |point: &Point, block: usize| {
            point.blocks.iter().find(|(open, _)| *open == block).map(|(_, count)| *count)
        };
        for (from, to) in &jumps {
            for &(block, count) in &to.blocks {
                if count > declared(from, block).unwrap_or(0) {
                    self.blocks[block].skippable = self.blocks[block].skippable.max(count);
                }
            }
        }
        let resets = |block: usize| &self.blocks[block].variables[..self.blocks[block].skippable];
        for (position, Block { entry, .. }) in self.blocks.iter().enumerate() {
            link(program, entry.0, resets(position).iter(), entry.1);
        }
        for (from, to) in &jumps {
            let entered = to.blocks.iter().filter(|(block, _)| declared(from, *block).is_none());
            link(program, from.node, entered.flat_map(|(block, _)| resets(*block)), to.node);
        }
        Ok(())
    }
}

fn link<'a>(
    program: &mut Program,
    mut from: NodeId,
    commands: impl Iterator<Item = &'a Command>,
    to: NodeId,
) {
    for command in commands {
        let next = program.add_node();
        program[from].instruction = Instruction::Silent(command.clone(), next);
        from = next;
    }
    program[from].instruction = Instruction::Goto(to);
}
