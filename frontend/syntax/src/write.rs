//! Literals as text that reads back, for dumps and messages.

use crate::literal::{Literal, Node, Number, Real};
use crate::read::{CHARACTER_NAMES, is_plain_symbol};
use rustc_hash::FxHashMap;
use std::fmt::{Display, Formatter, Result, Write};

impl Display for Real {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Real::Integer(n) => write!(f, "{n}"),
            Real::Ratio(q) => write!(f, "{q}"),
            Real::Float(x) => write_float(f, *x),
        }
    }
}

/// The fewest digits that read back, always with a point, and with an exponent only outside the
/// range from 1e-7 to 1e21.
pub fn write_float(out: &mut impl Write, x: f64) -> Result {
    if !x.is_finite() {
        return out.write_str(if x.is_nan() {
            "+nan.0"
        } else if x > 0.0 {
            "+inf.0"
        } else {
            "-inf.0"
        });
    }
    let mut buffer = ryu::Buffer::new();
    let text = buffer.format_finite(x);
    let Some((digits, exponent)) = text.split_once('e') else { return out.write_str(text) };
    match x.abs() {
        1e-7..1.0 => write!(out, "{x}"),
        1.0..1e21 => write!(out, "{x}.0"),
        magnitude => {
            let point = if digits.contains('.') { "" } else { ".0" };
            write!(out, "{digits}{point}e{}{exponent}", if magnitude > 1.0 { "+" } else { "" })
        }
    }
}

impl Display for Number {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Number::Real(real) => real.fmt(f),
            Number::Complex(parts) => {
                let imaginary = parts.1.to_string();
                let sign = if imaginary.starts_with(['+', '-']) { "" } else { "+" };
                write!(f, "{}{sign}{imaginary}i", parts.0)
            }
        }
    }
}

/// Writes a string (with `"`) or a barred symbol (with `|`).
pub fn write_quoted(out: &mut impl Write, text: &str, quote: char) -> Result {
    out.write_char(quote)?;
    for c in text.chars() {
        match c {
            '\n' => out.write_str("\\n"),
            '\r' => out.write_str("\\r"),
            '\t' => out.write_str("\\t"),
            _ if c == quote || c == '\\' => write!(out, "\\{c}"),
            _ if c.is_control() => write!(out, "\\x{:x};", c as u32),
            _ => out.write_char(c),
        }?;
    }
    out.write_char(quote)
}

pub fn write_symbol(out: &mut impl Write, name: &str) -> Result {
    if is_plain_symbol(name) { out.write_str(name) } else { write_quoted(out, name, '|') }
}

/// With bars around any name that is not ASCII as well, as R7RS asks of `write`.
pub fn write_portable_symbol(out: &mut impl Write, name: &str) -> Result {
    if name.is_ascii() { write_symbol(out, name) } else { write_quoted(out, name, '|') }
}

/// R6RS has no bars. It escapes each character that would end the name or make it something else.
pub fn write_escaped_symbol(out: &mut impl Write, name: &str) -> Result {
    if name.is_empty() || is_plain_symbol(name) {
        return write_symbol(out, name);
    }
    let is_safe = |at: usize, c: char| {
        c.is_alphabetic()
            || at > 0 && c.is_numeric()
            || "!$%&*/:<=>?^_~".contains(c)
            || at > 0 && "+-.@".contains(c)
    };
    name.char_indices().try_for_each(|(at, c)| match is_safe(at, c) {
        true => out.write_char(c),
        false => write!(out, "\\x{:x};", c as u32),
    })
}

pub fn write_character(out: &mut impl Write, c: char) -> Result {
    match CHARACTER_NAMES.iter().find(|&&(_, named)| named == c) {
        Some((name, _)) => write!(out, "#\\{name}"),
        None if c.is_control() || crate::decode::is_space(c) => write!(out, "#\\x{:x}", c as u32),
        None => write!(out, "#\\{c}"),
    }
}

enum Step {
    Datum(u32),
    /// What follows an item of a list.
    Tail(u32),
    Text(&'static str),
}

impl Literal {
    /// For each node, whether it is a pair or vector that is reached more than once.
    fn shared_containers(&self) -> Vec<bool> {
        let (mut seen, mut shared) = (vec![false; self.nodes.len()], vec![false; self.nodes.len()]);
        let mut pending = vec![self.root];
        while let Some(index) = pending.pop() {
            let index = index as usize;
            match &self.nodes[index] {
                Node::Pair(..) | Node::Vector(_) if seen[index] => shared[index] = true,
                Node::Pair(head, tail) => pending.extend([head, tail]),
                Node::Vector(items) => pending.extend(items),
                _ => {}
            }
            seen[index] = true;
        }
        shared
    }
}

/// As `write-shared` writes it.
impl Display for Literal {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let shared = self.shared_containers();
        let mut labels = FxHashMap::default();
        let mut steps = vec![Step::Datum(self.root)];
        while let Some(step) = steps.pop() {
            match step {
                Step::Text(text) => f.write_str(text)?,
                Step::Tail(index) => match self.nodes[index as usize] {
                    Node::Null => f.write_char(')')?,
                    Node::Pair(head, tail) if !shared[index as usize] => {
                        steps.extend([Step::Tail(tail), Step::Datum(head), Step::Text(" ")]);
                    }
                    _ => steps.extend([Step::Text(")"), Step::Datum(index), Step::Text(" . ")]),
                },
                Step::Datum(index) if labels.contains_key(&index) => {
                    write!(f, "#{}#", labels[&index])?
                }
                Step::Datum(index) => {
                    if shared[index as usize] {
                        write!(f, "#{}=", labels.len())?;
                        labels.insert(index, labels.len());
                    }
                    begin_node(f, &self.nodes[index as usize], &mut steps)?;
                }
            }
        }
        Ok(())
    }
}

/// Writes an atom, or opens a container and leaves the rest of it in `steps`.
fn begin_node(f: &mut Formatter<'_>, node: &Node, steps: &mut Vec<Step>) -> Result {
    match node {
        Node::Null => f.write_str("()"),
        Node::Void => f.write_str("#<void>"),
        Node::Opaque(_) => f.write_str("#<object>"),
        Node::Boolean(b) => f.write_str(if *b { "#t" } else { "#f" }),
        Node::Char(c) => write_character(f, *c),
        Node::Number(number) => number.fmt(f),
        Node::Symbol(name) => write_symbol(f, name),
        Node::String(text) => write_quoted(f, text, '"'),
        Node::NumericVector(element, bytes) => {
            let items =
                (0..bytes.len() / element.size()).map(|at| element.decode(bytes, at).to_string());
            write!(f, "#{}({})", element.tag(), items.collect::<Vec<_>>().join(" "))
        }
        Node::Pair(head, tail) => {
            steps.extend([Step::Tail(*tail), Step::Datum(*head)]);
            f.write_char('(')
        }
        Node::Vector(items) => {
            steps.push(Step::Text(")"));
            for (position, &item) in items.iter().enumerate().rev() {
                steps.extend([Step::Datum(item), Step::Text(if position > 0 { " " } else { "" })]);
            }
            f.write_str("#(")
        }
    }
}
