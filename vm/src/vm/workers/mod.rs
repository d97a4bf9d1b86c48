//! Workers, for `(junco parallel)`. Each is a thread with a VM of its own, and values pass between
//! them only as copies.

mod channel;
mod family;
mod worker;

pub(crate) use family::Recipe;

use super::requests::Response;
use crate::statistics::WorkerTotals;
use crate::{Builder, Error, ErrorKind, Result, Vm};
use family::{Event, Family, Halt, State};
use junco_gc::{Request, Value};
use junco_ir::program::{Site, SiteId};
use junco_machine::Reply;
use junco_runtime::message::{Message, StandIns};
use junco_runtime::{Answer, Failure, Runtime};
use junco_syntax::core::ExprKind;
use junco_syntax::source::{SourceMap, Span};
use std::sync::Arc;
use std::time::Duration;

/// A signal handler can wake no thread, so the first VM looks this often for an interrupt as it waits.
const POLL: Duration = Duration::from_millis(20);
/// How long a program's end waits for workers to finish, so that one which is failing gets reported.
const LINGER: Duration = Duration::from_millis(100);
/// How long it then waits for them to stop.
const PATIENCE: Duration = Duration::from_millis(250);

/// A request's value, or else any other response.
type Served = Result<Value, Response>;

fn failed(failure: Failure) -> Response {
    Response::Reply(Reply::Fail(failure))
}

/// Takes part in each worker's life, as a profiler must.
pub trait WorkerObserver: Send + Sync {
    /// The first VM is about to start a worker, whose code has its places in these sources.
    fn note_sources(&self, sources: &SourceMap);

    /// Called on a worker's thread, and must call `work` once.
    fn observe(&self, worker: &mut Vm, work: &mut dyn FnMut(&mut Vm));
}

/// How a worker failed.
struct Fault {
    error: Error,
    raised: Option<Message>,
    /// Each call's place, which only the first VM can look up, and its procedure.
    calls: Vec<(Span, Option<String>)>,
}

impl Fault {
    fn plain(error: Error) -> Arc<Fault> {
        Arc::new(Fault { error, raised: None, calls: Vec::new() })
    }

    fn sites(&self) -> Vec<Site> {
        let site = |(span, name): &(Span, Option<String>)| Site {
            span: *span,
            procedure: name.as_deref().map(Into::into),
            definition: Span::NONE,
            caller: SiteId::NONE,
        };
        self.calls.iter().map(site).collect()
    }
}

pub(crate) struct Membership {
    family: Arc<Family>,
    /// Workers count from 1. The VM that they descend from has 0.
    number: u64,
}

impl Drop for Membership {
    fn drop(&mut self) {
        if self.number == 0 {
            self.family.stop(PATIENCE);
        }
    }
}

/// A VM's side of its workers.
pub(crate) struct Workers {
    /// `None` unless workers are allowed.
    recipe: Option<Recipe>,
    membership: Option<Membership>,
    /// Whether the host has redirected standard input, output and error.
    redirected: [bool; 3],
    stand_ins: Option<StandIns>,
    /// For the workers that this VM starts from now on, and for theirs.
    pub observer: Option<Arc<dyn WorkerObserver>>,
}

impl Workers {
    pub fn new(builder: &mut Builder) -> Workers {
        Workers {
            recipe: (builder.allow_workers && builder.family.is_none()).then(|| builder.recipe()),
            membership: builder.family.take(),
            redirected: [
                builder.input.is_some(),
                builder.output.is_some(),
                builder.error_output.is_some(),
            ],
            stand_ins: None,
            observer: None,
        }
    }

    /// To be called before the runtime runs anything.
    pub fn prepare(&self, runtime: &mut Runtime) {
        if let Some(Membership { family, .. }) = &self.membership {
            runtime.use_record_types(family.record_types.clone());
        }
    }

    fn descendants(&self) -> Option<&Arc<Family>> {
        self.membership.as_ref().filter(|own| own.number == 0).map(|own| &own.family)
    }

    pub fn totals(&self) -> WorkerTotals {
        self.descendants().map(|family| family.state().totals).unwrap_or_default()
    }
}

impl Vm {
    pub(super) fn serve_workers(&mut self, request: &str, arguments: &[Value]) -> Response {
        let served = match (request, arguments) {
            ("spawn", &[job]) => self.spawn(job),
            ("join", &[worker]) => self.join(worker),
            ("make-channel", &[capacity]) => self.make_channel(capacity),
            ("channel-put!", &[channel, value]) => self.channel_put(channel, value),
            ("channel-get", &[channel]) => self.channel_get(channel),
            ("channel-close!", &[channel]) => self.channel_close(channel),
            ("worker?", &[object]) => Ok(self.is_shared::<worker::Worker>(object)),
            ("channel?", &[object]) => Ok(self.is_shared::<channel::Channel>(object)),
            ("worker-number", []) => Ok(Value::fixnum(
                self.workers.membership.as_ref().map_or(0, |own| own.number as i64),
            )),
            ("processor-count", []) => Ok(Value::fixnum(
                std::thread::available_parallelism().map_or(1, |count| count.get() as i64),
            )),
            _ => Err(failed(Failure::error(format!("unknown request: {request}"), &[]))),
        };
        served.map_or_else(|response| response, |value| Response::Reply(Reply::Value(value)))
    }

    fn is_shared<T: Send + Sync + 'static>(&mut self, object: Value) -> Value {
        Value::boolean(self.machine.runtime.shared::<T>(object).is_some())
    }

    fn family(&mut self, who: &str) -> Result<Arc<Family>, Response> {
        if let Some(own) = &self.workers.membership {
            return Ok(own.family.clone());
        }
        let withheld = || failed(Failure::error(format!("{who}: workers have been withheld"), &[]));
        let recipe = self.workers.recipe.clone().ok_or_else(withheld)?;
        let family = Arc::new(Family::new(recipe, self.machine.runtime.shared_record_types()));
        self.workers.membership = Some(Membership { family: family.clone(), number: 0 });
        Ok(family)
    }

    /// Waits until `attempt` gives something. Nothing here collects.
    fn wait<T>(
        &mut self,
        who: &str,
        event: Event,
        mut attempt: impl FnMut(&mut State) -> Option<T>,
    ) -> Result<T, Response> {
        let family = self.family(who)?;
        let patience = self.workers.descendants().map(|_| POLL);
        self.exchange_output(&family).map_err(failed)?;
        loop {
            let waited = family.wait(event, patience, &mut attempt);
            self.exchange_output(&family).map_err(failed)?;
            match waited {
                Ok(result) => return Ok(result),
                Err(Halt::TimedOut) if !self.machine.take_interrupt() => {}
                Err(Halt::TimedOut | Halt::Stopping) => {
                    return Err(Response::Stop(self.interrupted(&[])));
                }
                Err(Halt::Deadlock) => {
                    let message =
                        format!("{who}: deadlock, since every worker is waiting for another");
                    return Err(failed(Failure::error(message, &[])));
                }
            }
        }
    }

    /// Writes this VM's output and whatever it must relay, so that output keeps the order of events.
    fn exchange_output(&mut self, family: &Family) -> Result<(), Failure> {
        self.machine.runtime.flush_standard_output()?;
        if self.workers.descendants().is_some() && self.workers.redirected != [false; 3] {
            for (is_error, data) in family.take_relayed() {
                self.machine.runtime.relay_output(is_error, &data)?;
            }
        }
        Ok(())
    }

    fn pack(&mut self, who: &str, value: Value, is_lenient: bool) -> Result<Message, Failure> {
        let host = self.frontend.host();
        let find = |name| match host.builtin("(junco internal uncopied)", name) {
            Some(ExprKind::Global(id)) => id,
            _ => unreachable!("the library defines {name}"),
        };
        let stand_ins = *self.workers.stand_ins.get_or_insert_with(|| StandIns {
            continuation: find("uncopied-continuation"),
            port: find("uncopied-port"),
            other: find("uncopied-object"),
        });
        self.machine.runtime.pack(who, value, stand_ins, is_lenient)
    }

    /// This may collect.
    fn unpack(&mut self, message: &Message) -> Answer {
        let program = &self.machine.runtime.program;
        let missing = message.builtins().iter().copied().filter(|&id| program.global(id).is_none());
        self.initialise_builtins(missing.collect())
            .map_err(|error| Failure::error(error.message(), &[]))?;
        if self.machine.runtime.heap.wants_collection() {
            self.machine.collect(Request::Minor)?;
        }
        if self.machine.runtime.heap.check_room(message.size()).is_err() {
            self.machine.collect(Request::Major)?;
            self.machine.runtime.heap.check_room(message.size())?;
        }
        self.forget_the_dead();
        let frontend = &mut self.frontend;
        self.machine
            .runtime
            .unpack(message, |name, mutable| frontend.add_detached_variable(name, mutable))
    }

    /// Stops the workers, at a program's end. Gives the error of the first that failed and was never joined.
    pub(crate) fn stop_workers(&mut self, has_succeeded: bool) -> Result<()> {
        let Some(family) = self.workers.descendants().cloned() else { return Ok(()) };
        if has_succeeded {
            family.linger(LINGER);
        }
        family.stop(PATIENCE);
        self.exchange_output(&family).map_err(|failure| self.failed(&failure, &[]))?;
        let Some((_, fault)) = family.state().unjoined.pop_first().filter(|_| has_succeeded) else {
            return Ok(());
        };
        if let ErrorKind::Exit(_) = fault.error.kind() {
            return Err(fault.error.clone());
        }
        let advice = Some("this happened in a worker that was never joined".to_owned());
        Err(self.placed(
            ErrorKind::Runtime,
            fault.error.message().to_owned(),
            advice,
            &fault.sites(),
        ))
    }
}
