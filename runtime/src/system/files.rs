//! The file system, for SRFI 170.

use super::{
    done, integer, list_of, name_argument, name_value, number_argument, outcome, require_files,
    require_processes,
};
use crate::argument::{label, truth};
use crate::os::system::file_system as system;
use crate::ports::streams::{Buffer, Buffering, Carries, flushed_descriptor};
use crate::ports::{Device, Stream};
use crate::text::Text;
use crate::{Answer, Failure, Runtime, Who, os};
use junco_gc::Value;
use std::fs::{self, File};
use std::io;
use std::path::PathBuf;

fn path_to_read(rt: &Runtime, who: Who, name: Value) -> Result<PathBuf, Failure> {
    require_files(rt, who)?;
    Ok(name_argument(who, name)?.into())
}

fn path_to_change(rt: &Runtime, who: Who, name: Value) -> Result<PathBuf, Failure> {
    rt.ports.check_may_change_files(who, name)?;
    path_to_read(rt, who, name)
}

/// The file that a port is open on, or `None` for a name.
fn file_of_port(
    rt: &mut Runtime,
    who: Who,
    file: Value,
) -> Result<Option<io::Result<File>>, Failure> {
    if Text::of(file).is_some() {
        return Ok(None);
    }
    require_files(rt, who)?;
    let descriptor = flushed_descriptor(rt, who, file)?;
    let descriptor =
        descriptor.ok_or_else(|| Failure::wrong_type(who, "an open port on a file", file))?;
    Ok(Some(system::duplicate(descriptor)))
}

pub(crate) fn create_directory(rt: &mut Runtime, who: Who, name: Value, mode: Value) -> Answer {
    done(rt, system::create_directory(&path_to_change(rt, who, name)?, number_argument(who, mode)?))
}

pub(crate) fn create_fifo(rt: &mut Runtime, who: Who, name: Value, mode: Value) -> Answer {
    done(rt, system::create_fifo(&path_to_change(rt, who, name)?, number_argument(who, mode)?))
}

pub(crate) fn create_hard_link(rt: &mut Runtime, who: Who, old: Value, new: Value) -> Answer {
    done(rt, fs::hard_link(path_to_read(rt, who, old)?, path_to_change(rt, who, new)?))
}

pub(crate) fn create_symlink(rt: &mut Runtime, who: Who, old: Value, new: Value) -> Answer {
    done(rt, system::create_symlink(path_to_read(rt, who, old)?, path_to_change(rt, who, new)?))
}

pub(crate) fn rename(rt: &mut Runtime, who: Who, old: Value, new: Value) -> Answer {
    done(rt, fs::rename(path_to_change(rt, who, old)?, path_to_change(rt, who, new)?))
}

pub(crate) fn delete_directory(rt: &mut Runtime, who: Who, name: Value) -> Answer {
    done(rt, fs::remove_dir(path_to_change(rt, who, name)?))
}

pub(crate) fn read_symlink(rt: &mut Runtime, who: Who, name: Value) -> Answer {
    outcome(rt, fs::read_link(path_to_read(rt, who, name)?), name_value)
}

pub(crate) fn real_path(rt: &mut Runtime, who: Who, name: Value) -> Answer {
    outcome(rt, fs::canonicalize(path_to_read(rt, who, name)?), name_value)
}

/// -1 leaves the user or the group as it is.
pub(crate) fn set_owner(
    rt: &mut Runtime,
    who: Who,
    name: Value,
    user: Value,
    group: Value,
) -> Answer {
    let id = |id: Value| (id != Value::fixnum(-1)).then(|| number_argument(who, id)).transpose();
    done(rt, system::set_owner(path_to_change(rt, who, name)?, id(user)?, id(group)?))
}

pub(crate) fn set_mode(rt: &mut Runtime, who: Who, name: Value, mode: Value) -> Answer {
    done(rt, system::set_mode(&path_to_change(rt, who, name)?, number_argument(who, mode)?))
}

/// Each time is a pair of seconds and nanoseconds.
pub(crate) fn set_times(
    rt: &mut Runtime,
    who: Who,
    name: Value,
    accessed: Value,
    modified: Value,
) -> Answer {
    let time = |time: Value| -> Result<_, Failure> {
        let (seconds, nanoseconds) = time.as_pair().unwrap_or((time, time));
        Ok((number_argument(who, seconds)?, number_argument(who, nanoseconds)?))
    };
    done(rt, system::set_times(&path_to_change(rt, who, name)?, [time(accessed)?, time(modified)?]))
}

pub(crate) fn truncate(rt: &mut Runtime, who: Who, file: Value, length: Value) -> Answer {
    let length = number_argument(who, length)?;
    rt.ports.check_may_change_files(who, file)?;
    let file = match file_of_port(rt, who, file)? {
        Some(file) => file,
        None => File::options().write(true).open(path_to_read(rt, who, file)?),
    };
    done(rt, file.and_then(|file| file.set_len(length)))
}

pub(crate) fn status(rt: &mut Runtime, who: Who, file: Value, follow: Value) -> Answer {
    let status = match file_of_port(rt, who, file)? {
        Some(file) => file.and_then(|file| file.metadata()),
        None if follow.is_true() => fs::metadata(path_to_read(rt, who, file)?),
        None => fs::symlink_metadata(path_to_read(rt, who, file)?),
    };
    outcome(rt, status, |rt, status| list_of(rt, system::status_fields(&status), integer))
}

pub(crate) fn free_space(rt: &mut Runtime, who: Who, file: Value) -> Answer {
    let space = match file_of_port(rt, who, file)? {
        Some(file) => file.and_then(|file| system::free_space_around(&file)),
        None => system::free_space(&path_to_read(rt, who, file)?),
    };
    outcome(rt, space, integer)
}

/// Sorted, so that a program does the same on every file system.
pub(crate) fn directory_files(rt: &mut Runtime, who: Who, name: Value) -> Answer {
    let entries = fs::read_dir(path_to_read(rt, who, name)?);
    let names = entries.and_then(|entries| entries.map(|entry| Ok(entry?.file_name())).collect());
    outcome(rt, names, |rt, mut names: Vec<_>| {
        names.sort();
        list_of(rt, names, name_value)
    })
}

pub(crate) fn is_terminal(rt: &mut Runtime, who: Who, port: Value) -> Answer {
    truth(flushed_descriptor(rt, who, port)?.is_some_and(os::Descriptor::is_terminal))
}

/// `kind` and `buffering` are SRFI 170's constants, which are symbols of the same names.
fn channel_on(
    rt: &mut Runtime,
    name: String,
    kind: Value,
    buffering: Value,
    open: impl FnOnce() -> io::Result<File>,
) -> Answer {
    let buffer = Buffer::new(rt)?;
    let carries = if label(kind).starts_with("binary") { Carries::Bytes } else { Carries::Text };
    let buffering = match &*label(buffering) {
        "buffer-none" => Buffering::None,
        "buffer-line" => Buffering::Line,
        _ => Buffering::Block,
    };
    outcome(rt, open(), |rt, file| {
        let descriptor = Some(os::Descriptor::of(&file));
        let stream =
            if writes(kind) { Stream::OutputFile(file) } else { Stream::Input(Box::new(file)) };
        buffer.into_channel(
            rt,
            Device { name, stream, descriptor, channel: None },
            carries,
            buffering,
        )
    })
}

fn writes(kind: Value) -> bool {
    label(kind).ends_with("output")
}

pub(crate) fn open(
    rt: &mut Runtime,
    who: Who,
    name: Value,
    kind: Value,
    flags: Value,
    mode: Value,
    buffering: Value,
) -> Answer {
    let (flags, mode) = (number_argument(who, flags)?, number_argument(who, mode)?);
    let only_reads = !writes(kind) && flags == 0;
    let path =
        if only_reads { path_to_read(rt, who, name)? } else { path_to_change(rt, who, name)? };
    let open = || system::open(&path, writes(kind), flags, mode);
    channel_on(rt, path.display().to_string(), kind, buffering, open)
}

/// The descriptors belong to the host, so this counts as access to its process.
pub(crate) fn adopt(
    rt: &mut Runtime,
    who: Who,
    number: Value,
    kind: Value,
    buffering: Value,
) -> Answer {
    require_files(rt, who)?;
    require_processes(rt, who)?;
    let number = number_argument(who, number)?;
    let open = || system::duplicate(os::Descriptor(number));
    channel_on(rt, format!("descriptor {number}"), kind, buffering, open)
}
