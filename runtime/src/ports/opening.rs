//! The primitives that open, close and classify ports.

use super::channel::{
    AT_START, BINARY, BY_LINE, Channel, INPUT, OPEN, OUTPUT, TEXTUAL, UNBUFFERED,
};
use super::devices::{Device, STANDARD_ERROR, STANDARD_INPUT, STANDARD_OUTPUT, Stream};
use crate::argument::{index, label, truth};
use crate::data::elements;
use crate::text::{bytes, bytes_argument, new_bytevector, string_argument, to_utf8};
use crate::{Answer, Failure, Runtime, Who, os};
use junco_gc::Value;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

pub(crate) fn is_input_port(_: &mut Runtime, x: Value) -> Answer {
    is_port(x, INPUT)
}

pub(crate) fn is_output_port(_: &mut Runtime, x: Value) -> Answer {
    is_port(x, OUTPUT)
}

pub(crate) fn is_textual_port(_: &mut Runtime, x: Value) -> Answer {
    is_port(x, TEXTUAL)
}

pub(crate) fn is_binary_port(_: &mut Runtime, x: Value) -> Answer {
    is_port(x, BINARY)
}

pub(crate) fn is_input_port_open(_: &mut Runtime, who: Who, port: Value) -> Answer {
    is_open(who, port, INPUT)
}

pub(crate) fn is_output_port_open(_: &mut Runtime, who: Who, port: Value) -> Answer {
    is_open(who, port, OUTPUT)
}

pub(crate) fn open_output_string(rt: &mut Runtime) -> Answer {
    open_accumulator(rt, TEXTUAL)
}

pub(crate) fn open_output_bytevector(rt: &mut Runtime) -> Answer {
    open_accumulator(rt, BINARY)
}

pub(crate) fn open_input_file(rt: &mut Runtime, who: Value, name: Value, insist: Value) -> Answer {
    open_file(rt, who, name, insist, INPUT | TEXTUAL | AT_START)
}

pub(crate) fn open_binary_input_file(
    rt: &mut Runtime,
    who: Value,
    name: Value,
    insist: Value,
) -> Answer {
    open_file(rt, who, name, insist, INPUT | BINARY)
}

pub(crate) fn open_output_file(rt: &mut Runtime, who: Value, name: Value, insist: Value) -> Answer {
    open_file(rt, who, name, insist, OUTPUT | TEXTUAL)
}

pub(crate) fn open_binary_output_file(
    rt: &mut Runtime,
    who: Value,
    name: Value,
    insist: Value,
) -> Answer {
    open_file(rt, who, name, insist, OUTPUT | BINARY)
}

pub(crate) fn close_port(rt: &mut Runtime, who: Who, port: Value) -> Answer {
    close(rt, who, port, 0)
}

pub(crate) fn close_input_port(rt: &mut Runtime, who: Who, port: Value) -> Answer {
    close(rt, who, port, INPUT)
}

pub(crate) fn close_output_port(rt: &mut Runtime, who: Who, port: Value) -> Answer {
    close(rt, who, port, OUTPUT)
}

pub(super) const DEVICE_BUFFER: usize = 16 << 10;
const FIRST_MEMORY_BUFFER: usize = 64;
const LONGEST_COPIED_STRING: usize = 1024;

fn is_port(value: Value, flags: usize) -> Answer {
    truth(Channel::of(value).is_some_and(|channel| channel.is(flags)))
}

fn is_open(who: &str, port: Value, direction: usize) -> Answer {
    truth(Channel::argument(who, port, 0)?.is(direction | OPEN))
}

/// The standard ports carry both text and bytes, since no other port can reach their streams.
pub(crate) fn open_standard(rt: &mut Runtime, which: Value) -> Answer {
    let number = index("%open-standard", which, STANDARD_ERROR + 1)?;
    if let Some(channel) = rt.channel_of_device(number) {
        return Ok(channel.0);
    }
    let descriptor = rt.ports.devices[&number].descriptor;
    let flags = match number {
        STANDARD_INPUT => INPUT | AT_START,
        STANDARD_OUTPUT if descriptor.is_some_and(os::Descriptor::is_terminal) => OUTPUT | BY_LINE,
        STANDARD_OUTPUT if rt.ports.flush_lines => OUTPUT | BY_LINE,
        STANDARD_OUTPUT => OUTPUT,
        _ => OUTPUT | UNBUFFERED,
    };
    let size = if number == STANDARD_ERROR { FIRST_MEMORY_BUFFER } else { DEVICE_BUFFER };
    let buffer = new_bytevector(&mut rt.heap, size, |_| ())?;
    let channel = Channel::new(&mut rt.heap, flags | TEXTUAL | BINARY, buffer, 0, Some(number));
    let handle = rt.hold(channel.0);
    rt.ports.standard_outputs.extend((number != STANDARD_INPUT).then(|| handle.clone()));
    rt.ports.devices.entry(number).and_modify(|device| device.channel = Some(handle));
    rt.protect_output(number);
    Ok(channel.0)
}

fn open_on_data(rt: &mut Runtime, flags: usize, buffer: Value) -> Answer {
    let end = bytes(buffer).map_or(0, <[u8]>::len);
    Ok(Channel::new(&mut rt.heap, INPUT | flags, buffer, end, None).0)
}

pub(crate) fn open_input_string(rt: &mut Runtime, who: Who, string: Value) -> Answer {
    let text = string_argument(who, string)?;
    let is_long = text.len() > LONGEST_COPIED_STRING;
    let buffer = to_utf8(&mut rt.heap, if is_long { text.slice(0..0) } else { text })?;
    let channel = Channel(open_on_data(rt, TEXTUAL, buffer)?);
    if is_long {
        channel.set_source(&mut rt.heap, string);
    }
    Ok(channel.0)
}

pub(crate) fn open_input_bytevector(rt: &mut Runtime, who: Who, bytevector: Value) -> Answer {
    let data = bytes_argument(who, bytevector)?;
    let buffer = new_bytevector(&mut rt.heap, data.len(), |out| out.copy_from_slice(data))?;
    open_on_data(rt, BINARY, buffer)
}

fn open_accumulator(rt: &mut Runtime, flags: usize) -> Answer {
    let buffer = new_bytevector(&mut rt.heap, FIRST_MEMORY_BUFFER, |_| ())?;
    Ok(Channel::new(&mut rt.heap, OUTPUT | flags, buffer, 0, None).0)
}

fn path_argument(rt: &Runtime, who: &str, name: Value) -> Result<PathBuf, Failure> {
    let path = os::to_system_name(&string_argument(who, name)?.to_str()).into();
    if !rt.ports.allow_files {
        return Err(Failure::file(format!("{who}: access to files has been withheld:"), &[name]));
    }
    Ok(path)
}

fn open_for_reading(path: &Path) -> io::Result<File> {
    let file = File::open(path)?;
    if file.metadata()?.is_dir() { Err(io::ErrorKind::IsADirectory.into()) } else { Ok(file) }
}

fn open_file(rt: &mut Runtime, who: Value, name: Value, insist: Value, flags: usize) -> Answer {
    open_file_by(rt, who, name, insist, flags, |path| File::create(path))
}

/// `options` lists `input` or `output`, perhaps `textual`, and R6RS's file options.
pub(crate) fn open_file_with_options(
    rt: &mut Runtime,
    who: Value,
    name: Value,
    options: Value,
    insist: Value,
) -> Answer {
    let options: Vec<_> = elements(options).map(label).collect();
    let has = |option: &str| options.iter().any(|given| given == option);
    let direction = if has("output") { OUTPUT } else { INPUT };
    let flags = direction | if has("textual") { TEXTUAL } else { BINARY };
    let mut writing = File::options();
    writing.write(true).truncate(!has("no-truncate")).create(!has("no-create"));
    writing.create_new(!has("no-create") && !has("no-fail"));
    open_file_by(rt, who, name, insist, flags, |path| writing.open(path))
}

fn open_file_by(
    rt: &mut Runtime,
    who: Value,
    name: Value,
    insist: Value,
    flags: usize,
    open_for_writing: impl FnOnce(&Path) -> io::Result<File>,
) -> Answer {
    let who = &label(who);
    let path = path_argument(rt, who, name)?;
    let buffer = new_bytevector(&mut rt.heap, DEVICE_BUFFER, |_| ())?;
    let reads = flags & INPUT != 0;
    if !reads {
        rt.ports.check_may_change_files(who, name)?;
    }
    let file = match if reads { open_for_reading(&path) } else { open_for_writing(&path) } {
        Ok(file) => file,
        Err(error) if os::lacks_descriptors(&error) && !insist.is_true() => {
            return Ok(Value::FALSE);
        }
        Err(error) => return Err(Failure::on_path(who, &error, name)),
    };
    let number = rt.ports.fresh_number();
    let channel = Channel::new(&mut rt.heap, flags, buffer, 0, Some(number));
    let device = Device {
        name: path.display().to_string(),
        descriptor: Some(os::Descriptor::of(&file)),
        stream: if reads { Stream::Input(Box::new(file)) } else { Stream::OutputFile(file) },
        channel: Some(rt.hold(channel.0)),
    };
    rt.ports.devices.insert(number, device);
    rt.protect_output(number);
    Ok(channel.0)
}

pub(crate) fn watch_port(rt: &mut Runtime, port: Value) -> Answer {
    if let Some(number) = Channel::argument("%watch-port", port, 0)?.device() {
        rt.ports.watched.insert(port, number);
    }
    Ok(Value::VOID)
}

fn close(rt: &mut Runtime, who: &str, port: Value, flags: usize) -> Answer {
    rt.ports.close(Channel::argument(who, port, flags)?)?;
    Ok(Value::VOID)
}

pub(crate) fn file_exists(rt: &mut Runtime, who: Who, name: Value) -> Answer {
    truth(std::fs::exists(path_argument(rt, who, name)?).unwrap_or(false))
}

pub(crate) fn delete_file(rt: &mut Runtime, who: Who, name: Value) -> Answer {
    rt.ports.check_may_change_files(who, name)?;
    let removed = std::fs::remove_file(path_argument(rt, who, name)?);
    removed.map(|()| Value::VOID).map_err(|error| Failure::on_path(who, &error, name))
}
