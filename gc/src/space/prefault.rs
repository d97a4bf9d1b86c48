//! A thread that touches fresh memory shortly before a growing heap needs it.
//!
//! The system clears each page at its first use, which can take longer than copying objects into it,
//! and would happen in a pause. The heap never waits for this thread: if no memory is ready, it
//! takes some that is untouched.

use crate::os;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex};
use std::thread::{Builder, JoinHandle, available_parallelism};
use std::time::Duration;

/// The smallest page size of any supported system.
const PAGE: usize = 4096;

pub struct Prefaulter {
    /// Both are `None` only while this is dropped.
    untouched: Option<Sender<Range<usize>>>,
    thread: Option<JoinHandle<()>>,
    /// Each range comes back with the thread's processor time so far. The lock is never taken: it
    /// only lets tracing threads share the blocks that own this.
    touched: Mutex<Receiver<(Range<usize>, Duration)>>,
    is_stopping: Arc<AtomicBool>,
    /// The bytes that the thread has been given, and has not given back.
    pub lent: usize,
    /// Its processor time since this was last reset.
    pub time: Duration,
    total_time: Duration,
}

impl Prefaulter {
    /// `None` without a second core, or if a thread's own mappings would count against a limit.
    pub fn start() -> Option<Prefaulter> {
        if available_parallelism().ok()?.get() < 2 || os::resource_limit() != usize::MAX {
            return None;
        }
        let ((untouched, requests), (replies, touched)) = (channel::<Range<usize>>(), channel());
        let is_stopping = Arc::new(AtomicBool::new(false));
        let should_stop = is_stopping.clone();
        let serve = move || {
            for range in requests.iter().take_while(|_| !should_stop.load(Relaxed)) {
                // SAFETY: `lend` requires memory that is mapped, and that nothing else uses.
                let touch = |page| unsafe { (page as *mut u8).write_volatile(0) };
                range.clone().step_by(PAGE).for_each(touch);
                _ = replies.send((range, os::thread_time()));
            }
        };
        let thread = Builder::new().name("junco memory".into()).stack_size(64 << 10);
        Some(Prefaulter {
            untouched: Some(untouched),
            thread: Some(thread.spawn(serve).ok()?),
            touched: Mutex::new(touched),
            is_stopping,
            lent: 0,
            time: Duration::ZERO,
            total_time: Duration::ZERO,
        })
    }

    /// # Safety
    /// The range must stay mapped and unused until it is taken back, or this is dropped.
    pub unsafe fn lend(&mut self, range: Range<usize>) {
        self.lent += range.len();
        self.untouched.iter().for_each(|sender| _ = sender.send(range.clone()));
    }

    /// A range that the thread has finished with, if there is one.
    pub fn take_back(&mut self) -> Option<Range<usize>> {
        let (range, total_time) = self.touched.get_mut().ok()?.try_recv().ok()?;
        self.lent -= range.len();
        self.time += total_time - std::mem::replace(&mut self.total_time, total_time);
        Some(range)
    }
}

impl Drop for Prefaulter {
    fn drop(&mut self) {
        self.is_stopping.store(true, Relaxed);
        self.untouched = None;
        self.thread.take().map(JoinHandle::join);
    }
}
