//! A trace of the whole heap by several threads, for any collector that can supply a [`Visitor`].
//!
//! Each thread goes depth first with a stack of its own, and gives the older half of it away when
//! another has run dry. The collecting thread begins alone, and starts the others only once there
//! proves to be enough to do. They end with the trace.
//!
//! Frames and ephemerons need the runtime or the result of the trace, so they are left over for the
//! collector's own, serial tracing.

pub mod claim;
pub mod lease;
mod pool;

use super::depth_first::DepthFirst;
use crate::arena::Arena;
use crate::mutator::Roots;
use crate::os;
use junco_value::Value;
use pool::Pool;
use std::ops::Range;
use std::time::Duration;
use std::{sync, thread};

/// A smaller heap is traced by one thread.
const LEAST_HEAP: usize = 2 << 20;

/// The slots that a thread visits between two chances to share, at least and at most.
const LEAST_TURN: usize = 4096;
const LONGEST_TURN: usize = 1 << 20;

/// The turn under `--gc-verify`, which makes threads meet even in a tiny heap.
const TESTING_TURN: usize = 64;

/// A run of this many slots may be shared by halves.
const DIVISIBLE: usize = 64;

/// The addresses of runs of slots that are still to be visited.
type Packet = Vec<Range<usize>>;

/// One thread's way of marking or copying.
pub trait Visitor: Send {
    /// Keeps the `object` in `slot`, and updates the slot. Gives the object in its final place if
    /// it has not been reached before. Two threads that reach it at once may both be given it, if it
    /// is not moving.
    ///
    /// # Safety
    /// `object` must be intact or forwarded, and other threads may use `slot` only atomically.
    unsafe fn reach(&mut self, slot: *mut Value, object: Value) -> Option<Value>;

    /// Lets go of whatever another thread could be waiting for.
    fn rest(&mut self) {}
}

/// How a trace is to be shared.
#[derive(Clone, Copy)]
pub struct Team {
    pub threads: usize,
    turn: usize,
}

#[derive(Default)]
pub struct Outcome {
    /// Objects that were reached and have not been scanned.
    pub leftovers: Vec<Value>,
    /// The processor time of the threads that were started.
    pub helper_time: Duration,
}

impl Team {
    /// `None` if one thread should do the work.
    pub fn for_heap(arena: &Arena) -> Option<Team> {
        let (threads, testing) = (arena.config.threads(), arena.config.verify);
        let turn = if testing { TESTING_TURN } else { LEAST_TURN };
        (threads > 1 && (testing || arena.held() >= LEAST_HEAP)).then_some(Team { threads, turn })
    }

    /// Traces all that the roots lead to, with a thread for each of `visitors`.
    ///
    /// # Safety
    /// The heap must be intact, and nothing but the visitors may use it meanwhile.
    pub unsafe fn trace(self, visitors: &mut [impl Visitor], roots: &mut dyn Roots) -> Outcome {
        let pool = Pool::new();
        let (first, others) = visitors.split_first_mut().expect("a team has a thread");
        let mut leader = Worker::new(first, &pool, self.turn);
        roots.visit_roots(false, &mut |slot| {
            // SAFETY: a root holds a value, and no other thread runs yet.
            let object = unsafe { (*slot).is_pointer().then(|| leader.visitor.reach(slot, *slot)) };
            object.flatten().into_iter().for_each(|object| leader.walk.push(object));
            false
        });
        thread::scope(|scope| {
            // SAFETY: the stack holds slots of objects that this thread was the first to reach.
            unsafe { leader.take_turn(2 * self.turn) };
            let wanted = if leader.walk.runs.is_empty() { 0 } else { others.len() };
            let start = |visitor| {
                let helper = Worker::new(visitor, &pool, self.turn);
                // If the system refuses a thread, the others do its part.
                let thread = thread::Builder::new().name("junco collector".into());
                thread.stack_size(256 << 10).spawn_scoped(scope, || helper.help()).ok()
            };
            let helpers: Vec<_> = others[..wanted].iter_mut().filter_map(start).collect();
            // SAFETY: as for the turn above.
            unsafe { leader.work() };
            let mut outcome = Outcome { leftovers: leader.walk.leftovers, ..Outcome::default() };
            for helper in helpers {
                let mut part = helper.join().expect("tracing does not panic");
                outcome.leftovers.append(&mut part.leftovers);
                outcome.helper_time += part.helper_time;
            }
            outcome
        })
    }
}

struct Worker<'a, V> {
    visitor: &'a mut V,
    pool: &'a Pool<Packet>,
    least_turn: usize,
    walk: DepthFirst,
}

impl<'a, V: Visitor> Worker<'a, V> {
    fn new(visitor: &'a mut V, pool: &'a Pool<Packet>, least_turn: usize) -> Self {
        Worker { visitor, pool, least_turn, walk: DepthFirst::default() }
    }

    fn help(mut self) -> Outcome {
        if let Some(packet) = self.pool.join() {
            self.walk.runs = packet;
            // SAFETY: the packet's giver has given up its slots.
            unsafe { self.work() };
        }
        Outcome { leftovers: self.walk.leftovers, helper_time: os::thread_time() }
    }

    /// Works until every thread has run dry.
    ///
    /// # Safety
    /// The slots on the stack must hold values, and other threads may use them only atomically.
    unsafe fn work(&mut self) {
        let (mut turn, mut has_just_shared) = (self.least_turn, false);
        loop {
            // SAFETY: the stack gains only slots of objects that are reached, or runs from the pool.
            unsafe { self.take_turn(turn) };
            if has_just_shared {
                // Sharing a list only passes its tail to and fro, so do that ever more rarely.
                let gave_all = self.walk.runs.is_empty();
                turn = if gave_all { (turn * 4).min(LONGEST_TURN) } else { self.least_turn };
            }
            has_just_shared = self.pool.is_hungry() && self.share();
            if self.walk.runs.is_empty() {
                let Some(packet) = self.pool.refill() else { return };
                self.walk.runs = packet;
            }
        }
    }

    /// Gives away the older half of the stack, or half of its oldest run if that is long.
    fn share(&mut self) -> bool {
        let packet: Packet = match &mut self.walk.runs[..] {
            [oldest, ..] if oldest.len() / 8 >= DIVISIBLE => {
                let middle = oldest.start + oldest.len() / 16 * 8;
                std::iter::once(middle..std::mem::replace(&mut oldest.end, middle)).collect()
            }
            [] | [_] => return false,
            // In a tree the oldest run alone is half of the work, so the runs are dealt in turn.
            _ => {
                let mut places = 0..;
                let is_given = |_: &mut Range<usize>| places.next().is_some_and(|at| at % 2 == 0);
                self.walk.runs.extract_if(.., is_given).collect()
            }
        };
        self.pool.give(packet);
        true
    }

    /// Visits up to `fuel` slots.
    ///
    /// # Safety
    /// As for [`Worker::work`].
    unsafe fn take_turn(&mut self, fuel: usize) {
        // SAFETY: the walk enters only objects that the visitor gives, which are in their final places.
        unsafe { self.walk.walk(fuel, |slot, object| self.visitor.reach(slot, object)) };
        self.visitor.rest();
    }
}
