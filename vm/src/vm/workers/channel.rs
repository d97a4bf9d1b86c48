//! Channels, and the requests on them.

use super::family::{Event, lock};
use super::{Served, failed};
use crate::Vm;
use crate::vm::requests::Response;
use junco_gc::Value;
use junco_runtime::Failure;
use junco_runtime::message::Message;
use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

/// Messages lie outside every heap. A channel may hold this much, or the heap's limit if that is more.
const LEAST_ALLOWANCE: usize = 512 << 20;

/// It is locked only under its family's lock.
pub(super) struct Channel(Mutex<Queue>);

struct Queue {
    messages: VecDeque<Message>,
    bytes: usize,
    capacity: usize,
    is_closed: bool,
}

fn weight(message: &Message) -> usize {
    size_of::<Message>() + message.size()
}

impl Vm {
    /// The capacity is a positive fixnum, or `#f`.
    pub(super) fn make_channel(&mut self, capacity: Value) -> Served {
        self.family("make-channel")?;
        let capacity = capacity.as_fixnum().map_or(usize::MAX, |count| count as usize);
        let queue = Queue { messages: VecDeque::new(), bytes: 0, capacity, is_closed: false };
        Ok(self.machine.runtime.share("channel", Arc::new(Channel(Mutex::new(queue)))))
    }

    /// The channel, and the address by which its events go.
    fn channel(&mut self, who: &str, object: Value) -> Result<(Arc<Channel>, usize), Response> {
        let channel = self.machine.runtime.shared::<Channel>(object);
        let channel =
            channel.ok_or_else(|| failed(Failure::wrong_type(who, "a channel", object)))?;
        let address = Arc::as_ptr(&channel) as usize;
        Ok((channel, address))
    }

    pub(super) fn channel_put(&mut self, object: Value, value: Value) -> Served {
        const WHO: &str = "channel-put!";
        let (channel, address) = self.channel(WHO, object)?;
        let message = self.pack(WHO, value, false).map_err(failed)?;
        self.machine.runtime.heap.note_external(message.size());
        let allowance = self.machine.runtime.heap.max_heap().max(LEAST_ALLOWANCE);
        let mut message = Some(message);
        let refusal = self.wait(WHO, Event::Room(address), |state| {
            let mut queue = lock(&channel.0);
            if queue.is_closed {
                return Some(Some("the channel is closed"));
            } else if queue.bytes > allowance {
                return Some(Some("out of memory, for messages that nobody has taken"));
            }
            let message = message.take_if(|_| queue.messages.len() < queue.capacity)?;
            queue.bytes += weight(&message);
            queue.messages.push_back(message);
            state.wake_one(Event::Message(address));
            Some(None)
        })?;
        refusal.map_or(Ok(Value::VOID), |cause| {
            Err(failed(Failure::error(format!("{WHO}: {cause}"), &[])))
        })
    }

    pub(super) fn channel_get(&mut self, object: Value) -> Served {
        let (channel, address) = self.channel("channel-get", object)?;
        let message = self.wait("channel-get", Event::Message(address), |state| {
            let mut queue = lock(&channel.0);
            let Some(message) = queue.messages.pop_front() else {
                return queue.is_closed.then_some(None);
            };
            queue.bytes -= weight(&message);
            state.wake_one(Event::Room(address));
            Some(Some(message))
        })?;
        message.map_or(Ok(Value::EOF), |message| self.unpack(&message).map_err(failed))
    }

    pub(super) fn channel_close(&mut self, object: Value) -> Served {
        let (channel, address) = self.channel("channel-close!", object)?;
        self.wait("channel-close!", Event::Room(address), |state| {
            lock(&channel.0).is_closed = true;
            state.wake_all(Event::Message(address));
            state.wake_all(Event::Room(address));
            Some(Value::VOID)
        })
    }
}
