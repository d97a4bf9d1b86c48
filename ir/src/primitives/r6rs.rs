//! Primitives for R6RS's records, ports and Unicode.

use super::Effect::{Pure, Reads, Total};
use super::Info;
use crate::types::Types;
use junco_syntax::powers::Powers;

const fn query(name: &'static str, args: u8, result: Types) -> Info {
    Info::new(name, args, args).effect(Reads).no_allocation().returns(result)
}

const fn action(name: &'static str, args: u8) -> Info {
    Info::new(name, args, args).returns(Types::OTHER_IMMEDIATE)
}

const fn conversion(name: &'static str) -> Info {
    Info::new(name, 1, 1).effect(Reads).returns(Types::STRING).typed("(-> String String)")
}

table! { r6rs_natives:
    // A record type goes by its number. `(%derive-record-type traits parent uid fields)`
    Info::new("%derive-record-type", 4, 4).no_allocation().returns(Types::FIXNUM)
        .typed("(-> Any Any Any Any Dyn)")
        => data::inheritance::derive_record_type;
    // `(%record-extends? value type)` and `(%record-has-uid? value uid)`
    query("%record-extends?", 2, Types::BOOLEAN).effect(Total) => data::inheritance::extends;
    query("%record-has-uid?", 2, Types::BOOLEAN).effect(Total) => data::inheritance::has_uid;
    query("%record-type-of", 1, Types::FIXNUM.or(Types::FALSE)).effect(Total)
        => data::inheritance::type_of;
    query("%opaque-record-type?", 1, Types::BOOLEAN) => data::inheritance::is_opaque;
    Info::new("%describe-record-type", 1, 1).effect(Reads).returns(Types::PAIR)
        => data::inheritance::describe;
    // Unlike `%record` and its kin, these check, and take any count or index.
    Info::new("%list->record", 2, 2).effect(Reads).returns(Types::OTHER_OBJECT)
        => data::inheritance::list_to_record;
    Info::new("%record-field", 2, 2).effect(Reads) => data::inheritance::field;
    action("%set-record-field!", 3).may(Powers::STORE)
        => data::inheritance::set_field;

    // `(%open-driven input? output? textual?)` makes the channel of a port that Scheme serves.
    Info::new("%open-driven", 3, 3).returns(Types::OTHER_OBJECT) => ports::driven::open;
    // `(%read-port operation port count)` gives the unspecified value if the port must be fed first.
    Info::new("%read-port", 3, 3) => ports::driven::read;
    // `(%feed-port! port data count)`. A count of zero is the end of the input.
    action("%feed-port!", 3) => ports::driven::feed;
    query("%buffered-input", 1, Types::FIXNUM) => ports::driven::buffered_input;
    action("%discard-input!", 1).no_allocation() => ports::driven::discard_input;
    // `(%take-output port as-string?)` empties a port that writes to memory.
    Info::new("%take-output", 2, 2).returns(Types::STRING.or(Types::BYTEVECTOR))
        => ports::control::take_output;
    // `(%open-file-with-options who path options insist?)`
    Info::new("%open-file-with-options", 4, 4).returns(Types::OTHER_OBJECT.or(Types::FALSE))
        => ports::opening::open_file_with_options;
    // These give #f for a port or a position that is not suitable.
    Info::new("%port-position", 1, 1).returns(Types::FIXNUM.or(Types::FALSE))
        => ports::control::position;
    Info::new("%set-port-position!", 2, 2).returns(Types::BOOLEAN)
        => ports::control::set_position;
    Info::new("%buffer-mode", 1, 1).effect(Reads).returns(Types::SYMBOL)
        => ports::control::buffer_mode;
    action("%set-buffer-mode!", 2).no_allocation() => ports::control::set_buffer_mode;
    action("%make-textual!", 1).no_allocation() => ports::control::make_textual;
    action("%r6rs-display", 2) => ports::output::display_as_r6rs;
    action("%r6rs-write", 2) => ports::output::write_as_r6rs;

    Info::new("char-general-category", 1, 1).effect(Pure).returns(Types::SYMBOL)
        .typed("(-> Char Symbol)")
        => text::unicode::general_category;
    query("char-titlecase", 1, Types::CHAR).effect(Pure).typed("(-> Char Char)")
        => text::unicode::char_titlecase;
    conversion("string-titlecase") => text::unicode::string_titlecase;
    conversion("string-normalize-nfd") => text::unicode::normalize_nfd;
    conversion("string-normalize-nfkd") => text::unicode::normalize_nfkd;
    conversion("string-normalize-nfc") => text::unicode::normalize_nfc;
    conversion("string-normalize-nfkc") => text::unicode::normalize_nfkc;
}
