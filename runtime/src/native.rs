//! Turns plain Rust functions into the implementations that both engines call.

use crate::context::{Context, Native};
use crate::{Answer, Failure, Runtime, data, numbers, ports, process, text};
use junco_gc::Value;
use junco_ir::primitives::{MAX_ARGS, Prim};
use rustc_hash::FxHashMap;
use std::sync::OnceLock;

/// Every module's implementations.
static MODULES: &[&[&[Entry]]] =
    &[&[data::NATIVES, process::NATIVES], &numbers::NATIVES, &ports::NATIVES, &text::NATIVES];

/// The implementation of the primitive with this name.
pub struct Entry {
    pub name: &'static str,
    pub arity: usize,
    pub native: Native,
}

/// Lists implementations: `natives!["car" => car, "cons" => cons]`. Each is a function, or a closure
/// with annotated parameters, from `&mut Runtime` and the primitive's arguments to an [`Answer`].
#[macro_export]
macro_rules! natives {
    ($($name:literal => $function:expr),* $(,)?) => {
        &[$({
            use junco_gc::Value as Word;
            unsafe extern "C" fn wrapper(
                context: *mut $crate::context::Context,
                a: Word, b: Word, c: Word, d: Word, e: Word,
            ) -> Word {
                let function = $function;
                // SAFETY: the engines pass the context of the runtime that is running.
                unsafe { $crate::native::run(context, function, [a, b, c, d, e]) }
            }
            let arity = $crate::native::arity_of(&$function);
            $crate::native::Entry { name: $name, arity, native: wrapper }
        }),*]
    };
}

/// A function of a runtime and `ARITY` values.
pub trait Implementation<const ARITY: usize> {
    fn call(self, runtime: &mut Runtime, args: [Value; MAX_ARGS]) -> Answer;
}

macro_rules! implementation {
    ($arity:literal $(, $arg:ident: $type:ty)*) => {
        impl<F: FnOnce(&mut Runtime $(, $type)*) -> Answer> Implementation<$arity> for F {
            #[inline(always)]
            fn call(self, runtime: &mut Runtime, [$($arg,)* ..]: [Value; MAX_ARGS]) -> Answer {
                self(runtime $(, $arg)*)
            }
        }
    };
}

implementation!(0);
implementation!(1, a: Value);
implementation!(2, a: Value, b: Value);
implementation!(3, a: Value, b: Value, c: Value);
implementation!(4, a: Value, b: Value, c: Value, d: Value);
implementation!(5, a: Value, b: Value, c: Value, d: Value, e: Value);

pub const fn arity_of<const ARITY: usize>(_: &impl Implementation<ARITY>) -> usize {
    ARITY
}

/// The body of every [`Native`].
///
/// # Safety
/// `context` must come from [`Runtime::lend`], with no use of the runtime since but through it.
#[inline(always)]
pub unsafe fn run<const ARITY: usize>(
    context: *mut Context,
    function: impl Implementation<ARITY>,
    args: [Value; MAX_ARGS],
) -> Value {
    // SAFETY: the runtime has been lent to the context.
    let runtime = unsafe { &mut *(*context).runtime };
    function.call(runtime, args).unwrap_or_else(|failure| fail(runtime, failure))
}

#[cold]
#[inline(never)]
fn fail(runtime: &mut Runtime, failure: Failure) -> Value {
    runtime.failure = Some(failure);
    Value::FAILED
}

/// The implementation of each primitive, by its number.
pub fn natives() -> &'static [Native] {
    static NATIVES: OnceLock<Vec<Native>> = OnceLock::new();
    NATIVES.get_or_init(|| {
        let by_name: FxHashMap<_, _> = entries().map(|entry| (entry.name, entry.native)).collect();
        Prim::all().map(|(_, info)| by_name.get(info.name).copied().unwrap_or(missing)).collect()
    })
}

pub fn native(prim: Prim) -> Native {
    natives()[usize::from(prim.0)]
}

fn entries() -> impl Iterator<Item = &'static Entry> {
    MODULES.iter().copied().flatten().copied().flatten()
}

/// Fills the places of lowered and control primitives, which no engine calls this way.
unsafe extern "C" fn missing(
    context: *mut Context,
    a: Value,
    b: Value,
    c: Value,
    d: Value,
    e: Value,
) -> Value {
    let fail = |_: &mut Runtime| Err(Failure::error("this primitive has no implementation", &[]));
    // SAFETY: the engines pass the context of the runtime that is running.
    unsafe { run(context, fail, [a, b, c, d, e]) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use junco_ir::primitives::Form;

    #[test]
    fn the_implementations_match_the_table_of_primitives() {
        let mut described: Vec<_> = Prim::all()
            .filter(|(_, info)| !matches!(info.form, Form::Lowered | Form::Control(_)))
            .map(|(_, info)| (info.name, usize::from(info.max_args)))
            .collect();
        let mut unexpected = Vec::new();
        for entry in entries() {
            match described.iter().position(|&row| row == (entry.name, entry.arity)) {
                Some(index) => _ = described.swap_remove(index),
                None => unexpected.push((entry.name, entry.arity)),
            }
        }
        assert_eq!((described, unexpected), (vec![], vec![]), "(missing, unexpected)");
    }
}
