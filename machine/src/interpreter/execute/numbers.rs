//! Quick paths for fixnums, and for floats that fit a word.
//!
//! Operations on fixnums see their tagged words, which are the numbers times eight.

use super::Cursor;
use junco_gc::{Value, tag};
use junco_ir::profile::Seen;

/// Where an instruction has its second argument.
pub trait Second {
    const IS_FIXNUM: bool;
}

pub struct InRegister;
pub struct Small;

impl Second for InRegister {
    const IS_FIXNUM: bool = false;
}

impl Second for Small {
    const IS_FIXNUM: bool = true;
}

#[inline(always)]
pub fn multiply(a: i64, b: i64) -> Option<i64> {
    (a >> Value::FIXNUM_SHIFT).checked_mul(b)
}

impl Cursor {
    /// The two arguments from operand `first` on, and whether both are fixnums.
    #[inline(always)]
    unsafe fn pair<S: Second>(&self, first: usize) -> (Value, Value, bool) {
        // SAFETY: the interpreter's rule.
        unsafe {
            let a = self.value(first);
            if S::IS_FIXNUM {
                (a, self.small(first + 1), a.tag() == tag::FIXNUM)
            } else {
                let b = self.value(first + 1);
                (a, b, (a.0 | b.0) & tag::MASK == tag::FIXNUM)
            }
        }
    }

    #[inline(always)]
    unsafe fn note_fixnums(&self) {
        // SAFETY: the interpreter's rule; instructions are kept in cells.
        unsafe { (*self.pc.head()).seen_fixnums = Seen::FIXNUM }
    }

    #[inline(always)]
    unsafe fn note_floats(&self) {
        // SAFETY: the interpreter's rule; instructions are kept in cells.
        unsafe { (*self.pc.head()).seen_others |= Seen::FLOAT }
    }

    #[inline(always)]
    pub unsafe fn note_stored(&self, value: Value) {
        // SAFETY: the interpreter's rule; instructions are kept in cells.
        unsafe {
            match value.tag() {
                tag::FIXNUM => self.note_fixnums(),
                _ => (*self.pc.head()).seen_others = Seen::OTHER,
            }
        }
    }

    /// By a positive fixnum.
    #[inline(always)]
    pub unsafe fn division(&mut self, operation: impl Fn(i64, i64) -> i64) -> Option<()> {
        // SAFETY: the interpreter's rule; instructions are kept in cells.
        unsafe {
            let (a, _, true) = self.pair::<InRegister>(2) else { return None };
            if (a.0 as i64) < 0 {
                (*self.pc.head()).seen_others |= Seen::NEGATIVE;
            }
            self.fixnums(|a, b| (b > 0).then(|| operation(a, b)))
        }
    }

    #[inline(always)]
    pub unsafe fn fixnums(&mut self, operation: impl Fn(i64, i64) -> Option<i64>) -> Option<()> {
        // SAFETY: the interpreter's rule.
        unsafe {
            let (a, b, true) = self.pair::<InRegister>(2) else { return None };
            let result = operation(a.0 as i64, b.0 as i64)?;
            self.note_fixnums();
            self.give(Value(result as u64), 3)
        }
    }

    #[inline(always)]
    pub unsafe fn arithmetic<S: Second>(
        &mut self,
        on_fixnums: impl Fn(i64, i64) -> Option<i64>,
        on_floats: impl Fn(f64, f64) -> f64,
    ) -> Option<()> {
        // SAFETY: the interpreter's rule.
        unsafe {
            let (a, b, are_fixnums) = self.pair::<S>(2);
            if are_fixnums {
                let result = on_fixnums(a.0 as i64, b.0 as i64)?;
                self.note_fixnums();
                return self.give(Value(result as u64), 3);
            }
            (!S::IS_FIXNUM).then_some(())?;
            let result = on_floats(a.as_immediate_float()?, b.as_immediate_float()?);
            let result = Value::immediate_float(result)?;
            self.note_floats();
            self.give(result, 3)
        }
    }

    #[inline(always)]
    pub unsafe fn compare<S: Second>(
        &mut self,
        on_fixnums: impl Fn(&i64, &i64) -> bool,
        on_floats: impl Fn(&f64, &f64) -> bool,
    ) -> Option<()> {
        // SAFETY: the interpreter's rule.
        unsafe {
            let (a, b, are_fixnums) = self.pair::<S>(3);
            if are_fixnums {
                self.note_fixnums();
                return self.branch(on_fixnums(&(a.0 as i64), &(b.0 as i64)));
            }
            (!S::IS_FIXNUM).then_some(())?;
            let outcome = on_floats(&a.as_immediate_float()?, &b.as_immediate_float()?);
            self.note_floats();
            self.branch(outcome)
        }
    }
}
