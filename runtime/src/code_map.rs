//! What the stack walker needs to know about compiled frames.

use junco_ir::program::SiteId;
use rustc_hash::FxHashMap;

/// A call in compiled code.
#[derive(Debug)]
pub struct CallSite {
    /// Where the frame's values lie, in bytes from its frame pointer.
    pub roots: Box<[i32]>,
    /// The call itself, and then each call that the optimiser inlined to get there.
    pub sites: Box<[SiteId]>,
}

/// Call sites by return address. Code is never freed before its VM, so none is ever removed.
pub type CodeMap = FxHashMap<usize, CallSite>;
