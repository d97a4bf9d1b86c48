//! The primitives of `(junco foreign)`. A function or an address can be had or used only if the VM
//! allows C calls.

use super::{Effect, Info};
use crate::types::Types;

const ADDRESS: Types = Types::FIXNUM.or(Types::OTHER_NUMBER);
const CONVERTED: Types = Types::C_POINTER.or(Types::FALSE);

table! { foreign_natives:
    // Takes a file's name or #f, and gives a handle.
    Info::new("%foreign-library", 1, 1).returns(ADDRESS) => foreign::libraries::open;
    // `(%foreign-procedure handle name argument-types result-type)` gives a function's description.
    Info::new("%foreign-procedure", 4, 4).returns(Types::BYTEVECTOR) => foreign::libraries::find;
    // `(%call-c function (result-type argument-type…) vector)` makes a call that cannot come back to
    // Scheme. If an argument is wrong it only gives `Absent`. The types are for the optimiser.
    Info::new("%call-c", 3, 3) => foreign::call::without_callbacks;
    // Compiled calls convert arguments with these, which give #f for what they cannot.
    Info::new("%c-pointer", 1, 1).effect(Effect::Total).no_allocation().returns(CONVERTED)
        => foreign::call::pointer_argument;
    Info::new("%c-string", 1, 1).effect(Effect::Reads).returns(CONVERTED)
        => foreign::call::string_argument;
    Info::new("%has-callbacks?", 0, 0).no_allocation().returns(Types::BOOLEAN)
        => foreign::callback::are_alive;
    // `(%foreign-callback procedure argument-types result-type)` gives #f if there is no room.
    Info::new("%foreign-callback", 3, 3).returns(Types::OTHER_OBJECT.or(Types::FALSE))
        => foreign::callback::make;
    Info::new("foreign-errno", 0, 0).no_allocation().returns(Types::FIXNUM).typed("(-> Fixnum)")
        => foreign::call::errno;
    Info::new("foreign-alloc", 1, 1).returns(ADDRESS) => foreign::memory::allocate;
    Info::new("foreign-free", 1, 1).no_allocation().returns(Types::OTHER_IMMEDIATE)
        => foreign::memory::free;
    Info::new("foreign-ref", 3, 3) => foreign::memory::load;
    Info::new("foreign-set!", 4, 4).no_allocation().returns(Types::OTHER_IMMEDIATE)
        => foreign::memory::store;
}
