//! Values as text. The printer keeps its own stack, and can stop and go on at any point.

use super::channel::{BINARY, Channel, INPUT, OUTPUT, TEXTUAL, describe};
use super::labels::{Labels, contents, find_labels, is_finite};
use crate::text::{Text, symbol_name};
use crate::{Runtime, numbers};
use junco_gc::{Kind, OutOfMemory, Value};
use junco_syntax::element::Element;
use junco_syntax::write::{
    write_character, write_escaped_symbol, write_portable_symbol, write_quoted, write_symbol,
};
use smallvec::{SmallVec, smallvec};
use std::fmt::{Result, Write};

/// Past this many containers, a structure may be small but much shared, and a table is quicker.
const WALK_BUDGET: usize = 1 << 26;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// Strings, characters and symbols appear as their bare text. Cycles get labels.
    Display,
    /// Text that reads back. Cycles get labels.
    Write,
    /// Like `Write`, for error messages, with no bars that junco's reader does not need.
    Message,
    /// Like `Write`, with labels for all sharing.
    Shared,
    /// Like `Write`, with no labels. A cycle never ends.
    Simple,
    /// Like `Display` and `Write`, in R6RS's notation.
    R6rsDisplay,
    R6rsWrite,
}

enum Step {
    Datum(Value),
    /// What follows an item of a list.
    Tail(Value),
    /// The elements of any other sequence or record, from this index on.
    Elements(Value, usize),
    Close,
}

pub struct Printer {
    style: Style,
    steps: SmallVec<[Step; 8]>,
    labels: Labels,
    next_label: usize,
    /// A number with more bits is only described, since finding even its first digits is slow.
    longest_number: usize,
}

impl Runtime {
    /// The text of a value, cut short with `...` if it has more than `limit` bytes.
    pub fn written(&self, value: Value, style: Style, limit: usize) -> String {
        let mut text = String::new();
        // With no room to find labels, the limit still ends the text.
        let labels = labels_for(value, style, limit.min(WALK_BUDGET)).unwrap_or_default();
        let mut printer = Printer::with_labels(value, style, labels);
        printer.longest_number = limit.saturating_mul(4).max(1 << 20);
        if !printer.print(self, &mut text, limit) || text.len() > limit {
            text.truncate(text.floor_char_boundary(limit));
            text.push_str("...");
        }
        text
    }
}

/// `None` if there is no memory to find them.
fn labels_for(root: Value, style: Style, budget: usize) -> Option<Labels> {
    match style {
        Style::Shared => find_labels(root, true),
        Style::Simple => Some(Labels::default()),
        _ if is_finite(root, budget) => Some(Labels::default()),
        _ => find_labels(root, false),
    }
}

impl Printer {
    /// There must be no collection while it is used.
    pub fn new(root: Value, style: Style) -> std::result::Result<Printer, OutOfMemory> {
        let labels = labels_for(root, style, WALK_BUDGET).ok_or(OutOfMemory)?;
        Ok(Printer::with_labels(root, style, labels))
    }

    fn with_labels(root: Value, style: Style, labels: Labels) -> Printer {
        Printer {
            style,
            steps: smallvec![Step::Datum(root)],
            labels,
            next_label: 0,
            longest_number: usize::MAX,
        }
    }

    pub fn stack_bytes(&self) -> usize {
        size_of_val(&self.steps[..])
    }

    /// Appends text until `out` is longer than `limit`, and says whether that was all.
    pub fn print(&mut self, rt: &Runtime, out: &mut String, limit: usize) -> bool {
        while out.len() <= limit
            && let Some(step) = self.steps.pop()
        {
            // Writing to a string cannot fail.
            _ = match step {
                Step::Datum(value) => self.datum(rt, out, value),
                Step::Tail(rest) => self.tail(out, rest),
                Step::Elements(container, index) => self.element(rt, out, container, index),
                Step::Close => out.write_char(')'),
            };
        }
        self.steps.is_empty()
    }

    fn tail(&mut self, out: &mut String, rest: Value) -> Result {
        match rest.as_pair() {
            None if rest == Value::NULL => out.write_char(')'),
            Some((item, more)) if !self.labels.contains_key(&rest) => {
                self.steps.push(Step::Tail(more));
                self.steps.push(Step::Datum(item));
                out.write_char(' ')
            }
            _ => {
                self.steps.extend([Step::Close, Step::Datum(rest)]);
                out.write_str(" . ")
            }
        }
    }

    fn element(
        &mut self,
        rt: &Runtime,
        out: &mut String,
        container: Value,
        index: usize,
    ) -> Result {
        if let Some((element, bytes)) = numbers::numeric_vector(container) {
            if index * element.size() == bytes.len() {
                return out.write_char(')');
            }
            self.steps.push(Step::Elements(container, index + 1));
            return write!(
                out,
                "{}{}",
                if index > 0 { " " } else { "" },
                element.decode(bytes, index)
            );
        }
        let is_sequence = container.kind() == Some(Kind::Vector);
        if container.header().is_none_or(|header| index >= header.length()) {
            return out.write_char(if is_sequence { ')' } else { '>' });
        }
        self.steps.push(Step::Elements(container, index + 1));
        match rt.record_type(container).and_then(|record| record.fields.get(index)) {
            Some(field) if field.starts_with('%') => return Ok(()),
            Some(field) => write!(out, " {field}: ")?,
            None if index > 0 || !is_sequence => out.push(' '),
            None => {}
        }
        match container.as_flat_record() {
            Some(floats) => {
                write!(out, "{}", Element::F64.decode(&floats[index].to_le_bytes(), 0))?
            }
            None => self.steps.push(Step::Datum(contents(container)[index])),
        }
        Ok(())
    }

    fn datum(&mut self, rt: &Runtime, out: &mut String, value: Value) -> Result {
        match self.labels.get_mut(&value) {
            Some(Some(number)) => return write!(out, "#{number}#"),
            Some(label) => {
                write!(out, "#{}=", label.insert(self.next_label))?;
                self.next_label += 1;
            }
            None => {}
        }
        if let Some((item, rest)) = value.as_pair() {
            self.steps.push(Step::Tail(rest));
            self.steps.push(Step::Datum(item));
            return out.write_char('(');
        }
        if let Some((element, _)) = numbers::numeric_vector(value) {
            self.steps.push(Step::Elements(value, 0));
            let is_r6rs = matches!(self.style, Style::R6rsDisplay | Style::R6rsWrite);
            let tag = if is_r6rs && element == Element::U8 { "vu8" } else { element.tag() };
            return write!(out, "#{tag}(");
        }
        let opening = match value.kind() {
            Some(Kind::Vector) => "#(",
            Some(Kind::Values) => "#<values",
            Some(Kind::Record | Kind::FlatRecord) if Channel::of(value).is_none() => "#<",
            _ => return self.atom(rt, out, value),
        };
        self.steps.push(Step::Elements(value, 0));
        let name = rt.record_type(value).map_or("", |record| &record.name);
        let unbracketed = name.strip_prefix('<').and_then(|name| name.strip_suffix('>'));
        out.extend([opening, unbracketed.unwrap_or(name)]);
        Ok(())
    }

    fn atom(&self, rt: &Runtime, out: &mut String, value: Value) -> Result {
        let is_bare = matches!(self.style, Style::Display | Style::R6rsDisplay);
        if numbers::is_number(value) {
            match if value.is_pointer() { numbers::size_in_bits(value) } else { 0 } {
                bits if bits > self.longest_number => {
                    write!(out, "#<number of about {bits} bits>")?
                }
                _ => numbers::write_number(out, value, 10),
            }
            Ok(())
        } else if let Some(name) = symbol_name(value).map(Text::to_str) {
            match self.style {
                _ if is_bare => out.write_str(&name),
                Style::R6rsWrite => write_escaped_symbol(out, &name),
                Style::Message => write_symbol(out, &name),
                _ => write_portable_symbol(out, &name),
            }
        } else if let Some(text) = Text::of(value).map(Text::to_str) {
            if is_bare { out.write_str(&text) } else { write_quoted(out, &text, '"') }
        } else if let Some(c) = value.as_char() {
            match (self.style, c) {
                _ if is_bare => out.write_char(c),
                (Style::R6rsWrite, '\0') => out.write_str("#\\nul"),
                (Style::R6rsWrite, '\x1b') => out.write_str("#\\esc"),
                _ => write_character(out, c),
            }
        } else if let Some(channel) = Channel::of(value) {
            let flags =
                [INPUT, OUTPUT, TEXTUAL, BINARY].into_iter().filter(|&flag| channel.is(flag));
            let flags: usize = flags.sum();
            let shown = if channel.is(TEXTUAL) { flags & !BINARY } else { flags };
            write!(out, "#<{}>", describe(shown))
        } else if let Some(&[_, name]) = crate::fields(&value, Kind::Opaque)
            && let Some(name) = symbol_name(name)
        {
            // A channel or a worker.
            write!(out, "#<{name}>")
        } else if let Some(name) = rt.procedure_name(value) {
            write!(out, "#<procedure {name}>")
        } else {
            out.write_str(match value {
                Value::TRUE => "#t",
                Value::FALSE => "#f",
                Value::NULL => "()",
                Value::EOF => "#<eof>",
                Value::VOID => "#<void>",
                _ if value.kind() == Some(Kind::Closure) => "#<procedure>",
                _ if value.kind() == Some(Kind::Ephemeron) => "#<ephemeron>",
                _ => "#<object>",
            })
        }
    }
}
