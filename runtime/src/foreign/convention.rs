//! C's calling convention, for scalar arguments.
//!
//! On Linux both targets pass integers and floats in two sets of registers, and then the rest in
//! words on the stack, in order. A callee ignores what it is passed beyond its own arguments. So one
//! call that fills every register can stand for a call of any signature, variadic or not.

use super::types::Type;

pub const INTEGER_REGISTERS: usize = if cfg!(target_arch = "x86_64") { 6 } else { 8 };
pub const FLOAT_REGISTERS: usize = 8;
/// C itself promises only 127.
pub const MOST_ARGUMENTS: usize = 256;

/// The callbacks' assembly stores the registers in this order, with room for eight of each.
#[derive(Default)]
#[repr(C)]
pub struct Registers {
    pub integers: [u64; 8],
    pub floats: [u64; FLOAT_REGISTERS],
}

/// Where an argument lies.
pub enum ArgumentHome {
    Integer(usize),
    Float(usize),
    Stack(usize),
}

/// Gives the arguments their places, in order.
#[derive(Default)]
pub struct Places {
    integers: usize,
    floats: usize,
    stack: usize,
}

impl Places {
    #[inline(always)]
    pub fn next(&mut self, argument: Type) -> ArgumentHome {
        let take = |count: &mut usize| std::mem::replace(count, *count + 1);
        match argument.is_floating() {
            true if self.floats < FLOAT_REGISTERS => ArgumentHome::Float(take(&mut self.floats)),
            false if self.integers < INTEGER_REGISTERS => {
                ArgumentHome::Integer(take(&mut self.integers))
            }
            _ => ArgumentHome::Stack(take(&mut self.stack)),
        }
    }
}

/// Jumps to the function whose address is the context's `operand`, and tells it that any float register
/// may hold an argument. A variadic function needs that, though only on x86-64.
#[cfg(target_arch = "x86_64")]
pub fn float_stub() -> usize {
    #[unsafe(naked)]
    unsafe extern "C" fn stub() {
        std::arch::naked_asm!(
            "mov eax, {count}",
            "jmp [r15 + {operand}]",
            count = const FLOAT_REGISTERS,
            operand = const std::mem::offset_of!(crate::context::Context, operand),
        )
    }
    stub as *const () as usize
}

#[cfg(not(target_arch = "x86_64"))]
pub fn float_stub() -> usize {
    0
}

/// Calls `$function` with the arguments, and then the first `2^n` of `$words`, for `n` marks `x`.
macro_rules! call_with {
    ($function:ident($($argument:expr),*), $words:ident[$($index:expr),*], x $($mark:ident)*) => {
        call_with!($function($($argument),*), $words[$(2 * $index, 2 * $index + 1),*], $($mark)*)
    };
    ($function:ident($($argument:expr),*), $words:ident[$($index:expr),*],) => {
        $function($($argument,)* $($words[$index]),*)
    };
}

/// Gives the result's bits.
///
/// # Safety
/// `address` must be a C function that takes the arguments in these places, and has this result.
#[inline(always)]
pub unsafe fn call(address: usize, registers: &Registers, stack: &[u64], result: Type) -> u64 {
    // SAFETY: the caller has promised that the function returns its result in this register.
    unsafe {
        match result.is_floating() {
            true => call_for::<f64>(address, registers, stack).to_bits(),
            false => call_for::<u64>(address, registers, stack),
        }
    }
}

type Function<R> = unsafe extern "C" fn(u64, ...) -> R;

#[inline(always)]
unsafe fn call_for<R>(address: usize, registers: &Registers, stack: &[u64]) -> R {
    let [a, b, c, d, e, f, g, h] = registers.integers;
    let [p, q, r, s, t, u, v, w] = registers.floats.map(f64::from_bits);
    // SAFETY: as for `call`.
    unsafe {
        let function = std::mem::transmute::<usize, Function<R>>(address);
        match stack {
            [] if INTEGER_REGISTERS == 6 => function(a, b, c, d, e, f, p, q, r, s, t, u, v, w),
            [] => function(a, b, c, d, e, f, g, h, p, q, r, s, t, u, v, w),
            _ => call_with_stack(function, registers, stack),
        }
    }
}

#[inline(never)]
#[allow(clippy::erasing_op, clippy::identity_op, reason = "the macro computes the indices")]
unsafe fn call_with_stack<R>(function: Function<R>, registers: &Registers, stack: &[u64]) -> R {
    let [a, b, c, d, e, f, ..] = registers.integers;
    let [p, q, r, s, t, u, v, w] = registers.floats.map(f64::from_bits);
    // Any integer registers past the sixth are filled first, and then the stack.
    let mut words = [0; MOST_ARGUMENTS];
    let given = registers.integers[6..INTEGER_REGISTERS].iter().chain(stack);
    words.iter_mut().zip(given).for_each(|(word, &given)| *word = given);
    // SAFETY: as for `call`.
    unsafe {
        if stack.len() <= 14 {
            call_with!(function(a, b, c, d, e, f, p, q, r, s, t, u, v, w), words[0], x x x x)
        } else {
            call_with!(function(a, b, c, d, e, f, p, q, r, s, t, u, v, w), words[0], x x x x x x x x)
        }
    }
}
