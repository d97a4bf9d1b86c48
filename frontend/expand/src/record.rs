//! R7RS's form of `define-record-type`, and the procedures that either form defines.
//!
//! The procedures reach the type's descriptor through a hidden variable. A program that could
//! replace the descriptor could make an accessor read past the end of a record.

use super::binding::Binding;
use super::lambda::Parameter;
use super::record_types::{Lineage, Offset, Parent};
use super::scan::{Block, Initialiser, PendingType, Target};
use super::{Expanded, Expander};
use junco_syntax::annotation::{RecordRole, TypeId, Variable};
use junco_syntax::core::{Clause, ExprId, ExprKind, VarId};
use junco_syntax::literal::Node;
use junco_syntax::source::Span;
use junco_syntax::syntax::{Datum, Ident, Stx};
use rustc_hash::FxHashMap;
use std::rc::Rc;

pub const WHO: &str = "define-record-type";

pub struct Record {
    pub id: TypeId,
    pub name: Stx,
    pub type_parameters: Vec<Stx>,
    /// It stands in a `typed` form.
    pub is_strict: bool,
    /// The name without any `<` and `>` around it.
    pub title: String,
    pub descriptor: Variable,
    /// With their annotations.
    pub fields: Vec<(Ident, Option<Stx>)>,
    /// Whether each field has a modifier.
    pub mutable: Vec<bool>,
    pub lineage: Rc<Lineage>,
}

impl Expander {
    pub(super) fn define_record_type(
        &mut self,
        name: Stx,
        constructor: Stx,
        predicate: Stx,
        field_specs: &[Stx],
        span: Span,
        block: &mut Block,
    ) -> Expanded<()> {
        let (mut fields, mut positions) = (Vec::new(), FxHashMap::default());
        let (mut procedures, mut mutable) = (Vec::new(), Vec::new());
        for (position, &spec) in field_specs.iter().enumerate() {
            let parts = self.syntax.items(spec).unwrap_or_else(|| vec![spec]);
            let (1..=3, Some((&field, names))) = (parts.len(), parts.split_first()) else {
                return Err(self.expected(
                    WHO,
                    "(field accessor) or (field accessor modifier)",
                    spec,
                ));
            };
            let field = self.parameter(field)?;
            let ident = self.name_in(WHO, field.name)?;
            if positions.insert(ident, position).is_some() {
                return Err(self.expected(WHO, "a field with a name of its own", field.name));
            }
            fields.push((ident, field.annotation));
            mutable.push(names.get(1).is_some_and(|&modifier| !self.is_false(modifier)));
            let roles = [RecordRole::Accessor(position), RecordRole::Modifier(position)];
            procedures.extend(names.iter().copied().zip(roles));
        }
        let (name, type_parameters) = self.type_head(name);
        let constructor = self.or_made_up(constructor, name, "make-", "")?;
        let constructor = self.constructor(constructor, positions)?;
        let predicate = self.or_made_up(predicate, name, "", "?")?;
        let ident = self.name_in(WHO, name)?;
        let spelling = self.syntax.name(ident).clone();
        let title = spelling.strip_prefix('<').and_then(|inner| inner.strip_suffix('>'));
        let lineage = Rc::new(Lineage {
            id: self.define_type(ident, true, block),
            descriptor: self.hidden_variable(&spelling),
            parent: Parent::None,
            offset: Offset::Known(0),
            own_fields: fields.len(),
            protocol: None,
            is_sealed: true,
            is_typed: block.typed || fields.iter().any(|(_, annotation)| annotation.is_some()),
        });
        self.record_types.add(lineage.clone());
        let record = Rc::new(Record {
            id: lineage.id,
            name,
            type_parameters,
            is_strict: block.typed,
            title: title.unwrap_or(&spelling).to_owned(),
            descriptor: lineage.descriptor,
            fields,
            mutable,
            lineage,
        });
        self.index_definition(record.name, Binding::Type(record.id));
        block.types.push(PendingType::Record(record.clone()));
        block.push(
            Target::Hidden(record.descriptor),
            Initialiser::RecordType(record.clone()),
            span,
        );
        for (name, role) in
            [constructor, (predicate, RecordRole::Predicate)].into_iter().chain(procedures)
        {
            if !self.is_false(name) {
                self.define_record_procedure(&record, name, role, block)?;
            }
        }
        Ok(())
    }

    pub(super) fn define_record_procedure(
        &mut self,
        record: &Rc<Record>,
        name: Stx,
        role: RecordRole,
        block: &mut Block,
    ) -> Expanded<()> {
        let value = Initialiser::RecordProcedure(record.clone(), role, self.name_in(WHO, name)?);
        self.define(WHO, Parameter { name, annotation: None }, value, self.syntax.span(name), block)
    }

    /// As in SRFI 99, `#t` asks for a procedure that is named after the type.
    fn or_made_up(&mut self, spec: Stx, name: Stx, before: &str, after: &str) -> Expanded<Stx> {
        if self.is_boolean(spec, true) { self.made_up(name, before, after) } else { Ok(spec) }
    }

    /// As in SRFI 99, `#f` stands for a procedure that is not wanted.
    pub(super) fn is_false(&self, stx: Stx) -> bool {
        self.is_boolean(stx, false)
    }

    fn is_boolean(&self, stx: Stx, flag: bool) -> bool {
        matches!(self.syntax[stx], Datum::Constant(index) if *self.syntax.constant(index) == Node::Boolean(flag))
    }

    /// `(name field …)`, or a bare name for a constructor that takes every field.
    fn constructor(
        &self,
        spec: Stx,
        mut positions: FxHashMap<Ident, usize>,
    ) -> Expanded<(Stx, RecordRole)> {
        let parts = self.syntax.items(spec).unwrap_or_default();
        let Some((&name, fields)) = parts.split_first() else {
            return Ok((spec, RecordRole::Constructor((0..positions.len()).collect())));
        };
        let filled = fields.iter().map(|&field| {
            let position = self.syntax.ident(field).and_then(|field| positions.remove(&field));
            position
                .ok_or_else(|| self.expected(WHO, "each of the type's fields at most once", field))
        });
        Ok((name, RecordRole::Constructor(filled.collect::<Expanded<_>>()?)))
    }

    pub(super) fn record_descriptor(&mut self, record: &Record, span: Span) -> Expanded<ExprId> {
        let names =
            record.fields.iter().map(|&(name, _)| self.syntax.add(Datum::Ident(name), span));
        let names: Vec<_> = names.collect();
        let names = self.syntax.proper_list(&names, span);
        let mut operands = vec![
            self.atom(Node::Symbol(record.title.as_str().into()), span),
            self.quote(names, span)?,
        ];
        // R6RS's inspection could otherwise forge what the libraries and typed code rely on.
        if !self.progress.trusted && !record.lineage.is_typed {
            let flags: Vec<_> =
                record.mutable.iter().map(|&flag| self.boolean(flag, span)).collect();
            let flags = self.syntax.proper_list(&flags, span);
            operands.push(self.quote(flags, span)?);
        }
        Ok(self.call_primitive("%make-record-type", operands, span))
    }

    /// `span` is that of the procedure's name. Its body has no place, so that a failure in it is
    /// shown at the caller, as one in a built-in procedure is.
    pub(super) fn record_procedure(
        &mut self,
        record: &Record,
        role: &RecordRole,
        name: Ident,
        span: Span,
    ) -> ExprId {
        let mut parameter = |name: &str| self.form.vars.push(name.into());
        let (params, body) = match *role {
            RecordRole::Constructor(ref filled) => self.constructor_clause(record, filled),
            RecordRole::Predicate => {
                let object = parameter("object");
                (vec![object], self.instance_test(&record.lineage, object))
            }
            RecordRole::Accessor(field) => {
                let object = parameter("record");
                (vec![object], self.field_access(record, name, object, field, None))
            }
            RecordRole::Modifier(field) => {
                let (object, value) = (parameter("record"), parameter("value"));
                (vec![object, value], self.field_access(record, name, object, field, Some(value)))
            }
        };
        let procedure = self.procedure(Clause { params, rest: None, body }, span);
        self.annotations.record_procedures.insert(procedure, (record.id, role.clone()));
        procedure
    }

    fn local(&mut self, id: VarId) -> ExprId {
        self.add(ExprKind::Local(id), Span::NONE)
    }

    fn constructor_clause(&mut self, record: &Record, filled: &[usize]) -> (Vec<VarId>, ExprId) {
        let inherited = record.lineage.inheritance().inherited_fields;
        let mut sources = vec![None; inherited + record.fields.len()];
        let params = filled.iter().map(|&field| {
            let own = field.checked_sub(inherited).map(|own| record.fields[own].0);
            let name = own.map_or_else(|| "field".into(), |own| self.syntax.name(own).clone());
            *sources[field].insert(self.form.vars.push(name))
        });
        let params = params.collect();
        let mut operands = vec![self.variable(record.descriptor, Span::NONE)];
        operands.extend(sources.into_iter().map(|source| match source {
            Some(parameter) => self.local(parameter),
            None => self.atom(Node::Boolean(false), Span::NONE),
        }));
        (params, self.call_primitive("%record", operands, Span::NONE))
    }

    fn field_access(
        &mut self,
        record: &Record,
        who: Ident,
        object: VarId,
        field: usize,
        new_value: Option<VarId>,
    ) -> ExprId {
        let test = self.instance_test(&record.lineage, object);
        let (index, get, set) = match record.lineage.offset {
            Offset::Known(inherited) => {
                (self.index(inherited + field, Span::NONE), "%record-ref", "%record-set!")
            }
            Offset::Held(inherited) => {
                let terms =
                    vec![self.variable(inherited, Span::NONE), self.index(field, Span::NONE)];
                (self.call_primitive("+", terms, Span::NONE), "%record-field", "%set-record-field!")
            }
        };
        let mut operands = vec![self.local(object), index];
        operands.extend(new_value.map(|value| self.local(value)));
        let primitive = if new_value.is_some() { set } else { get };
        let access = self.call_primitive(primitive, operands, Span::NONE);

        let who = self.atom(Node::Symbol(self.syntax.name(who).clone()), Span::NONE);
        let expected = format!("a record of type {}", record.title);
        let operands =
            vec![who, self.atom(Node::String(expected.into()), Span::NONE), self.local(object)];
        let failure = self.call_primitive("%fail", operands, Span::NONE);
        self.add(ExprKind::If(test, access, failure), Span::NONE)
    }
}
