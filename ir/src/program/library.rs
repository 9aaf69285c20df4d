//! Tells the library's code from the user's, which alone is shown.

use super::{Failure, Instruction, Kind, Node, NodeId, Program};
use crate::{Span, Var};

impl Program {
    /// For each node, whether it is in a function of the library.
    pub fn library_nodes(&self) -> Vec<bool> {
        let mut library = vec![false; self.nodes.len()];
        let functions = self.functions.iter().filter(|function| function.library);
        functions.flat_map(|own| self.body(own.entry)).for_each(|node| library[node.0] = true);
        library
    }

    /// For each node its span, or in the library that of the user's first call that may lead there.
    pub fn user_spans(&self) -> Vec<Option<Span>> {
        let library = self.library_nodes();
        let own = self.nodes.iter().zip(&library);
        let mut spans: Vec<_> = own.map(|(node, library)| node.span.filter(|_| !library)).collect();
        let mut calls: Vec<(Span, NodeId)> =
            spans.iter().zip(0..).filter_map(|(span, id)| Some(((*span)?, NodeId(id)))).collect();
        calls.sort();
        let mut entered = vec![false; self.functions.len()];
        for (span, first) in calls {
            let mut pending = vec![first];
            while let Some(node) = pending.pop() {
                spans[node.0] = Some(span);
                if let Instruction::Call(call) = &self[node].instruction
                    && self.functions[call.function.0].library
                    && !std::mem::replace(&mut entered[call.function.0], true)
                {
                    pending.extend(self.body(self.functions[call.function.0].entry));
                }
            }
        }
        spans
    }

    /// The first place in the user's source that is checked for a memory error.
    pub fn first_memory_check(&self) -> Option<Span> {
        let checks = |own: &Node| own.instruction.failure().is_some_and(Failure::is_of_memory);
        self.nodes.iter().any(checks).then_some(())?;
        self.nodes
            .iter()
            .zip(self.user_spans())
            .filter(|own| checks(own.0))
            .filter_map(|own| own.1)
            .min()
    }

    /// Of the variables that stand for what is not modelled, the first in the user's source, with
    /// what it is one of.
    pub fn first_unknown(
        &self,
        vars: impl IntoIterator<Item = Var>,
    ) -> Option<(Span, &'static str)> {
        let unknown = |var: Var| match self.variables[var.0].kind {
            Kind::Unknown(what, span) | Kind::Loaded { what, span, .. } => Some((var, span, what)),
            _ => None,
        };
        let unknowns: Vec<_> = vars.into_iter().filter_map(unknown).collect();
        unknowns.first()?;
        let (library, spans) = (self.library_nodes(), self.user_spans());
        let mut calls = vec![None; self.variables.len()];
        for (id, node) in self.nodes.iter().enumerate().filter(|(id, _)| library[*id]) {
            let stored = node.instruction.commands().into_iter().filter_map(|own| own.target());
            for var in stored.chain(node.instruction.unmodelled()) {
                calls[var.0] = calls[var.0].or(spans[id]);
            }
        }
        unknowns.into_iter().map(|(var, span, what)| (calls[var.0].unwrap_or(span), what)).min()
    }
}
