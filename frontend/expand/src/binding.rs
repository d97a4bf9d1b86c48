//! What an identifier can mean.

use cranelift_entity::entity_impl;
use junco_syntax::annotation::{TypeId, Variable};
use junco_syntax::core::{GlobalId, VarId};
use serde::{Deserialize, Serialize};

/// The built-in macros come first.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct MacroId(u32);
entity_impl!(MacroId, "macro");

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Binding {
    Local(VarId),
    Global(GlobalId),
    Primitive(u16),
    Keyword(Keyword),
    Macro(MacroId),
    /// An index into `BUILTIN_TYPES`.
    BuiltinType(u8),
    #[serde(skip)]
    Type(TypeId),
    /// A pattern variable of `syntax-case`, whose value is a slot of the vector in `matched`.
    #[serde(skip)]
    Pattern {
        matched: VarId,
        slot: u16,
        ellipses: u8,
    },
}

impl Binding {
    pub fn is_variable(self) -> bool {
        matches!(self, Binding::Local(_) | Binding::Global(_) | Binding::Primitive(_))
    }

    pub fn is_syntax(self) -> bool {
        matches!(self, Binding::Macro(_) | Binding::Keyword(_))
    }
}

impl From<Variable> for Binding {
    fn from(variable: Variable) -> Binding {
        match variable {
            Variable::Local(id) => Binding::Local(id),
            Variable::Global(id) => Binding::Global(id),
        }
    }
}

macro_rules! keywords {
    ($($variant:ident = $name:literal, $usage:literal;)*) => {
        /// The syntax that the expander itself knows.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
        pub enum Keyword {
            $($variant,)*
        }

        impl Keyword {
            pub const ALL: &[Keyword] = &[$(Keyword::$variant,)*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Keyword::$variant => $name,)*
                }
            }

            /// The form of a right use; empty for one that means something only in other syntax.
            pub fn usage(self) -> &'static str {
                match self {
                    $(Keyword::$variant => $usage,)*
                }
            }
        }
    };
}

keywords! {
    Quote = "quote", "(quote datum)";
    If = "if", "(if test consequent) or (if test consequent alternative)";
    Set = "set!", "(set! name expression)";
    Lambda = "lambda", "(lambda (parameter ...) body ...)";
    CaseLambda = "case-lambda", "(case-lambda ((parameter ...) body ...) ...)";
    Begin = "begin", "(begin form ...)";
    Letrec = "letrec*", "(letrec* ((name value) ...) body ...)";
    Define = "define", "(define name value) or (define (name parameter ...) body ...)";
    DefineValues = "define-values", "(define-values (name ...) expression)";
    DefineRecordType = "define-record-type",
        "(define-record-type name (constructor field ...) predicate (field accessor modifier) ...)";
    RecordTypeDescriptor = "record-type-descriptor", "(record-type-descriptor name)";
    RecordConstructorDescriptor = "record-constructor-descriptor",
        "(record-constructor-descriptor name)";
    IsInstance = "%instance?", "(%instance? type expression)";
    Field = "%field", "(%field type expression (1 ...))";
    SymbolAmong = "%symbol-among", "(%symbol-among who (symbol ...) name)";
    DefineSyntax = "define-syntax", "(define-syntax name (syntax-rules ...))";
    LetSyntax = "let-syntax", "(let-syntax ((name (syntax-rules ...)) ...) body ...)";
    LetrecSyntax = "letrec-syntax", "(letrec-syntax ((name (syntax-rules ...)) ...) body ...)";
    SyntaxRules = "syntax-rules", "(syntax-rules (literal ...) (pattern template) ...)";
    SplicingLetSyntax = "%splicing-let-syntax", "(let-syntax ((name transformer) ...) form ...)";
    SplicingLetrecSyntax = "%splicing-letrec-syntax",
        "(letrec-syntax ((name transformer) ...) form ...)";
    FormRules = "%form-rules", "(%form-rules (literal ...) (pattern template) ...)";
    SyntaxCase = "syntax-case", "(syntax-case expression (literal ...) (pattern result) ...)";
    Syntax = "syntax", "(syntax template)";
    Quasisyntax = "quasisyntax", "(quasisyntax template)";
    Unsyntax = "unsyntax", "";
    UnsyntaxSplicing = "unsyntax-splicing", "";
    SyntaxError = "syntax-error", "(syntax-error message irritant ...)";
    Include = "include", "(include \"file\" ...)";
    IncludeCi = "include-ci", "(include-ci \"file\" ...)";
    CondExpand = "cond-expand", "(cond-expand (requirement form ...) ...)";
    Import = "import", "(import (library name) ...)";
    DefineLibrary = "define-library", "(define-library (library name) declaration ...)";
    Colon = ":", "(: name type)";
    DefineType = "define-type", "(define-type name type) or (define-type (name variable ...) type)";
    Ann = "ann", "(ann expression type)";
    Cast = "cast", "(cast expression type)";
    Inst = "inst", "(inst expression type ...)";
    Typed = "typed", "(typed form ...)";
    Untyped = "untyped", "(untyped expression)";
    Assume = "%assume", "(%assume shape expression)";
    Else = "else", "";
    Arrow = "=>", "";
    Underscore = "_", "";
    Ellipsis = "...", "";
    Unquote = "unquote", "";
    UnquoteSplicing = "unquote-splicing", "";
}

impl Keyword {
    /// Whether a form that starts with it may be, or hold, a definition for the enclosing body.
    pub fn may_define(self) -> bool {
        use Keyword::*;
        !matches!(
            self,
            Quote
                | If
                | Set
                | Lambda
                | CaseLambda
                | Letrec
                | LetSyntax
                | LetrecSyntax
                | SyntaxError
                | SyntaxCase
                | Syntax
                | Quasisyntax
        )
    }

    /// The keyword that a name stands for where nothing binds it. Programs often import a macro and
    /// forget the `else` that goes with it.
    pub fn implied_by(name: &str) -> Option<Keyword> {
        use Keyword::*;
        [Import, DefineLibrary, Else, Arrow, Underscore, Ellipsis, Unquote, UnquoteSplicing]
            .into_iter()
            .find(|keyword| keyword.name() == name)
    }
}
