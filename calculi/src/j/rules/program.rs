//! A whole program: its top-level definitions, and the parts of the library that it uses.

use super::convert::convert;
use super::delta::Primitive;
use super::reduce::Store;
use super::term::{J, Term};
use super::variables::Variables;
use crate::j::names::spelling_in_j;
use crate::machine::Halt;
use junco_frontend::Frontend;
use junco_syntax::Name;
use junco_syntax::core::{ExprKind, Form, GlobalId, Globals};
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::source::Span;
use rustc_hash::{FxHashMap, FxHashSet};

pub struct Program {
    pub(super) body: Term,
    /// The functions that are defined from the start, and a place for each other top-level variable.
    pub(super) definitions: Vec<Option<Term>>,
    assigned: FxHashSet<Name>,
}

impl Program {
    /// `forms` are those that the frontend has just given for a `j` file.
    pub fn from_core(forms: &[Form], frontend: &mut Frontend) -> Result<Program, Halt> {
        // The first form only prepares the runtime.
        let forms = &forms[1..];
        let program = Program {
            body: J::Undefined.into(),
            definitions: vec![],
            assigned: Default::default(),
        };
        let mut linker = Linker { frontend, program, globals: FxHashMap::default() };
        // A function is known by its name if nothing can run before its definition does.
        let is_inert = |form: &&Form| {
            matches!(form.exprs[form.root].kind, ExprKind::Lambda { .. } | ExprKind::Literal(_))
        };
        let mut functions = FxHashMap::default();
        for form in forms.iter().take_while(is_inert) {
            if let (Some(id), ExprKind::Lambda { .. }) = (form.defines, &form.exprs[form.root].kind)
                && !linker.frontend.global(id).mutable
            {
                functions.insert(id, linker.declare(id, J::Function));
            }
        }
        let mut statements = Vec::new();
        for form in forms {
            let term = convert(form, false, &mut linker)?;
            match form.defines {
                Some(id) if let Some(&position) = functions.get(&id) => {
                    linker.program.definitions[position] = Some(term)
                }
                Some(id) => statements
                    .push(term.with(J::Define(linker.global(id, term.span())?, term.clone()))),
                // The value that the frontend adds after a last definition.
                None if term.span().is_none() => statements.push(J::Undefined.into()),
                None => statements.push(term),
            }
        }
        Ok(Program { body: sequence(statements), ..linker.program })
    }

    pub(super) fn substituting_store(&self) -> Store {
        Store::new(self, Variables { scoping: None, in_store: Some(self.assigned.clone()) })
    }
}

pub(super) fn sequence(mut terms: Vec<Term>) -> Term {
    let last = terms.pop().unwrap_or_else(|| J::Undefined.into());
    terms.into_iter().rfold(last, |rest, first| first.with(J::Begin(first.clone(), rest)))
}

pub(super) fn foreign(span: Span, what: &str) -> Halt {
    Halt::Refused(Diagnostic::error(span, format!("the machines of j have no rule for {what}")))
}

pub(super) struct Linker<'a> {
    pub frontend: &'a mut Frontend,
    program: Program,
    globals: FxHashMap<GlobalId, Term>,
}

impl Linker<'_> {
    /// Gives a global a position among the definitions.
    fn declare(&mut self, id: GlobalId, kind: fn(Name, usize) -> J) -> usize {
        let global = self.frontend.global(id);
        let name = if global.builtin {
            global.name.trim_start_matches("j:").into()
        } else {
            global.name.clone()
        };
        self.globals.insert(id, kind(name, self.program.definitions.len()).into());
        self.program.definitions.push(None);
        self.program.definitions.len() - 1
    }

    pub fn note_assigned(&mut self, name: &Name) {
        self.program.assigned.insert(name.clone());
    }

    pub fn global(&mut self, id: GlobalId, span: Span) -> Result<Term, Halt> {
        if !self.globals.contains_key(&id) {
            let global = self.frontend.global(id).clone();
            match global.name.strip_prefix("j:").filter(|_| global.builtin) {
                _ if !global.builtin => _ = self.declare(id, J::Global),
                Some(
                    "cons" | "empty?" | "first" | "rest" | "length" | "map" | "filter" | "reduce",
                ) => {
                    let (position, definition) =
                        (self.declare(id, J::Function), self.frontend.builtin_definition(id));
                    self.program.definitions[position] = Some(convert(&definition, true, self)?);
                }
                _ => return builtin(&global.name, span),
            }
        }
        Ok(match &*self.globals[&id] {
            J::Global(name, position) => Term::new(J::Global(name.clone(), *position), span),
            _ => self.globals[&id].clone(),
        })
    }
}

/// A constant or a primitive, by the name that Scheme or the library of `j` defines it under.
pub(super) fn builtin(name: &str, span: Span) -> Result<Term, Halt> {
    let kind = match name {
        "j:true" => J::Boolean(true),
        "j:false" => J::Boolean(false),
        "j:unit" => J::Unit,
        "j:empty" => J::Inl(J::Unit.into()),

        "real?" => J::Primitive(Primitive::IsNumber),
        "vector" => J::Primitive(Primitive::List),

        _ => {
            let own = spelling_in_j(name);
            let primitive = Primitive::ALL.iter().find(|primitive| primitive.name() == own);
            // Any other test is for a type that no value of `j` has.
            let primitive = primitive.or(name.ends_with('?').then_some(&Primitive::IsForeign));
            J::Primitive(*primitive.ok_or_else(|| foreign(span, &format!("`{name}`")))?)
        }
    };
    Ok(Term::new(kind, span))
}
