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

use crate::{Failure, Runtime};

#[derive(Default)]
pub struct CCalls {
    pub is_allowed: bool,
    /// As the latest call left it.
    errno: i32,
    callbacks: callback::Living,
}

#[inline(always)]
fn require_permission(rt: &Runtime, who: &str) -> Result<(), Failure> {
    if rt.c_calls.is_allowed { Ok(()) } else { Err(withheld(who)) }
}

#[cold]
fn withheld(who: &str) -> Failure {
    Failure::error(format!("{who}: calls of C have been withheld"), &[])
}
