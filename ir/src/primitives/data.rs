//! Primitives on pairs, vectors, records, equality and hashing.

use super::Effect::{Pure, Reads, Total};
use super::{Form, Info};
use crate::types::Types;
use junco_syntax::powers::Powers;

const fn query(name: &'static str, args: u8, result: Types) -> Info {
    Info::new(name, args, args).effect(Reads).no_allocation().returns(result)
}

const fn constructor(name: &'static str, min_args: u8, max_args: u8, result: Types) -> Info {
    Info::new(name, min_args, max_args).effect(Reads).returns(result)
}

const fn mutator(name: &'static str, min_args: u8, max_args: u8) -> Info {
    Info::new(name, min_args, max_args).no_allocation().returns(Types::OTHER_IMMEDIATE)
}

table! { data_natives:
    constructor("make-list", 1, 2, Types::LIST)
        .typed("(All (a) (case-> (-> Integer (Listof Dyn)) (-> Integer a (Listof a))))")
        => data::lists::make_list;
    // `(%list-length who list)` fails in the name of `who` unless the list is proper.
    query("%list-length", 2, Types::FIXNUM) => data::lists::list_length;
    query("%list?", 1, Types::BOOLEAN) => data::is_list;
    query("%circular?", 1, Types::BOOLEAN) => data::is_circular_list;
    // `(%splice list tail)` is `append` for `unquote-splicing`.
    constructor("%splice", 2, 2, Types::ANY)
        .typed("(All (a b) (case-> (-> (Listof a) * (Listof a))
                (-> (Listof a) b (Rec t (U b (Pairof a t))))))")
        => data::lists::splice;
    constructor("%list->values", 1, 1, Types::ANY) => data::lists::list_to_values;
    constructor("%values->list", 1, 1, Types::LIST) => data::lists::values_to_list;
    constructor("list->vector", 1, 1, Types::VECTOR)
        .typed("(All (a) (-> (Listof a) (Vectorof a)))")
        => data::vectors::list_to_vector;
    constructor("vector->list", 1, 3, Types::LIST)
        .typed("(All (a) (case-> (-> (Vectorof a) (Listof a)) (-> (Vectorof a) Integer (Listof a))
                (-> (Vectorof a) Integer Integer (Listof a))))")
        => data::vectors::vector_to_list;
    constructor("vector-copy", 1, 3, Types::VECTOR)
        .typed("(All (a) (case-> (-> (Vectorof a) (Vectorof a))
                (-> (Vectorof a) Integer (Vectorof a))
                (-> (Vectorof a) Integer Integer (Vectorof a))))")
        => data::vectors::vector_copy;
    constructor("vector-append", 0, 1, Types::VECTOR).form(Form::Rest)
        .typed("(All (a) (-> (Vectorof a) * (Vectorof a)))")
        => data::vectors::vector_append;
    mutator("vector-copy!", 3, 5).may(Powers::STORE)
        .typed("(All (a) (case-> (-> (Vectorof a) Integer (Vectorof a) Void)
                (-> (Vectorof a) Integer (Vectorof a) Integer Void)
                (-> (Vectorof a) Integer (Vectorof a) Integer Integer Void)))")
        => data::vectors::vector_copy_into;
    mutator("vector-fill!", 2, 4).may(Powers::STORE)
        .typed("(All (a) (case-> (-> (Vectorof a) a Void) (-> (Vectorof a) a Integer Void)
                (-> (Vectorof a) a Integer Integer Void)))")
        => data::vectors::vector_fill;
    // `(%make-record-type name field-names [mutability])` gives the type's number. Only a type with
    // the last, a list of booleans, is open to R6RS's inspection.
    Info::new("%make-record-type", 2, 3).no_allocation().returns(Types::FIXNUM)
        .typed("(-> Any Any Any * Dyn)")
        => data::records::make_record_type;
    // `(%procedure-named? value symbol)`
    query("%procedure-named?", 2, Types::BOOLEAN).effect(Total) => data::is_procedure_named;
    // A symbol, or #f.
    Info::new("%procedure-name", 1, 1).effect(Reads) => data::guards::procedure_name;
    // The record type of the marks that guards hold, and the mark of a guard or else #f.
    query("%guard-type", 0, Types::FIXNUM).effect(Total) => data::guards::mark_type;
    query("%guard-mark", 1, Types::OTHER_OBJECT.or(Types::FALSE)) => data::guards::guard_mark;
    // `(%violation expected given blamed other whole-contract)`
    Info::new("%violation", 5, 5).returns(Types::NONE) => data::guards::blame;
    Info::new("%broken-promise", 0, 0).effect(Reads).returns(Types::NONE) => data::unreachable;
    // Hashes are below 2^32. The first suits both `eq?` and `eqv?`.
    query("%eqv-hash", 1, Types::FIXNUM).effect(Pure) => data::hash::eqv_hash;
    query("%equal-hash", 1, Types::FIXNUM) => data::hash::equal_hash;
    // On a hash table with a standard equivalence: `(%table-find table key)` gives a position or #f.
    query("%table-find", 2, Types::FIXNUM.or(Types::FALSE)) => data::table::find;
    query("%table-ref", 3, Types::ANY) => data::table::get;
    Info::new("%table-set!", 3, 3).returns(Types::OTHER_IMMEDIATE).may(Powers::STORE)
        => data::table::set;
    // On any other: `(%table-candidate table hash previous)` gives the next entry that may have the
    // hash, or #f. Its low 30 bits are a position. `previous` is the last such answer, or 0.
    query("%table-candidate", 3, Types::FIXNUM.or(Types::FALSE)) => data::table::candidate;
    // `(%table-add! table hash key value)`
    Info::new("%table-add!", 4, 4).returns(Types::OTHER_IMMEDIATE).may(Powers::STORE)
        => data::table::add;
    // On either: `(%table-remove! table position)`
    mutator("%table-remove!", 2, 2) => data::table::remove;
    Info::new("%table-rebuild!", 1, 1).returns(Types::OTHER_IMMEDIATE) => data::table::rebuild;
}
