//! The first pass over a body or a top level: finds its definitions and binds their names.

use super::binding::{Binding, Keyword};
use super::index::Role;
use super::lambda::Parameter;
use super::record::Record;
use super::rules::Uses;
use super::scopes::{Key, Space};
use super::{Expanded, Expander};
use junco_syntax::annotation::{RecordRole, TypeId, Variable};
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::source::Span;
use junco_syntax::syntax::{Ident, Stx};
use std::rc::Rc;

/// What the second pass will turn into an expression.
pub enum Initialiser {
    Expression(Stx),
    Procedure {
        formals: Stx,
        body: Vec<Stx>,
    },
    Unspecified,
    /// A vector of the values for `define-values`.
    Values {
        required: usize,
        has_rest: bool,
        producer: Stx,
    },
    Element(Variable, usize),
    RecordType(Rc<Record>),
    RecordProcedure(Rc<Record>, RecordRole, Ident),
}

#[derive(Clone, Copy)]
pub enum Target {
    /// The item is an expression.
    Nothing,
    /// A variable that no name refers to.
    Hidden(Variable),
    Defined {
        variable: Variable,
        name: Ident,
        annotation: Option<Stx>,
    },
    /// A second definition in one body.
    Assigned(junco_syntax::core::VarId),
}

pub struct Item {
    pub target: Target,
    pub value: Initialiser,
    pub span: Span,
    /// It stands in a `typed` form.
    pub typed: bool,
    /// The innermost splice that it stands in.
    pub splice: u32,
}

pub enum PendingType {
    Alias { id: TypeId, name: Stx, parameters: Vec<Stx>, body: Stx },
    Record(Rc<Record>),
}

#[derive(Default)]
pub struct Block {
    pub items: Vec<Rc<Item>>,
    /// At a top level, the number by which transformers know each item.
    pub steps: Vec<u64>,
    pub types: Vec<PendingType>,
    /// The name and the type in each `(: name type)`.
    pub declarations: Vec<(Stx, Stx)>,
    /// Each top-level name that stops or starts being a macro: before which item, from what, to what.
    pub rebindings: Vec<(usize, Key, Option<Binding>, Binding)>,
    /// Whether the form being scanned stands in a `typed` form.
    pub typed: bool,
    splice: u32,
}

impl Block {
    pub fn push(&mut self, target: Target, value: Initialiser, span: Span) {
        self.items.push(Rc::new(Item {
            target,
            value,
            span,
            typed: self.typed,
            splice: self.splice,
        }));
    }
}

impl Expander {
    pub(super) fn scan(&mut self, form: Stx, block: &mut Block) -> Expanded<()> {
        let splice = self.scopes.splice;
        let outcome = self.scan_through_splices(form, block);
        (self.scopes.splice, block.splice) = (splice, splice);
        outcome
    }

    fn scan_through_splices(&mut self, form: Stx, block: &mut Block) -> Expanded<()> {
        use Keyword::*;
        let mut pending = Vec::new();
        let mut next = Some((form, false, self.scopes.splice));
        while let Some((form, typed, splice)) = next {
            (block.typed, block.splice, self.scopes.splice) = (typed, splice, splice);
            match self.expand_head_to_scan(form)? {
                (stx, Some(keyword @ (Begin | Include | IncludeCi | CondExpand | Typed))) => {
                    let forms = self.spliced_forms(stx, keyword)?;
                    let typed = typed || keyword == Typed;
                    pending.extend(forms.iter().rev().map(|&form| (form, typed, splice)));
                }
                (stx, Some(keyword @ (SplicingLetSyntax | SplicingLetrecSyntax))) => {
                    let forms = self.enter_splice(stx, keyword)?;
                    pending
                        .extend(forms.iter().rev().map(|&form| (form, typed, self.scopes.splice)));
                }
                (stx, Some(Import)) if self.scopes.at_top_level() => self.import(stx)?,
                (stx, Some(DefineLibrary)) if self.scopes.at_top_level() => {
                    self.define_library(stx)?
                }
                (stx, None) if self.starts_r6rs_library(stx) => self.define_library(stx)?,
                (stx, Some(SyntaxError)) => return Err(self.syntax_error(stx)),
                (
                    stx,
                    Some(
                        keyword @ (Define | DefineValues | DefineRecordType | DefineSyntax
                        | DefineType | Colon),
                    ),
                ) => self.definition(stx, keyword, block)?,
                (stx, _) => match self.apply_identifier_macro(stx, stx, Uses::References)? {
                    Some(expansion) => pending.push((expansion, typed, splice)),
                    None => block.push(
                        Target::Nothing,
                        Initialiser::Expression(stx),
                        self.syntax.span(stx),
                    ),
                },
            }
            if self.scopes.at_top_level() {
                self.steps.add(block, self.scopes.current);
            }
            next = pending.pop();
        }
        Ok(())
    }

    /// The forms that stand in the place of a `begin`, an `include` or their like.
    pub(super) fn spliced_forms(&mut self, stx: Stx, keyword: Keyword) -> Expanded<Vec<Stx>> {
        let operands = self.operands(stx, keyword)?;
        match keyword {
            Keyword::Include | Keyword::IncludeCi if operands.is_empty() => {
                Err(self.misuse(stx, keyword))
            }
            Keyword::Include => self.include(&operands, false),
            Keyword::IncludeCi => self.include(&operands, true),
            Keyword::CondExpand => self.cond_expand(&operands),
            _ => Ok(operands),
        }
    }

    fn definition(&mut self, stx: Stx, keyword: Keyword, block: &mut Block) -> Expanded<()> {
        let (who, span) = (keyword.name(), self.syntax.span(stx));
        match (keyword, &self.operands(stx, keyword)?[..]) {
            (Keyword::Define, &[head, ref rest @ ..]) => {
                let (name, annotation, value) =
                    match (self.syntax.pair(head), self.annotation(rest)) {
                        (Some(header), _) => {
                            let (name, value) = self.defined_procedure(header, rest, span)?;
                            (name, None, value)
                        }
                        (None, (annotation, &[value])) => {
                            (head, annotation, Initialiser::Expression(value))
                        }
                        (None, (None, [])) => (head, None, Initialiser::Unspecified),
                        _ => return Err(self.misuse(stx, keyword)),
                    };
                self.define(who, Parameter { name, annotation }, value, span, block)?;
            }
            (Keyword::DefineValues, &[formals, producer]) => {
                let formals = self.formals(formals)?;
                let (required, has_rest) = (formals.required.len(), formals.rest.is_some());
                let vector = self.hidden_variable("values");
                block.push(
                    Target::Hidden(vector),
                    Initialiser::Values { required, has_rest, producer },
                    span,
                );
                let rest = formals.rest.map(|rest| Parameter { annotation: None, ..rest });
                for (index, name) in formals.required.into_iter().chain(rest).enumerate() {
                    self.define(who, name, Initialiser::Element(vector, index), span, block)?;
                }
            }
            (Keyword::DefineRecordType, operands) if self.is_r6rs_record(operands) => {
                self.define_r6rs_record(operands[0], &operands[1..], span, block)?;
            }
            (Keyword::DefineRecordType, &[name, constructor, predicate, ref fields @ ..]) => {
                self.define_record_type(name, constructor, predicate, fields, span, block)?;
            }
            // As in Chez and Racket, `(define-syntax (name form) body …)` holds a `lambda`.
            (Keyword::DefineSyntax, &[head, ref body @ ..])
                if let Some((name, formals)) = self.syntax.pair(head)
                    && self.syntax.length(formals) == Some(1) =>
            {
                let start = [self.keyword(Keyword::Lambda), formals];
                let procedure = self.syntax.proper_list(&[&start, body].concat(), span);
                let parts = [self.keyword(keyword), name, procedure];
                let form = self.syntax.proper_list(&parts, span);
                self.definition(form, keyword, block)?;
            }
            (Keyword::DefineSyntax, &[name, transformer]) => {
                let (written, name) = (name, self.name_in(who, name)?);
                self.check_not_imported(name, span)?;
                let meaning = self.transformer(name, transformer, self.scopes.here())?;
                self.bind((name, Space::Value), meaning, block);
                self.index_macro(written, transformer, meaning);
            }
            (Keyword::DefineType, &[head, body]) => {
                let (name, parameters) = self.type_head(head);
                let id = self.define_type(self.name_in(who, name)?, false, block);
                self.index_definition(name, Binding::Type(id));
                block.types.push(PendingType::Alias { id, name, parameters, body });
            }
            (Keyword::Colon, &[name, annotation]) => block.declarations.push((name, annotation)),
            _ => return Err(self.misuse(stx, keyword)),
        }
        Ok(())
    }

    /// As in SRFI 219, `(define ((name a) b) …)` defines a procedure that gives a procedure.
    fn defined_procedure(
        &mut self,
        (mut name, mut formals): (Stx, Stx),
        body: &[Stx],
        span: Span,
    ) -> Expanded<(Stx, Initialiser)> {
        let mut body = body.to_vec();
        while let Some(header) = self.syntax.pair(name) {
            self.spend(4, span)?;
            let start = [self.keyword(Keyword::Lambda), formals];
            body = vec![self.syntax.proper_list(&[&start, &body[..]].concat(), span)];
            (name, formals) = header;
        }
        Ok((name, Initialiser::Procedure { formals, body }))
    }

    pub(super) fn define(
        &mut self,
        who: &str,
        Parameter { name, annotation }: Parameter,
        value: Initialiser,
        span: Span,
        block: &mut Block,
    ) -> Expanded<()> {
        let (written, name) = (name, self.name_in(who, name)?);
        self.check_not_imported(name, span)?;
        let key = (name, Space::Value);
        self.warn_of_second_definition(key, span, block);
        let variable = match self.scopes.defined_here(key) {
            Some(Binding::Local(variable)) => {
                self.index_name(Role::Use, written);
                block.push(Target::Assigned(variable), value, span);
                return Ok(());
            }
            _ if self.scopes.at_top_level() => Variable::Global(self.global_to_define(name)),
            _ => Variable::Local(self.form.vars.push(self.syntax.name(name).clone())),
        };
        self.bind(key, variable.into(), block);
        self.index_definition(written, variable.into());
        block.push(Target::Defined { variable, name, annotation }, value, span);
        Ok(())
    }

    fn warn_of_second_definition(&mut self, key: Key, span: Span, block: &Block) {
        let is_defined = self.scopes.defined_here(key).is_some_and(Binding::is_variable);
        let defines =
            |item: &&Rc<Item>| matches!(item.target, Target::Defined { name, .. } if name == key.0);
        if self.options.warn_of_undefined
            && is_defined
            && let Some(first) = block.items.iter().rfind(defines)
        {
            let message = format!("{} is defined a second time", self.syntax.name(key.0));
            let warning =
                Diagnostic::warning(span, message).label(first.span, "defined before here");
            self.diagnostics.push(warning.help("use set! to give a variable another value"));
        }
    }

    pub(super) fn hidden_variable(&mut self, name: &str) -> Variable {
        if self.scopes.at_top_level() {
            Variable::Global(self.globals.add(name.into(), false))
        } else {
            Variable::Local(self.form.vars.push(name.into()))
        }
    }

    pub(super) fn define_type(
        &mut self,
        name: Ident,
        is_record: bool,
        block: &mut Block,
    ) -> TypeId {
        let id = self.types.push(is_record);
        self.bind((name, Space::Type), Binding::Type(id), block);
        // This binding is the one that a library exports.
        if !self.scopes.defined_here((name, Space::Value)).is_some_and(Binding::is_variable) {
            self.bind((name, Space::Value), Binding::Type(id), block);
        }
        id
    }

    fn bind(&mut self, key: Key, binding: Binding, block: &mut Block) {
        if self.scopes.at_top_level() {
            self.bind_top_level((self.scopes.binder(key.0), key.1), binding, block);
        } else {
            self.scopes.bind_local(key, binding);
        }
    }
}
