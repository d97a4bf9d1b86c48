//! The primitives behind SRFI 19, 106 and 170, and `(junco process)`.
//!
//! When the system refuses a call, its primitive returns a vector of the error's name and message, and
//! `(junco internal system)` raises the error. No other result is a vector.

pub(crate) mod children;
pub(crate) mod files;
pub(crate) mod own_process;
pub(crate) mod sockets;

use crate::argument::label;
use crate::text::string_argument;
use crate::{Answer, Failure, Runtime, Who, os};
use junco_gc::Value;
use junco_syntax::describe_io_error;
use std::ffi::{OsStr, OsString};
use std::io;
use std::rc::Rc;

/// What a program may do beyond files. A host withholds both unless it says otherwise.
#[derive(Clone, Copy, Default)]
pub struct Permissions {
    /// To start processes, and to change the state of its own.
    pub processes: bool,
    pub sockets: bool,
}

fn require(allowed: bool, who: Who, what: &str) -> Result<(), Failure> {
    match allowed {
        true => Ok(()),
        false => Err(Failure::file(format!("{who}: access to {what} has been withheld"), &[])),
    }
}

fn require_files(rt: &Runtime, who: Who) -> Result<(), Failure> {
    require(rt.ports.allow_files, who, "files")
}

fn require_processes(rt: &Runtime, who: Who) -> Result<(), Failure> {
    require(rt.ports.permissions.processes, who, "processes")?;
    rt.ports.check_may_act(who, "start or change processes", &[])
}

fn outcome<T>(
    rt: &mut Runtime,
    result: io::Result<T>,
    convert: impl FnOnce(&mut Runtime, T) -> Value,
) -> Answer {
    Ok(match result {
        Ok(value) => convert(rt, value),
        Err(error) => {
            let refusal =
                [rt.symbol(&os::system::error_name(&error)), rt.string(&describe_io_error(&error))];
            rt.vector(&refusal)
        }
    })
}

fn done(rt: &mut Runtime, result: io::Result<()>) -> Answer {
    outcome(rt, result, |_, ()| Value::VOID)
}

fn give_up(rt: &Runtime) -> os::system::GiveUp {
    let interrupter = rt.interrupter();
    Rc::new(move || interrupter.is_waiting())
}

fn name_argument(who: Who, name: Value) -> Result<OsString, Failure> {
    Ok(os::to_system_name(&string_argument(who, name)?.to_str()))
}

fn number_argument<T: TryFrom<i64>>(who: Who, number: Value) -> Result<T, Failure> {
    let fixnum = number
        .as_fixnum()
        .ok_or_else(|| Failure::wrong_type(who, "a small exact integer", number))?;
    T::try_from(fixnum).map_err(|_| Failure::out_of_range(who, number))
}

/// The libraries pass only lists that they have checked, so none is circular.
fn elements(mut list: Value) -> impl Iterator<Item = Value> {
    std::iter::from_fn(move || {
        let item;
        (item, list) = list.as_pair()?;
        Some(item)
    })
}

fn integer(rt: &mut Runtime, number: i128) -> Value {
    crate::numbers::integer::from_i128(&mut rt.heap, number)
}

fn name_value(rt: &mut Runtime, name: impl AsRef<OsStr>) -> Value {
    rt.string(&os::from_system_name(name.as_ref()))
}

fn list_of<T>(
    rt: &mut Runtime,
    items: impl IntoIterator<Item = T>,
    convert: impl Fn(&mut Runtime, T) -> Value,
) -> Value {
    let items: Vec<_> = items.into_iter().map(|item| convert(rt, item)).collect();
    rt.list(&items)
}

/// A clone of the data of an object that [`Runtime::foreign`] made.
fn handle_argument<T: Clone + 'static>(
    rt: &mut Runtime,
    who: Who,
    handle: Value,
) -> Result<T, Failure> {
    rt.foreign_data::<T>(handle)
        .cloned()
        .ok_or_else(|| Failure::wrong_type(who, "a handle", handle))
}

pub(crate) fn constant(_: &mut Runtime, who: Who, name: Value) -> Answer {
    let value = os::system::constant(&label(name));
    value.map(Value::fixnum).ok_or_else(|| Failure::wrong_type(who, "the name of a constant", name))
}
