//! What the stubs call when compiled code needs the machine.

use super::{Action, Machine, Step};
use junco_gc::Value;
use junco_ir::program::SiteId;
use junco_runtime::context::COMPILED_ARGS;
use junco_runtime::function_of;
use junco_runtime::stack::Record;
use junco_runtime::stubs::{Handlers, Transfer};

pub const HANDLERS: Handlers = Handlers {
    dispatch: Some(on_dispatch),
    direct: Some(on_direct),
    exit: Some(on_exit),
    allocate: Some(on_allocate),
    resume: Some(on_return),
    barrier: Some(on_return),
    finish: Some(on_finish),
};

/// Defines a handler that works out a first step, and goes on from there.
macro_rules! handler {
    ($name:ident, |$machine:ident, $word:pat_param, $record:pat_param| $step:expr) => {
        unsafe extern "C" fn $name($word: Value, record: Record, machine: *mut ()) -> Transfer {
            // SAFETY: `run` has lent the machine to the stubs, which pass the newest record.
            unsafe {
                let $machine = &mut *machine.cast::<Machine>();
                $machine.publish_entry(record);
                let $record = record;
                let step: Step = $step;
                let transfer = match step.action() {
                    Action::Transfer(transfer) => transfer,
                    _ => $machine.drive(step),
                };
                $machine.runtime.lend();
                transfer
            }
        }
    };
}

handler!(on_dispatch, |machine, procedure, record| {
    let count = (*machine.runtime.context()).argc as usize;
    match machine
        .ready_code(procedure, record)
        .filter(|code| code.exact_arity == count && count <= COMPILED_ARGS)
    {
        Some(code) => machine.interpret_call(record, code, procedure),
        None => machine.dispatch(record, procedure),
    }
});

handler!(on_direct, |machine, closure, record| {
    match machine.ready_code(closure, record).filter(|code| code.exact_arity <= COMPILED_ARGS) {
        Some(code) => machine.interpret_call(record, code, closure),
        None => {
            let id = function_of(closure).expect("a direct call passes a closure");
            machine.enter(record, id, closure, SiteId::NONE)
        }
    }
});

handler!(on_exit, |machine, exit, record| machine.side_exit(record, exit.0 as usize));

handler!(on_allocate, |machine, _, record| machine.allocate_for_compiled_code(record));

handler!(on_return, |machine, value, record| machine.return_to(record, value, Transfer::returning));

handler!(on_finish, |machine, value, record| machine.finish(record, value));
