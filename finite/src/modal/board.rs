//! The positions and the moves of the game of a formula on a model. A position is a vertex only if
//! there is a step or a real choice at it, so most parts of a formula cost none.

use std::cell::OnceCell;

use muprove_game::{Player, Vertex};
use muprove_ir::model::{ActionId, Certainty, StateId, Transition};
use muprove_ir::{Junction, Model};
use muprove_temporal::Modal;
use muprove_temporal::modal::{Fact, PartId, Proposition, Shape};
use rustc_hash::FxHashMap;

/// The claim that a part is true in a state.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Position {
    pub part: PartId,
    pub state: StateId,
    /// The action of the transition that led there.
    pub arrival: Option<ActionId>,
}

/// Where a play comes to from a position before anyone has a choice.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Landing {
    Won(Player),
    At(Position),
}

/// Who has won at each of the first two vertices.
pub const ENDS: [Player; 2] = [Player::Prover, Player::Refuter];

pub struct Board<'a> {
    pub model: &'a Model,
    pub modal: &'a Modal,
    /// Who gets the benefit of what is indefinite.
    favoured: Player,
    /// For each part, the number of its strongly connected component. Operands have lower ones.
    pub components: Vec<usize>,
    /// For each part, whether its truth may depend on the last action.
    remembers: Vec<bool>,
    /// For each junction, its operands and those of the like junctions among them.
    operands: Vec<OnceCell<Vec<PartId>>>,
    /// For each part, the vertex of each state. The first end stands for none.
    by_state: Vec<Vec<Vertex>>,
    by_arrival: FxHashMap<Position, Vertex>,
}

impl<'a> Board<'a> {
    pub fn new(model: &'a Model, modal: &'a Modal, favoured: Player) -> Board<'a> {
        let count = modal.parts.len();
        let (mut components, mut remembers) = (vec![0; count], vec![false; count]);
        for (number, members) in modal.components().into_iter().enumerate() {
            members.iter().for_each(|part| components[part.0] = number);
            let reads = |part: &&PartId, remembers: &[bool]| match &modal[**part].shape {
                Shape::Literal(proposition, _) => {
                    matches!(proposition, Proposition::Of(Fact::Arrival(_)))
                }
                Shape::Next(..) => false,
                shape => shape.operands().iter().any(|operand| remembers[operand.0]),
            };
            while let found @ [_, ..] = &Vec::from_iter(
                members.iter().filter(|own| !remembers[own.0] && reads(own, &remembers)),
            )[..]
            {
                found.iter().for_each(|part| remembers[part.0] = true);
            }
        }
        Board {
            model,
            modal,
            favoured,
            components,
            remembers,
            operands: vec![OnceCell::new(); count],
            by_state: vec![Vec::new(); count],
            by_arrival: FxHashMap::default(),
        }
    }

    /// The position without its last action, unless its truth may depend on that.
    pub fn essence(&self, position: Position) -> Position {
        Position {
            arrival: position.arrival.filter(|_| self.remembers[position.part.0]),
            ..position
        }
    }

    pub fn owner(&self, part: PartId) -> Player {
        match self.modal[part].shape {
            Shape::Junction(junction, _) => Player::who_says(junction == Junction::Or),
            Shape::Next(paths, _) => Player::who_says(paths.junction() == Junction::Or),
            Shape::Literal(..) | Shape::Fixpoint(..) => Player::Prover,
        }
    }

    /// The positions that the owner can move to, each with the transition that it takes.
    pub fn moves(
        &self,
        from: Position,
    ) -> impl Iterator<Item = (Position, Option<&'a Transition>)> {
        let shape = &self.modal[from.part].shape;
        let (parts, transitions, arrival) = match shape {
            Shape::Literal(..) | Shape::Fixpoint(..) => (shape.operands(), &[][..], from.arrival),
            Shape::Junction(junction, _) => {
                (self.operands(from.part, *junction), &[][..], from.arrival)
            }
            Shape::Next(..) => match self.model.transitions.of(from.state) {
                [] => (shape.operands(), &[][..], None),
                transitions => (&[][..], transitions, None),
            },
        };
        let lenient = self.owner(from.part) == self.favoured;
        let steps = transitions
            .iter()
            .filter(move |own| lenient || own.certainty == Certainty::Must)
            .map(|own| {
                (
                    Position {
                        part: shape.operands()[0],
                        state: own.target,
                        arrival: Some(own.action),
                    },
                    Some(own),
                )
            });
        parts.iter().map(move |&part| (Position { part, arrival, ..from }, None)).chain(steps)
    }

    fn operands(&self, part: PartId, junction: Junction) -> &[PartId] {
        self.operands[part.0].get_or_init(|| {
            let (mut flat, mut pending) = (Vec::new(), vec![part]);
            while let Some(own) = pending.pop() {
                match self.modal[own].shape {
                    Shape::Junction(inner, [a, b])
                        if inner == junction && (own == part || !self.modal[own].shared) =>
                    {
                        pending.extend([b, a]);
                    }
                    _ => flat.push(own),
                }
            }
            flat
        })
    }

    pub fn landing(&self, position: Position) -> Landing {
        let (own, at) = (&self.modal[position.part], |part| Position { part, ..position });
        let here = Landing::At(self.essence(position));
        match &own.shape {
            Shape::Literal(proposition, value) => {
                let truth = super::truth(self.model, proposition, position.state, position.arrival);
                Landing::Won(truth.map_or(self.favoured, |truth| Player::who_says(truth == *value)))
            }
            Shape::Next(..) => here,
            _ if own.shared => here,
            Shape::Fixpoint(..) if !self.modal.guarded => here,
            // A cycle that skips the fixpoint must still have its level.
            Shape::Fixpoint(_, body) => match self.landing(at(*body)) {
                Landing::At(inner)
                    if self.modal[inner.part].level > own.level
                        && self.components[inner.part.0] == self.components[position.part.0] =>
                {
                    here
                }
                inner => inner,
            },
            Shape::Junction(junction, _) => {
                let owner = self.owner(position.part);
                let mut best = Landing::Won(!owner);
                for &operand in self.operands(position.part, *junction) {
                    match self.landing(at(operand)) {
                        Landing::Won(winner) if winner == owner => return Landing::Won(owner),
                        Landing::Won(_) => {}
                        open => best = if best == Landing::Won(!owner) { open } else { here },
                    }
                }
                best
            }
        }
    }

    pub fn record(&mut self, position: Position, vertex: Vertex) {
        if position.arrival.is_some() {
            self.by_arrival.insert(position, vertex);
        } else {
            self.by_state[position.part.0].resize(self.model.size(), Vertex::new(0));
            self.by_state[position.part.0][position.state.index()] = vertex;
        }
    }

    pub fn find(&self, landing: Landing) -> Option<Vertex> {
        match landing {
            Landing::Won(winner) => ENDS.iter().position(|&end| end == winner).map(Vertex::new),
            Landing::At(position @ Position { arrival: Some(_), .. }) => {
                self.by_arrival.get(&position).copied()
            }
            Landing::At(Position { part, state, .. }) => self.by_state[part.0]
                .get(state.index())
                .copied()
                .filter(|&own| own != Vertex::new(0)),
        }
    }
}
