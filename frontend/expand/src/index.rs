//! Where each name is written and what it means there, for an editor. Nothing is noted unless
//! [`Expander::index`] has been set.

use super::Expander;
use super::binding::Binding;
use super::scopes::{EnvironmentId, Vantage};
use junco_syntax::Name;
use junco_syntax::annotation::{BUILTIN_TYPES, TypeId};
use junco_syntax::core::{GlobalId, VarId};
use junco_syntax::source::Span;
use junco_syntax::syntax::{Stx, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    Definition,
    Use,
    /// In `(: name type)`.
    Declaration,
    /// The new name that an import or an export gives.
    Alias,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// Also a pattern variable.
    Local,
    Global(GlobalId),
    Primitive,
    Syntax,
    Type,
}

impl Kind {
    pub fn global(self) -> Option<GlobalId> {
        if let Kind::Global(id) = self { Some(id) } else { None }
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Meaning {
    pub kind: Kind,
    /// Where the program first defines it.
    pub definition: Option<Span>,
    /// Its name, if that is not the text there: a macro has made it up.
    pub made_up: Option<Name>,
    /// The name under which junco defines it.
    pub builtin: Option<Name>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Occurrence {
    pub span: Span,
    pub role: Role,
    pub meaning: Meaning,
    /// The top level that it was expanded in.
    pub environment: EnvironmentId,
}

/// A binding that the program makes. Each form numbers its variables afresh, so only the latest local
/// with some number is known, which is the one in scope.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    Local(VarId, Symbol),
    Global(GlobalId),
    Macro(u32),
    Type(u32),
}

#[derive(Default)]
pub struct Index {
    /// A set, since a macro may copy one piece of text without end.
    pub occurrences: FxHashSet<Occurrence>,
    /// The names that each top level defines or imports.
    pub visible: FxHashMap<EnvironmentId, Vec<(Name, Meaning)>>,
    /// The top level of the program itself.
    pub program: Option<EnvironmentId>,
    definitions: FxHashMap<Key, (Span, Option<Name>)>,
    /// The transformers of the unit, each with the top level that holds it.
    transformers: Vec<(Stx, EnvironmentId)>,
}

fn key(binding: Binding, symbol: Symbol) -> Option<Key> {
    match binding {
        Binding::Local(id) => Some(Key::Local(id, symbol)),
        Binding::Global(id) => Some(Key::Global(id)),
        Binding::Macro(id) => Some(Key::Macro(id.as_u32())),
        Binding::Type(id) => Some(Key::Type(id.as_u32())),
        _ => None,
    }
}

impl Expander {
    /// Notes that an identifier has just been bound.
    pub(super) fn index_definition(&mut self, name: Stx, binding: Binding) {
        let Some(ident) = self.syntax.ident(name).filter(|_| self.index.is_some()) else { return };
        let made_up = (!self.is_written(name)).then(|| self.syntax.name(ident).clone());
        let place = (self.sources.written(self.syntax.span(name)), made_up);
        if let (Some(index), Some(key)) = (&mut self.index, key(binding, ident.symbol)) {
            if let Key::Global(_) = key {
                index.definitions.entry(key).or_insert(place);
            } else {
                index.definitions.insert(key, place);
            }
        }
        self.index_as(Role::Definition, name, Some(binding));
    }

    /// Notes that an identifier has just been bound to what `transformer` stands for.
    pub(super) fn index_macro(&mut self, name: Stx, transformer: Stx, binding: Binding) {
        if self.syntax.ident(transformer).is_some() {
            return self.index_renaming(transformer, name, Some(binding));
        }
        self.index_definition(name, binding);
        if let Some(index) = &mut self.index {
            index.transformers.push((transformer, self.scopes.current));
        }
    }

    /// Notes that what `old` names is also called `new`, unless those are one piece of syntax.
    pub(super) fn index_renaming(&mut self, old: Stx, new: Stx, binding: Option<Binding>) {
        self.index_as(Role::Use, old, binding);
        self.index_as(Role::Alias, new, binding.filter(|_| new != old));
    }

    /// Notes a name in a type. One that is not the program's or junco's is a type variable.
    pub(super) fn index_type(&mut self, name: Stx, defined: Option<TypeId>) {
        if self.index.is_some() {
            let builtin =
                self.binding(name).filter(|binding| matches!(binding, Binding::BuiltinType(_)));
            self.index_as(Role::Use, name, defined.map(Binding::Type).or(builtin));
        }
    }

    /// Notes an identifier under the binding that it has here.
    #[inline]
    pub(super) fn index_name(&mut self, role: Role, name: Stx) {
        if self.index.is_some() {
            self.index_as(role, name, self.binding(name));
        }
    }

    #[inline]
    pub(super) fn index_as(&mut self, role: Role, name: Stx, binding: Option<Binding>) {
        if self.index.is_some()
            && let (Some(ident), Some(binding), true) =
                (self.syntax.ident(name), binding, self.is_written(name))
        {
            self.add_occurrence(role, name, self.indexed_meaning(binding, ident.symbol));
        }
    }

    fn add_occurrence(&mut self, role: Role, name: Stx, meaning: Meaning) {
        let (span, environment) =
            (self.sources.written(self.syntax.span(name)), self.scopes.current);
        if let Some(index) = &mut self.index {
            index.occurrences.insert(Occurrence { span, role, meaning, environment });
        }
    }

    /// What a built-in macro introduces has the place of the macro's whole use.
    fn is_written(&self, name: Stx) -> bool {
        let (Some(spelling), Some(text)) =
            (self.spelling(name), self.sources.text(self.syntax.span(name)))
        else {
            return false;
        };
        text.trim_matches('|').eq_ignore_ascii_case(spelling)
    }

    fn indexed_meaning(&self, binding: Binding, symbol: Symbol) -> Meaning {
        let (kind, builtin) = match binding {
            Binding::Local(_) | Binding::Pattern { .. } => (Kind::Local, None),
            Binding::Global(id) => {
                let global = self.globals.get(id);
                (Kind::Global(id), global.builtin.then(|| global.name.clone()))
            }
            Binding::Primitive(index) => {
                (Kind::Primitive, Some(self.primitives[usize::from(index)].name.into()))
            }
            Binding::Keyword(keyword) => (Kind::Syntax, Some(keyword.name().into())),
            Binding::Macro(id) => {
                (Kind::Syntax, self.image.has_macro(id).then(|| self.image.macro_name(id).into()))
            }
            Binding::BuiltinType(index) => {
                (Kind::Type, Some(BUILTIN_TYPES[usize::from(index)].into()))
            }
            Binding::Type(_) => (Kind::Type, None),
        };
        let found = key(binding, symbol)
            .and_then(|key| self.index.as_ref()?.definitions.get(&key).cloned());
        let (definition, made_up) = found.unzip();
        Meaning { kind, definition, made_up: made_up.flatten(), builtin }
    }

    /// Completes the index for a unit, before its syntax and its names are dropped.
    pub fn finish_index(&mut self) {
        let Some(index) = &mut self.index else { return };
        index.program.get_or_insert(self.scopes.current);
        let expanded = index.occurrences.iter().map(|found| found.span).collect();
        for (transformer, environment) in std::mem::take(&mut index.transformers) {
            let outer = std::mem::replace(&mut self.scopes.current, environment);
            if self.head_spelling(transformer) == Some("syntax-rules") {
                self.index_rules(transformer, &expanded);
            } else {
                self.index_templates(transformer, &expanded);
            }
            self.scopes.current = outer;
        }
        for environment in self.scopes.environments.keys() {
            let names = Vec::from_iter(self.visible_names(environment).map(Name::from));
            let meanings = names.into_iter().filter_map(|name| {
                let symbol = self.syntax.intern(&name);
                let binding = self
                    .resolve_at(symbol.into(), Vantage { environment, ..self.scopes.top() })
                    .binding?;
                Some((name, self.indexed_meaning(binding, symbol)))
            });
            let meanings = meanings.collect();
            self.index.as_mut().map(|index| index.visible.insert(environment, meanings));
        }
    }

    /// Notes the pattern variables of a `syntax-rules`, and guesses at the names in the templates that
    /// no use has `expanded`, so that renaming does not miss them.
    fn index_rules(&mut self, transformer: Stx, expanded: &FxHashSet<Span>) {
        let mut lists = self.syntax.items(transformer).unwrap_or_default();
        lists.retain(|&part| self.syntax.ident(part).is_none());
        let mut lists = lists.into_iter();
        let literals = lists.next().map(|literals| self.identifiers(literals)).unwrap_or_default();
        let literals: FxHashSet<_> = literals.iter().map(|&(symbol, _)| symbol).collect();
        for rule in lists {
            let Some(&[pattern, template]) = self.syntax.items(rule).as_deref() else { continue };
            let Some((keyword, operands)) = self.syntax.pair(pattern) else { continue };
            let is_variable = |&(symbol, name): &(Symbol, Stx)| {
                !literals.contains(&symbol) && !matches!(self.spelling(name), Some("_" | "..."))
            };
            let variables: FxHashMap<_, _> =
                self.identifiers(operands).into_iter().filter(is_variable).collect();
            for (symbol, name) in
                [keyword, operands, template].map(|part| self.identifiers(part)).concat()
            {
                let written = |stx| self.sources.written(self.syntax.span(stx));
                match variables.get(&symbol) {
                    Some(&binder) if self.is_written(name) => {
                        let meaning = Meaning {
                            kind: Kind::Local,
                            definition: Some(written(binder)),
                            made_up: None,
                            builtin: None,
                        };
                        self.add_occurrence(
                            if name == binder { Role::Definition } else { Role::Use },
                            name,
                            meaning,
                        );
                    }
                    None if !expanded.contains(&written(name)) => self.index_name(Role::Use, name),
                    _ => {}
                }
            }
        }
    }

    /// Likewise guesses at the names in a procedure's templates, which are those that are no part of its
    /// own code and stand in none of its patterns.
    fn index_templates(&mut self, transformer: Stx, expanded: &FxHashSet<Span>) {
        let clauses = self.parts(transformer).into_iter().flat_map(|form| {
            match (self.head_spelling(form), self.syntax.items(form).as_deref()) {
                (Some("syntax-case"), Some([_, _, _, clauses @ ..])) => clauses.to_vec(),
                (Some("with-syntax"), Some(&[_, bindings, ..])) => {
                    self.syntax.items(bindings).unwrap_or_default()
                }
                _ => Vec::new(),
            }
        });
        let patterns = clauses.filter_map(|clause| self.syntax.pair(clause));
        let variables: FxHashMap<_, _> =
            patterns.flat_map(|(pattern, _)| self.identifiers(pattern)).collect();
        for (symbol, name) in self.identifiers(transformer) {
            let is_expanded = expanded.contains(&self.sources.written(self.syntax.span(name)));
            if !is_expanded && !variables.contains_key(&symbol) {
                self.index_name(Role::Use, name);
            }
        }
    }

    fn identifiers(&self, stx: Stx) -> Vec<(Symbol, Stx)> {
        let parts = self.parts(stx).into_iter();
        parts.filter_map(|part| Some((self.syntax.ident(part)?.symbol, part))).collect()
    }

    /// Some syntax and all that is in its lists, but for what is quoted.
    fn parts(&self, stx: Stx) -> Vec<Stx> {
        let (mut pending, mut seen, mut found) = (vec![stx], FxHashSet::default(), Vec::new());
        while let Some(stx) = pending.pop() {
            if self.head_spelling(stx) != Some("quote") && seen.insert(stx) {
                found.push(stx);
                pending.extend(
                    self.syntax.pair(stx).into_iter().flat_map(|(head, tail)| [tail, head]),
                );
            }
        }
        found
    }
}
