//! Formulas of the modal µ-calculus in negation normal form, which every branching-time
//! property becomes.

mod reader;

use std::ops::Index;

use muprove_ir::program::EventId;
use muprove_ir::{Fixpoint, Formula, Junction, Level, Quantifier};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Logic {
    Ctl,
    /// The modal µ-calculus, in which CTL's operators may be used too.
    Mu,
}

muprove_ir::index_type! {
    /// A position in [`Modal::parts`].
    PartId
}

/// A formula as a graph of its parts, in which a fixpoint's variable is an edge back to it.
#[derive(Clone, Debug)]
pub struct Modal {
    pub parts: Vec<Part>,
    pub root: PartId,
    /// Whether a modality stands between every variable and its fixpoint.
    pub guarded: bool,
}

#[derive(Clone, Debug)]
pub struct Part {
    pub shape: Shape,
    /// That of the nearest fixpoint around it, or its own. Even levels are ν, odd ones µ.
    pub level: Level,
    /// Whether it is closed and has several parents.
    pub shared: bool,
}

#[derive(Clone, Debug)]
pub enum Shape {
    /// A proposition if the flag is set, and else its negation.
    Literal(Proposition, bool),
    Junction(Junction, [PartId; 2]),
    /// Box or diamond.
    Next(Quantifier, PartId),
    /// A name for people, and the body.
    Fixpoint(String, PartId),
}

#[derive(Clone, Debug)]
pub enum Proposition {
    Condition(Formula),
    Terminated,
    /// The run has ended in a failure.
    Failed,
    At(String),
    Event(EventId),
}

/// The fixpoint of a level.
pub fn fixpoint_of(level: Level) -> Fixpoint {
    if level.0.is_multiple_of(2) { Fixpoint::Greatest } else { Fixpoint::Least }
}

impl Modal {
    /// `AF terminated`.
    pub fn termination() -> Modal {
        Modal::built(|modal| {
            let ended = modal.add(Shape::Literal(Proposition::Terminated, true), Level(0));
            modal.along("AF", Fixpoint::Least, Quantifier::Forall, Some(ended), None)
        })
    }

    /// `AG` of not having failed.
    pub fn safety() -> Modal {
        Modal::built(|modal| {
            let fine = modal.add(Shape::Literal(Proposition::Failed, false), Level(0));
            modal.along("AG", Fixpoint::Greatest, Quantifier::Forall, None, Some(fine))
        })
    }

    /// `false`, which holds only of a program without an initial state.
    pub fn vacuity() -> Modal {
        Modal::built(|modal| {
            modal.add(Shape::Literal(Proposition::Condition(Formula::TRUE), false), Level(0))
        })
    }

    fn empty() -> Modal {
        Modal { parts: Vec::new(), root: PartId(0), guarded: true }
    }

    fn built(build: impl FnOnce(&mut Modal) -> PartId) -> Modal {
        let mut modal = Modal::empty();
        modal.root = build(&mut modal);
        modal
    }

    fn add(&mut self, shape: Shape, level: Level) -> PartId {
        self.parts.push(Part { shape, level, shared: false });
        PartId(self.parts.len() - 1)
    }

    /// Adds a fixpoint inside level `outer`. Until it is closed, it is its own body.
    fn open(&mut self, name: &str, fixpoint: Fixpoint, outer: Level) -> PartId {
        let level = Level(outer.0 + usize::from(fixpoint_of(outer) != fixpoint));
        self.add(Shape::Fixpoint(name.to_owned(), PartId(self.parts.len())), level)
    }

    fn close(&mut self, fixpoint: PartId, body: PartId) -> PartId {
        if let Shape::Fixpoint(_, own) = &mut self.parts[fixpoint.0].shape {
            *own = body;
        }
        fixpoint
    }

    /// Adds the closed formula `σZ. goal ∨ (stay ∧ next Z)`.
    pub(crate) fn along(
        &mut self,
        name: &str,
        fixpoint: Fixpoint,
        paths: Quantifier,
        goal: Option<PartId>,
        stay: Option<PartId>,
    ) -> PartId {
        let fixpoint = self.open(name, fixpoint, Level(0));
        self.close_along(fixpoint, paths, [(Junction::And, stay), (Junction::Or, goal)])
    }

    /// Closes `fixpoint` with the body `next Z`, joined to each operand in turn.
    fn close_along(
        &mut self,
        fixpoint: PartId,
        paths: Quantifier,
        operands: [(Junction, Option<PartId>); 2],
    ) -> PartId {
        let level = self[fixpoint].level;
        let mut body = self.add(Shape::Next(paths, fixpoint), level);
        for (junction, operand) in operands {
            if let Some(operand) = operand {
                body = self.add(Shape::Junction(junction, [operand, body]), level);
            }
        }
        self.close(fixpoint, body)
    }
}

impl Index<PartId> for Modal {
    type Output = Part;

    fn index(&self, part: PartId) -> &Part {
        &self.parts[part.0]
    }
}
