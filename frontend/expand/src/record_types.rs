//! What the expander remembers of each record type, and the forms that name one.
//!
//! The test for a type that can be extended has two steps: the quick comparison that every record
//! type has, and then a search of the value's ancestors. Once a closed program is known to extend
//! the type nowhere, the second step is taken out again.

use super::binding::{Binding, Keyword};
use super::scopes::Space;
use super::{Expanded, Expander};
use junco_syntax::Name;
use junco_syntax::annotation::{
    Inheritance, TypeDefinitionKind, TypeId, TypeName, TypeSyntax, TypeSyntaxKind, Variable,
};
use junco_syntax::core::{ExprId, ExprKind, VarId};
use junco_syntax::literal::{Literal, Node};
use junco_syntax::source::Span;
use junco_syntax::syntax::{Datum, Stx};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

const SUPPORT: &str = "(junco internal rnrs records)";

pub struct Lineage {
    pub id: TypeId,
    /// Holds the type's number.
    pub descriptor: Variable,
    pub parent: Parent,
    pub offset: Offset,
    pub own_fields: usize,
    pub protocol: Option<Variable>,
    /// R7RS's types always are.
    pub is_sealed: bool,
    /// Typed code trusts its fields, so only its own procedures may fill them.
    pub is_typed: bool,
}

pub enum Parent {
    None,
    Named(Rc<Lineage>),
    /// Known only at run time, when these hold its two descriptors.
    Computed {
        rtd: Variable,
        rcd: Variable,
    },
}

/// How many fields a type inherits.
#[derive(Clone, Copy)]
pub enum Offset {
    Known(usize),
    Held(Variable),
}

impl Lineage {
    /// As far as the program's text tells. Whether it is extensible is settled at the end of the unit.
    pub fn inheritance(&self) -> Inheritance {
        let chain = self.root_first();
        let ancestors = chain.iter().rev().skip(1);
        Inheritance {
            inherited_fields: ancestors.clone().map(|level| level.own_fields).sum(),
            ancestors: ancestors.map(|level| level.id).collect(),
            is_extensible: false,
        }
    }
    /// Its named ancestors, and then itself.
    pub fn root_first(&self) -> Vec<&Lineage> {
        let mut chain: Vec<_> = std::iter::successors(Some(self), |type_| match &type_.parent {
            Parent::Named(parent) => Some(&**parent),
            _ => None,
        })
        .collect();
        chain.reverse();
        chain
    }
}

#[derive(Default)]
pub struct RecordTypes {
    by_id: FxHashMap<TypeId, Rc<Lineage>>,
    /// Those that are named as a parent, or whose descriptor a program asks for.
    exposed: FxHashSet<TypeId>,
    /// The first definition with each uid. A second makes the same type, and may extend it.
    by_uid: FxHashMap<Name, TypeId>,
    /// Those whose instances may also be of some other type: a second with the uid, or a condition.
    overlapping: FxHashSet<TypeId>,
    /// The present unit has used R6RS's form.
    pub is_unsettled: bool,
}

impl RecordTypes {
    pub fn add(&mut self, lineage: Rc<Lineage>) {
        if matches!(lineage.offset, Offset::Held(_)) {
            self.overlapping.insert(lineage.id);
        }
        self.by_id.insert(lineage.id, lineage);
    }

    pub fn note_uid(&mut self, id: TypeId, uid: Name) {
        self.overlapping.insert(id);
        // The uids of the standard conditions, which the libraries extend, are their names.
        if uid.starts_with('&') {
            self.exposed.insert(id);
        }
        match *self.by_uid.entry(uid).or_insert(id) {
            first if first == id => {}
            first => self.exposed.extend([first, id]),
        }
    }

    pub fn expose(&mut self, id: TypeId) {
        self.exposed.insert(id);
    }
}

impl Expander {
    /// `None` for a variable, which should hold a record-type descriptor, as `&error` does.
    pub(super) fn named_record(&mut self, who: &str, name: Stx) -> Expanded<Option<Rc<Lineage>>> {
        let ident = self.name_in(who, name)?;
        let as_type = self.scopes.resolve((ident, Space::Type), self.scopes.here());
        if as_type.depth > 0 && !self.is_in_reach(&as_type) {
            return Err(self.out_of_reach(name));
        }
        let binding = as_type.binding.or(self.resolve(ident).binding);
        self.index_as(super::index::Role::Use, name, binding);
        match binding {
            Some(Binding::Type(id)) if let Some(lineage) = self.record_types.by_id.get(&id) => {
                Ok(Some(lineage.clone()))
            }
            Some(Binding::Local(_) | Binding::Global(_)) => Ok(None),
            _ => Err(self.expected(who, "the name of a record type", name)),
        }
    }

    /// `record-type-descriptor` and `record-constructor-descriptor`.
    pub(super) fn descriptor_form(&mut self, keyword: Keyword, name: Stx) -> Expanded<ExprId> {
        let (who, span) = (keyword.name(), self.syntax.span(name));
        let wants_type = keyword == Keyword::RecordTypeDescriptor;
        let form = match self.named_record(who, name)? {
            Some(lineage) if lineage.is_typed => {
                return Err(self.expected(who, "a record type without typed fields", name));
            }
            Some(lineage) if wants_type => {
                self.record_types.expose(lineage.id);
                self.type_descriptor(&lineage, span)
            }
            Some(lineage) => self.constructor_descriptor(&lineage, span),
            None if wants_type => {
                let who = self.syntax.symbol(who, span);
                let operands = [self.quoted(who, span), name];
                self.call_support("named-rtd", &operands, span)
            }
            None => {
                let operands = [name, self.boolean(false, span), self.boolean(false, span)];
                self.call_support("make-record-constructor-descriptor", &operands, span)
            }
        };
        self.expression(form)
    }

    pub(super) fn type_descriptor(&mut self, lineage: &Lineage, span: Span) -> Stx {
        let number = self.mention(lineage.descriptor, span);
        self.call_support("type->rtd", &[number], span)
    }

    pub(super) fn constructor_descriptor(&mut self, lineage: &Lineage, span: Span) -> Stx {
        let chain = lineage.root_first();
        let mut descriptor = match chain[0].parent {
            Parent::Computed { rcd, .. } => self.mention(rcd, span),
            _ => self.boolean(false, span),
        };
        for level in chain {
            let operands =
                [self.type_descriptor(level, span), descriptor, self.protocol_of(level, span)];
            descriptor = self.call_support("make-record-constructor-descriptor", &operands, span);
        }
        descriptor
    }

    pub(super) fn protocol_of(&mut self, lineage: &Lineage, span: Span) -> Stx {
        match lineage.protocol {
            Some(protocol) => self.mention(protocol, span),
            None => self.boolean(false, span),
        }
    }

    /// `(%instance? type value)`, and `(%field type value (1 …))`, whose index is the length of the list
    /// and counts inherited fields too. `match` takes records apart with them.
    pub(super) fn record_pattern(
        &mut self,
        name: Stx,
        value: Stx,
        index: Option<Stx>,
    ) -> Expanded<ExprId> {
        let (who, span) = ("match", self.syntax.span(name));
        let lineage = self.named_record(who, name)?;
        let lineage =
            lineage.ok_or_else(|| self.expected(who, "the name of a record type", name))?;
        let (object, value) = (self.form.vars.push("record".into()), self.expression(value)?);
        let mut body = self.instance_test(&lineage, object);
        if let Some(index) = index {
            let index = self.syntax.length(index).unwrap_or_default();
            let primitive = match lineage.offset {
                Offset::Known(inherited) if index >= inherited + lineage.own_fields => {
                    return Err(self.error(name, "match: this record type has too few fields"));
                }
                Offset::Known(_) => "%record-ref",
                Offset::Held(_) => "%record-field",
            };
            let operands = vec![self.add(ExprKind::Local(object), span), self.index(index, span)];
            let field = self.call_primitive(primitive, operands, span);
            let otherwise = self.atom(Node::Boolean(false), span);
            body = self.add(ExprKind::If(body, field, otherwise), span);
        }
        Ok(self.add(ExprKind::Let(vec![(object, value)], body), span))
    }

    pub(super) fn instance_test(&mut self, lineage: &Lineage, object: VarId) -> ExprId {
        let call = |this: &mut Self, primitive| {
            let object = this.add(ExprKind::Local(object), Span::NONE);
            let operands = vec![object, this.variable(lineage.descriptor, Span::NONE)];
            this.call_primitive(primitive, operands, Span::NONE)
        };
        let is_exactly = call(self, "%record-of?");
        if lineage.is_sealed {
            return is_exactly;
        }
        let (yes, extends) =
            (self.atom(Node::Boolean(true), Span::NONE), call(self, "%record-extends?"));
        let test = self.add(ExprKind::If(is_exactly, yes, extends), Span::NONE);
        self.annotations.subtype_tests.push((test, lineage.id));
        test
    }

    /// For a type that nothing can extend, takes out the search of ancestors. The checker takes
    /// record types to be disjoint unless one names the other as an ancestor, so to it a type that may
    /// overlap others is `Dyn`.
    pub(super) fn settle_record_types(&mut self) {
        if !std::mem::take(&mut self.record_types.is_unsettled) {
            return;
        }
        let reflection = [
            self.image.export("(rnrs records inspection)", "record-rtd"),
            self.image.export(SUPPORT, "make-record-type-descriptor"),
            self.image.export(super::procedural::RECIPES, "recipe->descriptor"),
        ];
        let mentions = || self.unit.forms.iter().flat_map(|(form, _)| form.mentioned_globals());
        let all_exposed = self.unit.open
            || self.scopes.environments[self.scopes.current].open
            || mentions().any(|id| reflection.contains(&Some(Binding::Global(id))));
        let RecordTypes { by_id, exposed, overlapping, .. } = &mut self.record_types;
        if all_exposed {
            exposed.extend(self.unit.types.iter().map(|definition| definition.id));
        }
        let is_final =
            |id: &TypeId| by_id.get(id).is_none_or(|t| t.is_sealed || !exposed.contains(id));
        let is_distinct = |id: &TypeId| !overlapping.contains(id);
        for (form, notes) in &mut self.unit.forms {
            for (test, _) in notes.subtype_tests.drain(..).filter(|(_, id)| is_final(id)) {
                if let ExprKind::If(is_exactly, ..) = form.exprs[test].kind {
                    let spare = ExprKind::Literal(Literal::atom(Node::Void));
                    form.exprs[test].kind =
                        std::mem::replace(&mut form.exprs[is_exactly].kind, spare);
                }
            }
            notes.record_procedures.retain(|_, (id, _)| is_distinct(id));
        }
        let ident = self.syntax.intern("Dyn").into();
        for definition in &mut self.unit.types {
            if let TypeDefinitionKind::Record { inheritance, .. } = &mut definition.kind {
                inheritance.is_extensible = !is_final(&definition.id);
            }
            if is_distinct(&definition.id) {
                continue;
            }
            let kind = TypeSyntaxKind::Name(TypeName { name: "Dyn".into(), ident, defined: None });
            let body = TypeSyntax { kind, span: definition.span };
            definition.kind = TypeDefinitionKind::Alias { parameters: Vec::new(), body };
        }
    }

    pub(super) fn mention(&mut self, variable: Variable, span: Span) -> Stx {
        self.fixed_at("hidden", Some(variable.into()), span)
    }

    pub(super) fn fixed_at(&mut self, name: &str, binding: Option<Binding>, span: Span) -> Stx {
        let ident = self.scopes.fix(self.syntax.intern(name), binding);
        self.syntax.add(Datum::Ident(ident), span)
    }

    pub(super) fn boolean(&mut self, flag: bool, span: Span) -> Stx {
        self.syntax.leaf(Node::Boolean(flag), span)
    }

    pub(super) fn quoted(&mut self, datum: Stx, span: Span) -> Stx {
        let quote = self.fixed_at("quote", Some(Binding::Keyword(Keyword::Quote)), span);
        self.syntax.proper_list(&[quote, datum], span)
    }

    /// A use of a primitive, or of what the library of records exports.
    pub(super) fn call_support(&mut self, name: &str, operands: &[Stx], span: Span) -> Stx {
        let primitive = self.primitives.iter().position(|primitive| primitive.name == name);
        let binding = match primitive {
            Some(index) => Some(Binding::Primitive(index as u16)),
            None => self.image.export(SUPPORT, name),
        };
        let operator = self.fixed_at(name, binding, span);
        self.syntax.proper_list(&[&[operator], operands].concat(), span)
    }

    /// `(%symbol-among who (symbol …) name)` quotes the name if it is spelt like one of the symbols,
    /// whatever it is bound to. R6RS's enumerations need that, and `syntax-rules` compares bindings.
    pub(super) fn symbol_among(&mut self, who: Stx, symbols: Stx, name: Stx) -> Expanded<ExprId> {
        let choices = self.syntax.items(symbols).unwrap_or_default();
        let spelling = self.spelling(name);
        if spelling.is_none() || !choices.iter().any(|&choice| self.spelling(choice) == spelling) {
            let choices = format!("one of {}", self.syntax.show(symbols));
            return Err(self.expected(&self.syntax.show(who), &choices, name));
        }
        self.quote(name, self.syntax.span(name))
    }
}
