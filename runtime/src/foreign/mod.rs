//! Calls between Scheme and C, for `(junco foreign)`.
//!
//! All the unsafe code here relies on one promise, which the host makes by allowing C calls: that
//! programs declare their functions truly, and give only addresses that are valid for their use.

pub(crate) mod call;
pub(crate) mod callback;
mod convention;
pub(crate) mod libraries;
pub(crate) mod memory;
mod types;

pub use call::Call;
pub use callback::{Incoming, with_callbacks};
pub use types::types_named;

use crate::{Failure, Runtime};

#[derive(Default)]
pub struct CCalls {
    pub is_allowed: bool,
    callbacks: callback::Living,
}

/// The part of the context that compiled calls of C use.
#[repr(C)]
pub struct CallContext {
    /// The thread's own, since a VM stays on one thread.
    pub errno: *mut i32,
    /// As the latest call left it.
    pub saved_errno: i32,
    /// See [`convention::float_stub`].
    pub float_stub: usize,
}

impl CallContext {
    pub(crate) fn of_this_thread() -> CallContext {
        let (errno, float_stub) = (junco_os::c_library::errno(), convention::float_stub());
        CallContext { errno, saved_errno: 0, float_stub }
    }
}

#[inline(always)]
fn require_permission(rt: &Runtime, who: &str) -> Result<(), Failure> {
    if rt.c_calls.is_allowed {
        rt.ports.check_may_act(who, "call C", &[])
    } else {
        Err(withheld(who))
    }
}

#[cold]
fn withheld(who: &str) -> Failure {
    Failure::error(format!("{who}: calls of C have been withheld"), &[])
}
