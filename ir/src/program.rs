//! The functions, literals and source places of everything that a VM has loaded.

use crate::function::Function;
use crate::liveness::Liveness;
use crate::primitives::Control;
use cranelift_entity::{PrimaryMap, entity_impl};
use junco_frontend::Name;
use junco_frontend::literal::Literal;
use junco_frontend::source::Span;
use std::rc::Rc;

/// One clause of a `lambda` or `case-lambda`. A procedure goes by the id of its first clause.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FuncId(u32);
entity_impl!(FuncId, "f");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LiteralId(u32);
entity_impl!(LiteralId, "lit");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SiteId(u32);
entity_impl!(SiteId, "site");

impl SiteId {
    pub const NONE: SiteId = SiteId(0);
}

/// A place in the source, as a backtrace shows it.
#[derive(Clone, Debug)]
pub struct Site {
    pub span: Span,
    /// The procedure whose text holds the place.
    pub procedure: Option<Name>,
    /// The call through which that procedure was inlined, or `NONE`. A tail call leaves no trace.
    pub caller: SiteId,
}

#[derive(Clone, Debug)]
pub struct FunctionInfo {
    pub name: Option<Name>,
    pub span: Span,
    pub required: u32,
    pub has_rest: bool,
    /// The size of its closure, which all the clauses of a procedure share.
    pub captures: u32,
    /// The clause to try when this one does not take the number of arguments given.
    pub next_clause: Option<FuncId>,
    /// Part of a built-in library.
    pub builtin: bool,
    /// Set if the machine carries it out, in which case it has no baseline.
    pub control: Option<Control>,
}

/// A function as lowering leaves it.
#[derive(Debug)]
pub struct Baseline {
    pub function: Function,
    pub liveness: Liveness,
}

#[derive(Default)]
pub struct Program {
    pub functions: PrimaryMap<FuncId, FunctionInfo>,
    pub literals: PrimaryMap<LiteralId, Literal>,
    pub sites: PrimaryMap<SiteId, Site>,
    baselines: cranelift_entity::SecondaryMap<FuncId, Option<Rc<Baseline>>>,
}

impl Program {
    /// Lowers the function the first time that it is asked for, which may add functions, literals
    /// and sites.
    pub fn baseline(&mut self, id: FuncId) -> Rc<Baseline> {
        self.baselines[id].clone().expect("the function has been lowered")
    }
}
