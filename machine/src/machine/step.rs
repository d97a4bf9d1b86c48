//! What the machine does next.

use crate::interpreter::bytecode::Pc;
use junco_gc::Value;
use junco_runtime::stack::Record;
use junco_runtime::stubs::Transfer;

#[derive(Clone, Copy)]
pub enum Action {
    /// The context holds the number of arguments and the site, as for a checked entry.
    Call {
        record: Record,
        procedure: Value,
    },
    Return {
        record: Record,
        value: Value,
    },
    Interpret {
        frame: Record,
        pc: Pc,
    },
    Transfer(Transfer),
}

/// An [`Action`] in two words, with its kind in the low bits of its record. It is returned in
/// registers, where the enum would be copied through memory and stall every call between engines.
#[derive(Clone, Copy)]
pub struct Step {
    record_and_kind: usize,
    word: usize,
}

const TRANSFER: usize = 0;
const INTERPRET: usize = 1;
const RETURN: usize = 2;
const CALL: usize = 3;
const KIND_MASK: usize = 3;

impl Step {
    #[inline(always)]
    fn new(kind: usize, record: Record, word: usize) -> Step {
        Step { record_and_kind: record.address() | kind, word }
    }

    #[inline(always)]
    pub(super) fn call(record: Record, procedure: Value) -> Step {
        Step::new(CALL, record, procedure.0 as usize)
    }

    #[inline(always)]
    pub fn returning(record: Record, value: Value) -> Step {
        Step::new(RETURN, record, value.0 as usize)
    }

    #[inline(always)]
    pub fn interpret(frame: Record, pc: Pc) -> Step {
        Step::new(INTERPRET, frame, pc.0 as usize)
    }

    #[inline(always)]
    pub fn transfer(transfer: Transfer) -> Step {
        Step::new(TRANSFER, transfer.record, transfer.target)
    }

    #[inline(always)]
    pub fn action(self) -> Action {
        let record = Record((self.record_and_kind & !KIND_MASK) as *mut usize);
        match self.record_and_kind & KIND_MASK {
            TRANSFER => Action::Transfer(Transfer { record, target: self.word }),
            INTERPRET => Action::Interpret { frame: record, pc: Pc(self.word as *mut u32) },
            RETURN => Action::Return { record, value: Value(self.word as u64) },
            _ => Action::Call { record, procedure: Value(self.word as u64) },
        }
    }
}
