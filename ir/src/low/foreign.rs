//! What optimised code knows of C's types.

use super::Element;
use crate::function::Repr;

/// The type of a C function's argument or result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CType {
    Void,
    Bool,
    Number(Element),
    String,
    Pointer,
}

/// How [`super::Low::CallC`] holds a result of this type.
pub(super) fn result_repr(result: Element) -> Repr {
    if matches!(result, Element::F32 | Element::F64) { Repr::Float } else { Repr::Word }
}
