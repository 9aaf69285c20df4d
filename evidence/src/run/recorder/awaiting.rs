//! Follows what the property waits for, so that a trace can say what never comes.

use muprove_ir::interpreter::Machine;
use muprove_ir::{Sources, Span};
use muprove_temporal::property::unbracketed;
use muprove_temporal::responses::{Condition, Occasion, Response};

use crate::trace::{Repetition, RowKind, Since, Trace, Unanswered};

#[derive(Clone, Default)]
pub struct Awaiting<'a>(Vec<Wait<'a>>);

#[derive(Clone)]
struct Wait<'a> {
    response: &'a Response,
    /// The place and the row of the first trigger since the awaited part was last true.
    since: Option<(Span, usize)>,
    /// Whether that part may have been true at all, and in the cycle.
    met: bool,
    recurs: bool,
}

impl<'a> Awaiting<'a> {
    pub fn new(responses: &'a [Response]) -> Awaiting<'a> {
        let each = responses.iter().map(|response| Wait {
            response,
            since: None,
            met: false,
            recurs: false,
        });
        Awaiting(each.collect())
    }

    /// Notes the state after a step at a `place`, which belongs to the `row` at this position.
    pub fn see(&mut self, machine: &Machine, place: Option<Span>, row: usize) {
        for wait in &mut self.0 {
            if machine.holds(&wait.response.awaited.formula) != Ok(false) {
                wait.meet();
            } else if let (Occasion::Where(trigger), None) = (&wait.response.occasion, wait.since)
                && machine.holds(&trigger.formula) == Ok(true)
            {
                wait.since = place.map(|own| (own, row));
            }
        }
    }

    /// Notes states that are not seen.
    pub fn skip(&mut self) {
        self.0.iter_mut().for_each(Wait::meet);
    }

    pub fn begin_cycle(&mut self) {
        self.0.iter_mut().for_each(|own| own.recurs = false);
    }

    /// The first that the whole run leaves open, if the trace shows all of that.
    pub fn unanswered(&self, trace: &Trace, sources: &Sources) -> Option<Unanswered> {
        let ends = trace.rows().next_back()?.kind == RowKind::End || trace.rests();
        let whole = match trace.repetition {
            _ if ends => true,
            Some(Repetition::SameState) => true,
            // Later turns differ, but the proof says that the property's only response is missing.
            Some(Repetition::Keeps { .. }) => self.0.len() == 1,
            Some(Repetition::Irregular) | None => false,
        };
        let quote = |own: &Condition| unbracketed(&sources.excerpt(own.span)).to_owned();
        let open = |wait: &Wait| {
            let since = match (&wait.response.occasion, wait.since) {
                (Occasion::Where(trigger), Some((place, row))) => {
                    Since::Trigger { formula: quote(trigger), place: sources.place(place), row }
                }
                (Occasion::Start | Occasion::Everywhere, _) if !wait.met => Since::Start,
                (Occasion::Everywhere, _) if !ends => Since::Last,
                _ => return None,
            };
            Some(Unanswered { awaited: quote(&wait.response.awaited), since })
        };
        self.0.iter().filter(|own| whole && (ends || !own.recurs)).find_map(open)
    }
}

impl Wait<'_> {
    fn meet(&mut self) {
        (self.since, self.met, self.recurs) = (None, true, true);
    }
}
