//! The blocks of one function, and the jumps between them that wait for its end.
//!
//! A jump past a declaration must not leave the variable with the value of an earlier turn or
//! call. So every way into a block makes those of its variables arbitrary that a jump can skip.

use std::collections::HashMap;
use std::ops::Range;

use muprove_ir::program::{Arm, NodeId};
use muprove_ir::{Span, Term};

use crate::c::typed::{Block, ObjectId};

#[derive(Default)]
pub struct Jumps<'a> {
    blocks: Vec<Scope<'a>>,
    /// The open blocks, outermost first.
    open: Vec<usize>,
    labels: HashMap<&'a str, Point>,
    gotos: Vec<(Point, &'a str, Span)>,
    cases: Vec<Jump>,
    /// Each with how many blocks are open there.
    pub breaks: Vec<(NodeId, usize)>,
    pub continues: Vec<(NodeId, usize)>,
    pub switches: Vec<Switch>,
}

struct Scope<'a> {
    block: &'a Block,
    /// A jump to the block's first statement.
    entry: (NodeId, NodeId),
    declared: Vec<ObjectId>,
    /// How many of them come before the last place that a jump reaches past a declaration.
    skippable: usize,
}

/// A node, with each block around it and the number of variables that it has declared so far.
#[derive(Clone)]
pub struct Point {
    pub node: NodeId,
    pub blocks: Vec<(usize, usize)>,
}

pub struct Jump {
    pub from: Point,
    pub to: Point,
    pub span: Span,
}

pub struct Switch {
    pub origin: Point,
    pub value: Term,
    pub arms: Vec<Arm>,
    pub default: Option<NodeId>,
}

impl Point {
    /// How many variables a block has declared here, if it is around here.
    pub fn declared(&self, block: usize) -> Option<usize> {
        self.blocks.iter().find(|own| own.0 == block).map(|own| own.1)
    }
}

impl<'a> Jumps<'a> {
    /// Opens a block that is entered by a jump from `entry` to `first`, and gives how many are around it.
    pub fn open(&mut self, block: &'a Block, entry: NodeId, first: NodeId) -> usize {
        self.open.push(self.blocks.len());
        self.blocks.push(Scope {
            block,
            entry: (entry, first),
            declared: Vec::new(),
            skippable: 0,
        });
        self.open.len() - 1
    }

    pub fn close(&mut self) {
        self.open.pop();
    }

    pub fn depth(&self) -> usize {
        self.open.len()
    }

    pub fn declare(&mut self, object: ObjectId) {
        self.open.last().into_iter().for_each(|&block| self.blocks[block].declared.push(object));
    }

    pub fn block(&self, block: usize) -> &'a Block {
        self.blocks[block].block
    }

    pub fn declared(&self, block: usize, positions: Range<usize>) -> Vec<ObjectId> {
        self.blocks[block].declared[positions].to_vec()
    }

    pub fn skippable(&self, block: usize) -> Vec<ObjectId> {
        self.declared(block, 0..self.blocks[block].skippable)
    }

    /// The jump into each block.
    pub fn entries(&self) -> Vec<(NodeId, NodeId)> {
        self.blocks.iter().map(|own| own.entry).collect()
    }

    pub fn point(&self, node: NodeId) -> Point {
        Point {
            node,
            blocks: self.open.iter().map(|&own| (own, self.blocks[own].declared.len())).collect(),
        }
    }

    pub fn label(&mut self, name: &'a str, node: NodeId) {
        self.labels.insert(name, self.point(node));
    }

    pub fn goto(&mut self, from: NodeId, label: &'a str, span: Span) {
        self.gotos.push((self.point(from), label, span));
    }

    /// Makes `from`, which stands where `origin` does, jump to `to`.
    pub fn case(&mut self, origin: Point, from: NodeId, to: NodeId, span: Span) {
        self.cases.push(Jump { from: Point { node: from, ..origin }, to: self.point(to), span });
    }

    /// All jumps, once the function has been lowered.
    pub fn finish(&mut self) -> Vec<Jump> {
        let mut jumps = std::mem::take(&mut self.cases);
        jumps.extend(self.gotos.drain(..).map(|(from, label, span)| Jump {
            from,
            to: self.labels[label].clone(),
            span,
        }));
        for Jump { from, to, .. } in &jumps {
            for &(block, count) in
                to.blocks.iter().filter(|own| own.1 > from.declared(own.0).unwrap_or(0))
            {
                self.blocks[block].skippable = self.blocks[block].skippable.max(count);
            }
        }
        jumps
    }
}
