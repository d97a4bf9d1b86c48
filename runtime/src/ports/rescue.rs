//! Tells the signal handlers where each file's unwritten output lies, in case the process must end
//! before the program can flush it.
//!
//! A file's buffer is a large object, which no collector moves. Its channel, which holds the length,
//! may move, so the length is copied out for as long as a collection lasts.

use super::channel::{Channel, OUTPUT};
use crate::Runtime;
use junco_os::{Extent, Unwritten};

impl Runtime {
    /// To be called once a device has its channel.
    pub(super) fn protect_output(&mut self, number: usize) {
        let descriptor = self.ports.devices.get(&number).and_then(|device| device.descriptor);
        if let Some(channel) = self.channel_of_device(number).filter(|channel| channel.is(OUTPUT))
            && channel.has_fixed_buffer()
            && let Some(entry) = descriptor.and_then(Unwritten::new)
        {
            // SAFETY: the device keeps the channel alive, and `describe_output` is called around
            // every collection.
            unsafe { entry.set(channel.growing_extent()) };
            self.ports.protected.insert(number, entry);
        }
    }

    /// Calls `collect`, which may move channels but must write to none.
    pub(crate) fn while_channels_move<T>(&mut self, collect: impl FnOnce(&mut Self) -> T) -> T {
        self.describe_output(|channel| {
            let bytes = channel.unwritten();
            Extent::Fixed { start: bytes.as_ptr(), length: bytes.len() }
        });
        let outcome = collect(self);
        self.describe_output(Channel::growing_extent);
        outcome
    }

    fn describe_output(&self, extent: fn(Channel) -> Extent) {
        for (&number, entry) in &self.ports.protected {
            if let Some(channel) = self.channel_of_device(number) {
                // SAFETY: the buffer never moves, and the channel only in `while_channels_move`.
                unsafe { entry.set(extent(channel)) };
            }
        }
    }
}
