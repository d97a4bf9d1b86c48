//! A worker's life, from `spawn` to `join`.

use super::family::{Event, Family, Relay};
use super::{Fault, Membership, Served, WorkerObserver, failed};
use crate::contain::contain;
use crate::vm::report::exited;
use crate::vm::requests::Response;
use crate::{Error, ErrorKind, Result, Vm};
use junco_gc::Value;
use junco_machine::Reply;
use junco_runtime::Failure;
use junco_runtime::data::elements;
use junco_runtime::message::Message;
use std::sync::{Arc, OnceLock};

/// For the interpreter and for C. Scheme code runs on a stack of its own.
const THREAD_STACK: usize = 4 << 20;
/// What a worker is taken to hold outside the heap, so that dead ones lead to a collection.
const WORKER_BYTES: usize = 4 << 10;

type Outcome = Result<Message, Arc<Fault>>;

pub(super) struct Worker {
    number: u64,
    outcome: OnceLock<Outcome>,
}

impl Vm {
    /// `job` is the procedure and then its arguments, as a list.
    pub(super) fn spawn(&mut self, job: Value) -> Served {
        let family = self.family("spawn")?;
        let job = self.pack("spawn", job, false).map_err(failed)?;
        self.exchange_output(&family).map_err(failed)?;
        let worker = Arc::new(Worker { number: family.admit(), outcome: OnceLock::new() });
        let (redirected, observer) = (self.workers.redirected, self.workers.observer.clone());
        if let Some(observer) = observer.as_ref().filter(|_| self.workers.descendants().is_some()) {
            observer.note_sources(self.frontend.sources());
        }
        let life = {
            let (family, worker) = (family.clone(), worker.clone());
            move || live(family, &worker, job, redirected, observer)
        };
        let thread =
            std::thread::Builder::new().name("junco-worker".into()).stack_size(THREAD_STACK);
        if let Err(error) = thread.spawn(life) {
            family.ended(worker.number, |_| {});
            let cause = junco_syntax::describe_io_error(&error);
            return Err(failed(Failure::error(
                format!("spawn: cannot start a thread: {cause}"),
                &[],
            )));
        }
        self.machine.runtime.heap.note_external(WORKER_BYTES);
        Ok(self.machine.runtime.share("worker", worker))
    }

    pub(super) fn join(&mut self, object: Value) -> Served {
        let worker = self.machine.runtime.shared::<Worker>(object);
        let worker =
            worker.ok_or_else(|| failed(Failure::wrong_type("join", "a worker", object)))?;
        let outcome = self.wait("join", Event::End(worker.number), |state| {
            worker.outcome.get().inspect(|_| _ = state.unjoined.remove(&worker.number))
        })?;
        let fault = match outcome {
            Ok(result) => {
                self.machine.runtime.heap.note_external(result.size());
                return self.unpack(result).map_err(failed);
            }
            Err(fault) => fault,
        };
        let raised = match (&fault.raised, fault.error.kind()) {
            (Some(raised), _) => self.unpack(raised).map_err(failed)?,
            (None, ErrorKind::Exit(status)) => return Err(Response::Stop(exited(status))),
            (None, _) => return Err(failed(Failure::error(fault.error.message(), &[]))),
        };
        self.raised_again = Some((self.hold(raised), fault.sites()));
        let raise = self.machine.runtime.global(self.kernel.raise);
        Err(Response::Reply(Reply::Call(raise, vec![raised])))
    }

    fn work_observed(&mut self, job: Message) -> Result<Message> {
        let Some(observer) = self.workers.observer.clone() else { return self.work(job) };
        let (mut job, mut outcome) = (Some(job), None);
        observer.observe(self, &mut |vm| outcome = job.take().map(|job| vm.work(job)));
        outcome.expect("an observer calls the work once")
    }

    fn work(&mut self, job: Message) -> Result<Message> {
        let call = self.unpack(&job).map_err(|failure| self.failed(&failure, &[]))?;
        drop(job);
        let call: Vec<Value> = elements(call).collect();
        let result = self.run(call[0], &call[1..])?;
        self.pack("join", self.raw(&result)?, false).map_err(|failure| self.failed(&failure, &[]))
    }

    fn fault(&mut self, error: Error) -> Fault {
        let raised = self
            .raised(&error)
            .and_then(|raised| self.pack("join", self.raw(&raised).ok()?, true).ok());
        let calls = self.raised_from.iter().filter(|_| raised.is_some());
        let calls =
            calls.map(|site| (site.span, site.procedure.as_deref().map(str::to_owned))).collect();
        Fault { error, raised, calls }
    }
}

/// `redirected` is for standard input, output and error.
fn live(
    family: Arc<Family>,
    worker: &Worker,
    job: Message,
    redirected: [bool; 3],
    observer: Option<Arc<dyn WorkerObserver>>,
) {
    let mut vm = None;
    let outcome = contain(|| {
        let vm = vm.insert(start(&family, worker.number, redirected).map_err(Fault::plain)?);
        family.started(worker.number, vm.machine.interrupter());
        vm.workers.observer = observer;
        vm.work_observed(job).map_err(|error| Arc::new(vm.fault(error)))
    });
    let outcome = outcome.unwrap_or_else(|panic| Err(Fault::plain(Error::new(panic))));
    let statistics = vm.as_ref().map(Vm::statistics);
    family.ended(worker.number, |state| {
        statistics.iter().for_each(|statistics| state.totals.add(statistics));
        if let Err(fault) = &outcome
            && !matches!(fault.error.kind(), ErrorKind::Interrupted | ErrorKind::Exit(0))
        {
            state.unjoined.insert(worker.number, fault.clone());
        }
        worker.outcome.get_or_init(|| outcome);
    });
}

fn start(family: &Arc<Family>, number: u64, [input, output, errors]: [bool; 3]) -> Result<Vm> {
    let relay = |is_error| Box::new(Relay { family: family.clone(), is_error }) as _;
    let mut builder = (family.recipe)();
    builder.input = input.then(|| Box::new(std::io::empty()) as _);
    builder.output = output.then(|| relay(false));
    builder.error_output = errors.then(|| relay(true));
    builder.family = Some(Membership { family: family.clone(), number });
    builder.build()
}
