//! Expressions.

use super::binding::{Binding, Keyword};
use super::index::Role;
use super::rules::Uses;
use super::{Expanded, Expander};
use junco_syntax::annotation::Mark;
use junco_syntax::core::{ExprId, ExprKind, Shape};
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::literal::Node;
use junco_syntax::source::Span;
use junco_syntax::syntax::{Datum, Ident, Stx};

impl Expander {
    pub(super) fn expression(&mut self, stx: Stx) -> Expanded<ExprId> {
        self.nested(self.syntax.span(stx), |this| match this.expand_head(stx)? {
            (stx, Some(keyword)) => this.special_form(stx, keyword),
            (stx, None) => match this.syntax[stx] {
                Datum::Ident(ident) => this.reference(ident, stx),
                Datum::Pair { head, tail, .. } => this.call(stx, head, tail),
                Datum::Null => Err(this
                    .error(stx, "() is a call with no procedure")
                    .help("write '() for the empty list")),
                Datum::Vector(_) | Datum::Constant(_) => this.quote(stx, this.syntax.span(stx)),
            },
        })
    }

    pub(super) fn expressions(&mut self, forms: &[Stx]) -> Expanded<Vec<ExprId>> {
        forms.iter().map(|&form| self.expression(form)).collect()
    }

    pub(super) fn sequence(&mut self, exprs: Vec<ExprId>, span: Span) -> ExprId {
        match exprs[..] {
            [] => self.atom(Node::Void, span),
            [only] => only,
            _ => self.add(ExprKind::Sequence(exprs), span),
        }
    }

    pub(super) fn quote(&mut self, datum: Stx, span: Span) -> Expanded<ExprId> {
        let literal = self.syntax.to_literal(datum);
        self.spend(literal.nodes.len(), span)?;
        let constant = self.constant(literal, span)?;
        let is_container = matches!(self.syntax[datum], Datum::Pair { .. } | Datum::Vector(_));
        let expr = self.add(constant, span);
        if is_container && (datum.as_u32() as usize) < self.live_nodes {
            self.annotations.quoted_objects.push((expr, datum.as_u32()));
        }
        Ok(expr)
    }

    fn reference(&mut self, ident: Ident, stx: Stx) -> Expanded<ExprId> {
        let (found, span) = (self.resolve(ident), self.syntax.span(stx));
        self.index_as(Role::Use, stx, found.binding);
        let kind = match found.binding {
            Some(binding)
                if binding.is_variable() && self.is_contested(&found)
                    || self.is_contested_syntax(stx, &found) =>
            {
                ExprKind::Global(self.stand_in(ident, &found))
            }
            Some(Binding::Local(_)) if !self.is_in_reach(&found) => {
                return Err(self.out_of_reach(stx));
            }
            Some(Binding::Local(id)) => ExprKind::Local(id),
            Some(Binding::Global(id)) => ExprKind::Global(id),
            Some(Binding::Primitive(index)) => ExprKind::Primitive(index),
            None | Some(Binding::BuiltinType(_)) => {
                ExprKind::Global(self.undefined(ident, found.environment, span))
            }
            // R7RS binds the name of a record type to some representation of it.
            Some(Binding::Type(id)) if self.types[id] => return self.quote(stx, span),
            Some(binding) => {
                let expansion = self.apply_identifier_macro(stx, stx, Uses::References)?;
                return self
                    .expression(expansion.ok_or_else(|| self.not_a_variable(stx, binding))?);
            }
        };
        let expr = self.add(kind, span);
        self.note_builtin_use(ident.symbol, &found, expr);
        Ok(expr)
    }

    fn not_a_variable(&self, stx: Stx, binding: Binding) -> Diagnostic {
        let name = self.syntax.show(stx);
        match binding {
            Binding::Type(_) => self.error(stx, format!("{name} is a type, not a variable")),
            Binding::Pattern { .. } => self
                .error(stx, format!("{name} is a pattern variable, which belongs in a template"))
                .help(format!("write #'{name} for the syntax that it matched")),
            _ => self.error(stx, format!("{name} is syntax, not a variable")),
        }
    }

    fn call(&mut self, stx: Stx, operator: Stx, operands: Stx) -> Expanded<ExprId> {
        let span = self.syntax.span(stx);
        let Some(operands) = self.syntax.items(operands) else {
            return Err(self.error(stx, "a call must be a proper list, with no dot"));
        };
        if self.binding(operator).is_some_and(Binding::is_syntax) {
            return self.contested_use(stx, operator, &operands);
        }
        let (operator, keyword) = self.expand_head(operator)?;
        if keyword == Some(Keyword::Lambda) {
            return self.applied_lambda(operator, &operands, span);
        }
        let procedure = self.expression(operator)?;
        let operands =
            self.expressions(&operands).map_err(|error| self.suspect_operator(error, operator))?;
        let call = ExprKind::Call(procedure, operands);
        Ok(self.add(call, span))
    }

    /// Only dispatches, because its frame is on the stack once for each level of nesting.
    fn special_form(&mut self, stx: Stx, keyword: Keyword) -> Expanded<ExprId> {
        use Keyword::*;
        let span = self.syntax.span(stx);
        match (keyword, &self.operands(stx, keyword)?[..]) {
            (Quote, &[datum]) => self.quote(datum, span),
            (If, parts @ ([_, _] | [_, _, _])) => self.conditional(parts, span),
            (Set, &[target, ref rest @ ..]) => {
                match (self.apply_identifier_macro(target, stx, Uses::Assignments)?, rest) {
                    (Some(expansion), _) => self.expression(expansion),
                    (None, &[value]) => self.assignment(target, value, span),
                    _ => Err(self.misuse(stx, keyword)),
                }
            }
            (Lambda, &[formals, ref body @ ..]) => self.lambda(formals, body, span),
            (CaseLambda, clauses) => self.case_lambda(clauses, span),
            (Letrec, &[bindings, ref body @ ..]) => self.letrec(bindings, body, span),
            (LetSyntax | LetrecSyntax | SplicingLetSyntax | SplicingLetrecSyntax, _) => {
                self.let_syntax(stx, keyword)
            }
            (SyntaxCase, _) => self.syntax_case(stx),
            (Syntax, &[template]) => self.syntax_template(template, Vec::new(), span),
            (Quasisyntax, &[template]) => self.quasisyntax(template, span),
            (SyntaxRules | FormRules, _) => {
                self.rules_as_procedure(stx, keyword).and_then(|form| self.expression(form))
            }
            (Begin | Include | IncludeCi | CondExpand, _) => self.spliced_sequence(stx, keyword),
            (Ann | Cast, [_, _]) | (Inst | Typed, [_, ..]) | (Untyped, [_]) => {
                self.marked_form(stx, keyword)
            }
            (Assume, &[shape, value]) => self.assumption(shape, value, span),
            (RecordTypeDescriptor | RecordConstructorDescriptor, &[name]) => {
                self.descriptor_form(keyword, name)
            }
            (IsInstance, &[name, value]) => self.record_pattern(name, value, None),
            (Field, &[name, value, index]) => self.record_pattern(name, value, Some(index)),
            (SymbolAmong, &[who, symbols, name]) => self.symbol_among(who, symbols, name),
            _ => Err(self.no_expression(stx, keyword)),
        }
    }

    fn conditional(&mut self, parts: &[Stx], span: Span) -> Expanded<ExprId> {
        let (test, consequent) = (self.expression(parts[0])?, self.expression(parts[1])?);
        let alternative = match parts.get(2) {
            Some(&alternative) => self.expression(alternative)?,
            None => self.atom(Node::Void, span),
        };
        Ok(self.add(ExprKind::If(test, consequent, alternative), span))
    }

    fn assumption(&mut self, shape: Stx, value: Stx, span: Span) -> Expanded<ExprId> {
        let known = Shape::ALL.iter().find(|&&(_, name)| self.spelling(shape) == Some(name));
        let &(shape, _) = known.ok_or_else(|| self.expected("%assume", "a shape", shape))?;
        let value = self.expression(value)?;
        Ok(self.add(ExprKind::Assume(shape, value), span))
    }

    fn spliced_sequence(&mut self, stx: Stx, keyword: Keyword) -> Expanded<ExprId> {
        let forms = self.spliced_forms(stx, keyword)?;
        let exprs = self.expressions(&forms)?;
        Ok(self.sequence(exprs, self.syntax.span(stx)))
    }

    fn assignment(&mut self, target: Stx, value: Stx, span: Span) -> Expanded<ExprId> {
        let ident = self.name_in("set!", target)?;
        let found = self.resolve(ident);
        self.index_as(Role::Use, target, found.binding);
        let value = self.expression(value)?;
        let refuse = |this: &Self, reason: &str| {
            let name = this.syntax.name(ident);
            this.error(target, format!("set!: cannot assign {name}, which {reason}"))
        };
        let kind = match found.binding {
            Some(Binding::Local(_)) if !self.is_in_reach(&found) => {
                return Err(self.out_of_reach(target));
            }
            Some(Binding::Local(id)) => ExprKind::SetLocal(id, value),
            None | Some(Binding::BuiltinType(_)) => {
                let id = self.undefined(ident, found.environment, self.syntax.span(target));
                ExprKind::SetGlobal(id, value)
            }
            Some(_) if self.is_contested(&found) && found.environment == self.scopes.current => {
                ExprKind::SetGlobal(self.adopt_stand_in(ident, &found), value)
            }
            Some(binding) if !binding.is_variable() => {
                return Err(self.not_a_variable(target, binding));
            }
            Some(binding) if found.imported => {
                if self.note_assigned_import(ident.symbol, binding, found.environment) {
                    return Ok(value);
                }
                return Err(
                    refuse(self, "is imported").help("define a variable of that name first")
                );
            }
            Some(Binding::Global(id)) if self.globals.make_mutable(id) => {
                ExprKind::SetGlobal(id, value)
            }
            Some(_) => return Err(refuse(self, "has been loaded as a constant")),
        };
        Ok(self.add(kind, span))
    }

    fn marked_form(&mut self, stx: Stx, keyword: Keyword) -> Expanded<ExprId> {
        let (span, operands) = (self.syntax.span(stx), self.operands(stx, keyword)?);
        let (expr, mark) = if keyword == Keyword::Typed {
            (self.body(&operands, span)?, Mark::Typed)
        } else {
            let types = operands[1..].iter().map(|&operand| self.type_syntax(operand));
            let mut types = types.collect::<Expanded<Vec<_>>>()?;
            let mark = match keyword {
                Keyword::Ann => Mark::Ann(types.remove(0)),
                Keyword::Cast => Mark::Cast(types.remove(0)),
                Keyword::Inst => Mark::Inst(types),
                _ => Mark::Untyped,
            };
            (self.expression(operands[0])?, mark)
        };
        Ok(self.mark(expr, mark, span))
    }

    pub(super) fn mark(&mut self, expr: ExprId, mark: Mark, span: Span) -> ExprId {
        let marked = self.add(ExprKind::Sequence(vec![expr]), span);
        self.annotations.marks.insert(marked, mark);
        marked
    }

    /// Why a form that starts with a keyword is no expression.
    #[cold]
    fn no_expression(&self, stx: Stx, keyword: Keyword) -> Diagnostic {
        use Keyword::*;
        let problem = match keyword {
            SyntaxError => return self.syntax_error(stx),
            Define | DefineValues | DefineRecordType | DefineSyntax | DefineType | Colon => {
                "a definition belongs in a body or at the top level, not in an expression"
            }
            Import | DefineLibrary => "this belongs at the top level",
            Unsyntax | UnsyntaxSplicing => "this belongs inside a quasisyntax",
            Unquote | UnquoteSplicing => "this belongs inside a quasiquote",
            _ if keyword.usage().is_empty() => "this keyword cannot start an expression",
            _ => return self.misuse(stx, keyword),
        };
        self.error(stx, format!("{}: {problem}", keyword.name()))
    }

    /// The error that a `syntax-error` form asks for.
    pub(super) fn syntax_error(&self, stx: Stx) -> Diagnostic {
        let items = self.syntax.items(stx).unwrap_or_default();
        let Some(message) = items.get(1).and_then(|&message| self.syntax.string(message)) else {
            return self.misuse(stx, Keyword::SyntaxError);
        };
        let irritants = &items[2..];
        let shown = irritants.iter().take(20).map(|&item| format!(" {}", self.syntax.show(item)));
        let span = self.syntax.span(stx);
        let used = self.sources.macro_use(span).unwrap_or(span);
        // The offending part of the use is the most exact place.
        let offender = irritants.first().map(|&first| self.syntax.span(first));
        let place = offender.filter(|part| used.contains(*part)).unwrap_or(used);
        Diagnostic::error(place, format!("{message}{}", shown.collect::<String>()))
    }
}
