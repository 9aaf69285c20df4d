//! Builds and solves the part of a board's game that a play can reach.

use std::collections::VecDeque;

use muprove_game::{Game, Player, Solution, Vertex};
use muprove_ir::Model;
use muprove_ir::model::{StateId, Transition};
use muprove_temporal::Modal;

use super::board::{Board, ENDS, Landing, Position};

pub struct Arena<'a> {
    board: Board<'a>,
    solution: Solution,
}

impl<'a> Arena<'a> {
    pub fn solved(model: &'a Model, modal: &'a Modal, favoured: Player) -> Arena<'a> {
        let board = Board::new(model, modal, favoured);
        let blocks = vec![Vec::new(); modal.parts.len() + 1];
        let mut builder =
            Builder { board, game: Game::default(), blocks, pending: VecDeque::new() };
        builder.blocks[0].extend(ENDS.map(|winner| builder.game.add_end(winner)));
        for &state in &model.initial {
            builder.vertex(builder.board.landing(Position {
                part: modal.root,
                state,
                arrival: None,
            }));
        }
        let (mut landings, mut successors) = (Vec::new(), Vec::new());
        while let Some((vertex, position)) = builder.pending.pop_front() {
            let (board, owner) = (&builder.board, builder.game.owner(vertex));
            landings.extend(board.moves(position).map(|(next, _)| board.landing(next)));
            if landings.contains(&Landing::Won(owner)) {
                landings = vec![Landing::Won(owner)];
            }
            landings.retain(|&landing| landing != Landing::Won(!owner));
            landings.extend(landings.is_empty().then_some(Landing::Won(!owner)));
            successors.extend(landings.drain(..).map(|landing| builder.vertex(landing)));
            builder.game.connect(vertex, successors.drain(..));
        }
        let Builder { board, game, blocks, .. } = builder;
        Arena { board, solution: game.solve_in_order(blocks) }
    }

    pub fn board(&self) -> &Board<'a> {
        &self.board
    }

    pub fn start(&self, state: StateId) -> Position {
        Position { part: self.board.modal.root, state, arrival: None }
    }

    pub fn winner(&self, position: Position) -> Player {
        self.solution.winners[self.vertex(self.board.landing(position))]
    }

    /// A winning move at a position whose owner wins, with the transition that it takes.
    pub fn choice(&self, position: Position) -> (Position, Option<&'a Transition>) {
        let landing = self.board.landing(position);
        let own = self.vertex(landing);
        let chooses = matches!(landing, Landing::At(at) if at.part == position.part);
        let goal = if chooses { self.solution.moves[own] } else { own };
        let mut moves = self.board.moves(position);
        let found =
            moves.find(|(next, _)| self.board.find(self.board.landing(*next)) == Some(goal));
        found.expect("each edge of the game is a move")
    }

    fn vertex(&self, landing: Landing) -> Vertex {
        self.board.find(landing).expect("a winner's plays stay in the game")
    }
}

struct Builder<'a> {
    board: Board<'a>,
    game: Game,
    /// The ends, and then the vertices of each component of the formula.
    blocks: Vec<Vec<Vertex>>,
    pending: VecDeque<(Vertex, Position)>,
}

impl Builder<'_> {
    fn vertex(&mut self, landing: Landing) -> Vertex {
        let position = match (self.board.find(landing), landing) {
            (Some(known), _) => return known,
            (None, Landing::At(position)) => position,
            (None, Landing::Won(_)) => unreachable!("each end has its vertex"),
        };
        let (board, part) = (&mut self.board, position.part);
        let vertex = self.game.add(board.owner(part), board.modal[part].level.0 as u32);
        board.record(position, vertex);
        self.blocks[board.components[part.0] + 1].push(vertex);
        self.pending.push_back((vertex, position));
        vertex
    }
}
