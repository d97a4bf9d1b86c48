//! Input ports on long strings, which read the string where it is.
//!
//! While such a port's buffer is empty, `read-char` takes characters straight from the string, its
//! *source*. The other readers work on the buffer, and refill it with a piece at a time.

use super::channel::{Channel, Field};
use crate::Failure;
use crate::text::{Text, to_utf8, utf8};
use junco_gc::{Heap, Value};

/// The fewest characters that a refill takes.
const PIECE: usize = 256;

impl Channel {
    pub fn set_source(self, heap: &mut Heap, string: Value) {
        self.set(heap, Field::Source, string);
        self.set_number(Field::SourcePosition, 0);
        self.update_limits();
    }

    #[inline(always)]
    pub fn source<'a>(self) -> Option<Text<'a>> {
        Text::of(self.get(Field::Source))
    }

    /// What has been read of the source, or has gone into the buffer.
    pub fn taken_from_source<'a>(self) -> Option<Text<'a>> {
        Some(self.source()?.slice(0..self.number(Field::SourcePosition)))
    }

    /// Says whether there was any more.
    pub fn refill_from_source(self, heap: &mut Heap) -> Result<bool, Failure> {
        let start = self.number(Field::SourcePosition);
        let Some(source) = self.source().filter(|source| start < source.len()) else {
            return Ok(false);
        };
        let mut end = source.len().min(start + PIECE.max(self.unread().len()));
        // A line's end stays in one piece.
        if end < source.len() && (source.at(end - 1), source.at(end)) == ('\r', '\n') {
            end += 1;
        }
        let piece = source.slice(start..end);
        match piece.as_ascii() {
            Some(ascii) => self.append_input(heap, ascii.as_bytes())?,
            None => {
                self.make_room_for_input(heap, piece.len() * char::MAX.len_utf8())?;
                self.take_in(heap, |room| Ok(utf8::encode(piece, room)))?;
            }
        }
        self.set_number(Field::SourcePosition, end);
        Ok(true)
    }

    /// Puts the whole of any source into the buffer, where a position counts bytes.
    pub fn absorb_source(self, heap: &mut Heap) -> Result<(), Failure> {
        let Some((source, taken)) = self.source().zip(self.taken_from_source()) else {
            return Ok(());
        };
        let size = |text: Text<'_>| text.chars().map(char::len_utf8).sum::<usize>();
        let position = size(taken).saturating_sub(self.unread().len());
        let buffer = to_utf8(heap, source)?;
        self.set(heap, Field::Buffer, buffer);
        self.set_position(position);
        self.set_number(Field::End, size(source));
        self.set_number(Field::Lines, 0);
        self.set_source(heap, Value::FALSE);
        Ok(())
    }
}
