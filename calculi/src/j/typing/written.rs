//! Reads the types that annotations and junco's own checker write, as types of the notes.

use super::types::{Solution, T, Type, nothing};
use crate::terms::tree::deeper;
use junco_syntax::Name;
use junco_syntax::annotation::{
    BUILTIN_TYPES, TypeDefinition, TypeDefinitionKind, TypeSyntax, TypeSyntaxKind,
};
use junco_syntax::read::{Text, read};
use junco_syntax::syntax::{Stx, Syntax};
use rustc_hash::FxHashMap;

/// Aliases can make a type exponentially larger than its text. One with more parts stays as written.
const MAX_PARTS: usize = 5_000;

/// A type as it is written.
pub fn text_of(annotation: &TypeSyntax) -> String {
    match &annotation.kind {
        TypeSyntaxKind::Name(name) => name.name.to_string(),
        TypeSyntaxKind::List(items) => {
            format!("({})", Vec::from_iter(items.iter().map(text_of)).join(" "))
        }
        TypeSyntaxKind::Other(text) => text.clone(),
    }
}

pub struct Reader {
    /// The parameters and the text of each `define-type`.
    aliases: FxHashMap<Name, (Vec<Name>, String)>,
}

impl Reader {
    pub fn new(definitions: &[TypeDefinition]) -> Self {
        let aliases = definitions.iter().filter_map(|definition| match &definition.kind {
            TypeDefinitionKind::Alias { parameters, body } => {
                let parameters = parameters.iter().map(|a| a.name.clone()).collect();
                Some((definition.name.clone(), (parameters, text_of(body))))
            }
            _ => None,
        });
        Reader { aliases: aliases.collect() }
    }

    pub fn read(&self, text: &str) -> Type {
        let mut reading =
            Reading { reader: self, syntax: Syntax::default(), open: vec![], parts: 0 };
        reading.text(text).unwrap_or_else(|| T::Other(text.to_owned()).into())
    }
}

struct Reading<'a> {
    reader: &'a Reader,
    syntax: Syntax,
    /// The aliases that are being expanded.
    open: Vec<Name>,
    parts: usize,
}

impl Reading<'_> {
    fn text(&mut self, text: &str) -> Option<Type> {
        let stx = read(&mut Text::new(text, 0), &mut self.syntax, &mut false).ok()??;
        self.part(stx)
    }

    /// `None` if it is too large, or mentions an alias that is being expanded.
    fn part(&mut self, stx: Stx) -> Option<Type> {
        self.parts = Some(self.parts + 1).filter(|&parts| parts < MAX_PARTS)?;
        let items = self.syntax.items(stx).unwrap_or_else(|| vec![stx]);
        let name = |syntax: &Syntax, stx| syntax.ident(stx).map(|ident| syntax.name(ident).clone());
        let other = |syntax: &Syntax| Some(T::Other(syntax.show(stx)).into());
        let Some(head) = items.first().and_then(|&head| name(&self.syntax, head)) else {
            return other(&self.syntax);
        };
        if let ("All", &[_, bound, body]) = (&*head, &items[..]) {
            let bound = self.syntax.items(bound)?.into_iter().map(|a| name(&self.syntax, a));
            return Some(T::All(bound.collect::<Option<_>>()?, deeper(|| self.part(body))?).into());
        }
        let parts = items[1..].iter().map(|&item| deeper(|| self.part(item)));
        let parts: Vec<Type> = parts.collect::<Option<_>>()?;
        if let Some((parameters, body)) = self.reader.aliases.get(&head) {
            if self.open.contains(&head) {
                return None;
            }
            self.open.push(head);
            let body = self.text(body);
            self.open.pop();
            let arguments: Solution = parameters.iter().cloned().zip(parts).collect();
            return match body {
                None if self.open.is_empty() => other(&self.syntax),
                _ => Some(body?.instantiate(&arguments)),
            };
        }
        // These mark a rest parameter and a predicate.
        let is_plain =
            !parts.iter().any(|t| matches!(&**t, T::Var(a) if matches!(&**a, "*" | ":")));
        Some(Type::from(match (&*head, &parts[..]) {
            ("Fixnum" | "Natural" | "Integer", []) => T::Nat,
            ("Num" | "Number" | "Real" | "Exact-Rational", []) => T::Num,
            ("Bool" | "Boolean" | "True" | "False", []) => T::Bool,
            ("Void", []) => T::Unit,
            ("String", []) => T::Str,
            ("Any", []) => T::Any,
            ("Dyn", []) => T::Dyn,
            ("Nothing" | "U", _) => {
                return Some(parts.iter().fold(nothing(), |all, t| all.union(t)));
            }
            ("Pairof", [a, b]) => T::Product(a.clone(), b.clone()),
            ("Sum", [a, b]) => T::Sum(a.clone(), b.clone()),
            ("Boxof", [content]) => T::Box(content.clone()),
            ("->", [from @ .., to]) if is_plain => T::Arrow(from.to_vec(), to.clone()),
            (_, []) if !BUILTIN_TYPES.contains(&&*head) => T::Var(head),
            _ => return other(&self.syntax),
        }))
    }
}
