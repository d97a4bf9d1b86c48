//! The protocols between tracing threads, under every interleaving and every reordering of memory
//! that the language allows. An emulator would show only its host's order.

#[path = "../src/trace/parallel/claim.rs"]
mod claim;
#[path = "../src/trace/parallel/lease.rs"]
mod lease;
#[path = "../src/trace/parallel/pool.rs"]
mod pool;

use lease::{Lease, Lock};
use loom::cell::UnsafeCell;
use loom::sync::atomic::{AtomicU8, AtomicU64, Ordering::Relaxed};
use loom::sync::{self, Arc};
use loom::thread;
use pool::Pool;

/// Nodes of a tree, each with its number of visits. Loom fails on any two unordered accesses.
struct Tree {
    pool: Pool<usize>,
    visits: [UnsafeCell<u32>; 3],
}

impl Tree {
    /// Like a copier, it writes each child before it shares the child.
    fn work(&self, first: Option<usize>, always_shares: bool) {
        let mut stack = Vec::from_iter(first);
        while let Some(node) = stack.pop() {
            // SAFETY: loom checks that no other thread is using the cell.
            self.visits[node].with_mut(|visits| unsafe { *visits += 1 });
            if let Some(child) = self.visits.get(node + 1) {
                // SAFETY: as above.
                child.with_mut(|visits| unsafe { *visits = 0 });
                match always_shares || self.pool.is_hungry() {
                    true => self.pool.give(node + 1),
                    false => stack.push(node + 1),
                }
            }
            if stack.is_empty() {
                stack.extend(self.pool.refill());
            }
        }
    }
}

#[test]
fn all_work_is_done_once_and_every_thread_ends() {
    for (helpers, always_shares, preemptions) in
        [(1, true, None), (1, false, None), (2, true, Some(2))]
    {
        let mut model = loom::model::Builder::new();
        model.preemption_bound = preemptions;
        model.check(move || {
            let visits = std::array::from_fn(|_| UnsafeCell::new(0));
            let tree = Arc::new(Tree { pool: Pool::new(), visits });
            let start = |_| {
                let tree = tree.clone();
                thread::spawn(move || tree.work(tree.pool.join(), always_shares))
            };
            let helpers: Vec<_> = (0..helpers).map(start).collect();
            tree.work(Some(0), always_shares);
            // The pool alone must tell the leader that all is done, before it joins anyone.
            // SAFETY: loom checks that no other thread is using the cells.
            assert!(tree.visits.iter().all(|cell| cell.with(|visits| unsafe { *visits }) == 1));
            helpers.into_iter().for_each(|helper| helper.join().unwrap());
        });
    }
}

/// What two threads get from `race`, which is told which of them it is.
fn both<S: 'static, T: 'static>(shared: &Arc<S>, race: fn(&S, u64) -> T) -> [T; 2] {
    let other = shared.clone();
    let other = thread::spawn(move || race(&other, 1));
    [race(shared, 0), other.join().unwrap()]
}

#[test]
fn one_thread_marks_an_object_and_no_neighbour_is_lost() {
    loom::model(|| {
        let word = Arc::new(AtomicU64::new(0));
        let twice = both(&word, |word, thread| claim::publish(word, 2 << thread | 1));
        assert!(matches!(twice, [0, 1] | [1, 0]) && word.load(Relaxed) == 7);
    });
    loom::model(|| {
        let [first, second] =
            both(&Arc::new(AtomicU8::new(1)), |state, _| claim::set_state(state, 2));
        assert_ne!(first, second);
    });
}

#[test]
fn threads_agree_on_one_copy_of_each_object() {
    /// Two objects on different pages, each with its forwarding word.
    type Objects = ([Lock; 2], [AtomicU64; 2]);
    // As a copier does, and each thread from its own end.
    fn copy_both((locks, words): &Objects, thread: u64) -> [u64; 2] {
        let (mut lease, mut copies) = (Lease::new(locks), [0; 2]);
        for index in [thread as usize, 1 - thread as usize] {
            copies[index] = words[index].load(Relaxed);
            if copies[index] == 0 {
                lease.cover(index * 4096);
                copies[index] = words[index].load(Relaxed);
            }
            if copies[index] == 0 {
                copies[index] = 1 + thread;
                words[index].store(copies[index], Relaxed);
            }
        }
        lease.release();
        copies
    }
    loom::model(|| {
        let [first, second] = both(&Arc::new(Objects::default()), copy_both);
        assert_eq!(first, second);
    });
}
