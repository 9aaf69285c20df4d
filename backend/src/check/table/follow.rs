//! Follows a call through the bodies that have no choice.

use std::rc::Rc;

use muprove_ir::{Predicate, Quantifier};

use super::arena::Arena;
use super::arrays::{FIRST_ARRAY, Word};
use super::classes::Reads;
use super::evaluate::Slot;
use crate::check::code::{Binding, Code, Expr};
use crate::graph::callees;

/// After so many calls, the next head of a loop is a state.
const STRIDE: usize = 48;

/// So many choices between calls may follow each other without a state, each among so many callees.
const MOST_NESTED: usize = 3;
const WIDEST_NESTED: usize = 6;

#[derive(Clone, Copy)]
pub enum Event {
    /// With whether it computes an argument.
    Call(Predicate, bool),
    Bound(Quantifier, Word),
}

/// What a call comes to.
pub(super) enum Arrival {
    End(bool),
    /// The arguments are in the registers.
    State(Predicate),
    /// A body with a choice, whose parameters are in the registers.
    Choice(Rc<Code>),
}

/// Where a body leads. With a `bool` in it, it would not be returned in registers.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Lead {
    True,
    False,
    /// Its arguments are among the moves.
    Call(Predicate),
    /// It has a choice, or a value that cannot be had.
    Other,
}

impl Lead {
    fn end(truth: bool) -> Lead {
        if truth { Lead::True } else { Lead::False }
    }
}

impl Arena<'_> {
    /// Follows a call, and has `arrive` deal with what it comes to.
    pub(super) fn follow<T>(
        &mut self,
        mut callee: Predicate,
        moves: &[(usize, Expr)],
        arrive: impl FnOnce(&mut Self, Arrival) -> T,
    ) -> Option<T> {
        self.moves.clear();
        self.arguments(moves, self.values.locals.len())?;
        let (mark, base) = (self.undo.len(), self.values.base);
        self.values.base = self.values.locals.len();
        let mut length = 0;
        self.followed += 1;
        let arrival = loop {
            if self.values.registers.len() < self.compiler.registers {
                self.values.registers.resize(self.compiler.registers, Slot::default());
            }
            while let Some((register, word, origin)) = self.moves.pop() {
                let slot = &mut self.values.registers[register];
                self.undo.push((register, slot.word, slot.origin));
                (slot.word, slot.origin) = (word, origin);
            }
            self.log.iter_mut().for_each(|log| log.push(Event::Call(callee, self.computes)));
            let (component, level) = self.places[callee.0];
            if component == self.place.0 && level < self.place.1
                || length >= STRIDE && self.heads[callee.0]
            {
                break Arrival::State(callee);
            }
            let (body, logged) =
                (self.compiler.body(Some(callee)), self.log.as_ref().map_or(0, Vec::len));
            let lead = if let Code::Call(next, moves) = &*body {
                self.pass(*next, moves)
            } else {
                self.lead(&body)
            };
            match lead {
                Lead::True | Lead::False => break Arrival::End(lead == Lead::True),
                Lead::Call(next) => (callee, length) = (next, length + 1),
                Lead::Other => {
                    self.log.iter_mut().for_each(|log| log.truncate(logged));
                    let stops = *self.stops[callee.0].get_or_insert_with(|| {
                        self.heads[callee.0]
                            || body.has_inputs()
                            || callees(&self.system[callee].body).len() > WIDEST_NESTED
                    });
                    let nests = self.nested < MOST_NESTED && !stops;
                    break if nests { Arrival::Choice(body) } else { Arrival::State(callee) };
                }
            }
        };
        (self.nested, self.calls) = (self.nested + 1, self.calls + length + 1);
        let result = arrive(self, arrival);
        self.nested -= 1;
        for &(register, word, origin) in self.undo[mark..].iter().rev() {
            self.values.registers[register] = Slot { word, origin };
        }
        self.undo.truncate(mark);
        self.values.base = base;
        Some(result)
    }

    #[inline(always)]
    fn pass(&mut self, callee: Predicate, moves: &[(usize, Expr)]) -> Lead {
        self.arguments(moves, self.values.base).map_or(Lead::Other, |()| Lead::Call(callee))
    }

    #[inline(always)]
    fn arguments(&mut self, moves: &[(usize, Expr)], lasting: usize) -> Option<()> {
        self.computes =
            self.log.is_some() && moves.iter().any(|own| !matches!(own.1, Expr::Register(_)));
        for (register, expr) in moves {
            let Slot { word, origin } = self.values.argument(expr, lasting)?;
            self.moves.push((*register, word, origin));
        }
        Some(())
    }

    fn lead(&mut self, code: &Code) -> Lead {
        match code {
            Code::Test(test) => self.values.test(test).map_or(Lead::Other, Lead::end),
            Code::Call(callee, moves) => self.pass(*callee, moves),
            Code::Junction(junction, test, parts) => {
                let unit = junction.unit();
                let mut lead = self.values.test(test).map_or(Lead::Other, Lead::end);
                for (_, part) in parts {
                    if lead == Lead::Other || lead == Lead::end(!unit) {
                        break;
                    }
                    // Most parts are under a test that rules them out.
                    let part = match part {
                        Code::Junction(inner, test, only)
                            if let [(_, only)] = &**only
                                && inner != junction =>
                        {
                            match self.values.test(test) {
                                Some(truth) if truth == unit => continue,
                                Some(_) => only,
                                None => return Lead::Other,
                            }
                        }
                        _ => part,
                    };
                    let (moves, logged) = (self.moves.len(), self.log.as_ref().map_or(0, Vec::len));
                    let own = if let Code::Call(next, moves) = part {
                        self.pass(*next, moves)
                    } else {
                        self.lead(part)
                    };
                    match (own, &lead) {
                        _ if own == Lead::end(unit) => {
                            self.moves.truncate(moves);
                            self.log.iter_mut().for_each(|log| log.truncate(logged));
                        }
                        (Lead::Call(_), Lead::Call(_)) => lead = Lead::Other,
                        (own, _) => lead = own,
                    }
                }
                lead
            }
            Code::Bind(quantifier, Binding::Defined(expr), body) => {
                let Some(value) = self.values.value(expr) else { return Lead::Other };
                self.log.iter_mut().for_each(|log| log.push(Event::Bound(*quantifier, value)));
                self.bound(value, body).0
            }
            // A variable that is not read gives no choice.
            Code::Bind(quantifier, Binding::Open(range, nearest, site), body) => {
                let Some(value) = nearest.small().filter(|&own| own < FIRST_ARRAY) else {
                    return Lead::Other;
                };
                self.log.iter_mut().for_each(|log| log.push(Event::Bound(*quantifier, value)));
                let unread = self.values.unread.word(range, *site);
                match self.bound(unread.unwrap_or(value), body) {
                    (lead, reads) if unread.is_some() || reads.are_none() => lead,
                    _ => Lead::Other,
                }
            }
        }
    }

    fn bound(&mut self, value: Word, body: &Code) -> (Lead, Reads) {
        self.values.locals.push(Reads::none(value));
        (self.lead(body), self.values.locals.pop().expect("it has just been pushed"))
    }
}
