//! The state of this process, the databases of users and groups, and the clocks.

use super::{
    done, list_of, name_argument, name_value, number_argument, outcome, require_files,
    require_processes,
};
use crate::argument::label;
use crate::os::system::own_process::{self as process, Account, Key};
use crate::text::Text;
use crate::{Answer, Runtime, Who};
use junco_gc::Value;
use std::io;

pub(crate) fn umask(_: &mut Runtime) -> Answer {
    Ok(Value::fixnum(process::umask(None).into()))
}

pub(crate) fn set_umask(rt: &mut Runtime, who: Who, mask: Value) -> Answer {
    require_processes(rt, who)?;
    process::umask(Some(number_argument(who, mask)?));
    Ok(Value::VOID)
}

pub(crate) fn current_directory(rt: &mut Runtime, who: Who) -> Answer {
    require_files(rt, who)?;
    outcome(rt, std::env::current_dir(), name_value)
}

pub(crate) fn set_current_directory(rt: &mut Runtime, who: Who, path: Value) -> Answer {
    require_files(rt, who)?;
    require_processes(rt, who)?;
    done(rt, std::env::set_current_dir(name_argument(who, path)?))
}

pub(crate) fn nice(rt: &mut Runtime, who: Who, increment: Value) -> Answer {
    require_processes(rt, who)?;
    outcome(rt, process::nice(number_argument(who, increment)?), |_, now| Value::fixnum(now.into()))
}

fn numbers(rt: &mut Runtime, numbers: Vec<u32>) -> Value {
    list_of(rt, numbers, |_, number| Value::fixnum(number.into()))
}

pub(crate) fn identity(rt: &mut Runtime) -> Answer {
    outcome(rt, process::identity(), numbers)
}

/// Gives a pair of the entry's numbers and its texts, or false.
fn account(
    rt: &mut Runtime,
    who: Who,
    key: Value,
    find: fn(Key) -> io::Result<Option<Account>>,
) -> Answer {
    require_files(rt, who)?;
    let key = match Text::of(key) {
        Some(name) => Key::Name(name.to_string()),
        None => Key::Number(number_argument(who, key)?),
    };
    outcome(rt, find(key), |rt, found| {
        found.map_or(Value::FALSE, |account| {
            let (numbers, texts) =
                (numbers(rt, account.numbers), list_of(rt, account.texts, name_value));
            rt.cons(numbers, texts)
        })
    })
}

pub(crate) fn user(rt: &mut Runtime, who: Who, key: Value) -> Answer {
    account(rt, who, key, process::user)
}

pub(crate) fn group(rt: &mut Runtime, who: Who, key: Value) -> Answer {
    account(rt, who, key, process::group)
}

pub(crate) fn set_variable(rt: &mut Runtime, who: Who, name: Value, value: Value) -> Answer {
    require_processes(rt, who)?;
    done(rt, process::set_variable(&name_argument(who, name)?, Some(&name_argument(who, value)?)))
}

pub(crate) fn delete_variable(rt: &mut Runtime, who: Who, name: Value) -> Answer {
    require_processes(rt, who)?;
    done(rt, process::set_variable(&name_argument(who, name)?, None))
}

pub(crate) fn read_clock(rt: &mut Runtime, name: Value) -> Answer {
    Ok(super::integer(rt, process::read_clock(&label(name))))
}

pub(crate) fn zone_offset(_: &mut Runtime, who: Who, seconds: Value) -> Answer {
    Ok(Value::fixnum(process::zone_offset(number_argument(who, seconds)?)))
}
