//! The core language: what is left once macros are expanded and contracts inserted.

use crate::Name;
use crate::literal::Literal;
use crate::powers::PowersByUse;
use crate::source::Span;
use cranelift_entity::{PrimaryMap, entity_impl};
use serde::{Deserialize, Serialize};

/// A top-level variable of a program, a library or the REPL.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct GlobalId(u32);
entity_impl!(GlobalId, "g");

/// A local variable. It is bound exactly once in its [`Form`].
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct VarId(u32);
entity_impl!(VarId, "x");

/// An expression. It has one parent in its [`Form`].
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct ExprId(u32);
entity_impl!(ExprId, "e");

#[derive(Clone, Debug)]
pub struct Global {
    pub name: Name,
    /// Assigned, defined twice, never defined, or open to redefinition as in the REPL.
    /// Any other global keeps the first value that it is given.
    pub mutable: bool,
    /// Defined by a built-in library, and so loaded on demand.
    pub builtin: bool,
    /// Only a built-in has any.
    pub powers: PowersByUse,
}

/// One top-level definition or expression.
#[derive(Clone, Debug)]
pub struct Form {
    /// The global that receives the value, for a definition.
    pub defines: Option<GlobalId>,
    pub root: ExprId,
    pub exprs: PrimaryMap<ExprId, Expr>,
    pub vars: PrimaryMap<VarId, Name>,
}

impl Form {
    /// An expression with no parts.
    pub fn leaf(kind: ExprKind) -> Form {
        let mut exprs = PrimaryMap::new();
        let root = exprs.push(Expr { kind, span: Span::NONE });
        Form { defines: None, root, exprs, vars: PrimaryMap::new() }
    }

    /// The globals that it reads or assigns, with repeats.
    pub fn mentioned_globals(&self) -> impl Iterator<Item = GlobalId> {
        self.exprs.values().filter_map(|expr| match expr.kind {
            ExprKind::Global(id) | ExprKind::SetGlobal(id, _) => Some(id),
            _ => None,
        })
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Expr {
    pub kind: ExprKind,
    /// The user's own text: for what a built-in macro introduces, the macro's use.
    #[serde(skip)]
    pub span: Span,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum ExprKind {
    Literal(Literal),
    Local(VarId),
    Global(GlobalId),
    /// A primitive, by its index in the list of primitives that the frontend was given.
    Primitive(u16),
    SetLocal(VarId, ExprId),
    SetGlobal(GlobalId, ExprId),
    If(ExprId, ExprId, ExprId),
    /// `lambda` has one clause and `case-lambda` any number.
    Lambda {
        name: Option<Name>,
        clauses: Vec<Clause>,
    },
    /// The operator and then the operands, evaluated left to right.
    Call(ExprId, Vec<ExprId>),
    /// Never empty.
    Sequence(Vec<ExprId>),
    /// The values are evaluated left to right, outside the scope of the variables.
    Let(Vec<(VarId, ExprId)>, ExprId),
    /// `letrec*`, and internal definitions.
    Letrec(Vec<(VarId, ExprId)>, ExprId),
    /// The expression's value, which the type checker has proved to have this shape.
    Assume(Shape, ExprId),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Clause {
    pub params: Vec<VarId>,
    pub rest: Option<VarId>,
    pub body: ExprId,
}

/// What a static type says about a value's outermost representation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Shape {
    Fixnum,
    Integer,
    Float,
    Boolean,
    Char,
    String,
    Symbol,
    Pair,
    /// A pair or the empty list.
    List,
    Vector,
    Bytevector,
    F64Vector,
    Procedure,
}

impl Shape {
    /// In order, with their names in `%assume`.
    pub const ALL: &[(Shape, &str)] = &[
        (Shape::Fixnum, "fixnum"),
        (Shape::Integer, "integer"),
        (Shape::Float, "float"),
        (Shape::Boolean, "boolean"),
        (Shape::Char, "char"),
        (Shape::String, "string"),
        (Shape::Symbol, "symbol"),
        (Shape::Pair, "pair"),
        (Shape::List, "list"),
        (Shape::Vector, "vector"),
        (Shape::Bytevector, "bytevector"),
        (Shape::F64Vector, "f64vector"),
        (Shape::Procedure, "procedure"),
    ];
}

/// What the back end needs to know about top-level variables.
pub trait Globals {
    fn global(&self, id: GlobalId) -> &Global;

    /// Decodes the definition of a built-in global. Loading it has no effect that a program can
    /// see, so it may run at any time after the definitions that it needs.
    fn builtin_definition(&mut self, id: GlobalId) -> Form;
}
