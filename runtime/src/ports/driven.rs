//! Ports that Scheme procedures serve: R6RS's custom and transcoded ports.
//!
//! Rust never calls Scheme. So a refill of such a port fails, the reader gives up without having
//! moved the position, and `(rnrs io ports)` feeds the buffer and tries again.

use super::channel::{
    AFTER_CR, AT_END, BINARY, Channel, DRIVEN, INPUT, OPEN, OUTPUT, TEXTUAL, UNBUFFERED,
};
use super::input::{self, TEXT_INPUT, decode_string, end_of_input};
use super::reader::read_datum;
use crate::argument::{fixnum_of_size, index};
use crate::text::{Text, bytes_argument, new_bytevector, symbol_name};
use crate::{Answer, Failure, FailureKind, Runtime, Who};
use junco_gc::Value;

const FIRST_BUFFER: usize = 64;

/// Output never enters its buffer, since it is unbuffered and has no device.
pub(crate) fn open(rt: &mut Runtime, input: Value, output: Value, textual: Value) -> Answer {
    let flag = |wanted: Value, flag: usize| if wanted.is_true() { flag } else { 0 };
    let kind = if textual.is_true() { TEXTUAL } else { BINARY };
    let flags = DRIVEN | kind | flag(input, INPUT) | flag(output, OUTPUT | UNBUFFERED);
    let buffer = new_bytevector(&mut rt.heap, FIRST_BUFFER, |_| ())?;
    Ok(Channel::new(&mut rt.heap, flags, buffer, 0, None).0)
}

/// Carries out the reader that `operation` names, on a port of any kind.
pub(crate) fn read(
    rt: &mut Runtime,
    who: Who,
    operation: Value,
    port: Value,
    count: Value,
) -> Answer {
    let answer = match symbol_name(operation).and_then(Text::as_ascii).unwrap_or_default() {
        "read-char" => input::read_char(rt, "read-char", port),
        "peek-char" => input::peek_char(rt, "peek-char", port),
        "read-u8" => input::read_u8(rt, "read-u8", port),
        "peek-u8" => input::peek_u8(rt, "peek-u8", port),
        "read-line" => input::read_line(rt, "read-line", port),
        "read-string" => input::read_string(rt, "read-string", count, port),
        "read-bytevector" => input::read_bytevector(rt, "read-bytevector", count, port),
        "read" => read_datum(rt, "read", port),
        "get-line" => get_line(rt, port),
        "get-string-all" => get_all(rt, "get-string-all", port, TEXTUAL),
        "get-bytevector-all" => get_all(rt, "get-bytevector-all", port, BINARY),
        _ => Err(Failure::out_of_range(who, operation)),
    };
    match answer {
        Err(failure) if failure.kind() == FailureKind::Starved => Ok(Value::VOID),
        answer => answer,
    }
}

/// Unlike `read-line`, this ends a line only at a line feed.
fn get_line(rt: &mut Runtime, port: Value) -> Answer {
    let channel = Channel::argument("get-line", port, TEXT_INPUT)?;
    let mut searched = 0;
    let (length, ending) = loop {
        if let Some(offset) = channel.unread()[searched..].iter().position(|&byte| byte == b'\n') {
            break (searched + offset, 1);
        }
        searched = channel.unread().len();
        match rt.refill(channel)? {
            true => {}
            false if channel.unread().is_empty() => return end_of_input(channel),
            false => break (channel.unread().len(), 0),
        }
    };
    let line = decode_string(rt, &channel.unread()[..length])?;
    channel.advance(length + ending);
    Ok(line)
}

fn get_all(rt: &mut Runtime, who: &str, port: Value, kind: usize) -> Answer {
    let channel = Channel::argument(who, port, INPUT | OPEN | kind)?;
    if kind == BINARY {
        input::look_ahead(rt, channel, usize::MAX)?;
    }
    while rt.refill(channel)? {}
    let data = channel.unread();
    let all = match kind {
        _ if data.is_empty() => return end_of_input(channel),
        TEXTUAL => decode_string(rt, data)?,
        _ => new_bytevector(&mut rt.heap, data.len(), |out| out.copy_from_slice(data))?,
    };
    channel.advance(data.len());
    Ok(all)
}

pub(crate) fn feed(rt: &mut Runtime, who: Who, port: Value, data: Value, count: Value) -> Answer {
    let channel = Channel::argument(who, port, INPUT | DRIVEN)?;
    let encoded;
    let data = match Text::of(data) {
        Some(text) => {
            encoded = text.slice(0..index(who, count, text.len() + 1)?).to_str();
            encoded.as_bytes()
        }
        None => {
            let bytes = bytes_argument(who, data)?;
            &bytes[..index(who, count, bytes.len() + 1)?]
        }
    };
    let after_line_end = data.strip_prefix(b"\n").filter(|_| channel.is(AFTER_CR));
    channel.append_input(&mut rt.heap, after_line_end.unwrap_or(data))?;
    channel.set_flags(AFTER_CR, false);
    channel.set_flags(AT_END, data.is_empty());
    Ok(Value::VOID)
}

/// How many bytes can be read without waiting, or characters on a port that has only those.
pub(crate) fn buffered_input(_: &mut Runtime, who: Who, port: Value) -> Answer {
    let channel = Channel::argument(who, port, 0)?;
    let starts_character = |byte: &&u8| !matches!(**byte, 0x80..0xc0);
    fixnum_of_size(match (channel.is(INPUT), channel.is(BINARY)) {
        (false, _) => 0,
        (true, true) => channel.unread().len(),
        (true, false) => channel.unread().iter().filter(starts_character).count(),
    })
}

pub(crate) fn discard_input(_: &mut Runtime, who: Who, port: Value) -> Answer {
    Channel::argument(who, port, DRIVEN)?.clear();
    Ok(Value::VOID)
}
