//! Output ports on strings, once they have been given a character above U+00FF.
//!
//! Their result will take four bytes a character, so they gather it in that form, in a *sink*, and
//! nothing is encoded only to be decoded. The buffer is not used meanwhile.
//!
//! A sink is a bytevector, so that it need not be cleared and a store has no width to test. Its position
//! counts bytes.

use super::channel::{BINARY, Channel, DRIVEN, Field};
use crate::Failure;
use crate::text::{Text, TextMut, bytes, bytes_mut, new_bytevector, to_utf8};
use junco_gc::{Heap, Value};
use std::slice::{from_raw_parts, from_raw_parts_mut};

const WIDTH: usize = size_of::<char>();
const LEAST_LENGTH: usize = 32;

impl Channel {
    /// What has been written, if there is a sink.
    #[inline(always)]
    pub fn sunk<'a>(self) -> Option<Text<'a>> {
        let written = &bytes(self.get(Field::Sink))?[..self.number(Field::SinkPosition)];
        // SAFETY: a bytevector is aligned to a word, and only characters are written to a sink.
        Some(Text::Wide(unsafe { from_raw_parts(written.as_ptr().cast(), written.len() / WIDTH) }))
    }

    /// Does nothing for a port of another kind, or one whose position has been asked for or set.
    pub fn start_sink(self, heap: &mut Heap) -> Result<(), Failure> {
        let is_plain = self.device().is_none() && !self.is(DRIVEN) && !self.is(BINARY);
        if !is_plain || self.sunk().is_some() || self.number(Field::End) != 0 {
            return Ok(());
        }
        let written = String::from_utf8_lossy(self.unwritten());
        self.sink(heap, written.len(), |out, at| write_str(out, at, &written))
    }

    pub fn sink_text(self, heap: &mut Heap, text: Text<'_>) -> Result<(), Failure> {
        self.sink(heap, text.len(), |out, at| {
            out.copy(at, text);
            text.len()
        })
    }

    pub fn sink_utf8(self, heap: &mut Heap, data: &[u8]) -> Result<(), Failure> {
        self.sink(heap, data.len(), |out, at| write_str(out, at, &String::from_utf8_lossy(data)))
    }

    /// `write` adds at most `most` characters, and says how many. If memory runs out, it is not called.
    fn sink(
        self,
        heap: &mut Heap,
        most: usize,
        write: impl FnOnce(&mut TextMut<'_>, usize) -> usize,
    ) -> Result<(), Failure> {
        let (at, old) = (self.sunk().map_or(0, Text::len), bytes(self.get(Field::Sink)));
        if old.is_none_or(|old| old.len() < (at + most) * WIDTH) {
            let written = &old.unwrap_or_default()[..at * WIDTH];
            let size = (2 * at).max(at + most).max(LEAST_LENGTH) * WIDTH;
            let larger =
                new_bytevector(heap, size, |out| out[..written.len()].copy_from_slice(written))?;
            self.set(heap, Field::Sink, larger);
            self.update_limits();
        }
        // SAFETY: the sink is an aligned bytevector that no program holds, so what is written lies
        // elsewhere. `write` reads none of it.
        let room = unsafe {
            let sink = bytes_mut(self.get(Field::Sink));
            from_raw_parts_mut(sink.as_mut_ptr().cast(), sink.len() / WIDTH)
        };
        let count = write(&mut TextMut::Wide(room), at);
        self.set_number(Field::SinkPosition, (at + count) * WIDTH);
        Ok(())
    }

    /// Puts the contents of any sink back into the buffer, where a position counts bytes.
    pub fn absorb_sink(self, heap: &mut Heap) -> Result<(), Failure> {
        let Some(sunk) = self.sunk() else { return Ok(()) };
        let buffer = to_utf8(heap, sunk)?;
        self.set(heap, Field::Buffer, buffer);
        self.set(heap, Field::Sink, Value::FALSE);
        self.set_position(self.buffer().len());
        self.extend_to_position();
        self.update_limits();
        Ok(())
    }
}

fn write_str(out: &mut TextMut<'_>, at: usize, text: &str) -> usize {
    out.write(at, text.chars());
    text.chars().count()
}
