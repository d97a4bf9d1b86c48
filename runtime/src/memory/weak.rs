//! Ephemerons (SRFI 124) and guardians.

use crate::argument::truth;
use crate::{Answer, Failure, Runtime, Who, is_a};
use junco_gc::{Kind, Value};

fn ephemeron(who: Who, value: Value) -> Answer {
    let fault = || Failure::wrong_type(who, "an ephemeron", value);
    is_a(value, Kind::Ephemeron).then_some(value).ok_or_else(fault)
}

pub(crate) fn make_ephemeron(rt: &mut Runtime, key: Value, datum: Value) -> Answer {
    Ok(rt.heap.ephemeron(key, datum))
}

pub(crate) fn is_ephemeron(_: &mut Runtime, value: Value) -> Answer {
    truth(is_a(value, Kind::Ephemeron))
}

pub(crate) fn is_broken(rt: &mut Runtime, who: Who, value: Value) -> Answer {
    truth(rt.heap.is_broken(ephemeron(who, value)?))
}

pub(crate) fn key(rt: &mut Runtime, who: Who, value: Value) -> Answer {
    Ok(rt.heap.ephemeron_contents(ephemeron(who, value)?).map_or(Value::FALSE, |[key, _]| key))
}

pub(crate) fn datum(rt: &mut Runtime, who: Who, value: Value) -> Answer {
    Ok(rt.heap.ephemeron_contents(ephemeron(who, value)?).map_or(Value::FALSE, |[_, datum]| datum))
}

/// The call is its whole effect: no engine may drop the argument before it.
pub(crate) fn reference_barrier(_: &mut Runtime, _: Value) -> Answer {
    Ok(Value::VOID)
}

pub(crate) fn broken_ephemerons(rt: &mut Runtime) -> Answer {
    Ok(Value::fixnum(rt.heap.broken_ephemerons() as i64))
}

pub(crate) fn guard(
    rt: &mut Runtime,
    queue: Value,
    object: Value,
    representative: Value,
) -> Answer {
    rt.heap.guard(queue, object, representative);
    Ok(Value::VOID)
}

pub(crate) fn take_guarded(rt: &mut Runtime, queue: Value) -> Answer {
    Ok(rt.heap.take_guarded(queue).unwrap_or(Value::FALSE))
}
