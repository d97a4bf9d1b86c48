//! The patterns of `syntax-rules`.

use super::{Matched, Variables, Vocabulary, check_ellipsis_depth, list_parts};
use crate::binding::Keyword;
use crate::scopes::Vantage;
use crate::{Expanded, Expander};
use junco_syntax::literal::Node;
use junco_syntax::syntax::{Datum, Ident, Stx};
use std::ops::Range;

/// Parts are named by their index in [`Patterns`].
pub(super) enum Pattern {
    Anything,
    Variable(usize),
    Literal(Ident),
    Constant(Node),
    Null,
    List {
        items: Vec<usize>,
        tail: usize,
    },
    /// `(item <ellipsis> after … . tail)`, with the slots of the variables in `item`.
    Repeat {
        item: usize,
        slots: Range<usize>,
        after: Vec<usize>,
        tail: usize,
    },
    Vector(usize),
}

/// One rule's pattern, held flat with the whole of it last.
pub struct Patterns(pub(super) Vec<Pattern>);

impl Patterns {
    pub(super) fn compile(
        expander: &mut Expander,
        vocabulary: &Vocabulary,
        stx: Stx,
    ) -> Expanded<(Patterns, Variables)> {
        let mut compiler =
            Compiler { vocabulary, parts: Vec::new(), variables: Variables::default() };
        compiler.pattern(expander, stx, 0)?;
        Ok((Patterns(compiler.parts), compiler.variables))
    }

    pub(super) fn matches(
        &self,
        expander: &mut Expander,
        home: Vantage,
        stx: Stx,
        slots: &mut [Matched],
    ) -> Expanded<bool> {
        Matcher { parts: &self.0, home, slots }.matches(expander, self.0.len() - 1, stx)
    }
}

struct Compiler<'a> {
    vocabulary: &'a Vocabulary,
    parts: Vec<Pattern>,
    variables: Variables,
}

impl Compiler<'_> {
    fn add(&mut self, pattern: Pattern) -> usize {
        self.parts.push(pattern);
        self.parts.len() - 1
    }

    fn pattern(&mut self, expander: &mut Expander, stx: Stx, depth: usize) -> Expanded<usize> {
        check_ellipsis_depth(expander, depth, stx)?;
        let pattern = expander.nested(expander.syntax.span(stx), |expander| {
            Ok(match expander.syntax[stx] {
                Datum::Null => Pattern::Null,
                Datum::Constant(index) => {
                    Pattern::Constant(expander.syntax.constant(index).clone())
                }
                Datum::Ident(ident) => self.identifier(expander, ident, stx, depth)?,
                Datum::Vector(items) => Pattern::Vector(self.pattern(expander, items, depth)?),
                Datum::Pair { .. } => self.list(expander, stx, depth)?,
            })
        })?;
        Ok(self.add(pattern))
    }

    fn patterns(
        &mut self,
        expander: &mut Expander,
        items: &[Stx],
        depth: usize,
    ) -> Expanded<Vec<usize>> {
        items.iter().map(|&item| self.pattern(expander, item, depth)).collect()
    }

    fn identifier(
        &mut self,
        expander: &mut Expander,
        ident: Ident,
        stx: Stx,
        depth: usize,
    ) -> Expanded<Pattern> {
        let (slot, who) = (self.variables.len(), self.vocabulary.who);
        let key = expander.scopes.binder(ident);
        if self.vocabulary.literals.contains(&key) {
            Ok(Pattern::Literal(ident))
        } else if self.vocabulary.is_ellipsis(expander, stx) {
            let problem = "an ellipsis must follow a pattern, and a list may have only one";
            Err(expander.error(stx, format!("{who}: {problem}")))
        } else if self.vocabulary.means(expander, ident, Keyword::Underscore) {
            Ok(Pattern::Anything)
        } else if self.variables.insert(key, (slot, depth)).is_some() {
            let name = expander.syntax.name(ident);
            Err(expander.error(stx, format!("{who}: {name} appears twice in one pattern")))
        } else {
            Ok(Pattern::Variable(slot))
        }
    }

    fn list(&mut self, expander: &mut Expander, stx: Stx, depth: usize) -> Expanded<Pattern> {
        let (items, tail) = list_parts(expander, stx)?;
        let repeated =
            items[1..].iter().position(|&next| self.vocabulary.is_ellipsis(expander, next));
        let before = self.patterns(expander, &items[..repeated.unwrap_or(items.len())], depth)?;
        let Some(repeated) = repeated else {
            return Ok(Pattern::List { items: before, tail: self.pattern(expander, tail, depth)? });
        };
        let first_slot = self.variables.len();
        let repeat = Pattern::Repeat {
            item: self.pattern(expander, items[repeated], depth + 1)?,
            slots: first_slot..self.variables.len(),
            after: self.patterns(expander, &items[repeated + 2..], depth)?,
            tail: self.pattern(expander, tail, depth)?,
        };
        Ok(Pattern::List { items: before, tail: self.add(repeat) })
    }
}

struct Matcher<'a> {
    parts: &'a [Pattern],
    home: Vantage,
    slots: &'a mut [Matched],
}

impl Matcher<'_> {
    fn matches(&mut self, expander: &mut Expander, pattern: usize, stx: Stx) -> Expanded<bool> {
        let span = expander.syntax.span(stx);
        match (&self.parts[pattern], expander.syntax[stx]) {
            (Pattern::Anything, _) | (Pattern::Null, Datum::Null) => Ok(true),
            (&Pattern::Variable(slot), _) => {
                self.slots[slot] = Matched::One(stx);
                Ok(true)
            }
            (&Pattern::Literal(literal), Datum::Ident(ident)) => {
                Ok(expander.mean_the_same((ident, expander.scopes.here()), (literal, self.home)))
            }
            (Pattern::Constant(node), Datum::Constant(index)) => {
                Ok(node.is_equal(expander.syntax.constant(index)))
            }
            (&Pattern::Vector(items), Datum::Vector(list)) => self.matches(expander, items, list),
            (Pattern::List { items, tail }, _) => {
                expander.nested(span, |expander| self.list(expander, items, *tail, stx))
            }
            (Pattern::Repeat { item, slots, after, tail }, _) => {
                let whole_list = after.is_empty() && matches!(self.parts[*tail], Pattern::Null);
                if whole_list && let Pattern::Variable(slot) = self.parts[*item] {
                    self.slots[slot] = Matched::Items(stx);
                    return Ok(expander.syntax.length(stx).is_some());
                }
                match self.repeat(expander, *item, slots.clone(), after.len(), stx)? {
                    Some(rest) => self.list(expander, after, *tail, rest),
                    None => Ok(false),
                }
            }
            _ => Ok(false),
        }
    }

    fn list(
        &mut self,
        expander: &mut Expander,
        items: &[usize],
        tail: usize,
        mut stx: Stx,
    ) -> Expanded<bool> {
        expander.spend(items.len(), expander.syntax.span(stx))?;
        for &item in items {
            match expander.syntax.pair(stx) {
                Some((head, rest)) if self.matches(expander, item, head)? => stx = rest,
                _ => return Ok(false),
            }
        }
        self.matches(expander, tail, stx)
    }

    /// Matches all the items of a list but the last `spared`, and gives what is left.
    fn repeat(
        &mut self,
        expander: &mut Expander,
        item: usize,
        slots: Range<usize>,
        spared: usize,
        mut stx: Stx,
    ) -> Expanded<Option<Stx>> {
        let (syntax, span) = (&expander.syntax, expander.syntax.span(stx));
        let length = syntax.length(stx).or_else(|| Some(syntax.items_and_tail(stx)?.0.len()));
        let Some(count) = length.and_then(|length| length.checked_sub(spared)) else {
            return Ok(None);
        };
        let mut columns = vec![Vec::new(); slots.len()];
        for _ in 0..count {
            expander.spend(1 + slots.len(), span)?;
            match expander.syntax.pair(stx) {
                Some((head, rest)) if self.matches(expander, item, head)? => stx = rest,
                _ => return Ok(None),
            }
            for (column, matched) in columns.iter_mut().zip(&self.slots[slots.clone()]) {
                column.push(matched.clone());
            }
        }
        for (slot, column) in self.slots[slots].iter_mut().zip(columns) {
            *slot = Matched::Many(column.into());
        }
        Ok(Some(stx))
    }
}
