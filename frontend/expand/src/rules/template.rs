//! The templates of `syntax-rules`.

use super::{Macro, Matched, Variables, Vocabulary, check_ellipsis_depth, list_parts};
use crate::{Expanded, Expander};
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::literal::Node;
use junco_syntax::read::Builder;
use junco_syntax::source::Span;
use junco_syntax::syntax::{Datum, Ident, Stx};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Parts are named by their index in [`Templates`].
pub(super) enum Template {
    Slot(usize),
    /// An index into [`Templates::idents`].
    Ident(usize),
    Constant(Node),
    List {
        elements: Vec<Element>,
        tail: usize,
    },
    Vector(usize),
}

/// A template and the ellipses after it, outermost first.
pub(super) struct Element {
    pub template: usize,
    pub ellipses: Vec<Ellipsis>,
}

/// For each sequence that an ellipsis runs over, its slot and the slot for its current item.
type Ellipsis = Vec<(usize, usize)>;

/// One rule's template, held flat with the whole of it last.
pub struct Templates {
    pub(super) parts: Vec<(Template, Span)>,
    pub idents: Vec<Ident>,
    pub slots: usize,
}

impl Templates {
    pub(super) fn compile(
        expander: &mut Expander,
        vocabulary: &Vocabulary,
        variables: &Variables,
        stx: Stx,
    ) -> Expanded<Templates> {
        let mut compiler = Compiler {
            vocabulary,
            variables,
            templates: Templates { parts: Vec::new(), idents: Vec::new(), slots: variables.len() },
            ident_indices: FxHashMap::default(),
            open_ellipses: Vec::new(),
        };
        compiler.template(expander, stx, false)?;
        Ok(compiler.templates)
    }

    pub(super) fn instantiate(
        &self,
        expander: &mut Expander,
        definition: &Macro,
        slots: Vec<Matched>,
        used: Span,
    ) -> Expanded<Stx> {
        expander.spend(1 + self.idents.len(), used)?;
        let idents = expander.scopes.rename_all(&self.idents, definition.home);
        let mut instance = Instance { parts: &self.parts, definition, idents, slots, used };
        instance.build(expander, self.parts.len() - 1)
    }
}

struct Compiler<'a> {
    vocabulary: &'a Vocabulary,
    variables: &'a Variables,
    templates: Templates,
    ident_indices: FxHashMap<Ident, usize>,
    /// The ellipses that apply to the current part, outermost first.
    open_ellipses: Vec<FxHashMap<usize, usize>>,
}

impl Compiler<'_> {
    /// Inside `(... template)`, which is `escaped`, an ellipsis is an identifier like any other.
    fn template(&mut self, expander: &mut Expander, stx: Stx, escaped: bool) -> Expanded<usize> {
        let (span, who) = (expander.syntax.span(stx), self.vocabulary.who);
        expander.nested(span, |expander| {
            let datum = expander.syntax[stx];
            let template = match datum {
                Datum::Null => Template::Constant(Node::Null),
                Datum::Constant(index) => {
                    Template::Constant(expander.syntax.constant(index).clone())
                }
                Datum::Ident(_) if !escaped && self.vocabulary.is_ellipsis(expander, stx) => {
                    return Err(
                        expander.error(stx, format!("{who}: an ellipsis must follow a template"))
                    );
                }
                Datum::Ident(ident) => self.identifier(expander, ident, stx)?,
                Datum::Vector(items) => {
                    let list = self.list(expander, items, escaped)?;
                    Template::Vector(self.add(list, span))
                }
                Datum::Pair { head, tail, length: 2 }
                    if !escaped && self.vocabulary.is_ellipsis(expander, head) =>
                {
                    let inner = expander.syntax.pair(tail).map_or(tail, |(inner, _)| inner);
                    return self.template(expander, inner, true);
                }
                Datum::Pair { .. } => self.list(expander, stx, escaped)?,
            };
            Ok(self.add(template, span))
        })
    }

    fn add(&mut self, template: Template, span: Span) -> usize {
        self.templates.parts.push((template, span));
        self.templates.parts.len() - 1
    }

    fn identifier(&mut self, expander: &Expander, ident: Ident, stx: Stx) -> Expanded<Template> {
        let Templates { idents, slots, .. } = &mut self.templates;
        let key = expander.scopes.binder(ident);
        let Some(&(mut slot, depth)) = self.variables.get(&key) else {
            return Ok(Template::Ident(*self.ident_indices.entry(key).or_insert_with(|| {
                idents.push(ident);
                idents.len() - 1
            })));
        };
        let Some(outermost) = self.open_ellipses.len().checked_sub(depth) else {
            let name = expander.syntax.name(ident);
            let problem = format!("{name} needs as many ellipses here as it has in the pattern");
            return Err(expander.error(stx, format!("{}: {problem}", self.vocabulary.who)));
        };
        for ellipsis in &mut self.open_ellipses[outermost..] {
            slot = *ellipsis.entry(slot).or_insert_with(|| {
                *slots += 1;
                *slots - 1
            });
        }
        Ok(Template::Slot(slot))
    }

    fn list(&mut self, expander: &mut Expander, stx: Stx, escaped: bool) -> Expanded<Template> {
        let (items, tail) = list_parts(expander, stx)?;
        let (mut elements, mut rest) = (Vec::new(), &items[..]);
        while let [item, after @ ..] = rest {
            let is_ellipsis =
                |&&next: &&Stx| !escaped && self.vocabulary.is_ellipsis(expander, next);
            let count = after.iter().take_while(is_ellipsis).count();
            elements.push(self.element(expander, *item, count, escaped)?);
            rest = &after[count..];
        }
        Ok(Template::List { elements, tail: self.template(expander, tail, escaped)? })
    }

    fn element(
        &mut self,
        expander: &mut Expander,
        stx: Stx,
        ellipses: usize,
        escaped: bool,
    ) -> Expanded<Element> {
        let outer = self.open_ellipses.len();
        check_ellipsis_depth(expander, outer + ellipses, stx)?;
        self.open_ellipses.resize_with(outer + ellipses, Default::default);
        let template = self.template(expander, stx, escaped)?;
        let ellipses: Vec<_> = self.open_ellipses.drain(outer..).map(Vec::from_iter).collect();
        if ellipses.iter().any(Vec::is_empty) {
            let problem = "no pattern variable in this template repeats with the ellipsis after it";
            return Err(expander.error(stx, format!("{}: {problem}", self.vocabulary.who)));
        }
        Ok(Element { template, ellipses })
    }
}

struct Instance<'a> {
    parts: &'a [(Template, Span)],
    definition: &'a Macro,
    idents: Vec<Ident>,
    slots: Vec<Matched>,
    used: Span,
}

impl Instance<'_> {
    fn build(&mut self, expander: &mut Expander, template: usize) -> Expanded<Stx> {
        let (template, written) = &self.parts[template];
        let span = written.or(self.used);
        Ok(match *template {
            Template::Slot(slot) => match self.slots[slot] {
                Matched::One(stx) => stx,
                _ => unreachable!("a variable stands under as many ellipses as in its pattern"),
            },
            Template::Ident(index) => expander.syntax.add(Datum::Ident(self.idents[index]), span),
            Template::Constant(ref node) => expander.syntax.leaf(node.clone(), span),
            Template::Vector(items) => {
                let items = self.build(expander, items)?;
                expander.syntax.add(Datum::Vector(items), span)
            }
            Template::List { ref elements, tail } => {
                let span = expander.sources.expansion(*written, self.used);
                expander.nested(span, |expander| self.list(expander, elements, tail, span))?
            }
        })
    }

    fn list(
        &mut self,
        expander: &mut Expander,
        elements: &[Element],
        tail: usize,
        span: Span,
    ) -> Expanded<Stx> {
        let reused = elements.last().and_then(|last| self.reusable_list(last, tail));
        let mut items = Vec::with_capacity(elements.len());
        for element in &elements[..elements.len() - usize::from(reused.is_some())] {
            self.repeat(expander, element.template, &element.ellipses, &mut items)?;
        }
        let tail = match reused {
            Some(list) => list,
            None => self.build(expander, tail)?,
        };
        Ok(expander.syntax.list(&items, Some(tail), span))
    }

    /// The matched list itself, when a template ends with `variable <ellipsis>`.
    fn reusable_list(&self, last: &Element, tail: usize) -> Option<Stx> {
        let [ellipsis] = &last.ellipses[..] else { return None };
        match (&self.parts[last.template].0, &self.slots[ellipsis[0].0], &self.parts[tail].0) {
            (Template::Slot(_), &Matched::Items(list), Template::Constant(Node::Null)) => {
                Some(list)
            }
            _ => None,
        }
    }

    fn repeat(
        &mut self,
        expander: &mut Expander,
        template: usize,
        ellipses: &[Ellipsis],
        items: &mut Vec<Stx>,
    ) -> Expanded<()> {
        expander.spend(2, self.used)?;
        let Some((ellipsis, inner)) = ellipses.split_first() else {
            items.push(self.build(expander, template)?);
            return Ok(());
        };
        let sequences = ellipsis.iter().map(|&(slot, _)| match &self.slots[slot] {
            Matched::Many(sequence) => sequence.clone(),
            Matched::Items(list) | Matched::One(list) => {
                expander.syntax.items(*list).into_iter().flatten().map(Matched::One).collect()
            }
        });
        let sequences: Vec<Rc<[Matched]>> = sequences.collect();
        if sequences.iter().any(|sequence| sequence.len() != sequences[0].len()) {
            let problem = "sequences that repeat together have different lengths";
            return Err(Diagnostic::error(
                self.used,
                format!("{}: {problem}", self.definition.name),
            )
            .label(self.parts[template].1, "they repeat here"));
        }
        for index in 0..sequences[0].len() {
            for (&(_, slot), sequence) in ellipsis.iter().zip(&sequences) {
                self.slots[slot] = sequence[index].clone();
            }
            self.repeat(expander, template, inner, items)?;
        }
        Ok(())
    }
}
