//! Starting other programs.

use super::{
    elements, give_up, handle_argument, name_argument, outcome, require_files, require_processes,
};
use crate::argument::{index, label};
use crate::os::system::child::{Child, INPUT};
use crate::ports::streams::{Buffer, Buffering, Carries};
use crate::ports::{Device, Stream};
use crate::{Answer, Runtime, Who};
use junco_gc::Value;

/// `caller` is the name that the user called.
pub(crate) fn start(rt: &mut Runtime, caller: Value, program: Value, arguments: Value) -> Answer {
    let who: Who = if label(caller) == "run-process" { "run-process" } else { "open-process" };
    require_processes(rt, who)?;
    require_files(rt, who)?;
    let arguments = elements(arguments).map(|argument| name_argument(who, argument));
    let arguments = arguments.collect::<Result<Vec<_>, _>>()?;
    let child = Child::start(&name_argument(who, program)?, &arguments, give_up(rt));
    outcome(rt, child, |rt, child| rt.foreign(0, &[], Box::new(child)))
}

pub(crate) fn channel(rt: &mut Runtime, who: Who, child: Value, number: Value) -> Answer {
    let (child, number) = (handle_argument::<Child>(rt, who, child)?, index(who, number, 3)?);
    let buffer = Buffer::new(rt)?;
    let pipe = child.pipe(number);
    let descriptor = pipe.descriptor();
    let stream = match number {
        INPUT => Stream::Output(Box::new(pipe)),
        _ => Stream::Input(Box::new(pipe)),
    };
    let device = Device { name: "a process".into(), stream, descriptor, channel: None };
    Ok(buffer.into_channel(rt, device, Carries::Both, Buffering::Line))
}

pub(crate) fn wait(rt: &mut Runtime, who: Who, child: Value) -> Answer {
    let status = handle_argument::<Child>(rt, who, child)?.wait();
    outcome(rt, status, |_, status| Value::fixnum(status.into()))
}
