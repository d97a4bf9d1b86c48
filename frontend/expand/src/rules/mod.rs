//! `syntax-rules` and `syntax-case`, which are compiled once into patterns and templates.

mod pattern;
mod quasisyntax;
mod syntax_case;
mod template;

use super::binding::{Binding, Keyword, MacroId};
use super::procedural::Transformer;
use super::scopes::Vantage;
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
    pub home: Vantage,
    /// Its `syntax-rules` form, which lasts only as long as the unit that defines it.
    pub source: Stx,
    pub(crate) span: Span,
    pub(crate) uses: Uses,
    rules: Vec<(Patterns, Templates)>,
    /// For a procedural macro, which has no rules. With the alias of the identifiers that stood in
    /// its definition.
    pub(crate) transformer: Option<(Transformer, u32)>,
}

/// The forms that a macro is asked to expand. Each kind includes those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Uses {
    /// `(name …)`
    Calls,
    /// `name`
    References,
    /// `(set! name …)`
    Assignments,
}

impl Macro {
    pub(crate) fn procedural(
        name: Name,
        home: Vantage,
        (source, span): (Stx, Span),
        transformer: (Transformer, u32),
    ) -> Macro {
        let (uses, transformer) = (transformer.0.kind.uses(), Some(transformer));
        Macro { name, home, source, span, uses, rules: Vec::new(), transformer }
    }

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
    /// The form that messages name.
    who: &'static str,
    literals: FxHashSet<Ident>,
    ellipsis: Option<Ident>,
    home: Vantage,
}

/// For each pattern variable, its slot and how many ellipses follow it.
type Variables = FxHashMap<Ident, (usize, usize)>;

impl Expander {
    /// The meaning that `define-syntax` or its like gives to `name`.
    pub(super) fn transformer(
        &mut self,
        name: Ident,
        stx: Stx,
        home: Vantage,
    ) -> Expanded<Binding> {
        let (stx, keyword) = self.expand_head_until(stx, |_, _, _| false)?;
        let compiled = match (keyword, self.binding(stx)) {
            (Some(Keyword::SyntaxRules | Keyword::FormRules), _) => {
                self.compile_macro(self.syntax.name(name).clone(), stx, home)?
            }
            (_, Some(other @ Binding::Keyword(_))) => return Ok(other),
            (_, Some(Binding::Macro(id))) => {
                self.renamed_macros.insert(id);
                return Ok(Binding::Macro(id));
            }
            _ => self.procedural_macro(name, stx, home)?,
        };
        self.macros.push(Some(Rc::new(compiled)));
        Ok(Binding::Macro(MacroId::new(self.macros.len() - 1)))
    }

    fn compile_macro(&mut self, name: Name, source: Stx, home: Vantage) -> Expanded<Macro> {
        let operands = self.operands(source, Keyword::SyntaxRules)?;
        let ellipsis = operands.first().and_then(|&first| self.syntax.ident(first));
        let [literals, ref rules @ ..] = operands[usize::from(ellipsis.is_some())..] else {
            return Err(self.misuse(source, Keyword::SyntaxRules));
        };
        let literals = self.literals(WHO, literals)?;
        // The patterns of `%form-rules` are for the whole use, and its only literal is `set!`.
        let uses = match self.syntax.pair(source).and_then(|(head, _)| self.binding(head)) {
            Some(Binding::Keyword(Keyword::FormRules)) if literals.is_empty() => Uses::References,
            Some(Binding::Keyword(Keyword::FormRules)) => Uses::Assignments,
            _ => Uses::Calls,
        };
        let vocabulary = Vocabulary { who: WHO, literals, ellipsis, home };
        let rules = rules.iter().map(|&rule| {
            if let Some(&[pattern, template]) = self.syntax.items(rule).as_deref()
                && let Some(operands) = self.part_to_match(pattern, uses)
            {
                let (patterns, variables) = Patterns::compile(self, &vocabulary, operands)?;
                Ok((patterns, Templates::compile(self, &vocabulary, &variables, template)?))
            } else {
                Err(self.expected(WHO, "a rule of the form ((_ pattern ...) template)", rule))
            }
        });
        let rules = rules.collect::<Expanded<_>>()?;
        let span = self.syntax.span(source);
        Ok(Macro { name, home, source, span, uses, rules, transformer: None })
    }

    fn literals(&self, who: &str, list: Stx) -> Expanded<FxHashSet<Ident>> {
        let names = self.syntax.items(list);
        let names = names.ok_or_else(|| self.expected(who, "a list of literals", list))?;
        names.iter().map(|&name| Ok(self.scopes.binder(self.name_in(who, name)?))).collect()
    }

    /// `syntax-rules` ignores the keyword of a pattern and of a use.
    fn part_to_match(&self, form: Stx, uses: Uses) -> Option<Stx> {
        if uses == Uses::Calls { Some(self.syntax.pair(form)?.1) } else { Some(form) }
    }

    /// Expands a reference or an assignment, if `name` is a macro that takes those.
    pub(super) fn apply_identifier_macro(
        &mut self,
        name: Stx,
        form: Stx,
        needed: Uses,
    ) -> Expanded<Option<Stx>> {
        match self.binding(name) {
            Some(Binding::Macro(id)) if self.macro_definition(id)?.uses >= needed => {
                self.apply_macro(id, name, form).map(Some)
            }
            _ => Ok(None),
        }
    }

    fn macro_definition(&mut self, id: MacroId) -> Expanded<Rc<Macro>> {
        if let Some(definition) = &self.macros[id.index()] {
            return Ok(definition.clone());
        }
        let source = self.image.macro_source(id, &mut self.syntax, &mut self.scopes);
        self.progress.keeps_names = true;
        let home = self.scopes.top();
        let compiled = self.compile_macro(self.image.macro_name(id).into(), source, home)?;
        Ok(self.macros[id.index()].insert(Rc::new(compiled)).clone())
    }

    pub(super) fn apply_macro(&mut self, id: MacroId, name: Stx, form: Stx) -> Expanded<Stx> {
        let (definition, span) = (self.macro_definition(id)?, self.syntax.span(form));
        self.budget.note_macro(&definition.name, span, self.image.has_macro(id));
        if let Some(transformer) = definition.transformer {
            return self.call_transformer(&definition, transformer, name, form);
        }
        let operands = self.part_to_match(form, definition.uses).unwrap_or(form);
        let mut slots = Vec::new();
        for (patterns, templates) in &definition.rules {
            slots.resize(templates.slots, Matched::One(form));
            if patterns.matches(self, definition.home, operands, &mut slots)? {
                return templates.instantiate(self, &definition, slots, span);
            }
        }
        Err(self.no_rule_matches(&definition, form))
    }

    pub(super) fn no_rule_matches(&self, definition: &Macro, form: Stx) -> Diagnostic {
        let message =
            format!("no rule of the macro {} matches {}", definition.name, self.syntax.show(form));
        self.error(form, message).label(definition.span, "its rules are here")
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
        !self.literals.contains(&expander.scopes.binder(ident))
            && expander.resolve_at(ident, self.home).binding == Some(Binding::Keyword(keyword))
    }
}

fn list_parts(expander: &Expander, stx: Stx) -> Expanded<(Vec<Stx>, Stx)> {
    let parts = expander.syntax.items_and_tail(stx);
    parts.ok_or_else(|| expander.error(stx, "a macro's rule cannot hold a circular list"))
}

fn check_ellipsis_depth(expander: &Expander, depth: usize, stx: Stx) -> Expanded<()> {
    if depth > MAX_ELLIPSIS_DEPTH {
        let message = format!("nested too deeply: the limit is {MAX_ELLIPSIS_DEPTH} ellipses");
        return Err(expander.error(stx, message));
    }
    Ok(())
}
