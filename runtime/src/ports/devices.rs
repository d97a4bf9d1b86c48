//! The files and streams behind ports.
//!
//! A device keeps its channel alive, and watches its port. So when the port dies, what it had not
//! yet written is still there to write.

use super::channel::{AFTER_CR, AT_END, AT_START, Channel, DRIVEN, OPEN, OUTPUT};
use crate::weak::WeakSlots;
use crate::{Failure, FailureKind, Handle, Runtime, os};
use junco_gc::{Mutator, Value};
use junco_syntax::describe_io_error;
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read, Write};

pub const STANDARD_INPUT: usize = 0;
pub const STANDARD_OUTPUT: usize = 1;
pub const STANDARD_ERROR: usize = 2;

pub enum Stream {
    Input(Box<dyn Read>),
    Output(Box<dyn Write>),
    /// Closing it may fail.
    OutputFile(File),
}

impl Stream {
    fn sink(&mut self) -> Option<&mut dyn Write> {
        match self {
            Stream::Input(_) => None,
            Stream::Output(sink) => Some(sink),
            Stream::OutputFile(file) => Some(file),
        }
    }
}

pub struct Device {
    pub name: String,
    pub stream: Stream,
    /// Unless the stream is the host's own.
    pub descriptor: Option<os::Descriptor>,
    /// A standard device has none until its port is made.
    pub channel: Option<Handle>,
}

/// What a program sees of the world outside.
pub struct Ports {
    /// What `command-line` returns.
    pub command_line: Vec<String>,
    /// Present while no file may be changed, and set once a change has been refused.
    pub read_only: Option<std::cell::Cell<bool>>,
    /// Whether programs may open, delete and look for files.
    pub allow_files: bool,
    pub permissions: crate::system::Permissions,
    /// Whether standard output goes out line by line, as it always does to a terminal.
    pub flush_lines: bool,
    pub allow_environment: bool,
    /// Says whether a read of redirected input would return at once. Without it, any is taken to.
    pub has_input: Option<Box<dyn Fn() -> bool>>,
    /// The buffers that a fatal signal writes. Declared first, to be dropped before the files are.
    pub(super) protected: BTreeMap<usize, os::Unwritten>,
    /// By a number that is never used again.
    pub(super) devices: BTreeMap<usize, Device>,
    /// The channels of standard output and error, once they have been made.
    pub(super) standard_outputs: Vec<Handle>,
    next_number: usize,
    /// Each port on a file, with its device's number.
    pub(super) watched: WeakSlots<usize>,
    /// The devices of ports that died in the present collection.
    orphans: Vec<usize>,
    /// The first write that failed while no program could be told.
    unreported: Option<Failure>,
}

impl Default for Ports {
    fn default() -> Ports {
        let standard = |number: usize, descriptor: os::Descriptor, name: &str| {
            let stream = match number {
                STANDARD_INPUT => Stream::Input(Box::new(descriptor)),
                _ => Stream::Output(Box::new(descriptor)),
            };
            (
                number,
                Device { name: name.into(), stream, descriptor: Some(descriptor), channel: None },
            )
        };
        Ports {
            command_line: Vec::new(),
            read_only: None,
            allow_files: true,
            permissions: Default::default(),
            flush_lines: false,
            allow_environment: true,
            has_input: None,
            protected: BTreeMap::new(),
            devices: BTreeMap::from([
                standard(STANDARD_INPUT, os::Descriptor::STANDARD_INPUT, "standard input"),
                standard(STANDARD_OUTPUT, os::Descriptor::STANDARD_OUTPUT, "standard output"),
                standard(STANDARD_ERROR, os::Descriptor::STANDARD_ERROR, "standard error"),
            ]),
            standard_outputs: Vec::new(),
            next_number: STANDARD_ERROR + 1,
            watched: WeakSlots::default(),
            orphans: Vec::new(),
            unreported: None,
        }
    }
}

impl Ports {
    pub fn redirect_input(&mut self, source: Box<dyn Read>) {
        self.redirect(STANDARD_INPUT, Stream::Input(source));
    }

    pub fn redirect_output(&mut self, sink: Box<dyn Write>) {
        self.redirect(STANDARD_OUTPUT, Stream::Output(sink));
    }

    pub fn redirect_errors(&mut self, sink: Box<dyn Write>) {
        self.redirect(STANDARD_ERROR, Stream::Output(sink));
    }

    fn redirect(&mut self, number: usize, stream: Stream) {
        if let Some(device) = self.devices.get_mut(&number) {
            (device.stream, device.descriptor) = (stream, None);
        }
    }

    pub(super) fn fresh_number(&mut self) -> usize {
        self.next_number += 1;
        self.next_number - 1
    }

    pub(crate) fn sweep(
        &mut self,
        mutator: &Mutator,
        minor: bool,
        survivor: &mut dyn FnMut(Value) -> Option<Value>,
    ) {
        self.watched.sweep(mutator, minor, survivor, |number| self.orphans.push(number));
    }

    /// Does nothing for a channel with no device.
    pub(super) fn write(&mut self, channel: Channel, data: &[u8]) -> Result<(), Failure> {
        let Some(number) = channel.device() else { return Ok(()) };
        let Some(Device { stream, name, .. }) = self.devices.get_mut(&number) else {
            return Ok(());
        };
        let Some(sink) = stream.sink() else { return Ok(()) };
        let written = sink.write_all(data).and_then(|()| sink.flush());
        written.map_err(|error| write_failure(number, name, &error))
    }

    /// Empties an output buffer into its device. What cannot be written is reported only once.
    pub(super) fn flush(&mut self, channel: Channel) -> Result<(), Failure> {
        if !channel.is(OUTPUT) || channel.device().is_none() || channel.position() == 0 {
            return Ok(());
        }
        self.describe(channel, os::Extent::InFlight);
        let written = self.write(channel, channel.unwritten());
        channel.set_position(0);
        self.describe(channel, channel.growing_extent());
        written
    }

    fn describe(&self, channel: Channel, extent: os::Extent) {
        if let Some(entry) = channel.device().and_then(|number| self.protected.get(&number)) {
            // SAFETY: as in `Runtime::protect_output`.
            unsafe { entry.set(extent) };
        }
    }

    pub(super) fn close(&mut self, channel: Channel) -> Result<(), Failure> {
        let flushed = self.flush(channel);
        channel.set_flags(OPEN, false);
        if let Some(number) = channel.device().filter(|&number| number > STANDARD_ERROR) {
            self.protected.remove(&number);
            if let Some(Device { stream: Stream::OutputFile(file), name, .. }) =
                self.devices.remove(&number)
            {
                let closed = os::close(file).map_err(|error| write_failure(number, &name, &error));
                return flushed.and(closed);
            }
        }
        flushed
    }

    /// Whether a refill would return at once.
    pub(super) fn is_ready(&self, channel: Channel) -> bool {
        let descriptor = channel.device().and_then(|number| self.devices.get(&number)?.descriptor);
        let probe = self.has_input.as_ref().filter(|_| channel.device() == Some(STANDARD_INPUT));
        let redirected_has_input = || probe.is_none_or(|has_input| has_input());
        channel.is(AT_END)
            || descriptor.map_or_else(redirected_has_input, os::Descriptor::has_input)
    }
}

fn write_failure(number: usize, name: &str, error: &io::Error) -> Failure {
    let is_quiet = number == STANDARD_OUTPUT && error.kind() == io::ErrorKind::BrokenPipe;
    let kind = if is_quiet { FailureKind::ClosedOutput } else { FailureKind::File };
    Failure::new(kind, format!("cannot write to {name}: {}", describe_io_error(error)), &[])
}

impl Runtime {
    pub(super) fn channel_of_device(&self, number: usize) -> Option<Channel> {
        self.held(self.ports.devices.get(&number)?.channel.as_ref()?).ok().map(Channel)
    }

    pub(super) fn flush_device(&mut self, number: usize) -> Result<(), Failure> {
        self.channel_of_device(number).map_or(Ok(()), |channel| self.ports.flush(channel))
    }

    /// Writes what every port has buffered, and gives the first failure. Every way out of a program
    /// must call this.
    #[inline]
    pub fn flush_output(&mut self) -> Result<(), Failure> {
        // Each call from a host comes here, and most have written nothing.
        let is_empty = |handle| self.try_held(handle).is_none_or(|c| Channel(c).position() == 0);
        let has_files = self.ports.devices.len() > STANDARD_ERROR + 1;
        let is_idle = !has_files && self.ports.standard_outputs.iter().all(is_empty);
        if is_idle && self.ports.unreported.is_none() { Ok(()) } else { self.flush_every_device() }
    }

    fn flush_every_device(&mut self) -> Result<(), Failure> {
        let mut outcome = self.ports.unreported.take().map_or(Ok(()), Err);
        // Files come first, so that a closed pipe does not hide their failures.
        let has_output = |device: &Device| {
            let channel = device.channel.as_ref().and_then(|handle| self.held(handle).ok());
            channel.map(Channel).is_some_and(|channel| channel.is(OUTPUT) && channel.position() > 0)
        };
        let pending = self.ports.devices.iter().rev().filter(|(_, device)| has_output(device));
        for number in pending.map(|(&number, _)| number).collect::<Vec<_>>() {
            outcome = outcome.and(self.flush_device(number));
        }
        outcome
    }

    /// Closes the files that a program has left open for output, and gives the first failure.
    pub fn close_files(&mut self) -> Result<(), Failure> {
        let numbers = self.ports.protected.keys().filter(|&&number| number > STANDARD_ERROR);
        let channels: Vec<_> = numbers.filter_map(|&n| self.channel_of_device(n)).collect();
        channels.into_iter().map(|channel| self.ports.close(channel)).fold(Ok(()), Result::and)
    }

    /// Closes the files whose ports died in the last collection. It does not allocate.
    pub(crate) fn close_orphans(&mut self) {
        while let Some(number) = self.ports.orphans.pop() {
            if let Some(Err(failure)) = self.channel_of_device(number).map(|c| self.ports.close(c))
            {
                self.ports.unreported.get_or_insert(failure);
            }
        }
    }

    /// Adds to a channel's unread data, and says whether the input went on. All that came may have
    /// been a byte-order mark or the end of a line, which are skipped.
    pub(super) fn refill(&mut self, channel: Channel) -> Result<bool, Failure> {
        const MARK: &[u8] = "\u{feff}".as_bytes();
        let went_on = self.read_device(channel)?;
        if channel.is(AT_START) {
            let is_part = |bytes: &[u8]| bytes.len() < MARK.len() && MARK.starts_with(bytes);
            while is_part(channel.unread()) && self.read_device(channel)? {}
        }
        for (flag, skipped) in [(AT_START, MARK), (AFTER_CR, b"\n")] {
            if channel.is(flag) {
                channel.set_flags(flag, false);
                if channel.unread().starts_with(skipped) {
                    channel.advance(skipped.len());
                }
            }
        }
        Ok(went_on)
    }

    fn read_device(&mut self, channel: Channel) -> Result<bool, Failure> {
        if channel.is(DRIVEN) && !channel.is(AT_END) {
            return Err(Failure::new(FailureKind::Starved, "cannot read a custom port here", &[]));
        }
        let Some(number) = channel.device().filter(|_| !channel.is(AT_END)) else {
            return channel.refill_from_source(&mut self.heap);
        };
        if number == STANDARD_INPUT {
            // A prompt must show before the program waits for its answer.
            self.flush_device(STANDARD_OUTPUT)?;
        }
        let interrupter = self.interrupter();
        let Some(Device { stream: Stream::Input(source), name, .. }) =
            self.ports.devices.get_mut(&number)
        else {
            return Ok(false);
        };
        let count = channel.take_in(&mut self.heap, |room| {
            loop {
                match source.read(room) {
                    Ok(count) => return Ok(count.min(room.len())),
                    // The machine notices an interrupt as it starts to raise the failure.
                    Err(error)
                        if error.kind() == io::ErrorKind::Interrupted
                            && !interrupter.is_waiting() => {}
                    Err(error) => {
                        return Err(Failure::file(
                            format!("cannot read {name}: {}", describe_io_error(&error)),
                            &[],
                        ));
                    }
                }
            }
        })?;
        channel.set_flags(AT_END, count == 0);
        Ok(count > 0)
    }
}
