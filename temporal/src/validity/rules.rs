//! Applies the rules to a sequent until only literals and `X` are left, and then steps over the `X`.
//!
//! A premise that asks more of the next position than another, with no milder threads, is left out.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use fixedbitset::FixedBitSet;
use muprove_ir::Formula;

use super::closure::{Bit, Closure, Node, NodeId};
use super::threads::{Link, Morphism, Passage, Threads};
use super::{Effort, Exhausted, Theory};

/// How deep a formula is searched for a literal that contradicts those so far.
const LOOKAHEAD: usize = 5;

pub type Sequent = BTreeSet<NodeId>;

/// The bits that matter at a position.
pub type Letter = BTreeMap<Bit, bool>;

pub struct Step {
    pub letter: Letter,
    pub next: Sequent,
    pub links: Morphism,
}

pub struct Rules<'a> {
    pub threads: Threads,
    closure: &'a Closure,
    /// For each atom, its condition if it has one.
    conditions: Vec<Option<&'a Formula>>,
    theory: Theory<'a>,
    consistent: HashMap<Letter, bool>,
    effort: &'a Effort,
}

/// The rules applied so far.
#[derive(Clone)]
struct Partial {
    seen: FixedBitSet,
    /// The disjunctions without a choice.
    open: Vec<NodeId>,
    chosen: BTreeMap<NodeId, NodeId>,
    /// What is known of this position's letter, and of the next one's.
    letters: [Letter; 2],
    next: Sequent,
}

/// The steps that have been found from a sequent.
struct Search<'s> {
    sequent: &'s Sequent,
    steps: Vec<Step>,
    room: usize,
}

impl<'a> Rules<'a> {
    pub fn new(
        closure: &'a Closure,
        conditions: Vec<Option<&'a Formula>>,
        theory: Theory<'a>,
        effort: &'a Effort,
    ) -> Rules<'a> {
        Rules {
            threads: Threads::new(closure),
            closure,
            conditions,
            theory,
            consistent: HashMap::new(),
            effort,
        }
    }

    /// At most `width` steps from the sequent, and whether they are all that are needed.
    pub fn steps(
        &mut self,
        sequent: &Sequent,
        width: usize,
    ) -> Result<(Vec<Step>, bool), Exhausted> {
        let mut start = Partial {
            seen: FixedBitSet::with_capacity(self.closure.nodes.len()),
            open: Vec::new(),
            chosen: BTreeMap::new(),
            letters: Default::default(),
            next: Sequent::new(),
        };
        let mut search = Search { sequent, steps: Vec::new(), room: width };
        if sequent.iter().all(|&node| self.assume(&mut start, node)) {
            self.complete(start, &mut search)?;
        }
        Ok((search.steps, search.room > 0))
    }

    pub fn conditions(&self, letter: &Letter) -> Vec<Formula> {
        let condition = |(bit, &truth): (&Bit, &bool)| match *bit {
            Bit::Atom(atom) => {
                self.conditions[atom].map(|own| if truth { own.clone() } else { own.dual() })
            }
            Bit::Before(_) => None,
        };
        letter.iter().filter_map(condition).collect()
    }

    fn complete(&mut self, mut partial: Partial, search: &mut Search) -> Result<(), Exhausted> {
        let choice = loop {
            self.effort.spend(1 + partial.open.len())?;
            let choices = partial.open.iter().map(|&any| self.options(&partial, any)).enumerate();
            let Some((position, options)) = choices.min_by_key(|own| own.1.len()) else {
                break None;
            };
            let any = partial.open.remove(position);
            match options[..] {
                [] => return Ok(()),
                [only] if !self.choose(&mut partial, any, only) => return Ok(()),
                [_] => {}
                _ => break Some((any, options)),
            }
        };
        let links = self.links(search.sequent, &partial);
        self.effort.spend(search.sequent.len() + search.steps.len())?;
        let subsumed = |own: &Step| own.next.is_subset(&partial.next) && own.links.subsumes(&links);
        if search.steps.iter().any(subsumed) || !self.is_consistent(&partial.letters[0]) {
            return Ok(());
        }
        let Some((any, options)) = choice else {
            if !self.recurs_without_a_step(&partial) {
                let Partial { letters: [letter, _], next, .. } = partial;
                search
                    .steps
                    .retain(|own| !(next.is_subset(&own.next) && links.subsumes(&own.links)));
                search.steps.push(Step { letter, next, links });
                search.room -= 1;
            }
            return Ok(());
        };
        for option in options {
            let mut chosen = partial.clone();
            if search.room > 0 && self.choose(&mut chosen, any, option) {
                self.complete(chosen, search)?;
            }
            // Where a literal is true, no other choice is better.
            if let Node::Literal(bit, truth) = self.closure.nodes[option.0] {
                partial.letters[0].entry(bit).or_insert(!truth);
            }
        }
        Ok(())
    }

    /// The disjuncts that are worth a try, the most promising first.
    fn options(&self, partial: &Partial, any: NodeId) -> Vec<NodeId> {
        let all = self.closure.nodes[any.0].operands().iter().copied();
        let free = |option: &NodeId| match self.closure.nodes[option.0] {
            Node::Literal(bit, truth) => partial.letters[0].get(&bit) == Some(&truth),
            _ => partial.seen[option.0] && !self.threads.join(any, *option),
        };
        if let Some(free) = all.clone().find(free) {
            return vec![free];
        }
        let mut options: Vec<NodeId> =
            all.filter(|&own| !self.contradicts(own, &partial.letters, LOOKAHEAD)).collect();
        options.sort_by_key(|&own| {
            (self.threads.join(any, own), !matches!(self.closure.nodes[own.0], Node::Literal(..)))
        });
        options
    }

    fn contradicts(&self, node: NodeId, letters: &[Letter], depth: usize) -> bool {
        let inner = |&part: &NodeId| self.contradicts(part, letters, depth - 1);
        match &self.closure.nodes[node.0] {
            Node::Literal(bit, truth) => letters[0].get(bit) == Some(&!truth),
            _ if depth == 0 => false,
            Node::All(parts) => parts.iter().any(inner),
            Node::Any(parts) => parts.iter().all(inner),
            Node::Fixpoint(_, body) => inner(body),
            Node::Next(operand) => {
                letters.len() > 1 && self.contradicts(*operand, &letters[1..], depth - 1)
            }
        }
    }

    fn choose(&self, partial: &mut Partial, any: NodeId, option: NodeId) -> bool {
        partial.chosen.insert(any, option);
        self.assume(partial, option)
    }

    /// Applies the rules that have one premise. False on a contradiction.
    fn assume(&self, partial: &mut Partial, node: NodeId) -> bool {
        if partial.seen.put(node.0) {
            return true;
        }
        match &self.closure.nodes[node.0] {
            Node::Literal(bit, truth) => partial.letters[0].insert(*bit, *truth) != Some(!truth),
            Node::All(parts) => parts.iter().all(|&part| self.assume(partial, part)),
            Node::Fixpoint(_, body) => self.assume(partial, *body),
            Node::Any(_) => {
                partial.open.push(node);
                true
            }
            Node::Next(operand) => {
                partial.next.insert(*operand);
                let conjuncts = match &self.closure.nodes[operand.0] {
                    Node::All(parts) => parts,
                    _ => std::slice::from_ref(operand),
                };
                conjuncts.iter().all(|part| match self.closure.nodes[part.0] {
                    Node::Literal(bit, truth) => {
                        partial.letters[1].insert(bit, truth) != Some(!truth)
                    }
                    _ => true,
                })
            }
        }
    }

    fn is_consistent(&mut self, letter: &Letter) -> bool {
        if !self.consistent.contains_key(letter) {
            let conditions = self.conditions(letter);
            self.consistent.insert(letter.clone(), (self.theory)(&conditions));
        }
        self.consistent[letter]
    }

    fn links(&self, sequent: &Sequent, partial: &Partial) -> Morphism {
        let followed = sequent.iter().filter(|&&from| self.threads.join(from, from));
        let links = followed.flat_map(|&from| {
            self.passages(from, partial).into_iter().filter_map(move |(node, passage)| {
                match self.closure.nodes[node.0] {
                    Node::Next(to) if self.threads.join(from, to) => {
                        Some(Link { from, to, passage })
                    }
                    _ => None,
                }
            })
        });
        links.collect()
    }

    /// The greatest passage from `from` to each node of its recursion at this position.
    fn passages(&self, from: NodeId, partial: &Partial) -> BTreeMap<NodeId, Passage> {
        let (mut greatest, mut pending) = (BTreeMap::new(), vec![(from, Passage::NO_FIXPOINT)]);
        while let Some((node, passage)) = pending.pop() {
            if !self.threads.join(from, node)
                || greatest.get(&node).is_some_and(|known| *known >= passage)
            {
                continue;
            }
            greatest.insert(node, passage);
            match &self.closure.nodes[node.0] {
                Node::Literal(..) | Node::Next(_) => {}
                Node::All(parts) => pending.extend(parts.iter().map(|&part| (part, passage))),
                Node::Any(_) => {
                    pending.extend(partial.chosen.get(&node).map(|&part| (part, passage)))
                }
                Node::Fixpoint(level, body) => pending.push((*body, passage.then(Passage(*level)))),
            }
        }
        greatest
    }

    /// Whether a µ-thread stays at this position for ever.
    fn recurs_without_a_step(&self, partial: &Partial) -> bool {
        let recurs =
            |node| self.passages(node, partial).get(&node).is_some_and(|own| own.is_least());
        self.closure.unguarded && partial.seen.ones().map(NodeId).any(recurs)
    }
}
