//! A port's state, which lies in the heap so that compiled code can use its buffer directly.
//!
//! Every buffer holds bytes, with text as UTF-8. An input buffer has unread data from its position
//! to its end, and an output buffer has unwritten data before its position.

use crate::text::{Text, bytes, bytes_mut, new_bytevector, utf8};
use crate::{Failure, fields};
use junco_gc::{Heap, Kind, Value};

/// The identity in a channel's header.
const IDENTITY: u32 = u32::from_be_bytes(*b"\0prt");

pub const INPUT: usize = 1;
pub const OUTPUT: usize = 1 << 1;
pub const TEXTUAL: usize = 1 << 2;
pub const BINARY: usize = 1 << 3;
pub const OPEN: usize = 1 << 4;
/// Output goes to the device at the end of each line.
pub const BY_LINE: usize = 1 << 5;
/// Output goes to the device at once.
pub const UNBUFFERED: usize = 1 << 6;
/// The device has reported the end of its input, and no reader has yet been told. A terminal reports
/// it only once.
pub const AT_END: usize = 1 << 7;
/// `read` has seen `#!fold-case`.
pub const FOLD_CASE: usize = 1 << 8;
/// Scheme procedures feed its input and take its output.
pub const DRIVEN: usize = 1 << 9;
/// Nothing has been read, and a byte-order mark is to be skipped.
pub const AT_START: usize = 1 << 20;
/// A line has ended in the last byte that had arrived, a CR. An LF that comes next belongs to it.
pub const AFTER_CR: usize = 1 << 21;

/// The first twelve, and the device, are known to `(junco internal ports)`. It takes a quick path while the position is
/// below that path's limit, so the limit of an operation that is not allowed is zero.
#[derive(Clone, Copy)]
pub(super) enum Field {
    Buffer,
    Position,
    ReadCharLimit,
    ReadByteLimit,
    WriteCharLimit,
    WriteByteLimit,
    /// The string that [`super::source`] reads, or `#f`, and how far it has got and may go.
    Source,
    SourcePosition,
    SourceLimit,
    /// The same for the characters that [`super::sink`] writes.
    Sink,
    SinkPosition,
    SinkLimit,
    /// In memory that is written to, how far the data went before the position was last moved back.
    End,
    Flags,
    /// The number of the device, or `#f` for a port on a string or bytevector.
    Device,
    /// How many lines of input have been dropped from the buffer.
    Lines,
}

#[derive(Clone, Copy)]
pub struct Channel(pub Value);

impl Channel {
    /// `buffer` is a bytevector that nothing else uses, and holds `end` bytes of input.
    pub fn new(
        heap: &mut Heap,
        flags: usize,
        buffer: Value,
        end: usize,
        device: Option<usize>,
    ) -> Channel {
        let mut fields = [Value::fixnum(0); Field::Lines as usize + 1];
        fields[Field::Buffer as usize] = buffer;
        fields[Field::Source as usize] = Value::FALSE;
        fields[Field::Sink as usize] = Value::FALSE;
        fields[Field::End as usize] = Value::fixnum(end as i64);
        fields[Field::Device as usize] = device.map_or(Value::FALSE, |n| Value::fixnum(n as i64));
        let channel = Channel(heap.identified(Kind::Opaque, IDENTITY, &fields));
        channel.set_flags(flags | OPEN, true);
        channel
    }

    /// `None` for a value that is no port.
    #[inline]
    pub fn of(port: Value) -> Option<Channel> {
        let &[channel, _, _] = fields(&port, Kind::Record)? else { return None };
        Channel::from_object(channel)
    }

    #[inline]
    pub fn from_object(channel: Value) -> Option<Channel> {
        let header = channel.header()?;
        (header.kind() == Kind::Opaque && header.identity() == IDENTITY).then_some(Channel(channel))
    }

    /// The channel of a port that has all of `flags`.
    #[inline]
    pub fn argument(who: &str, port: Value, flags: usize) -> Result<Channel, Failure> {
        let channel = Channel::of(port).filter(|channel| channel.is(flags));
        channel.ok_or_else(|| unsuitable(who, port, flags))
    }

    #[inline(always)]
    pub(super) fn get(self, field: Field) -> Value {
        // SAFETY: a channel has every field.
        unsafe { *self.0.field_address(field as usize) }
    }

    #[inline(always)]
    pub(super) fn number(self, field: Field) -> usize {
        (self.get(field).0 >> Value::FIXNUM_SHIFT) as usize
    }

    #[inline(always)]
    pub(super) fn set_number(self, field: Field, n: usize) {
        // SAFETY: a channel has every field, and a fixnum replaces a fixnum with no barrier.
        unsafe { *self.0.field_address(field as usize) = Value::fixnum(n as i64) }
    }

    pub(super) fn set(self, heap: &mut Heap, field: Field, value: Value) {
        // SAFETY: a channel has every field.
        unsafe { heap.store(self.0.field_address(field as usize), value) }
    }

    /// Whether it has all of `flags`.
    #[inline(always)]
    pub fn is(self, flags: usize) -> bool {
        self.number(Field::Flags) & flags == flags
    }

    pub fn set_flags(self, flags: usize, on: bool) {
        let others = self.number(Field::Flags) & !flags;
        self.set_number(Field::Flags, if on { others | flags } else { others });
        self.update_limits();
    }

    pub(super) fn update_limits(self) {
        let is_buffered = !self.is(BY_LINE) && !self.is(UNBUFFERED);
        let end = self.number(Field::End);
        let room_in_sink = bytes(self.get(Field::Sink)).map_or(0, <[u8]>::len);
        let room = if is_buffered && room_in_sink == 0 { self.buffer().len() } else { 0 };
        for (field, flags, limit) in [
            (Field::ReadCharLimit, INPUT | TEXTUAL, end),
            (Field::ReadByteLimit, INPUT | BINARY, end),
            (Field::SourceLimit, INPUT | TEXTUAL, self.source().map_or(0, Text::len)),
            (Field::WriteCharLimit, OUTPUT | TEXTUAL, room),
            (Field::WriteByteLimit, OUTPUT | BINARY, room),
            (Field::SinkLimit, OUTPUT | TEXTUAL, room_in_sink),
        ] {
            self.set_number(field, if self.is(flags | OPEN) { limit } else { 0 });
        }
    }

    #[inline(always)]
    pub fn device(self) -> Option<usize> {
        self.get(Field::Device).as_fixnum().map(|number| number as usize)
    }

    #[inline(always)]
    pub(super) fn buffer<'a>(self) -> &'a [u8] {
        bytes(self.get(Field::Buffer)).unwrap_or_default()
    }

    #[inline(always)]
    pub fn position(self) -> usize {
        self.number(Field::Position)
    }

    #[inline(always)]
    pub fn set_position(self, position: usize) {
        self.set_number(Field::Position, position);
    }

    #[inline(always)]
    pub fn advance(self, count: usize) {
        self.set_position(self.position() + count);
    }

    /// Valid until the buffer is next refilled.
    #[inline(always)]
    pub fn unread<'a>(self) -> &'a [u8] {
        &self.buffer()[self.position()..self.number(Field::End)]
    }

    /// Valid until the next write.
    pub fn unwritten<'a>(self) -> &'a [u8] {
        &self.buffer()[..self.position()]
    }

    /// All that has been written to memory, which may go on past the position.
    pub fn contents<'a>(self) -> &'a [u8] {
        &self.buffer()[..self.position().max(self.number(Field::End))]
    }

    /// Lets the position move back without losing data in memory, and gives the data's length.
    pub fn extend_to_position(self) -> usize {
        self.set_number(Field::End, self.contents().len());
        self.number(Field::End)
    }

    /// Empties the buffer, and forgets what was known of the input that follows it.
    pub fn clear(self) {
        self.set_position(0);
        self.set_number(Field::End, 0);
        self.set_flags(AT_END | AT_START | AFTER_CR, false);
    }

    pub(super) fn make_room_for_input(self, heap: &mut Heap, size: usize) -> Result<(), Failure> {
        if self.unread().len() + size > self.buffer().len() {
            self.grow(heap, size)
        } else {
            Ok(())
        }
    }

    /// Adds to the unread data. If memory runs out, it adds none.
    pub fn append_input(self, heap: &mut Heap, data: &[u8]) -> Result<(), Failure> {
        self.make_room_for_input(heap, data.len())?;
        let copy = |room: &mut [u8]| {
            room[..data.len()].copy_from_slice(data);
            Ok(data.len())
        };
        self.take_in(heap, copy).map(drop)
    }

    /// Whether the buffer stays where it is through collections.
    pub fn has_fixed_buffer(self) -> bool {
        self.buffer().len() >= junco_gc::LARGE
    }

    /// Where the unwritten bytes lie, until the channel moves.
    pub fn growing_extent(self) -> junco_os::Extent {
        junco_os::Extent::Growing {
            start: self.buffer().as_ptr(),
            length: self.0.field_address(Field::Position as usize).cast(),
            shift: Value::FIXNUM_SHIFT,
        }
    }

    /// The number of the line, from 1, that lies `offset` bytes past the position.
    pub fn line_at(self, offset: usize) -> usize {
        1 + match self.taken_from_source() {
            Some(taken) => {
                let lines = taken.chars().filter(|&c| c == '\n').count();
                lines.saturating_sub(count_lines(&self.unread()[offset..]))
            }
            None => self.lines_before(self.position() + offset),
        }
    }

    fn lines_before(self, position: usize) -> usize {
        self.number(Field::Lines) + count_lines(&self.buffer()[..position])
    }

    /// Appends as many of `data` as there is room for, and returns the rest.
    #[inline(always)]
    pub fn put(self, data: &[u8]) -> &[u8] {
        // SAFETY: the buffer is a bytevector that no program holds, so `data` lies elsewhere.
        let room = unsafe { &mut bytes_mut(self.get(Field::Buffer))[self.position()..] };
        let (now, later) = data.split_at(data.len().min(room.len()));
        room[..now.len()].copy_from_slice(now);
        self.advance(now.len());
        later
    }

    /// Replaces the buffer with one at least twice as large that has room for `extra` bytes more.
    pub fn grow(self, heap: &mut Heap, extra: usize) -> Result<(), Failure> {
        let old = self.buffer();
        let size = old.len() + old.len().max(extra);
        let new = new_bytevector(heap, size, |out| out[..old.len()].copy_from_slice(old))?;
        self.set(heap, Field::Buffer, new);
        self.update_limits();
        Ok(())
    }

    /// Adds to the unread data what `read` puts into the room that it is given, and returns how much.
    pub fn take_in(
        self,
        heap: &mut Heap,
        read: impl FnOnce(&mut [u8]) -> Result<usize, Failure>,
    ) -> Result<usize, Failure> {
        let (start, kept) = (self.position(), self.unread().len());
        if kept == self.buffer().len() {
            self.grow(heap, 1)?;
        }
        self.set_number(Field::Lines, self.lines_before(start));
        // SAFETY: the buffer is a bytevector, and views of unread data end at a refill.
        let buffer = unsafe { bytes_mut(self.get(Field::Buffer)) };
        if start > 0 {
            buffer.copy_within(start..start + kept, 0);
        }
        let count = read(&mut buffer[kept..]);
        self.set_position(0);
        self.set_number(Field::End, kept + count.as_ref().unwrap_or(&0));
        self.update_limits();
        count
    }
}

fn count_lines(text: &[u8]) -> usize {
    utf8::count(text, |byte| byte == b'\n')
}

/// A port with these flags, as "binary input port".
pub fn describe(flags: usize) -> String {
    let words =
        [(TEXTUAL, "textual "), (BINARY, "binary "), (INPUT, "input "), (OUTPUT, "output ")];
    words
        .iter()
        .filter(|(flag, _)| flags & flag != 0)
        .map(|(_, word)| *word)
        .chain(["port"])
        .collect()
}

#[cold]
fn unsuitable(who: &str, port: Value, flags: usize) -> Failure {
    if Channel::of(port).is_some_and(|channel| channel.is(flags & !OPEN)) {
        return Failure::error(format!("{who}: the port is closed:"), &[port]);
    }
    let kind = describe(flags);
    let article = if kind.starts_with(['i', 'o']) { "an" } else { "a" };
    Failure::wrong_type(who, &format!("{article} {kind}"), port)
}
