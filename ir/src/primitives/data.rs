//! Primitives on pairs, vectors, records, equality and hashing.

use super::Effect::{Pure, Reads, Total};
use super::{Form, Info};
use crate::types::Types;

const fn query(name: &'static str, args: u8, result: Types) -> Info {
    Info::new(name, args, args).effect(Reads).no_allocation().returns(result)
}

const fn constructor(name: &'static str, min_args: u8, max_args: u8, result: Types) -> Info {
    Info::new(name, min_args, max_args).effect(Reads).returns(result)
}

const fn mutator(name: &'static str, min_args: u8, max_args: u8) -> Info {
    Info::new(name, min_args, max_args).no_allocation().returns(Types::OTHER_IMMEDIATE)
}

pub const TABLE: &[Info] = &[
    constructor("make-list", 1, 2, Types::LIST),
    // `(%list-length who list)` fails in the name of `who` unless the list is proper.
    query("%list-length", 2, Types::FIXNUM),
    query("%list?", 1, Types::BOOLEAN),
    query("%circular?", 1, Types::BOOLEAN),
    // `(%splice list tail)` is `append` for `unquote-splicing`.
    constructor("%splice", 2, 2, Types::ANY),
    constructor("%list->values", 1, 1, Types::ANY),
    constructor("%values->list", 1, 1, Types::LIST),
    constructor("list->vector", 1, 1, Types::VECTOR),
    constructor("vector->list", 1, 3, Types::LIST),
    constructor("vector-copy", 1, 3, Types::VECTOR),
    constructor("vector-append", 0, 1, Types::VECTOR).form(Form::Rest),
    mutator("vector-copy!", 3, 5),
    mutator("vector-fill!", 2, 4),
    // `(%make-record-type name field-names)` gives the type's number.
    Info::new("%make-record-type", 2, 2).no_allocation().returns(Types::FIXNUM),
    // `(%procedure-named? value symbol)`
    query("%procedure-named?", 2, Types::BOOLEAN).effect(Total),
    // A symbol, or #f.
    Info::new("%procedure-name", 1, 1).effect(Reads),
    // The record type of the marks that guards hold, and the mark of a guard or else #f.
    query("%guard-type", 0, Types::FIXNUM).effect(Total),
    query("%guard-mark", 1, Types::OTHER_OBJECT.or(Types::FALSE)),
    // `(%violation expected given blamed other whole-contract)`
    Info::new("%violation", 5, 5).returns(Types::NONE),
    // Hashes are below 2^32. The first suits both `eq?` and `eqv?`.
    query("%eqv-hash", 1, Types::FIXNUM).effect(Pure),
    query("%equal-hash", 1, Types::FIXNUM),
];
