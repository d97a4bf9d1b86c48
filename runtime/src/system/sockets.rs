//! The sockets of SRFI 106.

use super::{done, elements, give_up, handle_argument, number_argument, outcome, require};
use crate::os::system::socket::{Endpoint, Socket};
use crate::ports::streams::{Buffer, Buffering, Carries};
use crate::ports::{Device, Stream};
use crate::text::{bytes_argument, new_bytevector, string_argument};
use crate::{Answer, Failure, Runtime, Who};
use junco_gc::Value;
use std::io;

/// `hints` lists the family, the kind, the flags and the protocol.
fn endpoint(
    rt: &Runtime,
    who: Who,
    host: Value,
    service: Value,
    hints: Value,
) -> Result<Endpoint, Failure> {
    require(rt.ports.permissions.sockets, who, "sockets")?;
    rt.ports.check_may_act(who, "open sockets", &[])?;
    let mut hints = elements(hints);
    let mut hint = || number_argument(who, hints.next().unwrap_or(Value::FALSE));
    Ok(Endpoint {
        host: string_argument(who, host)?.to_string(),
        service: string_argument(who, service)?.to_string(),
        family: hint()?,
        kind: hint()?,
        flags: hint()?,
        protocol: hint()?,
    })
}

fn handle(rt: &mut Runtime, socket: io::Result<Socket>) -> Answer {
    outcome(rt, socket, |rt, socket| rt.foreign(0, &[], Box::new(socket)))
}

pub(crate) fn connect(
    rt: &mut Runtime,
    who: Who,
    host: Value,
    service: Value,
    hints: Value,
) -> Answer {
    let socket = Socket::connect(&endpoint(rt, who, host, service, hints)?, &give_up(rt));
    handle(rt, socket)
}

pub(crate) fn listen(
    rt: &mut Runtime,
    who: Who,
    host: Value,
    service: Value,
    hints: Value,
) -> Answer {
    let socket = Socket::listen(&endpoint(rt, who, host, service, hints)?, &give_up(rt));
    handle(rt, socket)
}

pub(crate) fn accept(rt: &mut Runtime, who: Who, socket: Value) -> Answer {
    let peer = handle_argument::<Socket>(rt, who, socket)?.accept();
    handle(rt, peer)
}

pub(crate) fn send(rt: &mut Runtime, who: Who, socket: Value, data: Value, flags: Value) -> Answer {
    let socket = handle_argument::<Socket>(rt, who, socket)?;
    done(rt, socket.send(bytes_argument(who, data)?, number_argument(who, flags)?))
}

/// Gives a pair of a count and a bytevector that starts with that many received bytes.
pub(crate) fn receive(
    rt: &mut Runtime,
    who: Who,
    socket: Value,
    size: Value,
    flags: Value,
) -> Answer {
    let (socket, flags) =
        (handle_argument::<Socket>(rt, who, socket)?, number_argument(who, flags)?);
    let mut count = Ok(0);
    let fill = |room: &mut [u8]| count = socket.receive(room, flags);
    let room = new_bytevector(&mut rt.heap, number_argument(who, size)?, fill)?;
    outcome(rt, count, |rt, count| rt.cons(Value::fixnum(count as i64), room))
}

pub(crate) fn shut_down(rt: &mut Runtime, who: Who, socket: Value, how: Value) -> Answer {
    let socket = handle_argument::<Socket>(rt, who, socket)?;
    done(rt, socket.shut_down(number_argument(who, how)?))
}

pub(crate) fn close(rt: &mut Runtime, who: Who, socket: Value) -> Answer {
    handle_argument::<Socket>(rt, who, socket)?.close();
    Ok(Value::VOID)
}

/// Output is not buffered, so that it keeps its order with `socket-send`, and survives `socket-close`.
pub(crate) fn channel(rt: &mut Runtime, who: Who, socket: Value, writes: Value) -> Answer {
    let socket = Box::new(handle_argument::<Socket>(rt, who, socket)?);
    let descriptor = socket.descriptor();
    let stream = if writes.is_true() { Stream::Output(socket) } else { Stream::Input(socket) };
    let device = Device { name: "a socket".into(), stream, descriptor, channel: None };
    Ok(Buffer::new(rt)?.into_channel(rt, device, Carries::Both, Buffering::None))
}
