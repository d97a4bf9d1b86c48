//! The hygienic expander: syntax to core forms and their annotations.
//!
//! A body or a top level is expanded in two passes. The first (`scan`) finds and binds its
//! definitions, and the second expands their values and the expressions among them.
//!
//! Internal to junco: this crate has no stable API.

#![forbid(unsafe_code)]

mod accessor;
mod assigned_builtins;
pub mod binding;
mod body;
mod budget;
mod builtins;
mod expression;
mod features;
mod files;
mod forgetting;
mod globals;
mod host;
mod import;
pub mod index;
mod lambda;
mod let_syntax;
mod library;
mod library_name;
mod options;
mod other_schemes;
mod prelude;
pub mod procedural;
mod provisional;
mod r6rs_record;
mod record;
mod record_types;
mod rules;
mod scan;
pub mod scopes;
mod shadowing;
mod top_level;
mod type_syntax;
mod undefined;
mod unit;

pub use accessor::Access;
pub use builtins::BuiltinLibraries;
pub use files::FileSystem;
pub use library::Exports;
pub use library::is_internal;
pub use options::Options;
pub use prelude::{PreludeName, prelude_of};
pub use rules::Macro;

use binding::{Binding, Keyword};
use cranelift_entity::{EntityRef, PrimaryMap};
use junco_syntax::annotation::{Annotations, Primitive, TypeId, Unit};
use junco_syntax::core::{Expr, ExprId, ExprKind, Form};
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::literal::{Literal, Node};
use junco_syntax::source::{SourceMap, Span};
use junco_syntax::syntax::{Ident, Stx, Symbol, Syntax};
use rustc_hash::FxHashMap;
use scopes::{Resolution, Scopes, Space, Vantage};
use std::cell::RefCell;
use std::rc::Rc;

pub type Expanded<T> = Result<T, Diagnostic>;

pub struct Expander {
    pub options: Options,
    pub sources: SourceMap,
    pub syntax: Syntax,
    pub scopes: Scopes,
    pub image: Rc<dyn BuiltinLibraries>,
    pub file_system: Rc<dyn FileSystem>,
    /// Without one, there are no procedural macros.
    pub evaluator: Option<Box<dyn procedural::Evaluator>>,
    pub primitives: Vec<Primitive>,
    pub globals: globals::GlobalTable,
    /// `None` for a built-in macro that has not been needed yet.
    pub macros: Vec<Option<Rc<Macro>>>,
    /// Those that have been given a second name.
    renamed_macros: rustc_hash::FxHashSet<binding::MacroId>,
    pub diagnostics: Vec<Diagnostic>,
    pub index: Option<Box<index::Index>>,
    /// For each type, whether it is a record type.
    types: PrimaryMap<TypeId, bool>,
    record_types: record_types::RecordTypes,
    libraries: library::Libraries,
    files: files::Files,
    /// The names that have been looked for in the prelude.
    prelude: RefCell<FxHashMap<Symbol, Option<PreludeName>>>,
    /// Where each variable was said to be undefined.
    warned: Vec<(Symbol, scopes::EnvironmentId, Span)>,
    /// What has been expanded so far, and what to undo if that comes to nothing.
    pub unit: Unit,
    /// How many of the first syntax nodes stand for run-time objects, as in `eval`.
    pub live_nodes: usize,
    progress: unit::Progress,
    budget: budget::Budget,
    steps: procedural::Steps,
    /// Set while code is expanded for the evaluator.
    stage: Option<procedural::Stage>,
    /// The top-level form that is being built.
    form: Form,
    annotations: Annotations,
}

fn empty_form() -> Form {
    Form { defines: None, root: ExprId::new(0), exprs: PrimaryMap::new(), vars: PrimaryMap::new() }
}

impl Expander {
    pub fn new(
        image: Rc<dyn BuiltinLibraries>,
        file_system: Rc<dyn FileSystem>,
        primitives: Vec<Primitive>,
        options: Options,
    ) -> Expander {
        Expander {
            options,
            sources: SourceMap::default(),
            syntax: Syntax::default(),
            scopes: Scopes::default(),
            primitives,
            globals: globals::GlobalTable::new(image.clone()),
            renamed_macros: Default::default(),
            macros: vec![None; image.macro_count()],
            image,
            diagnostics: Vec::new(),
            index: None,
            types: PrimaryMap::new(),
            record_types: Default::default(),
            libraries: Default::default(),
            files: Default::default(),
            file_system,
            prelude: Default::default(),
            warned: Vec::new(),
            unit: Unit::default(),
            live_nodes: 0,
            progress: Default::default(),
            budget: Default::default(),
            evaluator: None,
            steps: Default::default(),
            stage: None,
            form: empty_form(),
            annotations: Annotations::default(),
        }
    }

    /// What a definition, an import or the prelude binds the identifier to.
    fn look_up(&self, ident: Ident, place: Vantage) -> Resolution {
        let mut found = self.scopes.resolve((ident, Space::Value), place);
        if found.binding.is_none()
            && found.imported
            && self.scopes.environments[found.environment].has_prelude
            && let Some(PreludeName { binding, provisional }) = self.prelude_name(ident.symbol)
        {
            (found.binding, found.provisional) = (Some(binding), provisional);
        }
        found
    }

    pub fn resolve_at(&self, ident: Ident, place: Vantage) -> Resolution {
        let mut found = self.look_up(ident, place);
        if found.binding.is_none() {
            found.binding = match &**self.syntax.name(ident) {
                "λ" => Some(Binding::Keyword(Keyword::Lambda)),
                name => Keyword::implied_by(name).map(Binding::Keyword),
            };
        }
        found
    }

    fn resolve(&self, ident: Ident) -> Resolution {
        self.resolve_at(ident, self.scopes.here())
    }

    /// Whether two identifiers have one binding, or have one spelling and no binding.
    fn mean_the_same(&self, a: (Ident, Vantage), b: (Ident, Vantage)) -> bool {
        let (first, second) = (self.resolve_at(a.0, a.1), self.resolve_at(b.0, b.1));
        let is_free = |found: &Resolution| found.binding.is_none() || found.provisional;
        // A transformer's local variables are numbered apart from those around it.
        let is_local = matches!(first.binding, Some(Binding::Local(_) | Binding::Pattern { .. }));
        first.binding.is_some()
            && first.binding == second.binding
            && (!is_local || first.depth == second.depth)
            || a.0.symbol == b.0.symbol && is_free(&first) && is_free(&second)
    }

    /// What the syntax means here, if it is a bound identifier.
    fn binding(&self, stx: Stx) -> Option<Binding> {
        self.resolve(self.syntax.ident(stx)?).binding
    }

    fn is_keyword(&self, stx: Stx, keyword: Keyword) -> bool {
        self.binding(stx) == Some(Binding::Keyword(keyword))
    }

    /// The spelling of an identifier, for syntax in which bindings play no part.
    fn spelling(&self, stx: Stx) -> Option<&str> {
        self.syntax.ident(stx).map(|ident| &**self.syntax.name(ident))
    }

    fn head_spelling(&self, form: Stx) -> Option<&str> {
        self.spelling(self.syntax.pair(form)?.0)
    }

    /// Expands macros until the form is no macro use. Gives the keyword that it then starts with.
    fn expand_head(&mut self, stx: Stx) -> Expanded<(Stx, Option<Keyword>)> {
        self.expand_head_until(stx, Self::is_contested_syntax)
    }

    /// Also stops at a form that starts with a provisional name, if `must_wait` says so.
    fn expand_head_until(
        &mut self,
        mut stx: Stx,
        must_wait: impl Fn(&Self, Stx, &Resolution) -> bool,
    ) -> Expanded<(Stx, Option<Keyword>)> {
        while let Some((head, _)) = self.syntax.pair(stx)
            && let Some(name) = self.syntax.ident(head)
        {
            let found = self.resolve(name);
            self.index_as(
                index::Role::Use,
                head,
                found.binding.filter(|binding| binding.is_syntax()),
            );
            match found.binding {
                _ if found.provisional && must_wait(self, stx, &found) => break,
                Some(Binding::Macro(id)) => stx = self.apply_macro(id, head, stx)?,
                Some(Binding::Keyword(keyword)) => return Ok((stx, Some(keyword))),
                _ => break,
            }
        }
        Ok((stx, None))
    }

    /// What follows the keyword.
    fn operands(&mut self, stx: Stx, keyword: Keyword) -> Expanded<Vec<Stx>> {
        let operands = self.syntax.pair(stx).and_then(|(_, tail)| self.syntax.items(tail));
        let operands = operands.ok_or_else(|| self.misuse(stx, keyword))?;
        self.spend(operands.len(), self.syntax.span(stx))?;
        Ok(operands)
    }

    /// Runs `work` in a new local scope.
    fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.scopes.open();
        let result = work(self);
        self.scopes.close();
        result
    }

    fn add(&mut self, kind: ExprKind, span: Span) -> ExprId {
        self.form.exprs.push(Expr { kind, span })
    }

    fn atom(&mut self, node: Node, span: Span) -> ExprId {
        self.add(ExprKind::Literal(Literal::atom(node)), span)
    }

    fn call_primitive(&mut self, name: &str, operands: Vec<ExprId>, span: Span) -> ExprId {
        let index = self.primitives.iter().position(|primitive| primitive.name == name);
        let index = index.expect("the table has every primitive that core syntax needs");
        let operator = self.add(ExprKind::Primitive(index as u16), span);
        self.add(ExprKind::Call(operator, operands), span)
    }

    fn error(&self, stx: Stx, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(self.syntax.span(stx), message)
    }

    fn misuse(&self, stx: Stx, keyword: Keyword) -> Diagnostic {
        self.error(stx, format!("{}: expected {}", keyword.name(), keyword.usage()))
    }

    /// The error for finding `stx` where `who` needs something else.
    fn expected(&self, who: &str, what: &str, stx: Stx) -> Diagnostic {
        self.error(stx, format!("{who}: expected {what}, but found {}", self.syntax.show(stx)))
    }

    fn name_in(&self, who: &str, stx: Stx) -> Expanded<Ident> {
        self.syntax.ident(stx).ok_or_else(|| self.expected(who, "a name", stx))
    }
}
