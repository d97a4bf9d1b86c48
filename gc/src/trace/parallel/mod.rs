//! A trace of the whole heap by several threads, for any collector that can supply a [`Visitor`].
//!
//! Each thread goes depth first with a stack of its own, and gives the older half of it away when
//! another has run dry. The collecting thread begins alone, and starts the others only once there
//! proves to be enough to do. They end with the trace.
//!
//! Frames and ephemerons need the runtime or the result of the trace, so they are left over for the
//! collector's own, serial tracing.

pub mod claim;
mod pool;

use super::Slots;
use crate::arena::Arena;
use crate::mutator::Roots;
use crate::os;
use junco_value::Value;
use pool::Pool;
use std::ops::Range;
use std::sync;
use std::time::Duration;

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
    /// this call, of all that any thread makes, was the first to reach it.
    ///
    /// # Safety
    /// `object` must be intact or forwarded, and no other thread may use `slot`.
    unsafe fn reach(&mut self, slot: *mut Value, object: Value) -> Option<Value>;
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
            let run = unsafe { leader.visit(slot) };
            leader.stack.extend(run);
            false
        });
        std::thread::scope(|scope| {
            // SAFETY: the stack holds slots of objects that this thread was the first to reach.
            unsafe { leader.take_turn(2 * self.turn) };
            let wanted = if leader.stack.is_empty() { 0 } else { others.len() };
            let start = |visitor| {
                let helper = Worker::new(visitor, &pool, self.turn);
                // If the system refuses a thread, the others do its part.
                let thread = std::thread::Builder::new().name("junco collector".into());
                thread.stack_size(256 << 10).spawn_scoped(scope, || helper.help()).ok()
            };
            let helpers: Vec<_> = others[..wanted].iter_mut().filter_map(start).collect();
            // SAFETY: as for the turn above.
            unsafe { leader.work() };
            let mut outcome = Outcome { leftovers: leader.leftovers, ..Outcome::default() };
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
    stack: Packet,
    leftovers: Vec<Value>,
}

impl<'a, V: Visitor> Worker<'a, V> {
    fn new(visitor: &'a mut V, pool: &'a Pool<Packet>, least_turn: usize) -> Self {
        Worker { visitor, pool, least_turn, stack: Vec::new(), leftovers: Vec::new() }
    }

    fn help(mut self) -> Outcome {
        if let Some(packet) = self.pool.join() {
            self.stack = packet;
            // SAFETY: the packet's giver has given up its slots.
            unsafe { self.work() };
        }
        Outcome { leftovers: self.leftovers, helper_time: os::thread_time() }
    }

    /// Works until every thread has run dry.
    ///
    /// # Safety
    /// The slots on the stack must hold values, and be this thread's alone.
    unsafe fn work(&mut self) {
        let (mut turn, mut has_just_shared) = (self.least_turn, false);
        loop {
            // SAFETY: the stack gains only slots that this thread claims, or takes from the pool.
            unsafe { self.take_turn(turn) };
            if has_just_shared {
                // Sharing a list only passes its tail to and fro, so do that ever more rarely.
                let gave_all = self.stack.is_empty();
                turn = if gave_all { (turn * 4).min(LONGEST_TURN) } else { self.least_turn };
            }
            has_just_shared = self.pool.is_hungry() && self.share();
            if self.stack.is_empty() {
                let Some(packet) = self.pool.refill() else { return };
                self.stack = packet;
            }
        }
    }

    /// Gives away the older half of the stack, or half of its oldest run if that is long.
    fn share(&mut self) -> bool {
        let packet: Packet = match &mut self.stack[..] {
            [oldest, ..] if oldest.len() / 8 >= DIVISIBLE => {
                let middle = oldest.start + oldest.len() / 16 * 8;
                std::iter::once(middle..std::mem::replace(&mut oldest.end, middle)).collect()
            }
            [] | [_] => return false,
            // In a tree the oldest run alone is half of the work, so the runs are dealt in turn.
            _ => {
                let mut places = 0..;
                let is_given = |_: &mut Range<usize>| places.next().is_some_and(|at| at % 2 == 0);
                self.stack.extract_if(.., is_given).collect()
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
        let mut run = 0..0;
        for _ in 0..fuel {
            if run.is_empty() {
                let Some(next) = self.stack.pop() else { return };
                run = next;
            }
            let slot = run.start as *mut Value;
            run.start += 8;
            // SAFETY: the slot comes from the stack, or from an object that `visit` has claimed.
            if let Some(fields) = unsafe { self.visit(slot) } {
                let rest = std::mem::replace(&mut run, fields);
                if !rest.is_empty() {
                    self.stack.push(rest);
                }
            }
        }
        self.stack.extend(Some(run).filter(|run| !run.is_empty()));
    }

    /// Gives the slots that this one leads to, if they are now this thread's to visit.
    ///
    /// # Safety
    /// `slot` must hold a value, and be this thread's alone.
    #[inline(always)]
    unsafe fn visit(&mut self, slot: *mut Value) -> Option<Range<usize>> {
        // SAFETY: this function requires what `Visitor::reach` does, for a pointer.
        let object = unsafe { self.visitor.reach(slot, Some(*slot).filter(|v| v.is_pointer())?)? };
        match object.slots() {
            Slots::Run(_, 0) => None,
            Slots::Run(first, count) => Some(first as usize..first as usize + count * 8),
            Slots::Frames | Slots::Ephemeron(_) => {
                self.leftovers.push(object);
                None
            }
        }
    }
}
