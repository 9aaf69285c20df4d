//! The engine `iterate`: exact fixpoint iteration inside the forward invariants.

use muprove_ir::System;

use crate::attempt::Attempt;
use crate::flow::Flow;
use crate::smt::Session;
use crate::{Engine, kleene};

/// If it `shares`, it hands in the components that it has solved when it cannot do the rest.
pub fn attempt(system: &System, shares: bool) -> Attempt<'_> {
    Attempt::new(Engine::Iterate, "both sides", move || {
        let mut session = Session::new(system);
        let flow = Flow::inferred(&mut session, system).ok()?;
        let invariants = flow.nodes.into_iter().map(|node| node.invariant).collect();
        kleene::search(&mut session, system, invariants, shares)
    })
}
