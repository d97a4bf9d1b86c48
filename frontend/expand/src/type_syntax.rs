//! Types as they are written, and the declarations and definitions that hold them.

use super::binding::Binding;
use super::body::Declarations;
use super::index::Role;
use super::scan::{Block, Item, PendingType, Target};
use super::scopes::{Names, Space};
use super::{Expanded, Expander};
use junco_syntax::annotation::{
    BUILTIN_TYPES, FIRST_YIELDING_TYPE, MAX_TYPE_NESTING, TypeDefinition, TypeDefinitionKind,
    TypeName, TypeSyntax, TypeSyntaxKind,
};
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::syntax::{Ident, Stx, Symbol};
use std::rc::Rc;

impl Expander {
    pub(super) fn type_syntax(&mut self, stx: Stx) -> Expanded<TypeSyntax> {
        self.type_at_depth(stx, 0)
    }

    pub(super) fn optional_type(&mut self, stx: Option<Stx>) -> Expanded<Option<TypeSyntax>> {
        stx.map(|stx| self.type_syntax(stx)).transpose()
    }

    fn type_at_depth(&mut self, stx: Stx, depth: usize) -> Expanded<TypeSyntax> {
        let span = self.syntax.span(stx);
        if depth > MAX_TYPE_NESTING {
            let message = format!("nested too deeply: a type may have {MAX_TYPE_NESTING} levels");
            return Err(self.error(stx, message));
        }
        let kind = if let Some(ident) = self.syntax.ident(stx) {
            let name = self.type_name(ident);
            self.index_type(stx, name.defined);
            TypeSyntaxKind::Name(name)
        } else if let Some(items) = self.syntax.items(stx) {
            // A type takes more memory than the syntax that it is made from.
            self.spend(4 * items.len(), span)?;
            let items = items
                .into_iter()
                .map(|item| self.nested(span, |this| this.type_at_depth(item, depth + 1)));
            TypeSyntaxKind::List(items.collect::<Expanded<_>>()?)
        } else {
            TypeSyntaxKind::Other(self.syntax.show(stx))
        };
        Ok(TypeSyntax { kind, span })
    }

    fn type_name(&mut self, ident: Ident) -> TypeName {
        let as_type = self.scopes.resolve((ident, Space::Type), self.scopes.here()).binding;
        let (mut name, mut defined) = (self.syntax.name(ident).clone(), None);
        match as_type.or(self.resolve(ident).binding) {
            Some(Binding::Type(id)) => defined = Some(id),
            Some(Binding::BuiltinType(index)) => name = BUILTIN_TYPES[usize::from(index)].into(),
            Some(Binding::Keyword(keyword)) => name = keyword.name().into(),
            Some(Binding::Primitive(index)) => {
                name = self.primitives[usize::from(index)].name.into()
            }
            Some(Binding::Global(id)) if self.globals.get(id).builtin => {
                name = self.globals.get(id).name.clone();
            }
            Some(Binding::Macro(id)) if self.image.has_macro(id) => {
                name = self.image.macro_name(id).into()
            }
            _ => {}
        }
        TypeName { name, ident, defined }
    }

    pub(super) fn list_of(&mut self, element: TypeSyntax) -> TypeSyntax {
        let (symbol, span) = (self.syntax.intern("Listof"), element.span);
        let name = TypeName { name: "Listof".into(), ident: symbol.into(), defined: None };
        let head = TypeSyntax { kind: TypeSyntaxKind::Name(name), span };
        TypeSyntax { kind: TypeSyntaxKind::List(vec![head, element]), span }
    }

    /// Reads a block's types and declarations, now that every name in it is bound.
    pub(super) fn finish_types(
        &mut self,
        block: &Block,
        declarations: &mut Declarations,
    ) -> Expanded<()> {
        for pending in &block.types {
            let definition = self.type_definition(pending)?;
            self.unit.types.push(definition);
        }
        for &(name, annotation) in &block.declarations {
            self.index_name(Role::Declaration, name);
            let (ident, declared) = (self.name_in(":", name)?, self.type_syntax(annotation)?);
            let replaceable = self.scopes.at_top_level() && self.scopes.environment().open;
            if let Some(first) = declarations.insert(ident, declared).filter(|_| !replaceable) {
                return Err(self.declared_twice(ident, annotation, &first));
            }
        }
        Ok(())
    }

    /// `name` or `(name parameter …)`
    pub(super) fn type_head(&self, head: Stx) -> (Stx, Vec<Stx>) {
        match self.syntax.items(head).as_deref() {
            Some([name, parameters @ ..]) => (*name, parameters.to_vec()),
            _ => (head, Vec::new()),
        }
    }

    fn type_parameters(&mut self, who: &str, names: &[Stx]) -> Expanded<Vec<TypeName>> {
        names.iter().map(|&name| Ok(self.type_name(self.name_in(who, name)?))).collect()
    }

    /// Takes out of an import the newer names of built-in types that already mean something else.
    pub(super) fn without_yielding_types(&mut self, mut names: Rc<Names>) -> Rc<Names> {
        let environment = self.scopes.environment();
        let yields = |&(name, binding): &(&Symbol, &Binding)| {
            matches!(binding, Binding::BuiltinType(FIRST_YIELDING_TYPE..))
                && (environment.imports.contains_key(name)
                    || environment.definitions.contains_key(&((*name).into(), Space::Value)))
        };
        for name in names.iter().filter(yields).map(|(&name, _)| name).collect::<Vec<_>>() {
            Rc::make_mut(&mut names).remove(&name);
        }
        names
    }

    fn type_definition(&mut self, pending: &PendingType) -> Expanded<TypeDefinition> {
        let (id, name, kind) = match pending {
            PendingType::Alias { id, name, parameters, body } => {
                let parameters = self.type_parameters("define-type", parameters)?;
                (
                    *id,
                    *name,
                    TypeDefinitionKind::Alias { parameters, body: self.type_syntax(*body)? },
                )
            }
            PendingType::Record(record) => {
                let fields = record.fields.iter().map(|&(name, annotation)| {
                    Ok((self.syntax.name(name).clone(), self.optional_type(annotation)?))
                });
                let (descriptor, fields) = (record.descriptor, fields.collect::<Expanded<_>>()?);
                let parameters =
                    self.type_parameters("define-record-type", &record.type_parameters)?;
                let (is_strict, inheritance) = (record.is_strict, record.lineage.inheritance());
                (
                    record.id,
                    record.name,
                    TypeDefinitionKind::Record {
                        parameters,
                        is_strict,
                        descriptor,
                        fields,
                        inheritance,
                    },
                )
            }
        };
        let span = self.syntax.span(name);
        Ok(TypeDefinition { id, name: self.spelling(name).unwrap_or_default().into(), span, kind })
    }

    /// The type of what an item defines, from the definition itself or from a declaration.
    pub(super) fn declared_type(
        &mut self,
        item: &Item,
        declarations: &mut Declarations,
    ) -> Expanded<Option<TypeSyntax>> {
        let Target::Defined { name, annotation, .. } = item.target else { return Ok(None) };
        match (declarations.remove(&name), annotation) {
            (Some(first), Some(second)) => Err(self.declared_twice(name, second, &first)),
            (None, annotation) => self.optional_type(annotation),
            (declared, None) => Ok(declared),
        }
    }

    fn declared_twice(&self, name: Ident, second: Stx, first: &TypeSyntax) -> Diagnostic {
        self.error(second, format!("the type of {} is given twice", self.syntax.name(name)))
            .label(first.span, "first given here")
    }

    pub(super) fn unused_declarations(&self, declarations: &Declarations) -> Vec<Diagnostic> {
        let error = |(&name, declared): (&Ident, &TypeSyntax)| {
            let name = self.syntax.name(name);
            Diagnostic::error(declared.span, format!("{name} is declared, but not defined here"))
        };
        let mut errors: Vec<_> = declarations.iter().map(error).collect();
        errors.sort_by_key(|error| error.span.start);
        errors
    }
}
