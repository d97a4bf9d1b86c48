//! The primitives that read characters and bytes.
//!
//! Each looks ahead in the buffer, which grows to hold all that it needs, and moves the position
//! last. Bytes that are not UTF-8 are read as U+FFFD.

use super::channel::{AFTER_CR, AT_END, AT_START, BINARY, Channel, INPUT, OPEN, TEXTUAL};
use crate::argument::{fixnum_of_size, range, requested_length, truth};
use crate::text::{bytes_argument, bytes_mut, from_utf8, new_bytevector, utf8};
use crate::{Answer, Failure, Runtime, Who};
use junco_gc::Value;

pub(crate) fn eof_object(_: &mut Runtime) -> Answer {
    Ok(Value::EOF)
}

pub(crate) fn is_eof_object(_: &mut Runtime, x: Value) -> Answer {
    truth(x == Value::EOF)
}

pub const TEXT_INPUT: usize = INPUT | TEXTUAL | OPEN;
const BYTE_INPUT: usize = INPUT | BINARY | OPEN;

/// Tells a reader of the end, after which a device may have more to give.
pub fn end_of_input(channel: Channel) -> Answer {
    channel.set_flags(AT_END, false);
    Ok(Value::EOF)
}

/// The first character and its size, or `None` if `bytes` end before that is known.
fn decode(bytes: &[u8]) -> Option<(char, usize)> {
    if let Some((c, rest)) = utf8::split_char(bytes) {
        return Some((c, bytes.len() - rest.len()));
    }
    let head = &bytes[..bytes.len().min(4)];
    Some((char::REPLACEMENT_CHARACTER, str::from_utf8(head).err()?.error_len()?))
}

/// The character that starts `offset` bytes past the position, and its size.
pub fn char_at(
    rt: &mut Runtime,
    channel: Channel,
    offset: usize,
) -> Result<Option<(char, usize)>, Failure> {
    loop {
        let rest = &channel.unread()[offset..];
        if let Some(decoded) = decode(rest) {
            return Ok(Some(decoded));
        }
        let fragment = rest.len();
        if !rt.refill(channel)? {
            return Ok((fragment > 0).then_some((char::REPLACEMENT_CHARACTER, fragment)));
        }
    }
}

/// The next `count` bytes, or fewer if the input ends first.
pub(super) fn look_ahead<'a>(
    rt: &mut Runtime,
    channel: Channel,
    count: usize,
) -> Result<&'a [u8], Failure> {
    if channel.is(AT_START) {
        channel.set_flags(AT_START, false);
    }
    while channel.unread().len() < count && rt.refill(channel)? {}
    Ok(&channel.unread()[..count.min(channel.unread().len())])
}

pub fn decode_string(rt: &mut Runtime, bytes: &[u8]) -> Answer {
    match from_utf8(&mut rt.heap, bytes)? {
        Some(string) => Ok(string),
        None => rt.try_string(&String::from_utf8_lossy(bytes)),
    }
}

pub(crate) fn read_char(rt: &mut Runtime, who: Who, port: Value) -> Answer {
    let channel = Channel::argument(who, port, TEXT_INPUT)?;
    let Some((c, size)) = char_at(rt, channel, 0)? else { return end_of_input(channel) };
    channel.advance(size);
    Ok(Value::char(c))
}

pub(crate) fn peek_char(rt: &mut Runtime, who: Who, port: Value) -> Answer {
    let channel = Channel::argument(who, port, TEXT_INPUT)?;
    Ok(char_at(rt, channel, 0)?.map_or(Value::EOF, |(c, _)| Value::char(c)))
}

pub(crate) fn read_u8(rt: &mut Runtime, who: Who, port: Value) -> Answer {
    let channel = Channel::argument(who, port, BYTE_INPUT)?;
    let &[byte] = look_ahead(rt, channel, 1)? else { return end_of_input(channel) };
    channel.advance(1);
    Ok(Value::fixnum(byte.into()))
}

pub(crate) fn peek_u8(rt: &mut Runtime, who: Who, port: Value) -> Answer {
    let channel = Channel::argument(who, port, BYTE_INPUT)?;
    Ok(look_ahead(rt, channel, 1)?.first().map_or(Value::EOF, |&byte| Value::fixnum(byte.into())))
}

fn find_line_end(bytes: &[u8]) -> Option<usize> {
    let is_end = |byte: &u8| matches!(byte, b'\n' | b'\r');
    // A test of a whole block, with no early exit, becomes vector instructions.
    let is_clear =
        |block: &&[u8; 16]| !block.iter().fold(false, |found, byte| found | is_end(byte));
    let clear = 16 * bytes.as_chunks().0.iter().take_while(is_clear).count();
    Some(clear + bytes[clear..].iter().position(is_end)?)
}

pub(crate) fn read_line(rt: &mut Runtime, who: Who, port: Value) -> Answer {
    let channel = Channel::argument(who, port, TEXT_INPUT)?;
    let mut searched = 0;
    let (length, ending) = loop {
        if let Some(offset) = find_line_end(&channel.unread()[searched..]) {
            let length = searched + offset;
            let is_pair = channel.unread()[length..].starts_with(b"\r\n");
            break (length, 1 + usize::from(is_pair));
        }
        searched = channel.unread().len();
        match rt.refill(channel)? {
            true => {}
            false if searched == 0 => return end_of_input(channel),
            false => break (searched, 0),
        }
    };
    let line = decode_string(rt, &channel.unread()[..length])?;
    if channel.unread()[length..] == *b"\r" && channel.source().is_none() {
        channel.set_flags(AFTER_CR, true);
    }
    channel.advance(length + ending);
    Ok(line)
}

pub(crate) fn read_string(rt: &mut Runtime, who: Who, count: Value, port: Value) -> Answer {
    let mut wanted = requested_length(who, count)?;
    let channel = Channel::argument(who, port, TEXT_INPUT)?;
    let mut size = 0;
    while wanted > 0 {
        let ascii =
            channel.unread()[size..].iter().take(wanted).take_while(|b| b.is_ascii()).count();
        let (characters, bytes) = match ascii {
            1.. => (ascii, ascii),
            0 => match char_at(rt, channel, size)? {
                Some((_, width)) => (1, width),
                None if size == 0 => return end_of_input(channel),
                None => break,
            },
        };
        (wanted, size) = (wanted - characters, size + bytes);
    }
    let string = decode_string(rt, &channel.unread()[..size])?;
    channel.advance(size);
    Ok(string)
}

pub(crate) fn read_bytevector(rt: &mut Runtime, who: Who, count: Value, port: Value) -> Answer {
    let count = requested_length(who, count)?;
    let channel = Channel::argument(who, port, BYTE_INPUT)?;
    let data = look_ahead(rt, channel, count)?;
    if data.is_empty() && count > 0 {
        return end_of_input(channel);
    }
    let bytevector = new_bytevector(&mut rt.heap, data.len(), |out| out.copy_from_slice(data))?;
    channel.advance(data.len());
    Ok(bytevector)
}

/// An empty buffer is refilled without growing, so this may move the position as it goes.
pub(crate) fn read_bytevector_into(
    rt: &mut Runtime,
    who: Who,
    target: Value,
    port: Value,
    start: Value,
    end: Value,
) -> Answer {
    let range = range(who, start, end, bytes_argument(who, target)?.len())?;
    let channel = Channel::argument(who, port, BYTE_INPUT)?;
    // SAFETY: it is a bytevector, and a channel's buffer is never one that a program holds.
    let target = unsafe { &mut bytes_mut(target)[range] };
    let mut filled = 0;
    while filled < target.len() && !look_ahead(rt, channel, 1)?.is_empty() {
        let count = channel.unread().len().min(target.len() - filled);
        target[filled..][..count].copy_from_slice(&channel.unread()[..count]);
        channel.advance(count);
        filled += count;
    }
    if filled == 0 && !target.is_empty() { end_of_input(channel) } else { fixnum_of_size(filled) }
}

pub(crate) fn char_ready(rt: &mut Runtime, who: Who, port: Value) -> Answer {
    let channel = Channel::argument(who, port, TEXT_INPUT)?;
    while decode(channel.unread()).is_none() {
        if !rt.ports.is_ready(channel) {
            return truth(false);
        }
        if !rt.refill(channel)? {
            break;
        }
    }
    truth(true)
}

pub(crate) fn u8_ready(rt: &mut Runtime, who: Who, port: Value) -> Answer {
    let channel = Channel::argument(who, port, BYTE_INPUT)?;
    if channel.is(AFTER_CR) && rt.ports.is_ready(channel) {
        rt.refill(channel)?;
    }
    truth(!channel.unread().is_empty() || rt.ports.is_ready(channel))
}
