//! Ports on what the system libraries open: files with flags of their own, pipes and sockets.

use super::channel::{AT_START, BINARY, BY_LINE, Channel, INPUT, OUTPUT, TEXTUAL, UNBUFFERED};
use super::devices::{Device, Stream};
use super::opening::DEVICE_BUFFER;
use crate::text::new_bytevector;
use crate::{Failure, Runtime, os};
use junco_gc::Value;

#[derive(Clone, Copy)]
pub(crate) enum Carries {
    Text,
    Bytes,
    Both,
}

#[derive(Clone, Copy)]
pub(crate) enum Buffering {
    None,
    Line,
    Block,
}

/// A channel's buffer. It is made before the stream is opened, since the allocation may be refused.
pub(crate) struct Buffer(Value);

impl Buffer {
    pub(crate) fn new(rt: &mut Runtime) -> Result<Buffer, Failure> {
        Ok(Buffer(new_bytevector(&mut rt.heap, DEVICE_BUFFER, |_| ())?))
    }

    pub(crate) fn into_channel(
        self,
        rt: &mut Runtime,
        mut device: Device,
        carries: Carries,
        buffering: Buffering,
    ) -> Value {
        let direction = match (&device.stream, buffering) {
            (Stream::Input(_), _) if matches!(carries, Carries::Text) => INPUT | AT_START,
            (Stream::Input(_), _) => INPUT,
            (_, Buffering::None) => OUTPUT | UNBUFFERED,
            (_, Buffering::Line) => OUTPUT | BY_LINE,
            (_, Buffering::Block) => OUTPUT,
        };
        let content = match carries {
            Carries::Text => TEXTUAL,
            Carries::Bytes => BINARY,
            Carries::Both => TEXTUAL | BINARY,
        };
        let is_file = matches!(device.stream, Stream::OutputFile(_));
        let number = rt.ports.fresh_number();
        let channel = Channel::new(&mut rt.heap, direction | content, self.0, 0, Some(number));
        device.channel = Some(rt.hold(channel.0));
        rt.ports.devices.insert(number, device);
        if is_file {
            rt.protect_output(number);
        }
        channel.0
    }
}

/// The descriptor behind an open port, if it has one, once what the port had buffered is written.
pub(crate) fn flushed_descriptor(
    rt: &mut Runtime,
    who: &str,
    port: Value,
) -> Result<Option<os::Descriptor>, Failure> {
    let channel = Channel::argument(who, port, 0)?;
    rt.ports.flush(channel)?;
    Ok(channel.device().and_then(|number| rt.ports.devices.get(&number)?.descriptor))
}
