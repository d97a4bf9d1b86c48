//! What the checker asks of contract insertion.

use super::table::Ty;
use crate::core::VarId;
use crate::source::Span;

/// When a value must be tested. Otherwise it is assumed to have its type's shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum When {
    Always,
    Unsealed,
    Never,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// Tests the outermost shape of the expression's value.
    Test(When),
    /// Tests the whole value.
    Cast,
    /// Wraps a procedure of unknown origin on its way to untyped code.
    Guard,
    /// Tests a parameter of this clause of the `lambda`.
    Parameter(When, usize, VarId),
    /// Replaces code that the types say cannot run, and that was not checked.
    Unreachable,
}

/// A change to one expression. Each wraps what the earlier ones have made of it.
#[derive(Clone, Copy, Debug)]
pub struct Edit {
    pub action: Action,
    pub ty: Ty,
    /// Where the type was written.
    pub annotation: Span,
    /// The expression may make a tail call, which must go on using no space.
    pub tail: bool,
}
