//! The operations that only optimised functions use.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Low {}

/// Why compiled code hands over to the interpreter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ExitReason {
    /// The profile had never seen this path.
    Unreached,
    /// Code compiled for one loop has reached the head of a loop around it.
    OuterLoop,
}
