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

table! { ports_natives:
    Info::new("eof-object", 0, 0).effect(Total).no_allocation().returns(Types::OTHER_IMMEDIATE)
        .typed("(-> Eof)")
        => ports::input::eof_object;
    port_kind("input-port?") => ports::opening::is_input_port;
    port_kind("output-port?") => ports::opening::is_output_port;
    port_kind("textual-port?") => ports::opening::is_textual_port;
    port_kind("binary-port?") => ports::opening::is_binary_port;
    predicate("input-port-open?").typed("(-> Port Boolean)") => ports::opening::is_input_port_open;
    predicate("output-port-open?").typed("(-> Port Boolean)")
        => ports::opening::is_output_port_open;
    // `(%open-standard n)` takes 0, 1 or 2, for input, output or error.
    opener("%open-standard", 1) => ports::opening::open_standard;
    opener("%open-input-string", 1) => ports::opening::open_input_string;
    opener("%open-input-bytevector", 1) => ports::opening::open_input_bytevector;
    opener("%open-output-string", 0) => ports::opening::open_output_string;
    opener("%open-output-bytevector", 0) => ports::opening::open_output_bytevector;
    file_opener("%open-input-file") => ports::opening::open_input_file;
    file_opener("%open-binary-input-file") => ports::opening::open_binary_input_file;
    file_opener("%open-output-file") => ports::opening::open_output_file;
    file_opener("%open-binary-output-file") => ports::opening::open_binary_output_file;
    // Has the port's file closed once nothing refers to the port.
    action("%watch-port", 1, 1).no_allocation() => ports::opening::watch_port;
    action("%close-port", 1, 1).no_allocation() => ports::opening::close_port;
    action("%close-input-port", 1, 1).no_allocation() => ports::opening::close_input_port;
    action("%close-output-port", 1, 1).no_allocation() => ports::opening::close_output_port;
    Info::new("get-output-string", 1, 1).effect(Reads).returns(Types::STRING)
        .typed("(-> Output-Port String)")
        => ports::output::get_output_string;
    Info::new("get-output-bytevector", 1, 1).effect(Reads).returns(Types::BYTEVECTOR)
        .typed("(-> Output-Port Bytevector)")
        => ports::output::get_output_bytevector;
    reader("%read-char", 1, 1, Types::CHAR) => ports::input::read_char;
    reader("%peek-char", 1, 1, Types::CHAR) => ports::input::peek_char;
    reader("%read-u8", 1, 1, Types::FIXNUM) => ports::input::read_u8;
    reader("%peek-u8", 1, 1, Types::FIXNUM) => ports::input::peek_u8;
    reader("%read-line", 1, 1, Types::STRING) => ports::input::read_line;
    reader("%read-string", 2, 2, Types::STRING) => ports::input::read_string;
    reader("%read-bytevector", 2, 2, Types::BYTEVECTOR) => ports::input::read_bytevector;
    reader("%read-bytevector!", 2, 4, Types::FIXNUM) => ports::input::read_bytevector_into;
    reader("%read", 1, 1, Types::ANY) => ports::reader::read_datum;
    Info::new("%char-ready?", 1, 1).returns(Types::BOOLEAN) => ports::input::char_ready;
    Info::new("%u8-ready?", 1, 1).returns(Types::BOOLEAN) => ports::input::u8_ready;
    action("%write-char", 2, 2) => ports::output::write_char;
    action("%newline", 1, 1) => ports::output::newline;
    action("%write-u8", 2, 2) => ports::output::write_u8;
    action("%write-string", 2, 4) => ports::output::write_string;
    action("%write-bytevector", 2, 4) => ports::output::write_bytevector;
    action("%display", 2, 2) => ports::output::display;
    action("%write", 2, 2) => ports::output::write_datum;
    action("%write-shared", 2, 2) => ports::output::write_shared;
    action("%write-simple", 2, 2) => ports::output::write_simple;
    action("%flush-output-port", 1, 1).no_allocation() => ports::output::flush_output_port;
    Info::new("file-exists?", 1, 1).no_allocation().returns(Types::BOOLEAN)
        .typed("(-> String Boolean)")
        => ports::opening::file_exists;
    action("delete-file", 1, 1).no_allocation().typed("(-> String Void)")
        => ports::opening::delete_file;
    Info::new("command-line", 0, 0).returns(Types::LIST).typed("(-> (Listof String))")
        => process::command_line;
    Info::new("get-environment-variable", 1, 1).returns(Types::STRING.or(Types::FALSE))
        .typed("(-> String (U String False))")
        => process::environment_variable;
    Info::new("get-environment-variables", 0, 0).returns(Types::LIST)
        .typed("(-> (Listof (Pairof String String)))")
        => process::environment_variables;
    Info::new("current-second", 0, 0).returns(Types::FLOAT).typed("(-> Float)")
        => process::current_second;
    Info::new("current-jiffy", 0, 0).no_allocation().returns(Types::FIXNUM).typed("(-> Integer)")
        => process::current_jiffy;
    Info::new("gc-statistics", 0, 0).returns(Types::LIST) => process::gc_statistics;
}
