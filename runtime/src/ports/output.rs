//! The primitives that write.

use super::channel::{BINARY, BY_LINE, Channel, DRIVEN, Field, OPEN, OUTPUT, TEXTUAL, UNBUFFERED};
use super::devices::STANDARD_OUTPUT;
use super::input::decode_string;
use super::printer::{Printer, Style};
use crate::argument::{byte, character, range};
use crate::text::{
    Text, bytes_argument, copy_of, new_bytevector, string_argument, symbol_name, utf8,
};
use crate::{Answer, Failure, Runtime, Who, numbers};
use junco_gc::Value;

pub(crate) fn write_datum(rt: &mut Runtime, who: Who, x: Value, port: Value) -> Answer {
    print(rt, who, x, port, Style::Write)
}

pub(crate) fn write_shared(rt: &mut Runtime, who: Who, x: Value, port: Value) -> Answer {
    print(rt, who, x, port, Style::Shared)
}

pub(crate) fn write_simple(rt: &mut Runtime, who: Who, x: Value, port: Value) -> Answer {
    print(rt, who, x, port, Style::Simple)
}

pub(crate) fn write_as_r6rs(rt: &mut Runtime, x: Value, port: Value) -> Answer {
    print(rt, "write", x, port, Style::R6rsWrite)
}

pub(crate) fn display_as_r6rs(rt: &mut Runtime, x: Value, port: Value) -> Answer {
    match Text::of(x).is_some() || x.as_char().is_some() {
        true => display(rt, "display", x, port),
        false => print(rt, "display", x, port, Style::R6rsDisplay),
    }
}

const TEXT_OUTPUT: usize = OUTPUT | TEXTUAL | OPEN;
const BYTE_OUTPUT: usize = OUTPUT | BINARY | OPEN;

/// Long text is encoded and sent in pieces of about this size.
const PIECE: usize = 8 << 10;
/// Text of up to this many characters is encoded on the stack.
const SHORT_TEXT: usize = 128;

/// Writes all of `data`. If memory runs out, it writes none.
#[inline]
fn send(rt: &mut Runtime, channel: Channel, data: &[u8]) -> Answer {
    if channel.is(UNBUFFERED) {
        // Where both go to one place, errors appear after the output that came before them.
        let earlier = rt.flush_device(STANDARD_OUTPUT);
        return rt.ports.write(channel, data).and(earlier).map(|()| Value::VOID);
    }
    if channel.sunk().is_some() {
        return channel.sink_utf8(&mut rt.heap, data).map(|()| Value::VOID);
    }
    let start = channel.position();
    let rest = channel.put(data);
    if !rest.is_empty() {
        overflow(rt, channel, start, rest)?;
    }
    if channel.is(BY_LINE) && data.contains(&b'\n') {
        rt.ports.flush(channel)?;
    }
    Ok(Value::VOID)
}

/// Writes what did not fit of the data that began at `start`.
#[cold]
fn overflow(rt: &mut Runtime, channel: Channel, start: usize, rest: &[u8]) -> Result<(), Failure> {
    if channel.device().is_none() {
        channel.grow(&mut rt.heap, rest.len()).inspect_err(|_| channel.set_position(start))?;
    } else {
        rt.ports.flush(channel)?;
        if rest.len() >= PIECE {
            return rt.ports.write(channel, rest);
        }
    }
    channel.put(rest);
    Ok(())
}

/// Sends what `produce` appends, until it says that it is done. If memory runs out, it sends nothing.
fn send_pieces(
    rt: &mut Runtime,
    channel: Channel,
    mut produce: impl FnMut(&Runtime, &mut String) -> bool,
) -> Answer {
    let progress = if channel.sunk().is_some() { Field::SinkPosition } else { Field::Position };
    let (start, mut piece) = (channel.number(progress), String::with_capacity(128));
    loop {
        let is_last = produce(rt, &mut piece);
        let sent = send(rt, channel, piece.as_bytes());
        if sent.is_err() && channel.device().is_none() {
            channel.set_number(progress, start);
        }
        if is_last || sent.is_err() {
            return sent;
        }
        piece.clear();
    }
}

#[inline]
fn send_text(rt: &mut Runtime, channel: Channel, text: Text<'_>) -> Answer {
    if let Text::Wide(_) = text {
        channel.start_sink(&mut rt.heap)?;
    }
    if channel.sunk().is_some() {
        return channel.sink_text(&mut rt.heap, text).map(|()| Value::VOID);
    }
    if let Some(ascii) = text.as_ascii() {
        return send(rt, channel, ascii.as_bytes());
    }
    if text.len() <= SHORT_TEXT {
        let mut encoded = [0; SHORT_TEXT * char::MAX.len_utf8()];
        let size = utf8::encode(text, &mut encoded);
        return send(rt, channel, &encoded[..size]);
    }
    let mut chars = text.chars();
    send_pieces(rt, channel, |_, piece| {
        piece.extend(chars.by_ref().take(PIECE));
        chars.len() == 0
    })
}

fn send_char(rt: &mut Runtime, channel: Channel, c: char) -> Answer {
    if u8::try_from(c).is_err() {
        channel.start_sink(&mut rt.heap)?;
    }
    send(rt, channel, c.encode_utf8(&mut [0; 4]).as_bytes())
}

pub(crate) fn write_char(rt: &mut Runtime, who: Who, c: Value, port: Value) -> Answer {
    let c = character(who, c)?;
    send_char(rt, Channel::argument(who, port, TEXT_OUTPUT)?, c)
}

pub(crate) fn newline(rt: &mut Runtime, who: Who, port: Value) -> Answer {
    send(rt, Channel::argument(who, port, TEXT_OUTPUT)?, b"\n")
}

pub(crate) fn write_u8(rt: &mut Runtime, who: Who, value: Value, port: Value) -> Answer {
    let data = [byte(who, value)?];
    send(rt, Channel::argument(who, port, BYTE_OUTPUT)?, &data)
}

pub(crate) fn write_string(
    rt: &mut Runtime,
    who: Who,
    string: Value,
    port: Value,
    start: Value,
    end: Value,
) -> Answer {
    let (text, channel) =
        (string_argument(who, string)?, Channel::argument(who, port, TEXT_OUTPUT)?);
    send_text(rt, channel, text.slice(range(who, start, end, text.len())?))
}

pub(crate) fn write_bytevector(
    rt: &mut Runtime,
    who: Who,
    data: Value,
    port: Value,
    start: Value,
    end: Value,
) -> Answer {
    let (data, channel) = (bytes_argument(who, data)?, Channel::argument(who, port, BYTE_OUTPUT)?);
    send(rt, channel, &data[range(who, start, end, data.len())?])
}

pub(crate) fn display(rt: &mut Runtime, who: Who, value: Value, port: Value) -> Answer {
    let channel = Channel::argument(who, port, TEXT_OUTPUT)?;
    match (Text::of(value).or_else(|| symbol_name(value)), value.as_char()) {
        (Some(text), _) => send_text(rt, channel, text),
        (_, Some(c)) => send_char(rt, channel, c),
        _ => print(rt, who, value, port, Style::Display),
    }
}

fn print(rt: &mut Runtime, who: &str, value: Value, port: Value, style: Style) -> Answer {
    let channel = Channel::argument(who, port, TEXT_OUTPUT)?;
    if let Some(n) = value.as_fixnum() {
        return send(rt, channel, numbers::fixnum_digits(&mut [0; 64], n, 10));
    }
    let (mut printer, mut room) = (Printer::new(value, style)?, Ok(()));
    let answer = send_pieces(rt, channel, |rt, piece| {
        // With no labels, a cycle may open lists for ever.
        if style == Style::Simple {
            room = rt.heap.check_room(2 * printer.stack_bytes());
        }
        room.is_err() || printer.print(rt, piece, PIECE)
    });
    room?;
    answer
}

pub(crate) fn flush_output_port(rt: &mut Runtime, who: Who, port: Value) -> Answer {
    rt.ports.flush(Channel::argument(who, port, OUTPUT | OPEN)?)?;
    Ok(Value::VOID)
}

fn accumulator(who: &str, port: Value, kind: usize, opener: &str) -> Result<Channel, Failure> {
    match Channel::of(port) {
        Some(channel)
            if channel.is(OUTPUT | kind) && channel.device().is_none() && !channel.is(DRIVEN) =>
        {
            Ok(channel)
        }
        _ => Err(Failure::wrong_type(who, &format!("a port from {opener}"), port)),
    }
}

pub(crate) fn get_output_string(rt: &mut Runtime, who: Who, port: Value) -> Answer {
    let channel = accumulator(who, port, TEXTUAL, "open-output-string")?;
    match channel.sunk() {
        Some(text) => Ok(copy_of(&mut rt.heap, text)?),
        None => decode_string(rt, channel.contents()),
    }
}

pub(crate) fn get_output_bytevector(rt: &mut Runtime, who: Who, port: Value) -> Answer {
    let data = accumulator(who, port, BINARY, "open-output-bytevector")?.contents();
    new_bytevector(&mut rt.heap, data.len(), |out| out.copy_from_slice(data))
}
