//! Turns the bodies that the table of primitives names into the natives that both engines call.

use crate::claims::Claims;
use crate::context::{Context, Native};
use crate::{Answer, Failure, Runtime};
use junco_gc::Value;
use junco_ir::primitives::{COUNT, MAX_ARGS, Prim, ROWS, flatten};

/// A primitive's name in its row, without any `%`. A body that takes one just after the runtime is
/// given it, for its messages.
pub type Who = &'static str;

/// A native, and the number of arguments that its body takes, if it has one.
#[derive(Clone, Copy)]
struct Entry(Native, Option<usize>);

macro_rules! native {
    ($name:literal) => {
        Entry(missing, None)
    };
    ($name:literal => $($body:ident)::+) => {{
        unsafe extern "C" fn wrapper(
            context: *mut Context,
            a: Value, b: Value, c: Value, d: Value, e: Value,
        ) -> Value {
            static CLAIMS: Claims = Claims::of($name);
            let who = const { without_mark($name) };
            // SAFETY: the engines pass the context of the runtime that is running.
            unsafe { run(context, crate::$($body)::+, who, &CLAIMS, [a, b, c, d, e]) }
        }
        Entry(wrapper, Some(arity_of(&crate::$($body)::+)))
    }};
}

const ENTRIES: [Entry; COUNT] = flatten(junco_ir::natives!());

static NATIVES: [Native; COUNT] = {
    let (entries, mut natives, mut index) = (ENTRIES, [missing as Native; COUNT], 0);
    while index < COUNT {
        let (row, Entry(native, arity)) = (&ROWS[index], entries[index]);
        let body_fits_row = match arity {
            Some(arity) => row.has_body() && arity == row.max_args as usize,
            None => !row.has_body(),
        };
        // This stops the build, with the name of the row whose body is missing or of another arity.
        assert!(body_fits_row, "{}", row.name);
        natives[index] = native;
        index += 1;
    }
    natives
};

/// The implementation of each primitive, by its number.
pub fn natives() -> &'static [Native] {
    &NATIVES
}

pub fn native(prim: Prim) -> Native {
    NATIVES[usize::from(prim.0)]
}

const fn without_mark(name: &'static str) -> Who {
    if name.as_bytes()[0] == b'%' { name.split_at(1).1 } else { name }
}

/// A function of a runtime, perhaps a [`Who`], and `ARITY` values.
trait Body<const ARITY: usize, const TAKES_NAME: bool> {
    fn call(self, runtime: &mut Runtime, who: Who, args: [Value; MAX_ARGS]) -> Answer;
}

macro_rules! bodies {
    ($($arity:literal: ($($arg:ident: $type:ty),*);)*) => {$(
        impl<F: FnOnce(&mut Runtime $(, $type)*) -> Answer> Body<$arity, false> for F {
            #[inline(always)]
            fn call(self, runtime: &mut Runtime, _: Who, [$($arg,)* ..]: [Value; MAX_ARGS]) -> Answer {
                self(runtime $(, $arg)*)
            }
        }

        impl<F: FnOnce(&mut Runtime, Who $(, $type)*) -> Answer> Body<$arity, true> for F {
            #[inline(always)]
            fn call(self, runtime: &mut Runtime, who: Who, [$($arg,)* ..]: [Value; MAX_ARGS]) -> Answer {
                self(runtime, who $(, $arg)*)
            }
        }
    )*};
}

bodies! {
    0: ();
    1: (a: Value);
    2: (a: Value, b: Value);
    3: (a: Value, b: Value, c: Value);
    4: (a: Value, b: Value, c: Value, d: Value);
    5: (a: Value, b: Value, c: Value, d: Value, e: Value);
}

const fn arity_of<const ARITY: usize, const TAKES_NAME: bool>(
    _: &impl Body<ARITY, TAKES_NAME>,
) -> usize {
    ARITY
}

/// # Safety
/// `context` must come from [`Runtime::lend`], with no use of the runtime since but through it.
#[inline(always)]
unsafe fn run<const ARITY: usize, const TAKES_NAME: bool>(
    context: *mut Context,
    body: impl Body<ARITY, TAKES_NAME>,
    who: Who,
    claims: &'static Claims,
    args: [Value; MAX_ARGS],
) -> Value {
    // SAFETY: the runtime has been lent to the context.
    let runtime = unsafe { &mut *(*context).runtime };
    let allocated = if cfg!(debug_assertions) { runtime.heap.total_allocated() } else { 0 };
    let answer = body.call(runtime, who, args);
    if cfg!(debug_assertions) {
        claims.assert(runtime, &answer, allocated);
    }
    answer.unwrap_or_else(|failure| fail(runtime, failure))
}

#[cold]
#[inline(never)]
fn fail(runtime: &mut Runtime, failure: Failure) -> Value {
    runtime.failure = Some(failure);
    Value::FAILED
}

/// Fills the places of lowered and control primitives, which no engine calls this way.
unsafe extern "C" fn missing(
    context: *mut Context,
    _: Value,
    _: Value,
    _: Value,
    _: Value,
    _: Value,
) -> Value {
    // SAFETY: the engines pass the context of the runtime that is running, to which it is lent.
    let runtime = unsafe { &mut *(*context).runtime };
    fail(runtime, Failure::error("this primitive has no implementation", &[]))
}
