//! Primitives on ports, files and the process.
//!
//! A port is a record of `(junco internal ports)` around a *channel*, which the `%open-…`
//! primitives make. The others take the port.

use super::Effect::{Reads, Total};
use super::Info;
use crate::types::Types;

const fn predicate(name: &'static str) -> Info {
    Info::new(name, 1, 1).effect(Reads).no_allocation().returns(Types::BOOLEAN)
}

const fn port_kind(name: &'static str) -> Info {
    predicate(name).effect(Total)
}

const fn opener(name: &'static str, args: u8) -> Info {
    Info::new(name, args, args).returns(Types::OTHER_OBJECT)
}

/// Takes the name that the user called, a path, and whether to fail if the process has no file
/// descriptor left. Otherwise it then returns `#f`.
const fn file_opener(name: &'static str) -> Info {
    opener(name, 3).returns(Types::OTHER_OBJECT.or(Types::FALSE))
}

const fn reader(name: &'static str, min_args: u8, max_args: u8, result: Types) -> Info {
    Info::new(name, min_args, max_args).returns(result.or(Types::OTHER_IMMEDIATE))
}

const fn action(name: &'static str, min_args: u8, max_args: u8) -> Info {
    Info::new(name, min_args, max_args).returns(Types::OTHER_IMMEDIATE)
}

pub const TABLE: &[Info] = &[
    Info::new("eof-object", 0, 0).effect(Total).no_allocation().returns(Types::OTHER_IMMEDIATE),
    port_kind("input-port?"),
    port_kind("output-port?"),
    port_kind("textual-port?"),
    port_kind("binary-port?"),
    predicate("input-port-open?"),
    predicate("output-port-open?"),
    // `(%open-standard n)` takes 0, 1 or 2, for input, output or error.
    opener("%open-standard", 1),
    opener("%open-input-string", 1),
    opener("%open-input-bytevector", 1),
    opener("%open-output-string", 0),
    opener("%open-output-bytevector", 0),
    file_opener("%open-input-file"),
    file_opener("%open-binary-input-file"),
    file_opener("%open-output-file"),
    file_opener("%open-binary-output-file"),
    // Has the port's file closed once nothing refers to the port.
    action("%watch-port", 1, 1).no_allocation(),
    action("close-port", 1, 1).no_allocation(),
    action("close-input-port", 1, 1).no_allocation(),
    action("close-output-port", 1, 1).no_allocation(),
    Info::new("get-output-string", 1, 1).effect(Reads).returns(Types::STRING),
    Info::new("get-output-bytevector", 1, 1).effect(Reads).returns(Types::BYTEVECTOR),
    reader("%read-char", 1, 1, Types::CHAR),
    reader("%peek-char", 1, 1, Types::CHAR),
    reader("%read-u8", 1, 1, Types::FIXNUM),
    reader("%peek-u8", 1, 1, Types::FIXNUM),
    reader("%read-line", 1, 1, Types::STRING),
    reader("%read-string", 2, 2, Types::STRING),
    reader("%read-bytevector", 2, 2, Types::BYTEVECTOR),
    reader("%read-bytevector!", 2, 4, Types::FIXNUM),
    reader("%read", 1, 1, Types::ANY),
    Info::new("%char-ready?", 1, 1).returns(Types::BOOLEAN),
    Info::new("%u8-ready?", 1, 1).returns(Types::BOOLEAN),
    action("%write-char", 2, 2),
    action("%newline", 1, 1),
    action("%write-u8", 2, 2),
    action("%write-string", 2, 4),
    action("%write-bytevector", 2, 4),
    action("%display", 2, 2),
    action("%write", 2, 2),
    action("%write-shared", 2, 2),
    action("%write-simple", 2, 2),
    action("%flush-output-port", 1, 1).no_allocation(),
    Info::new("file-exists?", 1, 1).no_allocation().returns(Types::BOOLEAN),
    action("delete-file", 1, 1).no_allocation(),
    Info::new("command-line", 0, 0).returns(Types::LIST),
    Info::new("get-environment-variable", 1, 1).returns(Types::STRING.or(Types::FALSE)),
    Info::new("get-environment-variables", 0, 0).returns(Types::LIST),
    Info::new("current-second", 0, 0).returns(Types::FLOAT),
    Info::new("current-jiffy", 0, 0).no_allocation().returns(Types::FIXNUM),
    Info::new("gc-statistics", 0, 0).returns(Types::LIST),
];
