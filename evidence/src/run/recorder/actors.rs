//! The rows that only threads and handlers have: the calls that were expanded, and the waits of a deadlock.

use indexmap::IndexMap;
use muprove_ir::program::NodeId;
use muprove_ir::threads::{ActorId, Runner, Schedule, Wait};
use muprove_ir::{BigInt, Span, Var};

use super::Recorder;
use crate::names::Role;
use crate::trace::{Repetition, RowKind, Trace};

impl<'a> Recorder<'a> {
    pub(super) fn runner(&self, node: NodeId) -> Option<&'a Runner> {
        self.program.schedule.as_ref()?.runners[node.0].as_ref()
    }

    /// Writes a row for each call that an actor has entered on its way to `node`.
    pub(super) fn enter_calls(&mut self, node: NodeId) {
        let Some(Runner { actor, calls }) = self.runner(node).filter(|_| self.span(node).is_some())
        else {
            return;
        };
        let before = self.stacks.insert(*actor, calls).unwrap_or_default();
        let common = before.iter().zip(&**calls).take_while(|own| own.0 == own.1).count();
        for (depth, span) in calls.iter().enumerate().skip(common) {
            self.actors_row(RowKind::Call, *actor, depth, Some(*span), None);
        }
    }

    fn actors_row(
        &mut self,
        kind: RowKind,
        actor: ActorId,
        depth: usize,
        span: Option<Span>,
        outcome: Option<&str>,
    ) {
        let text = span.map(|own| self.sources.excerpt(own)).unwrap_or_default();
        if let Some(row) = self.row(kind, span, text, outcome) {
            (row.actor, row.depth) = (Some(actor.0), depth);
        }
    }

    /// The schedule, if the present state is a deadlock.
    pub(super) fn deadlock(&self) -> Option<&'a Schedule> {
        self.program.schedule.as_ref().filter(|own| self.holds(&own.deadlocked) == Some(true))
    }

    /// If the run has come to a deadlock, it ends in a row for each thread. Those are its cycle if it has one.
    pub(super) fn add_waits(&mut self, trace: &mut Trace) {
        let Some(schedule) = self.deadlock() else { return };
        let waits = Vec::from_iter(
            schedule.waits.iter().filter(|own| self.holds(&own.condition) == Some(true)),
        );
        let mut places = IndexMap::<Option<Span>, Vec<_>>::new();
        for wait in waits {
            let held =
                self.awaited_lock(wait).and_then(|own| Some((own, *self.holders.get(&own)?)));
            let cause = held.map(|(lock, holder)| {
                let holder = if holder == wait.actor { "it" } else { &schedule.names[holder.0] };
                (&self.names.all[lock.0], holder)
            });
            let outcome = cause
                .map_or("waits".to_owned(), |(lock, holder)| format!("waits: {holder} has {lock}"));
            let cause = cause.map(|(lock, holder)| format!(" for {lock}, which {holder} holds"));
            self.flow.read(held.map(|own| own.0));
            self.actors_row(RowKind::Wait, wait.actor, 0, wait.span, Some(&outcome));
            places
                .entry(wait.span)
                .or_default()
                .push((&schedule.names[wait.actor.0], cause.unwrap_or_default()));
        }
        trace.waits.extend(places.into_iter().map(|(span, all)| {
            let place = span.map(|own| {
                format!(" in `{}` at {}", self.sources.excerpt(own), self.sources.place(own))
            });
            let (place, names) =
                (place.unwrap_or_default(), Vec::from_iter(all.iter().map(|own| own.0.as_str())));
            match &all[..] {
                [others @ .., (last, _)] if !others.is_empty() => {
                    format!("{} and {last} wait{place}", names[..others.len()].join(", "))
                }
                _ => format!("{} waits{place}{}", all[0].0, all[0].1),
            }
        }));
        trace.stem.append(&mut trace.cycle);
        if trace.repetition.is_some() {
            (trace.cycle, trace.repetition) = (self.take_rows(), Some(Repetition::SameState));
        }
        trace.stem.append(&mut self.rows);
    }

    /// The mutex whose release would end a wait.
    fn awaited_lock(&self, wait: &Wait) -> Option<Var> {
        let frees = |lock: &Var| {
            let mut machine = self.machine.clone();
            machine.values[lock.0] = BigInt::ZERO;
            machine.holds(&wait.condition) == Ok(false)
        };
        wait.condition
            .vars()
            .into_iter()
            .filter(|own| self.names.roles[own.0] == Role::Lock)
            .find(frees)
    }
}
