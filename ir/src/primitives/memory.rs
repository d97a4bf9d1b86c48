//! Primitives on ephemerons and guardians, and those that inspect the heap.
//!
//! A collection changes what most of them give, with no store in the program. So they are described
//! as writing, which keeps the optimiser from sharing or moving them.

use super::Effect::{Reads, Total};
use super::{Control, Form, Info};
use crate::types::Types;

const fn query(name: &'static str, args: u8) -> Info {
    Info::new(name, args, args).no_allocation()
}

table! { memory_natives:
    Info::new("make-ephemeron", 2, 2).effect(Reads).returns(Types::OTHER_OBJECT)
        .typed("(-> Dyn Dyn Dyn)") => memory::weak::make_ephemeron;
    query("ephemeron?", 1).effect(Total).returns(Types::BOOLEAN).typed("(-> Any Boolean)")
        => memory::weak::is_ephemeron;
    query("ephemeron-broken?", 1).returns(Types::BOOLEAN).typed("(-> Dyn Boolean)")
        => memory::weak::is_broken;
    query("ephemeron-key", 1).typed("(-> Dyn Dyn)") => memory::weak::key;
    query("ephemeron-datum", 1).typed("(-> Dyn Dyn)") => memory::weak::datum;
    query("reference-barrier", 1).returns(Types::OTHER_IMMEDIATE).typed("(-> Any Any)")
        => memory::weak::reference_barrier;
    // How many ephemerons have broken so far.
    query("%broken-ephemerons", 0).returns(Types::FIXNUM) => memory::weak::broken_ephemerons;
    // `(%guard! queue object representative)`, where a pair stands for the guardian's queue.
    query("%guard!", 3).returns(Types::OTHER_IMMEDIATE) => memory::weak::guard;
    // `(%take-guarded! queue)`. The barrier may ask for a collection.
    Info::new("%take-guarded!", 1, 1) => memory::weak::take_guarded;
    Info::new("heap-census", 0, 0).form(Form::Control(Control::Census));
    Info::new("retention-path", 1, 1).form(Form::Control(Control::RetentionPath));
}
