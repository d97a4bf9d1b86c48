//! What the machine asks of a compiler. Without one it only interprets, and gathers no profile.

use crate::Runtime;
use junco_gc::Value;
use junco_ir::function::{self, Block, Point};
use junco_ir::profile::Profile;
use junco_ir::program::{FuncId, Reached, SiteId};
use junco_syntax::core::GlobalId;

pub trait Profiles {
    /// `None` if the function has never been interpreted.
    fn profile(&self, id: FuncId) -> Option<Profile>;

    /// Forgets what was seen by each operation that has met several kinds of number, and says whether
    /// there was any.
    fn forget_mixed_arithmetic(&self, id: FuncId) -> bool;
}

/// One interpreted frame to build at a side exit.
#[derive(Debug)]
pub struct ResumedFrame {
    pub function: FuncId,
    /// The innermost frame goes on from here. Any other is waiting in the call at this point.
    pub point: Point,
    /// Every value that is live at the point; for a waiting frame, those live after its call but for
    /// the call's own result.
    pub values: Vec<(function::ValueId, Value)>,
}

#[derive(Debug)]
pub struct Resumption {
    /// Outermost first. The outermost takes the place of the compiled frame.
    pub frames: Vec<ResumedFrame>,
    pub then: Then,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Then {
    Continue,
    /// The primitive at the point has just returned `FAILED`, so it must not simply run again.
    Fail,
    /// The point is the head of a loop: treat it as hot at once.
    EnterLoop,
    /// The stack limit was passed, or an interrupt moved it: see to that, and go on.
    CheckStack,
    /// There are no frames: raise the runtime's failure from this site, in the caller.
    Abandon(SiteId),
}

/// The machine counts down calls of each function and rounds of each loop, and asks at zero.
/// Every method runs on the host's stack, and none collects.
pub trait Compiler {
    /// The count from which every countdown starts. With 0, `hot_function` is asked before a
    /// function first runs, and before it is translated for the interpreter.
    fn threshold(&self) -> u32;

    /// May install compiled entries in the function table, for any function, now or in a later call
    /// of any method. Gives the count from which to count down again.
    fn hot_function(&mut self, runtime: &mut Runtime, profiles: &dyn Profiles, id: FuncId) -> u32;

    /// Gives the address of code that takes over the frame, as if by a tail call, or else the count
    /// from which to count down again. That code finds the values of `Liveness::live_in(head)` and
    /// then the head's parameters in `Context::args`. Once there is such code, ask on every round.
    fn hot_loop(
        &mut self,
        runtime: &mut Runtime,
        profiles: &dyn Profiles,
        id: FuncId,
        head: Block,
    ) -> Result<usize, u32>;

    /// Compiled code has stored values in `Context::args` and tail-called the exit stub with `exit`
    /// in the closure's register.
    fn side_exit(
        &mut self,
        runtime: &mut Runtime,
        profiles: &dyn Profiles,
        exit: usize,
    ) -> Resumption;

    /// Sends every call to the interpreter again, until it is found hot anew.
    fn forget_code(&mut self, runtime: &mut Runtime);

    /// The definition of a global that is not mutable has run again, as a continuation can make it,
    /// and has changed the value.
    fn global_redefined(&mut self, runtime: &mut Runtime, id: GlobalId);

    /// A search for dead code has reached the function. Adds what its machine code needs.
    fn reach_function(&mut self, _id: FuncId, _reached: &mut Reached) {}

    /// Likewise for a waiting frame of machine code.
    fn reach_frame(&mut self, _return_address: usize, _reached: &mut Reached) {}

    /// The search has ended, and no frame is left of any code that it did not reach.
    fn free_unreached_code(&mut self, _runtime: &mut Runtime, _reached: &Reached) {}
}
