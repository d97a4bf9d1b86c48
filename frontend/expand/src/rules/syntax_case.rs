//! `syntax-case` and `syntax`. Their patterns and templates are compiled as those of `syntax-rules`
//! are, and then written out as data for `(junco internal syntax-case)`, which gives the notation.

use super::pattern::{Pattern, Patterns};
use super::template::{Element, Template, Templates};
use super::{Variables, Vocabulary};
use crate::binding::{Binding, Keyword};
use crate::procedural::Provenance;
use crate::scopes::Space;
use crate::{Expanded, Expander};
use junco_syntax::annotation::Host;
use junco_syntax::core::{ExprId, ExprKind, VarId};
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::element::Element::U8;
use junco_syntax::literal::{Literal, Node, Number, Real};
use junco_syntax::source::Span;
use junco_syntax::syntax::{Datum, Ident, Stx};
use rustc_hash::FxHashSet;

const WHO: &str = "syntax-case";

/// What starts a vector in a description.
#[derive(Clone, Copy)]
enum Tag {
    Constant,
    Identifier,
    Vector,
    Repeat,
}

/// A pattern or a template as data. Each method gives the index of the node that it adds.
#[derive(Default)]
struct Description(Vec<Node>);

impl Description {
    fn add(&mut self, node: Node) -> u32 {
        self.0.push(node);
        self.0.len() as u32 - 1
    }

    fn number(&mut self, number: usize) -> u32 {
        self.add(Node::Number(Number::Real(Real::Integer(number.into()))))
    }

    fn tagged(&mut self, tag: Tag, fields: &[u32]) -> u32 {
        let tag = self.number(tag as usize);
        self.add(Node::Vector([&[tag], fields].concat()))
    }

    fn constant(&mut self, node: &Node) -> u32 {
        let datum = self.add(node.clone());
        if *node == Node::Null { datum } else { self.tagged(Tag::Constant, &[datum]) }
    }

    fn identifier(&mut self, expander: &Expander, ident: Ident, span: Span, list: Span) -> u32 {
        let place = expander.home_of_templates();
        let provenance = Provenance { alias: ident.alias, place, is_introduced: true, span, list };
        let symbol = self.add(Node::Symbol(expander.syntax.name(ident).clone()));
        let context = self.add(Node::NumericVector(U8, provenance.to_context().into()));
        self.tagged(Tag::Identifier, &[symbol, context])
    }

    fn of_pattern(expander: &Expander, patterns: &Patterns) -> Literal {
        let (mut this, mut done) = (Description::default(), Vec::<u32>::new());
        for pattern in &patterns.0 {
            let list = |this: &mut Self, items: &[usize], tail: usize| {
                items.iter().rfold(done[tail], |rest, &item| this.add(Node::Pair(done[item], rest)))
            };
            let described = match pattern {
                Pattern::Anything => this.add(Node::Boolean(true)),
                &Pattern::Variable(slot) => this.number(slot),
                &Pattern::Literal(ident) => {
                    this.identifier(expander, ident, Span::NONE, Span::NONE)
                }
                Pattern::Constant(node) => this.constant(node),
                Pattern::Null => this.add(Node::Null),
                Pattern::List { items, tail } => list(&mut this, items, *tail),
                &Pattern::Vector(items) => this.tagged(Tag::Vector, &[done[items]]),
                Pattern::Repeat { item, slots, after, tail } => {
                    let rest = list(&mut this, after, *tail);
                    let [first, end, spared] =
                        [slots.start, slots.end, after.len()].map(|number| this.number(number));
                    this.tagged(Tag::Repeat, &[done[*item], rest, first, end, spared])
                }
            };
            done.push(described);
        }
        Literal { nodes: this.0, root: done[done.len() - 1] }
    }

    fn of_template(expander: &Expander, templates: &Templates) -> Literal {
        let Templates { parts, idents, .. } = templates;
        // The identifier that starts a list carries the list's place too.
        let mut lists = vec![Span::NONE; parts.len()];
        for (template, span) in parts {
            if let Template::List { elements, .. } = template
                && let Some(first) = elements.first()
            {
                lists[first.template] = *span;
            }
        }
        let (mut this, mut done) = (Description::default(), Vec::<u32>::new());
        for ((template, span), list) in parts.iter().zip(lists) {
            let described = match template {
                &Template::Slot(slot) => this.number(slot),
                &Template::Ident(index) => this.identifier(expander, idents[index], *span, list),
                Template::Constant(node) => this.constant(node),
                &Template::Vector(items) => this.tagged(Tag::Vector, &[done[items]]),
                Template::List { elements, tail } => elements
                    .iter()
                    .rfold(done[*tail], |rest, item| this.element(item, done[item.template], rest)),
            };
            done.push(described);
        }
        Literal { nodes: this.0, root: done[done.len() - 1] }
    }

    /// Each ellipsis repeats a list template, whose results are joined.
    fn element(&mut self, element: &Element, template: u32, rest: u32) -> u32 {
        if element.ellipses.is_empty() {
            return self.add(Node::Pair(template, rest));
        }
        let null = self.add(Node::Null);
        let mut items = self.add(Node::Pair(template, null));
        for (level, ellipsis) in element.ellipses.iter().enumerate().rev() {
            let drivers = ellipsis.iter().fold(null, |others, &(sequence, item)| {
                let driver = Node::Pair(self.number(sequence), self.number(item));
                let driver = self.add(driver);
                self.add(Node::Pair(driver, others))
            });
            items =
                self.tagged(Tag::Repeat, &[items, if level == 0 { rest } else { null }, drivers]);
        }
        items
    }
}

impl Expander {
    fn call_helper(&mut self, name: &str, operands: Vec<ExprId>, span: Span) -> Expanded<ExprId> {
        let helper = self.builtin("(junco internal syntax-case)", name).ok_or_else(|| {
            Diagnostic::error(span, "a built-in library's macros must be written with syntax-rules")
        })?;
        // The description may hold aliases, and is read long after this unit.
        self.progress.keeps_names = true;
        let helper = self.add(helper, span);
        Ok(self.add(ExprKind::Call(helper, operands), span))
    }

    fn vocabulary(&self, who: &'static str, literals: FxHashSet<Ident>) -> Vocabulary {
        Vocabulary { who, literals, ellipsis: None, home: self.scopes.here() }
    }

    pub(crate) fn syntax_case(&mut self, form: Stx) -> Expanded<ExprId> {
        let span = self.syntax.span(form);
        let [subject, literals, ref clauses @ ..] = self.operands(form, Keyword::SyntaxCase)?[..]
        else {
            return Err(self.misuse(form, Keyword::SyntaxCase));
        };
        let vocabulary = self.vocabulary(WHO, self.literals(WHO, literals)?);
        let (value, subject) = (self.expression(subject)?, self.form.vars.push("syntax".into()));
        let clauses = clauses.iter().map(|&clause| self.case_clause(clause, subject, &vocabulary));
        let clauses = clauses.collect::<Expanded<Vec<_>>>()?;
        let operands = vec![self.add(ExprKind::Local(subject), span)];
        let mut rest = self.call_helper("no-match", operands, span)?;
        for (attempt, test, result) in clauses.into_iter().rev() {
            let choice = self.add(ExprKind::If(test, result, rest), span);
            rest = self.add(ExprKind::Let(vec![attempt], choice), span);
        }
        Ok(self.add(ExprKind::Let(vec![(subject, value)], rest), span))
    }

    /// The binding of a variable to what the pattern matched, the test, and the result.
    fn case_clause(
        &mut self,
        clause: Stx,
        subject: VarId,
        vocabulary: &Vocabulary,
    ) -> Expanded<((VarId, ExprId), ExprId, ExprId)> {
        let span = self.syntax.span(clause);
        let (pattern, fender, result) = match self.syntax.items(clause).as_deref() {
            Some(&[pattern, result]) => (pattern, None, result),
            Some(&[pattern, fender, result]) => (pattern, Some(fender), result),
            _ => {
                return Err(self.expected(
                    WHO,
                    "(pattern result) or (pattern test result)",
                    clause,
                ));
            }
        };
        let (patterns, variables) = Patterns::compile(self, vocabulary, pattern)?;
        if variables.len() > u16::MAX.into() {
            return Err(self.error(pattern, format!("{WHO}: this pattern has too many variables")));
        }
        let description = ExprKind::Literal(Description::of_pattern(self, &patterns));
        let operands = vec![
            self.add(ExprKind::Local(subject), span),
            self.add(description, span),
            self.index(variables.len(), span),
        ];
        let attempt = self.call_helper("match-syntax", operands, span)?;
        let matched = self.form.vars.push("matched".into());
        self.scoped(|this| {
            for (name, (slot, ellipses)) in variables {
                let (slot, ellipses) = (slot as u16, ellipses as u8);
                this.scopes
                    .bind_local((name, Space::Value), Binding::Pattern { matched, slot, ellipses });
            }
            let mut test = this.add(ExprKind::Local(matched), span);
            if let Some(fender) = fender {
                let (fender, no) =
                    (this.expression(fender)?, this.atom(Node::Boolean(false), span));
                test = this.add(ExprKind::If(test, fender, no), span);
            }
            Ok(((matched, attempt), test, this.expression(result)?))
        })
    }

    /// `syntax-rules` where a value is wanted is a procedure.
    pub(crate) fn rules_as_procedure(&mut self, form: Stx, keyword: Keyword) -> Expanded<Stx> {
        let name = match keyword {
            Keyword::SyntaxRules => "rules->procedure",
            _ => "form-rules->procedure",
        };
        let (Some(binding), Some((_, operands))) =
            (self.image.export("(junco internal syntax-case)", name), self.syntax.pair(form))
        else {
            return Err(self.misuse(form, keyword));
        };
        let head = self.fixed(name, Some(binding));
        Ok(self.syntax.cons(head, operands, self.syntax.span(form)))
    }

    /// The code that fills in a template. Each of `holes` is a name in it, how many ellipses follow
    /// that, and the expression for its value.
    pub(crate) fn syntax_template(
        &mut self,
        template: Stx,
        holes: Vec<(Ident, usize, ExprId)>,
        span: Span,
    ) -> Expanded<ExprId> {
        let (mut variables, mut values) = (Variables::default(), Vec::new());
        for (name, ellipses, value) in holes {
            variables.insert(name, (values.len(), ellipses));
            values.push(value);
        }
        for name in self.identifiers_in(template) {
            let (found, key) = (self.resolve(name), self.scopes.binder(name));
            if let Some(Binding::Pattern { matched, slot, ellipses }) = found.binding
                && self.is_in_reach(&found)
                && !variables.contains_key(&key)
            {
                variables.insert(key, (values.len(), ellipses.into()));
                let operands =
                    vec![self.add(ExprKind::Local(matched), span), self.index(slot.into(), span)];
                values.push(self.call_primitive("vector-ref", operands, span));
            }
        }
        let vocabulary = self.vocabulary("syntax", FxHashSet::default());
        let templates = Templates::compile(self, &vocabulary, &variables, template)?;
        if let ([(Template::Slot(_), _)], &[value]) = (&templates.parts[..], &values[..]) {
            return Ok(value);
        }
        let home = self.home_of_templates();
        self.progress.template_names.extend(templates.idents.iter().map(|&name| (name, home)));
        values.resize_with(templates.slots, || self.atom(Node::Boolean(false), span));
        let description = ExprKind::Literal(Description::of_template(self, &templates));
        let operands =
            vec![self.add(description, span), self.call_primitive("vector", values, span)];
        self.call_helper("fill-template", operands, span)
    }

    /// With repeats.
    pub(crate) fn identifiers_in(&self, root: Stx) -> Vec<Ident> {
        let (mut pending, mut seen, mut found) = (vec![root], FxHashSet::default(), Vec::new());
        while let Some(stx) = pending.pop() {
            match self.syntax[stx] {
                Datum::Ident(ident) => found.push(ident),
                Datum::Pair { head, tail, .. } if seen.insert(stx) => pending.extend([tail, head]),
                Datum::Vector(items) => pending.push(items),
                _ => {}
            }
        }
        found
    }
}
