//! Workers and messages that are over leave nothing behind. This has a process to itself, since it counts
//! all that the process allocates.
//!
//! `cargo test --release --test worker_memory -- --ignored` runs 10,000 workers and a million messages.

use junco::Vm;
use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

struct Counting;

static BLOCKS: AtomicUsize = AtomicUsize::new(0);
static BYTES: AtomicUsize = AtomicUsize::new(0);

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: the system's allocator does all the work.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        BLOCKS.fetch_add(1, Relaxed);
        BYTES.fetch_add(layout.size(), Relaxed);
        // SAFETY: it has the same contract as this method.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        BLOCKS.fetch_sub(1, Relaxed);
        BYTES.fetch_sub(layout.size(), Relaxed);
        // SAFETY: `alloc` had the block from it.
        unsafe { System.dealloc(block, layout) }
    }
}

const PROGRAM: &str = "
    (import (junco parallel))
    (define (send channel count)
      (do ((i 0 (+ i 1))) ((= i count) (channel-close! channel))
        (channel-put! channel (list i (number->string i)))))
    (define (exchange count)
      (let* ((channel (make-channel 50)) (worker (spawn send channel count)))
        (let receive ((received 0))
          (if (eof-object? (channel-get channel))
              (begin (join worker) received)
              (receive (+ received 1))))))
    (lambda (workers each)
      (do ((i 0 (+ i 1)) (sum 0 (+ sum (exchange each)))) ((= i workers) sum)))";

/// A worker's thread drops its VM after `join` has returned.
fn wait_for_workers_to_go() {
    let is_worker = |task: std::io::Result<std::fs::DirEntry>| {
        let name = task.and_then(|task| std::fs::read_to_string(task.path().join("comm")));
        name.is_ok_and(|name| name.trim() == "junco-worker")
    };
    while std::fs::read_dir("/proc/self/task").unwrap().any(is_worker) {
        std::thread::yield_now();
    }
}

fn assert_nothing_leaks(workers: usize, messages_each: usize) {
    // A compiler's own growth would hide a small leak.
    let builder = Vm::builder().allow_workers(true).engine(junco::Engine::Interpreter);
    let mut vm = builder.build().unwrap();
    let exchange = vm.eval(PROGRAM).unwrap();
    let mut usage_after = |workers: usize| {
        let received: usize = vm.call(&exchange, (workers, messages_each)).unwrap();
        assert_eq!(received, workers * messages_each);
        wait_for_workers_to_go();
        vm.collect_garbage().unwrap();
        let mappings = std::fs::read_to_string("/proc/self/maps").unwrap().lines().count();
        [BLOCKS.load(Relaxed), BYTES.load(Relaxed), mappings]
    };
    let (before, after) = (usage_after(workers / 2), usage_after(workers));
    println!("blocks, bytes and mappings: {before:?}, and then {after:?}");
    let [blocks, bytes, mappings] = [0, 1, 2].map(|n| after[n].saturating_sub(before[n]));
    // The heap's tables grow until it has its full size, and the C library keeps a few threads' stacks.
    assert!(blocks < 50 && mappings < 80 && bytes < 1 << 20);
}

#[test]
fn workers_and_messages_leak_nothing() {
    assert_nothing_leaks(100, 100);
}

#[test]
#[ignore = "it takes a while"]
fn ten_thousand_workers_and_a_million_messages_leak_nothing() {
    assert_nothing_leaks(10_000, 100);
}
