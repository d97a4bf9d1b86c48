//! Where Cranelift runs: on a second thread, so that the program goes on meanwhile, or on this one.

use crate::compile::{Backend, Code};
use crate::job::Job;
use crate::target::Architecture;
use std::collections::VecDeque;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

const STACK_SIZE: usize = 16 << 20;

pub struct Finished {
    pub number: usize,
    pub code: Option<Code>,
    pub time: Duration,
}

pub enum Worker {
    Here(Box<Backend>, VecDeque<Finished>),
    /// The thread ends once these are dropped.
    Background(Sender<Job>, Receiver<Finished>),
}

fn run(backend: &mut Backend, job: Job) -> Finished {
    let start = Instant::now();
    let code = backend.compile(&job);
    Finished { number: job.number, code, time: start.elapsed() }
}

impl Worker {
    pub fn new(background: bool) -> Worker {
        let here = || Worker::Here(Box::new(Backend::new(Architecture::HOST)), VecDeque::new());
        background.then(Worker::spawn).flatten().unwrap_or_else(here)
    }

    fn spawn() -> Option<Worker> {
        let ((jobs, queue), (done, results)) = (channel(), channel());
        let work = move || {
            let mut backend = Backend::new(Architecture::HOST);
            queue.into_iter().try_for_each(|job| done.send(run(&mut backend, job)).ok())
        };
        let thread = std::thread::Builder::new().name("junco compiler".into());
        thread.stack_size(STACK_SIZE).spawn(work).ok()?;
        Some(Worker::Background(jobs, results))
    }

    pub fn submit(&mut self, job: Job) {
        match self {
            Worker::Here(backend, results) => {
                results.push_back(stacker::maybe_grow(1 << 20, STACK_SIZE, || run(backend, job)))
            }
            // Without its thread the job is never finished, and the function stays as it is.
            Worker::Background(jobs, _) => _ = jobs.send(job),
        }
    }

    pub fn next_finished(&mut self) -> Option<Finished> {
        match self {
            Worker::Here(_, results) => results.pop_front(),
            Worker::Background(_, results) => results.try_recv().ok(),
        }
    }

    pub fn is_background(&self) -> bool {
        matches!(self, Worker::Background(..))
    }
}
