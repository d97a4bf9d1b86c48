//! `read`: the front end's reader, taking from a port and building on the heap.

use super::channel::{Channel, FOLD_CASE};
use super::input::{TEXT_INPUT, char_at, end_of_input};
use crate::{Answer, Failure, Runtime, Who, numbers};
use junco_gc::{Value, tag};
use junco_syntax::read::{self, Atom, Builder, Input};
use junco_syntax::source::Span;
use std::cell::{Cell, RefCell};

/// What an item of an open list will take: a place on the reader's growing stack, and then a pair.
const ITEM_SIZE: usize = 4 * size_of::<Value>();

/// Looks ahead in a channel without moving its position.
struct Source<'a, 'r> {
    runtime: &'a RefCell<&'r mut Runtime>,
    /// How many data have been made that are not yet in a list or a vector.
    loose_items: &'a Cell<usize>,
    channel: Channel,
    /// The channel's unread data, as of the last refill.
    unread: &'a [u8],
    offset: usize,
    /// The size of the last character that was not ASCII.
    width: usize,
    /// Why the input ended early.
    failure: Option<Failure>,
}

impl Source<'_, '_> {
    #[cold]
    fn peek_slowly(&mut self) -> Option<char> {
        if self.failure.is_some() {
            return None;
        }
        let rt = &mut **self.runtime.borrow_mut();
        // Input may go on for ever, and the objects made from it are never refused.
        let needed = self.offset + self.loose_items.get() * ITEM_SIZE;
        let room =
            if self.offset == self.unread.len() { rt.heap.check_room(needed) } else { Ok(()) };
        let next =
            room.map_err(Failure::from).and_then(|()| char_at(rt, self.channel, self.offset));
        self.unread = self.channel.unread();
        let c;
        (c, self.width) = next.map_err(|failure| self.failure = Some(failure)).ok()??;
        Some(c)
    }
}

impl Input for Source<'_, '_> {
    #[inline(always)]
    fn peek(&mut self) -> Option<char> {
        match self.unread.get(self.offset) {
            Some(&byte) if byte.is_ascii() => Some(byte.into()),
            _ => self.peek_slowly(),
        }
    }

    fn peek_past(&mut self, count: usize) -> Option<char> {
        self.offset += count;
        let c = self.peek();
        self.offset -= count;
        c
    }

    #[inline(always)]
    fn advance(&mut self, c: char) {
        self.offset += if c.is_ascii() { 1 } else { self.width };
    }

    #[inline(always)]
    fn take_ascii(&mut self, wanted: impl Fn(u8) -> bool) -> &str {
        let rest = &self.unread[self.offset..];
        let count = rest.iter().take_while(|&&byte| byte.is_ascii() && wanted(byte)).count();
        self.offset += count;
        // SAFETY: ASCII is UTF-8.
        unsafe { str::from_utf8_unchecked(&rest[..count]) }
    }

    #[inline(always)]
    fn position(&self) -> u32 {
        self.offset as u32
    }
}

struct OnHeap<'a, 'r> {
    runtime: &'a RefCell<&'r mut Runtime>,
    loose_items: &'a Cell<usize>,
}

impl OnHeap<'_, '_> {
    #[inline(always)]
    fn count_datum_of(&self, parts: &[Value]) {
        self.loose_items.update(|count| (count + 1).saturating_sub(parts.len()));
    }
}

impl Builder for OnHeap<'_, '_> {
    type Datum = Value;

    #[inline(always)]
    fn atom(&mut self, atom: Atom<'_>, _: Span) -> Value {
        self.count_datum_of(&[]);
        let rt = &mut **self.runtime.borrow_mut();
        match atom {
            Atom::Boolean(b) => Value::boolean(b),
            Atom::Char(c) => Value::char(c),
            Atom::Number(number) => numbers::from_literal(&mut rt.heap, &number),
            Atom::Symbol(name) => rt.symbol(name),
            Atom::String(text) => rt.string(text),
            Atom::NumericVector(element, bytes) => {
                numbers::numeric_vector_of(&mut rt.heap, element, bytes)
            }
        }
    }

    #[inline]
    fn list(&mut self, items: &[Value], tail: Option<Value>, _: Span) -> Value {
        self.count_datum_of(items);
        self.runtime.borrow_mut().heap.list_with_tail(items, tail.unwrap_or(Value::NULL))
    }

    fn vector(&mut self, items: &[Value], _: Span) -> Value {
        self.count_datum_of(items);
        self.runtime.borrow_mut().vector(items)
    }

    fn patch(&mut self, container: Value, length: usize, items: &[(usize, Value)]) {
        let (mut pair, mut passed) = (container, 0);
        for &(index, item) in items {
            let slot = if container.tag() == tag::PAIR {
                while passed < index.min(length - 1) {
                    (pair, passed) =
                        (pair.as_pair().expect("the list has its length").1, passed + 1);
                }
                pair.address().cast::<Value>().wrapping_add(usize::from(index == length))
            } else {
                container.field_address(index)
            };
            // SAFETY: the reader names a place within what `list` or `vector` built.
            unsafe { self.runtime.borrow_mut().heap.store(slot, item) };
        }
    }
}

pub(crate) fn read_datum(rt: &mut Runtime, who: Who, port: Value) -> Answer {
    let channel = Channel::argument(who, port, TEXT_INPUT)?;
    let (runtime, loose_items) = (&RefCell::new(rt), &Cell::new(0));
    let mut source = Source {
        runtime,
        loose_items,
        channel,
        unread: channel.unread(),
        offset: 0,
        width: 0,
        failure: None,
    };
    let mut fold_case = channel.is(FOLD_CASE);
    let outcome = read::read(&mut source, &mut OnHeap { runtime, loose_items }, &mut fold_case);
    if let Some(failure) = source.failure {
        return Err(failure);
    }
    let outcome = outcome.map_err(|error| {
        let line = channel.line_at(source.offset.min(error.span.start as usize));
        let device = channel
            .device()
            .and_then(|n| Some(runtime.borrow().ports.devices.get(&n)?.name.clone()));
        let origin = device.unwrap_or_else(|| "the string".into());
        Failure::read(format!("read: {} (line {line} of {origin})", error.message), &[])
    });
    channel.advance(source.offset);
    if fold_case != channel.is(FOLD_CASE) {
        channel.set_flags(FOLD_CASE, fold_case);
    }
    outcome?.map_or_else(|| end_of_input(channel), Ok)
}
