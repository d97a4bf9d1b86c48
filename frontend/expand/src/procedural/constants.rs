//! The evaluator's objects, where a macro has quoted them in the program itself.

use super::FIRST_TRANSFORMER_OBJECT;
use crate::{Expanded, Expander};
use junco_syntax::annotation::{Annotations, Host};
use junco_syntax::core::{Expr, ExprKind, Form};
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::literal::{Literal, Node};
use junco_syntax::source::Span;

pub const RECIPES: &str = "(junco internal quoted-descriptors)";

impl Expander {
    /// The expression for a quoted datum. Of the evaluator's objects, only the descriptor of a
    /// nongenerative record can pass into the running program, which makes its own.
    pub(crate) fn constant(&mut self, literal: Literal, span: Span) -> Expanded<ExprKind> {
        let is_foreign = |node: &Node| matches!(node, Node::Opaque(FIRST_TRANSFORMER_OBJECT..));
        if self.stage.is_some() || !literal.nodes.iter().any(is_foreign) {
            return Ok(ExprKind::Literal(literal));
        }
        let recipe = match *literal.root() {
            Node::Opaque(object) => self
                .with_evaluator(|evaluator, limit, this| evaluator.recipe(object, limit, this))
                .unwrap_or(None),
            _ => None,
        };
        let (Some(recipe), Some(maker)) = (recipe, self.builtin(RECIPES, "recipe->descriptor"))
        else {
            let message = "a macro has put an object with no written form into the program";
            return Err(Diagnostic::error(span, message)
                .help("a procedure, a record or a table exists only while macros are expanded"));
        };
        // It is made once, before the code that quotes it runs.
        let id = *self.progress.descriptors.entry(recipe.to_string()).or_insert_with(|| {
            let id = self.globals.add("descriptor".into(), false);
            let mut form = Form { defines: Some(id), ..Form::leaf(maker) };
            let recipe =
                form.exprs.push(Expr { kind: ExprKind::Literal(recipe), span: Span::NONE });
            let kind = ExprKind::Call(form.root, vec![recipe]);
            form.root = form.exprs.push(Expr { kind, span });
            self.steps.add_made_up(&form, self.scopes.current);
            self.unit.forms.push((form, Annotations::default()));
            id
        });
        Ok(ExprKind::Global(id))
    }
}
