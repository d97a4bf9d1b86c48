//! Where jobs are compiled: on a second thread, so that the program goes on meanwhile, or on this one.

use crate::compile::{Backend, Code};
use crate::job::Job;
use crate::target::Architecture;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::{BTreeSet, VecDeque};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

const STACK_SIZE: usize = 16 << 20;

pub struct Finished {
    pub number: usize,
    pub code: Option<Code>,
    pub time: Duration,
}

pub enum Message {
    Compile(Box<Job>),
    /// The program has been waiting a little longer for the job with this number.
    Hurry(usize),
}

pub enum Worker {
    Here(Box<Backend>, VecDeque<Finished>),
    /// The thread ends once these are dropped.
    Background(Sender<Message>, Receiver<Finished>),
}

fn run(backend: &mut Backend, mut job: Job) -> Finished {
    let start = Instant::now();
    job.optimise(None);
    let code = backend.compile(&job);
    Finished { number: job.number, code, time: start.elapsed() }
}

/// Always takes the job that the program has waited for most.
fn serve(messages: Receiver<Message>, done: Sender<Finished>) -> Option<()> {
    let mut backend = Backend::new(Architecture::HOST);
    let mut waiting: FxHashMap<usize, (u64, Box<Job>)> = FxHashMap::default();
    let mut by_urgency = BTreeSet::new();
    loop {
        let first = if waiting.is_empty() { Some(messages.recv().ok()?) } else { None };
        for message in first.into_iter().chain(messages.try_iter()) {
            match message {
                Message::Compile(job) => {
                    by_urgency.insert((0, Reverse(job.number)));
                    waiting.insert(job.number, (0, job));
                }
                Message::Hurry(number) => {
                    let Some((urgency, _)) = waiting.get_mut(&number) else { continue };
                    by_urgency.remove(&(*urgency, Reverse(number)));
                    *urgency += 1;
                    by_urgency.insert((*urgency, Reverse(number)));
                }
            }
        }
        if let Some((_, Reverse(number))) = by_urgency.pop_last() {
            done.send(run(&mut backend, *waiting.remove(&number)?.1)).ok()?;
        }
    }
}

impl Worker {
    pub fn new(background: bool) -> Worker {
        let here = || Worker::Here(Box::new(Backend::new(Architecture::HOST)), VecDeque::new());
        background.then(Worker::spawn).flatten().unwrap_or_else(here)
    }

    fn spawn() -> Option<Worker> {
        let ((sender, messages), (done, results)) = (channel(), channel());
        let thread = std::thread::Builder::new().name("junco compiler".into());
        thread.stack_size(STACK_SIZE).spawn(|| serve(messages, done)).ok()?;
        Some(Worker::Background(sender, results))
    }

    pub fn submit(&mut self, job: Job) {
        match self {
            Worker::Here(backend, results) => {
                results.push_back(stacker::maybe_grow(1 << 20, STACK_SIZE, || run(backend, job)))
            }
            Worker::Background(..) => self.send(Message::Compile(Box::new(job))),
        }
    }

    pub fn hurry(&self, number: usize) {
        self.send(Message::Hurry(number));
    }

    /// Without its thread a job is never finished, and its function stays as it is.
    fn send(&self, message: Message) {
        if let Worker::Background(sender, _) = self {
            _ = sender.send(message);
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
