//! `quasisyntax`, which is `syntax` with a new pattern variable in place of each unquoted expression.

use crate::binding::{Binding, Keyword};
use crate::{Expanded, Expander};
use junco_syntax::core::ExprId;
use junco_syntax::read::Builder;
use junco_syntax::source::Span;
use junco_syntax::syntax::{Datum, Ident, Stx};

/// Each new variable, how many ellipses follow it, and its value.
type Holes = Vec<(Ident, usize, ExprId)>;

impl Expander {
    pub(crate) fn quasisyntax(&mut self, template: Stx, span: Span) -> Expanded<ExprId> {
        let mut holes = Holes::new();
        let template = self.with_holes(template, 0, &mut holes)?;
        self.syntax_template(template, holes, span)
    }

    /// The keyword and operands of a form that quotes or unquotes syntax.
    fn quotation(&self, stx: Stx) -> Option<(Keyword, Vec<Stx>)> {
        use Keyword::*;
        let (head, operands) = self.syntax.pair(stx)?;
        match self.binding(head)? {
            Binding::Keyword(keyword @ (Quasisyntax | Unsyntax | UnsyntaxSplicing)) => {
                Some((keyword, self.syntax.items(operands)?))
            }
            _ => None,
        }
    }

    /// `level` counts the inner `quasisyntax` forms around `stx`.
    fn with_holes(&mut self, stx: Stx, level: usize, holes: &mut Holes) -> Expanded<Stx> {
        let span = self.syntax.span(stx);
        let (head, tail) = match self.syntax[stx] {
            Datum::Pair { head, tail, .. } => (head, tail),
            Datum::Vector(items) => {
                let items = self.nested(span, |this| this.with_holes(items, level, holes))?;
                return Ok(self.syntax.add(Datum::Vector(items), span));
            }
            _ => return Ok(stx),
        };
        self.nested(span, |this| {
            let inner = match (this.quotation(stx), level) {
                (Some((Keyword::Quasisyntax, operands)), _) if operands.len() == 1 => level + 1,
                (Some((Keyword::Quasisyntax, _)) | None, _) => level,
                (Some((Keyword::Unsyntax, operands)), 0) if operands.len() == 1 => {
                    return this.hole(operands[0], 0, holes);
                }
                (Some((keyword, _)), 0) => {
                    let message = format!("{}: expected to stand in a list", keyword.name());
                    return Err(this.error(stx, message));
                }
                (Some(_), _) => level - 1,
            };
            let mut items = Vec::new();
            match (this.quotation(head), level) {
                (Some((keyword, operands)), 0) if keyword != Keyword::Quasisyntax => {
                    let splices = keyword == Keyword::UnsyntaxSplicing;
                    for operand in operands {
                        items.push(this.hole(operand, splices.into(), holes)?);
                        items.extend(splices.then(|| this.keyword(Keyword::Ellipsis)));
                    }
                }
                _ => items.push(this.with_holes(head, level, holes)?),
            }
            let tail = this.with_holes(tail, inner, holes)?;
            Ok(this.syntax.list(&items, Some(tail), span))
        })
    }

    fn hole(&mut self, operand: Stx, ellipses: usize, holes: &mut Holes) -> Expanded<Stx> {
        let name = self.scopes.fix(self.syntax.intern("unsyntax-splicing"), None);
        holes.push((name, ellipses, self.expression(operand)?));
        Ok(self.syntax.add(Datum::Ident(name), self.syntax.span(operand)))
    }
}
