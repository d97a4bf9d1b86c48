//! `syntax-rules`: macros are compiled once into patterns and templates.

mod pattern;
mod template;

use super::binding::{Binding, Keyword, MacroId};
use super::scopes::Place;
use super::{Expanded, Expander};
use cranelift_entity::EntityRef;
use junco_syntax::Name;
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::source::Span;
use junco_syntax::syntax::{Ident, Stx};
use pattern::Patterns;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;
use template::Templates;

const WHO: &str = "syntax-rules";

/// How many ellipses may apply to one part of a rule, so that plain recursion over them is safe.
const MAX_ELLIPSIS_DEPTH: usize = 64;

pub struct Macro {
    pub name: Name,
    /// Where the names in its rules are looked up.
    pub home: Place,
    /// Its `syntax-rules` form, which lasts only as long as the unit that defines it.
    pub source: Stx,
    span: Span,
    rules: Vec<(Patterns, Templates)>,
}

impl Macro {
    /// The identifiers that its expansions introduce.
    pub fn introduced(&self) -> impl Iterator<Item = Ident> {
        self.rules.iter().flat_map(|(_, templates)| templates.idents.iter().copied())
    }
}

/// What a pattern variable stands for.
#[derive(Clone)]
enum Matched {
    One(Stx),
    /// Each item of this proper list. A template can reuse the list whole, which keeps the usual
    /// recursion on `(_ first rest ...)` linear.
    Items(Stx),
    Many(Rc<[Matched]>),
}

/// What the rules of one macro share.
struct Vocabulary {
    literals: FxHashSet<Ident>,
    ellipsis: Option<Ident>,
    home: Place,
}

/// For each pattern variable, its slot and how many ellipses follow it.
type Variables = FxHashMap<Ident, (usize, usize)>;

impl Expander {
    /// The meaning that `define-syntax` or its like gives to `name`.
    pub(super) fn transformer(&mut self, name: Ident, stx: Stx, home: Place) -> Expanded<Binding> {
        let (stx, keyword) = self.expand_head_until(stx, |_, _, _| false)?;
        match (keyword, self.binding(stx)) {
            (Some(Keyword::SyntaxRules), _) => {
                let compiled = self.compile_macro(self.syntax.name(name).clone(), stx, home)?;
                self.macros.push(Some(Rc::new(compiled)));
                Ok(Binding::Macro(MacroId::new(self.macros.len() - 1)))
            }
            (_, Some(other @ (Binding::Macro(_) | Binding::Keyword(_)))) => Ok(other),
            _ => Err(self.error(stx, "a macro must be defined with syntax-rules")),
        }
    }

    fn compile_macro(&mut self, name: Name, source: Stx, home: Place) -> Expanded<Macro> {
        let operands = self.operands(source, Keyword::SyntaxRules)?;
        let ellipsis = operands.first().and_then(|&first| self.syntax.ident(first));
        let [literals, ref rules @ ..] = operands[usize::from(ellipsis.is_some())..] else {
            return Err(self.misuse(source, Keyword::SyntaxRules));
        };
        let names = self.syntax.items(literals);
        let names = names.ok_or_else(|| self.expected(WHO, "a list of literals", literals))?;
        let literals =
            names.iter().map(|&name| self.name_in(WHO, name)).collect::<Expanded<_>>()?;
        let vocabulary = Vocabulary { literals, ellipsis, home };
        let rules = rules.iter().map(|&rule| {
            if let Some(&[pattern, template]) = self.syntax.items(rule).as_deref()
                && let Some((_, operands)) = self.syntax.pair(pattern)
            {
                let (patterns, variables) = Patterns::compile(self, &vocabulary, operands)?;
                Ok((patterns, Templates::compile(self, &vocabulary, &variables, template)?))
            } else {
                Err(self.expected(WHO, "a rule of the form ((_ pattern ...) template)", rule))
            }
        });
        let rules = rules.collect::<Expanded<_>>()?;
        Ok(Macro { name, home, source, span: self.syntax.span(source), rules })
    }

    fn macro_definition(&mut self, id: MacroId) -> Expanded<Rc<Macro>> {
        if let Some(definition) = &self.macros[id.index()] {
            return Ok(definition.clone());
        }
        let source = self.image.macro_source(id, &mut self.syntax, &mut self.scopes);
        self.progress.keeps_names = true;
        let home = Place { depth: 0, ..self.scopes.here() };
        let compiled = self.compile_macro(self.image.macro_name(id).into(), source, home)?;
        Ok(self.macros[id.index()].insert(Rc::new(compiled)).clone())
    }

    pub(super) fn apply_macro(&mut self, id: MacroId, form: Stx) -> Expanded<Stx> {
        let (definition, span) = (self.macro_definition(id)?, self.syntax.span(form));
        self.budget.note_macro(&definition.name, span, self.image.has_macro(id));
        let operands = self.syntax.pair(form).map_or(form, |(_, operands)| operands);
        let mut slots = Vec::new();
        for (patterns, templates) in &definition.rules {
            slots.resize(templates.slots, Matched::One(form));
            if patterns.matches(self, definition.home, operands, &mut slots)? {
                return templates.instantiate(self, &definition, slots, span);
            }
        }
        let message =
            format!("no rule of the macro {} matches {}", definition.name, self.syntax.show(form));
        Err(Diagnostic::error(span, message).label(definition.span, "its rules are here"))
    }
}

impl Vocabulary {
    fn is_ellipsis(&self, expander: &mut Expander, stx: Stx) -> bool {
        expander.syntax.ident(stx).is_some_and(|ident| match self.ellipsis {
            Some(ellipsis) => ident == ellipsis && !self.literals.contains(&ident),
            None => self.means(expander, ident, Keyword::Ellipsis),
        })
    }

    fn means(&self, expander: &mut Expander, ident: Ident, keyword: Keyword) -> bool {
        !self.literals.contains(&ident)
            && expander.resolve_at(ident, self.home).binding == Some(Binding::Keyword(keyword))
    }
}

fn list_parts(expander: &Expander, stx: Stx) -> Expanded<(Vec<Stx>, Stx)> {
    let parts = expander.syntax.items_and_tail(stx);
    parts.ok_or_else(|| expander.error(stx, "syntax-rules: a rule cannot hold a circular list"))
}

fn check_ellipsis_depth(expander: &Expander, depth: usize, stx: Stx) -> Expanded<()> {
    if depth > MAX_ELLIPSIS_DEPTH {
        let message = format!("nested too deeply: the limit is {MAX_ELLIPSIS_DEPTH} ellipses");
        return Err(expander.error(stx, message));
    }
    Ok(())
}
