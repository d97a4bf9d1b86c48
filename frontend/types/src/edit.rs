//! What the checker asks of contract insertion.

use super::narrow::PathElement;
use super::table::Ty;
use junco_syntax::core::VarId;
use junco_syntax::source::Span;

/// When a value must be tested. Otherwise it is assumed to have its type's shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum When {
    Always,
    Unsealed,
    Never,
}

/// Up to sixteen fields of pairs, in the order that they are taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Path {
    length: usize,
    cdrs: u16,
}

impl Path {
    pub fn new(fields: &[PathElement]) -> Path {
        let cdrs =
            fields.iter().rfold(0, |cdrs, &field| cdrs << 1 | u16::from(field == PathElement::Cdr));
        Path { length: fields.len(), cdrs }
    }

    pub fn fields(self) -> Vec<PathElement> {
        let field =
            |step| if self.cdrs >> step & 1 == 1 { PathElement::Cdr } else { PathElement::Car };
        (0..self.length).map(field).collect()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ContractKind {
    /// Tests the outermost shape of the expression's value.
    Test(When),
    /// Tests the whole value.
    Cast,
    /// Wraps a procedure of unknown origin on its way to untyped code.
    Guard,
    /// Wraps a procedure that only a built-in will call, and so needs no identity.
    Adapt,
    /// Tests each element of a list, which has the edit's type, before `apply` spreads it.
    Elements,
    /// Tests the pairs through which an accessor such as `caddr` will pass.
    Path(Path),
    /// Tests that a call of a predicate, whose type is the edit's, told the truth.
    Answer,
    /// Tests a parameter of this clause of the `lambda`.
    Parameter(When, usize, VarId),
    /// Replaces code that the types say cannot run, and that was not checked.
    Unreachable,
}

/// A change to one expression. Each wraps what the earlier ones have made of it.
#[derive(Clone, Copy, Debug)]
pub struct Edit {
    pub action: ContractKind,
    pub ty: Ty,
    /// Where the type was written.
    pub annotation: Span,
    /// The expression is in tail position.
    pub tail: bool,
    /// A loop of tail calls may run through it, and must go on using no space.
    pub merges: bool,
}
