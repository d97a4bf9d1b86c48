//! What the stack walker needs to know about compiled frames.

use junco_ir::function::Constant;
use junco_ir::program::SiteId;
use junco_ir::variables::WaitingFrame;
use rustc_hash::FxHashMap;

/// A call in compiled code.
#[derive(Debug)]
pub struct CallSite {
    /// Where the frame's values lie, in bytes from its frame pointer.
    pub roots: Box<[i32]>,
    /// The call itself, and then each call that the optimiser inlined to get there.
    pub sites: Box<[SiteId]>,
    /// For the debugger, the frame of each of those calls. Empty unless the program names its variables.
    pub frames: Box<[WaitingFrame<Kept<i32>>]>,
}

/// How a compiled frame keeps a value during a call. In a [`CallSite`], a `Slot` is given as a root is.
#[derive(Clone, Copy, Debug)]
pub enum Kept<Slot> {
    Tagged(Slot),
    RawFloat(Slot),
    RawFixnum(Slot),
    Constant(Constant),
}

impl<Slot> Kept<Slot> {
    pub fn map<New>(&self, convert: impl FnOnce(&Slot) -> New) -> Kept<New> {
        match self {
            Kept::Tagged(slot) => Kept::Tagged(convert(slot)),
            Kept::RawFloat(slot) => Kept::RawFloat(convert(slot)),
            Kept::RawFixnum(slot) => Kept::RawFixnum(convert(slot)),
            Kept::Constant(constant) => Kept::Constant(*constant),
        }
    }
}

/// Call sites by return address.
pub type CodeMap = FxHashMap<usize, CallSite>;
