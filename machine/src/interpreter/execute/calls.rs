//! Quick paths for calls and returns between interpreted functions, and for counting them.

use super::{Cursor, register};
use crate::interpreter::bytecode::{Pc, register_offset};
use crate::interpreter::code::Code;
use junco_gc::{Kind, Value};
use junco_ir::profile::Seen;
use junco_runtime::context::{COMPILED_ARGS, FunctionEntry};
use junco_runtime::stack::Record;
use junco_runtime::stubs;

/// The slot of a procedure's first clause.
#[inline(always)]
fn slot_of(procedure: Value) -> Option<u32> {
    super::data::header_of(procedure, Kind::Closure).map(|header| header.identity())
}

impl Cursor {
    /// The code of the function in this slot, once it has been translated.
    #[inline(always)]
    pub unsafe fn code_in<'a>(&self, slot: u32) -> Option<&'a Code> {
        let entry = self.context.wrapping_byte_add(slot as usize).cast::<FunctionEntry>();
        // SAFETY: the slot is a row of the table, whose code lives as long as the machine.
        unsafe { (*entry).code.cast::<Code>().as_ref() }
    }

    /// The callee's record, for a call whose arguments end before operand `after`.
    #[inline(always)]
    pub unsafe fn callee_record(&self, tail: bool, after: usize) -> Record {
        // SAFETY: the interpreter's rule.
        if tail { self.frame } else { self.frame.beneath(unsafe { self.operand(after) } as usize) }
    }

    /// Leaves the frame waiting. The record may lie over registers that hold arguments.
    #[inline(always)]
    pub unsafe fn wait_for(&self, record: Record, after: usize) {
        // SAFETY: the frame fits, and the margin has room for a record beneath any frame.
        unsafe {
            *self.frame.place() = self.pc.skip(after + 2).0 as usize;
            record.write(self.frame, stubs::interpreted_return());
        }
    }

    #[inline(always)]
    pub unsafe fn call<const COUNT: usize, const KNOWN: bool, const TAIL: bool>(
        &mut self,
    ) -> Option<()> {
        // SAFETY: the interpreter's rule; the callee's frame fits, and has these registers.
        unsafe {
            let (closure, code) = if KNOWN {
                (self.known_closure(1), self.code_in(self.operand(1))?)
            } else {
                let code = self.code_in(slot_of(self.value(1))?)?;
                (self.value(1), (code.exact_arity == COUNT).then_some(code)?)
            };
            let record = self.callee_record(TAIL, 2 + COUNT);
            self.fits(record, code.frame_bytes)?;
            let mut arguments = [Value::FALSE; COUNT];
            for (index, argument) in arguments.iter_mut().enumerate() {
                *argument = self.value(2 + index);
            }
            if !TAIL {
                self.wait_for(record, 2 + COUNT);
            }
            self.start(record, code, closure, &arguments)
        }
    }

    #[inline(always)]
    pub unsafe fn call_many<const TAIL: bool>(&mut self) -> Option<()> {
        // SAFETY: as in `call`; nothing else is using the context's arguments.
        unsafe {
            let (closure, count) = (self.value(1), self.operand(3) as usize);
            let code = match self.operand(2) {
                0 => self.code_in(slot_of(closure)?).filter(|code| code.exact_arity == count)?,
                known => self.code_in(known)?,
            };
            let record = self.callee_record(TAIL, 4 + count);
            self.fits(record, code.frame_bytes).filter(|()| count <= COMPILED_ARGS)?;
            let arguments = (&raw mut (*self.context).args).cast::<Value>();
            for index in 0..count {
                // Volatile, since unrolling and vectorising so short a loop only slows it.
                arguments.add(index).write_volatile(self.value(4 + index));
            }
            if !TAIL {
                self.wait_for(record, 4 + count);
            }
            self.start(record, code, closure, std::slice::from_raw_parts(arguments, count))
        }
    }

    #[inline(always)]
    unsafe fn start(
        &mut self,
        frame: Record,
        code: &Code,
        closure: Value,
        args: &[Value],
    ) -> Option<()> {
        (self.frame, self.pc) = (frame, code.start);
        let first = register(frame, register_offset(0));
        // SAFETY: the callers have found that the frame fits.
        unsafe {
            first.write(closure);
            for (index, &argument) in args.iter().enumerate() {
                first.sub(1 + index).write_volatile(argument);
            }
        }
        Some(())
    }

    #[inline(always)]
    pub unsafe fn return_value(&mut self) -> Option<()> {
        // SAFETY: the interpreter's rule; such a return address means that the caller is interpreted.
        unsafe {
            (self.frame.return_address() == stubs::interpreted_return()).then_some(())?;
            let result = self.value(1);
            self.frame = self.frame.caller();
            self.pc = Pc(*self.frame.place() as *mut u32);
            *register(self.frame, self.pc.operand(-1) as i32) = result;
        }
        Some(())
    }

    #[inline(always)]
    pub unsafe fn count_call(&mut self) -> Option<()> {
        // SAFETY: the interpreter's rule; instructions are kept in cells.
        unsafe {
            let entry: *mut FunctionEntry = self.slot(1);
            ((*entry).direct_entry == (*self.context).direct_stub).then_some(())?;
            *self.pc.skip(2).0 = self.operand(2).checked_sub(1)?;
        }
        self.advance(2)
    }

    #[inline(always)]
    pub unsafe fn count_block(&mut self, operands: usize) -> Option<()> {
        // SAFETY: the interpreter's rule; instructions are kept in cells.
        unsafe { *self.pc.skip(1).0 = self.operand(1).saturating_add(1) };
        self.advance(operands)
    }

    #[inline(always)]
    pub unsafe fn count_round(&mut self) -> Option<()> {
        // SAFETY: the interpreter's rule; the target is a `CountHead`.
        unsafe {
            self.fits(self.frame, 0)?;
            let countdown = self.pc.target(1).skip(2).0;
            *countdown = (*countdown).checked_sub(1)?;
            self.jump(1)
        }
    }

    #[inline(always)]
    pub unsafe fn note_callee(&mut self) -> Option<()> {
        // SAFETY: the interpreter's rule; instructions are kept in cells.
        unsafe {
            let [first, second] = &mut *self.pc.skip(2).0.cast::<[u32; 2]>();
            match slot_of(self.value(1)) {
                Some(slot) if slot == *first || slot == *second => {}
                Some(slot) if *first == 0 => *first = slot,
                Some(slot) if *second == 0 => *second = slot,
                _ => (*self.pc.head()).seen_others = Seen::OTHER,
            }
        }
        self.advance(3)
    }
}
