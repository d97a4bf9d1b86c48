//! The IR as text, which parses back.
//!
//! ```text
//! function f0 "halve" required 1
//! b0(v0, v1):
//!   v2 = even? v1
//!   branch.b1.b2 v2
//! b1:
//!   v3 = quotient v1 2
//!   return v3
//! b2:
//!   tail-call-known.f1 f1 'odd v1  ; complain
//! ```
//!
//! An operation is one word, with its own parameters after dots. An operand is a value, a Scheme
//! literal, a function, or one of `void`, `eof`, `absent` and `unbound`. A result that is not held
//! in the operation's usual way says so, as in `v7:float`. In optimised code, what is known of a value
//! follows its name in braces, as in `v2{fixnum[0..9]}`, and `word.5` is a raw constant. Sites are left out.

mod parse;
mod print;

pub use parse::{ParseError, parse, parse_units};
pub use print::{Printer, print, print_unit};

use crate::function::{Constant, Repr};

const MARKERS: &[(Constant, &str)] = &[
    (Constant::Void, "void"),
    (Constant::Eof, "eof"),
    (Constant::Absent, "absent"),
    (Constant::Unbound, "unbound"),
];

const REPRS: &[(Repr, &str)] = &[
    (Repr::Tagged, "tagged"),
    (Repr::Float, "float"),
    (Repr::Word, "word"),
    (Repr::Lanes, "lanes"),
    (Repr::Flag, "flag"),
    (Repr::Nothing, "nothing"),
];

fn name_in<T: PartialEq>(table: &[(T, &'static str)], item: T) -> &'static str {
    table.iter().find(|entry| entry.0 == item).map_or("?", |entry| entry.1)
}

fn named_in<T: Copy>(table: &[(T, &str)], name: &str) -> Option<T> {
    table.iter().find(|entry| entry.1 == name).map(|entry| entry.0)
}
