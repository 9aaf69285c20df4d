//! Threads that expand batches of states while the search goes on with others.

use std::num::NonZeroUsize;
use std::ops::Range;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::{Builder, Scope};

use muprove_ir::parallel::STACK;

use crate::check::table::{Arena, Batch, Helper};

/// How many states a batch has.
const SIZES: Range<usize> = 48..2048;

/// A thread has a second batch waiting while it works on one.
const IN_HAND: usize = 2;

/// The search itself takes in all that they find, so more would wait for it.
const MOST_THREADS: usize = 4;

/// What a thread has made of these states, if it could.
type Done = (Range<usize>, Option<Batch>);

struct Member {
    orders: Sender<Batch>,
    results: Receiver<Done>,
    busy: usize,
}

#[derive(Default)]
pub struct Crew {
    members: Vec<Member>,
    /// Whether batches have turned out to be of no use.
    idle: bool,
}

impl Crew {
    /// A thread for each core but one. They end when the crew is dropped.
    pub fn new<'scope, 'a: 'scope>(
        scope: &'scope Scope<'scope, '_>,
        arena: &Arena<'a>,
        cores: NonZeroUsize,
    ) -> Crew {
        let system = arena.system;
        let start = |_| {
            let ((orders, taken), (given, results)) = (channel::<Batch>(), channel());
            let read = arena.read();
            let work = move || {
                let mut helper = Helper::new(system, read);
                taken
                    .iter()
                    .try_for_each(|own| given.send((own.numbers.clone(), helper.expand(own))).ok())
            };
            Builder::new().stack_size(STACK).spawn_scoped(scope, work).ok()?;
            Some(Member { orders, results, busy: 0 })
        };
        Crew {
            members: (1..cores.get()).take(MOST_THREADS).filter_map(start).collect(),
            idle: false,
        }
    }

    /// Hands out some of the states from `next` on, and says how many.
    pub fn hand_out(&mut self, arena: &Arena, next: usize) -> usize {
        let size =
            ((arena.states.count() - next) / (IN_HAND * self.members.len() + 1)).min(SIZES.end);
        let free = self.members.iter_mut().find(|own| own.busy < IN_HAND);
        let Some(member) = free.filter(|_| size >= SIZES.start && !self.idle) else { return 0 };
        let taken =
            arena.batch(next..next + size).is_some_and(|own| member.orders.send(own).is_ok());
        member.busy += usize::from(taken);
        if taken { size } else { 0 }
    }

    /// Takes in the batches that are done, or if it is `patient` all.
    pub fn collect(&mut self, arena: &mut Arena, patient: bool) {
        for member in &mut self.members {
            while member.busy > 0 {
                let done = if patient {
                    Some(member.results.recv().expect("a thread answers each order"))
                } else {
                    member.results.try_recv().ok()
                };
                let Some((numbers, batch)) = done else { break };
                member.busy -= 1;
                let left = batch.map_or(numbers.len(), |own| arena.absorb(own));
                self.idle |= 2 * left > numbers.len();
                numbers.filter(|_| left > 0).for_each(|own| arena.expand(own));
            }
        }
    }
}
