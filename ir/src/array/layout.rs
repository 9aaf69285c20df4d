//! What lies where in an array: a persistent map from ranges of indices to contents.

use std::hash::BuildHasher;
use std::rc::Rc;

use rustc_hash::FxBuildHasher;

use crate::Int;

/// Content whose byte 0 lies at the index `origin`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Piece<T> {
    pub content: T,
    pub origin: Int,
}

/// A copy shares its memory with the original. Each operation takes logarithmic time, and a range
/// costs the same whatever its length.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Layout<T> {
    /// What lies outside all ranges, with its origin at 0.
    background: T,
    ranges: Tree<T>,
}

/// A treap of disjoint ranges. Its shape depends only on where they start.
type Tree<T> = Option<Rc<Node<T>>>;

#[derive(Clone, Debug, PartialEq, Eq)]
struct Node<T> {
    priority: u64,
    start: Int,
    end: Int,
    piece: Piece<T>,
    left: Tree<T>,
    right: Tree<T>,
}

impl<T: Clone> Layout<T> {
    pub fn new(background: T) -> Layout<T> {
        Layout { background, ranges: None }
    }

    /// The content and the origin of the one piece that covers `start..end`, if one does.
    pub fn covering(&self, start: &Int, end: &Int) -> Option<(&T, &Int)> {
        let mut tree = &self.ranges;
        while let Some(node) = tree {
            if *end <= node.start {
                tree = &node.left;
            } else if *start >= node.end {
                tree = &node.right;
            } else {
                let whole = node.start <= *start && *end <= node.end;
                return whole.then_some((&node.piece.content, &node.piece.origin));
            }
        }
        Some((&self.background, const { &Int::ZERO }))
    }

    /// The content at an index, and which of its bytes lies there.
    pub fn at(&self, index: &Int) -> (&T, Int) {
        let found = self.covering(index, &(index + &Int::new(1)));
        let (content, origin) = found.expect("a single index is not divided");
        (content, index - origin)
    }

    pub fn background(&self) -> &T {
        &self.background
    }

    /// The first and the last index that is not background, the latter plus one.
    pub fn extent(&self) -> Option<(Int, Int)> {
        let root = self.ranges.as_ref();
        let first = std::iter::successors(root, |node| node.left.as_ref()).last()?;
        let last = std::iter::successors(root, |node| node.right.as_ref()).last()?;
        Some((first.start.clone(), last.end.clone()))
    }

    /// The pieces that make up `start..end`, in order, each with its own range.
    pub fn pieces(&self, start: &Int, end: &Int) -> Vec<(Int, Int, Piece<T>)> {
        let (mut pieces, mut next) = (Vec::new(), start.clone());
        let background = || Piece { content: self.background.clone(), origin: Int::ZERO };
        overlapping(&self.ranges, start, end, &mut |node| {
            if next < node.start {
                pieces.push((next.clone(), node.start.clone(), background()));
            }
            next = end.min(&node.end).clone();
            pieces.push((start.max(&node.start).clone(), next.clone(), node.piece.clone()));
        });
        if next < *end {
            pieces.push((next, end.clone(), background()));
        }
        pieces
    }

    /// Puts `count` bytes of the content at `at`.
    pub fn write(&mut self, at: &Int, count: &Int, content: T) {
        if *count > Int::ZERO {
            self.put(at.clone(), at + count, Piece { content, origin: at.clone() });
        }
    }

    /// Puts `count` bytes of `source`, from its index `from` on, at `at`.
    pub fn copy(&mut self, at: &Int, count: &Int, source: &Layout<T>, from: &Int) {
        if *count <= Int::ZERO {
            return;
        }
        let shift = at - from;
        for (start, end, Piece { content, origin }) in source.pieces(from, &(from + count)) {
            self.put(&start + &shift, &end + &shift, Piece { content, origin: &origin + &shift });
        }
    }

    fn put(&mut self, start: Int, end: Int, piece: Piece<T>) {
        let mut tree = &mut self.ranges;
        // Only the subtree with the ranges that overlap, or with the new one's place, is rebuilt.
        let priority = priority(&start);
        let apart = |node: &Rc<Node<T>>| {
            node.priority > priority && (end <= node.start || start >= node.end)
        };
        let mut exact = true;
        overlapping(tree, &start, &end, &mut |node| {
            exact &= node.start == start && node.end == end
        });
        while exact && tree.as_ref().is_some_and(apart) {
            let node = Rc::make_mut(tree.as_mut().expect("it has just been looked at"));
            tree = if end <= node.start { &mut node.left } else { &mut node.right };
        }
        if let Some(node) = tree.as_mut().filter(|node| exact && node.start == start) {
            Rc::make_mut(node).piece = piece;
            return;
        }
        let (before, rest) = split(tree.take(), &start);
        let (_, after) = split(rest, &end);
        *tree = join(join(before, leaf(start, end, piece)), after);
    }
}

fn priority(start: &Int) -> u64 {
    // Indices in arithmetic progression must get unrelated priorities.
    let mix = |own: u64| (own ^ own >> 31).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    mix(mix(FxBuildHasher.hash_one(start)))
}

fn leaf<T>(start: Int, end: Int, piece: Piece<T>) -> Tree<T> {
    Some(Rc::new(Node { priority: priority(&start), start, end, piece, left: None, right: None }))
}

fn overlapping<T>(tree: &Tree<T>, start: &Int, end: &Int, visit: &mut impl FnMut(&Node<T>)) {
    let Some(node) = tree else { return };
    if *start < node.start {
        overlapping(&node.left, start, end, visit);
    }
    if *start < node.end && node.start < *end {
        visit(node);
    }
    if node.end < *end {
        overlapping(&node.right, start, end, visit);
    }
}

/// The ranges below `at` and the others. One that lies across is cut in two.
fn split<T: Clone>(tree: Tree<T>, at: &Int) -> (Tree<T>, Tree<T>) {
    let mut cut = None;
    let (below, above) = divide(tree, at, &mut cut);
    (below, join(cut, above))
}

fn divide<T: Clone>(tree: Tree<T>, at: &Int, cut: &mut Tree<T>) -> (Tree<T>, Tree<T>) {
    let Some(mut root) = tree else { return (None, None) };
    let node = Rc::make_mut(&mut root);
    if node.start >= *at {
        let (below, above) = divide(node.left.take(), at, cut);
        node.left = above;
        return (below, Some(root));
    }
    if node.end > *at {
        let end = std::mem::replace(&mut node.end, at.clone());
        *cut = leaf(at.clone(), end, node.piece.clone());
    }
    let (below, above) = divide(node.right.take(), at, cut);
    node.right = below;
    (Some(root), above)
}

fn join<T: Clone>(below: Tree<T>, above: Tree<T>) -> Tree<T> {
    match (below, above) {
        (None, only) | (only, None) => only,
        (Some(mut below), Some(above)) if below.priority >= above.priority => {
            let node = Rc::make_mut(&mut below);
            node.right = join(node.right.take(), Some(above));
            Some(below)
        }
        (below, Some(mut above)) => {
            let node = Rc::make_mut(&mut above);
            node.left = join(below, node.left.take());
            Some(above)
        }
    }
}
