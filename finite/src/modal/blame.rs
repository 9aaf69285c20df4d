//! Finds what is to blame for an indefinite result.

use muprove_game::Player;
use muprove_ir::Sources;
use muprove_ir::model::{Certainty, StateId};
use muprove_temporal::modal::{Fact, Proposition, Shape};

use super::arena::Arena;

/// Plays the prover's win in the `lenient` game against the refuter's in the `strict` one. Both
/// cannot win one play, so it comes to something on which the games differ.
pub fn culprit(strict: &Arena, lenient: &Arena, state: StateId, sources: &Sources) -> String {
    let (board, mut position) = (strict.board(), strict.start(state));
    let (model, place) = (board.model, |line| sources.place(board.model.span(line, sources)));
    loop {
        let name = model.name(position.state);
        if let Shape::Literal(Proposition::Of(Fact::Label(own)), _) =
            board.modal[position.part].shape
        {
            let (own, place) =
                (&model.propositions[own.0 as usize], place(model.line(position.state)));
            return format!(
                "the verdict depends on the indefinite proposition `{own}` in state `{name}`, at {place}"
            );
        }
        let mover = if board.owner(position.part) == Player::Prover { lenient } else { strict };
        let (next, transition) = mover.choice(position);
        if let Some(own) = transition.filter(|own| own.certainty == Certainty::May) {
            let (target, place) = (model.name(own.target), place(own.line));
            return format!(
                "the verdict depends on the indefinite transition `{name} ->? {target}`, at {place}"
            );
        }
        position = next;
    }
}
