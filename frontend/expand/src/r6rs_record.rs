//! R6RS's form of `define-record-type`, which makes up names and has parents and protocols.
//!
//! Its predicate and accessors are those of `record`. The rest is written as syntax, in terms of
//! `(junco internal rnrs records)`.

use super::binding::{Binding, Keyword};
use super::lambda::Parameter;
use super::record::{Record, WHO};
use super::record_types::{Lineage, Offset, Parent};
use super::scan::{Block, Initialiser, PendingType, Target};
use super::{Expanded, Expander};
use junco_syntax::annotation::{RecordRole, Variable};
use junco_syntax::literal::Node;
use junco_syntax::source::Span;
use junco_syntax::syntax::{Datum, Ident, Stx};
use rustc_hash::FxHashMap;
use std::rc::Rc;

const CLAUSES: &[&str] =
    &["fields", "parent", "protocol", "sealed", "opaque", "nongenerative", "parent-rtd"];

struct Field {
    name: Ident,
    annotation: Option<Stx>,
    accessor: Stx,
    mutator: Option<Stx>,
}

#[derive(Default)]
struct Clauses {
    fields: Vec<Field>,
    parent: Option<Stx>,
    /// The expressions for the parent's two descriptors.
    parent_rtd: Option<(Stx, Stx)>,
    protocol: Option<Stx>,
    is_sealed: bool,
    is_opaque: bool,
    /// With the uid, if one is given.
    nongenerative: Option<Option<Stx>>,
    /// Some field has a type, of its own or inherited.
    is_typed: bool,
    /// The form stands in `typed`.
    is_strict: bool,
}

impl Expander {
    /// R7RS's third operand is a name and never a clause, so no form can be read both ways.
    pub(super) fn is_r6rs_record(&mut self, operands: &[Stx]) -> bool {
        match *operands {
            [] => false,
            [_] => true,
            [_, only] => self.clause_name(only).is_some(),
            [_, first, second, ..] => {
                self.clause_name(first).is_some() && self.syntax.pair(second).is_some()
            }
        }
    }

    /// The word that starts a clause or a field, as it was before any renaming import.
    fn leading_word(&mut self, stx: Stx) -> Option<String> {
        let head = self.syntax.pair(stx)?.0;
        match self.binding(head) {
            Some(Binding::Macro(id)) if self.image.has_macro(id) => {
                Some(self.image.macro_name(id).to_owned())
            }
            _ => self.spelling(head).map(str::to_owned),
        }
    }

    fn clause_name(&mut self, clause: Stx) -> Option<&'static str> {
        let word = self.leading_word(clause)?;
        CLAUSES.iter().copied().find(|&name| name == word)
    }

    pub(super) fn define_r6rs_record(
        &mut self,
        head: Stx,
        clauses: &[Stx],
        span: Span,
        block: &mut Block,
    ) -> Expanded<()> {
        let (name, constructor, predicate) = match self.syntax.items(head).as_deref() {
            Some(&[name, constructor, predicate]) => (name, constructor, predicate),
            None if self.syntax.ident(head).is_some() => {
                (head, self.made_up(head, "make-", "")?, self.made_up(head, "", "?")?)
            }
            _ => return Err(self.expected(WHO, "a name or (name constructor predicate)", head)),
        };
        let ident = self.name_in(WHO, name)?;
        let title = self.syntax.name(ident).clone();
        let mut clauses = self.clauses(name, clauses)?;
        clauses.is_strict = block.typed;

        // The parent is looked up first, since the new type may take its name.
        let parent = self.parent(&clauses, span, block)?;
        self.protect_typed_fields(name, &parent, &mut clauses)?;
        let id = self.define_type(ident, true, block);
        self.index_definition(name, Binding::Type(id));
        self.record_types.is_unsettled = true;
        if let Some(uid) = clauses.nongenerative.flatten().and_then(|uid| self.syntax.ident(uid)) {
            self.record_types.note_uid(id, self.syntax.name(uid).clone());
        }
        let uid = clauses.nongenerative.map(|uid| {
            uid.unwrap_or_else(|| self.syntax.symbol(&format!("{title}#{}", id.as_u32()), span))
        });
        let derivation = self.derivation(name, uid, &parent, &clauses, span);
        let derivation = self.outside_typed(derivation, &clauses, span);
        let protocol = clauses.protocol.map(|value| self.outside_typed(value, &clauses, span));
        let lineage = Rc::new(Lineage {
            id,
            descriptor: self.hidden_value(&title, derivation, span, block),
            offset: self.offset(&parent, span, block),
            own_fields: clauses.fields.len(),
            protocol: protocol.map(|value| self.hidden_value("protocol", value, span, block)),
            parent,
            is_sealed: clauses.is_sealed,
            is_typed: clauses.is_typed,
        });
        self.record_types.add(lineage.clone());
        let record = Rc::new(Record {
            id,
            name,
            type_parameters: Vec::new(),
            is_strict: block.typed,
            title: title.to_string(),
            descriptor: lineage.descriptor,
            fields: clauses.fields.iter().map(|field| (field.name, field.annotation)).collect(),
            mutable: clauses.fields.iter().map(|field| field.mutator.is_some()).collect(),
            lineage: lineage.clone(),
        });
        block.types.push(PendingType::Record(record.clone()));

        self.define_record_procedure(&record, predicate, RecordRole::Predicate, block)?;
        for (index, field) in clauses.fields.iter().enumerate() {
            let accessor = RecordRole::Accessor(index);
            self.define_record_procedure(&record, field.accessor, accessor, block)?;
            if let Some(mutator) = field.mutator {
                self.define_record_procedure(&record, mutator, RecordRole::Modifier(index), block)?;
            }
        }
        let count = lineage.inheritance().inherited_fields + lineage.own_fields;
        let role = RecordRole::Constructor((0..count).collect());
        let has_protocol = lineage.root_first().iter().any(|level| level.protocol.is_some());
        if matches!(lineage.offset, Offset::Known(_)) && !has_protocol {
            return self.define_record_procedure(&record, constructor, role, block);
        }
        // Protocols are untyped code, so they fill typed fields through a constructor that checks them.
        let checking = clauses.is_typed.then(|| {
            let variable = self.hidden_variable("new");
            block.push(
                Target::Hidden(variable),
                Initialiser::RecordProcedure(record, role, ident),
                span,
            );
            variable
        });
        let value = self.inheriting_constructor(&lineage, checking, span);
        let value = Initialiser::Expression(self.outside_typed(value, &clauses, span));
        // Its type is whatever is declared for it, and otherwise `Dyn`.
        let was_typed = std::mem::take(&mut block.typed);
        let name = Parameter { name: constructor, annotation: None };
        let defined = self.define(WHO, name, value, span, block);
        block.typed = was_typed;
        defined
    }

    /// Typed code trusts a field that has a type, so neither inspection nor a second definition with the
    /// same uid may reach it.
    fn protect_typed_fields(
        &self,
        name: Stx,
        parent: &Parent,
        clauses: &mut Clauses,
    ) -> Expanded<()> {
        clauses.is_typed = clauses.fields.iter().any(|field| field.annotation.is_some())
            || matches!(parent, Parent::Named(parent) if parent.is_typed);
        if !clauses.is_typed {
            return Ok(());
        }

        clauses.nongenerative = clauses.nongenerative.map(|_| None);
        match parent {
            Parent::None => Ok(()),
            Parent::Named(parent) if matches!(parent.offset, Offset::Known(_)) => Ok(()),
            _ => {
                let message =
                    "a record with typed fields cannot extend a condition type or a descriptor";
                let error = self.error(name, format!("{WHO}: {message}"));
                Err(error.help("leave out the types, or keep a typed record in one of its fields"))
            }
        }
    }

    /// Descriptors and protocols have no types, so they are untyped code wherever they stand.
    fn outside_typed(&mut self, value: Stx, clauses: &Clauses, span: Span) -> Stx {
        if !clauses.is_typed && !clauses.is_strict {
            return value;
        }
        let untyped = self.fixed_at("untyped", Some(Binding::Keyword(Keyword::Untyped)), span);
        self.syntax.proper_list(&[untyped, value], span)
    }

    /// A name that is spelt around the record's, and is visible wherever that is.
    pub(super) fn made_up(&mut self, name: Stx, before: &str, after: &str) -> Expanded<Stx> {
        let ident = self.name_in(WHO, name)?;
        let symbol = self.syntax.intern(&format!("{before}{}{after}", self.syntax.name(ident)));
        let sibling = self.scopes.sibling(ident, symbol);
        Ok(self.syntax.add(Datum::Ident(sibling), self.syntax.span(name)))
    }

    fn clauses(&mut self, name: Stx, forms: &[Stx]) -> Expanded<Clauses> {
        let (mut clauses, mut seen) = (Clauses::default(), FxHashMap::default());
        for &form in forms {
            let Some(word) = self.clause_name(form) else {
                let kinds = format!("one of the clauses {}", CLAUSES.join(", "));
                return Err(self.expected(WHO, &kinds, form));
            };
            let subject = if word == "parent-rtd" { "parent" } else { word };
            if let Some(first) = seen.insert(subject, form) {
                let error = self.error(form, format!("{WHO}: a second {subject} clause"));
                return Err(error.label(self.syntax.span(first), "the first is here"));
            }
            let items = self.syntax.items(form).unwrap_or_default();
            match (word, items.get(1..)) {
                ("fields", Some(fields)) => {
                    let fields = fields.iter().map(|&field| self.field(name, field));
                    clauses.fields = fields.collect::<Expanded<_>>()?;
                }
                ("parent", Some(&[parent])) => clauses.parent = Some(parent),
                ("parent-rtd", Some(&[rtd, rcd])) => clauses.parent_rtd = Some((rtd, rcd)),
                ("protocol", Some(&[protocol])) => {
                    clauses.protocol = Some(protocol).filter(|&value| !self.is_false(value))
                }
                ("sealed", Some(&[flag])) => clauses.is_sealed = self.flag(flag)?,
                ("opaque", Some(&[flag])) => clauses.is_opaque = self.flag(flag)?,
                ("nongenerative", Some(&[])) => clauses.nongenerative = Some(None),
                ("nongenerative", Some(&[uid])) if self.is_false(uid) => {}
                ("nongenerative", Some(&[uid])) => {
                    self.name_in(WHO, uid)?;
                    clauses.nongenerative = Some(Some(uid));
                }
                _ => return Err(self.expected(WHO, clause_usage(word), form)),
            }
        }
        Ok(clauses)
    }

    fn flag(&self, stx: Stx) -> Expanded<bool> {
        match self.syntax[stx] {
            Datum::Constant(index) if let Node::Boolean(flag) = *self.syntax.constant(index) => {
                Ok(flag)
            }
            _ => Err(self.expected(WHO, "#t or #f", stx)),
        }
    }

    fn field(&mut self, record: Stx, spec: Stx) -> Expanded<Field> {
        let (word, items) = (self.leading_word(spec), self.syntax.items(spec).unwrap_or_default());
        let (name, is_mutable, given) = match (word.as_deref(), &items[..]) {
            (_, &[_, colon, _]) if self.is_keyword(colon, Keyword::Colon) => (spec, false, &[][..]),
            (None, []) => (spec, false, &[][..]),
            (Some("immutable"), [_, name, given @ ..]) if given.len() <= 1 => (*name, false, given),
            (Some("mutable"), [_, name, given @ ..]) if given.len() <= 2 => (*name, true, given),
            _ => {
                let forms = "a name, (immutable name accessor) or (mutable name accessor mutator)";
                return Err(self.expected(WHO, forms, spec));
            }
        };
        let Parameter { name, annotation } = match self.syntax.pair(name) {
            Some(_) => self.parameter(name)?,
            None => Parameter { name, annotation: None },
        };
        let name = self.name_in(WHO, name)?;
        let spelling = self.syntax.name(name).clone();
        let mut procedure = |position: usize, ending: &str| match given.get(position) {
            Some(&name) => Ok(name),
            None => self.made_up(record, "", &format!("-{spelling}{ending}")),
        };
        let accessor = procedure(0, "")?;
        let mutator = is_mutable.then(|| procedure(1, "-set!")).transpose()?;
        Ok(Field { name, annotation, accessor, mutator })
    }

    fn hidden_value(&mut self, name: &str, value: Stx, span: Span, block: &mut Block) -> Variable {
        let variable = self.hidden_variable(name);
        block.push(Target::Hidden(variable), Initialiser::Expression(value), span);
        variable
    }

    fn parent(&mut self, clauses: &Clauses, span: Span, block: &mut Block) -> Expanded<Parent> {
        let (rtd, rcd) = match (clauses.parent, clauses.parent_rtd) {
            (Some(name), _) => match self.named_record(WHO, name)? {
                Some(parent) if parent.is_typed && parent.is_sealed => {
                    return Err(self.expected(
                        WHO,
                        "a parent that R6RS's form defines, unsealed",
                        name,
                    ));
                }
                Some(parent) => {
                    self.record_types.expose(parent.id);
                    return Ok(Parent::Named(parent));
                }
                None => (name, self.boolean(false, span)),
            },
            (None, Some(descriptors)) => descriptors,
            (None, None) => return Ok(Parent::None),
        };
        let rtd = self.hidden_value("parent", rtd, span, block);
        Ok(Parent::Computed { rtd, rcd: self.hidden_value("parent", rcd, span, block) })
    }

    /// The expression that makes the type and gives its number.
    fn derivation(
        &mut self,
        name: Stx,
        uid: Option<Stx>,
        parent: &Parent,
        clauses: &Clauses,
        span: Span,
    ) -> Stx {
        let who = self.syntax.symbol(WHO, span);
        let parent = match parent {
            Parent::None => self.boolean(false, span),
            Parent::Named(parent) => self.mention(parent.descriptor, span),
            Parent::Computed { rtd, .. } => {
                let operands = [self.quoted(who, span), self.mention(*rtd, span)];
                self.call_support("parent-type", &operands, span)
            }
        };
        let traits = [
            who,
            name,
            self.boolean(clauses.is_sealed, span),
            if clauses.is_typed {
                self.syntax.symbol("typed", span)
            } else {
                self.boolean(clauses.is_opaque, span)
            },
        ];
        let traits = self.syntax.proper_list(&traits, span);
        let uid = uid.unwrap_or_else(|| self.boolean(false, span));
        let fields = clauses.fields.iter().map(|field| {
            let word = if field.mutator.is_some() { "mutable" } else { "immutable" };
            let parts =
                [self.syntax.symbol(word, span), self.syntax.add(Datum::Ident(field.name), span)];
            self.syntax.proper_list(&parts, span)
        });
        let fields: Vec<_> = fields.collect();
        let fields = self.syntax.proper_list(&fields, span);
        let operands =
            [self.quoted(traits, span), parent, self.quoted(uid, span), self.quoted(fields, span)];
        self.call_support("%derive-record-type", &operands, span)
    }

    fn offset(&mut self, parent: &Parent, span: Span, block: &mut Block) -> Offset {
        let rtd = match parent {
            Parent::None => return Offset::Known(0),
            Parent::Named(parent) => match parent.offset {
                Offset::Known(inherited) => return Offset::Known(inherited + parent.own_fields),
                Offset::Held(_) => self.type_descriptor(parent, span),
            },
            Parent::Computed { rtd, .. } => self.mention(*rtd, span),
        };
        let count = self.call_support("inherited-count", &[rtd], span);
        Offset::Held(self.hidden_value("inherited", count, span, block))
    }

    /// Where every ancestor is known, protocols are applied to plain `lambda`s, which can be inlined.
    /// The record is made by `checking`, if there is one.
    fn inheriting_constructor(
        &mut self,
        lineage: &Lineage,
        checking: Option<Variable>,
        span: Span,
    ) -> Stx {
        if matches!(lineage.offset, Offset::Held(_)) {
            let descriptor = self.constructor_descriptor(lineage, span);
            return self.call_support("record-constructor", &[descriptor], span);
        }
        let (mut levels, mut inherited) = (Vec::new(), Vec::new());
        for level in lineage.root_first() {
            let own: Vec<_> = (0..level.own_fields).map(|_| self.fixed("field", None)).collect();
            let parts = [
                self.protocol_of(level, span),
                self.syntax.proper_list(&own, span),
                self.syntax.proper_list(&inherited, span),
            ];
            levels.push(self.syntax.proper_list(&parts, span));
            inherited.extend(own);
        }
        let make = match checking {
            Some(constructor) => {
                let constructor = self.mention(constructor, span);
                self.syntax.proper_list(&[constructor], span)
            }
            None => {
                let descriptor = self.mention(lineage.descriptor, span);
                self.call_support("%record", &[descriptor], span)
            }
        };
        let start = [make, self.syntax.proper_list(&[], span)];
        let operands: Vec<_> = start.into_iter().chain(levels.into_iter().rev()).collect();
        self.call_support("chained-constructor", &operands, span)
    }
}

fn clause_usage(word: &str) -> &'static str {
    match word {
        "fields" => "(fields field ...)",
        "parent" => "(parent name)",
        "parent-rtd" => "(parent-rtd type-descriptor constructor-descriptor)",
        "protocol" => "(protocol expression)",
        "sealed" => "(sealed #t) or (sealed #f)",
        "opaque" => "(opaque #t) or (opaque #f)",
        _ => "(nongenerative) or (nongenerative uid)",
    }
}
