//! A port's position, buffer mode and kind, which R6RS lets a program ask for and change.

use super::channel::{
    AFTER_CR, AT_START, BINARY, BY_LINE, Channel, INPUT, OPEN, OUTPUT, TEXTUAL, UNBUFFERED,
};
use super::input::decode_string;
use crate::argument::{fixnum_of_size, label, truth};
use crate::text::new_bytevector;
use crate::{Answer, Failure, Runtime, Who, os};
use junco_gc::Value;
use std::io::SeekFrom;

fn descriptor(rt: &Runtime, channel: Channel) -> Option<os::Descriptor> {
    rt.ports.devices.get(&channel.device()?)?.descriptor
}

/// In bytes, also on a textual port.
pub(crate) fn position(rt: &mut Runtime, port: Value) -> Answer {
    let channel = Channel::argument("port-position", port, OPEN)?;
    if channel.device().is_none() {
        channel.absorb_source(&mut rt.heap)?;
        channel.absorb_sink(&mut rt.heap)?;
        return fixnum_of_size(channel.position());
    }
    let in_file = descriptor(rt, channel).and_then(|file| file.seek(SeekFrom::Current(0)).ok());
    let position = in_file.and_then(|offset| match channel.is(INPUT) {
        true => offset.checked_sub(channel.unread().len() as u64),
        false => Some(offset + channel.position() as u64),
    });
    let position = position.and_then(|offset| Value::try_fixnum(offset.try_into().ok()?));
    Ok(position.unwrap_or(Value::FALSE))
}

pub(crate) fn set_position(rt: &mut Runtime, port: Value, position: Value) -> Answer {
    let channel = Channel::argument("set-port-position!", port, OPEN)?;
    let Some(position) = position.as_fixnum().and_then(|n| usize::try_from(n).ok()) else {
        return truth(false);
    };
    if channel.device().is_none() {
        channel.absorb_source(&mut rt.heap)?;
        channel.absorb_sink(&mut rt.heap)?;
        let is_within = position <= channel.extend_to_position();
        if is_within {
            channel.set_position(position);
            channel.set_flags(AFTER_CR, false);
        }
        return truth(is_within);
    }
    rt.ports.flush(channel)?;
    let target = SeekFrom::Start(position as u64);
    let moved = descriptor(rt, channel).is_some_and(|file| file.seek(target).is_ok());
    if moved && channel.is(INPUT) {
        channel.clear();
        channel.set_flags(AT_START, position == 0 && channel.is(TEXTUAL));
    }
    truth(moved)
}

pub(crate) fn take_output(rt: &mut Runtime, who: Who, port: Value, as_string: Value) -> Answer {
    let channel = Channel::argument(who, port, OUTPUT)?;
    if channel.device().is_some() {
        return Err(Failure::wrong_type(who, "a port that writes to memory", port));
    }
    channel.absorb_sink(&mut rt.heap)?;
    let data = channel.contents();
    let taken = match as_string.is_true() {
        true => decode_string(rt, data)?,
        false => new_bytevector(&mut rt.heap, data.len(), |out| out.copy_from_slice(data))?,
    };
    channel.clear();
    Ok(taken)
}

pub(crate) fn buffer_mode(rt: &mut Runtime, who: Who, port: Value) -> Answer {
    let channel = Channel::argument(who, port, OUTPUT)?;
    Ok(rt.symbol(match (channel.is(UNBUFFERED), channel.is(BY_LINE)) {
        (true, _) => "none",
        (false, true) => "line",
        (false, false) => "block",
    }))
}

/// For a port to which nothing has been written.
pub(crate) fn set_buffer_mode(_: &mut Runtime, who: Who, port: Value, mode: Value) -> Answer {
    let (channel, mode) = (Channel::argument(who, port, OUTPUT)?, label(mode));
    channel.set_flags(UNBUFFERED, mode == "none");
    channel.set_flags(BY_LINE, mode == "line");
    Ok(Value::VOID)
}

/// Text in a buffer is UTF-8, so a binary port needs only new flags to carry that.
pub(crate) fn make_textual(_: &mut Runtime, who: Who, port: Value) -> Answer {
    let channel = Channel::argument(who, port, BINARY)?;
    channel.set_flags(BINARY, false);
    channel.set_flags(TEXTUAL, true);
    Ok(Value::VOID)
}
