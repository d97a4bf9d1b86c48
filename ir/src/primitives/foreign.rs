//! The primitives of `(junco foreign)`. Each fails unless the VM allows C calls.

use super::Info;
use crate::types::Types;

const ADDRESS: Types = Types::FIXNUM.or(Types::OTHER_NUMBER);

table! { foreign_natives:
    // Takes a file's name or #f, and gives a handle.
    Info::new("%foreign-library", 1, 1).returns(ADDRESS) => foreign::libraries::open;
    // `(%foreign-procedure handle name argument-types result-type)` gives a function's description.
    Info::new("%foreign-procedure", 4, 4).returns(Types::BYTEVECTOR) => foreign::libraries::find;
    // `(%call-c function argument…)` and `(%apply-c function list)` make a call that cannot come
    // back to Scheme. While any callback lives they only give `Absent`, and the VM must be asked.
    Info::new("%call-c", 1, 5) => foreign::call::with_few;
    Info::new("%apply-c", 2, 2) => foreign::call::with_list;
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
