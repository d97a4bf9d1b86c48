//! The interpreter's state, which stays in machine registers, and its access to operands.

use super::register;
use crate::interpreter::bytecode::Pc;
use junco_gc::{Value, tag};
use junco_runtime::context::Context;
use junco_runtime::stack::Record;
use std::sync::atomic::Ordering::Relaxed;

/// Operands are numbered from 1. A method that ends an instruction gives `Some`, so that a quick
/// path can end with it.
pub struct Cursor {
    pub frame: Record,
    pub pc: Pc,
    pub context: *mut Context,
}

impl Cursor {
    #[inline(always)]
    pub unsafe fn operand(&self, index: usize) -> u32 {
        // SAFETY: the interpreter's rule.
        unsafe { self.pc.operand(index as isize) }
    }

    /// The content of the register that an operand names.
    #[inline(always)]
    pub unsafe fn value(&self, index: usize) -> Value {
        // SAFETY: the interpreter's rule.
        unsafe { *register(self.frame, self.operand(index) as i32) }
    }

    #[inline(always)]
    pub unsafe fn small(&self, index: usize) -> Value {
        // SAFETY: the interpreter's rule.
        Value(unsafe { self.operand(index) } as i32 as u64)
    }

    /// Two operands, the low half first.
    #[inline(always)]
    pub unsafe fn wide(&self, index: usize) -> u64 {
        // SAFETY: the interpreter's rule.
        unsafe { u64::from(self.operand(index)) | u64::from(self.operand(index + 1)) << 32 }
    }

    #[inline(always)]
    pub unsafe fn slot<T>(&self, index: usize) -> *mut T {
        // SAFETY: the interpreter's rule.
        self.context.wrapping_byte_add(unsafe { self.operand(index) } as usize).cast()
    }

    #[inline(always)]
    pub unsafe fn known_closure(&self, index: usize) -> Value {
        // SAFETY: the interpreter's rule.
        Value(unsafe { self.slot::<()>(index) } as u64 + tag::CLOSURE)
    }

    #[inline(always)]
    pub unsafe fn field(&self, object: usize, offset: usize) -> *mut Value {
        // SAFETY: the interpreter's rule.
        unsafe { self.value(object).0.wrapping_add(self.small(offset).0) as *mut Value }
    }

    /// Whether a frame of this size fits, and no interrupt is waiting.
    #[inline(always)]
    pub unsafe fn fits(&self, frame: Record, bytes: usize) -> Option<()> {
        // SAFETY: the context outlives the run.
        let limit = unsafe { (*self.context).stack_limit.load(Relaxed) };
        (frame.address().wrapping_sub(bytes) >= limit).then_some(())
    }

    /// Ends an instruction that has this many operands.
    #[inline(always)]
    pub fn advance(&mut self, operands: usize) -> Option<()> {
        self.pc = self.pc.skip(1 + operands);
        Some(())
    }

    /// Likewise, with a result for the register that the first operand names.
    #[inline(always)]
    pub unsafe fn give(&mut self, result: Value, operands: usize) -> Option<()> {
        // SAFETY: the interpreter's rule.
        unsafe { *register(self.frame, self.operand(1) as i32) = result };
        self.advance(operands)
    }

    #[inline(always)]
    pub unsafe fn jump(&mut self, index: usize) -> Option<()> {
        // SAFETY: the interpreter's rule.
        self.pc = unsafe { self.pc.target(index as isize) };
        Some(())
    }

    #[inline(always)]
    pub unsafe fn branch(&mut self, outcome: bool) -> Option<()> {
        // SAFETY: the interpreter's rule; the assembly is empty.
        unsafe {
            if outcome {
                // A conditional move would make every later instruction wait for this test.
                std::arch::asm!("", options(nomem, nostack, preserves_flags));
                self.jump(1)
            } else {
                self.jump(2)
            }
        }
    }
}
