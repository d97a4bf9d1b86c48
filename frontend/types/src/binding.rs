//! What the checker knows about a variable, and what tests add to that.

use super::narrow::PathElement;
use super::table::{Predicate, Ty};
use super::variants::Excluded;
use junco_syntax::annotation::{TypeId, Variable};
use junco_syntax::core::ExprId;
use junco_syntax::source::Span;
use smallvec::SmallVec;
use std::rc::Rc;

#[derive(Clone, Debug)]
pub struct Assumption {
    pub ty: Ty,
    /// Where its type was written.
    pub annotation: Span,
    pub callee: CalleeKind,
    pub assigned: bool,
    /// A continuation may run its definition again, with another value of the same type.
    pub reentrant: bool,
    /// It was bound inside `typed`.
    pub strict: bool,
    /// Its type will be that of its value, which has not been checked yet.
    pub pending: bool,
    /// It is a parameter with no annotation, of a procedure of which no type is expected.
    pub is_bare_parameter: bool,
    pub value: Option<Rc<Abbreviation>>,
}

impl Default for Assumption {
    fn default() -> Assumption {
        Assumption {
            ty: Ty::DYN,
            annotation: Span::NONE,
            callee: CalleeKind::Unknown,
            assigned: false,
            reentrant: false,
            strict: false,
            pending: false,
            is_bare_parameter: false,
            value: None,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub enum CalleeKind {
    Unknown,
    /// It is bound to a `lambda`, whose results need no test.
    Known(Known),
    /// The name of the loop with this `lambda`.
    Loop(ExprId),
    /// The continuation that this `lambda` receives, which is only ever called.
    Escape(ExprId),
    /// The join point with this `lambda`.
    JoinPoint(ExprId),
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Known {
    /// Its type with no `Dyn` for what was not annotated, for use inside `typed`.
    pub strict_ty: Option<Ty>,
    pub predicate_of: Option<TypeId>,
    /// It has no annotation and its type is `Dyn`, but its body is this test.
    pub untyped_predicate: Option<Predicate>,
    /// It reads this field, which nothing can change.
    pub immutable_field: Option<(TypeId, usize)>,
    pub makes_record: bool,
    /// It belongs to a record without types, so that unannotated code sees it as `Dyn`.
    pub untyped: bool,
    /// Whatever it returns is a `lambda`, which tests its own arguments.
    pub returns_lambdas: bool,
}

/// What a `let` variable stands for, so that a test on it says something about other variables.
#[derive(Debug)]
pub struct Abbreviation {
    pub facts: Consequences,
    pub place: Option<SymbolicObject>,
    pub self_checking: bool,
}

/// What a test can narrow: a variable, or an immutable field of a record that is reached from one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TestSubject {
    pub variable: Variable,
    /// Its number among the fields that the form reads, and its type.
    pub field: Option<(u32, Ty)>,
}

impl From<Variable> for TestSubject {
    fn from(variable: Variable) -> TestSubject {
        TestSubject { variable, field: None }
    }
}

/// A subject, or a part of the pair or tuple that it holds.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SymbolicObject {
    pub subject: TestSubject,
    pub path: SmallVec<[PathElement; 8]>,
}

#[derive(Clone, Copy, Debug)]
pub struct Narrowing {
    pub subject: TestSubject,
    pub ty: Ty,
    /// The members of a wide `ty` that have been ruled out.
    pub excluded: Option<Excluded>,
    /// Untyped code could undo it, so each read is tested.
    pub revocable: bool,
}

/// What follows from one outcome of a test.
#[derive(Clone, Debug, Default)]
pub struct Consequence {
    pub impossible: bool,
    /// Untyped code could make it happen although it is `impossible`.
    pub revocable: bool,
    pub narrowings: Vec<Narrowing>,
}

/// What follows from an expression's value being true, and being false.
#[derive(Clone, Debug, Default)]
pub struct Consequences {
    pub yes: Consequence,
    pub no: Consequence,
}

impl Consequences {
    pub fn negated(self) -> Consequences {
        Consequences { yes: self.no, no: self.yes }
    }
}
