//! What the expander hands to the type checker: core forms, with their annotations beside them.

use crate::Name;
use crate::core::{ExprId, ExprKind, Form, Global, GlobalId, VarId};
use crate::diagnostic::Diagnostic;
use crate::powers::{Mention, Powers};
use crate::source::{SourceMap, Span};
use crate::syntax::Ident;
use cranelift_entity::entity_impl;
use rustc_hash::FxHashMap;

/// The names of types that `(junco primitives)` exports. `->` is missing because it is also a
/// contract, and so is defined in Scheme.
pub const BUILTIN_TYPES: &[&str] = &[
    "All",
    "Any",
    "Boolean",
    "Boxof",
    "Bytevector",
    "Char",
    "Dyn",
    "Eof",
    "Error-Object",
    "Exact-Rational",
    "F64Vector",
    "False",
    "Fixnum",
    "Float",
    "HashTable",
    "Input-Port",
    "Integer",
    "List",
    "Listof",
    "Nothing",
    "Null",
    "Number",
    "Output-Port",
    "Pairof",
    "Port",
    "Procedure",
    "Promise",
    "Real",
    "Rec",
    "String",
    "Sum",
    "Symbol",
    "True",
    "U",
    "Values",
    "Vectorof",
    "Void",
    "Natural",
    "Option",
    "Parameterof",
    "Vector",
    "->*",
    "S8Vector",
    "U8Vector",
    "S16Vector",
    "U16Vector",
    "S32Vector",
    "U32Vector",
    "S64Vector",
    "U64Vector",
    "F32Vector",
    "Char-Set",
    "Comparator",
    "Set",
    "Bag",
    "Mapping",
    "Hashmap",
    "List-Queue",
    "Stream",
    "Regexp",
    "Regexp-Match",
    "Time",
    "Date",
    "File-Info",
    "User-Info",
    "Group-Info",
    "Directory",
    "Socket",
];

/// The names from this position on are newer than some programs, and so never hide a program's own.
pub const FIRST_YIELDING_TYPE: u8 = 37;

/// How deeply a [`TypeSyntax`] may nest, so that plain recursion over one is safe.
pub const MAX_TYPE_NESTING: usize = 200;

/// One `define-type` or `define-record-type`, among all that a frontend has seen.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TypeId(u32);
entity_impl!(TypeId, "t");

/// A type as it was written, with its names looked up.
#[derive(Clone, Debug)]
pub struct TypeSyntax {
    pub kind: TypeSyntaxKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum TypeSyntaxKind {
    Name(TypeName),
    /// `'name` is the list of `quote` and the name.
    List(Vec<TypeSyntax>),
    /// Any other datum, as `write` shows it.
    Other(String),
}

#[derive(Clone, Debug)]
pub struct TypeName {
    /// Its spelling; for something built in, the spelling before any renaming import.
    pub name: Name,
    /// A type variable is bound by the `All`, `Rec` or `define-type` that has an equal `ident`.
    pub ident: Ident,
    /// The definition in scope, if there is one.
    pub defined: Option<TypeId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Variable {
    Local(VarId),
    Global(GlobalId),
}

#[derive(Clone, Debug)]
pub struct TypeDefinition {
    pub id: TypeId,
    pub name: Name,
    pub span: Span,
    pub kind: TypeDefinitionKind,
}

#[derive(Clone, Debug)]
pub enum TypeDefinitionKind {
    Alias {
        parameters: Vec<TypeName>,
        body: TypeSyntax,
    },
    /// `descriptor` holds the second argument of `%record-of?`.
    Record {
        parameters: Vec<TypeName>,
        /// It stands in a `typed` form.
        is_strict: bool,
        descriptor: Variable,
        /// Its own, which come after those that it inherits.
        fields: Vec<(Name, Option<TypeSyntax>)>,
        inheritance: Inheritance,
    },
}

/// Where a record type stands among those of R6RS's form.
#[derive(Clone, Debug, Default)]
pub struct Inheritance {
    /// Nearest first.
    pub ancestors: Vec<TypeId>,
    pub inherited_fields: usize,
    /// It may have children, whose instances fail `%record-of?` and pass `%record-extends?`.
    pub is_extensible: bool,
}

/// What a `lambda` that `define-record-type` made is for. Fields go by their position.
#[derive(Clone, Debug)]
pub enum RecordRole {
    /// With the field that each parameter fills. Only here do inherited fields count.
    Constructor(Vec<usize>),
    Predicate,
    Accessor(usize),
    Modifier(usize),
}

/// A note on a `Sequence` of one expression, which exists only to carry it.
#[derive(Clone, Debug)]
pub enum Mark {
    /// The sequence is the body of a `lambda` or `let` with this result annotation.
    Result(TypeSyntax),
    Ann(TypeSyntax),
    Cast(TypeSyntax),
    Inst(Vec<TypeSyntax>),
    /// A `typed` form among definitions is spliced, with this mark on each value and expression.
    Typed,
    Untyped,
}

#[derive(Clone, Debug, Default)]
pub struct Annotations {
    /// From `[x : T]`, `(define x : T …)` and `(: x T)`. A rest parameter has its list's type.
    pub locals: FxHashMap<VarId, TypeSyntax>,
    /// The declared type of the global that the form defines.
    pub declared: Option<TypeSyntax>,
    /// The quoted pairs and vectors in data given to `eval`, with their indices in that literal.
    pub quoted_objects: Vec<(ExprId, u32)>,
    /// The references that the user's own top level makes to built-in variables, by name.
    pub builtin_uses: Vec<(ExprId, crate::syntax::Symbol)>,
    pub marks: FxHashMap<ExprId, Mark>,
    /// By the `Lambda` expression. Every record has these, with typed fields or without.
    pub record_procedures: FxHashMap<ExprId, (TypeId, RecordRole)>,
    /// The tests that also accept a subtype of a record type. Only the expander reads them.
    pub subtype_tests: Vec<(ExprId, TypeId)>,
}

/// Code that is about to be loaded: a program with the libraries that it imports, in the order in
/// which they run, or one input to the REPL or `eval`. Every `Global::mutable` is final.
#[derive(Clone, Debug, Default)]
pub struct Unit {
    pub forms: Vec<(Form, Annotations)>,
    /// Top-level and local ones. They may refer to each other in any order.
    pub types: Vec<TypeDefinition>,
    /// Later units may run code that this one cannot see: it is in the REPL, or can evaluate.
    pub open: bool,
    /// Those of everything that it mentions.
    pub powers: Powers,
}

impl Unit {
    /// Whether a continuation may run a definition again.
    pub fn is_reentrant(&self) -> bool {
        self.open || self.powers.has(Powers::CAPTURE)
    }
}

/// A primitive, as the frontend knows it.
#[derive(Clone, Copy, Debug)]
pub struct Primitive {
    pub name: &'static str,
    pub least_arguments: usize,
    pub most_arguments: usize,
    pub signature: Option<&'static str>,
    pub powers: Powers,
}

/// What the type checker may ask of the rest of the frontend.
pub trait Host {
    fn sources(&self) -> &SourceMap;

    /// In the order of `ExprKind::Primitive`.
    fn primitives(&self) -> &[Primitive];

    fn global(&self, id: GlobalId) -> &Global;

    /// If nothing defines the variable, the error for its use at `span`.
    fn undefined_error(&self, id: GlobalId, span: Span) -> Option<Diagnostic>;

    /// The `Global` or `Primitive` that a built-in library, such as `"(scheme base)"`, exports.
    fn builtin(&self, library: &str, name: &str) -> Option<ExprKind>;

    /// What running a form may do, through the built-ins that it mentions.
    fn powers(&self, form: &Form) -> Powers {
        form.mentions().fold(Powers::NONE, |powers, (_, mention)| match mention {
            Mention::Primitive(index) => powers | self.primitives()[usize::from(index)].powers,
            Mention::Global(id, arguments) => powers | self.global(id).powers.of_use(arguments),
        })
    }
}
