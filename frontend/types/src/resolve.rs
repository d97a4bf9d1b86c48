//! From types as they are written to [`Ty`]s.

use super::atoms::Atoms;
use super::table::{
    AliasId, Arrow, Predicate, ProcedureConstructor, ProcedureType, RecordHeader, Ty, TyVar, Type,
    TypeAlias, TypeConstructor, TypeTable,
};
use super::with_stack;
use junco_syntax::Name;
use junco_syntax::annotation::{
    BUILTIN_TYPES, TypeDefinition, TypeDefinitionKind, TypeId, TypeName, TypeSyntax, TypeSyntaxKind,
};
use junco_syntax::diagnostic::{Diagnostic, closest};
use junco_syntax::source::Span;
use junco_syntax::syntax::Ident;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// An alias that unfolds into this many instances of itself is taken to have no end.
const MOST_INSTANCES: usize = 500;

/// The constructors of types, with their forms.
const CONSTRUCTORS: &[(&str, &str)] = &[
    ("->", "(-> Argument … Result)"),
    ("->*", "(->* (Required …) (Optional …) Result)"),
    ("All", "(All (variable …) Type)"),
    ("Boxof", "(Boxof Type)"),
    ("HashTable", "(HashTable Key Value)"),
    ("List", "(List Type …)"),
    ("Listof", "(Listof Type)"),
    ("Option", "(Option Type)"),
    ("Pairof", "(Pairof Car Cdr)"),
    ("Parameterof", "(Parameterof Type)"),
    ("Promise", "(Promise Type)"),
    ("Rec", "(Rec variable Type)"),
    ("Sum", "(Sum Left Right)"),
    ("U", "(U Type …)"),
    ("Values", "(Values Type …)"),
    ("Vector", "(Vector Type …), or (Vectorof Type) for any length"),
    ("Vectorof", "(Vectorof Type)"),
    ("case->", "(case-> (-> Argument … Result) …)"),
    ("quote", "'name"),
];

/// Whose text is being resolved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Author {
    #[default]
    User,
    /// A built-in's signature, in which `case->` overloads and `Dyn` stands for this type.
    Signature(Ty),
}

#[derive(Default)]
pub struct TypeResolver {
    pub errors: Vec<Diagnostic>,
    /// For the place of a procedure's type, the places of its parameters' types and its result's.
    arrow_parts: FxHashMap<Span, Vec<Span>>,
    author: Author,
    aliases: FxHashMap<TypeId, AliasId>,
    alias_spans: FxHashMap<AliasId, Span>,
    idents: FxHashMap<TyVar, Ident>,
    /// The type variables and `Rec` names in scope, innermost last.
    scope: Vec<(Ident, Name, Ty)>,
    unvalidated: Vec<AliasId>,
    finite: FxHashSet<Ty>,
    guarded: FxHashSet<Ty>,
}

impl TypeResolver {
    /// Takes in definitions that may refer to each other in any order.
    pub fn define(&mut self, types: &mut TypeTable, definitions: &[TypeDefinition]) {
        let mut bodies = Vec::new();
        for definition in definitions {
            let name = definition.name.clone();
            match &definition.kind {
                TypeDefinitionKind::Record { parameters, .. } => {
                    let params = parameters.iter().map(|p| self.new_var(types, p)).collect();
                    let invariant = vec![false; parameters.len()];
                    let header = RecordHeader {
                        name,
                        params,
                        invariant,
                        parent: None,
                        may_have_children: false,
                    };
                    types.records.insert(definition.id, header);
                }
                TypeDefinitionKind::Alias { parameters, body } => {
                    let params = parameters.iter().map(|p| self.new_var(types, p)).collect();
                    let alias =
                        TypeAlias { name: Some(name.clone()), binder: name, params, body: Ty::DYN };
                    let alias = self.new_alias(types, alias, definition.span);
                    self.aliases.insert(definition.id, alias);
                    bodies.push((alias, body));
                }
            }
        }
        for (alias, body) in bodies {
            let mark = self.enter(types, &types.aliases[alias].params.clone());
            types.aliases[alias].body = self.ty(types, body);
            self.leave(mark);
        }
        self.validate(types);
    }

    /// What cannot be resolved is reported, and becomes `Dyn`.
    pub fn resolve(&mut self, types: &mut TypeTable, syntax: &TypeSyntax, author: Author) -> Ty {
        self.author = author;
        let ty = self.ty(types, syntax);
        self.author = Author::User;
        self.validate(types);
        ty
    }

    /// Brings type variables into scope, until [`Self::leave`] is given the mark.
    pub fn enter(&mut self, types: &mut TypeTable, vars: &[TyVar]) -> usize {
        let mark = self.scope.len();
        for &var in vars {
            if let Some(&ident) = self.idents.get(&var) {
                self.scope.push((ident, types.var_names[var].clone(), types.var(var)));
            }
        }
        mark
    }

    pub fn leave(&mut self, mark: usize) {
        self.scope.truncate(mark);
    }

    /// The type variables in scope.
    pub fn variables(&self, types: &TypeTable) -> Vec<TyVar> {
        let mut vars: Vec<TyVar> =
            self.scope.iter().flat_map(|&(_, _, ty)| types.free(ty)).copied().collect();
        vars.sort_unstable();
        vars.dedup();
        vars
    }

    pub fn is_in_scope(&self, types: &TypeTable, var: TyVar) -> bool {
        self.scope.iter().any(|&(_, _, ty)| types.get(ty) == Type::Var(var))
    }

    /// A place that stands for a procedure's type, given those of its parameters and its result.
    /// Several procedures may come from one piece of text, so it differs from theirs.
    pub fn place_of_arrow(&mut self, near: Span, parts: Vec<Span>) -> Span {
        let mut place = near.or(parts.iter().fold(Span::NONE, |first, &part| first.or(part)));
        while self.arrow_parts.get(&place).is_some_and(|known| *known != parts) {
            place.end = place.end.wrapping_add(1);
        }
        self.arrow_parts.insert(place, parts);
        place
    }

    /// Where a procedure's type gives that of a parameter, or with `None` that of its result.
    pub fn part_of(&self, whole: Span, parameter: Option<usize>) -> Span {
        let Some((&result, params)) = self.arrow_parts.get(&whole).and_then(|p| p.split_last())
        else {
            return whole;
        };
        parameter.map_or(result, |index| *params.get(index).or(params.last()).unwrap_or(&whole))
    }

    fn new_var(&mut self, types: &mut TypeTable, name: &TypeName) -> TyVar {
        let var = types.var_names.push(name.name.clone());
        self.idents.insert(var, name.ident);
        var
    }

    fn new_alias(&mut self, types: &mut TypeTable, alias: TypeAlias, span: Span) -> AliasId {
        let id = types.aliases.push(alias);
        self.alias_spans.insert(id, span);
        self.unvalidated.push(id);
        id
    }

    fn fail(&mut self, error: Diagnostic) -> Ty {
        self.errors.push(error);
        Ty::DYN
    }

    fn variable(&self, name: &TypeName) -> Option<Ty> {
        let binds =
            |(ident, own, _): &&(Ident, Name, Ty)| *ident == name.ident && *own == name.name;
        self.scope.iter().rfind(binds).map(|&(_, _, ty)| ty)
    }

    fn ty(&mut self, types: &mut TypeTable, syntax: &TypeSyntax) -> Ty {
        match &syntax.kind {
            TypeSyntaxKind::Name(name) => self.named(types, name, syntax.span),
            TypeSyntaxKind::Other(text) if text == "#f" => Ty::FALSE,
            TypeSyntaxKind::Other(text) if text == "#t" => types.base(Atoms::TRUE),
            TypeSyntaxKind::Other(text) => {
                self.fail(Diagnostic::error(syntax.span, format!("expected a type, found {text}")))
            }
            TypeSyntaxKind::List(items) => with_stack(|| self.compound(types, items, syntax.span)),
        }
    }

    fn all(&mut self, types: &mut TypeTable, items: &[TypeSyntax]) -> Vec<Ty> {
        items.iter().map(|item| self.ty(types, item)).collect()
    }

    fn named(&mut self, types: &mut TypeTable, name: &TypeName, span: Span) -> Ty {
        if let Some(ty) = self.variable(name) {
            return ty;
        }
        if let Some(id) = name.defined {
            return self.defined(types, id, &[], span);
        }
        let atoms = match (&*name.name, self.author) {
            ("Dyn", Author::Signature(dynamic)) => return dynamic,
            ("Dyn", _) => return Ty::DYN,
            ("Any", _) => return Ty::ANY,
            ("Nothing", _) => return Ty::NOTHING,
            ("Num", _) => Atoms::NUMBER,
            ("Bool", _) => Atoms::BOOLEAN,
            ("Inexact", Author::Signature(_)) => Atoms::FLOAT | Atoms::COMPLEX,
            ("Whole", Author::Signature(_)) => Atoms::INTEGER | Atoms::FLOAT,
            (other, _) => match Atoms::NAMED.iter().find(|(known, _)| *known == other) {
                Some(&(_, atoms)) => atoms,
                None => return self.unknown(types, other, span),
            },
        };
        types.base(atoms)
    }

    fn unknown(&mut self, types: &TypeTable, name: &str, span: Span) -> Ty {
        if let Some((_, form)) = CONSTRUCTORS.iter().find(|(known, _)| *known == name) {
            return self.fail(Diagnostic::error(span, format!("{name}: expected {form}")));
        }
        let aliases = types.aliases.values().filter_map(|alias| alias.name.as_deref());
        let records = types.records.values().map(|record| &*record.name);
        // Looking through every name for every error would be quadratic.
        let own = aliases.chain(records).take(if self.errors.len() < 50 { usize::MAX } else { 0 });
        let familiar = match name {
            "Int" => Some("Integer"),
            "Flonum" | "Double" => Some("Float"),
            "Nat"
            | "Index"
            | "Byte"
            | "Exact-Nonnegative-Integer"
            | "Nonnegative-Integer"
            | "Positive-Integer" => Some("Natural"),
            "Positive-Real" | "Nonnegative-Real" => Some("Real"),
            "∀" => Some("All"),
            "→" => Some("->"),
            "Union" => Some("U"),
            "Bytes" => Some("Bytevector"),
            "Mutable-HashTable" | "Immutable-HashTable" => Some("(HashTable Key Value)"),
            "Promiseof" => Some("(Promise Type)"),
            "Maybe" => Some("(Option Type)"),
            "Pair" => Some("(Pairof Car Cdr)"),
            "Box" => Some("(Boxof Type)"),
            _ => BUILTIN_TYPES.iter().copied().find(|known| known.eq_ignore_ascii_case(name)),
        };
        let error = Diagnostic::error(span, format!("unknown type {name}"));
        let error = match familiar.or_else(|| closest(name, own.chain(BUILTIN_TYPES.to_vec()))) {
            Some(meant) => error.help(format!("did you mean {meant}?")),
            None if name.chars().count() == 1 => {
                error.help(format!("a type variable is bound by (All ({name}) …)"))
            }
            None => error,
        };
        self.fail(error)
    }

    fn defined(
        &mut self,
        types: &mut TypeTable,
        id: TypeId,
        items: &[TypeSyntax],
        span: Span,
    ) -> Ty {
        let arguments = self.all(types, items);
        let (name, wanted, ty) = match (self.aliases.get(&id), types.records.get(&id)) {
            (Some(&alias), _) => {
                let TypeAlias { binder, params, .. } = &types.aliases[alias];
                (binder, params.len(), Type::Alias(alias, arguments.into()))
            }
            (None, Some(RecordHeader { name, params, .. })) => {
                (name, params.len(), Type::Record(id, arguments.into()))
            }
            // Its definition was rejected, and that has been reported.
            (None, None) => return Ty::DYN,
        };
        if items.len() != wanted {
            let (wanted, given) = (super::counted(wanted, "argument"), items.len());
            let message = format!("the type {name} takes {wanted}, but is given {given}");
            return self.fail(Diagnostic::error(span, message));
        }
        types.intern(ty)
    }

    fn compound(&mut self, types: &mut TypeTable, items: &[TypeSyntax], span: Span) -> Ty {
        let head = items.first().and_then(as_name).filter(|head| self.variable(head).is_none());
        let is_infix = items.iter().skip(1).any(|item| is_word(item, "->"));
        let Some(head) = head.filter(|_| !is_infix) else {
            let error = Diagnostic::error(span, "expected a type");
            return self.fail(match items {
                [] => error.help("the type of the empty list is Null"),
                _ if is_infix => error.help("the arrow comes first: (-> Argument … Result)"),
                _ => error,
            });
        };
        if let Some(id) = head.defined {
            return self.defined(types, id, &items[1..], span);
        }
        if let Some(ty) = self.constructed(types, &head.name, &items[1..], span) {
            return ty;
        }
        if CONSTRUCTORS.iter().any(|(name, _)| *name == &*head.name) {
            return self.unknown(types, &head.name, span);
        }
        if BUILTIN_TYPES.contains(&&*head.name) {
            let message = format!("the type {} takes no arguments", head.name);
            return self.fail(Diagnostic::error(span, message));
        }
        self.unknown(types, &head.name, items[0].span)
    }

    fn constructed(
        &mut self,
        types: &mut TypeTable,
        head: &str,
        items: &[TypeSyntax],
        span: Span,
    ) -> Option<Ty> {
        Some(match (head, items) {
            ("quote", [datum]) => match &datum.kind {
                TypeSyntaxKind::Name(name) => types.intern(Type::Symbol(name.name.clone())),
                TypeSyntaxKind::List(items) if items.is_empty() => Ty::NULL,
                _ => return None,
            },
            ("->", [_, ..]) => {
                let arrow = self.arrow(types, items, span);
                types.procedure(vec![arrow])
            }
            ("->*", [required, optional, result]) => self.with_optional_arguments(
                types,
                as_list(required)?,
                as_list(optional)?,
                result,
                span,
            ),
            ("case->", [_, ..]) => {
                let mut arrows = Vec::new();
                for item in items {
                    let TypeSyntaxKind::List(parts) = &item.kind else { return None };
                    if parts.len() < 2 || !is_word(&parts[0], "->") {
                        return None;
                    }
                    arrows.push(self.arrow(types, &parts[1..], item.span));
                }
                let overloaded = self.author != Author::User;
                let constructor = ProcedureConstructor::Arrows;
                types.intern(Type::Procedure(Rc::new(ProcedureType {
                    arrows,
                    overloaded,
                    constructor,
                })))
            }
            ("All", [TypeSyntax { kind: TypeSyntaxKind::List(names), .. }, body]) => {
                let names: Vec<&TypeName> = names.iter().map(as_name).collect::<Option<_>>()?;
                let vars: Rc<[TyVar]> = names.iter().map(|n| self.new_var(types, n)).collect();
                let mark = self.enter(types, &vars);
                let inner = self.ty(types, body);
                self.leave(mark);
                if let Some(parts) = self.arrow_parts.get(&body.span).cloned() {
                    self.arrow_parts.insert(span, parts);
                }
                types.intern(Type::All(vars, inner))
            }
            ("Rec", [name, body]) => self.recursive(types, as_name(name)?, body, span),
            ("U" | "List" | "Values" | "Vector", _)
            | ("Listof" | "Vectorof" | "Boxof" | "Promise" | "Option" | "Parameterof", [_])
            | ("Pairof" | "Sum" | "HashTable" | "Parameterof", [_, _]) => {
                let parts = self.all(types, items);
                combine(types, head, &parts)
            }
            _ => return None,
        })
    }

    fn arrow(&mut self, types: &mut TypeTable, items: &[TypeSyntax], span: Span) -> Arrow {
        if let [items @ .., colon, tested] = items
            && is_word(colon, ":")
            && !items.is_empty()
        {
            let (arrow, tested) = (self.arrow(types, items, span), self.ty(types, tested));
            if arrow.params.len() != 1 || arrow.rest.is_some() {
                let error = Diagnostic::error(span, "a predicate takes one argument");
                self.fail(error.help("write (-> Any Boolean : Type)"));
                return arrow;
            }
            return Arrow { predicate: Some(Predicate::exactly(tested)), ..arrow };
        }
        let (params, rest, result) = match items {
            [params @ .., rest, star, result] if is_word(star, "*") => (params, Some(rest), result),
            _ => (&items[..items.len() - 1], None, &items[items.len() - 1]),
        };
        if self.author == Author::User {
            let places = params.iter().chain(rest).chain([result]).map(|part| part.span);
            self.arrow_parts.insert(span, places.collect());
        }
        Arrow {
            vars: Vec::new(),
            params: self.all(types, params),
            rest: rest.map(|rest| self.ty(types, rest)),
            result: self.ty(types, result),
            predicate: None,
        }
    }

    /// An arrow for each number of optional arguments. The last of those may be followed by `*`.
    fn with_optional_arguments(
        &mut self,
        types: &mut TypeTable,
        required: &[TypeSyntax],
        optional: &[TypeSyntax],
        result: &TypeSyntax,
        span: Span,
    ) -> Ty {
        let longest =
            self.arrow(types, &[required, optional, std::slice::from_ref(result)].concat(), span);
        let shorter = |count| Arrow::new(longest.params[..count].to_vec(), longest.result);
        let mut arrows: Vec<Arrow> = (required.len()..longest.params.len()).map(shorter).collect();
        arrows.push(longest);
        types.procedure_from(ProcedureConstructor::Optional, arrows)
    }

    fn recursive(
        &mut self,
        types: &mut TypeTable,
        name: &TypeName,
        body: &TypeSyntax,
        at: Span,
    ) -> Ty {
        let params = self.variables(types);
        let arguments = params.iter().map(|&var| types.var(var)).collect();
        let alias = TypeAlias { name: None, binder: name.name.clone(), params, body: Ty::DYN };
        let alias = self.new_alias(types, alias, at);
        let ty = types.intern(Type::Alias(alias, arguments));
        self.scope.push((name.ident, name.name.clone(), ty));
        types.aliases[alias].body = self.ty(types, body);
        self.scope.pop();
        ty
    }

    /// Rejects the new aliases that would send any walk over types round for ever.
    fn validate(&mut self, types: &mut TypeTable) {
        let mut instance = |alias: AliasId| {
            let params = types.aliases[alias].params.clone();
            let arguments = params.into_iter().map(|var| types.var(var)).collect();
            types.intern(Type::Alias(alias, arguments))
        };
        let instances: Vec<Ty> = self.unvalidated.drain(..).map(&mut instance).collect();
        for &ty in &instances {
            self.require_finite(types, ty);
        }
        for &ty in &instances {
            self.require_guarded(types, ty, &mut FxHashSet::default());
        }
    }

    fn reject(&mut self, types: &mut TypeTable, alias: AliasId, fault: &str, help: &str) {
        let message = format!("the type {} {fault}", types.aliases[alias].binder);
        let error = Diagnostic::error(self.alias_spans[&alias], message).help(help);
        types.aliases[alias].body = self.fail(error);
    }

    fn require_finite(&mut self, types: &mut TypeTable, ty: Ty) {
        let (mut pending, mut instances) = (vec![ty], FxHashMap::<AliasId, usize>::default());
        while let Some(ty) = pending.pop() {
            if !self.finite.insert(ty) {
                continue;
            }
            if let Type::Alias(alias, _) = types.get(ty) {
                let count = instances.entry(alias).or_default();
                *count += 1;
                if *count == MOST_INSTANCES {
                    let help = "where a type refers to itself, give it its own parameters";
                    self.reject(types, alias, "grows without end", help);
                }
            }
            pending.extend(types.parts(ty));
        }
    }

    fn require_guarded(&mut self, types: &mut TypeTable, ty: Ty, open: &mut FxHashSet<Ty>) {
        let kind = types.get(ty);
        if self.guarded.contains(&ty)
            || !matches!(kind, Type::Alias(..) | Type::Union(_) | Type::All(..))
        {
            return;
        }
        if let Type::Alias(alias, _) = kind
            && !open.insert(ty)
        {
            let help = "a type may refer to itself only inside a pair, a container or a procedure";
            self.guarded.insert(ty);
            return self.reject(types, alias, "is defined as itself", help);
        }
        for part in types.parts(ty) {
            with_stack(|| self.require_guarded(types, part, open));
        }
        self.guarded.insert(ty);
    }
}

fn combine(types: &mut TypeTable, head: &str, parts: &[Ty]) -> Ty {
    match head {
        "U" => types.union(parts.iter().copied()),
        "List" => types.list(parts, Ty::NULL),
        "Values" => types.values(parts),
        "Listof" => types.listof(parts[0]),
        "Vectorof" => types.container(TypeConstructor::Vector, parts),
        "Vector" => types.container(TypeConstructor::Tuple, parts),
        "Option" => types.union([Ty::FALSE, parts[0]]),
        "Parameterof" => types.parameter(parts[0], parts[parts.len() - 1]),
        "Boxof" => types.container(TypeConstructor::Box, parts),
        "Promise" => types.container(TypeConstructor::Promise, parts),
        "Pairof" => types.container(TypeConstructor::Pair, parts),
        "HashTable" => types.container(TypeConstructor::HashTable, parts),
        _ => {
            let left = types.container(TypeConstructor::Inl, &parts[..1]);
            let right = types.container(TypeConstructor::Inr, &parts[1..]);
            types.union([left, right])
        }
    }
}

fn as_name(syntax: &TypeSyntax) -> Option<&TypeName> {
    match &syntax.kind {
        TypeSyntaxKind::Name(name) => Some(name),
        _ => None,
    }
}

fn as_list(syntax: &TypeSyntax) -> Option<&[TypeSyntax]> {
    match &syntax.kind {
        TypeSyntaxKind::List(items) => Some(items),
        _ => None,
    }
}

fn is_word(syntax: &TypeSyntax, word: &str) -> bool {
    as_name(syntax).is_some_and(|name| &*name.name == word)
}
